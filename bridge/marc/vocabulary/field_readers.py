"""Which reader each tag has, and the two readers whose field may hold either of two sorts of fact."""

from collections.abc import Callable
from functools import lru_cache

from bridge.marc.vocabulary import fields, links
from bridge.marc.vocabulary.fields import RecordContext
from bridge.marc.vocabulary.mapping import ENDINGS, FormatTables
from bridge.model.kinds import LinkKind
from bridge.model.languages import from_marc
from bridge.model.record import Field
from bridge.model.vocabulary import Fact, Label

FieldReader = Callable[[Field, RecordContext], Fact | None]

_INDEX_TERM_TAGS = ("700", "710", "711", "720", "730", "748", "750", "751", "753", "754")


def field_to_fact(field: Field, context: RecordContext) -> Fact | None:
    """The label, note or link that a field holds. None if the model has no word for the field."""
    reader = build_readers(context.tables).get(field.tag)
    return reader(field, context) if reader else None


@lru_cache(8)
def build_readers(tables: FormatTables) -> dict[str, FieldReader]:
    """The reader of each tag that may hold a fact."""
    readers: dict[str, FieldReader] = dict.fromkeys(tables.notes_by_tag, fields.field_to_note)
    return readers | _build_standard_readers(tables)


def _build_standard_readers(tables: FormatTables) -> dict[str, FieldReader]:
    """The readers of the tags that MARC 21 itself gives to labels and links."""
    readers: dict[str, FieldReader]
    if tables.is_classification:
        readers = {"553": links.class_tracing_to_link, "253": _read_reference, "353": _read_reference}
        return readers | dict.fromkeys(_INDEX_TERM_TAGS, fields.variant_to_label)
    readers = {
        "024": links.identifier_to_match,
        "083": links.dewey_number_to_match,
        "260": _read_reference,
        "682": _read_reference,
    }
    for ending in ENDINGS:
        readers[f"4{ending}"] = fields.variant_to_label
        readers[f"5{ending}"] = links.tracing_to_link
        if ending[0] != "8":  # a 78X is the heading as a subdivision: neither a translation nor another concept
            readers[f"7{ending}"] = _read_linking_entry
    return readers


def _read_reference(field: Field, context: RecordContext) -> Fact | None:
    """A complex reference is a link if it has a known phrase and one target, and else a note."""
    return links.reference_to_link(field, context) or fields.field_to_note(field, context)


def _read_linking_entry(field: Field, context: RecordContext) -> Fact | None:
    """A 7XX is a label if it is an equivalent whose language is known, as in `750 #4$aPeat$7(bcp47)en`.

    Any other is a match, if it identifies its concept.
    """
    language = _find_equivalent_language(field, context)
    kind = links.read_stated_kind(field.subfields(), context)
    is_equivalent = kind in (None, LinkKind.EXACT_MATCH, LinkKind.CLOSE_MATCH)
    if language is not None and is_equivalent and (text := fields.read_heading_text(field)):
        return Label(text, language, kind=fields.choose_label_kind(language, context), origin=field.tag)
    return links.linking_entry_to_match(field, context)


def _find_equivalent_language(field: Field, context: RecordContext) -> str | None:
    """The language of a 7XX: that in `$7`, or else that of its source (`$2yso/swe`) if it is not the record's own."""
    stated = fields.find_stated_language(field)
    if stated is not None:
        return stated
    language = from_marc(field.get("2").partition("/")[2]) or links.find_linked_system(field, context).language
    return None if language in ("", context.language) else language
