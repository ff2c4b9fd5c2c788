"""Turns pyoxigraph's statements into a `Graph`. A bad IRI or language tag is repaired, at the cost of one finding."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

import pyoxigraph

from bridge.carriers.parser_errors import TRIPLE_TERM
from bridge.carriers.rdf import language_tags
from bridge.carriers.rdf.iris import make_valid_iri
from bridge.carriers.rdf.namespaces import RDF, XSD, abbreviate_iri
from bridge.findings import BridgeError
from bridge.messages import Message
from bridge.model.graph import Graph, Literal, Node, Statement
from bridge.run import Position, Run

# pyoxigraph cannot tell `"a"^^xsd:string` from `"a"`, but other readers can. So it is shown another
# namespace in XSD's place, and then only an implicit string has the real datatype.
XSD_STAND_IN = XSD.replace("#", "-as-stated#")
# Given to pyoxigraph if the user gave no base URI, so that we can tell which IRIs were relative.
BASE_STAND_IN = "https://relative.invalid/"
# A tag that Turtle cannot spell reaches us as this, and then its bytes in hexadecimal.
TAG_STAND_IN = "x-as-stated-"

_IMPLICIT_STRING = XSD + "string"
# A blank before an absolute IRI makes it look relative, so that pyoxigraph puts the base before it.
_AFTER_A_BLANK = re.compile(r"/(\s+https?://.*)", re.DOTALL)
_NEED_A_LANGUAGE = (RDF + "langString", RDF + "dirLangString")


class NeedsMendingError(Exception):
    """The file has something that pyoxigraph must not be given as it is."""


class TripleTermError(BridgeError):
    """A statement's value is a triple, which the model has no place for."""


class GraphBuilder:
    """Groups statements by subject, with no repeats. Named graphs are merged into one."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._graph: Graph = {}
        self._nodes = _NodesByTerm(run)
        self._graph_names: set[Any] = set()
        self._subjects_with_bad_tags: dict[Node, None] = {}  # a set that keeps its order
        self._directions = 0

    @property
    def bad_iris(self) -> Iterable[str]:
        """The IRIs that had to be repaired, as they were given."""
        return self._nodes.given_by_repaired.values()

    def add(self, quads: Iterable[Any]) -> None:
        """Add the statements of a file, or of one part of it."""
        graph, nodes = self._graph, self._nodes
        for quad in quads:
            subject, term = nodes[quad.subject], quad.object
            value: Node | Literal
            if type(term) is pyoxigraph.Literal:
                text, tag = term.value.replace(XSD_STAND_IN, XSD), term.language
                if tag is None:
                    datatype = nodes[term.datatype]
                    value = Literal(text, "", "" if datatype in _NEED_A_LANGUAGE else datatype)
                else:
                    language, is_sound = _read_tag(tag)
                    value = Literal(text, language)
                    if not is_sound:
                        self._subjects_with_bad_tags[subject] = None
                    if term.direction:
                        self._directions += 1
            else:
                value = nodes[term]
            if subject not in graph:
                graph[subject] = []
            graph[subject].append((nodes[quad.predicate], value))

    def add_from_graphs(self, quads: Iterable[Any]) -> None:
        """Like `add`, for a syntax whose statements may stand in named graphs."""

        def note_graph(quad: Any) -> Any:
            self._graph_names.add(quad.graph_name)
            return quad

        self.add(map(note_graph, quads))

    def finish(self) -> Graph:
        """Report what was repaired or left out, and return the graph."""
        graph = self._graph
        for subject, statements in graph.items():
            graph[subject] = list(dict.fromkeys(statements))
        for subject in self._subjects_with_bad_tags:
            graph[subject] = list(dict.fromkeys(self._repair_tag(subject, each) for each in graph[subject]))
        if self._nodes.given_by_repaired:
            self._report_bad_iris()
        if len(self._graph_names) > 1:
            message = Message(
                "the file's graphs ({count:,}) were merged into one, and their names left out",
                count=len(self._graph_names),
            )
            self._run.warn_of_input("graphs-merged", message)
        if self._directions:
            message = Message(
                "the direction of writing (`--rtl`, `--ltr`) was left out; texts that had one: {count:,}",
                count=self._directions,
            )
            self._run.warn_of_input("text-direction-dropped", message)
        return graph

    def _repair_tag(self, subject: Node, statement: Statement) -> Statement:
        predicate, value = statement
        if isinstance(value, str) or not value.language or language_tags.is_well_formed(value.language):
            return statement
        return predicate, language_tags.repair_language(value, self._run, subject, abbreviate_iri(predicate))

    def _report_bad_iris(self) -> None:
        """Warn once of each repaired IRI: at its own resource, or else at the first that refers to it."""
        unreported = dict(self._nodes.given_by_repaired)

        def report(iri: str, subject: Node, field: str) -> None:
            message = Message("{given!r} is not an IRI; read as {valid}", given=unreported.pop(iri), valid=iri)
            self._run.warn("iri-repaired", message, field, Position(0, subject))

        for subject in self._graph:
            if subject in unreported:
                report(subject, subject, "")
        for subject, statements in self._graph.items():
            for predicate, value in statements:
                for iri in (predicate, value if isinstance(value, str) else value.datatype):
                    if iri in unreported:
                        report(iri, subject, abbreviate_iri(predicate))


class _NodesByTerm(dict[Any, Node]):
    """Our string for each of pyoxigraph's IRIs and blank nodes, made on first use and then shared.

    Blank nodes are numbered in the order they come. The datatype of an implicit string is the empty string.
    """

    def __init__(self, run: Run) -> None:
        self._run = run
        self._blank_nodes = 0
        self.given_by_repaired: dict[Node, str] = {}

    def __missing__(self, term: Any) -> Node:
        if isinstance(term, pyoxigraph.NamedNode):
            node = self._read_iri(term.value)
        elif isinstance(term, pyoxigraph.BlankNode):
            self._blank_nodes += 1
            node = f"_:b{self._blank_nodes}"
        else:
            raise TripleTermError(TRIPLE_TERM)
        self[term] = node
        return node

    def _read_iri(self, iri: str) -> Node:
        if iri == _IMPLICIT_STRING:
            return ""
        iri = iri.replace(XSD_STAND_IN, XSD)
        if absolute := _AFTER_A_BLANK.search(iri):
            iri = absolute[1]
        elif iri.startswith(BASE_STAND_IN):
            iri = self._run.require_base_uri() + iri.removeprefix(BASE_STAND_IN)
        valid = make_valid_iri(iri, self._run)
        if valid != iri:
            self.given_by_repaired[valid] = iri
        return valid


@cache
def _read_tag(tag: str) -> tuple[str, bool]:
    """Return a tag, and whether it is sound. A sound one gets its proper case: pyoxigraph gives small letters."""
    if stand_in := re.fullmatch(f"{TAG_STAND_IN}((?:[0-9a-f]{{2}})+)", tag):
        return bytes.fromhex(stand_in[1]).decode(errors="replace"), False
    if not tag or language_tags.is_well_formed(tag):
        return language_tags.normalize_case(tag), True
    return tag, False
