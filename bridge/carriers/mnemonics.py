"""MARCMaker's names in braces: `{uuml}` for a letter, `{acute}` for a diacritic, `{E2}` for a byte of MARC-8.

As in MARC-8, a diacritic comes before its letter, and `{esc}(N` changes the character set.
"""

import re
import unicodedata
from functools import cache

from bridge.carriers.encodings import marc8
from bridge.carriers.encodings.codecs import STRAY
from bridge.datafiles import load_vocab_table
from bridge.messages import Message
from bridge.model.record import DELIMITER, from_readable
from bridge.run import Run

_MNEMONIC = re.compile(r"\{([A-Za-z0-9]{1,12}|U\+[0-9A-F]{4})\}")
_MNEMONIC_OR_CHARACTER = re.compile(f"{_MNEMONIC.pattern}|.", re.DOTALL)
_BYTE = re.compile("[0-9A-F]{2}")
_ESCAPES = ("{esc}", "{1B}")
_DIACRITIC_MARK = "\ufdd0"  # stands before a diacritic that has yet to move behind its letter
_DIACRITICS_THEN_LETTER = re.compile(f"(?P<diacritics>(?:{_DIACRITIC_MARK}.)+)(?P<letter>[^{DELIMITER}]?)")
_EXTENDED_LATIN = 0x45


def decode_mnemonics(text: str, tag: str, run: Run) -> str:
    """Replace the mnemonics in a field's text: `{Lstrok}{acute}od{acute}z` becomes `Łódź`.

    One that is not known stays as it is, with a finding.
    """
    unknown: list[str] = []
    if any(escape in text for escape in _ESCAPES):
        try:
            decoded = _decode_as_marc8(text, unknown)
        except UnicodeDecodeError:
            decoded = _decode_as_names(text, unknown)
    else:
        decoded = _decode_as_names(text, unknown)
    if unknown:
        message = Message("{names} could not be read as MARCMaker's mnemonics", names=" ".join(dict.fromkeys(unknown)))
        run.warn("unknown-mnemonic", message, tag)
    return decoded


def _decode_as_names(text: str, unknown: list[str]) -> str:
    """Decode a text that stays in the Latin character sets. Mnemonics that are not known are added to `unknown`."""

    def replace(mnemonic: re.Match[str]) -> str:
        character = _look_up_mnemonic(mnemonic[1])
        if not character:
            unknown.append(mnemonic[0])
            return mnemonic[0]
        is_diacritic = unicodedata.combining(character[0]) and not mnemonic[1].startswith("U+")
        return _DIACRITIC_MARK + character if is_diacritic else character

    text = _MNEMONIC.sub(replace, text)
    return _DIACRITICS_THEN_LETTER.sub(_compose_letter, text) if _DIACRITIC_MARK in text else text


def _compose_letter(match: re.Match[str]) -> str:
    return unicodedata.normalize("NFC", match["letter"] + match["diacritics"].replace(_DIACRITIC_MARK, ""))


def _decode_as_marc8(text: str, unknown: list[str]) -> str:
    """Turn a text with escape sequences back into MARC-8, and decode that: `{esc}(NpUQKIN` is `Пушкин`.

    A character that MARC-8 has no byte for goes round the decoder.
    """
    pieces = []
    data = b""
    for token in _MNEMONIC_OR_CHARACTER.finditer(text):
        if encoded := _encode_token(token):
            data += encoded
            continue
        pieces += [_decode_bytes(data), _decode_as_names(token[0], unknown)]
        # The sets stay in force: begin again with each sequence so far, in the order of their last use.
        data = b"".join(reversed(dict.fromkeys(reversed(marc8.ESCAPE_SEQUENCE.findall(data)))))
    return "".join([*pieces, _decode_bytes(data)])


def _decode_bytes(data: bytes) -> str:
    text = marc8.decode(data)
    if "\x1b" in text or STRAY.search(text):
        raise UnicodeDecodeError("marc-8", data, 0, len(data), "an unknown escape sequence or character")
    return text


def _encode_token(token: re.Match[str]) -> bytes:
    """The bytes of MARC-8 that a mnemonic or a character stands for, if there are any."""
    name = token[1]
    if not name:
        return token[0].encode("ascii", "ignore")
    if name == "esc":
        return b"\x1b"
    if _BYTE.fullmatch(name):
        return bytes.fromhex(name)
    character = _look_up_mnemonic(name)
    if character.isascii():
        return character.encode()
    return _index_bytes_by_character().get(character, b"")


def _look_up_mnemonic(name: str) -> str:
    """The character of this name, or nothing. A byte of ASCII is not read: `{25}` is more likely from a formula."""
    braced = f"{{{name}}}"
    if (own := from_readable(braced)) != braced:
        return own
    if character := load_vocab_table("mrk-mnemonics").get(name):
        return str(character)
    return _index_characters_by_byte().get(name, "") if _BYTE.fullmatch(name) else ""


@cache
def _index_characters_by_byte() -> dict[str, str]:
    """MARC-8's Extended Latin set, with keys such as `E2`."""
    from pymarc.marc8_mapping import CODESETS

    return {f"{byte:02X}": chr(code_point) for byte, (code_point, _) in CODESETS[_EXTENDED_LATIN].items()}


@cache
def _index_bytes_by_character() -> dict[str, bytes]:
    return {character: bytes.fromhex(byte) for byte, character in _index_characters_by_byte().items()}
