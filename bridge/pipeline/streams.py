"""What `bridge.read` takes other than a path: bytes, an open file, pymarc's records or an rdflib graph."""

import io
import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, BinaryIO

from bridge.carriers.rdf import ntriples
from bridge.findings import BridgeError
from bridge.messages import Message
from bridge.model.graph import Literal, Resource
from bridge.run import Run

if TYPE_CHECKING:
    import rdflib


def to_stream(source: Any) -> tuple[BinaryIO, str]:
    """The source as a stream of bytes, and the name of their format if that is known."""
    if isinstance(source, bytes):
        return io.BytesIO(source), ""
    if isinstance(source, io.TextIOBase):
        return io.BytesIO(source.read().encode()), ""
    if hasattr(source, "triples"):
        return io.BytesIO("".join(sorted(_graph_to_ntriples(source))).encode() or b"#"), "ntriples"
    if hasattr(source, "read"):
        return source, ""
    try:
        records = [source] if hasattr(source, "as_dict") else source
        return io.BytesIO("".join(json.dumps(record.as_dict()) for record in records).encode() or b"[]"), "marcjson"
    except (TypeError, AttributeError) as error:
        raise BridgeError(Message("read() takes a path, a file, pymarc records or an rdflib graph")) from error


def _graph_to_ntriples(graph: "rdflib.Graph") -> Iterator[str]:
    import rdflib

    run = Run()

    def from_rdflib(value: Any) -> Any:
        if isinstance(value, rdflib.Literal):
            return Literal(str(value), value.language or "", str(value.datatype or ""))
        return f"_:{value}" if isinstance(value, rdflib.BNode) else str(value)

    for triple in graph.triples((None, None, None)):
        subject, predicate, value = map(from_rdflib, triple)
        yield ntriples.serialize(Resource(subject, [(predicate, value)]), run)
