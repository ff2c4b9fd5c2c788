"""Runs a profile's rules over one record, and builds a document of the fields that they make."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from bridge.findings import RecordError
from bridge.legacy import control_fields, names, subjects
from bridge.legacy.draft import FieldDraft, mark_placed
from bridge.legacy.filling import TemplateFiller
from bridge.legacy.marc_rules import apply_marc_rules
from bridge.legacy.notation import LEADER, list_references
from bridge.legacy.profile import FieldRule, Profile, load_profile
from bridge.legacy.recognition import is_unlabelled_authority
from bridge.legacy.source_record import SourceField, SourceRecord
from bridge.messages import Message
from bridge.model.document import Document
from bridge.model.pattern import SearchPattern, Unit
from bridge.model.record import Record
from bridge.model.residue import Residue
from bridge.run import Position, Run


class _RuleResult(NamedTuple):
    draft: FieldDraft
    origin: str
    """The source's tag, for the report's account of fields."""
    source_field: SourceField | None
    """The field that the draft was made for, if its rule has `each`."""


def read(record: Record, profile_name: str, run: Run) -> Document:
    """Read a record by the named profile. Raise `RecordError` if the profile rejects records of its kind."""
    profile = load_profile(profile_name, run)
    source = SourceRecord(record, profile)
    filler = TemplateFiller(source, profile, run)
    document = Document(id=_read_id(filler, profile))
    run.move_to(Position(run.number, document.id))
    for condition, reason in profile.rejections:
        if filler.is_met(condition):
            raise RecordError("not-for-the-profile", reason)
    if is_unlabelled_authority(record, profile_name):
        reason = Message("by its fields it is an authority record; only bibliographic ones are read")
        raise RecordError("not-for-the-profile", reason)
    source.decode_markup(run)

    results = list(_apply_rules(source, filler, profile, run))
    _read_control_elements(document, filler, profile)
    if not results:
        _warn_of_no_fields(source, profile, run)
    apply_marc_rules([result.draft for result in results], run)
    _add_results(document, results, profile)

    if profile.keeps_leader:
        document.residue.append(Residue(profile.name, LEADER, _leader_to_residue(record.leader)))
    document.residue += source.collect_residue(run)
    return document


def _read_id(filler: TemplateFiller, profile: Profile) -> str:
    """The record's id, or an empty string. The values that give it are marked as placed."""
    if "id" not in profile.elements:
        return ""
    text, used_values = filler.fill_slot(profile.elements["id"])
    mark_placed(used_values)
    return " ".join(text.split())


def _read_control_elements(document: Document, filler: TemplateFiller, profile: Profile) -> None:
    """Give the document its status, genre, 005 and 008. The values in those two fields are marked as placed."""
    elements, used_values = {}, {}
    for name, slot in profile.elements.items():
        if name != "id":
            text, used_values[name] = filler.fill_slot(slot)
            if text:
                elements[name] = text
    document.status = control_fields.elements_to_status(elements)
    document.genre = control_fields.elements_to_genre(elements)
    fields, placed_names = control_fields.elements_to_fields(elements)
    document.description += fields
    for name in placed_names:
        mark_placed(used_values.get(name, ()))


def _apply_rules(source: SourceRecord, filler: TemplateFiller, profile: Profile, run: Run) -> Iterator[_RuleResult]:
    """The fields that the rules make, in the profile's order. The values that they use are marked as placed."""
    made_tags = set()
    used_field_ids = set()
    rule_places = {place for tag in source.fields_by_tag for place in profile.rule_places_by_tag.get(tag, ())}
    for place in sorted(rule_places):
        rule = profile.rules[place]
        tag = rule.template.tag
        # A second main entry becomes an added one; any other field that cannot repeat leaves its source as residue.
        may_repeat = rule.template.definition.repeats or tag[0] == "1"
        for field in _select_fields(rule, source):
            if (rule.otherwise and id(field) in used_field_ids) or (not may_repeat and tag in made_tags):
                continue
            draft = filler.apply_rule(rule, field)
            if draft and rule.name_kind:
                draft = names.code_plain_name(draft, rule.name_kind, run)
            if draft and not subjects.is_empty_subject(draft):
                mark_placed(draft.used_values)
                made_tags.add(draft.tag)
                used_field_ids.add(id(field))
                yield _RuleResult(draft, field.tag if field else _find_origin(rule, source), field)


def _select_fields(rule: FieldRule, source: SourceRecord) -> Sequence[SourceField | None]:
    """The source fields to apply a rule at. A rule with no `each` is applied once, at None."""
    if not rule.each:
        return [None]
    if len(rule.each) == 1:
        return source.fields_by_tag[rule.each[0]]
    return [field for field in source.fields if field.tag in rule.each]


def _find_origin(rule: FieldRule, source: SourceRecord) -> str:
    """The first of the rule's source tags that the record has."""
    return next(tag for tag in rule.source_tags if tag in source.fields_by_tag)


def _add_results(document: Document, results: list[_RuleResult], profile: Profile) -> None:
    """Add subject fields to the document's pattern, and the other fields to its description, in the order of tags."""
    origins: dict[str, str] = {}
    for result in sorted(results, key=attrgetter("draft.tag")):
        if result.draft.tag in subjects.SUBJECT_SUBFIELDS:
            _add_subjects(document.pattern, result, profile)
        else:
            document.description.append(result.draft.to_field())
            origins.setdefault(result.draft.tag, result.origin)
    document.description.sort(key=attrgetter("tag"))
    document.origins = origins


def _add_subjects(pattern: SearchPattern, result: _RuleResult, profile: Profile) -> None:
    """Add a field's subjects to the pattern. What is left of its source field becomes the first subject's residue."""
    draft, origin, field = result
    found = subjects.draft_to_subjects(draft, origin)
    if field:
        if subjects.is_weight_lost(draft, found[0]):
            for value in field.values:
                if value.key == "ind1":
                    value.placed = False
        if unplaced := field.format_unplaced():
            found[0].residue = (Residue(profile.name, field.tag, unplaced),)
        mark_placed(field.values)
    for subject in found:
        if isinstance(subject, Unit):
            pattern.members.append(subject)
        else:
            pattern.subject_headings.append(subject)


def _warn_of_no_fields(source: SourceRecord, profile: Profile, run: Run) -> None:
    """Warn that no rule made a field. A record with only its id and codes is empty, which is no fault of the rules."""
    element_tags = {reference.tag for reference in list_references(profile.elements.values())}
    tags = sorted({field.tag for field in source.fields})
    if not tags:
        run.warn("no-description", Message("the record has no field but its leader"))
    elif element_tags.issuperset(tags):
        run.warn("no-description", Message("the record has no field but {tags}", tags=", ".join(tags)))
    else:
        message = Message("no rule of the profile `{profile}` fits a field, so all is residue", profile=profile.name)
        run.warn("nothing-mapped", message)


def _leader_to_residue(leader: str) -> str:
    """The leader with `#` for blanks, and zeros for its two lengths, which tell nothing about the document."""
    return f"00000{leader[5:12]}00000{leader[17:]}".replace(" ", "#")
