"""A document's description ⇄ Dublin Core statements, and a `gb:marcField` for what those leave out.

A field is written as its template, with a slot for each value that a Dublin Core statement holds. So an edit to
the statement wins, and the field's other subfields survive it. `260 ##$aМ. :$bНаука,$c1985` becomes:

    dcterms:publisher "Наука"; dcterms:issued "1985"; gb:marcField "1. 260 ##$aМ. :$bНаука*,$c1985*"

The text before a `*` is a hint: the first words of the value that belongs in that slot.
"""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from bridge.carriers.rdf.iris import is_absolute_iri
from bridge.carriers.rdf.namespaces import TYPE, abbreviate_iri, expand_name
from bridge.datafiles import Table
from bridge.findings import MappingError
from bridge.messages import Message
from bridge.model import languages, templates
from bridge.model.document import Document, strip_isbd_mark
from bridge.model.graph import Literal, Node, Statement
from bridge.model.record import DELIMITER, Field
from bridge.model.residue import Residue
from bridge.model.templates import FieldTemplate, SubfieldTemplate
from bridge.run import Run
from bridge.skos.documents import terms
from bridge.skos.documents.terms import ResourceView
from bridge.skos.residue import RDF_FORMAT, RESIDUE

_NUMBERED_FIELD = re.compile(r"(?P<number>[0-9]{1,9})\. (?P<tag>...) ?(?P<text>.*)", re.DOTALL)
_DATA_TAG = re.compile("(?!00)[0-9]{3}")
_RELATOR_CODES = ("e", "4")
_AUTHOR_RELATORS = ("aut", "авт", "joint author", "соавт")
_CONTRIBUTOR_SUBFIELD = ("4", "ctb")
_RESERVED_PROPERTIES = frozenset(
    {TYPE, RESIDUE, terms.STATUS, terms.GENRE, terms.POSITION, terms.MARC_FIELD, terms.ASSIGNMENT, terms.RELATION}
)
_BY_TAG, _BY_TEXT = attrgetter("tag"), attrgetter("text")


# The table [rdf] of mappings/pod.toml


class PropertyRule(NamedTuple):
    """One property, and the MARC subfield that holds its value."""

    predicate: str
    tags: list[str]
    indicators: str
    code: str
    following_codes: str
    """The subfields after it that are part of the value, as the dates are of a name."""
    is_for_contributors: bool
    """It takes only a field whose relator is not that of an author."""
    is_repeatable: bool


class DescriptionMapping:
    """The rules of `[rdf]`, in their order. Get it with `run.once(DescriptionMapping)`."""

    def __init__(self, run: Run) -> None:
        self.rules: dict[str, PropertyRule] = {}
        """By property. One whose list of tags is empty has been switched off, and is not here."""
        self._by_subfield: dict[tuple[str, str], list[PropertyRule]] = {}
        for name, entry in run.mapping("pod")["rdf"].items():
            key = f'pod.rdf."{name}"'
            rule = _parse_rule(name, entry, key)
            if rule.predicate in self.rules or rule.predicate in _RESERVED_PROPERTIES:
                problem = Message(
                    "{property} is already used for something else", property=abbreviate_iri(rule.predicate)
                )
                raise MappingError(key, problem)
            if rule.tags:
                self.rules[rule.predicate] = rule
            for tag in rule.tags:
                self._by_subfield.setdefault((tag, rule.code), []).append(rule)

    def find_rule(self, tag: str, code: str, cells: Sequence[SubfieldTemplate]) -> PropertyRule | None:
        """The first rule that takes this subfield of a field. `cells` are all its subfields, for their relators."""
        for rule in self._by_subfield.get((tag, code), ()):
            if not (rule.is_for_contributors and _is_author(cells)):
                return rule
        return None


def _parse_rule(name: str, entry: Table, key: str) -> PropertyRule:
    """The rule of one `[rdf."NAME"]` table. A mistake in it raises a MappingError under `key`."""
    rule = PropertyRule(
        predicate=expand_name(name),
        tags=entry.get("marc", []),
        indicators=entry.get("indicators", "##").replace("#", " "),
        code=entry.get("subfield", "a"),
        following_codes=entry.get("with", ""),
        is_for_contributors=entry.get("relator", False),
        is_repeatable=entry.get("repeatable", True),
    )
    is_property = is_absolute_iri(rule.predicate) and "/" in rule.predicate
    if not is_property or rule.predicate in (terms.SUBJECT, terms.IDENTIFIER):
        problem = Message("must be a property such as `dcterms:extent`, other than the subject and identifier")
        raise MappingError(key, problem)
    if "marc" not in entry or not all(_DATA_TAG.fullmatch(tag) for tag in rule.tags):
        raise MappingError(f"{key}.marc", Message("must list MARC tags from 010 to 999"))
    if len(rule.indicators) != 2:
        raise MappingError(f"{key}.indicators", Message("must be two characters, with # for a blank"))
    if len(rule.code) != 1:
        raise MappingError(f"{key}.subfield", Message("must be one subfield code"))
    return rule


def _is_author(cells: Sequence[SubfieldTemplate]) -> bool:
    """Whether a name field has no relator, or only those of an author."""
    return all(cell.text.lower().startswith(_AUTHOR_RELATORS) for cell in cells if cell.code in _RELATOR_CODES)


def _build_usual_field(rule: PropertyRule, value: str) -> Field:
    """The field that a value becomes when no `gb:marcField` has a slot for it."""
    subfields = [(rule.code, value)]
    if rule.is_for_contributors:
        subfields.append(_CONTRIBUTOR_SUBFIELD)
    return Field.of(rule.tags[0], rule.indicators, subfields)


def _find_following_cells(rule: PropertyRule, cells: Sequence[SubfieldTemplate], index: int) -> range:
    """The indexes of the subfields after `index` that are part of its value: `$d` in `$aГоголь, Н. В.$d1809-1852`."""
    end = index + 1
    while end < len(cells) and cells[end].code and cells[end].code in rule.following_codes:
        end += 1
    return range(index + 1, end)


def _join_cells(cells: Sequence[SubfieldTemplate], indexes: range) -> str:
    """The texts of these subfields, each after a blank."""
    return "".join(f" {cells[index].text}" for index in indexes)


# Writing


class _Slot(NamedTuple):
    rule: PropertyRule
    value: str


def description_to_statements(document: Document, run: Run) -> tuple[list[Statement], list[Statement]]:
    """A document's Dublin Core statements; and a `gb:marcField` for each field that they would not give back."""
    values: dict[str, dict[str, None]] = {}  # by property, its texts in order
    fields = sorted(document.description, key=_BY_TAG)
    extracted = [_extract_values(field, values, run.once(DescriptionMapping)) for field in fields]
    # Even a property's only value gets a hint, to tell it from one that an editor adds.
    hints = {predicate: templates.find_hints(texts) for predicate, texts in values.items()}
    tag_counts = Counter(field.tag for field in fields)
    marc_fields: list[Statement] = []
    for number, (field, (cells, slots)) in enumerate(zip(fields, extracted, strict=True), 1):
        if tag_counts[field.tag] == 1 and _is_usual_field(field, slots, values):
            continue
        origin = document.origins.get(field.tag, field.tag)
        run.count_residue(f"{origin} form" if slots else origin)
        if not run.writes_residue:
            continue
        for index, (rule, value) in slots.items():
            if rule.is_repeatable:
                cells[index] = cells[index]._replace(hint=hints[rule.predicate][value])
        text = str(FieldTemplate(field.indicators, tuple(cells))) if cells else templates.field_to_line(field.text)
        marc_fields.append((terms.MARC_FIELD, Literal(f"{number}. {field.tag} {text}".rstrip())))
    return _values_to_statements(values, document.residue), marc_fields


def _extract_values(
    field: Field, values: dict[str, dict[str, None]], mapping: DescriptionMapping
) -> tuple[list[SubfieldTemplate], dict[int, _Slot]]:
    """Add a field's Dublin Core values to `values`. Return the cells of its template, and the slots by their index.

    A subfield stays as text if its value is already there, or if its property may have only one.
    """
    cells = [SubfieldTemplate(code, text) for code, text in field.subfields()]
    slots = {}
    for index, cell in enumerate(cells):
        rule = mapping.find_rule(field.tag, cell.code, cells)
        if rule is None:
            continue
        tail = _join_cells(cells, _find_following_cells(rule, cells, index))
        head = cell.text if tail else strip_isbd_mark(cell.text)
        value, earlier = head + tail, values.get(rule.predicate, {})
        if head.strip() and value not in earlier and (rule.is_repeatable or not earlier):
            values.setdefault(rule.predicate, {})[value] = None
            cells[index] = SubfieldTemplate(cell.code, cell.text.removeprefix(head), is_slot=True)
            slots[index] = _Slot(rule, value)
    return cells, slots


def _is_usual_field(field: Field, slots: dict[int, _Slot], values: dict[str, dict[str, None]]) -> bool:
    """Whether a reader would build exactly this field from the only value of one of its properties."""
    for rule, value in slots.values():
        if len(values[rule.predicate]) == 1:
            usual = _build_usual_field(rule, value)
            if (usual.tag, usual.text) == (field.tag, field.text):
                return True
    return False


def _values_to_statements(values: dict[str, dict[str, None]], residue: list[Residue]) -> list[Statement]:
    """Each property's texts as literals, with the language or datatype that the document's residue gives it."""
    typings = {}
    for piece in residue:
        if piece.format == RDF_FORMAT and piece.name == terms.TYPING_RESIDUE:
            name, _, typing = piece.value.partition(" ")
            typings[name] = typing
    return [
        (predicate, _build_literal(text, typings.get(abbreviate_iri(predicate), "")))
        for predicate, texts in values.items()
        for text in texts
    ]


def _build_literal(text: str, typing: str) -> Literal:
    """`typing` is a language such as `@en`, a datatype such as `^^xsd:gYear`, or empty."""
    if typing.startswith("@") and languages.is_tag(typing[1:]):
        return Literal(text, typing[1:])
    if typing.startswith("^^"):
        return Literal(text, datatype=expand_name(typing[2:]))
    return Literal(text)


# Reading


class _TemplatedField(NamedTuple):
    tag: str
    template: FieldTemplate
    values: dict[int, str]
    """The value that was found for each slot, by the index of its cell."""


def read_description(resource: ResourceView, document: Document, run: Run) -> list[Statement]:
    """Set a document's description from its resource. Return the statements of those properties that fit no field."""
    mapping = run.once(DescriptionMapping)
    unread: list[Statement] = []
    unplaced = {predicate: _read_values(predicate, resource, document, unread) for predicate in mapping.rules}
    stated = _parse_marc_fields(resource, unread)
    placed_properties = _assign_values_to_slots(
        [field for field in stated if isinstance(field, _TemplatedField)], unplaced, mapping
    )
    fields = [_fill_template(field, mapping, run) if isinstance(field, _TemplatedField) else field for field in stated]
    for predicate, literals in unplaced.items():
        rule = mapping.rules[predicate]
        has_value = predicate in placed_properties
        for literal in literals:
            if rule.is_repeatable or not has_value:
                fields.append(_build_usual_field(rule, literal.text))
                has_value = True
            else:
                unread.append((predicate, literal))
    document.description = sorted((field for field in fields if field), key=_BY_TAG)
    return unread


def _read_values(predicate: str, resource: ResourceView, document: Document, unread: list[Statement]) -> list[Literal]:
    """The sorted literals of a property that have the same language or datatype as the first.

    That language or datatype is added to the document's residue, and the other values to `unread`.
    """
    if predicate not in resource.values:
        return []
    literals = [literal for literal in resource.get_literals(predicate) if literal.text.strip()]
    if literals:
        _, language, datatype = literals[0]
        literals = [literal for literal in literals if (literal.language, literal.datatype) == (language, datatype)]
        if language or datatype:
            typing = f"@{language}" if language else f"^^{abbreviate_iri(datatype)}"
            document.residue.append(Residue(RDF_FORMAT, terms.TYPING_RESIDUE, f"{abbreviate_iri(predicate)} {typing}"))
    usable: set[Node | Literal] = set(literals)
    unread += [(predicate, value) for value in resource.values[predicate] if value not in usable]
    return literals


def _parse_marc_fields(resource: ResourceView, unread: list[Statement]) -> list[Field | _TemplatedField]:
    """The values of `gb:marcField`, in the order of their numbers. A malformed one is added to `unread`."""
    numbered = []
    for value in resource.values.get(terms.MARC_FIELD, ()):
        if isinstance(value, Literal) and (match := _NUMBERED_FIELD.fullmatch(value.text)):
            numbered.append((int(match["number"]), match["tag"], match["text"]))
        else:
            unread.append((terms.MARC_FIELD, value))
    fields: list[Field | _TemplatedField] = []
    for _, tag, text in sorted(numbered):
        if "$" in text:
            fields.append(_TemplatedField(tag, templates.parse_template(text), values={}))
        else:
            fields.append(Field(tag, templates.line_to_field(text)))
    return fields


def _assign_values_to_slots(
    fields: list[_TemplatedField], unplaced: dict[str, list[Literal]], mapping: DescriptionMapping
) -> set[str]:
    """Move into each slot the value of `unplaced` that begins with its hint. Return the properties that filled any.

    If a property is then left with one empty slot and one value, that value was edited, and it takes the slot.
    """
    placed_properties: set[str] = set()
    empty_slots: dict[str, list[tuple[_TemplatedField, int]]] = {}
    for field in fields:
        cells = field.template.cells
        for index, cell in enumerate(cells):
            if cell.is_slot and (rule := mapping.find_rule(field.tag, cell.code, cells)):
                literals = unplaced[rule.predicate]
                position = bisect_left(literals, cell.hint, key=_BY_TEXT)
                if position < len(literals) and literals[position].text.startswith(cell.hint):
                    field.values[index] = literals.pop(position).text
                    placed_properties.add(rule.predicate)
                else:
                    empty_slots.setdefault(rule.predicate, []).append((field, index))
    for predicate, slots in empty_slots.items():
        if len(slots) == len(unplaced[predicate]) == 1:
            field, index = slots[0]
            field.values[index] = unplaced[predicate].pop().text
            placed_properties.add(predicate)
    return placed_properties


def _fill_template(field: _TemplatedField, mapping: DescriptionMapping, run: Run) -> Field | None:
    """The field with its values in their slots. None if the edits have left it empty, or without its `$a`."""
    tag, template, values = field
    cells = template.cells
    subfields = []
    stale_cells = range(0)  # those that were part of a value, and no longer end it
    for index, cell in enumerate(cells):
        if index in values and (rule := mapping.find_rule(tag, cell.code, cells)):
            following = _find_following_cells(rule, cells, index)
            tail = _join_cells(cells, following)
            if not values[index].endswith(tail):
                stale_cells = following
            subfields.append((cell.code, values[index].removesuffix(tail) + cell.text))
        elif not cell.is_slot and index not in stale_cells:
            subfields.append((cell.code, cell.text))
    if not subfields:
        return None
    if any(cell.code == "a" for cell in cells) and not any(code == "a" for code, _ in subfields):
        message = Message(
            "the residue `{template}` no longer fits any value of {tag}, and is dropped", template=template, tag=tag
        )
        run.warn("stale-residue", message, "gb:marcField")
        return None
    return Field(tag, DELIMITER.join([template.indicators, *(code + text for code, text in subfields)]))
