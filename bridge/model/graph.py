"""RDF as plain values, light enough for millions of triples."""

import re
from typing import NamedTuple


class Literal(NamedTuple):
    text: str
    language: str = ""
    datatype: str = ""
    """Empty for a plain or language-tagged string."""


Node = str
"""An IRI, or a blank node as `_:label`."""

Statement = tuple[str, Node | Literal]
"""A property's IRI and its value."""

Graph = dict[Node, list[Statement]]
"""Each subject's statements, with no repeats."""


class Resource(NamedTuple):
    """A subject and its statements, as a writer hands them to an RDF syntax."""

    subject: Node
    statements: list[Statement]
    shared: bool = False
    """Many items of a stream may give this very resource; it is written once."""


def percent_encode(match: re.Match[str]) -> str:
    """What a pattern has found unfit for an IRI, byte by byte. Unlike `urllib`'s `quote`, it spares no character."""
    return "".join(f"%{byte:02X}" for byte in match[0].encode())
