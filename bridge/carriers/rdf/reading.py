"""Parses any RDF syntax into a `Graph`. Nothing is fetched, and a truncated file is an error.

A file is first given to pyoxigraph as it is. Only if that fails, or would go wrong, is it mended and read again.
The messages here call the file "it": the caller puts "cannot read FILE" before them.
"""

import io
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import tee
from typing import IO, cast

import pyoxigraph

from bridge.carriers import limits
from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.lines import cut_raw_lines
from bridge.carriers.parser_errors import build_syntax_error, describe_rdf_error
from bridge.carriers.rdf import turtle_source
from bridge.carriers.rdf.graph_building import (
    BASE_STAND_IN,
    XSD_STAND_IN,
    GraphBuilder,
    NeedsMendingError,
    TripleTermError,
)
from bridge.carriers.rdf.namespaces import XSD
from bridge.findings import BridgeError, RecordError
from bridge.messages import Message
from bridge.model.graph import Graph
from bridge.run import Run

_SYNTAXES = {
    "rdfxml": pyoxigraph.RdfFormat.RDF_XML,
    "turtle": pyoxigraph.RdfFormat.TURTLE,
    "trig": pyoxigraph.RdfFormat.TRIG,
    "ntriples": pyoxigraph.RdfFormat.N_TRIPLES,
    "nquads": pyoxigraph.RdfFormat.N_QUADS,
    "jsonld": pyoxigraph.RdfFormat.JSON_LD,
}
# The first named graph may come after the part of a file that detection sees.
_WITH_GRAPHS = {"turtle": "trig", "ntriples": "nquads"}
_PARSER_ERRORS = (SyntaxError, OSError, ValueError, MemoryError)


def read_graph(
    chunks: Iterable[bytes], syntax: str, encoding: Encoding, run: Run, *, chunks_again: Iterable[bytes] | None = None
) -> Graph:
    """Parse a whole file in one of the `_SYNTAXES`. A syntax error is a BridgeError that gives its line.

    `chunks_again` is the same file, and is read only if it needs mending. Without it, the chunks are kept in memory.
    """
    if syntax == "jsonld":
        return _read_jsonld(b"".join(_recode_to_utf8(chunks, encoding, run)), run)
    if chunks_again is None:
        chunks, chunks_again = tee(chunks)
    first, second = _recode_to_utf8(chunks, encoding, run), _recode_to_utf8(chunks_again, encoding, run.quiet())
    if syntax == "rdfxml":
        return _read_rdfxml(first, second, run)
    return _read_turtle(first, second, syntax, run)


def _read_turtle(chunks: Iterator[bytes], chunks_again: Iterator[bytes], syntax: str, run: Run) -> Graph:
    """Read Turtle, or one of the syntaxes that are spelled like it."""
    builder = GraphBuilder(run)
    with suppress(NeedsMendingError, TripleTermError, *_PARSER_ERRORS):
        _parse(turtle_source.check_in_passing(chunks), syntax, builder, run)
        if not any("<" in iri for iri in builder.bad_iris):  # else an IRI may have swallowed what follows it
            return builder.finish()
    builder = GraphBuilder(run)
    data = turtle_source.mend(b"".join(chunks_again))
    try:
        _parse([data], _WITH_GRAPHS.get(syntax, syntax), builder, run)
    except _PARSER_ERRORS as error:
        raise turtle_source.build_error(data, error) from error
    return builder.finish()


def _read_rdfxml(chunks: Iterator[bytes], chunks_again: Iterator[bytes], run: Run) -> Graph:
    from bridge.carriers.rdf import rdfxml_source

    builder = GraphBuilder(run)
    with suppress(NeedsMendingError, TripleTermError, *_PARSER_ERRORS):
        _parse(rdfxml_source.check_in_passing(chunks), "rdfxml", builder, run)
        return builder.finish()
    builder = GraphBuilder(run)
    for line, resource in rdfxml_source.cut_resources(chunks_again, run):
        try:
            _parse([resource], "rdfxml", builder, run)
        except _PARSER_ERRORS as error:
            cause = Message("{cause}, in the resource at line {line}", cause=describe_rdf_error(error), line=line)
            raise build_syntax_error(cause) from error
    return builder.finish()


def _read_jsonld(data: bytes, run: Run) -> Graph:
    from bridge.carriers.rdf import jsonld_source

    builder = GraphBuilder(run)
    for document in jsonld_source.cut_documents(data, run):
        try:
            _parse([document.data], "jsonld", builder, run)
        except _PARSER_ERRORS as error:
            cause = describe_rdf_error(error, has_place=False)
            if name := _find_faulty_node(jsonld_source.cut_nodes(document), run):
                cause = Message("{cause}, in the resource {name}", cause=cause, name=name)
            cause = Message("{cause}, in the document at line {line}", cause=cause, line=document.line)
            raise build_syntax_error(cause) from error
    return builder.finish()


def _find_faulty_node(nodes: Iterable[tuple[str, bytes]], run: Run) -> str:
    """Return the name of the first of these JSON-LD nodes that cannot be read."""
    for name, data in nodes:
        try:
            _parse([data], "jsonld", GraphBuilder(run.quiet()), run)
        except _PARSER_ERRORS:
            return name
    return ""


# From bytes to pyoxigraph


def _parse(chunks: Iterable[bytes], syntax: str, builder: GraphBuilder, run: Run) -> None:
    """Add one document's statements to the graph. Each document of JSON-LD has blank nodes of its own."""
    stream = _ChunkStream(chunk.replace(XSD.encode(), XSD_STAND_IN.encode()) for chunk in chunks)
    add = builder.add_from_graphs if _SYNTAXES[syntax].supports_datasets else builder.add
    try:
        add(
            pyoxigraph.parse(
                cast("IO[bytes]", stream),
                _SYNTAXES[syntax],
                base_iri=run.options.base_uri or BASE_STAND_IN,
                rename_blank_nodes=syntax == "jsonld",
                lenient=True,
            )
        )
    except Exception as error:
        if stream.failure and stream.failure is not error:
            raise stream.failure from error
        raise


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
