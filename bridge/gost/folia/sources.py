"""Tells a record's own fields from those that describe its source (§5.4.5), and one source from another (§4.4)."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from bridge.gost.folia import remarks
from bridge.gost.folia.table import ID, REGISTRATION, SOURCE_TYPE, TITLE, Table
from bridge.model.record import Field, Record
from bridge.model.spelling import fold_spelling

NOT_GIVEN = "не указано"
"""What a mandatory field holds when there is nothing to put in it. It is never read as a fact."""

Description = dict[str, list[Field]]
"""A source's fields, by tag."""

_OWN = remarks.PREFIX + "own "


class Identity(NamedTuple):
    """Each part is empty if a record does not give it."""

    name: str
    """The URI or key that a remark gives."""
    title: str
    registration: str

    def may_be(self, other: "Identity") -> bool:
        if self.name:
            return self.name == other.name
        return all(not (ours and theirs) or ours == theirs for ours, theirs in zip(self, other, strict=True))


@dataclass(slots=True, eq=False)
class Source:
    description: Description
    records: list[Record | None] = field(default_factory=list)
    """Each with its own fields alone. None stands where an update has deleted one."""

    def fields(self) -> list[Field]:
        return [each for fields in self.description.values() for each in fields]


def identity(description: Description) -> Identity:
    """Appendix А gives one title in two cases, and one number as `534 82` and `534.82`."""
    names = (
        remarks.said(each, word, remarks.OF_SOURCE)
        for each in description.get(remarks.TAG, ())
        for word in ("uri", "key")
    )
    title, registration = (description[tag][0].text if tag in description else "" for tag in (TITLE, REGISTRATION))
    return Identity(
        next(filter(None, names), ""),
        fold_spelling(title).rstrip("."),
        "" if registration == NOT_GIVEN else re.sub(r"\W", "", fold_spelling(registration)),
    )


def by_tag(fields: Iterable[Field]) -> Description:
    grouped = defaultdict(list)
    for each in fields:
        grouped[each.tag].append(each)
    return dict(grouped)


def take_description(record: Record, table: Table) -> Description:
    """Remove the fields that are about the source, and return them."""
    tags = table.source_tags
    own, about = [], []
    for each in record.fields:
        if each.tag in tags:
            about.append(each)
        elif each.tag != remarks.TAG or not each.text.startswith(remarks.PREFIX):
            own.append(each)
        elif each.text.startswith(remarks.OF_SOURCE):
            about.append(each)
        elif each.text.startswith(_OWN) and (tag := each.text[len(_OWN) :][:3]) in tags:
            own.append(Field(tag, each.text[len(_OWN) + 4 :], each.mark))
        else:
            own.append(each)
    record.fields = own
    return by_tag(about) if about else {}


def headed(description: Description, records: Iterable[Record], table: Table) -> Iterator[Record]:
    """The records of one source as a file has them: the first describes the source, and each has its type.

    §5.4.5 does not list 800 among the fields that may be left out.
    """
    tags = table.source_tags
    about = [each for fields in description.values() for each in fields]
    kind = description.get(SOURCE_TYPE, [])
    linked = [each for each in about if each.tag in ("302", "750", "751")]
    for place, record in enumerate(records):
        fields = record.fields
        own = by_tag(each for each in fields if each.tag in tags) if has_source_fields(record, table) else {}
        if own:
            # What would be taken for the source's has to say that it is not.
            unclear = {tag for tag in own if not place or own[tag] == description.get(tag)}
            fields = [_as_own(each) if each.tag in unclear else each for each in fields]
        if not place:
            at = int(bool(fields) and fields[0].tag == ID)
            fields = [*fields[:at], *(each for each in about if each.tag < "030"), *fields[at:]]
            fields += [each for each in about if each.tag >= "030"]
        else:
            fields = fields + _needed(linked, fields, own) if linked else fields
            fields = fields if SOURCE_TYPE in own else fields + kind
        yield Record(record.leader, fields, record.number)


def has_source_fields(record: Record, table: Table) -> bool:
    return not table.source_tags.isdisjoint([each.tag for each in record.fields])


def _needed(linked: list[Field], fields: list[Field], own: Description) -> list[Field]:
    """A 313 or 752 is read with the 302 or 750 that bears its mark, so those are repeated beside it."""
    partners = {"313": ("302",), "752": ("750", "751")}
    marks = {(tag, each.mark[3:]) for each in fields if each.mark[3:].strip() for tag in partners.get(each.tag, ())}
    tags = {each.tag for each in linked if (each.tag, each.mark[3:]) in marks} - own.keys()
    return [each for each in linked if each.tag in tags]


def _as_own(each: Field) -> Field:
    return Field(remarks.TAG, f"{_OWN}{each.tag} {each.text}", each.mark)
