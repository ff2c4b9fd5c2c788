"""ФОЛИЯ's line form: `540/rus/1 Диапазон` is a tag, a language, a link mark and a text. A blank line ends a record.

It also reads the standard's own tables as they are pasted: those of Appendix А (tag, value, explanation)
and table 3 (tag, link mark, value, explanation), with their headers and the prose between them.
"""

import re
from collections.abc import Iterable, Iterator, Sequence

from bridge.carriers import evidence
from bridge.carriers.lines import Line
from bridge.findings import RecordError
from bridge.gost.folia.mapping import DELETING, HEADWORD, ID, LEADER, NEW, NO_MARK, SOURCE_TYPE, TITLE
from bridge.messages import Message
from bridge.model.record import Field, Record
from bridge.run import Run

BETWEEN = "\n"

_LEADER_TAG = "LDR"
_CREATOR = "014"  # the first tag of each table in Appendix А

_FIELD = re.compile(r"[\s|]*([0-9][0-9A-Za-z]{2}|LDR)(?:/([^\s/]{0,3})(?:/(\S))?)?(?:(\s.*)|$)", re.DOTALL)
"""The groups are the tag, the language, the link mark and the rest of the line."""
_ODD_FIELD = re.compile(r"=(.{3})\[(.{4})\] ?(.*)", re.DOTALL)
"""`=A1 [r   ] text`, for a tag or an implementation part that `_FIELD` cannot hold."""
_USUAL_TAG_AND_PART = re.compile(r"[0-9][0-9A-Za-z]{2}(?:[^\s/]{3}| {3})[\S ]")
_TO_ESCAPE = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029\ufeff\ufffe\uffff]|\{(?=U\+)|\A\s|\s\Z|(?<=\A\s)\s")
_ESCAPED = re.compile(r"\{U\+((?!D[89A-F])[0-9A-F]{4})\}")

_TABLE_HEADER = re.compile(r"[\s|*]*(?:метк[аи]|tag)\b.*(?:данн|лексическ|value)", re.IGNORECASE)
_MARK_COLUMN = re.compile("указатель связи", re.IGNORECASE)
_IGNORED_LINE = re.compile(r"\s*#|[\s|:-]*$|[\s*]*(?:пример\b|заполнение полей|таблица \d)", re.IGNORECASE)
"""A comment, a blank line, a table's rule or a table's caption."""
_EXPLAINED_VALUE = re.compile(r"\s*(?:(?:016|812) +[0-9]{4,8}|(?:320|800) +\w)( +)[А-ЯЁ]")
_CELL_BREAK = re.compile(r"\s*\|\s*|\s{2,}")

_TELLTALE_TAG = re.compile(r"0(?:14|16|30)|1(?:15|3[0125]|50)|320|4(?:0[0246]|34)|5\d\d|60[0-7]|8[019][0-4]")
_MARC_FIELD = re.compile(r"\s+(?:[\d #\\_]{0,2}\s?(?:[$^‡ǂ][a-zA-Z0-9]|\|[a-z]\s?\w)|[013][ #\\_]\s+\w)")
"""What follows the tag 100 in a display of MARC: indicators, or the mark of a subfield."""


def score(lines: Sequence[str], run: Run) -> float:
    """How sure it is that the lines are ФОЛИЯ: `evidence.NONE`, `WEAK` or `CERTAIN`.

    The signs are its tags, no MARC subfields, and few other lines except in a table.
    """
    matches = [match for match in map(_FIELD.fullmatch, lines) if match and match[4]]
    fields = [(match[1], match[4]) for match in matches]
    if any(tag == HEADWORD and _MARC_FIELD.match(rest) for tag, rest in fields):
        return evidence.NONE
    tags = {tag for tag, _ in fields}
    has_entry = HEADWORD in tags and any(map(_TELLTALE_TAG.fullmatch, tags))
    has_source = SOURCE_TYPE in tags and TITLE in tags
    has_deletion = any(tag == _LEADER_TAG and rest.strip() == DELETING for tag, rest in fields)
    if not (has_entry or has_source or has_deletion):
        return evidence.NONE
    if any(map(_TABLE_HEADER.match, lines)):
        return evidence.CERTAIN
    other_lines = sum(not _IGNORED_LINE.match(line) for line in lines) - len(fields)
    if other_lines > len(fields) // 3:
        return evidence.WEAK
    if has_deletion or any(match[2] for match in matches):
        return evidence.CERTAIN
    # With no `/rus` to go on, the lines may as well be MARC with no subfields, or a list of Dewey's classes.
    own_tags = {_LEADER_TAG, *run.mapping("folia")["tags"]}
    share = sum(tag in own_tags for tag, _ in fields) / len(fields)
    if share <= evidence.STRONG or "245" in tags:
        return evidence.WEAK
    return evidence.CERTAIN


def split(lines: Iterable[Line]) -> Iterator[list[Line]]:
    """Group a file's lines into records. Text between two records, such as a table's caption, goes with the second.

    A record ends at a blank line, at a table's header, or where an `LDR` or the opening tag comes again.
    """
    block: list[Line] = []
    tags: list[str] = []
    is_table = follows_blank = False
    for line in lines:
        field = _FIELD.fullmatch(line.text) or _ODD_FIELD.fullmatch(line.text)
        tag = field[1] if field else ""
        is_header = not field and bool(_TABLE_HEADER.match(line.text))
        if not field and not line.text.strip():
            follows_blank = bool(tags)
        elif tags and (
            is_header or _is_start_of_record(line.text, tag, tags, is_table=is_table, follows_blank=follows_blank)
        ):
            yield block
            block, tags, is_table = [], [], False
        block.append(line)
        is_table = is_table or is_header
        if field:
            tags.append(tag)
            follows_blank = False
    if tags or not all(_IGNORED_LINE.match(line.text) for line in block):
        yield block


def _is_start_of_record(line: str, tag: str, earlier_tags: list[str], *, is_table: bool, follows_blank: bool) -> bool:
    """Whether a line begins a new record, after one that has `earlier_tags`. `tag` is empty if it is no field.

    The signs are a blank line before it, a table's caption, an `LDR` line, or the record's opening tag again.
    """
    if not tag:
        is_caption = is_table and bool(_IGNORED_LINE.match(line)) and line.strip(" |:-") != ""
        return follows_blank or is_caption
    first, last = earlier_tags[0], earlier_tags[-1]
    if follows_blank:
        # A pasted table may be double-spaced, so there the tags must also start over.
        return not is_table or (tag <= first and tag != last)
    if _LEADER_TAG in (tag, first):
        return tag == _LEADER_TAG
    is_opening_tag = tag == ID or (tag == _CREATOR and "\t" in line)
    return is_opening_tag and tag == first and tag != last


def parse(lines: list[str], run: Run) -> Record:
    """The lines of one record, as `split` groups them, to a record. They may be the rows of a pasted table.

    Comments and captions are skipped; so is prose before a table's header, with a warning. Any other line that is
    no field raises RecordError, as does a record with no fields.
    """
    header = next((place for place, line in enumerate(lines) if _TABLE_HEADER.match(line)), None)
    has_mark_column = False
    if header is not None:
        has_mark_column = bool(_MARK_COLUMN.search(lines[header]))
        if not all(map(_IGNORED_LINE.match, lines[:header])):
            run.warn_of_input("prose-skipped", Message("the text between the tables of fields was not read"))
        lines = lines[header + 1 :]
    is_table = _has_explanation_column(lines) or header is not None
    record = Record(LEADER, [])
    for line in lines:
        if field := _FIELD.fullmatch(line):
            tag, language, mark, rest = field.groups("")
            cells = _split_cells(line, rest, is_table=is_table)
            if has_mark_column and len(cells) > 1 and len(cells[0]) < 2:
                mark = cells.pop(0).strip("—–-")
            if tag == _LEADER_TAG:
                record.leader = _parse_leader(cells[0])
            else:
                record.fields.append(Field(tag, _unescape(cells[0]), f"{language:3}{mark:1}"))
        elif field := _ODD_FIELD.fullmatch(line):
            tag, part, text = field.groups()
            record.fields.append(Field(tag, _unescape(text.strip()), part))
        elif not _IGNORED_LINE.match(line):
            problem = Message("the line {line!r} does not begin with a tag, as `100/rus` does", line=line[:40])
            raise RecordError("damaged-record", problem)
    if not record.fields:
        raise RecordError("empty-record", Message("the record has no fields"))
    return record


def _has_explanation_column(lines: list[str]) -> bool:
    """Whether the lines are rows of a table: in two or more, words follow a date or a type, as in `016  1982  Дата`.

    Raises RecordError if single blanks part the columns, since no other value could be told from its explanation.
    """
    gaps = [match[1] for match in map(_EXPLAINED_VALUE.match, lines) if match]
    if len(gaps) > 1 and set(gaps) == {" "}:
        problem = Message("the table's columns have run together; put a tab or two blanks between them")
        raise RecordError("damaged-record", problem)
    return len(gaps) > 1


def _split_cells(line: str, rest: str, *, is_table: bool) -> list[str]:
    """The stripped cells of `rest`, the line after its tag. There is always at least one.

    It is cut at tabs. If it has none, a row of a table is cut at `|` or at two blanks, and other lines stay whole.
    """
    if "\t" in rest:
        cells = rest.lstrip(" ").removeprefix("\t").split("\t")
        if not is_table:
            cells = [cell for cell in cells if cell.strip()] or [""]
    elif is_table or line.lstrip().startswith("|"):
        cells = _CELL_BREAK.split(rest.strip().strip("|").strip())
    else:
        cells = [rest]
    return [cell.strip() for cell in cells]


def _parse_leader(text: str) -> str:
    """The text of an `LDR` line to a leader. It is a status, which goes into the standard leader, or a whole leader.

    A text of any other length raises RecordError.
    """
    if len(text) == 1:
        return LEADER[:5] + text + LEADER[6:]
    if len(text) not in (23, 24):  # a final blank may have been trimmed
        problem = Message("LDR holds the status 1, 3 or 5, or all 24 characters, not {text!r}", text=text)
        raise RecordError("damaged-record", problem)
    return f"{text[:20].replace('#', ' ')}454{text[23:]:1}"


def serialize(record: Record, run: Run) -> str:
    """A record as text, with a line for each field. An `LDR` line comes first only where it is needed."""
    leader_line = _leader_to_line(record)
    lines = [leader_line] if leader_line else []
    lines += map(_field_to_line, record.fields)
    return "\n".join(lines) + "\n"


def _leader_to_line(record: Record) -> str:
    """A record's `LDR` line: the whole leader if it is unusual, `LDR 3` if only its status is, or an empty string.

    A record with two identifiers (001) always gets a line.
    """
    leader = record.leader.ljust(24)
    status = leader[5]
    if leader[6:12] + leader[17:24] != LEADER[6:12] + LEADER[17:] or status == " ":
        return f"{_LEADER_TAG} 00000{leader[5:12]}00000{leader[17:24]}".rstrip()
    # Without an LDR line, `split` would take a second 001 for the start of another record.
    if status != NEW or sum(field.tag == ID for field in record.fields) > 1:
        return f"{_LEADER_TAG} {status}"
    return ""


def _field_to_line(field: Field) -> str:
    """A field as `540/rus/1 Диапазон`; or as `=A1 [r   ] text`, if its tag or language does not fit that form.

    Control characters, and blanks at either end of the text, are escaped as in `{U+000A}`.
    """
    tag, part = field.tag, field.mark.ljust(4)
    if not _USUAL_TAG_AND_PART.fullmatch(tag + part):
        head = f"={tag}[{part}]"
    elif part[3] == NO_MARK:
        head = f"{tag}/{part[:3]}".rstrip("/ ")
    else:
        head = f"{tag}/{part[:3].strip()}/{part[3]}"
    return f"{head:9} {_TO_ESCAPE.sub(_escape_match, field.text)}".rstrip(" ")


def _escape_match(match: re.Match[str]) -> str:
    """The matched character as its escape, such as `{U+000A}`."""
    return f"{{U+{ord(match[0]):04X}}}"


def _unescape(text: str) -> str:
    """Turn each `{U+000A}` back into its character."""
    return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text) if "{" in text else text
