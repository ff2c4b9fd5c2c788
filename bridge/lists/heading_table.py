"""Headings as a table, one a row."""

import re
from collections.abc import Iterable, Iterator, Sequence

from bridge import headings
from bridge.carriers.rows import Row
from bridge.carriers.table import header
from bridge.findings import RecordError
from bridge.headings.parsing import quietly
from bridge.lists import body, residue, values, vocabulary_table
from bridge.lists.body import Cell, FilledRow
from bridge.lists.residue import Anchor, Remark, Setting
from bridge.model.heading import Heading, HeadingKind, Part, Role
from bridge.model.record import DELIMITER, from_readable, to_readable
from bridge.model.residue import Residue
from bridge.run import Run

COLUMNS = ["heading", "kind", "variants", "id", "uri", "residue"]

# Names that a table of terms has as often as a table of headings.
_NEUTRAL = ("name", "names", "наименование", "название")
_LOOKS_LIKE_A_HEADING = re.compile(r", [А-ЯЁA-Z]|[А-ЯЁA-Z]\. ?[А-ЯЁA-Z]|\.\Z")


def _kinds(run: Run) -> dict[str, HeadingKind]:
    words = run.mapping("table")["kinds"]
    return {header.name_key(word): kind for kind in HeadingKind for word in (kind, *words[kind])}


def recognises(rows: Sequence[Row], run: Run | None = None) -> bool:
    """There is a column of headings, and either their kinds or nothing that only a vocabulary has."""
    run = run or Run()
    found = header.find([row.cells for row in rows[: header.SEARCHED_ROWS]], run)
    if found is None or not vocabulary_table.recognises(rows, run):
        return False
    names = rows[found.place].cells
    columns = list(map(run.once(header.heading_names).column, names))
    keys = [column and column.key for column in columns]
    if "heading" not in keys:
        return False
    cells = {
        key: [cell for row in rows[found.place + 1 :] for cell in row.cells[place : place + 1]]
        for place, key in enumerate(keys)
    }
    if any(header.name_key(word) in run.once(_kinds) for word in cells.get("kind", ())):
        return True
    others = [run.once(header.vocabulary_names).column(name) for name, key in zip(names, keys, strict=True) if not key]
    if any(column and column.section != "notes" for column in others):
        return False
    if run.options.kind or header.name_key(names[keys.index("heading")]) not in _NEUTRAL:
        return True
    return 3 * sum(bool(_LOOKS_LIKE_A_HEADING.search(text)) for text in cells["heading"]) > len(cells["heading"])


def read(rows: Iterable[Row], run: Run) -> Iterator[Heading]:
    for first, *more in _by_heading(body.filled_rows(rows, run.once(header.heading_names), run)):
        body.begin(first.row, run)
        run.raw += b"".join(each.row.raw for each in more)
        try:
            yield _heading(first, [cell for each in (first, *more) for cell in each.cells], run)
        except RecordError as error:
            run.reject(error)


def _by_heading(rows: list[FilledRow]) -> list[list[FilledRow]]:
    """A row that only gives another variant of the heading above it continues that heading."""
    groups: list[list[FilledRow]] = []
    for row in rows:
        same = groups and all(row.get(key) in ("", groups[-1][0].get(key)) for key in ("heading", "kind", "id", "uri"))
        if same and row.get("variants") and not row.get("residue"):
            groups[-1].append(row)
        else:
            groups.append([row])
    return groups


def _heading(row: FilledRow, cells: list[Cell], run: Run) -> Heading:
    run.id = values.unescaped(row.get("id"))
    if not row.get("heading"):
        raise RecordError("no-heading", "the row has no heading", "heading")
    texts: list[str] = []
    remarks: list[Remark] = []
    for column, name, text in cells:
        if column and column.key == "variants":
            texts += map(values.unescaped, values.split_list(text))
        elif column and column.key == "residue":
            remarks += [residue.parsed(line, run) for line in residue.lines(text)]
        elif not column or text != row.get(column.key):
            remarks.append(Remark(residue.of_column(name, text)))
    about: dict[Anchor | None, list[Remark]] = {}
    for remark in remarks:
        about.setdefault(remark.on, []).append(remark)
    heading = _parsed(values.unescaped(row.get("heading")), _kind(row.get("kind"), run), about.pop(None, []), run)
    heading.id, heading.uri = run.id, values.unescaped(row.get("uri"))
    for text, anchor in zip(texts, _anchors(texts), strict=True):
        heading.variants.append(_parsed(text, heading.kind, about.pop(anchor, []), run))
    for remark in remarks:
        if remark.on in about:
            residue.stale(remark, run)
    return heading


def _kind(word: str, run: Run) -> HeadingKind | None:
    kind = run.once(_kinds).get(header.name_key(word))
    if word and not kind:
        run.warn("unknown-kind", f"«{word}» is not one of {', '.join(HeadingKind)}; the text decided", "kind")
    return kind


def _anchors(variants: list[str]) -> Iterator[Anchor]:
    return residue.anchors(("variants", text) for text in variants)


def _parsed(text: str, kind: HeadingKind | None, remarks: list[Remark], run: Run) -> Heading:
    settings = {each.fact.name: each.fact.value for each in remarks if isinstance(each.fact, Setting)}
    kind = run.once(_kinds).get(settings.get("kind", "")) or kind
    heading = _of_parts(settings.get("parts", ""), kind)
    if heading is None or str(heading) != text:
        if "parts" in settings:
            residue.stale(Remark(Setting("parts", settings["parts"])), run)
        heading = headings.parse(text, run, kind, stated=True)
    heading.id, heading.uri = settings.get("id", ""), settings.get("uri", "")
    for remark in remarks:
        if isinstance(remark.fact, Residue):
            heading.residue.append(remark.fact)
        elif remark.fact.name not in ("kind", "parts", "id", "uri"):
            residue.stale(remark, run)
    return heading


def _of_parts(listed: str, kind: HeadingKind | None) -> Heading | None:
    pairs = [part.partition("=") for part in from_readable(listed).split(DELIMITER)[1:]]
    try:
        return Heading(kind, [Part(Role(role), text) for role, _, text in pairs]) if kind and pairs else None
    except ValueError:
        return None


def write(heading: Heading, run: Run) -> list[str]:
    texts = [str(variant) for variant in heading.variants]
    remarks = [Remark(fact) for fact in _unsaid(heading, run)]
    for variant, anchor in zip(heading.variants, _anchors(texts), strict=True):
        own = {"kind": variant.kind if variant.kind is not heading.kind else "", "id": variant.id, "uri": variant.uri}
        settings = [Setting(name, value) for name, value in own.items() if value and run.keeps("variant")]
        remarks += [Remark(fact, anchor) for fact in (*settings, *_unsaid(variant, run))]
        for _ in variant.variants:
            run.count_dropped("variant")
    return [
        values.escaped(str(heading)),
        heading.kind.value,
        values.joined_list(values.escaped(text, "\n") for text in texts),
        heading.id and values.escaped(heading.id),
        heading.uri and values.escaped(heading.uri),
        values.joined(map(str, remarks)),
    ]


def _unsaid(heading: Heading, run: Run) -> Iterator[Residue | Setting]:
    """Its residue, and its parts if the printed form would be cut into others."""
    again = quietly(str(heading), heading.kind)
    if (again is None or (again.kind, again.parts) != (heading.kind, heading.parts)) and run.keeps("heading"):
        yield Setting("parts", to_readable("".join(f"{DELIMITER}{role}={text}" for role, text in heading.parts)))
    yield from (each for each in heading.residue if run.keeps(each.name))
