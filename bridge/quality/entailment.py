"""What an RDF graph implies: by the axioms of SKOS and its extensions, of our ontology, and of the file itself.

The checks ask about a property, such as skos:broader, and get every statement that entails it: those of its
subproperties, and those of its inverses turned round.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property
from typing import NamedTuple, TypeVar

from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.rdf.namespaces import OWL, RDFS, SKOS, SKOSXL, TYPE, abbreviate_iri
from bridge.carriers.rdf.reading import read_graph
from bridge.datafiles import get_data_path
from bridge.messages import Message
from bridge.model.graph import Graph, Literal, Node, Statement
from bridge.model.networks import Hierarchy, Partition
from bridge.run import Run

T = TypeVar("T")

CONCEPT, SCHEME, COLLECTION, XL_LABEL = SKOS + "Concept", SKOS + "ConceptScheme", SKOS + "Collection", SKOSXL + "Label"
DISJOINT_CLASSES = (CONCEPT, SCHEME, COLLECTION, XL_LABEL)
LABEL_ROLES = ("prefLabel", "altLabel", "hiddenLabel")

_SUB_PROPERTY, _SAME_PROPERTY, _INVERSE = RDFS + "subPropertyOf", OWL + "equivalentProperty", OWL + "inverseOf"
_SUB_CLASS, _SAME_CLASS = RDFS + "subClassOf", OWL + "equivalentClass"
_DOMAIN, _RANGE = RDFS + "domain", RDFS + "range"
_SYMMETRIC, _SAME_AS = OWL + "SymmetricProperty", OWL + "sameAs"
_AXIOM_PROPERTIES = frozenset({_SUB_PROPERTY, _SAME_PROPERTY, _INVERSE, _SUB_CLASS, _SAME_CLASS, _DOMAIN, _RANGE})
_TWO_WAY_AXIOMS = {_SAME_PROPERTY: _SUB_PROPERTY, _SAME_CLASS: _SUB_CLASS, _INVERSE: _INVERSE}
"""Each of these axioms is stored as another, once in each direction."""


class EntailedValue(NamedTuple):
    """A value that a subject has for the property that was asked about."""

    subject: Node
    value: Node | Literal
    stated_as: str
    """The property of the triple that it follows from."""


class EntailedLink(NamedTuple):
    """An `EntailedValue` whose value is a resource."""

    subject: Node
    value: Node
    stated_as: str


class EntailedGraph:
    """Answers questions about a graph with all that its axioms add. Resources that are owl:sameAs count as one."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._axioms = _Axioms(graph)
        self.stated: dict[str, list[tuple[Node, Node | Literal]]] = {}
        """The subject and value of each triple, by its property."""
        for subject, statements in graph.items():
            for predicate, value in statements:
                self.stated.setdefault(predicate, []).append((subject, value))
        self._implications = {predicate: self._axioms.find_implications(predicate) for predicate in self.stated}
        self._merge_same_resources()

    def find_values(self, property: str, *, with_inverses: bool = True) -> Iterator[EntailedValue]:
        """A value of the property for each triple that entails one. A symmetric triple gives one, not two."""
        for predicate, implications in self._implications.items():
            if _DirectedProperty(property, inverted=False) in implications.properties:
                for subject, value in self.stated[predicate]:
                    yield EntailedValue(subject, value, predicate)
            elif with_inverses and _DirectedProperty(property, inverted=True) in implications.properties:
                for subject, value in self.stated[predicate]:
                    if isinstance(value, str):
                        yield EntailedValue(value, subject, predicate)

    def find_links(self, property: str) -> Iterator[EntailedLink]:
        """Those of `find_values` that are resources."""
        for subject, value, stated_as in self.find_values(property):
            if isinstance(value, str):
                yield EntailedLink(subject, value, stated_as)

    def find_pairs(self, property: str) -> Iterator[tuple[Node, Node]]:
        """The subject and value of each of `find_links`."""
        return ((subject, value) for subject, value, _ in self.find_links(property))

    def find_labels(self, role: str) -> Iterator[EntailedValue]:
        """The labels in one of `LABEL_ROLES`: plain ones, and the literal forms of SKOS-XL's (S55-S57)."""
        yield from self.find_values(SKOS + role)
        for subject, label, stated_as in self.find_links(SKOSXL + role):
            for form in self.literal_forms.get(label, ()):
                yield EntailedValue(subject, form, stated_as)

    def add_plain_skos(self) -> None:
        """Add to `graph`, in plain SKOS, the concepts' types, labels and links that it only entails.

        A reader infers nothing, and would miss them.
        """
        instances = self.instances
        others = instances[SCHEME].keys() | instances[COLLECTION].keys() | instances[XL_LABEL].keys()
        added: dict[Node, list[Statement]] = {
            node: [] for node in instances[CONCEPT] if node in self.graph and node not in others
        }
        values = {role: self.find_labels(role) for role in LABEL_ROLES}
        for name in ("broader", "narrower", "related"):
            values[name] = self.find_values(SKOS + name, with_inverses=False)
        for name, entailed in values.items():
            for subject, value, stated_as in entailed:
                if subject in added and not stated_as.startswith(SKOS):
                    added[subject].append((SKOS + name, value))
        for node, statements in added.items():
            # A resource with no SKOS statement of its own is only mapped to, and belongs to another vocabulary.
            if statements or any(predicate.startswith(SKOS) for predicate, _ in self.graph[node]):
                self.graph[node] = list(dict.fromkeys([*self.graph[node], (TYPE, CONCEPT), *statements]))

    @cached_property
    def literal_forms(self) -> dict[Node, dict[Literal, None]]:
        """The distinct literal forms of each SKOS-XL label that has any."""
        forms: dict[Node, dict[Literal, None]] = {}
        for label, form, _ in self.find_values(SKOSXL + "literalForm"):
            if isinstance(form, Literal):
                forms.setdefault(label, {})[normalize_literal(form)] = None
        return forms

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return Hierarchy(self.find_pairs(SKOS + "broaderTransitive"))

    @cached_property
    def instances(self) -> dict[str, dict[Node, Message]]:
        """The members of each of `DISJOINT_CLASSES`, with the first reason why each is one."""
        instances: dict[str, dict[Node, Message]] = {rdf_class: {} for rdf_class in DISJOINT_CLASSES}
        for classes, nodes, reason in self._find_memberships():
            for rdf_class in classes:
                if rdf_class in instances:
                    for node in nodes:
                        instances[rdf_class].setdefault(node, reason)
        return instances

    def _find_memberships(self) -> Iterator[tuple[list[str], list[Node], Message]]:
        """Classes, some resources that are in all of them, and why: by a stated type, a domain or a range."""
        by_type: dict[Node, list[Node]] = {}
        for subject, rdf_class in self.find_pairs(TYPE):
            by_type.setdefault(rdf_class, []).append(subject)
        for rdf_class, nodes in by_type.items():
            reason = Message("its type is {type}", type=abbreviate_iri(rdf_class))
            yield self._axioms.list_with_superclasses([rdf_class]), nodes, reason
        for predicate, implications in self._implications.items():
            pairs = self.stated[predicate]
            if implications.subject_classes:
                subjects = [subject for subject, _ in pairs]
                yield (
                    implications.subject_classes,
                    subjects,
                    Message("it has {property}", property=abbreviate_iri(predicate)),
                )
            if implications.value_classes:
                values = [value for _, value in pairs if isinstance(value, str)]
                reason = Message("it is the value of {property}", property=abbreviate_iri(predicate))
                yield implications.value_classes, values, reason

    def _merge_same_resources(self) -> None:
        """In `stated`, put one resource in the place of all those that owl:sameAs joins to it."""
        same = Partition(self.find_pairs(_SAME_AS))
        if not same:
            return
        for pairs in self.stated.values():
            pairs[:] = [
                (same.representative(subject), same.representative(value) if isinstance(value, str) else value)
                for subject, value in pairs
            ]


def normalize_literal(literal: Literal) -> Literal:
    """One spelling for literals that are the same: tags ignore case, and a string may state its type."""
    datatype = "" if literal.datatype.endswith("XMLSchema#string") else literal.datatype
    return Literal(literal.text, literal.language.lower(), datatype)


# Axioms


class _DirectedProperty(NamedTuple):
    """A property, read from subject to value or the other way."""

    property: str
    inverted: bool


class _Implications(NamedTuple):
    """All that follows from one statement of a property."""

    properties: list[_DirectedProperty]
    subject_classes: list[str]
    value_classes: list[str]


class _Axioms:
    """The subproperties, inverses, subclasses, domains and ranges that a graph and the shipped files state."""

    def __init__(self, graph: Graph) -> None:
        self._values: dict[tuple[Node, str], list[Node]] = defaultdict(list)
        for source in (load_standard_terms(), *_load_our_ontology(), graph):
            for subject, statements in source.items():
                for predicate, value in statements:
                    if isinstance(value, str) and (predicate in _AXIOM_PROPERTIES or value == _SYMMETRIC):
                        self._add_axiom(subject, predicate, value)

    def find_implications(self, property: str) -> _Implications:
        """The properties that a statement of this one entails, and the classes of its subject and its value."""
        properties = _find_closure([_DirectedProperty(property, inverted=False)], self._list_implied_properties)
        subject_classes: list[str] = []
        value_classes: list[str] = []
        for implied, inverted in properties:
            domains, ranges = self._get_values(implied, _DOMAIN), self._get_values(implied, _RANGE)
            subject_classes += ranges if inverted else domains
            value_classes += domains if inverted else ranges
        return _Implications(
            properties, self.list_with_superclasses(subject_classes), self.list_with_superclasses(value_classes)
        )

    def list_with_superclasses(self, classes: list[str]) -> list[str]:
        """These classes and all those above them."""
        return _find_closure(classes, lambda rdf_class: self._get_values(rdf_class, _SUB_CLASS))

    def _add_axiom(self, subject: Node, predicate: str, value: Node) -> None:
        if predicate == TYPE:  # a symmetric property is its own inverse
            predicate, value = _INVERSE, subject
        if predicate in _TWO_WAY_AXIOMS:
            predicate = _TWO_WAY_AXIOMS[predicate]
            self._values[value, predicate].append(subject)
        self._values[subject, predicate].append(value)

    def _get_values(self, subject: Node, predicate: str) -> list[Node]:
        return self._values.get((subject, predicate), [])

    def _list_implied_properties(self, directed: _DirectedProperty) -> list[_DirectedProperty]:
        """The property's direct superproperties, and its inverses with the direction turned."""
        property, inverted = directed
        wider = [_DirectedProperty(parent, inverted) for parent in self._get_values(property, _SUB_PROPERTY)]
        return wider + [_DirectedProperty(inverse, not inverted) for inverse in self._get_values(property, _INVERSE)]


def _find_closure(start: Iterable[T], step: Callable[[T], Iterable[T]]) -> list[T]:
    """The items of `start`, and all that can be reached from them by repeating `step`, each once."""
    reached = list(dict.fromkeys(start))
    seen = set(reached)
    for item in reached:  # the list grows as it is read
        for following in step(item):
            if following not in seen:
                seen.add(following)
                reached.append(following)
    return reached


@cache
def load_standard_terms() -> Graph:
    """Every class and property of SKOS and SKOS-XL, and those of iso-thes that bear on them, with their axioms."""
    return _parse_turtle(get_data_path("vocab", "skos-axioms.ttl").read_bytes())


@cache
def _load_our_ontology() -> list[Graph]:
    return [_parse_turtle(file.read_bytes()) for file in sorted(get_data_path("vocab", "ontology").glob("*.ttl"))]


def _parse_turtle(data: bytes) -> Graph:
    return read_graph([data], "turtle", Encoding("utf-8"), Run())
