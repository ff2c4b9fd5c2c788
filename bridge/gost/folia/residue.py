"""What ФОЛИЯ states and the model has no place for. It travels as residue of the format `folia`.

That is a whole field, such as a local 315, or a way of writing one. A way that a source follows throughout is a
convention: it is stored once, on the scheme, and only a field that departs from it needs residue of its own.
"""

import re
from collections.abc import Iterable

from bridge.gost.folia.mapping import DELETING, LEADER, NEW, NO_PART
from bridge.model import languages
from bridge.model.record import Field, escape_character, from_readable, to_readable
from bridge.model.residue import Residue

FORMAT = "folia"

_LEADER_RESIDUE = ("status", "leader")
_CONVENTION_PREFIX = "usual-"
_AS_GIVEN = "as-given"
_EDGE_BLANK = re.compile(r"\A | \Z")
_TAG = re.compile("[0-9A-Za-z#]{3}")
_PART_AND_TEXT = re.compile(r"\[(.{4})\] ?(.*)", re.DOTALL)


class SourceConventions:
    """How one source writes what the standard leaves open, or what it gets wrong throughout.

    A reader learns them, and a writer builds them from the scheme's residue. The topics are:

        language-de      the code for a language, such as `deu` for the standard `ger`
        language-of-561  the language code on the references with this tag
        561              the citation style of the references with this tag, such as `code`
        type-A           the letter for a type of entry, such as a Cyrillic `а`
        leader           the positions of the leader that the standard leaves open
    """

    def __init__(self, residue: Iterable[Residue] = ()) -> None:
        self.by_topic: dict[str, str] = {}
        self.as_given: set[str] = set()
        """The tags that the source uses against table 4 or §6. Their fields are written back as they came."""
        self.finer_languages: dict[str, str] = {}
        """The BCP 47 tag that a language code stands for here, if it is finer than the code: pt-BR for `por`."""
        self._standard_topics: set[str] = set()
        self._codes: dict[str, str] = {}
        """The answers of `language_to_code` since the last convention was learnt."""
        for piece in filter(is_convention, residue):
            if piece.name == _AS_GIVEN:
                self.as_given.update(piece.value.split())
            else:
                self.by_topic[piece.name.removeprefix(_CONVENTION_PREFIX)] = piece.value

    def learn(self, topic: str, found: str, *, standard: str) -> str:
        """Make `found` the convention on a topic that has none yet. Return the convention.

        `standard` is what a writer does anyway, so a convention that equals it needs no residue.
        """
        if topic not in self.by_topic:
            self.by_topic[topic] = found
            self._codes.clear()
            if found == standard:
                self._standard_topics.add(topic)
        return self.by_topic[topic]

    def language_to_code(self, language: str) -> str:
        """A BCP 47 tag to the three characters that this source writes for it: `ru` to `rus`, and none to blanks."""
        if language not in self._codes:
            by_convention = parse_language_code(self.by_topic.get(f"language-{language}", ""))
            self._codes[language] = by_convention or languages.to_gost(language).ljust(3)
        return self._codes[language]

    def code_to_language(self, code: str) -> str:
        """A field's language code to a BCP 47 tag, or to an empty string if it is blank or unknown."""
        return self.finer_languages.get(code) or languages.from_gost(code)

    def to_residue(self) -> list[Residue]:
        """The scheme's residue for the conventions that differ from the standard, such as `usual-561: code`."""
        residue = sorted(
            Residue(FORMAT, _CONVENTION_PREFIX + topic, convention)
            for topic, convention in self.by_topic.items()
            if topic not in self._standard_topics
        )
        if self.as_given:
            residue.append(Residue(FORMAT, _AS_GIVEN, " ".join(sorted(self.as_given))))
        return residue


def is_convention(residue: Residue) -> bool:
    """Whether a piece of a scheme's residue holds a convention of its source: `usual-…` or `as-given`."""
    return residue.format == FORMAT and (residue.name.startswith(_CONVENTION_PREFIX) or residue.name == _AS_GIVEN)


def find_residue_value(residue: Iterable[Residue], name: str) -> str | None:
    """The value of the first piece of `folia` residue with this name, or None."""
    for piece in residue:
        if piece.name == name and piece.format == FORMAT:
            return piece.value
    return None


def find_language_code(residue: Iterable[Residue]) -> str:
    """The unusual language code that a fact's field had, from the fact's residue; or an empty string."""
    return parse_language_code(find_residue_value(residue, "language") or "")


def parse_language_code(value: str) -> str:
    """A value of residue to a language code, with a blank for each `#`: `ru#` to `ru `.

    An empty string unless the value is three printable ASCII characters.
    """
    return restore_blanks(value) if len(value) == 3 and value.isascii() and value.isprintable() else ""


def show_blanks(text: str) -> str:
    """Write `#` for each blank of a code or a leader, where positions count."""
    return text.replace(" ", "#")


def restore_blanks(text: str) -> str:
    """Write a blank for each `#`: the inverse of `show_blanks`."""
    return text.replace("#", " ")


def text_to_residue_value(text: str) -> str:
    """A field's text as one printable line, with a blank at either end escaped. `from_readable` is the inverse."""
    return _EDGE_BLANK.sub(escape_character(" "), to_readable(text))


def field_to_residue(field: Field) -> Residue:
    """A whole field as residue: `315/rus/2 0904` has the name `315` and the value `[rus2] 0904`."""
    value = text_to_residue_value(field.text)
    if field.mark.strip() or value.startswith("["):
        value = f"[{show_blanks(field.mark.ljust(4))}] {value}".rstrip()
    return Residue(FORMAT, show_blanks(field.tag), value)


def residue_to_field(residue: Residue) -> Field | None:
    """The inverse of `field_to_residue`, or None for residue that is not a ФОЛИЯ field."""
    if residue.format != FORMAT or not _TAG.fullmatch(residue.name):
        return None
    tag, match = restore_blanks(residue.name), _PART_AND_TEXT.fullmatch(residue.value)
    if match and match[1].isascii() and match[1].isprintable():
        return Field(tag, from_readable(match[2]), restore_blanks(match[1]))
    return Field(tag, from_readable(residue.value), NO_PART)


def leader_to_residue(leader: str, conventions: SourceConventions) -> list[Residue]:
    """An entry's residue for a status other than new, and for a leader unlike the first one of its source.

    The first leader that it is given becomes the source's convention, in `conventions`.
    """
    residue = []
    status, positions = leader[5:6], _extract_open_positions(leader)
    if status != NEW:
        residue.append(Residue(FORMAT, "status", show_blanks(status)))
    if positions != conventions.learn("leader", positions, standard=_extract_open_positions(LEADER)):
        residue.append(Residue(FORMAT, "leader", positions))
    return residue


def residue_to_leader(residue: list[Residue], conventions: SourceConventions) -> str:
    """The leader for an entry with this residue; where that is silent, the source's usual one or the standard's.

    Damaged residue is ignored, and so is a status that would delete.
    """
    if not residue and "leader" not in conventions.by_topic:
        return LEADER
    status = restore_blanks(find_residue_value(residue, "status") or NEW)
    if len(status) != 1 or status == DELETING:
        status = NEW
    positions = find_residue_value(residue, "leader") or conventions.by_topic.get("leader", "")
    standard = _extract_open_positions(LEADER)
    if len(positions) != len(standard) or not positions.isascii():
        positions = standard
    positions = restore_blanks(positions)
    return f"00000{status}{positions[:4]}0000000{positions[4:7]}454{positions[7]}"


def is_leader_residue(residue: Residue) -> bool:
    """Whether a piece of residue holds a record's status or the open positions of its leader."""
    return residue.format == FORMAT and residue.name in _LEADER_RESIDUE


def _extract_open_positions(leader: str) -> str:
    """Positions 6-9, 17-19 and 23 of a leader, which the standard leaves to the source, with `#` for a blank."""
    return show_blanks(leader[6:10].ljust(4) + leader[17:20].ljust(3) + leader[23:24].ljust(1))
