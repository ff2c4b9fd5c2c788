"""Writes N-Triples."""

from bridge.carriers.rdf.turtle import serialize_term
from bridge.model.graph import Resource
from bridge.run import Run


def serialize(resource: Resource, run: Run) -> str:
    """Write a line for each of a resource's statements."""
    subject = serialize_term(resource.subject, run)
    lines = [
        f"{subject} {serialize_term(predicate, run)} {serialize_term(value, run)} .\n"
        for predicate, value in resource.statements
    ]
    return "".join(lines)
