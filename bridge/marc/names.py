"""Headings as MARC 21 name and title authority records.

A record that we make is whole. One that came from elsewhere is written back as it came: what the model has no
word for is `marc21` residue, and so is the punctuation of a heading's field.
"""

from collections.abc import Iterator
from itertools import groupby

from bridge.findings import RecordError
from bridge.headings import coding, notes
from bridge.headings.sameness import derived_id, minted_uri
from bridge.marc import scaffold
from bridge.model import templates, term_details
from bridge.model.heading import Heading, HeadingKind, Part, Role
from bridge.model.record import DELIMITER, Field, Record
from bridge.model.residue import Residue
from bridge.run import Run

_FORMAT = "marc21"
_LEADER, _FORM, _ORDER = "leader", "form", "order"
_LEADER_POSITIONS = (5, 7, 8, 17, 18, 19)
_TRACINGS = 29


def read(record: Record, run: Run) -> Heading:
    main = _heading_field(record)
    punctuated = _is_punctuated(record.leader)
    heading = _from_field(main, punctuated)
    if heading.kind is HeadingKind.TITLE and _designation_field(heading) in record.fields:
        (_, whole), *others = coding.subfields(heading)
        if not others:  # a designation of no form that we know
            heading.kind, heading.parts = HeadingKind.DESIGNATION, [Part(Role.INDEX, whole)]
    heading.id = record.id if record.id != derived_id(heading) else ""
    is_ours = any(map(scaffold.is_conversion_note, record.fields))
    if note := templates.describe_leader(record.leader, scaffold.AUTHORITY_LEADER, _LEADER_POSITIONS):
        heading.residue.append(Residue(_FORMAT, _LEADER, note))
    rest = list(record.fields)
    rest.remove(main)
    if record.id:
        rest.remove(next(field for field in rest if field.tag == "001"))
    rest = [field for field in rest if not _take(field, heading, punctuated, run)]
    if is_ours:
        rest = _without_scaffold(rest, heading, run)
    for _, same_tag in groupby(sorted(rest, key=lambda field: field.tag), key=lambda field: field.tag):
        heading.residue += _as_residue(list(same_tag), run)
    tags = [_group(field.tag) for field in record.fields]
    if not is_ours and (order := templates.describe_order(tags, sorted(tags))):
        heading.residue.append(Residue(_FORMAT, _ORDER, order))
    return heading


def write(heading: Heading, run: Run) -> Record:
    own = {each.name: each.value for each in heading.residue if each.format == _FORMAT}
    leader = templates.restore_leader(scaffold.AUTHORITY_LEADER, own.get(_LEADER, ""), _LEADER_POSITIONS)
    punctuated = _is_punctuated(leader)
    fields = [Field("001", heading.id or derived_id(heading)), _to_field(heading, "1", punctuated, run)]
    if uri := heading.uri or (run.options.base_uri and minted_uri(heading, run.options.base_uri)):
        fields.append(_uri_field(uri))
    for variant in heading.variants:
        carried = [scaffold.residue_subfield(each) for each in variant.residue if _is_carried(each, run)]
        field = _to_field(variant, "4", punctuated, run)
        fields.append(field._replace(text=field.text + Field.of("", "", carried).text))
    fields += _residue_fields(heading, run)
    if "008" not in own or "040" not in own:
        made = _scaffold(heading, scaffold.date_entered(run), run)
        fields += [field for field in made if field.tag in ("008", "040") and field.tag not in own]
        fields += [field for field in made if field.tag == "024" and field not in fields]
        fields.append(scaffold.conversion_note(run))
    fields.sort(key=lambda field: _group(field.tag))
    if _ORDER in own:
        fields = [
            fields[place] for place in templates.restore_order([_group(each.tag) for each in fields], own[_ORDER])
        ]
    return Record(leader, fields)


def _heading_field(record: Record) -> Field:
    if record.leader[6:7] != "z":
        raise RecordError("not-a-name-record", f"its type is {record.leader[6:7]!r}, not z (authority)", "leader")
    candidates = [field for field in record.fields if field.tag.startswith("1")]
    if not candidates:
        raise RecordError("no-heading", "it has no 1XX field")
    if not coding.is_heading_tag(candidates[0].tag):
        raise RecordError("not-a-name-record", f"{candidates[0]} is a subject, not a name", candidates[0].tag)
    return candidates[0]


def _is_punctuated(leader: str) -> bool:
    return leader[18:19] != "c"


def _group(tag: str) -> str:
    """Tracings stand in the order of their text, whatever their tags."""
    return f"{tag[0]}XX" if tag[:1] in ("1", "4") else tag


def _take(field: Field, heading: Heading, punctuated: bool, run: Run) -> bool:
    """Put the field into the model, if the model has a place for it."""
    if field.tag == "024" and not heading.uri and field.get("a") and field == _uri_field(field.get("a")):
        is_minted = bool(run.options.base_uri) and field.get("a") == minted_uri(heading, run.options.base_uri)
        heading.uri = "" if is_minted else field.get("a")
        return True
    if field.tag[0] == "4" and coding.is_heading_tag(field.tag) and coding.values(field):
        heading.variants.append(_from_field(field, punctuated))
        return True
    if field.tag == "667" and (carried := scaffold.residue_in(field.get("a"))) and carried.format != _FORMAT:
        is_whole = field == scaffold.residue_field(carried)
        heading.residue += [carried] * is_whole
        return is_whole
    return False


def _uri_field(uri: str) -> Field:
    return Field.of("024", "7 ", [("a", uri), ("2", "uri")])


def _from_field(field: Field, punctuated: bool) -> Heading:
    carried = []
    if field.tag[0] == "4" and f"{DELIMITER}7" in field.text:
        found = [(pair, pair[0] == "7" and scaffold.residue_in(pair[1])) for pair in field.subfields()]
        carried = [residue for _, residue in found if residue]
        field = Field.of(field.tag, field.indicators, [pair for pair, residue in found if not residue])
    heading = coding.from_field(field, punctuated=punctuated)
    usual = coding.to_field(heading, field.tag[0], authority=True).text
    if usual != field.text:
        heading.residue.append(Residue(_FORMAT, _FORM, str(templates.derive_template(field.text, usual))))
    heading.residue += carried
    return heading


def _to_field(heading: Heading, group: str, punctuated: bool, run: Run) -> Field:
    usual = coding.to_field(heading, group, authority=True)
    noted = next((each.value for each in heading.residue if each[:2] == (_FORMAT, _FORM)), None)
    if noted is None:
        return usual

    def reading(text: str) -> object:
        field = Field(usual.tag, text)
        return coding.from_field(field, punctuated=punctuated) if coding.values(field) else None

    form = templates.parse_template(noted)
    text = templates.fill_template(form, usual.text, reading)
    if text is None:
        term_details.warn_of_stale_residue(f"`{noted}`", f"«{heading.label}»", run, usual.tag)
        text = templates.salvage_subfields(form, usual.text, coding.heading_codes(usual.tag))
    return Field(usual.tag, text)


def _scaffold(heading: Heading, entered: str, run: Run) -> list[Field]:
    """The fields that make a bare heading a whole record."""
    is_person = heading.kind is HeadingKind.PERSON
    fields = [
        scaffold.authority_008("name", entered, traced=bool(heading.variants), person=is_person),
        run.once(scaffold.cataloguing_source),
    ]
    if heading.kind is HeadingKind.DESIGNATION:
        fields.append(_designation_field(heading))
    return fields


def _designation_field(heading: Heading) -> Field:
    """The first indicator 8 is a standard number of no stated kind."""
    return Field.of("024", "8 ", coding.subfields(heading)[:1])


def _without_scaffold(fields: list[Field], heading: Heading, run: Run) -> list[Field]:
    """Less what `write` would make again. A designation's 024 follows its 130, so an edit to the 130 wins."""
    entered = next((field.text[:6] for field in fields if field.tag == "008"), "")
    made = _scaffold(heading, entered, run)
    fixed = made[0].text
    made += [Field("008", f"{fixed[:_TRACINGS]}{traced}{fixed[_TRACINGS + 1 :]}") for traced in "an"]
    if heading.kind is HeadingKind.DESIGNATION:
        made += [field for field in fields if field.tag == "024" and field.indicators == "8 "][:1]
    return [field for field in fields if field not in made and not scaffold.is_conversion_note(field)]


def _as_residue(same_tag: list[Field], run: Run) -> list[Residue]:
    """Notes only if all of a tag can be, so that they keep their order."""
    found = [note for field in same_tag if (note := notes.from_field(field, run))]
    if len(set(found)) == len(same_tag):
        return found
    return [Residue(_FORMAT, field.tag, templates.field_to_line(field.text)) for field in same_tag]


def _residue_fields(heading: Heading, run: Run) -> Iterator[Field]:
    for each in heading.residue:
        if note := notes.to_field(each, run):
            yield note
        elif _is_carried(each, run):
            yield scaffold.residue_field(each)
        elif each.format == _FORMAT and each.name not in (_LEADER, _FORM, _ORDER):
            if len(each.name) == 3 and each.name.isascii() and each.name.isalnum():
                yield _traced(Field(each.name, templates.line_to_field(each.value)), heading, run)
            else:
                term_details.warn_of_stale_residue(f"`{each.name}`", "any MARC field", run)


def _traced(field: Field, heading: Heading, run: Run) -> Field:
    """008/29 must not deny the tracing that romanization has added."""
    if field.tag == "008" and run.options.romanize and heading.variants and field.text[_TRACINGS:][:1] == "n":
        return Field("008", f"{field.text[:_TRACINGS]}a{field.text[_TRACINGS + 1 :]}")
    return field


def _is_carried(residue: Residue, run: Run) -> bool:
    return residue.format != _FORMAT and run.keeps(residue.name)
