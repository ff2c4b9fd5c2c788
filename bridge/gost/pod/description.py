"""The МЕКОФ fields outside the search pattern ⇄ the description of a document, which is in MARC 21 fields.

The crosswalk gives each mapped field its usual counterpart. What either field has beyond that is stored as its
template: `200 $AТорф$Fобзор` gives `245 00$aТорф` and the residue `mekof 200-form #$A*$Fобзор`. A MARC field with
no counterpart travels whole, as residue.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from bridge.findings import MappingError
from bridge.gost.pod.crosswalk import FieldCrosswalk, FieldRule, marc_to_mekof, mekof_to_marc
from bridge.gost.pod.layout import MEKOF
from bridge.messages import Message
from bridge.model import languages, templates, term_details
from bridge.model.document import Document
from bridge.model.record import DELIMITER, Field
from bridge.model.residue import Residue
from bridge.model.templates import FieldTemplate
from bridge.run import Run

MARC = "marc21"
"""The format of the residue that holds a MARC field or its template."""

_TEMPLATE_SUFFIX = "-form"
_ORDER = "description-order"
_LANGUAGE_IN_008 = slice(35, 38)

_get_tag = attrgetter("tag")
_get_mekof_tag = attrgetter("rule.tag")


class FieldPair(NamedTuple):
    """A mapped field as it stands in each format."""

    rule: FieldRule
    mekof: Field
    marc: Field
    is_simple: bool = False
    """The MARC field is known to give this very МЕКОФ field back."""


def is_field_template(residue: Residue, format: str) -> bool:
    """Whether some residue is the template of a mapped field in this format, such as `mekof 200-form`."""
    return residue.format == format and residue.name[3:] == _TEMPLATE_SUFFIX


def find_record_language(document: Document, run: Run) -> str:
    """The GOST 7.75 code of the language that a keyword is in unless it states another (GOST 7.52 §3.3)."""
    return languages.to_gost_digits(document.language) or run.once(_load_default_language)


def _load_default_language(run: Run) -> str:
    tag: str = run.mapping("pod")["language"]
    if not languages.is_tag(tag):
        raise MappingError(
            "pod.language", Message("must be a language tag such as `ru`, not {language!r}", language=tag)
        )
    return languages.to_gost_digits(tag)


# Reading


def pair_with_marc(field: Field, paired_tags: set[str], run: Run) -> FieldPair | None:
    """A МЕКОФ field with its usual MARC field; None if it has none.

    `paired_tags` gains the field's tag, so that a second field is left out where the rule is not repeatable.
    """
    crosswalk = run.once(FieldCrosswalk)
    rule = crosswalk.rules.get(field.tag)
    if not rule or (not rule.repeatable and field.tag in paired_tags):
        return None
    simple = crosswalk.simple_field_to_marc(rule, field.text)
    marc = simple or mekof_to_marc(rule, field.text, run)
    if not marc:
        return None
    paired_tags.add(field.tag)
    return FieldPair(rule, field, marc, is_simple=bool(simple))


def read_description(pairs: list[FieldPair], residue: list[Residue], document: Document, run: Run) -> None:
    """Fill in a document's description from its mapped fields, and from the `residue` of its 899 fields.

    The document's own residue gains the templates of unusual МЕКОФ fields, and whatever of `residue` is not used.
    """
    pairs = sorted(pairs, key=_get_mekof_tag)
    if not residue and all(pair.is_simple for pair in pairs):  # no template to apply, and none to capture
        document.description = sorted([pair.marc for pair in pairs], key=_get_tag)
        document.origins = run.once(FieldCrosswalk).origins
        return

    unmapped, marc_templates, order = [], [], ""
    for piece in residue:
        if piece.format == MARC and len(piece.name) == 3:
            unmapped.append(Field(piece.name, templates.line_to_field(piece.value)))
        elif is_field_template(piece, MARC):
            marc_templates.append(piece)
        elif piece.format == term_details.FORMAT and piece.name == _ORDER:
            order = piece.value
        else:
            document.residue.append(piece)

    pairs = _choose_main_entry(pairs)
    had_041 = any(template.name[:3] == "041" for template in marc_templates)
    if unmapped and _repeats_language_of_008(pairs, unmapped, run) and not had_041:
        pairs = [pair for pair in pairs if pair.rule.holds != "language"]  # the writer made this 101 from the 008
    if marc_templates:
        pairs = _apply_templates(marc_templates, pairs, _apply_marc_template, run)
    document.residue += _capture_mekof_templates(pairs, run)
    document.origins = {pair.marc.tag: pair.rule.tag for pair in pairs}

    fields, keys = _sort_marc_fields(pairs, unmapped)
    document.description = [fields[index] for index in templates.restore_order(keys, order)] if order else fields


def _apply_marc_template(template: FieldTemplate, tag: str, pair: FieldPair, run: Run) -> FieldPair | None:
    """The pair with its MARC field put into the template of a field `tag`; None if the template is not for it."""
    if not _fits_hints(template, pair.marc.text):
        return None
    field = _fill_marc_template(template, tag, pair.rule, pair.marc)
    rule = run.once(FieldCrosswalk).find_rule(field) if field else None
    if field and rule and rule.tag == _find_return_rule(pair, run).tag:
        return pair._replace(marc=field)
    return None


def _capture_mekof_templates(pairs: list[FieldPair], run: Run) -> list[Residue]:
    """Templates for the МЕКОФ fields that their MARC fields would not give back as they are."""
    groups: dict[str, list[_ComparedField]] = {}
    for pair in pairs:
        rule = _find_return_rule(pair, run)
        usual = marc_to_mekof(rule, pair.marc) or ""
        is_unusual = (pair.mekof.tag, pair.mekof.text) != (rule.tag, usual)
        groups.setdefault(rule.tag, []).append(_ComparedField(pair.mekof, usual, is_unusual))
    return [template for group in groups.values() for template in _capture_templates(MEKOF, group)]


# Writing


def write_description(
    document: Document, mekof_templates: list[Residue], run: Run
) -> tuple[list[Field], list[Residue]]:
    """The МЕКОФ fields for a document's description, and residue for all that they do not hold."""
    description = sorted(document.description, key=_get_tag)
    pairs_by_place = _pair_with_mekof(description, run)
    in_templates = _apply_templates(mekof_templates, list(pairs_by_place.values()), _apply_mekof_template, run)
    pairs_by_place = dict(zip(pairs_by_place, in_templates, strict=True))
    pairs = sorted(in_templates, key=_get_mekof_tag)
    unmapped = [field for place, field in enumerate(description) if place not in pairs_by_place]

    residue = _capture_marc_templates(pairs, unmapped, run.quiet())
    residue += [Residue(MARC, field.tag, templates.field_to_line(field.text)) for field in unmapped]
    _, usual_keys = _sort_marc_fields(pairs, unmapped)
    actual_keys = [
        _format_order_key(pairs_by_place[place]) if place in pairs_by_place else field.tag
        for place, field in enumerate(description)
    ]
    if order := templates.describe_order(actual_keys, usual_keys):
        residue.append(Residue(term_details.FORMAT, _ORDER, order))

    fields = [pair.mekof for pair in pairs]
    if not any(pair.rule.holds == "language" for pair in pairs):
        fields += _build_101_from_008(unmapped, run)
    return fields, residue


def _pair_with_mekof(description: list[Field], run: Run) -> dict[int, FieldPair]:
    """The usual МЕКОФ field for each MARC field, by its index. One that a template could not restore is left out."""
    crosswalk = run.once(FieldCrosswalk)
    pairs = {}
    paired_tags = set()
    for place, field in enumerate(description):
        rule = crosswalk.find_rule(field)
        if not rule or (not rule.repeatable and rule.tag in paired_tags):
            continue
        text = marc_to_mekof(rule, field)
        usual = mekof_to_marc(rule, text, run.quiet()) if text else None
        if not (text and usual):
            continue
        if _fill_marc_template(templates.derive_template(field.text, usual.text), field.tag, rule, usual) == field:
            pairs[place] = FieldPair(rule, Field(rule.tag, text), field)
            paired_tags.add(rule.tag)
    return pairs


def _apply_mekof_template(template: FieldTemplate, tag: str, pair: FieldPair, run: Run) -> FieldPair | None:
    """The pair with its МЕКОФ field put into the template of a field `tag`; None if the template is not for it."""
    rule = run.once(FieldCrosswalk).rules.get(tag)
    if not rule or rule.marc_tag != pair.rule.marc_tag or not _fits_hints(template, pair.mekof.text):
        return None

    def read_back(reading_rule: FieldRule, text: str) -> str | None:
        marc = mekof_to_marc(reading_rule, text, run.quiet())
        return _extract_content(pair.rule, marc) if marc else None

    content = read_back(pair.rule, pair.mekof.text)
    text = templates.fill_template(template, pair.mekof.text, partial(read_back, rule), content)
    return FieldPair(rule, Field(tag, text), pair.marc) if text else None


def _capture_marc_templates(pairs: list[FieldPair], unmapped: list[Field], run: Run) -> list[Residue]:
    """Templates for the MARC fields that their МЕКОФ fields would not give back as they are."""
    # A reader drops a 101 that only repeats the 008, unless a template shows that the record had a 041 too.
    language_needs_template = _repeats_language_of_008(pairs, unmapped, run)
    read_back = [pair._replace(marc=mekof_to_marc(pair.rule, pair.mekof.text, run) or pair.marc) for pair in pairs]
    groups: dict[str, list[_ComparedField]] = {}
    for pair, usual in zip(pairs, _choose_main_entry(read_back), strict=True):
        is_unusual = (pair.marc.tag, pair.marc.text) != (usual.marc.tag, usual.marc.text)
        if language_needs_template and pair.rule.holds == "language":
            is_unusual = True
        compared = _ComparedField(pair.marc, usual.marc.text, is_unusual)
        groups.setdefault(_find_return_rule(pair, run).tag, []).append(compared)
    return [template for group in groups.values() for template in _capture_templates(MARC, group)]


# What a reader infers, and so a writer must predict


def _choose_main_entry(pairs: list[FieldPair]) -> list[FieldPair]:
    """The pairs with the first 700 made a 100. The title is then an added entry: 245 gets the first indicator 1."""
    first = next((place for place, pair in enumerate(pairs) if pair.marc.tag == "700"), None)
    if first is None:
        return pairs
    pairs = [
        pair._replace(marc=Field("245", "1" + pair.marc.text[1:])) if pair.marc.tag == "245" else pair for pair in pairs
    ]
    pairs[first] = pairs[first]._replace(marc=Field("100", pairs[first].marc.text))
    return pairs


def _build_101_from_008(marc_fields: list[Field], run: Run) -> list[Field]:
    """The 101 for the language in 008/35-37, as a list of one field or none."""
    codes = [field.text[_LANGUAGE_IN_008] for field in marc_fields if field.tag == "008"]
    as_041 = Field.of("041", "  ", [("a", code) for code in codes[:1]])
    rule = run.once(FieldCrosswalk).find_rule(as_041)
    if not rule or rule.holds != "language":
        return []
    text = marc_to_mekof(rule, as_041)
    return [Field(rule.tag, text)] if text else []


def _repeats_language_of_008(pairs: list[FieldPair], unmapped: list[Field], run: Run) -> bool:
    """Whether the record has a 101, and it is just the one that its 008 would give."""
    stated = [Field(pair.mekof.tag, pair.mekof.text) for pair in pairs if pair.rule.holds == "language"]
    return bool(stated) and stated == _build_101_from_008(unmapped, run)


def _sort_marc_fields(pairs: list[FieldPair], unmapped: list[Field]) -> tuple[list[Field], list[str]]:
    """The MARC fields by tag, the mapped ones first within a tag; and the key of each in the residue of their order."""
    keyed = [(pair.marc, _format_order_key(pair)) for pair in pairs] + [(field, field.tag) for field in unmapped]
    keyed.sort(key=lambda field_and_key: field_and_key[0].tag)
    return [field for field, _ in keyed], [key for _, key in keyed]


def _format_order_key(pair: FieldPair) -> str:
    """`084=610` for the 084 that a МЕКОФ 610 gives, to tell it from an 084 that travels whole."""
    return f"{pair.marc.tag}={pair.rule.tag}"


def _find_return_rule(pair: FieldPair, run: Run) -> FieldRule:
    """The rule that would take the MARC field back. It is not the pair's own if two МЕКОФ tags share a MARC tag."""
    return run.once(FieldCrosswalk).find_rule(pair.marc) or pair.rule


# Templates


class _ComparedField(NamedTuple):
    """A field, and the text that the crosswalk would make in its place."""

    actual: Field
    usual: str
    is_unusual: bool


def _capture_templates(format: str, group: list[_ComparedField]) -> list[Residue]:
    """Templates for the unusual fields among those of one rule.

    Where there are several fields, a template has a hint, the first words of its value: `#$AОрлов*$Zред.`
    """
    if not any(field.is_unusual for field in group):
        return []
    main_values = [field.usual.partition(DELIMITER)[2][1:].partition(DELIMITER)[0] for field in group]
    hints = templates.find_hints(main_values) if len(group) > 1 else {}
    # A template goes to the first field that it fits. So if it could fit another, every field needs its own.
    ranked = sorted(map(_strip_punctuation, main_values))
    are_alike = any(later.startswith(earlier) for earlier, later in pairwise(ranked))
    residue = []
    for (actual, usual, is_unusual), value in zip(group, main_values, strict=True):
        if is_unusual or are_alike:
            template = templates.derive_template(actual.text, usual, hints.get(value, ""))
            residue.append(Residue(format, actual.tag + _TEMPLATE_SUFFIX, str(template)))
    return residue


def _apply_templates(
    stored: list[Residue],
    pairs: list[FieldPair],
    apply: Callable[[FieldTemplate, str, FieldPair, Run], FieldPair | None],
    run: Run,
) -> list[FieldPair]:
    """The pairs, after each stored template is applied to the first that it fits. One that fits none is reported."""
    pairs = list(pairs)
    free_places = list(range(len(pairs)))
    for _, name, value in stored:
        tag = name[:3]
        for place in free_places:
            if pair := apply(templates.parse_template(value), tag, pairs[place], run):
                pairs[place] = pair
                free_places.remove(place)
                break
        else:
            message = Message(
                "the residue `{value}` no longer fits any {tag} field, and is dropped", value=value, tag=tag
            )
            run.warn("stale-residue", message, tag)
    return pairs


def _fill_marc_template(template: FieldTemplate, tag: str, rule: FieldRule, usual: Field) -> Field | None:
    """A field `tag` with the values of `usual` in the template; None if that would change what МЕКОФ gets."""

    def read_back(text: str) -> str | None:
        return _extract_content(rule, Field(tag, text))

    text = templates.fill_template(template, usual.text, read_back, _extract_content(rule, usual))
    return Field(tag, text) if text else None


def _extract_content(rule: FieldRule, marc: Field) -> str | None:
    """What a template must not change in a MARC field: its МЕКОФ text. A name may be punctuated in any way."""
    text = marc_to_mekof(rule, marc)
    return _strip_punctuation(text) if text and rule.holds_name else text


def _strip_punctuation(text: str) -> str:
    """Only the letters and digits of a text."""
    return "".join(filter(str.isalnum, text))


def _fits_hints(template: FieldTemplate, text: str) -> bool:
    """Whether the values of a field begin as the hints of a template say."""
    return all(Field("", text).get(cell.code).startswith(cell.hint) for cell in template.cells if cell.hint)
