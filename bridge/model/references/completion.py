"""The steps from a reader's entries to a vocabulary whose every reference has a target."""

import re
from collections import defaultdict
from collections.abc import Iterable
from copy import copy
from dataclasses import replace

from bridge.model.kinds import MATCHES, LinkKind, NoteKind
from bridge.model.references import implications
from bridge.model.references.hierarchy import CODED_SCHEMES, find_parents_by_code, has_hierarchy
from bridge.model.references.keys import Keys, mint_keys, propose_key
from bridge.model.references.lookup import Lookup, fold_code
from bridge.model.spelling import fold_spelling
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Group, Label, Link, Scheme, Vocabulary
from bridge.run import Run

_QUALIFIER = NoteKind.QUALIFIER  # reaching a member through its class is slow
_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:\S|_:[A-Za-z0-9_]+\Z")


def complete(vocabulary: Vocabulary, run: Run) -> Vocabulary:
    """Give keys, find the target of each link, and add what is implied. The vocabulary is changed in place.

    Where there is one scheme, every entry is in it. A link that has a `target` is left alone, unless that
    is no entry's key and the link has a `text` or `code`: then the target is a concept only referred to.
    """
    keys = give_keys(vocabulary, run)
    if len(vocabulary.schemes) == 1:
        for entry in vocabulary.entries:
            entry.scheme = entry.scheme or vocabulary.schemes[0].key
    by_key = vocabulary.by_key()
    kinds = {scheme.key: scheme.kind for scheme in vocabulary.schemes}
    for scheme, entries in group_by_scheme(vocabulary.entries).items():
        coded = kinds.get(scheme) in CODED_SCHEMES
        _report_repeats(entries, coded, run)
        vocabulary.entries += _Resolver(entries, by_key, keys, run).resolve()
        if coded and not has_hierarchy(entry for entry in entries if isinstance(entry, Concept)):
            for child, parent in find_parents_by_code(entries, kinds[scheme]):
                child.links.append(implications.make_implied_link(LinkKind.BROADER, parent))
        implications.add_memberships(entries, by_key)
    implications.add_inverses(vocabulary.entries, by_key)
    implications.add_ascriptor_labels(vocabulary.entries, by_key)
    return vocabulary


def copy_and_complete(vocabulary: Vocabulary, run: Run) -> Vocabulary:
    """A completed copy of a program's items, which may be new, or only a part of what was read."""
    schemes = [copy(scheme) for scheme in vocabulary.schemes]
    present = {entry.key for entry in vocabulary.entries}
    entries = [
        replace(
            entry,
            labels=list(entry.labels),
            notes=list(entry.notes),
            links=[copy(link) for link in entry.links if not link.implied or link.target in present],
        )
        for entry in vocabulary.entries
    ]
    known = {"", *(scheme.key or scheme.uri for scheme in schemes)}
    if not any(scheme.key or scheme.uri for scheme in schemes):
        known |= set(mint_keys(schemes, [], Keys()))
    for entry in entries:
        if entry.scheme not in known:
            known.add(entry.scheme)
            schemes.append(Scheme(key=entry.scheme, uri=key_to_uri(entry.scheme), base=entry.base))
    if not schemes and not all(entry.uri for entry in entries):
        schemes.append(Scheme())
    return complete(Vocabulary(schemes, entries), run)


def group_by_scheme(entries: Iterable[Entry]) -> dict[str, list[Entry]]:
    grouped = defaultdict(list)
    for entry in entries:
        grouped[entry.scheme].append(entry)
    return dict(grouped)


def key_to_uri(key: str) -> str:
    """The key if it is a URI or a blank node, and else an empty string."""
    return key if _URI.match(key) else ""


def give_keys(vocabulary: Vocabulary, run: Run) -> Keys:
    """The first step of `complete`, for a reader that must know the keys sooner."""
    taken: set[str] = set()
    for each in vocabulary:
        key = each.key or each.uri
        if key in taken:
            run.warn("repeated-key", f"«{each.label()}» has the key or URI of an earlier entry, {key}", at=each)
            key = each.uri = ""
        elif key:
            taken.add(key)
        each.key = key
    keys = Keys(taken)
    schemes = [scheme for scheme in vocabulary.schemes if not scheme.key]
    entries = [entry for entry in vocabulary.entries if not entry.key]
    for described, key in zip([*schemes, *entries], mint_keys(schemes, entries, keys), strict=True):
        described.key = key
    return keys


def _report_repeats(entries: list[Entry], coded: bool, run: Run) -> None:
    codes: dict[tuple[bool, str], Entry] = {}
    names: dict[tuple[object, ...], Entry] = {}
    for entry in entries:
        is_group = isinstance(entry, Group)
        for code in entry.notations:
            if (first := codes.setdefault((is_group, code), entry)) is not entry:
                message = f"«{entry.label()}» has the code {code}, as «{first.label()}» does; both are kept"
                run.warn("repeated-code", message, at=entry)
        headword = entry.headword()
        if headword is None or (entry.notations and (coded or is_group)):
            continue
        name: tuple[object, ...] = (is_group, fold_spelling(headword.text), headword.language)
        for note in entry.notes:
            if note.kind is _QUALIFIER:
                name += (note.text,)
        if (first := names.setdefault(name, entry)) is not entry:
            message = f"«{headword.text}» is also the headword of {first.id or first.key}; both are kept"
            run.warn("homonym", message, headword.origin, at=entry)


class _Resolver:
    """Resolves the references of one scheme's entries."""

    def __init__(self, entries: list[Entry], by_key: dict[str, Entry], keys: Keys, run: Run) -> None:
        self._entries, self._by_key, self._keys, self._run = entries, by_key, keys, run
        self._lookup = Lookup(entries, by_key)
        self._with_empty_links: list[Entry] = []
        self._made: dict[tuple[str, str], Entry] = {}

    def resolve(self) -> list[Entry]:
        """Returns the concepts that it had to make."""
        names: dict[str, tuple[str, str]] = {}
        unique: dict[str, str] | None = None
        by_key = self._by_key
        for entry in self._entries:
            for link in entry.links:
                if not link.target:
                    unique = self._unique_headwords() if unique is None else unique
                    link.target = (not link.code and unique.get(link.text)) or self._target(entry, link)
                elif link.text and link.target in by_key:
                    continue
                elif not link.text and link.target in names:
                    link.text, link.language = names[link.target]
                elif name := self._name(entry, link):
                    link.text, link.language = names[link.target] = name
        for entry in self._with_empty_links:
            entry.links = [link for link in entry.links if link.target]
        return list(self._made.values())

    def _unique_headwords(self) -> dict[str, str]:
        """The key of each concept that is alone in its headword. Nearly every reference names one."""
        named = self._lookup.by_headword.items()
        return {text: found[0].key for text, found in named if len(found) == 1 and isinstance(found[0], Concept)}

    def _name(self, entry: Entry, link: Link) -> tuple[str, str] | None:
        """A link is given its target's name, so that it still says something when an entry is taken alone."""
        if target := self._by_key.get(link.target):
            headword = target.headword()
            return (headword.text, headword.language) if headword else None
        if not key_to_uri(link.target) or (link.kind not in MATCHES and (link.text or link.code)):
            self._only_referred_to(entry, link)
        return None

    def _target(self, entry: Entry, link: Link) -> str:
        if not (link.text or link.code):
            self._run.warn("empty-reference", "a reference that names nothing was left out", link.origin, at=entry)
            self._with_empty_links.append(entry)
            return ""
        found = self._lookup.find(entry, link.text, link.code, link.language)
        if found is None:
            return self._only_referred_to(entry, link).key
        if found.rivals:
            why = "the one that refers back" if found.by_reciprocity else "the first"
            message = (
                f"{_quote_link(link)} fits {found.rivals + 1} entries; took {why}, {found.entry.id or found.entry.key}"
            )
            self._run.warn("ambiguous-reference", message, link.origin, at=entry)
        if isinstance(found.entry, Ascriptor) and link.kind is not LinkKind.TECHNICAL:
            self._run.warn(
                "reference-to-ascriptor", f"{_quote_link(link)} is not a preferred term", link.origin, at=entry
            )
        return found.entry.key

    def _only_referred_to(self, entry: Entry, link: Link) -> Entry:
        self._run.warn("dangling-reference", f"{_quote_link(link)} has no entry", link.origin, at=entry)
        name = (
            (link.target, "") if link.target else ("", fold_code(link.code) if link.code else fold_spelling(link.text))
        )
        concept = self._made.get(name) or Concept(scheme=entry.scheme, only_referred_to=True, base=entry.base)
        if link.text and not concept.labels:
            concept.labels.append(Label(link.text, link.language, origin=link.origin))
        if not concept.key:
            concept.notations = [link.code] if link.code else []
            concept.uri = key_to_uri(link.target)
            concept.key = link.target = self._keys.claim(link.target or propose_key(concept))
            self._made[name] = self._by_key[concept.key] = concept
        return concept


def _quote_link(link: Link) -> str:
    return f"«{f'{link.code} {link.text}'.strip() or link.target}»"
