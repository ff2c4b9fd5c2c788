"""`read`, `write` and `convert`, as `bridge` exports them."""

import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bridge.carriers.target import refuse_overwriting
from bridge.findings import BridgeError
from bridge.model.document import Document
from bridge.model.heading import Heading
from bridge.model.vocabulary import Entry, Scheme, Vocabulary
from bridge.pipeline import formats, parallel
from bridge.pipeline.conversion import Conversion, choose_route
from bridge.pipeline.delivery import rejects_path
from bridge.pipeline.formats import Kind, module
from bridge.pipeline.inputs import Input, Item
from bridge.pipeline.options import checked_options
from bridge.pipeline.report import InputSummary, Report
from bridge.run import Run

if TYPE_CHECKING:
    from concurrent.futures import Executor

FilePath = str | os.PathLike[str]

_REPORT_EXTENSIONS = (".json", ".csv", ".html")


class Reading(Iterator[Item]):
    """The items of one input, read as they are asked for. `report` grows as they are."""

    def __init__(self, source: Input, run: Run) -> None:
        self.format = source.format.name
        self.encoding = source.encoding.name
        self.kind = str(source.kinds[0])
        self._source, self._run = source, run
        self._report = Report()
        self._report.inputs = [InputSummary(source.name, self.format, self.encoding)]
        self._items: Iterator[Item] | None = None

    @property
    def report(self) -> Report:
        if self._items:
            self._report._absorb(self._run.drain())
        return self._report

    def __next__(self) -> Item:
        self._items = self._items or self._read()
        return next(self._items)

    def __repr__(self) -> str:
        return f"<Reading {self._source.name}: {self.kind} in {self.format}, {self.encoding}>"

    def _read(self) -> Iterator[Item]:
        for item in self._source.items(self._source.kinds[0]):
            if self._run.ledger.read >= 1000:
                self._report._absorb(self._run.drain())
            yield item
        if rejected := self.report.rejected:
            warnings.warn(f"{rejected} record(s) of {self._source.name} could not be read; see .report", stacklevel=3)


def read(
    source: Any,
    *,
    from_format: str | None = None,
    encoding: str | None = None,
    base_uri: str | None = None,
    mapping: FilePath | None = None,
    kind: str | None = None,
) -> Reading:
    """The documents, headings, or schemes and entries of a file, a binary stream, pymarc records or an rdflib graph."""
    run = Run(checked_options(base_uri=base_uri, mapping=mapping, kind=kind))
    return Reading(opened(source, run, from_format, encoding), run)


def write(
    items: Iterable[Item] | Item,
    output: FilePath,
    *,
    to_format: str | None = None,
    output_encoding: str | None = None,
    base_uri: str | None = None,
    vocabulary: FilePath | None = None,
    mapping: FilePath | None = None,
    romanize: str | None = None,
    plain: bool = False,
) -> Report:
    """Write items of one kind, in the format that `to_format` or the extension names."""
    output, linked = os.fspath(output), os.fspath(vocabulary or "")
    targets = formats.output_formats(output, to_format or "")
    options = checked_options(
        base_uri=base_uri,
        mapping=mapping,
        romanize=romanize,
        output_encoding=output_encoding,
        plain=plain,
    )
    if isinstance(items, Reading):
        refuse_overwriting([items._source.source.path or ""], [output, rejects_path(output)])
        if items._items is None:  # untouched, so its rejects can still be kept
            run, earlier = items._run, items._run.options
            overlay = earlier.overlay | options.overlay
            run.options = replace(
                options, base_uri=options.base_uri or earlier.base_uri, kind=earlier.kind, overlay=overlay
            )
            items._items = iter(())
            Conversion(output, run, items._report).of_inputs([items._source], targets, linked)
            return items._report
    conversion = Conversion(output, Run(options), Report())
    kind, content = gathered(items, conversion.run)
    route = choose_route([kind] if kind else targets[0].kinds, targets, "the data", linked)
    if isinstance(content, Vocabulary):
        conversion.of_vocabulary(content, route.target)
    else:
        conversion.of_items(content, route)
    return conversion.report


def convert(
    inputs: FilePath | Sequence[FilePath],
    output: FilePath,
    *,
    from_format: str | None = None,
    to_format: str | None = None,
    encoding: str | None = None,
    output_encoding: str | None = None,
    base_uri: str | None = None,
    vocabulary: FilePath | None = None,
    mapping: FilePath | None = None,
    kind: str | None = None,
    romanize: str | None = None,
    plain: bool = False,
    strict: bool = False,
    verify: bool = False,
    report: FilePath | None = None,
    jobs: int | None = None,
    executor: "Executor | None" = None,
    progress: Callable[[float | None, int], None] | None = None,
) -> Report:
    """Convert one file or several into one, as `gost-bridge convert` does."""
    paths, output, linked = path_list(inputs), os.fspath(output), os.fspath(vocabulary or "")
    targets = formats.output_formats(output, to_format or "")
    if jobs is not None and jobs < 1:
        raise BridgeError(f"the number of jobs must be 1 or more, not {jobs}")
    protect([*paths, linked, os.fspath(mapping or "")], [output, rejects_path(output)], report)
    run = Run(
        checked_options(
            base_uri=base_uri,
            mapping=mapping,
            kind=kind,
            romanize=romanize,
            output_encoding=output_encoding,
            plain=plain,
        )
    )
    if verify:
        module("pipeline.verification").refuse_streams(paths, output)
    # Where workers are spawned, they would run an unguarded calling script again.
    jobs = jobs or (parallel.cores() if sys.platform == "linux" or executor else 1)
    account = Report(strict=strict)
    with ExitStack() as closing:
        sources = []
        for path in _with_content(paths, run):
            sources.append(opened(path, run, from_format, encoding))
            closing.callback(sources[-1].source.close)
        route = Conversion(output, run, account, parallel.Workers(jobs, executor), progress).of_inputs(
            sources, targets, linked
        )
    if verify and account.output:
        module("pipeline.verification").verify(sources, route, account, run)
    if report:
        account.save(Path(report))
    return account


def _with_content(paths: list[str], run: Run) -> list[str]:
    """Among several inputs an empty one is no fault: it is what `diff` writes when nothing has changed."""
    empty = [path for path in paths if Path(path).is_file() and not Path(path).stat().st_size]
    if len(empty) == len(paths):
        return paths
    for path in empty:
        run.warn_of_input("empty-input", f"{path} is empty")
    return [path for path in paths if path not in empty]


def path_list(inputs: FilePath | Sequence[FilePath]) -> list[str]:
    paths = [os.fspath(each) for each in ([inputs] if isinstance(inputs, str | os.PathLike) else inputs)]
    if not paths:
        raise BridgeError("no input was given")
    return paths


def protect(inputs: Sequence[str], outputs: Sequence[str | Path], report: FilePath | None) -> None:
    """Refuse, before any work, names that would lose a file or that cannot be written."""
    if report and formats.extension(Path(report)) not in _REPORT_EXTENSIONS:
        raise BridgeError(f"the report's name must end in {', '.join(_REPORT_EXTENSIONS)}")
    if report and not Path(report).resolve().parent.is_dir():
        raise BridgeError(f"cannot write {report}: there is no such folder")
    refuse_overwriting([each for each in inputs if each], [*outputs, *([Path(report)] if report else [])])


def opened(source: Any, run: Run, from_format: str | None = None, encoding: str | None = None) -> Input:
    if isinstance(source, str | os.PathLike):
        return Input(os.fspath(source), run, from_format or "", encoding or "")
    stream, own_format = module("pipeline.interop").as_stream(source)
    return Input(stream, run, from_format or own_format, encoding or "")


def gathered(items: Iterable[Item] | Item, run: Run) -> tuple[Kind | None, Vocabulary | Iterator[Any]]:
    """The kind of a program's items, and the items as a writer takes them, each counted as read."""
    rest = iter([items] if isinstance(items, Item) else items)
    first = next(rest, None)
    if first is None:
        return None, iter(())
    kind = _kind_of(first)

    def counted() -> Iterator[Any]:
        for item in chain([first], rest):
            if _kind_of(item) is not kind:
                raise BridgeError(f"one file holds one kind of item, and these are {kind} and {_kind_of(item)}")
            if not isinstance(item, Scheme):
                run.begin()
            yield item

    if kind is not Kind.VOCABULARY:
        return kind, counted()
    return kind, module("model.references").copy_and_complete(Vocabulary.of(counted()), run)


def _kind_of(item: object) -> Kind:
    if isinstance(item, Document):
        return Kind.DOCUMENTS
    if isinstance(item, Heading):
        return Kind.HEADINGS
    if isinstance(item, Scheme | Entry):
        return Kind.VOCABULARY
    raise BridgeError(f"expected a document, heading, scheme or entry from bridge.read(), not {type(item).__name__}")
