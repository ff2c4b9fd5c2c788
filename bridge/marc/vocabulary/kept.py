"""This format's own residue: whole fields that the model has no word for, and the forms of those that it has."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from bridge.marc.vocabulary.table import FORMAT
from bridge.model.record import Field, escape_character
from bridge.model.residue import Residue
from bridge.model.templates import SLOT, FieldTemplate, field_to_line, line_to_field, parse_template

LEADER = "leader"
ORDER = "order"
TRACES_NARROWER = Residue(FORMAT, "traces", "narrower")
"""On an entry: its record names its narrower terms, which most leave to be inferred."""
BY_NUMBER, BY_URI = Residue(FORMAT, "traces", "by-number"), Residue(FORMAT, "traces", "by-uri")
"""On an entry: its tracings end in a `$0` with the target's control number, or its URI."""
ONE_WAY = Residue(FORMAT, "traces", "one-way")
"""On a link: the record of its target does not answer it."""

HEADING_TAGS = frozenset(map(str, range(100, 200)))

_TAG = re.compile("[0-9A-Za-z]{3}")
_DATA = re.compile(r"[^$]{2,20}(?:\$[^$]+)+")
_SLOTTED = ("001", "005", "008")


@lru_cache(4096)
def whole(field: Field) -> Residue:
    if field.tag < "010":
        return control(field.tag, field.text)
    return Residue(FORMAT, field.tag, field_to_line(field.text).replace(SLOT, escape_character(SLOT)))


def control(tag: str, text: str, value: str = "") -> Residue:
    """A control field with `#` for a blank, and a slot for the value that the model holds."""
    before, slot, after = text.partition(value) if value else (text, "", "")
    return Residue(FORMAT, tag, _fixed(before) + SLOT * bool(slot) + _fixed(after))


def control_text(form: str, value: str) -> str:
    return value.join(_around_slot(form))


def leader_part(leader: str) -> Residue:
    """The positions that are neither lengths nor fixed: 05-08 and 17-19."""
    return Residue(FORMAT, LEADER, _fixed(leader[5:9] + leader[17:20]))


def form(tag: str, found: FieldTemplate) -> Residue:
    return Residue(FORMAT, tag, str(found))


def form_in(residue: Iterable[Residue]) -> tuple[tuple[str, FieldTemplate] | None, list[Residue]]:
    """The tag and form in a fact's residue, and the residue that is not ours to use."""
    found, rest = None, []
    for each in residue:
        if found is None and _is_data_field(each):
            found = each.name, parse_template(each.value)
        elif each != ONE_WAY:
            rest.append(each)
    return found, rest


@dataclass(slots=True)
class Kept:
    """An entry's residue, sorted out."""

    leader: str = ""
    order: str = ""
    traces: tuple[Residue, ...] = ()
    controls: dict[str, str] = field(default_factory=dict)
    """The forms of 001, 005 and 008."""
    heading: tuple[str, FieldTemplate] | None = None
    uri: FieldTemplate | None = None
    fields: list[Field] = field(default_factory=list)
    others: list[Residue] = field(default_factory=list)

    @classmethod
    def of(cls, residue: list[Residue]) -> "Kept":
        kept = cls()
        for each in residue:
            if each.format != FORMAT or not kept._take(each):
                kept.others.append(each)
        return kept

    def _take(self, residue: Residue) -> bool:
        _, name, value = residue
        if residue in (TRACES_NARROWER, BY_NUMBER, BY_URI):
            self.traces += (residue,)
        elif name == ORDER:
            self.order = value
        elif name == LEADER and re.fullmatch("[ -~][zw][ -~]{5}", part := control_text(value, "")):
            self.leader = f"00000{part[:4]}a2200000{part[4:]}4500"
        elif name in _SLOTTED and name not in self.controls:
            self.controls[name] = value
        elif name[:2] == "00" and _TAG.fullmatch(name):
            self.fields.append(Field(name, control_text(value, SLOT)))
        elif not _is_data_field(residue):
            return False
        elif name in HEADING_TAGS and self.heading is None:
            self.heading = name, parse_template(value)
        elif name == "024" and self.uri is None and SLOT in value:
            self.uri = parse_template(value)
        else:
            self.fields.append(Field(name, line_to_field(value)))
        return True


@lru_cache(4096)
def _is_data_field(residue: Residue) -> bool:
    format, name, value = residue
    if format != FORMAT or name[:2] == "00" or not (_TAG.fullmatch(name) and _DATA.fullmatch(value)):
        return False
    return len(parse_template(value).indicators) == 2


@lru_cache(4096)
def _around_slot(form: str) -> list[str]:
    return [parse_template(part.replace("$", escape_character("$"))).indicators for part in form.split(SLOT, 1)]


@lru_cache(4096)
def _fixed(text: str) -> str:
    return str(FieldTemplate(text, ())).replace(SLOT, escape_character(SLOT))
