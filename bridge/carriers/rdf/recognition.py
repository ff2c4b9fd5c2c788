"""Tells the syntaxes of RDF by a file's first bytes. Each score is on the scale of `carriers.evidence`."""

import re
from functools import lru_cache

from bridge.carriers import evidence
from bridge.regex import compile_lazily
from bridge.run import Run

XML = compile_lazily(rb"\s*<(?:[?!]|[A-Za-z_][\w.:-]*[\s>])")
JSON = compile_lazily(rb"\s*(?:\[\s*)?\{\s*\"")

_RDF_NAMESPACE = b"http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_ROOT_ELEMENT = rb"(?s)(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+<([\w.:-]+)([^>]*)"

_SAMPLE_BYTES = 32 * 1024
_COMMENTS = rb"(?:\s*+#[^\r\n]*+)*+\s*+"
_IRI = rb"<[^>\n]*+>(?:[^\s<>\"]*+>)*+"  # a bad one too: reading repairs it
_NODE = rb"(?:%b|_:[^\s<]+)" % _IRI
_VALUE = rb'(?:%b|"(?:[^"\\]|\\.)*+"(?:\^\^%b|@[^\s<]*)?)' % (_NODE, _IRI)
_STATEMENT = rb"%b[ \t]*%b[ \t]*%b[ \t]*(?P<graph>%b)?[ \t]*\.\s*(?:#.*)?" % (_NODE, _IRI, _VALUE, _NODE)
_DIRECTIVE = rb"@prefix|@base|@version|(?i:prefix\s+\S*:\s*<|base\s*<|version\s*[\"'])"
_TURTLE_START = rb"(?:%b|\[\s*\]?)\s*(?:a\s|<[^<>\s]*:[^<>\s]*>\s*[<\"'\[_(\d]|<[^<>\s]*>\s+[<\"\[_(])" % _NODE
_GRAPH_START = rb"(?:(?i:graph)\s*)?(?:%b\s*)?\{" % _NODE
_NOT_SYNTAX = (
    rb"""(?s)\\.|<[^>\n]*+>?|#[^\r\n]*+|\"\"\".*?(?:\"\"\"|\Z)|'''.*?(?:'''|\Z)|(["'])(?:\\.|.)*?(?:\1|\n|\Z)"""
)


def score_ntriples(head: bytes, run: Run) -> float:
    return _score_syntax(head, "ntriples")


def score_nquads(head: bytes, run: Run) -> float:
    return _score_syntax(head, "nquads")


def score_turtle(head: bytes, run: Run) -> float:
    return _score_syntax(head, "turtle")


def score_trig(head: bytes, run: Run) -> float:
    return _score_syntax(head, "trig")


def score_rdfxml(head: bytes, run: Run) -> float:
    """Certain if the root is `rdf:RDF`, and strong if it is a resource. Other XML may merely declare the namespace."""
    root = re.match(_ROOT_ELEMENT, head) if _RDF_NAMESPACE in head else None
    if not root:
        return evidence.NONE
    name = root[1].rpartition(b":")[2]
    if name == b"RDF":
        return evidence.CERTAIN
    if name == b"Description" or re.search(rb":(?:about|ID|nodeID)\s*=", root[2]):
        return evidence.STRONG
    return evidence.FAIR if re.search(rb":(?:about|resource)\s*=", head) else evidence.WEAK


def score_jsonld(head: bytes, run: Run) -> float:
    """Certain with a context, and strong with other keywords, which JSON that is made from XML also has."""
    if not JSON.match(head.removeprefix(b"\x1e")):
        return evidence.NONE
    if re.search(rb'"@context"\s*:', head):
        return evidence.CERTAIN
    return evidence.STRONG if re.search(rb'"@(?:id|graph|type)"\s*:', head) else evidence.NONE


def _score_syntax(head: bytes, name: str) -> float:
    """Score one of the four syntaxes that are spelled like Turtle. Only the narrowest that fits gets a score."""
    start = head.lstrip()[:1]
    if not start or start not in b"#<_@[{PpBbGgVv":
        return evidence.NONE
    found, score = _choose_syntax(re.sub(rb"\A" + _COMMENTS, b"", head)[:_SAMPLE_BYTES])
    return score if found == name else evidence.NONE


@lru_cache(1)
def _choose_syntax(sample: bytes) -> tuple[str, float]:
    """Name the syntax of a sample that begins with no comment, and give its score."""
    lines = [line for line in map(bytes.strip, sample.splitlines()) if line and not line.startswith(b"#")]
    if len(sample) == _SAMPLE_BYTES and len(lines) > 1:
        lines.pop()  # it is cut
    if re.match(_DIRECTIVE, sample) or re.match(_GRAPH_START + _COMMENTS + _TURTLE_START, sample):
        return _choose_turtle_or_trig(sample), evidence.CERTAIN
    if not sample.startswith((b"<", b"_:", b"[")) or re.match(rb"<[?!]|<[^<>]*?\sxmlns[:=]", sample):
        return "", evidence.NONE
    statements = [found for line in lines if (found := re.fullmatch(_STATEMENT, line))]
    score = evidence.CERTAIN if len(statements) == len(lines) else evidence.STRONG
    if 2 * len(statements) >= len(lines) and any(found["graph"] for found in statements):
        return "nquads", score
    if len(statements) == len(lines):
        return "ntriples", score
    # Turtle holds N-Triples, so it is the safe reading of any file with a line that is something else.
    if re.match(_TURTLE_START, sample) or sample.startswith(b"<<") or 2 * len(statements) >= len(lines):
        return _choose_turtle_or_trig(sample), score
    return "", evidence.NONE


def _choose_turtle_or_trig(sample: bytes) -> str:
    has_graph = b"{" in sample and re.search(rb"\{(?!\|)", re.sub(_NOT_SYNTAX, b"", sample))
    return "trig" if has_graph else "turtle"
