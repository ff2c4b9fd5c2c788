r"""MARC's mnemonic line form, as MARCMaker and MarcEdit write it.

    =LDR  00000nam a2200000 i 4500
    =020  \1$c{dollar}5

A backslash is a blank in an indicator or a control field, and a name in braces is a character.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from bridge.carriers.lines import QUOTED_LENGTH, Line
from bridge.datafiles import load_vocab_table
from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.record import DELIMITER, Field, Record, from_readable, to_readable
from bridge.run import Run

BETWEEN = "\n"

_SEARCHED_LINES = 20
_FIELD = re.compile(r"=(\w{1,3})(?:[ \xa0]{1,2}|\t|$)(.*)", re.DOTALL)
_MNEMONIC = re.compile(r"\{([A-Za-z]+)\}")
_DIACRITIC_MARK = "\ufdd0"  # stands before a diacritic that has yet to move behind its letter
_DIACRITICS_THEN_LETTER = re.compile(f"(?P<diacritics>(?:{_DIACRITIC_MARK}.)+)(?P<letter>[^$]?)")


def recognises(lines: Sequence[str]) -> bool:
    """Whether a leader or a 001 in this form stands among the first lines of a file."""
    return any(line.lstrip().startswith(("=LDR", "=000", "=001")) for line in lines[:_SEARCHED_LINES])


def split(lines: Iterable[Line]) -> Iterator[list[Line]]:
    """Group lines by record. A record begins at a leader, or at a second 001 that follows a blank line."""
    block: list[Line] = []
    has_text = is_after_blank = False
    for line in lines:
        text = line.text.lstrip()
        is_leader = text.startswith(("=LDR", "=000"))
        is_second_001 = is_after_blank and text.startswith("=001") and _has_001(block)
        if has_text and (is_leader or is_second_001):
            yield block
            block = []
        block.append(line)
        has_text = has_text or bool(text)
        is_after_blank = not text
    if has_text:
        yield block


def parse(lines: list[str], run: Run) -> Record:
    """Read one record's lines. A line that is not a field rejects the record."""
    record = Record("", [])
    for line in lines:
        match = _FIELD.fullmatch(line.lstrip())
        if not match:
            message = Message("the line {line!r} does not begin like `=245  `", line=line[:QUOTED_LENGTH])
            raise RecordError("damaged-record", message)
        tag, value = match.groups()
        if tag in ("LDR", "000"):
            record.leader = value.replace("\\", " ")
        elif tag.zfill(3).startswith("00"):
            record.fields.append(_parse_control_field(tag, value))
        else:
            record.fields.append(_parse_data_field(tag, value))
    return record


def serialize(record: Record, run: Run) -> str:
    """Write a record as a line for its leader and a line for each field."""
    lines = [f"=LDR  {record.leader}\n"]
    for tag, text, _ in record.fields:
        if tag.startswith("00"):
            value = to_readable(text).replace("$", "{U+001F}").replace("\\", "{bsol}").replace(" ", "\\")
        else:
            indicators, delimiter, subfields = text.partition(DELIMITER)
            value = indicators.replace(" ", "\\") + to_readable(delimiter + subfields)
        lines.append(f"={tag}  {value}\n")
    return "".join(lines)


def _has_001(block: list[Line]) -> bool:
    return any(line.text.lstrip().startswith("=001") for line in block)


def _parse_control_field(tag: str, value: str) -> Field:
    if tag < "006":  # from 006 on the length is fixed, so blanks at the end count
        value = value.rstrip(" ")
    value = value.replace("\\", " ").replace("$", "{dollar}")
    return Field(tag, from_readable(_mnemonics_to_letters(value)))


def _parse_data_field(tag: str, value: str) -> Field:
    indicators, dollar, subfields = value.partition("$")
    if dollar:
        indicators = indicators.replace("\\", " ")
    return Field(tag, indicators + from_readable(_mnemonics_to_letters(dollar + subfields)))


def _mnemonics_to_letters(value: str) -> str:
    """Replace the names of letters and diacritics: `{Lstrok}{acute}od{acute}z` becomes `Łódź`.

    A diacritic comes before its letter, as in MARC-8. An unknown name stays as it is.
    """
    if "{" not in value:
        return value
    return _DIACRITICS_THEN_LETTER.sub(_compose_letter, _MNEMONIC.sub(_look_up_mnemonic, value))


def _look_up_mnemonic(mnemonic: re.Match[str]) -> str:
    character: str = load_vocab_table("mrk-mnemonics").get(mnemonic[1], mnemonic[0])
    return _DIACRITIC_MARK + character if unicodedata.combining(character[0]) else character


def _compose_letter(match: re.Match[str]) -> str:
    return unicodedata.normalize("NFC", match["letter"] + match["diacritics"].replace(_DIACRITIC_MARK, ""))
