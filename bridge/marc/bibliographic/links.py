r"""A pattern's constructions and relations ⇄ `$8` links, and 887 directives for what a link cannot say.

A term has one link for each construction that holds it, the outermost first. The number after the stop is the
ordinal, within that construction, of the term or of the smaller construction that holds the term. So the pattern
`((А Б) В)`, with А and В related as synonyms, is:

    653 ##$81.1\u$82.1\u$842001.1\u$aА
    653 ##$81.1\u$82.2\u$aБ
    653 ##$81.2\u$842001.2\u$aВ
    887 ##$a[gost-bridge pod constructions] 1:2 2:2
    887 ##$a[gost-bridge pod relation] 42001 members=2 paradigmatic=synonym
"""

import re
from collections.abc import Container, Iterator
from functools import lru_cache
from itertools import count, filterfalse
from operator import itemgetter
from typing import NamedTuple

from bridge.findings import RecordError
from bridge.marc.bibliographic.residue_fields import build_directive
from bridge.messages import Message
from bridge.model import term_details
from bridge.model.details import Details
from bridge.model.pattern import Construction, Relation, SearchPattern, Unit, UnitKind, check_depth, nest_units
from bridge.model.record import DELIMITER, from_readable
from bridge.model.relations import dissolve_broken_relations
from bridge.model.residue import Residue
from bridge.model.templates import text_to_line
from bridge.regex import compile_lazily
from bridge.run import Run

# Keywords of directives.
CONSTRUCTIONS = "constructions"
RELATION = "relation"
RELATION_RESIDUE = "relation-residue"

OUR_LINK = compile_lazily(r"\x1f8([1-9][0-9]{0,5})\.([0-9]{1,6})\\u(?=\x1f|\Z)")

_FIRST_RELATION = 42001
"""Relations are numbered as МЕКОФ addresses them, so that they are never mistaken for constructions."""
_MOST_DIGITS = 6
_DESCRIPTOR = UnitKind.DESCRIPTOR  # reaching a member through its class is slow

_ANY_LINK_NUMBER = compile_lazily(r"(?:\x1f|\$)8([0-9]{1,6})")
_SIZE = compile_lazily("([0-9]{1,6}):([0-9]{1,6})")
_RELATION_VALUE = compile_lazily(
    r"(?P<number>[0-9]{5,6}) members=(?P<size>[0-9]{1,6})(?: in=(?P<holders>[0-9.,]+))?"
    r"(?: subrecord=(?P<subrecord>\S+))?(?: (?P<codes>.*))?"
)
_HOLDER = compile_lazily(r"([0-9]{5,6})\.([0-9]{1,6})")
_RELATION_RESIDUE_VALUE = compile_lazily(r"([0-9]{5,6}) (\S+) (\S+) ?(.*)", re.DOTALL)

FieldLink = tuple[int, int]
"""One `$8`: the number of a construction or relation, and the ordinal of a member in it."""
FieldLinks = tuple[FieldLink, ...]
LinkedUnit = tuple[Unit, FieldLinks, str]
"""A unit as its field gives it: with its links, and with its detail `place` if it has one."""


def find_link_numbers(texts: list[str]) -> set[int]:
    """The numbers that these fields, or templates of fields, use in `$8`."""
    joined = "\n".join(texts)
    if "\x1f8" not in joined and "$8" not in joined:
        return set()
    return set(map(int, _ANY_LINK_NUMBER.findall(joined)))


# Writing


class LinkWriter:
    """Numbers the constructions and relations of one record, avoiding the numbers `taken` by its other fields."""

    def __init__(self, taken: set[int]) -> None:
        self._construction_numbers = filterfalse(taken.__contains__, count(1))
        self._relation_numbers = filterfalse(taken.__contains__, count(_FIRST_RELATION))
        self.sizes: list[str] = []
        """`1:3` if construction 1 has three members. Links alone would not show that the last was deleted."""

    def link_constructions(self, pattern: SearchPattern) -> list[tuple[Unit, str]]:
        """Each unit in reading order, with the `$8` subfields of the constructions that hold it. Adds to `sizes`."""
        linked: list[tuple[Unit, str]] = []
        # For each open construction: its members' links up to the last ordinal, and the members still to come.
        pending: list[tuple[str, Iterator[tuple[int, Unit | Construction]]]] = [("", enumerate(pattern.members, 1))]
        while pending:
            start, members = pending[-1]
            for ordinal, member in members:
                subfields = f"{start}{ordinal}\\u" if start else ""
                if isinstance(member, Unit):
                    linked.append((member, subfields))
                    continue
                check_depth(len(pending))
                number = next(self._construction_numbers)
                if number >= _FIRST_RELATION:
                    raise RecordError("pattern-too-large", Message("the pattern has over 42,000 constructions"))
                self.sizes.append(f"{number}:{len(member.members)}")
                pending.append((f"{subfields}{DELIMITER}8{number}.", enumerate(member.members, 1)))
                break
            else:
                pending.pop()
        return linked

    def link_relations(self, pattern: SearchPattern, subrecord: str) -> tuple[dict[int, str], list[Residue]]:
        """The `$8` subfields of each related unit, by its `id`; and the directives that describe the relations.

        A relation has no field to hold a `$8`, so as a member of another it says `in=42002.1` in its directive.
        """
        numbers = {id(relation): next(self._relation_numbers) for relation in pattern.relations}
        subfields: dict[int, str] = {}
        holders: dict[int, list[str]] = {}
        for relation in pattern.relations:
            for ordinal, member in enumerate(relation.members, 1):
                link = f"{numbers[id(relation)]}.{ordinal}"
                if isinstance(member, Unit):
                    subfields[id(member)] = f"{subfields.get(id(member), '')}{DELIMITER}8{link}\\u"
                else:
                    holders.setdefault(id(member), []).append(link)

        directives = []
        for relation in pattern.relations:
            number = numbers[id(relation)]
            value = f"{number} members={len(relation.members)}"
            if id(relation) in holders:
                value += f" in={','.join(holders[id(relation)])}"
            if subrecord:
                value += f" subrecord={text_to_line(subrecord)}"
            if codes := term_details.format_relation(relation):
                value += f" {codes}"
            directives.append(build_directive(RELATION, value))
            for piece in relation.residue:
                directives.append(build_directive(RELATION_RESIDUE, f"{number} {' '.join(piece)}"))
        return subfields, directives


def find_unusual_places(pattern: SearchPattern, negated: set[int]) -> dict[int, Details]:
    """The detail `place` for each unit outside any construction that a reader would put elsewhere, by its `id`.

    A reader puts such units after the constructions, in the order of their fields; and where there are
    constructions, all 650s come before the 653s. `negated` has the `id` of each unit that gets no field.
    """
    members = pattern.members
    has_constructions = Construction in map(type, members)
    places = {}
    is_in_usual_tail, precedes_descriptor = True, False
    for place in range(len(members), 0, -1):
        member = members[place - 1]
        if isinstance(member, Construction):
            is_in_usual_tail = False
            continue
        is_negated = id(member) in negated
        if has_constructions and not is_negated:
            if member.kind == _DESCRIPTOR:
                precedes_descriptor = True
            elif precedes_descriptor:
                is_in_usual_tail = False
        if is_negated or not is_in_usual_tail:
            places[id(member)] = {"place": str(place)}
    return places


# Reading links


def extract_links(text: str, taken: Container[int] = ()) -> tuple[str, FieldLinks]:
    """A field's text without our links, and those links, sorted. A number `taken` by another field is not ours."""
    links: list[FieldLink] = []

    def remove_link(match: re.Match[str]) -> str:
        if int(match[1]) in taken:
            return match[0]
        links.append((int(match[1]), int(match[2])))
        return ""

    return OUR_LINK.sub(remove_link, text), tuple(sorted(links))


@lru_cache(4096)
def parse_links(subfields: str) -> FieldLinks | None:
    """The links in a series of `$8` subfields; None if any of the subfields is not a link of ours."""
    rest, links = extract_links(subfields)
    return None if rest else links


# Reading constructions


class ConstructionSize(NamedTuple):
    """What the links show of one construction."""

    number: int
    members: int
    highest_ordinal: int


class _TreeShape(NamedTuple):
    """The tree that the links and places of a record's units describe. A unit is named by its index."""

    reading_order: tuple[int, ...]
    """The units in constructions, and then those others that state no place."""
    holders: tuple[tuple[int, ...], ...]
    """For each of those, the numbers of the constructions that hold it."""
    placed: tuple[tuple[int, int], ...]
    """The place and the index of each unit that states a place."""
    sizes: tuple[ConstructionSize, ...]


def build_members(units: list[LinkedUnit]) -> tuple[list[Unit | Construction], tuple[ConstructionSize, ...]]:
    """The members of a pattern, nested as the units' links say; and the size of each construction among them."""
    if not units:
        return [], ()
    bare_units, links, places = zip(*units, strict=True)
    shape = _find_tree_shape(links, places)
    members = nest_units(zip(shape.holders, map(bare_units.__getitem__, shape.reading_order), strict=True))
    for place, index in shape.placed:
        members.insert(max(place - 1, 0), bare_units[index])
    return members, shape.sizes


@lru_cache(4096)  # patterns repeat a few shapes
def _find_tree_shape(links: tuple[FieldLinks, ...], places: tuple[str, ...]) -> _TreeShape:
    """Work out the tree, given the links and the detail `place` of each unit."""
    paths = _complete_paths([[link for link in unit_links if link[0] < _FIRST_RELATION] for unit_links in links])
    ordered = sorted((path, index) for index, path in enumerate(paths) if path)
    placed = []
    for index, place in enumerate(places):
        if paths[index]:
            continue
        if place.isdecimal() and len(place) <= _MOST_DIGITS:
            placed.append((int(place), index))
        else:
            ordered.append(([], index))

    ordinals: dict[int, set[int]] = {}
    for path, _ in ordered:
        for number, ordinal in path:
            ordinals.setdefault(number, set()).add(ordinal)
    return _TreeShape(
        reading_order=tuple(index for _, index in ordered),
        holders=tuple(tuple(number for number, _ in path) for path, _ in ordered),
        placed=tuple(sorted(placed)),
        sizes=tuple(ConstructionSize(number, len(found), max(found)) for number, found in ordinals.items()),
    )


def _complete_paths(paths: list[list[FieldLink]]) -> list[list[FieldLink]]:
    """Each unit's links to constructions, with any outer ones that it lacks.

    A term that an editor has added may name only its own sentence. The other terms show what holds that sentence.
    """
    check_depth(max(map(len, paths)))
    outer_links: dict[int, list[FieldLink]] = {}
    for path in paths:
        for depth, (number, _) in enumerate(path):
            if depth >= len(outer_links.get(number, ())):
                outer_links[number] = path[:depth]
    return [[*outer_links[path[-1][0]], path[-1]] if path else [] for path in paths]


def warn_of_deleted_members(found: tuple[ConstructionSize, ...], stated_sizes: str, run: Run) -> None:
    """Warn of each construction with a gap in its ordinals, or with fewer members than `stated_sizes` (`1:3`) says."""
    for number in _find_shrunken_constructions(found, stated_sizes):
        message = Message("a member of construction {number} was deleted, so the rest close up", number=number)
        run.warn("link-dropped", message, "$8")


@lru_cache(4096)
def _find_shrunken_constructions(found: tuple[ConstructionSize, ...], stated_sizes: str) -> list[int]:
    members = {size.number: size.members for size in found}
    expected = [(int(number), int(total)) for number, total in _SIZE.findall(stated_sizes)]
    expected += [(size.number, size.highest_ordinal) for size in found]
    return sorted({number for number, total in expected if members.get(number, 0) < total})


# Reading relations


def find_subrecord(directive: Residue) -> str | None:
    """The mark of the subrecord that a `relation` directive belongs to; None if the directive is out of shape."""
    match = _RELATION_VALUE.fullmatch(directive.value)
    return from_readable(match["subrecord"] or "") if match else None


def has_relation_links(units: list[LinkedUnit]) -> bool:
    return any(links[-1][0] >= _FIRST_RELATION for _, links, _ in units if links)


def build_relations(
    units: list[LinkedUnit], directives: list[Residue], residue_directives: list[Residue], run: Run
) -> list[Relation]:
    """The relations of one pattern, from its units' links and from the `relation` and `relation-residue` directives.

    A link with no directive gives a relation with no codes. A relation that has lost a member may be dissolved.
    """
    relations: dict[int, Relation] = {}
    stated_sizes: dict[int, int] = {}
    members: list[tuple[FieldLink, Unit | Relation]] = [
        (link, unit) for unit, links, _ in units for link in links if link[0] >= _FIRST_RELATION
    ]
    for directive in directives:
        if match := _RELATION_VALUE.fullmatch(directive.value):
            number = int(match["number"])
            relations[number] = term_details.parse_relation(match["codes"] or "")
            stated_sizes[number] = int(match["size"])
            for holder, ordinal in _HOLDER.findall(match["holders"] or ""):
                members.append(((int(holder), int(ordinal)), relations[number]))

    for (number, _), member in sorted(members, key=itemgetter(0)):
        if number not in relations:
            relations[number] = Relation([])
        relations[number].members.append(member)
    for directive in residue_directives:
        match = _RELATION_RESIDUE_VALUE.fullmatch(directive.value)
        if match and int(match[1]) in relations:
            relations[int(match[1])].residue += (Residue(match[2], match[3], match[4]),)

    broken = [relations[number] for number, size in stated_sizes.items() if len(relations[number].members) < size]
    return dissolve_broken_relations([relations[number] for number in sorted(relations)], broken, run, "$8")
