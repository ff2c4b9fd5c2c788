"""A document as a МЕКОФ record."""

import re
from dataclasses import dataclass

from bridge.findings import RecordError
from bridge.gost.pod import description, entries, layout, notes, relations, terms
from bridge.gost.pod.codes import codes
from bridge.gost.pod.layout import FORMAT, name_in
from bridge.gost.pod.term_fields import Setting, term_fields
from bridge.model import languages, templates, term_details
from bridge.model.document import USUAL_GENRE, Document
from bridge.model.pattern import Relation, SearchPattern, Subject
from bridge.model.record import Field, Record, from_readable
from bridge.model.residue import Residue
from bridge.run import Run

GENRE = "genre"

_WHOLE_FIELD = re.compile("([0-9A-Za-z#]{3})(?:/(.+))?")
_LAYOUT = re.compile("(?:leader|order|unit-codes|heading-codes|...-inherited|...-occurrences)(?:/.+)?")
_FORM = re.compile(rf"{terms.FORM}(?:-[0-9]+)?")


@dataclass(slots=True)
class _Draft:
    """A field that does not know its occurrence number yet."""

    tag: str
    text: str
    subrecord: str = ""
    is_whole: bool = False
    owner: Subject | Relation | None = None
    unsaid: term_details.Details | None = None
    occurrence: str = ""

    @property
    def key(self) -> str:
        return name_in(layout.tag_name(self.tag) + layout.WHOLE * self.is_whole, self.subrecord)


def record_language(document: Document, run: Run) -> str:
    """The code of the language that a keyword is in unless it says otherwise (GOST 7.52 §3.3)."""
    stated = languages.to_gost_digits(document.language)
    return stated or languages.to_gost_digits(run.mapping("pod")["language"])


def write(document: Document, run: Run) -> Record:
    drafts = [_Draft("001", document.id or document.supplied_id())]
    noted: dict[str, str] = {}
    mekof_forms, carried = [], []
    for each in document.residue:
        if each.format == FORMAT and (whole := _WHOLE_FIELD.fullmatch(each.name)):
            subrecord = from_readable(whole[2] or "")
            drafts.append(
                _Draft(whole[1].replace("#", " "), templates.line_to_field(each.value), subrecord, is_whole=True)
            )
        elif each.format == FORMAT and _LAYOUT.fullmatch(each.name):
            noted[each.name] = each.value
        elif each.format == FORMAT and each.name[3:] == description.FORM_SUFFIX:
            mekof_forms.append(each)
        else:
            carried.append(each)
    fields, unmapped = description.write(document, mekof_forms, run)
    drafts += [_Draft(each.tag, each.text) for each in fields]
    if document.genre != USUAL_GENRE:
        carried.append(Residue(term_details.FORMAT, GENRE, templates.text_to_line(document.genre)))
    for subrecord, pattern in document.patterns():
        drafts += _pattern_drafts(pattern, subrecord, document, noted, run)
    drafts = _numbered(drafts, noted)
    _write_relations(drafts, run)

    kept = [each for each in unmapped if run.keeps(_origin(each, document))]
    kept += [each for each in carried if run.keeps(each.name)]
    written = [notes.Note([each]) for each in kept] + list(filter(None, (_note(draft, run) for draft in drafts)))
    return Record(layout.leader_for(document.status, noted.get("leader", "")), _with_notes(drafts, written, run))


def _origin(residue: Residue, document: Document) -> str:
    tag = document.origins.get(residue.name[:3], residue.name[:3])
    return tag + residue.name[3:].replace("-", " ") if residue.format == description.MARC else residue.name


def _pattern_drafts(
    pattern: SearchPattern, subrecord: str, document: Document, noted: dict[str, str], run: Run
) -> list[_Draft]:
    def words(name: str) -> list[str]:
        return layout.unlisted(noted.get(name_in(name, subrecord), ""))

    fields = term_fields(pattern, Setting(words, record_language(document, run), document.came_from_marc), run)
    # Reading the fields back is the one sure way to learn which facts they leave unsaid.
    as_read = terms.terms_of(
        {tag: [each.text for each in own] for tag, own in fields.items()}, run.once(description.quiet)
    )
    # A MARC record would gain a `$7` on its way back if a keyword seemed to have stated the record's language.
    language = "" if document.came_from_marc else document.language
    drafts = [_Draft(relations.TAG, "", subrecord, owner=relation) for relation in pattern.relations]
    for tag, own in fields.items():
        for (text, subject, _), read in zip(own, as_read.subjects[tag], strict=True):
            drafts.append(_Draft(tag, text, subrecord))
            if read:
                drafts[-1].owner, drafts[-1].unsaid = subject, notes.unsaid(subject, read, language)
    return drafts


def _numbered(drafts: list[_Draft], noted: dict[str, str]) -> list[_Draft]:
    """The fields in their order, with their occurrence numbers."""
    drafts = sorted(drafts, key=lambda draft: layout.usual_order(draft.key))
    if "order" in noted:
        drafts = [drafts[index] for index in templates.restore_order([draft.key for draft in drafts], noted["order"])]
    groups: dict[tuple[str, str], list[_Draft]] = {}
    for draft in drafts:
        if len(draft.subrecord) > 1 or draft.subrecord in (layout.PRIMARY, " "):
            raise RecordError("bad-tag", f"{draft.subrecord!r} cannot mark a secondary subrecord", draft.tag)
        groups.setdefault((draft.tag, draft.subrecord), []).append(draft)
    for (tag, subrecord), own in groups.items():
        stated = layout.unlisted(noted.get(name_in(f"{layout.tag_name(tag)}-occurrences", subrecord), ""))
        must_differ = tag in entries.SUBFIELDS or tag == relations.TAG
        if len(set(stated) if must_differ else stated) != len(own) or [*map(len, stated)] != [2] * len(own):
            stated = layout.occurrences(tag, len(own))
        for draft, occurrence in zip(own, stated, strict=True):
            draft.occurrence = occurrence
    return drafts


def _write_relations(drafts: list[_Draft], run: Run) -> None:
    for subrecord in {draft.subrecord: None for draft in drafts if isinstance(draft.owner, Relation)}:
        own = [each for each in drafts if each.subrecord == subrecord and each.owner and each.tag != entries.HEADING]
        addresses = {id(draft.owner): draft.tag + draft.occurrence for draft in own}
        known = set(addresses.values())
        for draft in own:
            if isinstance(draft.owner, Relation):
                draft.text = relations.field_text(draft.owner, addresses, known, subrecord, run)
                said, _ = run.once(codes).relation(run.once(codes).of_relation(draft.owner))
                if term_details.format_relation(said) != term_details.format_relation(draft.owner):
                    draft.unsaid = {notes.RELATION: term_details.format_relation(draft.owner)}


def _note(draft: _Draft, run: Run) -> notes.Note | None:
    owner = draft.owner
    if owner is None or not (draft.unsaid or owner.residue):
        return None
    residue = [Residue(term_details.FORMAT, name, value) for name, value in (draft.unsaid or {}).items()]
    residue += [each for each in owner.residue if not (each.format == FORMAT and _FORM.fullmatch(each.name))]
    origin, term = (draft.tag, "") if isinstance(owner, Relation) else (owner.origin or draft.tag, owner.text)
    kept = [each for each in residue if run.keeps(f"{origin} {each.name}")]
    return notes.Note(kept, draft.tag + draft.subrecord + draft.occurrence, term) if kept else None


def _with_notes(drafts: list[_Draft], written: list[notes.Note], run: Run) -> list[Field]:
    """The notes end the primary subrecord, and take the numbers that a local use of their tag leaves free."""
    fields = [Field(each.tag, each.text, (each.subrecord or layout.PRIMARY) + each.occurrence) for each in drafts]
    tag = run.once(notes.note_tag)
    used = {each.occurrence for each in drafts if each.tag == tag and not each.subrecord}
    free = (number for number in layout.occurrences(tag, len(written) + len(used)) if number not in used)
    end = max(place for place, each in enumerate(drafts) if not each.subrecord) + 1
    fields[end:end] = [Field(tag, notes.note_text(note), layout.PRIMARY + next(free)) for note in written]
    return fields
