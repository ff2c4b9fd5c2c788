"""A MARC 21 bibliographic record as a document."""

import re
from collections import defaultdict
from operator import itemgetter

from bridge.findings import RecordError
from bridge.marc import scaffold
from bridge.marc.bibliographic import carried, mandatory, order, structure
from bridge.marc.bibliographic.stencils import Stencils
from bridge.marc.bibliographic.structure import Linked
from bridge.marc.bibliographic.subject_fields import TAGS
from bridge.marc.bibliographic.subjects import FORMAT, JOINED, Subjects
from bridge.marc.bibliographic.writing import NEGATED, write
from bridge.model import templates, term_details
from bridge.model.document import Document, find_language
from bridge.model.pattern import SearchPattern, SubjectHeading, Unit
from bridge.model.record import Field, Record, from_readable
from bridge.model.residue import Residue
from bridge.run import Run

_KINDS_OF_RECORD = {"z": "an authority record", "w": "a classification record"}
_NOT_JUST_DESCRIPTION = {"001", "884", "886", "887"}
_NEXT_KEYWORD = re.compile(r"(?=\x1fa[^\x1f])")
_ONE_TERM = re.compile(r"(..)((?:\x1f8[^\x1f]*+)*+)\x1fa([^\x1f]++)((?:\x1f[^8avxyz][^\x1f]*+)*+)", re.DOTALL)
_FIRST = itemgetter(0)


def read(record: Record, run: Run) -> Document:
    if kind := _KINDS_OF_RECORD.get(record.leader[6]):
        raise RecordError(
            "not-bibliographic",
            f"it is {kind} (leader/06 is {record.leader[6]}) among bibliographic ones; convert it from the rejects",
            "leader",
        )
    reading = _Reading(record, run)
    if reading.has_links and not reading.has_our_marks and not _links_are_constructions(record, run):
        reading.has_links = False
    return reading.document()


def _links_are_constructions(record: Record, run: Run) -> bool:
    """Someone else's `$8` links are read as ours only if they would be written back just as they are."""
    if any("[gost-bridge " in each.text for each in record.fields):
        return True
    quiet = Run(run.options)
    return write(_Reading(record, quiet).document(), quiet).fields == record.fields


class _Reading:
    def __init__(self, record: Record, run: Run) -> None:
        self._record = record
        self._run = run
        self._stencils = run.once(Stencils)
        self._document = Document(status=mandatory.status_of(record.leader), genre=record.leader[6:8])
        self._keys = list(map(_FIRST, record.fields))
        self._subject_places: list[int] = []
        self._notes: defaultdict[str, list[Residue]] = defaultdict(list)
        self._units: defaultdict[str, list[Linked]] = defaultdict(list)
        self._headings: defaultdict[str, list[SubjectHeading]] = defaultdict(list)
        self._unit_keys: list[str] = []
        self._heading_keys: list[str] = []
        self._taken: set[int] = set()
        self._is_ours = False
        self.has_links = self.has_our_marks = False
        description = self._document.description
        for place, field in enumerate(record.fields):
            if field[0] in TAGS:
                self._subject_places.append(place)
                self.has_links = self.has_links or ("\x1f8" in field[1] and bool(structure.LINK.search(field[1])))
            elif field[0] not in _NOT_JUST_DESCRIPTION or not self._claims(place, field):
                description.append(field)

    def document(self) -> Document:
        document, run = self._document, self._run
        if self.has_links:
            self._taken = structure.link_numbers([each.text for each in document.description])
        for place in self._subject_places:
            field = self._record.fields[place]
            if self._is_usual_unit(field):
                continue
            if not (key := self._subject(field)):
                document.description.append(field)
            self._keys[place] = key or order.DESCRIPTION_KEYS[field.tag]
        for note in self._notes.pop(NEGATED, ()):
            tag, _, text = note.value.partition(" ")
            if tag not in TAGS or not self._subject(Field(tag, templates.line_to_field(text)), is_negated=True):
                self._keep(note)
        self._assemble_patterns()
        completed = self._notes.pop(mandatory.COMPLETED, ())
        if self._is_ours:
            mandatory.set_aside(document, " ".join(note.value for note in completed), run)
        for notes in self._notes.values():
            for note in notes:
                self._keep(note)
        document.residue += mandatory.leader_residue(self._record.leader, self._is_ours)
        if self._keys != sorted(self._keys):
            self._note_order()
        return document

    def _claims(self, place: int, field: Field) -> bool:
        """Take a field that is not part of the description."""
        tag, text, _ = field
        if tag == "001":
            is_first = bool(text) and self._keys.index(tag) == place
            self._document.id = text if is_first else self._document.id
            return is_first
        if tag == "884":
            if scaffold.is_conversion_note(field):
                self._is_ours = self.has_our_marks = True
            return False
        if not (residue := carried.residue_in(field)):
            return False
        self._keys[place] = order.RESIDUE_KEYS[tag]
        if residue.format == term_details.FORMAT:
            self._notes[residue.name].append(residue)
            self.has_our_marks = True
            self.has_links = self.has_links or residue.name == NEGATED
        else:
            self._document.residue.append(residue)
        return True

    def _is_usual_unit(self, field: Field) -> bool:
        """Read a field of one term by its stencil, if it has one."""
        match = _ONE_TERM.fullmatch(field[1]) if field[0] in ("650", "653") else None
        if not match:
            return False
        indicators, before, text, rest = match.groups()
        if before and (self._taken or not self.has_links):
            return False
        links = structure.links_in(before) if before else ()
        language = self._language(rest)
        if links is None or not (unit := self._stencils.unit(field[0], indicators, text, rest, language)):
            return False
        self._units[""].append((unit, links, ""))
        self._unit_keys.append(field[0])
        return True

    def _language(self, text: str) -> str:
        """The record's language, which matters only to a field that states its own."""
        return find_language(self._document.description) if "(bcp47)" in text or " language] " in text else ""

    def _subject(self, field: Field, is_negated: bool = False) -> str:
        """Read a subject field, and give its key for the order of fields; or nothing, if it has no term."""
        tag = field.tag
        text, links = structure.unlinked(field.text, self._taken) if self.has_links else (field.text, ())
        language = self._language(text)
        texts = [text]
        if tag == "653" and text.count("\x1fa") > 1:
            before, *keywords = _NEXT_KEYWORD.split(text)
            texts = [before + "".join(keywords[:1]), *(text[:2] + each for each in keywords[1:])]
        subjects = self._run.once(Subjects)
        key = ""
        for each in texts:
            if not (found := subjects.subject(tag, each, language)):
                return ""
            subject, position = found
            if key:
                subject.residue, links = tuple(sorted((*subject.residue, JOINED), key=_FIRST)), ()
            mark = from_readable(position.get("subrecord", "")) if position else ""
            if isinstance(subject, Unit):
                self._units[mark].append((subject, links, position.get("place", "")))
                self._unit_keys += [] if key or is_negated else [tag]
                key = tag
            else:
                if links:
                    self._run.warn("link-dropped", f"«{subject}» is a subject heading, so it has no links", tag)
                self._headings[mark].append(subject)
                key = order.HEADING_KEYS[tag]
                self._heading_keys += [] if is_negated else [key]
        return key

    def _assemble_patterns(self) -> None:
        described: dict[str, list[Residue]] = {}
        for note in self._notes.pop(structure.RELATION, ()):
            if (mark := structure.subrecord_of(note)) is None:
                self._keep(note)
            else:
                described.setdefault(mark, []).append(note)
        residue = self._notes.pop(structure.RELATION_RESIDUE, [])
        constructions: list[tuple[int, int, int]] = []
        for mark in sorted({*self._units, *self._headings, *described}):
            units = self._units[mark]
            pattern = SearchPattern(structure.members_of(units, constructions), self._headings[mark])
            if described or (self.has_links and structure.are_related(units)):
                pattern.relations = structure.relations_of(units, described.get(mark, []), residue, self._run)
            if mark:
                self._document.subrecords[mark] = pattern
            else:
                self._document.pattern = pattern
        sizes = " ".join([note.value for note in self._notes.pop(structure.SIZES, ())])
        if sizes or constructions:
            structure.report_deleted(constructions, sizes, self._run)

    def _keep(self, note: Residue) -> None:
        self._run.warn("residue-out-of-shape", f"`{note.name} {note.value}` is kept as it stands", "887")
        self._document.residue.append(note)

    def _note_order(self) -> None:
        of_terms = {*self._unit_keys, *self._heading_keys}
        others = [key for key in self._keys if key not in of_terms]
        keys = others + self._unit_keys + self._heading_keys
        usual = [keys[index] for index in order.usual(tuple(others), tuple(self._unit_keys), tuple(self._heading_keys))]
        if noted := templates.describe_order(self._keys, usual):
            self._document.residue.append(Residue(FORMAT, order.NAME, noted))
