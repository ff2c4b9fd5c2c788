"""An RDF graph as contents to compare: one for each named resource, with the blank nodes that hang from it."""

from collections.abc import Iterator
from functools import partial

from bridge.carriers.rdf.namespaces import GB, ISOTHES, SKOS, SKOSXL, TYPE, abbreviate_iri
from bridge.model.graph import Graph, Literal, Node
from bridge.pipeline.inputs import Input, merge_graphs
from bridge.pipeline.verification.comparison import Content, Value, make_digest

_OPPOSITES = [
    (SKOS + "broader", SKOS + "narrower"),
    (SKOS + "related", SKOS + "related"),
    (SKOS + "topConceptOf", SKOS + "hasTopConcept"),
    *((f"{ISOTHES}broader{kind}", f"{ISOTHES}narrower{kind}") for kind in ("Generic", "Partitive", "Instantial")),
]
_INVERSE = dict(_OPPOSITES) | {second: first for first, second in _OPPOSITES}
_LITERAL_FORM = SKOSXL + "literalForm"
_PLAIN_LABELS = {SKOSXL + name: f"skos:{name}" for name in ("prefLabel", "altLabel", "hiddenLabel")}
_BOOKKEEPING = (GB + "linkChecksum", GB + "labelWithoutEntry")
"""They only help to read an edit, and rightly change after one."""


def list_contents(inputs: list[Input], returned: Input) -> tuple[Iterator[Content], Iterator[Content]]:
    """The contents of the inputs' graph, and those of the graph that came back."""
    before, after = _PrintedGraph(merge_graphs(inputs)), _PrintedGraph(returned.graph)
    implied = before.find_implied()
    source = inputs[0].name

    def may_gain(key: str, fact: Value) -> bool:
        return (key, fact) in implied

    sent = (
        Content(key, facts, id=node, source=source, may_gain=partial(may_gain, key))
        for key, node, facts in before.list_resources()
    )
    came = (
        Content(key, facts, id=node, implied=all(may_gain(key, fact) for fact in facts))
        for key, node, facts in after.list_resources()
    )
    return sent, came


class _PrintedGraph:
    """A graph whose terms are printed as in Turtle, with a digest for each blank node."""

    def __init__(self, graph: Graph) -> None:
        self._graph = _add_types_of_blank_labels(graph)
        self._names = _name_blank_nodes(self._graph)

    def list_resources(self) -> Iterator[tuple[str, Node, list[Value]]]:
        """Each subject as it is printed and as it is, with its statements."""
        for subject, statements in self._graph.items():
            facts = [
                (abbreviate_iri(predicate), self._print(value))
                for predicate, value in statements
                if predicate not in _BOOKKEEPING
            ]
            yield self._print(subject), subject, facts

    def find_implied(self) -> set[tuple[str, Value]]:
        """Each link's inverse, that an ordered collection is one (S29), and an XL label's types and text (S55-S57)."""
        implied = set()
        for subject, statements in self._graph.items():
            for predicate, value in statements:
                if predicate in _INVERSE:
                    implied.add((self._print(value), (abbreviate_iri(_INVERSE[predicate]), self._print(subject))))
                elif (predicate, value) == (TYPE, SKOS + "OrderedCollection"):
                    implied.add((self._print(subject), (abbreviate_iri(TYPE), self._print(SKOS + "Collection"))))
                elif predicate == _LITERAL_FORM:
                    implied.add((self._print(subject), (abbreviate_iri(TYPE), self._print(SKOSXL + "Label"))))
                elif predicate in _PLAIN_LABELS and isinstance(value, str):
                    forms = [form for name, form in self._graph.get(value, ()) if name == _LITERAL_FORM]
                    implied |= {(self._print(subject), (_PLAIN_LABELS[predicate], self._print(form))) for form in forms}
                elif predicate == ISOTHES + "plusUF":
                    for class_iri in (SKOSXL + "Label", ISOTHES + "SplitNonPreferredTerm"):
                        implied.add((self._print(value), (abbreviate_iri(TYPE), self._print(class_iri))))
        return implied

    def _print(self, value: Node | Literal) -> str:
        if isinstance(value, str):
            return self._names.get(value) or ("[]" if value.startswith("_:") else f"<{value}>")
        if value.language:
            return f'"{value.text}"@{value.language}'
        return f'"{value.text}"^^{abbreviate_iri(value.datatype)}' if value.datatype else f'"{value.text}"'


def _add_types_of_blank_labels(graph: Graph) -> Graph:
    """The graph with the type that a literal form entails (S50), so that gaining it does not rename a blank node."""
    label_type = (TYPE, SKOSXL + "Label")
    typed = dict(graph)
    for node, statements in graph.items():
        if node.startswith("_:") and label_type not in statements and _LITERAL_FORM in dict(statements):
            typed[node] = [*statements, label_type]
    return typed


def _name_blank_nodes(graph: Graph) -> dict[Node, str]:
    """Name each blank node by a digest of its statements. The innermost come first, so a long list takes one pass."""
    blanks = [node for node in graph if node.startswith("_:")]
    holders: dict[Node, list[Node]] = {node: [] for node in blanks}
    unnamed = dict.fromkeys(blanks, 0)
    for node in blanks:
        for _, value in graph[node]:
            if isinstance(value, str) and value in holders:
                holders[value].append(node)
                unnamed[node] += 1
    names: dict[Node, str] = {}

    def rename(value: Node | Literal) -> Node | Literal:
        return names.get(value, "") if isinstance(value, str) and value.startswith("_:") else value

    def name(node: Node) -> str:
        return f"[{make_digest((predicate, rename(value)) for predicate, value in graph[node])}]"

    ready = [node for node in blanks if not unnamed[node]]
    for node in ready:
        names[node] = name(node)
        for holder in holders[node]:
            unnamed[holder] -= 1
            if not unnamed[holder]:
                ready.append(holder)
    return names | {node: name(node) for node in blanks if node not in names}  # those in or above a cycle
