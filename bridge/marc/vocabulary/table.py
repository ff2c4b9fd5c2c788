"""`mappings/authority.toml`, compiled for both directions."""

import re
from enum import StrEnum
from typing import NamedTuple, TypeVar

from bridge.datafiles import Table
from bridge.findings import MappingError
from bridge.marc.vocabulary.systems import Systems
from bridge.marc.vocabulary.wording import Subfields
from bridge.model.kinds import LabelKind, LabelRole, LinkKind, NoteKind, SchemeKind
from bridge.model.languages import is_tag
from bridge.model.record import Field
from bridge.model.templates import FieldTemplate, parse_template
from bridge.run import Run

FORMAT = "marc21"
"""The name of this format's residue."""
ENDINGS = ("00", "10", "11", "30", "47", "48", "50", "51", "55", "62", "80", "81", "82", "85")
"""The last two digits that a heading's tag shares with its tracings' tags."""

_TEMPLATE = re.compile(r"\d(?:\d\d|XX) [#\d]{2}(?:\$[a-z\d][^$*]+)*\$[a-z]\*(?:\$[a-z\d][^$*]+)*")
_LINK_TAGS = {False: ("5XX", "7XX", "260", "682"), True: ("553", "253", "353")}
_Kind = TypeVar("_Kind", bound=StrEnum)


class Template(NamedTuple):
    """The usual field for a label or note."""

    tag: str
    form: FieldTemplate

    def around(self, wording: Subfields) -> Subfields:
        return [each for cell in self.form.cells for each in (wording if cell.is_slot else [(cell.code, cell.text)])]

    def field(self, text: str) -> Field:
        return Field.of(self.tag, self.form.indicators, self.around([(self.code, text)]))

    @property
    def code(self) -> str:
        return next(cell.code for cell in self.form.cells if cell.is_slot)

    def constant(self, code: str) -> str:
        return next((cell.text for cell in self.form.cells if cell.code == code), "")


class LinkRow(NamedTuple):
    tag: str
    indicators: str
    w: str
    relation: str
    phrases: dict[str, str]


class Dialect:
    """The tables of one of the two formats."""

    def __init__(self, table: Table, classifies: bool) -> None:
        self.classifies = classifies
        path = "authority.classification" if classifies else "authority"
        self.labels = {name: _template(text, f"{path}.labels.{name}") for name, text in table["labels"].items()}
        self.labels_by_w = {
            self.labels["hidden"].constant("w"): (LabelRole.HIDDEN, LabelKind.PLAIN),
            self.labels["abbreviation"].constant("w"): (LabelRole.ALTERNATIVE, LabelKind.ABBREVIATION),
            "": (LabelRole.ALTERNATIVE, LabelKind.PLAIN),
        }
        self.notes: dict[NoteKind, Template] = {}
        self.notes_by_tag: dict[str, dict[str, NoteKind]] = {}
        """Under each tag, the kind for each `$2`; under the empty string, the kind for any other."""
        self._compile_notes(table, path)
        self.links: dict[LinkKind, LinkRow] = {}
        self.links_by_w: dict[str, LinkKind] = {}
        self.links_by_term: dict[str, LinkKind] = {}
        self._compile_links(table["links"], path)

    def _compile_notes(self, table: Table, path: str) -> None:
        for name, text in table["notes"].items():
            kind = _member(NoteKind, name, f"{path}.notes.{name}")
            if text:
                template = self.notes[kind] = _template(text, f"{path}.notes.{name}")
                # 065 holds any classification, and only its `$2` tells which.
                source = template.constant("2") if template.tag == "065" else ""
                self.notes_by_tag.setdefault(template.tag, {}).setdefault(source, kind)
        for tag, name in table["notes_read"].items():
            if not re.fullmatch("[2-9][0-9]{2}|0[1-9][0-9]", tag):
                raise MappingError(f"{path}.notes_read.{tag}", "must be the tag of a data field other than 1XX")
            if name:
                self.notes_by_tag[tag] = {"": _member(NoteKind, name, f"{path}.notes_read.{tag}")}

    def _compile_links(self, table: Table, path: str) -> None:
        tags = _LINK_TAGS[self.classifies]
        for name, row in table.items():
            kind = _member(LinkKind, name, f"{path}.links.{name}")
            if not row.get("tag"):
                continue
            if row["tag"] not in tags:
                raise MappingError(f"{path}.links.{name}.tag", f"must be one of {', '.join(tags)}")
            phrases = {language: row[language] for language in ("ru", "en") if row.get(language)}
            indicators = row.get("indicators", "").replace("#", " ").ljust(2)[:2]
            self.links[kind] = LinkRow(row["tag"], indicators, row.get("w", ""), row.get("relation", ""), phrases)
            if row["tag"] == tags[0] and row.get("w") != "r":
                self.links_by_w.setdefault(row.get("w", ""), kind)
            for each in filter(None, [row.get("relation"), *phrases.values(), *row.get("also", ())]):
                self.links_by_term.setdefault(term(each), kind)


class Crosswalk:
    def __init__(self, run: Run) -> None:
        table = run.mapping("authority")
        for name in ("language", "heading_language"):
            if table[name] and not is_tag(table[name]):
                raise MappingError(f"authority.{name}", f"{table[name]!r} is not a language tag such as ru or pt-BR")
        self.language: str = table["language"]
        self.heading_language: str = table["heading_language"]
        self.code: str = table["code"].strip() or "local"
        self.classified = {_member(SchemeKind, name, "authority.classified") for name in table["classified"]}
        self.notation = _template(table["notation"], "authority.notation")
        self.systems = Systems(table["systems"])
        self.authority = Dialect(table, classifies=False)
        self.classification = Dialect(table["classification"], classifies=True)


def term(text: str) -> str:
    """A value of `$i` or `$4`, as the table is searched for it."""
    return text.strip(" .:").casefold()


def _template(text: str, key: str) -> Template:
    if not _TEMPLATE.fullmatch(text) or text[:2] == "00" or text[0] == "1" or ("X" in text[:3] and "labels" not in key):
        raise MappingError(key, f'must be a field with one * for the text, such as "680 ##$i*", not {text!r}')
    return Template(text[:3], parse_template(text[4:]))


def _member(kinds: type[_Kind], name: str, key: str) -> _Kind:
    try:
        return kinds(name)
    except ValueError:
        raise MappingError(key, f"there is no kind {name!r}; the kinds are {', '.join(kinds)}") from None
