"""`publish`, as `bridge` exports it: reads the vocabulary, and puts the site's parts together."""

import os
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from bridge.carriers.target import refuse_overwriting, write_whole
from bridge.findings import BridgeError
from bridge.model.vocabulary import Vocabulary
from bridge.pipeline.formats import Kind
from bridge.pipeline.inputs import open_input, read_vocabulary
from bridge.pipeline.options import FilePath, check_options, pause_cycle_collection
from bridge.pipeline.report import Report
from bridge.run import Run
from bridge.site import announcements, downloads, servers
from bridge.site.addresses import site_url
from bridge.site.contents import Contents
from bridge.site.descriptions import Descriptions
from bridge.site.folder import Folder
from bridge.site.pages import Pages
from bridge.site.wording import INTERFACES
from bridge.skos.vocabulary import write as write_skos


def publish(
    source: Any,
    output: FilePath,
    *,
    base_uri: str,
    language: str | None = None,
    from_format: str | None = None,
    encoding: str | None = None,
    mapping: FilePath | None = None,
) -> Report:
    """Write the site of a vocabulary to the folder `output`, which is to be served at `base_uri`.

    `source` is anything that `bridge.read` takes. `language`, `ru` or `en`, is the interface that opens first.
    """
    run = Run(check_options(base_uri=base_uri, mapping=mapping))
    site_url(run.options.base_uri)
    if language and language.lower() not in INTERFACES:
        raise BridgeError(f"the site's interface has no language {language!r}; use {' or '.join(INTERFACES)}")
    folder = Folder(output)
    rejects = Path(f"{folder.path}.rejects")
    inputs: list[str | Path] = [Path(each) for each in (source, mapping) if isinstance(each, str | os.PathLike)]
    folder.refuse_replacing(inputs)
    refuse_overwriting(inputs, [rejects])
    report = Report()
    opening = open_input(source, run, from_format, encoding)
    report.inputs = [opening.summary]
    with closing(opening.source), pause_cycle_collection():
        if Kind.VOCABULARY not in opening.kinds:
            raise BridgeError(f"{opening.name} holds {opening.kinds[0]}, and only a vocabulary can be published")
        vocabulary = read_vocabulary([opening], run)
        if not vocabulary.entries:
            first = next((f" ({each.message})" for each in run.ledger.findings if each.severity == "error"), "")
            raise BridgeError(f"{opening.name} has no concepts to publish{first}")
        folder.replace(site_files(vocabulary, run, (language or "").lower()))
    if run.ledger.rejects:
        write_whole(rejects, opening.source.original(b"".join(run.ledger.rejects)))
        report.rejects_file = str(rejects)
    elif rejects.is_file():
        rejects.unlink()  # an earlier run's, now untrue
    report.output, report.output_format = os.fspath(output), "site"
    report.add_ledger(run.drain())
    return report


def site_files(vocabulary: Vocabulary, run: Run, language: str = "") -> Iterator[tuple[str, str | bytes]]:
    """Each file of the site: its path in the folder, and its content."""
    resources = list(write_skos(vocabulary, run))
    contents = Contents(vocabulary, run, language)
    descriptions = Descriptions(resources, contents, run)
    run.ledger.produced += len(contents.pages)
    offered = []
    for download, data in downloads.written(vocabulary, descriptions.resources, contents.layout, run):
        offered.append(download)
        yield download.path, data
    pages = Pages(contents, descriptions, offered)
    yield from pages.files()
    yield from announcements.files(contents, descriptions, offered, pages.listed, run)
    yield from servers.files(contents.layout)
