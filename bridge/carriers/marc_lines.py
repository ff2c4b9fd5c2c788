"""What the line forms of MARC share: where a record begins, even with no leader or no blank line to show it."""

from collections.abc import Callable, Iterable, Iterator

from bridge.carriers.lines import QUOTED_LENGTH, Line
from bridge.messages import Message
from bridge.model.record import Record
from bridge.run import Run

LEADER = "LDR"

_TITLES = frozenset(("200", "245"))  # in RUSMARC, and in MARC 21
_UNREPEATABLE = frozenset(("FMT", "001", "003", "005", "008", "100", "110", "111", "130", "150", "151", *_TITLES))
_OPENERS = _UNREPEATABLE | {LEADER}
"""The tags that may begin a record with no blank line before them."""


def split_records(lines: Iterable[Line], find_tag: Callable[[str], str]) -> Iterator[list[Line]]:
    """Group lines by record. `find_tag` gives a line's tag, `LEADER`, or nothing if the line begins no field.

    Text that stands between two records, after a blank line, goes with the second.
    """
    block: list[Line] = []
    tags: dict[str, None] = {}  # those of the block, in order
    gap = 0  # the place in the block after the first blank line since the last field
    is_double_spaced = False
    for line in lines:
        if tag := find_tag(line.text):
            is_set_off = gap > 0 and (tag == "001" or not is_double_spaced)
            if tags and (gap or tag in _OPENERS) and _begins_record(tag, tags, is_set_off=is_set_off):
                end = _skip_blank_lines(block, gap or len(block))
                yield block[:end]
                block, tags = block[end:], {}
            is_double_spaced = gap > 0 and bool(tags)
            tags[tag] = None
            gap = 0
        elif not gap and not line.text.strip():
            gap = len(block) + 1
        block.append(line)
    if any(line.text.strip() for line in block):
        yield block


def warn_of_skipped_line(line: str, run: Run) -> None:
    message = Message("the line {line!r} is no part of a field, and was skipped", line=line.strip()[:QUOTED_LENGTH])
    run.warn("line-skipped", message)


def warn_of_joined_line(line: str, tag: str, run: Run) -> None:
    message = Message("the line {line!r} has no tag, and was joined to the one before", line=line[:QUOTED_LENGTH])
    run.warn("field-repaired", message, tag)


def warn_of_merged_records(record: Record, run: Run) -> None:
    """Warn of a record with two titles, unless its leader and a single 001 show it to be one."""
    tags = [field.tag for field in record.fields]
    if tags.count("245") > 1 and (not record.leader or tags.count("001") > 1):
        message = Message("the record has several titles, so it may be several records with nothing between them")
        run.warn("records-merged", message, "245")


def _begins_record(tag: str, earlier: dict[str, None], *, is_set_off: bool) -> bool:
    """Whether a field begins a new record, after the `earlier` tags. It `is_set_off` by a blank line, or not."""
    if tag == LEADER:  # some systems put FMT or 001 before the leader
        return LEADER in earlier or any("010" <= other <= "999" for other in earlier)
    is_repeated = tag in earlier and tag in _UNREPEATABLE
    if is_set_off:
        return is_repeated or (tag < "200" and not _TITLES.isdisjoint(earlier))
    return is_repeated and (tag == next(iter(earlier)) or (tag == "001" and LEADER not in earlier))


def _skip_blank_lines(block: list[Line], place: int) -> int:
    while place < len(block) and not block[place].text.strip():
        place += 1
    return place
