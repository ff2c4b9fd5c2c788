"""The positional codes of GOST 7.52 tables 2 and 6 ⇄ the names that `mappings/pod.toml` gives them."""

import re
from functools import cache, lru_cache

from bridge.findings import MappingError
from bridge.model import term_details
from bridge.model.pattern import Characteristics, Relation, Weight
from bridge.run import Run

Value = Weight | str | None

_NAME = re.compile(r"[\w-]{2,}")

_Table = tuple[str, tuple[tuple[str, str], ...]]


class Position:
    """One position of a code. A blank says nothing, and an unknown letter stands as itself."""

    def __init__(self, key: str, letters: tuple[tuple[str, str], ...]) -> None:
        self.title = key.rpartition(".")[2]
        self._letters = dict(letters)
        self._names: dict[str, str] = {" ": ""}
        for name, letter in letters:
            if not _NAME.fullmatch(name):
                raise MappingError(f"{key}.{name}", 'the name comes first and is a word, as in `term = "T"`')
            if len(letter) > 1 or letter.isspace() or not letter.isprintable():
                raise MappingError(f"{key}.{name}", f"a code is one letter or digit, not {letter!r}")
            if not letter and self.title == "weight":  # or a negative weight would pass for a subject
                raise MappingError(f"{key}.{name}", "a weight must have a code")
            if letter and self._names.setdefault(letter, name) != name:
                other = self._names[letter]
                raise MappingError(f"{key}.{name}", f"{letter!r} is also the code of `{other}`; change one of the two")

    def name(self, letter: str) -> str:
        return self._names.get(letter, letter)

    def letter(self, value: Value) -> str:
        name = term_details.format_code(value)
        return self._letters.get(name, name if len(name) == 1 else "") or " "

    def knows(self, letter: str) -> bool:
        return letter in self._names


class Codes:
    def __init__(self, characteristics: list[Position], relations: list[Position]) -> None:
        self._of_units = characteristics
        self._of_relations = relations
        self.characteristics = lru_cache(8192)(self._characteristics)
        self._relation_names = lru_cache(1024)(self._names_of_relation)

    def of_unit(self, characteristics: Characteristics) -> str:
        """630 S or 640 S; empty if it would be all blank."""
        code = "".join(map(Position.letter, self._of_units, characteristics))
        return "" if code.isspace() else code

    def relation(self, code: str) -> tuple[Relation, str]:
        """A relation with no members yet, and the letters of its code that are unknown."""
        syntactic, paradigmatic, weight, unknown = self._relation_names(code)
        return Relation([], syntactic, paradigmatic, weight), unknown

    def of_relation(self, relation: Relation) -> str:
        values = relation.syntactic, relation.paradigmatic, relation.weight
        return "".join(map(Position.letter, self._of_relations, values))

    def _names_of_relation(self, code: str) -> tuple[str, str, Value, str]:
        syntactic, paradigmatic, weight = map(Position.name, self._of_relations, code)
        return syntactic, paradigmatic, term_details.parse_weight(weight), _unknown(self._of_relations, code)

    def _characteristics(self, code: str) -> tuple[Characteristics, str]:
        kind, morphology, role, in_construction, weight, origin = map(Position.name, self._of_units, code.ljust(6))
        named = Characteristics(kind, morphology, role, in_construction, term_details.parse_weight(weight), origin)
        return named, _unknown(self._of_units, code)


def codes(run: Run) -> Codes:
    """Get it with `run.once(codes)`."""

    def table(group: str, name: str) -> _Table:
        return f"pod.{group}.{name}", tuple(run.mapping("pod")[group][name].items())

    relations = (
        table("relations", "syntactic"),
        table("relations", "paradigmatic"),
        table("characteristics", "weight"),
    )
    return _compiled(tuple(table("characteristics", name) for name in term_details.CHARACTERISTICS), relations)


@cache
def _compiled(characteristics: tuple[_Table, ...], relations: tuple[_Table, ...]) -> Codes:
    return Codes([Position(*table) for table in characteristics], [Position(*table) for table in relations])


def _unknown(positions: list[Position], code: str) -> str:
    return ", ".join(
        f"{letter!r} for {position.title}"
        for position, letter in zip(positions, code, strict=False)
        if not position.knows(letter)
    )
