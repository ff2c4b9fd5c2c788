"""Turns the subject fields that a profile makes into the units and headings of a search pattern."""

from bridge.legacy.conversions import find_source_code
from bridge.legacy.draft import DraftSubfield, FieldDraft
from bridge.model import subjects
from bridge.model.pattern import (
    Characteristics,
    Subject,
    SubjectHeading,
    Term,
    TermRole,
    Thesaurus,
    Unit,
    UnitKind,
    Weight,
)

SUBJECT_SUBFIELDS = {
    "653": "a",
    **{tag: "avxyz2" + subjects.NAME_SUBFIELDS.get(tag, "") for tag in subjects.HEADING_ROLES},
}
"""The fields that make up a pattern, and the subfields of each that it has a place for."""

_WEIGHTS = {"1": Characteristics(weight=Weight.MAIN), "2": Characteristics(weight=Weight.SECONDARY)}
_TAGS_FOR_LEADING_SUBDIVISION = {"y": "648", "z": "651"}
_CHAIN_SEPARATOR = " -- "


def draft_to_subjects(draft: FieldDraft, origin: str) -> list[Subject]:
    """The keywords of a 653, the descriptor of a 650 with one term, or the subject heading of any other field."""
    weight = _WEIGHTS.get(draft.indicators[0], Characteristics())
    if draft.tag == "653":
        texts = (subfield.text for subfield in draft.subfields)
        return [Unit(UnitKind.KEYWORD, text, characteristics=weight, origin=origin) for text in texts]
    terms, coding = _draft_to_terms(draft)
    thesaurus = _draft_to_thesaurus(draft)
    if len(terms) == 1 and terms[0].role is TermRole.TOPIC:
        return [Unit(UnitKind.DESCRIPTOR, terms[0].text, thesaurus, characteristics=weight, origin=origin)]
    return [SubjectHeading(terms, thesaurus, origin=origin, coding=coding)]


def is_empty_subject(draft: FieldDraft) -> bool:
    """Whether it is a subject field with no term, only the `$2` that names a vocabulary."""
    return draft.tag in SUBJECT_SUBFIELDS and all(subfield.code == "2" for subfield in draft.subfields)


def is_weight_lost(draft: FieldDraft, subject: Subject) -> bool:
    """Whether a 650 states a level in its first indicator, and became a heading, which has none (GOST 7.52 §2.2)."""
    return draft.tag == "650" and draft.indicators[0] in _WEIGHTS and isinstance(subject, SubjectHeading)


def _draft_to_terms(draft: FieldDraft) -> tuple[list[Term], str]:
    """The terms of a 600-651, and the MARC coding of its name if it has one. `$aТорф -- Добыча` gives two terms."""
    tag = draft.tag
    first, *rest = sorted((subfield for subfield in draft.subfields if subfield.code != "2"), key=_rank_subfield)
    if first.code != "a":  # the source has subheadings and no heading, so the first of them becomes it
        tag = _TAGS_FOR_LEADING_SUBDIVISION.get(first.code, "650")
    coded_texts = [f"a{first.text}", *(subfield.code + subfield.text for subfield in rest)]
    terms, coding = subjects.subfields_to_terms(tag, draft.indicators[0], coded_texts)
    if tag not in subjects.NAME_SUBFIELDS and _CHAIN_SEPARATOR in terms[0].text:
        texts = [text.strip() for text in terms[0].text.split(_CHAIN_SEPARATOR) if text.strip()]
        heading, *subdivisions = subjects.texts_to_terms(texts)
        terms[:1] = [heading._replace(role=terms[0].role), *subdivisions]
    return terms, coding


def _rank_subfield(subfield: DraftSubfield) -> int:
    """The sort key that puts `$a` first, then the rest of a name, and then the subdivisions."""
    if subfield.code == "a":
        return 0
    return 2 if subfield.code in subjects.SUBDIVISION_ROLES else 1


def _draft_to_thesaurus(draft: FieldDraft) -> Thesaurus | None:
    """The vocabulary that `$2` or else the second indicator names. None for `$2local`."""
    if source := draft.find_last("2"):
        name, code = source.text, find_source_code(source.text)
    else:
        name, code = "", subjects.SOURCE_CODES.get(draft.indicators[1], "")
    if code == subjects.LOCAL:
        return None
    return Thesaurus(code=code) if code else Thesaurus(name=name)
