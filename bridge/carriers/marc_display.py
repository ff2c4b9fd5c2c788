"""Reads MARC as catalogues and tools display it, a field to a line.

    245 10 $a Peat / $c A. Writer       yaz-marcdump
    245 10 |a Peat / |c A. Writer       the Library of Congress, VuFind, Aleph
    245 10 Peat /|cA. Writer            Sierra and OCLC, which leave out the first `$a`
    245 10 _aPeat /                     Koha, with each further subfield on a line of its own
    200 1#$aТорф$fА. Писатель           RUSMARC

No display escapes its delimiter or marks a wrapped line, so each record's own habits are found before it is read.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from bridge.carriers import evidence, marc_blanks, marc_lines, marc_prices
from bridge.carriers.controls import DIRECTION_MARKS, remove_direction_marks
from bridge.carriers.iso2709.layout import LEADER_LENGTH
from bridge.carriers.lines import Line
from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.record import Field, Record
from bridge.run import Run

_SIGN = r"\$\$|[$|‡ǂ▼_\x1f]"
_INDICATOR = r"[0-9#_^\\-]"
# A letter or the fill character is an indicator only if another indicator, a blank or a delimiter follows.
_ODD_INDICATOR = rf"[a-z|](?=[\d\s|$‡ǂ▼])|[a-z](?=[a-z]\s*+(?:{_SIGN}))"
_LEADER_NAME = r"(?i:leader|ldr|marker|guide|(?:record )?label|маркер(?: записи)?)\b\s?:?"
_NAMED_LEADER = re.compile(rf"\s*(?:{_LEADER_NAME}|000\b(?=.{{0,20}}22.{{0,16}}$):?)\s*(.{{0,40}})$")
_LIKE_A_LEADER = re.compile(r"\d{5}|[\W\d_]{0,5}\w{1,5}\W{0,3}\w?22|.{10,}450.?\s*$")
_BARE_LEADER = re.compile(r"\s*(\d{5}.{5}22\d{5}.{3}45.{0,2}?)\s*$")
_CONTROL_FIELD = re.compile(r"\s*(00[1-9]|FMT|SYS)(?::?\s|$)(.*)", re.DOTALL)
# A tag, the gap that holds its indicators, and a first subfield that has its code.
_CODED_FIELD = re.compile(
    rf"\s*(?P<tag>\d{{3}}|[A-Z][0-9A-Z]{{2}}):?(?P<gap>\s*+(?:(?:{_INDICATOR}|{_ODD_INDICATOR})\s*+){{0,2}})"
    rf"(?P<body>(?P<sign>{_SIGN})[0-9A-Za-zа-я](?P<blank>\s)?.*)",
    re.DOTALL,
)
_UNCODED_FIELD = re.compile(
    rf"\s*(?P<tag>\d{{3}})(?P<gap>\t(?:.?\t.?|.{{0,2}})\t| (?:{_INDICATOR}| ){{2}} |\s*$)(?P<body>.*)", re.DOTALL
)
_SUBFIELD_START = re.compile(rf"\s*(?:{_SIGN})[0-9a-z]")
_LATER_SUBFIELD = re.compile(r"(?P<sign>[|‡ǂ▼]|\$(?=[a-z]))[0-9a-z](?P<blank>\s)?")
_MARKS_BESIDE_CODE = re.compile(rf"[{DIRECTION_MARKS}]{{0,4}}({_SIGN})[{DIRECTION_MARKS}]{{0,4}}(\w)")
_SHORTEST_SOUND_008 = 38  # its last two places may be blank, and so trimmed
_LENGTH_OF_008 = 40
_WRAP_INDENT = 3
_QUOTED_PRICE = 20

# The fields in which an indicator that is shown alone is the second.
_SECOND_ALONE = re.compile("0[56]0|222|264|440|6[4-9][0-9]|830|86[678]")
_SECOND_ALONE_IN_RUSMARC = re.compile("4[0-9][0-9]|600|7[09][012]|801")


class _ShownField(NamedTuple):
    """A field as it is displayed, in the lines that it takes."""

    tag: str
    gap: str
    """What stands between the tag and the subfields."""
    lines: list[str]


class _Habits(NamedTuple):
    """How one record is displayed."""

    sign: str
    """The delimiter."""
    is_spaced: bool
    """A blank follows each subfield code."""
    is_exact: bool
    """It is the work of yaz-marcdump, which neither wraps lines nor pads values."""
    model_gap: str
    """A gap with both its indicators shown, which tells their columns."""
    is_rusmarc: bool


def score(lines: Sequence[str], run: Run) -> float:
    """Score the first lines of a file by their leaders, and by the share of them that are fields or subfields."""
    filled = [remove_direction_marks(line) for line in lines if line.strip()]
    coded = [field for field in map(_CODED_FIELD.match, filled) if field and field["tag"].isdigit() and field["gap"]]
    # МЕКОФ is displayed alike, but its codes are capitals.
    marc_fields = sum(1 for field in coded if _SUBFIELD_START.match(field["body"]))
    has_leader = any("22" in _find_leader(line) for line in filled)
    tags = [tag for tag in map(_find_tag, filled) if tag]
    has_later_subfields = "245" in tags and any(map(_LATER_SUBFIELD.search, filled))
    if not (marc_fields or has_leader or has_later_subfields) or len(tags) < 2:
        return evidence.NONE
    share = (len(tags) + sum(1 for line in filled if _SUBFIELD_START.match(line))) / len(filled)
    if has_leader and share > 1 / 3:
        return evidence.CERTAIN
    if share > 1 / 2:
        return evidence.STRONG
    return evidence.FAIR if has_leader or share > 1 / 3 else evidence.WEAK


def split(lines: Iterable[Line]) -> Iterator[list[Line]]:
    """Group lines by record."""
    return marc_lines.split_records(lines, lambda line: _find_tag(remove_direction_marks(line)))


def parse(lines: list[str], run: Run) -> Record:
    """Read one record's lines. Text before its first field is skipped, with a finding."""
    lines = [_remove_marks_from_syntax(line) for line in lines]
    leader, shown = _gather_fields(lines, run)
    if not shown:
        raise RecordError("empty-record", Message("the record has no fields"))
    habits = _find_habits(lines, shown)
    record = Record(marc_blanks.restore_in_leader(leader), [])
    for field in shown:
        if _is_control_tag(field.tag):
            record.fields.append(_parse_control_field(field, habits, record.leader, run))
        else:
            record.fields.append(_parse_data_field(field, habits, run))
    marc_lines.warn_of_merged_records(record, run)
    return record


# Lines to fields


def _remove_marks_from_syntax(line: str) -> str:
    """Take the direction marks from around a line's tag, indicators and codes."""
    if line.isprintable():
        return line
    start = _MARKS_BESIDE_CODE.search(line)
    end = start.start() if start else len("245 10 ")
    return remove_direction_marks(line[:end]) + _MARKS_BESIDE_CODE.sub(r"\1\2", line[end:])


def _find_leader(line: str) -> str:
    match = _NAMED_LEADER.match(line) or _BARE_LEADER.match(line)
    if not match or (match[1] and not _LIKE_A_LEADER.match(match[1])):
        return ""
    return match[1].replace("\xa0", " ").rstrip().ljust(LEADER_LENGTH if match[1][20:23] == "450" else 0)


def _find_tag(line: str) -> str:
    if _find_leader(line):
        return marc_lines.LEADER
    field = _match_field(line)
    return field.tag if field else ""


def _match_field(line: str) -> _ShownField | None:
    if control := _CONTROL_FIELD.match(line):
        return _ShownField(control[1], "", [control[2]])
    match = _CODED_FIELD.match(line) or _UNCODED_FIELD.match(line.replace("\xa0", " "))
    return _ShownField(match["tag"], match["gap"], [match["body"]]) if match else None


def _is_control_tag(tag: str) -> bool:
    return tag.startswith("00") or tag in ("FMT", "SYS")


def _gather_fields(lines: list[str], run: Run) -> tuple[str, list[_ShownField]]:
    """Find a record's leader and fields, and give each wrapped line to its field."""
    leader = ""
    fields: list[_ShownField] = []
    margin = min((_measure_indent(line) for line in lines if _find_tag(line)), default=0)
    for line in lines:
        is_indented = _measure_indent(line) >= margin + _WRAP_INDENT
        field = _match_field(line)
        if not leader and (leader := _find_leader(line)):
            continue
        if field and (not is_indented or not fields or _CODED_FIELD.match(line)):
            fields.append(field)
            if field.tag == "001" and not run.id:
                run.id = field.lines[0].strip()
        elif not fields or (_is_control_tag(fields[-1].tag) and fields[-1].lines[-1].strip()):
            marc_lines.warn_of_skipped_line(line, run)
        else:
            # At the margin it might as well be a broken field, or the foot of the page.
            if not (is_indented or line[0].isspace() or _SUBFIELD_START.match(line)):
                marc_lines.warn_of_joined_line(line, fields[-1].tag, run)
            fields[-1].lines.append(line)
    return leader, fields


def _measure_indent(line: str) -> int:
    return len(line.expandtabs()) - len(line.expandtabs().lstrip())


def _find_habits(lines: list[str], fields: list[_ShownField]) -> _Habits:
    subfields = [match for match in map(_CODED_FIELD.match, lines) if match]
    if 2 * len(subfields) < sum(1 for field in fields if not _is_control_tag(field.tag)):
        subfields += [match for line in lines for match in _LATER_SUBFIELD.finditer(line)]
    signs = Counter(match["sign"] for match in subfields)
    tags = {field.tag for field in fields}
    is_spaced = 2 * sum(1 for match in subfields if match["blank"]) > len(subfields)
    return _Habits(
        sign=max(signs, key=signs.__getitem__, default="|"),
        is_spaced=is_spaced,
        is_exact=is_spaced and any(len(line) == LEADER_LENGTH and _BARE_LEADER.match(line) for line in lines),
        model_gap=_find_model_gap(fields),
        is_rusmarc=marc_blanks.has_rusmarc_title(tags),
    )


def _find_model_gap(fields: list[_ShownField]) -> str:
    """Find a gap with both its indicators shown. Failing that, gaps of one width may show that no blank is lost."""
    gaps = [field.gap for field in fields if field.gap]
    if full := [gap for gap in gaps if len("".join(gap.split())) == 2]:
        return full[0]
    is_unsqueezed = all(len(gap) == len(" 10") for gap in gaps) and any(gap.startswith("  ") for gap in gaps)
    return " 10" if is_unsqueezed else ""


# A field's parts


def _parse_control_field(shown: _ShownField, habits: _Habits, leader: str, run: Run) -> Field:
    tag, text = shown.tag, "".join(shown.lines).replace("\xa0", " ")
    if not habits.is_exact:
        text = text.strip()
    if not tag.isdigit():
        return Field.of(tag, "  ", [("a", re.sub(rf"^\s*(?:(?:{_SIGN})a\s*)?", "", text))])
    if tag == "008" and not habits.is_exact:
        if len(text) >= _SHORTEST_SOUND_008:
            text = text.ljust(_LENGTH_OF_008)
        elif leader[6:7] not in ("u", "v", "x", "y"):  # that of a holdings record is shorter
            message = Message("the 008 is shorter than 40 characters, so the display may have lost some of its blanks")
            run.warn("display-ambiguous", message, tag)
    return marc_blanks.restore_in_field(Field(tag, text), leader)


def _parse_data_field(shown: _ShownField, habits: _Habits, run: Run) -> Field:
    body = _join_wrapped_lines(shown.lines)
    gap = shown.gap
    if not shown.lines[0] and (whole := _CODED_FIELD.match(f"{shown.tag} {body}")):  # the tag has a line to itself
        gap, body = whole["gap"], whole["body"]
    first = _CODED_FIELD.match(shown.tag + body)
    sign = first["sign"] if first and not first["gap"] and _SUBFIELD_START.match(body) else habits.sign
    subfields = _split_subfields(shown.tag, body, habits._replace(sign=sign), run)
    has_counted_blanks = shown.tag == "010" and not habits.is_rusmarc
    is_coded_data = habits.is_rusmarc and shown.tag.startswith("1")
    if not (habits.is_exact or has_counted_blanks or is_coded_data):
        subfields = [(code, value.strip()) for code, value in subfields]
    field = Field.of(shown.tag, _read_indicators(shown.tag, gap, habits, run), subfields)
    field = marc_blanks.restore_in_field(field, leader="")
    return marc_blanks.restore_in_subfields(field, "#^", is_rusmarc=habits.is_rusmarc)


def _split_subfields(tag: str, body: str, habits: _Habits, run: Run) -> list[tuple[str, str]]:
    """`Peat |c A. Writer` gives `$a` and `$c`. A `$5` that is more likely a price stays text, with a finding."""
    subfields = []
    code, start = "", 0
    for delimiter in _compile_delimiter(habits.sign, habits.is_spaced, habits.is_exact).finditer(body):
        place = delimiter.start(1) - 1
        if habits.sign == "$" and marc_prices.is_price(body, place, tag, is_rusmarc=habits.is_rusmarc):
            message = Message(
                "`{text}` was read as a price, and not as a subfield", text=body[place : place + _QUOTED_PRICE]
            )
            run.warn("display-ambiguous", message, tag)
            continue
        subfields.append((code, body[start : delimiter.start()]))
        code, start = delimiter[1], delimiter.end()
    subfields.append((code, body[start:]))
    return [(code or "a", value) for code, value in subfields if code or value.strip()]


def _join_wrapped_lines(lines: list[str]) -> str:
    """Join lines with a blank, except inside a URL, which is wrapped wherever the line ends."""
    if len(lines) == 1:
        return lines[0]
    pieces = [lines[0].rstrip()]
    is_in_url = _ends_in_url(lines[0])
    for line in lines[1:]:
        text = line.strip()
        goes_on_with_url = is_in_url and not _SUBFIELD_START.match(text)
        pieces.append(text if goes_on_with_url else f" {text}")
        is_in_url = _ends_in_url(line) or (goes_on_with_url and " " not in text)
    return "".join(pieces).lstrip()


def _ends_in_url(line: str) -> bool:
    return "://" in line.rpartition(" ")[2]


@cache
def _compile_delimiter(sign: str, is_spaced: bool, is_exact: bool) -> re.Pattern[str]:
    """Compile the pattern of a delimiter with its code and blanks. `$` in a price and `_` in a URL are just text."""
    mark = re.escape(sign)
    set_off = rf"(?:^|\s){mark}"
    if is_exact:
        return re.compile(rf"{set_off}(\S)(?:\s|$)")
    if sign == "_":
        delimiter = set_off
    elif sign not in ("$", "|"):
        delimiter = rf"{set_off}|{mark}" if is_spaced else mark
    elif is_spaced:
        delimiter = rf"{set_off}(?=\w(?:\s|$)|[a-z]|\d[A-Za-z(])|(?<![|\d]){mark}(?=[a-z]\s)"
    else:
        price = r"(?<=\$)\d[\d,]*\.\d\d(?![\d\\])"
        east_asian_script = r"(?<=\d/\$)1"  # as in `$6245-01/$1`
        delimiter = rf"(?<!\|){mark}(?!{price}|{east_asian_script})"
    # The blank after a code is left for the next delimiter, if the subfield is empty.
    blank = rf"(?:\s(?!{mark}[a-z]))?" if is_spaced else ""
    return re.compile(rf"(?:{delimiter})(\w){blank}")


def _read_indicators(tag: str, gap: str, habits: _Habits, run: Run) -> str:
    """Read the two indicators in a gap. If one is a real blank, the other's column tells which of them it is."""
    marks = "".join(gap.split())
    if len(marks) != 1:
        return marks.ljust(2)
    if marks in marc_blanks.STAND_INS:
        return "  "
    is_second = _is_second_by_column(gap, habits.model_gap)
    if is_second is None:
        is_second = bool((_SECOND_ALONE_IN_RUSMARC if habits.is_rusmarc else _SECOND_ALONE).fullmatch(tag))
        message = Message("only one indicator is shown, and the field's tag was used to tell which")
        run.warn_of_input("display-ambiguous", message, tag)
    return marks.rjust(2) if is_second else marks.ljust(2)


def _is_second_by_column(gap: str, model_gap: str) -> bool | None:
    """Whether the one indicator in a gap is the second. None if its blanks have been squeezed, and do not tell."""
    column = len(gap) - len(gap.lstrip())
    if column == 0:
        return False
    cells = gap.split("\t")[1:-1]
    if len(cells) == 2:
        return bool(cells[1].strip())
    if len(cells) == 1 and len(cells[0]) == 2:
        return bool(cells[0][1].strip())
    for model in (model_gap, " 10 "):
        columns = [place for place, character in enumerate(model) if not character.isspace()]
        if len(gap) == len(model) and column in columns:
            return column == columns[1]
    return None
