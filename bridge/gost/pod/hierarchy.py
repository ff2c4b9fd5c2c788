"""Subfield N: the hierarchy codes of units (GOST 7.52 §3.2) and of subject headings (§3.4).

A unit's code is its depth, then a two-character ordinal for each level: `20103` is member 3 of sentence 1.
A heading's code is its number, then the level of the term: `100` is heading 1, and `101` its first subheading.
Patterns repeat a few shapes, so the parsers are cached.
"""

from functools import lru_cache
from itertools import pairwise, product
from string import ascii_uppercase, digits
from typing import NamedTuple

from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.pattern import Place, SearchPattern, Unit, UnitKind, nest_units
from bridge.regex import compile_lazily

_PAIRS = ["".join(pair) for pair in product(digits + ascii_uppercase, repeat=2)]
ORDINALS = sorted(_PAIRS, key=lambda pair: not pair.isdigit())
"""`00`, then the standard's 01…99, 0A…ZZ. They also number the occurrences of a tag."""
LAST_ORDINAL = len(ORDINALS) - 1
HEADING_NUMBERS = digits[1:] + ascii_uppercase

_MOST_LEVELS = 9
_ORDINAL_VALUES = {pair: value for value, pair in enumerate(ORDINALS)}
_UNIT_CODE = compile_lazily("[1-9](?:[0-9A-Z]{2})+")
_HEADING_CODE = compile_lazily("[0-9A-Z]{3,4}")


# Descriptors and keywords


class UnitHierarchy(NamedTuple):
    """The tree that the codes of a record's units describe."""

    reading_order: tuple[int, ...]
    """The index of each unit among the descriptors and then the keywords."""
    places: tuple[Place, ...]
    """The place of each unit, in reading order, with any gaps in the ordinals closed."""
    holders: tuple[Place, ...]
    """The place of the construction that holds each unit, in reading order."""
    is_usual: bool
    """We would write these very codes for this tree."""
    malformed: tuple[str, ...]
    clashing: tuple[str, ...]
    """The codes whose place is also that of another unit, or of a construction."""


class _UnitSortKey(NamedTuple):
    lacks_code: bool
    is_in_second_tree: bool
    path: Place


@lru_cache(4096)
def parse_unit_codes(descriptor_codes: tuple[str, ...], keyword_codes: tuple[str, ...]) -> UnitHierarchy:
    """The tree for subfield N of each 630 and each 640. A unit with no sound code stands alone, after the rest."""
    codes = descriptor_codes + keyword_codes
    first_keyword = len(descriptor_codes)
    paths = list(map(_parse_unit_code, codes))
    # The same code on a descriptor and on a keyword shows that each kind has a tree of its own.
    has_two_trees = any({*paths[:first_keyword]} & {*paths[first_keyword:]})
    keys = [_UnitSortKey(not path, has_two_trees and index >= first_keyword, path) for index, path in enumerate(paths)]
    order = sorted(range(len(codes)), key=keys.__getitem__)

    # Build the tree from blank units, to learn their places and the codes that we would give them.
    blank_units = []
    for index in order:
        holders = tuple((keys[index].is_in_second_tree, ordinal) for ordinal in paths[index][:-1])
        blank_units.append((holders, Unit(UnitKind.DESCRIPTOR if index < first_keyword else UnitKind.KEYWORD, "")))
    placed = SearchPattern(nest_units(blank_units)).placed()
    usual_codes = dict(zip(order, build_unit_codes(placed), strict=True))
    are_fields_in_order = sorted(order, key=lambda index: index >= first_keyword) == sorted(order)

    return UnitHierarchy(
        reading_order=tuple(order),
        places=tuple(place for place, _ in placed),
        holders=tuple(place[:-1] for place, _ in placed),
        is_usual=are_fields_in_order and all(usual_codes[index] == code for index, code in enumerate(codes)),
        malformed=tuple(code for code, path in zip(codes, paths, strict=True) if code and not path),
        clashing=tuple(codes[one] for one, other in pairwise(order) if _is_clash(keys[one], keys[other])),
    )


def _is_clash(unit: _UnitSortKey, following: _UnitSortKey) -> bool:
    """Whether the following unit claims the same place as this unit, or a place inside it."""
    if unit.lacks_code or unit.is_in_second_tree != following.is_in_second_tree:
        return False
    return following.path[: len(unit.path)] == unit.path


def build_unit_codes(placed: list[tuple[Place, Unit]]) -> list[str]:
    """The code of each unit, in reading order. Units that merely follow the rest, as a plain list, get none."""
    coded = len(placed)
    for kind in (UnitKind.KEYWORD, UnitKind.DESCRIPTOR):
        places = [place for place, unit in placed if unit.kind == kind]
        last_lone_places = [place for place, _ in placed[coded - len(places) : coded] if len(place) == 1]
        if places == last_lone_places:
            coded -= len(places)
    return [_format_unit_code(place) for place, _ in placed[:coded]] + [""] * (len(placed) - coded)


def _parse_unit_code(code: str) -> Place:
    """`20103` gives (1, 3). A malformed code gives ()."""
    if not _UNIT_CODE.fullmatch(code) or len(code) != 1 + 2 * int(code[0]):
        return ()
    return tuple(_ORDINAL_VALUES[code[start : start + 2]] for start in range(1, len(code), 2))


def _format_unit_code(place: Place) -> str:
    if len(place) > _MOST_LEVELS:
        problem = Message.plural(
            "the pattern has {count} level, and subfield N can count 9",
            "the pattern has {count} levels, and subfield N can count 9",
            count=len(place),
        )
        raise RecordError("pattern-too-large", problem)
    if max(place) > LAST_ORDINAL:
        problem = Message("МЕКОФ can number 1,295 members of a construction, and the record has more")
        raise RecordError("pattern-too-large", problem)
    return str(len(place)) + "".join(ORDINALS[ordinal] for ordinal in place)


# Subject headings


class HeadingHierarchy(NamedTuple):
    """How the codes of a record's 670 fields group them into subject headings."""

    groups: tuple[tuple[int, ...], ...]
    """For each heading, the indexes of its fields from the top level down."""
    is_usual: bool
    """We would write these very codes for these headings."""
    malformed: tuple[str, ...]
    clashing: tuple[str, ...]
    """The codes that a heading has twice, or that have no level 00 above them."""


@lru_cache(4096)
def parse_heading_codes(codes: tuple[str, ...]) -> HeadingHierarchy:
    """Group the 670 fields by subfield N: `100 200 101` gives (0, 2) and (1,). One with no sound code stands alone."""
    groups: list[list[tuple[int, int]]] = []  # the level and the index of each field
    latest_by_number: dict[str, list[tuple[int, int]]] = {}
    malformed = []
    for index, code in enumerate(codes):
        if not _HEADING_CODE.fullmatch(code):
            if code:
                malformed.append(code)
            groups.append([(0, index)])
            continue
        number, level = code[:-2], _ORDINAL_VALUES[code[-2:]]
        group = latest_by_number.get(number)
        # A second level 00 under one number starts another heading, as it does after the 35th.
        if group is None or (level == 0 and min(group)[0] == 0):
            group = latest_by_number[number] = []
            groups.append(group)
        group.append((level, index))

    clashing = []
    for group in groups:
        group.sort()
        level_above = None
        for level, index in group:
            if level == level_above or (level_above is None and level > 0):
                clashing.append(codes[index])
            level_above = level
    return HeadingHierarchy(
        groups=tuple(tuple(index for _, index in group) for group in groups),
        is_usual=list(codes) == build_heading_codes(list(map(len, groups))),
        malformed=tuple(malformed),
        clashing=tuple(clashing),
    )


def build_heading_codes(sizes: list[int]) -> list[str]:
    """The code of each term, for headings of so many terms: [2, 1] gives `100 101 200`."""
    if max(sizes, default=0) > len(ORDINALS):
        raise RecordError("pattern-too-large", Message("МЕКОФ can number 1,295 subheadings, and the record has more"))
    return [
        HEADING_NUMBERS[number % len(HEADING_NUMBERS)] + ORDINALS[level]
        for number, size in enumerate(sizes)
        for level in range(size)
    ]
