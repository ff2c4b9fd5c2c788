"""Chooses an input's encoding: by what the user says, what the file declares, and how its text reads."""

import re
from contextlib import suppress

from bridge.carriers.encodings import dkoi
from bridge.carriers.encodings.codecs import CYRILLIC_ENCODINGS, WESTERN_ENCODINGS, normalize_encoding_name
from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.encodings.detection import guess_encoding, is_utf8
from bridge.carriers.source import InputFile
from bridge.findings import BridgeError
from bridge.messages import Message
from bridge.pipeline.formats import ISO_2709, Format
from bridge.run import Run

_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)")
_MARC_21_LEADER = re.compile(rb"22\d{5}...45.[0 ]\d{12}")


def choose_encoding(source: InputFile, found: Format | None, stated: str, run: Run) -> Encoding:
    """`found` is the format that the bytes have shown, if they have; `stated` is the user's `--encoding`."""
    if stated:
        return Encoding(stated, stated=True)
    head = source.head
    if source.recoding == "dkoi" and dkoi.is_k2(head):
        run.warn_of_input(
            "twins-restored", Message("ДКОИ К2 has one code for А and A; each word's alphabet was guessed")
        )
        return Encoding("dkoi-k2")
    if source.recoding:
        return Encoding(source.recoding)
    if declared := _find_declared_encoding(head):
        return Encoding(declared, stated=True)
    is_iso_2709 = found is not None and found.carrier == ISO_2709
    is_marc_21 = (is_iso_2709 and bool(_MARC_21_LEADER.search(head[:4096]))) or head.startswith(b"=LDR")
    name, rival = guess_encoding(head, marc=is_marc_21, seven_bit=is_iso_2709 or not found)
    if rival:
        run.warn_of_input("encoding-doubtful", Message("read as {name}, but it may be {rival}", name=name, rival=rival))
    return Encoding(name, marc=is_marc_21)


def _find_declared_encoding(head: bytes) -> str:
    """The encoding in an XML declaration, if it is one that we could not tell from the text, such as KOI8-U."""
    declaration = _XML_ENCODING.match(head)
    if not declaration or is_utf8(head[: head.rfind(b"<")]):
        return ""
    with suppress(BridgeError):
        name = normalize_encoding_name(declaration[1].decode())
        if name not in (*CYRILLIC_ENCODINGS, *WESTERN_ENCODINGS, "iso8859-1", "ascii") and not name.startswith("utf"):
            return name
    return ""
