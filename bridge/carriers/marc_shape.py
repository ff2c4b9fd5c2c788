"""Repairs a MARC record to the shape that every syntax needs: a whole leader, valid tags, indicators and codes."""

import re
from collections.abc import Iterable
from functools import lru_cache

from bridge.carriers import marc_blanks
from bridge.carriers.controls import remove_direction_marks
from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.record import DELIMITER, Field, Record, get_text
from bridge.model.spelling import TO_LATIN
from bridge.run import Run

_DEFAULT_LEADER = "00000nam a2200000   4500"
_VALID_LEADER = re.compile(r"[ -\"$-,.-\[\]`-~]{24}")  # printable ASCII, less the stand-ins for a blank
_VALID_TAG = re.compile("[0-9A-Za-z]{3}")
_CONTROL_TAGS = frozenset(f"00{digit}" for digit in range(1, 10))
_LEADER_TAGS = ("LDR", "000")
_OTHER_LEADER_TAG = "LDX"
_INDICATOR_CHARACTERS = r" -\"%-,.-\[\]`-~"  # as in the leader, less `$`
_VALID_DATA_FIELD_START = re.compile(rf"[{_INDICATOR_CHARACTERS}]{{2}}\x1f")
_BAD_INDICATOR = re.compile(f"[^{_INDICATOR_CHARACTERS}]")
_BAD_SUBFIELD_CODE = re.compile("\x1f[^!-~]")
_QUOTED_FIELD_LENGTH = 79


def repair_record(record: Record, run: Run) -> Record:
    """Repair the leader and fields where they need it, with a finding for each. Changes the record, and returns it.

    No text is lost. A record with no fields, or with a tag that cannot be repaired, is rejected.
    """
    if not _are_fields_valid(record.fields):
        _settle_leader_fields(record, run)
        record.fields = [_repair_field(field, record, run) for field in record.fields]
    if not record.fields:
        raise RecordError("empty-record", Message("the record has no fields"))
    if record.fields[0].tag == "FMT":  # Aleph puts it first, where only control fields may stand
        record.fields = sorted(record.fields, key=lambda field: field.tag == "FMT")
    if not _VALID_LEADER.fullmatch(record.leader):
        _repair_leader_of(record, run)
    return record


def assemble_data_field(tag: str, indicators: Iterable[str], subfields: list[tuple[str, str]], run: Run) -> Field:
    """Make a field of the parts that XML and JSON give apart, where an indicator or a code may be of any length.

    A code that is not one character joins its value, with a finding: `aa` and `Торф` become `$?aaТорф`.
    """
    pair = ""
    for indicator in indicators:
        pair += indicator.strip()[:1] or " "
        if len(indicator.strip()) > 1:
            message = Message("the indicator {given!r} was read as {first!r}", given=indicator, first=pair[-1])
            run.warn("field-repaired", message, tag)
    for place, (code, value) in enumerate(subfields):
        if len(code) != 1:
            subfields[place] = (f"?{code}", value)
            message = Message("the subfield code {code!r} is not one character, and was read as `$?`", code=code)
            run.warn("field-repaired", message, tag)
    return Field.of(tag, pair, subfields)


def quote_field(field: Field) -> str:
    """The start of a field, for a message."""
    return str(field)[:_QUOTED_FIELD_LENGTH]


def _are_fields_valid(fields: list[Field]) -> bool:
    """Whether `_repair_field` would leave every field as it is.

    A fast path: without it, ПОД → MARC 21 takes a quarter longer.
    """
    for tag, text, _ in fields:
        if tag >= "010":
            if not _is_start_valid(tag, text[:3]):
                return False
        elif tag not in _CONTROL_TAGS or (tag in marc_blanks.FIXED_TAGS and marc_blanks.STAND_IN.search(text)):
            return False
    # The blanks show up a delimiter at the end of a field, which has no code after it.
    return not _BAD_SUBFIELD_CODE.search(" ".join(map(get_text, fields)) + " ")


@lru_cache(4096)
def _is_start_valid(tag: str, first_characters: str) -> bool:
    """Check a data field's tag and first three characters. Few of these differ in a file."""
    is_data_tag = _VALID_TAG.fullmatch(tag) and tag not in _LEADER_TAGS
    return bool(is_data_tag and _VALID_DATA_FIELD_START.fullmatch(first_characters))


def _settle_leader_fields(record: Record, run: Run) -> None:
    """Take out the fields `LDR` and `000`, as Aleph exports them. One that is no copy of the leader is renamed."""
    fields = []
    for field in record.fields:
        if field.tag.strip().zfill(3) not in _LEADER_TAGS or not field.tag.strip():
            fields.append(field)
            continue
        text = field.get("a") if field.text.count(DELIMITER) == 1 and field.get("a") else field.text
        if not record.leader:
            record.leader = text
        elif _extract_leader_codes(text) == _extract_leader_codes(record.leader):
            run.warn_of_input(
                "local-control-field", Message("the field repeats the leader, and was left out"), field.tag
            )
        else:
            fields.append(field._replace(tag=_OTHER_LEADER_TAG))
            message = Message("the field differs from the leader, and was kept as {tag}", tag=_OTHER_LEADER_TAG)
            run.warn("local-control-field", message, field.tag, at=record)
    record.fields = fields


def _extract_leader_codes(leader: str) -> str:
    """What a leader says of its record: not its lengths, nor its encoding."""
    leader = marc_blanks.restore_in_leader(leader)
    return leader[5:9] + leader[17:20] + leader[24:]


def _warn_of_stand_ins(run: Run) -> None:
    message = Message("signs that stand for blanks in leaders, 006-008 or indicators were read as blanks")
    run.warn_of_input("blanks-restored", message)


def _repair_leader_of(record: Record, run: Run) -> None:
    leader = marc_blanks.restore_in_leader(record.leader)
    if leader != record.leader:
        _warn_of_stand_ins(run)
    if "^" in record.leader:
        marc_blanks.restore_carets(record)
    if not _VALID_LEADER.fullmatch(leader):
        leader = _repair_leader(leader)
        if record.leader:
            message = Message("the leader {given!r} was read as {repaired!r}", given=record.leader, repaired=leader)
        else:
            message = Message("the record has no leader, and was given {leader!r}", leader=leader)
        run.warn("leader-repaired", message, at=record)
    record.leader = leader


def _repair_leader(leader: str) -> str:
    """Make a leader 24 printable characters long: `00925njm a22` becomes `00925njm a2200000   4500`."""
    leader = re.sub("[^ -~]", " ", leader.strip("\r\n\t"))
    if len(leader) == len(_DEFAULT_LEADER):
        return leader
    # In XML and text a leader loses the blanks at its edges, and a run of blanks may shrink to one.
    leader = leader.strip()
    if leader and not leader[:5].isdigit():
        leader = "00000" + leader.lstrip("0123456789")
    # RUSMARC's leader ends in `450` and a blank.
    default = _DEFAULT_LEADER[:-1] + " " if leader.endswith("450") else _DEFAULT_LEADER
    is_aligned = len(leader) in (23, 24) and leader[20:23] == "450"
    if not is_aligned:
        leader = leader[:10]  # the positions after these may have shifted
    return leader + default[len(leader) :]


def _repair_field(field: Field, record: Record, run: Run) -> Field:
    """Return the field with a valid tag and text, and warn if either has changed. The tag `20` becomes `020`."""
    tag = _repair_tag(field.tag)
    restored = marc_blanks.restore_in_field(field._replace(tag=tag), record.leader)
    if restored.text != field.text:
        _warn_of_stand_ins(run)
    text = restored.text
    if not tag.isdigit() and not tag.startswith("00") and text.strip() and DELIMITER not in text:
        text = f"  {DELIMITER}a{text.removeprefix('  ')}"
        message = Message("MARC 21 has no such control field, so its text was put in `$a` of a data field")
        run.warn_of_input("local-control-field", message, tag)
    repaired = Field(tag, text if tag.startswith("00") else _repair_data_field_text(text), field.mark)
    if (tag, repaired.text) != (field.tag, text):
        message = Message(
            "`{given}` was read as `{repaired}`", given=quote_field(field), repaired=quote_field(repaired)
        )
        run.warn("field-repaired", message, tag, at=record)
    return repaired


def _repair_tag(given: str) -> str:
    """`20` becomes `020`, and Alma's `INST` becomes `INS`. Raise a RecordError if it is beyond repair."""
    tag = given.strip().translate(TO_LATIN)
    if tag.isdigit():
        tag = tag.zfill(3)
    elif tag.isalpha() and len(tag) == len("INST"):
        tag = tag[:3]
    if not _VALID_TAG.fullmatch(tag) or tag in _LEADER_TAGS:
        raise RecordError("bad-tag", Message("{tag!r} is not a tag", tag=given), given)
    return tag


def _repair_data_field_text(text: str) -> str:
    """Give a data field two valid indicators and at least one subfield: `10Торф$cX` becomes `10$aТорф$cX`."""
    indicators, *subfields = text.split(DELIMITER)
    bare_indicators = remove_direction_marks(indicators)
    if subfields and not bare_indicators[2:].strip():
        indicators = bare_indicators[:2]
    if len(indicators) > 2 or (not subfields and indicators.isalpha()):  # there is text that stands in no subfield
        # With no subfields at all, two digits are more likely the start of the text, as in a year.
        has_indicators = re.match("[0-9 ]{2}", indicators) and (subfields or " " in indicators[:2])
        text_start = 2 if has_indicators else 0
        subfields.insert(0, "a" + indicators[text_start:])
        indicators = indicators[:text_start]
    indicators = _BAD_INDICATOR.sub(" ", indicators.translate(TO_LATIN)).ljust(2)
    subfields = [_repair_subfield_code(subfield) for subfield in subfields if subfield] or ["a"]
    return DELIMITER.join([indicators, *subfields])


def _repair_subfield_code(subfield: str) -> str:
    """Make a Cyrillic look-alike code Latin. Any other bad code joins the value: `$жТорф` becomes `$?жТорф`."""
    code = subfield[0].translate(TO_LATIN)
    return code + subfield[1:] if "!" <= code <= "~" else f"?{subfield}"
