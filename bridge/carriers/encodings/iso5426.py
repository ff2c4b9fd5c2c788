"""Decodes UNIMARC's character sets: ISO 5426 (extended Latin) and ISO 5427 (basic and extended Cyrillic).

A record names up to four sets, G0 to G3, in 100 $a: `0103` is ASCII and ISO 5426. Each field begins with G0 in the
bytes below 128 and G1 in the rest, and a shift puts another set in either half (UNIMARC Manual, appendix J).
"""

import re
import unicodedata

from bridge.regex import compile_lazily

ASCII, BASIC_CYRILLIC, EXTENDED_LATIN, EXTENDED_CYRILLIC = b"01", b"02", b"03", b"04"
SHIFT = compile_lazily(rb"[\x0e\x0f]|\x1b[no~}|]|\x1b[()*+][B@NPQ]")

_NONE = "\x00"
_ASCII_CHARACTERS = bytes(range(0x20, 0x80)).decode()
# Each set's characters from 0x20 to 0x7F.
_SETS = {
    ASCII: _ASCII_CHARACTERS,
    BASIC_CYRILLIC: _ASCII_CHARACTERS[:32] + bytes(range(0xC0, 0x100)).decode("koi8-r"),
    EXTENDED_LATIN: (
        "\x00¡„£$¥†§′‘“«♭©℗®"
        "ʻʼ‚\x00\x00\x00‡·″’”»♯ʹʺ¿"
        "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u0315\u0313\u030b\u031b\u030c"
        "\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324\u0332\u0333\u0329\u032d\x00\ufe20\ufe21\ufe23"
        "\x00ÆĐ\x00\x00\x00Ĳ\x00ŁØŒ\x00Þ\x00\x00\x00"
        "\x00æđð\x00ıĳ\x00łøœßþ\x00\x00\x00"
    ),
    EXTENDED_CYRILLIC: (_NONE * 32 + "ґђѓєёѕіїјљњћќўџ\x00ѣѳѵѫ" + _NONE * 7 + "[\x00]\x00_ҐЂЃЄЁЅІЇЈЉЊЋЌЎЏЪѢѲѴѪ"),
}
# ISO 6630's marks round the words that filing skips. Unicode records have them as U+0098 and U+009C.
_NON_SORT_MARKS = {b"\x88": "\x98", b"\x89": "\x9c", b"\x1bH": "\x98", b"\x1bI": "\x9c"}
_NON_SORT_MARKS |= {b"\x98": "\x98", b"\x9c": "\x9c"}

_LOW, _HIGH = 0, 1
# The half that a shift changes, and which of G0 to G3 it puts there.
_LOCKING_SHIFTS = {
    b"\x0f": (_LOW, 0),
    b"\x0e": (_LOW, 1),
    b"\x1bn": (_LOW, 2),
    b"\x1bo": (_LOW, 3),
    b"\x1b~": (_HIGH, 1),
    b"\x1b}": (_HIGH, 2),
    b"\x1b|": (_HIGH, 3),
}
_SINGLE_SHIFTS = {b"\x8e": 2, b"\x1bN": 2, b"\x8f": 3, b"\x1bO": 3}
# `ESC ) Q` makes extended Cyrillic the set G1.
_DESIGNATORS = b"()*+"
_DESIGNATED = {b"B": ASCII, b"@": ASCII, b"N": BASIC_CYRILLIC, b"P": EXTENDED_LATIN, b"Q": EXTENDED_CYRILLIC}

_ANY_SHIFT = compile_lazily(rb"[\x0e\x0f\x1b]")
_TOKEN = compile_lazily(SHIFT.pattern + rb"|\x1b[HI]|(?:[\x8e\x8f]|\x1b[NO])[!-~\xa1-\xfe]|\x1f[ -~]|.", re.DOTALL)
# 100 $a has the sets at 26-33 in a bibliographic record, and at 13-20 in an authority record.
_DECLARATION = compile_lazily(rb"[\x1f$]a[\d ]{8}(?:[ -~]{18}|[a-z][a-z ]{3}[a-z |])(0[12](?:0[1-4]|[ #|-]{2}){1,3})")
# The fields after 100 that hold codes: languages, or anything with blank indicators and no word in small Cyrillic.
_CODED_FIELDS = compile_lazily(rb"[^\x1e]*(?:\x1e(?:..(?:\x1f.[a-z]{3})+|  (?![^\x1e]*[@-_]{5})[^\x1e]*)(?![^\x1e]))*")


def find_declared_sets(data: bytes) -> list[bytes]:
    """The codes of the sets that a record's 100 $a names, from G0 on: `0103    ` gives `01` and `03`."""
    declaration = _DECLARATION.search(data)
    return re.findall(rb"0\d", declaration[1]) if declaration else []


def decode_latin(data: bytes) -> str:
    """Decode fields with ASCII and ISO 5426 as G0 and G1, whatever the record says of those two."""
    return _decode_fields(data, [ASCII, EXTENDED_LATIN, *find_declared_sets(data)[2:]])


def decode_cyrillic(data: bytes) -> str:
    """Decode fields in the sets that the record names. If none is Cyrillic, take `010204`."""
    sets = find_declared_sets(data)
    declaration = _DECLARATION.search(data)
    if not declaration or not {BASIC_CYRILLIC, EXTENDED_CYRILLIC} & set(sets):
        return _decode_fields(data, [ASCII, BASIC_CYRILLIC, EXTENDED_CYRILLIC])
    coded = _CODED_FIELDS.match(data, declaration.end())
    end = coded.end() if coded else 0  # codes are in ASCII even where G0 is Cyrillic
    return _decode_fields(data[:end], [ASCII, *sets[1:]]) + _decode_fields(data[end:], sets)


def _decode_fields(data: bytes, sets: list[bytes]) -> str:
    unnamed = [code for code in (BASIC_CYRILLIC, EXTENDED_CYRILLIC, EXTENDED_LATIN, ASCII) if code not in sets]
    return "\x1e".join(_decode_field(field, sets + unnamed) for field in data.split(b"\x1e"))


def _decode_field(data: bytes, sets: list[bytes]) -> str:
    if sets[0] == ASCII and data.isascii() and not _ANY_SHIFT.search(data):
        return data.decode()
    working = {_LOW: 0, _HIGH: 1}
    text: list[str] = []
    diacritics: list[str] = []  # ISO 5426 puts a diacritic before its letter, and Unicode after
    for token in _TOKEN.findall(data):
        if token in _LOCKING_SHIFTS:
            half, number = _LOCKING_SHIFTS[token]
            working[half] = number
        elif len(token) == 3 and token[1] in _DESIGNATORS:
            sets[_DESIGNATORS.index(token[1])] = _DESIGNATED[token[2:]]
        elif len(token) == 2 and token.startswith(b"\x1f"):  # a subfield code is in no set, and takes no diacritic
            text += [*diacritics, token.decode()]
            diacritics.clear()
        else:
            half = _LOW if token[-1] < 0x80 else _HIGH
            number = _SINGLE_SHIFTS.get(token[:-1], working[half])
            character = _NON_SORT_MARKS.get(token) or _decode_byte(token[-1], sets[number])
            if unicodedata.combining(character):
                diacritics.append(character)
            else:
                text += [character, *diacritics]
                diacritics.clear()
    return unicodedata.normalize("NFC", "".join(text + diacritics))


def _decode_byte(byte: int, code_of_set: bytes) -> str:
    """The character of a set at this byte, in either half. One that the set lacks is marked as a stray byte."""
    if byte <= ord(" "):
        return chr(byte)
    place = (byte & 0x7F) - ord(" ")
    character = _SETS[code_of_set][place : place + 1] if place > 0 else ""
    return character.strip(_NONE) or chr(0xDC00 + byte)
