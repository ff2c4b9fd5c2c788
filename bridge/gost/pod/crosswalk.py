"""The table `[fields]` of `mappings/pod.toml`: one МЕКОФ field of the description ⇄ one MARC 21 field."""

import re
from functools import lru_cache
from typing import NamedTuple

from bridge.datafiles import Table
from bridge.findings import MappingError, RecordError
from bridge.gost.pod import entries, relations
from bridge.model import languages
from bridge.model.document import strip_isbd_mark
from bridge.model.heading import HeadingKind
from bridge.model.record import DELIMITER, Field
from bridge.run import Run

_HOLDS = ("text", "title", "language", "person", "body")
_NAME_TAGS = {"person": ("00",), "body": ("10", "11")}


class Row(NamedTuple):
    tag: str
    marc: str
    indicators: str
    only: str
    subfields: dict[str, str]
    fixed: dict[str, str]
    holds: str
    repeatable: bool


class Crosswalk:
    """Get it with `run.once(Crosswalk)`."""

    def __init__(self, run: Run) -> None:
        table = run.mapping("pod")["fields"]
        self.rows = {tag: _row(tag, entry) for tag, entry in sorted(table.items()) if entry.get("marc") != ""}
        self._by_marc_tag: dict[str, list[Row]] = {}
        for row in sorted(self.rows.values(), key=lambda row: -len(row.fixed)):
            names = [group + kind for group in "17" for kind in _NAME_TAGS.get(row.holds, ())]
            for tag in names if row.marc in names else [row.marc]:
                self._by_marc_tag.setdefault(tag, []).append(row)
        self.origins = {row.marc: row.tag for row in self.rows.values()}
        # What stands before and after the value in a MARC field that holds nothing else, where that is all it takes.
        self._frames: dict[str, tuple[str, str, str]] = {}
        for row in self.rows.values():
            (code, marc_code), *_ = row.subfields.items()
            frame = f"{row.indicators}{DELIMITER}{marc_code}", Field.of("", "", row.fixed.items()).text
            if row.holds not in _NAME_TAGS and self.row_for(Field(row.marc, "?".join(frame))) is row:
                self._frames[row.tag] = f" {DELIMITER}{code}", *frame

    def exactly(self, row: Row, text: str) -> Field | None:
        """The MARC field for a field of one plain value, which nothing need be noted of. It is the usual case."""
        start, before, after = self._frames.get(row.tag, ("", "", ""))
        value = text[3:]
        if text[:3] != start or DELIMITER in value or not value.strip():
            return None
        if row.holds == "language":
            value = _exact_language(value)
        elif value != strip_isbd_mark(value):
            return None
        return Field(row.marc, before + value + after) if value else None

    def row_for(self, field: Field) -> Row | None:
        """The row that takes a MARC field back."""
        for row in self._by_marc_tag.get(field.tag, ()):
            fits = all(wanted in ("?", found) for wanted, found in zip(row.only, field.text[:2], strict=False))
            # A name with a title is a work, and no author of the document.
            is_work = row.holds in _NAME_TAGS and field.get("t")
            if fits and not is_work and all(field.get(code) == value for code, value in row.fixed.items()):
                return row
        return None

    def to_marc(self, row: Row, text: str, run: Run) -> Field | None:
        found = entries.subfields(text)
        (first, first_marc), *rest = row.subfields.items()
        if not (value := found.get(first, "")).strip():
            return None
        field = Field(row.marc, f"{row.indicators}{DELIMITER}{first_marc}{value}")
        if row.holds == "language":
            stated = [each for code, each in Field("", text).subfields() if code == first] or [value]
            codes = [languages.to_marc(entries.language_of(each)) for each in stated]
            if not codes[0]:
                run.warn("unknown-language-code", f"the document is in the language {value!r}", row.tag)
                return None
            field = Field.of(row.marc, row.indicators, [(first_marc, code) for code in codes if code])
        elif row.holds in _NAME_TAGS:
            field = _coded_name(value, row, run) or field
        others = [(marc, found[code]) for code, marc in rest if code in found] + list(row.fixed.items())
        return Field(field.tag, field.text + Field.of("", "", others).text) if others else field

    def to_mekof(self, row: Row, field: Field) -> str | None:
        (first, first_marc), *rest = row.subfields.items()
        values = [field.get(first_marc)]
        if row.holds == "language":
            stated = [value[:3] for code, value in field.subfields() if code == first_marc]
            values = [languages.to_gost_digits(languages.from_marc(each)) for each in stated]
        elif row.holds == "title":
            values = [strip_isbd_mark(values[0])]
        elif row.holds in _NAME_TAGS:
            values = [_printed_name(field) or values[0]]
        if not (values and values[0].strip()):
            return None
        pairs = [(first, value) for value in values] + [(code, field.get(marc)) for code, marc in rest]
        return Field.of(row.tag, " ", [pair for pair in pairs if pair[1]]).text


@lru_cache(1024)
def _exact_language(digits: str) -> str:
    code = languages.to_marc(languages.from_gost_digits(digits))
    return code if languages.to_gost_digits(languages.from_marc(code)) == digits else ""


def _coded_name(text: str, row: Row, run: Run) -> Field | None:
    from bridge import headings

    try:
        heading = headings.parse(text, run, HeadingKind.PERSON if row.holds == "person" else None)
        if headings.to_field(heading).tag[1:] not in _NAME_TAGS[row.holds]:
            heading = headings.parse(text, run, HeadingKind(row.holds))
    except RecordError:
        return None
    return headings.to_field(heading, row.marc[0])


def _printed_name(field: Field) -> str:
    from bridge import headings

    try:
        return headings.from_field(field).label
    except RecordError:
        return ""


def _row(tag: str, entry: Table) -> Row:
    def demand(is_sound: object, name: str, problem: str) -> None:
        if not is_sound:
            raise MappingError(f"pod.fields.{tag}.{name}".rstrip("."), problem)

    indicators, only = (entry.get(*each).replace("#", " ") for each in (("indicators", "##"), ("only", "??")))
    subfields, fixed = entry.get("subfields", {}), entry.get("fixed", {})
    holds, marc = entry.get("holds", "text"), entry.get("marc", "")
    demand(re.fullmatch("(?!00)[0-9A-Za-z]{3}", tag), "", "a tag is three digits or letters, from 010")
    demand(tag not in (*entries.SUBFIELDS, relations.TAG), "", "the fields of the search pattern cannot be remapped")
    demand(re.fullmatch("(?!00)[0-9]{3}", marc), "marc", f"must be a MARC tag from 010 to 999, not {marc!r}")
    demand(re.fullmatch("[0-9a-z ]{2}", indicators), "indicators", "must be two characters, with # for a blank")
    demand(re.fullmatch("[0-9a-z ?]{2}", only), "only", "must be two characters, with # for a blank and ? for any")
    demand(holds in _HOLDS, "holds", f"must be one of {', '.join(_HOLDS)}")
    name_tags = [group + kind for group in "167" for kind in _NAME_TAGS.get(holds, ())]
    demand(marc in name_tags or not name_tags, "marc", f"a {holds} goes to one of {', '.join(name_tags)}")
    demand(subfields, "subfields", 'must name at least one, as in `subfields = { A = "a" }`')
    for code, target in subfields.items():
        demand(re.fullmatch("[0-9A-Z]", code), f"subfields.{code}", "a МЕКОФ subfield is one capital letter or digit")
        demand(re.fullmatch("[0-9a-z]", target), f"subfields.{code}", "a MARC subfield is one small letter or digit")
    for code, value in fixed.items():
        demand(re.fullmatch("[0-9a-z]", code) and value, f"fixed.{code}", "must be a MARC subfield and its value")
    return Row(tag, marc, indicators, only, subfields, fixed, holds, entry.get("repeatable", True))
