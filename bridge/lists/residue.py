"""Residue in a table or on a page: one short line for each fact that has no column or mark.

folia 301 84                         another format's field
key=pumps                            a property of our model
on broader «НАСОСЫ»: mark=1          either of those, about one value of the entry
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from bridge.lists.values import escaped, split, unescaped
from bridge.model.record import DELIMITER, from_readable, to_readable
from bridge.model.residue import Residue
from bridge.run import Run

TABLE = "table"
"""The format of residue that came from a column that we do not know."""

_QUOTED_CHARACTERS = 40
_BLANK = "·"
_SPECIAL = "\n"
_LINE = re.compile(
    r"(?:on (?P<column>[^«]+) «(?P<value>[^»]*)»(?: #(?P<repeat>\d{1,9}))?: )?"
    r"(?:(?P<setting>[a-z-]+)=(?P<set_to>.*)|(?P<format>[!-<>-~]+) (?P<name>\S+)(?: (?P<text>.*))?)",
    re.DOTALL,
)


class Setting(NamedTuple):
    name: str
    value: str


class Anchor(NamedTuple):
    """One value of an entry. It is quoted, and not numbered, so that an edit cannot move residue to another."""

    column: str
    value: str
    repeat: int = 1


class Remark(NamedTuple):
    fact: Residue | Setting
    on: Anchor | None = None

    def __str__(self) -> str:
        if isinstance(self.fact, Setting):
            text = f"{self.fact.name}={escaped(self.fact.value, _SPECIAL)}"
        else:
            source, name, value = self.fact
            text = f"{escaped(source, _SPECIAL + '= ')} {escaped(name, _SPECIAL + '« ')}"
            text += f" {escaped(value, _SPECIAL)}" if value else ""
        if not self.on:
            return text
        repeat = f" #{self.on.repeat}" if self.on.repeat > 1 else ""
        return f"on {self.on.column} «{self.on.value}»{repeat}: {text}"


def anchors(values: Iterable[tuple[str, str]]) -> Iterator[Anchor]:
    """An anchor for each column and value."""
    seen: Counter[tuple[str, str]] = Counter()
    for column, value in values:
        start = " ".join(re.sub(r"[«»|\x00-\x1f\x7f\ufeff\ufffe\uffff]", " ", value).split())
        quoted = start if len(start) <= _QUOTED_CHARACTERS else f"{start[:_QUOTED_CHARACTERS]}..."
        seen[column, quoted] += 1
        yield Anchor(column, quoted, seen[column, quoted])


def lines(cell: str) -> list[str]:
    return [each.strip() for line in cell.split("\n") for each in split(line) if each.strip()]


def parsed(line: str, run: Run) -> Remark:
    found = _LINE.fullmatch(line)
    if not found:
        run.warn("residue-not-understood", f"«{line}» is not in the form of residue, and is kept as text", "residue")
        return Remark(of_column("residue", line))
    on = Anchor(found["column"], found["value"], int(found["repeat"] or 1)) if found["column"] else None
    if found["setting"]:
        return Remark(Setting(found["setting"], unescaped(found["set_to"])), on)
    value = unescaped(found["text"] or "")
    return Remark(Residue(unescaped(found["format"]), unescaped(found["name"]), value), on)


def stale(remark: Remark, run: Run) -> None:
    run.warn("residue-out-of-date", f"«{remark}» no longer fits the entry, and was dropped", "residue")


def of_column(name: str, cell: str) -> Residue:
    """A cell of a column that we do not know."""
    return Residue(TABLE, column_name(name), to_readable(cell))


@lru_cache
def column_name(name: str) -> str:
    """A residue's name has no blanks, so a raised dot stands for each."""
    return _BLANK.join(escaped(name, _BLANK).split())


def as_column(residue: Residue) -> tuple[str, str]:
    """The inverse of `of_column`."""
    return unescaped(residue.name.replace(_BLANK, " ")), from_readable(residue.value).replace(DELIMITER, "$")
