"""A short cut for the commonest subject field, one term in a 650 or 653.

Such fields differ in their term, its code and its URI, and little else. So what the rest of a field comes to is
worked out once, by `Subjects` on stand-ins for those, and then serves as a stencil for every term like it.
"""

from functools import lru_cache
from typing import NamedTuple

from bridge.carriers.rdf.iris import is_absolute
from bridge.marc import scaffold
from bridge.marc.bibliographic.subject_fields import CHAIN, has_closing_stop
from bridge.marc.bibliographic.subjects import Subjects
from bridge.model import term_details
from bridge.model.pattern import Characteristics, Thesaurus, Unit, UnitKind
from bridge.model.record import DELIMITER, Field, from_readable
from bridge.model.residue import Residue
from bridge.model.templates import text_to_line
from bridge.run import Run

TERM = f"{DELIMITER}a"

_URI = f"{DELIMITER}0"
_CODE = DELIMITER + "".join(scaffold.residue_subfield(Residue(term_details.FORMAT, "code", ""))) + " "
_STAND_IN, _STAND_IN_CODE, _STAND_IN_URI = "\ue000term", "\ue000code", "stand-in:\ue000"
_MOST_STENCILS = 8_000
_new = tuple.__new__


class _ForWriting(NamedTuple):
    tag: str
    indicators: str
    rest: str
    unplaced: tuple[str, ...]
    """The origin of each fact that it holds as residue, or leaves out."""


class _ForReading(NamedTuple):
    kind: UnitKind
    thesaurus: Thesaurus | None
    code: str
    language: str
    characteristics: Characteristics
    uri: str
    residue: tuple[Residue, ...]


@lru_cache(4)
def _stores(settings: str) -> tuple[dict[object, _ForWriting | None], dict[object, _ForReading | None]]:
    """A run lasts for one chunk of the input. Stencils outlive it, for as long as the settings are the same."""
    return {}, {}


class Stencils:
    """Get it with `run.once(Stencils)`. Each method gives None where the long way must be taken."""

    def __init__(self, run: Run) -> None:
        self._keeps = run.keeps
        self._trial = Run(run.options)
        self._for_writing, self._for_reading = _stores(repr((run.options.plain, run.mapping("thesauri"))))

    def field(self, unit: Unit, language: str, links: str) -> Field | None:
        text = unit.text
        if not text or text[-1] == "." or CHAIN in text or DELIMITER in text:
            return None
        code, uri = unit.code and _STAND_IN_CODE, unit.uri and _STAND_IN_URI
        key = unit.kind, unit.thesaurus, code, unit.language, unit.characteristics, uri, unit.residue
        try:
            stencil = self._for_writing[key, language, unit.origin]
        except KeyError:
            stencil = self._cut_for_writing(_ForReading(*key), language, unit.origin)
        if not stencil:
            return None
        tag, indicators, rest, unplaced = stencil
        if (rest[:1] == "." and not has_closing_stop(f"{text}.")) or (uri and not is_absolute(unit.uri)):
            return None
        if uri:
            rest = rest.replace(uri, unit.uri)
        if code:
            rest = rest.replace(code, text_to_line(unit.code))
        for origin in unplaced:
            self._keeps(origin)
        return _new(Field, (tag, f"{indicators}{links}{TERM}{text}{rest}", ""))

    def unit(self, tag: str, indicators: str, text: str, rest: str, language: str) -> Unit | None:
        """`text` is that of the first subfield, `$a`, and `rest` the other subfields."""
        if not text or CHAIN in text:
            return None
        if text[-1] == "." and tag == "650" and has_closing_stop(text):
            text, rest = text[:-1], f".{rest}"
        code = uri = ""
        if _URI in rest:
            rest, uri = _lifted(rest, _URI, _STAND_IN_URI)
            if not is_absolute(uri):
                return None
        if _CODE in rest:
            rest, code = _lifted(rest, _CODE, _STAND_IN_CODE)
        try:
            stencil = self._for_reading[tag, indicators, rest, language]
        except KeyError:
            stencil = self._cut_for_reading(tag, indicators, rest, language)
        if not stencil:
            return None
        kind, thesaurus, _, language, characteristics, _, residue = stencil
        return Unit(kind, text, thesaurus, code and from_readable(code), language, characteristics, uri, residue, tag)

    def _cut_for_writing(self, like: _ForReading, language: str, origin: str) -> _ForWriting | None:
        tag, text, _ = self._trial.once(Subjects).field(Unit(like.kind, _STAND_IN, *like[1:], origin), language)
        ledger = self._trial.drain()
        indicators, found, rest = text.partition(TERM + _STAND_IN)
        is_sound = found and len(indicators) == 2 and not ledger.findings
        unplaced = tuple((ledger.residue + ledger.dropped).elements())
        stencil = _ForWriting(tag, indicators, rest, unplaced) if is_sound else None
        if len(self._for_writing) > _MOST_STENCILS:
            self._for_writing.clear()
        return self._for_writing.setdefault((tuple(like), language, origin), stencil)

    def _cut_for_reading(self, tag: str, indicators: str, rest: str, language: str) -> _ForReading | None:
        stencil = None
        if TERM not in rest:
            found = self._trial.once(Subjects).subject(tag, f"{indicators}{TERM}{_STAND_IN}{rest}", language)
            unit, position = found or (None, {})
            if not self._trial.drain().findings and isinstance(unit, Unit) and _stands_in(unit) and not position:
                stencil = _ForReading._make(getattr(unit, name) for name in _ForReading._fields)
        if len(self._for_reading) > _MOST_STENCILS:
            self._for_reading.clear()
        return self._for_reading.setdefault((tag, indicators, rest, language), stencil)


def _lifted(subfields: str, opening: str, stand_in: str) -> tuple[str, str]:
    """The subfields with a stand-in for the value of the first that opens so, and that value."""
    before, _, after = subfields.partition(opening)
    value, delimiter, after = after.partition(DELIMITER)
    return f"{before}{opening}{stand_in}{delimiter}{after}", value


def _stands_in(unit: Unit) -> bool:
    """The stand-ins came through whole, and nowhere else."""
    are_whole = unit.text == _STAND_IN and unit.code in ("", _STAND_IN_CODE) and unit.uri in ("", _STAND_IN_URI)
    return are_whole and not any("\ue000" in each.value for each in unit.residue)
