"""Subfield N: the hierarchy codes of units (GOST 7.52 §3.2) and of subject headings (§3.4).

Patterns repeat a few shapes, so what a series of codes comes to is remembered.
"""

import re
from functools import lru_cache
from itertools import pairwise, product
from string import ascii_uppercase, digits
from typing import NamedTuple

from bridge.findings import RecordError
from bridge.model.pattern import Place, SearchPattern, Unit, UnitKind, nest_units

MOST_LEVELS = 9
_PAIRS = ["".join(pair) for pair in product(digits + ascii_uppercase, repeat=2)]
ORDINALS = sorted(_PAIRS, key=lambda pair: not pair.isdigit())
"""`00`, then the standard's 01…99, 0A…ZZ. They also number the occurrences of a tag."""
HEADING_NUMBERS = digits[1:] + ascii_uppercase

_VALUES = {pair: value for value, pair in enumerate(ORDINALS)}
_UNIT_CODE = re.compile("[1-9](?:[0-9A-Z]{2})+")
_HEADING_CODE = re.compile("[0-9A-Z]{3,4}")


class Tree(NamedTuple):
    """What the codes of a record's descriptors, and then its keywords, say."""

    reading_order: tuple[int, ...]
    places: tuple[Place, ...]
    """In reading order."""
    holders: tuple[Place, ...]
    """The place of the construction that holds each."""
    is_usual: bool
    """We would write these very codes for it."""
    malformed: tuple[str, ...]
    clashing: tuple[str, ...]
    """The codes whose place is also that of another unit, or of a construction."""


class Headings(NamedTuple):
    groups: tuple[tuple[int, ...], ...]
    """For each heading, the indexes of its fields from the top level down."""
    is_usual: bool
    malformed: tuple[str, ...]
    clashing: tuple[str, ...]
    """The codes that a heading has twice, or that have no level 00 above them."""


def ordinal(value: int, what: str) -> str:
    if value >= len(ORDINALS):
        raise RecordError("pattern-too-large", f"МЕКОФ can number 1,295 {what}, and the record has more")
    return ORDINALS[value]


@lru_cache(4096)
def tree(of_descriptors: tuple[str, ...], of_keywords: tuple[str, ...]) -> Tree:
    codes = of_descriptors + of_keywords
    paths = list(map(_path, codes))
    malformed = tuple(code for code, path in zip(codes, paths, strict=True) if code and not path)
    split = len(of_descriptors)
    # One code on a descriptor and on a keyword shows that each kind is numbered by itself.
    apart = bool({*paths[:split]} & {*paths[split:]} - {()})
    keys = [(not path, apart and index >= split, path) for index, path in enumerate(paths)]
    order = sorted(range(len(codes)), key=keys.__getitem__)
    kinds = [UnitKind.DESCRIPTOR if index < split else UnitKind.KEYWORD for index in order]
    holders = [tuple((keys[index][1], step) for step in paths[index][:-1]) for index in order]
    placed = SearchPattern(nest_units(zip(holders, (Unit(kind, "") for kind in kinds), strict=True))).placed()
    usual = dict(zip(order, unit_codes(placed), strict=True))
    by_kind = sorted(order, key=lambda index: index >= split)
    is_usual = by_kind == sorted(order) and all(usual[index] == code for index, code in enumerate(codes))
    places = tuple(place for place, _ in placed)
    clashing = [
        codes[one]
        for one, other in pairwise(order)
        if paths[one] and keys[one][:2] == keys[other][:2] and paths[other][: len(paths[one])] == paths[one]
    ]
    return Tree(tuple(order), places, tuple(place[:-1] for place in places), is_usual, malformed, tuple(clashing))


def unit_codes(placed: list[tuple[Place, Unit]]) -> list[str]:
    """The code of each unit in reading order. Units that merely follow the rest, as a plain list, need none."""
    coded = len(placed)
    for kind in (UnitKind.KEYWORD, UnitKind.DESCRIPTOR):
        own = [place for place, unit in placed if unit.kind == kind]
        if own == [place for place, _ in placed[coded - len(own) : coded] if len(place) == 1]:
            coded -= len(own)
    return [_unit_code(place) for place, _ in placed[:coded]] + [""] * (len(placed) - coded)


@lru_cache(4096)
def headings(codes: tuple[str, ...]) -> Headings:
    groups: list[list[tuple[int, int]]] = []
    latest: dict[str, list[tuple[int, int]]] = {}
    malformed = []
    for index, code in enumerate(codes):
        if not _HEADING_CODE.fullmatch(code):
            malformed += [code] * bool(code)
            groups.append([(0, index)])
            continue
        number, level = code[:-2], _VALUES[code[-2:]]
        # A second level 00 under one number starts another heading, as it does after the 35th.
        if number not in latest or (not level and not min(latest[number])[0]):
            groups.append([])
            latest[number] = groups[-1]
        latest[number].append((level, index))
    indexes = tuple(tuple(index for _, index in sorted(group)) for group in groups)
    clashing = [
        codes[index]
        for group in map(sorted, groups)
        for (before, _), (level, index) in pairwise([(-1, 0), *group])
        if level == before or (before < 0 < level)
    ]
    is_usual = list(codes) == heading_codes(list(map(len, groups)))
    return Headings(indexes, is_usual, tuple(malformed), tuple(clashing))


def heading_codes(sizes: list[int]) -> list[str]:
    """The code of each term, for headings of so many terms."""
    return [
        HEADING_NUMBERS[number % len(HEADING_NUMBERS)] + ordinal(level, "subheadings")
        for number, size in enumerate(sizes)
        for level in range(size)
    ]


def _path(code: str) -> Place:
    if not _UNIT_CODE.fullmatch(code) or len(code) != 1 + 2 * int(code[0]):
        return ()
    return tuple(_VALUES[code[at : at + 2]] for at in range(1, len(code), 2))


def _unit_code(place: Place) -> str:
    if len(place) > MOST_LEVELS:
        raise RecordError("pattern-too-large", f"the pattern has {len(place)} levels, and subfield N can count 9")
    return str(len(place)) + "".join(ordinal(step, "members of a construction") for step in place)
