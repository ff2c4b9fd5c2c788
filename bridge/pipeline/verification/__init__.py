"""`convert --verify`: converts the output back, and compares it with the input record by record."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from bridge.carriers.target import is_device
from bridge.findings import BridgeError, Finding
from bridge.messages import Message
from bridge.pipeline.account import Account
from bridge.pipeline.conversion import Conversion
from bridge.pipeline.formats import Format
from bridge.pipeline.inputs import Input
from bridge.pipeline.streaming import Route
from bridge.pipeline.verification import items, records, triples
from bridge.pipeline.verification.comparison import Content, find_differences
from bridge.run import Ledger, Options, Run

_FINDINGS_A_LEDGER = 1_000


def refuse_streams(paths: list[str], output: str) -> None:
    for path in (*paths, output):
        if is_device(path) and not Path(path).is_dir():
            raise BridgeError(
                Message(
                    "--verify reads the input and the output again, so they must be files, and {path} is not", path=path
                )
            )


def verify(sources: list[Input], route: Route, report: Account, run: Run) -> None:
    """Add an error to the report for each difference."""
    changed: set[tuple[str, int, str]] = set()
    ledger = Ledger()
    try:
        with ExitStack() as opened:
            for finding in _Verification(sources, route, report, run.options, opened).compare():
                ledger.findings.append(finding)
                if finding.code != "verify-record-added":
                    changed.add((finding.source, finding.record, finding.id))
                if len(ledger.findings) == _FINDINGS_A_LEDGER:
                    report.add_ledger(ledger)
                    ledger = Ledger()
        report.verified = max(report.written - len(changed), 0)
    except BridgeError as error:
        ledger.findings.append(Finding("error", "verify-failed", error.message, source=report.output))
        report.verified = 0
    report.add_ledger(ledger)


class _Verification:
    def __init__(
        self, sources: list[Input], route: Route, report: Account, options: Options, opened: ExitStack
    ) -> None:
        self._sources, self._route, self._options, self._opened = sources, route, options, opened
        self._output = report.output
        self._back_options = replace(options, plain=False, romanize="", output_encoding="utf-8")
        # So far every error is a rejection, and the report has already accounted for those.
        errors = (each for each in report.findings if each.severity == "error") if report.rejected else ()
        self._rejected = {(each.source, each.record or each.id) for each in errors}

    def compare(self) -> Iterator[Finding]:
        route, format = self._route, self._sources[0].format
        run = Run(self._options)
        inputs = [self._open(each.name, each.format, run, each.encoding.name) for each in self._sources]
        for again, first in zip(inputs, self._sources, strict=True):
            again.encoding = first.encoding  # as it was detected, so that a stray record is decoded as before
        if format.standard == "marc" and self._has_way_back():
            # Given a base, a writer of MARC would add the URIs that the input did not have.
            self._back_options = replace(self._back_options, base_uri="")
        back_run = Run(self._back_options)
        returned = self._open(self._output, route.target, back_run, self._options.output_encoding)
        if self._has_way_back():
            back = Account()
            returned, back_run = self._convert_back(returned, format, back_run, back)
            for each in back.findings:
                if each.severity == "error":
                    message = Message(
                        "record {number} of the output cannot be converted back: {cause}",
                        number=each.record,
                        cause=each.message,
                    )
                    yield Finding("error", "verify-failed", message, id=each.id, field=each.field, source=self._output)
        if self._has_way_back() and format.standard == "rdf":
            before, after = triples.list_contents(inputs, returned)
        elif self._has_way_back() and format.standard in records.STANDARDS:
            before, after = records.list_contents(inputs, returned, route, run, back_run)
        else:
            before, after = items.list_contents(inputs, returned, route, run, back_run)
        yield from find_differences(self._skip_rejected(before), after)

    def _has_way_back(self) -> bool:
        """Whether the output can be converted back to the input's format. If not, the two are compared in the model."""
        formats = [each.format for each in self._sources]
        enriched = self._route.vocabulary or self._options.romanize or self._route.reads is not self._route.writes
        return not enriched and all(each.writable and each.standard == formats[0].standard for each in formats)

    def _convert_back(self, output: Input, format: Format, run: Run, report: Account) -> tuple[Input, Run]:
        folder = self._opened.enter_context(TemporaryDirectory(prefix="gost-bridge-"))
        path = Path(folder, "returned")
        output.kinds = [self._route.writes]
        Conversion(path, run, report).convert_inputs([output], [format])
        if not report.output:
            raise BridgeError(Message("no record of the output can be converted back"))
        run = Run(self._back_options)
        return self._open(str(path), format, run, "utf-8"), run

    def _open(self, path: str, format: Format, run: Run, encoding: str) -> Input:
        source = Input(path, run, format.name, encoding)
        self._opened.enter_context(closing(source.file))
        source.format = format
        return source

    def _skip_rejected(self, contents: Iterable[Content]) -> Iterator[Content]:
        return (each for each in contents if (each.source, each.number or each.id) not in self._rejected)
