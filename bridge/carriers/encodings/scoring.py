"""Scores how unlikely some words are as real text, in whichever language suits them best.

A score is a cost: the negative natural logarithm of a probability. So costs add up, and the lower is the likelier.
The costs of letter pairs are counted from real text (`vocab/letter-pairs/`); the others here are estimates.
"""

import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import pairwise
from operator import add

from bridge.carriers.encodings.codecs import STRAY
from bridge.datafiles import load_vocab_lines
from bridge.regex import compile_lazily

PUNCTUATION = "«»—–№…“”„‘’°§·±×©®•£¡¿ºª\xa0\xad"

_ANY_LANGUAGE = "any"
"""Latin letters with any diacritics, as in a romanized title or a language that has no table."""
# The languages of each script, with the cost of how rarely each is met.
_CYRILLIC_LANGUAGES = {"ru": 0, "uk": 3, "be": 5, "bg": 6, "sr": 6, "mk": 7, "kk": 6, "tt": 7}
_LATIN_LANGUAGES = {
    _ANY_LANGUAGE: 1,
    **dict.fromkeys(("fr", "de", "es", "pt", "it"), 0),
    **dict.fromkeys(("sv", "da", "fi", "nl", "pl", "cs"), 1),
    **dict.fromkeys(("ca", "sk", "hu", "sl", "hr", "ro", "lt", "lv", "et", "tr"), 2),
    "is": 3,
}

_WORD_EDGE = "_"
_CYRILLIC = compile_lazily("[\u0400-\u04ff]")
_SIGN_IN_WORD = compile_lazily(r"[^\W\d_][^\w’‘·—–…\xa0\xad'\u0300-\u036f\ufe20-\ufe23]+(?=[^\W\d_])|[¹²³¼½¾][a-z]")
_ORDINAL_SIGNS = "ºªµ"  # Unicode counts these as letters
_HALF_MARKS = "\ufe20\ufe21\ufe22\ufe23"
_MISPLACED_SIGN = compile_lazily(r"^[»”’…®·×ºª\xad][^\W\d_]|^°[^\W\d_]{2}|[^\W\d_][«„¡¿£§№©]$|^[–—•±][а-я]")
_BOX_DRAWING = compile_lazily("[\u2500-\u25a0]")
_LINE_IN_TABLE = compile_lazily(r"(?=.\Z|.*(.)\1{4})[\u2500-\u25a0]+")

# What a word's shape costs.
_LONE_LETTER = 3
_CAPITAL = 0.3
_CAPITALS_THEN_SMALL = 5
_CAPITAL_AFTER_SMALL = 8
_SPLIT_BY_SIGN = 6
_MIXED_ALPHABETS = 8
_LATIN_I_IN_CYRILLIC = 4
_CHANGE_OF_LANGUAGE = 6
# What a letter costs.
_RAREST_PAIR = 9
_ODD_PAIR = 8
_RUSSIAN_YO = 3
_FOREIGN_LETTER = 12
_ANY_PLAIN_LETTER = 3.1
_ANY_ACCENTED_LETTER = 8
_ACCENT_AFTER_ACCENT = 3
# What another character costs.
_PUNCTUATION = 7
_LINE_OF_BOX = 6
_OTHER_SIGN = 10
_SIGN_AFTER_NON_ASCII = 3
_NOT_TEXT = 14
_STRAY_BYTE = 14

_MOST_FOR_REAL_LETTER = 3.7
"""A letter of real text costs about 2.7, and one of text in a wrong encoding 4 or more."""


def score_letter_pairs(word: str, language: str) -> float:
    """Give the cost of a word in small letters as `ru` or `en`, by its letter pairs alone."""
    rows, places = _load_pair_costs(language)
    pairs = pairwise(_WORD_EDGE + word + _WORD_EDGE)
    return sum(int(rows[one][places[two]]) if one in rows and two in rows else _RAREST_PAIR for one, two in pairs)


def score_words(words: Iterable[str]) -> float:
    """Give the cost of the words of one record. `Торф` costs far less than `Òîðô`, and `Łódź` than `£ódŸ`."""
    totals: dict[bool, list[float]] = {}
    signs = 0.0
    for word in words:
        if not any(map(str.isalpha, word)):
            signs += _score_signs(word)
            continue
        is_cyrillic, costs = _score_word(word)
        so_far = totals.get(is_cyrillic) or _get_languages(is_cyrillic).values()
        totals[is_cyrillic] = list(map(add, so_far, costs))
    return signs + sum(map(min, totals.values()))


def measure_misfit(words: list[str]) -> float:
    """By how much these words cost more than real words of their length would. It is below 0 for nearly all text."""
    return score_words(words) - _MOST_FOR_REAL_LETTER * sum(len(word) + 1 for word in words)


def has_odd_pair(word: str) -> bool:
    """Whether every language finds some non-ASCII letter of a word out of place, as the `â` in `entrâee`."""
    is_cyrillic = bool(_CYRILLIC.search(word))
    pairs = [_score_pair(one + two, is_cyrillic) for one, two in pairwise(f" {word} ") if not (one + two).isascii()]
    worst_pairs = zip(_get_languages(is_cyrillic), map(max, zip(*pairs, strict=True)), strict=False)
    return all(cost >= _ODD_PAIR for language, cost in worst_pairs if language != _ANY_LANGUAGE)


def _get_languages(is_cyrillic: bool) -> dict[str, int]:
    return _CYRILLIC_LANGUAGES if is_cyrillic else _LATIN_LANGUAGES


@lru_cache(maxsize=16384)
def _score_word(word: str) -> tuple[bool, list[float]]:
    """Tell whether a word is Cyrillic, and give its cost in each language of its script."""
    is_cyrillic = bool(_CYRILLIC.search(word))
    word, strays = STRAY.subn("", word)
    shape = _STRAY_BYTE * strays + _SPLIT_BY_SIGN * len(_SIGN_IN_WORD.findall(word))
    if len(word) == 1 and word.isalpha() and word not in "àèé":  # one letter alone is no evidence of a language
        shape += _LONE_LETTER
    if word[:2].isupper() and not word.isupper():  # as in `ПРибор`
        shape += _CAPITALS_THEN_SMALL
    if is_cyrillic and len(word) > 3 and "i" in word.lower():  # cp866 has no і, so Ukrainians typed the Latin letter
        shape += _LATIN_I_IN_CYRILLIC
        word = word.replace("i", "і").replace("I", "І")
    if _MISPLACED_SIGN.search(word):
        shape += _SPLIT_BY_SIGN
    edged = f" {word} "
    pairs = [_score_pair(edged[place : place + 2], is_cyrillic) for place in range(len(word) + 1)]
    costs = list(map(sum, zip(*pairs, strict=True)))
    # In a record in one language, a word may be in another.
    as_foreign_word = min(map(add, costs, _get_languages(is_cyrillic).values())) + _CHANGE_OF_LANGUAGE
    return is_cyrillic, [shape + min(cost, as_foreign_word) for cost in costs]


@lru_cache(maxsize=16384)
def _score_pair(pair: str, is_cyrillic: bool) -> list[float]:
    """Give the cost of the second of two characters after the first, in each language. A blank is a word's edge."""
    before, character = pair[0], pair[1]
    first, second = _to_table_letter(before), _to_table_letter(character)
    cost = 0.0
    if character.isupper():
        cost += _CAPITAL_AFTER_SMALL if before.islower() and not pair.isascii() else _CAPITAL
    if second == _WORD_EDGE and character != " ":
        cost += _score_sign(before, character)
    if _WORD_EDGE not in (first, second) and bool(_CYRILLIC.match(first)) != bool(_CYRILLIC.match(second)):
        cost += _MIXED_ALPHABETS
    if first == second == _WORD_EDGE:
        return [cost] * len(_get_languages(is_cyrillic))
    return [cost + letter_cost for letter_cost in _score_letters(first, second, is_cyrillic)]


@lru_cache(maxsize=16384)
def _score_letters(first: str, second: str, is_cyrillic: bool) -> list[float]:
    """Give the cost of one small letter after another, in each language of a script."""
    if is_cyrillic and (first + second).isascii():
        return [_ANY_PLAIN_LETTER] * len(_CYRILLIC_LANGUAGES)
    costs: list[float] = []
    for language in _get_languages(is_cyrillic):
        if language == _ANY_LANGUAGE:
            costs.append(_score_any_letter(first, second))
            continue
        rows, places = _load_pair_costs(language)
        if second not in places:
            costs.append(_FOREIGN_LETTER)
        elif first not in places:
            costs.append(_ANY_PLAIN_LETTER if second.isascii() or is_cyrillic else _ANY_ACCENTED_LETTER)
        else:
            cost = int(rows[first][places[second]])
            costs.append(cost + _RUSSIAN_YO if language == "ru" and second == "ё" else cost)
    return costs


def _score_any_letter(first: str, second: str) -> float:
    if second.isascii() or second in _HALF_MARKS:
        return _ANY_PLAIN_LETTER
    if unicodedata.combining(second):  # no language has this letter with this diacritic
        return _NOT_TEXT if first == _WORD_EDGE else _ANY_ACCENTED_LETTER
    return _ANY_ACCENTED_LETTER if first.isascii() else _ANY_ACCENTED_LETTER + _ACCENT_AFTER_ACCENT


def _score_signs(signs: str) -> float:
    if _LINE_IN_TABLE.fullmatch(signs):
        return _LINE_OF_BOX * len(set(signs))
    return sum(_score_sign(before, sign) for before, sign in pairwise(" " + signs))


def _score_sign(before: str, sign: str) -> float:
    if sign.isascii():
        return _ANY_PLAIN_LETTER
    if not (sign in PUNCTUATION or sign.isprintable()) or _BOX_DRAWING.match(sign):
        return _NOT_TEXT
    if sign in PUNCTUATION:
        return _PUNCTUATION if before.isascii() or before.isalpha() else _PUNCTUATION + _SIGN_AFTER_NON_ASCII
    return _OTHER_SIGN if before.isascii() else _OTHER_SIGN + _SIGN_AFTER_NON_ASCII


@lru_cache(maxsize=2048)
def _to_table_letter(character: str) -> str:
    """A letter or diacritic in small, or the edge of a word for any other character."""
    is_letter = character.isalpha() and character not in _ORDINAL_SIGNS
    return character.lower()[0] if is_letter or unicodedata.combining(character) else _WORD_EDGE


@cache
def _load_pair_costs(language: str) -> tuple[dict[str, str], dict[str, int]]:
    """Load each letter's row, which has a digit for the cost of each letter after it, and its place in a row."""
    rows = dict(line.split() for line in load_vocab_lines(f"letter-pairs/{language}.txt"))
    places = {letter: place for place, letter in enumerate(rows)}
    if language == "ru":  # most texts write е for ё
        rows["ё"], places["ё"] = rows["е"], places["е"]
    return rows, places
