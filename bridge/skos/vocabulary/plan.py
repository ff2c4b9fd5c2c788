"""What must be known of a whole vocabulary before any one entry can be written."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from bridge.model.graph import Literal, Node
from bridge.model.kinds import ASSOCIATIVE, DOWNWARD, UPWARD, EntryKind, LabelKind, LabelRole, LinkKind, NoteKind
from bridge.model.references import get_uri
from bridge.model.references.completion import group_by_scheme
from bridge.model.references.hierarchy import Ancestry
from bridge.model.references.implications import LABELLING_USES, find_memberships_by_hierarchy, index_groups_by_code
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Group, Link, Vocabulary
from bridge.run import Run
from bridge.skos.vocabulary import terms
from bridge.skos.vocabulary.labels import choose_headword_languages, choose_main_language
from bridge.skos.vocabulary.values import fact_to_literal

RUBRIC_KINDS = (EntryKind.RUBRIC, EntryKind.CANCELLED_RUBRIC)

_PREFERRED, _PLAIN, _RELATED = LabelRole.PREFERRED, LabelKind.PLAIN, LinkKind.RELATED  # quicker than through the class
_ASPECT = NoteKind.ASPECT
_MEMBERSHIP = frozenset({LinkKind.MEMBER})

_LabelProfile = tuple[tuple[str, bool], ...]
"""The language of each preferred label of an entry, and whether that label is a headword."""


class GraphPlan:
    """Indexes of a vocabulary for the writer. Schemes and entries are given by key throughout."""

    def __init__(self, vocabulary: Vocabulary, run: Run) -> None:
        entries = vocabulary.entries
        self._run = run
        self.by_key = vocabulary.by_key()
        self.entries_by_scheme = group_by_scheme(entries)
        self.nodes: dict[str, Node] = {entry.key: get_uri(entry, run) for entry in entries}
        self.concepts = {entry.key for entry in entries if isinstance(entry, Concept)}
        self.non_concepts = self.nodes.keys() - self.concepts
        """The ascriptors and groups. Any other target of a link, even one outside the vocabulary, is a concept."""
        self.with_aspects = {entry.key for entry in entries for note in entry.notes if note.kind is _ASPECT}
        """The entries that have an aspect (540)."""

        self.ascriptors_by_descriptor: dict[str, list[tuple[Node, Literal]]] = defaultdict(list)
        """The node and headword of each ascriptor that a concept may replace alone."""
        self.used_together: set[str] = set()
        """The targets of 576s. A compound equivalence joins labels, so each needs a SKOS-XL preferred label."""
        self.source_compounds: dict[str, list[Node]] = {}
        """By ascriptor that came as a foreign compound equivalence: the source's nodes of the labels to use."""
        others = [entry for entry in entries if not isinstance(entry, Concept)]
        for entry in others:
            if isinstance(entry, Ascriptor):
                self._index_ascriptor(entry)

        groups = [entry for entry in others if isinstance(entry, Group)]
        self.groups_by_code = {scheme: index_groups_by_code(own) for scheme, own in group_by_scheme(groups).items()}
        """By scheme, and then by code."""
        self.memberships_by_hierarchy = set(find_memberships_by_hierarchy(entries, self.by_key)) if groups else set()
        """The group and member of each membership that follows from a broader or narrower link."""
        self.supergroups: dict[str, list[Node]] = defaultdict(list)
        for group in groups:
            for key in self.find_subgroups(group):
                self.supergroups[key].append(self.nodes[group.key])

        self.associated_in_line: set[tuple[str, str]] = set()
        """Both orders of each pair of associated concepts of which one is the other's ancestor (against S27)."""
        self.only_finer_associations: set[tuple[str, str]] = set()
        """The source and target of each finer association, such as a 561, that has no plain 560 beside it."""
        self._index_associations(entries)
        self.with_unusual_associations = {key for _, key in self.associated_in_line | self.only_finer_associations}
        """The concepts whose related link (560) may be forbidden or misread, for either of those reasons."""

    def _index_ascriptor(self, ascriptor: Ascriptor) -> None:
        """File an ascriptor in `ascriptors_by_descriptor`, under each descriptor that may replace it alone.

        The targets of its "use together" references (576) go in `used_together`; but if the source's own compound
        equivalence can state all its links, the ascriptor goes in `source_compounds` instead.
        """
        if headword := ascriptor.headword():
            for key in ascriptor.targets(LABELLING_USES):
                self.ascriptors_by_descriptor[key].append((self.nodes[ascriptor.key], fact_to_literal(headword)))
            if ascriptor.links and terms.get_convention(ascriptor.residue, terms.NODE):
                nodes = [self._find_source_label_node(link, headword.language) for link in ascriptor.links]
                if all(nodes) and terms.get_source_node(ascriptor.residue):
                    self.source_compounds[ascriptor.key] = nodes
                    return
        self.used_together.update(link.target for link in ascriptor.links if link.kind is LinkKind.USE_TOGETHER)

    def _find_source_label_node(self, link: Link, language: str) -> Node:
        """The SKOS-XL node that the source gave to the preferred label, in this language, of the link's target.

        Empty if there is none, or unless the link is a "use together" reference (576) to a concept of the vocabulary,
        with no link mark and no residue.
        """
        if link.kind is not LinkKind.USE_TOGETHER or link.mark or link.residue or link.target not in self.concepts:
            return ""
        for label in self.by_key[link.target].labels:
            if label.role is _PREFERRED and label.language == language:
                return terms.get_source_node(label.residue)
        return ""

    def _index_associations(self, entries: list[Entry]) -> None:
        """Fill `only_finer_associations` and `associated_in_line` from the associative links of the concepts."""
        pairs, plain, finer = set(), set(), set()
        for entry in entries:
            if not isinstance(entry, Concept):
                continue
            for link in entry.links:
                if link.kind in ASSOCIATIVE:
                    ends = (entry.key, link.target)
                    pairs.add(ends if entry.key < link.target else (link.target, entry.key))
                    if link.kind is _RELATED:
                        plain.add(ends)
                    elif not link.implied:
                        finer.add(ends)
        self.only_finer_associations = finer - plain
        if pairs:
            ancestry = Ancestry(entries)
            for one, other in pairs:
                if ancestry.in_line(one, other):
                    self.associated_in_line |= {(one, other), (other, one)}

    def get_node(self, target: str) -> Node:
        """The node of a link's target, which is an entry's key or else already a URI."""
        return self.nodes.get(target, target)

    def find_subgroups(self, group: Entry) -> list[str]:
        """The keys of a systematic group's members that are systematic groups too. Empty for any other group."""
        return [key for key in group.targets(_MEMBERSHIP) if can_be_subgroup(group, self.by_key.get(key))]

    def find_stated_tops(self, scheme: str) -> list[str]:
        """The keys of a scheme's top concepts, less those that foreign SKOS did not state as such."""
        tops = find_top_concepts(self.entries_by_scheme.get(scheme, ()), self.by_key)
        return [entry.key for entry in tops if terms.NOT_TOP not in entry.residue]

    def find_usual_kind(self, scheme: str) -> EntryKind | None:
        """The commonest kind of a scheme's concepts, apart from those only referred to. None if it has no others."""
        entries = self.entries_by_scheme.get(scheme, ())
        kinds = Counter(entry.kind for entry in entries if isinstance(entry, Concept) and not entry.only_referred_to)
        return kinds.most_common(1)[0][0] if kinds else None

    def find_headword_languages(self, scheme: str) -> list[str]:
        """The languages of the headwords in most of a scheme's multilingual entries, or else just the main language.

        An entry whose headword a reader would find from the main language alone counts for the main language.
        """
        votes: Counter[tuple[str, ...]] = Counter()
        for (_, profile), entry_count in self._label_profiles.get(scheme, {}).items():
            languages = list(dict.fromkeys(language for language, _ in profile))
            actual = sorted({language for language, is_headword in profile if is_headword})
            if not actual or len(languages) < 2:
                continue
            if actual == sorted(choose_headword_languages([self.main_language], languages)):
                votes[(self.main_language,)] += entry_count
            else:
                votes[tuple(actual)] += entry_count
        return list(votes.most_common(1)[0][0]) if votes else [self.main_language]

    @cached_property
    def main_language(self) -> str:
        """The language that a reader of our graph will take for that of the headwords."""
        preferred: Counter[str] = Counter()
        total = 0
        for profiles in self._label_profiles.values():
            for (is_ascriptor, profile), entry_count in profiles.items():
                if not is_ascriptor:
                    total += entry_count
                    for language, _ in profile:
                        preferred[language] += entry_count
        return choose_main_language(preferred, total, self._run)

    @cached_property
    def _label_profiles(self) -> dict[str, dict[tuple[bool, _LabelProfile], int]]:
        """By scheme, how many entries have each pair of: whether it is an ascriptor, and its `_build_label_profile`."""
        return {
            scheme: Counter((isinstance(entry, Ascriptor), _build_label_profile(entry)) for entry in entries)
            for scheme, entries in self.entries_by_scheme.items()
        }

    @cached_property
    def unlisted_synonyms(self) -> set[tuple[str, str, str]]:
        """The descriptor, text and language of each ascriptor's headword that the descriptor's entry does not list."""
        descriptors = (self.by_key[key] for key in self.ascriptors_by_descriptor if key in self.by_key)
        return {
            (descriptor.key, label.text, label.language)
            for descriptor in descriptors
            for label in descriptor.labels
            if label.implied and not descriptor.only_referred_to
        }

    @cached_property
    def members_with_details(self) -> dict[str, set[str]]:
        """By the key of each group that has a code, the targets of its links that have a link mark or residue."""
        groups = (group for by_code in self.groups_by_code.values() for group in by_code.values())
        return {group.key: {link.target for link in group.links if link.mark or link.residue} for group in groups}


def _build_label_profile(entry: Entry) -> _LabelProfile:
    """The language of each preferred label, and whether it is a headword: `(("ru", True), ("en", False))`."""
    profile: _LabelProfile = ()
    for label in entry.labels:
        if label.role is _PREFERRED:
            profile += ((label.language, label.kind is _PLAIN),)
    return profile


# Rules that the reader applies too, so that the writer need not state what they give


def find_top_concepts(entries: Iterable[Entry], by_key: dict[str, Entry]) -> Iterator[Entry]:
    """The concepts with no broader one in their scheme. One that is only referred to must also have a narrower one."""
    for entry in entries:
        if not isinstance(entry, Concept) or _has_parent_in_scheme(entry, by_key):
            continue
        if not entry.only_referred_to or entry.targets(DOWNWARD):
            yield entry


def _has_parent_in_scheme(concept: Concept, by_key: dict[str, Entry]) -> bool:
    for link in concept.links:
        if link.kind in UPWARD:
            parent = by_key.get(link.target)
            if isinstance(parent, Concept) and parent.scheme == concept.scheme and parent is not concept:
                return True
    return False


def can_be_subgroup(group: Entry, member: Entry | None) -> bool:
    """Whether both are systematic groups, so that a membership between them is also an `isothes:subGroup`."""
    return isinstance(member, Group) and group.kind is member.kind is EntryKind.SYSTEMATIC_GROUP


def infer_entry_kind(entry: Entry, usual: EntryKind | None, *, is_concept_group: bool) -> EntryKind | None:
    """The kind of an entry that has no `gb:entryType`. `usual` is the `gb:usualEntryType` of its scheme.

    An ascriptor is of that kind, and an `isothes:ConceptGroup` is a systematic group. A concept is of the usual kind,
    but a rubric is cancelled just if it is deprecated. None for any other group, and for a concept only referred to.
    """
    if isinstance(entry, Ascriptor):
        return EntryKind.ASCRIPTOR
    if isinstance(entry, Group):
        return EntryKind.SYSTEMATIC_GROUP if is_concept_group else None
    if entry.only_referred_to:
        return None
    if usual in RUBRIC_KINDS:
        return EntryKind.CANCELLED_RUBRIC if entry.deprecated else EntryKind.RUBRIC
    return usual
