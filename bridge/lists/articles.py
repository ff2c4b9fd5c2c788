"""What a table's row and a printed entry have in common: named statements about one scheme or entry."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import NamedTuple

from bridge.carriers.table.header import NO_LANGUAGE, Column, name_key
from bridge.findings import MappingError
from bridge.lists.residue import Remark, Setting
from bridge.model import languages
from bridge.model.kinds import EntryKind, LabelKind, LabelRole, NoteKind, SchemeKind
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Group, Label, Scheme
from bridge.run import Run

URI, ID, TYPE, SCHEME, CODE, DEPRECATED, RESIDUE = (
    Column("entry", key) for key in ("uri", "id", "type", "scheme", "code", "deprecated", "residue")
)
DATES = frozenset({NoteKind.CREATED, NoteKind.MODIFIED, NoteKind.ISSUED, NoteKind.APPROVED})
CLASS_NUMBERS = frozenset({NoteKind.GRNTI, NoteKind.UDC, NoteKind.BBK, NoteKind.SUBJECT_CODE, NoteKind.LOCAL_RUBRIC})
ONLY_REFERRED_TO = "only-referred-to"

_PROSE = frozenset(
    "general description history change editorial definition strict-definition explanation qualifier example"
    " scope aspect translation-note".split()
)
_HIDDEN = (LabelKind.INDEX_FORM, LabelKind.DEPRECATED_SYNONYM)
_TRANSLATIONS = (LabelKind.FOREIGN_EQUIVALENT, LabelKind.OFFICIAL_TRANSLATION)
_DATE = re.compile(r"(\d{4})-(\d\d)(?:-(\d\d))?|(\d\d)\.(\d\d)\.(\d{4})")
_RUSSIAN = re.compile("[А-яЁё]")
_OTHER_CYRILLIC = re.compile("[ЀЂ-Џѐђ-џѠ-ӿ]|ъ[бвгджзклмнпрстфхцчшщ]", re.IGNORECASE)
_LATIN = re.compile("[A-Za-z]")


class Statement(NamedTuple):
    column: Column
    """Its language is the fact's own, and empty for none."""
    text: str
    """One value, escaped."""
    origin: str = ""
    mark: str = ""


@dataclass(slots=True, eq=False)
class Article:
    statements: list[Statement] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    parent: "Article | None" = None
    """Given by its place in the table, and not by a reference."""
    number: int = 0
    id: str = ""

    def get(self, column: Column) -> str:
        return next((each.text for each in self.statements if each.column == column), "")

    def settings(self) -> dict[str, str]:
        return {fact.name: fact.value for fact, on in self.remarks if isinstance(fact, Setting) and not on}


class Type(NamedTuple):
    of: type[Scheme] | type[Entry]
    kind: SchemeKind | EntryKind | None


_CLASSES: dict[EntryKind, type[Entry]] = {
    EntryKind.ASCRIPTOR: Ascriptor,
    EntryKind.REJECTED_TERM: Ascriptor,
    EntryKind.SYSTEMATIC_GROUP: Group,
}
TYPES = {
    "concept": Type(Concept, None),
    "non-preferred": Type(Ascriptor, None),
    "group": Type(Group, None),
    "scheme": Type(Scheme, None),
    **{"other-scheme" if kind is SchemeKind.OTHER else kind.value: Type(Scheme, kind) for kind in SchemeKind},
    **{kind.value: Type(_CLASSES.get(kind, Concept), kind) for kind in EntryKind},
}
TYPE_NAMES = {each: name for name, each in TYPES.items()}


def type_words(run: Run) -> dict[str, str]:
    """The name of the type that each word stands for."""
    return {name_key(word): name for name, words in run.mapping("table")["types"].items() for word in (name, *words)}


@cache
def kind_and_role(key: str) -> tuple[LabelKind, LabelRole]:
    """What a column of labels holds. A translation may yet be preferred: see `role_of`."""
    if key in tuple(LabelRole):
        return LabelKind.PLAIN, LabelRole(key)
    return LabelKind(key), LabelRole.HIDDEN if key in _HIDDEN else LabelRole.ALTERNATIVE


def label_column(label: Label) -> Column:
    return column_of("labels", label.role if label.kind is LabelKind.PLAIN else label.kind, label.language)


@lru_cache(4096)
def column_of(section: str, key: str, language: str = "") -> Column:
    """One object for each column, since a large vocabulary has millions of statements."""
    return Column(section, str(key), language)


def name_of(column: Column) -> str:
    """How residue names a column, whatever the header or the mark calls it."""
    return f"{column.key}@{column.language}" if column.language else column.key


def role_of(column: Column, preferred: set[str]) -> LabelRole:
    """`preferred` gathers the languages that have their preferred label. The first translation into one is it."""
    kind, role = kind_and_role(column.key)
    if kind in _TRANSLATIONS and column.language not in preferred:
        role = LabelRole.PREFERRED
    if role is LabelRole.PREFERRED:
        preferred.add(column.language)
    return role


def translated_into(columns: Iterable[Column]) -> set[str]:
    """In a row with terms in several languages the Russian one, or else the first, is the headword."""
    spoken = [column.language for column in columns if column.key == "preferred"]
    return set(spoken) - {"ru" if "ru" in spoken else next(iter(spoken), "")}


def has_language(column: Column) -> bool:
    """Words have a language even where none is stated. Codes, dates and names have none."""
    return column.section == "labels" or (column.section == "notes" and column.key in _PROSE)


def is_prose(column: Column) -> bool:
    """Its value is one text, however many semicolons and lines it has."""
    return column.section == "notes" and column.key not in CLASS_NUMBERS


@lru_cache(4096)
def in_language(column: Column, default: str) -> Column:
    """A column as a header or a mark names it, with the language that its facts are in."""
    if column.section == "links":
        return Column("links", column.key, by=column.by)
    language = column.language or (default if has_language(column) else "")
    return Column(column.section, column.key, "" if language == NO_LANGUAGE or column.section == "entry" else language)


def stated_language(run: Run) -> str | None:
    """What the mapping says of text whose language the file does not give; None to judge by the alphabet."""
    language: str = run.mapping("table")["language"]
    if not languages.is_tag(language):
        raise MappingError("table.language", f'must be a language tag such as "ru", "none" or "auto", not {language!r}')
    return {"auto": None, NO_LANGUAGE: ""}.get(language, language)


def is_russian(texts: Iterable[str]) -> bool:
    """Mostly Cyrillic, with next to none of the letters that only other languages have."""
    text = " ".join(texts)[:200_000]
    russian = len(_RUSSIAN.findall(text))
    return 2 * russian > len(_LATIN.findall(text)) and 400 * len(_OTHER_CYRILLIC.findall(text)) < russian


def as_date(text: str) -> str:
    """2001-02-03 and 03.02.2001 as the model's digits."""
    found = _DATE.fullmatch(text)
    if not found:
        return text
    return "".join(filter(None, found.group(1, 2, 3, 6, 5, 4)))


def nests_by_digit(codes: Sequence[str]) -> bool:
    """5, 51, 512, 52 is a tree, and 1, 2, … 10, 11 a count: their order tells."""
    plain = [code for code in codes if code.isdecimal() and len(code) < 20]
    return plain == sorted(plain) and plain != sorted(plain, key=int)
