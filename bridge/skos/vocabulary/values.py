"""The RDF value of a label or note: dates are typed, and any other datatype is remembered."""

import re
from datetime import date
from functools import lru_cache, partial

from bridge.carriers.rdf.iris import is_absolute
from bridge.carriers.rdf.namespaces import XSD, expanded, prefixed
from bridge.model.graph import Literal, Node, Statement
from bridge.model.kinds import NoteKind
from bridge.model.residue import Residue
from bridge.model.vocabulary import Label, Note
from bridge.skos.residue import FORMAT
from bridge.skos.vocabulary.terms import ALL_SUBJECTS, DATATYPE, manner

Value = Node | Literal
Wording = tuple[str, str, tuple[Residue, ...]]
"""Text, language and residue."""

DATES = frozenset({NoteKind.CREATED, NoteKind.MODIFIED, NoteKind.ISSUED, NoteKind.APPROVED})

new_literal = partial(tuple.__new__, Literal)
"""Twice as fast as `Literal(…)`, for the places that make millions."""

_DATE_TYPES = {4: XSD + "gYear", 6: XSD + "gYearMonth", 8: XSD + "date"}
_DIGITS = re.compile("([0-9]{4})([0-9]{2})?([0-9]{2})?")
_TWO_BLANKS = "  "  # GOST R 7.0.47 §6, 300


def values(statements: list[Statement], predicate: str) -> list[Value]:
    return [value for each, value in statements if each == predicate]


def literal_of(fact: Label | Note) -> Literal:
    datatype = datatype_named(manner(fact.residue, DATATYPE)) if fact.residue and not fact.language else ""
    return new_literal((fact.text, fact.language, datatype))


def datatype_named(name: str) -> str:
    return expanded(name) if is_absolute(expanded(name)) else ""


def wording_of(literal: Literal) -> Wording:
    text, language, datatype = literal
    return text, language, (Residue(FORMAT, DATATYPE, prefixed(datatype)),) if datatype else ()


def value_of(note: Note) -> Value:
    if note.kind in DATES and not note.language and (typed := _typed_date(note.text)):
        return typed
    if note.text == _TWO_BLANKS and note.kind is NoteKind.GRNTI:
        return ALL_SUBJECTS
    return literal_of(note)


def note_wording(kind: NoteKind, value: Value) -> Wording | None:
    """None if no note would be written as this very value."""
    if isinstance(value, str):
        return (_TWO_BLANKS, "", ()) if value == ALL_SUBJECTS and kind is NoteKind.GRNTI else None
    if kind in DATES and not value.language:
        digits = value.text.replace("-", "") if value.datatype else value.text
        if (_typed_date(digits) or Literal(digits)) != value:
            return None
        value = Literal(digits)
    return wording_of(value) if value.text.strip() else None


@lru_cache(4096)
def _typed_date(text: str) -> Literal | None:
    if not (match := _DIGITS.fullmatch(text)):
        return None
    try:
        date(*map(int, match.groups("1")))
    except ValueError:
        return None
    return Literal("-".join(filter(None, match.groups())), "", _DATE_TYPES[len(text)])
