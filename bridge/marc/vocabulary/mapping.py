"""`mappings/authority.toml`, checked and compiled for both directions."""

import re
from enum import StrEnum
from typing import NamedTuple, TypeVar

from bridge.datafiles import Table
from bridge.findings import MappingError
from bridge.marc.vocabulary.heading_text import Subfields
from bridge.marc.vocabulary.systems import KnownSystems
from bridge.messages import Message
from bridge.model.kinds import LabelKind, LabelRole, LinkKind, NoteKind, SchemeKind
from bridge.model.languages import is_tag
from bridge.model.record import Field
from bridge.model.templates import SubfieldTemplate, parse_template
from bridge.run import Run

ENDINGS = ("00", "10", "11", "30", "47", "48", "50", "51", "55", "62", "80", "81", "82", "85")
"""The last two digits that a heading's tag shares with its tracings' tags: 151, 451, 551 and 751 are all places."""
TOPIC_ENDING = "50"
LOCAL_CODE = "local"
"""The source code of a vocabulary that has no registered one."""

_TEMPLATE = re.compile(r"\d(?:\d\d|XX) [#\d]{2}(?:\$[a-z\d][^$*]+)*\$[a-z]\*(?:\$[a-z\d][^$*]+)*")
_NOTE_TAG = re.compile("[2-9][0-9]{2}|0[1-9][0-9]")
_Kind = TypeVar("_Kind", bound=StrEnum)


class FactTemplate(NamedTuple):
    """The usual field for a label, a note or a notation, such as `065 ##$a*$2rugasnti`."""

    tag: str
    """A label's may end in `XX`, which stands for the ending of the record's own heading."""
    indicators: str
    cells: tuple[SubfieldTemplate, ...]

    @property
    def slot_code(self) -> str:
        """The code of the subfield that holds the text."""
        return next(cell.code for cell in self.cells if cell.is_slot)

    @property
    def constants(self) -> dict[str, str]:
        """The other subfields, by code."""
        return {cell.code: cell.text for cell in self.cells if not cell.is_slot}

    def build_field(self, text: str) -> Field:
        return Field.of(self.tag, self.indicators, self.build_subfields([(self.slot_code, text)]))

    def build_subfields(self, text_subfields: Subfields) -> Subfields:
        """The template's subfields, with `text_subfields` in place of its slot."""
        subfields = []
        for cell in self.cells:
            if cell.is_slot:
                subfields += text_subfields
            else:
                subfields.append((cell.code, cell.text))
        return subfields


class LinkFieldRule(NamedTuple):
    """How one kind of link is written: a row of `[links]`."""

    tag: str
    indicators: str
    w: str
    """The control subfield `$w`."""
    relation: str
    """For `$4`."""
    phrases: dict[str, str]
    """For `$i`, by language."""


class FormatTables:
    """The tables of labels, notes and links for one of the two formats: authority or classification."""

    def __init__(self, table: Table, *, is_classification: bool) -> None:
        self.is_classification = is_classification
        self.key = "authority.classification" if is_classification else "authority"
        """Where these tables stand in a mapping file."""

        self.labels = {
            name: _compile_template(text, f"{self.key}.labels.{name}", may_end_in_xx=True)
            for name, text in table["labels"].items()
        }
        self.variants_by_w = {
            self.labels["hidden"].constants.get("w", ""): (LabelRole.HIDDEN, LabelKind.PLAIN),
            self.labels["abbreviation"].constants.get("w", ""): (LabelRole.ALTERNATIVE, LabelKind.ABBREVIATION),
            "": (LabelRole.ALTERNATIVE, LabelKind.PLAIN),
        }
        """The role and kind of the label in a 4XX, by its `$w`."""

        self.notes: dict[NoteKind, FactTemplate] = {}
        self.notes_by_tag: dict[str, dict[str, NoteKind]] = {}
        """Under each tag, the kind for each `$2`; under the empty string, the kind for any other."""
        self._compile_notes(table)

        self.links: dict[LinkKind, LinkFieldRule] = {}
        self.links_by_w: dict[str, LinkKind] = {}
        self._links_by_phrase: dict[str, LinkKind] = {}
        for name, row in table["links"].items():
            self._compile_link(name, row)

    def find_link_kind(self, phrase: str) -> LinkKind | None:
        """The kind of link that a value of `$i` or `$4` names, such as `См. также:` or `BTG`."""
        return self._links_by_phrase.get(fold_phrase(phrase))

    def _compile_notes(self, table: Table) -> None:
        for name, text in table["notes"].items():
            key = f"{self.key}.notes.{name}"
            kind = _parse_kind(NoteKind, name, key)
            if text:
                template = self.notes[kind] = _compile_template(text, key)
                # 065 holds any classification, and only its `$2` tells which.
                source = template.constants.get("2", "") if template.tag == "065" else ""
                self.notes_by_tag.setdefault(template.tag, {}).setdefault(source, kind)
        for tag, name in table["notes_read"].items():
            key = f"{self.key}.notes_read.{tag}"
            if not _NOTE_TAG.fullmatch(tag):
                raise MappingError(key, Message("must be the tag of a data field other than 1XX"))
            if name:
                self.notes_by_tag[tag] = {"": _parse_kind(NoteKind, name, key)}

    def _compile_link(self, name: str, row: Table) -> None:
        key = f"{self.key}.links.{name}"
        kind = _parse_kind(LinkKind, name, key)
        if not row.get("tag"):
            return
        tags = ("553", "253", "353") if self.is_classification else ("5XX", "7XX", "260", "682")
        if row["tag"] not in tags:
            raise MappingError(f"{key}.tag", Message("must be one of {choices}", choices=", ".join(tags)))
        rule = self.links[kind] = LinkFieldRule(
            tag=row["tag"],
            indicators=row.get("indicators", "").replace("#", " ").ljust(2)[:2],
            w=row.get("w", ""),
            relation=row.get("relation", ""),
            phrases={language: row[language] for language in ("ru", "en") if row.get(language)},
        )
        if rule.tag in ("5XX", "553") and rule.w != "r":  # `$wr` only says that `$i` or `$4` names the kind
            self.links_by_w.setdefault(rule.w, kind)
        for phrase in filter(None, [rule.relation, *rule.phrases.values(), *row.get("also", ())]):
            self._links_by_phrase.setdefault(fold_phrase(phrase), kind)


class AuthorityMapping:
    """The whole of `mappings/authority.toml`, as the user's mapping file leaves it. Get it by `run.once`."""

    def __init__(self, run: Run) -> None:
        table = run.mapping("authority")
        for name in ("language", "heading_language"):
            if table[name] and not is_tag(table[name]):
                problem = Message("{value!r} is not a language tag such as ru or pt-BR", value=table[name])
                raise MappingError(f"authority.{name}", problem)
        self.language: str = table["language"]
        self.heading_language: str = table["heading_language"]
        self.source_code: str = table["code"].strip() or LOCAL_CODE
        self.classified_kinds = {_parse_kind(SchemeKind, name, "authority.classified") for name in table["classified"]}
        self.notation = _compile_template(table["notation"], "authority.notation")
        self.systems = KnownSystems(table["systems"])
        self.authority = FormatTables(table, is_classification=False)
        self.classification = FormatTables(table["classification"], is_classification=True)


def fold_phrase(phrase: str) -> str:
    """A value of `$i` or `$4` without its case and outer punctuation: `См. также:` is `см. также`."""
    return phrase.strip(" .:").casefold()


def _compile_template(text: str, key: str, *, may_end_in_xx: bool = False) -> FactTemplate:
    tag = text[:3]
    if not _TEMPLATE.fullmatch(text) or tag.startswith(("00", "1")) or ("X" in tag and not may_end_in_xx):
        problem = Message('must be a field with one * for the text, such as "680 ##$i*", not {value!r}', value=text)
        raise MappingError(key, problem)
    return FactTemplate(tag, *parse_template(text[4:]))


def _parse_kind(kinds: type[_Kind], name: str, key: str) -> _Kind:
    try:
        return kinds(name)
    except ValueError:
        problem = Message("there is no kind {name!r}; the kinds are {kinds}", name=name, kinds=", ".join(kinds))
        raise MappingError(key, problem) from None
