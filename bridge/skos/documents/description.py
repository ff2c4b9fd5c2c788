"""A document's description ⇄ Dublin Core statements, and a `gb:marcField` for what those leave out.

A field is written as its form, with a slot for each value that a Dublin Core statement holds. So an edit to
the statement wins, and the field's other subfields survive it.
"""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from bridge.carriers.rdf.iris import is_absolute
from bridge.carriers.rdf.namespaces import expanded, prefixed
from bridge.findings import MappingError
from bridge.model import languages, templates, term_details
from bridge.model.document import Document, strip_isbd_mark
from bridge.model.graph import Literal, Node, Statement
from bridge.model.record import DELIMITER, Field
from bridge.model.residue import Residue
from bridge.model.templates import FieldTemplate, SubfieldTemplate
from bridge.run import Run
from bridge.skos import residue
from bridge.skos.documents import terms
from bridge.skos.documents.terms import Statements

TYPING = "typing"
"""The name of the residue that keeps the language or datatype of a property's values."""

_FIELD = re.compile(r"([0-9]{1,9})\. (...) ?(.*)", re.DOTALL)
_AUTHOR = ("aut", "авт", "joint author", "соавт")


class Row(NamedTuple):
    predicate: str
    tags: list[str]
    indicators: str
    code: str
    following: str
    relator: bool
    repeatable: bool


class _Slot(NamedTuple):
    row: Row
    value: str


class Crosswalk:
    """The table `[rdf]` of `mappings/pod.toml`. Get it with `run.once(Crosswalk)`."""

    def __init__(self, run: Run) -> None:
        self.rows: list[Row] = []
        self._by_subfield: dict[tuple[str, str], list[Row]] = {}
        for name, entry in run.mapping("pod")["rdf"].items():
            row = Row(
                expanded(name),
                entry.get("marc", []),
                entry.get("indicators", "##").replace("#", " "),
                entry.get("subfield", "a"),
                entry.get("with", ""),
                entry.get("relator", False),
                entry.get("repeatable", True),
            )
            _check(row, f'pod.rdf."{name}"')
            self.rows += [row] * bool(row.tags)
            for tag in row.tags:
                self._by_subfield.setdefault((tag, row.code), []).append(row)

    def row_for(self, tag: str, code: str, cells: Sequence[SubfieldTemplate]) -> Row | None:
        rows = self._by_subfield.get((tag, code))
        if not rows:
            return None
        is_author = all(cell.text.lower().startswith(_AUTHOR) for cell in cells if cell.code in ("e", "4"))
        return next((row for row in rows if not (row.relator and is_author)), None)


def _check(row: Row, key: str) -> None:
    if not is_absolute(row.predicate) or "/" not in row.predicate or row.predicate in (terms.SUBJECT, terms.IDENTIFIER):
        raise MappingError(key, "must be a property such as `dcterms:extent`, other than the subject and identifier")
    if not all(re.fullmatch("(?!00)[0-9]{3}", tag) for tag in row.tags):
        raise MappingError(f"{key}.marc", "must list MARC tags from 010 to 999")
    if len(row.indicators) != 2:
        raise MappingError(f"{key}.indicators", "must be two characters, with # for a blank")
    if len(row.code) != 1:
        raise MappingError(f"{key}.subfield", "must be one subfield code")


def statements_for(document: Document, run: Run) -> list[Statement]:
    values: dict[str, dict[str, None]] = {}
    slotted = [(field, *_slotted(field, values, run)) for field in sorted(document.description, key=itemgetter(0))]
    typing = {
        each.value.partition(" ")[0]: each.value
        for each in document.residue
        if each[:2] == (residue.RDF_FORMAT, TYPING)
    }
    statements: list[Statement] = [
        (predicate, _typed(text, typing.get(prefixed(predicate), "").partition(" ")[2]))
        for predicate, texts in values.items()
        for text in texts
    ]
    # With no rival yet, a hint still tells a value from one that an editor adds.
    hints = {predicate: templates.find_hints(texts) for predicate, texts in values.items()}
    totals = Counter(field.tag for field in document.description)
    for number, (field, cells, slots) in enumerate(slotted, 1):
        origin = document.origins.get(field.tag, field.tag)
        is_implied = totals[field.tag] == 1 and any(
            len(values[row.predicate]) == 1 and field[:2] == _usual(row, value)[:2] for row, value in slots.values()
        )
        if not is_implied and run.keeps(f"{origin} form" if slots else origin):
            for place, (row, value) in slots.items():
                cells[place] = cells[place]._replace(hint=hints[row.predicate][value] if row.repeatable else "")
            text = str(FieldTemplate(field.indicators, tuple(cells))) if cells else templates.field_to_line(field.text)
            statements.append((terms.FIELD, Literal(f"{number}. {field.tag} {text}".rstrip())))
    return statements


def _slotted(
    field: Field, values: dict[str, dict[str, None]], run: Run
) -> tuple[list[SubfieldTemplate], dict[int, _Slot]]:
    """A field's cells, and the slots among them. Their values are added to `values`."""
    cells = [SubfieldTemplate(*pair) for pair in field.subfields()]
    slots = {}
    for place, (code, text, _, _) in enumerate(cells):
        if row := run.once(Crosswalk).row_for(field.tag, code, cells):
            tail = _tail(row, cells, place)
            own = text if tail else strip_isbd_mark(text)
            taken = values.get(row.predicate, {})
            if own.strip() and own + tail not in taken and (row.repeatable or not taken):
                values.setdefault(row.predicate, {})[own + tail] = None
                cells[place], slots[place] = SubfieldTemplate(code, text[len(own) :], True), _Slot(row, own + tail)
    return cells, slots


def _tail(row: Row, cells: Sequence[SubfieldTemplate], place: int) -> str:
    return "".join(f" {cell.text}" for cell in cells[place + 1 : _end_of_value(row, cells, place)])


def _end_of_value(row: Row, cells: Sequence[SubfieldTemplate], place: int) -> int:
    end = place + 1
    while end < len(cells) and cells[end].code and cells[end].code in row.following:
        end += 1
    return end


def _usual(row: Row, value: str) -> Field:
    return Field.of(row.tags[0], row.indicators, [(row.code, value), *[("4", "ctb")] * row.relator])


def _typed(text: str, typing: str) -> Literal:
    if typing[:1] == "@" and languages.is_tag(typing[1:]):
        return Literal(text, typing[1:])
    return Literal(text, "", expanded(typing[2:]) if typing[:2] == "^^" else "")


class _Noted(NamedTuple):
    tag: str
    form: FieldTemplate
    values: dict[int, str]
    """What was found for each slot, by its place among the cells."""


def read(statements: Statements, document: Document, run: Run) -> list[Statement]:
    """Fill in the description, and give back the statements of its properties that found no place in it."""
    crosswalk = run.once(Crosswalk)
    left: list[Statement] = []
    free = {row.predicate: _values(row, statements, document, left) for row in crosswalk.rows}
    fields: list[Field | _Noted] = []
    for tag, text in _noted_fields(statements, left):
        fields.append(
            _Noted(tag, templates.parse_template(text), {})
            if "$" in text
            else Field(tag, templates.line_to_field(text))
        )
    taken = _fill_slots([each for each in fields if isinstance(each, _Noted)], free, crosswalk)
    described = [_poured(each, run) if isinstance(each, _Noted) else each for each in fields]
    for row in crosswalk.rows:
        room = None if row.repeatable else int(row.predicate not in taken)
        described += [_usual(row, each.text) for each in free[row.predicate][:room]]
        left += [(row.predicate, each) for each in free[row.predicate][room:] if room is not None]
    document.description = sorted(filter(None, described), key=itemgetter(0))
    return left


def _values(row: Row, statements: Statements, document: Document, left: list[Statement]) -> list[Literal]:
    """The literals of a property that share the first one's language or datatype."""
    if row.predicate not in statements.values:
        return []
    literals = [each for each in statements.literals(row.predicate) if each.text.strip()]
    alike = [each for each in literals if each[1:] == literals[0][1:]]
    usable: set[Node | Literal] = set(alike)
    left += [(row.predicate, each) for each in statements.values.get(row.predicate, ()) if each not in usable]
    if alike and any(alike[0][1:]):
        typing = f"@{alike[0].language}" if alike[0].language else f"^^{prefixed(alike[0].datatype)}"
        document.residue.append(Residue(residue.RDF_FORMAT, TYPING, f"{prefixed(row.predicate)} {typing}"))
    return alike


def _noted_fields(statements: Statements, left: list[Statement]) -> list[tuple[str, str]]:
    numbered = []
    for value in statements.values.get(terms.FIELD, ()):
        if isinstance(value, Literal) and (match := _FIELD.fullmatch(value.text)):
            numbered.append((int(match[1]), match[2], match[3]))
        else:
            left.append((terms.FIELD, value))
    return [(tag, text) for _, tag, text in sorted(numbered)]


def _fill_slots(noted: list[_Noted], free: dict[str, list[Literal]], crosswalk: Crosswalk) -> set[str]:
    """Give each slot its value out of `free`, which is sorted, and name the properties that have filled one."""
    taken: set[str] = set()
    empty: dict[str, list[tuple[_Noted, int]]] = {}
    for field in noted:
        for place, cell in enumerate(field.form.cells):
            if cell.is_slot and (row := crosswalk.row_for(field.tag, cell.code, field.form.cells)):
                values = free[row.predicate]
                at = bisect_left(values, cell.hint, key=itemgetter(0))
                if at < len(values) and values[at].text.startswith(cell.hint):
                    field.values[place] = values.pop(at).text
                    taken.add(row.predicate)
                else:
                    empty.setdefault(row.predicate, []).append((field, place))
    for predicate, slots in empty.items():
        if len(slots) == len(free[predicate]) == 1:  # the one value that was edited
            slots[0][0].values[slots[0][1]] = free[predicate].pop().text
            taken.add(predicate)
    return taken


def _poured(noted: _Noted, run: Run) -> Field | None:
    tag, form, values = noted
    subfields = []
    stale = range(0)
    for place, cell in enumerate(form.cells):
        if place in values and (row := run.once(Crosswalk).row_for(tag, cell.code, form.cells)):
            tail = _tail(row, form.cells, place)
            if not values[place].endswith(tail):
                stale = range(place + 1, _end_of_value(row, form.cells, place))
            subfields.append((cell.code, values[place].removesuffix(tail) + cell.text))
        elif not cell.is_slot and place not in stale:
            subfields.append((cell.code, cell.text))
    codes = {code for code, _ in subfields}
    if codes and ("a" in codes or not any(cell.code == "a" for cell in form.cells)):
        return Field(tag, DELIMITER.join([form.indicators, *map("".join, subfields)]))
    if subfields:
        term_details.warn_of_stale_residue(f"`{form}`", f"any value of {tag}", run, "gb:marcField")
    return None
