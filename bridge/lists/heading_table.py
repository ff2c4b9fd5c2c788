"""Headings as a table, one a row: `"Горький, Максим (1868–1936).",person,"Пешков, Алексей Максимович"`."""

import re
from collections.abc import Iterable, Iterator, Sequence

from bridge import headings
from bridge.carriers.rows import Row
from bridge.carriers.table import header
from bridge.findings import RecordError
from bridge.headings.parsing import parse_quietly
from bridge.lists import directives, guesses, table_rows, values
from bridge.lists.columns import ColumnNames, index_words
from bridge.lists.directives import Anchor, Detail, Directive
from bridge.lists.table_rows import FilledRow
from bridge.messages import Message
from bridge.model.heading import Heading, HeadingKind, Part, Role
from bridge.model.record import DELIMITER, from_readable, to_readable
from bridge.model.residue import Residue
from bridge.run import Position, Run

COLUMNS = ["heading", "kind", "variants", "id", "uri", "residue"]

_IDENTIFYING_COLUMNS = ("heading", "kind", "id", "uri")
_KNOWN_DETAILS = ("kind", "parts", "id", "uri")
_NEUTRAL_NAMES = ("name", "names", "наименование", "название")
"""The column names that a table of terms has as often as a table of headings."""
_LOOKS_LIKE_A_HEADING = re.compile(r", [А-ЯЁA-Z]|[А-ЯЁA-Z]\. ?[А-ЯЁA-Z]|\.\Z")


def recognises(rows: Sequence[Row], run: Run) -> bool:
    """Whether a table has a column of headings, and either their kinds or nothing that only a vocabulary has."""
    found = table_rows.find_header(rows, run)
    if found is None:
        return False
    names, body = rows[found.place].cells, rows[found.place + 1 :]
    columns = map(run.once(header.index_heading_columns).column, names)
    keys = [column.key if column else "" for column in columns]
    if "heading" not in keys:
        return False
    cells_by_key = {key: _list_cells(body, place) for place, key in enumerate(keys)}
    if any(_find_kind(word, run) for word in cells_by_key.get("kind", ())):
        return True
    if any(_is_vocabulary_column(name, run) for name, key in zip(names, keys, strict=True) if not key):
        return False
    if run.options.kind or header.fold_name(names[keys.index("heading")]) not in _NEUTRAL_NAMES:
        return True
    texts = cells_by_key["heading"]
    return sum(bool(_LOOKS_LIKE_A_HEADING.search(text)) for text in texts) > len(texts) / 3


def _list_cells(rows: Sequence[Row], place: int) -> list[str]:
    """The cells of the column at this place."""
    return [row.cells[place] for row in rows if place < len(row.cells)]


def _is_vocabulary_column(name: str, run: Run) -> bool:
    """Whether the name shows a table to be a vocabulary. A column of notes does not, since any table may have one."""
    column = run.once(ColumnNames).find_column(name)
    return column is not None and column.section != "notes"


def _find_kind(word: str, run: Run) -> HeadingKind | None:
    """The kind of heading that a word such as `person` or `лицо` names."""
    return run.once(_index_kind_words).get(header.fold_name(word))


def _index_kind_words(run: Run) -> dict[str, HeadingKind]:
    names = index_words(run.mapping("table")["kinds"], "table.kinds")
    return {word: HeadingKind(name) for word, name in names.items()}


def _anchor_variants(texts: list[str]) -> list[Anchor]:
    return directives.build_anchors(("variants", text) for text in texts)


# Reading


def read(rows: Iterable[Row], run: Run) -> Iterator[Heading]:
    filled_rows = table_rows.read_filled_rows(rows, run.once(header.index_heading_columns).column, run)
    guesses.state_columns(filled_rows, run)
    for group in _group_by_heading(filled_rows):
        table_rows.begin_row(group[0].number, b"".join(row.raw for row in group), run)
        try:
            yield _rows_to_heading(group, run)
        except RecordError as error:
            run.reject(error)


def _group_by_heading(rows: list[FilledRow]) -> list[list[FilledRow]]:
    groups: list[list[FilledRow]] = []
    for row in rows:
        if groups and _is_continuation(row, groups[-1][0]):
            groups[-1].append(row)
        else:
            groups.append([row])
    return groups


def _is_continuation(row: FilledRow, first: FilledRow) -> bool:
    """Whether the row only gives more variants of the heading in the row `first`."""
    is_same_heading = all(row.get(key) in ("", first.get(key)) for key in _IDENTIFYING_COLUMNS)
    return is_same_heading and bool(row.get("variants")) and not row.get("residue")


def _rows_to_heading(rows: list[FilledRow], run: Run) -> Heading:
    """The heading in the first row, with the variants and residue of all the rows."""
    first = rows[0]
    heading_id = values.unescape_value(first.get("id"))
    run.move_to(Position(first.number, heading_id))
    if not first.get("heading"):
        raise RecordError("no-heading", Message("the row has no heading"), "heading")
    variant_texts, all_directives = _read_variants_and_directives(rows, run)
    unapplied: dict[Anchor | None, list[Directive]] = {}
    for directive in all_directives:
        unapplied.setdefault(directive.anchor, []).append(directive)

    kind = _read_kind(first.get("kind"), run)
    heading = _parse_heading(values.unescape_value(first.get("heading")), kind, unapplied.pop(None, []), run)
    heading.id, heading.uri = heading_id, values.unescape_value(first.get("uri"))
    for text, anchor in zip(variant_texts, _anchor_variants(variant_texts), strict=True):
        heading.variants.append(_parse_heading(text, heading.kind, unapplied.pop(anchor, []), run))
    for directive in all_directives:
        if directive.anchor in unapplied:
            directives.warn_of_stale_directive(directive, run)
    return heading


def _read_variants_and_directives(rows: list[FilledRow], run: Run) -> tuple[list[str], list[Directive]]:
    """The texts of one heading's variants, and its directives. A cell that has no other use becomes a directive."""
    variant_texts: list[str] = []
    found: list[Directive] = []
    for row in rows:
        for column, name, text in row.cells:
            if column and column.key == "variants":
                variant_texts += map(values.unescape_value, values.split_terms(text))
            elif column and column.key == "residue":
                found += directives.parse_residue_cell(text, run)
            elif not column or text != rows[0].get(column.key):
                found.append(Directive(directives.cell_to_residue(name, text)))
    return variant_texts, found


def _read_kind(cell: str, run: Run) -> HeadingKind | None:
    """The kind that a cell of the `kind` column names. A word that we do not know gets a warning."""
    kind = _find_kind(cell, run)
    if cell and not kind:
        message = Message("«{word}» is not one of {kinds}; the text decided", word=cell, kinds=", ".join(HeadingKind))
        run.warn("unknown-kind", message, "kind")
    return kind


def _parse_heading(text: str, kind: HeadingKind | None, own_directives: list[Directive], run: Run) -> Heading:
    """Parse a heading or a variant, and apply its directives. `parts=` holds only while it still spells the text."""
    details = {content.name: content.value for content, _ in own_directives if isinstance(content, Detail)}
    kind = run.once(_index_kind_words).get(details.get("kind", "")) or kind
    heading = _parse_parts(details.get("parts", ""), kind)
    if heading is None or str(heading) != text:
        if "parts" in details:
            directives.warn_of_stale_directive(Directive(Detail("parts", details["parts"])), run)
        heading = headings.parse_heading_text(text, run, kind, stated=True)
    heading.id, heading.uri = details.get("id", ""), details.get("uri", "")
    for directive in own_directives:
        if isinstance(directive.content, Residue):
            heading.residue.append(directive.content)
        elif directive.content.name not in _KNOWN_DETAILS:
            directives.warn_of_stale_directive(directive, run)
    return heading


def _parse_parts(text: str, kind: HeadingKind | None) -> Heading | None:
    """The heading that `$name=…$unit=…` lists. None if there are no parts, no kind, or a role that we do not know."""
    listed = [part.partition("=") for part in from_readable(text).split(DELIMITER)[1:]]
    if not kind or not listed:
        return None
    try:
        return Heading(kind, [Part(Role(role), part_text) for role, _, part_text in listed])
    except ValueError:
        return None


# Writing


def write(heading: Heading, run: Run) -> list[str]:
    """The heading's row, in the order of `COLUMNS`."""
    variant_texts = [str(variant) for variant in heading.variants]
    all_directives = [Directive(content) for content in _carry_parts_and_residue(heading, run)]
    for variant, anchor in zip(heading.variants, _anchor_variants(variant_texts), strict=True):
        contents = [*_carry_variant_details(variant, heading, run), *_carry_parts_and_residue(variant, run)]
        all_directives += [Directive(content, anchor) for content in contents]
        for _ in variant.variants:
            run.count_dropped("variant")
    return [
        values.escape_value(str(heading)),
        heading.kind.value,
        values.join_terms(values.escape_value(text, "\n") for text in variant_texts),
        values.escape_value(heading.id) if heading.id else "",
        values.escape_value(heading.uri) if heading.uri else "",
        values.join_values(map(directives.format_directive, all_directives)),
    ]


def _carry_variant_details(variant: Heading, heading: Heading, run: Run) -> list[Detail]:
    """Count and return the details to write of a variant: its id, its URI, and a kind unlike its heading's."""
    own_kind = variant.kind if variant.kind is not heading.kind else ""
    details = [Detail("kind", own_kind), Detail("id", variant.id), Detail("uri", variant.uri)]
    details = [detail for detail in details if detail.value]
    for _ in details:
        run.count_residue("variant details")
    return details if run.writes_residue else []


def _carry_parts_and_residue(heading: Heading, run: Run) -> list[Detail | Residue]:
    """Count and return the heading's residue to write, after its parts if its text would be parsed into others."""
    contents: list[Detail | Residue] = []
    reparsed = parse_quietly(str(heading), heading.kind)
    if reparsed is None or (reparsed.kind, reparsed.parts) != (heading.kind, heading.parts):
        run.count_residue("heading subfields")
        if run.writes_residue:
            listed = "".join(f"{DELIMITER}{role}={text}" for role, text in heading.parts)
            contents.append(Detail("parts", to_readable(listed)))
    return [*contents, *run.carry_residue(heading.residue)]
