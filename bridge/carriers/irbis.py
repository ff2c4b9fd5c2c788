"""Reads the text export of ИРБИС: a `#TAG: ^Avalue` line for each field, and `*****` after each record."""

import re
from collections.abc import Iterable, Iterator, Sequence

from bridge.carriers.lines import QUOTED_LENGTH, Line
from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.record import Field, Record
from bridge.run import Run

_LEADER = "00000     0000000   4500"  # as in ISIS: no indicators, and `^` marks stay in the text
# `#200: ^AТорф`, or `#200/1:_^AТорф` with the number of the occurrence.
_FIELD = re.compile(r"\s*#(?P<tag>\d{1,9})(?::[ \t]?|/\d+:[ _]?)(?P<text>.*)", re.DOTALL | re.ASCII)
_RECORD_END = re.compile(r"\s*\*{5,}\s*")


def recognises(lines: Sequence[str]) -> bool:
    """Whether most of these lines, from the start of a file, are ИРБИС fields and record ends."""
    filled = [line for line in lines if line.strip()]
    texts = [match["text"] for match in map(_FIELD.fullmatch, filled) if match]
    ends = sum(1 for line in filled if _RECORD_END.fullmatch(line))
    # A numbered list can look like fields, but has neither record ends nor subfields.
    has_irbis_marks = ends > 0 or any(text.startswith("^") for text in texts)
    return bool(texts) and has_irbis_marks and 2 * (len(texts) + ends) > len(filled)


def split(lines: Iterable[Line]) -> Iterator[list[Line]]:
    """Group lines by record. A record runs to its row of asterisks, which the last one may lack."""
    block: list[Line] = []
    has_text = False
    for line in lines:
        block.append(line)
        is_end = "*****" in line.text and _RECORD_END.fullmatch(line.text)
        if not is_end:
            has_text = has_text or bool(line.text.strip())
        elif has_text:
            yield block
            block, has_text = [], False
    if has_text:
        yield block


def parse(lines: list[str], run: Run) -> Record:
    """Read one record's lines. `#10: ^A5-02` becomes field 010 with the text `^A5-02`."""
    fields: list[tuple[str, list[str]]] = []
    for line in lines:
        if match := _FIELD.fullmatch(line):
            fields.append((match["tag"].lstrip("0").zfill(3), [match["text"]]))
        elif _RECORD_END.fullmatch(line):
            continue
        elif fields and not line.lstrip().startswith("#"):
            tag, pieces = fields[-1]
            pieces.append(line.strip())
            message = Message(
                "the line {line!r} has no tag, and was joined to the one before", line=line[:QUOTED_LENGTH]
            )
            run.warn("field-repaired", message, tag)
        else:
            message = Message("the line {line!r} does not begin like `#200: `", line=line[:QUOTED_LENGTH])
            raise RecordError("damaged-record", message)
    if lines and not _RECORD_END.fullmatch(lines[-1]):
        run.warn("record-unclosed", Message("the last record has no `*****` after it, so it may be cut short"))
    return Record(_LEADER, [Field(tag, " ".join(pieces)) for tag, pieces in fields])
