"""Any SKOS to a vocabulary. Every triple becomes a fact of the model, or else residue."""

from collections import Counter, defaultdict
from functools import cached_property

from bridge.carriers.rdf.namespaces import prefixed
from bridge.model.graph import Graph, Literal, Node
from bridge.model.kinds import LinkKind, NoteKind
from bridge.model.references import complete
from bridge.model.references.completion import group_by_scheme
from bridge.model.references.implications import (
    FAMILY,
    INVERSE,
    find_memberships_by_hierarchy,
    index_groups_by_code,
    is_implied_by_code,
)
from bridge.model.vocabulary import Ascriptor, Concept, Described, Entry, Group, Link, Note, Scheme, Vocabulary
from bridge.run import Run
from bridge.skos.vocabulary import edits, foreign
from bridge.skos.vocabulary import terms as t
from bridge.skos.vocabulary.arrays import natural, read_aspects
from bridge.skos.vocabulary.facts import ANNOTATED
from bridge.skos.vocabulary.headwords import main_language
from bridge.skos.vocabulary.outline import FINER_ASSOCIATIONS, is_subgroup, top_concepts
from bridge.skos.vocabulary.statements import name_of_node
from bridge.skos.vocabulary.subjects import SubjectReader
from bridge.skos.vocabulary.survey import Survey, text

_PLUS_USE = prefixed(t.PLUS_USE)


def read(graph: Graph, run: Run) -> Vocabulary:
    """The graph is used up."""
    survey = Survey(graph)
    if not survey.entries:
        run.warn_of_input("no-concepts", "nothing in it is a skos:Concept or a skos:Collection")
    return _Reading(survey, run).vocabulary()


class _Reading:
    def __init__(self, survey: Survey, run: Run) -> None:
        self._survey, self._run = survey, run
        self._reader = SubjectReader(survey, self._main_language(), run)
        self._pending = self._reader.pending
        self._by_key = {entry.key: entry for entry in survey.entries.values()}
        self._schemes = {scheme.key: scheme for scheme in survey.schemes.values()}

    def _main_language(self) -> str:
        graph = self._survey.graph
        subjects = [subject for subject, entry in self._survey.entries.items() if not isinstance(entry, Ascriptor)]
        labels = [value for subject in subjects for each, value in graph[subject] if each == t.PREF_LABEL]
        return main_language([each.language for each in labels if isinstance(each, Literal)], len(subjects), self._run)

    def vocabulary(self) -> Vocabulary:
        survey, run = self._survey, self._run
        half_deleted = survey.take_half_deleted_links()
        for subject, scheme in survey.schemes.items():
            self._reader.read_scheme(subject, scheme)
        entries = []
        for subject in sorted(survey.entries, key=self._position):
            entry = survey.entries[subject]
            run.begin()
            entry.number = run.number
            self._reader.read_entry(subject, entry)
            entries.append(entry)
        for subject, predicate, value in half_deleted:
            edits.report_deletion(survey.entries[subject], predicate, survey.entries[value], run)
        self._read_compounds()
        entries = self._reconciled(entries)
        self._read_arrays()
        self._drop_what_follows(entries)
        schemes = sorted(survey.schemes.values(), key=lambda scheme: natural(scheme.key))
        vocabulary = complete(Vocabulary(schemes, entries), run)
        self._settle_tops(entries)
        self._report_links(entries)
        self._keep_the_rest(vocabulary)
        return vocabulary

    def _position(self, subject: Node) -> tuple[bool, int, str]:
        """RDF has no order. Ours comes back in that of its records, and any other in that of its URIs."""
        id = text(self._survey.graph[subject], t.IDENTIFIER) if self._survey.is_ours else ""
        return not id, len(id), id + subject if id else natural(subject)

    def _read_compounds(self) -> None:
        entries = self._survey.entries
        for term, (node, concepts) in self._survey.compounds.items():
            ascriptor = entries[term]
            ascriptor.links += [Link(LinkKind.USE_TOGETHER, entries[each].key, origin=_PLUS_USE) for each in concepts]
            ascriptor.residue.append(name_of_node(node))
            self._pending.dependents.setdefault(term, []).append(node)
            if not ascriptor.scheme and (scheme := entries[concepts[0]].scheme):
                ascriptor.scheme = scheme
                self._pending.not_in_scheme.append(ascriptor)

    def _reconciled(self, entries: list[Entry]) -> list[Entry]:
        survey, run = self._survey, self._run
        edits.drop_inverses(self._reader.facts.removed, self._by_key)
        concepts: dict[str, Entry] = {entry.key: entry for entry in entries if isinstance(entry, Concept)}
        tops = {survey.keys.get(subject, "") for _, subject in self._pending.tops}
        stale = edits.stale_narrower_links(concepts, tops, survey.is_ours)
        for parent, link in edits.drop_narrower_links(stale, concepts, run):
            if not survey.is_ours:  # we cannot be sure that it was an edit, so the triple goes back
                properties = filter(None, run.once(t.Terms).links.of[link.kind])
                self._pending.rest.setdefault(parent.uri, []).extend((each, link.target) for each in properties)
        if survey.is_ours:
            edits.rename_ascriptors(entries, self._by_key, self._pending.without_entry, run)
        return edits.live_ascriptors(entries, self._by_key, self._pending.synonyms, self._pending.targetless, run)

    def _read_arrays(self) -> None:
        survey = self._survey
        for subject, arrays in survey.arrays.items():
            if isinstance(entry := survey.entries.get(subject), Concept):
                read_aspects(subject, entry, self._schemes.get(entry.scheme), survey, self._run)
                self._pending.dependents.setdefault(subject, []).extend(arrays)
            elif survey.is_ours:
                survey.derived.update(arrays)

    def _drop_what_follows(self, entries: list[Entry]) -> None:
        """We wrote it only because SKOS states such things outright. `complete` adds it again, as implied."""
        by_key = self._by_key
        for ascriptor, key in self._pending.unlisted:
            if key in by_key:
                _drop_label(ascriptor, by_key[key])
        for entry in entries:
            if isinstance(entry, Ascriptor):
                for link in entry.links:
                    if link.target in by_key and by_key[link.target].only_referred_to:
                        _drop_label(entry, by_key[link.target])
        _drop_inverses(entries, by_key)
        if any(isinstance(entry, Group) for entry in entries):
            _memberships_as_codes(entries, by_key)

    def _settle_tops(self, entries: list[Entry]) -> None:
        survey, stated = self._survey, self._pending.tops
        nodes = {each.key: subject for named in (survey.schemes, survey.entries) for subject, each in named.items()}
        tops = [entry for entry in top_concepts(entries, self._by_key) if entry.scheme]
        unstated = [entry for entry in tops if not stated.pop((nodes[entry.scheme], nodes[entry.key]), None)]
        if not survey.is_ours:
            foreign.note_unstated(t.NOT_TOP, unstated, Counter(entry.scheme for entry in tops), self._schemes)
            members = Counter(entry.scheme for entry in entries)
            foreign.note_unstated(t.NOT_IN_SCHEME, self._pending.not_in_scheme, members, self._schemes)
        for (scheme, subject), predicates in stated.items():
            if scheme in survey.schemes and survey.is_minted(subject):
                continue  # the top concepts follow from the hierarchy as it now is
            for predicate in predicates:
                owner, value = (scheme, subject) if predicate == t.HAS_TOP else (subject, scheme)
                self._pending.rest.setdefault(owner, []).append((predicate, value))

    def _report_links(self, entries: list[Entry]) -> None:
        if not self._survey.is_ours:
            foreign.note_related_in_line(entries)
            return
        for entry in entries:
            for link in entry.links:
                if link.implied and link.origin in ("skos:related", "skos:narrower") and not entry.only_referred_to:
                    edits.report_one_way(entry, link, self._run)

    def _keep_the_rest(self, vocabulary: Vocabulary) -> None:
        survey, pending = self._survey, self._pending
        loose = {subject: about for subject, about in survey.graph.items() if about and subject not in survey.derived}
        if lost := sum(map(len, survey.annotations.values())):
            self._run.warn_of_input("stale-residue", f"{lost} annotation(s) of entries that are gone were left out")
        for subject in dict.fromkeys([*pending.rest, *pending.dependents]):
            described: Described = survey.schemes.get(subject) or survey.entries[subject]
            dependents = pending.dependents.get(subject, [])
            for node in filter(loose.__contains__, dependents):
                loose[node] = foreign.without_form(loose[node])
            rest = [each for each in pending.rest.get(subject, []) if not self._is_restated(described, *each)]
            described.residue += foreign.kept(rest, dependents, loose)
        if loose:
            if not vocabulary.schemes:
                vocabulary.schemes.append(Scheme(key="scheme", residue=[t.NO_TYPE]))
                for entry in vocabulary.entries:
                    entry.scheme = "scheme"
            vocabulary.schemes[0].residue += foreign.kept([], list(loose), loose)

    def _is_restated(self, described: Described, predicate: str, value: object) -> bool:
        """The writer derives subgroups from membership."""
        if predicate not in (t.SUB_GROUP, t.SUPER_GROUP) or not isinstance(described, Group):
            return False
        other = self._survey.entries.get(str(value))
        if other is None or not is_subgroup(described, other):
            return other is None and self._survey.is_deleted(str(value))
        upper, lower = (described, other) if predicate == t.SUB_GROUP else (other, described)
        return self._survey.is_ours or (upper.key, lower.key) in self._memberships

    @cached_property
    def _memberships(self) -> set[tuple[str, str]]:
        groups = (entry for entry in self._by_key.values() if isinstance(entry, Group))
        return {(group.key, link.target) for group in groups for link in group.links if link.kind is LinkKind.MEMBER}


def _drop_label(ascriptor: Entry, concept: Entry) -> None:
    if headword := ascriptor.headword():
        name, kept = (headword.text, headword.language), concept.headword()
        concept.labels = [
            label
            for label in concept.labels
            if (label.text, label.language) != name or label.origin not in edits.PLAIN_LABELS or label is kept
        ]


def _drop_inverses(entries: list[Entry], by_key: dict[str, Entry]) -> None:
    """The links of a concept that is only referred to, and the bare `related` that answers a finer association."""
    referred_to = {entry.key for entry in entries if entry.only_referred_to}
    answers: dict[str, set[tuple[frozenset[LinkKind] | LinkKind, str]]] = defaultdict(set)
    for entry in entries:
        links = [link for link in entry.links if link.kind in FINER_ASSOCIATIONS or link.target in referred_to]
        if not links or entry.only_referred_to:
            continue
        plain = {link.target for link in entry.links if link.kind is LinkKind.RELATED}
        for link in links:
            if link.target in referred_to and link.kind in INVERSE:
                answers[link.target].add((FAMILY[INVERSE[link.kind]], entry.key))
            elif link.kind in FINER_ASSOCIATIONS and link.target not in plain and link.target in by_key:
                answers[link.target].add((LinkKind.RELATED, entry.key))
    for key, inverses in answers.items():
        by_key[key].links = [
            link
            for link in by_key[key].links
            if link.origin == ANNOTATED
            or link.mark
            or inverses.isdisjoint([(link.kind, link.target), (FAMILY.get(link.kind), link.target)])
        ]


def _memberships_as_codes(entries: list[Entry], by_key: dict[str, Entry]) -> None:
    """A member of a group that has a code bears that code (313), as in ФОЛИЯ."""
    following = set(find_memberships_by_hierarchy(entries, by_key))
    for members in group_by_scheme(entries).values():
        coded = {group.key for group in index_groups_by_code(members).values()}
        for group in (entry for entry in members if isinstance(entry, Group)):
            links, group.links = group.links, []
            for link in links:
                is_bare = link.kind is LinkKind.MEMBER and link.origin != ANNOTATED
                if is_bare and (group.key, link.target) in following:
                    continue
                if not (is_bare and group.key in coded and is_implied_by_code(group, link, by_key)):
                    group.links.append(link)
                    continue
                notes = by_key[link.target].notes
                if not any(note.kind is NoteKind.SUBJECT_CODE and note.text == group.notations[0] for note in notes):
                    notes.append(Note(NoteKind.SUBJECT_CODE, group.notations[0], origin=link.origin))
