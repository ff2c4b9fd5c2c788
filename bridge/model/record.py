"""The tagged record that every ISO 2709 format shares, whatever syntax carries it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from operator import itemgetter
from typing import NamedTuple

from bridge.regex import compile_lazily

DELIMITER = "\x1f"
STRAY_DELIMITER = "\ufffe"
"""Stands for a delimiter inside a subfield's text, until a carrier reports and replaces it."""

_NAMES = {"$": "dollar", "{": "lcub", "}": "rcub", "\\": "bsol", "#": "num"}
_CHARACTERS = {name: character for character, name in _NAMES.items()}
_TO_ESCAPE = compile_lazily(r"[${}\x00-\x1e\x7f\x85\u2028\u2029\ufffe\uffff]")
_TO_UNESCAPE = compile_lazily(r"\{(dollar|lcub|rcub|bsol|num|U\+[0-9A-F]{4})\}")


class Field(NamedTuple):
    """A field as ISO 2709 holds it. Its text is split only when asked, so passing it on costs nothing."""

    tag: str
    text: str
    """The indicators, then a delimiter, code and value for each subfield; or just a value."""
    mark: str = ""
    """The directory's implementation part: МЕКОФ's subrecord and occurrence, ФОЛИЯ's language and link."""

    @classmethod
    def of(cls, tag: str, indicators: str, subfields: Iterable[tuple[str, str]], mark: str = "") -> "Field":
        parts = [code + value for code, value in subfields]
        text = DELIMITER.join([indicators, *parts])
        if text.count(DELIMITER) != len(parts):
            text = DELIMITER.join([part.replace(DELIMITER, STRAY_DELIMITER) for part in (indicators, *parts)])
        return make_field((tag, text, mark))

    @property
    def indicators(self) -> str:
        return self.text.partition(DELIMITER)[0]

    def subfields(self) -> list[tuple[str, str]]:
        return [(part[:1], part[1:]) for part in self.text.split(DELIMITER)[1:]]

    def get(self, code: str) -> str:
        """The first subfield with this code, or an empty string."""
        return self.text.partition(DELIMITER + code)[2].partition(DELIMITER)[0]

    def __str__(self) -> str:
        indicators, delimiter, subfields = self.text.partition(DELIMITER)
        if not delimiter:
            return f"{self.tag} {to_readable(self.text)}"
        return f"{self.tag} {indicators.replace(' ', '#')} ${to_readable(subfields)}"


make_field: Callable[[tuple[str, str, str]], Field] = partial(tuple.__new__, Field)
"""`make_field((tag, text, mark))` takes half the time of `Field(tag, text, mark)`, for code that makes millions."""
get_tag: Callable[[Field], str] = itemgetter(0)
get_text: Callable[[Field], str] = itemgetter(1)


@dataclass(slots=True)
class Record:
    """A leader and fields. A carrier fills in the leader's lengths when it writes."""

    leader: str
    fields: list[Field]
    number: int = field(default=0, compare=False)
    raw: bytes = field(default=b"", compare=False, repr=False)
    """The bytes it was read from, for the rejects file."""

    @property
    def id(self) -> str:
        return self.get("001")

    def get(self, tag: str) -> str:
        """The text of the first field with this tag, or an empty string."""
        for candidate in self.fields:
            if candidate.tag == tag:
                return candidate.text
        return ""


def to_readable(text: str) -> str:
    """A field's text on one printable line: `$` for the delimiter, `{dollar}` for a real dollar sign."""
    return _TO_ESCAPE.sub(lambda match: escape_character(match[0]), text).replace(DELIMITER, "$")


def from_readable(text: str) -> str:
    """The inverse of `to_readable`."""
    text = text.replace("$", DELIMITER)
    if "{" not in text:
        return text
    return _TO_UNESCAPE.sub(lambda match: _CHARACTERS.get(match[1]) or _unescape_code_point(match), text)


def escape_character(character: str) -> str:
    """One character as a mnemonic that `from_readable` knows."""
    return "{" + (_NAMES.get(character) or f"U+{ord(character):04X}") + "}"


def _unescape_code_point(match: re.Match[str]) -> str:
    code = int(match[1][2:], 16)
    return match[0] if 0xD800 <= code <= 0xDFFF else chr(code)
