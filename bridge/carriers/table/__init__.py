"""Tables as rows of text, from and to CSV, TSV and xlsx. Read the modules in this order:

header          finds the header row, and tells what its cells name; the others need it to choose a delimiter or sheet
delimited       CSV and TSV
workbook        xlsx; imported only when it is needed, since openpyxl is slow to load
sheets          the filled cells of a workbook
number_formats  the text of a spreadsheet's cell that holds a number or a date
"""

from collections.abc import Iterable, Iterator
from itertools import chain

from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.rows import Row
from bridge.carriers.table import delimited
from bridge.run import Run

_ZIP_SIGNATURE = b"PK\x03\x04"


def read_rows(chunks: Iterable[bytes], encoding: Encoding, run: Run) -> Iterator[Row]:
    """Read the rows of a CSV, TSV or xlsx file, leaving out the blank ones. The content tells which of them it is."""
    chunks = iter(chunks)
    head = next(chunks, b"")
    if head.startswith(_ZIP_SIGNATURE):
        from bridge.carriers.table import workbook

        return iter(workbook.read_workbook(b"".join([head, *chunks]), run))
    return delimited.read_delimited(chain([head], chunks), encoding, run)


def serialize(rows: Iterable[list[str]], extension: str, run: Run) -> Iterator[bytes]:
    """Write rows as a whole file: xlsx or TSV if the output's extension says so, or else CSV."""
    if extension == ".xlsx":
        from bridge.carriers.table import workbook

        return iter([workbook.serialize(rows, run)])
    return delimited.serialize(rows, "\t" if extension == ".tsv" else ",", run)
