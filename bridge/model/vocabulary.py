"""A thesaurus, rubricator or term list: its schemes and entries, and the facts stated about each.

Code that makes a fact for every field sets its later attributes afterwards: a class is slow to call with keywords.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from bridge.messages import Message, join_messages, name_kind, translate
from bridge.model.display import Displayed
from bridge.model.kinds import EntryKind, LabelKind, LabelRole, LinkKind, NoteKind, SchemeKind
from bridge.model.residue import Residue

MARKS = "123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
"""The link marks of GOST R 7.0.47 §5.3.2, in their order. The model allows any other text too."""

_PREFERRED, _PLAIN = LabelRole.PREFERRED, LabelKind.PLAIN  # reaching a member through its class is slow


@dataclass(slots=True)
class Label:
    """A term or a title."""

    text: str
    language: str = ""
    """A BCP 47 tag, or empty."""
    role: LabelRole = LabelRole.PREFERRED
    kind: LabelKind = LabelKind.PLAIN
    mark: str = ""
    """The facts of one entry that share a mark are read together (GOST R 7.0.47 §5.3.2)."""
    residue: tuple[Residue, ...] = ()
    implied: bool = field(default=False, compare=False, repr=False)
    """Not stated here by the source, but following from what it states elsewhere."""
    origin: str = field(default="", compare=False, repr=False)
    """The source field that it came from, such as `500` or `skos:altLabel`."""


@dataclass(slots=True)
class Note:
    """A fact whose value is text. Its attributes mean what those of a `Label` do."""

    kind: NoteKind
    text: str
    language: str = ""
    mark: str = ""
    residue: tuple[Residue, ...] = ()
    origin: str = field(default="", compare=False, repr=False)
    implied: bool = field(default=False, compare=False, repr=False)


@dataclass(slots=True)
class Link:
    """A reference. A reader gives `target`, `text` or `code`, and `references.complete` finds the target."""

    kind: LinkKind
    target: str = ""
    """The key of an entry of this vocabulary, or else the URI of something outside it."""
    text: str = field(default="", compare=False)
    code: str = field(default="", compare=False)
    language: str = field(default="", compare=False)
    mark: str = ""
    residue: tuple[Residue, ...] = ()
    implied: bool = field(default=False, compare=False, repr=False)
    origin: str = field(default="", compare=False, repr=False)

    def cite(self) -> str:
        """How a reader would name the target: `55.39 Насосы`, or else its key or URI."""
        return f"{self.code} {self.text}".strip() or self.target


Fact = Label | Note | Link
"""One thing that is stated about a scheme or an entry."""


@dataclass(slots=True, kw_only=True)
class Described(Displayed):
    """What a scheme and an entry have in common."""

    key: str = ""
    """Unique in the vocabulary. It is `uri` when there is one, and else the end of the URI to mint."""
    uri: str = ""
    """Only a URI that the source gave."""
    id: str = ""
    """The identifier of the source's record."""
    labels: list[Label] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    residue: list[Residue] = field(default_factory=list)
    number: int = field(default=0, compare=False, repr=False)
    base: str = field(default="", compare=False, repr=False)
    """The base that its URI was minted under before, when it is read from RDF that we wrote."""

    def label(self, language: str = "") -> str:
        """The preferred label in this language, or else the first."""
        preferred = [label for label in self.labels if label.role is LabelRole.PREFERRED] or self.labels
        for label in preferred:
            if label.language == language:
                return label.text
        return preferred[0].text if preferred else ""

    def headword(self) -> Label | None:
        """The label that references name it by: the first preferred one that is no translation."""
        for label in self.labels:
            if label.role is _PREFERRED and label.kind is _PLAIN:
                return label
        return next((label for label in self.labels if label.role is _PREFERRED), None)

    def describe_kind(self) -> str:
        """What it is, in a word or two: `rubric, deprecated`."""
        kind = getattr(self, "kind", None)
        return name_kind(kind) if kind else _CLASS_NAMES.get(type(self).__name__, type(self).__name__.lower())

    def __str__(self) -> str:
        headword = self.headword()
        rows = [(_name_label(label), _format_with_language(label)) for label in self.labels if label is not headword]
        rows += self._list_rows()
        rows += [(name, value) for name, value in ((Message("id"), self.id), ("uri", self.uri)) if value]
        rows = [(translate(name), value) for name, value in rows]
        width = max((len(name) for name, _ in rows), default=0)
        title = f"{_format_with_language(headword) if headword else self.key}  ({translate(self.describe_kind())})"
        return "\n".join([title, *(f"  {name:{width}}  {value}" for name, value in rows)])

    def _list_rows(self) -> list[tuple[str, str]]:
        """What `str()` prints after the labels: each line's name and value."""
        return [(name_kind(note.kind), _format_with_language(note)) for note in self.notes]


_CLASS_NAMES = {
    "Scheme": Message("scheme"),
    "Concept": Message("concept"),
    "Ascriptor": Message("ascriptor"),
    "Group": Message("group"),
}


@lru_cache(256)
def rank_language(language: str) -> tuple[int, bool, str]:
    """The order of labels where their source has none: Russian, English, the rest, and then untagged."""
    return {"ru": 0, "en": 1}.get(language.partition("-")[0], 2), not language, language


def _name_label(label: Label) -> str:
    return Message("{role} label", role=name_kind(label.role)) if label.kind is _PLAIN else name_kind(label.kind)


def _format_with_language(fact: Label | Note) -> str:
    text = " ".join(fact.text.split()) or repr(fact.text)
    return f"{text} @{fact.language}" if fact.language else text


@dataclass(slots=True, kw_only=True)
class Scheme(Described):
    """One source. Its labels are its titles."""

    kind: SchemeKind | None = None


@dataclass(slots=True, kw_only=True)
class Entry(Described):
    """One article of a vocabulary: a `Concept`, an `Ascriptor` or a `Group`."""

    kind: EntryKind | None = None
    """None when the source does not say."""
    scheme: str = ""
    """The key of its scheme, or empty."""
    notations: list[str] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    deprecated: bool = False
    only_referred_to: bool = False
    """The source has no such entry, only references to it."""

    def targets(self, kinds: frozenset[LinkKind]) -> list[str]:
        """The distinct targets of the links of these kinds."""
        return list(dict.fromkeys(link.target for link in self.links if link.kind in kinds))

    def aspects(self) -> dict[str, Note]:
        """The aspect that each mark stands for: links that bear the mark belong to it."""
        return {note.mark: note for note in self.notes if note.kind is NoteKind.ASPECT and note.mark}

    def describe_kind(self) -> str:
        words = [Described.describe_kind(self)]
        if self.deprecated:
            words.append(Message("deprecated"))
        if self.only_referred_to:
            words.append(Message("only referred to"))
        return join_messages(", ", words)

    def _list_rows(self) -> list[tuple[str, str]]:
        aspects = self.aspects()
        rows: list[tuple[str, str]] = [(Message("code"), notation) for notation in self.notations]
        for link in self.links:
            aspect = f"  <{aspects[link.mark].text}>" if link.mark in aspects else ""
            rows.append((name_kind(link.kind), link.cite() + aspect))
        marks_of_links = {link.mark for link in self.links}
        for note in self.notes:
            is_shown_beside_links = note is aspects.get(note.mark) and note.mark in marks_of_links
            if not is_shown_beside_links:
                rows.append((name_kind(note.kind), _format_with_language(note)))
        return rows


@dataclass(slots=True, kw_only=True)
class Concept(Entry):
    """A descriptor, rubric or other term that may be used."""


@dataclass(slots=True, kw_only=True)
class Ascriptor(Entry):
    """A non-preferred term with an entry of its own. Its headword is its preferred label.

    The headword also stands, as an alternative or hidden label, on each concept that may replace it alone.
    """


@dataclass(slots=True, kw_only=True)
class Group(Entry):
    """A rubric of the systematic index, or any other collection of concepts."""


@dataclass(slots=True)
class Vocabulary:
    """Schemes and their entries. Iterating over it gives the schemes first."""

    schemes: list[Scheme] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)

    @classmethod
    def of(cls, items: Iterable[Scheme | Entry]) -> "Vocabulary":
        vocabulary = cls()
        for item in items:
            if isinstance(item, Scheme):
                vocabulary.schemes.append(item)
            else:
                vocabulary.entries.append(item)
        return vocabulary

    def __iter__(self) -> Iterator[Scheme | Entry]:
        yield from self.schemes
        yield from self.entries

    def concepts(self) -> list[Concept]:
        return [entry for entry in self.entries if isinstance(entry, Concept)]

    def by_key(self) -> dict[str, Entry]:
        return {entry.key: entry for entry in self.entries}
