"""Reads Aleph sequential: on each line a system number, a tag with its indicators, a script code and a field.

000000042 LDR   L 00000nam^a2200000^i^4500
000000042 24510 L $$aPeat$$cA. Writer
"""

import re
from collections.abc import Iterable, Iterator, Sequence

from bridge.carriers import evidence, marc_blanks, marc_lines
from bridge.carriers.lines import QUOTED_LENGTH, Line
from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.record import DELIMITER, Field, Record
from bridge.run import Run

_LINE = re.compile(r"(?P<number>\d{9}) (?P<tag>\w[\w ]{2})(?P<indicators>..) [A-Z](?: (?P<value>.*)|$)", re.DOTALL)
_NUMBER = re.compile(r"\d{9}(?= )")
# Aleph cuts a field at 2,000 bytes. The rest begins with `$$9^`, or with `$$9^^` if the cut fell inside a subfield.
_CONTINUATION = re.compile(r"\$\$9\^(?:(?P<repeated_code>\^\$\$.)|(?=\$\$))")
_MAB_VERSION = "M2.0"  # in leader 06-09


def score(lines: Sequence[str], run: Run) -> float:
    """Score the first lines of a file by the share of them that have Aleph's columns."""
    filled = [line for line in lines if line.strip()]
    matching = [line for line in filled if _LINE.match(line)]
    if not any("$$" in line or " LDR " in line for line in matching):
        return evidence.NONE
    return evidence.CERTAIN if 2 * len(matching) > len(filled) else evidence.WEAK


def split(lines: Iterable[Line]) -> Iterator[list[Line]]:
    """Group lines by system number. A second leader also begins a record, since new records may share a number."""
    block: list[Line] = []
    number = ""
    openers: set[str] = set()
    for line in lines:
        if start := _NUMBER.match(line.text):
            tag = line.text[10:13]
            if number and (start[0] != number or tag in openers):
                yield block
                block, openers = [], set()
            number = start[0]
            if tag in ("FMT", "LDR"):
                openers.add(tag)
        block.append(line)
    if any(line.text.strip() for line in block):
        yield block


def parse(lines: list[str], run: Run) -> Record:
    """Read one record's lines. Its system number becomes the 001 if it has none, and else a field `SYS`."""
    record = Record("", [])
    number = ""
    for line in lines:
        match = _LINE.match(line)
        if not match:
            if number or _NUMBER.match(line):
                message = Message(
                    "the line {line!r} does not begin like `000000001 24510 L `", line=line[:QUOTED_LENGTH]
                )
                raise RecordError("damaged-record", message)
            marc_lines.warn_of_skipped_line(line, run)
            continue
        number, tag, indicators, value = match.groups("")
        if tag == marc_lines.LEADER:
            record.leader = marc_blanks.restore_in_leader(value)
        elif (rest := _CONTINUATION.match(value)) and record.fields and record.fields[-1].tag == tag:
            record.fields[-1] = _continue_field(record.fields[-1], rest)
        else:
            record.fields.append(_parse_field(tag, indicators, value, record.leader))
    if record.leader[6:10] == _MAB_VERSION:
        raise RecordError("other-schema", Message("the record is in MAB, whose tags are not those of MARC"))
    marc_blanks.restore_carets(record)
    if record.fields:
        _add_system_number(record, number)
    return record


def _parse_field(tag: str, indicators: str, value: str, leader: str) -> Field:
    if tag.startswith("00"):
        return marc_blanks.restore_in_field(Field(tag, value.replace("^", " ")), leader)
    if not tag.isdigit() and not value.startswith("$$"):  # a control field of Aleph's own, such as FMT
        value = f"$$a{value}"
    return marc_blanks.restore_in_field(Field(tag, indicators + value.replace("$$", DELIMITER)), leader)


def _continue_field(field: Field, rest: re.Match[str]) -> Field:
    text = rest.string[rest.end() :].replace("$$", DELIMITER)
    if rest["repeated_code"]:
        return field._replace(text=f"{field.text.removesuffix('^')} {text}")
    return field._replace(text=field.text + text)


def _add_system_number(record: Record, number: str) -> None:
    if not int(number):  # a record that has yet to be loaded
        return
    if not record.id:
        place = 1 if record.fields[0].tag == "FMT" else 0
        record.fields.insert(place, Field("001", number))
    elif record.id != number and not record.get("SYS"):
        record.fields.append(Field.of("SYS", "  ", [("a", number)]))
