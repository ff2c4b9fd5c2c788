"""MARC-in-JSON: written as one array, and read as an array, a single record, or a record a line.

{"leader": "…", "fields": [{"001": "1"}, {"245": {"ind1": "1", "ind2": "0", "subfields": [{"a": "Торф"}]}}]}
"""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from bridge.carriers import limits
from bridge.carriers.controls import replace_controls
from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.marc_shape import assemble_data_field
from bridge.carriers.parser_errors import describe_json_error
from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.record import STRAY_DELIMITER, Field, Record
from bridge.run import Run

HEAD = "[\n"
BETWEEN = ",\n"
TAIL = "\n]\n"

# Inside a JSON string these quotes would be escaped, so this finds the next record even after damage.
_RECORD_START = re.compile(rb'\{\s*"(?:leader|fields)"\s*:')
_BEFORE_RECORDS = b"[ \t\r\n"
_AFTER_A_RECORD = ",[] \t\r\n\x1a"
_STRAY_DELIMITER = re.compile(STRAY_DELIMITER)


def recognises(head: bytes) -> bool:
    """Whether a file that begins with these bytes is MARC-in-JSON."""
    return bool(_RECORD_START.match(head.lstrip(_BEFORE_RECORDS)))


def cut_frames(chunks: Iterable[bytes], run: Run) -> Iterator[bytes]:
    """Cut a stream where each record starts. If the array breaks off between two records, the last frame is empty."""
    buffer = b""
    is_array = None
    for chunk in chunks:
        if is_array is None:
            is_array = chunk.lstrip().startswith(b"[")
            chunk = chunk.lstrip(_BEFORE_RECORDS)
        buffer += chunk
        start = 0
        for next_record in _RECORD_START.finditer(buffer, 1):
            yield buffer[start : next_record.start()]
            start = next_record.start()
        buffer = buffer[start:]
        limits.check_record_size(len(buffer))
    if buffer.strip(b"] \t\r\n"):
        yield buffer
    ends_with_whole_record = buffer.rstrip(b", \t\r\n").endswith(b"}") and buffer.count(b"{") == buffer.count(b"}")
    if is_array and ends_with_whole_record:
        yield b""


def parse(frame: bytes, encoding: Encoding, run: Run) -> Record:
    """Read one frame as a record. Raise a RecordError if it is not JSON, or not MARC-in-JSON."""
    if not frame:
        raise RecordError("cut-short", Message("the JSON breaks off here, before its closing bracket"))
    text = encoding.decode(frame, run)
    try:
        content = _load_json(text)
        fields = [
            _json_to_field(tag, value, run) for field in content["fields"] for tag, value in _list_pairs(field, "tag")
        ]
        leader = content.get("leader", "")
        # Joining fails on a leader that is not a string, and encoding fails on a lone surrogate such as `\ud800`.
        "".join([leader, *(field.tag + field.text for field in fields)]).encode()
    except (ValueError, RecursionError) as error:
        message = Message("the record is not valid JSON: {cause}", cause=describe_json_error(error))
        raise RecordError("damaged-record", message) from error
    except (KeyError, TypeError, AttributeError) as error:
        raise RecordError("damaged-record", Message("the record does not have the shape of MARC-in-JSON")) from error
    return Record(leader, fields, run.number, frame)


def serialize(record: Record, run: Run) -> str:
    """Write a record as one line of JSON."""
    fields = [{field.tag: _field_to_json(field, run)} for field in record.fields]
    return json.dumps({"leader": record.leader, "fields": fields}, ensure_ascii=False)


def _load_json(text: str) -> Any:
    """Like `json.loads`, but allow line breaks in strings, and the array's commas and brackets after the value."""
    content, end = json.JSONDecoder(strict=False).raw_decode(text)
    if extra := text[end:].lstrip(_AFTER_A_RECORD):
        raise json.JSONDecodeError("Extra data", text, len(text) - len(extra))
    return content


def _list_pairs(entry: Any, key: str) -> Iterable[tuple[str, Any]]:
    """Pair a tag or code with its content. Some systems write `{"a": "X"}` as `{"code": "a", "value": "X"}`."""
    if key not in entry:
        return list(entry.items())
    if "subfields" in entry:
        return [(entry[key], entry)]
    return [(entry[key], entry["value"] if "value" in entry else entry["data"])]


def _json_to_field(tag: str, value: Any, run: Run) -> Field:
    """Make a control field of a string, or a data field of an object."""
    if isinstance(value, str):
        if tag == "001" and not run.id:
            run.id = value.encode(errors="replace").decode()
        return Field(tag, value)
    indicators = ["" if value.get(key) is None else str(value[key]) for key in ("ind1", "ind2")]
    pairs = [pair for subfield in value["subfields"] for pair in _list_pairs(subfield, "code")]
    return assemble_data_field(tag, indicators, pairs, run)


def _field_to_json(field: Field, run: Run) -> str | dict[str, Any]:
    if STRAY_DELIMITER in field.text:
        field = field._replace(text=replace_controls(field.text, _STRAY_DELIMITER, run, field.tag))
    if field.tag.startswith("00"):
        return field.text
    subfields = [{code: text} for code, text in field.subfields()]
    return {"ind1": field.text[0], "ind2": field.text[1], "subfields": subfields}
