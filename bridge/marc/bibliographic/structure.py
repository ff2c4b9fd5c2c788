"""A pattern's constructions and relations ⇄ `$8` links, and an 887 for what a link cannot say.

A term has one link for each construction that holds it, the outermost first. The number after the stop is
the ordinal, within that construction, of the term or of the smaller construction that it stands in.
"""

import re
from collections.abc import Container, Iterator
from functools import lru_cache
from itertools import count, filterfalse
from operator import itemgetter
from typing import NamedTuple

from bridge.findings import RecordError
from bridge.model import term_details
from bridge.model.pattern import Construction, Relation, SearchPattern, Unit, UnitKind, check_depth, nest_units
from bridge.model.record import DELIMITER, from_readable
from bridge.model.relations import dissolve_broken_relations
from bridge.model.residue import Residue
from bridge.model.templates import text_to_line
from bridge.model.term_details import Details
from bridge.run import Run

FIRST_RELATION = 42001
"""Relations are numbered as МЕКОФ addresses them, so that they are never mistaken for constructions."""
LINK = re.compile(r"\x1f8([1-9][0-9]{0,5})\.([0-9]{1,6})\\u(?=\x1f|\Z)")
SIZES = "constructions"
RELATION = "relation"
RELATION_RESIDUE = "relation-residue"

_ANY_LINK = re.compile(r"(?:\x1f|\$)8([0-9]{1,6})")
_SIZE = re.compile("([0-9]{1,6}):([0-9]{1,6})")
_RELATION = re.compile(r"([0-9]{5,6}) members=([0-9]{1,6})(?: in=([0-9.,]+))?(?: subrecord=(\S+))?(?: (.*))?")
_WITHIN = re.compile(r"([0-9]{5,6})\.([0-9]{1,6})")
_RELATION_RESIDUE = re.compile(r"([0-9]{5,6}) (\S+) (\S+) ?(.*)", re.DOTALL)
_FIRST = itemgetter(0)

Link = tuple[int, int]
Links = tuple[Link, ...]


Linked = tuple[Unit, Links, str]
"""A unit as its field gives it: with its links, and the place that it states."""


def link_numbers(texts: list[str]) -> set[int]:
    """The numbers that these fields or forms use in `$8`."""
    joined = "\n".join(texts)
    return set(map(int, _ANY_LINK.findall(joined))) if "\x1f8" in joined or "$8" in joined else set()


class Linker:
    """Numbers the constructions and relations of one record."""

    def __init__(self, taken: set[int]) -> None:
        self._constructions = filterfalse(taken.__contains__, count(1))
        self._relations = filterfalse(taken.__contains__, count(FIRST_RELATION))
        self.sizes: list[str] = []
        """`1:3` if construction 1 has three members. Links alone would not show that the last was deleted."""

    def constructions(self, pattern: SearchPattern) -> list[tuple[Unit, str]]:
        """Each unit in reading order, with its `$8` subfields."""
        found: list[tuple[Unit, str]] = []
        pending: list[tuple[str, Iterator[tuple[int, Unit | Construction]]]] = [("", enumerate(pattern.members, 1))]
        while pending:
            opening, members = pending[-1]
            for ordinal, member in members:
                links = f"{opening}{ordinal}\\u" if opening else ""
                if isinstance(member, Unit):
                    found.append((member, links))
                    continue
                check_depth(len(pending))
                if (number := next(self._constructions)) >= FIRST_RELATION:
                    raise RecordError("pattern-too-large", "the pattern has over 42,000 constructions")
                self.sizes.append(f"{number}:{len(member.members)}")
                pending.append((f"{links}{DELIMITER}8{number}.", enumerate(member.members, 1)))
                break
            else:
                pending.pop()
        return found

    def relations(self, pattern: SearchPattern, mark: str) -> tuple[dict[int, str], list[Residue]]:
        """The `$8` subfields of each related unit, by its `id`; and the notes that describe the relations."""
        numbers = {id(relation): next(self._relations) for relation in pattern.relations}
        links: dict[int, str] = {}
        within: dict[int, list[str]] = {}
        for relation in pattern.relations:
            for ordinal, member in enumerate(relation.members, 1):
                link = f"{numbers[id(relation)]}.{ordinal}"
                if isinstance(member, Unit):
                    links[id(member)] = f"{links.get(id(member), '')}{DELIMITER}8{link}\\u"
                else:
                    within.setdefault(id(member), []).append(link)
        notes = []
        for relation in pattern.relations:
            number = numbers[id(relation)]
            said = f"{number} members={len(relation.members)}"
            said += f" in={','.join(within[id(relation)])}" if id(relation) in within else ""
            said += f" subrecord={text_to_line(mark)}" if mark else ""
            notes.append(
                Residue(term_details.FORMAT, RELATION, f"{said} {term_details.format_relation(relation)}".rstrip(" "))
            )
            for each in relation.residue:
                notes.append(Residue(term_details.FORMAT, RELATION_RESIDUE, f"{number} {' '.join(each)}"))
        return links, notes


def places(pattern: SearchPattern, hidden: set[int]) -> dict[int, Details]:
    """The place of each unit that stands alone where a reader would not put it, by its `id`.

    A reader puts such units after the constructions, in the order of their fields.
    """
    members = pattern.members
    is_linear = Construction not in map(type, members)
    found = {}
    is_usual, descriptors_began = True, False
    for place in range(len(members), 0, -1):
        member = members[place - 1]
        if isinstance(member, Construction):
            is_usual = False
            continue
        if id(member) not in hidden and not is_linear:
            descriptors_began = descriptors_began or member.kind == UnitKind.DESCRIPTOR
            is_usual = is_usual and not (descriptors_began and member.kind == UnitKind.KEYWORD)
        if id(member) in hidden or not is_usual:
            found[id(member)] = {"place": str(place)}
    return found


def unlinked(text: str, taken: Container[int] = ()) -> tuple[str, Links]:
    """A field's text less our links, and those links. A number that is `taken` by another field is not ours."""
    links: list[Link] = []

    def lifted(match: re.Match[str]) -> str:
        if int(match[1]) in taken:
            return match[0]
        links.append((int(match[1]), int(match[2])))
        return ""

    return LINK.sub(lifted, text), tuple(sorted(links))


@lru_cache(4096)
def links_in(subfields: str) -> Links | None:
    """The links that these subfields are; None if there is anything else among them."""
    rest, links = unlinked(subfields)
    return None if rest else links


class _Shape(NamedTuple):
    """What the links and places of a record's units come to, by the units' indexes."""

    held: tuple[int, ...]
    """Those in constructions, in reading order, and then the others that state no place."""
    holders: tuple[tuple[int, ...], ...]
    placed: tuple[tuple[int, int], ...]
    ordinals: tuple[tuple[int, int, int], ...]
    """For each construction, its number, how many ordinals its members have, and the highest."""


def members_of(units: list[Linked], found: list[tuple[int, int, int]]) -> list[Unit | Construction]:
    """`found` gains what `report_deleted` needs to know of each construction."""
    if not units:
        return []
    own, links, places = zip(*units, strict=True)
    shape = _shape(links, places)
    found += shape.ordinals
    members = nest_units(zip(shape.holders, map(own.__getitem__, shape.held), strict=True))
    for ordinal, index in shape.placed:
        members.insert(max(ordinal - 1, 0), own[index])
    return members


def report_deleted(found: list[tuple[int, int, int]], sizes: str, run: Run) -> None:
    """Warn of each construction that has fewer members than its ordinals, or the note of `sizes`, give it."""
    for number in _bereft(tuple(found), sizes):
        run.warn("link-dropped", f"a member of construction {number} was deleted, so the rest close up", "$8")


@lru_cache(4096)
def _bereft(found: tuple[tuple[int, int, int], ...], sizes: str) -> list[int]:
    totals = {number: total for number, total, _ in found}
    stated = [(int(number), int(size)) for number, size in _SIZE.findall(sizes)]
    stated += [(number, highest) for number, _, highest in found]
    return sorted({number for number, size in stated if totals.get(number, 0) < size})


@lru_cache(4096)
def _shape(links: tuple[Links, ...], places: tuple[str, ...]) -> _Shape:
    chains = [[link for link in own if link[0] < FIRST_RELATION] for own in links]
    check_depth(max(map(len, chains)))
    # A term that an editor has added may name only its own sentence. The others know what holds that.
    above: dict[int, list[Link]] = {}
    for chain in chains:
        for depth, (number, _) in enumerate(chain):
            if depth >= len(above.get(number, ())):
                above[number] = chain[:depth]
    held = sorted(([*above[chain[-1][0]], chain[-1]], index) for index, chain in enumerate(chains) if chain)
    placed = []
    for index, place in enumerate(places):
        if not chains[index] and place.isdecimal() and len(place) < 7:
            placed.append((int(place), index))
        elif not chains[index]:
            held.append(([], index))
    ordinals: dict[int, set[int]] = {}
    for number, ordinal in (link for chain, _ in held for link in chain):
        ordinals.setdefault(number, set()).add(ordinal)
    return _Shape(
        tuple(index for _, index in held),
        tuple(tuple(map(_FIRST, chain)) for chain, _ in held),
        tuple(sorted(placed)),
        tuple((number, len(found), max(found)) for number, found in ordinals.items()),
    )


def subrecord_of(note: Residue) -> str | None:
    """The mark of the subrecord that a note on a relation belongs to; None if the note is out of shape."""
    match = _RELATION.fullmatch(note.value)
    return from_readable(match[4] or "") if match else None


def are_related(units: list[Linked]) -> bool:
    return any(links[-1][0] >= FIRST_RELATION for _, links, _ in units if links)


def relations_of(units: list[Linked], notes: list[Residue], carried: list[Residue], run: Run) -> list[Relation]:
    relations: dict[int, Relation] = {}
    totals: dict[int, int] = {}
    members: list[tuple[Link, Unit | Relation]] = [
        (link, unit) for unit, links, _ in units for link in links if link[0] >= FIRST_RELATION
    ]
    for match in filter(None, (_RELATION.fullmatch(note.value) for note in notes)):
        relation = relations[int(match[1])] = term_details.parse_relation(match[5] or "")
        totals[int(match[1])] = int(match[2])
        if match[3]:
            members += [((int(number), int(ordinal)), relation) for number, ordinal in _WITHIN.findall(match[3])]
    for (number, _), member in sorted(members, key=_FIRST):
        if number not in relations:
            relations[number] = Relation([])
        relations[number].members.append(member)
    for match in filter(None, (_RELATION_RESIDUE.fullmatch(note.value) for note in carried)):
        if int(match[1]) in relations:
            relations[int(match[1])].residue += (Residue(match[2], match[3], match[4]),)
    bereft = [relations[number] for number, total in totals.items() if len(relations[number].members) < total]
    return dissolve_broken_relations([relations[number] for number in sorted(relations)], bereft, run, "$8")
