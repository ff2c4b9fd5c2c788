"""Reads a record whose directory was spoiled by a field over 9,999 bytes, or by a start beyond 99,999.

A number that does not fit its place may be capped, wrapped round, zeroed, cut short, or written with more digits,
which shifts all that follows. So the fields are taken by their terminators, and the directory is trusted only for
its tags. The lengths of the ordinary fields show whether it has been read in step.
"""

from itertools import accumulate, product
from typing import NamedTuple

from bridge.carriers.iso2709.layout import ENTRY_MAP, FIELD_END, LEADER_LENGTH, RECORD_END, TAG_LENGTH, parse_entry_map
from bridge.regex import compile_lazily

_TAG = compile_lazily(rb"[0-9A-Za-z ]{3}")


class OversizedRecord(NamedTuple):
    tags: tuple[str, ...]
    marks: tuple[str, ...]
    values: list[bytes]


def cut_fields(data: bytes) -> OversizedRecord | None:
    """Cut a whole record at its terminators. Return None if nothing is oversized, or the directory does not fit."""
    if not data.endswith(FIELD_END + RECORD_END):
        return None
    directory, *values = data[LEADER_LENGTH:-2].split(FIELD_END)
    entry_map = parse_entry_map(data[ENTRY_MAP])
    lengths = [len(value) + 1 for value in values]
    starts = list(accumulate(lengths, initial=0))[:-1]
    if not values or not directory.isascii():
        return None
    if max(lengths) <= entry_map.max_length and starts[-1] < 10**entry_map.start:
        return None
    ways = product(_list_widths(lengths, entry_map.length), _list_widths(starts, entry_map.start))
    for length_widths, start_widths in ways:
        widths = [TAG_LENGTH + sum(pair) + entry_map.mark for pair in zip(length_widths, start_widths, strict=True)]
        if sum(widths) != len(directory):
            continue
        entries = [directory[end - width : end] for width, end in zip(widths, accumulate(widths), strict=True)]
        described = zip(entries, length_widths, values, strict=True)
        if all(_describes_field(entry, width, value, entry_map.max_length) for entry, width, value in described):
            tags = tuple(entry[:TAG_LENGTH].decode() for entry in entries)
            marks = tuple(entry[len(entry) - entry_map.mark :].decode() for entry in entries)
            return OversizedRecord(tags, marks, values)
    return None


def _list_widths(numbers: list[int], width: int) -> list[list[int]]:
    """The ways to write a column of numbers: as wide as declared, each as wide as it needs, or all a digit wider."""
    return [[width] * len(numbers), [max(width, len(str(number))) for number in numbers], [width + 1] * len(numbers)]


def _describes_field(entry: bytes, length_width: int, value: bytes, max_length: int) -> bool:
    """Whether an entry has a tag and, unless the field is oversized, its length in bytes or in characters."""
    if not _TAG.match(entry):
        return False
    if len(value) >= max_length:
        return True
    declared = entry[TAG_LENGTH : TAG_LENGTH + length_width]
    return declared.isdigit() and int(declared) - 1 in (len(value), len(value.decode(errors="replace")))
