"""Finds a table's header, and tells what its cells name, by `mappings/table.toml`."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from bridge.findings import MappingError
from bridge.model import languages
from bridge.model.spelling import fold_spelling
from bridge.run import Run

SEARCHED_ROWS = 25
VOCABULARY = ("entry", "labels", "links", "notes")
HEADINGS = ("headings",)
NO_LANGUAGE = "none"

_TITLE_ROWS = 3
_LONGEST_NAME = 80
_PREFIX = re.compile(r"\A(?:skos|skosxl|dc|dct|dcterms|rdfs?|owl|iso-?thes):|\Ahttps?://\S*[#/]", re.IGNORECASE)
_TAGGED = re.compile(r"(.*?)\s*@([A-Za-z]{2,8}(?:-[A-Za-z0-9]{1,8})*)(?:[ ._]\d+)?")
_MARKUP = re.compile(r"[`{}<>=]|\*\*")
_WORD = re.compile(r"[^\W\d_]+|\d{1,4}")
_FILLERS = ("на", "языке", "язык", "яз", "in", "й")


class Column(NamedTuple):
    """What a column holds. `section` and `key` are its place in the mapping's `names`."""

    section: str
    key: str
    language: str = ""
    ordinal: int | None = None
    """The 2 of `Level 2` or `Synonym 2`."""
    by: str = ""
    """For a column of references such as `parent id`, the key of the column that they point into."""


def words_of(name: str) -> list[str]:
    return [fold_spelling(word) for word in _WORD.findall(_PREFIX.sub("", name.strip()))]


def name_key(name: str) -> str:
    """Equal for names that differ only in case, ё, blanks and punctuation."""
    return "".join(words_of(name))


class Names:
    """The column names of one kind of table."""

    def __init__(self, run: Run, sections: Sequence[str]) -> None:
        mapping = run.mapping("table")
        self._known = {
            name_key(name): Column(section, key)
            for section in sections
            for key, names in mapping["names"][section].items()
            for name in names
        }
        self._languages: dict[str, str] = {
            name_key(name): tag for tag, names in mapping["languages"].items() for name in (tag, *names)
        }
        self._own: dict[str, Column | None] = {}
        own = {name_key(theirs): self._column(ours) for theirs, ours in mapping["columns"].items()}
        self._own = {name: None if found and found.key == "residue" else found for name, found in own.items()}
        self.column = lru_cache(1024)(self._column)

    def _column(self, name: str) -> Column | None:
        if len(name) > _LONGEST_NAME or _MARKUP.search(name):
            return None
        if name_key(name) in self._own:
            return self._own[name_key(name)]
        if tagged := _TAGGED.fullmatch(name.strip()):
            found = self._named(words_of(tagged[1]))
            return found and found._replace(language=self._languages.get(tagged[2].lower()) or tagged[2])
        words = words_of(name)
        if found := self._named(words):
            return found
        numbers = [int(word) for word in words if word.isdecimal()]
        words = [word for word in words if not word.isdecimal() and word not in _FILLERS]
        found = self._named(words) or self._in_language(words) or self._pointing(words)
        return found._replace(ordinal=numbers[0]) if found and numbers else found

    def _named(self, words: list[str]) -> Column | None:
        key = "".join(words)
        return self._own.get(key, self._known.get(key))

    def _in_language(self, words: list[str]) -> Column | None:
        for place, word in enumerate(words):
            if language := self._languages.get(word):
                rest = words[:place] + words[place + 1 :]
                found = self._named(rest) if rest else self._known.get("preflabel")
                if found:
                    return found._replace(language=language)
        found = self._named(words[:-1]) if words[1:] else None
        if found and found.section in ("labels", "notes") and (language := _other_language(words[-1])):
            return found._replace(language=language)
        return None

    def _pointing(self, words: list[str]) -> Column | None:
        """`parent code`, `код родителя` and their like."""
        for one, rest in ((words[-1:], words[:-1]), (words[:1], words[1:])):
            into, found = self._named(one), self._named(rest)
            if into and found and found.section == "links" and into.key in ("code", "id", "uri", "preferred"):
                return found._replace(by=into.key)
        return None


def _other_language(word: str) -> str:
    """`pl` or `польский`. The `id` of `name id` is not Indonesian."""
    if len(word) == 2 and word not in ("id", "no") and languages.to_russian_name(word):
        return word
    return languages.from_russian_name(word) if word.endswith("кий") else ""


def vocabulary_names(run: Run) -> Names:
    return Names(run, VOCABULARY)


def heading_names(run: Run) -> Names:
    return Names(run, HEADINGS)


def _every_kind_of_names(run: Run) -> list[Names]:
    kinds = [run.once(vocabulary_names), run.once(heading_names)]
    for theirs, ours in run.mapping("table")["columns"].items():
        if not any(names.column(ours) for names in kinds):
            raise MappingError(f'table.columns."{theirs}"', f"{ours!r} is not one of our columns, such as prefLabel")
    return kinds


class Header(NamedTuple):
    place: int
    """Among the rows given."""
    known: int
    """How many of its cells are names that we know."""


def names_the_items(column: Column | None) -> bool:
    """Whether this column alone would make a table."""
    return column is not None and (
        column.key in ("preferred", "heading") or (column.key == "level" and column.ordinal is not None)
    )


def find(rows: Sequence[Sequence[str]], run: Run) -> Header | None:
    """The row near the top with the most known names, if it can be a header."""
    best = None
    for place, cells in enumerate(rows[:SEARCHED_ROWS]):
        for names in run.once(_every_kind_of_names):
            columns = [column for cell in cells if cell and (column := names.column(cell))]
            usable = any(map(names_the_items, columns)) or {"type", "uri"} <= {column.key for column in columns}
            is_clear = len(columns) > 1 and (2 * len(columns) >= len(cells) or not _is_spaced(cells))
            if usable and len(columns) > (best.known if best else 0) and (is_clear or _stands_alone(rows, place)):
                best = Header(place, len(columns))
    return best


def _is_spaced(cells: Sequence[str]) -> bool:
    """Prose has a blank after each comma."""
    return any(cell.startswith(" ") for cell in cells[1:])


def _stands_alone(rows: Sequence[Sequence[str]], place: int) -> bool:
    """A known word or two may be in a sentence or a heading too, so the rows around it must look like a table's."""
    width, below = len(rows[place]), rows[place + 1 : SEARCHED_ROWS]
    if width == 1:
        return place <= _TITLE_ROWS
    alike = sum(len(cells) == width for cells in below)
    return alike == len(below) > 1 if _is_spaced(rows[place]) else place == 0 or 2 * alike >= len(below)
