"""ДКОИ, the Soviet EBCDIC. It has the characters of ISO 8859-5 in another order.

So a whole file is reordered on the way in and on the way out, and the codecs here see only ISO 8859-5. The variant К1
has every letter. К2 has no codes of its own for the Cyrillic twins of Latin letters (А, В, С…), and uses the Latin.
"""

import re
from functools import cache

from bridge.model.record import DELIMITER
from bridge.model.spelling import CYRILLIC_TWINS, LATIN_TWINS, TO_CYRILLIC, TO_LATIN
from bridge.regex import compile_lazily

_NEW_LINE, _LINE_FEED = 0x15, 0x25

_CYRILLIC_LETTER = compile_lazily("[А-яЁё]")
_CYRILLIC_TWIN = compile_lazily(f"[{CYRILLIC_TWINS}]")
_LATIN_LETTER_WITHOUT_TWIN = compile_lazily(f"(?![{LATIN_TWINS}])[A-Za-z]")
_LATIN_TWIN_AFTER_CYRILLIC = compile_lazily(f"[А-яЁё][{LATIN_TWINS}]")
_WORD = compile_lazily("[A-Za-zА-яЁё]+")
_SUBFIELD_OR_LINE = compile_lazily("[^\x1e\x1f\n]+")


@cache
def build_table_from_dkoi() -> bytes:
    """Build the `bytes.translate` table from ДКОИ to ISO 8859-5."""
    import ebcdic  # noqa: F401  (registers cp1025)

    characters = list(bytes(range(256)).decode("cp1025"))
    # The codec gives a line feed for both of EBCDIC's line breaks; keep them apart to keep every byte.
    characters[_NEW_LINE], characters[_LINE_FEED] = "\x85", "\n"
    return "".join(characters).encode("iso8859-5")


@cache
def build_table_to_dkoi() -> bytes:
    """Build the `bytes.translate` table from ISO 8859-5 to ДКОИ."""
    return bytes.maketrans(build_table_from_dkoi(), bytes(range(256)))


def decode_k1(data: bytes) -> str:
    return data.decode("iso8859-5")


def encode_k1(text: str) -> bytes:
    return text.encode("iso8859-5")


def is_k2(data: bytes) -> bool:
    """Whether Russian words here have Latin look-alikes in them, and none of the Cyrillic letters that К2 lacks."""
    text = decode_k1(data)
    return bool(_LATIN_TWIN_AFTER_CYRILLIC.search(text)) and not _CYRILLIC_TWIN.search(text)


def decode_k2(data: bytes) -> str:
    """Decode К2, and guess the alphabet of its look-alike letters.

    In a subfield or line with Russian in it, a word is Russian unless it has a letter that only Latin has.
    """
    return _SUBFIELD_OR_LINE.sub(_restore_cyrillic_in_subfield, decode_k1(data))


def encode_k2(text: str) -> bytes:
    return encode_k1(text.translate(TO_LATIN))


def _restore_cyrillic_in_subfield(match: re.Match[str]) -> str:
    subfield = match[0]
    if not _CYRILLIC_LETTER.search(subfield):
        return subfield
    follows_delimiter = match.string.endswith(DELIMITER, 0, match.start())
    code = subfield[0] if follows_delimiter else ""  # a subfield code stays Latin
    return code + _WORD.sub(_restore_cyrillic_in_word, subfield.removeprefix(code))


def _restore_cyrillic_in_word(match: re.Match[str]) -> str:
    word = match[0]
    return word if _LATIN_LETTER_WITHOUT_TWIN.search(word) else word.translate(TO_CYRILLIC)
