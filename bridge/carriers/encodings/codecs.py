"""The encodings that we read and write, by name.

A character that an encoding lacks is written as a character reference, `&#x00E9;`, and read back as the character.
This is MARC 21's lossless convention.
"""

import codecs
import re
import sys
import unicodedata
from collections.abc import Callable
from functools import cache, partial

from bridge.carriers.encodings import dkoi, iso5426, koi7, marc8
from bridge.findings import BridgeError
from bridge.messages import Message
from bridge.model.record import DELIMITER
from bridge.regex import compile_lazily
from bridge.run import Run

Decoder = Callable[[bytes], str]

STRAY = compile_lazily("[\udc00-\udcff]")
"""What a decoder gives for a byte that is no character: U+DC00 plus the byte, as Python's `surrogateescape` does."""
_MARK_STRAYS = "surrogateescape"

CYRILLIC_ENCODINGS = ("cp1251", "cp866", "koi8-r", "iso8859-5", "mac-cyrillic")
WESTERN_ENCODINGS = ("cp1252", "cp850")
LATIN_ENCODINGS = (
    *WESTERN_ENCODINGS,
    *("cp1250", "iso8859-2", "cp852", "cp1257", "iso8859-13", "cp1254", "mac-roman", "marc-8", "iso5426"),
)
_MARC_ENCODINGS = ("marc-8", "iso5426", "iso5427")
READ_ONLY_ENCODINGS = (*_MARC_ENCODINGS, "tatar-cyr", "utf-16", "utf-16-le", "utf-16-be")

_SUGGESTED_ENCODINGS = (
    "utf-8",
    *CYRILLIC_ENCODINGS,
    "koi7",
    "koi7-n2",
    "dkoi",
    "dkoi-k2",
    *WESTERN_ENCODINGS,
    *_MARC_ENCODINGS,
    "koi8-u",
    "cp1125",
    "kz1048",
    "ptcp154",
    "tatar-cyr",
    "cp1250",
    "cp1257",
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
    "iso5426": "iso5426",
    "iso5427": "iso5427",
    "tatar": "tatar-cyr",
    "tatarcyr": "tatar-cyr",
    "utf8sig": "utf-8",
    "cesu8": "utf-8",
}
# The Tatar code page is cp1251 with its own letters in the places of the Serbian ones.
_TO_TATAR = str.maketrans("ЂЉЊЌЋЏђљњќћџ", "ӘӨҮҖҢҺәөүҗңһ")
_DECODERS: dict[str, Decoder] = {
    "koi7": koi7.decode_shifted,
    "koi7-n2": koi7.decode_n2,
    "dkoi": dkoi.decode_k1,
    "dkoi-k2": dkoi.decode_k2,
    "marc-8": marc8.decode,
    "iso5426": iso5426.decode_latin,
    "iso5427": iso5426.decode_cyrillic,
    "tatar-cyr": lambda data: data.decode("cp1251", _MARK_STRAYS).translate(_TO_TATAR),
}
_ENCODERS: dict[str, Callable[[str], bytes]] = {
    "koi7": koi7.encode_shifted,
    "koi7-n2": koi7.encode_n2,
    "dkoi": dkoi.encode_k1,
    "dkoi-k2": dkoi.encode_k2,
}
_CHARACTER_REFERENCE = compile_lazily(r"&#[xX]([0-9A-Fa-f]{4,6});")
# A diacritic that was meant for the character has landed on the ampersand.
_ANY_REFERENCE = compile_lazily(
    r"&(?P<diacritics>[\u0300-\u036f]*)#(?:[xX](?P<hex>[0-9A-Fa-f]{2,6})|(?P<decimal>[0-9]{2,7}));"
)
_SURROGATE_PAIR = compile_lazily(rb"\xed[\xa0-\xaf][\x80-\xbf]\xed[\xb0-\xbf][\x80-\xbf]")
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
def build_decoder(encoding: str, *, strict: bool = False) -> Decoder:
    """Build the function that decodes bytes in this encoding, and reads its character references.

    A byte that is no character comes out as a `STRAY`, or if `strict` raises a UnicodeDecodeError.
    """
    if encoding.startswith("utf-"):  # `carriers.source` has already recoded UTF-16 to UTF-8
        return bytes.decode if strict else _decode_utf8
    if encoding not in _DECODERS:
        decode: Decoder = partial(_decode_with_codec, codecs.getdecoder(encoding), "strict" if strict else _MARK_STRAYS)
    elif strict:
        decode = partial(_refuse_strays, _DECODERS[encoding])
    else:
        decode = _DECODERS[encoding]

    def decode_with_references(data: bytes) -> str:
        text = decode(data)
        return _read_references(text, encoding) if "&" in text and "#" in text else text

    return decode_with_references


def join_surrogate_pairs(data: bytes) -> bytes:
    """Turn CESU-8 into UTF-8. Oracle and Java write a character beyond U+FFFF as two halves of three bytes each."""
    return _SURROGATE_PAIR.sub(_join_surrogates, data)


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


def _decode_with_codec(decode: Callable[[bytes, str], tuple[str, int]], errors: str, data: bytes) -> str:
    try:
        return decode(data, errors)[0]
    except UnicodeDecodeError as error:  # in an East Asian encoding, the damage may be to a byte below 128
        if errors == "strict":
            raise
        before, after = data[: error.start], data[error.start + 1 :]
        return decode(before, errors)[0] + chr(0xDC00 + data[error.start]) + decode(after, "replace")[0]


def _decode_utf8(data: bytes) -> str:
    return join_surrogate_pairs(data).decode(errors=_MARK_STRAYS)


def _join_surrogates(pair: re.Match[bytes]) -> bytes:
    return pair[0].decode(errors="surrogatepass").encode("utf-16", "surrogatepass").decode("utf-16").encode()


def _refuse_strays(decode: Decoder, data: bytes) -> str:
    text = decode(data)
    if not text.isascii() and STRAY.search(text):
        raise UnicodeDecodeError("", data, 0, len(data), "a byte is not in the encoding")
    return text


def _read_references(text: str, encoding: str) -> str:
    """Read `&#x00E9;` and `&#x00e9;` as `é`. In MARC's own encodings, read `&#xe9;` and `&#233;` too.

    In the encodings that we write, those two forms may be the user's own text, which release 0.1 did not escape.
    """
    if encoding not in _MARC_ENCODINGS:
        return _CHARACTER_REFERENCE.sub(lambda match: _get_character(int(match[1], 16), encoding) or match[0], text)

    def read_reference(match: re.Match[str]) -> str:
        code = int(match["hex"], 16) if match["hex"] else int(match["decimal"])
        character = _get_character(code, encoding)
        return character + match["diacritics"] if character else match[0]

    return unicodedata.normalize("NFC", _ANY_REFERENCE.sub(read_reference, text))


def _get_character(code: int, encoding: str) -> str:
    """The character that a reference stands for. Empty if nobody would have needed one: it is then just text."""
    if (code < ord(" ") and code not in _SHIFTS) or code in _SURROGATES or code > sys.maxunicode:
        return ""
    character = chr(code)
    return character if character == "&" or not _can_encode(character, encoding) else ""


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
    """Whether the encoding has this character. In one that we do not write, only ASCII counts."""
    try:
        _encode_strictly(character, "ascii" if encoding in READ_ONLY_ENCODINGS else encoding)
    except UnicodeEncodeError:
        return False
    return True
