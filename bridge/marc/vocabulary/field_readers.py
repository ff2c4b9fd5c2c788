"""Which reader each tag has, by MARC 21 and by the mapping; and the readers that choose between sorts of fact."""

from collections.abc import Callable
from functools import lru_cache, partial

from bridge.marc.vocabulary import fields, links
from bridge.marc.vocabulary.fields import RecordContext
from bridge.marc.vocabulary.mapping import ENDINGS, LINKING_ENDINGS, FormatTables, LabelFieldRule
from bridge.marc.vocabulary.systems import KnownSystems
from bridge.model.kinds import LinkKind
from bridge.model.languages import from_marc
from bridge.model.record import Field
from bridge.model.vocabulary import Fact, Label

FieldReader = Callable[[Field, RecordContext], Fact | None]

SAMPLE_TEXT = "Sample text"

_INDEX_TERM_TAGS = ("700", "710", "711", "720", "730", "748", "750", "751", "753", "754")


def field_to_fact(field: Field, context: RecordContext) -> Fact | None:
    """The label, note or link that a field holds. None if the model has no word for the field."""
    reader = build_readers(context.tables, context.systems).get(field.tag)
    return reader(field, context) if reader else None


@lru_cache(8)
def build_readers(tables: FormatTables, systems: KnownSystems) -> dict[str, FieldReader]:
    """The reader of each tag that may hold a fact."""
    standard_readers = build_standard_readers(tables)
    note_readers: dict[str, FieldReader] = dict.fromkeys(tables.notes_by_tag, fields.field_to_note)
    label_readers = _build_mapped_label_readers(standard_readers, build_sample_context(tables, systems))
    return note_readers | standard_readers | label_readers


def build_standard_readers(tables: FormatTables) -> dict[str, FieldReader]:
    """By tag, the readers of the fields that MARC 21 itself gives to labels and links, whatever the mapping says."""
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
    for ending in LINKING_ENDINGS:
        readers[f"7{ending}"] = _read_linking_entry
    return readers


# Labels that the mapping has moved


def build_sample_context(tables: FormatTables, systems: KnownSystems) -> RecordContext:
    """The context in which to try out a row of the mapping."""
    return RecordContext(tables, systems, language="en", is_ours=True, is_reference=False)


def build_sample_label_field(rule: LabelFieldRule, context: RecordContext) -> Field:
    """The field that a rule writes for `SAMPLE_TEXT` in the record of a topic."""
    label = Label(SAMPLE_TEXT, context.language, rule.role, rule.kind)
    field = fields.label_to_field(label, fields.heading_to_150(SAMPLE_TEXT, context.language, context), context)
    assert field is not None  # only an empty label, or one in a reference record, has no field
    return field


def _build_mapped_label_readers(standard: dict[str, FieldReader], context: RecordContext) -> dict[str, FieldReader]:
    """By tag, a reader for the fields in which the mapping puts a label that `standard` would miss or misread.

    Each tries the rules for its tag, the most specific first, and then the standard reader.
    """
    distinct_rules: dict[object, LabelFieldRule] = {}
    for rule in context.tables.labels.values():  # of the rules that write the same field, the first is what it means
        distinct_rules.setdefault((rule.template, rule.states_language), rule)
    choices_by_tag: dict[str, list[tuple[LabelFieldRule, FieldReader]]] = {}
    remapped_tags = set()
    for rule in sorted(distinct_rules.values(), key=_count_distinguishing_features, reverse=True):
        sample = build_sample_label_field(rule, context)
        reader = standard.get(sample.tag)
        if reader is None or reader(sample, context) != Label(SAMPLE_TEXT, context.language, rule.role, rule.kind):
            reader = partial(fields.mapped_field_to_label, rule)
            remapped_tags.update(rule.list_tags())
        for tag in rule.list_tags():
            choices_by_tag.setdefault(tag, []).append((rule, reader))
    return {tag: partial(_read_by_label_rules, choices_by_tag[tag], standard.get(tag)) for tag in remapped_tags}


def _count_distinguishing_features(rule: LabelFieldRule) -> int:
    """How much a field must have to fit the rule: constant subfields, indicators that are not blank, and a `$7`."""
    return len(rule.template.constants) + len(rule.template.indicators.strip()) + rule.states_language


def _read_by_label_rules(
    choices: list[tuple[LabelFieldRule, FieldReader]],
    fallback: FieldReader | None,
    field: Field,
    context: RecordContext,
) -> Fact | None:
    """Read a field by the first of `choices` whose rule it fits and whose reader gives a fact.

    Failing that, read it with `fallback`, or return None if there is no fallback.
    """
    for rule, reader in choices:
        if fields.fits_label_rule(field, rule) and (fact := reader(field, context)):
            return fact
    return fallback(field, context) if fallback else None


# Fields that may hold either of two sorts of fact


def _read_reference(field: Field, context: RecordContext) -> Fact | None:
    """Read a complex reference, such as `260 ##$iСм.:$aТорф`: a link if it names one target in a known way.

    Otherwise it is a note, or None if the mapping reads no note from its tag.
    """
    return links.reference_to_link(field, context) or fields.field_to_note(field, context)


def _read_linking_entry(field: Field, context: RecordContext) -> Fact | None:
    """Read a linking entry (7XX): a label if it is an equivalent in a known language, as `750 #4$aPeat$7(bcp47)en` is.

    Any other is a match, a link to another vocabulary's concept; or None if no URI can be found for that concept.
    """
    language = _find_equivalent_language(field, context)
    kind = links.read_stated_kind(field.subfields(), context)
    is_equivalent = kind in (None, LinkKind.EXACT_MATCH, LinkKind.CLOSE_MATCH)
    if language is not None and is_equivalent and (text := fields.read_heading_text(field)):
        return Label(text, language, kind=fields.choose_label_kind(language, context), origin=field.tag)
    return links.linking_entry_to_match(field, context)


def _find_equivalent_language(field: Field, context: RecordContext) -> str | None:
    """The language of a linking entry (7XX): that in `$7`, or else that of its source vocabulary (`$2yso/swe`).

    None if there is no `$7`, and the source's language is unknown or is the record's own.
    """
    stated = fields.find_stated_language(field)
    if stated is not None:
        return stated
    language = from_marc(field.get("2").partition("/")[2]) or links.find_linked_system(field, context).language
    return None if language in ("", context.language) else language
