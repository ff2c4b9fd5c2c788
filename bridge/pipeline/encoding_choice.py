"""Chooses an input's encoding: by what the user says, what the file declares, and how its text reads."""

import re
from contextlib import suppress

from bridge.carriers.encodings import detection, dkoi
from bridge.carriers.encodings.codecs import (
    CYRILLIC_ENCODINGS,
    STRAY,
    WESTERN_ENCODINGS,
    build_decoder,
    normalize_encoding_name,
)
from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.encodings.iso5426 import find_declared_sets
from bridge.carriers.source import InputFile
from bridge.findings import BridgeError
from bridge.messages import Message
from bridge.pipeline.formats import ISO_2709, Format
from bridge.regex import compile_lazily
from bridge.run import Run

_XML_ENCODING = compile_lazily(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)")
_LEADER_LINE = rb"(?im:^(?:=?LDR|LEADER|000)?[ \t]*\d{5}.{4}(?=.22\d{5}...4500\s*$))"
_MARC_LEADER = compile_lazily(
    rb"(?P<coding>.)22\d{5}...45.[0 ]\d{12}|(?:\A=LDR  .{9}|%b)(?P<line_coding>.)" % _LEADER_LINE
)
_LEADER_SEARCH_BYTES = 4096
_ENOUGH_RECORDS = 20
_ENOUGH_HIGH_BYTES = 4000
_MAX_CHUNKS_AHEAD = 64  # 16 MiB


def choose_encoding(source: InputFile, found: Format | None, stated: str, run: Run) -> Encoding:
    """`found` is the format that the bytes have shown, if they have; `stated` is the user's `--encoding`."""
    if source.recoding:
        return Encoding(stated, stated=True) if stated else _name_recoded_encoding(source, run)
    is_iso_2709 = found is not None and found.carrier == ISO_2709
    may_be_marc = is_iso_2709 or not found
    leader = _MARC_LEADER.search(source.head[:_LEADER_SEARCH_BYTES]) if may_be_marc else None
    is_marc = leader is not None
    sample = _take_sample(source)
    if given := stated or _find_declared_encoding(source.head):
        if better := detection.find_better_encoding(sample, given, marc=is_marc):
            message = Message(
                "read as {name}, as was stated, but the text looks like {better}; if it is, give --encoding {better}",
                name=given,
                better=better,
            )
            run.warn_of_input("encoding-doubtful", message)
        return Encoding(given, stated=True)
    name, rival = detection.guess_encoding(sample, marc=is_marc, seven_bit=is_iso_2709 or not found)
    if leader and name == "koi7-n2" and b"a" in leader.group("coding", "line_coding"):
        return Encoding("utf-8", marc=True)  # such text is plain ASCII too, and the leader says Unicode
    if leader and not name.startswith("koi7") and (promised := _trust_leader(sample, leader)):
        return Encoding(promised, marc=True)
    if rival:
        run.warn_of_input("encoding-doubtful", Message("read as {name}, but it may be {rival}", name=name, rival=rival))
    return Encoding(name, marc=is_marc)


def _name_recoded_encoding(source: InputFile, run: Run) -> Encoding:
    if source.recoding == "dkoi" and dkoi.is_k2(source.head):
        run.warn_of_input(
            "twins-restored", Message("ДКОИ К2 has one code for А and A; each word's alphabet was guessed")
        )
        return Encoding("dkoi-k2")
    return Encoding(source.recoding)


def _take_sample(source: InputFile) -> bytes:
    """The head of the file. If it has too little non-ASCII text to judge by, add the later records that have some."""
    separator = b"\x1d" if b"\x1e\x1d" in source.head else b"\n"
    if _is_enough(source.head, separator):
        return source.head
    later = b""
    for chunk in source.read_ahead(_MAX_CHUNKS_AHEAD):
        if _is_telling(chunk):
            later += separator + separator.join(record for record in chunk.split(separator) if _is_telling(record))
            if _is_enough(later, separator) or len(later) > len(source.head):
                break
    return source.head + later


def _is_enough(data: bytes, separator: bytes) -> bool:
    """Whether there is so much non-ASCII text, or in so many records, that a few odd ones cannot decide."""
    if not _is_telling(data):
        return False
    if detection.count_high_bytes(data) >= _ENOUGH_HIGH_BYTES:
        return True
    return sum(map(_is_telling, data.split(separator))) >= _ENOUGH_RECORDS


def _is_telling(data: bytes) -> bool:
    """Whether these bytes could read differently in different encodings."""
    return not data.isascii() or b"\x1b" in data or b"\x0e" in data or b"&#" in data


def _trust_leader(sample: bytes, leader: re.Match[bytes]) -> str:
    """The encoding that MARC 21's leader/09 names, where the text is too plain to show another.

    That is so if the only sign of one is a single stray byte, or if character references stand for all but ASCII.
    """
    promised = "utf-8" if b"a" in (leader["coding"], leader["line_coding"]) else "marc-8"
    if sample.isascii():
        has_references = b"&#" in sample and b"\x1b" not in sample and not build_decoder("marc-8")(sample).isascii()
        return promised if has_references else ""
    is_unimarc = bool(find_declared_sets(sample[:_LEADER_SEARCH_BYTES]))
    if is_unimarc or b"\x1b" in sample or detection.count_high_bytes(sample) > 1:
        return ""
    return promised if STRAY.search(build_decoder(promised)(sample)) else ""


def _find_declared_encoding(head: bytes) -> str:
    """The encoding in an XML declaration, unless it is one of those that programs declare without looking."""
    declaration = _XML_ENCODING.match(head)
    if not declaration or detection.is_utf8(head[: head.rfind(b"<")]):
        return ""
    with suppress(BridgeError):
        name = normalize_encoding_name(declaration[1].decode())
        if name not in (*CYRILLIC_ENCODINGS, *WESTERN_ENCODINGS, "iso8859-1", "ascii") and not name.startswith("utf"):
            return name
    return ""
