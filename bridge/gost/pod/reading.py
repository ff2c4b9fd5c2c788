"""Reads a МЕКОФ record into a document."""

from functools import cached_property

from bridge.gost.pod import description, layout, relations, residue_fields, term_fields, terms
from bridge.gost.pod.layout import MEKOF, PATTERN_TAGS, RELATION, add_subrecord
from bridge.gost.pod.residue_fields import ResidueField
from bridge.messages import Message
from bridge.model import templates, term_details
from bridge.model.document import SUPPLIED_ID, Document, Status
from bridge.model.pattern import Relation, Subject, Unit
from bridge.model.record import DELIMITER, Field, Record, from_readable
from bridge.model.residue import Residue
from bridge.run import Run

_CAME_FROM_MARC = residue_fields.format_residue_field(ResidueField([Residue(description.MARC, "leader", "")]))
_TERM_STARTS = {tag: f" {DELIMITER}{codes[0]}" for tag, codes in term_fields.SUBFIELD_CODES.items()}
"""How a tidy 630, 640 or 670 begins: a blank indicator, and the code of the subfield that holds the term."""


def read(record: Record, run: Run) -> Document:
    return _MekofReader(record, run).read()


class _MekofReader:
    """Reads one record: first sorts its fields by their use, then builds the patterns and the description."""

    def __init__(self, record: Record, run: Run) -> None:
        self._record = record
        self._run = run
        self._document = Document(residue=layout.leader_to_residue(record.leader))
        self._pattern_texts: dict[str, dict[str, list[str]]] = {}
        """By subrecord and tag, the text of each field of a search pattern."""
        self._pairs: list[description.FieldPair] = []
        self._paired_tags: set[str] = set()
        self._residue_tag = run.once(residue_fields.load_residue_tag)
        self._residue_fields: list[ResidueField] = []
        self._keys: list[str] = []
        """The key of each field but our 899s (see `layout`). `_marks` has the `Field.mark` of each."""
        self._marks: list[str] = []
        self._owners: dict[str, Subject | Relation] = {}
        """The terms and relations, by the address that an 899 would give."""

    def read(self) -> Document:
        self._read_status()
        self._classify_fields()
        numbering = layout.read_numbering(tuple(self._keys), tuple(self._marks))
        self._document.residue += numbering.residue
        for tag in numbering.renumbered_tags:
            message = Message("the {tag} fields do not have a number each", tag=tag)
            self._run.warn("occurrences-renumbered", message, tag)
        for subrecord, texts in self._pattern_texts.items():
            self._read_pattern(subrecord, texts, numbering.occurrences)
        self._read_description()
        if addressed := [field for field in self._residue_fields if field.address]:
            language = description.find_record_language(self._document, self._run)
            residue_fields.attach_to_owners(addressed, self._owners, language, self._run)
        return self._document

    def _read_status(self) -> None:
        code = self._record.leader[5]
        self._document.status = layout.STATUSES.get(code, Status.NEW)
        if code not in layout.STATUSES:
            self._run.warn("unknown-status", Message("leader position 5 is {code!r}", code=code), "leader")

    def _classify_fields(self) -> None:
        """Do what `_classify_field` does, for each field of the record."""
        primary = self._pattern_texts[""] = {tag: [] for tag in PATTERN_TAGS}
        keys, marks = self._keys, self._marks
        for field in self._record.fields:
            tag, text, mark = field
            # Fast path for a tidy term of the primary subrecord. It saves a tenth of ПОД → MARC 21.
            if text[:3] == _TERM_STARTS.get(tag) and mark[:1] == layout.PRIMARY and text[3:4] not in ("", DELIMITER):
                primary[tag].append(text)
                keys.append(tag)
                marks.append(mark)
            else:
                self._classify_field(field)
        self._pattern_texts[""] = {tag: texts for tag, texts in primary.items() if texts}

    def _classify_field(self, field: Field) -> None:
        """Put a field with a pattern, with our 899s or with the description; or else store it whole as residue."""
        tag, text, mark = field
        subrecord = "" if mark[:1] in (layout.PRIMARY, " ") else mark[:1]
        key = tag
        if tag in PATTERN_TAGS and self._check_pattern_field(tag, text):
            self._pattern_texts.setdefault(subrecord, {}).setdefault(tag, []).append(text)
        elif tag == self._residue_tag and (ours := residue_fields.parse_residue_field(text)):
            self._residue_fields.append(ours)
            return
        elif subrecord or not self._take_into_description(field):
            name = add_subrecord(layout.escape_tag(tag), subrecord)
            self._document.residue.append(Residue(MEKOF, name, templates.field_to_line(text)))
            key = layout.escape_tag(tag) + layout.WHOLE
        self._keys.append(add_subrecord(key, subrecord))
        self._marks.append(mark)

    def _check_pattern_field(self, tag: str, text: str) -> bool:
        """Whether a 630, 640, 670 or 420 holds a term or a relation. Warns of one that should, and does not."""
        if tag == RELATION:
            if relations.parse_relation_field(text):
                return True
            if not relations.is_between_units(text):
                return False
        elif term_fields.has_term(tag, text):
            return True
        message = Message("`{field}` is kept as it stands", field=str(Field(tag, text))[:118])
        self._run.warn("field-not-understood", message, tag)
        return False

    def _take_into_description(self, field: Field) -> bool:
        """Take a field as the document's id, or pair it with a MARC field. False if it is good for neither."""
        if field.tag == "001":
            is_id = bool(field.text) and "001" not in self._keys
            if is_id and not SUPPLIED_ID.fullmatch(field.text):
                self._document.id = field.text
            return is_id
        # A name that came from MARC has its coding in an 899, so the parser's doubts about it are no news.
        is_known_name = field.tag[0] == "7" and self._came_from_marc
        pair = description.pair_with_marc(field, self._paired_tags, self._run.quiet() if is_known_name else self._run)
        if pair:
            self._pairs.append(pair)
        return bool(pair)

    @cached_property
    def _came_from_marc(self) -> bool:
        return any(_CAME_FROM_MARC in field.text for field in self._record.fields)

    def _read_pattern(self, subrecord: str, texts: dict[str, list[str]], occurrences: dict[str, list[str]]) -> None:
        """Give the document the pattern of one subrecord. `texts` are by tag, and `occurrences` by key."""
        pattern, subjects, layout_residue = terms.read_terms(texts, self._run)
        for name, value in layout_residue.items():
            self._document.residue.append(Residue(MEKOF, add_subrecord(name, subrecord), value))
        if subrecord:
            self._document.subrecords[subrecord] = pattern
        else:
            self._document.pattern = pattern
        if not (self._residue_fields or RELATION in texts):
            return  # nothing refers to a field by its address

        units: dict[str, Unit] = {}
        headings: dict[str, Subject] = {}
        for tag, subjects_of_tag in subjects.items():
            for occurrence, subject in zip(occurrences[add_subrecord(tag, subrecord)], subjects_of_tag, strict=True):
                if isinstance(subject, Unit):
                    units[tag + occurrence] = subject
                elif subject:
                    headings[tag + occurrence] = subject
        relation_occurrences = occurrences.get(add_subrecord(RELATION, subrecord), [])
        if RELATION in texts:
            pattern.relations = relations.read_relations(
                texts[RELATION], relation_occurrences, units, subrecord, self._run
            )
        if self._residue_fields:
            owners: dict[str, Subject | Relation] = {**units, **headings}
            for occurrence, relation in zip(relation_occurrences, pattern.relations, strict=True):
                owners[RELATION + occurrence] = relation
            for address, owner in owners.items():
                self._owners[address[:3] + subrecord + address[3:]] = owner

    def _read_description(self) -> None:
        """Give the document its genre and its description, from the mapped fields and the 899s with no address."""
        residue = []
        for field in self._residue_fields:
            if field.address:
                continue
            for piece in field.residue:
                if piece.format == term_details.FORMAT and piece.name == residue_fields.GENRE:
                    self._document.genre = from_readable(piece.value)
                else:
                    residue.append(piece)
        description.read_description(self._pairs, residue, self._document, self._run)
