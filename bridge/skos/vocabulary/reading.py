"""Any SKOS to a vocabulary. Every triple becomes a fact of the model, or else residue."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import chain

from bridge.carriers.rdf.namespaces import TYPE, abbreviate_iri
from bridge.messages import Message
from bridge.model.graph import Graph, Node, Statement
from bridge.model.kinds import ASSOCIATIVE, LinkKind, NoteKind
from bridge.model.references import complete
from bridge.model.references.completion import group_by_scheme
from bridge.model.references.hierarchy import Ancestry
from bridge.model.references.implications import (
    FAMILY,
    INVERSE,
    find_memberships_by_hierarchy,
    index_groups_by_code,
    is_implied_by_code,
)
from bridge.model.residue import Residue
from bridge.model.vocabulary import Ascriptor, Concept, Described, Entry, Group, Link, Note, Scheme, Vocabulary
from bridge.run import Run
from bridge.skos.residue import is_blank, triple_to_residue
from bridge.skos.vocabulary import edits, terms
from bridge.skos.vocabulary.annotations import is_annotated
from bridge.skos.vocabulary.arrays import ArrayReader, pad_numbers
from bridge.skos.vocabulary.labels import choose_main_language, is_bare_label
from bridge.skos.vocabulary.plan import can_be_subgroup, find_top_concepts
from bridge.skos.vocabulary.resources import ResourceReader
from bridge.skos.vocabulary.survey import Survey
from bridge.skos.vocabulary.terms import SkosMapping
from bridge.skos.vocabulary.values import Value, get_literals, get_text

_FINER_ASSOCIATIONS = ASSOCIATIVE - {LinkKind.RELATED}


def read(graph: Graph, run: Run) -> Vocabulary:
    """The completed vocabulary that a graph states. It warns if the graph has no entries.

    This consumes the graph: its statements are removed as they are read.
    """
    survey = Survey(graph)
    if not survey.entries:
        run.warn_of_input("no-concepts", Message("nothing in it is a skos:Concept or a skos:Collection"))
    return _VocabularyReader(survey, run).read_vocabulary()


class _VocabularyReader:
    """The steps from a surveyed graph to a completed vocabulary. `read_vocabulary` gives their order."""

    def __init__(self, survey: Survey, run: Run) -> None:
        self._survey, self._run = survey, run
        self._resources = ResourceReader(survey, _find_main_language(survey, run), run)
        self._deferred = self._resources.deferred
        self._by_key = {entry.key: entry for entry in survey.entries.values()}
        self._schemes_by_key = {scheme.key: scheme for scheme in survey.schemes.values()}

    def read_vocabulary(self) -> Vocabulary:
        """Read the schemes and entries, mend what was edited, and add the implied facts. The rest becomes residue."""
        survey, run = self._survey, self._run
        half_deleted = edits.take_half_deleted_links(survey)
        for subject, scheme in survey.schemes.items():
            self._resources.read_scheme(subject, scheme)
        entries = self._read_entries()
        edits.warn_of_half_deleted_links(half_deleted, survey, run)
        self._read_compounds()
        entries = self._apply_edits(entries)
        self._read_arrays()
        self._drop_implied_facts(entries)

        schemes = sorted(survey.schemes.values(), key=lambda scheme: pad_numbers(scheme.key))
        vocabulary = complete(Vocabulary(schemes, entries), run)

        self._compare_top_concepts(entries)
        if survey.is_ours:
            edits.warn_of_one_way_links(entries, run)
        else:
            self._record_unstated(terms.NOT_IN_SCHEME, self._deferred.without_in_scheme, among=entries)
            _record_related_in_line(entries)
        self._warn_of_orphaned_annotations()
        self._store_unread_as_residue(vocabulary)
        return vocabulary

    def _read_entries(self) -> list[Entry]:
        """Fill and number every entry, and return them in the order of `_rank_subject`. Each counts as one record."""
        entries = []
        for subject in sorted(self._survey.entries, key=self._rank_subject):
            entry = self._survey.entries[subject]
            self._run.begin()
            entry.number = self._run.number
            self._resources.read_entry(subject, entry)
            entries.append(entry)
        return entries

    def _rank_subject(self, subject: Node) -> tuple[bool, int, str]:
        """A sort key, since RDF has no order. Our entries go by their records' identifiers, and others by URI."""
        if self._survey.is_ours and (identifier := get_text(self._survey.graph[subject], terms.IDENTIFIER)):
            return False, len(identifier), identifier + subject
        return True, 0, pad_numbers(subject)

    def _read_compounds(self) -> None:
        """Give the ascriptor of each foreign compound equivalence a "use together" reference (576) to each concept.

        Its residue records the equivalence's node. If it has no scheme, it takes that of the first concept.
        """
        entries = self._survey.entries
        for split_term, (node, concepts) in self._survey.compounds.items():
            ascriptor = entries[split_term]
            for concept in concepts:
                ascriptor.links.append(
                    Link(LinkKind.USE_TOGETHER, entries[concept].key, origin=abbreviate_iri(terms.PLUS_USE))
                )
            ascriptor.residue.append(terms.node_to_convention(node))
            self._deferred.parts.setdefault(split_term, []).append(node)
            if not ascriptor.scheme and (scheme := entries[concepts[0]].scheme):
                ascriptor.scheme = scheme
                self._deferred.without_in_scheme.append(ascriptor)

    def _apply_edits(self, entries: list[Entry]) -> list[Entry]:
        """Mend the links and ascriptors that were edited in one place only, and warn. Return the entries that stay.

        In a foreign graph, no ascriptor is renamed, and a narrower link that is dropped is kept as residue.
        """
        survey, deferred, by_key, run = self._survey, self._deferred, self._by_key, self._run
        edits.drop_inverses_of_deleted_links(self._resources.facts.deleted_links, by_key)
        concepts: dict[str, Entry] = {entry.key: entry for entry in entries if isinstance(entry, Concept)}
        tops = {survey.keys.get(subject, "") for _, subject in deferred.tops}
        stale = edits.find_stale_narrower_links(concepts, tops, is_ours=survey.is_ours)
        dropped = edits.drop_narrower_links(stale, concepts, run)
        if survey.is_ours:
            edits.rename_ascriptors(entries, by_key, deferred.synonyms_without_entry, run)
        else:
            # In foreign SKOS we cannot be sure that it was an edit, so the triples go back as residue.
            for parent, link in dropped:
                properties = run.once(SkosMapping).links.by_kind[link.kind]
                deferred.unread.setdefault(parent.uri, []).extend((iri, link.target) for iri in properties.list_iris())
        return edits.relink_or_drop_ascriptors(
            entries, by_key, xl_synonyms=deferred.xl_synonyms, targetless=deferred.targetless_ascriptors, run=run
        )

    def _read_arrays(self) -> None:
        """Read each concept's arrays as aspects (540). In our own graph, those of a deleted concept are discarded."""
        survey = self._survey
        for subject, arrays in survey.arrays.items():
            owner = survey.entries.get(subject)
            if isinstance(owner, Concept):
                ArrayReader(subject, self._schemes_by_key.get(owner.scheme), survey, self._run).read_arrays()
                self._deferred.parts.setdefault(subject, []).extend(arrays)
            elif survey.is_ours:
                survey.generated_nodes.update(arrays)

    def _drop_implied_facts(self, entries: list[Entry]) -> None:
        """Remove the synonyms, inverse links and memberships that were written only because SKOS states them outright.

        `complete` adds them again as implied. A membership of a group that has a code becomes that code on the member.
        """
        by_key = self._by_key
        for ascriptor, key in self._deferred.unlisted_ascriptors:
            if key in by_key:
                _drop_ascriptor_label(ascriptor, by_key[key])
        for entry in entries:
            if isinstance(entry, Ascriptor):
                for link in entry.links:
                    if link.target in by_key and by_key[link.target].only_referred_to:
                        _drop_ascriptor_label(entry, by_key[link.target])
        _drop_implied_inverses(entries, by_key)
        if any(isinstance(entry, Group) for entry in entries):
            _memberships_to_subject_codes(entries, by_key)

    def _compare_top_concepts(self, entries: list[Entry]) -> None:
        """Record as residue where the stated top concepts differ from those that the hierarchy gives, which we write.

        A top that foreign SKOS did not state gets a convention, and a stated one that is no top keeps its triples. For
        a concept whose URI we minted, the hierarchy wins and nothing is recorded.
        """
        survey, stated = self._survey, self._deferred.tops
        nodes = {scheme.key: subject for subject, scheme in survey.schemes.items()}
        nodes |= {key: subject for subject, key in survey.keys.items()}
        tops = [entry for entry in find_top_concepts(entries, self._by_key) if entry.scheme]
        by_nodes = {(nodes[entry.scheme], nodes[entry.key]): entry for entry in tops}
        if not survey.is_ours:
            unstated = [entry for pair, entry in by_nodes.items() if pair not in stated]
            self._record_unstated(terms.NOT_TOP, unstated, among=tops)
        for (scheme, concept), predicates in stated.items():
            if (scheme, concept) in by_nodes or (scheme in survey.schemes and survey.is_minted(concept)):
                continue
            for predicate in predicates:
                subject, value = (scheme, concept) if predicate == terms.HAS_TOP else (concept, scheme)
                self._deferred.unread.setdefault(subject, []).append((predicate, value))

    def _record_unstated(self, convention: Residue, unstated: list[Entry], among: list[Entry]) -> None:
        """Record that the source left a statement out, by adding `convention` to the residue of each `unstated` entry.

        If that is true of all of a scheme's entries in `among`, it is added once to the scheme instead.
        """
        totals = Counter(entry.scheme for entry in among)
        for scheme, entries in group_by_scheme(unstated).items():
            if len(entries) == totals[scheme]:
                self._schemes_by_key[scheme].residue.append(convention)
            elif len(entries) < totals[scheme]:
                for entry in entries:
                    entry.residue.append(convention)

    def _warn_of_orphaned_annotations(self) -> None:
        """Warn once, with their number, of annotations that no scheme or entry took: they are about deleted ones."""
        if count := sum(len(annotations) for annotations in self._survey.annotations.values()):
            message = Message.plural(
                "{count:,} annotation of an entry that is gone was left out",
                "{count:,} annotations of entries that are gone were left out",
                count=count,
            )
            self._run.warn_of_input("stale-residue", message)

    def _store_unread_as_residue(self, vocabulary: Vocabulary) -> None:
        """Turn every triple that has not been read into residue, apart from those that the writer makes anew.

        A scheme or entry holds its own, with those of its parts and blank nodes. The first scheme holds the rest; if
        there is no scheme, one is made up for that, and every entry is put in it.
        """
        survey, deferred = self._survey, self._deferred
        strays = {
            subject: statements
            for subject, statements in survey.graph.items()
            if statements and subject not in survey.generated_nodes
        }
        for subject in dict.fromkeys([*deferred.unread, *deferred.parts]):
            owner: Described = survey.schemes.get(subject) or survey.entries[subject]
            parts = deferred.parts.get(subject, [])
            for node in parts:
                if node in strays:
                    strays[node] = _omit_xl_label_statements(strays[node])
            unread = [
                (predicate, value)
                for predicate, value in deferred.unread.get(subject, [])
                if not self._is_redundant_subgroup(owner, predicate, value)
            ]
            owner.residue += _take_as_residue(unread, parts, strays)
        if strays:
            if not vocabulary.schemes:
                vocabulary.schemes.append(Scheme(key="scheme", residue=[terms.NO_TYPE]))
                for entry in vocabulary.entries:
                    entry.scheme = "scheme"
            vocabulary.schemes[0].residue += _take_as_residue([], list(strays), strays)

    def _is_redundant_subgroup(self, owner: Described, predicate: str, value: Value) -> bool:
        """Whether this is an `isothes:subGroup` or `superGroup` that the writer derives, or one to a deleted group."""
        if predicate not in (terms.SUB_GROUP, terms.SUPER_GROUP) or not isinstance(owner, Group):
            return False
        other = self._survey.entries.get(str(value))
        if other is None:
            return self._survey.is_deleted(str(value))
        if not can_be_subgroup(owner, other):
            return False
        upper, lower = (owner, other) if predicate == terms.SUB_GROUP else (other, owner)
        return self._survey.is_ours or (upper.key, lower.key) in self._memberships

    @cached_property
    def _memberships(self) -> set[tuple[str, str]]:
        """The keys of each group and member."""
        groups = (entry for entry in self._by_key.values() if isinstance(entry, Group))
        return {(group.key, link.target) for group in groups for link in group.links if link.kind is LinkKind.MEMBER}


def _find_main_language(survey: Survey, run: Run) -> str:
    """The language of the graph's headwords, from the `skos:prefLabel`s of its entries other than ascriptors.

    It is the mapping's `headword_language`; else Russian, if at least half of them have it; else the commonest.
    """
    subjects = [subject for subject, entry in survey.entries.items() if not isinstance(entry, Ascriptor)]
    statements = chain.from_iterable(survey.graph[subject] for subject in subjects)
    languages = Counter([literal.language for literal in get_literals(statements, terms.PREF_LABEL)])
    return choose_main_language(languages, len(subjects), run)


# Facts that `complete` will imply


def _drop_ascriptor_label(ascriptor: Entry, descriptor: Entry) -> None:
    """Remove the descriptor's bare label that repeats the ascriptor's headword, unless it is its own headword."""
    synonym, headword = ascriptor.headword(), descriptor.headword()
    if synonym:
        name = (synonym.text, synonym.language)
        descriptor.labels = [
            label
            for label in descriptor.labels
            if (label.text, label.language) != name or not is_bare_label(label) or label is headword
        ]


def _drop_implied_inverses(entries: list[Entry], by_key: dict[str, Entry]) -> None:
    """Remove each link that only answers another, unless it has an annotation or a link mark.

    These are the inverse links on an entry that is only referred to, and a plain `related` that answers a finer
    association, such as "see also".
    """
    stubs = {entry.key for entry in entries if entry.only_referred_to}
    # By the entry that has them: the kind, or family of kinds, and the target of each link to remove.
    inverses: dict[str, set[tuple[frozenset[LinkKind] | LinkKind, str]]] = defaultdict(set)
    for entry in entries:
        links = [link for link in entry.links if link.kind in _FINER_ASSOCIATIONS or link.target in stubs]
        if not links or entry.only_referred_to:
            continue
        plainly_related = {link.target for link in entry.links if link.kind is LinkKind.RELATED}
        for link in links:
            if link.target in stubs and link.kind in INVERSE:
                inverses[link.target].add((FAMILY[INVERSE[link.kind]], entry.key))
            elif link.kind in _FINER_ASSOCIATIONS and link.target not in plainly_related and link.target in by_key:
                inverses[link.target].add((LinkKind.RELATED, entry.key))
    for key, unwanted in inverses.items():
        remaining = []
        for link in by_key[key].links:
            is_inverse = (link.kind, link.target) in unwanted or (FAMILY.get(link.kind), link.target) in unwanted
            if not is_inverse or is_annotated(link) or link.mark:
                remaining.append(link)
        by_key[key].links = remaining


def _memberships_to_subject_codes(entries: list[Entry], by_key: dict[str, Entry]) -> None:
    """Replace a group's link to a member by a subject code (313) on the member, as in ФОЛИЯ, if the group has a code.

    A link that follows from a broader or narrower link is just removed. An annotated link stays, as does one that the
    code would not imply, such as a link into another scheme.
    """
    by_hierarchy = set(find_memberships_by_hierarchy(entries, by_key))
    for scheme_entries in group_by_scheme(entries).values():
        coded_groups = {group.key for group in index_groups_by_code(scheme_entries).values()}
        for group in scheme_entries:
            if not isinstance(group, Group):
                continue
            remaining = []
            for link in group.links:
                is_bare = link.kind is LinkKind.MEMBER and not is_annotated(link)
                if is_bare and (group.key, link.target) in by_hierarchy:
                    continue
                if is_bare and group.key in coded_groups and is_implied_by_code(group, link, by_key):
                    _add_subject_code(by_key[link.target], group.notations[0], link.origin)
                else:
                    remaining.append(link)
            group.links = remaining


def _add_subject_code(member: Entry, code: str, origin: str) -> None:
    """Add a subject code (313) to a group's member as a note, unless it has that code already."""
    if not any(note.kind is NoteKind.SUBJECT_CODE and note.text == code for note in member.notes):
        member.notes.append(Note(NoteKind.SUBJECT_CODE, code, origin=origin))


# Residue


def _record_related_in_line(entries: list[Entry]) -> None:
    """Add a convention to each entry that is `skos:related` to its own ancestor or descendant.

    That breaks S27, and the writer would otherwise mend it. A link's `origin` is the property that it was read from.
    """
    related = [
        (entry, link.target)
        for entry in entries
        for link in entry.links
        if link.kind in ASSOCIATIVE and link.origin == "skos:related" and not link.implied
    ]
    if not related:
        return
    ancestry = Ancestry(entries)
    for entry, target in related:
        if ancestry.in_line(entry.key, target) and terms.RELATED_IN_LINE not in entry.residue:
            entry.residue.append(terms.RELATED_IN_LINE)


def _omit_xl_label_statements(statements: list[Statement]) -> list[Statement]:
    """The statements about a SKOS-XL label, less its type and literal form, which the writer restores."""
    return [
        (predicate, value)
        for predicate, value in statements
        if predicate != terms.LITERAL_FORM and (predicate, value) != (TYPE, terms.XL_LABEL)
    ]


def _take_as_residue(statements: list[Statement], parts: Iterable[Node], strays: Graph) -> list[Residue]:
    """The residue of one owner: its own statements, and those about its parts and every blank node that they reach.

    The parts and blank nodes are removed from `strays`.
    """
    residue = [triple_to_residue(statement) for statement in statements]
    waiting = [*parts, *_find_blank_nodes(statements)]
    while waiting:
        subject = waiting.pop()
        subject_statements = strays.pop(subject, [])
        residue += [triple_to_residue(statement, subject) for statement in subject_statements]
        waiting += _find_blank_nodes(subject_statements)
    return sorted(residue, key=_rank_residue)


def _find_blank_nodes(statements: Iterable[Statement]) -> list[Node]:
    """The blank nodes that are values of these statements."""
    return [value for _, value in statements if isinstance(value, str) and is_blank(value)]


def _rank_residue(triple: Residue) -> tuple[str, Residue]:
    """A sort key that puts the owner's own triples first, and groups the others by their subject."""
    first_word, _, rest = triple.value.partition(" ")
    names_subject = rest and not first_word.startswith('"')
    return (first_word if names_subject else ""), triple
