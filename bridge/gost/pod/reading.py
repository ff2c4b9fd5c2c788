"""A МЕКОФ record as a document."""

from functools import cached_property, lru_cache
from typing import NamedTuple

from bridge.gost.pod import description, entries, layout, notes, relations, terms
from bridge.gost.pod.description import quiet
from bridge.gost.pod.hierarchy import ORDINALS
from bridge.gost.pod.layout import FORMAT, name_in
from bridge.gost.pod.writing import GENRE, record_language
from bridge.model import templates, term_details
from bridge.model.document import SUPPLIED_ID, Document, Status
from bridge.model.pattern import Relation, SearchPattern, Subject, Unit
from bridge.model.record import Field, Record, from_readable
from bridge.model.residue import Residue
from bridge.run import Run

_ADDRESSED = (*entries.SUBFIELDS, relations.TAG)
_FROM_MARC = notes.note_text(notes.Note([Residue(description.MARC, "leader", "")]))
_USUAL_START = {tag: f" \x1f{codes[0]}" for tag, codes in entries.SUBFIELDS.items()}


class _Numbering(NamedTuple):
    occurrences: dict[str, list[str]]
    """Those of the fields that have each key."""
    noted: list[Residue]
    repeated: list[str]
    """The tags of the pattern whose fields could not keep their numbers."""


def read(record: Record, run: Run) -> Document:
    return _Reading(record, run).document


class _Reading:
    def __init__(self, record: Record, run: Run) -> None:
        self._record = record
        self._run = run
        status = layout.STATUSES.get(record.leader[5])
        if not status:
            run.warn("unknown-status", f"leader position 5 is {record.leader[5]!r}", "leader")
        self.document = Document(status=status or Status.NEW, residue=layout.leader_residue(record.leader))
        self._notes: list[notes.Note] = []
        self._pairs: list[description.Pair] = []
        self._mapped_tags: set[str] = set()
        self._owners: dict[str, Subject | Relation] = {}
        self._texts: dict[str, dict[str, list[str]]] = {}
        """By subrecord and tag, the text of each field of the pattern."""
        self._keys: list[str] = []
        self._marks: list[str] = []
        self._take_fields()
        numbering = _numbering(tuple(self._keys), tuple(self._marks))
        self.document.residue += numbering.noted
        for tag in numbering.repeated:
            run.warn("occurrences-renumbered", f"the {tag} fields do not have a number each", tag)
        for subrecord, texts in self._texts.items():
            self._add_pattern(subrecord, texts, numbering.occurrences)
        self._describe()

    def _take_fields(self) -> None:
        primary = self._texts[""] = {tag: [] for tag in _ADDRESSED}
        keys, marks = self._keys, self._marks
        for field in self._record.fields:
            tag, text, mark = field
            if text[:3] == _USUAL_START.get(tag) and mark[:1] == layout.PRIMARY and text[3:4] not in "\x1f":
                primary[tag].append(text)  # as nearly every field is
                keys.append(tag)
                marks.append(mark)
            else:
                self._take(field)
        self._texts[""] = {tag: texts for tag, texts in primary.items() if texts}

    def _take(self, field: Field) -> None:
        tag, text, mark = field
        subrecord = "" if mark[:1] in "0 " else mark[0]
        key = tag
        if tag in _ADDRESSED and self._is_of_pattern(tag, text):
            self._texts.setdefault(subrecord, {}).setdefault(tag, []).append(text)
        elif tag == self._run.once(notes.note_tag) and (note := notes.note_in(text)):
            self._notes.append(note)
            return
        elif subrecord or not self._is_of_description(field):
            key = layout.tag_name(tag)
            self.document.residue.append(Residue(FORMAT, name_in(key, subrecord), templates.field_to_line(text)))
            key += layout.WHOLE
        self._keys.append(name_in(key, subrecord) if subrecord else key)
        self._marks.append(mark)

    def _is_of_pattern(self, tag: str, text: str) -> bool:
        if tag == relations.TAG:
            is_sound = bool(relations.link_in(text))
            if is_sound or not relations.is_damaged_link(text):
                return is_sound
        elif terms.has_term(tag, text):
            return True
        self._run.warn("field-not-understood", f"`{Field(tag, text)}`"[:120] + " is kept as it stands", tag)
        return False

    def _is_of_description(self, field: Field) -> bool:
        if field.tag == "001":
            is_id = bool(field.text) and "001" not in self._keys
            if is_id and not SUPPLIED_ID.fullmatch(field.text):
                self.document.id = field.text
            return is_id
        run = self._run_for_names if field.tag[0] == "7" else self._run
        if pair := description.counterpart(field, self._mapped_tags, run):
            self._pairs.append(pair)
        return bool(pair)

    @cached_property
    def _run_for_names(self) -> Run:
        """A name that came from MARC has its coding in a note, so the parser's doubts about it are no news."""
        came_from_marc = any(_FROM_MARC in each.text for each in self._record.fields)
        return self._run.once(quiet) if came_from_marc else self._run

    def _add_pattern(self, subrecord: str, texts: dict[str, list[str]], occurrences: dict[str, list[str]]) -> None:
        pattern, subjects, unusual = terms.terms_of(texts, self._run)
        for name, value in unusual.items():
            self.document.residue.append(Residue(FORMAT, name_in(name, subrecord), value))
        if subrecord:
            self.document.subrecords[subrecord] = pattern
        else:
            self.document.pattern = pattern
        if self._notes or relations.TAG in texts:
            numbers = {tag: occurrences[name_in(tag, subrecord)] for tag in texts}
            self._address(pattern, subjects, texts.get(relations.TAG, []), numbers, subrecord)

    def _address(
        self,
        pattern: SearchPattern,
        subjects: dict[str, list[Subject | None]],
        links: list[str],
        numbers: dict[str, list[str]],
        subrecord: str,
    ) -> None:
        owners: dict[str, Subject | Relation] = {
            tag + number: subject
            for tag, own in subjects.items()
            for number, subject in zip(numbers[tag], own, strict=True)
            if subject
        }
        if links:
            units = {address: owner for address, owner in owners.items() if isinstance(owner, Unit)}
            pattern.relations = relations.relations_of(links, numbers[relations.TAG], units, subrecord, self._run)
        if self._notes:
            addresses = [relations.TAG + each for each in numbers.get(relations.TAG, ())]
            owners.update(zip(addresses, pattern.relations, strict=True))
            self._owners.update({address[:3] + subrecord + address[3:]: owner for address, owner in owners.items()})

    def _describe(self) -> None:
        document, carried = self.document, []
        for each in [each for note in self._notes if not note.address for each in note.residue]:
            if each[:2] == (term_details.FORMAT, GENRE):
                document.genre = from_readable(each.value)
            else:
                carried.append(each)
        description.read(self._pairs, carried, document, self._run)
        if addressed := [note for note in self._notes if note.address]:
            notes.attach(addressed, self._owners, record_language(document, self._run), self._run)


@lru_cache(2048)
def _numbering(keys: tuple[str, ...], marks: tuple[str, ...]) -> _Numbering:
    """The occurrence number of each field, and the residue for what is unusual in their numbers and order."""
    numbering = _Numbering({}, [], [])
    occurrences = [mark[1:].ljust(2) for mark in marks]
    places: dict[str, list[int]] = {}
    for place, key in enumerate(keys):
        places.setdefault(key[:3] + key[3:].removeprefix(layout.WHOLE), []).append(place)
    for name, own in places.items():
        stated, usual = [occurrences[place] for place in own], ORDINALS[1 : len(own) + 1]
        is_blank = "".join(stated).isspace()
        if is_blank or (name[:3] in _ADDRESSED and len(set(stated)) < len(stated)):
            numbering.repeated.extend([] if is_blank else [name[:3]])
            for place, number in zip(own, usual, strict=False):
                occurrences[place] = number
        elif stated != usual:
            numbering.noted.append(Residue(FORMAT, f"{name[:3]}-occurrences{name[3:]}", layout.listed(stated)))
    for key, number in zip(keys, occurrences, strict=True):
        numbering.occurrences.setdefault(key, []).append(number)
    if order := templates.describe_order(list(keys), sorted(keys, key=layout.usual_order)):
        numbering.noted.append(Residue(FORMAT, "order", order))
    return numbering
