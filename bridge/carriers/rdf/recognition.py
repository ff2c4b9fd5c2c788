"""Tells the syntaxes of RDF by a file's first bytes."""

import re

from bridge.carriers import evidence
from bridge.run import Run

XML = re.compile(rb"\s*<(?:[?!]|[A-Za-z_][\w.:-]*[\s>])")
JSON = re.compile(rb"\s*(?:\[\s*)?\{\s*\"")

_COMMENTS = rb"\A(?:\s*+#[^\n]*+)*+\s*+"
_NODE = rb"(?:<[^<>\"\n]*>|_:\S+)"
_TRIPLE = re.compile(
    _COMMENTS + rb"%b[ \t]*<[^<>\n]*>[ \t]*(?:%b|\".*\"\S*)[ \t]*\.\s*?$" % (_NODE, _NODE), re.MULTILINE
)
_TURTLE = re.compile(
    _COMMENTS + rb"(?:@prefix|@base|(?i:prefix\s+\S*:|base)\s*<|(?:%b|\[)\s+(?:a\s|<[^<>\s]*>\s+[<\"\[_(]))" % _NODE
)
_ONLY_IN_TURTLE = re.compile(rb"[;,][ \t\r]*\n|^@|\sa\s+<", re.MULTILINE)


def score_ntriples(head: bytes, run: Run) -> float:
    return evidence.CERTAIN if _TRIPLE.match(head) and not _ONLY_IN_TURTLE.search(head) else evidence.NONE


def score_turtle(head: bytes, run: Run) -> float:
    is_turtle = (_TURTLE.match(head) or _TRIPLE.match(head)) and not score_ntriples(head, run)
    return evidence.CERTAIN if is_turtle else evidence.NONE


def score_rdfxml(head: bytes, run: Run) -> float:
    is_rdfxml = XML.match(head) and b"http://www.w3.org/1999/02/22-rdf-syntax-ns#" in head
    return evidence.STRONG if is_rdfxml else evidence.NONE


def score_jsonld(head: bytes, run: Run) -> float:
    is_jsonld = JSON.match(head) and re.search(rb'"@(?:context|id|graph|type)"', head)
    return evidence.STRONG if is_jsonld else evidence.NONE
