"""Opens an input as a stream of bytes: unpacked if it is gzipped, and recoded if it is in UTF-16 or ДКОИ.

After recoding, digits, Latin letters and separators have their ASCII codes. Every carrier relies on that.
"""

import codecs
import gzip
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from bridge.carriers import limits
from bridge.carriers.encodings import dkoi
from bridge.carriers.parser_errors import describe_gzip_error, describe_utf16_error
from bridge.findings import BridgeError, describe_system_error
from bridge.messages import Message

STANDARD_STREAM = "-"

_CHUNK_BYTES = 256 * 1024
_GZIP_SIGNATURE = b"\x1f\x8b\x08"
_UTF16_SAMPLE_BYTES = 2000
_DKOI_SAMPLE_BYTES = 8192
_DKOI_DIRECTORY_ENTRY = re.compile(rb"[\xf0-\xf9]{12}")
_ASCII_DIRECTORY_ENTRY = re.compile(rb"\d{12}")
_DKOI_BLANK = b"\x40"
_DKOI_LINE_BREAK_OR_FULL_STOP = re.compile(rb"[\x15\x25\x4b]")


class InputFile:
    """A file, standard input (`-`) or an open stream. `head` shows its first bytes, and `chunks` gives all of them."""

    def __init__(self, path: str | Path | BinaryIO, encoding: str = "") -> None:
        """Open the input and read its head. `encoding` is the one that the user stated, if any."""
        self.path = path if isinstance(path, str | Path) and path != STANDARD_STREAM else None
        self.name = _name_input(path)
        self.size: int | None = None
        """The file's size in bytes, if it is known."""
        self.consumed = 0
        """How many of those bytes have been read."""
        self.on_read: Callable[[], None] | None = None
        """Called after each read, for the progress bar."""
        self._pushed_back = b""
        self._file = self._open(path)
        try:
            unpacked = self._read_unpacked()
            first = next(unpacked, b"")
            self.recoding = _choose_recoding(first, encoding)
            """What the stream is recoded from: `dkoi`, `utf-16-le` or `utf-16-be`. Empty if it is not recoded."""
            self._rest = self._recode(chain([first], unpacked))
            self.head = next(self._rest, b"").removeprefix(codecs.BOM_UTF8)
        except BaseException:
            self.close()
            raise

    def read_chunks(self) -> Iterator[bytes]:
        """Yield the whole stream, head included, and close the file. This can be done only once."""
        try:
            yield self.head
            yield from self._rest
        finally:
            self.close()

    def undo_recoding(self, data: bytes) -> bytes:
        """Undo the recoding of some of the stream's bytes, so that the rejects file has the input's encoding."""
        if self.recoding == "dkoi":
            return data.translate(dkoi.build_table_to_dkoi())
        if self.recoding:
            return data.decode(errors="replace").encode(self.recoding)
        return data

    def close(self) -> None:
        """Close the file, unless it is standard input or the caller's stream."""
        if self.path:
            self._file.close()

    def read(self, size: int = -1) -> bytes:
        """Read the file's own bytes, neither unpacked nor recoded, and count them. `gzip` calls this too."""
        data, self._pushed_back = self._pushed_back[:size], self._pushed_back[size:]
        try:
            data = data or self._file.read(size)
        except OSError as error:
            raise self._build_read_error(error) from error
        self.consumed += len(data)
        if self.on_read:
            self.on_read()
        return data

    def _open(self, path: str | Path | BinaryIO) -> BinaryIO:
        if not isinstance(path, str | Path):
            return path
        if path == STANDARD_STREAM:
            return sys.stdin.buffer
        try:
            self.size = Path(path).stat().st_size or None
            return Path(path).open("rb")
        except OSError as error:
            raise self._build_read_error(error) from error

    def _build_read_error(self, error: OSError) -> BridgeError:
        return BridgeError(Message("cannot read {name}: {cause}", name=self.name, cause=describe_system_error(error)))

    def _read_unpacked(self) -> Iterator[bytes]:
        """Yield the file in chunks, unpacking it if it is gzipped."""
        first = self.read(_CHUNK_BYTES)
        if first.startswith(_GZIP_SIGNATURE):
            self._pushed_back, self.consumed = first, 0
            yield from self._read_gzip()
            return
        yield first
        while chunk := self.read(_CHUNK_BYTES):
            yield chunk

    def _read_gzip(self) -> Iterator[bytes]:
        """Yield the unpacked chunks. Refuse a file that is damaged, or that unpacks to more than the limit."""
        unpacked = 0
        try:
            with gzip.GzipFile(fileobj=self, mode="rb") as archive:  # type: ignore[call-overload]
                while chunk := archive.read(_CHUNK_BYTES):
                    unpacked += len(chunk)
                    if limits.is_over_decompression_limit(packed=self.consumed, unpacked=unpacked):
                        message = Message(
                            "{name} unpacks to over {ratio} times its size, which is the limit;"
                            " if you trust it, unpack it with gunzip first",
                            name=self.name,
                            ratio=limits.DECOMPRESSION_RATIO,
                        )
                        raise BridgeError(message)
                    yield chunk
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            cause = describe_gzip_error(error)
            message = Message("{name} is a damaged or truncated gzip file: {cause}", name=self.name, cause=cause)
            raise BridgeError(message) from error

    def _recode(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Recode ДКОИ to ISO 8859-5, and UTF-16 to UTF-8. Anything else passes unchanged."""
        if self.recoding == "dkoi":
            yield from (chunk.translate(dkoi.build_table_from_dkoi()) for chunk in chunks)
        elif self.recoding:
            try:
                yield from (text.encode() for text in codecs.iterdecode(chunks, self.recoding))
            except UnicodeDecodeError as error:
                cause = describe_utf16_error(error)
                message = Message("{name} is damaged or truncated UTF-16: {cause}", name=self.name, cause=cause)
                raise BridgeError(message) from error
        else:
            yield from chunks


def _name_input(path: str | Path | BinaryIO) -> str:
    """Give the name by which messages and the report call an input."""
    if path == STANDARD_STREAM:
        return Message("standard input")
    if path and isinstance(path, str | Path):
        return str(path)
    return Message("the data")


def _choose_recoding(head: bytes, stated_encoding: str) -> str:
    """Choose what to recode a stream from: `dkoi`, `utf-16-le`, `utf-16-be`, or an empty string for no recoding."""
    if stated_encoding.startswith("dkoi"):
        return "dkoi"
    if stated_encoding and not stated_encoding.startswith("utf-16"):
        return ""
    if stated_encoding in ("utf-16-le", "utf-16-be"):
        return stated_encoding
    if head.startswith(codecs.BOM_UTF16_LE):
        return "utf-16-le"
    if head.startswith(codecs.BOM_UTF16_BE):
        return "utf-16-be"
    # In Latin or Cyrillic UTF-16 every other byte is 0 or 4, so count the other bytes at even and at odd places.
    others_at_even = len(head[0:_UTF16_SAMPLE_BYTES:2].translate(None, b"\x00\x04"))
    others_at_odd = len(head[1:_UTF16_SAMPLE_BYTES:2].translate(None, b"\x00\x04"))
    fewer, more = sorted((others_at_even, others_at_odd))
    looks_like_utf16 = more > 3 and more > 4 * fewer
    if stated_encoding or looks_like_utf16:
        return "utf-16-le" if others_at_odd <= others_at_even else "utf-16-be"
    return "dkoi" if _is_dkoi(head[:_DKOI_SAMPLE_BYTES]) else ""


def _is_dkoi(head: bytes) -> bool:
    """Whether these bytes are ISO 2709 records with ДКОИ's digits, or text with its blanks and line breaks."""
    if _DKOI_DIRECTORY_ENTRY.search(head) and b"\x1e" in head:
        return not _ASCII_DIRECTORY_ENTRY.search(head)
    if b" " in head or b"\n" in head or head.isascii():  # ASCII's blank and line feed are control codes in ДКОИ
        return False
    return _DKOI_BLANK in head and bool(_DKOI_LINE_BREAK_OR_FULL_STOP.search(head))
