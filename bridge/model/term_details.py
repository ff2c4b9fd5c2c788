"""The details of a term or a relation as named lines of text, such as `characteristics` = `kind=term weight=main`.

A format with no place for a detail carries it as residue under the name `pod`, and `pod-text` prints them all.
The names and values are part of the files that we write.
"""

import re
from functools import lru_cache

from bridge.messages import Message
from bridge.model.details import Details
from bridge.model.pattern import (
    Characteristics,
    Relation,
    Subject,
    SubjectHeading,
    Term,
    TermRole,
    Thesaurus,
    Unit,
    Weight,
)
from bridge.model.record import DELIMITER, escape_character, from_readable
from bridge.model.subjects import texts_to_terms
from bridge.model.templates import text_to_line
from bridge.run import Run

FORMAT = "pod"

THESAURUS_DETAILS = ("thesaurus", "number", "source")
CHARACTERISTICS = tuple(name.replace("_", "-") for name in Characteristics._fields)
RELATION_DETAILS = ("syntactic", "paradigmatic", "weight")

_LINK_OF_CHAIN = re.compile(r"(?<!\S)--(?!\S)")
_WEIGHTS = {weight.name.lower(): weight for weight in Weight}
_ROLES = {role.value: role for role in TermRole}


def subject_to_details(subject: Subject) -> Details:
    """All that a term has besides its kind, text and residue: `{"number": "032.78", "language": "en"}`."""
    details = thesaurus_to_details(subject.thesaurus)
    if isinstance(subject, Unit):
        details["code"] = text_to_line(subject.code)
        details["language"] = text_to_line(subject.language)
        details["characteristics"] = format_characteristics(subject.characteristics)
    else:
        has_unusual_roles = subject.terms != texts_to_terms([term.text for term in subject.terms])
        details["roles"] = format_roles(subject) if has_unusual_roles else ""
        details["coding"] = subject.coding
    details["uri"] = text_to_line(subject.uri)
    return {name: value for name, value in details.items() if value or name == "thesaurus"}


def apply_details(details: Details, subject: Subject, run: Run, field: str = "") -> None:
    """Fill in what a term lacks. What its own field states is left as it is, so an edit there wins."""
    if subject.thesaurus is None:
        subject.thesaurus = details_to_thesaurus(details)
    for name, value in details.items():
        if name in THESAURUS_DETAILS:
            continue
        if name == "uri":
            subject.uri = subject.uri or from_readable(value)
            continue
        if isinstance(subject, Unit):
            fits = _set_unit_detail(name, value, subject)
        else:
            fits = _set_heading_detail(name, value, subject)
        if not fits:
            warn_of_stale_residue(f"`{name} {value}`", f"«{subject.text}»", run, field)


def warn_of_stale_residue(residue: str, owner: str, run: Run, field: str = "") -> None:
    """Report residue that an edit has made untrue. Both texts are shown as they are, so they hold no English."""
    message = Message("the residue {residue} no longer fits {owner}, and is dropped", residue=residue, owner=owner)
    run.warn("stale-residue", message, field)


def thesaurus_to_details(thesaurus: Thesaurus | None) -> Details:
    """Its name, number and source code. A list with none of them is `{"thesaurus": ""}`."""
    if thesaurus is None:
        return {}
    details = {name: text_to_line(value) for name, value in zip(THESAURUS_DETAILS, thesaurus, strict=True) if value}
    return details or {"thesaurus": ""}


def details_to_thesaurus(details: Details) -> Thesaurus | None:
    if details.keys().isdisjoint(THESAURUS_DETAILS):
        return None
    return Thesaurus(*(from_readable(details.get(name, "")) for name in THESAURUS_DETAILS))


def terms_to_chain(heading: SubjectHeading) -> str:
    """`Насосы -- Ремонт`. A `--` within a term is escaped, so that `chain_to_terms` can always part them."""
    return " -- ".join(text_to_line(term.text).replace("--", "-" + escape_character("-")) for term in heading.terms)


def chain_to_terms(chain: str) -> list[str]:
    return [line_to_text(term.strip()) for term in _LINK_OF_CHAIN.split(chain)]


def line_to_text(line: str) -> str:
    """The inverse of `text_to_line` for a term or a title, in which a typed dollar sign is just that."""
    return from_readable(line).replace(DELIMITER, "$")


def format_roles(heading: SubjectHeading) -> str:
    """`topic place period`."""
    return " ".join(term.role for term in heading.terms)


def format_characteristics(characteristics: Characteristics) -> str:
    """`kind=term role=object weight=main`."""
    return _format_pairs(CHARACTERISTICS, characteristics)


@lru_cache(4096)
def parse_characteristics(text: str) -> Characteristics:
    kind, morphology, role, in_construction, weight, origin = _parse_pairs(CHARACTERISTICS, text)
    return Characteristics(kind, morphology, role, in_construction, parse_weight(weight), origin)


def format_relation(relation: Relation) -> str:
    """`paradigmatic=synonym weight=main`."""
    return _format_pairs(RELATION_DETAILS, (relation.syntactic, relation.paradigmatic, relation.weight))


def parse_relation(text: str) -> Relation:
    syntactic, paradigmatic, weight = _parse_pairs(RELATION_DETAILS, text)
    return Relation([], syntactic, paradigmatic, parse_weight(weight))


def format_code(value: Weight | str | None) -> str:
    """The name of a characteristic's value, or its unknown code letter."""
    if isinstance(value, int):
        return Weight(value).name.lower()
    return value or ""


def parse_weight(name: str) -> Weight | str | None:
    """`main` to `Weight.MAIN`. An unknown code letter stands as itself."""
    return _WEIGHTS.get(name, name or None)


@lru_cache(4096)
def _format_pairs(names: tuple[str, ...], values: tuple[Weight | str | None, ...]) -> str:
    words = [text_to_line(format_code(value)).replace(" ", escape_character(" ")) for value in values]
    return " ".join(f"{name}={value}" for name, value in zip(names, words, strict=True) if value)


@lru_cache(1024)
def _parse_pairs(names: tuple[str, ...], text: str) -> list[str]:
    found = dict(pair.partition("=")[::2] for pair in text.split(" "))
    return [from_readable(found.get(name, "")) for name in names]


def _set_unit_detail(name: str, value: str, unit: Unit) -> bool:
    """Set a detail unless the unit has it already. False if a unit has no detail of this name."""
    if name == "code":
        unit.code = unit.code or from_readable(value)
    elif name == "language":
        unit.language = unit.language or from_readable(value)
    elif name == "characteristics":
        pairs = zip(unit.characteristics, parse_characteristics(value), strict=True)
        unit.characteristics = Characteristics._make(stored if own in ("", None) else own for own, stored in pairs)
    else:
        return False
    return True


def _set_heading_detail(name: str, value: str, heading: SubjectHeading) -> bool:
    """Set a heading's coding or the roles of its terms. False if the detail does not fit it."""
    if name == "coding":
        heading.coding = heading.coding or value
        return True
    roles = value.split()
    if name != "roles" or len(roles) != len(heading.terms) or not _ROLES.keys() >= set(roles):
        return False
    heading.terms = [Term(term.text, _ROLES[role]) for term, role in zip(heading.terms, roles, strict=True)]
    return True
