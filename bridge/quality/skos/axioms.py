"""What each property and class implies: by SKOS and its extensions, by our ontology, and by the file's own axioms."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple, TypeVar

from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.rdf.namespaces import OWL, RDFS, TYPE
from bridge.carriers.rdf.reading import read_graph
from bridge.datafiles import get_data_path
from bridge.model.graph import Graph, Node
from bridge.run import Run

T = TypeVar("T")

_SUB_PROPERTY, _SAME_PROPERTY, _INVERSE = RDFS + "subPropertyOf", OWL + "equivalentProperty", OWL + "inverseOf"
_SUB_CLASS, _SAME_CLASS = RDFS + "subClassOf", OWL + "equivalentClass"
_DOMAIN, _RANGE = RDFS + "domain", RDFS + "range"
_SYMMETRIC = OWL + "SymmetricProperty"
_AXIOMS = frozenset({_SUB_PROPERTY, _SAME_PROPERTY, _INVERSE, _SUB_CLASS, _SAME_CLASS, _DOMAIN, _RANGE})


class Directed(NamedTuple):
    """A property, read from subject to object or the other way."""

    property: str
    inverted: bool = False


class Meaning(NamedTuple):
    """All that follows from one statement of a property."""

    properties: list[Directed]
    subject_classes: list[str]
    object_classes: list[str]


class Axioms:
    def __init__(self, graph: Graph) -> None:
        self._stated: dict[tuple[Node, str], list[Node]] = defaultdict(list)
        for source in (*_shipped(), graph):
            for subject, statements in source.items():
                for predicate, value in statements:
                    if isinstance(value, str) and (predicate in _AXIOMS or value == _SYMMETRIC):
                        self._add(subject, predicate, value)

    def meaning(self, property: str) -> Meaning:
        properties = _closure([Directed(property)], self._implied_properties)
        ends: tuple[list[str], list[str]] = ([], [])
        for each, inverted in properties:
            ends[inverted].extend(self._of(each, _DOMAIN))
            ends[not inverted].extend(self._of(each, _RANGE))
        return Meaning(properties, self.classes(ends[0]), self.classes(ends[1]))

    def classes(self, classes: list[str]) -> list[str]:
        """These and all above them."""
        return _closure(classes, lambda each: self._of(each, _SUB_CLASS))

    def _add(self, subject: Node, predicate: str, value: Node) -> None:
        if predicate == TYPE:
            predicate, value = _INVERSE, subject
        both_ways = {_SAME_PROPERTY: _SUB_PROPERTY, _SAME_CLASS: _SUB_CLASS, _INVERSE: _INVERSE}.get(predicate)
        self._stated[subject, both_ways or predicate].append(value)
        if both_ways:
            self._stated[value, both_ways].append(subject)

    def _of(self, subject: Node, predicate: str) -> list[Node]:
        return self._stated.get((subject, predicate), [])

    def _implied_properties(self, directed: Directed) -> list[Directed]:
        property, inverted = directed
        wider = [Directed(each, inverted) for each in self._of(property, _SUB_PROPERTY)]
        return wider + [Directed(each, not inverted) for each in self._of(property, _INVERSE)]


def _closure(start: Iterable[T], step: Callable[[T], Iterable[T]]) -> list[T]:
    found = list(dict.fromkeys(start))
    seen = set(found)
    for each in found:
        for new in step(each):
            if new not in seen:
                seen.add(new)
                found.append(new)
    return found


def standard_terms() -> Graph:
    """Every class and property of SKOS and SKOS-XL, and those of iso-thes that bear on them."""
    return _shipped()[0]


@cache
def _shipped() -> list[Graph]:
    files = [get_data_path("vocab", "skos-axioms.ttl"), *sorted(get_data_path("vocab", "ontology").glob("*.ttl"))]
    return [read_graph([file.read_bytes()], "turtle", Encoding("utf-8"), Run()) for file in files]
