"""The fields of headings, labels, notes and notations, with the reader and the writer of each side by side.

A writer here makes the usual field for its fact. The last section is for fields that a template describes.
"""

import re
from dataclasses import dataclass
from sys import intern

from bridge.marc.vocabulary.heading_text import (
    AS_NOTE,
    fill_text_template,
    get_heading_codes,
    join_subfields,
    split_heading,
    tidy_text,
)
from bridge.marc.vocabulary.mapping import (
    ENDINGS,
    LINKING_ENDINGS,
    TOPIC_ENDING,
    FactTemplate,
    FormatTables,
    LabelFieldRule,
)
from bridge.marc.vocabulary.model_residue import allows_subfield_7
from bridge.marc.vocabulary.systems import KnownSystems
from bridge.model.kinds import MATCHES, LabelKind, LabelRole
from bridge.model.languages import is_tag
from bridge.model.record import DELIMITER, Field
from bridge.model.templates import FieldTemplate
from bridge.model.vocabulary import Fact, Label, Link, Note

UNDETERMINED_LANGUAGE = "und"
NOTE_CODES = frozenset("abcdefghijklmnopqrstuvxyz")
"""The codes of the subfields that hold a note's text."""

_LANGUAGE_PREFIX = "(bcp47)"
# 670: the source ends with its year, and what was found there follows a colon or stands in parentheses.
_SOURCE_AND_FINDING = re.compile(r"(.*?\d{4}\]?(?::|(?= \())) (\S.*)")
_ALTERNATIVE, _PLAIN = LabelRole.ALTERNATIVE, LabelKind.PLAIN  # reaching a member through its class is slow


@dataclass(frozen=True, slots=True)
class RecordContext:
    """What one must know of a record to read or write its fields."""

    tables: FormatTables
    systems: KnownSystems
    language: str
    is_ours: bool
    """The record was made from the model, so it follows our conventions for `$8` and `$i`."""
    is_reference: bool
    """It is the record of an ascriptor."""


# Language: `$7(bcp47)en`


def find_stated_language(field: Field) -> str | None:
    """The language in a field's `$7`, which is empty for `und`. None if the field states none."""
    if _LANGUAGE_PREFIX not in field.text:
        return None
    language = field.text.partition(f"{DELIMITER}7{_LANGUAGE_PREFIX}")[2].partition(DELIMITER)[0].strip()
    if not is_tag(language):
        return None
    return "" if language == UNDETERMINED_LANGUAGE else language


def read_language(field: Field, default: str) -> str:
    """The language in a field's `$7`, or else `default`."""
    stated = find_stated_language(field) if _LANGUAGE_PREFIX in field.text else None
    return default if stated is None else stated


def add_language(field: Field, language: str, context: RecordContext, *, always: bool = False) -> Field:
    """The field with `$7(bcp47)en` or the like, in place of any language that it stated. No language is `und`.

    It comes back unchanged if its tag allows no `$7`, or if it would be read in that language anyway. With `always`,
    even the record's own language is stated.
    """
    read_as = find_stated_language(field) if always else read_language(field, context.language)
    if read_as == language or not allows_subfield_7(field.tag, context.tables.is_classification):
        return field
    subfields = [
        (code, value) for code, value in field.subfields() if not (code == "7" and value.startswith(_LANGUAGE_PREFIX))
    ]
    subfields.append(("7", _LANGUAGE_PREFIX + (language or UNDETERMINED_LANGUAGE)))
    return Field.of(field.tag, field.indicators, subfields)


# Headings: 1XX


def read_heading_text(field: Field) -> str:
    """The heading that a field holds or traces, as one text: `550 ##$wg$aТорф$xДобыча` gives `Торф--Добыча`."""
    if text := _read_lone_a(field.text):
        return intern(text)
    ending = field.tag[1:]
    codes = get_heading_codes(ending)
    subfields = [(part[0], part[1:]) for part in field.text.split(DELIMITER)[1:] if part[:1] in codes]
    return intern(join_subfields(ending, subfields))  # one string for a heading and for every tracing of it


def _read_lone_a(field_text: str) -> str:
    """The value of `$a`, stripped of outer blanks, if that is a field's only subfield and is all printable. Else empty.

    This is the fast path for the commonest headings and "see" tracings (4XX). With the one in `links.tracing_to_link`,
    it saves a seventh of a whole conversion to SKOS.
    """
    value = field_text[4:]
    # A further delimiter is not printable.
    return value.strip() if field_text[2:4] == "\x1fa" and value.isprintable() else ""


def heading_to_150(text: str, language: str, context: RecordContext) -> Field:
    """The usual topical heading: `Торф--Добыча` gives `150 ##$aТорф$xДобыча`. Another language goes in `$7`."""
    return add_language(Field.of("150", "  ", split_heading(TOPIC_ENDING, text)), language, context)


# Labels: 4XX and 7XX, the index terms of a class, or whatever the mapping says


def variant_to_label(field: Field, context: RecordContext) -> Label | None:
    """Read a "see" tracing (4XX) or a class's index term (7XX) as a label. None if it has no text.

    `450 ##$aТорфы` is an alternative label. `$w` may make it hidden or an abbreviation, and another language in `$7` a
    foreign equivalent.
    """
    if text := _read_lone_a(field.text):
        label = Label(text, context.language, _ALTERNATIVE)
        label.origin = field.tag
        return label
    text = read_heading_text(field)
    if not text:
        return None
    by_w, w = context.tables.variants_by_w, field.get("w")
    role, kind = by_w.get(w) or by_w.get(w[:1]) or by_w[""]
    language = read_language(field, context.language)
    if role is _ALTERNATIVE and kind is _PLAIN:
        kind = choose_label_kind(language, context)
    return Label(text, language, role, kind, origin=field.tag)


def mapped_field_to_label(rule: LabelFieldRule, field: Field, context: RecordContext) -> Label | None:
    """Read a field that is a label only because the mapping says so, as `alternative = "950 ##$a*"` does.

    The rule gives the role and kind, but a plain, unhidden label in another language is a foreign equivalent. None if
    the field has no text.
    """
    text = read_heading_text(field)
    if not text:
        return None
    language, kind = read_language(field, context.language), rule.kind
    if kind is _PLAIN and rule.role is not LabelRole.HIDDEN:
        kind = choose_label_kind(language, context)
    return Label(text, language, rule.role, kind, origin=field.tag)


def fits_label_rule(field: Field, rule: LabelFieldRule) -> bool:
    """Whether a field with one of the rule's tags has its indicators, its constant subfields, and any `$7` it needs."""
    template = rule.template
    if template.tag[1:] != "XX":
        has_indicators = field.indicators == template.indicators
    else:  # they are the heading's, except for the second of a 7XX
        has_indicators = template.tag[0] != "7" or field.indicators[1:] == template.indicators[1]
    lacks_language = rule.states_language and find_stated_language(field) is None
    return has_indicators and template.has_same_constants(field) and not lacks_language


def choose_label_kind(language: str, context: RecordContext) -> LabelKind:
    """A label in another language than its record's is a foreign equivalent. Any other, or one with none, is plain."""
    return _PLAIN if language in ("", context.language) else LabelKind.FOREIGN_EQUIVALENT


def label_to_field(label: Label, heading: Field, context: RecordContext) -> Field | None:
    """The usual field for a label, by the mapping. Under a place's heading (151), a synonym is a place's tracing (451).

    None if the label is blank, or if it would be a "see" tracing (4XX) in the record of an ascriptor.
    """
    if label.role is not _ALTERNATIVE:
        rule = context.tables.labels[label.role]
    elif label.kind is LabelKind.ABBREVIATION:
        rule = context.tables.labels["abbreviation"]
    else:
        rule = context.tables.labels["alternative"]
    template = rule.template
    text, block = tidy_text(label.text), template.tag[0]
    if not text or (context.is_reference and block == "4"):  # a reference record has no tracings
        return None
    if template.tag[1:] != "XX":
        return add_language(template.build_field(text), label.language, context, always=rule.states_language)
    ending, indicators = heading.tag[1:], heading.indicators
    if ending not in ENDINGS:
        ending, indicators = TOPIC_ENDING, "  "
    if block == "7":
        indicators = indicators[0] + template.indicators[1]
        if ending not in LINKING_ENDINGS:
            ending = TOPIC_ENDING
    field = Field.of(block + ending, indicators, template.build_subfields(split_heading(ending, text)))
    return add_language(field, label.language, context, always=rule.states_language)


# Notes: 6XX, and class numbers in 0XX


def field_to_note(field: Field, context: RecordContext) -> Note | None:
    """Read a note, such as `680 ##$iСырьё.`, or a class number, such as `065 ##$a52.33$2rugasnti`, which is a note too.

    None if the mapping has no kind of note for the field, if it has no text, or if it holds more than one number.
    """
    tag, kind = field.tag, context.tables.find_note_kind(field)
    if kind is None:
        return None
    parts = field.text.split(DELIMITER)[1:]
    if holds_code(tag):
        # A span, or a number in several parts, is more than one code.
        is_one_code = [part[:1] for part in parts if part[:1] in "abx"] == ["a"]
        text = tidy_text(field.get("a")) if is_one_code else ""
        language = ""
    else:
        values = []
        for part in parts:
            if part[:1] in NOTE_CODES and (value := tidy_text(part[1:])):
                values.append(value)
        text = " ".join(values)
        language = context.language
    return Note(kind, text, read_language(field, language), origin=tag) if text else None


def note_to_field(note: Note, context: RecordContext) -> Field | None:
    """The usual field for a note. None if the note is empty, or its kind has no row in the mapping."""
    template, text = context.tables.notes.get(note.kind), tidy_text(note.text)
    if not (template and text):
        return None
    citation = _SOURCE_AND_FINDING.fullmatch(text) if template.tag == "670" and template.slot_code == "a" else None
    if citation:
        field = Field.of("670", template.indicators, template.build_subfields([("a", citation[1]), ("b", citation[2])]))
    else:
        field = template.build_field(text)
    return field if holds_code(template.tag) else add_language(field, note.language, context)


def holds_code(tag: str) -> bool:
    """Whether the tag is a 0XX, whose text is a number or code in `$a` and is in no language."""
    return tag < "100"


# Notations: 065


def field_to_notation(field: Field, template: FactTemplate) -> str:
    """An entry's own code, as in `065 ##$aТ-12$2local`, or an empty string.

    A notation has no residue in which to keep a template, so only the usual field is read as one.
    """
    if field.tag != template.tag:
        return ""
    notation = tidy_text(field.get(template.slot_code))
    return notation if field == template.build_field(notation) else ""


# Fields that have a template


def locate_text(tag: str, codes: list[str], fact: Fact) -> tuple[list[int], str]:
    """Which of a field's subfields, given by their codes, hold the fact's text; and the `ending` to join them by.

    For a link in `550 ##$wg$aТорф$xДобыча` that is `[1, 2]` and `50`. A match has no text, and so no places.
    """
    ending = AS_NOTE
    if isinstance(fact, Note):
        text_codes = frozenset("a") if holds_code(tag) else NOTE_CODES
    elif isinstance(fact, Link) and fact.kind in MATCHES:
        text_codes = frozenset()
    elif tag in ("253", "353"):  # a last `$i` is the caption of the class referred to
        return ([len(codes) - 1] if codes[-1:] == ["i"] else []), ending
    elif tag == "553":
        text_codes = frozenset("j")
    elif tag in ("260", "682"):
        text_codes = frozenset("a")
    else:
        ending = tag[1:]
        text_codes = get_heading_codes(ending)
    return [place for place, code in enumerate(codes) if code in text_codes], ending


def fill_field_template(tag: str, template: FieldTemplate, fact: Fact, text: str) -> Field | None:
    """The field that a template gives with the fact's text in its slots. None if the text does not fit them."""
    _, ending = locate_text(tag, [cell.code for cell in template.cells], fact)
    subfields = fill_text_template(template, ending, text)
    return None if subfields is None else Field.of(tag, template.indicators, subfields)


def salvage_field_template(tag: str, template: FieldTemplate, fact: Label | Note, text: str) -> Field:
    """The field for a text that no longer fits its template. It keeps the tag, indicators and control subfields.

    `Торфяники` in `450 ##$wnne$a*$z*` gives `450 ##$wnne$aТорфяники`.
    """
    cells = template.cells
    places, ending = locate_text(tag, [cell.code for cell in cells], fact)
    start = places[0] if places else len(cells)
    first_code = cells[start].code if places else "a"
    text_subfields = [(first_code, text)] if ending == AS_NOTE else split_heading(ending, text)
    others = [(cell.code, cell.text) for place, cell in enumerate(cells) if place not in places]
    return Field.of(tag, template.indicators, [*others[:start], *text_subfields, *others[start:]])
