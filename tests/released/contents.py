"""What a file says, as lines that can be compared and written down. No code of `bridge` reads it."""

import csv
import gzip
import io
import re
from collections import Counter

import rdflib

_INVERSES = [
    (rdflib.SKOS.broader, rdflib.SKOS.narrower),
    (rdflib.SKOS.related, rdflib.SKOS.related),
    (rdflib.SKOS.topConceptOf, rdflib.SKOS.hasTopConcept),
]


def syntax_of(path):
    """`ttl` for both `a.ttl` and `a.ttl.gz`."""
    return path.name.removesuffix(".gz").rpartition(".")[2]


def read_bytes(path):
    return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()


def read_statements(path):
    """Each field, leader, cell or triple as a pair: the name of its record or subject, and the line itself."""
    readers = {"ttl": _read_triples, "csv": _read_cells, "iso": _read_iso_2709, "mrk": _read_lines, "txt": _read_lines}
    return list(readers[syntax_of(path)](read_bytes(path)))


def subtract(statements, others):
    """The statements that `others` lacks, each as `record | line`. One that is there twice counts twice."""
    return Counter(f"{record} | {line}" for record, line in (Counter(statements) - Counter(others)).elements())


def _read_lines(data):
    """Mnemonic MARC, headings, and the line forms of ПОД and ФОЛИЯ. A record is named by its identifier."""
    for block in data.decode().strip("\n").split("\n\n"):
        found = re.search(r"^(?:=001|001|document:) +(.+)", block, re.MULTILINE)
        for line in block.splitlines():
            # A leader's two lengths say nothing of the record.
            line = re.sub(r"^(=LDR  )\d{5}(.{7})\d{5}", r"\g<1>00000\g<2>00000", line)
            yield found[1] if found else "no id", re.sub(r"^(\S+) +", r"\1 ", line)


def _read_iso_2709(data):
    """A field is `630/003 #$CТОРФ`, with the implementation part of its directory entry after the stroke."""
    for record in data.split(b"\x1d")[:-1]:
        leader = record[:24].decode()
        base, width = int(leader[12:17]), 12 + int(leader[22])
        fields = []
        for at in range(24, base - 1, width):
            entry = record[at : at + width].decode()
            start = base + int(entry[7:12])
            fields.append((entry[:3], entry[12:], record[start : start + int(entry[3:7]) - 1].decode()))
        name = next(text for tag, _, text in fields if tag == "001")
        yield name, f"LDR 00000{leader[5:12]}00000{leader[17:]}"
        for tag, part, text in fields:
            yield name, f"{tag}/{part} " + re.sub("^ ", "#", text).replace("\x1f", "$")


def _read_cells(data):
    """A row is named by its first term or heading. Each value of a cell is a line of its own."""
    for row in csv.DictReader(io.StringIO(data.decode("utf-8-sig"))):
        name = next((cell for column, cell in row.items() if cell and column.startswith(("prefLabel", "heading"))), "")
        for column, cell in row.items():
            for value in filter(None, cell.split(" | ")):
                yield name, f"{column}: {value}"


def _read_triples(data):
    """A blank node is spelled out where it is used. A link counts as stated at both of its ends."""
    rdflib.NORMALIZE_LITERALS = False
    graph = rdflib.Graph().parse(data=data, format="turtle")
    for one_way, other_way in _INVERSES:
        for stated, inverse in ((one_way, other_way), (other_way, one_way)):
            for subject, value in list(graph.subject_objects(stated)):
                graph.add((value, inverse, subject))
    names = rdflib.Graph().namespace_manager
    names.bind("gb", "https://w3id.org/gost-bridge/ns#")
    names.bind("madsrdf", "http://www.loc.gov/mads/rdf/v1#")

    def spell(node):
        if not isinstance(node, rdflib.BNode):
            return node.n3(names)
        return "[" + "; ".join(sorted(f"{spell(p)} {spell(o)}" for p, o in graph.predicate_objects(node))) + "]"

    for subject, predicate, value in graph:
        if not (isinstance(subject, rdflib.BNode) and (None, None, subject) in graph):
            yield spell(subject), f"{spell(predicate)} {spell(value)}"
