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

_REPEATED_BYTES = 2 * MEBIBYTE
"""The ratio applies to any one stretch of a file once it is this long, not counting the zero bytes that pad a tape."""
_TIGHT_RATIO = 40  # real catalogues and thesauri are packed 5 to 30 times
_PIECES_PER_PACKED_BYTE = 2
_MOST_HELD_BYTES = 128 * MEBIBYTE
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


def check_ratio(name: str, *, packed: int, unpacked: int, grace: int = DECOMPRESSION_GRACE) -> None:
    if unpacked > max(grace, packed * DECOMPRESSION_RATIO):
        message = Message(
            "{name} unpacks to over {ratio} times its size, which is the limit; if you trust it, unpack it first",
            name=name,
            ratio=DECOMPRESSION_RATIO,
        )
        raise UnreadableError(message)


def is_packed_tightly(*, packed: int, unpacked: int) -> bool:
    return unpacked > packed * _TIGHT_RATIO


class TightStretch:
    """Counts tightly packed chunks of the file `name`, and refuses it once they can only be a runaway's."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._pieces = self._bytes = 0

    def add(self, chunk: bytes, packed_so_far: int) -> None:
        """`packed_so_far` is the packed size of this chunk and the earlier ones together."""
        self._pieces += max(map(chunk.count, _PIECE_ENDS))
        self._bytes += len(chunk) - chunk.count(0)
        if self._pieces > max(REPEATED_PIECES, packed_so_far * _PIECES_PER_PACKED_BYTE):
            message = Message(
                "{name} unpacks to over {limit:,} lines or records that are blank or all alike, which is the limit;"
                " if you trust it, unpack it first",
                name=self._name,
                limit=REPEATED_PIECES,
            )
            raise UnreadableError(message)
        check_ratio(self._name, packed=packed_so_far, unpacked=self._bytes, grace=_REPEATED_BYTES)


def guard_unpacking(name: str, chunks: Iterable[bytes], count_packed: Callable[[], int]) -> Iterator[bytes]:
    """Pass on the chunks of a packed stream, or refuse it. `count_packed` tells how much of the file has been read.

    Unpacking is hundreds of times as quick as parsing. So a tightly packed stretch is held back until it ends,
    and a runaway file is refused before any time is spent on it.
    """
    held: list[bytes] = []
    stretch = TightStretch(name)
    unpacked = unpacked_before = packed_before = held_lines = 0
    for chunk in chunks:
        held.append(chunk)
        unpacked += len(chunk)
        check_ratio(name, packed=count_packed(), unpacked=unpacked)
        held_packed, held_unpacked = count_packed() - packed_before, unpacked - unpacked_before
        held_lines += chunk.count(b"\n")
        has_alike_lines = held_lines > held_packed * _PIECES_PER_PACKED_BYTE  # short lines need not pack tightly
        is_tight = has_alike_lines or is_packed_tightly(packed=held_packed, unpacked=held_unpacked)
        if is_tight and held_unpacked <= _MOST_HELD_BYTES:
            stretch.add(chunk, held_packed)
        else:
            yield from held
            held, held_lines, stretch = [], 0, TightStretch(name)
            unpacked_before, packed_before = unpacked, count_packed()
    yield from held
