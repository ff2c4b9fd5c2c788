"""Reads one frame as a record, by its directory. What is plainly a miscount is repaired, with a finding."""

import re
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from operator import itemgetter
from typing import NamedTuple

from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.iso2709 import oversize
from bridge.carriers.iso2709.layout import (
    BASE_ADDRESS,
    ENTRY_MAP,
    FIELD_END,
    ISIS_END,
    LEADER_LENGTH,
    LINE_BREAKS,
    MARC_ENTRY_MAP,
    RECORD_END,
    RECORD_LENGTH,
    TAG_LENGTH,
    EntryMap,
    parse_entry_map,
)
from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.record import Field, Record, make_field
from bridge.run import Run

_WRAPPED_LINE = re.compile(rb"(.{80})\r?\n", re.DOTALL)
_MAX_WRAPPED_LINE = 140  # bytes; line breaks that are further apart than this belong to the text
_NOT_PRINTABLE = re.compile(rb"[^ -~]")
_PADDING = b" \x00\x1a"
_MAX_MISCOUNT = 2


class _Directory(NamedTuple):
    """The entries of a directory, column by column."""

    tags: tuple[str, ...]
    lengths: list[int]
    starts: list[int]
    marks: tuple[str, ...]
    max_length: int
    """What a length of 0 stands for: the field is this long, and goes on in the next entry."""


class _RawFields(NamedTuple):
    """A record's fields, cut apart but not yet decoded."""

    tags: tuple[str, ...]
    marks: tuple[str, ...]
    values: list[bytes]
    repair: Message | None = None
    """What was wrong with the directory, if the fields could not be cut by it."""


def parse(frame: bytes, encoding: Encoding, run: Run) -> Record:
    """Read one frame as a record. Raise a RecordError if it is damaged beyond a miscount, or cannot be decoded."""
    return _parse_regular_frame(frame, encoding, run) or _parse_any_frame(frame, encoding, run)


def _parse_any_frame(frame: bytes, encoding: Encoding, run: Run) -> Record:
    """Read a frame that may be wrapped, miscounted or out of order, and warn of each repair."""
    data, raw_fields = _unwrap_and_cut_fields(frame)
    # The fields are decoded together, so that the encoding is judged on all of the record's text.
    text, decode = encoding.decode_and_get_decoder(FIELD_END.join(raw_fields.values), run)
    texts = text.split("\x1e")
    if len(texts) != len(raw_fields.values):  # a field has a terminator inside it
        texts = [decode(value) for value in raw_fields.values]
    leader, stray_bytes = _NOT_PRINTABLE.subn(b" ", data[:LEADER_LENGTH])
    record = Record(leader.decode(), _build_fields(raw_fields.tags, texts, raw_fields.marks), run.number, frame)
    if stray_bytes:
        run.warn("leader-repaired", Message("a byte of the leader that is not ASCII was made a blank"), at=record)
    if raw_fields.repair:
        run.warn("lengths-repaired", raw_fields.repair, at=record)
    elif data[RECORD_LENGTH] != b"%05d" % len(data):
        message = Message(
            "the leader says {declared} bytes, and there are {actual}",
            declared=record.leader[RECORD_LENGTH],
            actual=len(data),
        )
        run.warn("lengths-repaired", message, at=record)
    return record


def _build_fields(tags: tuple[str, ...], texts: list[str], marks: tuple[str, ...]) -> list[Field]:
    if len(texts) != len(tags):
        raise RecordError("undecodable", Message("a field ends in the middle of a character"))
    return list(map(make_field, zip(tags, texts, marks, strict=True)))


def _unwrap_and_cut_fields(frame: bytes) -> tuple[bytes, _RawFields]:
    """Try each way to take a frame's line breaks, and return the unwrapped record with its fields.

    The first way that needs no repair wins, or else the first that can be repaired.
    """
    repaired = []
    errors = []
    for data in _list_unwrappings(frame.rstrip(LINE_BREAKS)):
        try:
            raw_fields = _cut_fields(data)
        except RecordError as error:
            errors.append(error)
            if oversized := oversize.cut_fields(data):
                repaired.append((data, _RawFields(*oversized, repair=_describe_oversize(oversized))))
            continue
        if not raw_fields.repair:
            return data, raw_fields
        repaired.append((data, raw_fields))
    if repaired:
        return repaired[0]
    raise errors[-1]


def _list_unwrappings(data: bytes) -> Iterator[bytes]:
    """Yield a record with all, none, and all but the wrapping ones of its line breaks, the likeliest first."""
    line_breaks = data.count(b"\n") or data.count(b"\r")
    if not line_breaks:
        yield data
        return
    declared_length = int(data[RECORD_LENGTH]) if data[RECORD_LENGTH].isdigit() else 0
    breaks_are_frequent = 0 < len(data) // _MAX_WRAPPED_LINE <= line_breaks
    breaks_are_uncounted = len(data) - line_breaks >= declared_length - _MAX_MISCOUNT
    is_wrapped = breaks_are_frequent and breaks_are_uncounted
    if not is_wrapped:
        yield data
    yield data.translate(None, LINE_BREAKS)
    yield _WRAPPED_LINE.sub(rb"\1", data)
    if is_wrapped:
        yield data


def _cut_fields(data: bytes) -> _RawFields:
    """Cut an unwrapped record into its fields: by the directory if it is right, or else by their terminators."""
    terminator = _choose_terminator(data)
    directory, body = _parse_directory(data, terminator)
    raw_fields = _cut_by_directory(body, directory, terminator) or _cut_by_terminators(body, directory, terminator)
    if raw_fields:
        return raw_fields
    if not data.endswith((RECORD_END, ISIS_END)) and len(body) < sum(directory.lengths):
        raise _build_cut_short_error(data)
    raise RecordError("damaged-record", Message("the fields do not end where the directory says they do"))


def _choose_terminator(data: bytes) -> bytes:
    """Tell which byte ends this record's fields: the standard one, or the `#` of CDS/ISIS."""
    base_address = int(data[BASE_ADDRESS]) if data[BASE_ADDRESS].isdigit() else 0
    if data[base_address - 1 : base_address] == ISIS_END and not data.endswith(FIELD_END + RECORD_END):
        return ISIS_END
    return FIELD_END


def _parse_directory(data: bytes, terminator: bytes) -> tuple[_Directory, bytes]:
    """Return a record's directory, and the bytes after it. If the leader's layout does not fit, MARC's is tried."""
    end = data.find(terminator, LEADER_LENGTH)
    if end < 0 and data[:2].isdigit() and not data.endswith(RECORD_END):
        raise _build_cut_short_error(data)
    text = data[LEADER_LENGTH : max(end, 0)].decode("latin-1")
    for entry_map in (parse_entry_map(data[ENTRY_MAP]), MARC_ENTRY_MAP):
        entries = _compile_entry_pattern(entry_map).findall(text)
        if entries and len(entries) * entry_map.entry_width == len(text) and text.isascii():
            tags, lengths, starts, marks = zip(*entries, strict=True)
            directory = _Directory(tags, list(map(int, lengths)), list(map(int, starts)), marks, entry_map.max_length)
            return directory, data[end + 1 :]
    message = Message.plural(
        "this {count} byte has no sound leader and directory",
        "these {count} bytes have no sound leader and directory",
        count=len(data),
    )
    raise RecordError("damaged-record", message)


@cache
def _compile_entry_pattern(entry_map: EntryMap) -> re.Pattern[str]:
    """Compile the pattern of one directory entry, with a group each for its tag, length, start and mark."""
    length, start, mark = entry_map
    return re.compile(f"([0-9A-Za-z ]{{3}})([0-9]{{{length}}})([0-9]{{{start}}})(.{{{mark}}})")


def _cut_by_directory(body: bytes, directory: _Directory, terminator: bytes) -> _RawFields | None:
    """Cut the fields where the directory says they are. Return None if one does not end in a terminator there.

    The fields may stand in any order, hold terminators, or go on over several entries.
    """
    fields: list[tuple[str, str, bytes]] = []
    unfinished = b""
    used = 0
    entries = zip(directory.tags, directory.lengths, directory.starts, directory.marks, strict=True)
    for tag, length, start, mark in entries:
        piece = body[start : start + (length or directory.max_length)]
        used += len(piece)
        if length == 0 and len(piece) == directory.max_length:
            unfinished += piece
        elif len(piece) == length and piece.endswith(terminator):
            fields.append((tag, mark, unfinished + piece[:-1]))
            unfinished = b""
        else:
            return None
    size = len(body.rstrip(_PADDING))
    has_repeated_start = len(set(directory.starts)) < len(directory.starts)
    if unfinished or used > size or has_repeated_start:
        return None
    unused = size - used - len(RECORD_END)
    if unused > 0:
        message = Message.plural(
            "{count} byte of the record belongs to no field of its directory",
            "{count} bytes of the record belong to no field of its directory",
            count=unused,
        )
        raise RecordError("damaged-record", message)
    tags, marks, values = zip(*fields, strict=True)
    return _RawFields(tags, marks, list(values))


def _cut_by_terminators(body: bytes, directory: _Directory, terminator: bytes) -> _RawFields | None:
    """Cut the fields at their terminators. Return None unless they differ from the directory by a mere miscount."""
    *values, tail = body.split(terminator)
    if terminator == ISIS_END and not tail and values:  # the last `#` ends the record, and not a field
        values.pop()
    if tail.endswith(RECORD_END) and len(values) == len(directory.tags) - 1:  # the last field lacks its terminator
        values.append(tail[:-1])
    if len(values) != len(directory.tags):
        return None
    repair = _describe_miscount(directory.lengths, values)
    return _RawFields(directory.tags, directory.marks, values, repair) if repair else None


def _describe_miscount(declared_lengths: list[int], values: list[bytes]) -> Message | None:
    """Say how a directory miscounts these fields. Return None if the difference is too great to be a miscount."""
    lengths = [len(value) + 1 for value in values]
    if declared_lengths == lengths:
        return Message("the directory's starting places are wrong; the fields were taken in order")
    if declared_lengths == [len(value.decode(errors="replace")) + 1 for value in values]:
        return Message("the lengths count characters, not bytes; the fields were taken by their terminators")
    if all(abs(declared - length) <= _MAX_MISCOUNT for declared, length in zip(declared_lengths, lengths, strict=True)):
        return Message("a length is off by a byte or two; the fields were taken by their terminators")
    return None


def _describe_oversize(record: oversize.OversizedRecord) -> Message:
    sizes = [len(value) + 1 for value in record.values]
    return Message(
        "the fields are too big for the directory, and were taken by their terminators;"
        " in bytes, the longest ({tag}) has {longest:,} and all have {total:,}",
        tag=record.tags[sizes.index(max(sizes))],
        longest=max(sizes),
        total=sum(sizes),
    )


def _build_cut_short_error(data: bytes) -> RecordError:
    message = Message.plural(
        "the record breaks off after {count} byte", "the record breaks off after {count} bytes", count=len(data)
    )
    return RecordError("cut-short", message)


# A fast path for the frames that need no repair. Without it, MARC 21 → MARCXML takes a tenth longer.

_ColumnCutter = Callable[[str], tuple[str, ...]]
"""Takes a leader and directory, and gives the same part of each entry."""


def _parse_regular_frame(frame: bytes, encoding: Encoding, run: Run) -> Record | None:
    """Read a frame whose fields stand in order, just where its directory says. Return None for any other."""
    if frame[RECORD_LENGTH] != b"%05d" % len(frame) or not frame.endswith(FIELD_END + RECORD_END):
        return None
    directory_end = frame.find(FIELD_END, LEADER_LENGTH)
    head, body = frame[:directory_end].decode("latin-1"), frame[directory_end + 1 : -2]
    lengths = [len(value) + 1 for value in body.split(FIELD_END)]
    entry_map = parse_entry_map(frame[ENTRY_MAP])
    has_entry_for_each_field = directory_end == LEADER_LENGTH + len(lengths) * entry_map.entry_width
    if len(lengths) < 2 or not (has_entry_for_each_field and head.isascii() and head.isprintable()):
        return None
    cut_tags, cut_numbers, cut_marks = _build_column_cutters(entry_map, directory_end)
    tags, numbers = cut_tags(head), cut_numbers(head)
    if not ("".join(tags).isalnum() and "".join(numbers).isdigit()):
        return None
    # An entry's length and start are compared as one number: 0012 and 00034 as 1200034.
    scale, start = 10**entry_map.start, 0
    for place, length in enumerate(lengths):
        if int(numbers[place]) != length * scale + start:
            return None
        start += length
    texts = encoding.decode(body, run).split("\x1e")
    return Record(head[:LEADER_LENGTH], _build_fields(tags, texts, cut_marks(head)), run.number, frame)


@lru_cache(512)
def _build_column_cutters(entry_map: EntryMap, directory_end: int) -> list[_ColumnCutter]:
    """Build three cutters for a directory of two or more entries: of its tags, its lengths with starts, its marks."""
    width = entry_map.entry_width
    mark_start = width - entry_map.mark
    entry_starts = range(LEADER_LENGTH, directory_end, width)
    cutters: list[_ColumnCutter] = []
    for start, stop in ((0, TAG_LENGTH), (TAG_LENGTH, mark_start), (mark_start, width)):
        cutters.append(itemgetter(*(slice(entry + start, entry + stop) for entry in entry_starts)))
    return cutters
