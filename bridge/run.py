"""One run's options and its ledger. Every reader and writer is handed the `Run`, and reports to it."""

import os
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import Any, Protocol, TypeVar

from bridge.datafiles import Table, load_mapping_table
from bridge.findings import BridgeError, Finding, RecordError, Severity

T = TypeVar("T")

PLACEHOLDER_BASE = "https://example.org/gost-bridge/"


def _today() -> date:
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    if not epoch:
        return datetime.now(UTC).date()
    try:
        return datetime.fromtimestamp(int(epoch), UTC).date()
    except (ValueError, OverflowError, OSError) as error:
        raise BridgeError(f"SOURCE_DATE_EPOCH must be a number of seconds, not {epoch!r}") from error


@dataclass(frozen=True, slots=True)
class Options:
    """What the user asked for. It travels to worker processes, so it holds only plain data."""

    base_uri: str = ""
    """Empty, or an absolute IRI that ends in `/`, `#` or `:`."""
    plain: bool = False
    kind: str = ""
    """The kind of every heading, when the user settles it."""
    romanize: str = ""
    overlay: Table = field(default_factory=dict)
    output_encoding: str = "utf-8"
    today: date = field(default_factory=_today)


@dataclass(slots=True)
class Ledger:
    """What happened over a stretch of the input. The report is the sum of a run's ledgers."""

    read: int = 0
    produced: int = 0
    findings: list[Finding] = field(default_factory=list)
    rejects: list[bytes] = field(default_factory=list)
    fields: Counter[str] = field(default_factory=Counter)
    """How often each source field was met; `residue` and `dropped` count those with no native place."""
    residue: Counter[str] = field(default_factory=Counter)
    dropped: Counter[str] = field(default_factory=Counter)
    unlinked: Counter[str] = field(default_factory=Counter)
    """The terms that `--vocabulary` does not know."""


class Located(Protocol):
    """A record or entry that knows its place in the input."""

    @property
    def number(self) -> int: ...
    @property
    def id(self) -> str: ...


class Run:
    """Where a reader or writer finds its options and tables, and leaves its findings.

    A finding is about the current record (`number`, `id`) unless it says where it is `at`.
    """

    def __init__(self, options: Options | None = None) -> None:
        self.options = options or Options()
        self.ledger = Ledger()
        self.source = ""
        self.input = 0
        """The input's place among the inputs, from 0. With `number`, it tells any two records apart."""
        self.target = ""
        """The standard being written, when a reader may know it: it need not keep what will be dropped."""
        self.number = 0
        self.id = ""
        self.raw = b""
        self._built: dict[Callable[[Run], Any], Any] = {}
        self._said: set[Finding] = set()
        self._tables: dict[str, Table] = {}

    def mapping(self, name: str) -> Table:
        """`mappings/NAME.toml` as the user's mapping file leaves it."""
        if name not in self._tables:
            self._tables[name] = load_mapping_table(name, self.options.overlay)
        return self._tables[name]

    def once(self, build: Callable[["Run"], T]) -> T:
        """`build(run)`, computed on first use: the place for tables compiled from a mapping."""
        try:
            built: T = self._built[build]
        except KeyError:
            built = self._built[build] = build(self)
        return built

    def base_uri(self) -> str:
        """The base to mint URIs under. Ask only when one is minted: a placeholder costs a warning."""
        return self.options.base_uri or self.once(_placeholder)

    def begin(self, raw: bytes = b"") -> None:
        """Count one more record as read, and make it the current one. `raw` is kept in case it is rejected."""
        self.ledger.read += 1
        self.number += 1
        self.id = ""
        self.raw = raw

    def warn(self, code: str, message: str, field: str = "", at: Located | None = None) -> None:
        self._find("warning", code, message, field, at)

    def error(self, code: str, message: str, field: str = "", at: Located | None = None) -> None:
        """A breach of a standard, found by a check."""
        self._find("error", code, message, field, at)

    def warn_of_input(self, code: str, message: str, field: str = "") -> None:
        """A warning about the whole input. The report keeps one of each, however often it is said."""
        finding = Finding("warning", code, message, 0, "", field, self.source)
        if finding not in self._said:
            self._said.add(finding)
            self.ledger.findings.append(finding)

    def reject(self, error: RecordError, raw: bytes | None = None, at: Located | None = None) -> None:
        """Set aside a record that was counted as read: the current one, unless told another."""
        self._find("error", error.code, error.message, error.field, at)
        self.ledger.rejects.append(self.raw if raw is None else raw)

    def keeps(self, origin: str) -> bool:
        """Account for a fact with no native place in the target, and say whether to write it as residue.

        `origin` names the source field that the fact came from.
        """
        if self.options.plain:
            self.ledger.dropped[origin] += 1
            return False
        self.ledger.residue[origin] += 1
        return True

    def drops(self, origin: str) -> None:
        """Account for a fact that the target cannot hold even as residue."""
        self.ledger.dropped[origin] += 1

    def drain(self) -> Ledger:
        ledger, self.ledger = self.ledger, Ledger()
        return ledger

    def _find(self, severity: Severity, code: str, message: str, field: str, at: Located | None) -> None:
        place = self if at is None else at
        self.ledger.findings.append(Finding(severity, code, message, place.number, place.id, field, self.source))


def _placeholder(run: Run) -> str:
    run.warn_of_input("no-base-uri", f"no base URI was given, so URIs begin with {PLACEHOLDER_BASE}")
    return PLACEHOLDER_BASE
