"""The account of a run: its counts, what became of each source field, and every finding."""

import marshal
import weakref
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import IO, NamedTuple

from bridge.datafiles import load_finding_texts
from bridge.findings import Finding, Severity
from bridge.messages import translate
from bridge.run import Ledger

_EXAMPLES = 5
_FINDINGS_IN_MEMORY = 2_000


class FindingGroup(NamedTuple):
    """The findings that share a code."""

    severity: Severity
    code: str
    total: int
    examples: list[Finding]
    title: str
    advice: str
    clause: str


class FieldAccount(NamedTuple):
    """How often a source field was met, and where it went."""

    field: str
    total: int
    native: int
    residue: int
    dropped: int


class UnlinkedTerm(NamedTuple):
    """A term that the vocabulary lacks."""

    term: str
    total: int
    nearest: list[str]


class InputSummary(NamedTuple):
    name: str
    format: str
    encoding: str


class Report:
    """What a conversion or a check did. `read` is always `written + rejected`."""

    def __init__(self, *, strict: bool = False) -> None:
        self.inputs: list[InputSummary] = []
        self.output = ""
        self.output_format = ""
        self.rejects_file = ""
        self.read = 0
        self.rejected = 0
        self.warned = 0
        """The number of records with at least one warning."""
        self.produced = 0
        """The number of records or entries in the output, which may merge or split those read."""
        self.verified: int | None = None
        """How many records came back the same, if the conversion was verified."""
        self.unlinked: list[UnlinkedTerm] = []
        self._strict = strict
        self._totals = Ledger()
        self._counts: Counter[tuple[Severity, str]] = Counter()
        self._examples: dict[tuple[Severity, str], list[Finding]] = {}
        self._said_of_input: set[Finding] = set()
        self._latest: list[Finding] = []
        self._spool: IO[bytes] | None = None
        self._spooled: list[int] = []

    @property
    def written(self) -> int:
        return self.read - self.rejected

    @property
    def errors(self) -> int:
        return sum(count for (severity, _), count in self._counts.items() if severity == "error")

    @property
    def warnings(self) -> int:
        return self._counts.total() - self.errors

    @property
    def exit_code(self) -> int:
        return int(bool(self.errors or (self._strict and self.warnings)))

    @property
    def findings(self) -> Iterator[Finding]:
        """Every finding, in order. They wait on disk, so a million of them take no memory."""
        start = 0
        for size in self._spooled:
            assert self._spool
            self._spool.seek(start)
            start += size
            yield from map(Finding._make, marshal.loads(self._spool.read(size)))
        yield from self._latest

    @property
    def groups(self) -> list[FindingGroup]:
        """Errors first, then the commonest."""
        groups = []
        for (severity, code), total in self._counts.items():
            known = load_finding_texts().get(code, {})
            words = known.get("title", code), known.get("advice", ""), known.get("clause", "")
            groups.append(FindingGroup(severity, code, total, self._examples[severity, code], *words))
        return sorted(groups, key=lambda group: (group.severity, -group.total, group.code))

    @property
    def fields(self) -> list[FieldAccount]:
        accounts = []
        met, residue, dropped = self._totals.fields, self._totals.residue, self._totals.dropped
        for name in sorted({*met, *residue, *dropped}):
            native = max(met[name] - residue[name] - dropped[name], 0)
            accounts.append(
                FieldAccount(name, native + residue[name] + dropped[name], native, residue[name], dropped[name])
            )
        return accounts

    def save(self, path: str | Path) -> None:
        """Write the report as `.json`, `.csv` or `.html`."""
        from bridge.pipeline.report_files import save

        save(self, path)

    def __repr__(self) -> str:
        return f"<Report: {self.read} read, {self.written} written, {self.warned} warned, {self.rejected} rejected>"

    def _repr_html_(self) -> str:
        from bridge.pipeline.report_files import html_fragment

        return html_fragment(self)

    def _absorb(self, ledger: Ledger) -> None:
        self.read += ledger.read
        self.produced += ledger.produced
        self.rejected += len(ledger.rejects)
        self.warned += len({each.record for each in ledger.findings if each.severity == "warning"} - {0})
        self._totals.fields.update(ledger.fields)
        self._totals.residue.update(ledger.residue)
        self._totals.dropped.update(ledger.dropped)
        self._totals.unlinked.update(ledger.unlinked)
        for finding in ledger.findings:
            if not finding.record:
                if finding in self._said_of_input:
                    continue
                self._said_of_input.add(finding)
            finding = finding._replace(message=translate(finding.message))
            kind = finding.severity, finding.code
            self._counts[kind] += 1
            if self._counts[kind] <= _EXAMPLES:
                self._examples.setdefault(kind, []).append(finding)
            self._latest.append(finding)
        if len(self._latest) > _FINDINGS_IN_MEMORY:
            self._spill()

    def _spill(self) -> None:
        from tempfile import TemporaryFile

        if self._spool is None:
            self._spool = TemporaryFile()  # noqa: SIM115  (it lives as long as the report)
            weakref.finalize(self, self._spool.close)
        self._spool.seek(0, 2)
        self._spooled.append(self._spool.write(marshal.dumps(list(map(tuple, self._latest)))))
        self._latest = []
