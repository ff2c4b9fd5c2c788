"""What MARC has no place for, written beside its field: in `$7`, or in a nonpublic note tied to it by `$8`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple
from urllib.parse import quote, unquote

from bridge.marc import scaffold
from bridge.model.record import DELIMITER, Field, from_readable
from bridge.model.residue import Residue
from bridge.model.templates import text_to_line

SIGN = "[gost-bridge "
MODEL = "model"
"""The name under which facts of the model itself travel."""

_NOTES = {False: ("667", "  ", "a"), True: ("683", "0 ", "i")}
_TAKES_7 = re.compile(r"[1457]\d\d|024|065|[23]60|67[0578]|680")
_TIE = re.compile(r"([1-9]\d{2,8})\.(\d{1,9})\\u")
_LINK_NUMBER = re.compile(r"\x1f8(\d{1,8})")
_FIRST_TIE = 100  # lower numbers are link marks
_ROOM = 2_400  # characters, of up to four bytes, that a field surely holds
_NOT_IN_VALUE = re.compile(r"[\s%|\x00-\x1f\x7f\ufffe\uffff]")

Attributes = dict[str, str]


class Remark(NamedTuple):
    residue: Residue
    under: Sequence["Remark"] = ()
    """Remarks on this remark."""

    @classmethod
    def of(cls, name: str, attributes: Attributes, text: str = "", under: Sequence["Remark"] = ()) -> "Remark":
        """A fact of the model, such as `kind=creator language=ru | ВИНИТИ`."""
        words = [
            f"{key}={_NOT_IN_VALUE.sub(lambda match: quote(match[0]), value)}" for key, value in attributes.items()
        ]
        return cls(Residue(MODEL, name, " ".join([*words, "|", text_to_line(text)] if text else words)), under)

    @property
    def name(self) -> str:
        """Which fact of the model it states; empty for another format's residue."""
        return self.residue.name if self.residue.format == MODEL else ""

    @property
    def attributes(self) -> Attributes:
        words = (word.partition("=") for word in self.residue.value.partition("|")[0].split())
        return {key: unquote(value) for key, _, value in words}

    @property
    def text(self) -> str:
        return from_readable(self.residue.value.partition("|")[2].strip())


class Remarked(NamedTuple):
    field: Field
    remarks: Sequence[Remark] = ()


class Parted(NamedTuple):
    """A record's own fields, parted from the remarks in it."""

    fields: list[Remarked]
    remarks: list[Remark]
    """Those on the record as a whole."""
    orphans: list[Remark]
    """Those whose field is gone."""


def takes_provenance(tag: str, classifies: bool) -> bool:
    """Whether the field has a `$7`."""
    return not classifies and bool(_TAKES_7.fullmatch(tag))


def note_of(residue: Residue, classifies: bool, ties: Iterable[str] = ()) -> Field:
    tag, indicators, code = _NOTES[classifies]
    return Field.of(tag, indicators, [*(("8", tie) for tie in ties), (code, scaffold.residue_text(residue))])


def residue_of(field: Field) -> Residue | None:
    """The residue in a nonpublic note."""
    if field.tag not in ("667", "683") or SIGN not in field.text:
        return None
    return scaffold.residue_in(field.get("a" if field.tag == "667" else "i"))


def merged(fields: list[Remarked], remarks: list[Remark], classifies: bool) -> list[Field]:
    """The fields in their order, with every remark in its place."""
    if not remarks and not any(each.remarks for each in fields):
        return [each.field for each in fields]
    used = [int(number) for each in fields for number in _LINK_NUMBER.findall(each.field.text)]
    numbers = count(max([_FIRST_TIE - 1, *used]) + 1)
    own: list[Field] = []
    notes = [note for remark in remarks for note in _notes(remark, [], numbers, classifies)]
    for field, beside in fields:
        inline = "".join(DELIMITER + "".join(scaffold.residue_subfield(remark.residue)) for remark in beside)
        if not beside or (takes_provenance(field.tag, classifies) and len(field.text) + len(inline) < _ROOM):
            own.append(Field(field.tag, field.text + inline))
            continue
        number = next(numbers)
        own.append(Field(field.tag, f"{field.text[:2]}{DELIMITER}8{number}.1\\u{field.text[2:]}"))
        notes += _notes_under(number, beside, numbers, classifies)
    place = next((place for place, field in enumerate(own) if field.tag > _NOTES[classifies][0]), len(own))
    return [*own[:place], *notes, *own[place:]]


def _notes(remark: Remark, ties: list[str], numbers: Iterator[int], classifies: bool) -> list[Field]:
    if not remark.under:
        return [note_of(remark.residue, classifies, ties)]
    number = next(numbers)
    first = note_of(remark.residue, classifies, [*ties, f"{number}.1\\u"])
    return [first, *_notes_under(number, remark.under, numbers, classifies)]


def _notes_under(number: int, remarks: Sequence[Remark], numbers: Iterator[int], classifies: bool) -> list[Field]:
    return [
        note
        for place, remark in enumerate(remarks, 2)
        for note in _notes(remark, [f"{number}.{place}\\u"], numbers, classifies)
    ]


def parted(fields: list[Field]) -> Parted:
    """The inverse of `merged`."""
    residues = [residue_of(field) for field in fields]
    tied: dict[str, list[Remark]] = {}
    whole: list[Remark] = []
    owned: set[str] = set()
    for field, residue in zip(fields, residues, strict=True):
        if residue:
            ties = [match.groups() for code, value in field.subfields() if code == "8" and (match := _TIE.match(value))]
            own = next((number for number, place in ties if place == "1"), "")
            above = next((number for number, place in ties if place != "1"), "")
            remark = Remark(residue, tied.setdefault(own, []) if own and own != above else ())
            (tied.setdefault(above, []) if above else whole).append(remark)
            owned.add(own)
    native = [_stripped(field, tied, owned) for field, residue in zip(fields, residues, strict=True) if not residue]
    return Parted(native, whole, [remark for number, each in tied.items() if number not in owned for remark in each])


def _stripped(field: Field, tied: dict[str, list[Remark]], owned: set[str]) -> Remarked:
    if field.tag < "010" or (SIGN not in field.text and "\\u" not in field.text):
        return Remarked(field)
    subfields, remarks = [], []
    for code, value in field.subfields():
        if code == "7" and (residue := scaffold.residue_in(value)):
            remarks.append(Remark(residue))
        elif code == "8" and (tie := _TIE.fullmatch(value)) and tie[1] in tied:
            remarks += tied[tie[1]]
            owned.add(tie[1])
        else:
            subfields.append((code, value))
    return Remarked(Field.of(field.tag, field.indicators, subfields or [("a", "")]), remarks)
