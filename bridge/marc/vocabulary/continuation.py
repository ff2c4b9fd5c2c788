"""A record holds 99,999 bytes. A longer entry goes on in continuation records, which the reader joins again.

The first record has `[gost-bridge model continued] record=17 parts=3`, and each of the others has
`[gost-bridge model continues] record=17 part=2`.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from bridge.marc.vocabulary.model_residue import (
    DIRECTIVE_OPENING,
    MODEL,
    Directive,
    nonpublic_note_to_residue,
    residue_to_nonpublic_note,
)
from bridge.messages import Message
from bridge.model.record import Field, Record
from bridge.run import Run

_ROOM = 90_000  # bytes; leaves space for the header, and for a long note to be split
_FIELD_OVERHEAD = 13  # a directory entry and a terminator
_MOST_BYTES_PER_CHARACTER = 4
_CONTINUED, _CONTINUES = "continued", "continues"
_EITHER_OPENING = f"{DIRECTIVE_OPENING}{MODEL} continue"


def is_header_or_heading(field: Field) -> bool:
    """Whether the field is one that every record has for itself, a continuation record too."""
    return field.tag in ("001", "003", "005", "008", "040", "084", "884") or field.tag[0] == "1"


def sort_by_tag(fields: Iterable[Field]) -> list[Field]:
    return sorted(fields, key=lambda field: field.tag)


# Writing


def fits_one_record(fields: list[Field]) -> bool:
    """Whether the fields take less than 90,000 bytes, which leaves a margin below a record's limit of 99,999."""
    characters = sum(len(field.text) + _FIELD_OVERHEAD for field in fields)
    return characters * _MOST_BYTES_PER_CHARACTER < _ROOM or sum(map(_count_bytes, fields)) < _ROOM


def divide_fields(fields: list[Field], is_movable: Callable[[Field], bool]) -> list[list[Field]]:
    """Share fields among records: a list of those that stay in the first, then a list for each continuation.

    Only fields that are `is_movable` leave the first record, and notes that hold directives are the first to go.
    """
    room = _ROOM - sum(_count_bytes(field) for field in fields if not is_movable(field))
    movable_places = [place for place, field in enumerate(fields) if is_movable(field)]
    moved_places: set[int] = set()
    for place in sorted(movable_places, key=lambda place: _is_directive_note(fields[place])):
        room -= _count_bytes(fields[place])
        if room < 0:
            moved_places.add(place)
    parts = [[field for place, field in enumerate(fields) if place not in moved_places]]
    room = 0
    for place in sorted(moved_places):
        size = _count_bytes(fields[place])
        if size > room:
            parts.append([])
            room = _ROOM
        parts[-1].append(fields[place])
        room -= size
    return parts


def build_continued_note(control_number: str, part_count: int, is_classification: bool) -> Field:
    """The note by which the first record says how many records its entry takes."""
    directive = Directive.build(_CONTINUED, {"record": control_number, "parts": str(part_count)})
    return residue_to_nonpublic_note(directive.residue, is_classification)


def build_continues_note(control_number: str, part: int, is_classification: bool) -> Field:
    """The note by which a continuation record names the first record, and its own place after that one."""
    directive = Directive.build(_CONTINUES, {"record": control_number, "part": str(part)})
    return residue_to_nonpublic_note(directive.residue, is_classification)


def _count_bytes(field: Field) -> int:
    """The bytes that a field takes in a record, in UTF-8, with its directory entry and terminator."""
    return len(field.text.encode(errors="replace")) + _FIELD_OVERHEAD


def _is_directive_note(field: Field) -> bool:
    """Whether the field is a nonpublic note (667, 683) with a directive of ours in it."""
    return DIRECTIVE_OPENING in field.text and field.tag in ("667", "683")


# Reading


class _FirstPart(NamedTuple):
    record: Record
    part_count: str


class _LaterPart(NamedTuple):
    record: Record
    sort_key: str


class ContinuationJoiner:
    """Joins each record with its continuation records, wherever in the input those stand."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._first_parts: dict[str, _FirstPart] = {}
        self._later_parts: dict[str, list[_LaterPart]] = {}

    def add_record(self, record: Record) -> Iterator[Record]:
        """Take the next record, and yield it at once if it is whole. Hold a part until it can yield all parts joined.

        If a first part repeats the number of one still held, that one is yielded incomplete, with a warning.
        """
        note = next((field for field in record.fields if _EITHER_OPENING in field.text), None)
        residue = nonpublic_note_to_residue(note) if note else None
        if residue is None or residue.format != MODEL or residue.name not in (_CONTINUED, _CONTINUES):
            yield record
            return
        record = replace(record, fields=[field for field in record.fields if field is not note])
        details = Directive(residue).details
        number = details.get("record", "")
        if residue.name == _CONTINUES:
            self._later_parts.setdefault(number, []).append(_LaterPart(record, details.get("part", "").zfill(9)))
        else:
            if earlier := self._first_parts.pop(number, None):
                yield self._join_incomplete(earlier.record, self._later_parts.pop(number, []))
            self._first_parts[number] = _FirstPart(record, details.get("parts", ""))
        first = self._first_parts.get(number)
        if first and first.part_count == str(1 + len(self._later_parts.get(number, ()))):
            del self._first_parts[number]
            yield _join_parts(first.record, self._later_parts.pop(number, []))

    def flush_incomplete(self) -> Iterator[Record]:
        """At the end of the input, yield what there is of each entry that still lacks a record, with a warning."""
        for number, first in self._first_parts.items():
            yield self._join_incomplete(first.record, self._later_parts.pop(number, []))
        for parts in self._later_parts.values():
            yield self._join_incomplete(parts[0].record, parts[1:])

    def _join_incomplete(self, first: Record, later_parts: list[_LaterPart]) -> Record:
        """Warn that some records of an entry are missing, and return those that there are as one record."""
        message = Message("the entry was written as several records, and some are missing")
        self._run.warn("continuation-missing", message, at=first)
        return _join_parts(first, later_parts)


def _join_parts(first: Record, later_parts: list[_LaterPart]) -> Record:
    """A copy of `first` with the fields of the later parts, less their headers and headings, all sorted by tag."""
    fields = list(first.fields)
    for part in sorted(later_parts, key=lambda part: part.sort_key):
        fields += [field for field in part.record.fields if not is_header_or_heading(field)]
    return replace(first, fields=sort_by_tag(fields))
