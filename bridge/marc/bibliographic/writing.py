"""Writes a document as a MARC 21 bibliographic record."""

from dataclasses import replace

from bridge.marc.bibliographic import links, mandatory, order
from bridge.marc.bibliographic.residue_fields import MARC, NEGATED, build_directive, residue_to_field
from bridge.marc.bibliographic.subject_cache import SubjectFieldCache
from bridge.marc.bibliographic.subject_fields import JOINED, SubjectFields
from bridge.model import templates
from bridge.model.details import Details
from bridge.model.document import Document
from bridge.model.pattern import Construction, SearchPattern, Unit, Weight, nest_units
from bridge.model.record import DELIMITER, Field, Record, get_tag
from bridge.model.residue import Residue
from bridge.run import Run

_LAYOUT_RESIDUE = (mandatory.FOREIGN_LEADER, mandatory.EDITED_LEADER, order.RESIDUE_NAME)
"""The names of the `marc21` residue that shapes the record, and so needs no 887."""
_NEGATED_ORIGIN = "negative weight"
"""The report's name for a negated term whose source field is not known."""


def write(document: Document, run: Run) -> Record:
    layout, foreign = {}, []
    for piece in document.residue:
        if piece.format == MARC and piece.name in _LAYOUT_RESIDUE:
            layout[piece.name] = piece.value
        else:
            foreign.append(piece)
    foreign = run.carry_residue(foreign)

    directives: list[Residue] = []
    if mandatory.FOREIGN_LEADER in layout:  # a record made elsewhere is whole as it stands
        description = list(document.description)
    else:
        description, directives = mandatory.supply_fields(document, run)
    if document.id:
        description.insert(0, Field("001", document.id))
    terms = _TermWriter(document, run)
    terms.write()
    ours = list(map(residue_to_field, terms.directives + directives + foreign))

    other_keys = [order.DESCRIPTION_KEYS.get(tag, tag) for tag, _, _ in description]
    other_keys += [order.RESIDUE_KEYS[field.tag] for field in ours]
    indexes = order.restore_order(
        other_keys=tuple(other_keys),
        unit_keys=tuple(map(get_tag, terms.unit_fields)),
        heading_keys=tuple([order.HEADING_KEYS[field.tag] for field in terms.heading_fields]),
        stored=layout.get(order.RESIDUE_NAME, ""),
    )
    fields = description + ours + terms.unit_fields + terms.heading_fields
    return Record(mandatory.build_leader(document, layout), list(map(fields.__getitem__, indexes)))


class _TermWriter:
    """Writes the search patterns of one document as subject fields, and as directives for what those cannot say."""

    def __init__(self, document: Document, run: Run) -> None:
        self.unit_fields: list[Field] = []
        self.heading_fields: list[Field] = []
        self.directives: list[Residue] = []
        self._document = document
        self._run = run
        self._link_writer: links.LinkWriter | None = None
        self._may_sort_by_tag = True
        """No pattern depends on a 653 standing before a 650."""

    def write(self) -> None:
        """Fill `unit_fields`, `heading_fields` and `directives`."""
        document, run = self._document, self._run
        for subrecord, pattern in document.patterns():
            self._add_pattern(pattern if run.writes_residue else _reduce_to_native(pattern, run), subrecord)
        # A record made elsewhere gains nothing that it can do without.
        if self._link_writer and self._link_writer.sizes and run.writes_residue and not document.came_from_marc:
            self.directives.insert(0, build_directive(links.CONSTRUCTIONS, " ".join(self._link_writer.sizes)))
        if document.subrecords and self._may_sort_by_tag:
            self.unit_fields.sort(key=get_tag)

    def _add_pattern(self, pattern: SearchPattern, subrecord: str) -> None:
        has_constructions = Construction in map(type, pattern.members)
        if has_constructions or pattern.relations:
            linked = self._link_units(pattern, subrecord)
        else:
            linked = [(unit, "") for unit in pattern.units()]

        weights = [unit.characteristics.weight for unit, _ in linked]
        weights += [relation.weight for relation in pattern.relations]
        negated = set(map(id, pattern.negated())) if Weight.NEGATIVE in weights else set()
        positions = links.find_unusual_places(pattern, negated) if negated or has_constructions else {}
        in_subrecord = {}
        if subrecord:
            in_subrecord = {"subrecord": templates.text_to_line(subrecord)}
            positions = {id(unit): in_subrecord | positions.get(id(unit), {}) for unit, _ in linked}

        fields = self._write_units(linked, negated, positions)
        if has_constructions:  # the links hold the order of the units
            fields.sort(key=get_tag)
        elif fields != sorted(fields, key=get_tag):
            self._may_sort_by_tag = False
        self.unit_fields += fields
        for heading in pattern.subject_headings:
            if heading.terms:
                field = self._run.once(SubjectFields).subject_to_field(heading, "", position=in_subrecord)
                self.heading_fields.append(field)

    def _link_units(self, pattern: SearchPattern, subrecord: str) -> list[tuple[Unit, str]]:
        """Each unit in reading order, with all its `$8` subfields. Adds the directives of the pattern's relations."""
        if not self._link_writer:
            self._link_writer = links.LinkWriter(self._find_taken_numbers())
        linked = self._link_writer.link_constructions(pattern)
        if not pattern.relations:
            return linked
        relation_links, directives = self._link_writer.link_relations(pattern, subrecord)
        for directive in directives:
            self._run.count_residue("420" if directive.name == links.RELATION else "420 form")
        if self._run.writes_residue:
            self.directives += directives
        return [(unit, subfields + relation_links.get(id(unit), "")) for unit, subfields in linked]

    def _find_taken_numbers(self) -> set[int]:
        """The link numbers that the document already uses in a `$8` of its own."""
        texts = [field.text for field in self._document.description]
        if self._document.supplied or self._document.came_from_marc:  # the templates of its terms may hold a `$8`
            texts += [piece.value for subject in self._document.subjects() for piece in subject.residue]
        return links.find_link_numbers(texts)

    def _write_units(
        self, linked: list[tuple[Unit, str]], negated: set[int], positions: dict[int, Details]
    ) -> list[Field]:
        """The 650 or 653 of each unit; a negated one gets a directive. `negated` and `positions` are by `id`."""
        cache, subject_fields = self._run.once(SubjectFieldCache), self._run.once(SubjectFields)
        fields: list[Field] = []
        for unit, subfields in linked:
            # The record's language takes time to find, and matters only to a unit with a language or a template.
            language = self._document.language if unit.language or unit.residue else ""
            position = positions.get(id(unit)) if positions else None
            if negated and id(unit) in negated:
                # In a 650 or 653 it would assert the opposite of what the indexer meant.
                self._run.count_residue(unit.origin or _NEGATED_ORIGIN)
                tag, text, _ = subject_fields.subject_to_field(unit, language, subfields, position)
                self.directives.append(build_directive(NEGATED, f"{tag} {templates.field_to_line(text)}"))
                continue
            field = None if position else cache.unit_to_field(unit, language, subfields)
            if not field:
                field = subject_fields.subject_to_field(unit, language, subfields, position)
            if unit.residue and JOINED in unit.residue and fields and _can_join(fields[-1], field):
                fields[-1] = Field(field.tag, fields[-1].text + field.text[2:])
            else:
                fields.append(field)
        return fields


def _reduce_to_native(pattern: SearchPattern, run: Run) -> SearchPattern:
    """The pattern for `--plain`: without its negated units, and with relations only between two or more units.

    Counts what is left out for the report.
    """
    negated_units = pattern.negated()
    for unit in negated_units:
        run.count_dropped(unit.origin or _NEGATED_ORIGIN)
    negated = set(map(id, negated_units))
    relations = []
    for relation in pattern.relations:
        units = [member for member in relation.members if isinstance(member, Unit) and id(member) not in negated]
        if len(units) > 1:
            relations.append(replace(relation, members=[*units]))
        else:
            run.count_dropped("420")
    members = pattern.members
    if negated:
        members = nest_units((place[:-1], unit) for place, unit in pattern.placed() if id(unit) not in negated)
    return SearchPattern(members, pattern.subject_headings, relations)


def _can_join(previous: Field, field: Field) -> bool:
    """Whether a 653 can go on the end of the previous one: it has the same indicators, and opens with its `$a`."""
    return previous.tag == field.tag == "653" and field.text.startswith(f"{previous.text[:2]}{DELIMITER}a")
