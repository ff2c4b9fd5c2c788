r"""What MARC has no place for, as directives: `[gost-bridge FORMAT NAME] value`.

A directive about a field stands in its `$7`. One about the whole record is a nonpublic note: a 667, or in a
classification record a 683. So is one about a field that has no `$7`, and then `$8` ties the two together:

    450 ##$aТурф$7(dpenmw)[gost-bridge model detail] kind=synonym
    667 ##$a[gost-bridge model note] kind=location | с. 12
    080 ##$8100.1\u$a553.97
    667 ##$8100.2\u$a[gost-bridge model detail] mark=1
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from itertools import count
from typing import NamedTuple, TypeVar
from urllib.parse import quote, unquote

from bridge.findings import BridgeError
from bridge.marc import common_fields
from bridge.marc.vocabulary.heading_text import restore_whitespace
from bridge.messages import Message
from bridge.model.details import Details, apply_detail, find_unstated_details, is_valid_detail
from bridge.model.kinds import LinkKind, NoteKind
from bridge.model.record import DELIMITER, Field, from_readable
from bridge.model.residue import Residue
from bridge.model.templates import text_to_line
from bridge.model.vocabulary import Fact, Label, Link, Note

DIRECTIVE_OPENING = "[gost-bridge "
MODEL = "model"
"""The format under which the model's own facts and details travel."""
DETAIL = "detail"
"""The keyword of the directive that says what a field fails to say of its fact."""
STAND_IN = "stand-in"
"""The detail of a 1XX that is no label, and is there only because a record must have a heading."""
IMPLIED = "implied"
"""The detail of a 4XX or 5XX that only follows from what another record states."""

_TAGS_WITH_SUBFIELD_7 = re.compile(r"[1457]\d\d|024|065|[23]60|67[0578]|680")
_TIE = re.compile(r"([1-9]\d{2,8})\.(\d{1,9})\\u")
"""A `$8` of ours: the number of the tie, and a place in it. Place 1 is what the directives are about."""
_ANY_LINK_NUMBER = re.compile(r"\x1f8(\d{1,8})")
_FIRST_TIE_NUMBER = 100  # lower numbers are link marks
_FIELD_ROOM = 2_400  # characters, of up to four bytes, that a field surely holds
_ESCAPED_IN_DETAIL = re.compile(r"[\s%|\x00-\x1f\x7f\ufffe\uffff]")

_Kind = TypeVar("_Kind", bound=StrEnum)


class BadDirectiveError(BridgeError):
    """A directive that was edited into something we cannot read."""


class Directive(NamedTuple):
    """One piece of residue in a record: the model's own, such as `kind=creator | ВИНИТИ`, or another format's."""

    residue: Residue
    children: Sequence["Directive"] = ()
    """The directives about this one, such as the titles under a `scheme`."""

    @classmethod
    def build(cls, keyword: str, details: Details, text: str = "", children: Sequence["Directive"] = ()) -> "Directive":
        """A directive of the model. Its value is `name=value` for each detail, and then any text after `|`."""
        words = [f"{name}={_escape_detail(value)}" for name, value in details.items()]
        if text:
            words += ["|", text_to_line(text)]
        return cls(Residue(MODEL, keyword, " ".join(words)), children)

    @property
    def keyword(self) -> str:
        """Such as `detail`, `note` or `scheme`. Empty for another format's residue."""
        return self.residue.name if self.residue.format == MODEL else ""

    @property
    def details(self) -> Details:
        """The `name=value` pairs before any `|`, unescaped."""
        pairs = (word.partition("=") for word in self.residue.value.partition("|")[0].split())
        return {name: unquote(value) for name, _, value in pairs}

    @property
    def text(self) -> str:
        """The text after `|`, unescaped. Empty if there is none."""
        return from_readable(self.residue.value.partition("|")[2].strip())


class FieldWithDirectives(NamedTuple):
    field: Field
    directives: Sequence[Directive] = ()


def _escape_detail(value: str) -> str:
    """The value with whitespace, control characters, `%` and `|` percent-encoded: `a b` gives `a%20b`."""
    return _ESCAPED_IN_DETAIL.sub(lambda match: quote(match[0]), value)


# The details of a fact


def find_missing_details(fact: Fact, read_back: Fact) -> Details:
    """Which of role, kind, language and mark a field failed to say. `read_back` is what a reader makes of the field.

    A link's language is its target's, so it is not compared.
    """
    role = read_back.role if isinstance(read_back, Label) else getattr(fact, "role", None)
    language = fact.language if isinstance(fact, Link) else read_back.language
    return find_unstated_details(fact, role=role, kind=read_back.kind, language=language, mark=read_back.mark)


def apply_details(fact: Fact, details: Details) -> None:
    """Give a fact the role, kind, language and mark that `find_missing_details` found.

    Raises `BadDirectiveError`, and changes nothing, if one of them cannot be read.
    """
    names = ("language", "role", "kind") if isinstance(fact, Label) else ("language", "kind")
    given = {name: details[name] for name in names if details.get(name)}
    for name, value in given.items():
        if not is_valid_detail(fact, name, value):
            raise BadDirectiveError(Message("`{name}` cannot be {value!r}", name=name, value=value))
    for name, value in given.items():
        apply_detail(fact, name, value)
    # These two may also be given as empty, to undo what the field says.
    fact.language = details.get("language", fact.language)
    fact.mark = details.get("mark", fact.mark)


def apply_text_details(fact: Fact, details: Details) -> None:
    """Give a fact the whitespace that its field lost, and a link the exact text and code of its stub."""
    if isinstance(fact, Link):
        fact.code = details.get("code", fact.code)
        fact.text = details.get("text", fact.text)
    fact.text = restore_whitespace(fact.text, details)


def parse_kind_detail(kinds: type[_Kind], details: Details, name: str) -> _Kind | None:
    """The member of `kinds` that the detail `name` gives. None if absent or empty; `BadDirectiveError` if unknown."""
    value = details.get(name)
    try:
        return kinds(value) if value else None
    except ValueError:
        raise BadDirectiveError(Message("`{name}` cannot be {value!r}", name=name, value=value)) from None


def build_field_directives(details: Details, residue: Iterable[Residue]) -> list[Directive]:
    """The directives that stand beside a fact's field: one for its details, if any, and one for each residue."""
    directives = [Directive.build(DETAIL, details)] if details else []
    directives += map(Directive, residue)
    return directives


# A fact that has no field


def fact_to_directive(fact: Label | Note) -> Directive:
    """A whole label or note as a directive: `[gost-bridge model note] kind=location | с. 12`."""
    if isinstance(fact, Label):
        keyword, details = "label", find_missing_details(fact, Label(""))
    else:
        keyword, details = "note", {"kind": fact.kind} | find_missing_details(fact, Note(fact.kind, ""))
    return Directive.build(keyword, details, fact.text, children=[*map(Directive, fact.residue)])


def directive_to_fact(directive: Directive) -> Fact | None:
    """The fact in a `label`, `note` or `link` directive, with its children as residue. None for any other directive.

    A link is not given its target here. Raises `BadDirectiveError` if a detail cannot be read.
    """
    fact: Fact
    if directive.keyword == "label":
        fact = Label(directive.text)
    elif directive.keyword == "note":
        fact = Note(NoteKind.GENERAL, directive.text)
    elif directive.keyword == "link":
        fact = Link(LinkKind.RELATED, text=directive.text)
    else:
        return None
    details = directive.details
    apply_details(fact, details)
    apply_text_details(fact, details)
    fact.residue = tuple(child.residue for child in directive.children)
    return fact


# Putting directives into a record


def allows_subfield_7(tag: str, is_classification: bool) -> bool:
    """Whether MARC 21 defines `$7`, data provenance, for this field. Never in a classification record."""
    return not is_classification and bool(_TAGS_WITH_SUBFIELD_7.fullmatch(tag))


def residue_to_nonpublic_note(residue: Residue, is_classification: bool, ties: Iterable[str] = ()) -> Field:
    """The residue as a nonpublic note: a 667, or in a classification record a 683. `ties` go in its `$8`."""
    tag, indicators, code = ("683", "0 ", "i") if is_classification else ("667", "  ", "a")
    return Field.of(tag, indicators, [*(("8", tie) for tie in ties), (code, common_fields.format_residue(residue))])


def embed_directives(
    fields: list[FieldWithDirectives], record_directives: list[Directive], is_classification: bool
) -> list[Field]:
    """A record's fields in their order, with each field's directives in its `$7`, and the record's in nonpublic notes.

    If a field may have no `$7`, or would grow too long, its directives are nonpublic notes too, tied to it by `$8`.
    """
    if not record_directives and not any(directives for _, directives in fields):
        return [field for field, _ in fields]
    used_numbers = [int(number) for field, _ in fields for number in _ANY_LINK_NUMBER.findall(field.text)]
    tie_numbers = count(max([_FIRST_TIE_NUMBER - 1, *used_numbers]) + 1)
    notes: list[Field] = []
    for directive in record_directives:
        notes += _directive_to_notes(directive, [], tie_numbers, is_classification)
    own_fields: list[Field] = []
    for field, directives in fields:
        if not directives:
            own_fields.append(field)
            continue
        inline = "".join(DELIMITER + "".join(common_fields.residue_to_subfield(residue)) for residue, _ in directives)
        if allows_subfield_7(field.tag, is_classification) and len(field.text) + len(inline) < _FIELD_ROOM:
            own_fields.append(Field(field.tag, field.text + inline))
        else:
            number = next(tie_numbers)
            own_fields.append(Field(field.tag, f"{field.text[:2]}{DELIMITER}8{number}.1\\u{field.text[2:]}"))
            notes += _build_tied_notes(number, directives, tie_numbers, is_classification)
    note_tag = "683" if is_classification else "667"
    place = next((place for place, field in enumerate(own_fields) if field.tag > note_tag), len(own_fields))
    return [*own_fields[:place], *notes, *own_fields[place:]]


def _directive_to_notes(
    directive: Directive, ties: list[str], tie_numbers: Iterator[int], is_classification: bool
) -> list[Field]:
    """The nonpublic note for a directive, and then those for its children, tied to it by a new number."""
    if not directive.children:
        return [residue_to_nonpublic_note(directive.residue, is_classification, ties)]
    number = next(tie_numbers)
    note = residue_to_nonpublic_note(directive.residue, is_classification, [*ties, f"{number}.1\\u"])
    return [note, *_build_tied_notes(number, directive.children, tie_numbers, is_classification)]


def _build_tied_notes(
    number: int, directives: Sequence[Directive], tie_numbers: Iterator[int], is_classification: bool
) -> list[Field]:
    """The nonpublic notes for directives about whatever has place 1 in the tie `number`."""
    notes: list[Field] = []
    for place, directive in enumerate(directives, 2):
        notes += _directive_to_notes(directive, [f"{number}.{place}\\u"], tie_numbers, is_classification)
    return notes


# Taking directives out of a record


class ExtractedDirectives(NamedTuple):
    fields: list[FieldWithDirectives]
    """The record's own fields, with no directive or tie left in their text."""
    record_directives: list[Directive]
    orphans: list[Directive]
    """The directives whose field is gone."""


def nonpublic_note_to_residue(field: Field) -> Residue | None:
    """The residue in a nonpublic note (667, 683). None for an ordinary note, and for any other field."""
    if field.tag not in ("667", "683") or DIRECTIVE_OPENING not in field.text:
        return None
    return common_fields.parse_residue(field.get("a" if field.tag == "667" else "i"))


def extract_directives(fields: list[Field]) -> ExtractedDirectives:
    """Separate a record's own fields from the directives among them. The inverse of `embed_directives`."""
    own_fields: list[Field] = []
    record_directives: list[Directive] = []
    by_tie: dict[str, list[Directive]] = {}
    claimed_ties: set[str] = set()
    for field in fields:
        residue = nonpublic_note_to_residue(field)
        if residue is None:
            own_fields.append(field)
            continue
        own_tie, parent_tie = _read_ties(field)
        # The list of children is shared, so that it also gets those that come later.
        children = by_tie.setdefault(own_tie, []) if own_tie and own_tie != parent_tie else ()
        siblings = by_tie.setdefault(parent_tie, []) if parent_tie else record_directives
        siblings.append(Directive(residue, children))
        claimed_ties.add(own_tie)
    stripped = [_strip_directives(field, by_tie, claimed_ties) for field in own_fields]
    orphans = [directive for tie, directives in by_tie.items() if tie not in claimed_ties for directive in directives]
    return ExtractedDirectives(stripped, record_directives, orphans)


def _read_ties(note: Field) -> tuple[str, str]:
    r"""The numbers in `$8` that tie a nonpublic note to its children and to its parent. Either may be empty.

    `$8100.2\u$8101.1\u` gives `("101", "100")`.
    """
    matches = [_TIE.match(value) for code, value in note.subfields() if code == "8"]
    ties = [match.groups() for match in matches if match]
    own_tie = next((number for number, place in ties if place == "1"), "")
    parent_tie = next((number for number, place in ties if place != "1"), "")
    return own_tie, parent_tie


def _strip_directives(field: Field, by_tie: dict[str, list[Directive]], claimed_ties: set[str]) -> FieldWithDirectives:
    """The field without our `$7` and `$8`, and the directives that they gave. Adds its ties to `claimed_ties`."""
    if field.tag < "010" or (DIRECTIVE_OPENING not in field.text and "\\u" not in field.text):
        return FieldWithDirectives(field)
    subfields, directives = [], []
    for code, value in field.subfields():
        if code == "7" and (residue := common_fields.parse_residue(value)):
            directives.append(Directive(residue))
        elif code == "8" and (tie := _TIE.fullmatch(value)) and tie[1] in by_tie:
            directives += by_tie[tie[1]]
            claimed_ties.add(tie[1])
        else:
            subfields.append((code, value))
    return FieldWithDirectives(Field.of(field.tag, field.indicators, subfields or [("a", "")]), directives)
