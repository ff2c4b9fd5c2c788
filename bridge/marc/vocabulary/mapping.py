"""`mappings/authority.toml`, compiled for both directions.

A row that is wrong in itself is refused here. `mapping_check` refuses those whose fields would not be read back.
"""

import re
from enum import StrEnum
from typing import NamedTuple, TypeVar

from bridge.datafiles import Table
from bridge.findings import MappingError
from bridge.marc.vocabulary.heading_text import Subfields
from bridge.marc.vocabulary.systems import KnownSystems
from bridge.messages import Message
from bridge.model.kinds import MATCHES, USES, LabelKind, LabelRole, LinkKind, NoteKind, SchemeKind
from bridge.model.languages import is_tag
from bridge.model.record import Field
from bridge.model.templates import SubfieldTemplate, parse_template
from bridge.run import Run

ENDINGS = ("00", "10", "11", "30", "47", "48", "50", "51", "55", "62", "80", "81", "82", "85")
"""The last two digits that a heading's tag shares with its tracings' tags: 151, 451, 551 and 751 are all places."""
LINKING_ENDINGS = tuple(ending for ending in ENDINGS if ending[0] != "8")
"""Those of a 7XX. A 78X gives the heading as a subdivision, which is neither a translation nor another concept."""
TOPIC_ENDING = "50"
LOCAL_CODE = "local"
"""The source code of a vocabulary that has no registered one."""

_TEMPLATE = re.compile(r"\d(?:\d\d|XX) [#\d]{2}(?:\$[a-z\d][^$*]+)*\$[a-z]\*(?:\$[a-z\d][^$*]+)*")
_NOTE_TAG = re.compile("[2-9][0-9]{2}|0[1-9][0-9]")
_INDICATORS = re.compile("[#0-9 ]{0,2}")
_CONTROL_SUBFIELD = re.compile("[a-z]{0,4}")
_LABEL_MEANINGS = {
    "alternative": (LabelRole.ALTERNATIVE, LabelKind.PLAIN),
    "abbreviation": (LabelRole.ALTERNATIVE, LabelKind.ABBREVIATION),
    "hidden": (LabelRole.HIDDEN, LabelKind.PLAIN),
    "preferred": (LabelRole.PREFERRED, LabelKind.PLAIN),
}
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

    def has_same_constants(self, field: Field) -> bool:
        """Whether the field has each of the template's fixed subfields, such as `$2rugasnti`, outer blanks aside."""
        return all(field.get(code).strip() == text.strip() for code, text in self.constants.items())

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


class LabelFieldRule(NamedTuple):
    """How one sort of label is written: a row of `[labels]`."""

    template: FactTemplate
    role: LabelRole
    kind: LabelKind
    states_language: bool
    """The field always has its language in `$7`, as a translation in a 7XX must."""

    def list_tags(self) -> list[str]:
        """Every tag that the rule may write: for `4XX` that is 400, 410 and so on."""
        block, ending = self.template.tag[0], self.template.tag[1:]
        if ending != "XX":
            return [self.template.tag]
        return [block + ending for ending in (LINKING_ENDINGS if block == "7" else ENDINGS)]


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

    def __init__(self, table: Table, users_table: Table, *, is_classification: bool) -> None:
        """`users_table` is the part of `table` that the user's mapping file gave."""
        self.is_classification = is_classification
        self.key = "authority.classification" if is_classification else "authority"
        """Where these tables stand in a mapping file."""

        self.labels = {name: self._compile_label(name, text) for name, text in table["labels"].items()}
        self.variants_by_w = {
            self.labels["hidden"].template.constants.get("w", ""): _LABEL_MEANINGS["hidden"],
            self.labels["abbreviation"].template.constants.get("w", ""): _LABEL_MEANINGS["abbreviation"],
            "": _LABEL_MEANINGS["alternative"],
        }
        """The role and kind of the label in a 4XX, by its `$w`."""

        self.notes: dict[NoteKind, FactTemplate] = {}
        self.notes_by_tag: dict[str, dict[FactTemplate, NoteKind]] = {}
        """For each tag that is read as a note, the first kind to have each of its templates."""
        self._default_note_kinds: dict[str, NoteKind] = {}
        """By tag, the kind of a field that fits none of the templates."""
        for name, text in table["notes"].items():
            self._compile_note(name, text)
        users_note_tags = {text[:3] for text in users_table.get("notes", {}).values()}
        for tag, name in table["notes_read"].items():
            # Our own row for a tag gives way to a kind of note that the user has put in that field.
            if tag in users_table.get("notes_read", {}) or tag not in users_note_tags:
                self._compile_note_to_read(tag, name)

        self.links: dict[LinkKind, LinkFieldRule] = {}
        self.links_by_w: dict[str, LinkKind] = {}
        self._links_by_phrase: dict[str, LinkKind] = {}
        for name, row in table["links"].items():
            self._compile_link(name, row)

    def find_note_kind(self, field: Field) -> NoteKind | None:
        """The kind of note in a field: that of the template for its tag that fits it best, or else the tag's default.

        None if the mapping reads no note from such a field.
        """
        kinds, default = self.notes_by_tag.get(field.tag, {}), self._default_note_kinds.get(field.tag)
        if default and len(kinds) < 2:
            return default

        def rate_fit(template: FactTemplate) -> tuple[int, bool, bool]:
            return len(template.constants), template.indicators == field.indicators, bool(field.get(template.slot_code))

        fitting = [template for template in kinds if template.has_same_constants(field)]
        return kinds[max(fitting, key=rate_fit)] if fitting else default

    def find_link_kind(self, phrase: str) -> LinkKind | None:
        """The kind of link that a value of `$i` or `$4` names, such as `См. также:` or `BTG`. None if it is unknown."""
        return self._links_by_phrase.get(fold_phrase(phrase))

    def _compile_label(self, name: str, text: str) -> LabelFieldRule:
        """The rule for a row of `[labels]`, such as `alternative = "4XX ##$a*"`. Raises `MappingError` if it is bad."""
        key = f"{self.key}.labels.{name}"
        template = _compile_template(text, key, may_end_in_xx=True)
        is_linking_entry = template.tag[0] == "7"
        if template.tag.endswith("XX"):
            unused_indicators = template.indicators[0] if is_linking_entry else template.indicators
            if template.tag[0] == "0" or template.slot_code != "a" or unused_indicators.strip():
                problem = Message(
                    "a field with XX takes its indicators and subfields from the heading, "
                    'so it must be like "4XX ##$a*" or "7XX #4$a*"'
                )
                raise MappingError(key, problem)
        role, kind = _LABEL_MEANINGS[name]
        states_language = role is LabelRole.PREFERRED and is_linking_entry and not self.is_classification
        return LabelFieldRule(template, role, kind, states_language)

    def _compile_note(self, name: str, text: str) -> None:
        """Add a row of `[notes]`, such as `scope = "680 ##$i*"`, to the tables for writing and for reading notes.

        An empty row adds nothing. Raises `MappingError` for an unknown kind, a bad template, or a field for the date of
        creation or change.
        """
        key = f"{self.key}.notes.{name}"
        kind = _parse_kind(NoteKind, name, key)
        if not text:
            return
        if kind in (NoteKind.CREATED, NoteKind.MODIFIED):
            raise MappingError(key, Message("this date stands in 008 or 005, and cannot have another field"))
        template = self.notes[kind] = _compile_template(text, key)
        self.notes_by_tag.setdefault(template.tag, {}).setdefault(template, kind)
        # 065 holds any classification, so one with an unknown `$2` is of none of our kinds.
        if not (template.tag == "065" and "2" in template.constants):
            self._default_note_kinds.setdefault(template.tag, kind)

    def _compile_note_to_read(self, tag: str, name: str) -> None:
        """Add a row of `[notes_read]`, which makes every field with its tag a note of one kind, despite `[notes]`.

        A row with an empty kind adds nothing. Raises `MappingError` for a bad tag or kind.
        """
        key = f"{self.key}.notes_read.{tag}"
        if not _NOTE_TAG.fullmatch(tag):
            raise MappingError(key, Message("must be the tag of a data field other than 1XX"))
        if name:
            self.notes_by_tag[tag] = {}
            self._default_note_kinds[tag] = _parse_kind(NoteKind, name, key)

    def _compile_link(self, name: str, row: Table) -> None:
        """Add a row of `[links]` to `links`, and index its kind by `$w` and by phrase, where the first row wins.

        A row with an empty tag adds nothing. Raises `MappingError` for a bad row, or if an `also` phrase is taken.
        """
        key = f"{self.key}.links.{name}"
        kind = _parse_kind(LinkKind, name, key)
        if row.get("tag") == "":
            return
        _check_link_row(kind, row, key, is_classification=self.is_classification)
        usual_indicators = "#4" if row["tag"] == "7XX" else "##"
        rule = self.links[kind] = LinkFieldRule(
            tag=row["tag"],
            indicators=(row.get("indicators") or usual_indicators).replace("#", " ").ljust(2),
            w=row.get("w", ""),
            relation=row.get("relation", ""),
            phrases={language: row[language] for language in ("ru", "en") if row.get(language)},
        )
        # In a 5XX only `$w`/0 tells the kind, and `r` there says that `$i` or `$4` does.
        if rule.tag == "5XX" and rule.w[:1] != "r" and kind not in MATCHES:
            self.links_by_w.setdefault(rule.w[:1], kind)
        elif rule.tag == "553" and rule.w != "r":
            self.links_by_w.setdefault(rule.w, kind)
        for phrase in filter(None, [rule.relation, *rule.phrases.values()]):
            self._links_by_phrase.setdefault(fold_phrase(phrase), kind)
        for phrase in filter(None, row.get("also", ())):
            owner = self._links_by_phrase.setdefault(fold_phrase(phrase), kind)
            if owner is not kind:
                problem = Message("{value!r} is already read as the link `{kind}`", value=phrase, kind=owner.value)
                raise MappingError(f"{key}.also", problem)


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
        users_table = run.options.overlay.get("authority", {})
        self.systems = KnownSystems(table["systems"], users_table.get("systems", {}))
        self.authority = FormatTables(table, users_table, is_classification=False)
        self.classification = FormatTables(
            table["classification"], users_table.get("classification", {}), is_classification=True
        )


def fold_phrase(phrase: str) -> str:
    """A value of `$i` or `$4` without its case and outer punctuation: `См. также:` is `см. также`."""
    return phrase.strip(" .:").casefold()


def _check_link_row(kind: LinkKind, row: Table, key: str, *, is_classification: bool) -> None:
    """Refuse a row of `[links]` with a value that could not be written, or would not be read back."""
    tags = _list_link_tags(kind, is_classification)
    if not tags:
        raise MappingError(key, Message("a classification record has no field for a match"))
    tag = row.get("tag")
    if tag not in tags:
        raise MappingError(f"{key}.tag", Message("must be one of {choices}", choices=", ".join(tags)))
    if not _INDICATORS.fullmatch(row.get("indicators", "")):
        raise MappingError(f"{key}.indicators", Message('must be two indicators, such as "0#"'))
    if tag == "5XX" and row.get("indicators", "").strip("# "):
        raise MappingError(f"{key}.indicators", Message("a 5XX takes its indicators from the heading that it names"))
    if not _CONTROL_SUBFIELD.fullmatch(row.get("w", "")):
        raise MappingError(f"{key}.w", Message("must be at most four small Latin letters"))
    if is_classification and row.get("relation"):
        raise MappingError(f"{key}.relation", Message("a link in a classification record has no $4"))
    if tag == "5XX" and kind in MATCHES and not row.get("relation"):
        raise MappingError(f"{key}.relation", Message("a match in a 5XX is known by its $4, so this cannot be empty"))
    if tag in ("682", "253", "353") and not (row.get("ru") and row.get("en")):
        raise MappingError(key, Message("a link in {tag} is known by its phrase, so it needs `ru` and `en`", tag=tag))


def _list_link_tags(kind: LinkKind, is_classification: bool) -> tuple[str, ...]:
    """The tags that the mapping may give to this kind of link. A match in a classification record has none."""
    if is_classification:
        return () if kind in MATCHES else ("553", "253", "353")
    if kind in MATCHES:
        return "7XX", "5XX"
    if kind in USES:
        return ("260",)
    return ("682", "5XX") if kind is LinkKind.REPLACED_BY else ("5XX",)


def _compile_template(text: str, key: str, *, may_end_in_xx: bool = False) -> FactTemplate:
    """Parse a mapping's template, such as `680 ##$i*`.

    Raises `MappingError` for `key` unless it is a data field, other than a heading (1XX), with just one `*`.
    """
    tag = text[:3]
    if not _TEMPLATE.fullmatch(text) or tag.startswith(("00", "1")) or ("X" in tag and not may_end_in_xx):
        problem = Message('must be a field with one * for the text, such as "680 ##$i*", not {value!r}', value=text)
        raise MappingError(key, problem)
    return FactTemplate(tag, *parse_template(text[4:]))


def _parse_kind(kinds: type[_Kind], name: str, key: str) -> _Kind:
    """The member of `kinds` that `name` spells. If there is none, raises a `MappingError` for `key` that lists them."""
    try:
        return kinds(name)
    except ValueError:
        problem = Message("there is no kind {name!r}; the kinds are {kinds}", name=name, kinds=", ".join(kinds))
        raise MappingError(key, problem) from None
