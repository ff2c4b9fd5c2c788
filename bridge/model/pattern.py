"""A document's search pattern (ПОД, GOST 7.52): its terms, and how they stand to each other."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import NamedTuple, TypeVar

from bridge.findings import RecordError
from bridge.messages import Message, Named
from bridge.model.display import Displayed
from bridge.model.residue import Residue

Step = TypeVar("Step")

Place = tuple[int, ...]
"""A unit's ordinal at each level of the hierarchy, from the top and from 1."""

DEEPEST = 200
"""How many constructions may hold one unit. МЕКОФ allows 8."""

_NEEDS_QUOTES = re.compile(r"[\s()]")


class UnitKind(Named):
    DESCRIPTOR = "descriptor"
    KEYWORD = "keyword"


class Weight(IntEnum):
    """GOST 7.52 table 2, position 5."""

    NEGATIVE = 0
    SECONDARY = 1
    QUALIFIER = 2
    MAIN = 3


class Thesaurus(NamedTuple):
    """The vocabulary that a descriptor or subject heading is taken from.

    `Thesaurus()` is a controlled list that the source does not name. `None` in its place is the library's own.
    """

    name: str = ""
    number: str = ""
    """Its registration number in АСВИЯ, such as `032.78`."""
    code: str = ""
    """Its MARC 21 source code, such as `rubbk`."""


class Characteristics(NamedTuple):
    """GOST 7.52 table 2, by the names in `mappings/pod.toml`. An unknown code letter stands as itself."""

    kind: str = ""
    morphology: str = ""
    role: str = ""
    role_in_construction: str = ""
    weight: Weight | str | None = None
    origin: str = ""


NO_CHARACTERISTICS = Characteristics()


class Match(NamedTuple):
    """What the vocabulary says of the concept that a term was linked to."""

    label: str
    language: str
    scheme: str
    """The URI of its scheme, or empty."""
    hidden: bool = False
    """The term is one of the concept's hidden labels."""


@dataclass(slots=True)
class Unit:
    """A descriptor or a keyword."""

    kind: UnitKind
    text: str
    thesaurus: Thesaurus | None = None
    code: str = ""
    language: str = ""
    """A BCP 47 tag; empty for the language of the record."""
    characteristics: Characteristics = field(default=NO_CHARACTERISTICS)
    uri: str = ""
    residue: tuple[Residue, ...] = ()
    origin: str = field(default="", compare=False, repr=False)
    match: Match | None = field(default=None, compare=False, repr=False)

    @property
    def weight(self) -> Weight | str | None:
        return self.characteristics.weight

    def __str__(self) -> str:
        return self.text


@dataclass(slots=True)
class Construction:
    """A sentence of units, a paragraph of sentences, and so on upward (GOST 7.52 §2.1)."""

    members: list["Unit | Construction"]

    def __str__(self) -> str:
        return _draw_members([self])


class TermRole(Named):
    """The first four may be subheadings. Any but a form may be the heading itself."""

    TOPIC = "topic"
    PLACE = "place"
    PERIOD = "period"
    FORM = "form"
    PERSON = "person"
    BODY = "body"
    MEETING = "meeting"
    TITLE = "title"
    EVENT = "event"


class Term(NamedTuple):
    """The heading or one subheading of a subject heading."""

    text: str
    role: TermRole = TermRole.TOPIC


@dataclass(slots=True)
class SubjectHeading:
    """A heading and its subheadings (GOST 7.52 §2.2)."""

    terms: list[Term]
    thesaurus: Thesaurus | None = None
    uri: str = ""
    residue: tuple[Residue, ...] = ()
    origin: str = field(default="", compare=False, repr=False)
    coding: str = ""
    """How a name in the first term divides into MARC 21 subfields: see `bridge.model.subjects`."""
    match: Match | None = field(default=None, compare=False, repr=False)

    @property
    def text(self) -> str:
        return " -- ".join([term.text for term in self.terms])

    def __str__(self) -> str:
        return " — ".join(term.text for term in self.terms)


Subject = Unit | SubjectHeading


@dataclass(slots=True)
class Relation:
    """A stated link between units or other relations of the same pattern (GOST 7.52 §3.5)."""

    members: list["Unit | Relation"]
    syntactic: str = ""
    paradigmatic: str = ""
    weight: Weight | str | None = None
    residue: tuple[Residue, ...] = ()

    def __repr__(self) -> str:
        members = ", ".join(repr(member.text) if isinstance(member, Unit) else "Relation(…)" for member in self.members)
        return f"Relation([{members}], {self.syntactic!r}, {self.paradigmatic!r}, {self.weight!r})"


@dataclass(slots=True, eq=False)
class SearchPattern(Displayed):
    """The descriptors, keywords and subject headings of one document."""

    members: list[Unit | Construction] = field(default_factory=list)
    subject_headings: list[SubjectHeading] = field(default_factory=list)
    relations: list[Relation] = field(default_factory=list)

    def units(self) -> Iterator[Unit]:
        """Every descriptor and keyword, in reading order."""
        pending = self.members[::-1]
        while pending:
            member = pending.pop()
            if isinstance(member, Unit):
                yield member
            else:
                pending += member.members[::-1]

    @property
    def descriptors(self) -> list[Unit]:
        return [unit for unit in self.units() if unit.kind == UnitKind.DESCRIPTOR]

    @property
    def keywords(self) -> list[Unit]:
        return [unit for unit in self.units() if unit.kind == UnitKind.KEYWORD]

    def placed(self) -> list[tuple[Place, Unit]]:
        """Every unit in reading order, with its place in the hierarchy."""
        found: list[tuple[Place, Unit]] = []
        pending: list[tuple[Place, Iterator[tuple[int, Unit | Construction]]]] = [((), enumerate(self.members, 1))]
        while pending:
            above, members = pending[-1]
            for ordinal, member in members:
                if isinstance(member, Construction):
                    pending.append(((*above, ordinal), enumerate(member.members, 1)))
                    break
                found.append(((*above, ordinal), member))
            else:
                pending.pop()
        return found

    def negated(self) -> list[Unit]:
        """The units that the document does not hold: those of negative weight, their own or a relation's."""
        denied: set[int] = set()
        pending: list[Unit | Relation] = [relation for relation in self.relations if relation.weight == Weight.NEGATIVE]
        while pending:
            member = pending.pop()
            if id(member) not in denied:
                denied.add(id(member))
                if isinstance(member, Relation):
                    pending += member.members
        return [unit for unit in self.units() if id(unit) in denied or unit.weight == Weight.NEGATIVE]

    def __bool__(self) -> bool:
        return bool(self.members or self.subject_headings or self.relations)

    def __eq__(self, other: object) -> bool:
        return self.compared() == other.compared() if isinstance(other, SearchPattern) else NotImplemented

    def __str__(self) -> str:
        """As §2.1 and §2.2 draw it: `((А Б) (В Г)) Д`, then a line for each subject heading."""
        return "\n".join(filter(None, [_draw_members(self.members), *map(str, self.subject_headings)]))

    def compared(self, language: str = "") -> tuple[object, ...]:
        """What equality looks at. A unit is the same whether or not it states `language`, that of its record.

        Relations go by the places of their members, since two units may be equal and yet not the same.
        """
        placed = self.placed()
        where: dict[int, object] = {id(unit): place for place, unit in placed}
        where.update({id(relation): number for number, relation in enumerate(self.relations)})
        relations = []
        for relation in self.relations:
            places = [where.get(id(member)) for member in relation.members]
            relations.append((places, relation.syntactic, relation.paradigmatic, relation.weight, relation.residue))
        units = [(at, replace(unit, language="") if unit.language == language else unit) for at, unit in placed]
        return units, self.subject_headings, relations


def nest_units(placed: Iterable[tuple[tuple[Step, ...], Unit]]) -> list[Unit | Construction]:
    """Build a pattern's members from its units in reading order, each with the path of the constructions that hold it.

    `((1,), А), ((1,), Б), ((), В)` gives `(А Б) В`.
    """
    top: list[Unit | Construction] = []
    opened: dict[tuple[Step, ...], list[Unit | Construction]] = {(): top}
    for above, unit in placed:
        if above not in opened:
            check_depth(len(above))
            depth = len(above) - 1
            while above[:depth] not in opened:
                depth -= 1
            for end in range(depth + 1, len(above) + 1):
                opened[above[: end - 1]].append(construction := Construction([]))
                opened[above[:end]] = construction.members
        opened[above].append(unit)
    return top


def check_depth(constructions: int) -> None:
    """Reject the record if a unit stands in more than `DEEPEST` constructions."""
    if constructions > DEEPEST:
        raise RecordError(
            "pattern-too-large", Message("the pattern is nested deeper than the limit of {limit} levels", limit=DEEPEST)
        )


def _draw_members(members: list[Unit | Construction]) -> str:
    """Units on one line, with brackets round each construction: `((А Б) (В Г)) Д`."""
    pieces: list[str] = []
    pending: list[Unit | Construction | None] = [*members[::-1]]  # None closes a bracket
    gap = ""
    while pending:
        member = pending.pop()
        if member is None:
            pieces.append(")")
        elif isinstance(member, Unit):
            pieces.append(gap + (f"«{member.text}»" if _NEEDS_QUOTES.search(member.text) else member.text))
            gap = " "
        elif len(member.members) < 2:  # the standard's appendix: a lone unit is a degenerate construction
            pending += member.members
        else:
            pieces.append(f"{gap}(")
            pending += [None, *member.members[::-1]]
            gap = ""
    return "".join(pieces)
