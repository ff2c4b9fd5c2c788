"""A pattern's units and subject headings as the 630, 640 and 670 fields of one subrecord."""

from collections.abc import Callable
from typing import NamedTuple

from bridge.gost.pod import entries, hierarchy, inheritance, layout
from bridge.gost.pod.codes import codes
from bridge.gost.pod.entries import DESCRIPTOR, HEADING, KEYWORD, Entry
from bridge.gost.pod.terms import form_name
from bridge.model import languages, templates, term_details
from bridge.model.pattern import SearchPattern, Subject, SubjectHeading, Unit, UnitKind
from bridge.run import Run


class TermField(NamedTuple):
    text: str
    subject: Subject
    level: int


class _Planned(NamedTuple):
    entry: Entry
    subject: Subject
    level: int = 0


class Setting(NamedTuple):
    """What the fields depend on besides the pattern."""

    noted: Callable[[str], list[str]]
    """The words of this subrecord's residue of that name."""
    language: str
    """The GOST 7.75 code of the record's language."""
    always_cites: bool
    """Even a term of the library's own vocabulary is to name it."""


def term_fields(pattern: SearchPattern, setting: Setting, run: Run) -> dict[str, list[TermField]]:
    planned: dict[str, list[_Planned]] = {DESCRIPTOR: [], KEYWORD: []}
    for unit, code in _coded_units(pattern, setting.noted("unit-codes"), run):
        entry = Entry(unit.text, "", code, run.once(codes).of_unit(unit.characteristics))
        if unit.kind == UnitKind.DESCRIPTOR:
            planned[DESCRIPTOR].append(_Planned(entry._replace(code=unit.code), unit))
        else:
            planned[KEYWORD].append(_Planned(entry._replace(language=languages.to_gost_digits(unit.language)), unit))
    planned[HEADING] = _coded_headings(pattern.subject_headings, setting.noted("heading-codes"), run)
    fields = {}
    for tag, own in planned.items():
        if own := [each for each in own if each.entry.text]:
            whole = _with_languages(own, setting) if tag == KEYWORD else _with_citations(own, setting, run)
            stated = inheritance.omitting(tag, whole, setting.noted(f"{tag}-inherited"))
            fields[tag] = [_in_form(tag, entry, *each[1:], run) for entry, each in zip(stated, own, strict=True)]
    return fields


def _coded_units(pattern: SearchPattern, noted: list[str], run: Run) -> list[tuple[Unit, str]]:
    """The units in the order of their fields, each with its hierarchy code."""
    placed = pattern.placed()
    if noted:
        split = sum(unit.kind == UnitKind.DESCRIPTOR for _, unit in placed)
        tree = hierarchy.tree(tuple(noted[:split]), tuple(noted[split:]))
        said = [(place, index < split) for place, index in zip(tree.places, tree.reading_order, strict=True)]
        if said == [(place, unit.kind == UnitKind.DESCRIPTOR) for place, unit in placed]:
            units = dict(zip(tree.reading_order, (unit for _, unit in placed), strict=True))
            return [(units[index], code) for index, code in enumerate(noted)]
        term_details.warn_of_stale_residue(f"`{layout.listed(noted)}`", "the hierarchy", run, "N")
    return [(unit, code) for (_, unit), code in zip(placed, hierarchy.unit_codes(placed), strict=True)]


def _coded_headings(headings: list[SubjectHeading], noted: list[str], run: Run) -> list[_Planned]:
    sizes = [len(heading.terms) for heading in headings]
    if noted and list(map(len, hierarchy.headings(tuple(noted)).groups)) != sizes:
        term_details.warn_of_stale_residue(f"`{layout.listed(noted)}`", "the subject headings", run, HEADING)
        noted = []
    if not noted and len(headings) > len(hierarchy.HEADING_NUMBERS):
        run.warn("heading-numbers-repeat", f"the record has {len(headings)} subject headings", HEADING)
    written = noted or hierarchy.heading_codes([size for size in sizes if size])
    planned = {
        index: _Planned(Entry(heading.terms[level].text, hierarchy=written[index]), heading, level)
        for heading, group in zip(
            (each for each in headings if each.terms), hierarchy.headings(tuple(written)).groups, strict=True
        )
        for level, index in enumerate(group)
    }
    return [planned[index] for index in range(len(written))]


def _with_languages(planned: list[_Planned], setting: Setting) -> list[Entry]:
    """Once the first keyword states a language all must, or they would inherit it."""
    own = [each.entry for each in planned]
    return [entry._replace(language=entry.language or setting.language) for entry in own] if own[0].language else own


def _with_citations(planned: list[_Planned], setting: Setting, run: Run) -> list[Entry]:
    cites = setting.always_cites
    whole: list[Entry] = []
    for entry, subject, _ in planned:
        cites = cites or subject.thesaurus is not None
        name, number = inheritance.citation(subject.thesaurus, run) if cites else ("", "")
        if number and not name and whole and whole[-1].name and whole[-1].number == number:
            name = inheritance.UNNAMED  # or it would inherit the name
        whole.append(entry._replace(name=name, number=number))
    return whole


def _in_form(tag: str, entry: Entry, subject: Subject, level: int, run: Run) -> TermField:
    text = entries.field_text(tag, entry)
    for format, name, value in subject.residue:
        if format == layout.FORMAT and name == form_name(level):
            form = templates.parse_template(value)
            # The vocabulary that a subheading states is not the model's concern.
            poured = templates.fill_template(
                form, text, lambda text: entries.entry_in(tag, text)[: 5 if level else None]
            )
            if poured is None:
                term_details.warn_of_stale_residue(f"`{value}`", f"«{entry.text}»", run, tag)
            text = poured or templates.salvage_subfields(
                form, text, entries.SUBFIELDS[tag] + entries.SUBFIELDS[tag].lower()
            )
            break
    return TermField(text, subject, level)
