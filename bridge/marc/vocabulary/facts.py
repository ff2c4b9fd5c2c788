"""What one field says: a label, a note or a link."""

import re
from collections.abc import Callable
from functools import lru_cache
from sys import intern
from typing import NamedTuple

from bridge.marc.vocabulary.systems import Systems, uri_in
from bridge.marc.vocabulary.table import ENDINGS, Dialect, Template, term
from bridge.marc.vocabulary.wording import Subfields, heading_codes, joined, tidy
from bridge.model.kinds import MATCHES, USES, LabelKind, LabelRole, LinkKind
from bridge.model.languages import from_marc, is_tag
from bridge.model.record import DELIMITER, Field
from bridge.model.vocabulary import MARKS, Label, Link, Note

Fact = Label | Note | Link

LANGUAGE = "(bcp47)"
NO_LANGUAGE = "und"

# Nine fields in ten have one of these shapes, and are read the short way: with no keyword arguments, too.
_SIMPLE_TRACING = re.compile(r"..(?:\x1fw([gh])n*)?\x1fa([^\x1f]*)(?:\x1f0([^\x1f\s]*))?")
_MARK = re.compile(r"\x1f8([1-9]|[12][0-9]|3[0-5])\\u(?![^\x1f])")
_NOTE_CODES = frozenset("abcdefghijklmnopqrstuvxyz")
_INDEX_TAGS = ("700", "710", "711", "720", "730", "748", "750", "751", "753", "754")
_CITING = {
    "260": LinkKind.USE,
    "664": LinkKind.USE,
    "360": LinkKind.SEE_ALSO,
    "682": LinkKind.REPLACED_BY,
    "253": LinkKind.SEE,
    "353": LinkKind.SEE_ALSO,
}
MENTIONING = frozenset({*_CITING, *(f"7{ending}" for ending in ENDINGS)})
"""The fields that may give a link besides their label or note."""
_JOINING = {"+", "and", "и"}
_ALTERNATIVE, _PLAIN, _RELATED = LabelRole.ALTERNATIVE, LabelKind.PLAIN, LinkKind.RELATED


class Setting(NamedTuple):
    """What a record as a whole tells about its fields."""

    dialect: Dialect
    systems: Systems
    language: str
    is_ours: bool
    """It was made from the model, so it follows our conventions for `$8` and `$i`."""
    is_reference: bool


class Citation(NamedTuple):
    """A heading or class that a complex reference names in passing."""

    link: Link
    is_firm: bool
    """It is a link even if it has no record. Otherwise it may be only an example, or a heading's first word."""


Reader = Callable[[Field, Setting], Fact | None]


@lru_cache(8)
def readers(dialect: Dialect) -> dict[str, Reader]:
    found: dict[str, Reader] = dict.fromkeys(dialect.notes_by_tag, _note)
    if dialect.classifies:
        return (
            found | dict.fromkeys(_INDEX_TAGS, _variant) | {"553": _class_tracing, "253": _reference, "353": _reference}
        )
    for ending in ENDINGS:
        found |= {f"4{ending}": _variant, f"5{ending}": _tracing}
        # 78X gives the heading as a subdivision, which is neither a translation nor another concept.
        found |= {} if ending[0] == "8" else {f"7{ending}": _linking_entry}
    return found | {"260": _reference, "682": _reference, "024": _identifier, "083": _identifier}


def fact_of(field: Field, setting: Setting) -> Fact | None:
    reader = readers(setting.dialect).get(field.tag)
    return reader(field, setting) if reader else None


def heading_text(field: Field) -> str:
    if text := _only_a(field.text):
        return intern(text)  # one string for a heading and for every tracing of it
    ending = field.tag[1:]
    codes = heading_codes(ending)
    return joined(ending, [(part[0], part[1:]) for part in field.text.split(DELIMITER)[1:] if part[:1] in codes])


def _only_a(text: str) -> str:
    """The value of a field's lone `$a`, if it has no control characters. A delimiter is one."""
    return value.strip() if text[2:4] == "\x1fa" and (value := text[4:]).isprintable() else ""


def notation_in(field: Field, template: Template) -> str:
    """An entry's own code. It can carry no form, so only the usual field will do."""
    notation = tidy(field.get(template.code)) if field.tag == template.tag else ""
    return notation if notation and field == template.field(notation) else ""


def language_of(field: Field, otherwise: str) -> str:
    if LANGUAGE in field.text:
        tag = field.text.partition(f"{DELIMITER}7{LANGUAGE}")[2].partition(DELIMITER)[0].strip()
        if is_tag(tag):
            return "" if tag == NO_LANGUAGE else tag
    return otherwise


def wording_of(field: Field, fact: Fact) -> tuple[list[int], str]:
    """Which subfields hold the fact's text, and the ending by which `joined` joins them."""
    codes = [code for code, _ in field.subfields()]
    tag = field.tag
    if isinstance(fact, Note):
        wanted, ending = frozenset("a") if tag < "100" else _NOTE_CODES, ""
    elif isinstance(fact, Link) and fact.kind in MATCHES:
        wanted, ending = frozenset(), ""
    elif tag in ("253", "353"):
        return [len(codes) - 1] * (codes[-1:] == ["i"]), ""
    elif tag in ("553", "260", "682"):
        wanted, ending = frozenset("j" if tag == "553" else "a"), ""
    else:
        wanted, ending = heading_codes(tag[1:]), tag[1:]
    return [place for place, code in enumerate(codes) if code in wanted], ending


def class_number(subfields: Subfields, first: str = "a", last: str = "c") -> str:
    """The last number or span in these subfields, with `T6--` before one of table 6."""
    number = table = ""
    for code, value in subfields:
        if code == "z":
            table = f"T{tidy(value)}--"
        elif code == first:
            number, table = (f"{number}:" if number and first == "a" else "") + table + tidy(value), ""
        elif code == last and number:
            number += f"-{tidy(value)}"
    return number


def class_of(field: Field, language: str) -> tuple[str, str, Link | None]:
    """153: the number, the caption, and the link to the parent."""
    subfields = field.subfields()
    caption = joined("", [each for each in subfields if each[0] == "j"])
    if not (parent := class_number(subfields, "e", "f")):
        return class_number(subfields), caption, None
    last = max(place for place, (code, _) in enumerate(subfields) if code == "e")
    name = next((tidy(value) for code, value in subfields[last:] if code == "h"), "")
    return class_number(subfields), caption, Link(LinkKind.BROADER, "", name, parent, language, origin="153")


def aspect_of(field: Field, setting: Setting) -> str:
    """The aspect that a marked link opens with."""
    if not _mark(field, setting):
        return ""
    code, value = next((each for each in field.subfields() if each[0] in "aivxyz"), ("", ""))
    return tidy(value) if code == "i" and term(value) not in setting.dialect.links_by_term else ""


def mentions(field: Field, fact: Fact | None, setting: Setting) -> list[Citation]:
    """The links that a field gives besides its fact: the headings in a note, or the URI of a translation."""
    if isinstance(fact, Note):
        return _citations(field, setting)
    is_translation = isinstance(fact, Label) and field.tag[0] == "7" and not setting.dialect.classifies
    return [Citation(match, True)] if is_translation and (match := _match_in(field, setting)) else []


def _citations(field: Field, setting: Setting) -> list[Citation]:
    kind = _CITING.get(field.tag)
    if kind is None:
        return []
    subfields = field.subfields()
    if setting.dialect.classifies:
        codes = [tidy(value).rstrip(",;.") for code, value in subfields if code == "a"]
        return [Citation(Link(kind, code=code, origin=field.tag), False) for code in dict.fromkeys(codes) if code]
    named = "b" if field.tag == "664" else "a"
    names = [tidy(name).rstrip(",") for code, value in subfields if code == named for name in value.split(";")]
    names = list(dict.fromkeys(filter(None, names)))
    phrases = [term(value) for code, value in subfields if code == "i"]
    stated = setting.dialect.links_by_term.get(phrases[0]) if subfields[0][0] == "i" else kind
    is_firm = field.tag == "260" and stated in USES
    if kind is LinkKind.USE and not setting.is_reference:
        kind = LinkKind.SEE
    elif kind is LinkKind.USE and len(names) > 1:
        together = is_firm and (stated is LinkKind.USE_TOGETHER or not _JOINING.isdisjoint(phrases))
        kind = LinkKind.USE_TOGETHER if together else LinkKind.USE_ONE_OF
    return [Citation(Link(kind, "", name, "", setting.language, origin=field.tag), is_firm) for name in names]


def _match_in(field: Field, setting: Setting) -> Link | None:
    """The concept of another vocabulary that a 7XX names by URI or by a known system's number."""
    system = setting.systems[_source(field, setting)]
    identifier = _identifier_in(field.subfields())
    if uri := uri_in(identifier) or system.uri_for(identifier):
        kind = _stated_kind(field.subfields(), setting)
        kind = kind if kind in MATCHES else LinkKind.CLOSE_MATCH
        return Link(kind, uri, mark=_mark(field, setting), origin=field.tag)
    return None


def _variant(field: Field, setting: Setting) -> Label | None:
    if text := _only_a(field.text):
        return Label(text, setting.language, _ALTERNATIVE, _PLAIN, "", (), False, field.tag)
    if not (text := heading_text(field)):
        return None
    by_w, w = setting.dialect.labels_by_w, field.get("w")
    role, kind = by_w.get(w) or by_w.get(w[:1]) or by_w[""]
    language = language_of(field, setting.language)
    kind = _kind_in(language, setting) if (role, kind) == by_w[""] else kind
    return Label(text, language, role, kind, origin=field.tag)


def _kind_in(language: str, setting: Setting) -> LabelKind:
    return LabelKind.PLAIN if language in ("", setting.language) else LabelKind.FOREIGN_EQUIVALENT


def _linking_entry(field: Field, setting: Setting) -> Fact | None:
    """An equivalent in another language is a label; one in the same language is only a match."""
    source = field.get("2")
    implied = from_marc(source.partition("/")[2]) or setting.systems[_source(field, setting)].language
    language = language_of(field, "?" if implied in ("", setting.language) else implied)
    kind = _stated_kind(field.subfields(), setting)
    is_equivalent = kind in (None, LinkKind.EXACT_MATCH, LinkKind.CLOSE_MATCH)
    if language != "?" and is_equivalent and (text := heading_text(field)):
        return Label(text, language, kind=_kind_in(language, setting), origin=field.tag)
    return _match_in(field, setting)


def _identifier(field: Field, setting: Setting) -> Link | None:
    """024 names the same thing in another system, and 083 its place in Dewey."""
    source, number = field.get("2").strip().lower(), field.get("a")
    if field.tag == "024":
        uri = uri_in(number) or uri_in(field.get("0")) or uri_in(field.get("1"))
        uri = uri or setting.systems[source].uri_for(number)
        return Link(LinkKind.EXACT_MATCH, uri, origin="024") if uri else None
    if field.get("b") or field.get("z") or not (uri := setting.systems[f"ddc{source[:2]}"].uri_for(number)):
        return None
    kind = _stated_kind(field.subfields(), setting)
    return Link(kind if kind in MATCHES else LinkKind.CLOSE_MATCH, uri, origin="083")


def _note(field: Field, setting: Setting) -> Note | None:
    tag, parts = field.tag, field.text.split(DELIMITER)[1:]
    kinds = setting.dialect.notes_by_tag.get(tag, {})
    kind = kinds.get("") or kinds.get(field.get("2").strip())
    if kind and len(parts) == 1 and tag >= "100" and parts[0][:1] in _NOTE_CODES and (text := tidy(parts[0][1:])):
        return Note(kind, text, setting.language, "", (), tag)
    if tag < "100":
        # A span, or a number in several parts, is more than one code.
        is_whole = [part[:1] for part in parts if part[:1] in "abx"] == ["a"]
        text, language = tidy(field.get("a")) if is_whole else "", ""
    else:
        text = " ".join(filter(None, [tidy(part[1:]) for part in parts if part[:1] in _NOTE_CODES]))
        language = setting.language
    return Note(kind, text, language_of(field, language), origin=tag) if kind and text else None


def _tracing(field: Field, setting: Setting) -> Link | None:
    tag, by_w = field.tag, setting.dialect.links_by_w
    if simple := _SIMPLE_TRACING.fullmatch(field.text):
        w, text, identifier = simple.groups("")
        if text := tidy(text):
            kind = by_w.get(w, _RELATED)
            return Link(kind, intern(identifier), intern(text), "", setting.language, "", (), False, tag)
    subfields = field.subfields()
    text, identifier, w = heading_text(field), _identifier_in(subfields), field.get("w").lstrip()[:1]
    # The GND gives the dates of a life or an event so, and they name no concept.
    if not (text or uri_in(identifier)) or (tag == "548" and w == "r" and not identifier):
        return None
    kind = _in_its_record(_stated_kind(subfields, setting) or by_w.get(w, _RELATED), setting)
    return Link(kind, identifier, text, "", language_of(field, setting.language), _mark(field, setting), origin=tag)


def _class_tracing(field: Field, setting: Setting) -> Link | None:
    by_w, w = setting.dialect.links_by_w, field.get("w")
    kind = by_w.get(f"n{w[1:2]}") or by_w.get(w[:1].replace("k", "j"), _RELATED)
    code = class_number(field.subfields())
    text = joined("", [each for each in field.subfields() if each[0] == "j"])
    return Link(kind, "", text, code, setting.language, _mark(field, setting), origin="553") if code else None


def _reference(field: Field, setting: Setting) -> Fact | None:
    """A complex reference that has one target and a known phrase is a link. Any other is a note."""
    classifies = setting.dialect.classifies
    worded = [(code, tidy(value)) for code, value in field.subfields() if code in _NOTE_CODES]
    worded = worded[1:] if aspect_of(field, setting) else worded
    shape = "".join(code for code, _ in worded)
    kind, name = None, ""
    if shape == "ia" or (classifies and shape == "iai"):
        kind = setting.dialect.links_by_term.get(term(worded[0][1]))
        name = worded[1][1]
    elif shape == "a" and field.tag == "260":
        kind, name = LinkKind.USE, worded[0][1]
    if kind is None or not name or (";" in name and not setting.is_ours):
        return _note(field, setting)
    kind = _in_its_record(kind, setting)
    text, code = (worded[2][1] if shape == "iai" else "", name) if classifies else (name, "")
    language, identifier = language_of(field, setting.language), _identifier_in(field.subfields())
    return Link(kind, identifier, text, code, language, _mark(field, setting), origin=field.tag)


def _in_its_record(kind: LinkKind, setting: Setting) -> LinkKind:
    """A heading that is itself in use can only send its reader elsewhere for some aspect."""
    return LinkKind.SEE if kind in USES and not setting.is_reference else kind


def _stated_kind(subfields: Subfields, setting: Setting) -> LinkKind | None:
    by_term = setting.dialect.links_by_term
    return next((kind for code, value in subfields if code in "4i" and (kind := by_term.get(term(value)))), None)


def _identifier_in(subfields: Subfields) -> str:
    """A URI from `$0`, else from `$1`, else a control number."""
    numbers = [value.strip() for code, value in subfields if code == "0"]
    uris = [uri_in(value) for value in (*numbers, *(value for code, value in subfields if code == "1"))]
    return next(filter(None, [*uris, *numbers]), "")


def _source(field: Field, setting: Setting) -> str:
    """The system that a 7XX is from. Its second indicator has the letters of 008/11 in the order of their digits."""
    letter = dict(zip("012356", "abcdkv", strict=True)).get(field.text[1:2], "")
    return field.get("2").partition("/")[0].strip().lower() or setting.systems.code_of_letter(letter)


def _mark(field: Field, setting: Setting) -> str:
    match = setting.is_ours and _MARK.search(field.text)
    return MARKS[int(match[1]) - 1] if match else ""  # `$8` gives a mark by its place in the series
