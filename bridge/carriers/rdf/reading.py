"""Parses any RDF syntax into a `Graph`. Nothing is fetched, and a truncated file is an error."""

import io
import json
import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain
from typing import IO, Any, cast

import pyoxigraph

from bridge.carriers import limits
from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.lines import raw_lines
from bridge.carriers.rdf.namespaces import RDF, XSD
from bridge.findings import BridgeError, RecordError
from bridge.model.graph import Graph, Literal, Node
from bridge.run import Run

_SYNTAXES = {
    "rdfxml": pyoxigraph.RdfFormat.RDF_XML,
    "turtle": pyoxigraph.RdfFormat.TURTLE,
    "ntriples": pyoxigraph.RdfFormat.N_TRIPLES,
    "jsonld": pyoxigraph.RdfFormat.JSON_LD,
}
# pyoxigraph cannot tell `"a"^^xsd:string` from `"a"`, but other readers can. So it is shown another
# namespace in XSD's place, and then only an implicit string has the real datatype.
_XSD_IN_DISGUISE = XSD.replace("#", "-as-stated#")
_IMPLICIT_STRING = XSD + "string"
_RELATIVE = "https://relative.invalid/"
_LANGUAGE_TAG = re.compile("[a-z]{1,8}(?:-[a-z0-9]{1,8})*")
_XML_DECLARATION = re.compile(rb"\A\s*(?:<\?xml\s[^>]*\?>)?")


def read_graph(chunks: Iterable[bytes], syntax: str, encoding: Encoding, run: Run) -> Graph:
    chunks = _as_utf8(chunks, encoding, run)
    if syntax == "rdfxml":
        chunks = _checked_xml(chunks)
    elif syntax == "jsonld":
        chunks = [_checked_json(b"".join(chunks))]
    stream = _Stream(chunk.replace(XSD.encode(), _XSD_IN_DISGUISE.encode()) for chunk in chunks)
    try:
        quads = pyoxigraph.parse(
            cast("IO[bytes]", stream), _SYNTAXES[syntax], base_iri=run.options.base_uri or _RELATIVE, lenient=True
        )
        return _graph(quads, run)
    except (SyntaxError, OSError, ValueError, MemoryError) as error:
        if stream.failure:
            raise stream.failure from error
        if "remote context" in str(error):
            raise BridgeError(
                "it needs a remote JSON-LD context, and none is ever fetched; paste the context into the file"
            ) from error
        raise BridgeError(f"it is damaged or cut short: {getattr(error, 'msg', error)}") from error


class _Stream(io.RawIOBase):
    """Chunks as the file that pyoxigraph wants. It rewraps our exceptions, so the first is kept here."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._current = io.BytesIO()
        self.failure: BaseException | None = None

    def read(self, size: int = -1) -> bytes:
        try:
            while not (data := self._current.read(size)):
                self._current = io.BytesIO(next(self._chunks))
        except StopIteration:
            return b""
        except BaseException as error:
            self.failure = error
            raise
        return data


class _Nodes(dict[Any, Node]):
    """One string for each node, with blank nodes numbered in the order they come."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._blanks = 0

    def __missing__(self, term: Any) -> Node:
        if isinstance(term, pyoxigraph.BlankNode):
            self._blanks += 1
            node = f"_:b{self._blanks}"
        elif not isinstance(term, pyoxigraph.NamedNode):
            raise BridgeError("it has a triple inside a triple (RDF 1.2), which is not supported")
        elif term.value.startswith(_RELATIVE):
            node = self._run.require_base_uri() + term.value.removeprefix(_RELATIVE)
        else:
            node = "" if term.value == _IMPLICIT_STRING else term.value.replace(_XSD_IN_DISGUISE, XSD)
        self[term] = node
        return node


def _graph(quads: Iterable[Any], run: Run) -> Graph:
    graph: Graph = {}
    nodes = _Nodes(run)
    literal, new = pyoxigraph.Literal, tuple.__new__
    for quad in quads:
        value = quad.object
        if type(value) is literal:
            text, language = value.value, value.language
            if _XSD_IN_DISGUISE in text:
                text = text.replace(_XSD_IN_DISGUISE, XSD)
            if language is None:
                value = new(Literal, (text, "", nodes[value.datatype]))
            else:
                value = new(Literal, (text, _language(language), ""))
        else:
            value = nodes[value]
        subject = nodes[quad.subject]
        if subject not in graph:
            graph[subject] = []
        graph[subject].append((nodes[quad.predicate], value))
    for subject, statements in graph.items():
        graph[subject] = list(dict.fromkeys(statements))
    return graph


@cache
def _language(tag: str) -> str:
    """pyoxigraph lower-cases tags; BCP 47 §2.1.1 writes `pt-BR` and `sr-Latn`."""
    tag = tag.lower().replace("_", "-")
    if tag and not _LANGUAGE_TAG.fullmatch(tag):
        raise BridgeError(f"{tag!r} is not a language tag")
    parts = tag.split("-")
    for place, part in enumerate(parts[1:], 1):
        if len(parts[place - 1]) == 1:
            break
        parts[place] = part.upper() if len(part) == 2 else part.title() if len(part) == 4 and part.isalpha() else part
    return "-".join(parts)


def _as_utf8(chunks: Iterable[bytes], encoding: Encoding, run: Run) -> Iterator[bytes]:
    """Chunks that end between two tokens, so that neither a character nor an IRI is cut in two."""
    if not encoding.name.startswith("utf-"):
        try:
            yield b"".join(encoding.decode(line, run).encode() for line in raw_lines(chunks, encoding))
        except RecordError as error:
            raise BridgeError(error.message) from error
        return
    held = b""
    for chunk in chunks:
        held += chunk
        cut = max(held.rfind(b"\n"), held.rfind(b" ")) + 1
        if cut:
            yield held[:cut]
            held = held[cut:]
        elif len(held) > limits.LINE_BYTES:
            yield held
            held = b""
    yield held.rstrip(b"\x1a\x00")


def _checked_xml(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """lxml sees every byte first: pyoxigraph expands entities without limit, and accepts some truncated files."""
    from lxml import etree

    first = _XML_DECLARATION.sub(b"", next(chunks, b""), 1)
    options: dict[str, Any] = {"resolve_entities": "internal", "no_network": True}
    try:
        if b"<!DOCTYPE" in first:
            root = etree.fromstring(b"".join([first, *chunks]), etree.XMLParser(**options))
            yield etree.tostring(root, encoding="utf-8")
            return
        parser = etree.XMLPullParser(("start",), tag=f"{{{RDF}}}RDF", remove_blank_text=True, **options)
        roots: list[Any] = []
        for chunk in chain([first], chunks):
            if b"<!ENTITY" in chunk and b"<!DOCTYPE" in chunk:
                raise BridgeError("its DOCTYPE comes too far from the start of the file")
            parser.feed(chunk)
            roots += [root for _, root in parser.read_events()]
            for root in roots:
                del root[:-1]  # the tree is built only because that is where depth is limited
            yield chunk.replace(b"\r\n", b"\n")  # XML 1.0 §2.11, which pyoxigraph skips
        parser.close()
    except etree.XMLSyntaxError as error:
        if re.search("amplification|entity reference loop|Excessive depth", error.msg):
            raise BridgeError(f"it is over the limit on XML entity expansion or nesting: {error.msg}") from error
        if "Entity" in error.msg:
            raise BridgeError(
                f"it uses an undefined or external entity, and none is ever fetched: {error.msg}"
            ) from error
        raise BridgeError(f"it is damaged or cut short: {error.msg}") from error


def _checked_json(data: bytes) -> bytes:
    too_deep = BridgeError(f"it is nested deeper than the limit of {limits.NESTING} levels")
    try:
        level = [json.loads(data)]
    except RecursionError as error:
        raise too_deep from error
    except ValueError as error:
        raise BridgeError(f"it is damaged or cut short: {error}") from error
    for _ in range(limits.NESTING):
        children = (
            each.values() if isinstance(each, dict) else each for each in level if isinstance(each, dict | list)
        )
        if not (level := [child for group in children for child in group]):
            return data
    raise too_deep
