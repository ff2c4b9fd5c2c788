"""KOI-7 (GOST 27463), for which Python has no codec. It has two forms.

In the shifted form, the codes of Latin letters mean Russian ones between SHIFT_OUT and SHIFT_IN: `tORF` is then Торф.
Н2 has no shifts and no small letters: the codes of ASCII's small letters are Russian capitals, so `torf` is ТОРФ.
"""

from bridge.model.record import DELIMITER
from bridge.regex import compile_lazily

SHIFT_OUT = "\x0e"
SHIFT_IN = "\x0f"

_SMALL_LETTERS = "юабцдефгхийклмнопярстужвьызшэщчъ"
_CAPITALS = _SMALL_LETTERS[:-1].upper()  # the place of Ъ is DEL
_FROM_SHIFTED = dict(enumerate(_SMALL_LETTERS + _CAPITALS, 0x40))
_FROM_N2 = dict(enumerate(_CAPITALS, 0x60))
_TO_SHIFTED = {ord(letter): code for code, letter in _FROM_SHIFTED.items()}
_TO_N2 = {ord(letter): code for code, letter in _FROM_N2.items()}

# Every field and every line begins in Latin.
_SHIFTED_OUT = compile_lazily("\x0e([^\x0f\x1e\x1d\n]*)")
# Blanks, digits and punctuation are the same in both shifts, so they do not end a run.
_RUSSIAN_RUN = compile_lazily(f"[{_SMALL_LETTERS}{_CAPITALS}](?:[ -?]*[{_SMALL_LETTERS}{_CAPITALS}])*")
_SUBFIELD_CODE = compile_lazily("(\x1f.)")
_NOT_IN_N2 = compile_lazily("(?<!\x1f)[`-~]")


def decode_shifted(data: bytes) -> str:
    text = _SHIFTED_OUT.sub(lambda match: _translate_all_but_codes(match[1], _FROM_SHIFTED), _decode_ascii(data))
    return text.replace(SHIFT_IN, "").replace(SHIFT_OUT, "")


def encode_shifted(text: str) -> bytes:
    if SHIFT_OUT in text or SHIFT_IN in text:
        raise UnicodeEncodeError("koi7", text, 0, 1, "a shift character in the text")
    shifted = _RUSSIAN_RUN.sub(lambda match: SHIFT_OUT + match[0].translate(_TO_SHIFTED) + SHIFT_IN, text)
    return shifted.encode("ascii")


def decode_n2(data: bytes) -> str:
    return _translate_all_but_codes(_decode_ascii(data), _FROM_N2)


def encode_n2(text: str) -> bytes:
    if lacking := _NOT_IN_N2.search(text):
        raise UnicodeEncodeError("koi7-n2", text, lacking.start(), lacking.end(), "not in the encoding")
    return text.translate(_TO_N2).encode("ascii")


def _decode_ascii(data: bytes) -> str:
    return data.decode("ascii", "surrogateescape")


def _translate_all_but_codes(text: str, table: dict[int, str]) -> str:
    """Turn Latin letters into Russian ones by the table, but leave subfield codes, which are always Latin."""
    return "".join(part if part.startswith(DELIMITER) else part.translate(table) for part in _SUBFIELD_CODE.split(text))
