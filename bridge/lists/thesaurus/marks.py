"""The mark that opens a line of a printed entry: `в`, `см.`, `eng:`, `определение:`."""

import re
from sys import intern
from typing import NamedTuple

from bridge.carriers.table.header import Column, vocabulary_names
from bridge.model import languages
from bridge.model.spelling import TO_CYRILLIC
from bridge.run import Run

_SHORT = (
    re.compile(r"([^\W\d_]{2,3}(?:\.\s?|\s)[^\W\d_]{1,5})(?:[.:]+\s*|\s+|$)"),
    re.compile(r"([^\W\d_]{1,3})(?:\s?[.:]+\s*|\s+(?:[-–—]\s+)?|$)"),
)
_NAMED = re.compile(r"([^\W\d_][^:]{1,79}):(?:\s+|$)")
_LANGUAGE = re.compile(r"([a-z]{3}|[A-Z]{3}):\s*")


class Marked(NamedTuple):
    column: Column
    mark: str
    """As typed, with the blanks after it."""
    text: str

    @property
    def is_named(self) -> bool:
        return ":" in self.mark and len(self.mark.strip()) > 3


def _key(mark: str) -> str:
    return re.sub(r"[.\s]+", " ", mark).strip().upper().translate(TO_CYRILLIC)


class Marks:
    def __init__(self, run: Run) -> None:
        self._names = run.once(vocabulary_names)
        listed = {
            Column(section, key): marks
            for section, keys in run.mapping("thesaurus")["marks"].items()
            for key, marks in keys.items()
        }
        self._columns = {_key(mark): column for column, marks in listed.items() for mark in marks}
        self.written = {column: marks[0] for column, marks in listed.items() if marks}
        self.rank = {column: place for place, column in enumerate(listed)}

    def split(self, text: str) -> Marked | None:
        """A stripped line as its mark and the rest, if it can be read so."""
        if ":" in text and (named := _NAMED.match(text)) and (column := self._names.column(named[1])):
            return Marked(column, intern(named[0]), text[named.end() :])
        for pattern in _SHORT:
            if (short := pattern.match(text)) and (column := self._columns.get(_key(short[1]))):
                return Marked(column, intern(short[0]), text[short.end() :])
        if (code := _LANGUAGE.match(text)) and languages.to_russian_name(tag := languages.from_gost(code[1])):
            return Marked(Column("labels", "preferred", tag), intern(code[0]), text[code.end() :])
        return None
