"""The 630, 640 and 670 fields of one subrecord as a pattern's units and subject headings."""

from operator import itemgetter
from typing import NamedTuple

from bridge.gost.pod import entries, hierarchy, inheritance, layout
from bridge.gost.pod.codes import codes
from bridge.gost.pod.entries import DESCRIPTOR, HEADING, KEYWORD, Entry
from bridge.model import languages, templates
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

FORM = "form"

_HIERARCHY = itemgetter(Entry._fields.index("hierarchy"))
_KINDS = {DESCRIPTOR: UnitKind.DESCRIPTOR, KEYWORD: UnitKind.KEYWORD}


class Terms(NamedTuple):
    pattern: SearchPattern
    subjects: dict[str, list[Subject | None]]
    """By tag, what each field gave: nothing for a subheading."""
    layout: dict[str, str]
    """What is unusual in the fields' codes, by the name of its residue."""


class _Thesauri(dict[tuple[str, str], Thesaurus | None]):
    def __init__(self, run: Run) -> None:
        self._run = run

    def __missing__(self, citation: tuple[str, str]) -> Thesaurus | None:
        return self.setdefault(citation, inheritance.cited(*citation, self._run))


def has_term(tag: str, text: str) -> bool:
    return entries.SUBFIELDS[tag][0] in entries.subfields(text)


def form_name(level: int) -> str:
    """The name of the residue that holds the form of a heading's field, or at level 0 a unit's."""
    return f"{FORM}-{level}" if level else FORM


def terms_of(texts: dict[str, list[str]], run: Run) -> Terms:
    """`texts` has the text of each field that holds a term, by tag."""
    terms = Terms(SearchPattern(), {}, {})
    units: list[Unit] = []
    unit_codes: dict[str, tuple[str, ...]] = {DESCRIPTOR: (), KEYWORD: ()}
    for tag in _KINDS:
        if tag in texts:
            own, unit_codes[tag] = _units(tag, texts[tag], terms, run)
            terms.subjects[tag] = [*own]
            units += own
    if any(unit_codes[DESCRIPTOR]) or any(unit_codes[KEYWORD]):
        tree = hierarchy.tree(unit_codes[DESCRIPTOR], unit_codes[KEYWORD])
        terms.pattern.members = nest_units(zip(tree.holders, map(units.__getitem__, tree.reading_order), strict=True))
        if not tree.is_usual:
            terms.layout["unit-codes"] = layout.listed(unit_codes[DESCRIPTOR] + unit_codes[KEYWORD])
            _report_codes(tree, DESCRIPTOR if DESCRIPTOR in texts else KEYWORD, run)
    else:
        terms.pattern.members = [*units]
    if HEADING in texts:
        _add_headings(texts[HEADING], terms, run)
    return terms


def _units(tag: str, texts: list[str], terms: Terms, run: Run) -> tuple[list[Unit], tuple[str, ...]]:
    stated, unusual = entries.entries_in(tag, texts)
    whole = inheritance.inherited(tag, stated)
    if whole is not stated and (_is_doubtful(tag, stated, whole, run) or (unusual and stated != whole)):
        terms.layout[f"{tag}-inherited"] = layout.listed(inheritance.omissions(tag, stated, whole))
    thesauri, named, kind = run.once(_Thesauri), run.once(codes).characteristics, _KINDS[tag]
    units = []
    for text, code, _, letters, language, name, number in whole:
        characteristics, unknown = named(letters) if letters else (NO_CHARACTERISTICS, "")
        if unknown:
            run.warn("unknown-code-letter", f"subfield S of «{text}» has {unknown}", tag)
        language = language and languages.from_gost_digits(language)
        units.append(Unit(kind, text, thesauri[name, number], code, language, characteristics, "", (), tag))
    for index in unusual:
        units[index].residue = _form(texts[index], entries.field_text(tag, stated[index]), 0)
        if tag == KEYWORD and not stated[index].language and (code := entries.subfields(texts[index]).get("C", "")):
            run.warn("unknown-language-code", f"«{stated[index].text}» is in the language {code!r}", tag)
    return units, tuple(map(_HIERARCHY, stated))


def _add_headings(texts: list[str], terms: Terms, run: Run) -> None:
    stated, unusual = entries.entries_in(HEADING, texts)
    heading_codes = tuple(map(_HIERARCHY, stated))
    coded = hierarchy.headings(heading_codes)
    groups = coded.groups
    if not coded.is_usual:
        _report_codes(coded, HEADING, run)
        terms.layout["heading-codes"] = layout.listed(heading_codes)
    whole = inheritance.inherited(HEADING, stated)
    if whole is not stated:
        omitted = inheritance.omissions(HEADING, stated, whole)
        firsts = [group[0] for group in groups]
        doubtful = _is_doubtful(HEADING, [stated[at] for at in firsts], [whole[at] for at in firsts], run)
        # §4.2 does not name 670 C, so a reader may not think that it is inherited.
        if doubtful or "C" in "".join(omitted) or (unusual and any(omitted)):
            terms.layout[f"{HEADING}-inherited"] = layout.listed(omitted)
    subjects: list[Subject | None] = [None] * len(texts)
    for group in groups:
        citation = whole[group[0]][5:]
        own = texts_to_terms([stated[index].text for index in group])
        heading = SubjectHeading(own, run.once(_Thesauri)[citation], origin=HEADING)
        for level, index in enumerate(group):
            if index in unusual or whole[index][5:] != citation:
                usual = stated[index] if whole[index][5:] == citation else Entry(*stated[index][:5], *citation)
                heading.residue += _form(texts[index], entries.field_text(HEADING, usual), level)
        terms.pattern.subject_headings.append(heading)
        subjects[group[0]] = heading
    terms.subjects[HEADING] = subjects


def _form(actual: str, usual: str, level: int) -> tuple[Residue, ...]:
    return (
        (Residue(layout.FORMAT, form_name(level), str(templates.derive_template(actual, usual))),)
        if actual != usual
        else ()
    )


def _is_doubtful(tag: str, stated: list[Entry], whole: list[Entry], run: Run) -> bool:
    """§4.2 speaks only of terms that all share one vocabulary or language."""
    heirs = (own for own, taken in zip(stated, whole, strict=True) if any(taken[4:]) and not any(own[4:]))
    heir = next(heirs, None) if len({entry[4:] for entry in whole if any(entry[4:])}) > 1 else None
    if heir:
        what = "language" if tag == KEYWORD else "vocabulary"
        run.warn("inheritance-doubtful", f"«{heir.text}» was given the {what} of the term before it", tag)
    return bool(heir)


def _report_codes(coded: hierarchy.Tree | hierarchy.Headings, tag: str, run: Run) -> None:
    for code in coded.malformed:
        run.warn("hierarchy-code-malformed", f"{code!r} is not a hierarchy code", tag)
    for code in coded.clashing:
        run.warn("hierarchy-code-doubtful", f"the code {code} is taken twice, or has nothing above it", tag)
