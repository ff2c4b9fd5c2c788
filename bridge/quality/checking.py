"""Takes each input through the checks of its standard, its reader, and the checks of quality."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from bridge.findings import Finding, RecordError
from bridge.gost.pod import write as write_pod
from bridge.model.document import Document
from bridge.model.heading import Heading
from bridge.model.references import get_uri
from bridge.pipeline.formats import Kind
from bridge.pipeline.inputs import Input, open_input
from bridge.pipeline.options import FilePath, check_file_names, check_options, list_paths, pause_cycle_collection
from bridge.pipeline.report import Report
from bridge.quality import headings, marc, pod
from bridge.quality.documents import check_alphabets, check_document
from bridge.quality.folia import FoliaCheck
from bridge.quality.vocabulary import check_vocabulary
from bridge.run import Run

_RECORDS_A_LEDGER = 1_000
_RECORD_CHECKS: dict[str, Callable[[Any, Run], None]] = {
    "pod": pod.check_record,
    "marc": marc.check_record,
    "headings": headings.check_lines,
}
_ABOUT_OUTPUT = ("no-base-uri",)
_ABOUT_PUNCTUATION = ("heading-repaired", "heading-garbled")


def check(
    inputs: FilePath | Sequence[FilePath],
    *,
    from_format: str | None = None,
    encoding: str | None = None,
    mapping: FilePath | None = None,
    kind: str | None = None,
    strict: bool = False,
    report: FilePath | None = None,
) -> Report:
    """Check each file on its own, as `gost-bridge check` does."""
    paths = list_paths(inputs)
    check_file_names([*paths, os.fspath(mapping or "")], [], report)
    options = check_options(mapping=mapping, kind=kind)
    account = Report(strict=strict)
    for path in paths:
        run = Run(options)
        source = open_input(path, run, from_format, encoding)
        account.inputs.append(source.summary)
        with closing(source.source):
            _Check(source, run, account).run()
    if report:
        account.save(Path(report))
    return account


class _Check:
    def __init__(self, source: Input, run: Run, report: Report) -> None:
        self._source, self._run, self._report = source, run, report
        self._standard = source.format.standard

    def run(self) -> None:
        with pause_cycle_collection():
            kind = self._source.kinds[0]
            if self._standard == "rdf":
                from bridge.quality.skos import check_graph

                entailed = check_graph(self._source.graph, self._run)
                if kind is Kind.VOCABULARY:
                    entailed.spell_out()
                del entailed
        if kind is Kind.VOCABULARY:
            self._vocabulary()
        else:
            self._stream(kind)
        self._settle()

    def _vocabulary(self) -> None:
        whole = self._checked_records() if self._source.has_frames else self._source.take_content()
        with pause_cycle_collection():
            vocabulary = self._source.format.load_vocabulary_crosswalk().read(whole, self._run)
            del whole
            check_vocabulary(vocabulary, self._standard, self._run)
        if self._standard == "rdf":  # a graph has no records, so a number alone would find nothing
            uris = {entry.number: get_uri(entry, self._run) for entry in vocabulary.entries if entry.number}
            findings = self._run.ledger.findings
            findings[:] = [each._replace(id=uris.get(each.record, each.id)) for each in findings]

    def _stream(self, kind: Kind) -> None:
        run = self._run
        check_heading = headings.HeadingCheck(run)
        for item in self._checked_items(kind) if self._source.has_frames else self._source.read_items(kind):
            run.id = item.id or run.id
            if isinstance(item, Document):
                self._document(item)
            elif isinstance(item, Heading):
                check_heading(item)
            if run.ledger.read >= _RECORDS_A_LEDGER:
                self._settle()

    def _document(self, document: Document) -> None:
        run = self._run
        check_document(document, run)
        if self._standard == "pod-text":  # its notation has no subfields, so the record it stands for is checked
            with suppress(RecordError):
                pod.check_record(write_pod(document, run.quiet()), run)
        elif self._standard != "pod":  # there, mixed alphabets are an error
            check_alphabets(document, run)

    def _checked_items(self, kind: Kind) -> Iterator[Any]:
        for record in self._checked_records():
            try:
                yield self._source.reader.read_item(record, kind, self._run)
            except RecordError as error:
                self._run.reject(error)

    def _checked_records(self) -> Iterator[Any]:
        conformance = self._conformance()
        for record in self._source.read_records():
            conformance(record)
            yield record

    def _conformance(self) -> Callable[[Any], None]:
        run = self._run
        if self._standard == "folia":
            return FoliaCheck(run)
        if check_record := _RECORD_CHECKS.get(self._standard):
            return lambda record: check_record(record, run)
        return lambda record: None

    def _settle(self) -> None:
        ledger = self._run.drain()
        in_error = {_place(each) for each in ledger.findings if each.severity == "error" and each.record}
        findings = [each for each in ledger.findings if not _is_needless(each, in_error)]
        ledger.findings = sorted(findings, key=lambda finding: finding.record)
        self._report.add_ledger(ledger)


def _is_needless(finding: Finding, in_error: set[tuple[int, str]]) -> bool:
    """A reader's warning about a field or heading that is in error would say the same thing again."""
    if finding.severity == "warning" and _place(finding) in in_error:
        return bool(finding.field) or finding.code in _ABOUT_PUNCTUATION
    return finding.code in _ABOUT_OUTPUT


def _place(finding: Finding) -> tuple[int, str]:
    return finding.record, finding.field
