"""The table `[fields]` of `mappings/pod.toml`: one МЕКОФ field of the description ⇄ one MARC 21 field."""

import re
from functools import lru_cache
from typing import NamedTuple

from bridge.datafiles import Table
from bridge.findings import MappingError, RecordError
from bridge.gost.pod.layout import PATTERN_TAGS
from bridge.gost.pod.term_fields import parse_language_code, split_subfields
from bridge.messages import Message
from bridge.model import languages
from bridge.model.document import strip_isbd_mark
from bridge.model.heading import HeadingKind
from bridge.model.record import DELIMITER, Field
from bridge.run import Run

_CONTENTS = ("text", "title", "language", "person", "body")
_NAME_TAG_ENDINGS = {"person": ("00",), "body": ("10", "11")}


class FieldRule(NamedTuple):
    """One entry of `[fields]`. `mappings/pod.toml` explains each key."""

    tag: str
    marc_tag: str
    indicators: str
    only: str
    subfields: dict[str, str]
    """The MARC code for each МЕКОФ code. The first is the *main* subfield."""
    fixed: dict[str, str]
    holds: str
    repeatable: bool

    @property
    def holds_name(self) -> bool:
        return self.holds in _NAME_TAG_ENDINGS


class _SimpleShape(NamedTuple):
    """What stands around the value, on each side, in a field that has only its main subfield."""

    mekof_start: str
    marc_start: str
    marc_end: str


class FieldCrosswalk:
    """The rules of `[fields]`, to look up from either side. Get it with `run.once(FieldCrosswalk)`."""

    def __init__(self, run: Run) -> None:
        self.rules: dict[str, FieldRule] = {}
        """By МЕКОФ tag."""
        for tag, entry in sorted(run.mapping("pod")["fields"].items()):
            _check_tag(tag)
            if entry.get("marc") != "":
                self.rules[tag] = _parse_rule(tag, entry)
        self.origins = {rule.marc_tag: rule.tag for rule in self.rules.values()}
        """The МЕКОФ tag for each MARC tag, for the report."""

        self._rules_by_marc_tag: dict[str, list[FieldRule]] = {}
        for rule in sorted(self.rules.values(), key=lambda rule: -len(rule.fixed)):  # the most exacting first
            name_tags = _list_name_tags(rule.holds, groups="17")
            for marc_tag in name_tags if rule.marc_tag in name_tags else [rule.marc_tag]:
                self._rules_by_marc_tag.setdefault(marc_tag, []).append(rule)

        self._simple_shapes: dict[str, _SimpleShape] = {}
        for rule in self.rules.values():
            if shape := self._find_simple_shape(rule):
                self._simple_shapes[rule.tag] = shape

    def find_rule(self, marc: Field) -> FieldRule | None:
        """The rule that takes a MARC field to МЕКОФ, by its tag, its indicators and its fixed subfields."""
        for rule in self._rules_by_marc_tag.get(marc.tag, ()):
            fits = all(wanted in ("?", found) for wanted, found in zip(rule.only, marc.text[:2], strict=False))
            is_work = rule.holds_name and marc.get("t")  # a name with a title is no author of the document
            if fits and not is_work and all(marc.get(code) == value for code, value in rule.fixed.items()):
                return rule
        return None

    def simple_field_to_marc(self, rule: FieldRule, text: str) -> Field | None:
        """Like `mekof_to_marc`, but only for a field of one tidy value that is sure to come back unchanged.

        This is a fast path: such a field needs no trial of the way back, which saves a tenth of ПОД → MARC 21.
        """
        shape = self._simple_shapes.get(rule.tag)
        value = text[3:]
        if not shape or text[:3] != shape.mekof_start or DELIMITER in value or not value.strip():
            return None
        if rule.holds == "language":
            value = _find_reversible_language(value)
        elif value != strip_isbd_mark(value):
            return None
        return Field(rule.marc_tag, shape.marc_start + value + shape.marc_end) if value else None

    def _find_simple_shape(self, rule: FieldRule) -> _SimpleShape | None:
        """The shape for `simple_field_to_marc`. None for a name, or if another rule would take the MARC field back."""
        (code, marc_code), *_ = rule.subfields.items()
        shape = _SimpleShape(
            mekof_start=f" {DELIMITER}{code}",
            marc_start=f"{rule.indicators}{DELIMITER}{marc_code}",
            marc_end=Field.of("", "", rule.fixed.items()).text,
        )
        sample = Field(rule.marc_tag, f"{shape.marc_start}?{shape.marc_end}")
        return shape if not rule.holds_name and self.find_rule(sample) is rule else None


def mekof_to_marc(rule: FieldRule, text: str, run: Run) -> Field | None:
    """The usual MARC field for a МЕКОФ field: `610 $AC10F 5/00` gives `084 ##$aC10F 5/00$2ipc`.

    None if the main subfield is missing, or names an unknown language.
    """
    subfields = split_subfields(text)
    (main_code, main_marc_code), *other_codes = rule.subfields.items()
    value = subfields.get(main_code, "")
    if not value.strip():
        return None
    field = Field(rule.marc_tag, f"{rule.indicators}{DELIMITER}{main_marc_code}{value}")
    if rule.holds == "language":
        gost_codes = [stated for code, stated in Field("", text).subfields() if code == main_code] or [value]
        marc_codes = [languages.to_marc(parse_language_code(code)) for code in gost_codes]
        if not marc_codes[0]:
            run.warn("unknown-language-code", Message("the document is in the language {code!r}", code=value), rule.tag)
            return None
        field = Field.of(rule.marc_tag, rule.indicators, [(main_marc_code, code) for code in marc_codes if code])
    elif rule.holds_name:
        field = _name_to_marc(value, rule, run) or field
    others = [(marc_code, subfields[code]) for code, marc_code in other_codes if code in subfields]
    others += rule.fixed.items()
    return Field(field.tag, field.text + Field.of("", "", others).text) if others else field


def marc_to_mekof(rule: FieldRule, field: Field) -> str | None:
    """The text of the usual МЕКОФ field for a MARC field: `245 10$aТорф /$cИ. Орлов` gives ` $AТорф`.

    None if the main subfield would be empty.
    """
    (main_code, main_marc_code), *other_codes = rule.subfields.items()
    values = [field.get(main_marc_code)]
    if rule.holds == "language":
        marc_codes = [value[:3] for code, value in field.subfields() if code == main_marc_code]
        values = [languages.to_gost_digits(languages.from_marc(code)) for code in marc_codes]
    elif rule.holds == "title":
        values = [strip_isbd_mark(values[0])]
    elif rule.holds_name:
        values = [_marc_to_name(field) or values[0]]
    if not (values and values[0].strip()):
        return None
    subfields = [(main_code, value) for value in values]
    subfields += [(code, field.get(marc_code)) for code, marc_code in other_codes]
    return Field.of(rule.tag, " ", [(code, value) for code, value in subfields if value]).text


@lru_cache(1024)
def _find_reversible_language(gost_digits: str) -> str:
    """The MARC code for a GOST 7.75 code (`570` gives `rus`); empty if it would not give the same digits back."""
    code = languages.to_marc(languages.from_gost_digits(gost_digits))
    return code if languages.to_gost_digits(languages.from_marc(code)) == gost_digits else ""


def _name_to_marc(text: str, rule: FieldRule, run: Run) -> Field | None:
    """A printed name as a coded MARC field, by the heading parser; None if the parser refuses it."""
    from bridge import headings  # slow to import, and many files have no names

    try:
        # The parser is left to tell a body from a meeting, and is overruled only if it finds neither.
        heading = headings.parse_heading_text(text, run, HeadingKind.PERSON if rule.holds == "person" else None)
        if headings.heading_to_field(heading).tag[1:] not in _NAME_TAG_ENDINGS[rule.holds]:
            heading = headings.parse_heading_text(text, run, HeadingKind(rule.holds))
    except RecordError:
        return None
    return headings.heading_to_field(heading, rule.marc_tag[0])


def _marc_to_name(field: Field) -> str:
    """The name in a MARC field as GOST 7.80 prints it; empty if the field holds none."""
    from bridge import headings

    try:
        return headings.field_to_heading(field).label
    except RecordError:
        return ""


def _list_name_tags(holds: str, groups: str) -> list[str]:
    """The MARC tags for a person or a body: `person` in the groups `17` gives 100 and 700. Empty for other contents."""
    return [group + ending for group in groups for ending in _NAME_TAG_ENDINGS.get(holds, ())]


# Checking the mapping


def _check_tag(tag: str) -> None:
    if not re.fullmatch("(?!00)[0-9A-Za-z]{3}", tag):
        raise MappingError(f"pod.fields.{tag}", Message("a tag is three digits or letters, from 010"))
    if tag in PATTERN_TAGS:
        raise MappingError(f"pod.fields.{tag}", Message("the fields of the search pattern cannot be remapped"))


def _parse_rule(tag: str, entry: Table) -> FieldRule:
    """The rule for one entry of `[fields]`. Raises a MappingError at its first mistake."""
    rule = FieldRule(
        tag=tag,
        marc_tag=entry.get("marc", ""),
        indicators=entry.get("indicators", "##").replace("#", " "),
        only=entry.get("only", "??").replace("#", " "),
        subfields=entry.get("subfields", {}),
        fixed=entry.get("fixed", {}),
        holds=entry.get("holds", "text"),
        repeatable=entry.get("repeatable", True),
    )
    key = f"pod.fields.{tag}"
    if not re.fullmatch("(?!00)[0-9]{3}", rule.marc_tag):
        raise MappingError(f"{key}.marc", Message("must be a MARC tag from 010 to 999, not {tag!r}", tag=rule.marc_tag))
    if not re.fullmatch("[0-9a-z ]{2}", rule.indicators):
        raise MappingError(f"{key}.indicators", Message("must be two characters, with # for a blank"))
    if not re.fullmatch("[0-9a-z ?]{2}", rule.only):
        raise MappingError(f"{key}.only", Message("must be two characters, with # for a blank and ? for any"))
    if rule.holds not in _CONTENTS:
        raise MappingError(f"{key}.holds", Message("must be one of {choices}", choices=", ".join(_CONTENTS)))
    _check_subfields(rule, key)
    if rule.holds_name:
        _check_name_rule(rule, key)
    return rule


def _check_subfields(rule: FieldRule, key: str) -> None:
    if not rule.subfields:
        raise MappingError(f"{key}.subfields", Message('must name at least one, as in `subfields = {{ A = "a" }}`'))
    for code, marc_code in rule.subfields.items():
        if not re.fullmatch("[0-9A-Z]", code):
            raise MappingError(f"{key}.subfields.{code}", Message("a МЕКОФ subfield is one capital letter or digit"))
        if not re.fullmatch("[0-9a-z]", marc_code):
            raise MappingError(f"{key}.subfields.{code}", Message("a MARC subfield is one small letter or digit"))
    for code, value in rule.fixed.items():
        if not (re.fullmatch("[0-9a-z]", code) and value):
            raise MappingError(f"{key}.fixed.{code}", Message("must be a MARC subfield and its value"))
    marc_codes = [*rule.subfields.values(), *rule.fixed]
    for marc_code in marc_codes:
        if marc_codes.count(marc_code) > 1:  # the way back reads only the first
            problem = Message(
                "the MARC subfield `{code}` is given two values, and only one would come back", code=marc_code
            )
            raise MappingError(f"{key}.subfields", problem)


def _check_name_rule(rule: FieldRule, key: str) -> None:
    """The heading parser codes a name, so a rule that sets its indicators or its subfield would have no effect."""
    tags = _list_name_tags(rule.holds, groups="167")
    if rule.marc_tag not in tags:
        problem = Message('with `holds = "{holds}"` it must be one of {tags}', holds=rule.holds, tags=", ".join(tags))
        raise MappingError(f"{key}.marc", problem)
    if rule.indicators.strip():
        raise MappingError(
            f"{key}.indicators", Message("the indicators of a name follow from the name; leave this out")
        )
    (code, marc_code), *_ = rule.subfields.items()
    if marc_code != "a":
        raise MappingError(f"{key}.subfields.{code}", Message("the first subfield holds the name, which goes to `a`"))
