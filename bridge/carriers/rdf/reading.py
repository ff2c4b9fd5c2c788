"""Parses any RDF syntax into a `Graph`. Nothing is fetched, and a truncated file is an error.

The messages here call the file "it": the caller puts "cannot read FILE" before them.
"""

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
from bridge.carriers.lines import cut_raw_lines
from bridge.carriers.parser_errors import describe_json_error, describe_rdf_error, describe_xml_error
from bridge.carriers.rdf.namespaces import RDF, XSD
from bridge.findings import BridgeError, RecordError
from bridge.messages import Message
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
_XSD_STAND_IN = XSD.replace("#", "-as-stated#")
_IMPLICIT_STRING = XSD + "string"
# Given to pyoxigraph if the user gave no base URI, so that we can tell which IRIs were relative.
_BASE_STAND_IN = "https://relative.invalid/"
_LANGUAGE_TAG = re.compile("[a-z]{1,8}(?:-[a-z0-9]{1,8})*")
_XML_DECLARATION = re.compile(rb"\A\s*(?:<\?xml\s[^>]*\?>)?")


def read_graph(chunks: Iterable[bytes], syntax: str, encoding: Encoding, run: Run) -> Graph:
    """Parse a whole file in the syntax `rdfxml`, `turtle`, `ntriples` or `jsonld`. Any damage is a BridgeError."""
    chunks = _recode_to_utf8(chunks, encoding, run)
    if syntax == "rdfxml":
        chunks = _check_xml_in_passing(chunks)
    elif syntax == "jsonld":
        data = b"".join(chunks)
        _check_json(data)
        chunks = [data]
    stream = _ChunkStream(chunk.replace(XSD.encode(), _XSD_STAND_IN.encode()) for chunk in chunks)
    base = run.options.base_uri or _BASE_STAND_IN
    try:
        quads = pyoxigraph.parse(cast("IO[bytes]", stream), _SYNTAXES[syntax], base_iri=base, lenient=True)
        return _quads_to_graph(quads, run)
    except (SyntaxError, OSError, ValueError, MemoryError) as error:
        if stream.failure:
            raise stream.failure from error
        if syntax == "rdfxml":
            for _ in chunks:  # let lxml finish: if it finds the fault too, its error gives the line
                pass
        if "remote context" in str(error):
            raise BridgeError(
                Message("it needs a remote JSON-LD context, and none is ever fetched; paste the context into the file")
            ) from error
        raise _build_damage_error(describe_rdf_error(error)) from error


def _build_damage_error(cause: Message) -> BridgeError:
    return BridgeError(Message("it is damaged or cut short: {cause}", cause=cause))


# From bytes to pyoxigraph


def _recode_to_utf8(chunks: Iterable[bytes], encoding: Encoding, run: Run) -> Iterator[bytes]:
    """Yield the file in UTF-8, in chunks that end between two tokens, so that no character or IRI is cut in two."""
    if not encoding.name.startswith("utf-"):
        try:
            yield b"".join(encoding.decode(line, run).encode() for line in cut_raw_lines(chunks, encoding))
        except RecordError as error:
            raise BridgeError(error.message) from error
        return
    buffer = b""
    for chunk in chunks:
        buffer += chunk
        cut = max(buffer.rfind(b"\n"), buffer.rfind(b" ")) + 1
        if cut:
            yield buffer[:cut]
            buffer = buffer[cut:]
        elif len(buffer) > limits.LINE_BYTES:
            yield buffer
            buffer = b""
    yield buffer.rstrip(b"\x1a\x00")


def _check_xml_in_passing(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Yield RDF/XML's chunks once lxml has seen them, with internal entities expanded and no XML declaration.

    pyoxigraph alone would expand entities without limit, and accept some truncated files.
    """
    from lxml import etree

    first = _XML_DECLARATION.sub(b"", next(chunks, b""), count=1)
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
                raise BridgeError(Message("its DOCTYPE comes too far from the start of the file"))
            parser.feed(chunk)
            roots += [root for _, root in parser.read_events()]
            # lxml limits depth only when it builds a tree. We need no tree, so its finished elements are dropped.
            for root in roots:
                del root[:-1]
            yield chunk.replace(b"\r\n", b"\n")  # XML 1.0 §2.11, which pyoxigraph skips
        parser.close()
    except etree.XMLSyntaxError as error:
        raise _build_xml_error(error) from error


def _build_xml_error(error: SyntaxError) -> BridgeError:
    """Word an error of lxml as one of three refusals: over a limit, an unknown entity, or damage."""
    cause = describe_xml_error(error)
    if re.search("amplification|entity reference loop|Excessive depth", error.msg):
        return BridgeError(Message("it is over the limit on XML entity expansion or nesting: {cause}", cause=cause))
    if re.search(r"\bEntity\b", error.msg):
        return BridgeError(
            Message("it uses an undefined or external entity, and none is ever fetched: {cause}", cause=cause)
        )
    return _build_damage_error(cause)


def _check_json(data: bytes) -> None:
    """Refuse JSON that is malformed, or nested deeper than the limit."""
    too_deep = BridgeError(Message("it is nested deeper than the limit of {limit} levels", limit=limits.NESTING))
    try:
        values = [json.loads(data)]
    except RecursionError as error:
        raise too_deep from error
    except ValueError as error:
        raise _build_damage_error(describe_json_error(error)) from error
    for _ in range(limits.NESTING):
        values = _list_children(values)
        if not values:
            return
    raise too_deep


def _list_children(values: list[Any]) -> list[Any]:
    """List the JSON values that stand one level below these."""
    children: list[Any] = []
    for value in values:
        if isinstance(value, dict):
            children += value.values()
        elif isinstance(value, list):
            children += value
    return children


class _ChunkStream(io.RawIOBase):
    """Chunks as the file that pyoxigraph wants."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._current = io.BytesIO()
        self.failure: BaseException | None = None
        """What was raised while a chunk was made. pyoxigraph hides it in an exception of its own."""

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


# From pyoxigraph to the model


class _NodesByTerm(dict[Any, Node]):
    """Our string for each of pyoxigraph's IRIs and blank nodes, made on first use and then shared.

    Blank nodes are numbered in the order they come. The datatype of an implicit string is the empty string.
    """

    def __init__(self, run: Run) -> None:
        self._run = run
        self._blank_nodes = 0

    def __missing__(self, term: Any) -> Node:
        if isinstance(term, pyoxigraph.BlankNode):
            self._blank_nodes += 1
            node = f"_:b{self._blank_nodes}"
        elif not isinstance(term, pyoxigraph.NamedNode):
            raise BridgeError(Message("it has a triple inside a triple (RDF 1.2), which is not supported"))
        elif term.value.startswith(_BASE_STAND_IN):
            node = self._run.require_base_uri() + term.value.removeprefix(_BASE_STAND_IN)
        elif term.value == _IMPLICIT_STRING:
            node = ""
        else:
            node = term.value.replace(_XSD_STAND_IN, XSD)
        self[term] = node
        return node


def _quads_to_graph(quads: Iterable[Any], run: Run) -> Graph:
    """Group pyoxigraph's statements by subject, with no repeats. Named graphs are merged into one."""
    graph: Graph = {}
    nodes = _NodesByTerm(run)
    for quad in quads:
        term = quad.object
        value: Node | Literal
        if type(term) is pyoxigraph.Literal:
            text, language = term.value.replace(_XSD_STAND_IN, XSD), term.language
            if language is None:
                value = Literal(text, "", nodes[term.datatype])
            else:
                value = Literal(text, _normalize_language_tag(language))
        else:
            value = nodes[term]
        subject = nodes[quad.subject]
        if subject not in graph:
            graph[subject] = []
        graph[subject].append((nodes[quad.predicate], value))
    for subject, statements in graph.items():
        graph[subject] = list(dict.fromkeys(statements))
    return graph


@cache
def _normalize_language_tag(tag: str) -> str:
    """Give a tag the case of BCP 47 §2.1.1, as in `pt-BR` and `sr-Latn`. pyoxigraph puts tags in small letters."""
    tag = tag.lower().replace("_", "-")
    if tag and not _LANGUAGE_TAG.fullmatch(tag):
        raise BridgeError(Message("{tag!r} is not a language tag", tag=tag))
    subtags = tag.split("-")
    for place, subtag in enumerate(subtags[1:], 1):
        if len(subtags[place - 1]) == 1:  # an extension, such as `x-…`, stays in small letters
            break
        if len(subtag) == 2:  # a region
            subtags[place] = subtag.upper()
        elif len(subtag) == 4 and subtag.isalpha():  # a script
            subtags[place] = subtag.title()
    return "-".join(subtags)
