"""Cuts a stream into frames, through padding, line breaks, tape record words and damage.

A frame is a record's bytes as they stand. Whether they make a valid record is for `parsing` to say. A wrapped file
is one that was broken into lines, usually of 80 bytes; its lengths and addresses do not count the line breaks.
"""

import re
from collections.abc import Iterable, Iterator

from bridge.carriers import limits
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
    parse_entry_map,
)
from bridge.carriers.iso2709.writing import MAX_RECORD_BYTES
from bridge.messages import Message
from bridge.regex import compile_lazily
from bridge.run import Run

_LOOKAHEAD = 512 * 1024  # five times the longest record that a leader can declare
_MAX_SKIPPED_BYTES = 16  # any more between two records are rejected as a damaged record
_PADDING = compile_lazily(rb"(?:[\s\x00\x1a\x85\x8e\xff^]++|\xef\xbb\xbf)*")
_LINE_BREAK = compile_lazily(rb"\r?\n?")
_WRAP = rb"[\r\n]{0,2}"
# A length, seven bytes and a base address; in a wrapped file a line may break anywhere in them.
_POSSIBLE_LEADER = compile_lazily(rb"(?=(?:\d%b){5}(?:[^\r\n]%b){7}(?:\d%b){5})" % (_WRAP, _WRAP, _WRAP))
_ANY_LEADER_THEN_DIRECTORY = compile_lazily(rb".{24}[0-9A-Za-z ]{3}\d{9}[ -~]*+\x1e", re.DOTALL)
_LEADER_THEN_DIRECTORY = compile_lazily(rb"\d{5}[ -~]{5}22(?P<base_address>\d{5})[ -~]{7}[0-9A-Za-z]{12,99999}+\x1e")
_OVERFLOWED_LENGTH = compile_lazily(rb"\d{6,7}[a-z][ -~]{4}22\d{5}[ -~]{3}45")
_FIRST_ENTRY_DIGITS = 7  # this many digits follow the first tag in any layout that we look for


def recognises(head: bytes) -> bool:
    """Whether a file's first bytes hold a valid leader anywhere, or begin with a damaged one and a directory."""
    return _find_next_leader(head, 0, len(head)) < len(head) or bool(_ANY_LEADER_THEN_DIRECTORY.match(head))


def cut_frames(chunks: Iterable[bytes], run: Run) -> Iterator[bytes]:
    """Cut a stream into the bytes of each record. A stretch of damage is a frame too, so that it can be rejected."""
    buffer = b""
    for chunk in chunks:
        buffer += chunk
        place = 0
        last_start = _find_last_start(buffer)
        while place <= last_start:
            frame, place = _cut_frame(buffer, place, run)
            if frame:
                yield frame
        buffer = buffer[place:]
    place = 0
    while place < len(buffer):
        frame, place = _cut_frame(buffer, place, run)
        if frame:
            yield frame


def _find_last_start(buffer: bytes) -> int:
    """Find the last place at which a frame can be cut without seeing more of the stream."""
    last_start = len(buffer) - _LOOKAHEAD
    last_terminator = buffer.rfind(RECORD_END)
    is_inside_record = buffer.find(FIELD_END, last_terminator + 1) >= 0
    if (
        is_inside_record and len(buffer) - last_terminator < limits.RECORD_BYTES
    ):  # it may be far beyond any leader's length
        return min(last_start, last_terminator - len(LINE_BREAKS) - 1)
    return last_start


def _cut_frame(buffer: bytes, start: int, run: Run) -> tuple[bytes, int]:
    """Return the frame at `start`, and the place after it. The frame is empty if the bytes there are to be skipped."""
    leader = buffer[start : start + LEADER_LENGTH]
    if leader[RECORD_LENGTH].isdigit() and leader[BASE_ADDRESS].isdigit():
        end = start + int(leader[RECORD_LENGTH])
        if end > start + LEADER_LENGTH and buffer.find(RECORD_END, start, end) == end - 1:
            if buffer[end : end + 1].isdigit():  # the next leader follows at once
                return buffer[start:end], end
            return _cut_with_line_break(buffer, start, end)
    padding_end = _skip_pattern(_PADDING, buffer, start)
    if padding_end > start:
        return b"", padding_end
    if _is_leader(buffer, start) or _is_leader_of_uneven_directory(buffer, start):
        return _cut_with_line_break(buffer, start, _find_record_end(buffer, start))
    if _has_overflowed_length(buffer, start):
        return b"", start + 1
    return _cut_damage(buffer, start, run)


def _cut_damage(buffer: bytes, start: int, run: Run) -> tuple[bytes, int]:
    """Cut bytes that begin with no leader, up to the next leader or record terminator. Skip them if they are few."""
    limit = _find_terminator_end(buffer, start, min(len(buffer), start + _LOOKAHEAD))
    end = _find_next_leader(buffer, start + 1, limit)
    damage = buffer[start:end]
    is_last = end == len(buffer)
    is_start_of_cut_record = is_last and damage[:2].isdigit()
    if len(damage) > _MAX_SKIPPED_BYTES or is_start_of_cut_record:
        return _cut_with_line_break(buffer, start, end)
    # A tape record word has zero bytes, and the first of them may have been skipped as padding.
    if not is_last and (damage.isdigit() or b"\x00" in buffer[max(start - 1, 0) : end]):
        message = Message("the records have tape record words or length prefixes, which were skipped")
        run.warn_of_input("record-words", message)
    else:
        message = Message("the bytes {bytes} between records were skipped", bytes=damage.hex(" "))
        run.warn_of_input("stray-bytes", message)
    return b"", end


def _find_record_end(buffer: bytes, start: int) -> int:
    """Find where the record at `start` ends, when it is wrapped, ends in `#`, or has the wrong length in its leader."""
    length = int(_read_unwrapped(buffer, start, RECORD_LENGTH.stop))
    wrapped_end = _skip_wrapped(buffer, start, length)
    horizon = min(len(buffer), start + limits.RECORD_BYTES)
    if length and buffer.find(RECORD_END, start, min(horizon, wrapped_end + 2)) + 1 == wrapped_end:
        return wrapped_end
    fields_start = start + int(_read_unwrapped(buffer, start, BASE_ADDRESS.stop)[BASE_ADDRESS])
    next_leader = _find_next_leader(buffer, fields_start, horizon)
    for end in (wrapped_end, start + length):
        if fields_start < end <= next_leader and buffer[end - 1 : end] in (RECORD_END, ISIS_END):
            return end
    return _find_terminator_end(buffer, fields_start, next_leader)


def _find_terminator_end(buffer: bytes, start: int, limit: int) -> int:
    """Find the place after the next record terminator. Return `limit` if there is none before it."""
    terminator = buffer.find(RECORD_END, start, limit)
    return limit if terminator < 0 else terminator + 1


def _find_next_leader(buffer: bytes, start: int, limit: int) -> int:
    """Find where the next valid leader starts. Return `limit` if none starts before it."""
    for candidate in _POSSIBLE_LEADER.finditer(buffer, start, limit + 2 * LEADER_LENGTH):
        if candidate.start() < limit and _is_leader(buffer, candidate.start()):
            return candidate.start()
    return limit


def _is_leader(buffer: bytes, start: int) -> bool:
    """Whether a leader starts here: one whose base address points just past a directory of whole entries."""
    leader = _read_unwrapped(buffer, start, LEADER_LENGTH)
    if len(leader) < LEADER_LENGTH or not (leader[RECORD_LENGTH].isdigit() and leader[BASE_ADDRESS].isdigit()):
        return False
    base_address = int(leader[BASE_ADDRESS])
    directory_size = base_address - LEADER_LENGTH - len(FIELD_END)
    marc_width, declared_width = MARC_ENTRY_MAP.entry_width, parse_entry_map(leader[ENTRY_MAP]).entry_width
    has_whole_entries = directory_size % declared_width == 0 or directory_size % marc_width == 0
    if directory_size < marc_width or not has_whole_entries:
        return False
    opening = _read_unwrapped(buffer, start, LEADER_LENGTH + TAG_LENGTH + _FIRST_ENTRY_DIGITS)
    if not opening[-_FIRST_ENTRY_DIGITS:].isdigit():
        return False
    fields_start = _skip_wrapped(buffer, start, base_address)
    terminator = buffer[fields_start - 1 : fields_start]
    if terminator not in (FIELD_END, ISIS_END):
        return False
    return buffer.find(terminator, start + LEADER_LENGTH + marc_width, fields_start) == fields_start - 1


def _is_leader_of_uneven_directory(buffer: bytes, start: int) -> bool:
    """Whether a leader starts here whose directory is not of whole entries, as when some numbers have overflowed."""
    leader = _LEADER_THEN_DIRECTORY.match(buffer, start)
    return leader is not None and int(leader["base_address"]) == leader.end() - start


def _has_overflowed_length(buffer: bytes, start: int) -> bool:
    """Whether a record's length is written here with six or seven digits, so that its leader begins a little later."""
    leader = _OVERFLOWED_LENGTH.match(buffer, start)
    return leader is not None and buffer.find(RECORD_END, start, start + MAX_RECORD_BYTES) < 0


def _read_unwrapped(buffer: bytes, start: int, count: int) -> bytes:
    """Read `count` bytes, passing over up to two line breaks among them."""
    return buffer[start : start + count + 2 * len(LINE_BREAKS)].translate(None, LINE_BREAKS)[:count]


def _skip_wrapped(buffer: bytes, start: int, count: int) -> int:
    """Return the place after `count` bytes that are not line breaks."""
    while count:
        end = start + count
        count = buffer.count(b"\n", start, end) + buffer.count(b"\r", start, end)
        start = end
    return start


def _skip_pattern(pattern: re.Pattern[bytes], buffer: bytes, start: int) -> int:
    """Return the place after what the pattern matches at `start`."""
    match = pattern.match(buffer, start)
    return match.end() if match else start


def _cut_with_line_break(buffer: bytes, start: int, end: int) -> tuple[bytes, int]:
    """Return the frame from `start` to `end` with the line break that may follow it, and the place after that."""
    end = _skip_pattern(_LINE_BREAK, buffer, end)
    return buffer[start:end], end
