"""How unlikely a word is as Russian, Western or English text. Costs are natural logarithms."""

import unicodedata
from functools import cache, lru_cache

from bridge.datafiles import load_vocab_lines

PUNCTUATION = "«»—–№…“”„‘’°§·±×©®\xa0\xad"
_AS_RUSSIAN = {"ё": "е", "і": "и", "ї": "и", "є": "е", "ґ": "г", "ў": "у"}
_COMMON_ACCENTED = "áàâãäåçéèêíñóôõöøúüß"


@cache
def _pairs(language: str) -> dict[str, int]:
    rows = [line.split() for line in load_vocab_lines(f"letter-pairs-{language}.txt")]
    return {first + rows[place][0]: int(cost) for first, costs in rows for place, cost in enumerate(costs)}


def plain_cost(word: str, language: str) -> int:
    """The cost of a word in small letters, by letter pairs alone."""
    pairs, edged = _pairs(language), f"_{word}_"
    return sum(pairs.get(edged[place : place + 2], 9) for place in range(len(word) + 1))


def cost(word: str) -> float:
    """The cost of the characters of a word that are not ASCII, given their neighbours."""
    edged = f" {word} "
    total = sum(_step(edged[place : place + 2]) for place in range(len(word) + 1))
    if len(word) == 1 and word != "à":  # one letter alone is no evidence of Russian
        total += 2
    # Capitals and then small letters, as in `ПРибор`, are as unlikely as a capital after a small letter.
    return total + (5 if word[:2].isupper() and not word.isupper() else 0)


@lru_cache(maxsize=65536)
def _step(pair: str) -> float:
    before, character = pair[0], pair[1]
    if before.isascii() and character.isascii():
        return 0
    total = 8.0 if before.islower() and character.isupper() else 0.0
    if _is_cyrillic(before) or _is_cyrillic(character):
        return total + _cyrillic_step(before, character)
    if character.isascii():
        return total
    if character in PUNCTUATION:
        return 8 if before.isascii() else 10
    if unicodedata.combining(character):
        return 15 if before == " " else 7
    if not character.isalpha():
        return 15
    total += 3.5 if character.lower() in _COMMON_ACCENTED else 6.5
    return total + (0 if before.isascii() else 3.5)


def _cyrillic_step(before: str, character: str) -> float:
    total = 0.3 if character.isupper() else 0.0
    letters = ""
    for each in (before.lower(), character.lower()):
        letters += _AS_RUSSIAN.get(each, each) if _is_cyrillic(each) else "_"
        total += 8 if each.isalpha() and not _is_cyrillic(each) else 0
    if character.lower() in _AS_RUSSIAN:
        total += 4
    elif not (character.isascii() or character.isalpha()):
        total += 7 if character in PUNCTUATION else 15
    return total + _pairs("ru").get(letters, 12)


def _is_cyrillic(character: str) -> bool:
    return "\u0400" <= character <= "\u04ff"
