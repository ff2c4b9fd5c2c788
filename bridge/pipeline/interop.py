"""Items to pymarc's records and rdflib's graphs."""

import warnings
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from bridge.carriers.marc_shape import repair_record
from bridge.carriers.rdf.iris import repair_iri
from bridge.carriers.rdf.namespaces import PREFIXES
from bridge.messages import translate
from bridge.model.graph import Literal, Node
from bridge.model.vocabulary import Vocabulary
from bridge.pipeline.api import gather_items
from bridge.pipeline.formats import FORMATS, Format
from bridge.pipeline.interfaces import Item
from bridge.pipeline.options import FilePath, check_options
from bridge.run import Run

if TYPE_CHECKING:
    import pymarc
    import rdflib


def to_marc(
    items: Iterable[Item] | Item,
    *,
    base_uri: str | None = None,
    mapping: FilePath | None = None,
    plain: bool = False,
) -> list["pymarc.Record"]:
    """Items as pymarc records."""
    import pymarc

    run = Run(check_options(base_uri=base_uri, mapping=mapping, plain=plain))
    records = []
    for ours in _write_units(items, FORMATS["marc"], run):
        record = pymarc.Record(force_utf8=True)
        record.leader = pymarc.Leader(f"{ours.leader[:9]}a22{ours.leader[12:20]}4500")
        for field in repair_record(ours, run).fields:
            if field.tag[:2] == "00":
                record.add_field(pymarc.Field(field.tag, data=field.text))
            else:
                subfields = [pymarc.Subfield(*pair) for pair in field.subfields()]
                record.add_field(pymarc.Field(field.tag, pymarc.Indicators(*field.indicators), subfields))
        records.append(record)
    _warn_of_findings(run)
    return records


def to_graph(
    items: Iterable[Item] | Item,
    *,
    base_uri: str | None = None,
    mapping: FilePath | None = None,
    plain: bool = False,
) -> "rdflib.Graph":
    """Items as an rdflib graph."""
    import rdflib

    run = Run(check_options(base_uri=base_uri, mapping=mapping, plain=plain))
    blanks: dict[str, rdflib.BNode] = {}

    def to_rdflib(value: Node | Literal) -> Any:
        if not isinstance(value, str):
            return rdflib.Literal(value.text, value.language or None, value.datatype or None, normalize=False)
        return blanks.setdefault(value, rdflib.BNode()) if value[:2] == "_:" else rdflib.URIRef(repair_iri(value, run))

    graph = rdflib.Graph()
    for prefix, namespace in PREFIXES.items():
        graph.bind(prefix, namespace)
    for subject, statements, _ in _write_units(items, FORMATS["turtle"], run):
        for predicate, value in statements:
            graph.add((to_rdflib(subject), to_rdflib(predicate), to_rdflib(value)))
    _warn_of_findings(run)
    return graph


def _write_units(items: Iterable[Item] | Item, format: Format, run: Run) -> Iterator[Any]:
    """The records or resources that the format's crosswalk makes of the items."""
    kind, content = gather_items(items, run)
    if isinstance(content, Vocabulary):
        yield from format.load_vocabulary_crosswalk().write(content, run)
    elif kind:
        for item in content:
            run.id = item.id
            written = format.load_item_crosswalk(kind).write(item, run)
            yield from written if isinstance(written, list) else [written]


def _warn_of_findings(run: Run) -> None:
    """Give the first finding of each code as a Python warning, since these functions return no report."""
    for finding in {finding.code: finding for finding in reversed(run.ledger.findings)}.values():
        warnings.warn(f"{finding.code}: {translate(finding.message)}", stacklevel=3)
