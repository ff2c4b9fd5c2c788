"""The 630, 640 and 670 fields of one subrecord ⇄ a pattern's descriptors, keywords and subject headings.

A field that is not just as we would write it leaves its template as residue on its term. Unusual hierarchy
codes, and subfields that were left to inheritance, become *layout residue* of the document.
"""

from collections.abc import Mapping
from operator import itemgetter
from typing import NamedTuple

from bridge.gost.pod import hierarchy, layout, term_fields
from bridge.gost.pod.codes import load_code_tables
from bridge.gost.pod.term_fields import DESCRIPTOR, HEADING, KEYWORD, TermValues
from bridge.messages import Message
from bridge.model import languages, templates, term_details
from bridge.model.pattern import (
    NO_CHARACTERISTICS,
    SearchPattern,
    Subject,
    SubjectHeading,
    Thesaurus,
    Unit,
    UnitKind,
    nest_units,
)
from bridge.model.residue import Residue
from bridge.model.subjects import texts_to_terms
from bridge.run import Run

# Names of layout residue.
_UNIT_CODES = "unit-codes"
_HEADING_CODES = "heading-codes"
_INHERITED = {tag: f"{tag}-inherited" for tag in (DESCRIPTOR, KEYWORD, HEADING)}

_UNIT_KINDS = {DESCRIPTOR: UnitKind.DESCRIPTOR, KEYWORD: UnitKind.KEYWORD}
_get_hierarchy_code = itemgetter(TermValues._fields.index("hierarchy"))


def _name_template(level: int) -> str:
    """The name of the residue that holds a field's template: `form`, or `form-1` for a first subheading."""
    return f"{layout.TEMPLATE}-{level}" if level else layout.TEMPLATE


# Reading


class ParsedTerms(NamedTuple):
    """What the term fields of one subrecord hold."""

    pattern: SearchPattern
    subjects: dict[str, list[Subject | None]]
    """By tag, the unit or heading that each field gave; None for the field of a subheading."""
    layout_residue: dict[str, str]
    """By name, such as `unit-codes`."""


class _ThesaurusCache(dict[tuple[str, str], Thesaurus | None]):
    """The vocabulary for each (name, number) that a field cites. Get it with `run.once(_ThesaurusCache)`."""

    def __init__(self, run: Run) -> None:
        self._run = run

    def __missing__(self, citation: tuple[str, str]) -> Thesaurus | None:
        return self.setdefault(citation, term_fields.citation_to_thesaurus(*citation, self._run))


def read_terms(texts: dict[str, list[str]], run: Run) -> ParsedTerms:
    """Build a pattern, as yet without relations, from the texts of a subrecord's fields, listed by tag."""
    parsed = ParsedTerms(SearchPattern(), {}, {})
    units: list[Unit] = []
    codes: dict[str, tuple[str, ...]] = {DESCRIPTOR: (), KEYWORD: ()}
    for tag in _UNIT_KINDS:
        if tag in texts:
            units_of_tag, codes[tag] = _read_units(tag, texts[tag], parsed.layout_residue, run)
            parsed.subjects[tag] = [*units_of_tag]
            units += units_of_tag

    if any(codes[DESCRIPTOR]) or any(codes[KEYWORD]):
        tree = hierarchy.parse_unit_codes(codes[DESCRIPTOR], codes[KEYWORD])
        parsed.pattern.members = nest_units(zip(tree.holders, map(units.__getitem__, tree.reading_order), strict=True))
        if not tree.is_usual:
            parsed.layout_residue[_UNIT_CODES] = layout.join_words(codes[DESCRIPTOR] + codes[KEYWORD])
            _warn_of_bad_codes(tree, DESCRIPTOR if DESCRIPTOR in texts else KEYWORD, run)
    else:
        parsed.pattern.members = [*units]

    if HEADING in texts:
        _add_headings(texts[HEADING], parsed, run)
    return parsed


def _read_units(
    tag: str, texts: list[str], layout_residue: dict[str, str], run: Run
) -> tuple[list[Unit], tuple[str, ...]]:
    """The unit and the hierarchy code of each 630, or of each 640. May add to `layout_residue`."""
    stated, untidy = term_fields.parse_term_fields(tag, texts)
    complete = term_fields.apply_inheritance(tag, stated)
    if complete is not stated:
        heir = term_fields.find_doubtful_heir(stated, complete)
        if heir:
            _warn_of_doubtful_heir(heir, tag, run)
        # We write the inherited subfields on every term, unless that would fix a guess or upset a template.
        if heir or (untidy and stated != complete):
            omitted = term_fields.list_omitted_subfields(tag, stated, complete)
            layout_residue[_INHERITED[tag]] = layout.join_words(omitted)

    kind, thesauri = _UNIT_KINDS[tag], run.once(_ThesaurusCache)
    parse_characteristics = run.once(load_code_tables).parse_characteristics
    units = []
    for text, code, _, letters, language_code, name, number in complete:
        characteristics = NO_CHARACTERISTICS
        if letters:
            characteristics, unknown = parse_characteristics(letters)
            if unknown:
                message = Message("subfield S of «{term}» has {letters}", term=text, letters=unknown)
                run.warn("unknown-code-letter", message, tag)
        language = languages.from_gost_digits(language_code) if language_code else ""
        unit = Unit(kind, text, thesauri[name, number], code, language, characteristics)
        unit.origin = tag
        units.append(unit)

    for index in untidy:
        values = stated[index]
        units[index].residue = _capture_template(texts[index], term_fields.format_term_field(tag, values), level=0)
        if tag == KEYWORD and not values.language and (code := term_fields.split_subfields(texts[index]).get("C", "")):
            message = Message("«{term}» is in the language {code!r}", term=values.text, code=code)
            run.warn("unknown-language-code", message, tag)
    return units, tuple(map(_get_hierarchy_code, stated))


def _add_headings(texts: list[str], parsed: ParsedTerms, run: Run) -> None:
    """Group the 670 fields into subject headings, and add those to `parsed`."""
    stated, untidy = term_fields.parse_term_fields(HEADING, texts)
    codes = tuple(map(_get_hierarchy_code, stated))
    grouping = hierarchy.parse_heading_codes(codes)
    if not grouping.is_usual:
        _warn_of_bad_codes(grouping, HEADING, run)
        parsed.layout_residue[_HEADING_CODES] = layout.join_words(codes)

    complete = term_fields.apply_inheritance(HEADING, stated)
    if complete is not stated:
        tops = [group[0] for group in grouping.groups]
        heir = term_fields.find_doubtful_heir([stated[top] for top in tops], [complete[top] for top in tops])
        if heir:
            _warn_of_doubtful_heir(heir, HEADING, run)
        omitted = term_fields.list_omitted_subfields(HEADING, stated, complete)
        # §4.2 does not name 670 C, so another reader may not take it as inherited.
        if heir or "C" in "".join(omitted) or (untidy and any(omitted)):
            parsed.layout_residue[_INHERITED[HEADING]] = layout.join_words(omitted)

    subjects: list[Subject | None] = [None] * len(texts)
    for group in grouping.groups:
        name, number = citation = complete[group[0]].citation
        terms = texts_to_terms([stated[index].text for index in group])
        heading = SubjectHeading(terms, run.once(_ThesaurusCache)[citation], origin=HEADING)
        for level, index in enumerate(group):
            usual = stated[index]
            if complete[index].citation != citation:  # the model has one vocabulary for a whole heading
                usual = usual._replace(thesaurus_name=name, thesaurus_number=number)
            elif index not in untidy:
                continue
            heading.residue += _capture_template(texts[index], term_fields.format_term_field(HEADING, usual), level)
        parsed.pattern.subject_headings.append(heading)
        subjects[group[0]] = heading
    parsed.subjects[HEADING] = subjects


def _capture_template(actual: str, usual: str, level: int) -> tuple[Residue, ...]:
    """The template of a field as residue, such as `#$C*$Zещё`; nothing if the field is the `usual` one."""
    if actual == usual:
        return ()
    return (Residue(layout.MEKOF, _name_template(level), str(templates.derive_template(actual, usual))),)


def _warn_of_doubtful_heir(heir: TermValues, tag: str, run: Run) -> None:
    if tag == KEYWORD:
        message = Message("«{term}» was given the language of the term before it", term=heir.text)
    else:
        message = Message("«{term}» was given the vocabulary of the term before it", term=heir.text)
    run.warn("inheritance-doubtful", message, tag)


def _warn_of_bad_codes(tree: hierarchy.UnitHierarchy | hierarchy.HeadingHierarchy, tag: str, run: Run) -> None:
    for code in tree.malformed:
        run.warn("hierarchy-code-malformed", Message("{code!r} is not a hierarchy code", code=code), tag)
    for code in tree.clashing:
        message = Message("the code {code} is taken twice, or has nothing above it", code=code)
        run.warn("hierarchy-code-doubtful", message, tag)


# Writing


class TermField(NamedTuple):
    """The text of a 630, 640 or 670, and the unit or heading that it was written for."""

    text: str
    subject: Subject


class SubrecordContext(NamedTuple):
    """What the term fields of a subrecord depend on besides its pattern."""

    subrecord: str
    layout_residue: Mapping[str, str]
    """That of the whole document, by name."""
    language: str
    """The GOST 7.75 code of the record's language."""
    cites_local_vocabulary: bool
    """A term of the library's own vocabulary is to say so, even if no term before it cites another."""

    def get_layout_words(self, name: str) -> list[str]:
        """The list stored in this subrecord's layout residue of that name; empty if there is none."""
        return layout.split_words(self.layout_residue.get(layout.add_subrecord(name, self.subrecord), ""))


class _PlannedField(NamedTuple):
    values: TermValues
    subject: Subject
    level: int = 0
    """For a 670, which term of the heading it holds."""


def write_terms(pattern: SearchPattern, context: SubrecordContext, run: Run) -> dict[str, list[TermField]]:
    """The 630, 640 and 670 fields of a pattern, by tag. An empty term gets no field."""
    plans = _plan_unit_fields(pattern, context.get_layout_words(_UNIT_CODES), run)
    plans[HEADING] = _plan_heading_fields(pattern.subject_headings, context.get_layout_words(_HEADING_CODES), run)
    fields = {}
    for tag, plans_of_tag in plans.items():
        planned = [plan for plan in plans_of_tag if plan.values.text]
        if not planned:
            continue
        complete = _add_languages(planned, context) if tag == KEYWORD else _add_citations(planned, context, run)
        stated = term_fields.omit_subfields(tag, complete, context.get_layout_words(_INHERITED[tag]))
        fields[tag] = [
            TermField(_format_in_template(tag, values, plan, run), plan.subject)
            for values, plan in zip(stated, planned, strict=True)
        ]
    return fields


def _plan_unit_fields(pattern: SearchPattern, stored_codes: list[str], run: Run) -> dict[str, list[_PlannedField]]:
    """The values of each 630 and each 640, by tag, as yet with no vocabulary."""
    plans: dict[str, list[_PlannedField]] = {DESCRIPTOR: [], KEYWORD: []}
    for unit, hierarchy_code in _assign_unit_codes(pattern, stored_codes, run):
        letters = run.once(load_code_tables).format_characteristics(unit.characteristics)
        values = TermValues(unit.text, hierarchy=hierarchy_code, characteristics=letters)
        if unit.kind == UnitKind.DESCRIPTOR:
            plans[DESCRIPTOR].append(_PlannedField(values._replace(code=unit.code), unit))
        else:
            language = languages.to_gost_digits(unit.language)
            plans[KEYWORD].append(_PlannedField(values._replace(language=language), unit))
    return plans


def _assign_unit_codes(pattern: SearchPattern, stored_codes: list[str], run: Run) -> list[tuple[Unit, str]]:
    """The units in the order of their fields, each with its hierarchy code.

    The codes that the source had are used if they still describe this tree. Otherwise the units are numbered afresh.
    """
    placed = pattern.placed()
    if stored_codes:
        descriptors = sum(unit.kind == UnitKind.DESCRIPTOR for _, unit in placed)
        tree = hierarchy.parse_unit_codes(tuple(stored_codes[:descriptors]), tuple(stored_codes[descriptors:]))
        stored_shape = [
            (place, index < descriptors) for place, index in zip(tree.places, tree.reading_order, strict=True)
        ]
        if stored_shape == [(place, unit.kind == UnitKind.DESCRIPTOR) for place, unit in placed]:
            units = dict(zip(tree.reading_order, (unit for _, unit in placed), strict=True))
            return [(units[index], code) for index, code in enumerate(stored_codes)]
        message = Message(
            "the residue `{codes}` no longer fits the hierarchy, and is dropped", codes=layout.join_words(stored_codes)
        )
        run.warn("stale-residue", message, "N")
    return [(unit, code) for (_, unit), code in zip(placed, hierarchy.build_unit_codes(placed), strict=True)]


def _plan_heading_fields(headings: list[SubjectHeading], stored_codes: list[str], run: Run) -> list[_PlannedField]:
    """The values of each 670, as yet with no vocabulary. The source's codes are used if they still fit."""
    sizes = [len(heading.terms) for heading in headings]
    codes = stored_codes
    if codes and list(map(len, hierarchy.parse_heading_codes(tuple(codes)).groups)) != sizes:
        message = Message(
            "the residue `{codes}` no longer fits the subject headings, and is dropped", codes=layout.join_words(codes)
        )
        run.warn("stale-residue", message, HEADING)
        codes = []
    if not codes:
        if len(headings) > len(hierarchy.HEADING_NUMBERS):
            message = Message.plural(
                "the record has {count} subject heading", "the record has {count} subject headings", count=len(headings)
            )
            run.warn("heading-numbers-repeat", message, HEADING)
        codes = hierarchy.build_heading_codes([size for size in sizes if size])

    plans = {}
    groups = hierarchy.parse_heading_codes(tuple(codes)).groups
    for heading, group in zip([heading for heading in headings if heading.terms], groups, strict=True):
        for level, index in enumerate(group):
            plans[index] = _PlannedField(TermValues(heading.terms[level].text, hierarchy=codes[index]), heading, level)
    return [plans[index] for index in range(len(codes))]


def _add_languages(planned: list[_PlannedField], context: SubrecordContext) -> list[TermValues]:
    """The values of the 640 fields. If the first states a language then all must, or they would inherit it."""
    keywords = [plan.values for plan in planned]
    if not keywords[0].language:
        return keywords
    return [values._replace(language=values.language or context.language) for values in keywords]


def _add_citations(planned: list[_PlannedField], context: SubrecordContext, run: Run) -> list[TermValues]:
    """The values of the 630 or 670 fields, with vocabularies. After one field cites a vocabulary, all must."""
    must_cite = context.cites_local_vocabulary
    complete: list[TermValues] = []
    for values, subject, _ in planned:
        must_cite = must_cite or subject.thesaurus is not None
        name, number = term_fields.thesaurus_to_citation(subject.thesaurus, run) if must_cite else ("", "")
        if number and not name and complete and complete[-1].thesaurus_name and complete[-1].thesaurus_number == number:
            name = term_fields.UNNAMED_VOCABULARY  # or the field would inherit the name
        complete.append(values._replace(thesaurus_name=name, thesaurus_number=number))
    return complete


def _format_in_template(tag: str, values: TermValues, plan: _PlannedField, run: Run) -> str:
    """The text of a field: its `values` in the template that its term has as residue, if there is one and it fits."""
    usual = term_fields.format_term_field(tag, values)
    for residue in plan.subject.residue:
        if residue.format == layout.MEKOF and residue.name == _name_template(plan.level):
            break
    else:
        return usual

    def read_back(text: str) -> object:
        parsed = term_fields.parse_term_field(tag, text)
        # The model does not hold the vocabulary that a subheading cites, so the template may say what it likes.
        return parsed._replace(thesaurus_name="", thesaurus_number="") if plan.level else parsed

    template = templates.parse_template(residue.value)
    if text := templates.fill_template(template, usual, read_back):
        return text
    term_details.warn_of_stale_residue(f"`{residue.value}`", f"«{values.text}»", run, tag)
    codes = term_fields.SUBFIELD_CODES[tag]
    return templates.salvage_subfields(template, usual, codes + codes.lower())
