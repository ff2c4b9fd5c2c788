"""Refuses a mapping that puts a label, a note or a notation in a field from which it would not be read back."""

from bridge.findings import MappingError
from bridge.marc.vocabulary.field_readers import (
    SAMPLE_TEXT,
    build_sample_context,
    build_sample_label_field,
    build_standard_readers,
    field_to_fact,
)
from bridge.marc.vocabulary.fields import RecordContext, note_to_field
from bridge.marc.vocabulary.mapping import AuthorityMapping, FormatTables
from bridge.messages import Message
from bridge.model.record import Field
from bridge.model.vocabulary import Label, Note
from bridge.run import Run

_HEADER_TAGS = frozenset({"024", "040", "884"})
_REFERENCE_TAGS = frozenset({"253", "260", "353", "682"})
"""These hold a link or a note, depending on their subfields."""


def check_mapping(run: Run) -> None:
    """Raise a `MappingError` for the first row of `[authority]` that cannot take effect."""
    mapping = run.once(AuthorityMapping)
    for tables in (mapping.authority, mapping.classification):
        context = build_sample_context(tables, mapping.systems)
        _check_tags(tables)
        _check_samples(context)
    _check_notation(mapping)


def _check_tags(tables: FormatTables) -> None:
    """Refuse a note or a label in a tag that is read as something else."""
    standard_tags = _list_standard_tags(tables)
    not_for_notes = standard_tags - _REFERENCE_TAGS
    for kind, template in tables.notes.items():
        if template.tag in not_for_notes:
            raise _build_taken_tag_error(f"{tables.key}.notes.{kind}", template.tag)
    for tag in tables.notes_by_tag:
        if tag in not_for_notes:
            raise _build_taken_tag_error(f"{tables.key}.notes_read.{tag}", tag)
    not_for_labels = {tag for tag in standard_tags if tag[0] not in "47"} | _REFERENCE_TAGS | {"553"}
    for name, rule in tables.labels.items():
        for tag in rule.list_tags():
            if tag in not_for_labels or tag in tables.notes_by_tag:
                raise _build_taken_tag_error(f"{tables.key}.labels.{name}", tag)


def _check_samples(context: RecordContext) -> None:
    """Write a sample by each row of labels and notes, and refuse the row unless the sample is read back."""
    tables = context.tables
    for name, rule in tables.labels.items():
        _check_sample(build_sample_label_field(rule, context), Label, context, f"{tables.key}.labels.{name}")
    for kind in tables.notes:
        field = note_to_field(Note(kind, SAMPLE_TEXT, context.language), context)
        _check_sample(field, Note, context, f"{tables.key}.notes.{kind}")


def _check_sample(field: Field | None, fact_type: type[Label | Note], context: RecordContext, key: str) -> None:
    """Raise a `MappingError` for `key` unless the field is read back as a `fact_type` with the text `SAMPLE_TEXT`."""
    read_back = field_to_fact(field, context) if field else None
    if not (isinstance(read_back, fact_type) and read_back.text == SAMPLE_TEXT):
        problem = Message(
            "the text would not be read back from this field; "
            "put * in the subfield for text, usually $a, and no other words beside it"
        )
        raise MappingError(key, problem)


def _check_notation(mapping: AuthorityMapping) -> None:
    """Refuse a field for notations that a reader could not tell from a header field, a label, a link or a note."""
    key, template, tables = "authority.notation", mapping.notation, mapping.authority
    taken_tags = _list_standard_tags(tables) | {tag for rule in tables.labels.values() for tag in rule.list_tags()}
    if template.constants.get("2", "uri").lower() != "uri":  # its `$2` tells it from a URI or another system's number
        taken_tags -= {"024", "083"}
    if template.tag in taken_tags:
        raise _build_taken_tag_error(key, template.tag)
    for kind, note_template in tables.notes.items():
        if note_template == template:
            problem = Message("the note `{kind}` has the same field; give one of them another", kind=kind.value)
            raise MappingError(key, problem)


def _list_standard_tags(tables: FormatTables) -> set[str]:
    """The tags that are read as part of the header, as labels or as links, whatever the mapping says."""
    tags = {*_HEADER_TAGS, *build_standard_readers(tables)}
    if tables.is_classification:
        tags.add("084")
    return tags


def _build_taken_tag_error(key: str, tag: str) -> MappingError:
    return MappingError(key, Message("field {tag} is read as something else; choose another tag", tag=tag))
