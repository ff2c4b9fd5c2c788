"""Which of a record's fields describe its source (§5.4.5), and how one source is told from another (§4.4).

A file gives a source's fields, such as its title (811) and date (812), in the source's first record.
In memory they stand apart from the records, as the source's description.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from bridge.gost.folia.directives import SOURCE_PREFIX, directive_to_field, find_directive_value
from bridge.gost.folia.mapping import COMMENT, ID, NOT_GIVEN, REGISTRATION, SOURCE_TYPE, TITLE, FoliaMapping
from bridge.model.record import Field, Record, get_tag
from bridge.model.spelling import fold_spelling

SourceDescription = dict[str, list[Field]]
"""A source's fields, by tag."""

_PARTNER_TAGS = {"313": ("302",), "752": ("750", "751")}
"""A subject code is read with the classification that bears its link mark, and a frequency with its database."""


@dataclass(slots=True, eq=False)
class FoliaSource:
    """One thesaurus, rubricator or dictionary of a file: its description, and the records of its entries."""

    description: SourceDescription
    records: list[Record | None]
    """Each has only its own fields. None stands where an update has deleted a record."""

    def list_fields(self) -> list[Field]:
        """The fields of the description."""
        return _flatten(self.description)


class SourceIdentity(NamedTuple):
    """What tells one source from another. A part is empty if the record does not give it."""

    name: str
    """The URI or key that a directive gives."""
    title: str
    registration: str

    def is_compatible_with(self, other: "SourceIdentity") -> bool:
        """Whether this may be the other source: it has the other's name, or no name and no part that differs."""
        if self.name:
            return self.name == other.name
        return all(ours == theirs for ours, theirs in zip(self, other, strict=True) if ours and theirs)


def identify_source(description: SourceDescription) -> SourceIdentity:
    """A source's name, title and registration number, the last two with their spelling folded.

    Appendix А gives one title in two letter cases, and one number as `534 82` and `534.82`.
    """
    title = _get_first_text(description, TITLE)
    registration = _get_first_text(description, REGISTRATION)
    return SourceIdentity(
        name=_find_name(description),
        title=fold_spelling(title).rstrip("."),
        registration="" if registration == NOT_GIVEN else re.sub(r"\W", "", fold_spelling(registration)),
    )


def _get_first_text(description: SourceDescription, tag: str) -> str:
    """The text of the description's first field with this tag, or an empty string."""
    return description[tag][0].text if tag in description else ""


def _find_name(description: SourceDescription) -> str:
    """The value of the first `gb: source uri` or `gb: source key` directive, or an empty string."""
    for comment in description.get(COMMENT, ()):
        for keyword in ("uri", "key"):
            if name := find_directive_value(comment, keyword, SOURCE_PREFIX):
                return name
    return ""


def group_by_tag(fields: Iterable[Field]) -> SourceDescription:
    grouped = defaultdict(list)
    for field in fields:
        grouped[field.tag].append(field)
    return dict(grouped)


def _flatten(description: SourceDescription) -> list[Field]:
    return [field for fields in description.values() for field in fields]


def has_source_fields(record: Record, mapping: FoliaMapping) -> bool:
    """Whether a record has a field whose tag describes a source, such as a title (811). Directives do not count."""
    return not mapping.source_tags.isdisjoint(map(get_tag, record.fields))


def detach_source_fields(record: Record, mapping: FoliaMapping) -> SourceDescription:
    """Remove from a record the fields and directives that are about its source, and return them by tag.

    `030 gb: own 016 19900101` is about this entry alone, so it stays in the record, as the field `016 19900101`.
    """
    source_tags = mapping.source_tags
    own, detached = [], []
    for field in record.fields:
        tag = field.tag
        if tag in source_tags:
            detached.append(field)
        elif tag != COMMENT:
            own.append(field)
        elif field.text.startswith(SOURCE_PREFIX):
            detached.append(field)
        else:
            own.append(_own_directive_to_field(field, source_tags) or field)
    record.fields = own
    return group_by_tag(detached) if detached else {}


def attach_source_fields(
    description: SourceDescription, records: Iterable[Record], mapping: FoliaMapping
) -> Iterator[Record]:
    """Copies of the records as a file has them: the first has the whole description, and each the source's type (800).

    §5.4.5 does not let later records leave out the type. They also repeat the source fields that their link marks
    point to. An entry's own field that would be taken for the source's becomes `030 gb: own …`.
    """
    source_fields = _flatten(description)
    type_fields = description.get(SOURCE_TYPE, [])
    partners = [field for field in source_fields if any(field.tag in tags for tags in _PARTNER_TAGS.values())]
    for place, record in enumerate(records):
        fields = record.fields
        own: SourceDescription = {}
        if has_source_fields(record, mapping):
            own = group_by_tag(field for field in fields if field.tag in mapping.source_tags)
            # A reader would take these for the source's.
            unclear = {tag for tag in own if place == 0 or own[tag] == description.get(tag)}
            fields = [_field_to_own_directive(field) if field.tag in unclear else field for field in fields]
        if place == 0:
            fields = _merge_description(source_fields, fields)
        else:
            if partners:
                fields = fields + _select_partners(partners, fields, own)
            if SOURCE_TYPE not in own:
                fields = fields + type_fields
        yield Record(record.leader, fields, record.number)


def _merge_description(source_fields: list[Field], fields: list[Field]) -> list[Field]:
    """A new list of a record's fields with the source's added.

    The record's creator (014) and date (016) go after the identifier (001), and the others at the end.
    """
    start = 1 if fields and fields[0].tag == ID else 0
    leading = [field for field in source_fields if field.tag < COMMENT]
    trailing = [field for field in source_fields if field.tag >= COMMENT]
    return [*fields[:start], *leading, *fields[start:], *trailing]


def _select_partners(partners: list[Field], fields: list[Field], own: SourceDescription) -> list[Field]:
    """Those of `partners` that a record must repeat, because one of its `fields` shares a link mark with one of them.

    A subject code (313) needs its classification (302), and a frequency (752) its database (750, 751). All the
    partners with such a tag are returned, unless `own`, the record's own source fields, has that tag.
    """
    wanted: set[tuple[str, str]] = set()
    for field in fields:
        if field.mark[3:].strip():
            wanted.update((tag, field.mark[3:]) for tag in _PARTNER_TAGS.get(field.tag, ()))
    tags = {partner.tag for partner in partners if (partner.tag, partner.mark[3:]) in wanted} - own.keys()
    return [partner for partner in partners if partner.tag in tags]


def _field_to_own_directive(field: Field) -> Field:
    """`016 19900101` to `030 gb: own 016 19900101`: a source field that belongs to one entry alone."""
    return directive_to_field("own", f"{field.tag} {field.text}", part=field.mark)


def _own_directive_to_field(comment: Field, source_tags: frozenset[str]) -> Field | None:
    """`030 gb: own 016 19900101` to `016 19900101`. None for another comment, or a tag not in `source_tags`."""
    value = find_directive_value(comment, "own") or ""
    tag, text = value[:3], value[4:]
    return Field(tag, text, comment.mark) if tag in source_tags else None
