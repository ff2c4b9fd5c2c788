"""The recognisers that are tried on most files, and so must be cheap to import. `formats` says which is whose."""

import re
from collections import Counter
from collections.abc import Sequence

from bridge.carriers import irbis, iso2709, marcjson, marcxml, mrk
from bridge.legacy import detect_profile
from bridge.model.record import Record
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


def is_workbook(head: bytes, run: Run) -> bool:
    return head.startswith(b"PK\x03\x04")


def is_ntriples(head: bytes, run: Run) -> bool:
    return bool(_TRIPLE.match(head)) and not _ONLY_IN_TURTLE.search(head)


def is_turtle(head: bytes, run: Run) -> bool:
    return bool(_TURTLE.match(head) or _TRIPLE.match(head)) and not is_ntriples(head, run)


def is_marcxml(head: bytes, run: Run) -> bool:
    return _is_xml(head) and marcxml.recognises(head) and not re.search(rb"<\w+:RDF\b", head[:20000])


def is_rdfxml(head: bytes, run: Run) -> bool:
    return _is_xml(head) and b"http://www.w3.org/1999/02/22-rdf-syntax-ns#" in head


def is_marcjson(head: bytes, run: Run) -> bool:
    return marcjson.recognises(head)


def is_jsonld(head: bytes, run: Run) -> bool:
    return bool(JSON.match(head) and re.search(rb'"@(?:context|id|graph|type)"', head))


def is_iso_2709(head: bytes, run: Run) -> bool:
    is_other = is_workbook(head, run) or any(syntax.match(head) for syntax in (XML, JSON, _TURTLE, _TRIPLE))
    return not is_other and iso2709.recognises(head)


def is_mrk(lines: Sequence[str], run: Run) -> bool:
    return mrk.recognises(lines)


def is_irbis_text(lines: Sequence[str], run: Run) -> bool:
    return irbis.recognises(lines)


def is_users_profile_as_text(lines: Sequence[str], run: Run) -> bool:
    return "profile" in run.options.overlay and irbis.recognises(lines)


def is_pod_text(lines: Sequence[str], run: Run) -> bool:
    from bridge.gost.pod import text

    return not (mrk.recognises(lines) or irbis.recognises(lines)) and text.recognises(lines)


def is_folia_text(lines: Sequence[str], run: Run) -> bool:
    from bridge.gost.folia import text

    return not (mrk.recognises(lines) or irbis.recognises(lines)) and text.recognises(lines)


def is_mekof(records: Sequence[Record], run: Run) -> bool:
    return _find_entry_map(records) == "453"


def is_folia(records: Sequence[Record], run: Run) -> bool:
    return _find_entry_map(records) == "454"


def is_viniti(records: Sequence[Record], run: Run) -> bool:
    return detect_profile(records, run) == "viniti"


def is_rusmarc(records: Sequence[Record], run: Run) -> bool:
    return detect_profile(records, run) == "rusmarc"


def is_irbis(records: Sequence[Record], run: Run) -> bool:
    return detect_profile(records, run) == "irbis"


def is_users_profile(records: Sequence[Record], run: Run) -> bool:
    return detect_profile(records, run) == "profile"


def _is_xml(head: bytes) -> bool:
    return bool(XML.match(head)) and not (_TURTLE.match(head) or _TRIPLE.match(head))


def _find_entry_map(records: Sequence[Record]) -> str:
    """Leader 20-22, the widths of a directory entry's parts, as most of the records have it."""
    return Counter(record.leader[20:23] for record in records).most_common(1)[0][0]
