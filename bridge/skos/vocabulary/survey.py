"""A first look at a graph: which subjects are schemes, entries, arrays, annotations and compound equivalences."""

from collections import Counter, defaultdict
from typing import NamedTuple

from bridge.carriers.rdf.namespaces import TYPE
from bridge.model.graph import Graph, Node, Statement
from bridge.model.kinds import LabelRole
from bridge.model.references.keys import uri_to_key
from bridge.model.vocabulary import Ascriptor, Concept, Described, Entry, Group, Scheme
from bridge.skos.vocabulary import terms
from bridge.skos.vocabulary.annotations import Annotation, statements_to_annotation
from bridge.skos.vocabulary.values import Value, get_literal_form, get_literals, get_node, get_text, get_values

_COLLECTION_TYPES = frozenset(
    {terms.COLLECTION, terms.ORDERED_COLLECTION, terms.CONCEPT_GROUP, terms.ARRAY, terms.ASPECT}
)
_CONCEPT_PROPERTIES = frozenset({terms.TOP_OF, terms.IN_SCHEME, terms.BROADER, terms.NARROWER, terms.RELATED})
_XL_PREF_LABEL = terms.XL_PROPERTIES[LabelRole.PREFERRED]

# What `terms.mint_part_node` adds to a URI, and to a blank node.
_GENERATED_ENDINGS = ("/preferred-term", "/compound-equivalence", "_preferred_term", "_compound_equivalence")
_ASPECT_INFIXES = ("/aspect-", "_aspect_")


class CompoundEquivalence(NamedTuple):
    node: Node
    concepts: list[Node]
    """The concepts to use together."""


class Survey:
    """Makes an empty scheme or entry, with its key, for each subject that is one.

    It takes the graph over. Here and in later steps, statements are removed from `graph` as they are read. That
    saves memory, and what is left at the end is exactly what must become residue.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.schemes: dict[Node, Scheme] = {}
        self.entries: dict[Node, Entry] = {}
        self.arrays: dict[Node, list[Node]] = defaultdict(list)
        """By the concept whose aspects they are."""
        self.annotations: dict[Node, list[Annotation]] = defaultdict(list)
        """By the subject of the triples that they annotate."""
        self.generated_nodes: set[Node] = set()
        """The nodes that we write for the sake of iso-thes. They only repeat the entries, so they are not read."""
        self._collections: list[Node] = []
        self._equivalences: list[Node] = []
        for subject, statements in graph.items():
            self._classify_subject(subject, statements)
        for subject in self._collections:
            if owner := self._find_array_owner(subject):
                self.arrays[owner].append(subject)
            else:
                self.entries[subject] = Group()
        if not self.schemes:
            self._add_untyped_schemes()

        self._bases = sorted(set(self.get_scheme_texts(terms.URI_SPACE)))
        self.is_ours = bool(self._bases)
        """We wrote the graph, so whatever is out of step in it has been edited."""
        if not self.is_ours and not any(isinstance(entry, Ascriptor) for entry in self.entries.values()):
            self.generated_nodes.clear()
        self.compounds = _take_compounds(graph, self._equivalences, self.entries)
        """The foreign compound equivalences, by their split terms. Each such term becomes an ascriptor."""
        for split_term in self.compounds:
            self.entries[split_term] = Ascriptor()
        self._assign_keys()
        self.keys = {subject: entry.key for subject, entry in self.entries.items()}

    def get_scheme_texts(self, predicate: str) -> list[str]:
        """The text of this property for each scheme that has it and has not been read yet."""
        texts = (get_text(self.graph.get(subject, []), predicate) for subject in self.schemes)
        return [text for text in texts if text]

    def is_minted(self, node: Node) -> bool:
        """Whether we could have minted this URI, under the `gb:uriSpace` of some scheme."""
        return any(uri_to_key(base, node) for base in self._bases)

    def is_deleted(self, node: Node) -> bool:
        """Whether a node that is no entry must once have been one: we minted its URI, and it has no statements."""
        return self.is_minted(node) and node not in self.schemes and not self.graph.get(node)

    def _classify_subject(self, subject: Node, statements: list[Statement]) -> None:
        """File a subject by its types: as a new empty entry or scheme, a collection, equivalence or generated node.

        An annotation is parsed at once, and removed from the graph. A subject with none of these types becomes a
        concept if it is used as one, and is otherwise left alone.
        """
        types = get_values(statements, TYPE)
        if terms.CONCEPT in types:
            self.entries[subject] = Concept()
        elif terms.ASCRIPTOR in types:
            self.entries[subject] = Ascriptor()
        elif terms.SCHEME in types:
            self.schemes[subject] = Scheme()
        elif terms.ANNOTATION in types:
            self.annotations[get_node(statements, terms.SUBJECT)].append(statements_to_annotation(statements))
            self.graph[subject] = []
        elif not _COLLECTION_TYPES.isdisjoint(types):
            self._collections.append(subject)
        elif terms.XL_LABEL in types or terms.COMPOUND in types:
            if subject.endswith(_GENERATED_ENDINGS):
                self.generated_nodes.add(subject)
            elif terms.COMPOUND in types:
                self._equivalences.append(subject)
        elif _is_used_as_concept(statements):
            self.entries[subject] = Concept()

    def _find_array_owner(self, collection: Node) -> Node:
        """The concept of which a collection is an aspect. Empty if the collection is a group in its own right.

        It is an aspect if we minted it as one, even for a concept since deleted; if it has a name and holds only
        narrower concepts of its one `isothes:superOrdinate`; or else if it states `gb:aspectOf`.
        """
        statements = self.graph[collection]
        superordinates = get_values(statements, terms.SUPERORDINATE)
        if minted_under := _array_node_to_concept_node(collection):
            stated_owners = superordinates + get_values(statements, terms.ASPECT_OF)
            was_deleted = not stated_owners and minted_under not in self.graph
            if stated_owners == [minted_under] or was_deleted:
                return minted_under
        members = get_values(statements, terms.MEMBER)
        if len(superordinates) == 1 and members and get_text(statements, terms.PREF_LABEL).strip():
            owner = superordinates[0]
            if isinstance(owner, str) and isinstance(self.entries.get(owner), Concept):
                return owner if self._are_narrower_concepts(members, owner) else ""
        return get_node(statements, terms.ASPECT_OF)

    def _are_narrower_concepts(self, members: list[Value], parent: Node) -> bool:
        """Whether every member is a concept just below `parent`, by `skos:narrower` or by its own `skos:broader`."""
        narrower = set(get_values(self.graph[parent], terms.NARROWER))
        for member in members:
            if not isinstance(member, str) or not isinstance(self.entries.get(member), Concept):
                return False
            if member not in narrower and (terms.BROADER, parent) not in self.graph[member]:
                return False
        return True

    def _add_untyped_schemes(self) -> None:
        """Make a scheme of each node that entries name as theirs, with residue to say that it had no `rdf:type`.

        An excerpt often says no more of its scheme.
        """
        for subject in self.entries:
            statements = self.graph[subject]
            scheme = get_node(statements, terms.IN_SCHEME) or get_node(statements, terms.TOP_OF)
            if scheme and scheme not in self.schemes and scheme not in self.entries:
                self.schemes[scheme] = Scheme(residue=[terms.NO_TYPE])

    def _assign_keys(self) -> None:
        """Give each scheme and entry its key. A URI that we minted is split into `base` and `key` again.

        Any other subject, or one whose key is taken, is both its own `key` and its `uri`.
        """
        taken: set[str] = set()
        by_subject: dict[Node, Described] = {**self.schemes, **self.entries}
        for subject, described in by_subject.items():
            for base in self._bases:
                key = uri_to_key(base, subject)
                if key and key not in taken and key not in by_subject:
                    described.key, described.base = key, base
                    taken.add(key)
                    break
            else:
                described.key = described.uri = subject


def _is_used_as_concept(statements: list[Statement]) -> bool:
    """Whether a subject has a `skos:prefLabel` and a property such as `skos:broader`, and no `skos:hasTopConcept`."""
    predicates = {predicate for predicate, _ in statements}
    if terms.PREF_LABEL not in predicates or terms.HAS_TOP in predicates:
        return False
    return not _CONCEPT_PROPERTIES.isdisjoint(predicates)


def _array_node_to_concept_node(node: Node) -> Node:
    """`…/pumps` for `…/pumps/aspect-1`. Empty if the node has neither `/aspect-` nor `_aspect_`."""
    position = max(node.rfind(infix) for infix in _ASPECT_INFIXES)
    return node[:position] if position > 0 else ""


# Foreign compound equivalences


def _take_compounds(graph: Graph, nodes: list[Node], entries: dict[Node, Entry]) -> dict[Node, CompoundEquivalence]:
    """Of these compound equivalences, those that an ascriptor can state in full as "use together" references (576).

    They are given by the node of the term to be split, and their type, `plusUF` and `plusUse` statements are removed
    from the graph. The others stay there, to travel as residue.
    """
    if not nodes:
        return {}
    bearers: dict[Value, list[tuple[Node, str]]] = defaultdict(list)  # each SKOS-XL label's entries and properties
    for subject in entries:
        for predicate, value in graph[subject]:
            if predicate in terms.XL_ROLES:
                bearers[value].append((subject, predicate))
    split_counts = Counter(term for node in nodes for term in get_values(graph[node], terms.PLUS_UF))

    def find_concept(label: Value, language: str) -> Node:
        """The concept that alone bears this SKOS-XL label, as its only preferred one in the language. Else empty."""
        if len(bearers.get(label, ())) != 1:
            return ""
        subject, predicate = bearers[label][0]
        if predicate != _XL_PREF_LABEL or not isinstance(entries[subject], Concept):
            return ""
        return subject if _is_only_preferred_label(graph, subject, label, language) else ""

    compounds = {}
    for node in nodes:
        split_term, *others = get_values(graph[node], terms.PLUS_UF) or [""]
        if others or not isinstance(split_term, str):
            continue
        form = get_literal_form(graph, split_term)
        if not form or split_counts[split_term] > 1 or split_term in entries or split_term in bearers:
            continue
        concepts = [find_concept(label, form.language) for label in get_values(graph[node], terms.PLUS_USE)]
        if concepts and all(concepts):
            compounds[split_term] = CompoundEquivalence(node, sorted(concepts))
            graph[node] = [
                (predicate, value)
                for predicate, value in graph[node]
                if predicate not in (terms.PLUS_UF, terms.PLUS_USE) and (predicate, value) != (TYPE, terms.COMPOUND)
            ]
    return compounds


def _is_only_preferred_label(graph: Graph, concept: Node, label: Value, language: str) -> bool:
    """Whether the SKOS-XL node `label` is the concept's only preferred label in this language.

    A `skos:prefLabel` with the same text does not count as another. Only then can the writer find `label` again.
    """
    forms = {}
    for node in get_values(graph[concept], _XL_PREF_LABEL):
        form = get_literal_form(graph, str(node))
        if form and form.language == language:
            forms[node] = form
    if list(forms) != [label]:
        return False
    plain = get_literals(graph[concept], terms.PREF_LABEL)
    return all(literal == forms[label] for literal in plain if literal.language == language)
