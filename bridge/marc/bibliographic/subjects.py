"""A whole subject field: what MARC defines for a term, the form that the field had, and our residue in `$7`."""

from operator import itemgetter
from typing import NamedTuple

from bridge.carriers.rdf.iris import is_absolute
from bridge.marc import scaffold
from bridge.marc.bibliographic import subject_fields
from bridge.marc.bibliographic.subject_fields import CHAIN, LEVELS, UNIT_TAGS, Citation, subfield_text
from bridge.model import languages, templates, term_details
from bridge.model.pattern import Characteristics, Subject, SubjectHeading, Thesaurus, Unit, UnitKind, Weight
from bridge.model.record import DELIMITER, Field
from bridge.model.residue import Residue
from bridge.model.subjects import HEADING_TAGS, LOCAL, SUBDIVISION_CODES
from bridge.model.term_details import Details
from bridge.run import Run

FORMAT = "marc21"
JOINED = Residue(FORMAT, "joined", "")
"""On a keyword that shared its 653 with the one before."""
OF_POSITION = ("place", "subrecord")
"""The facts that say where a term stands, which are the concern of `structure`."""

_OURS = "7(dpenmw)[gost-bridge "
# In a form, this shows where our own subfields stood, if another followed them.
_OURS_STOOD_HERE = f"{DELIMITER}7(dpenmw)[gost-bridge]"
_UNDERSTOOD_CODES = "avxyz02"
_FORMAT_OF = itemgetter(0)


class _Usual(NamedTuple):
    """A field as we write it when no form is known, and the facts that it leaves unsaid."""

    tag: str
    text: str
    unsaid: Details


class Subjects:
    """Get it with `run.once(Subjects)`."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._citations: dict[Thesaurus | None, tuple[Citation, Details]] = {}

    def field(self, subject: Subject, language: str, links: str = "", position: Details | None = None) -> Field:
        """`language` is that of the record, and `links` are the `$8` subfields to open with."""
        tag, text, unsaid = self._usual(subject, language)
        ours = ""
        if unsaid or position:
            ours = self._noted({**unsaid, **position} if position else unsaid, subject.origin or tag)
        if subject.residue:
            text = self._in_form(tag, text, subject, unsaid.get("type", ""), language)
            ours += self._carried(subject)
            if _OURS_STOOD_HERE in text:
                text, ours = text.replace(_OURS_STOOD_HERE, ours, 1), ""
        return Field(tag, f"{text[:2]}{links}{text[2:]}{ours}")

    def subject(self, tag: str, text: str, language: str) -> tuple[Subject, Details] | None:
        """The term of a field that has lost its links, and the facts of its position."""
        told: Details = {}
        residue: list[Residue] = []
        if _OURS in text:
            text = _without_ours(text, told, residue)
        verbatim = told.pop("type", "")
        found = subject_fields.understood(tag, text, verbatim, language, self._run)
        if not found:
            return None
        subject, chained = found
        own = []
        if chained and isinstance(subject, SubjectHeading):
            own.append(Residue(FORMAT, "chain", "" if chained == len(subject.terms) else str(chained)))
            subject.residue = tuple(own)
        usual = self._usual(subject, language).text
        if text != usual and text != self._before_mapping(usual, subject):
            own.append(Residue(FORMAT, "form", str(templates.derive_template(text, usual))))
        position = {name: told.pop(name) for name in OF_POSITION if name in told}
        if told:
            self._tell(told, subject, tag)
        if own or residue:
            subject.residue = tuple(sorted(own + residue, key=_FORMAT_OF))
        return subject, position

    def _usual(self, subject: Subject, language: str) -> _Usual:
        if isinstance(subject, Unit) and subject.kind == UnitKind.KEYWORD:
            (second, source, provenance), unsaid = (" ", "", ""), term_details.thesaurus_to_details(subject.thesaurus)
        else:
            (second, source, provenance), unsaid = self._citation(subject.thesaurus)
        if isinstance(subject, Unit):
            tag, first = UNIT_TAGS[subject.kind], LEVELS.get(subject.weight, " ")
            terms, own = f"{DELIMITER}a{subfield_text(subject.text)}", _unsaid_of(subject)
            if subject.language != language and languages.is_tag(subject.language):
                provenance += subject_fields.language_subfield(own.pop("language"))
        else:
            tag, first, terms, own = self._terms(subject)
        if subject.uri and is_absolute(subject.uri):
            source += f"{DELIMITER}0{subject.uri}"
        elif subject.uri:
            own["uri"] = templates.text_to_line(subject.uri)
        return _Usual(tag, f"{first}{second}{terms}{source}{provenance}", unsaid | own)

    def _citation(self, thesaurus: Thesaurus | None) -> tuple[Citation, Details]:
        if thesaurus not in self._citations:
            citation = subject_fields.citation(thesaurus, self._run)
            exact = self._cited(citation) == thesaurus
            self._citations[thesaurus] = citation, {} if exact else term_details.thesaurus_to_details(thesaurus)
        return self._citations[thesaurus]

    def _cited(self, citation: Citation) -> Thesaurus | None:
        subfields = (citation.source + citation.consulted).split(DELIMITER)
        return subject_fields.cited(citation.indicator, subfields, self._run)

    def _terms(self, heading: SubjectHeading) -> tuple[str, str, str, Details]:
        """The tag, first indicator and subfields of its terms, and what a reader could not tell from those."""
        terms = heading.terms
        for format, name, value in heading.residue:
            if name == "chain" and format == FORMAT and len(terms) > 1:
                chained = int(value) if value.isdecimal() and len(value) < 5 else len(terms)
                tag, first, subfields = subject_fields.heading_subfields(heading, chained)
                found = subject_fields.understood(tag, f"{first}4{subfields}", "", "", self._run)
                if found and isinstance(found.subject, SubjectHeading) and found.subject.terms == terms:
                    return tag, first, subfields, {}
        tag, first, subfields = subject_fields.heading_subfields(heading)
        unsaid = {}
        lone_topic = tag == "650" and len(terms) == 1
        if lone_topic or CHAIN in terms[0].text or subject_fields.has_closing_stop(terms[-1].text):
            unsaid["type"] = "heading"
        if terms[0].role not in HEADING_TAGS or any(term.role not in SUBDIVISION_CODES for term in terms[1:]):
            unsaid["roles"] = term_details.format_roles(heading)
        return tag, first, subfields, unsaid

    def _before_mapping(self, usual: str, subject: Subject) -> str:
        """The field as a run without the user's mapping wrote it. That is no form worth keeping."""
        if subject.thesaurus is None or subject.thesaurus.code:
            return usual
        source = self._citation(subject.thesaurus)[0].source
        return usual.replace(source, f"{DELIMITER}2{LOCAL}", 1) if source else usual

    def _tell(self, told: Details, subject: Subject, tag: str) -> None:
        """Apply the facts of `$7`, less those that an edit to an indicator or the source has overruled."""
        thesaurus = term_details.details_to_thesaurus(told)
        if thesaurus and tag != "653":
            if self._cited(self._citation(thesaurus)[0]) == subject.thesaurus:
                subject.thesaurus = None
            else:
                term_details.warn_of_stale_residue("naming a vocabulary", f"«{subject.text}»", self._run, tag)
                told = {name: value for name, value in told.items() if name not in term_details.THESAURUS_DETAILS}
        weight = term_details.parse_characteristics(told.get("characteristics", "")).weight
        if isinstance(subject, Unit) and weight is not None:
            if LEVELS.get(weight) == LEVELS.get(subject.weight):
                subject.characteristics = Characteristics(weight=weight)
            else:
                term_details.warn_of_stale_residue(
                    f"`weight={term_details.format_code(weight)}`", f"the indicator of «{subject.text}»", self._run, tag
                )
                rest = term_details.parse_characteristics(told["characteristics"])._replace(weight=None)
                told["characteristics"] = term_details.format_characteristics(rest)
        term_details.apply_details(told, subject, self._run, tag)

    def _in_form(self, tag: str, usual: str, subject: Subject, verbatim: str, language: str) -> str:
        for format, name, value in subject.residue:
            if name == "form" and format == FORMAT:
                form = templates.parse_template(value)
                text = templates.fill_template(
                    form, usual, lambda text: subject_fields.understood(tag, text, verbatim, language, self._run)
                )
                if text is not None and len(form.indicators) == 2:
                    return text
                term_details.warn_of_stale_residue(f"`{value}`", f"«{subject.text}»", self._run, tag)
                return templates.salvage_subfields(form, usual, _UNDERSTOOD_CODES + "7")
        return usual

    def _noted(self, unsaid: Details, origin: str) -> str:
        noted = ""
        for name, value in unsaid.items():
            if self._run.keeps(f"{origin} {name}"):
                noted += (
                    f"{DELIMITER}{_OURS}{term_details.FORMAT} {name}] {value}"
                    if value
                    else _subfield(term_details.FORMAT, name)
                )
        return noted

    def _carried(self, subject: Subject) -> str:
        return "".join(
            _subfield(*each)
            for each in subject.residue
            if not (each.format == FORMAT and each.name in ("form", "chain", JOINED.name))
            and self._run.keeps(f"{subject.origin} {each.name}".lstrip())
        )


def _unsaid_of(unit: Unit) -> Details:
    is_plain = unit.kind == UnitKind.KEYWORD or not (CHAIN in unit.text or subject_fields.has_closing_stop(unit.text))
    characteristics = unit.characteristics
    if unit.weight in (Weight.MAIN, Weight.SECONDARY):  # the indicator says it
        characteristics = characteristics._replace(weight=None)
    unsaid = {
        "type": "" if is_plain else "descriptor",
        "code": templates.text_to_line(unit.code),
        "language": templates.text_to_line(unit.language),
        "characteristics": term_details.format_characteristics(characteristics),
    }
    return {name: value for name, value in unsaid.items() if value}


def _subfield(format: str, name: str, value: str = "") -> str:
    return DELIMITER + "".join(scaffold.residue_subfield(Residue(format, name, value)))


def _without_ours(text: str, told: Details, residue: list[Residue]) -> str:
    """The field less our `$7` subfields, whose content goes to `told` and `residue`."""
    kept: list[str] = []
    stood = 0
    for subfield in text.split(DELIMITER):
        found = scaffold.residue_in(subfield[1:]) if subfield.startswith(_OURS) else None
        if not found:
            kept.append(subfield)
            continue
        stood = stood or len(kept)
        if found.format == term_details.FORMAT:
            told[found.name] = found.value
        else:
            residue.append(found)
    if 0 < stood < len(kept):
        kept.insert(stood, _OURS_STOOD_HERE[1:])
    return DELIMITER.join(kept)
