"""Tables 4, 5 and 6 of the standard, compiled from `mappings/folia.toml`."""

import re
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, TypeVar

from bridge.findings import MappingError
from bridge.model.kinds import EntryKind, LabelKind, LabelRole, LinkKind, NoteKind, SchemeKind
from bridge.model.spelling import TO_LATIN
from bridge.run import Run

K = TypeVar("K", bound=StrEnum)

Kind = LabelKind | NoteKind | LinkKind

ID, HEADWORD, CODE, ENTRY_TYPE = "001", "100", "150", "320"
SOURCE_TYPE, REGISTRATION, TITLE = "800", "810", "811"
NO_PART = "    "
"""The implementation part of a field with no language and no link mark."""
CITATION_FORMS = ("name", "code", "code=name", "name=code")

_COLUMNS = "BTKGPSRUD"
_UNLISTED_SOURCE_TAGS = ("301",)  # §5.4.5 and Appendix А have it, and table 4 does not
_HIDDEN = (LabelKind.INDEX_FORM, LabelKind.DEPRECATED_SYNONYM)
_USE_TAGS = ("500", "502", "504", "506")  # in an ascriptor's entry they are its «см.» (§6, note to 583)


@dataclass(frozen=True, slots=True)
class Element:
    """A row of table 4; or a kind of fact that has no tag, whose `tag` is then the kind's name."""

    tag: str
    kind: Kind | None = None
    role: LabelRole = LabelRole.ALTERNATIVE
    obligation: str = "o" * len(_COLUMNS)
    repeats: bool = True
    source: bool = False
    form: re.Pattern[str] | None = None
    cites: str = "name"
    otherwise: str = ""
    name: str = ""

    @property
    def is_tagged(self) -> bool:
        return self.tag[0].isdigit()

    def is_mandatory(self, source_type: str) -> bool:
        return self._obligation(source_type) == "M"

    def is_allowed(self, source_type: str) -> bool:
        return self._obligation(source_type) != "-"

    def _obligation(self, source_type: str) -> str:
        """Type Z has no column: it must have what all the others must, and may have anything."""
        if source_type in _COLUMNS:
            return self.obligation[_COLUMNS.index(source_type)]
        return "M" if set(self.obligation) == {"M"} else "o"


class Table:
    def __init__(self, run: Run) -> None:
        mapping = run.mapping("folia")
        rows = {tag: _element(tag, row) for tag, row in mapping["tags"].items()}
        rows[HEADWORD] = replace(rows[HEADWORD], kind=LabelKind.PLAIN, role=LabelRole.PREFERRED)
        rows[TITLE] = replace(rows[TITLE], kind=LabelKind.PLAIN, role=LabelRole.PREFERRED)
        self.rows = rows
        self.source_tags = frozenset([*(tag for tag in rows if rows[tag].source), *_UNLISTED_SOURCE_TAGS])
        self.source_kinds = _letters(mapping, "source_types", SchemeKind)
        self.entry_kinds = _letters(mapping, "entry_types", EntryKind)
        self.source_letters = {kind: letter for letter, kind in self.source_kinds.items()}
        self.entry_letters = {kind: letter for letter, kind in self.entry_kinds.items()}
        self.usual_entry_letters: dict[str, str] = mapping["usual_entry_types"]
        self.nearest: dict[str, str] = mapping["nearest_tags"]

        kinds: list[Kind] = [*LabelKind, *NoteKind, *LinkKind]
        untagged = {str(kind): Element(str(kind), kind, _role(kind)) for kind in kinds}
        of_source = [row for row in rows.values() if row.kind and row.source]
        of_entry = [row for row in rows.values() if row.kind and not row.source]
        # An entry may have a source's field of its own, such as its own date, unless an entry's tag says the same.
        said = {row.kind for row in of_entry}
        of_entry += [row for row in of_source if row.kind not in said and row.tag != REGISTRATION]
        self.of_source = untagged | {row.tag: row for row in of_source}
        self.of_concept = untagged | {row.tag: row for row in of_entry}
        self.of_ascriptor = self.of_concept | {tag: replace(rows[tag], kind=LinkKind.USE) for tag in _USE_TAGS}
        self.of_group = self.of_concept | {"530": replace(rows["530"], kind=LinkKind.MEMBER)}

    def demanded_of_entries(self, source_type: str) -> list[str]:
        """The tags, beyond identifier, headword and type, that every entry of such a source must have."""
        mandatory = (tag for tag, row in self.rows.items() if row.is_mandatory(source_type) and not row.source)
        return [tag for tag in mandatory if tag not in (ID, HEADWORD, ENTRY_TYPE)]


def usual_elements(elements: dict[str, Element]) -> dict[Kind, Element]:
    """The element to write each kind of fact in: the first tag that holds it. Headwords and titles stand apart."""
    usual: dict[Kind, Element] = {}
    for element in sorted(elements.values(), key=lambda each: not each.is_tagged):
        if element.kind and element.role is not LabelRole.PREFERRED:
            usual.setdefault(element.kind, element)
    return usual


def type_letter(text: str) -> str:
    """A type as Appendix А itself mistypes it: in lower case, or with a Cyrillic letter for the Latin."""
    return text.strip().upper().translate(TO_LATIN)


def _element(tag: str, row: dict[str, Any]) -> Element:
    key = f"folia.tags.{tag}"
    if not re.fullmatch("[0-9][0-9A-Za-z]{2}", tag):
        raise MappingError(key, "a tag is a digit and two more digits or Latin letters")
    obligation = row.get("obligation", "o" * len(_COLUMNS))
    if not re.fullmatch(f"[M+o-]{{{len(_COLUMNS)}}}", obligation):
        raise MappingError(f"{key}.obligation", f"must be {len(_COLUMNS)} of the letters M + o -")
    if (cites := row.get("cites") or "name") not in CITATION_FORMS:
        raise MappingError(f"{key}.cites", f"must be one of {', '.join(CITATION_FORMS)}")
    try:
        form = re.compile(row["form"]) if row.get("form") else None
    except re.error as error:
        raise MappingError(f"{key}.form", f"is not a regular expression: {error}") from error
    kind: Kind | None = None
    if row.get("link"):
        kind = _named(LinkKind, row["link"], f"{key}.link")
    elif row.get("note"):
        kind = _named(NoteKind, row["note"], f"{key}.note")
    elif row.get("label"):
        kind = _named(LabelKind, row["label"], f"{key}.label")
    repeats, source, otherwise = row.get("repeats", True), row.get("source", False), row.get("otherwise", "")
    if source and isinstance(kind, LinkKind):
        raise MappingError(f"{key}.source", "a source has no links")
    return Element(tag, kind, _role(kind), obligation, repeats, source, form, cites, otherwise, row.get("name", ""))


def _role(kind: Kind | None) -> LabelRole:
    return LabelRole.HIDDEN if kind in _HIDDEN else LabelRole.ALTERNATIVE


def _letters(mapping: dict[str, Any], name: str, kinds: type[K]) -> dict[str, K]:
    return {letter: _named(kinds, word, f"folia.{name}.{letter}") for letter, word in mapping[name].items()}


def _named(kinds: type[K], word: str, key: str) -> K:
    if word not in list(kinds):
        raise MappingError(key, f"must be one of {', '.join(kinds)}, not {word!r}")
    return kinds(word)
