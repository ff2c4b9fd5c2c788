"""Writes one record in the layout that its leader declares. A length that does not fit is never written."""

import re
from functools import cache
from itertools import chain

from bridge.carriers.controls import replace_controls
from bridge.carriers.encodings.codecs import encode_text
from bridge.carriers.iso2709.layout import (
    BASE_ADDRESS,
    ENTRY_MAP,
    FIELD_END,
    LEADER_LENGTH,
    RECORD_END,
    RECORD_LENGTH,
    EntryMap,
    parse_entry_map,
)
from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.record import STRAY_DELIMITER, Record
from bridge.run import Run

MAX_RECORD_BYTES = 99_999

_SEPARATORS = re.compile(f"[\x1d\x1e{STRAY_DELIMITER}]")

_Entry = tuple[str, int, int, str]
"""A directory entry: tag, length, start and mark."""


def serialize(record: Record, run: Run) -> bytes:
    """Write a record in the output encoding, filling in its leader's length and base address.

    Raise a RecordError if it has no fields, is too long, or has a tag that cannot be written.
    """
    if not record.fields:
        raise RecordError("empty-record", Message("the record has no fields"))
    leader = record.leader.encode("ascii", "replace").ljust(LEADER_LENGTH)[:LEADER_LENGTH]
    entry_map = parse_entry_map(leader[ENTRY_MAP])
    tags, texts, marks = zip(*record.fields, strict=True)
    body = encode_text(_join_texts(tags, texts, run), run)
    entries = _build_entries(tags, marks, body, entry_map)

    base_address = LEADER_LENGTH + len(entries) * entry_map.entry_width + len(FIELD_END)
    length = base_address + len(body) + len(FIELD_END + RECORD_END)
    _, _, last_start, _ = entries[-1]
    if length > MAX_RECORD_BYTES or last_start >= 10**entry_map.start:
        message = Message.plural(
            "the record needs {count} byte, and ISO 2709 allows 99,999",
            "the record needs {count} bytes, and ISO 2709 allows 99,999",
            count=length,
        )
        raise RecordError("record-too-long", message)
    before_address, after_address = leader[RECORD_LENGTH.stop : BASE_ADDRESS.start], leader[BASE_ADDRESS.stop :]
    leader = b"%05d%b%05d%b" % (length, before_address, base_address, after_address)
    return b"".join([leader, _serialize_directory(entries, entry_map), FIELD_END, body, FIELD_END, RECORD_END])


def _join_texts(tags: tuple[str, ...], texts: tuple[str, ...], run: Run) -> str:
    """Join the fields' texts with terminators. A separator inside a text becomes its symbol, with a finding."""
    joined = "\x1e".join(texts)
    if joined.count("\x1e") < len(texts) and "\x1d" not in joined and STRAY_DELIMITER not in joined:
        return joined
    return "\x1e".join(replace_controls(text, _SEPARATORS, run, tag) for tag, text in zip(tags, texts, strict=True))


def _build_entries(tags: tuple[str, ...], marks: tuple[str, ...], body: bytes, entry_map: EntryMap) -> list[_Entry]:
    """Build the directory's entries. `body` is the encoded fields, with terminators between them."""
    entries, start = [], 0
    for tag, value, mark in zip(tags, body.split(FIELD_END), marks, strict=False):
        length = len(value) + 1
        entries.append((tag, length, start, mark))
        start += length
    if start > entry_map.max_length:  # only then can a field be too long
        return [part for entry in entries for part in _split_entry(entry, entry_map.max_length)]
    return entries


def _split_entry(entry: _Entry, max_length: int) -> list[_Entry]:
    """Give a long field several entries, all but the last with length 0 (GOST 7.14). A short one keeps its entry."""
    tag, length, start, mark = entry
    parts = []
    while length > max_length:
        parts.append((tag, 0, start, mark))
        start += max_length
        length -= max_length
    return [*parts, (tag, length, start, mark)]


def _serialize_directory(entries: list[_Entry], entry_map: EntryMap) -> bytes:
    """Write the entries in their layout."""
    directory = (_build_entry_format(entry_map) * len(entries)) % tuple(chain.from_iterable(entries))
    if len(directory) != len(entries) * entry_map.entry_width or not (directory.isascii() and directory.isprintable()):
        message = Message("a tag is not three ASCII characters, or a language or link mark is not ASCII")
        raise RecordError("bad-tag", message)
    return directory.encode()


@cache
def _build_entry_format(entry_map: EntryMap) -> str:
    """The `%` format of one entry, such as `%s%04d%05d%-4.4s`. A mark is padded or cut to its width."""
    return f"%s%0{entry_map.length}d%0{entry_map.start}d%-{entry_map.mark}.{entry_map.mark}s"
