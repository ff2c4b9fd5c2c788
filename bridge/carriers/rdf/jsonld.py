"""Writes JSON-LD: one node object for each resource, under a context that the file itself holds."""

import json
from typing import Any

from bridge.carriers.rdf.iris import repair_iri
from bridge.carriers.rdf.namespaces import PREFIXES, TYPE, abbreviate_iri
from bridge.model.graph import Literal, Node, Resource
from bridge.run import Run

HEAD = f'{{\n"@context": {json.dumps(PREFIXES, indent=2)},\n"@graph": [\n'
BETWEEN = ",\n"
TAIL = "\n]\n}\n"


def serialize(resource: Resource, run: Run) -> str:
    """Write a resource as one line of JSON."""
    return json.dumps(resource_to_node_object(resource, run), ensure_ascii=False)


def resource_to_node_object(resource: Resource, run: Run) -> dict[str, Any]:
    """Build `{"@id": …, "@type": "skos:Concept", "skos:prefLabel": …}`. A property with several values has a list."""
    values_by_key: dict[str, list[Any]] = {}
    for predicate, value in resource.statements:
        if predicate == TYPE and isinstance(value, str):
            values_by_key.setdefault("@type", []).append(_iri_to_name(value, run))
        else:
            values_by_key.setdefault(_iri_to_name(predicate, run), []).append(_term_to_json(value, run))
    properties = {key: values[0] if len(values) == 1 else values for key, values in values_by_key.items()}
    return {"@id": repair_iri(resource.subject, run), **properties}


def _term_to_json(term: Node | Literal, run: Run) -> str | dict[str, str]:
    if isinstance(term, str):
        return {"@id": repair_iri(term, run)}
    if term.language:
        return {"@value": term.text, "@language": term.language}
    if term.datatype:
        return {"@value": term.text, "@type": _iri_to_name(term.datatype, run)}
    return term.text


def _iri_to_name(iri: str, run: Run) -> str:
    """Name a property, class or datatype: as `skos:broader` if the context has its prefix, or else by its IRI."""
    return abbreviate_iri(repair_iri(iri, run))
