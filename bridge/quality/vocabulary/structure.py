"""The links between concepts: cycles, redundancy, missing inverses, and concepts left alone."""

from collections.abc import Iterator

from bridge.model.kinds import ASSOCIATIVE, DOWNWARD, MATCHES, UPWARD, LinkKind, SchemeKind
from bridge.model.networks import Hierarchy, Partition
from bridge.model.vocabulary import Concept, Link, Vocabulary
from bridge.quality.vocabulary.labels import name
from bridge.run import Run

_RELATED = frozenset({LinkKind.RELATED})
_SEMANTIC = UPWARD | DOWNWARD | ASSOCIATIVE | {LinkKind.REPLACED_BY}
# A rubricator has separate branches by design, and a list of terms needs no links at all.
_ALL_CONNECTED = (None, SchemeKind.THESAURUS)
_NONE_ALONE = (*_ALL_CONNECTED, SchemeKind.RUBRICATOR, SchemeKind.UDC)
_NAMES_IN_A_CYCLE = 8


class Structure:
    def __init__(self, vocabulary: Vocabulary, run: Run) -> None:
        self._run = run
        self._concepts = {concept.key: concept for concept in vocabulary.concepts()}
        self._kinds = {scheme.key: scheme.kind for scheme in vocabulary.schemes}
        upward = [(concept.key, link.target) for concept, link in self._links(UPWARD)]
        downward = [(link.target, concept.key) for concept, link in self._links(DOWNWARD)]
        self._hierarchy = Hierarchy(upward + downward)

    def check_hierarchy(self) -> None:
        for circle in self._hierarchy.cycles():
            names = [self._name(key) for key in circle[:_NAMES_IN_A_CYCLE]]
            rest = [f"{len(circle) - len(names):,} more"] if len(circle) > len(names) else []
            message = "each stands under the next: " + " → ".join([*names, *rest, names[0]])
            self._run.warn("hierarchy-cycle", message, at=self._concepts[circle[0]])
        for key, parents in self._hierarchy.parents.items():
            for parent in self._hierarchy.redundant_parents(key) if len(parents) > 1 else ():
                message = f"{self._name(key)} already stands under {self._name(parent)} through another concept"
                self._run.warn("redundant-link", message, at=self._concepts[key])

    def check_associations(self, clashes: bool) -> None:
        for concept in self._concepts.values():
            own = (link for link in concept.links if link.target == concept.key and link.kind in _SEMANTIC | MATCHES)
            if link := next((link for link in own if not link.implied), None):
                self._run.warn("link-to-itself", f"{name(concept)} is its own {link.kind}", link.origin, concept)
        seen: set[tuple[str, str]] = set()
        for concept, link in self._links(_RELATED):
            one, other = concept.key, link.target
            if one == other or link.implied or (one, other) in seen:
                continue
            seen.update([(one, other), (other, one)])
            pair = f"{name(concept)} is related to {self._name(other)}"
            if self._hierarchy.is_above(one, other) or self._hierarchy.is_above(other, one):
                if clashes:
                    self._run.warn("related-in-hierarchy", f"{pair}, and one is above the other", link.origin, concept)
            elif parent := self._shared_parent(one, other):
                message = f"{pair}, and both stand under {self._name(parent)}"
                self._run.warn("related-siblings", message, link.origin, concept)

    def check_reciprocity(self, expected: bool) -> None:
        """Unless inverses are `expected`, they are missed only in a file that states some."""
        for kinds, inverses in ((UPWARD, DOWNWARD), (DOWNWARD, UPWARD), (_RELATED, ASSOCIATIVE)):
            answers = {(link.target, concept.key) for concept, link in self._links(inverses) if not link.implied}
            stated = {(each.key, link.target): link for each, link in self._links(kinds) if not link.implied}
            if not expected and answers.isdisjoint(stated):
                continue
            for (key, target), link in stated.items():
                if (key, target) not in answers and key != target and not self._concepts[target].only_referred_to:
                    message = f"{self._name(key)} has {self._name(target)} as {link.kind}, with no link back"
                    self._run.warn("one-way-link", message, link.origin, self._concepts[key])

    def check_connections(self) -> None:
        parts = Partition((concept.key, link.target) for concept, link in self._links(_SEMANTIC))
        members: dict[str, list[Concept]] = {}
        for key, concept in self._concepts.items():
            members.setdefault(parts.representative(key), []).append(concept)
        clusters: dict[str, list[list[Concept]]] = {}
        for part in members.values():
            first = part[0]
            kind = self._kinds.get(first.scheme)
            if len(part) > 1 and kind in _ALL_CONNECTED:
                clusters.setdefault(first.scheme, []).append(part)
            elif len(part) == 1 and kind in _NONE_ALONE and _is_orphan(first):
                self._run.warn("orphan-concept", f"{name(first)} has no broader, narrower or related concept", at=first)
        for of_scheme in clusters.values():
            _, *lesser = sorted(of_scheme, key=len, reverse=True)
            for part in lesser:
                message = f"{len(part):,} concepts, {name(part[0])} among them, have no link to the rest of the scheme"
                self._run.warn("separate-cluster", message, at=part[0])

    def check_matches(self) -> None:
        for concept, link in self._links(MATCHES):
            target = self._concepts[link.target]
            alike = concept.scheme and concept.scheme == target.scheme and not target.only_referred_to
            if alike and target is not concept and not link.implied:
                message = f"{name(concept)} has {name(target)}, of the same scheme, as {link.kind}"
                self._run.warn("match-within-scheme", message, link.origin, concept)

    def _links(self, kinds: frozenset[LinkKind]) -> Iterator[tuple[Concept, Link]]:
        """Those from a concept to a concept."""
        for concept in self._concepts.values():
            for link in concept.links:
                if link.kind in kinds and link.target in self._concepts:
                    yield concept, link

    def _shared_parent(self, one: str, other: str) -> str:
        fewer, more = sorted((self._hierarchy.parents.get(key, {}) for key in (one, other)), key=len)
        return next((parent for parent in fewer if parent in more), "")

    def _name(self, key: str) -> str:
        return name(self._concepts[key])


def _is_orphan(concept: Concept) -> bool:
    """A link to something outside the file is still a link."""
    return not (concept.only_referred_to or concept.deprecated or set(concept.targets(_SEMANTIC)) - {concept.key})
