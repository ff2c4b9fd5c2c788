"""Vocabularies written out as text, and taken through the ФОЛИЯ and SKOS crosswalks."""

import random
from datetime import date

import rdflib

from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.lines import Line
from bridge.carriers.rdf import ntriples, turtle
from bridge.carriers.rdf.reading import read_graph
from bridge.gost import folia
from bridge.gost.folia import text
from bridge.run import Options, Run
from bridge.skos import vocabulary as skos

BASE = "https://example.org/t/"
T = rdflib.Namespace(BASE)
GB = rdflib.Namespace("https://w3id.org/gost-bridge/ns#")
ISOTHES = rdflib.Namespace("http://purl.org/iso25964/skos-thes#")
XL = rdflib.Namespace("http://www.w3.org/2008/05/skos-xl#")
PREFIXES = f"{turtle.HEAD}@prefix : <{BASE}> .\n@prefix ex: <https://example.com/> .\n"
SOURCE = "014 ВНИИКИ\n016 19821215\n300 84\n800 {}\n810 534.82\n811/rus Словарь\n812 1982\n813 1982\n891 ВНИИКИ\n"


def new_run(**options):
    return Run(Options(**{"base_uri": BASE, "today": date(2026, 1, 1)} | options))


def records(lines):
    """Records from the line form; `|` may stand for a line break."""
    split = [Line(0, line.strip(), b"") for line in lines.replace("|", "\n").splitlines()]
    found = [text.parse([line.text for line in block if line.text], new_run()) for block in text.split(split)]
    for number, record in enumerate(found, 1):
        record.number = number
    return found


def source(*entries, type="T"):
    """A conformant file. Each entry gets a 001 that ends in its place, and is a descriptor unless it says."""
    blocks = []
    for place, entry in enumerate(entries, 1):
        description = SOURCE.format(type) if place == 1 else ""
        entry_type = "" if "320 " in entry else "|320 A"
        blocks.append(f"001 {identifier(place)}|{description}{entry}{entry_type}")
    return records("\n\n".join(blocks))


def identifier(place):
    return f"643000001198200001{place:06}"


def lines_of(record, *without):
    """A record's fields in the line form, less those whose tags begin with any of `without`."""
    found = [" ".join(line.split(None, 1)) for line in text.serialize(record, new_run()).splitlines()]
    return [line for line in found if not line.startswith(without)]


def own_lines(found):
    """By headword, each record's lines other than its identifier, headword, type and source."""
    skipped = ("001", "014", "016", "100", "300", "320", "8", "030       gb: source", "030 gb: source")
    return {record.get("100"): lines_of(record, *skipped) for record in found}


def copies(found):
    """Copies of records, since reading consumes them."""
    return [type(record)(record.leader, list(record.fields), record.number) for record in found]


def as_ntriples(vocabulary, run=None):
    run = run or new_run()
    return "".join(ntriples.serialize(resource, run) for resource in skos.write(vocabulary, run))


def from_ntriples(triples, run=None, seed=0):
    """N-Triples to a vocabulary. The lines are shuffled first, since RDF has no order."""
    run, lines = run or new_run(), [line for line in triples.split("\n") if line]
    random.Random(seed).shuffle(lines)
    return skos.read(read_graph(["\n".join(lines).encode() + b"\n"], "ntriples", Encoding("utf-8"), run), run)


def to_skos(found, run=None):
    """ФОЛИЯ records to SKOS, as the graph that rdflib reads from our output."""
    run = run or new_run()
    return rdflib.Graph().parse(data=as_ntriples(folia.read(copies(found), run), run), format="nt")


def to_folia(graph, run=None):
    """An rdflib graph to ФОЛИЯ records."""
    run = run or new_run()
    return list(folia.write(from_ntriples(graph.serialize(format="nt"), run), run))


def graph_of(statements):
    """Turtle with no prefix declarations to an rdflib graph."""
    return rdflib.Graph().parse(data=PREFIXES + statements, format="turtle")


def through_skos(found, seed=0):
    """ФОЛИЯ records to shuffled SKOS and back."""
    return list(folia.write(from_ntriples(as_ntriples(folia.read(copies(found), new_run())), seed=seed), new_run()))
