"""The head noun of a name: the word that says what is named, as «ун-т» does in «Моск. гос. ун-т им. Ломоносова»."""

from collections.abc import Sequence
from enum import StrEnum
from functools import cache
from typing import NamedTuple

from bridge.headings import abbreviations, lexicon
from bridge.headings.tokens import Token, TokenShape

_LONGEST_PHRASE = 3
_MOST_WORDS_AFTER_COMMA = 4
_ADJECTIVE_ENDINGS = ("ая", "ое", "ый", "ий", "ой")
# «…, объединения» and «…, центры» are genitives or plurals that go on with the name.
_OBLIQUE_ENDINGS = ("ния", "ры")
_NOUNS_LIKE_CUT_ADJECTIVES = frozenset("акад центр театр совет ред архив клуб завод банк".split())


class NounGroup(StrEnum):
    """What a head noun names. Each value is a section of `vocab/headings/bodies.txt` or `titles.txt`."""

    PERMANENT = "permanent"
    """A body, although its name has a word for a meeting or a territory."""
    ORGAN = "organs"
    """An organ of government."""
    UNIT = "units"
    """A body that is often part of another."""
    BODY = "bodies"
    MEETING = "meetings"
    LIKELY_MEETING = "likely meetings"
    """Usually a meeting, but permanent bodies take the name too."""
    POSSIBLE_MEETING = "possible meetings"
    """A meeting only when it has the date of one."""
    LAW = "laws"
    TITLE = "title words"


MEETING_GROUPS = (NounGroup.MEETING, NounGroup.LIKELY_MEETING, NounGroup.POSSIBLE_MEETING)
BODY_GROUPS = (NounGroup.PERMANENT, NounGroup.ORGAN, NounGroup.UNIT, NounGroup.BODY)
CORPORATE_GROUPS = (*BODY_GROUPS, *MEETING_GROUPS)


class HeadNoun(NamedTuple):
    group: NounGroup
    word: str
    position: int
    """Its index among the name's tokens."""


def find_head_noun(tokens: Sequence[Token]) -> HeadNoun | None:
    """The first listed noun of a name, before any preposition.

    §6.6.1 puts an individual name first, so the noun may stand after a comma: «Университет и общество, конф.»
    """
    comma = next((position for position, token in enumerate(tokens) if token.text == ","), None)
    if comma is None:
        return _find_first_noun(tokens, 0, len(tokens))
    before_comma = _find_first_noun(tokens, 0, comma)
    if before_comma and before_comma.group is not NounGroup.TITLE and not _is_described_after_comma(tokens, comma):
        return before_comma
    return _find_first_noun(tokens, comma + 1, len(tokens)) or before_comma


def classify_word(tokens: Sequence[Token], position: int) -> NounGroup | None:
    """The group of the word at this position, or of a listed phrase that begins there; None if it is in no group."""
    groups, token = _index_groups(), tokens[position]
    key = _find_phrase(tokens, position) or token.key
    if key in groups:
        return groups[key]
    if "-" in key:
        return _classify_hyphenated_word(key)
    if token.has_stop and abbreviations.is_abbreviation(token.text):
        return _classify_cut_word(key)
    return _classify_compound(key)


def is_corporate_noun(token: Token) -> bool:
    """Whether this very word is listed as a noun for a body or a meeting. A compound or a rare cut does not count."""
    return _index_groups().get(token.key) in CORPORATE_GROUPS


def _find_first_noun(tokens: Sequence[Token], start: int, end: int) -> HeadNoun | None:
    """The first head noun in `tokens[start:end]`. One that may be a cut adjective counts only if no other follows."""
    fallback = None
    for position in range(start, end):
        token = tokens[position]
        if token.key in lexicon.load_keys("bodies", "prepositions") and position > start and not token.is_capitalized:
            break
        group = classify_word(tokens, position) if token.shape is TokenShape.WORD else None
        if not group:
            continue
        if phrase := _find_phrase(tokens, position):
            return HeadNoun(group, phrase, position)
        is_abbreviated = token.has_stop and token.key in abbreviations.load_abbreviated_nouns()
        noun = HeadNoun(group, f"{token.text}." if is_abbreviated else token.text, position)
        may_be_adjective = token.has_stop and (token.key in _load_cut_adjectives() or token.key not in _index_groups())
        if not may_be_adjective or position == end - 1:
            return noun
        fallback = fallback or noun
    return fallback


def _is_described_after_comma(tokens: Sequence[Token], comma: int) -> bool:
    """Whether only adjectives and a head noun follow the comma.

    So they do in «Университет и общество, науч. конф.», but not in «Комитет по науке, школе и семье».
    """
    last = len(tokens) - 1
    if not comma < last <= comma + _MOST_WORDS_AFTER_COMMA:
        return False
    if not classify_word(tokens, last) or tokens[last].key.endswith(_OBLIQUE_ENDINGS):
        return False
    return all(token.has_stop or token.key.endswith(_ADJECTIVE_ENDINGS) for token in tokens[comma + 1 : last])


def _find_phrase(tokens: Sequence[Token], position: int) -> str:
    """The key of the longest listed phrase that begins at this position, or an empty string."""
    if tokens[position].key not in _load_first_words_of_phrases():
        return ""
    keys = [token.key for token in tokens[position : position + _LONGEST_PHRASE]]
    phrases = (" ".join(keys[:length]) for length in range(len(keys), 1, -1))
    return next((phrase for phrase in phrases if phrase in _index_groups()), "")


def _classify_hyphenated_word(key: str) -> NounGroup | None:
    """«Школа-семинар» is a meeting, and «музей-усадьба» a body. Cut adjectives, as in «орг.-метод.», are neither."""
    groups, abbreviated = _index_groups(), abbreviations.load_abbreviated_nouns()
    of_halves = [groups[half] for half in key.split("-")[-2:] if half in groups and half not in abbreviated]
    if NounGroup.MEETING in of_halves:
        return NounGroup.MEETING
    return of_halves[0] if of_halves else None


def _classify_cut_word(key: str) -> NounGroup | None:
    """The group of the noun that an unlisted abbreviation stands for, such as «лаборат.»"""
    if key in _load_cut_adjectives():
        return None
    return _index_groups().get(abbreviations.index_cut_head_nouns().get(key, ""))


def _classify_compound(key: str) -> NounGroup | None:
    """The group of a compound's last part: «автозавод» is a «завод», and a «Slavistenkongress» a «Kongress»."""
    last_parts = lexicon.load_affixes("bodies", "last in a compound")
    if not key.endswith(last_parts) or key in lexicon.load_keys("persons", "forenames"):
        return None
    last_part = next(part for part in last_parts if key.endswith(part))
    return _index_groups().get(last_part, NounGroup.BODY)


@cache
def _load_cut_adjectives() -> frozenset[str]:
    """The words that may be adjectives when they have a stop in the middle of a name: «Гос. акад. театр»."""
    return lexicon.load_keys("abbreviations", "adjectives") | _NOUNS_LIKE_CUT_ADJECTIVES


@cache
def _index_groups() -> dict[str, NounGroup]:
    """The group of each listed noun and phrase, by its key. One that is listed twice is in the earlier group."""
    groups: dict[str, NounGroup] = {}
    for group in NounGroup:
        for key in lexicon.load_keys("titles" if group is NounGroup.TITLE else "bodies", group.value):
            groups.setdefault(key, group)
    return groups


@cache
def _load_first_words_of_phrases() -> frozenset[str]:
    return frozenset(phrase.partition(" ")[0] for phrase in _index_groups() if " " in phrase)
