"""ФОЛИЯ records against GOST R 7.0.47: table 4, the forms of section 6, and link marks."""

import re
from collections import defaultdict
from datetime import date

from bridge.gost.folia.fields import is_all_subjects
from bridge.gost.folia.mapping import (
    DELETING,
    ENTRY_TYPE,
    ID,
    NEW,
    REPLACING,
    RESPONSIBLE_BODY,
    RIGHTS_HOLDER,
    SOURCE_TYPE,
    TITLE,
    Element,
    FoliaMapping,
    normalize_type_letter,
)
from bridge.messages import Message
from bridge.model.record import Field, Record
from bridge.model.spelling import fold_spelling
from bridge.run import Run

_FieldsByTag = dict[str, list[Field]]

_IMPLEMENTATION_PART = re.compile("(?:[A-Za-z]{3}|   )[1-9A-Z ]")
_RUBRIC = r"[0-9]{2}(?:\.[0-9]{2}){0,2}"
_COMPLEX_RUBRIC = rf"{_RUBRIC}(?: ?, ?{_RUBRIC}){{0,2}}"
_EXTRA_FORMS = {
    **dict.fromkeys(("300", "312"), re.compile(rf"  |{_COMPLEX_RUBRIC}(?: ?; ?{_COMPLEX_RUBRIC})*")),
    **dict.fromkeys(("304", "314"), re.compile(r"[^=]+= ?[0-9]{2}.*")),
}
"""The patterns of §6 that `mappings/folia.toml` leaves to the checks, since a conversion does not depend on them."""
_DATE_TAGS = ("016", "812", "813")
_RECORD_MAKING_TAGS = ("014", "016")  # who made the record, and when
_ANY_TAG = ""
_PARTNERS = {
    "302": ("303", "313"),
    "303": ("302",),
    "313": ("302",),
    "540": (_ANY_TAG,),
    "583": ("540",),
    "610": ("60",),
    "751": ("750",),
    "752": ("750",),
}
"""A field with one of these tags must share its link mark with another whose tag begins as given."""


class FoliaChecker:
    """Checks the records of one file in turn, since a source's first record gives fields for the rest (§5.4.5)."""

    def __init__(self, run: Run) -> None:
        self._run = run
        mapping = run.once(FoliaMapping)
        self._rows = mapping.rows
        self._forms = _EXTRA_FORMS | {tag: row.form for tag, row in mapping.rows.items() if row.form}
        self._type_letters = {ENTRY_TYPE: list(mapping.entry_kinds), SOURCE_TYPE: list(mapping.source_kinds)}
        self._mandatory_by_source_type: dict[str, list[Element]] = {}
        self._sources_by_title: dict[str, _FieldsByTag] = {}
        self._source: _FieldsByTag | None = None
        self._numbers_by_id: dict[str, int] = {}

    def check_record(self, record: Record) -> None:
        """Report each breach in the file's next record. A deleting record needs only its identifier."""
        status = record.leader[5]
        if status not in (NEW, REPLACING, DELETING):
            self._run.error("folia-status", Message("leader/05 is {code!r}, and not 1, 3 or 5", code=status), "LDR")
        self._check_identifier(record, status)
        fields: _FieldsByTag = {}
        for field in record.fields:
            if field.text.strip() or is_all_subjects(field.tag, field.text):
                self._check_form(field)
                fields.setdefault(field.tag, []).append(field)
        if status == DELETING:
            return
        source, is_first = self._enter_source(fields)
        type_fields = fields.get(SOURCE_TYPE) or source.get(SOURCE_TYPE)
        source_type = normalize_type_letter(type_fields[0].text) if type_fields else ""
        self._check_mandatory_fields(fields, source, source_type, is_first=is_first)
        self._check_forbidden_and_repeated_fields(fields, source_type)
        self._check_link_marks(record.fields, source)

    def _check_identifier(self, record: Record, status: str) -> None:
        """A record must have a 001. A new record may not have that of an earlier one, unless that was deleted."""
        id = record.id
        if not id.strip():
            self._run.error("folia-field-missing", Message("the record has no {tag}", tag=ID), ID)
        if status == DELETING:
            self._numbers_by_id.pop(id, None)
        elif id:
            first = self._numbers_by_id.setdefault(id, record.number)
            if first != record.number and status == NEW:
                message = Message("record {number} has the same identifier", number=first)
                self._run.error("folia-identifier", message, ID)

    def _check_form(self, field: Field) -> None:
        """Check a field's implementation part, and its text against §6 or against the letters of tables 5 and 6."""
        tag, text, part = field
        if part and not _IMPLEMENTATION_PART.fullmatch(part):
            message = Message("{part!r} is not a language code and a link mark", part=part)
            self._run.error("folia-directory-mark", message, tag)
        form = self._forms.get(tag)
        if form and not (form.fullmatch(text) and (tag not in _DATE_TAGS or _is_date(text))):
            message = _describe_wrong_form(tag, text, form)
            if tag == ID:
                self._run.error("folia-identifier", message, tag)
            elif tag in _DATE_TAGS:
                self._run.error("folia-date", message, tag)
            else:
                self._run.error("folia-code", message, tag)
        elif tag in self._type_letters and text not in self._type_letters[tag]:
            self._run.error("folia-code", _describe_wrong_type(text, self._type_letters[tag]), tag)

    def _enter_source(self, fields: _FieldsByTag) -> tuple[_FieldsByTag, bool]:
        """Move to the source that a record's title names, or stay in the last one if the record has no title.

        Return the source's fields, and whether this record is its first.
        """
        title = fold_spelling(fields[TITLE][0].text) if TITLE in fields else ""
        if self._source is not None and not title:
            return self._source, False
        is_first = title not in self._sources_by_title
        if is_first:
            # Another source of the same file has the same maker, unless it gives its own.
            inherited = {tag: found for tag, found in (self._source or {}).items() if tag in _RECORD_MAKING_TAGS}
            own = {
                tag: found for tag, found in fields.items() if tag in self._rows and self._rows[tag].describes_source
            }
            self._sources_by_title[title] = inherited | own
        self._source = self._sources_by_title[title]
        return self._source, is_first

    def _check_mandatory_fields(
        self, fields: _FieldsByTag, source: _FieldsByTag, source_type: str, *, is_first: bool
    ) -> None:
        """Report what table 4 demands and the record lacks. A missing source field is reported for the first only."""
        if source_type not in self._mandatory_by_source_type:
            mandatory = [row for row in self._rows.values() if row.is_mandatory(source_type) and row.tag != ID]
            self._mandatory_by_source_type[source_type] = mandatory
        for row in self._mandatory_by_source_type[source_type]:
            if row.tag not in fields and row.tag not in source and (is_first or not row.describes_source):
                message = Message("the record has no {field}", field=row.display_name)
                self._run.error("folia-field-missing", message, row.tag)
        if is_first and RIGHTS_HOLDER not in source and RESPONSIBLE_BODY not in source:
            self._run.error("folia-field-missing", Message("the record has neither 890 nor 891"), RESPONSIBLE_BODY)

    def _check_forbidden_and_repeated_fields(self, fields: _FieldsByTag, source_type: str) -> None:
        for tag, found in fields.items():
            row = self._rows.get(tag)
            if row and not row.is_allowed(source_type):
                message = Message(
                    "a source of type {letter} may not use {field}", letter=source_type, field=row.display_name
                )
                self._run.error("folia-field-forbidden", message, tag)
            if row and len(found) > 1 and not row.repeats:
                message = Message.plural(
                    "{field} stands {count} time",
                    "{field} stands {count} times",
                    count=len(found),
                    field=row.display_name,
                )
                self._run.error("folia-field-repeated", message, tag)

    def _check_link_marks(self, fields: list[Field], source: _FieldsByTag) -> None:
        """Report each field that needs a partner with the same link mark, and has none in its record or its source."""
        dependent = [field for field in fields if field.tag in _PARTNERS]
        if not dependent:
            return
        own_tags = {field.tag for field in fields}
        inherited = [field for tag, found in source.items() if tag not in own_tags for field in found]
        tags_by_mark = defaultdict(set)
        for field in fields + inherited:
            if mark := field.mark[3:].strip():
                tags_by_mark[mark].add(field.tag)
        for field in dependent:
            if field.tag == "313" and "302" not in own_tags:
                continue  # a code of the source's own systematic index, as in Appendix А
            linked_tags = tags_by_mark[field.mark[3:].strip()] - {field.tag}
            if not any(tag.startswith(_PARTNERS[field.tag]) for tag in linked_tags):
                self._run.error("folia-link-mark", _describe_missing_partner(field), field.tag)


def _is_date(digits: str) -> bool:
    """Whether YYYY, YYYYMM or YYYYMMDD is in the calendar."""
    try:
        date(int(digits[:4]), int(digits[4:6] or 1), int(digits[6:] or 1))
    except ValueError:
        return False
    return True


def _describe_wrong_form(tag: str, text: str, form: re.Pattern[str]) -> Message:
    """Say what a field with this tag should hold: in words for the tags of §6, and else by its pattern."""
    match tag:
        case "001":
            return Message("«{text}» is not 24 digits", text=text)
        case "016":
            return Message("«{text}» is not a date as YYYYMMDD", text=text)
        case "300" | "312":
            return Message("«{text}» is not ГРНТИ codes like 20.15.05, or two blanks", text=text)
        case "304" | "314":
            return Message("«{text}» is not a registration number, = and a code", text=text)
        case "721":
            return Message("«{text}» is not a number", text=text)
        case "751" | "752":
            return Message("«{text}» is not a number of 9 digits", text=text)
        case "812" | "813":
            return Message("«{text}» is not a date as YYYYMMDD, YYYYMM or YYYY", text=text)
        case "814":
            return Message("«{text}» is not a number of 3 digits", text=text)
        case _:
            return Message("«{text}» is not of the form {pattern}", text=text, pattern=form.pattern)


def _describe_wrong_type(text: str, letters: list[str]) -> Message:
    """Say that a 320 or an 800 is none of its letters, and which one it looks like, if any."""
    meant, choices = normalize_type_letter(text), ", ".join(letters)
    if meant in letters:
        return Message(
            "«{text}» is none of the Latin capitals {letters}; it looks like {meant}",
            text=text,
            letters=choices,
            meant=meant,
        )
    return Message("«{text}» is none of the Latin capitals {letters}", text=text, letters=choices)


def _describe_missing_partner(field: Field) -> Message:
    partners = _PARTNERS[field.tag]
    if partners == (_ANY_TAG,):
        return Message("«{text}» shares a link mark with no other field", text=field.text)
    tags = [start.ljust(3, "X") for start in partners]
    if len(tags) == 1:
        return Message("«{text}» shares a link mark with no {tag}", text=field.text, tag=tags[0])
    return Message("«{text}» shares a link mark with no {tag} or {other}", text=field.text, tag=tags[0], other=tags[1])
