"""Finds the compound equivalences of another's SKOS that an ascriptor's entry with 576 can say in full."""

from collections import Counter
from typing import NamedTuple

from bridge.carriers.rdf.namespaces import TYPE
from bridge.model.graph import Graph, Literal, Node
from bridge.model.kinds import LabelRole
from bridge.model.vocabulary import Concept, Entry
from bridge.skos.vocabulary import terms as t
from bridge.skos.vocabulary.values import values

_XL_PREFERRED = t.XL_PROPERTIES[LabelRole.PREFERRED]


class Compound(NamedTuple):
    node: Node
    concepts: list[Node]
    """Those to use together."""


def take_compounds(graph: Graph, nodes: list[Node], entries: dict[Node, Entry]) -> dict[Node, Compound]:
    """By the split term. What they say is removed from the graph. Any other stays, to travel as residue."""
    bearers: dict[object, list[tuple[Node, str]]] = {}
    for subject in entries if nodes else ():
        for predicate, value in graph[subject]:
            if predicate in t.XL_ROLES:
                bearers.setdefault(value, []).append((subject, predicate))
    uses = Counter(term for node in nodes for term in values(graph[node], t.PLUS_UF))

    def concept_of(term: object, language: str) -> Node:
        (concept, predicate), *others = bearers.get(term, [("", "")])
        is_preferred = predicate == _XL_PREFERRED and not others and isinstance(entries[concept], Concept)
        return concept if is_preferred and _is_only_preferred(graph, concept, str(term), language) else ""

    found = {}
    for node in nodes:
        split, *others = values(graph[node], t.PLUS_UF) or [""]
        if others or not isinstance(split, str) or uses[split] > 1 or split in entries or split in bearers:
            continue
        form = _form(graph, split)
        concepts = [concept_of(term, form.language) for term in values(graph[node], t.PLUS_USE)] if form else []
        if concepts and all(concepts):
            found[split] = Compound(node, sorted(concepts))
            said = (t.PLUS_UF, t.PLUS_USE)
            graph[node] = [each for each in graph[node] if each[0] not in said and each != (TYPE, t.COMPOUND)]
    return found


def _form(graph: Graph, term: Node) -> Literal | None:
    form, *others = values(graph.get(term, []), t.LITERAL_FORM) or [""]
    return form if isinstance(form, Literal) and form.text.strip() and not others else None


def _is_only_preferred(graph: Graph, concept: Node, term: Node, language: str) -> bool:
    """Whether the writer will find this term again, as the concept's preferred label in the language."""
    terms = {str(each): _form(graph, str(each)) for each in values(graph[concept], _XL_PREFERRED)}
    rivals = [each for each, form in terms.items() if form and form.language == language]
    plain = [each for each in values(graph[concept], t.PREF_LABEL) if isinstance(each, Literal)]
    return rivals == [term] and all(each == terms[term] for each in plain if each.language == language)
