"""What the model has no word for, as residue of the format `marc21`: whole fields, templates and conventions.

`capture_residue` decides what to store. This module spells each piece, and parses it again for the writer.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from bridge.model.record import Field, escape_character
from bridge.model.residue import Residue
from bridge.model.templates import SLOT, FieldTemplate, field_to_line, line_to_field, parse_template
from bridge.model.vocabulary import Link

MARC21 = "marc21"
ORDER = "order"
TRACES_NARROWER = Residue(MARC21, "traces", "narrower")
"""On an entry: its record traces its narrower terms, which most records leave to be inferred."""
BY_NUMBER = Residue(MARC21, "traces", "by-number")
"""On an entry: its tracings end in a `$0` with the target's control number."""
BY_URI = Residue(MARC21, "traces", "by-uri")
"""On an entry: its tracings end in a `$0` with the target's URI."""
ONE_WAY = Residue(MARC21, "traces", "one-way")
"""On a link: the record of its target has no reciprocal tracing."""

HEADING_TAGS = frozenset(map(str, range(100, 200)))

_LEADER = "leader"
_LEADER_CODES = re.compile("[ -~][zw][ -~]{5}")
_TAG = re.compile("[0-9A-Za-z]{3}")
_DATA_FIELD = re.compile(r"[^$]{2,20}(?:\$[^$]+)+")
_CONTROL_TAGS_WITH_SLOT = ("001", "005", "008")


# Making residue


@lru_cache(4096)
def field_to_residue(field: Field) -> Residue:
    """A whole field as residue, such as `040` with the value `##$aDLC$cDLC`."""
    if field.tag < "010":
        return control_field_to_residue(field)
    return Residue(MARC21, field.tag, field_to_line(field.text).replace(SLOT, escape_character(SLOT)))


def control_field_to_residue(field: Field, value: str = "") -> Residue:
    """A control field as residue, with a slot for the `value` that the model holds: a 005 less its date is `*102058.0`.

    If `value` is empty or is not in the field, the whole text is kept, with no slot.
    """
    if not value or value not in field.text:
        return Residue(MARC21, field.tag, _escape_control_text(field.text))
    before, _, after = field.text.partition(value)
    return Residue(MARC21, field.tag, _escape_control_text(before) + SLOT + _escape_control_text(after))


def leader_to_residue(leader: str) -> Residue:
    """Positions 05-08 and 17-19 of a leader as residue, such as `nz##n##`. The others are lengths or constants."""
    return Residue(MARC21, _LEADER, _escape_control_text(leader[5:9] + leader[17:20]))


def template_to_residue(tag: str, template: FieldTemplate) -> Residue:
    return Residue(MARC21, tag, str(template))


@lru_cache(4096)
def _escape_control_text(text: str) -> str:
    """The text spelled as a template spells its indicators, with `#` for a blank."""
    return str(FieldTemplate(text, ())).replace(SLOT, escape_character(SLOT))


# Using residue


class TaggedTemplate(NamedTuple):
    tag: str
    template: FieldTemplate


def separate_template(residue: Iterable[Residue]) -> tuple[TaggedTemplate | None, list[Residue]]:
    """Split a fact's residue into the template of its field, if any, and the pieces to write as directives."""
    template, others = None, []
    for piece in residue:
        if template is None and _is_data_field(piece):
            template = TaggedTemplate(piece.name, parse_template(piece.value))
        elif piece != ONE_WAY:
            others.append(piece)
    return template, others


def has_residue_to_write(link: Link) -> bool:
    """Whether a link has residue that shapes its field or stands beside it. `ONE_WAY` does neither."""
    return any(piece != ONE_WAY for piece in link.residue)


def fill_control_template(template: str, value: str) -> str:
    """The text of a control field: `20010905` in `*102058.0` is `20010905102058.0`. With no slot, `value` is unused."""
    return value.join(_split_at_slot(template))


@dataclass(slots=True)
class MarcResidue:
    """An entry's residue, sorted by what the writer does with each piece."""

    leader: str = ""
    order: str = ""
    """The tags that were out of numerical order."""
    conventions: tuple[Residue, ...] = ()
    """Any of `TRACES_NARROWER`, `BY_NUMBER` and `BY_URI`."""
    control_templates: dict[str, str] = field(default_factory=dict)
    """The templates of 001, 005 and 008, by tag."""
    heading: TaggedTemplate | None = None
    uri_template: FieldTemplate | None = None
    """The template of the 024 that held the entry's URI."""
    fields: list[Field] = field(default_factory=list)
    """Whole fields, to write as they are."""
    others: list[Residue] = field(default_factory=list)
    """Other formats' residue, and ours that cannot be read, to write as directives."""

    @classmethod
    def parse(cls, residue: list[Residue]) -> "MarcResidue":
        """Sort an entry's residue into the attributes. What is another format's, or unreadable, goes in `others`."""
        parsed = cls()
        for piece in residue:
            if piece.format == MARC21:
                parsed._add_piece(piece)
            else:
                parsed.others.append(piece)
        return parsed

    def _add_piece(self, piece: Residue) -> None:
        """Store one piece of `marc21` residue under the attribute that it belongs to."""
        _, name, value = piece
        if piece in (TRACES_NARROWER, BY_NUMBER, BY_URI):
            self.conventions += (piece,)
        elif name == ORDER:
            self.order = value
        elif name == _LEADER and _LEADER_CODES.fullmatch(codes := fill_control_template(value, "")):
            self.leader = f"00000{codes[:4]}a2200000{codes[4:]}4500"
        elif name in _CONTROL_TAGS_WITH_SLOT and name not in self.control_templates:
            self.control_templates[name] = value
        elif name[:2] == "00" and _TAG.fullmatch(name):
            self.fields.append(Field(name, fill_control_template(value, SLOT)))
        elif not _is_data_field(piece):
            self.others.append(piece)
        elif name in HEADING_TAGS and self.heading is None:
            self.heading = TaggedTemplate(name, parse_template(value))
        elif name == "024" and self.uri_template is None and SLOT in value:
            self.uri_template = parse_template(value)
        else:
            self.fields.append(Field(name, line_to_field(value)))


@lru_cache(4096)
def _is_data_field(residue: Residue) -> bool:
    """Whether the residue is a well-formed MARC data field, or the template of one."""
    format, name, value = residue
    if format != MARC21 or name[:2] == "00" or not (_TAG.fullmatch(name) and _DATA_FIELD.fullmatch(value)):
        return False
    return len(parse_template(value).indicators) == 2


@lru_cache(4096)
def _split_at_slot(template: str) -> list[str]:
    """The unescaped text of a control field before its slot and after it; or all of it, if it has no slot."""
    return [parse_template(part.replace("$", escape_character("$"))).indicators for part in template.split(SLOT, 1)]
