"""Checks of an RDF graph as it stands, before any reader has tidied it.

Breaches of the SKOS Reference's integrity conditions, cited by their numbers there, are errors. Poor practice that
only RDF has words for is a warning. What any vocabulary can get wrong is in `quality.vocabulary`.
"""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from itertools import combinations

from bridge.carriers.rdf.namespaces import SKOS, SKOSXL, abbreviate_iri
from bridge.messages import Message
from bridge.model.graph import Graph, Literal, Node
from bridge.model.networks import Hierarchy, Partition
from bridge.quality.entailment import (
    COLLECTION,
    CONCEPT,
    DISJOINT_CLASSES,
    LABEL_ROLES,
    SCHEME,
    XL_LABEL,
    EntailedGraph,
    EntailedLink,
    load_standard_terms,
    normalize_literal,
)
from bridge.run import Position, Run

_LINKING_PROPERTIES = (
    SKOS + "semanticRelation",
    SKOS + "inScheme",
    SKOS + "member",
    *(SKOSXL + role for role in LABEL_ROLES),
)
"""These, and the properties under them, take a resource and not text."""


def check_graph(graph: Graph, run: Run) -> EntailedGraph:
    """Report the graph's errors and warnings. Return it with what it entails, which was worked out on the way."""
    entailed = EntailedGraph(graph)
    _check_disjoint_classes(entailed, run)
    _check_disjoint_labels(entailed, run)
    _check_one_preferred_label(entailed, run)
    _check_related_against_hierarchy(entailed, run)
    _check_exact_matches(entailed, run)
    _check_xl_labels(entailed, run)

    _check_terms_defined(entailed, run)
    _check_kinds_of_value(entailed, run)
    _check_top_concepts(entailed, run)
    _check_transitive_links(entailed, run)
    _check_http_uris(entailed, run)
    return entailed


def _locate(node: Node) -> Position:
    """The place of a finding about a resource. A graph has no records, so it has the URI and no number."""
    return Position(0, node)


def _quote(value: Node | Literal) -> str:
    """A value as a message shows it: `<https://…>`, `_:b1` or `«торф»@ru`."""
    if isinstance(value, str):
        return value if value.startswith("_:") else f"<{value}>"
    return f"«{value.text}»@{value.language}" if value.language else f"«{value.text}»"


# Integrity conditions


def _check_disjoint_classes(graph: EntailedGraph, run: Run) -> None:
    """No resource may be two of a concept, a scheme, a collection and an XL label (S9, S37, S48)."""
    for one, other in combinations(DISJOINT_CLASSES, 2):
        for node, reason in graph.instances[other].items():
            if node not in graph.instances[one]:
                continue
            message = Message(
                "it is both a {one} ({one_reason}) and a {other} ({other_reason})",
                one=abbreviate_iri(one),
                one_reason=graph.instances[one][node],
                other=abbreviate_iri(other),
                other_reason=reason,
            )
            if other == SCHEME:
                run.error("skos-scheme-is-concept", message, at=_locate(node))
            elif other == COLLECTION:
                run.error("skos-collection-is-concept", message, at=_locate(node))
            else:
                run.error("skos-label-is-concept", message, at=_locate(node))


def _check_disjoint_labels(graph: EntailedGraph, run: Run) -> None:
    """One text may be only one of a resource's preferred, alternative and hidden labels (S13)."""
    roles: dict[tuple[Node, Node | Literal], str] = {}
    for role in LABEL_ROLES:
        for node, value, stated_as in graph.find_labels(role):
            key = node, normalize_literal(value) if isinstance(value, Literal) else value
            earlier_role = roles.get(key, role)
            roles[key] = role
            if earlier_role != role:
                message = _describe_two_properties(value, earlier_role, role)
                run.error("skos-label-in-two-roles", message, abbreviate_iri(stated_as), _locate(node))


def _check_one_preferred_label(graph: EntailedGraph, run: Run) -> None:
    """A resource may have only one preferred label in a language (S14)."""
    labels: dict[tuple[Node, str], Literal] = {}
    for node, value, stated_as in graph.find_labels("prefLabel"):
        if isinstance(value, Literal):
            earlier = labels.setdefault((node, value.language.lower()), value)
            if earlier.text != value.text:
                message = Message("{one} and {other} are both preferred", one=_quote(earlier), other=_quote(value))
                run.error("skos-two-preferred-labels", message, abbreviate_iri(stated_as), _locate(node))


def _check_related_against_hierarchy(graph: EntailedGraph, run: Run) -> None:
    """A concept may not be related to one that stands above it (S27)."""
    for one, other, stated_as in _drop_repeated_pairs(graph.find_links(SKOS + "related")):
        for lower, upper in ((one, other), (other, one)):
            if graph.hierarchy.is_above(upper, lower):
                message = Message("it is related to {concept}, which stands above it", concept=_quote(upper))
                run.error("skos-related-to-broader", message, abbreviate_iri(stated_as), _locate(lower))
                break


def _check_exact_matches(graph: EntailedGraph, run: Run) -> None:
    """An exact match may not also be a broad or a related one (S46). Exact matches are symmetric and transitive."""
    exact = list(graph.find_pairs(SKOS + "exactMatch"))
    matched, same = {node for pair in exact for node in pair}, Partition(exact)
    for name in ("broadMatch", "relatedMatch"):
        for one, other, stated_as in _drop_repeated_pairs(graph.find_links(SKOS + name)):
            if one in matched and same.representative(one) == same.representative(other):
                message = _describe_two_properties(other, "exactMatch", name)
                run.error("skos-match-of-two-kinds", message, abbreviate_iri(stated_as), _locate(one))


def _check_xl_labels(graph: EntailedGraph, run: Run) -> None:
    """An XL label may have only one literal form (S52), and only one role for a resource (S58).

    Two roles are reported here only for a label with no literal form. Any other has been met under S13.
    """
    for label, forms in graph.literal_forms.items():
        if len(forms) > 1:
            message = Message.plural(
                "it has {count} literal form: {forms}",
                "it has {count} literal forms: {forms}",
                count=len(forms),
                forms=", ".join(map(_quote, list(forms)[:3])),
            )
            run.error("skos-two-literal-forms", message, "skosxl:literalForm", _locate(label))
    roles: dict[tuple[Node, Node], str] = {}
    for role in LABEL_ROLES:
        for node, label, stated_as in graph.find_links(SKOSXL + role):
            first_role = roles.setdefault((node, label), role)
            if first_role != role and label not in graph.literal_forms:
                message = _describe_two_properties(label, first_role, role)
                run.error("skos-label-in-two-roles", message, abbreviate_iri(stated_as), _locate(node))


def _describe_two_properties(value: Node | Literal, one: str, other: str) -> Message:
    """Say that a resource has one value for two SKOS properties that exclude each other."""
    return Message("{value} is both its {one} and its {other}", value=_quote(value), one=one, other=other)


def _drop_repeated_pairs(links: Iterable[EntailedLink]) -> Iterator[EntailedLink]:
    """One link for each pair of resources, however often and in whichever direction it is stated."""
    seen: set[tuple[Node, Node]] = set()
    for link in links:
        pair = (link.subject, link.value) if link.subject < link.value else (link.value, link.subject)
        if pair not in seen:
            seen.add(pair)
            yield link


# Good practice


def _check_terms_defined(graph: EntailedGraph, run: Run) -> None:
    """Warn of each property or value in the namespace of SKOS that SKOS does not define, such as skos:preflabel."""
    standard_terms = load_standard_terms()
    values = (value for pairs in graph.stated.values() for _, value in pairs)
    for term in dict.fromkeys(graph.stated) | dict.fromkeys(values):
        if not isinstance(term, str) or not term.startswith((SKOS, SKOSXL)):
            continue
        if term in standard_terms or term.endswith("#"):
            continue
        name = abbreviate_iri(term)
        if nearest := get_close_matches(name, list(map(abbreviate_iri, standard_terms)), n=1, cutoff=0.8):
            message = Message("SKOS has no {term}; did you mean {nearest}?", term=name, nearest=nearest[0])
        else:
            message = Message("SKOS has no {term}", term=name)
        run.warn_of_input("skos-undefined-term", message, name)


def _check_kinds_of_value(graph: EntailedGraph, run: Run) -> None:
    """Warn of a label that is not plain text (S12), of text in the place of a resource, and of an empty XL label."""
    for role in LABEL_ROLES:
        for node, value, stated_as in graph.find_values(SKOS + role):
            if not isinstance(value, Literal) or normalize_literal(value).datatype:
                message = Message("{value} is not plain text", value=_quote(value))
                run.warn("skos-wrong-value", message, abbreviate_iri(stated_as), _locate(node))
    for property in _LINKING_PROPERTIES:
        for node, value, stated_as in graph.find_values(property):
            if isinstance(value, Literal):
                message = Message("{value} is text, where a resource belongs", value=_quote(value))
                run.warn("skos-wrong-value", message, abbreviate_iri(stated_as), _locate(node))
    for label in graph.instances[XL_LABEL]:
        if label not in graph.literal_forms:
            run.warn("skos-wrong-value", Message("the label has no literal form"), "skosxl:literalForm", _locate(label))


def _check_top_concepts(graph: EntailedGraph, run: Run) -> None:
    """Warn of a scheme with no top concept, and of a top concept with a broader concept in the same scheme."""
    tops = dict.fromkeys(graph.find_pairs(SKOS + "topConceptOf"))
    schemes_with_tops = {scheme for _, scheme in tops}
    for scheme in graph.instances[SCHEME]:
        if scheme in graph.graph and scheme not in schemes_with_tops:
            run.warn(
                "no-top-concepts", Message("the scheme names no top concept"), "skos:hasTopConcept", _locate(scheme)
            )
    memberships = set(graph.find_pairs(SKOS + "inScheme"))
    in_some_scheme = {concept for concept, _ in memberships}
    broad_matches = set(graph.find_pairs(SKOS + "broadMatch"))
    for concept, scheme in tops:
        for parent in graph.hierarchy.parents.get(concept, ()):
            is_in_scheme = (parent, scheme) in memberships or (parent not in in_some_scheme and parent in graph.graph)
            if is_in_scheme and (concept, parent) not in broad_matches:
                message = Message("it is a top concept, yet {parent} stands above it", parent=_quote(parent))
                run.warn("top-concept-has-broader", message, "skos:topConceptOf", _locate(concept))


def _check_transitive_links(graph: EntailedGraph, run: Run) -> None:
    """Warn of each skos:broaderTransitive that no chain of skos:broader bears out."""
    if SKOS + "broaderTransitive" not in graph.stated and SKOS + "narrowerTransitive" not in graph.stated:
        return
    direct = Hierarchy(graph.find_pairs(SKOS + "broader"))
    for lower, upper in dict.fromkeys(graph.find_pairs(SKOS + "broaderTransitive")):
        if not direct.is_above(upper, lower):
            message = Message("no chain of skos:broader leads to {concept}", concept=_quote(upper))
            run.warn("only-transitive-link", message, "skos:broaderTransitive", _locate(lower))


def _check_http_uris(graph: EntailedGraph, run: Run) -> None:
    """Warn once of how many of the file's concepts have no HTTP URI."""
    concepts = [node for node in graph.instances[CONCEPT] if node in graph.graph]
    without_http = [node for node in concepts if not node.lower().startswith(("http://", "https://"))]
    if without_http:
        message = Message(
            "{count:,} of {total:,} concepts, such as {example}, have no HTTP URI",
            count=len(without_http),
            total=len(concepts),
            example=_quote(without_http[0]),
        )
        run.warn_of_input("not-http-uri", message)
