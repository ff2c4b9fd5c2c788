"""Labels, notes and links as remarks: whole where they have no field, and in part where their field says less."""

from collections.abc import Iterable
from enum import StrEnum
from typing import TypeVar

from bridge.marc.vocabulary.facts import Fact
from bridge.marc.vocabulary.remarks import Attributes, Remark
from bridge.marc.vocabulary.wording import untidied
from bridge.model.kinds import LabelKind, LabelRole, LinkKind, NoteKind
from bridge.model.languages import is_tag
from bridge.model.residue import Residue
from bridge.model.vocabulary import Label, Link, Note

DETAIL = "detail"
STAND_IN = "stand-in"
"""The detail of a 1XX that is there only because a record must have one."""
IMPLIED = "implied"
"""The detail of a 4XX or 5XX that only follows from what another record states."""

_Kind = TypeVar("_Kind", bound=StrEnum)


class BadRemarkError(ValueError):
    """A remark that was edited into something we cannot read."""


def differences(fact: Fact, read: Fact) -> Attributes:
    """What a reader must be told to get `fact` where it would get `read`. A link's target is another matter."""
    found: Attributes = {}
    if isinstance(fact, Label) and isinstance(read, Label) and fact.role is not read.role:
        found["role"] = fact.role
    if fact.kind is not read.kind:
        found["kind"] = fact.kind
    if not isinstance(fact, Link) and fact.language != read.language:
        found["language"] = fact.language
    if fact.mark != read.mark:
        found["mark"] = fact.mark
    return found


def remarks_beside(details: Attributes, residue: Iterable[Residue]) -> list[Remark]:
    return [*([Remark.of(DETAIL, details)] if details else []), *map(Remark, residue)]


def amend(fact: Fact, details: Attributes) -> None:
    """The inverse of `differences`. Nothing is changed if the details cannot be read."""
    language = details.get("language", "")
    if language and not is_tag(language):
        raise BadRemarkError(f"{language!r} is not a language tag")
    if isinstance(fact, Label):
        fact.role, fact.kind = (
            member(LabelRole, details, "role", fact.role),
            member(LabelKind, details, "kind", fact.kind),
        )
    elif isinstance(fact, Note):
        fact.kind = member(NoteKind, details, "kind", fact.kind)
    else:
        fact.kind = member(LinkKind, details, "kind", fact.kind)
        fact.code = details.get("code", fact.code)
        fact.text = details.get("text", fact.text)
    fact.language = details.get("language", fact.language)
    fact.mark = details.get("mark", fact.mark)
    fact.text = untidied(fact.text, details)


def carrying(fact: Label | Note) -> Remark:
    if isinstance(fact, Label):
        name, details = "label", differences(fact, Label(""))
    else:
        name, details = "note", {"kind": fact.kind} | differences(fact, Note(fact.kind, ""))
    return Remark.of(name, details, fact.text, [*map(Remark, fact.residue)])


def carried(remark: Remark) -> Fact | None:
    """The fact that a remark carries whole, if it does."""
    fact: Fact
    if remark.name == "label":
        fact = Label(remark.text)
    elif remark.name == "note":
        fact = Note(NoteKind.GENERAL, remark.text)
    elif remark.name == "link":
        fact = Link(LinkKind.RELATED, "", remark.text)
    else:
        return None
    amend(fact, remark.attributes)
    fact.residue = tuple(each.residue for each in remark.under)
    return fact


def member(kinds: type[_Kind], attributes: Attributes, name: str, otherwise: _Kind) -> _Kind:
    return optional_member(kinds, attributes, name) or otherwise


def optional_member(kinds: type[_Kind], attributes: Attributes, name: str) -> _Kind | None:
    try:
        return kinds(attributes[name]) if attributes.get(name) else None
    except ValueError:
        raise BadRemarkError(f"there is no {name} {attributes[name]!r}") from None
