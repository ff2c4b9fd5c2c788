"""Language codes. The model holds BCP 47 tags; each format's codes are translated here.

A translation may be inexact: `ger` and `deu` are both `de`, and `pt-BR` is only `por`. A caller that must
lose nothing translates back, and keeps residue if it gets something else.
"""

import re
from functools import cache
from typing import NamedTuple

from bridge.datafiles import load_vocab_lines

UNLIKE_ISO = frozenset({"bra", "chk", "kal", "tum", "vot"})
"""GOST 7.75 gives these letter codes to other languages than ISO 639-2 does. We follow GOST."""

_TAG = re.compile("[A-Za-z]{2,8}(?:-[A-Za-z0-9]{1,8})*|[xXiI](?:-[A-Za-z0-9]{1,8})+")
_THREE_LETTERS = re.compile("[a-z]{3}")
# Where an abbreviation begins several names, catalogues mean the commonest language.
_COMMONEST = ("ru", "en", "de", "fr", "uk", "be", "es", "it", "pl", "cs", "zh", "ja", "la", "pt", "sv", "ar", "sr")


class _Codes(NamedTuple):
    read: dict[str, str]
    written: dict[str, str]


@cache
def _load_column(place: int) -> _Codes:
    codes = _Codes({}, {})
    for line in load_vocab_lines("languages.tsv"):
        cells = line.split("\t")
        if cells[place] != "-":
            found = [cells[place]] if place == _NAMES else cells[place].split()
            codes.read.update(dict.fromkeys(found, cells[0]))
            codes.written[cells[0]] = found[0]
    return codes


_MARC, _LETTERS, _DIGITS, _NAMES = 1, 2, 3, 4


def is_tag(text: str) -> bool:
    return bool(_TAG.fullmatch(text))


def strip_subtags(tag: str) -> str:
    return tag.partition("-")[0].lower()


@cache
def from_gost(code: str) -> str:
    """Three letters that no list has stand as their own tag. Anything else unknown is empty."""
    code = code.strip().lower()
    return _load_column(_LETTERS).read.get(code) or (code if _THREE_LETTERS.fullmatch(code) else "")


@cache
def to_gost(tag: str) -> str:
    language = strip_subtags(tag)
    return _load_column(_LETTERS).written.get(language) or (language if from_gost(language) == language else "")


def from_gost_digits(code: str) -> str:
    return _load_column(_DIGITS).read.get(code.strip(), "")


def to_gost_digits(tag: str) -> str:
    return _load_column(_DIGITS).written.get(strip_subtags(tag), "")


@cache
def from_marc(code: str) -> str:
    code = code.strip().lower()
    return _load_column(_MARC).read.get(code) or ("" if code in UNLIKE_ISO else from_gost(code))


def to_marc(tag: str) -> str:
    return _load_column(_MARC).written.get(strip_subtags(tag), "")


@cache
def from_russian_name(name: str) -> str:
    """`английский`, or an abbreviation such as `Англ.`; empty if it could be several languages."""
    start = name.strip().lower().rstrip(".").replace("ё", "е")
    names = _load_column(_NAMES).read
    found = [tag for known, tag in names.items() if known.startswith(start) and len(start) > 1]
    likeliest = next((tag for tag in _COMMONEST if tag in found), names.get(start, ""))
    return found[0] if len(found) == 1 else likeliest


def to_russian_name(tag: str) -> str:
    return _load_column(_NAMES).written.get(strip_subtags(tag), "")
