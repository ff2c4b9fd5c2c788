"""What must be known of a whole vocabulary before any one entry can be written."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain, repeat

from bridge.model.graph import Literal, Node
from bridge.model.kinds import ASSOCIATIVE, DOWNWARD, UPWARD, EntryKind, LabelKind, LabelRole, LinkKind
from bridge.model.references import get_uri
from bridge.model.references.completion import group_by_scheme
from bridge.model.references.hierarchy import Ancestry
from bridge.model.references.implications import LABELLING_USES, find_memberships_by_hierarchy, index_groups_by_code
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Group, Vocabulary
from bridge.run import Run
from bridge.skos.vocabulary import terms as t
from bridge.skos.vocabulary.headwords import headword_languages, main_language
from bridge.skos.vocabulary.statements import node_named
from bridge.skos.vocabulary.values import literal_of

FINER_ASSOCIATIONS = ASSOCIATIVE - {LinkKind.RELATED}
_PREFERRED, _PLAIN, _RELATED = LabelRole.PREFERRED, LabelKind.PLAIN, LinkKind.RELATED
_CYRILLIC = re.compile("[\u0400-\u04ff]")
_SAMPLE = 100

_Shape = tuple[tuple[str, bool], ...]
"""The language of each preferred label of an entry, and whether it is a headword."""


def top_concepts(entries: Iterable[Entry], by_key: dict[str, Entry]) -> Iterator[Entry]:
    """Those with nothing broader in their scheme. One that is only referred to must also have something under it."""
    for entry in entries:
        if not isinstance(entry, Concept):
            continue
        for link in entry.links:
            parent = by_key.get(link.target) if link.kind in UPWARD else None
            if isinstance(parent, Concept) and parent.scheme == entry.scheme and parent is not entry:
                break
        else:
            if not entry.only_referred_to or entry.targets(DOWNWARD):
                yield entry


class Outline:
    def __init__(self, vocabulary: Vocabulary, run: Run) -> None:
        self._vocabulary, self._run = vocabulary, run
        self.by_key = vocabulary.by_key()
        self.entries = group_by_scheme(vocabulary.entries)
        self.nodes: dict[str, Node] = {entry.key: get_uri(entry, run) for entry in vocabulary.entries}
        self.concepts = {entry.key: self.nodes[entry.key] for entry in vocabulary.entries if isinstance(entry, Concept)}
        self.ascriptors: dict[str, list[tuple[Node, Literal]]] = defaultdict(list)
        """By the key of the concept that bears their headwords."""
        self.combined: set[str] = set()
        """The concepts that some ascriptor says to use together."""
        self.given_terms: dict[str, list[Node]] = {}
        """By ascriptor, the source's own SKOS-XL nodes of the terms to use together."""
        self.supergroups: dict[str, list[Node]] = defaultdict(list)
        self.refined: set[tuple[str, str]] = set()
        """The ends of each finer association that has no plain one beside it."""
        self.oddly_related: set[str] = set()
        """The concepts for which a bare skos:related may be too little or too much."""
        self._in_line: set[tuple[str, str]] = set()
        groups = []
        for entry in vocabulary.entries:
            if isinstance(entry, Ascriptor):
                self._take_ascriptor(entry)
            elif isinstance(entry, Group):
                groups.append(entry)
                for key in entry.targets(frozenset([LinkKind.MEMBER])):
                    if is_subgroup(entry, self.by_key.get(key)):
                        self.supergroups[key].append(self.nodes[entry.key])
        self._take_associations()
        self.coded_groups = {scheme: index_groups_by_code(each) for scheme, each in group_by_scheme(groups).items()}
        self.memberships = set(find_memberships_by_hierarchy(vocabulary.entries, self.by_key) if groups else ())

    def _take_associations(self) -> None:
        links = [
            (entry.key, link.target, link.kind, link.implied)
            for entry in self._vocabulary.entries
            if isinstance(entry, Concept)
            for link in entry.links
            if link.kind in ASSOCIATIVE
        ]
        ancestry = Ancestry(self._vocabulary.entries if links else ())
        for one, other in {(one, other) if one < other else (other, one) for one, other, _, _ in links}:
            if ancestry.in_line(one, other):
                self._in_line |= {(one, other), (other, one)}
        if finer := {(one, other) for one, other, kind, implied in links if kind is not _RELATED and not implied}:
            self.refined = finer - {(one, other) for one, other, kind, _ in links if kind is _RELATED}
        self.oddly_related = {other for _, other in self._in_line | self.refined}

    def _take_ascriptor(self, ascriptor: Ascriptor) -> None:
        if headword := ascriptor.headword():
            for key in ascriptor.targets(LABELLING_USES):
                self.ascriptors[key].append((self.nodes[ascriptor.key], literal_of(headword)))
        if headword and (terms := self._given_terms(ascriptor, headword.language)):
            self.given_terms[ascriptor.key] = terms
        else:
            self.combined.update(link.target for link in ascriptor.links if link.kind is LinkKind.USE_TOGETHER)

    def _given_terms(self, ascriptor: Ascriptor, language: str) -> list[Node]:
        """Empty unless it came as another's compound equivalence, and that can still say all its links."""
        if not node_named(t.manner(ascriptor.residue, t.NODE)):
            return []
        terms = []
        for link in ascriptor.links:
            is_bare = link.kind is LinkKind.USE_TOGETHER and not (link.mark or link.residue)
            labels = self.by_key[link.target].labels if is_bare and link.target in self.concepts else []
            label = next((each for each in labels if each.role is _PREFERRED and each.language == language), None)
            terms.append(node_named(t.manner(label.residue, t.NODE)) if label else "")
        return terms if all(terms) else []

    def node(self, target: str) -> Node:
        return self.nodes.get(target, target)

    def is_concept(self, target: str) -> bool:
        """Anything outside the vocabulary is taken to be one."""
        return target in self.concepts or target not in self.nodes

    def are_in_line(self, one: str, other: str) -> bool:
        """Of two associated concepts."""
        return (one, other) in self._in_line

    @cached_property
    def implied_labels(self) -> set[tuple[str, str, str]]:
        """Key, text and language of each ascriptor's headword that its descriptor's entry does not list."""
        entries = (self.by_key[key] for key in self.ascriptors if key in self.by_key)
        return {
            (entry.key, label.text, label.language)
            for entry in entries
            for label in entry.labels
            if label.implied and not entry.only_referred_to
        }

    @cached_property
    def listed_members(self) -> dict[str, set[str]]:
        """By group, the members whose link says more than the group's code on the member would."""
        groups = (group for coded in self.coded_groups.values() for group in coded.values())
        return {group.key: {link.target for link in group.links if link.mark or link.residue} for group in groups}

    @cached_property
    def _shapes(self) -> dict[str, Counter[tuple[bool, _Shape]]]:
        return {scheme: Counter(map(_shape, entries)) for scheme, entries in self.entries.items()}

    @cached_property
    def main_language(self) -> str:
        """As a reader will reckon it."""
        shapes = chain.from_iterable(each.items() for each in self._shapes.values())
        counted = [(shape, count) for (is_ascriptor, shape), count in shapes if not is_ascriptor]
        preferred = chain.from_iterable(repeat(language, count) for shape, count in counted for language, _ in shape)
        return main_language(preferred, sum(count for _, count in counted), self._run)

    def headword_languages(self, scheme: str) -> list[str]:
        """The main language if that explains the scheme's headwords; else those of most of its entries."""
        found: Counter[tuple[str, ...]] = Counter()
        for (_, shape), count in self._shapes.get(scheme, Counter()).items() if scheme else ():
            heads = sorted({language for language, is_headword in shape if is_headword})
            languages = list(dict(shape))
            is_expected = heads == sorted(headword_languages([self.main_language], languages))
            if heads and len(languages) > 1:
                found[(self.main_language,) if is_expected else tuple(heads)] += count
        return list(found.most_common(1)[0][0]) if found else [self.main_language]

    def language_of_title(self, title: str, scheme: str) -> str:
        """That of the scheme's headwords, if they have one and the title is in their script."""
        headwords = [name for entry in self.entries.get(scheme, [])[:_SAMPLE] if (name := entry.headword())]
        usual = Counter((name.language, bool(_CYRILLIC.search(name.text))) for name in headwords).most_common(1)
        return usual[0][0][0] if usual and usual[0][0][1] == bool(_CYRILLIC.search(title)) else ""

    def usual_kind(self, scheme: str) -> EntryKind | None:
        entries = self.entries.get(scheme, ()) if scheme else ()
        kinds = Counter(entry.kind for entry in entries if isinstance(entry, Concept) and not entry.only_referred_to)
        return kinds.most_common(1)[0][0] if kinds else None

    def tops(self, scheme: str) -> list[str]:
        entries = top_concepts(self.entries.get(scheme, ()), self.by_key)
        return [entry.key for entry in entries if t.NOT_TOP not in entry.residue]


def _shape(entry: Entry) -> tuple[bool, _Shape]:
    """With whether it is an ascriptor."""
    shape: _Shape = ()
    for label in entry.labels:
        if label.role is _PREFERRED:
            shape += ((label.language, label.kind is _PLAIN),)
    return isinstance(entry, Ascriptor), shape


def is_subgroup(group: Entry, member: Entry | None) -> bool:
    return isinstance(member, Group) and group.kind is member.kind is EntryKind.SYSTEMATIC_GROUP
