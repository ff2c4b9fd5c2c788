"""`python -m benchmarks.corpus FOLDER`: what we, pymarc and yaz-marcdump read of a corpus, with no flags.

A peer's record counts if it has the same letters as ours. Our reading is the yardstick here; the tests check it.
"""

import io
import logging
import re
import subprocess
import sys
import unicodedata
import warnings
from collections import Counter
from collections.abc import Iterable
from contextlib import redirect_stderr, suppress
from pathlib import Path

import pymarc

from bridge.pipeline.inputs import Input
from bridge.run import Run

_FAMILIES = {
    "MARC 21": ("authority", "marc21-other", "marc21-rsl", "mc2skos"),
    "RUSMARC": ("rusmarc",),
    "ВИНИТИ and CDS/ISIS": ("viniti", "isis"),
    "ПОД and ФОЛИЯ": ("constructed",),
}
_NOT_RECORDS = (".ttl", ".yml", ".mrk")


def _letters(texts: Iterable[str]) -> str:
    """What is left to compare when each reader has printed indicators and codes in its own way."""
    return "".join(
        re.findall(
            r"[^\W\d_]{3,}", re.sub(r"[\u0300-\u036f\ufe20-\ufe2f]", "", unicodedata.normalize("NFD", " ".join(texts)))
        )
    )


def _ours(path: Path) -> list[str]:
    records = Input(path, Run(), "profile" if path.parent.name == "isis" else "").read_records()
    return [_letters(re.sub("\x1f.", " ", field.text) for field in record.fields) for record in records]


def _pymarc(path: Path) -> list[str]:
    data, found = path.read_bytes(), []
    with suppress(Exception), redirect_stderr(io.StringIO()), warnings.catch_warnings(action="ignore"):
        records = pymarc.parse_xml_to_array(io.BytesIO(data)) if data.startswith(b"<") else pymarc.MARCReader(data)
        for record in filter(None, records):
            found.append(_letters(field.value() for field in record.fields))
    return found


def _yaz(path: Path) -> list[str]:
    syntax = "marcxml" if path.read_bytes().startswith(b"<") else "marc"
    printed = subprocess.run(["yaz-marcdump", "-i", syntax, path], capture_output=True, check=False).stdout
    records = re.split(r"(?m)^(?:\d{5}| {5}[a-z]{2}).{17,19}$", printed.decode(errors="replace"))
    return [_letters([re.sub(r"(?m)^\(.*\)$|^\w{3} | \$. ", " ", record)]) for record in records]


logging.disable()
print("| family | files | records we read | pymarc | yaz-marcdump |\n| --- | --- | --- | --- | --- |")
for family, folders in _FAMILIES.items():
    paths = [
        path for folder in folders for path in Path(sys.argv[1], folder).iterdir() if path.suffix not in _NOT_RECORDS
    ]
    totals = Counter[str]()
    for path in paths:
        ours = Counter(_ours(path))
        totals.update(
            we=ours.total(), pymarc=(ours & Counter(_pymarc(path))).total(), yaz=(ours & Counter(_yaz(path))).total()
        )
    print(f"| {family} | {len(paths)} | {totals['we']:,} | {totals['pymarc']:,} | {totals['yaz']:,} |")
