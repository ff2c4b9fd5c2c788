"""A heading as a MARC 21 field, and back. We code as the Russian State Library does, with no punctuation
between subfields, and read fields with or without it."""

import re
from functools import cache
from itertools import zip_longest

from bridge.datafiles import load_vocab_table
from bridge.findings import RecordError
from bridge.headings import dates, designations, tokens
from bridge.headings.abbreviations import without_closing_stop
from bridge.model.heading import Heading, HeadingKind, Part, Role
from bridge.model.heading_text import BRACKETED, JOINERS, choose_semicolon
from bridge.model.record import Field

TAGS = {
    HeadingKind.PERSON: "00",
    HeadingKind.FAMILY: "00",
    HeadingKind.BODY: "10",
    HeadingKind.MEETING: "11",
    HeadingKind.TITLE: "30",
    HeadingKind.DESIGNATION: "30",
    HeadingKind.PLACE: "51",
}
_KINDS = {tag: kind for kind, tag in reversed(TAGS.items())}
_LATIN_BEFORE_STOP = re.compile("[A-Za-z`\u00c0-\u036f\u1e00-\u1eff\ufe21]\\.")
_FIRST_INDICATORS = {Role.SURNAME: "1", Role.JURISDICTION: "1"}


def is_heading_tag(tag: str) -> bool:
    return tag[1:] in _KINDS


def to_field(heading: Heading, group: str = "1", *, authority: bool = False) -> Field:
    """The heading's field in the 1XX, 4XX, 5XX, 6XX or 7XX group."""
    return Field.of(group + TAGS[heading.kind], _indicators(heading, group, authority), subfields(heading))


def subfields(heading: Heading) -> list[tuple[str, str]]:
    codes = _codes(TAGS[heading.kind])
    coded: list[tuple[str, list[str]]] = []
    is_open = False
    for role, text in heading.parts:
        continues = bool(coded) and role not in codes
        if is_open and not (continues and role in BRACKETED):
            coded[-1][1].append(")")
            is_open = False
        if not continues:
            coded.append((codes.get(role, "a") if coded else "a", [text]))
        elif role in BRACKETED:
            pieces = coded[-1][1]
            pieces += (choose_semicolon(pieces[-1]) if is_open else " (", text)
            is_open = True
        else:
            coded[-1][1].extend((JOINERS.get(role, ". "), text))
    if is_open:
        coded[-1][1].append(")")
    return [(code, "".join(pieces)) for code, pieces in coded]


def from_field(field: Field, *, punctuated: bool = True) -> Heading:
    """The heading in an X00, X10, X11, X30 or X51 field. Relators and control subfields are left out.

    We cannot tell every abbreviation in Latin script, so there a stop stays if the field is not `punctuated`.
    """
    if not is_heading_tag(field.tag):
        raise RecordError("no-heading", f"field {field.tag} does not hold a name or a title", field.tag)
    named = values(field, punctuated)
    if not named:
        raise RecordError("no-heading", f"field {field.tag} is empty", field.tag)
    kind, form = _KINDS[field.tag[1:]], field.text[:1]
    (_, name), *rest = named
    if kind is HeadingKind.PERSON:
        kind = HeadingKind.FAMILY if form == "3" else kind
        return Heading(kind, _personal_name(name, form) + rest)
    if kind is HeadingKind.TITLE and (parts := designations.coded(name)):
        return Heading(HeadingKind.DESIGNATION, parts + rest)
    first = Role.JURISDICTION if kind is HeadingKind.BODY and form == "1" else Role.NAME
    parts = [part for role, text in [(first, name), *rest] for part in _with_qualifiers(role, text)]
    if kind is HeadingKind.PLACE:
        parts[:1] = with_term(parts[0].text)
    return Heading(kind, parts)


def values(field: Field, punctuated: bool = True) -> list[Part]:
    """Each subfield that is part of the heading, with its text freed of ISBD punctuation."""
    own, common = _roles(f"X{field.tag[1:]}"), _roles("any")
    named: list[Part] = []
    in_work = False
    for code, text in field.subfields():
        role = (common.get(code) or own.get(code)) if in_work else (own.get(code) or common.get(code))
        if role and any(map(str.isalnum, text)):
            named.append(Part(Role.OTHER if role is Role.NAME and named else role, text))
            in_work = in_work or role is Role.WORK
    found = []
    in_brackets = False
    for (role, raw), following in zip_longest(named, named[1:]):
        # A stop before a further qualifier can only be an abbreviation's.
        may_end_link = role not in BRACKETED or following is None or following.role not in BRACKETED
        text = raw.strip().rstrip(" ,:;/=")
        if may_end_link and (punctuated or not _LATIN_BEFORE_STOP.search(text[-2:])):
            text = _without_stop(text, role, is_personal=field.tag[1:] == "00")
        if role in BRACKETED or role is Role.SECTION_NUMBER or in_brackets:
            text, in_brackets = _without_brackets(text, in_brackets)
        found.append(Part(role, text))
    return found


def heading_codes(tag: str) -> str:
    """The codes of the subfields that are part of the heading in a field with this tag."""
    return "".join([*_roles(f"X{tag[1:]}"), *_roles("any")])


def with_term(name: str) -> list[Part]:
    """§9.1: a geographic term follows the name, after a comma."""
    head, _, term = name.rpartition(", ")
    if head and term[:1].islower():
        return [Part(Role.NAME, head), Part(Role.TERM, term)]
    return [Part(Role.NAME, name)]


def _without_stop(text: str, role: Role, is_personal: bool) -> str:
    if role is Role.NUMERAL:
        return text.removesuffix(".").rstrip()
    return without_closing_stop(text, is_personal_name=is_personal and role is Role.NAME).rstrip()


def _without_brackets(text: str, were_open: bool) -> tuple[str, bool]:
    """One pair of brackets may enclose several subfields. Also says whether it is still open."""
    are_open = were_open
    if text.startswith("(") and text.find(")") in (-1, len(text) - 1):
        text, are_open = text[1:], True
    if text.endswith(")") and text.count(")") > text.count("("):
        text, are_open = text[:-1], False
    return text.strip(), are_open


def _personal_name(name: str, form: str) -> list[Part]:
    # 2 is the obsolete code of a multiple surname.
    if form in "03" or (form not in "12" and ", " not in name):
        return [Part(Role.NAME, name)]
    surname, _, forenames = name.partition(", ")
    if not surname or not forenames:
        return [Part(Role.SURNAME, name)]
    return [Part(Role.SURNAME, surname), Part(Role.FORENAMES, forenames)]


def _with_qualifiers(role: Role, text: str) -> list[Part]:
    """A link and the qualifiers in its brackets, provided that they would be put together the same way."""
    if role in BRACKETED or not text.endswith(")"):
        return [Part(role, text)]
    *named, brackets = tokens.tokenize(text)
    features = tokens.qualifiers(brackets) if named and brackets.shape is tokens.Shape.BRACKETS else []
    if not features:
        return [Part(role, text)]
    name = text[: brackets.start].rstrip()
    inside = "".join(each + choose_semicolon(each) for each in features[:-1]) + features[-1]
    if f"{name} ({inside})" != text:
        return [Part(role, text)]
    return [
        Part(role, name),
        *(Part(Role.DATES if dates.are_modern_dates(each) else Role.QUALIFIER, each) for each in features),
    ]


def _indicators(heading: Heading, group: str, authority: bool) -> str:
    tag = TAGS[heading.kind]
    second = "4" if group == "6" and not authority else " "  # 4: the source of the heading is not specified
    if tag == "30":
        return " 0" if authority else "0" + second
    if tag == "51":
        return " " + second
    if heading.kind is HeadingKind.FAMILY:
        return "3" + second
    first = _FIRST_INDICATORS.get(heading.parts[0].role) if heading.parts else None
    return (first or ("0" if tag == "00" else "2")) + second


@cache
def _roles(table: str) -> dict[str, Role]:
    return {code: Role(role) for code, role in load_vocab_table("headings/subfields")[table].items()}


@cache
def _codes(tag: str) -> dict[Role, str]:
    return {role: code for table in ("any", f"X{tag}") for code, role in _roles(table).items()}
