"""Writes JSON-LD: one node object for each resource, under a context that the file itself holds."""

import json
from collections.abc import Callable
from typing import Any

from bridge.carriers.rdf.iris import repair_iri
from bridge.carriers.rdf.language_tags import is_well_formed, repair_language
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
    """Build `{"@id": …, "@type": "skos:Concept", "skos:prefLabel": …}`. A property with several values has a list.

    An IRI such as `dc:x1` would be taken for a prefixed name. A node that has one sets the context aside.
    """
    writer = _NodeWriter(run)
    node = writer.build_node_object(resource)
    if not writer.has_met_prefix:
        return node
    in_full = _NodeWriter(run.quiet(), abbreviate=str).build_node_object(resource)
    return {"@context": dict.fromkeys(PREFIXES), **in_full}


class _NodeWriter:
    """Builds one node object. `abbreviate` gives the name of a property, class or datatype from its IRI."""

    __slots__ = ("_abbreviate", "_run", "has_met_prefix")

    def __init__(self, run: Run, abbreviate: Callable[[str], str] = abbreviate_iri) -> None:
        self._run, self._abbreviate = run, abbreviate
        self.has_met_prefix = False
        """Some IRI's scheme is one of our prefixes."""

    def build_node_object(self, resource: Resource) -> dict[str, Any]:
        values_by_key: dict[str, list[Any]] = {}
        for predicate, value in resource.statements:
            if predicate == TYPE and isinstance(value, str):
                values_by_key.setdefault("@type", []).append(self._write_name(value))
            else:
                values_by_key.setdefault(self._write_name(predicate), []).append(self._write_value(value))
        properties = {key: values[0] if len(values) == 1 else values for key, values in values_by_key.items()}
        return {"@id": self._write_node(resource.subject), **properties}

    def _write_value(self, term: Node | Literal) -> str | dict[str, str]:
        if isinstance(term, str):
            return {"@id": self._write_node(term)}
        if term.language:
            if not is_well_formed(term.language):
                return self._write_value(repair_language(term, self._run))
            return {"@value": term.text, "@language": term.language}
        if term.datatype:
            return {"@value": term.text, "@type": self._write_name(term.datatype)}
        return term.text

    def _write_name(self, iri: str) -> str:
        """Name a property, class or datatype: as `skos:broader` if the context has its prefix, or else by its IRI."""
        name = self._abbreviate(iri)
        return self._write_node(iri) if name == iri else name

    def _write_node(self, node: Node) -> str:
        if node[:2] == "_:":
            return node
        iri = repair_iri(node, self._run)
        if iri[:4] != "http" and iri.partition(":")[0] in PREFIXES:
            self.has_met_prefix = True
        return iri
