"""Cuts a stream of bytes into lines and decodes them. A block is the lines of one record in a line form."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bridge.carriers import limits
from bridge.carriers.encodings.codecs import build_decoder
from bridge.carriers.encodings.decoding import Encoding
from bridge.findings import BridgeError, RecordError
from bridge.messages import Message
from bridge.run import Run

QUOTED_LENGTH = 40
"""How many characters of a line or a cell a message quotes."""

_NOT_TEXT = "\ufeff\x1a\x00"  # a byte-order mark, DOS's end of file, padding
_LINE_BREAK = re.compile("\r\n|[\r\n]")
# ДКОИ has a third line break, EBCDIC's "new line", which reaches us as 0x85.
_LINE_BREAK_CHARACTERS = "\r\n\x85"
_DKOI_LINE = re.compile(rb"[^\r\n\x85]*(?:\r[\n\x85]|[\r\n\x85])|[^\r\n\x85]+")


class Line(NamedTuple):
    number: int
    text: str
    """Decoded, without its line break."""
    raw: bytes
    """As it stood in the file, line break included."""


def cut_raw_lines(chunks: Iterable[bytes], encoding: Encoding) -> Iterator[bytes]:
    """Cut a stream into lines of bytes, each with its line break. Refuse a line that is over the limit."""
    unfinished = b""
    for chunk in chunks:
        data = unfinished + chunk
        lines = _DKOI_LINE.findall(data) if encoding.is_dkoi else data.splitlines(keepends=True)
        unfinished = lines.pop() if lines else b""
        yield from lines
        if len(unfinished) > limits.LINE_BYTES:
            limit = limits.LINE_BYTES // limits.MEBIBYTE
            raise BridgeError(Message("a line is longer than the limit of {limit} MiB", limit=limit))
    if unfinished:
        yield unfinished


def decode_lines(chunks: Iterable[bytes], encoding: Encoding, run: Run) -> Iterator[Line]:
    """Decode a stream line by line. A line that cannot be decoded is counted as a record and rejected."""
    for number, raw in enumerate(cut_raw_lines(chunks, encoding), 1):
        try:
            yield Line(number, encoding.decode(raw, run).rstrip(_LINE_BREAK_CHARACTERS).strip(_NOT_TEXT), raw)
        except RecordError as error:
            run.begin(raw)
            run.reject(RecordError(error.code, Message("line {number}: {cause}", number=number, cause=error)))


def decode_lines_roughly(chunks: Iterable[bytes], encoding: Encoding) -> Iterator[Line]:
    """Decode lines just well enough to tell where records begin. This never fails on a byte, and gives no findings."""
    decode = build_decoder(encoding.name)
    for number, raw in enumerate(cut_raw_lines(chunks, encoding), 1):
        try:
            text = decode(raw)
        except UnicodeDecodeError:
            text = raw.decode("ascii", "replace")
        yield Line(number, text.rstrip(_LINE_BREAK_CHARACTERS).strip(_NOT_TEXT), raw)


def decode_block(raw: bytes, encoding: Encoding, run: Run) -> list[str]:
    """Decode the bytes of one record to its lines of text, leaving out the blank ones."""
    text = encoding.decode(raw, run)
    if encoding.is_dkoi:
        text = text.replace("\x85", "\n")
    lines = (line.strip(_NOT_TEXT) for line in _LINE_BREAK.split(text))
    return [line for line in lines if line.strip()]


def split_line_by_line(lines: Iterable[Line]) -> Iterator[list[Line]]:
    """Make a block of each line that is not blank, for a format that has one record on a line."""
    return ([line] for line in lines if line.text.strip())
