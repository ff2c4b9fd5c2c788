"""A heading as a MARC 21 field, and back: «КПСС. Съезд (20; 1956)» is `110 2# $aКПСС$bСъезд$n20$d1956`.

We code as the Russian State Library does, with no punctuation between subfields, and read fields with or without it.
`vocab/headings/subfields.toml` gives the subfield of each part.
"""

import re
from functools import cache
from itertools import zip_longest

from bridge.datafiles import load_vocab_table
from bridge.findings import RecordError
from bridge.headings import bodies, dates, designations, repairs
from bridge.headings.abbreviations import strip_closing_stop
from bridge.headings.tokens import TokenShape, split_qualifiers, tokenize
from bridge.messages import Message
from bridge.model.document import Document
from bridge.model.heading import Heading, HeadingKind, Part, Role
from bridge.model.heading_parts import SUBDIVISIONS
from bridge.model.heading_text import BRACKETED, JOINERS, choose_semicolon
from bridge.model.record import Field
from bridge.run import Run

TAG_DIGITS = {
    HeadingKind.PERSON: "00",
    HeadingKind.FAMILY: "00",
    HeadingKind.BODY: "10",
    HeadingKind.MEETING: "11",
    HeadingKind.TITLE: "30",
    HeadingKind.DESIGNATION: "30",
    HeadingKind.PLACE: "51",
}
"""The last two digits of the tag for each kind of heading."""
_KINDS_BY_TAG = {digits: kind for kind, digits in reversed(TAG_DIGITS.items())}  # of two kinds, the first

# The first indicator of an X00 field.
_FORENAME, _SURNAME, _OBSOLETE_MULTIPLE_SURNAME, _FAMILY_NAME = "0", "1", "2", "3"
# The first indicator of an X10 or X11 field.
_JURISDICTION, _DIRECT_ORDER = "1", "2"
# The second indicator of a 6XX field.
_SOURCE_NOT_SPECIFIED = "4"

_ISBD_SIGNS = " ,:;/="
_LATIN_LETTER_AND_STOP = re.compile("[A-Za-z`\u00c0-\u036f\u1e00-\u1eff\ufe21]\\.")
_BEFORE_SUBDIVISION = " -- "


def is_heading_tag(tag: str) -> bool:
    """Whether the tag is an X00, X10, X11, X30 or X51."""
    return tag[1:] in _KINDS_BY_TAG


def list_heading_codes(tag: str) -> str:
    """The codes of the subfields that are part of the heading in a field with this tag."""
    return "".join([*_load_roles_by_code(f"X{tag[1:]}"), *_load_roles_by_code("any")])


@cache
def _load_roles_by_code(table: str) -> dict[str, Role]:
    return {code: Role(role) for code, role in load_vocab_table("headings/subfields")[table].items()}


@cache
def _load_codes_by_role(tag_digits: str) -> dict[Role, str]:
    return {role: code for table in ("any", f"X{tag_digits}") for code, role in _load_roles_by_code(table).items()}


# From a heading to a field


def heading_to_field(heading: Heading, group: str = "1", *, authority: bool = False) -> Field:
    """The heading's field in a bibliographic or an `authority` record. `group` is the first digit of the tag."""
    indicators = _choose_indicators(heading, group, authority=authority)
    return Field.of(group + TAG_DIGITS[heading.kind], indicators, heading_to_subfields(heading))


def heading_to_subfields(heading: Heading) -> list[tuple[str, str]]:
    """The code and text of each subfield of the heading's field.

    A part with no code of its own joins the subfield before it, with the standard's punctuation:
    `$aДюма, Александр`, `$bГос. Дума (1994-1996)`.
    """
    codes = _load_codes_by_role(TAG_DIGITS[heading.kind])
    coded: list[tuple[str, list[str]]] = []
    pieces: list[str] = []  # of the last subfield
    in_brackets = False
    for role, text in heading.parts:
        begins_subfield = not coded or role in codes
        if in_brackets and (begins_subfield or role not in BRACKETED):
            pieces.append(")")
            in_brackets = False
        if begins_subfield:
            pieces = [text]
            coded.append((codes[role] if coded else "a", pieces))
        elif role in BRACKETED:
            pieces += (choose_semicolon(pieces[-1]) if in_brackets else " (", text)
            in_brackets = True
        else:
            pieces += (JOINERS.get(role, ". "), text)
    if in_brackets:
        pieces.append(")")
    return [(code, "".join(texts)) for code, texts in coded]


def _choose_indicators(heading: Heading, group: str, *, authority: bool) -> str:
    tag_digits = TAG_DIGITS[heading.kind]
    second = _SOURCE_NOT_SPECIFIED if group == "6" and not authority else " "
    if tag_digits == "30":  # 0 is the count of characters to skip in filing
        return " 0" if authority else "0" + second
    if tag_digits == "51":
        return " " + second
    if heading.kind is HeadingKind.FAMILY:
        return _FAMILY_NAME + second
    first_role = heading.parts[0].role if heading.parts else None
    if first_role == Role.SURNAME:
        return _SURNAME + second
    if first_role == Role.JURISDICTION:
        return _JURISDICTION + second
    return (_FORENAME if tag_digits == "00" else _DIRECT_ORDER) + second


# From a field to a heading


def field_to_heading(field: Field, *, punctuated: bool = True) -> Heading:
    """The heading in an X00, X10, X11, X30 or X51 field. Relators and control subfields are left out.

    We cannot tell every abbreviation in Latin script, so there a stop stays if the field is not `punctuated`.
    """
    if not is_heading_tag(field.tag):
        raise RecordError(
            "no-heading", Message("field {tag} does not hold a name or a title", tag=field.tag), field.tag
        )
    subfield_parts = field_to_parts(field, punctuated)
    if not subfield_parts:
        raise RecordError("no-heading", Message("field {tag} is empty", tag=field.tag), field.tag)
    kind, first_indicator = _KINDS_BY_TAG[field.tag[1:]], field.text[:1]
    (_, name), *rest = subfield_parts
    if kind is HeadingKind.PERSON:
        if first_indicator == _FAMILY_NAME:
            kind = HeadingKind.FAMILY
        return Heading(kind, _split_off_forenames(name, first_indicator) + rest)
    if kind is HeadingKind.TITLE and (parts := designations.parse_coded_designation(name)):
        return Heading(HeadingKind.DESIGNATION, parts + rest)
    is_jurisdiction = kind is HeadingKind.BODY and first_indicator == _JURISDICTION
    parts = _split_off_qualifiers(Role.JURISDICTION if is_jurisdiction else Role.NAME, name)
    for role, text in rest:
        parts += _split_off_qualifiers(role, text)
    if kind is HeadingKind.PLACE:
        parts[:1] = bodies.split_off_geographic_term(parts[0].text)
    return Heading(kind, parts)


def field_to_parts(field: Field, punctuated: bool = True) -> list[Part]:
    """One part for each subfield that belongs to the heading, without its ISBD punctuation.

    `111 2# $aСъезд$n(12 :$d1998).` gives the name «Съезд», the number «12» and the date «1998».
    """
    raw_parts = _assign_roles(field)
    parts = []
    in_brackets = False
    for (role, raw_text), following in zip_longest(raw_parts, raw_parts[1:]):
        text = raw_text.strip().rstrip(_ISBD_SIGNS)
        # A stop between two qualifiers can only be an abbreviation's.
        is_between_qualifiers = role in BRACKETED and following is not None and following.role in BRACKETED
        if not is_between_qualifiers and (punctuated or not _LATIN_LETTER_AND_STOP.search(text[-2:])):
            text = _strip_isbd_stop(text, role, field.tag)
        if role in BRACKETED or role is Role.SECTION_NUMBER or in_brackets:
            text, in_brackets = _strip_brackets(text, in_brackets=in_brackets)
        parts.append(Part(role, text))
    return parts


def _assign_roles(field: Field) -> list[Part]:
    """The role and raw text of each subfield that belongs to the heading. After $t, a code has a title's meaning."""
    of_tag, of_any = _load_roles_by_code(f"X{field.tag[1:]}"), _load_roles_by_code("any")
    preferred, fallback = of_tag, of_any
    parts: list[Part] = []
    for code, text in field.subfields():
        role = preferred.get(code) or fallback.get(code)
        if role and any(map(str.isalnum, text)):
            parts.append(Part(Role.OTHER if role is Role.NAME and parts else role, text))
            if role is Role.WORK:
                preferred, fallback = of_any, of_tag
    return parts


def _strip_isbd_stop(text: str, role: Role, tag: str) -> str:
    """Remove the full stop that ends a subfield, unless it belongs to an abbreviation or an initial."""
    if role is Role.NUMERAL:
        return text.removesuffix(".").rstrip()
    return strip_closing_stop(text, is_personal_name=role is Role.NAME and tag[1:] == "00").rstrip()


def _strip_brackets(text: str, *, in_brackets: bool) -> tuple[str, bool]:
    """Remove brackets that may span several subfields. Return the text, and whether they are open after it."""
    if text.startswith("(") and text.find(")") in (-1, len(text) - 1):
        text, in_brackets = text[1:], True
    if text.endswith(")") and text.count(")") > text.count("("):
        text, in_brackets = text[:-1], False
    return text.strip(), in_brackets


def _split_off_forenames(name: str, first_indicator: str) -> list[Part]:
    """The $a of an X00 field as a surname and forenames, or as one name. With no valid indicator, a comma decides."""
    if first_indicator in ("", _FORENAME, _FAMILY_NAME):
        return [Part(Role.NAME, name)]
    if first_indicator not in (_SURNAME, _OBSOLETE_MULTIPLE_SURNAME) and ", " not in name:
        return [Part(Role.NAME, name)]
    surname, _, forenames = name.partition(", ")
    if not surname or not forenames:
        return [Part(Role.SURNAME, name)]
    return [Part(Role.SURNAME, surname), Part(Role.FORENAMES, forenames)]


def _split_off_qualifiers(role: Role, text: str) -> list[Part]:
    """«Гос. Дума (1994-1996)» as a name and its qualifiers. It stays whole if they would not be joined the same way."""
    whole = [Part(role, text)]
    if role in BRACKETED or not text.endswith(")"):
        return whole
    *words, brackets = tokenize(text)
    qualifiers = split_qualifiers(brackets) if words and brackets.shape is TokenShape.BRACKETS else []
    if not qualifiers:
        return whole
    name = text[: brackets.start].rstrip()
    rejoined = "".join(qualifier + choose_semicolon(qualifier) for qualifier in qualifiers[:-1]) + qualifiers[-1]
    if f"{name} ({rejoined})" != text:
        return whole
    parts = [Part(role, name)]
    for qualifier in qualifiers:
        parts.append(Part(Role.DATES if dates.is_unmistakable_date(qualifier) else Role.QUALIFIER, qualifier))
    return parts


# The headings of a bibliographic record


def extract_names(document: Document, run: Run) -> list[Heading]:
    """The names and uniform titles in a document's 1XX, 6XX and 7XX fields, in that order."""
    fields = [
        field
        for field in (*document.description, *document.subject_fields())
        if field.tag.startswith(("1", "6", "7")) and is_heading_tag(field.tag) and field_to_parts(field)
    ]
    return [_extract_name(field, run) for field in sorted(fields, key=lambda field: field.tag[0])]


def _extract_name(field: Field, run: Run) -> Heading:
    """A field's heading up to any work or subject subdivision, with its look-alike letters mended.

    §6.9: a law stays with its jurisdiction, as in `110 1# $aРоссия$tЗаконы`.
    """
    heading = field_to_heading(field)
    is_law = [part.role for part in heading.parts[:2]] == [Role.JURISDICTION, Role.WORK]
    parts = []
    for role, text in heading.parts:
        if role in SUBDIVISIONS or (role is Role.WORK and not is_law):
            break
        name, has_subdivision, _ = " ".join(text.split()).partition(_BEFORE_SUBDIVISION)
        if role is not Role.CLASS:
            name, mended_words = repairs.mend_look_alikes(name)
            if mended_words:
                message = Message("«{name}» had letters of the wrong alphabet", name=name)
                run.warn("heading-look-alikes", message, field.tag)
        parts.append(Part(role, name))
        if has_subdivision:
            break
    return Heading(heading.kind, parts)
