"""What MARC 21 allows in each bibliographic field, so that no profile can make an invalid one."""

from functools import cache
from typing import NamedTuple

from bridge.datafiles import load_vocab_lines

_PRINTABLE = "".join(map(chr, range(ord(" "), ord("~") + 1)))


class Definition(NamedTuple):
    repeats: bool
    indicators: tuple[str, str]
    usual: str
    """The indicators for where the source does not say."""
    single: str
    """The codes of the subfields that may stand once."""
    repeatable: str


_LOCAL = Definition(True, (_PRINTABLE, _PRINTABLE), "  ", "", _PRINTABLE)


def definition_of(tag: str) -> Definition | None:
    """A field with a 9 in its tag is the library's own, unless MARC 21 has defined it."""
    return _definitions().get(tag) or (_LOCAL if "9" in tag and tag >= "010" else None)


@cache
def _definitions() -> dict[str, Definition]:
    rows = (line.replace("#", " ").split("\t") for line in load_vocab_lines("legacy/marc-fields.tsv"))
    return {
        tag: Definition(repeats == "R", (first, second), _usual(tag, first, second), single, repeatable + "9")
        for tag, repeats, first, second, single, repeatable in rows
    }


def _usual(tag: str, first: str, second: str) -> str:
    """A person is entered under a surname and a body in direct order, and a subject's source is not specified."""
    name_form = {"00": "1", "10": "2", "11": "2"}.get(tag[1:]) if tag[0] in "1678" else None
    return (name_form or first[0]) + ("4" if tag[0] == "6" and "7" in second else second[0])
