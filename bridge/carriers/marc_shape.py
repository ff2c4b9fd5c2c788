"""Repairs a MARC record to the shape that every syntax needs: a whole leader, valid tags, indicators and codes."""

import re
from functools import lru_cache
from operator import attrgetter

from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.record import DELIMITER, Field, Record
from bridge.model.spelling import TO_LATIN
from bridge.run import Run

_DEFAULT_LEADER = "00000nam a2200000   4500"
_VALID_LEADER = re.compile("[ -~]{24}")
_VALID_TAG = re.compile("[0-9A-Za-z]{3}")
# Printable ASCII, less `$`, and less `#` and `\`, which stand for a blank in print.
_INDICATOR_CHARACTERS = r" -\"%-\[\]-~"
_VALID_DATA_FIELD_START = re.compile(rf"[{_INDICATOR_CHARACTERS}]{{2}}\x1f")
_BAD_INDICATOR = re.compile(f"[^{_INDICATOR_CHARACTERS}]")
_BAD_SUBFIELD_CODE = re.compile("\x1f[^!-~]")
_QUOTED_FIELD_LENGTH = 79

_get_text = attrgetter("text")


def repair_record(record: Record, run: Run) -> Record:
    """Repair the leader and fields where they need it, with a finding for each. Changes the record, and returns it.

    No text is lost. A record with no fields, or with a tag that cannot be repaired, is rejected.
    """
    if not record.fields:
        raise RecordError("empty-record", Message("the record has no fields"))
    if not _VALID_LEADER.fullmatch(record.leader):
        leader = _repair_leader(record.leader)
        message = Message("the leader {given!r} was read as {repaired!r}", given=record.leader, repaired=leader)
        run.warn("leader-repaired", message, at=record)
        record.leader = leader
    if not _are_fields_valid(record.fields):
        record.fields = [_repair_field(field, record, run) for field in record.fields]
    return record


def _are_fields_valid(fields: list[Field]) -> bool:
    """Whether `_repair_field` would leave every field as it is.

    A fast path: without it, ПОД → MARC 21 takes a quarter longer.
    """
    starts = [tag if tag < "010" else (tag, text[:3]) for tag, text, _ in fields]
    # The blanks show up a delimiter at the end of a field, which has no code after it.
    return all(map(_is_start_valid, starts)) and not _BAD_SUBFIELD_CODE.search(" ".join(map(_get_text, fields)) + " ")


@lru_cache(4096)
def _is_start_valid(start: str | tuple[str, str]) -> bool:
    """Check a control field's tag, or a data field's tag and first three characters. Few of these differ in a file."""
    if isinstance(start, str):
        return bool(_VALID_TAG.fullmatch(start))
    tag, first_characters = start
    return bool(_VALID_TAG.fullmatch(tag) and _VALID_DATA_FIELD_START.fullmatch(first_characters))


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
    tag = field.tag.strip().translate(TO_LATIN)
    if tag.isdigit():
        tag = tag.zfill(3)
    if not _VALID_TAG.fullmatch(tag):
        raise RecordError("bad-tag", Message("{tag!r} is not a tag", tag=field.tag), field.tag)
    text = field.text if tag.startswith("00") else _repair_data_field_text(field.text)
    repaired = Field(tag, text, field.mark)
    if repaired != field:
        message = Message(
            "`{given}` was read as `{repaired}`",
            given=str(field)[:_QUOTED_FIELD_LENGTH],
            repaired=str(repaired)[:_QUOTED_FIELD_LENGTH],
        )
        run.warn("field-repaired", message, tag, at=record)
    return repaired


def _repair_data_field_text(text: str) -> str:
    """Give a data field two valid indicators and at least one subfield: `10Торф$cX` becomes `10$aТорф$cX`."""
    indicators, *subfields = text.split(DELIMITER)
    if len(indicators) > 2:  # there is text that stands in no subfield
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
