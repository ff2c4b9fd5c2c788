"""The whole vocabulary in each format, and our ontology."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from bridge.datafiles import get_data_path
from bridge.findings import BridgeError
from bridge.model.graph import Resource
from bridge.model.vocabulary import Vocabulary
from bridge.pipeline.formats import FORMATS, Kind
from bridge.pipeline.outputs import Writer
from bridge.run import Run
from bridge.site.addresses import Layout


class Syntax(NamedTuple):
    format: str
    title: str
    extension: str
    media_type: str


TURTLE = Syntax("turtle", "Turtle", "ttl", "text/turtle")
RDFXML = Syntax("rdfxml", "RDF/XML", "rdf", "application/rdf+xml")
JSONLD = Syntax("jsonld", "JSON-LD", "jsonld", "application/ld+json")
NTRIPLES = Syntax("ntriples", "N-Triples", "nt", "application/n-triples")
FOLIA = Syntax("folia", "ФОЛИЯ", "iso", "application/octet-stream")
MARC = Syntax("marc", "MARC 21", "mrc", "application/marc")

BESIDE_EACH_PAGE = (TURTLE, RDFXML, JSONLD)
RDF_SYNTAXES = (*BESIDE_EACH_PAGE, NTRIPLES)
MEDIA_TYPES = {each.extension: each.media_type for each in (*RDF_SYNTAXES, FOLIA, MARC)}


class Download(NamedTuple):
    syntax: Syntax
    path: str
    size: int


def written(
    vocabulary: Vocabulary, resources: list[Resource], layout: Layout, run: Run
) -> Iterator[tuple[Download, bytes]]:
    """A format that cannot hold the vocabulary costs its own download, and not the site."""
    for syntax in (*RDF_SYNTAXES, FOLIA, MARC):
        own = Run(run.options)  # what it rejects is missing from this one file only
        own.source = run.source
        standard = FORMATS[syntax.format].standard
        try:
            units = (
                resources
                if standard == "rdf"
                else FORMATS[syntax.format].load_vocabulary_crosswalk().write(vocabulary, own)
            )
            data = _file(units, syntax, own)
        except BridgeError as error:
            run.warn_of_input("download-incomplete", f"there is no {syntax.title} download: {error}")
            continue
        for finding in own.ledger.findings:
            if finding.severity == "error":
                finding = finding._replace(severity="warning", code="download-incomplete")
            if standard != "rdf":
                finding = finding._replace(message=f"in the {syntax.title} download, {finding.message}")
            run.ledger.findings.append(finding)
        yield Download(syntax, f"{layout.own('downloads')}/vocabulary.{syntax.extension}", len(data)), data


def ontology() -> str:
    """Turtle files joined are Turtle, and ours keep their comments that way."""
    files = sorted(get_data_path("vocab", "ontology").glob("*.ttl"))
    return "\n".join(file.read_text(encoding="utf-8") for file in files)


def ontology_path(layout: Layout) -> str:
    return f"{layout.own('downloads')}/ontology.ttl"


def _file(units: Iterable[Any], syntax: Syntax, run: Run) -> bytes:
    writer = Writer(FORMATS[syntax.format], run)
    return b"".join(writer.join_file([[piece.data for piece in writer.serialize_all(units)]], Kind.VOCABULARY))
