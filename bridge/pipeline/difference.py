"""`diff`: the ФОЛИЯ update file that turns one vocabulary into another."""

import os
from collections.abc import Iterator
from itertools import chain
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
from bridge.pipeline.formats import FORMATS, Format, Kind
from bridge.pipeline.inputs import Input, place_findings, read_vocabulary
from bridge.pipeline.members import Opener
from bridge.pipeline.options import FilePath, check_file_names, check_options, pause_cycle_collection
from bridge.pipeline.rejects import list_rejects_paths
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
    check_file_names([*paths, os.fspath(mapping or "")], [output, *list_rejects_paths(output)], report)
    run = Run(check_options(mapping=mapping, output_encoding=output_encoding))
    run.target = target.standard
    account = Report(strict=strict)
    opener = Opener(run, from_format, encoding, output=output, own_files=[report, mapping])
    with opener, pause_cycle_collection():
        old_inputs, new_inputs = (opener.open_all([path]) for path in paths)
        account.inputs = [source.summary for source in old_inputs + new_inputs]
        before = _read_sources(old_inputs, [], run)
        after = _read_sources(new_inputs, before, run)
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


def _read_sources(inputs: list[Input], earlier: list[FoliaSource], run: Run) -> list[FoliaSource]:
    """A vocabulary's ФОЛИЯ records, by source: as they are if it is ФОЛИЯ, and else as `convert` would write them."""
    for source in inputs:
        if Kind.VOCABULARY not in source.kinds:
            raise BridgeError(
                Message(
                    "{file} holds {kind}, and only vocabularies can be compared",
                    file=source.name,
                    kind=source.kinds[0].noun,
                )
            )
    run.source, run.number = inputs[0].name, 0
    if all(source.format.standard == "folia" for source in inputs):
        sources = collect_sources(chain.from_iterable(source.read_records() for source in inputs), run)
    else:
        sources = vocabulary_to_sources(read_vocabulary(inputs, run), _index_ids_by_key(earlier, run), run)
    if run.ledger.rejects:
        cause = next(finding for finding in place_findings(run.ledger.findings, inputs) if finding.severity == "error")
        raise BridgeError(
            Message(
                "record {number} of {file} cannot be read ({cause}), and an update made without it would be wrong",
                number=cause.record,
                file=cause.source or inputs[0].name,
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
