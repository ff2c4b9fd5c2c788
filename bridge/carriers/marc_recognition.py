"""Tells the syntaxes of MARC by a file's first bytes or lines. Each carrier is imported only when it is asked."""

import re
from collections.abc import Sequence

from bridge.carriers import evidence, iso2709
from bridge.carriers.rdf.recognition import JSON, XML
from bridge.run import Run


def score_iso_2709(head: bytes, run: Run) -> float:
    is_iso_2709 = not (XML.match(head) or JSON.match(head)) and iso2709.recognises(head)
    return evidence.STRONG if is_iso_2709 else evidence.NONE


def score_marcxml(head: bytes, run: Run) -> float:
    """A server's response counts too: its records may be packed, and if it has none, reading it tells why."""
    if not XML.match(head) or re.search(rb"<\w+:RDF\b", head[:20000]):
        return evidence.NONE
    from bridge.carriers import envelopes, marcxml

    return evidence.CERTAIN if marcxml.recognises(head) or envelopes.recognises(head) else evidence.NONE


def score_marcjson(head: bytes, run: Run) -> float:
    if head[:1].isdigit():
        return evidence.NONE
    from bridge.carriers import marcjson

    return evidence.STRONG if marcjson.recognises(head) else evidence.NONE


def score_mrk(lines: Sequence[str], run: Run) -> float:
    from bridge.carriers import mrk

    return evidence.CERTAIN if mrk.recognises(lines) else evidence.NONE
