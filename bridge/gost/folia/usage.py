"""How one source writes what the standard leaves open, or what it gets wrong throughout.

Such a habit is kept once, as residue of the scheme. Only a field that departs from it needs residue of its own.
"""

import re
from collections.abc import Iterable

from bridge.gost.folia.table import NO_PART
from bridge.model import languages
from bridge.model.record import Field, escape_character, from_readable, to_readable
from bridge.model.residue import Residue

FORMAT = "folia"

_USUAL = "usual-"
_AS_GIVEN = "as-given"
_EDGE_BLANK = re.compile(r"\A | \Z")
_PART = re.compile(r"\[(.{4})\] ?(.*)", re.DOTALL)


class Usage:
    def __init__(self, residue: Iterable[Residue] = ()) -> None:
        self.habits: dict[str, str] = {}
        self.as_given: dict[str, None] = {}
        """The tags that the source uses against table 4 or §6, and that go back as they came."""
        self.tags: dict[str, str] = {}
        """The BCP 47 tag that a language code stands for here, if it is finer than the code: `por` for pt-BR."""
        self._standard: set[str] = set()
        for each in residue:
            if each.format == FORMAT and each.name == _AS_GIVEN:
                self.as_given |= dict.fromkeys(each.value.split())
            elif is_habit(each):
                self.habits[each.name.removeprefix(_USUAL)] = each.value

    def is_usual(self, subject: str, found: str, standard: str) -> bool:
        """Whether this is how the source writes the subject. The first time sets the habit."""
        if subject not in self.habits:
            self.habits[subject] = found
            if found == standard:
                self._standard.add(subject)
        return self.habits[subject] == found

    def language_code(self, language: str) -> str:
        """Three characters."""
        return as_code(self.habits.get(f"language-{language}", "")) or languages.to_gost(language).ljust(3)

    def language(self, code: str) -> str:
        return self.tags.get(code) or languages.from_gost(code)

    def residue(self) -> list[Residue]:
        kept = [Residue(FORMAT, _USUAL + name, how) for name, how in self.habits.items() if name not in self._standard]
        return sorted(kept) + [Residue(FORMAT, _AS_GIVEN, " ".join(sorted(self.as_given)))] * bool(self.as_given)


def is_habit(residue: Residue) -> bool:
    return residue.format == FORMAT and (residue.name.startswith(_USUAL) or residue.name == _AS_GIVEN)


def own(residue: Iterable[Residue], name: str) -> str | None:
    """The value of this format's residue of that name."""
    for each in residue:
        if each.name == name and each.format == FORMAT:
            return each.value
    return None


def visible(text: str) -> str:
    """Fixed positions, with `#` for a blank."""
    return text.replace(" ", "#")


def as_code(value: str) -> str:
    """A language code from residue, or an empty string if it cannot stand in a directory."""
    return value.replace("#", " ") if len(value) == 3 and value.isascii() and value.isprintable() else ""


def one_line(text: str) -> str:
    return _EDGE_BLANK.sub(escape_character(" "), to_readable(text))


def kept_field(field: Field) -> Residue:
    """A whole field: its implementation part in brackets unless that is blank, then its text."""
    text = one_line(field.text)
    if field.mark.strip() or text.startswith("["):
        text = f"[{visible(field.mark.ljust(4))}] {text}".rstrip()
    return Residue(FORMAT, visible(field.tag), text)


def restored_field(residue: Residue) -> Field | None:
    if residue.format != FORMAT or not re.fullmatch("[0-9A-Za-z#]{3}", residue.name):
        return None
    tag, match = residue.name.replace("#", " "), _PART.fullmatch(residue.value)
    if match and match[1].isascii() and match[1].isprintable():
        return Field(tag, from_readable(match[2]), match[1].replace("#", " "))
    return Field(tag, from_readable(residue.value), NO_PART)
