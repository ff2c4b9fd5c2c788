"""The mark that opens a line of a printed entry: `в`, `см.`, `eng:`, `определение:`."""

import re
from sys import intern
from typing import NamedTuple

from bridge.carriers.table.header import Column
from bridge.findings import MappingError
from bridge.lists.columns import TERM, ColumnNames
from bridge.messages import Message
from bridge.model import languages
from bridge.model.spelling import TO_CYRILLIC
from bridge.run import Run

_TWO_WORD_MARK = re.compile(r"([^\W\d_]{2,3}(?:\.\s?|\s)[^\W\d_]{1,5})(?:[.:]+\s*|\s+|$)")  # см. также
_ONE_WORD_MARK = re.compile(r"([^\W\d_]{1,3})(?:\s?[.:]+\s*|\s+(?:[-–—]\s+)?|$)")  # в
_COLUMN_NAME_MARK = re.compile(r"([^\W\d_][^:]{1,79}):(?:\s+|$)")  # определение:
_LANGUAGE_MARK = re.compile(r"([a-z]{3}|[A-Z]{3}):\s*")  # eng:


class MarkedLine(NamedTuple):
    column: Column
    mark: str
    """As typed, with the blanks after it."""
    text: str

    @property
    def is_column_name(self) -> bool:
        """Whether the mark is a word with a colon, such as `синоним:`, and so cannot be the start of a sentence."""
        return ":" in self.mark and len(self.mark.strip()) > len("вр:")


class Marks:
    """The marks of `mappings/thesaurus.toml`, the names of columns, and the codes of languages."""

    def __init__(self, run: Run) -> None:
        self._column_names = run.once(ColumnNames)
        marks_by_column = {
            Column(section, key): marks
            for section, rows in run.mapping("thesaurus")["marks"].items()
            for key, marks in rows.items()
        }
        self._columns = {_fold_mark(mark): column for column, marks in marks_by_column.items() for mark in marks}
        self.written = {column: marks[0] for column, marks in marks_by_column.items() if marks}
        """The mark to print for each column that has one."""
        self.places = {column: place for place, column in enumerate(marks_by_column)}
        """The order of the marks in an entry."""
        for column, marks in marks_by_column.items():
            for mark in marks:
                self._check_mark(mark, column)

    def parse_line(self, line: str) -> MarkedLine | None:
        """Split a stripped line such as `в  НАСОСЫ` into its mark and the rest. None if it begins with no mark."""
        if ":" in line and (match := _COLUMN_NAME_MARK.match(line)):
            column = self._column_names.find_column(match[1])
            if column:
                return _cut_after_mark(line, match, column)
        for pattern in (_TWO_WORD_MARK, _ONE_WORD_MARK):
            if match := pattern.match(line):
                column = self._columns.get(_fold_mark(match[1]))
                if column:
                    return _cut_after_mark(line, match, column)
        if match := _LANGUAGE_MARK.match(line):
            language = languages.from_gost(match[1])
            if languages.to_russian_name(language):
                return _cut_after_mark(line, match, TERM._replace(language=language))
        return None

    def _check_mark(self, mark: str, column: Column) -> None:
        """Refuse a mark of the mapping that would not be read as its column."""
        key = f"thesaurus.marks.{column.section}.{column.key}"
        parsed = self.parse_line(mark)
        if parsed is None or parsed.text:
            problem = Message(
                "«{mark}» cannot be read as a mark; use up to three letters, or two short words such as «см. также»,"
                " and put a longer name in [table.names]",
                mark=mark,
            )
            raise MappingError(key, problem)
        if parsed.column != column:
            raise MappingError(key, Message("«{word}» also stands for `{key}`", word=mark, key=parsed.column.key))


def _cut_after_mark(line: str, mark: re.Match[str], column: Column) -> MarkedLine:
    # A page repeats a few marks a great many times, so they share their strings.
    return MarkedLine(column, intern(mark[0]), line[mark.end() :])


def _fold_mark(mark: str) -> str:
    """A key that is equal for marks that differ only in case, stops, blanks and Latin look-alikes."""
    return re.sub(r"[.\s]+", " ", mark).strip().upper().translate(TO_CYRILLIC)
