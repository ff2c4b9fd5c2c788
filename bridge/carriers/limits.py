"""The limits on any input. Each is far above real needs, and stops a runaway file quickly."""

from collections.abc import Callable, Iterable, Iterator

from bridge.findings import BridgeError
from bridge.messages import Message

MEBIBYTE = 1 << 20

RECORD_BYTES = 16 * MEBIBYTE
LINE_BYTES = 16 * MEBIBYTE
NESTING = 200
"""Levels of objects and arrays in JSON-LD."""
DECOMPRESSION_RATIO = 500
DECOMPRESSION_GRACE = 64 * MEBIBYTE
"""The ratio applies once this much has been unpacked."""
BLANK_LINES = 1_200_000
"""In a row. A spreadsheet may be saved with all of its 1,048,576 rows."""
REPEATED_PIECES = 250_000
"""Lines or records in a row that are packed so tightly that they can hold next to nothing."""

_TIGHT_RATIO = 40  # real catalogues and thesauri are packed 5 to 30 times
_PIECES_PER_PACKED_BYTE = 2
# What ends a line, in ASCII or ДКОИ, or a record of ISO 2709, XML or JSON.
_PIECE_ENDS = (b"\n", b"\r", b"\x15", b"\x25", b"\x1d", b"</", b"/>", b"}")


class UnreadableError(BridgeError):
    """A file's bytes cannot be had, or are beyond a limit. Unlike an unknown format, this stops a run over a folder."""


def check_record_size(size: int) -> None:
    """Refuse the input if this many bytes have come with no end of a record among them."""
    if size > RECORD_BYTES:
        raise BridgeError(Message("a record is longer than the limit of {limit} MiB", limit=RECORD_BYTES // MEBIBYTE))


def is_over_decompression_limit(*, packed: int, unpacked: int) -> bool:
    return unpacked > max(DECOMPRESSION_GRACE, packed * DECOMPRESSION_RATIO)


def check_ratio(name: str, *, packed: int, unpacked: int) -> None:
    if is_over_decompression_limit(packed=packed, unpacked=unpacked):
        message = Message(
            "{name} unpacks to over {ratio} times its size, which is the limit; if you trust it, unpack it first",
            name=name,
            ratio=DECOMPRESSION_RATIO,
        )
        raise UnreadableError(message)


def is_packed_tightly(*, packed: int, unpacked: int) -> bool:
    return unpacked > packed * _TIGHT_RATIO


def count_pieces(chunk: bytes) -> int:
    """Count the lines or records in a chunk of any format, roughly."""
    return max(map(chunk.count, _PIECE_ENDS))


def are_all_alike(*, pieces: int, packed: int) -> bool:
    """Whether so many lines or records were packed into too few bytes for them to differ."""
    return pieces > packed * _PIECES_PER_PACKED_BYTE


def check_repeated_pieces(name: str, pieces: int) -> None:
    if pieces > REPEATED_PIECES:
        message = Message(
            "{name} unpacks to over {limit:,} lines or records that are blank or all alike, which is the limit;"
            " if you trust it, unpack it first",
            name=name,
            limit=REPEATED_PIECES,
        )
        raise UnreadableError(message)


def guard_unpacking(name: str, chunks: Iterable[bytes], count_packed: Callable[[], int]) -> Iterator[bytes]:
    """Pass on the chunks of a packed stream, or refuse it. `count_packed` tells how much of the file has been read.

    Unpacking is hundreds of times as quick as parsing. So a tightly packed stretch is held back until it ends,
    and a runaway file is refused before any time is spent on it.
    """
    held: list[bytes] = []
    unpacked = released = packed_before = pieces = 0
    for chunk in chunks:
        held.append(chunk)
        unpacked += len(chunk)
        check_ratio(name, packed=count_packed(), unpacked=unpacked)
        packed, held_size = count_packed() - packed_before, unpacked - released
        is_tight = is_packed_tightly(packed=packed, unpacked=held_size)
        if is_tight:
            pieces += count_pieces(chunk)
            if are_all_alike(pieces=pieces, packed=packed):
                check_repeated_pieces(name, pieces)
        if not is_tight or held_size > 2 * DECOMPRESSION_GRACE:
            yield from held
            held, released, packed_before, pieces = [], unpacked, count_packed(), 0
    yield from held
