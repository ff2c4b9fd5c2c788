"""`diff`: the ФОЛИЯ update file that turns one vocabulary into another."""

import os
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from bridge.findings import BridgeError
from bridge.gost import folia
from bridge.gost.folia.mapping import FoliaMapping
from bridge.gost.folia.sources import FoliaSource, attach_source_fields
from bridge.gost.folia.updates import build_updates, collect_sources
from bridge.gost.folia.writing import vocabulary_to_sources
from bridge.messages import Message
from bridge.model.record import Record
from bridge.pipeline import formats
from bridge.pipeline.conversion import Conversion
from bridge.pipeline.delivery import get_rejects_path
from bridge.pipeline.formats import FORMATS, Format, Kind
from bridge.pipeline.inputs import Input, open_input, read_vocabulary
from bridge.pipeline.options import FilePath, check_file_names, check_options, pause_cycle_collection
from bridge.pipeline.report import Report
from bridge.run import Run


def diff(
    old: FilePath,
    new: FilePath,
    output: FilePath,
    *,
    from_format: str | None = None,
    to_format: str | None = None,
    encoding: str | None = None,
    output_encoding: str | None = None,
    mapping: FilePath | None = None,
    strict: bool = False,
    report: FilePath | None = None,
) -> Report:
    """Write the update that turns `old` into `new`, as `gost-bridge diff` does. Each may be in any vocabulary format.

    The report's `produced` is the number of update records. If nothing differs, the output is empty.
    """
    paths, output = [os.fspath(old), os.fspath(new)], os.fspath(output)
    target = _choose_target(output, to_format or "")
    check_file_names([*paths, os.fspath(mapping or "")], [output, get_rejects_path(output)], report)
    run = Run(check_options(mapping=mapping, output_encoding=output_encoding))
    run.target = target.standard
    account = Report(strict=strict)
    with ExitStack() as closing, pause_cycle_collection():
        inputs = []
        for path in paths:
            inputs.append(open_input(path, run, from_format, encoding))
            closing.callback(inputs[-1].file.close)
        account.inputs = [source.summary for source in inputs]
        before = _read_sources(inputs[0], [], run)
        after = _read_sources(inputs[1], before, run)
        Conversion(output, run, account).write_units(build_updates(before, after, run), target)
    if report:
        account.save(Path(report))
    return account


def _choose_target(output: str, name: str) -> Format:
    """ISO 2709, unless the name or the extension asks for the line form."""
    if not (name or formats.find_formats_by_extension(output)):
        return FORMATS["folia"]
    for candidate in formats.find_output_formats(output, name):
        if candidate.standard == "folia":
            return candidate
    raise BridgeError(
        Message("an update file is ФОЛИЯ: end its name in .iso or .txt, or give --to folia or --to folia-text")
    )


def _read_sources(source: Input, earlier: list[FoliaSource], run: Run) -> list[FoliaSource]:
    """An input's ФОЛИЯ records, by source: as they are if it is ФОЛИЯ, and else as `convert` would write them."""
    if Kind.VOCABULARY not in source.kinds:
        raise BridgeError(
            Message(
                "{file} holds {kind}, and only vocabularies can be compared",
                file=source.name,
                kind=source.kinds[0].noun,
            )
        )
    run.source, run.number = source.name, 0
    if source.format.standard == "folia":
        sources = collect_sources(source.read_records(), run)
    else:
        sources = vocabulary_to_sources(read_vocabulary([source], run), _index_ids_by_key(earlier, run), run)
    if run.ledger.rejects:
        cause = next(finding for finding in run.ledger.findings if finding.severity == "error")
        raise BridgeError(
            Message(
                "record {number} of {file} cannot be read ({cause}), and an update made without it would be wrong",
                number=cause.record,
                file=source.name,
                cause=cause.message,
            )
        )
    return sources


def _index_ids_by_key(sources: list[FoliaSource], run: Run) -> dict[str, str]:
    """The 001 of each entry, by its key. An entry that has none of its own must be given the same one again."""
    ids: list[str] = []

    def number_records() -> Iterator[Record]:
        for source in sources:
            for record in attach_source_fields(
                source.description, filter(None, source.records), run.once(FoliaMapping)
            ):
                ids.append(record.id)
                yield Record(record.leader, record.fields, len(ids))

    entries = folia.read(number_records(), run.quiet()).entries
    return {entry.key: ids[entry.number - 1] for entry in entries if entry.number}
