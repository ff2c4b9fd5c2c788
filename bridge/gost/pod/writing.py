"""Writes a document as a МЕКОФ record."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from bridge.findings import RecordError
from bridge.gost.pod import description, layout, relations, residue_fields, terms
from bridge.gost.pod.codes import load_code_tables
from bridge.gost.pod.layout import MEKOF, RELATION
from bridge.gost.pod.residue_fields import ResidueField
from bridge.gost.pod.term_fields import HEADING
from bridge.messages import Message
from bridge.model import templates, term_details
from bridge.model.details import Details
from bridge.model.document import USUAL_GENRE, Document
from bridge.model.pattern import Relation, SearchPattern, Subject
from bridge.model.record import Field, Record, from_readable
from bridge.model.residue import Residue
from bridge.run import Run

# The names of `mekof` residue, by what it holds.
_WHOLE_FIELD_NAME = re.compile("([0-9A-Za-z#]{3})(?:/(.+))?")
_LAYOUT_NAME = re.compile("(?:leader|order|unit-codes|heading-codes|...-inherited|...-occurrences)(?:/.+)?")
_TEMPLATE_NAME = re.compile(rf"{layout.TEMPLATE}(?:-[0-9]+)?")


@dataclass(slots=True)
class _PendingField:
    """A field on its way into the record. It gets its occurrence number last, and a 420 gets its text after that."""

    tag: str
    text: str
    subrecord: str = ""
    is_whole: bool = False
    """It travelled whole, as residue."""
    owner: Subject | Relation | None = None
    missing_details: Details = field(default_factory=dict)
    """The details of its owner that the field cannot state."""
    occurrence: str = ""

    @property
    def key(self) -> str:
        """Its name in the residue of the order of fields: see `layout`."""
        suffix = layout.WHOLE if self.is_whole else ""
        return layout.add_subrecord(layout.escape_tag(self.tag) + suffix, self.subrecord)


class _ResidueByUse(NamedTuple):
    """The residue of a document, by the use that this writer has for it."""

    whole_fields: list[_PendingField]
    layout: dict[str, str]
    """By name."""
    templates: list[Residue]
    """Those of mapped fields."""
    foreign: list[Residue]
    """The rest, which goes into 899 fields."""


def write(document: Document, run: Run) -> Record:
    residue = _classify_residue(document.residue)
    fields = [_PendingField("001", document.id or document.supplied_id()), *residue.whole_fields]
    mapped, description_residue = description.write_description(document, residue.templates, run)
    fields += [_PendingField(tag, text) for tag, text, _ in mapped]
    for subrecord, pattern in document.patterns():
        fields += _build_pattern_fields(pattern, subrecord, document, residue.layout, run)
    fields = _order_fields(fields, residue.layout)
    _number_fields(fields, residue.layout)
    _write_relations(fields, run)

    ours = _build_document_residue_fields(document, description_residue, residue.foreign, run)
    ours += filter(None, [_build_owner_residue_field(pending, run) for pending in fields])
    leader = layout.build_leader(document.status, residue.layout.get(layout.LEADER, ""))
    return Record(leader, _assemble_fields(fields, ours, run))


def _classify_residue(residue: list[Residue]) -> _ResidueByUse:
    by_use = _ResidueByUse([], {}, [], [])
    for piece in residue:
        if piece.format == MEKOF and (match := _WHOLE_FIELD_NAME.fullmatch(piece.name)):
            tag, subrecord = match[1].replace("#", " "), from_readable(match[2] or "")
            text = templates.line_to_field(piece.value)
            by_use.whole_fields.append(_PendingField(tag, text, subrecord, is_whole=True))
        elif piece.format == MEKOF and _LAYOUT_NAME.fullmatch(piece.name):
            by_use.layout[piece.name] = piece.value
        elif description.is_field_template(piece, MEKOF):
            by_use.templates.append(piece)
        else:
            by_use.foreign.append(piece)
    return by_use


def _build_pattern_fields(
    pattern: SearchPattern, subrecord: str, document: Document, layout_residue: dict[str, str], run: Run
) -> list[_PendingField]:
    """The 630, 640 and 670 fields of one subrecord, and an empty 420 for each of its relations."""
    context = terms.SubrecordContext(
        subrecord=subrecord,
        layout_residue=layout_residue,
        language=description.find_record_language(document, run),
        cites_local_vocabulary=document.came_from_marc,
    )
    written = terms.write_terms(pattern, context, run)
    # Reading the fields back is the one sure way to learn which details they fail to convey.
    texts = {tag: [text for text, _ in fields_of_tag] for tag, fields_of_tag in written.items()}
    subjects_read_back = terms.read_terms(texts, run.quiet()).subjects
    # A MARC record would gain a `$7` on its way back if a keyword seemed to have stated the record's language.
    harmless_language = "" if document.came_from_marc else document.language

    fields = [_PendingField(RELATION, "", subrecord, owner=relation) for relation in pattern.relations]
    for tag, fields_of_tag in written.items():
        for (text, subject), read_back in zip(fields_of_tag, subjects_read_back[tag], strict=True):
            pending = _PendingField(tag, text, subrecord)
            if read_back:  # not a subheading
                pending.owner = subject
                pending.missing_details = residue_fields.find_missing_details(subject, read_back, harmless_language)
            fields.append(pending)
    return fields


def _order_fields(fields: list[_PendingField], layout_residue: dict[str, str]) -> list[_PendingField]:
    """The fields in the order that the source had, or else by subrecord and tag."""
    fields = sorted(fields, key=lambda pending: layout.rank_key(pending.key))
    if layout.ORDER not in layout_residue:
        return fields
    indexes = templates.restore_order([pending.key for pending in fields], layout_residue[layout.ORDER])
    return [fields[index] for index in indexes]


def _number_fields(fields: list[_PendingField], layout_residue: dict[str, str]) -> None:
    """Set the occurrence number of each field."""
    series: dict[tuple[str, str], list[_PendingField]] = {}
    for pending in fields:
        if len(pending.subrecord) > 1 or pending.subrecord in (layout.PRIMARY, " "):
            problem = Message("{mark!r} cannot mark a secondary subrecord", mark=pending.subrecord)
            raise RecordError("bad-tag", problem, pending.tag)
        series.setdefault((pending.tag, pending.subrecord), []).append(pending)
    for (tag, subrecord), same_tag in series.items():
        occurrences = layout.restore_occurrences(tag, subrecord, len(same_tag), layout_residue)
        for pending, occurrence in zip(same_tag, occurrences, strict=True):
            pending.occurrence = occurrence


def _write_relations(fields: list[_PendingField], run: Run) -> None:
    """Set the text of each 420, once the fields that it refers to have their numbers."""
    for subrecord in dict.fromkeys(pending.subrecord for pending in fields if isinstance(pending.owner, Relation)):
        addressable = [
            pending for pending in fields if pending.subrecord == subrecord and pending.owner and pending.tag != HEADING
        ]
        addresses = {id(pending.owner): pending.tag + pending.occurrence for pending in addressable}
        known = set(addresses.values())
        for pending in addressable:
            if isinstance(pending.owner, Relation):
                pending.text = relations.write_relation(pending.owner, addresses, known, subrecord, run)
                pending.missing_details = _find_missing_codes(pending.owner, run)


def _find_missing_codes(relation: Relation, run: Run) -> Details:
    """A relation's codes by name, if the mapping has no letter for one of them; else nothing."""
    tables = run.once(load_code_tables)
    read_back, _ = tables.parse_relation(tables.format_relation(relation))
    names = term_details.format_relation(relation)
    return {} if term_details.format_relation(read_back) == names else {residue_fields.RELATION_DETAIL: names}


def _build_document_residue_fields(
    document: Document, description_residue: list[Residue], foreign: list[Residue], run: Run
) -> list[ResidueField]:
    """An 899 for each piece of the document's residue, and one for an unusual genre. Counts them for the report."""
    for piece in description_residue:
        run.count_residue(_name_origin(piece, document))
    others = list(foreign)
    if document.genre != USUAL_GENRE:
        others.append(Residue(term_details.FORMAT, residue_fields.GENRE, templates.text_to_line(document.genre)))
    for piece in others:
        run.count_residue(piece.name)
    return [ResidueField([piece]) for piece in description_residue + others] if run.writes_residue else []


def _name_origin(residue: Residue, document: Document) -> str:
    """The report's name for residue of the description: `245-form` gives `245 form`, or the source's tag for 245."""
    if residue.format != description.MARC:
        return residue.name
    tag, suffix = residue.name[:3], residue.name[3:]
    return document.origins.get(tag, tag) + suffix.replace("-", " ")


def _build_owner_residue_field(pending: _PendingField, run: Run) -> ResidueField | None:
    """The 899 for the term or relation of a field, if it needs one. Counts its residue for the report."""
    owner = pending.owner
    if owner is None or not (pending.missing_details or owner.residue):
        return None
    residue = [Residue(term_details.FORMAT, name, value) for name, value in pending.missing_details.items()]
    residue += [
        piece for piece in owner.residue if not (piece.format == MEKOF and _TEMPLATE_NAME.fullmatch(piece.name))
    ]
    origin, term = (pending.tag, "") if isinstance(owner, Relation) else (owner.origin or pending.tag, owner.text)
    residue = run.carry_residue(residue, origin)
    return ResidueField(residue, pending.tag + pending.subrecord + pending.occurrence, term) if residue else None


def _assemble_fields(fields: list[_PendingField], ours: list[ResidueField], run: Run) -> list[Field]:
    """The record's fields. Our 899s end the primary subrecord, under numbers that the library's own 899s leave free."""
    tag = run.once(residue_fields.load_residue_tag)
    used = {pending.occurrence for pending in fields if pending.tag == tag and not pending.subrecord}
    free = (number for number in layout.build_occurrences(tag, len(ours) + len(used)) if number not in used)
    inserted = [
        Field(tag, residue_fields.format_residue_field(content), layout.PRIMARY + next(free)) for content in ours
    ]

    assembled = [
        Field(pending.tag, pending.text, (pending.subrecord or layout.PRIMARY) + pending.occurrence)
        for pending in fields
    ]
    end = max(place for place, pending in enumerate(fields) if not pending.subrecord) + 1
    return assembled[:end] + inserted + assembled[end:]
