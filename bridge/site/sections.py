"""Sorts the labels, notes and links of an entry or a scheme into the titled sections of its page.

`wording.toml` gives the sections their titles and their order.
"""

import html
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from bridge.carriers.rdf.namespaces import DC, DCTERMS, OWL, RDFS
from bridge.messages import translate
from bridge.model.graph import Literal, Statement
from bridge.model.kinds import DATE_NOTES, DOWNWARD, UPWARD, LabelKind, LabelRole, LinkKind, NoteKind
from bridge.model.languages import strip_subtags
from bridge.model.vocabulary import Entry, Label, Note, Scheme
from bridge.site.collation import make_filing_key
from bridge.site.edition import Edition

_MARKUP_TYPES = ("rdf:XMLLiteral", "rdf:HTML")
_BLOCK_END = re.compile(r"<(?:/(?:\w+:)?(?:p|div|li|td|h[1-6])|(?:\w+:)?br\s*/?)>", re.IGNORECASE)
_TAG = re.compile(r"""<[/!?A-Za-z](?:[^<>"]++|"[^"<]*+")*+>""")
_DATE = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})?")
_WELL_KNOWN_PROPERTY = re.compile(f"(?:{'|'.join(map(re.escape, (DC, DCTERMS, RDFS, OWL)))})(?P<name>.+)")
_FINER_LINKS = {
    LinkKind.BROADER: UPWARD - {LinkKind.BROADER},
    LinkKind.NARROWER: DOWNWARD - {LinkKind.NARROWER},
    LinkKind.RELATED: frozenset({LinkKind.SEE_ALSO, LinkKind.SEE_TOGETHER, LinkKind.EQUIVALENT, LinkKind.ANTONYM}),
}


class PageText(NamedTuple):
    """A label or a note, as a page shows it."""

    text: str
    language: str = ""
    small_print: str = ""
    """What follows the text: the kind of a label, or the language of a note."""
    is_preferred: bool = False


class PageLink(NamedTuple):
    target: str
    """An entry's key, or a URI outside the vocabulary."""
    aspect: Note | None = None
    """The caption that the link stands under, such as «по назначению»."""


class LongList(NamedTuple):
    """A list of links that has pages of its own."""

    folder: str
    length: int


@dataclass(slots=True)
class PageSection:
    name: str
    """Its class in the HTML, such as `broader` or `definition`."""
    title: str
    texts: list[PageText] = field(default_factory=list)
    links: list[PageLink] = field(default_factory=list)
    long_list: LongList | None = None
    """The whole list, when `links` is only its start."""


@dataclass(slots=True)
class PageBody:
    """The sections of one page, in the order in which it shows them."""

    referrals: list[PageSection] = field(default_factory=list)
    """What to use instead of this entry."""
    meaning: list[PageSection] = field(default_factory=list)
    """Its definitions, synonyms and links."""
    translations: list[PageSection] = field(default_factory=list)
    """Its labels, with a section for each other language."""
    notes: list[PageSection] = field(default_factory=list)
    """Its other notes: sources, class numbers, dates and the like."""


def build_page_body(
    item: Scheme | Entry, statements: list[Statement], edition: Edition, *, tops: Iterable[str] = ()
) -> PageBody:
    """`statements` are the item's RDF, and `tops` the keys of a scheme's top concepts."""
    words = edition.words
    links = _group_links(item, edition) if isinstance(item, Entry) else {"top": [PageLink(key) for key in tops]}
    notes = _group_notes(item, edition)
    synonyms, translations = _build_label_sections(item, edition)
    definitions = _build_note_sections(notes, words["meaning"])
    return PageBody(
        referrals=_build_link_sections(links, words["referral"]),
        meaning=[*definitions, *synonyms, *_build_link_sections(links, words["link"])],
        translations=translations,
        notes=[
            *_build_note_sections(notes, words["note"]),
            *_build_unlisted_note_sections(notes, edition),
            *_build_property_sections(item, statements, edition),
        ],
    )


# Links


def _build_link_sections(links: dict[str, list[PageLink]], titles: dict[str, str]) -> list[PageSection]:
    return [PageSection(name, title, links=links[name]) for name, title in titles.items() if links.get(name)]


def _group_links(entry: Entry, edition: Edition) -> dict[str, list[PageLink]]:
    """The entry's links and backlinks by section. Those with no aspect come first, then each aspect in its turn.

    A plain broader, narrower or related link is left out if a finer one, such as a genus, has the same target.
    """
    contents = edition.contents
    aspects = _choose_aspects(entry, edition)
    finer_targets = {kind: set(entry.targets(finer_kinds)) for kind, finer_kinds in _FINER_LINKS.items()}
    targets: dict[str, dict[str, list[str]]] = {}  # by section, then by the mark of an aspect
    for link in entry.links:
        mark = link.mark if link.mark in aspects else ""
        if link.target and (mark or link.target not in finer_targets.get(link.kind, ())):
            targets.setdefault(link.kind, {}).setdefault(mark, []).append(link.target)
    for name, keys in contents.backlinks.get(entry.key, {}).items():
        targets[name] = {"": keys}
    if len(contents.schemes) > 1 and entry.scheme and entry.scheme in edition.names:
        targets["in-scheme"] = {"": [entry.scheme]}
    links: dict[str, list[PageLink]] = {name: [] for name in targets}
    for name, keys_by_mark in targets.items():
        for mark in ("", *aspects):
            if mark in keys_by_mark:
                links[name] += [PageLink(key, aspects.get(mark)) for key in edition.sort_keys(keys_by_mark[mark])]
    return links


def _choose_aspects(entry: Entry, edition: Edition) -> dict[str, Note]:
    """The caption of each aspect, by the mark that ties links to it, in the language best for the reader."""
    aspects: dict[str, Note] = {}
    for note in entry.notes:
        if note.kind is NoteKind.ASPECT and note.mark:
            rival = aspects.get(note.mark)
            if rival is None or edition.rank_language(note.language) < edition.rank_language(rival.language):
                aspects[note.mark] = note
    return aspects


# Notes


def _build_note_sections(notes: dict[str, list[PageText]], titles: dict[str, str]) -> list[PageSection]:
    return [PageSection(kind, title, texts=notes[kind]) for kind, title in titles.items() if kind in notes]


def _build_unlisted_note_sections(notes: dict[str, list[PageText]], edition: Edition) -> list[PageSection]:
    """A section for each kind of note that wording.toml lacks, under the kind's own name."""
    return [
        PageSection(kind, translate(NoteKind(kind).display_name, edition.interface), texts=texts)
        for kind, texts in notes.items()
        if kind not in edition.words["meaning"] and kind not in edition.words["note"]
    ]


def _group_notes(item: Scheme | Entry, edition: Edition) -> dict[str, list[PageText]]:
    """The item's own notes by kind, less the aspects that stand as captions over its links."""
    link_marks = {link.mark for link in item.links if link.mark} if isinstance(item, Entry) else set()
    texts_by_kind: dict[str, list[PageText]] = {}
    for note in item.notes:
        is_caption = note.kind is NoteKind.ASPECT and note.mark in link_marks
        if note.text.strip() and not note.implied and not is_caption:
            texts_by_kind.setdefault(note.kind, []).append(PageText(_format_note(note), note.language))
    return {kind: _arrange_by_language(texts, item, edition) for kind, texts in texts_by_kind.items()}


def _format_note(note: Note) -> str:
    """The note's text, with hyphens put into a date: `20240131` gives `2024-01-31`. Markup is left out."""
    if any(piece.name == "datatype" and piece.value in _MARKUP_TYPES for piece in note.residue):
        return " ".join(html.unescape(_TAG.sub("", _BLOCK_END.sub(" ", note.text))).split())
    date = _DATE.fullmatch(note.text) if note.kind in DATE_NOTES else None
    return "-".join(filter(None, date.groups())) if date else note.text


def _arrange_by_language(texts: list[PageText], item: Scheme | Entry, edition: Edition) -> list[PageText]:
    """Drop repeats. Of texts in several languages, put the reader's first, and name the language of the others.

    A scheme's notes are long, so they are shown in the best language only.
    """
    texts = list(dict.fromkeys(texts))
    if len({text.language for text in texts} - {""}) < 2:
        return texts
    texts.sort(key=lambda text: edition.rank_language(text.language) if text.language else -1)
    if isinstance(item, Scheme):
        best_language = next(text.language for text in texts if text.language)
        return [text for text in texts if text.language in ("", best_language)]
    for position, text in enumerate(texts):
        if text.language not in ("", edition.interface):
            texts[position] = text._replace(small_print=edition.name_language(text.language))
    return texts


def _build_property_sections(item: Scheme | Entry, statements: list[Statement], edition: Edition) -> list[PageSection]:
    """Sections for a licence, a publisher and the like, which an RDF source states and the model keeps as residue."""
    if not item.residue:
        return []
    titles = edition.words["property"]
    shown_as_notes = {note.text for note in item.notes}
    sections: dict[str, PageSection] = {}
    for predicate, value in statements:
        match = _WELL_KNOWN_PROPERTY.match(predicate)
        name = match["name"] if match else ""
        text = value.text if isinstance(value, Literal) else value
        if name not in titles or text in shown_as_notes or text.startswith("_:"):
            continue
        section = sections.setdefault(name, PageSection(f"property-{name}", titles[name]))
        if isinstance(value, Literal):
            section.texts.append(PageText(text, value.language))
        else:
            section.links.append(PageLink(text))
    for section in sections.values():
        section.texts = _arrange_by_language(section.texts, item, edition)
    return [sections[name] for name in titles if name in sections]


# Labels


def _build_label_sections(item: Scheme | Entry, edition: Edition) -> tuple[list[PageSection], list[PageSection]]:
    """The section of synonyms in the headword's language, if there are any, and a section for each other language."""
    headword = edition.choose_headword(item)
    own_language = headword.language if headword else ""
    labels_by_language: dict[str, list[Label]] = {}
    for label in item.labels:
        if label is not headword and label.role is not LabelRole.HIDDEN:
            labels_by_language.setdefault(label.language or own_language, []).append(label)
    synonyms, translations = [], []
    for language, labels in labels_by_language.items():
        texts = _labels_to_texts(labels, edition)
        if language == own_language:
            synonyms.append(PageSection("synonyms", edition.words["label"]["plain"], texts=texts))
        else:
            translations.append(PageSection(language, edition.name_language(language), texts=texts))
    translations.sort(key=lambda section: (strip_subtags(section.name) != edition.interface, section.title))
    return synonyms, translations


def _labels_to_texts(labels: list[Label], edition: Edition) -> list[PageText]:
    """Each distinct label of one language with its kind: the preferred one first, then alphabetically."""
    if len(labels) > 1:  # most often there is one, and a filing key is costly
        labels = sorted(labels, key=lambda label: (label.role is not LabelRole.PREFERRED, make_filing_key(label.text)))
    texts: dict[str, PageText] = {}
    for label in labels:
        kind = "" if label.kind is LabelKind.PLAIN else edition.words["label"].get(label.kind, "")
        text = PageText(label.text, label.language, small_print=kind, is_preferred=label.role is LabelRole.PREFERRED)
        texts.setdefault(label.text, text)
    return list(texts.values())
