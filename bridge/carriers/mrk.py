"""MARC's mnemonic line form, as MARCMaker and MarcEdit write it."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from bridge.carriers.lines import Line
from bridge.datafiles import load_vocab_table
from bridge.findings import RecordError
from bridge.model.record import DELIMITER, Field, Record, from_readable, to_readable
from bridge.run import Run

BETWEEN = "\n"

_FIELD = re.compile(r"=(\w{1,3})(?:[ \xa0]{1,2}|\t|$)(.*)", re.DOTALL)
_MNEMONIC = re.compile(r"\{([A-Za-z]+)\}")
_WAITING = "\ufdd0"  # marks a diacritic that has yet to move behind its letter
_DIACRITICS_THEN_LETTER = re.compile(f"((?:{_WAITING}.)+)([^$]?)")


def recognises(lines: Sequence[str]) -> bool:
    return any(line.lstrip().startswith(("=LDR", "=000", "=001")) for line in lines[:20])


def split(lines: Iterable[Line]) -> Iterator[list[Line]]:
    """A record runs to the next leader; blank lines between fields change nothing."""
    block: list[Line] = []
    has_text = after_blank = False
    for line in lines:
        text = line.text.lstrip()
        starts = text.startswith(("=LDR", "=000")) or (after_blank and text.startswith("=001") and _has_id(block))
        if starts and has_text:
            yield block
            block = []
        block.append(line)
        has_text, after_blank = has_text or bool(text), not text
    if has_text:
        yield block


def parse(lines: list[str], run: Run) -> Record:
    record = Record("", [])
    for line in lines:
        match = _FIELD.fullmatch(line.lstrip())
        if not match:
            raise RecordError("damaged-record", f"the line {line[:40]!r} does not begin like `=245  `")
        tag, value = match.groups()
        if tag in ("LDR", "000"):
            record.leader = value.replace("\\", " ")
        elif tag.zfill(3)[:2] == "00":
            value = value.rstrip(" ") if tag < "006" else value  # a blank that belongs to the value is a backslash
            record.fields.append(Field(tag, from_readable(_letters(value.replace("\\", " ").replace("$", "{dollar}")))))
        else:
            indicators, dollar, subfields = value.partition("$")
            text = indicators.replace("\\", " ") if dollar else indicators
            record.fields.append(Field(tag, text + from_readable(_letters(dollar + subfields))))
    return record


def serialize(record: Record, run: Run) -> str:
    lines = [f"=LDR  {record.leader}\n"]
    for tag, text, _ in record.fields:
        if tag[:2] == "00":
            value = to_readable(text).replace("$", "{U+001F}").replace("\\", "{bsol}").replace(" ", "\\")
        else:
            indicators, delimiter, subfields = text.partition(DELIMITER)
            value = indicators.replace(" ", "\\") + to_readable(delimiter + subfields)
        lines.append(f"={tag}  {value}\n")
    return "".join(lines)


def _has_id(block: list[Line]) -> bool:
    return any(line.text.lstrip().startswith("=001") for line in block)


def _letters(value: str) -> str:
    """`{acute}e` is é: a diacritic comes before its letter, as in MARC-8."""
    if "{" not in value:
        return value
    known = load_vocab_table("mrk-mnemonics")

    def letter(match: re.Match[str]) -> str:
        character: str = known.get(match[1], match[0])
        return _WAITING + character if unicodedata.combining(character[0]) else character

    def composed(match: re.Match[str]) -> str:
        return unicodedata.normalize("NFC", match[2] + match[1].replace(_WAITING, ""))

    return _DIACRITICS_THEN_LETTER.sub(composed, _MNEMONIC.sub(letter, value))
