"""What the page of a concept, group, ascriptor or scheme says, section by section."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from bridge.carriers.rdf.namespaces import DC, DCTERMS, OWL, RDFS
from bridge.model.graph import Literal, Statement
from bridge.model.kinds import DOWNWARD, UPWARD, LabelKind, LabelRole, LinkKind, NoteKind
from bridge.model.languages import strip_subtags
from bridge.model.vocabulary import Entry, Label, Note, Scheme
from bridge.site.collation import sort_key
from bridge.site.edition import Edition

_DATES = frozenset({NoteKind.CREATED, NoteKind.MODIFIED, NoteKind.ISSUED, NoteKind.APPROVED})
_DATE = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})?")
_PROPERTY = re.compile(f"(?:{'|'.join(map(re.escape, (DC, DCTERMS, RDFS, OWL)))})(.+)")
_FINER = {
    LinkKind.BROADER: UPWARD - {LinkKind.BROADER},
    LinkKind.NARROWER: DOWNWARD - {LinkKind.NARROWER},
    LinkKind.RELATED: frozenset({LinkKind.SEE_ALSO, LinkKind.SEE_TOGETHER, LinkKind.EQUIVALENT, LinkKind.ANTONYM}),
}


class Text(NamedTuple):
    text: str
    language: str = ""
    remark: str = ""
    preferred: bool = False


class Reference(NamedTuple):
    target: str
    aspect: Note | None = None


@dataclass(slots=True)
class Section:
    name: str
    title: str
    texts: list[Text] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)
    whole: tuple[str, int] | None = None
    """When `references` is only the start of a long list: the folder of its pages, and its length."""


@dataclass(slots=True)
class Article:
    referrals: list[Section]
    """What to use instead."""
    sections: list[Section]
    """What it means, and how it is related to others."""
    translations: list[Section]
    """Its labels, a section for each other language."""
    facts: list[Section]


def article(item: Scheme | Entry, statements: list[Statement], edition: Edition, tops: Iterable[str] = ()) -> Article:
    """`statements` are the item's RDF, and `tops` a scheme's top concepts."""
    words = edition.words
    links = _references(item, edition) if isinstance(item, Entry) else {"top": [Reference(key) for key in tops]}
    notes = _notes(item, edition)
    synonyms, translations = _labels(item, edition)

    def linked(table: str) -> list[Section]:
        return [Section(name, title, references=links[name]) for name, title in words[table].items() if links.get(name)]

    def noted(table: str) -> list[Section]:
        return [Section(name, title, notes[name]) for name, title in words[table].items() if name in notes]

    sections = noted("meaning") + synonyms + linked("link")
    return Article(linked("referral"), sections, translations, noted("note") + _properties(item, statements, edition))


def _references(entry: Entry, edition: Edition) -> dict[str, list[Reference]]:
    """By kind of link; within it by aspect, in the source's order, those with none leading."""
    aspects: dict[str, Note] = {}
    for note in entry.notes:
        if note.kind is NoteKind.ASPECT and note.mark:
            aspects[note.mark] = min(aspects.get(note.mark, note), note, key=lambda each: edition.rank(each.language))
    places = {mark: place for place, mark in enumerate(aspects, 1)}
    captions = [None, *aspects.values()]
    found: dict[str, dict[int, list[str]]] = {}
    finer = {kind: set(entry.targets(kinds)) for kind, kinds in _FINER.items()}
    for link in entry.links:
        if link.target and (link.mark in aspects or link.target not in finer.get(link.kind, ())):
            found.setdefault(link.kind, {}).setdefault(places.get(link.mark, 0), []).append(link.target)
    for name, keys in edition.contents.leading_back.get(entry.key, {}).items():
        found[name] = {0: keys}
    if len(edition.contents.schemes) > 1 and entry.scheme and entry.scheme in edition.names:
        found["in-scheme"] = {0: [entry.scheme]}
    return {
        name: [Reference(key, captions[place]) for place in sorted(keys) for key in edition.ordered(keys[place])]
        for name, keys in found.items()
    }


def _notes(item: Scheme | Entry, edition: Edition) -> dict[str, list[Text]]:
    captions = {link.mark for link in item.links if link.mark} if isinstance(item, Entry) else set()
    by_kind: dict[str, list[Note]] = {}
    for note in item.notes:
        is_caption = note.kind is NoteKind.ASPECT and note.mark in captions
        if note.text.strip() and not (note.implied or is_caption):
            by_kind.setdefault(note.kind, []).append(note)
    return {
        kind: _readers_first([Text(_readable(note), note.language) for note in notes], item, edition)
        for kind, notes in by_kind.items()
    }


def _readable(note: Note) -> str:
    date = _DATE.fullmatch(note.text) if note.kind in _DATES else None
    return "-".join(filter(None, date.groups())) if date else note.text


def _readers_first(texts: list[Text], item: Scheme | Entry, edition: Edition) -> list[Text]:
    """Texts in several languages each say theirs. A source's long description is given in one language only."""
    if len({text.language for text in texts} - {""}) < 2:
        return list(dict.fromkeys(texts))
    texts = sorted(dict.fromkeys(texts), key=lambda text: edition.rank(text.language) if text.language else -1)
    first = next(text.language for text in texts if text.language)
    if isinstance(item, Scheme):
        return [text for text in texts if text.language in ("", first)]
    return [
        text._replace(remark=edition.language_name(text.language))
        if text.language not in ("", edition.interface)
        else text
        for text in texts
    ]


def _labels(item: Scheme | Entry, edition: Edition) -> tuple[list[Section], list[Section]]:
    """The other labels in the headword's language, and those in each other language."""
    headword = edition.headword(item)
    own = headword.language if headword else ""
    by_language: dict[str, list[Label]] = {}
    for label in item.labels:
        if label is not headword and label.role is not LabelRole.HIDDEN:
            by_language.setdefault(label.language or own, []).append(label)
    texts = {language: _label_texts(labels, edition) for language, labels in by_language.items()}
    synonyms = [Section("synonyms", edition.words["label"]["plain"], texts.pop(own))] if own in texts else []
    names = {language: edition.language_name(language) for language in texts}
    order = sorted(texts, key=lambda language: (strip_subtags(language) != edition.interface, names[language]))
    return synonyms, [Section(language, names[language], texts[language]) for language in order]


def _label_texts(labels: list[Label], edition: Edition) -> list[Text]:
    remarks = edition.words["label"]
    if len(labels) > 1:
        labels = sorted(labels, key=lambda label: (label.role is not LabelRole.PREFERRED, sort_key(label.text)))
    texts: dict[str, Text] = {}
    for label in labels:
        remark = "" if label.kind is LabelKind.PLAIN else remarks.get(label.kind, "")
        texts.setdefault(label.text, Text(label.text, label.language, remark, label.role is LabelRole.PREFERRED))
    return list(texts.values())


def _properties(item: Scheme | Entry, statements: list[Statement], edition: Edition) -> list[Section]:
    """A licence, a publisher and the like, which only an RDF source states."""
    if not item.residue:
        return []
    titles = edition.words["property"]
    said = {note.text for note in item.notes}
    sections: dict[str, Section] = {}
    for predicate, value in statements:
        name = match[1] if (match := _PROPERTY.match(predicate)) else ""
        text = value.text if isinstance(value, Literal) else value
        if name in titles and text not in said and not text.startswith("_:"):
            section = sections.setdefault(name, Section(f"property-{name}", titles[name]))
            if isinstance(value, Literal):
                section.texts.append(Text(text, value.language))
            else:
                section.references.append(Reference(text))
    for section in sections.values():
        section.texts = _readers_first(section.texts, item, edition)
    return [sections[name] for name in titles if name in sections]
