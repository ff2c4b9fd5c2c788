"""The positional codes of GOST 7.52 tables 2 and 6 ⇄ the names that `mappings/pod.toml` gives their letters."""

import re
from functools import cache, lru_cache

from bridge.findings import MappingError
from bridge.messages import Message, join_messages
from bridge.model import term_details
from bridge.model.pattern import Characteristics, Relation, Weight
from bridge.run import Run

UNIT_CODE_LENGTH = 6
RELATION_CODE_LENGTH = 3

_NAME = re.compile(r"[\w-]{2,}")

_Letters = tuple[tuple[str, str], ...]
"""The (name, letter) pairs of one position."""
_PositionTable = tuple[str, _Letters]
"""A table of the mapping in a form that can be cached: its key, such as `pod.characteristics.kind`, and its pairs."""


class _CodePosition:
    """One position of a code, and the letters that may stand there."""

    def __init__(self, key: str, letters: _Letters) -> None:
        self.title = key.rpartition(".")[2]
        self._letters_by_name = dict(letters)
        self._names_by_letter = {" ": ""}
        for name, letter in letters:
            if problem := self._find_problem(name, letter):
                raise MappingError(f"{key}.{name}", problem)
            if letter:
                self._names_by_letter[letter] = name

    def letter_to_name(self, letter: str) -> str:
        """`T` gives `term`. A blank gives an empty name, and an unknown letter stands as its own name."""
        return self._names_by_letter.get(letter, letter)

    def value_to_letter(self, value: Weight | str | None) -> str:
        """The inverse of `letter_to_name`. A name that has no letter gives a blank."""
        name = term_details.format_code(value)
        if name in self._letters_by_name:
            return self._letters_by_name[name] or " "
        return name if len(name) == 1 else " "

    def has_letter(self, letter: str) -> bool:
        return letter in self._names_by_letter

    def _find_problem(self, name: str, letter: str) -> Message | None:
        """What is wrong with the line `name = "letter"` of the mapping, given the lines before it."""
        if not _NAME.fullmatch(name):
            return Message('the name comes first and is a word, as in `term = "T"`')
        if len(letter) > 1 or letter.isspace() or not letter.isprintable():
            return Message("a code is one letter or digit, not {letter!r}", letter=letter)
        if not letter and self.title == "weight":  # or a term of negative weight would pass for a subject
            return Message("a weight must have a code")
        if other := self._names_by_letter.get(letter):
            return Message(
                "{letter!r} is also the code of `{other}`; change one of the two", letter=letter, other=other
            )
        return None


class CodeTables:
    """Reads and writes subfield S of 630 and 640, and the code that opens 420 N. Get it from `load_code_tables`."""

    def __init__(self, unit_positions: list[_CodePosition], relation_positions: list[_CodePosition]) -> None:
        self._unit_positions = unit_positions
        self._relation_positions = relation_positions
        # A file repeats a few codes many times, so both parsers are cached.
        self.parse_characteristics = lru_cache(8192)(self._name_unit_letters)
        self._parse_relation_code = lru_cache(1024)(self._name_relation_letters)

    def _name_unit_letters(self, code: str) -> tuple[Characteristics, Message]:
        """`T 0 3 ` gives a term in the role of object, of main weight. Also returns the unknown letters, if any."""
        names = map(_CodePosition.letter_to_name, self._unit_positions, code.ljust(UNIT_CODE_LENGTH))
        kind, morphology, role, role_in_construction, weight, origin = names
        characteristics = Characteristics(
            kind=kind,
            morphology=morphology,
            role=role,
            role_in_construction=role_in_construction,
            weight=term_details.parse_weight(weight),
            origin=origin,
        )
        return characteristics, _list_unknown_letters(self._unit_positions, code)

    def format_characteristics(self, characteristics: Characteristics) -> str:
        """The six letters of subfield S; empty if all would be blank."""
        code = "".join(map(_CodePosition.value_to_letter, self._unit_positions, characteristics))
        return "" if code.isspace() else code

    def parse_relation(self, code: str) -> tuple[Relation, Message]:
        """` C3` gives a new synonymy of main weight, with no members yet. Also returns the unknown letters, if any."""
        syntactic, paradigmatic, weight, unknown = self._parse_relation_code(code)
        return Relation([], syntactic, paradigmatic, weight), unknown

    def format_relation(self, relation: Relation) -> str:
        """The three letters that open 420 N."""
        values = relation.syntactic, relation.paradigmatic, relation.weight
        return "".join(map(_CodePosition.value_to_letter, self._relation_positions, values))

    def _name_relation_letters(self, code: str) -> tuple[str, str, Weight | str | None, Message]:
        """The part of `parse_relation` that can be cached: a `Relation` cannot, since it gains members later."""
        syntactic, paradigmatic, weight = map(_CodePosition.letter_to_name, self._relation_positions, code)
        unknown = _list_unknown_letters(self._relation_positions, code)
        return syntactic, paradigmatic, term_details.parse_weight(weight), unknown


def load_code_tables(run: Run) -> CodeTables:
    """The tables as the user's mapping leaves them. Call it as `run.once(load_code_tables)`."""

    def get_table(group: str, name: str) -> _PositionTable:
        return f"pod.{group}.{name}", tuple(run.mapping("pod")[group][name].items())

    unit_tables = tuple(get_table("characteristics", name) for name in term_details.CHARACTERISTICS)
    relation_tables = (
        get_table("relations", "syntactic"),
        get_table("relations", "paradigmatic"),
        get_table("characteristics", "weight"),
    )
    return _compile_tables(unit_tables, relation_tables)


@cache  # a run lasts for one chunk of the input, and the parsed codes should outlive it
def _compile_tables(unit_tables: tuple[_PositionTable, ...], relation_tables: tuple[_PositionTable, ...]) -> CodeTables:
    return CodeTables(
        [_CodePosition(*table) for table in unit_tables], [_CodePosition(*table) for table in relation_tables]
    )


def _list_unknown_letters(positions: list[_CodePosition], code: str) -> Message:
    """The letters of a code that the mapping lacks, for a finding: `'Q' for kind`. Empty if it has them all."""
    unknown = [
        Message("{letter!r} for {position}", letter=letter, position=position.title)
        for position, letter in zip(positions, code, strict=False)
        if not position.has_letter(letter)
    ]
    return join_messages(", ", unknown)
