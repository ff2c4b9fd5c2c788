"""Any stream of items, or a report, as a pandas DataFrame."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from bridge.findings import BridgeError, Finding
from bridge.headings import to_field
from bridge.model.document import Document
from bridge.model.heading import Heading
from bridge.model.kinds import ASSOCIATIVE, DOWNWARD, UPWARD, USES, LabelRole, LinkKind
from bridge.model.pattern import Thesaurus, Weight
from bridge.model.vocabulary import Described, Entry
from bridge.pipeline.inputs import Item
from bridge.pipeline.report import FieldAccount, Report, UnlinkedTerm

if TYPE_CHECKING:
    from pandas import DataFrame

Rows = Iterator[tuple[Any, ...]]


class _View(NamedTuple):
    of: type
    columns: tuple[str, ...]
    rows: Callable[[Any], Rows]
    numbered: bool = False
    """Each row begins with its item's place, since ids may be missing or equal."""


def to_dataframe(items: Iterable[Item] | Iterable[Finding] | Item | Report, rows: str | None = None) -> "DataFrame":
    """One row an item, unless `rows` asks for their parts.

    Documents give `documents` or `terms`; a vocabulary `entries`, `labels` or `links`; headings `headings`;
    a report `findings`, `fields` or `unlinked`.
    """
    try:
        import pandas
    except ImportError as error:
        raise BridgeError("to_dataframe needs pandas; install it with: pip install 'gost-bridge[pandas]'") from error
    if rows is not None and rows not in VIEWS:
        raise BridgeError(f"unknown rows {rows!r}; use one of {', '.join(VIEWS)}")
    stream: Iterator[object]
    if isinstance(items, Report):
        rows = rows or "findings"
        if rows not in ("findings", "fields", "unlinked"):
            raise BridgeError(f"a report has no {rows}; use findings, fields or unlinked")
        stream = iter(getattr(items, rows))
    else:
        stream = iter(items) if isinstance(items, Iterable) and not isinstance(items, Finding) else iter([items])
    first = next(stream, None)
    if first is None:
        return pandas.DataFrame(columns=list(VIEWS[rows].columns) if rows else [])
    view = VIEWS[rows] if rows else _usual_view(first)
    table = pandas.DataFrame(list(_rows(chain([first], stream), view)), columns=list(view.columns))
    return table.astype({"weight": "Int64"}) if "weight" in table else table


def _usual_view(item: object) -> _View:
    for view in VIEWS.values():
        if isinstance(item, view.of):
            return view
    raise BridgeError(f"expected a report, or the items that bridge.read() gives, not {type(item).__name__}")


def _rows(items: Iterable[object], view: _View) -> Rows:
    for number, item in enumerate(items, 1):
        if not isinstance(item, view.of):
            raise BridgeError(f"these rows are made from {view.of.__name__} items, not from {type(item).__name__}")
        yield from ((number, *row) for row in view.rows(item)) if view.numbered else view.rows(item)


def _document(document: Document) -> Rows:
    """A term of negative weight says what the document is not about, so it has a column of its own."""
    columns: dict[str, list[str]] = {"descriptor": [], "keyword": [], "subject-heading": [], "": []}
    for _, term, kind, weight, *_ in _terms(document):
        columns["" if weight == Weight.NEGATIVE else kind].append(term)
    yield document.id, document.title, str(document.status), *columns.values()


def _terms(document: Document) -> Rows:
    for _, pattern in document.patterns():
        negated = set(map(id, pattern.negated()))
        for unit in pattern.units():
            stated = Weight.NEGATIVE if id(unit) in negated else unit.weight
            weight = int(stated) if isinstance(stated, int) else None
            yield document.id, unit.text, str(unit.kind), weight, unit.language, _named(unit.thesaurus), unit.uri
        for heading in pattern.subject_headings:
            yield document.id, heading.text, "subject-heading", None, "", _named(heading.thesaurus), heading.uri


def _named(thesaurus: Thesaurus | None) -> str:
    return next(filter(None, thesaurus or ()), "")


def _entry(entry: Described) -> Rows:
    if isinstance(entry, Entry):
        others = [label.text for label in entry.labels if label.role is not LabelRole.PREFERRED]
        linked = (_names(entry, kinds) for kinds in (UPWARD, DOWNWARD, ASSOCIATIVE, USES))
        kind, notation = str(entry.kind or ""), next(iter(entry.notations), "")
        yield (entry.key, type(entry).__name__.lower(), kind, _label(entry), notation, others, *linked, entry.scheme)


def _names(entry: Entry, kinds: frozenset[LinkKind]) -> list[str]:
    names = {link.target: link.text or link.code or link.target for link in entry.links if link.kind in kinds}
    return list(names.values())


def _label(entry: Described) -> str:
    headword = entry.headword()
    return headword.text if headword else ""


def _labels(entry: Described) -> Rows:
    for label in entry.labels if isinstance(entry, Entry) else ():
        yield entry.key, label.text, label.language, str(label.role), str(label.kind)


def _links(entry: Described) -> Rows:
    for link in entry.links if isinstance(entry, Entry) else ():
        yield entry.key, _label(entry), str(link.kind), link.target, link.text, link.implied


def _heading(heading: Heading) -> Rows:
    marc, variants = str(to_field(heading, authority=True)), [each.label for each in heading.variants]
    yield heading.id, str(heading), str(heading.kind), marc, heading.doubtful, heading.reason, variants


def _itself(row: tuple[Any, ...]) -> Rows:
    yield row


VIEWS = {
    "documents": _View(
        Document, ("id", "title", "status", "descriptors", "keywords", "subject_headings", "not_about"), _document
    ),
    "terms": _View(
        Document, ("number", "document", "term", "kind", "weight", "language", "vocabulary", "uri"), _terms, True
    ),
    "entries": _View(
        Described,
        ("key", "type", "kind", "label", "notation", "synonyms", "broader", "narrower", "related", "use", "scheme"),
        _entry,
    ),
    "labels": _View(Described, ("key", "text", "language", "role", "kind"), _labels),
    "links": _View(Described, ("key", "label", "kind", "target", "target_label", "implied"), _links),
    "headings": _View(Heading, ("id", "heading", "kind", "marc", "doubtful", "reason", "variants"), _heading),
    "findings": _View(Finding, Finding._fields, _itself),
    "fields": _View(FieldAccount, FieldAccount._fields, _itself),
    "unlinked": _View(UnlinkedTerm, UnlinkedTerm._fields, _itself),
}
