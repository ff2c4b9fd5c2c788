"""Scores how unlikely a word is as Russian, Western or English text.

A score is a cost: the negative natural logarithm of a probability. So costs add up, and the lower is the likelier.
The costs of letter pairs are counted from real text (`vocab/letter-pairs-*.txt`); the others here are estimates.
"""

import unicodedata
from functools import cache, lru_cache

from bridge.datafiles import load_vocab_lines

PUNCTUATION = "«»—–№…“”„‘’°§·±×©®\xa0\xad"

_WORD_EDGE = "_"
# Letters that the table of Russian pairs lacks, each with the one that it is scored as.
_NEAREST_RUSSIAN = {"ё": "е", "і": "и", "ї": "и", "є": "е", "ґ": "г", "ў": "у"}
_COMMON_ACCENTED = "áàâãäåçéèêíñóôõöøúüß"

# What a word's shape costs.
_LONE_LETTER = 2
_CAPITALS_THEN_SMALL = 5
_CAPITAL_AFTER_SMALL = 8
# What a character costs in any text.
_RAREST_PAIR = 9
_NOT_TEXT = 15
# In Cyrillic text.
_CYRILLIC_CAPITAL = 0.3
_LETTER_OUTSIDE_TABLE = 4
_PUNCTUATION_AFTER_CYRILLIC = 7
_MIXED_ALPHABETS = 8
_UNKNOWN_CYRILLIC_PAIR = 12
# In Western text.
_COMMON_ACCENT = 3.5
_RARE_ACCENT = 6.5
_ACCENT_AFTER_NON_ASCII = 3.5
_COMBINING_ACCENT = 7
_PUNCTUATION_AFTER_ASCII = 8
_PUNCTUATION_AFTER_NON_ASCII = 10


def score_letter_pairs(word: str, language: str) -> int:
    """Give the cost of a word in small letters as `ru` or `en`, by its letter pairs alone."""
    costs = _load_pair_costs(language)
    edged = _WORD_EDGE + word + _WORD_EDGE
    return sum(costs.get(edged[place : place + 2], _RAREST_PAIR) for place in range(len(word) + 1))


def score_word(word: str) -> float:
    """Give the cost of a word's non-ASCII characters, given their neighbours. `Торф` costs far less than `Òîðô`."""
    edged = f" {word} "
    cost = sum(_score_pair(edged[place : place + 2]) for place in range(len(word) + 1))
    if len(word) == 1 and word != "à":  # one letter alone is no evidence of Russian
        cost += _LONE_LETTER
    if word[:2].isupper() and not word.isupper():  # as in `ПРибор`
        cost += _CAPITALS_THEN_SMALL
    return cost


@cache
def _load_pair_costs(language: str) -> dict[str, int]:
    """Load the cost of each pair of letters. A row of the file is a letter, and a digit for each letter after it."""
    rows = [line.split() for line in load_vocab_lines(f"letter-pairs-{language}.txt")]
    letters = [letter for letter, _ in rows]
    return {first + second: int(cost) for first, costs in rows for second, cost in zip(letters, costs, strict=True)}


@lru_cache(maxsize=65536)
def _score_pair(pair: str) -> float:
    """Give the cost of the second of two characters, after the first. A blank stands for the edge of a word."""
    before, character = pair[0], pair[1]
    if pair.isascii():
        return 0
    case_cost = _CAPITAL_AFTER_SMALL if before.islower() and character.isupper() else 0
    if _is_cyrillic(before) or _is_cyrillic(character):
        return case_cost + _score_cyrillic_pair(before, character)
    if character.isascii():
        return case_cost
    if character in PUNCTUATION:
        return _PUNCTUATION_AFTER_ASCII if before.isascii() else _PUNCTUATION_AFTER_NON_ASCII
    if unicodedata.combining(character):
        return _NOT_TEXT if before == " " else _COMBINING_ACCENT
    if not character.isalpha():
        return _NOT_TEXT
    cost = case_cost + (_COMMON_ACCENT if character.lower() in _COMMON_ACCENTED else _RARE_ACCENT)
    return cost if before.isascii() else cost + _ACCENT_AFTER_NON_ASCII


def _score_cyrillic_pair(before: str, character: str) -> float:
    """Score two characters, at least one of them Cyrillic, as a pair of Russian letters. Any other is a word's edge."""
    cost = _CYRILLIC_CAPITAL if character.isupper() else 0.0
    russian_pair = ""
    for letter in (before.lower(), character.lower()):
        if _is_cyrillic(letter):
            russian_pair += _NEAREST_RUSSIAN.get(letter, letter)
        else:
            russian_pair += _WORD_EDGE
            if letter.isalpha():
                cost += _MIXED_ALPHABETS
    if character.lower() in _NEAREST_RUSSIAN:
        cost += _LETTER_OUTSIDE_TABLE
    elif not (character.isascii() or character.isalpha()):
        cost += _PUNCTUATION_AFTER_CYRILLIC if character in PUNCTUATION else _NOT_TEXT
    return cost + _load_pair_costs("ru").get(russian_pair, _UNKNOWN_CYRILLIC_PAIR)


def _is_cyrillic(character: str) -> bool:
    return "\u0400" <= character <= "\u04ff"
