"""Tells a table of terms or headings from other tables, and from other text, by its header and its first rows."""

import re
from collections import Counter
from collections.abc import Sequence

from bridge.carriers import evidence
from bridge.carriers.rows import Row
from bridge.lists import table_rows, thesaurus
from bridge.lists.other_tables import describe_other_contents, list_known_names
from bridge.messages import Message
from bridge.run import Run

_WORDS_IN_TERM = 15
_LONGEST_LANGUAGE_CODE = 3

_MARKED_UP_NAME = re.compile(r"\A\s*(?:[#\[%;*!-]|//)|:\s*\Z|: ")
"""`# Title`, `[name]` or `keywords:`: a line of Markdown, of settings or of a tagged export."""
_SIGNS_OF_CODE = re.compile(r"[{}]|\w\(\)")
_NOT_A_TERM = re.compile(r"[{}`]|\w\(\)|\s=\s|\A[\w.-]+(?:=|: )|\A(?:#|[-*] |=+\Z|-+\Z)|[!?:;]\Z")
_SENTENCE = re.compile(r"(?:\S+ ){4,}[a-zа-яё]{3,}\.(?:\Z| )")


def score(rows: Sequence[Row], run: Run) -> float:
    """The evidence that the rows are a table of terms or headings: a header that we know, above terms."""
    found = table_rows.find_header(rows, run)
    if found is None:
        return evidence.NONE
    names, body = rows[found.place].cells, rows[found.place + 1 :]
    if sum(bool(_SIGNS_OF_CODE.search(name)) for name in names) > found.known:
        return evidence.NONE
    if describe_other_contents(names, run):
        return evidence.WEAK
    if found.known > 1:
        return evidence.CERTAIN
    # One word is little to go on: a page, a program or a printed thesaurus may begin with `Title` or `ТЕРМИН` too.
    name = list_known_names(names, run)[0]
    if _MARKED_UP_NAME.search(name):
        return evidence.NONE
    lone_cells = [row.cells[0] for row in rows if len(row.cells) == 1]
    if thesaurus.score(lone_cells, run) >= evidence.FAIR:
        return evidence.WEAK
    if len(names) == 1 and not _are_terms([row.cells[0] for row in body]):
        return evidence.WEAK
    # A plain list of words may have `de` or `en` at its top, and a list of names may have `Автор` as its third line.
    is_language_code = name.isascii() and len(name.strip()) <= _LONGEST_LANGUAGE_CODE
    return evidence.FAIR if len(names) == 1 and (is_language_code or found.place > 1) else evidence.CERTAIN


def describe_refusal(rows: Sequence[Row], run: Run) -> Message | None:
    """Why rows that make a table were not taken for one of ours. None if they do not even make a table."""
    found = table_rows.find_header(rows, run)
    if found and (cause := describe_other_contents(rows[found.place].cells, run)):
        return Message("{cause}. To read it as terms or headings all the same, give --from table", cause=cause)
    if found or len(rows) < 2:
        return None
    width, count = Counter(len(row.cells) for row in rows).most_common(1)[0]
    is_prose = any(cell.startswith(" ") and cell.strip() for cell in rows[0].cells[1:])
    if width == 1 or is_prose or count < evidence.STRONG * len(rows):
        return None
    return table_rows.describe_missing_header(rows)


def _are_terms(cells: list[str]) -> bool:
    """Whether the cells of a one-column table are terms or names, and not sentences, settings or code."""
    others = sum(
        bool(_NOT_A_TERM.search(cell) or _SENTENCE.match(cell) or cell.count(" ") >= _WORDS_IN_TERM)
        for cell in map(str.strip, cells)
    )
    return 3 * others <= len(cells)
