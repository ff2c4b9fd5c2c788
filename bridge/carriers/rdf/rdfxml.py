"""Writes RDF/XML that people can read: one typed element for each resource, such as `<skos:Concept rdf:about>`."""

import re
from functools import cache

from bridge.carriers.controls import NOT_IN_XML, replace_controls
from bridge.carriers.rdf.iris import repair_iri
from bridge.carriers.rdf.namespaces import PREFIXES, RDF, SKOS, TYPE, abbreviate_iri
from bridge.findings import BridgeError
from bridge.messages import Message
from bridge.model.graph import Node, Resource, Statement
from bridge.run import Run

_DECLARATIONS = "".join(f'\n    xmlns:{prefix}="{namespace}"' for prefix, namespace in PREFIXES.items())
HEAD = f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{_DECLARATIONS}>\n'
TAIL = "</rdf:RDF>\n"

_NEEDS_ESCAPING = re.compile("[&<>\x00-\x08\x0b-\x1f\ufffe\uffff]")
# An XML name spelled backwards, to find the longest one at the end of an IRI. A name begins with a letter or `_`.
_REVERSED_XML_NAME = re.compile(r"[\w.-]*[^\W\d]")


def serialize(resource: Resource, run: Run) -> str:
    """Write a resource as one element, with a child for each statement. One with no statements gives nothing."""
    subject, statements, _ = resource
    if not statements:
        return ""
    type_statement = _choose_type_statement(statements)
    element = abbreviate_iri(str(type_statement[1])) if type_statement else "rdf:Description"
    lines = [f"  <{element} {_node_to_attribute(subject, 'about', run)}>\n"]
    for statement in statements:
        if statement is type_statement:
            continue
        predicate, value = statement
        name, attributes = _name_property_element(predicate)
        if isinstance(value, str):
            lines.append(f"    <{name}{attributes} {_node_to_attribute(value, 'resource', run)}/>\n")
            continue
        text, language, datatype = value
        if _NEEDS_ESCAPING.search(text):
            text = _escape(replace_controls(text, NOT_IN_XML, run, name))
        if language:
            attributes += f' xml:lang="{language}"'
        elif datatype:
            attributes += f" {_node_to_attribute(datatype, 'datatype', run)}"
        lines.append(f"    <{name}{attributes}>{text}</{name}>\n")
    return "".join(lines) + f"  </{element}>\n"


def _choose_type_statement(statements: list[Statement]) -> Statement | None:
    """Choose the `rdf:type` that names the element: a SKOS class, or else the first class that has a prefix."""
    first = None
    for statement in statements:
        predicate, value = statement
        if predicate != TYPE or not isinstance(value, str):
            continue
        if abbreviate_iri(value) == value or value.startswith(RDF):  # some `rdf:` names are RDF/XML's own syntax
            continue
        if value.startswith(SKOS):
            return statement
        first = first or statement
    return first


def _node_to_attribute(node: Node, attribute: str, run: Run) -> str:
    """Write `rdf:about="IRI"` or its like. A blank node is always `rdf:nodeID="b1"`."""
    if node[:2] == "_:":
        return f'rdf:nodeID="{node[2:]}"'
    iri = repair_iri(node, run).replace("&", "&amp;")
    return f'rdf:{attribute}="{iri}"'


@cache
def _name_property_element(iri: str) -> tuple[str, str]:
    """Return the name of a property's element, and the declaration of its namespace if the file's head lacks one.

    `http://example.org/p/size` gives `ns:size` and ` xmlns:ns="http://example.org/p/"`.
    """
    name = abbreviate_iri(iri)
    if name != iri:
        return name, ""
    reversed_name = _REVERSED_XML_NAME.match(iri[::-1])
    if not reversed_name or re.search(r'[\s<>"]', iri):
        raise BridgeError(
            Message("RDF/XML cannot write the property <{iri}>, which ends in no XML name; write Turtle", iri=iri)
        )
    local_name = reversed_name[0][::-1]
    namespace = iri.removesuffix(local_name).replace("&", "&amp;")
    return f"ns:{local_name}", f' xmlns:ns="{namespace}"'


def _escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")
