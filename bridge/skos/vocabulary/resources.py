"""Reads the statements about one subject into its scheme or entry. What depends on other subjects is deferred."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import TypeGuard

from bridge.carriers.rdf.namespaces import TYPE
from bridge.model.graph import Literal, Node, Statement
from bridge.model.kinds import EntryKind
from bridge.model.vocabulary import Ascriptor, Concept, Described, Entry, Group, Scheme
from bridge.run import Run
from bridge.skos.residue import RESIDUE, values_to_residue
from bridge.skos.vocabulary import terms
from bridge.skos.vocabulary.annotations import Annotation
from bridge.skos.vocabulary.facts import FactReader
from bridge.skos.vocabulary.labels import (
    LabelReader,
    attach_xl_nodes,
    expand_xl_labels,
    has_clashing_labels,
    read_titles,
    untag_title,
)
from bridge.skos.vocabulary.plan import RUBRIC_KINDS, infer_entry_kind
from bridge.skos.vocabulary.survey import Survey
from bridge.skos.vocabulary.terms import SkosMapping
from bridge.skos.vocabulary.values import Value, get_predicate, get_values

_ENTRY_KINDS: dict[Value, EntryKind | None] = {iri: kind for kind, iri in terms.ENTRY_TYPES.items()}
_SCHEME_KINDS = {iri: kind for kind, iri in terms.SOURCE_TYPES.items()}
_NAMING_PROPERTIES = (terms.IDENTIFIER, terms.NOTATION)
_TYPES_BY_CLASS: dict[type, tuple[str, ...]] = {
    Concept: (terms.CONCEPT,),
    Group: (terms.COLLECTION, terms.CONCEPT_GROUP),
    Ascriptor: (terms.XL_LABEL, terms.ASCRIPTOR, terms.SPLIT_TERM),
}


@dataclass(slots=True)
class DeferredStatements:
    """What the subjects stated that can be judged only when all of them have been read."""

    unread: dict[Node, list[Statement]] = field(default_factory=dict)
    """By scheme or entry, the statements that the model has no word for."""
    parts: dict[Node, list[Node]] = field(default_factory=dict)
    """By scheme or entry, the nodes of its SKOS-XL labels, arrays and compound equivalence."""
    tops: dict[tuple[Node, Node], list[str]] = field(default_factory=dict)
    """By scheme and concept, which of `skos:hasTopConcept` and `skos:topConceptOf` joined them."""
    without_in_scheme: list[Entry] = field(default_factory=list)
    """The entries that were put in a scheme without stating it."""
    unlisted_ascriptors: list[tuple[Entry, str]] = field(default_factory=list)
    """Each `gb:notListedUnder`: an ascriptor, and the key of a descriptor whose entry does not list it."""
    xl_synonyms: set[tuple[str, str]] = field(default_factory=set)
    """The keys of an ascriptor and of a concept that has it as a SKOS-XL label."""
    targetless_ascriptors: set[str] = field(default_factory=set)
    """The keys of the ascriptors that had no target when they were written."""
    synonyms_without_entry: dict[str, set[tuple[str, str]]] = field(default_factory=dict)
    """By the key of a concept, the text and language of each `gb:labelWithoutEntry`."""


@dataclass(slots=True)
class _SortedStatements:
    labels: list[Statement]
    notes: list[Statement]
    links: list[Statement]
    others: list[Statement]


class ResourceReader:
    """Fills the empty schemes and entries of a survey. Read the schemes first: entries take defaults from them."""

    def __init__(self, survey: Survey, main_language: str, run: Run) -> None:
        self._survey, self._mapping = survey, run.once(SkosMapping)
        self.facts = FactReader(survey, run)
        self.deferred = DeferredStatements()
        self._labels = LabelReader(self.facts, self._mapping)
        self._main_language = main_language
        self._only_scheme = next(iter(survey.schemes)) if len(survey.schemes) == 1 else ""
        self._headword_languages: dict[Node, Collection[str]] = {"": [main_language]}
        self._usual_kinds: dict[Node, EntryKind | None] = {}

    def read_scheme(self, subject: Node, scheme: Scheme) -> None:
        """Fill a scheme from its statements, and remove them from the graph.

        Its headword languages and usual kind of entry are remembered for its entries. Its top concepts, and the
        statements that the model has no word for, go to `deferred`.
        """
        statements = self._sort_statements(self._survey.graph.pop(subject, []))
        unread, languages = [], []
        for predicate, value in statements.others + statements.links:  # the model gives a scheme no links
            if predicate == terms.SOURCE_TYPE and value in _SCHEME_KINDS and not scheme.kind:
                scheme.kind = _SCHEME_KINDS[str(value)]
            elif predicate == terms.USUAL_ENTRY_TYPE and value in _ENTRY_KINDS:
                self._usual_kinds[subject] = _ENTRY_KINDS[value]
            elif predicate == terms.HEADWORD_LANGUAGE and isinstance(value, Literal):
                languages.append(value.text)
            elif predicate == terms.HAS_TOP and isinstance(value, str):
                self.deferred.tops.setdefault((subject, value), []).append(predicate)
            elif predicate not in (terms.URI_SPACE, terms.LINK_CHECKSUM) and (predicate, value) != (TYPE, terms.SCHEME):
                unread.append((predicate, value))
        self._headword_languages[subject] = languages or [self._main_language]
        if not scheme.uri:
            untag_title(statements.labels, unread)
        unread = self._read_facts(subject, scheme, statements, unread, usual_languages=None)
        unread = read_titles(unread, scheme)
        self._read_id_and_residue(subject, scheme, unread)

    def read_entry(self, subject: Node, entry: Entry) -> None:
        """Fill an entry from its statements, choosing its scheme and kind, and remove them from the graph.

        What depends on other entries, and the statements that the model has no word for, go to `deferred`.
        """
        statements = self._sort_statements(self._survey.graph.pop(subject))
        unread, stated_kinds, stated_schemes = [], [], []
        own_types = _TYPES_BY_CLASS[type(entry)]
        in_scheme = terms.PART_OF if isinstance(entry, Ascriptor) else terms.IN_SCHEME
        for predicate, value in statements.others:
            if predicate == TYPE and value in own_types:
                continue
            if predicate in _NAMING_PROPERTIES:  # they are read last
                unread.append((predicate, value))
            elif predicate == in_scheme and value in self._survey.schemes:
                stated_schemes.append(str(value))
            elif predicate == terms.ENTRY_TYPE and value in _ENTRY_KINDS:
                stated_kinds.append(_ENTRY_KINDS[value])
            elif not self._try_reading_statement(subject, entry, predicate, value):
                unread.append((predicate, value))

        scheme = self._choose_scheme(stated_schemes, statements.others)
        if scheme:
            entry.scheme = self._survey.schemes[scheme].key
            if not stated_schemes:
                self.deferred.without_in_scheme.append(entry)
        for other in stated_schemes:
            if other != scheme:
                unread.append((in_scheme, other))

        if isinstance(entry, Ascriptor) and self._mapping.no_target in statements.links:
            statements.links.remove(self._mapping.no_target)
            self.deferred.targetless_ascriptors.add(entry.key)
        unread = self._read_facts(subject, entry, statements, unread, self._headword_languages[scheme])
        entry.kind = self._choose_kind(entry, stated_kinds, scheme, statements.others)
        _take_notations(unread, entry)
        self._read_id_and_residue(subject, entry, unread)

    def _sort_statements(self, statements: list[Statement]) -> _SortedStatements:
        """Divide statements by their property into those of labels, of notes, of links, and the others."""
        mapping = self._mapping
        labels, notes, links, others = [], [], [], []
        for statement in statements:
            predicate = statement[0]
            if predicate in mapping.link_properties:
                links.append(statement)
            elif predicate in mapping.label_properties:
                labels.append(statement)
            elif predicate in mapping.note_properties:
                notes.append(statement)
            else:
                others.append(statement)
        return _SortedStatements(labels, notes, links, others)

    def _try_reading_statement(self, subject: Node, entry: Entry, predicate: str, value: Value) -> bool:
        """Apply or defer a statement about an entry's status, arrays or ascriptors. Return whether it is dealt with.

        `owl:deprecated true` is set on the entry at once, while `skos:topConceptOf` goes to `deferred`. A link to an
        array or SKOS-XL label that the writer makes anew, or that was deleted, needs nothing and also gives True.
        """
        survey, deferred = self._survey, self.deferred
        if predicate == terms.TOP_OF and isinstance(value, str):
            deferred.tops.setdefault((value, subject), []).append(predicate)
        elif predicate == terms.DEPRECATED and value == terms.TRUE:
            entry.deprecated = True
        elif predicate == terms.ONLY_REFERRED_TO and value == terms.TRUE:
            entry.only_referred_to = True
        elif predicate == terms.NOT_LISTED_UNDER:
            deferred.unlisted_ascriptors.append((entry, survey.keys.get(str(value), "")))
        elif predicate == terms.LABEL_WITHOUT_ENTRY and isinstance(value, Literal):
            deferred.synonyms_without_entry.setdefault(entry.key, set()).add((value.text, value.language))
        elif predicate == terms.SUBORDINATE_ARRAY:
            return value in survey.arrays.get(subject, ()) or self._is_deleted_part(value)
        elif predicate in terms.XL_ROLES:
            ascriptor = survey.entries.get(str(value))
            if not isinstance(ascriptor, Ascriptor):
                return value in survey.generated_nodes or self._is_deleted_part(value)
            deferred.xl_synonyms.add((ascriptor.key, entry.key))
        else:
            return False
        return True

    def _is_deleted_part(self, value: Value) -> bool:
        """Whether the graph is ours, and no longer has the array or SKOS-XL label that an entry points to."""
        return self._survey.is_ours and isinstance(value, str) and not self._survey.graph.get(value)

    def _choose_scheme(self, stated: list[Node], statements: list[Statement]) -> Node:
        """The one scheme that the model puts an entry in, or an empty string. `stated` are its `skos:inScheme`s.

        Of several, one that has the entry as a top concept is preferred, and then the least. With none, a scheme that
        it is `skos:topConceptOf` is taken, or else the graph's only scheme.
        """
        if len(stated) == 1:
            return stated[0]
        top_of = [str(node) for node in get_values(statements, terms.TOP_OF) if node in self._survey.schemes]
        candidates = [scheme for scheme in top_of if scheme in stated] or stated or top_of
        return min(candidates, default=self._only_scheme)

    def _choose_kind(
        self, entry: Entry, stated: list[EntryKind | None], scheme: Node, statements: list[Statement]
    ) -> EntryKind | None:
        """The first kind that `gb:entryType` states, or else the one inferred from the entry's class and scheme.

        Whether a rubric is cancelled always follows `owl:deprecated`, whatever is stated.
        """
        if stated and stated[0] not in RUBRIC_KINDS:
            return stated[0]
        # A rubric's kind is always inferred, so that deprecating it is enough to cancel it.
        usual = stated[0] if stated else self._usual_kinds.get(scheme)
        is_concept_group = isinstance(entry, Group) and (TYPE, terms.CONCEPT_GROUP) in statements
        return infer_entry_kind(entry, usual, is_concept_group=is_concept_group)

    def _read_facts(
        self,
        subject: Node,
        owner: Described,
        statements: _SortedStatements,
        unread: list[Statement],
        usual_languages: Collection[str] | None,
    ) -> list[Statement]:
        """Add labels, notes and links to `owner`, using up its annotations. A scheme gets no links.

        Return the statements still unread: `unread`, less the SKOS-XL labels found there, and those that made no fact.
        If foreign labels break the rules of SKOS, the owner's residue records it.
        """
        on_labels, on_notes, on_links = self._take_annotations(subject)
        xl_forms = {}
        if not isinstance(owner, Ascriptor) and not terms.XL_ROLES.keys().isdisjoint(map(get_predicate, unread)):
            xl_forms = expand_xl_labels(unread, statements.labels, self._survey.graph)
        if not self._survey.is_ours and len(statements.labels) > 1 and has_clashing_labels(statements.labels):
            owner.residue.append(terms.CLASHING_LABELS)
        unread = unread + self._labels.read_labels(statements.labels, on_labels, owner, usual_languages)
        if xl_forms:
            attached = dict.fromkeys(attach_xl_nodes(xl_forms, owner))
            self.deferred.parts[subject] = [str(node) for _, node in attached]
            unread = [statement for statement in unread if statement not in attached]
        if statements.notes or on_notes:
            unread += self.facts.read_notes(statements.notes, on_notes, owner)
        if isinstance(owner, Entry):
            unread += self.facts.read_links(statements.links, on_links, owner)
        return unread

    def _take_annotations(self, subject: Node) -> tuple[list[Annotation], list[Annotation], list[Annotation]]:
        """Remove a subject's annotations from the survey. Return those on labels, those on notes and those on links."""
        if subject not in self._survey.annotations:
            return [], [], []
        on_labels, on_notes, on_links = [], [], []
        for annotation in sorted(self._survey.annotations.pop(subject), key=str):
            if annotation.predicate in self._mapping.label_properties:
                on_labels.append(annotation)
            elif annotation.predicate in self._mapping.link_properties:
                on_links.append(annotation)
            else:
                on_notes.append(annotation)
        return on_labels, on_notes, on_links

    def _read_id_and_residue(self, subject: Node, owner: Described, statements: list[Statement]) -> None:
        """Set the owner's `id` from a single plain `dcterms:identifier`, and put any `gb:residue` first in its residue.

        The other statements go to `deferred.unread`.
        """
        ids = get_values(statements, terms.IDENTIFIER)
        if len(ids) == 1 and _is_plain_text(ids[0]):
            owner.id = ids[0].text
            statements.remove((terms.IDENTIFIER, ids[0]))
        if statements:
            owner.residue[:0] = values_to_residue(get_values(statements, RESIDUE))
            self.deferred.unread[subject] = [statement for statement in statements if statement[0] != RESIDUE]


def _is_plain_text(value: Value) -> TypeGuard[Literal]:
    """Whether a value is a literal that is not blank, and has neither language nor datatype."""
    return isinstance(value, Literal) and bool(value.text.strip()) and not (value.language or value.datatype)


def _take_notations(statements: list[Statement], entry: Entry) -> None:
    """Move the `skos:notation`s of one datatype from `statements` to the entry, and record that datatype as residue.

    Untyped ones are preferred; blank ones, and those with a language, stay behind. The notation that the entry's key
    was minted from comes first, so that it gives the same key again.
    """
    codes = []
    for predicate, value in statements:
        if predicate == terms.NOTATION and isinstance(value, Literal) and value.text.strip() and not value.language:
            codes.append(value)
    if not codes:
        return
    if len(codes) > 1:
        codes.sort(key=lambda code: (code.datatype, "_".join(code.text.split()) != entry.key, code.text))
        codes = [code for code in codes if code.datatype == codes[0].datatype]
    for code in codes:
        entry.notations.append(code.text)
        statements.remove((terms.NOTATION, code))
    if codes[0].datatype:
        entry.residue.append(terms.iri_to_convention(terms.NOTATION_TYPE, codes[0].datatype))
