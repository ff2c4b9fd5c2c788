"""The encodings that we read and write, by name.

A character that an encoding lacks is written as a character reference, `&#x00E9;`, and read back as the character.
This is MARC 21's lossless convention.
"""

import codecs
import re
import sys
from collections.abc import Callable
from functools import cache, partial

from bridge.carriers.encodings import dkoi, koi7, marc8
from bridge.findings import BridgeError
from bridge.messages import Message
from bridge.model.record import DELIMITER
from bridge.run import Run

Decoder = Callable[[bytes], str]

CYRILLIC_ENCODINGS = ("cp1251", "cp866", "koi8-r", "iso8859-5", "mac-cyrillic")
WESTERN_ENCODINGS = ("cp1252", "cp850")
READ_ONLY_ENCODINGS = ("marc-8", "utf-16", "utf-16-le", "utf-16-be")

_SUGGESTED_ENCODINGS = (
    "utf-8",
    *CYRILLIC_ENCODINGS,
    "koi7",
    "koi7-n2",
    "dkoi",
    "dkoi-k2",
    *WESTERN_ENCODINGS,
    "marc-8",
    "utf-16",
)
# The keys are in small letters, with no hyphens, underscores or blanks.
_ALIASES = {
    "koi7": "koi7",
    "кои7": "koi7",
    "koi7n2": "koi7-n2",
    "кои7н2": "koi7-n2",
    "koi8": "koi8-r",
    "кои8": "koi8-r",
    "dkoi": "dkoi",
    "dkoik1": "dkoi",
    "дкои": "dkoi",
    "cp1025": "dkoi",
    "ibm1025": "dkoi",
    "dkoik2": "dkoi-k2",
    "marc8": "marc-8",
    "utf8sig": "utf-8",
}
_DECODERS: dict[str, Decoder] = {
    "koi7": koi7.decode_shifted,
    "koi7-n2": koi7.decode_n2,
    "dkoi": dkoi.decode_k1,
    "dkoi-k2": dkoi.decode_k2,
    "marc-8": marc8.decode,
}
_ENCODERS: dict[str, Callable[[str], bytes]] = {
    "koi7": koi7.encode_shifted,
    "koi7-n2": koi7.encode_n2,
    "dkoi": dkoi.encode_k1,
    "dkoi-k2": dkoi.encode_k2,
}
_CHARACTER_REFERENCE = re.compile(r"&#[xX]([0-9A-F]{4,6});")
_SHIFTS = (0x0E, 0x0F)  # KOI-7 takes these control characters for itself, so in a text they are escaped
_SURROGATES = range(0xD800, 0xE000)
_ASCII_PROBE = "\x1e0Az"  # a separator, a digit and letters: the carriers need these at their ASCII codes


def normalize_encoding_name(name: str) -> str:
    """Give our name for an encoding as a user may type it: `Windows-1251` is `cp1251`. Refuse one we cannot use."""
    if alias := _ALIASES.get(re.sub(r"[-_ ]", "", name.lower())):
        return alias
    try:
        python_name = codecs.lookup(name).name
        if python_name in READ_ONLY_ENCODINGS or _ASCII_PROBE.encode(python_name) == _ASCII_PROBE.encode("ascii"):
            return python_name
    except (LookupError, ValueError):
        pass
    raise BridgeError(
        Message("unknown encoding {name!r}; use one of {choices}", name=name, choices=", ".join(_SUGGESTED_ENCODINGS))
    )


@cache
def build_decoder(encoding: str) -> Decoder:
    """Build the function that decodes bytes in this encoding, and reads its character references."""
    if encoding.startswith("utf-"):
        return bytes.decode  # `carriers.source` has already recoded UTF-16 to UTF-8
    decode = _DECODERS.get(encoding) or partial(_decode_with_codec, codecs.getdecoder(encoding))
    read_reference = partial(_reference_to_character, encoding)

    def decode_with_references(data: bytes) -> str:
        text = decode(data)
        return _CHARACTER_REFERENCE.sub(read_reference, text) if "&#" in text else text

    return decode_with_references


def encode_text(text: str, run: Run, field: str = "") -> bytes:
    """Encode text in the run's output encoding. A character that it lacks becomes `&#xXXXX;`, with a finding."""
    encoding = run.options.output_encoding
    if encoding == "utf-8":
        return text.encode()
    if encoding == "koi7-n2" and text != text.upper():
        run.warn("written-in-capitals", Message("KOI-7 Н2 has no small letters, so the text is in capitals"), field)
        text = _capitalize_all_but_codes(text)
    if "&#" in text:  # text that only looks like a reference must not come back as a character
        ampersand = _character_to_reference("&", encoding)
        text = _CHARACTER_REFERENCE.sub(lambda match: ampersand + match[0][1:], text)
    try:
        return _encode_strictly(text, encoding)
    except UnicodeEncodeError:
        lacking = sorted(character for character in set(text) if not _can_encode(character, encoding))
        message = Message(
            "{encoding} lacks {characters}; written as &#x…;", encoding=encoding, characters=" ".join(lacking)
        )
        run.warn("character-escaped", message, field)
        references = {ord(character): _character_to_reference(character, encoding) for character in lacking}
        return _encode_strictly(text.translate(references), encoding)


def _decode_with_codec(decode: Callable[[bytes], tuple[str, int]], data: bytes) -> str:
    return decode(data)[0]


def _reference_to_character(encoding: str, reference: re.Match[str]) -> str:
    """Read `&#x00E9;` as `é`. A reference that `encode_text` would not have written is just text, and stays."""
    code = int(reference[1], 16)
    if (code < ord(" ") and code not in _SHIFTS) or code in _SURROGATES or code > sys.maxunicode:
        return reference[0]
    character = chr(code)
    return character if character == "&" or not _can_encode(character, encoding) else reference[0]


def _character_to_reference(character: str, encoding: str) -> str:
    letter_x = "X" if encoding == "koi7-n2" else "x"
    return f"&#{letter_x}{ord(character):04X};"


def _capitalize_all_but_codes(text: str) -> str:
    """Put a text in capitals, but leave its subfield codes as they are."""
    parts = re.split(f"({DELIMITER}.)", text)
    return "".join(part if part.startswith(DELIMITER) else part.upper() for part in parts)


def _encode_strictly(text: str, encoding: str) -> bytes:
    return _ENCODERS[encoding](text) if encoding in _ENCODERS else text.encode(encoding)


def _can_encode(character: str, encoding: str) -> bool:
    """Whether the encoding has this character. We do not write MARC-8, so there only ASCII counts."""
    try:
        _encode_strictly(character, "ascii" if encoding == "marc-8" else encoding)
    except UnicodeEncodeError:
        return False
    return True
