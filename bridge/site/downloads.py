"""The files of `downloads/`: the whole vocabulary in each format, and our ontology."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from bridge.datafiles import get_data_path
from bridge.findings import BridgeError, Finding
from bridge.messages import Message
from bridge.model.graph import Resource
from bridge.model.vocabulary import Vocabulary
from bridge.pipeline.formats import FORMATS, Kind
from bridge.pipeline.outputs import Writer
from bridge.run import Run
from bridge.site.addresses import SiteLayout


class DownloadFormat(NamedTuple):
    name: str
    """Its key in `FORMATS`."""
    title: str
    extension: str
    media_type: str


TURTLE = DownloadFormat("turtle", "Turtle", "ttl", "text/turtle")
RDFXML = DownloadFormat("rdfxml", "RDF/XML", "rdf", "application/rdf+xml")
JSONLD = DownloadFormat("jsonld", "JSON-LD", "jsonld", "application/ld+json")
NTRIPLES = DownloadFormat("ntriples", "N-Triples", "nt", "application/n-triples")
FOLIA = DownloadFormat("folia", "ФОЛИЯ", "iso", "application/octet-stream")
MARC = DownloadFormat("marc", "MARC 21", "mrc", "application/marc")

FORMATS_BESIDE_EACH_PAGE = (TURTLE, RDFXML, JSONLD)
RDF_FORMATS = (*FORMATS_BESIDE_EACH_PAGE, NTRIPLES)
DOWNLOAD_FORMATS = (*RDF_FORMATS, FOLIA, MARC)


class Download(NamedTuple):
    format: DownloadFormat
    path: str
    size: int
    """In bytes."""


def build_downloads(
    vocabulary: Vocabulary, resources: list[Resource], layout: SiteLayout, run: Run
) -> Iterator[tuple[Download, bytes]]:
    """Each download with its content. `resources` is the vocabulary as SKOS, which the RDF formats share.

    A format that cannot hold the vocabulary costs its own download and a warning, and not the site.
    """
    folder = layout.choose_free_name("downloads")
    for download_format in DOWNLOAD_FORMATS:
        # A run of its own, because what this format rejects is missing from this one file only.
        format_run = Run(run.options)
        format_run.source = run.source
        try:
            data = _write_download(vocabulary, resources, download_format, format_run)
        except BridgeError as error:
            message = Message("there is no {format} download: {cause}", format=download_format.title, cause=error)
            run.warn_of_input("download-incomplete", message)
            continue
        run.ledger.findings += [_restate_finding(finding, download_format) for finding in format_run.ledger.findings]
        run.ledger.used |= format_run.ledger.used
        yield Download(download_format, f"{folder}/vocabulary.{download_format.extension}", len(data)), data


def _write_download(
    vocabulary: Vocabulary, resources: list[Resource], download_format: DownloadFormat, run: Run
) -> bytes:
    file_format = FORMATS[download_format.name]
    units: Iterable[Any] = resources
    if download_format not in RDF_FORMATS:
        units = file_format.load_vocabulary_crosswalk().write(vocabulary, run)
    writer = Writer(file_format, run)
    pieces = [piece.data for piece in writer.serialize_all(units)]
    return b"".join(writer.join_file([pieces], Kind.VOCABULARY))


def _restate_finding(finding: Finding, download_format: DownloadFormat) -> Finding:
    """A finding about one download as a finding about the site: only a warning, and naming a format other than RDF."""
    if finding.severity == "error":
        finding = finding._replace(severity="warning", code="download-incomplete")
    if download_format in RDF_FORMATS:
        return finding
    message = Message("in the {format} download, {finding}", format=download_format.title, finding=finding.message)
    return finding._replace(message=message)


def load_ontology() -> str:
    """The files of `vocab/ontology/` as one Turtle file. They are joined as text, so that their comments stay."""
    files = sorted(get_data_path("vocab", "ontology").glob("*.ttl"))
    return "\n".join(file.read_text(encoding="utf-8") for file in files)


def get_ontology_path(layout: SiteLayout) -> str:
    return f"{layout.choose_free_name('downloads')}/ontology.ttl"
