"""A document as a MARC 21 bibliographic record."""

from dataclasses import replace
from operator import itemgetter

from bridge.marc.bibliographic import carried, mandatory, order, structure
from bridge.marc.bibliographic.stencils import Stencils
from bridge.marc.bibliographic.subjects import FORMAT, JOINED, Subjects
from bridge.model import templates, term_details
from bridge.model.document import Document
from bridge.model.pattern import Construction, SearchPattern, Unit, Weight, nest_units
from bridge.model.record import DELIMITER, Field, Record
from bridge.model.residue import Residue
from bridge.model.term_details import Details
from bridge.run import Run

NEGATED = "negated"

_OWN_RESIDUE = (mandatory.FOREIGN_LEADER, mandatory.EDITED_LEADER, order.NAME)
_TAG = itemgetter(0)
_NEGATIVE_WEIGHT = "negative weight"


def write(document: Document, run: Run) -> Record:
    own, residue = {}, []
    for each in document.residue:
        if each.format == FORMAT and each.name in _OWN_RESIDUE:
            own[each.name] = each.value
        elif run.keeps(each.name):
            residue.append(each)
    notes: list[Residue] = []
    if mandatory.FOREIGN_LEADER in own:
        description = list(document.description)
    else:
        description, notes = mandatory.made_whole(document, run)
    if document.id:
        description.insert(0, Field("001", document.id))
    terms = _Terms(document, run)
    ours = list(map(carried.field_for, (*terms.notes, *notes, *residue)))

    others = tuple([order.DESCRIPTION_KEYS.get(tag, tag) for tag, _, _ in description])
    others += tuple([order.RESIDUE_KEYS[each.tag] for each in ours])
    units, headings = tuple(map(_TAG, terms.units)), tuple([order.HEADING_KEYS[each.tag] for each in terms.headings])
    indexes = order.usual(others, units, headings)
    if order.NAME in own:
        keys = others + units + headings
        indexes = tuple(
            indexes[at] for at in templates.restore_order([keys[index] for index in indexes], own[order.NAME])
        )
    fields = description + ours + terms.units + terms.headings
    return Record(mandatory.leader_for(document, own), list(map(fields.__getitem__, indexes)))


class _Terms:
    """The fields of a document's patterns, and the notes on what those cannot say."""

    def __init__(self, document: Document, run: Run) -> None:
        self.units: list[Field] = []
        self.headings: list[Field] = []
        self.notes: list[Residue] = []
        self._document = document
        self._run = run
        self._linker: structure.Linker | None = None
        self._tags_tell_order = True
        for mark, pattern in document.patterns():
            self._add(_asserted(pattern, run) if run.options.plain else pattern, mark)
        # A record of someone else's making gains nothing that it can do without.
        if self._linker and self._linker.sizes and not document.came_from_marc and not run.options.plain:
            self.notes.insert(0, Residue(term_details.FORMAT, structure.SIZES, " ".join(self._linker.sizes)))
        if document.subrecords and self._tags_tell_order:
            self.units.sort(key=_TAG)

    def _add(self, pattern: SearchPattern, mark: str) -> None:
        where = {"subrecord": templates.text_to_line(mark)} if mark else {}
        is_structured = Construction in map(type, pattern.members)
        linked = self._linked(pattern, mark, is_structured)
        hidden: set[int] = set()
        weighed = [unit.characteristics.weight for unit, _ in linked] + [each.weight for each in pattern.relations]
        if Weight.NEGATIVE in weighed:
            hidden = set(map(id, pattern.negated()))
        positions = structure.places(pattern, hidden) if hidden or is_structured else {}
        if mark:
            positions = {id(unit): where | positions.get(id(unit), {}) for unit, _ in linked}
        fields = self._unit_fields(linked, hidden, positions)
        by_tag = sorted(fields, key=_TAG)
        self._tags_tell_order &= is_structured or by_tag == fields
        self.units += by_tag if is_structured else fields
        for heading in pattern.subject_headings:
            if heading.terms:
                self.headings.append(self._run.once(Subjects).field(heading, "", "", where))

    def _unit_fields(
        self, linked: list[tuple[Unit, str]], hidden: set[int], positions: dict[int, Details]
    ) -> list[Field]:
        by_stencil, subjects = self._run.once(Stencils).field, self._run.once(Subjects)
        fields: list[Field] = []
        for unit, links in linked:
            language = self._document.language if unit.language or unit.residue else ""
            if hidden and id(unit) in hidden:
                # In a 650 or 653 it would assert the opposite of what the indexer meant.
                self._run.keeps(unit.origin or _NEGATIVE_WEIGHT)
                tag, text, _ = subjects.field(unit, language, links, positions.get(id(unit)))
                self.notes.append(Residue(term_details.FORMAT, NEGATED, f"{tag} {templates.field_to_line(text)}"))
                continue
            position = positions.get(id(unit)) if positions else None
            field = (not position and by_stencil(unit, language, links)) or subjects.field(
                unit, language, links, position
            )
            if unit.residue and JOINED in unit.residue and fields and _continues(fields[-1], field):
                fields[-1] = Field(field.tag, fields[-1].text + field.text[2:])
            else:
                fields.append(field)
        return fields

    def _linked(self, pattern: SearchPattern, mark: str, is_structured: bool) -> list[tuple[Unit, str]]:
        if not (is_structured or pattern.relations):
            return [(unit, "") for unit in pattern.units()]
        self._linker = self._linker or structure.Linker(self._taken_numbers())
        linked = self._linker.constructions(pattern)
        if not pattern.relations:
            return linked
        links, notes = self._linker.relations(pattern, mark)
        self.notes += [
            note for note in notes if self._run.keeps("420" if note.name == structure.RELATION else "420 form")
        ]
        return [(unit, own + links.get(id(unit), "")) for unit, own in linked]

    def _taken_numbers(self) -> set[int]:
        texts = [each.text for each in self._document.description]
        if self._document.came_from_marc or self._document.supplied:  # the forms of its terms may hold a `$8`
            texts += [residue.value for each in self._document.subjects() for residue in each.residue]
        return structure.link_numbers(texts)


def _asserted(pattern: SearchPattern, run: Run) -> SearchPattern:
    """What fields and links can say with no residue: no negative weight, and no relation but between terms."""
    negated = pattern.negated()
    for unit in negated:
        run.count_dropped(unit.origin or _NEGATIVE_WEIGHT)
    hidden = set(map(id, negated))
    relations = []
    for relation in pattern.relations:
        units = [each for each in relation.members if isinstance(each, Unit) and id(each) not in hidden]
        if len(units) > 1:
            relations.append(replace(relation, members=[*units]))
        else:
            run.count_dropped("420")
    members = pattern.members
    if hidden:
        members = nest_units((place[:-1], unit) for place, unit in pattern.placed() if id(unit) not in hidden)
    return SearchPattern(members, pattern.subject_headings, relations)


def _continues(before: Field, field: Field) -> bool:
    return before.tag == field.tag == "653" and field.text.startswith(f"{before.text[:2]}{DELIMITER}a")
