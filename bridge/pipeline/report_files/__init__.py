"""A report as a file: JSON and CSV with every finding, or a page to read."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from bridge.carriers.target import OutputFile
from bridge.pipeline.account import Account
from bridge.pipeline.formats import get_extension
from bridge.pipeline.options import check_report_name
from bridge.pipeline.report_files.listings import write_csv, write_json
from bridge.pipeline.report_files.page import render_page

_WRITERS = {".json": write_json, ".csv": write_csv, ".html": render_page}
_LINES_A_WRITE = 1_000


def save_report(report: Account, path: str | Path) -> None:
    check_report_name(path)
    lines: Iterator[str] = _WRITERS[get_extension(path)](report)
    with OutputFile(path) as target:
        while text := "".join(islice(lines, _LINES_A_WRITE)):
            # A file's name may hold bytes that are not text.
            target.write(text.encode(errors="backslashreplace"))
        target.commit()
