"""Alphabetical order, word by word, as in a Russian dictionary: ё counts as е, and й is a letter of its own."""

import re
import unicodedata
from typing import NamedTuple

from bridge.model.spelling import CYRILLIC_TWINS, LATIN_TWINS

# Russian, with the letters of the old spelling and of the other Cyrillic alphabets where those put them.
_CYRILLIC_ALPHABET = "аәӕбвгґғѓдђеєжҗзѕиӣіїйјкқҟҡҝќлљмнңњоөпрсҫтћуўүұӯфхҳһцчҷҹџшщъыьѣэюяѳѵ"
# Unicode has those letters in another order, so each gets a stand-in from the private use area.
_FIRST_STAND_IN = 0xE000
_PLAIN_SPELLINGS = {"ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i"}
_APOSTROPHES = "'’ʼ`"
_MARKS_AND_INVISIBLES = ("Mn", "Mc", "Me", "Cf")

_NUMBER = re.compile("[0-9]+")
_WORD = re.compile(r"[^\W_]+")
_MIXED_ALPHABETS = re.compile("[a-z][а-яё]|[а-яё][a-z]")
_TO_CYRILLIC_TWINS = str.maketrans(LATIN_TWINS.lower(), CYRILLIC_TWINS.lower())

_LETTER_FOR_WHOLE_SCRIPT = {"CJK": "漢", "HANGUL": "가", "HIRAGANA": "あ", "KATAKANA": "ア"}
_LETTER_FOR_DIGITS = "#"

# The order of scripts in a list. Cyrillic comes before Latin or after it.
_DIGITS, _LEADING_CYRILLIC, _LATIN, _TRAILING_CYRILLIC, _OTHER_SCRIPTS = range(5)


class FilingKey(NamedTuple):
    """A text's place in alphabetical order. The last two fields only break ties."""

    script: int
    weights: str
    lower_case: str
    text: str


class _WeightTable(dict[int, str]):
    """What each character counts as in filing: a table for `str.translate` that fills itself on demand."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        decomposed = unicodedata.normalize("NFKD", character).casefold()
        if character in _CYRILLIC_ALPHABET:
            weight = chr(_FIRST_STAND_IN + _CYRILLIC_ALPHABET.index(character))
        elif decomposed != character:
            weight = decomposed.translate(self)
        elif character in _APOSTROPHES or unicodedata.category(character) in _MARKS_AND_INVISIBLES:
            weight = ""
        elif character.isalnum():
            weight = _PLAIN_SPELLINGS.get(character, character)
        else:
            weight = " "
        self[code] = weight
        return weight


_WEIGHTS = _WeightTable()


def make_filing_key(text: str, *, cyrillic_first: bool = True) -> FilingKey:
    """The key to sort a text by. Numbers come first, by value; then the reader's own alphabet; then the others."""
    lower_case = unicodedata.normalize("NFC", text).casefold()
    weights = " ".join(mend_mixed_words(lower_case).translate(_WEIGHTS).split())
    first = weights[:1]
    if _is_cyrillic_stand_in(first):
        script = _LEADING_CYRILLIC if cyrillic_first else _TRAILING_CYRILLIC
    elif first.isalpha():
        script = _LATIN if first.isascii() else _OTHER_SCRIPTS
    else:
        script = _DIGITS
    return FilingKey(script, prefix_numbers_with_length(weights), lower_case, text)


def find_index_letter(key: FilingKey) -> str:
    """The letter of the alphabetical index under which the text with this key stands."""
    first = key.weights[:1]
    if _is_cyrillic_stand_in(first):
        return _CYRILLIC_ALPHABET[ord(first) - _FIRST_STAND_IN].upper()
    if not first.isalpha():
        return _LETTER_FOR_DIGITS
    script_name = unicodedata.name(first, "").partition(" ")[0]
    return _LETTER_FOR_WHOLE_SCRIPT.get(script_name, first.upper())


def mend_mixed_words(lower_case: str) -> str:
    """In lower-case text, replace the Latin look-alikes that were typed into Russian words."""
    if not _MIXED_ALPHABETS.search(lower_case):
        return lower_case
    return _WORD.sub(_mend_word, lower_case)


def prefix_numbers_with_length(text: str) -> str:
    """Make numbers sort by value: `2` becomes `012`, and `10` becomes `0210`."""
    return _NUMBER.sub(_prefix_number, text)


def _mend_word(match: re.Match[str]) -> str:
    word = match[0]
    return word.translate(_TO_CYRILLIC_TWINS) if _MIXED_ALPHABETS.search(word) else word


def _prefix_number(match: re.Match[str]) -> str:
    digits = match[0].lstrip("0")
    return f"{len(digits):02}{digits}"


def _is_cyrillic_stand_in(weight: str) -> bool:
    return bool(weight) and 0 <= ord(weight) - _FIRST_STAND_IN < len(_CYRILLIC_ALPHABET)
