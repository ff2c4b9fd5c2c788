"""Fuzzes a parser with atheris: `python -m tools.fuzz files|headings SEED_FOLDER -max_total_time=600`.

Any exception other than our own errors, and any miscount of records, is a fault; its input is saved as `fault-…`.
"""

import io
import pkgutil
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["bridge"], exclude=["bridge.carriers.encodings.scoring"]):
    import bridge

    for found in pkgutil.walk_packages(bridge.__path__, "bridge."):
        if not found.name.startswith(("bridge.__main__", "bridge.site", "bridge.cli")):
            import_module(found.name)

from bridge import headings
from bridge.findings import BridgeError, RecordError
from bridge.model.vocabulary import Vocabulary
from bridge.pipeline.formats import FORMATS, Kind
from bridge.pipeline.inputs import Input
from bridge.pipeline.outputs import Writer
from bridge.run import Run


def any_file(data: bytes) -> None:
    """Detect it, read it, and write it in a format of its kind that its length picks."""
    run = Run()
    with suppress(BridgeError):
        source = Input(io.BytesIO(data), run)
        kind = source.kinds[0]
        targets = [each for each in FORMATS.values() if each.writable and kind in each.kinds]
        writer = Writer(targets[len(data) % len(targets)], run)
        items = list(source.read_items(kind))
        if kind is Kind.VOCABULARY:
            list(writer.serialize_all(writer.format.load_vocabulary_crosswalk().write(Vocabulary.of(items), run)))
            return
        assert run.ledger.read == len(items) + len(run.ledger.rejects)
        for item in items:
            str(item)
            with suppress(RecordError):
                writer.write_item(item, kind)


def one_heading(data: bytes) -> None:
    """cp1251 lets single bytes mutate into Russian letters."""
    run = Run()
    with suppress(RecordError):
        heading = headings.parse_heading_text(data.decode("cp1251", "ignore"), run)
        headings.make_comparison_keys(heading)
        headings.parse_heading_text(str(headings.field_to_heading(headings.heading_to_field(heading, "1"))), run)


TARGETS: dict[str, Callable[[bytes], None]] = {"files": any_file, "headings": one_heading}

_faults: set[str] = set()


def _try(data: bytes) -> None:
    try:
        TARGETS[sys.argv[1]](data)
    except Exception as error:  # noqa: BLE001  (one fault must not hide the others)
        last = traceback.extract_tb(error.__traceback__)[-1]
        name = f"fault-{Path(last.filename).stem}-{last.lineno}"
        if name not in _faults:
            _faults.add(name)
            Path(name).write_bytes(data)
            traceback.print_exc()


atheris.Setup([sys.argv[0], *sys.argv[2:]], _try)
atheris.Fuzz()
