"""The limits on any input. Each is far above real needs, and stops a runaway file quickly."""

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


def check_record_size(size: int) -> None:
    """Refuse the input if this many bytes have come with no end of a record among them."""
    if size > RECORD_BYTES:
        raise BridgeError(Message("a record is longer than the limit of {limit} MiB", limit=RECORD_BYTES // MEBIBYTE))


def is_over_decompression_limit(*, packed: int, unpacked: int) -> bool:
    return unpacked > max(DECOMPRESSION_GRACE, packed * DECOMPRESSION_RATIO)
