r"""MARC 21 allows a field 9,999 bytes. A longer note is split into fields chained by `$8`, and joined when read.

    520 3#$89001.1\x$aThe start of a long summary…
    520 3#$89001.2\x$a…and its end.

Each part after the first repeats the code of the subfield that it continues.
"""

import re
from operator import attrgetter

from bridge.carriers.encodings.codecs import encode_text
from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.record import DELIMITER, Field, Record
from bridge.run import Run

MAX_FIELD_BYTES = 9_999

_SAFE_CHARACTERS = MAX_FIELD_BYTES // len("&#x10FFFF;")  # no encoding takes more bytes for one character
_MAX_PART_BYTES = 9_900  # leaves room for the indicators and the `$8`
_BLANK_SEARCH = 100  # how many characters a part may give up to end at a blank
_MIN_PART_LENGTH = len("$ax")
_FIRST_LINK_NUMBER = 9001
_LINK = re.compile(r"\x1f8(?P<number>9\d{3})\.(?P<place>\d+)\\x(?=\x1f)")

_AUTHORITY_TYPES = "zw"  # leader 06: an authority or a classification record
_REPEATABLE_AUTHORITY_NOTE = re.compile(r"(?!675|682)(?:667|6[78]\d|[23]53)")
_REPEATABLE_BIBLIOGRAPHIC_NOTE = re.compile(r"(?!507|514)(?:5\d\d|88[67])")

_get_text = attrgetter("text")


def split_long_fields(record: Record, run: Run) -> Record:
    """Return the record with each note that is too long split into parts. Any other such field rejects it."""
    if max(map(len, map(_get_text, record.fields))) < _SAFE_CHARACTERS:
        return record
    fields: list[Field] = []
    link_number = _FIRST_LINK_NUMBER
    for field in record.fields:
        if len(field.text) < _SAFE_CHARACTERS or (size := _count_bytes(field.text, run)) < MAX_FIELD_BYTES:
            fields.append(field)
            continue
        if not _is_repeatable_note(field.tag, record.leader):
            message = Message.plural(
                "the field needs {count} byte, and MARC 21 allows 9,999",
                "the field needs {count} bytes, and MARC 21 allows 9,999",
                count=size,
            )
            raise RecordError("field-too-long", message, field.tag)
        parts = _split_subfields(field.text[2:], run)
        message = Message.plural(
            "a field of {size} bytes was written as {count} linked field",
            "a field of {size} bytes was written as {count} linked fields",
            count=len(parts),
            size=size,
        )
        run.warn("field-split", message, field.tag)
        if field.tag == "887":
            message = Message("the parts are linked by `$8`, which MARC 21 does not define for this field")
            run.warn("undefined-link", message, field.tag)
        for place, part in enumerate(parts, 1):
            fields.append(Field(field.tag, f"{field.indicators}{DELIMITER}8{link_number}.{place}\\x{part}"))
        link_number += 1
    return Record(record.leader, fields)


def join_split_fields(record: Record) -> Record:
    """Undo `split_long_fields`: make one field of each chain of parts. Changes the record, and returns it."""
    if 0 < len(record.raw) < MAX_FIELD_BYTES:
        return record
    fields: list[Field] = []
    next_part: tuple[str, str, int] | None = None  # the tag, link number and place that would go on with the chain
    for field in record.fields:
        link = _LINK.match(field.text, 2)
        if link and (field.tag, link["number"], int(link["place"])) == next_part:
            continuation = field.text[link.end() + len("$a") :]
            fields[-1] = fields[-1]._replace(text=fields[-1].text + continuation)
        elif link and link["place"] == "1":
            fields.append(field._replace(text=field.text[:2] + field.text[link.end() :]))
        else:
            fields.append(field)
            next_part = None
            continue
        next_part = (field.tag, link["number"], int(link["place"]) + 1)
    record.fields = fields
    return record


def _is_repeatable_note(tag: str, leader: str) -> bool:
    notes = _REPEATABLE_AUTHORITY_NOTE if leader[6] in _AUTHORITY_TYPES else _REPEATABLE_BIBLIOGRAPHIC_NOTE
    return bool(notes.fullmatch(tag))


def _split_subfields(text: str, run: Run) -> list[str]:
    """Cut a field's subfields into parts that fit a field. Each part begins with a delimiter and a code."""
    parts = []
    while (size := _count_bytes(text, run)) > _MAX_PART_BYTES:
        cut = _find_cut(text, size, run)
        parts.append(text[:cut])
        last_delimiter = text.rfind(DELIMITER, 0, cut)
        text = text[last_delimiter : last_delimiter + 2] + text[cut:]
    return [*parts, text]


def _find_cut(text: str, size: int, run: Run) -> int:
    """Find how many characters of a text of `size` bytes go into its first part. Cut after a blank if one is near."""
    cut = len(text) * _MAX_PART_BYTES // size
    while _count_bytes(text[:cut], run) > _MAX_PART_BYTES:
        cut = cut * 49 // 50
    blank = text.rfind(" ", max(cut - _BLANK_SEARCH, _MIN_PART_LENGTH), cut)
    if blank >= 0:
        cut = blank + 1
    # A cut just before or after a delimiter would leave a subfield empty.
    while cut > _MIN_PART_LENGTH and DELIMITER in text[cut - 2 : cut + 1]:
        cut -= 1
    return cut


def _count_bytes(text: str, run: Run) -> int:
    """Count a text's bytes in the output encoding."""
    return len(encode_text(text, run.quiet()))
