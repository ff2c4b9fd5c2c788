"""How a МЕКОФ record lays out its content: the leader, and the order and occurrence numbers of its fields.

The model has no word for these, so whatever differs from the way we write a record is stored as residue.
That residue names a field by its *key*: the tag, then `+` if the whole field travels as residue, then `/` and
the mark of a secondary subrecord, as in `630`, `200+` or `640/1`.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from bridge.findings import RecordError
from bridge.gost.pod.hierarchy import LAST_ORDINAL, ORDINALS
from bridge.gost.pod.term_fields import DESCRIPTOR, HEADING, KEYWORD
from bridge.messages import Message
from bridge.model import templates
from bridge.model.document import Status
from bridge.model.record import escape_character, from_readable
from bridge.model.residue import Residue

MEKOF = "mekof"
"""The format of the residue that only МЕКОФ looks into."""
LEADER, ORDER, TEMPLATE = "leader", "order", "form"
"""Names of residue."""

RELATION = "420"
PATTERN_TAGS = (DESCRIPTOR, KEYWORD, HEADING, RELATION)
"""A field with one of these tags has an address: its tag and its occurrence number, as in `63003`."""

PRIMARY = "0"
"""The mark of the primary subrecord in the directory. In the model that mark is empty."""
WHOLE = "+"

_STATUS_CODES = {Status.NEW: "1", Status.AMENDED: "3", Status.DELETED: "5"}
STATUSES = {code: status for status, code in _STATUS_CODES.items()}
"""By leader position 5."""
_USUAL_LEADER = "000001    1200000   4530"
_VARIABLE_POSITIONS = (5, 6, 7, 8, 9, 10, 11, 17, 18, 19)
_EMPTY_WORD = "-"


# Names and values of residue


def add_subrecord(name: str, subrecord: str) -> str:
    """A key, or the name of some residue, with its subrecord's mark: `200/1`. The primary one adds nothing."""
    return f"{name}/{_escape_word(subrecord)}" if subrecord else name


def escape_tag(tag: str) -> str:
    """A tag as the name of residue, which may hold no blank."""
    return tag.replace(" ", "#")


def join_words(words: Iterable[str]) -> str:
    """A list as the value of residue: `["101", "", "102"]` gives `101 - 102`."""
    return " ".join(map(_escape_word, words))


def split_words(value: str) -> list[str]:
    """The inverse of `join_words`."""
    return ["" if word == _EMPTY_WORD else from_readable(word) for word in value.split()]


def _escape_word(word: str) -> str:
    if not word:
        return _EMPTY_WORD
    if word == _EMPTY_WORD:
        return escape_character(_EMPTY_WORD)
    return "".join(
        escape_character(character) if character.isspace() or character == "*" else templates.text_to_line(character)
        for character in word
    )


# The leader


def leader_to_residue(leader: str) -> list[Residue]:
    """Residue for the positions where a leader differs from ours, such as `06=a 18=x`; none if there are none."""
    usual = _build_usual_leader(leader[5])
    if leader[5:12] == usual[5:12] and leader[17:20] == usual[17:20]:
        return []
    return [Residue(MEKOF, LEADER, templates.describe_leader(leader, usual, _VARIABLE_POSITIONS))]


@lru_cache(16)
def _build_usual_leader(status_code: str) -> str:
    return build_leader(STATUSES.get(status_code, Status.NEW), "")


def build_leader(status: Status, differences: str) -> str:
    """Our leader, with the `differences` that `leader_to_residue` stored. A changed status overrules them."""
    leader = templates.restore_leader(_USUAL_LEADER, differences, _VARIABLE_POSITIONS)
    if STATUSES.get(leader[5], Status.NEW) == status:
        return leader
    return leader[:5] + _STATUS_CODES[status] + leader[6:]


# The order of fields, and their occurrence numbers


class Numbering(NamedTuple):
    """What the directory of a record says of its fields."""

    occurrences: dict[str, list[str]]
    """By key, the occurrence number of each field."""
    residue: list[Residue]
    """Whatever is unusual in those numbers, and in the order of the fields."""
    renumbered_tags: list[str]
    """The tags of the pattern in which two fields had the same number, and so the same address."""


@lru_cache(2048)
def read_numbering(keys: tuple[str, ...], marks: tuple[str, ...]) -> Numbering:
    """Read the occurrence numbers of a record's fields, given the key and the `Field.mark` of each.

    Numbers that are all blank, or that repeat within a tag of the pattern, are replaced by 01, 02…
    The result is cached, so do not change it.
    """
    numbering = Numbering({}, [], [])
    occurrences = [mark[1:].ljust(2) for mark in marks]
    places_by_series: dict[tuple[str, str], list[int]] = {}
    for place, key in enumerate(keys):
        places_by_series.setdefault((key[:3], key[3:].removeprefix(WHOLE)), []).append(place)

    for (tag, subrecord_suffix), places in places_by_series.items():
        stated = [occurrences[place] for place in places]
        usual = ORDINALS[1 : len(places) + 1]
        are_blank = "".join(stated).isspace()
        if are_blank or (tag in PATTERN_TAGS and len(set(stated)) < len(stated)):
            if not are_blank:
                numbering.renumbered_tags.append(tag)
            for place, number in zip(places, usual, strict=False):
                occurrences[place] = number
        elif stated != usual:
            numbering.residue.append(Residue(MEKOF, f"{tag}-occurrences{subrecord_suffix}", join_words(stated)))

    for key, number in zip(keys, occurrences, strict=True):
        numbering.occurrences.setdefault(key, []).append(number)
    if order := templates.describe_order(list(keys), sorted(keys, key=rank_key)):
        numbering.residue.append(Residue(MEKOF, ORDER, order))
    return numbering


def restore_occurrences(tag: str, subrecord: str, total: int, layout_residue: Mapping[str, str]) -> list[str]:
    """Numbers for `total` fields of one tag: those that `read_numbering` stored if they still fit, or else 01, 02…"""
    stored = split_words(layout_residue.get(add_subrecord(f"{escape_tag(tag)}-occurrences", subrecord), ""))
    fits = len(stored) == total and all(len(number) == 2 for number in stored)
    if fits and (tag not in PATTERN_TAGS or len(set(stored)) == total):
        return stored
    return build_occurrences(tag, total)


def build_occurrences(tag: str, total: int) -> list[str]:
    """The usual occurrence numbers of so many fields with one tag: 01, 02…"""
    if total > LAST_ORDINAL:
        problem = Message("МЕКОФ can number 1,295 fields with the tag {tag}, and the record has more", tag=tag)
        raise RecordError("pattern-too-large", problem)
    return ORDINALS[1 : total + 1]


def rank_key(key: str) -> tuple[str, str]:
    """Sorts keys into the usual order of fields: the primary subrecord first, and within a subrecord by tag."""
    tag, _, subrecord = key.partition("/")
    return subrecord, tag
