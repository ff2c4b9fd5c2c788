"""The text of a label or note ⇄ an RDF value. Dates are typed, and any other datatype is remembered."""

import re
from collections.abc import Callable, Iterable
from datetime import date
from functools import lru_cache
from operator import itemgetter

from bridge.carriers.rdf.iris import is_absolute_iri
from bridge.carriers.rdf.namespaces import XSD, expand_name
from bridge.model.graph import Graph, Literal, Node, Statement, make_literal
from bridge.model.kinds import DATE_NOTES, LabelKind, LabelRole, NoteKind
from bridge.model.residue import Residue
from bridge.model.vocabulary import Label, Note
from bridge.skos.vocabulary import terms

Value = Node | Literal

_DATE_DIGITS = re.compile("([0-9]{4})([0-9]{2})?([0-9]{2})?")
_DATE_TYPES_BY_LENGTH = {4: XSD + "gYear", 6: XSD + "gYearMonth", 8: XSD + "date"}
_ALL_SUBJECTS_CODE = "  "  # GOST R 7.0.47 §6, 300

get_predicate: Callable[[Statement], str] = itemgetter(0)


def get_values(statements: Iterable[Statement], predicate: str) -> list[Value]:
    return [value for stated, value in statements if stated == predicate]


def get_literals(statements: Iterable[Statement], predicate: str) -> list[Literal]:
    return [value for stated, value in statements if stated == predicate and isinstance(value, Literal)]


def get_text(statements: Iterable[Statement], predicate: str) -> str:
    """The text of a property's literal, or an empty string. Of several, the least: RDF has no first."""
    least = None
    for stated, value in statements:
        if stated == predicate and isinstance(value, Literal) and (least is None or value.text < least):
            least = value.text
    return least or ""


def get_node(statements: Iterable[Statement], predicate: str) -> Node:
    """The node that a property leads to, or an empty string. Of several, the least."""
    return min((value for value in get_values(statements, predicate) if isinstance(value, str)), default="")


def get_literal_form(graph: Graph, label: Node) -> Literal | None:
    """The literal form of a SKOS-XL label. None unless it has exactly one, and that is not blank."""
    forms = get_values(graph.get(label, []), terms.LITERAL_FORM)
    if len(forms) == 1 and isinstance(forms[0], Literal) and forms[0].text.strip():
        return forms[0]
    return None


def get_datatype(residue: Iterable[Residue], convention: str) -> str:
    """The datatype IRI that the residue records under `terms.DATATYPE` or `terms.NOTATION_TYPE`, as `convention` says.

    Empty if there is no valid one.
    """
    iri = expand_name(terms.get_convention(residue, convention))
    return iri if is_absolute_iri(iri) else ""


def fact_to_literal(fact: Label | Note) -> Literal:
    """A label or note as a literal: its text with its language, or else with any datatype that its residue records."""
    if fact.residue and not fact.language:
        return Literal(fact.text, datatype=get_datatype(fact.residue, terms.DATATYPE))
    return make_literal((fact.text, fact.language, ""))


def literal_to_label(literal: Literal, role: LabelRole, kind: LabelKind, origin: str) -> Label:
    """A label with the literal's text and language. A datatype is recorded in the label's residue."""
    label = Label(literal.text, literal.language, role, kind)
    label.origin = origin
    if literal.datatype:
        label.residue = _datatype_to_residue(literal)
    return label


def literal_to_note(literal: Literal, kind: NoteKind, origin: str) -> Note:
    """A note with the literal's text and language. A datatype is recorded in the note's residue."""
    return Note(kind, literal.text, literal.language, residue=_datatype_to_residue(literal), origin=origin)


def note_to_value(note: Note) -> Value:
    """A note as an RDF value, usually a literal. A date such as `19821215` becomes `"1982-12-15"^^xsd:date`.

    The ГРНТИ code of two blanks, which means every subject, becomes the node `gb:AllSubjects`.
    """
    if note.kind in DATE_NOTES and not note.language and (typed := _digits_to_date(note.text)):
        return typed
    if note.text == _ALL_SUBJECTS_CODE and note.kind is NoteKind.GRNTI:
        return terms.ALL_SUBJECTS
    return fact_to_literal(note)


def value_to_note(value: Value, kind: NoteKind, origin: str) -> Note | None:
    """An RDF value as a note of this kind: the inverse of `note_to_value`. A typed date becomes digits, `19821215`.

    None for a blank text, a node other than `gb:AllSubjects`, or a date that would be written back differently.
    """
    if isinstance(value, str):
        if value == terms.ALL_SUBJECTS and kind is NoteKind.GRNTI:
            return Note(kind, _ALL_SUBJECTS_CODE, origin=origin)
        return None
    if kind in DATE_NOTES and not value.language:
        digits = value.text.replace("-", "") if value.datatype else value.text
        written_back = _digits_to_date(digits) or Literal(digits)
        if written_back != value:
            return None
        value = Literal(digits)
    return literal_to_note(value, kind, origin) if value.text.strip() else None


def _datatype_to_residue(literal: Literal) -> tuple[Residue, ...]:
    """The one piece of residue that records a literal's datatype. Empty if it has none."""
    if literal.datatype:
        return (terms.iri_to_convention(terms.DATATYPE, literal.datatype),)
    return ()


@lru_cache(4096)
def _digits_to_date(digits: str) -> Literal | None:
    """`19821215` as `"1982-12-15"^^xsd:date`, and likewise a month or a year. None if there is no such date."""
    match = _DATE_DIGITS.fullmatch(digits)
    if not match:
        return None
    year, month, day = match.groups(default="1")
    try:
        date(int(year), int(month), int(day))
    except ValueError:
        return None
    return Literal("-".join(part for part in match.groups() if part), datatype=_DATE_TYPES_BY_LENGTH[len(digits)])
