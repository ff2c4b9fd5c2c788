"""A bibliographic record: a search pattern, and the description of the document that it indexes."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from hashlib import blake2b
from operator import itemgetter

from bridge.messages import Named
from bridge.model import languages, term_details
from bridge.model.display import Displayed
from bridge.model.pattern import Relation, SearchPattern, Subject, Unit
from bridge.model.record import Field
from bridge.model.residue import Residue
from bridge.model.subjects import first_term_to_field

USUAL_GENRE = "am"
SUPPLIED_ID = re.compile("gost-bridge-[0-9a-f]{12}")
"""The id that a record gets where its format demands one and its source gave none."""


class Status(Named):
    NEW = "new"
    AMENDED = "amended"
    DELETED = "deleted"


@dataclass(slots=True, eq=False)
class Document(Displayed):
    """The description is spelled in MARC 21 fields, the richest terms that any of our formats has for it."""

    id: str = ""
    status: Status = Status.NEW
    pattern: SearchPattern = field(default_factory=SearchPattern)
    description: list[Field] = field(default_factory=list)
    """Title, names, imprint and the rest. A writer of MARC adds the mandatory fields that it lacks."""
    genre: str = USUAL_GENRE
    """The type of record and bibliographic level, as in MARC 21 leader 06-07."""
    residue: list[Residue] = field(default_factory=list)
    origins: Mapping[str, str] = field(default_factory=dict, repr=False)
    """The source's name for each tag of the description, where that is not the tag itself."""
    subrecords: dict[str, SearchPattern] = field(default_factory=dict)
    """The patterns of МЕКОФ's secondary subrecords, by the character that marks each."""
    supplied: list[Field] | None = field(default=None, repr=False)
    """The mandatory MARC fields that an earlier conversion added, if the document was read from its output."""

    @property
    def title(self) -> str:
        return next((each.get("a") for each in self.description if each.tag == "245"), "")

    @property
    def language(self) -> str:
        """The language of its text, as a BCP 47 tag; empty if the record does not say."""
        return find_language(self.description)

    @property
    def came_from_marc(self) -> bool:
        """Someone else made it as a MARC 21 record, so it is whole as it stands."""
        return any(each[:2] == ("marc21", "leader") for each in self.residue)

    def patterns(self) -> list[tuple[str, SearchPattern]]:
        """The primary pattern, under an empty mark, and then each subrecord's."""
        return [("", self.pattern), *sorted(self.subrecords.items())] if self.subrecords else [("", self.pattern)]

    def subjects(self) -> Iterator[Subject]:
        """Every descriptor, keyword and subject heading, those of subrecords included."""
        for _, pattern in self.patterns():
            yield from pattern.units()
            yield from pattern.subject_headings

    def subject_fields(self) -> list[Field]:
        """The first term of each subject heading as a MARC 21 field, 600-651: the names that it is about."""
        return [first_term_to_field(each) for each in self.subjects() if not isinstance(each, Unit) and each.terms]

    def supplied_id(self) -> str:
        content = repr(
            (
                [each.text for each in self.subjects()],
                sorted(each[:2] for each in self.description),
                sorted(self.residue),
            )
        )
        return f"gost-bridge-{blake2b(content.encode(), digest_size=6).hexdigest()}"

    def __eq__(self, other: object) -> bool:
        """Fields count in their order within a tag, and residue in its order within a name."""
        return self._compared() == other._compared() if isinstance(other, Document) else NotImplemented

    def __str__(self) -> str:
        status = f"({self.status})" if self.status != Status.NEW else ""
        lines = ["  ".join(filter(None, [self.id, self.title, status])) or "(no id or title)"]
        for mark, pattern in self.patterns():
            lines += [f"  subrecord {mark}:"] if mark else []
            lines += [f"{'    ' if mark else '  '}{line}" for line in _describe_pattern(pattern)]
        return "\n".join(lines)

    def _compared(self) -> tuple[object, ...]:
        patterns = [(mark, pattern.compared(self.language)) for mark, pattern in self.patterns() if pattern]
        description = [each[:2] for each in sorted(self.description, key=itemgetter(0))]
        return self.id, self.status, self.genre, patterns, description, sorted(self.residue, key=itemgetter(0, 1))


def find_language(description: list[Field]) -> str:
    code = ""
    for each in description:
        if each.tag == "041" and (stated := each.get("a")):
            return languages.from_marc(stated[:3])
        if each.tag == "008":
            code = each.text[35:38]
    return languages.from_marc(code) if code.strip() else ""


def strip_isbd_mark(text: str) -> str:
    """A subfield's text less the mark that only announces the next subfield."""
    bare = text.rstrip()
    if bare[-1:] == "," or (bare[-1:] in ("/", ":", ";", "=") and bare[-2:-1].isspace()):
        return bare[:-1].rstrip() or text
    return text


def _describe_pattern(pattern: SearchPattern) -> list[str]:
    """The drawing, and under it what a drawing cannot show."""
    lines = str(pattern).splitlines()
    for unit in pattern.units():
        if said := term_details.format_characteristics(unit.characteristics):
            lines.append(f"· {unit.text}: {said}")
    numbers = {id(relation): number for number, relation in enumerate(pattern.relations, 1)}
    for number, relation in enumerate(pattern.relations, 1):
        members = [
            f"relation {numbers.get(id(each), '?')}" if isinstance(each, Relation) else each.text
            for each in relation.members
        ]
        lines.append(f"· relation {number}: {' + '.join(members)}  {term_details.format_relation(relation)}".rstrip())
    return lines
