"""The field for a label or note: the usual one, or the one that its form describes."""

import re

from bridge.marc.vocabulary.facts import LANGUAGE, NO_LANGUAGE, Setting, language_of, wording_of
from bridge.marc.vocabulary.remarks import takes_provenance
from bridge.marc.vocabulary.table import ENDINGS
from bridge.marc.vocabulary.wording import Subfields, filled, split, tidy
from bridge.model.kinds import LabelKind, LabelRole
from bridge.model.record import Field
from bridge.model.templates import FieldTemplate
from bridge.model.vocabulary import Label, Link, Note

# 670: the source ends with its year, and what was found there follows a colon or stands in parentheses.
_SOURCE_AND_FINDING = re.compile(r"(.*?\d{4}\]?(?::|(?= \())) (\S.*)")


def usual_heading(text: str, language: str, setting: Setting) -> Field:
    return in_language(Field.of("150", "  ", split("50", text)), language, setting)


def usual_label(label: Label, heading: Field, setting: Setting) -> Field | None:
    """It is the same kind of heading as its record's, be that a topic, a place or a person."""
    if label.role is LabelRole.ALTERNATIVE:
        name = "abbreviation" if label.kind is LabelKind.ABBREVIATION else "alternative"
    else:
        name = label.role
    template, text = setting.dialect.labels[name], tidy(label.text)
    if not text or (setting.is_reference and template.tag[0] == "4"):
        return None
    if template.tag[1:] != "XX":
        return in_language(template.field(text), label.language, setting)
    ending, indicators = (heading.tag[1:], heading.indicators) if heading.tag[1:] in ENDINGS else ("50", "  ")
    if template.tag[0] == "7":
        indicators = indicators[0] + template.form.indicators[1]
        ending = "50" if ending[0] == "8" else ending
    field = Field.of(template.tag[0] + ending, indicators, template.around(split(ending, text)))
    return in_language(field, label.language, setting, always=template.tag[0] == "7")


def usual_note(note: Note, setting: Setting) -> Field | None:
    template, text = setting.dialect.notes.get(note.kind), tidy(note.text)
    if not (template and text):
        return None
    parts = _SOURCE_AND_FINDING.fullmatch(text) if template.tag == "670" else None
    if parts and not parts[2][0].isspace():
        field = Field.of("670", "  ", template.around([("a", parts[1]), ("b", parts[2])]))
    else:
        field = template.field(text)
    return field if template.tag < "100" else in_language(field, note.language, setting)


def in_language(field: Field, language: str, setting: Setting, always: bool = False) -> Field:
    """The field with a `$7` for its language, if it needs one and can have one."""
    if language_of(field, "?" if always else setting.language) == language:
        return field
    if not takes_provenance(field.tag, setting.dialect.classifies):
        return field
    subfields = [each for each in field.subfields() if not (each[0] == "7" and each[1].startswith(LANGUAGE))]
    return Field.of(field.tag, field.indicators, [*subfields, ("7", LANGUAGE + (language or NO_LANGUAGE))])


def in_form(tag: str, form: FieldTemplate, fact: Label | Note | Link, text: str) -> Field | None:
    """The text poured into a form; None if it will not go."""
    _, ending = wording_of(_outline(tag, form), fact)
    subfields = filled(form, ending, text)
    return None if subfields is None else Field.of(tag, form.indicators, subfields)


def reworded(tag: str, form: FieldTemplate, fact: Label | Note, text: str) -> Field:
    """What is left of a form that the text no longer fits: its tag, indicators and control subfields."""
    places, ending = wording_of(_outline(tag, form), fact)
    first = places[0] if places else len(form.cells)
    wording = split(ending, text) if ending else [(form.cells[first].code if places else "a", text)]
    rest: Subfields = [(cell.code, cell.text) for place, cell in enumerate(form.cells) if place not in places]
    return Field.of(tag, form.indicators, [*rest[:first], *wording, *rest[first:]])


def _outline(tag: str, form: FieldTemplate) -> Field:
    return Field.of(tag, form.indicators, [(cell.code, "") for cell in form.cells])
