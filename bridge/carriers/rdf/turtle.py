"""Writes Turtle, one paragraph for each resource."""

import re
from functools import lru_cache

from bridge.carriers.rdf.iris import repair_iri
from bridge.carriers.rdf.language_tags import is_well_formed, repair_language
from bridge.carriers.rdf.namespaces import PREFIXES, TYPE, abbreviate_iri
from bridge.model.graph import Literal, Node, Resource
from bridge.run import Run

HEAD = "".join(f"@prefix {prefix}: <{namespace}> .\n" for prefix, namespace in PREFIXES.items())

_NEXT_PROPERTY = " ;\n    "
_NEXT_VALUE = " ,\n        "
_NEEDS_ESCAPING = re.compile(r'["\\\x00-\x1f\x7f\x85\u2028\u2029]')
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}


def serialize(resource: Resource, run: Run) -> str:
    """Write a resource as one paragraph, in the order of its statements. One with no statements gives nothing."""
    parts = []
    previous_predicate = ""
    for predicate, value in resource.statements:
        if predicate == previous_predicate:
            parts.append(_NEXT_VALUE)
        else:
            parts.append(_open_prefixed_property(predicate) or f"{_NEXT_PROPERTY}{_serialize_node(predicate, run)} ")
            previous_predicate = predicate
        if isinstance(value, str):
            parts.append(_serialize_name(value, run) if predicate == TYPE else _serialize_node(value, run))
        elif value.datatype:
            parts.append(f'"{_escape(value.text)}"^^{_serialize_name(value.datatype, run)}')
        else:
            parts.append(serialize_term(value, run))
    body = "".join(parts).removeprefix(_NEXT_PROPERTY)
    return f"\n{_serialize_node(resource.subject, run)} {body} .\n" if body else ""


def serialize_term(term: Node | Literal, run: Run) -> str:
    """Write a node or a literal with no prefixed names, as N-Triples has it too: `<https://…>`, `"Торф"@ru`."""
    if isinstance(term, str):
        return _serialize_node(term, run)
    text, language, datatype = term
    if language:
        if not is_well_formed(language):
            return serialize_term(repair_language(term, run), run)
        return f'"{_escape(text)}"@{language}'
    if datatype:
        return f'"{_escape(text)}"^^{_serialize_node(datatype, run)}'
    return f'"{_escape(text)}"'


@lru_cache(1024)
def _open_prefixed_property(iri: str) -> str:
    """End the previous property, and begin this one as `a` or as `skos:broader`. Empty if we lack its prefix."""
    name = "a" if iri == TYPE else abbreviate_iri(iri)
    return "" if name == iri else f"{_NEXT_PROPERTY}{name} "


def _serialize_name(iri: str, run: Run) -> str:
    """Write a property, class or datatype: as `skos:broader` if we have its prefix, or else in full."""
    name = abbreviate_iri(iri)
    return _serialize_node(iri, run) if name == iri else name


def _serialize_node(node: Node, run: Run) -> str:
    return node if node[:2] == "_:" else f"<{repair_iri(node, run)}>"


def _escape(text: str) -> str:
    if not _NEEDS_ESCAPING.search(text):
        return text
    return _NEEDS_ESCAPING.sub(lambda match: _ESCAPES.get(match[0]) or f"\\u{ord(match[0]):04X}", text)
