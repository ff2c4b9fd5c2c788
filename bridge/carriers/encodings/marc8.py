"""Decodes MARC-8 by pymarc's tables.

MARC-8 has two character sets in use at a time: G0 for the bytes below 128, and G1 for the rest. An escape sequence
changes one of them. pymarc's own decoder blanks the letters of a set that is put in the other half than usual.
"""

import unicodedata

from bridge.regex import compile_lazily

ESCAPE_SEQUENCE = compile_lazily(rb"\x1b(?:[(,)\-$]+!?[1-4BENQS]|[gbps])")

# A character set is named by the last byte of its escape sequence.
_ASCII, _ANSEL, _EAST_ASIAN = 0x42, 0x45, 0x31
_G0, _G1 = 0, 1
_BACK_TO_ASCII = b"\x1bs"
_ESCAPE, _DELIMITER, _BLANK = 0x1B, 0x1F, 0x20
_HIGH_CONTROLS = range(0x80, 0xA0)  # these mean the same whatever G1 is


def decode(data: bytes) -> str:
    """Decode fields of MARC-8 to composed Unicode. Each field begins with ASCII in G0 and ANSEL in G1."""
    return "\x1e".join(_decode_field(field) for field in data.split(b"\x1e"))


def _decode_field(data: bytes) -> str:
    if data.isascii() and _ESCAPE not in data:
        return data.decode("ascii")
    character_sets = {_G0: _ASCII, _G1: _ANSEL}
    text: list[str] = []
    diacritics: list[str] = []  # MARC-8 puts a diacritic before its letter, and Unicode after
    place = 0
    while place < len(data):
        byte = data[place]
        if byte == _ESCAPE and (escape := ESCAPE_SEQUENCE.match(data, place)):
            half, character_set = _parse_escape(escape[0])
            character_sets[half] = character_set
            place = escape.end()
            continue
        if byte == _DELIMITER:  # a subfield code is in no character set, and takes no diacritic
            text += [*diacritics, data[place : place + 2].decode("latin-1")]
            diacritics.clear()
            place += 2
            continue
        character, is_diacritic, width = _decode_character(data, place, character_sets)
        if is_diacritic:
            diacritics.append(character)
        else:
            text += [character, *diacritics]
            diacritics.clear()
        place += width
    return unicodedata.normalize("NFC", "".join(text + diacritics))


def _parse_escape(sequence: bytes) -> tuple[int, int]:
    """Return the half that an escape sequence changes, and its new set. `ESC ( N` puts basic Cyrillic in G0."""
    half = _G1 if b")" in sequence or b"-" in sequence else _G0
    return half, _ASCII if sequence == _BACK_TO_ASCII else sequence[-1]


def _decode_character(data: bytes, place: int, character_sets: dict[int, int]) -> tuple[str, bool, int]:
    """Return the character at this place, whether it is a diacritic, and how many bytes it takes."""
    byte = data[place]
    if byte <= _BLANK:
        return chr(byte), False, 1

    from pymarc.marc8_mapping import CODESETS, ODD_MAP

    half = _G0 if byte < 0x80 else _G1
    character_set = _ANSEL if byte in _HIGH_CONTROLS else character_sets[half]
    width, high_bits = (3, 0x808080) if character_set == _EAST_ASIAN else (1, 0x80)
    code = int.from_bytes(data[place : place + width])
    table = CODESETS.get(character_set, {})
    # A table has its set's codes in one half only, so try the other half too.
    if found := table.get(code) or table.get(code ^ high_bits):
        code_point, is_diacritic = found
        return chr(code_point), bool(is_diacritic), width
    if code in ODD_MAP:
        return chr(ODD_MAP[code]), False, width
    return chr(0xDC00 + byte), False, 1  # a stray byte: see `codecs.STRAY`
