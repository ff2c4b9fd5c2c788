r"""MARC's mnemonic line form, as MARCMaker and MarcEdit write it.

    =LDR  00000nam a2200000 i 4500
    =020  \1$c{dollar}5

A name in braces is a character. A backslash is a blank wherever blanks count, and in ordinary text it is itself.
"""

import re
from collections.abc import Iterable, Iterator, Sequence

from bridge.carriers import marc_blanks, marc_lines
from bridge.carriers.controls import DIRECTION_MARKS, remove_direction_marks
from bridge.carriers.iso2709.layout import LEADER_LENGTH
from bridge.carriers.lines import QUOTED_LENGTH, Line
from bridge.carriers.mnemonics import decode_mnemonics
from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.record import DELIMITER, Field, Record, to_readable
from bridge.run import Run

BETWEEN = "\n"

_SEARCHED_LINES = 20
_MARKS = f"[{DIRECTION_MARKS}]*+"
_FIELD_START = re.compile(rf"[\s{DIRECTION_MARKS}]*+={_MARKS}(\w{{1,3}}){_MARKS}(?:[ \xa0]{{1,2}}|\t|$)")
_DATA_FIELD = re.compile(r"\s*+=\d{3}\s++\S{0,2}\s*+\$")
# A line that was meant for a field, and so does not continue the one before: `=24510$aPeat`, `245  10$aPeat`.
_BROKEN_FIELD = re.compile(r"\s*(?:=\S|(?:LDR|00\d)  |\d{3} +[\d\\# ]{2}\$)")
_MARKS_BEFORE_CODE = re.compile(rf"(?<=\$)[{DIRECTION_MARKS}]+")
_LEADER_TAGS = ("LDR", "000")
# A fast path, from how nearly every line begins to its tag. Without it, reading takes a fifth longer.
_USUAL_STARTS = {f"={number:03}  ": f"{number:03}" for number in range(2, 1000)}
_DATA_TAGS = frozenset(tag for tag in _USUAL_STARTS.values() if tag >= "010")
_PLAIN_DATA_FIELD = re.compile(rf"[\\ 0-9]{{2}}\$[^\\{{{DIRECTION_MARKS}]*+")
_FIXED_LENGTHS = {"006": 18, "008": 40}


def recognises(lines: Sequence[str]) -> bool:
    """Whether a leader, a 001 or two data fields in this form stand among the first lines of a file."""
    first_lines = lines[:_SEARCHED_LINES]
    if any(_find_tag(line) in (marc_lines.LEADER, "001") for line in first_lines):
        return True
    return sum(1 for line in first_lines if _DATA_FIELD.match(line)) > 1


def split(lines: Iterable[Line]) -> Iterator[list[Line]]:
    """Group lines by record."""
    return marc_lines.split_records(lines, _find_tag)


def parse(lines: list[str], run: Run) -> Record:
    """Read one record's lines. A line that is neither a field nor the rest of one rejects the record."""
    record = Record("", [])
    fields = _join_lines(lines, run)
    is_rusmarc = marc_blanks.has_rusmarc_title(dict(fields))
    for tag, value in fields:
        # A fast path, for a data field with no mnemonic, direction mark or backslash in its text.
        if tag in _DATA_TAGS and _PLAIN_DATA_FIELD.fullmatch(value):
            text = value.replace("\\", " ").replace("$", DELIMITER)
            record.fields.append(tuple.__new__(Field, (tag, text, "")))
        elif tag in _LEADER_TAGS and "$" not in value:
            record.leader = _parse_leader(value)
        elif tag.zfill(3).startswith("00"):
            record.fields.append(_parse_control_field(tag, value, run))
        else:
            record.fields.append(_parse_data_field(tag, value, run, is_rusmarc=is_rusmarc))
    marc_lines.warn_of_merged_records(record, run)
    return record


def serialize(record: Record, run: Run) -> str:
    """Write a record as a line for its leader and a line for each field."""
    lines = [f"=LDR  {record.leader}\n"]
    for tag, text, _ in record.fields:
        if tag.startswith("00"):
            value = to_readable(text).replace("$", "{U+001F}").replace("\\", "{bsol}").replace(" ", "\\")
        else:
            value = text[:2].replace(" ", "\\") + to_readable(text[2:]).replace("\\", "{bsol}")
        lines.append(f"={tag}  {value}\n")
    return "".join(lines)


def _find_tag(line: str) -> str:
    if tag := _USUAL_STARTS.get(line[:6]):
        return tag
    start = _FIELD_START.match(line)
    if not start:
        return ""
    if start[1] in _LEADER_TAGS:  # with subfields it is Aleph's copy of the leader, made a data field
        return "" if "$" in line else marc_lines.LEADER
    return start[1]


def _join_lines(lines: list[str], run: Run) -> list[tuple[str, str]]:
    """Give each field's tag and value. As in MARCMaker, a line break inside a field stands for nothing."""
    fields: list[tuple[str, str]] = []
    rests: dict[int, list[str]] = {}  # the further lines of a field, by its place
    previous = ""
    for line in lines:
        if tag := _USUAL_STARTS.get(line[:6]):
            fields.append((tag, line[6:]))
        elif start := _FIELD_START.match(line):
            fields.append((start[1], line[start.end() :]))
            if start[1] == "001" and not run.id:
                run.id = line[start.end() :].replace("\\", " ").rstrip()
        elif line.startswith("#") and not previous.endswith(" "):  # MarcEdit's comment
            marc_lines.warn_of_skipped_line(line, run)
            continue
        elif _BROKEN_FIELD.match(line) or not fields or fields[-1][0] in _LEADER_TAGS or fields[-1][0].startswith("00"):
            message = Message("the line {line!r} does not begin like `=245  `", line=line[:QUOTED_LENGTH])
            raise RecordError("damaged-record", message)
        else:
            if not (previous.endswith(" ") or line.startswith((" ", "$"))):  # two words may have run together
                marc_lines.warn_of_joined_line(line, fields[-1][0], run)
            rests.setdefault(len(fields) - 1, []).append(line)
        previous = line
    for place, rest in rests.items():
        tag, value = fields[place]
        fields[place] = (tag, value + "".join(rest))
    return fields


def _parse_leader(value: str) -> str:
    """An editor may add blanks to the end of the line, or trim the one that ends RUSMARC's leader."""
    leader = (value if value.isascii() else remove_direction_marks(value)).replace("\\", " ")
    if leader[20:23] == "450":
        return leader.rstrip(" ").ljust(LEADER_LENGTH)
    return leader


def _parse_control_field(tag: str, value: str, run: Run) -> Field:
    if tag < "006":  # from 006 on the length is fixed, so blanks at the end count up to that length
        value = value.rstrip(" ")
    elif length := _FIXED_LENGTHS.get(tag):
        value = value[:length] + value[length:].rstrip(" ")
    value = value.replace("\\", " ")
    return Field(tag, decode_mnemonics(value, tag, run) if "{" in value else value)


def _parse_data_field(tag: str, value: str, run: Run, *, is_rusmarc: bool) -> Field:
    indicators, dollar, subfields = value.partition("$")
    if not dollar:
        text = value
    elif len(indicators) == 2 and indicators.isascii() and subfields.isprintable():
        text = indicators.replace("\\", " ") + DELIMITER + subfields.replace("$", DELIMITER)
    else:  # an editor puts direction marks round the codes, to show them rightly beside Arabic or Hebrew
        subfields = _MARKS_BEFORE_CODE.sub("", dollar + subfields).replace("$", DELIMITER)
        text = remove_direction_marks(indicators).replace("\\", " ") + subfields
    if "\\" in text:
        text = marc_blanks.restore_in_subfields(Field(tag, text), "\\", is_rusmarc=is_rusmarc).text
    return Field(tag, decode_mnemonics(text, tag, run) if "{" in text else text)
