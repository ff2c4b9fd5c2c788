"""Finds the entry that a reference names by its text or its code."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from bridge.model.kinds import LabelKind, LabelRole, NoteKind
from bridge.model.spelling import TO_CYRILLIC, fold_spelling
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Group, Link

_Index = dict[str, list[Entry]]
_KEY = attrgetter("key")
_PREFERRED, _PLAIN = LabelRole.PREFERRED, LabelKind.PLAIN  # reaching a member through its class is slow


class Found(NamedTuple):
    """The entry that a reference was taken to name."""

    entry: Entry
    rivals: int = 0
    """How many other entries the reference fits as well."""
    by_reciprocity: bool = False
    """It alone of them refers back."""


def fold_code(code: str) -> str:
    return "".join(code.upper().split()).translate(TO_CYRILLIC).rstrip(".")


class Lookup:
    """The entries of one scheme, by name and by code. The forgiving indexes are built on the first miss."""

    def __init__(self, entries: list[Entry], by_key: dict[str, Entry]) -> None:
        self._entries = entries
        self._by_key = by_key
        self._shortlists: dict[tuple[int, str, str], _Shortlist] = {}

    def find(self, source: Entry, text: str, code: str = "", language: str = "") -> Found | None:
        """The entry that a reference in `source` names, or None.

        A code decides alone, since rubrics in different places may share a name (GOST R 7.0.47, 511).
        """
        if code and (self._by_code or not text):
            candidates = self._find_by_code(code) or (None if text else self._find_by_name(code))
        else:
            candidates = self._find_by_name(text) or self._find_by_code(text)
        if not candidates:
            return None
        if len(candidates) == 1:
            return Found(candidates[0])
        place = (id(candidates), text, language)
        if place not in self._shortlists:
            self._shortlists[place] = _Shortlist(_keep_likeliest(candidates, text, language), self._by_key)
        return self._shortlists[place].choose(source)

    @cached_property
    def by_headword(self) -> _Index:
        """Exact headwords, for a caller that cannot afford `find` on each of millions of references."""
        return self._build_index(_list_headwords)

    def _find_by_name(self, text: str) -> list[Entry] | None:
        exact = self.by_headword.get(text)
        if exact and isinstance(exact[0], Concept):
            return exact
        return self._by_folded_headword.get(fold_spelling(text)) or self._by_translation.get(fold_spelling(text))

    def _find_by_code(self, code: str) -> list[Entry] | None:
        return self._by_code.get(code) or self._by_folded_code.get(fold_code(code))

    @cached_property
    def _by_folded_headword(self) -> _Index:
        return self._build_index(
            lambda entry: map(fold_spelling, [*_list_headwords(entry), *_list_qualified_headwords(entry)])
        )

    @cached_property
    def _by_translation(self) -> _Index:
        return self._build_index(
            lambda entry: (fold_spelling(label.text) for label in entry.labels if label.role is LabelRole.PREFERRED)
        )

    @cached_property
    def _by_code(self) -> _Index:
        return self._build_index(attrgetter("notations"))

    @cached_property
    def _by_folded_code(self) -> _Index:
        return self._build_index(lambda entry: map(fold_code, entry.notations))

    def _build_index(self, names: Callable[[Entry], Iterable[str]]) -> _Index:
        index: _Index = {}
        for entry in self._entries:
            for name in names(entry):
                if name not in index:
                    index[name] = [entry]
                elif index[name][-1] is not entry:
                    index[name].append(entry)
        return index


class _Shortlist:
    """The entries that one reference fits equally well."""

    def __init__(self, entries: list[Entry], by_key: dict[str, Entry]) -> None:
        self._entries = sorted(entries, key=_KEY)
        self._keys = set(map(_KEY, entries))
        self._referring_to: _Index = defaultdict(list)
        if len(entries) == 1:
            return
        for entry in self._entries:
            for name in dict.fromkeys(_fold_target_name(link, by_key) for link in entry.links if not link.implied):
                self._referring_to[name].append(entry)

    def choose(self, source: Entry) -> Found:
        """The first that refers back to `source`, or else the first. `source` itself is the last resort."""
        others = [entry for entry in self._entries[:2] if entry is not source] or self._entries
        rivals = max(len(self._entries) - 1 - (source.key in self._keys), 0)
        if not rivals:
            return Found(others[0])
        reciprocal = [entry for entry in self._referring_to.get(_fold_headword(source), [])[:3] if entry is not source]
        return Found((reciprocal or others)[0], rivals, len(reciprocal) == 1)


def _keep_likeliest(candidates: list[Entry], text: str, language: str) -> list[Entry]:
    """Narrow the entries that a reference fits by one test after another, passing over a test that none meets."""
    name = fold_spelling(text)
    tests: list[Callable[[Entry], bool]] = [
        lambda entry: not entry.only_referred_to,
        lambda entry: not isinstance(entry, Ascriptor),
        lambda entry: not isinstance(entry, Group),
        lambda entry: any(fold_spelling(headword) == name for headword in _list_headwords(entry)),
        lambda entry: text in _list_headwords(entry),
        lambda entry: any(label.text == text and label.language == language for label in entry.labels),
        lambda entry: not entry.deprecated,
    ]
    for test in tests:
        candidates = list(filter(test, candidates)) or candidates
    return candidates


def _list_headwords(entry: Entry) -> list[str]:
    headwords = []
    for label in entry.labels:
        if label.role is _PREFERRED and label.kind is _PLAIN:
            headwords.append(label.text)
    return headwords


def _list_qualified_headwords(entry: Entry) -> Iterator[str]:
    """A homonym may be cited with its qualifier (406), as in «Ключи (инструмент)»."""
    for note in entry.notes:
        if note.kind is NoteKind.QUALIFIER:
            yield from (f"{headword} ({note.text.strip('() ')})" for headword in _list_headwords(entry))


def _fold_headword(entry: Entry) -> str:
    headword = entry.headword()
    return fold_spelling(headword.text) if headword else ""


def _fold_target_name(link: Link, by_key: dict[str, Entry]) -> str:
    return _fold_headword(by_key[link.target]) if link.target in by_key else fold_spelling(link.text)
