"""A descriptor, keyword or subject heading ⇄ the subfields that MARC 21 defines for it in 600-653."""

import re
from typing import NamedTuple

from bridge.carriers.rdf.iris import is_absolute
from bridge.model import languages, subjects
from bridge.model.pattern import (
    NO_CHARACTERISTICS,
    Characteristics,
    Subject,
    SubjectHeading,
    Term,
    Thesaurus,
    Unit,
    UnitKind,
    Weight,
)
from bridge.model.record import DELIMITER, STRAY_DELIMITER
from bridge.model.thesauri import NUMBER, Thesauri
from bridge.run import Run

TAGS = frozenset({*subjects.HEADING_ROLES, "653"})
UNIT_TAGS = {UnitKind.DESCRIPTOR: "650", UnitKind.KEYWORD: "653"}
CHAIN = " -- "
LEVELS: dict[Weight | str | None, str] = {Weight.MAIN: "1", Weight.QUALIFIER: "2", Weight.SECONDARY: "2"}
"""The first indicator of 650 and 653."""

_WEIGHED = {"1": Characteristics(weight=Weight.MAIN), "2": Characteristics(weight=Weight.SECONDARY)}
_SOURCE_INDICATORS = {code: indicator for indicator, code in subjects.SOURCE_CODES.items()}
_CONSULTED = "7(dpesc)"
_LANGUAGE = "7(bcp47)"
_NUMBER_SIGN = "№ "
# A full stop after a whole word or a number is ISBD's. Russian abbreviates too freely for its own to be told.
_CLOSING_STOP = re.compile(r"(?:[A-Za-zÀ-ɏ\u0300-\u036f]{4}|[0-9)]| [a-z]{3}(?<! etc)|[A-Z]{2})\.\Z")


class Citation(NamedTuple):
    """How a field names its vocabulary."""

    indicator: str
    source: str
    """`$2`, with its delimiter."""
    consulted: str
    """The `$7` subfields for its name and number."""


class Understood(NamedTuple):
    subject: Subject
    chained: int = 0
    """How many of a heading's terms stood in `$a`, if more than one."""


def citation(thesaurus: Thesaurus | None, run: Run) -> Citation:
    if thesaurus is None:
        return Citation("7", f"{DELIMITER}2{subjects.LOCAL}", "")
    name, number, code = map(subfield_text, thesaurus)
    stated = [name, number if NUMBER.fullmatch(number) or not number else _NUMBER_SIGN + number]
    consulted = "".join(DELIMITER + _CONSULTED + each for each in stated if each)
    if code in _SOURCE_INDICATORS or not any(thesaurus):
        return Citation(_SOURCE_INDICATORS.get(code, "4"), "", consulted)
    code = code or run.once(Thesauri).mapped(thesaurus).code or subjects.LOCAL
    return Citation("7", f"{DELIMITER}2{code}", consulted)


def cited(indicator: str, subfields: list[str], run: Run) -> Thesaurus | None:
    """The inverse of `citation`."""
    code, name, number = "", "", ""
    for subfield in subfields:
        if subfield[:1] == "2":
            code = code or subfield[1:]
        elif subfield.startswith(_CONSULTED):
            text = subfield[len(_CONSULTED) :]
            if NUMBER.fullmatch(text) or text.startswith(_NUMBER_SIGN):
                number = number or text.removeprefix(_NUMBER_SIGN)
            else:
                name = name or text
    if indicator != "7":
        code = subjects.SOURCE_CODES.get(indicator, "")
    elif name or number:
        code = "" if code in (subjects.LOCAL, run.once(Thesauri).mapped(Thesaurus(name, number)).code) else code
    elif code == subjects.LOCAL:
        return None
    return Thesaurus(name, number, code)


def language_subfield(language: str) -> str:
    return DELIMITER + _LANGUAGE + language


def heading_subfields(heading: SubjectHeading, chained: int = 0) -> tuple[str, str, str]:
    """Its tag, its first indicator, and its terms as subfields, the first `chained` of them together in `$a`."""
    tag, text, _ = subjects.first_term_to_field(heading)
    later = heading.terms[1:]
    subfields = text[2:]
    if chained:
        subfields += "".join([CHAIN + subfield_text(term.text) for term in later[: chained - 1]])
        later = later[chained - 1 :]
    for term, role in later:
        subfields += DELIMITER + subjects.SUBDIVISION_CODES.get(role, "x") + subfield_text(term)
    return tag, text[0], subfields


def understood(tag: str, text: str, verbatim: str, language: str, run: Run) -> Understood | None:
    """What a field says to any reader of MARC. None if it has no term.

    `verbatim` is `descriptor` or `heading` for a field whose terms must be taken as they stand, and
    `language` is that of the record.
    """
    indicators, *subfields = text.split(DELIMITER)
    uri = own_language = ""
    if "\x1f0" in text:
        uri = next((each[1:] for each in subfields if each[:1] == "0" and is_absolute(each[1:])), "")
    if _LANGUAGE in text:
        stated = next((each[len(_LANGUAGE) :] for each in subfields if each.startswith(_LANGUAGE)), "")
        own_language = stated if languages.is_tag(stated) and stated != language else ""
    weighed = _WEIGHED.get(indicators[:1], NO_CHARACTERISTICS)
    if tag == "653":
        term = next((each[1:] for each in subfields if each[:1] == "a" and each[1:]), "")
        return Understood(Unit(UnitKind.KEYWORD, term, None, "", own_language, weighed, uri, (), tag)) if term else None
    terms, coding = subjects.subfields_to_terms(tag, indicators[:1], subfields)
    if not terms:
        return None
    chained = 0
    if not verbatim:
        if has_closing_stop(terms[-1].text):
            terms[-1] = Term(terms[-1].text[:-1], terms[-1].role)
            coding = coding.removesuffix(".") if len(terms) == 1 else coding
        if CHAIN in terms[0].text and tag not in subjects.NAME_SUBFIELDS and all(links := terms[0].text.split(CHAIN)):
            terms[:1] = [Term(links[0], terms[0].role), *subjects.texts_to_terms(links)[1:]]
            chained = len(links)
    thesaurus = cited(indicators[1:2], subfields, run)
    if tag == "650" and len(terms) == 1 and verbatim != "heading":
        return Understood(Unit(UnitKind.DESCRIPTOR, terms[0].text, thesaurus, "", own_language, weighed, uri, (), tag))
    return Understood(SubjectHeading(terms, thesaurus, uri, (), tag, coding), chained)


def has_closing_stop(text: str) -> bool:
    return text[-1:] == "." and bool(_CLOSING_STOP.search(text[-5:]))


def subfield_text(text: str) -> str:
    return text.replace(DELIMITER, STRAY_DELIMITER)
