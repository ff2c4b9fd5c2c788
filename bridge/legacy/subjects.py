"""Turns the subject fields that a profile makes into the units and headings of a search pattern."""

from bridge.legacy.conversions import source_code
from bridge.legacy.draft import Draft
from bridge.model import subjects
from bridge.model.pattern import (
    Characteristics,
    Subject,
    SubjectHeading,
    TermRole,
    Thesaurus,
    Unit,
    UnitKind,
    Weight,
)

HELD_SUBFIELDS = {"653": "a"} | {tag: "avxyz2" + subjects.NAME_SUBFIELDS.get(tag, "") for tag in subjects.HEADING_ROLES}
"""The fields that make up a pattern, and the subfields of each that it has a place for."""

_WEIGHTS = {"1": Characteristics(weight=Weight.MAIN), "2": Characteristics(weight=Weight.SECONDARY)}
_TAG_OF_A_LONE_SUBDIVISION = {"y": "648", "z": "651"}
_CHAIN = " -- "


def subjects_of(draft: Draft, origin: str) -> list[Subject]:
    """653 gives keywords, a 650 of one term a descriptor, and any other a subject heading."""
    weight = _WEIGHTS.get(draft.indicators[0], Characteristics())
    if draft.tag == "653":
        return [Unit(UnitKind.KEYWORD, text, characteristics=weight, origin=origin) for _, text in draft.subfields]
    tag = draft.tag
    parts = sorted(("".join(each) for each in draft.subfields if each[0] != "2"), key=_rank)
    if parts[0][0] != "a":  # the source has subheadings and no heading
        tag, parts[0] = _TAG_OF_A_LONE_SUBDIVISION.get(parts[0][0], "650"), f"a{parts[0][1:]}"
    terms, coding = subjects.subfields_to_terms(tag, draft.indicators[0], parts)
    if tag not in subjects.NAME_SUBFIELDS and _CHAIN in terms[0].text:
        first, *rest = subjects.texts_to_terms([each.strip() for each in terms[0].text.split(_CHAIN) if each.strip()])
        terms[:1] = [first._replace(role=terms[0].role), *rest]
    thesaurus = _thesaurus(draft)
    if len(terms) == 1 and terms[0].role is TermRole.TOPIC:
        return [Unit(UnitKind.DESCRIPTOR, terms[0].text, thesaurus, characteristics=weight, origin=origin)]
    return [SubjectHeading(terms, thesaurus, origin=origin, coding=coding)]


def has_term(draft: Draft) -> bool:
    return draft.tag not in HELD_SUBFIELDS or any(code != "2" for code, _ in draft.subfields)


def loses_level(draft: Draft, subject: Subject) -> bool:
    """A subject heading has no weight (GOST 7.52 §2.2), so the level that a 650 states stays as residue."""
    return draft.tag == "650" and draft.indicators[0] in _WEIGHTS and isinstance(subject, SubjectHeading)


def _rank(subfield: str) -> int:
    return 0 if subfield[0] == "a" else 2 if subfield[0] in subjects.SUBDIVISION_ROLES else 1


def _thesaurus(draft: Draft) -> Thesaurus | None:
    stated = draft.last("2")
    name = stated[1] if stated else subjects.SOURCE_CODES.get(draft.indicators[1], "")
    code = source_code(name) if stated else name
    if code == subjects.LOCAL:
        return None
    return Thesaurus(code=code) if code else Thesaurus(name=name)
