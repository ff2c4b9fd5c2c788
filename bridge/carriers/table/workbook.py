"""Reads and writes Excel workbooks (xlsx), through openpyxl.

The messages of reading call the file "it": the caller puts "cannot read FILE" before them.
"""

import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time
from io import BytesIO
from itertools import chain, islice
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from bridge.carriers import limits
from bridge.carriers.controls import NOT_IN_XML, replace_controls
from bridge.carriers.lines import QUOTED_LENGTH
from bridge.carriers.parser_errors import describe_workbook_error
from bridge.carriers.rows import Row
from bridge.carriers.table import delimited, header
from bridge.carriers.table.number_formats import format_cell
from bridge.findings import BridgeError
from bridge.messages import Message
from bridge.run import Run

# Excel's own limits.
_MAX_ROWS = 1_048_576
_MAX_COLUMNS = 16_384
_MAX_CELL_CHARACTERS = 32_767


# Reading

_WORKBOOK_PART = re.compile(r"xl/workbook\w*\.xml")
_PROLOGUE_BYTES = 4096
_REAL_FORMULA = re.compile(r'[A-Za-z]\$?\d|[A-Za-z]\(|\A="')  # it has a cell's address, a function or a string
_DATE_COLUMNS = ("created", "modified", "issued", "approved")
_EMPTY_CELL = ("", "")

_Sheet = dict[int, list[tuple[Any, str]]]
"""The value and number format of each cell, by the number of each row that is not blank."""
_Address = tuple[str, int, int]
"""A cell's sheet title, row number, and place in the row."""


def read_workbook(data: bytes, run: Run) -> list[Row]:
    """Read the first sheet that has a header, and after it the sheets with the same header. Warn of the others.

    If no sheet has a header, return the rows of the first, so that the caller can say what is wrong with them.
    """
    sheets = _load_sheets(data)
    rows: list[Row] = []
    first_header: list[str] = []
    unread_titles = []
    for title, sheet in sheets.items():
        top = [[str(value) for value, _ in cells] for cells in islice(sheet.values(), header.SEARCHED_ROWS)]
        found = header.find_header(top, run)
        if not found:
            unread_titles.append(title)
            continue
        names = top[found.place]
        folded_names = list(map(header.fold_name, names))
        if not rows:
            rows += _sheet_to_rows(title, sheet, names, run)
            first_header = folded_names
        elif folded_names == first_header:
            rows += islice(_sheet_to_rows(title, sheet, names, run), found.place + 1, None)
        else:
            unread_titles.append(title)
    if not rows and unread_titles:
        return list(_sheet_to_rows(unread_titles[0], sheets[unread_titles[0]], [], run))
    for title in unread_titles:
        message = Message("the sheet «{title}» was not read: it lacks the header of the table", title=title)
        run.warn_of_input("sheet-not-read", message)
    return rows


def _sheet_to_rows(title: str, sheet: _Sheet, names: list[str], run: Run) -> Iterator[Row]:
    """Turn each cell into text. `names` is the header: in a column that we know, a doubtful number gives a warning."""
    index = run.once(header.index_vocabulary_columns)
    columns = {place: index.column(name) for place, name in enumerate(names)}
    for number, values in sheet.items():
        cells = []
        for place, (value, number_format) in enumerate(values):
            column = columns.get(place)
            if isinstance(value, str):
                cells.append(_unescape_text(value))
            elif isinstance(value, date) and (not column or column.key in _DATE_COLUMNS):
                cells.append(value.isoformat().removesuffix("T00:00:00"))
            else:
                text, is_certain = format_cell(value, number_format)
                cells.append(text)
                if column and not is_certain:
                    address = f"{title}!{get_column_letter(place + 1)}{number}"
                    message = Message("{cell} is a number or date; read as {text}", cell=address, text=text)
                    run.warn_of_input("cell-not-text", message, names[place])
        yield Row(number, cells, delimited.cells_to_line(cells).encode())


def _unescape_text(text: str) -> str:
    """Drop carriage returns, which Excel writes as `_x000D_`, and read `_x005F_` as the underscore that it escapes."""
    if "_x0" not in text and "\r" not in text:
        return text
    return re.sub("_x000D_|_x005F(_)|\r(?=\n)", r"\1", text)


def _load_sheets(data: bytes) -> dict[str, _Sheet]:
    """Load the sheets that are not empty, by title. A formula gives its saved result, unless that is an error."""
    try:
        _check_archive(data)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which we do not read
            sheets, formulas = _load_cells(data, formula_results=False)
            results = _load_cells(data, formula_results=True)[0] if formulas else {}
    except BridgeError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part makes its parsers raise
        cause = describe_workbook_error(error)
        raise BridgeError(Message("it is a damaged or truncated workbook: {cause}", cause=cause)) from error
    for title, number, place in formulas:
        row = results.get(title, {}).get(number, [])
        if place < len(row) and not str(row[place][0]).startswith("#"):
            sheets[title][number][place] = row[place]
    return sheets


def _check_archive(data: bytes) -> None:
    """Refuse a zip archive that is no workbook, unpacks to more than the limit, or declares XML entities."""
    with zipfile.ZipFile(BytesIO(data)) as archive:
        parts = archive.infolist()
        if not any(_WORKBOOK_PART.fullmatch(part.filename) for part in parts):
            raise BridgeError(
                Message("it is a zip archive but no xlsx workbook; unpack it, or save it as .xlsx or as text")
            )
        # A part is never unpacked beyond the size that it declares.
        if limits.is_over_decompression_limit(packed=len(data), unpacked=sum(part.file_size for part in parts)):
            ratio = limits.DECOMPRESSION_RATIO
            raise BridgeError(Message("it unpacks to over {ratio} times its size, which is the limit", ratio=ratio))
        for part in parts:
            with archive.open(part) as file:
                if part.filename.endswith(".xml") and b"<!DOCTYPE" in file.read(_PROLOGUE_BYTES):
                    raise BridgeError(
                        Message(
                            "its part {part} declares XML entities, which no spreadsheet writes", part=part.filename
                        )
                    )


def _load_cells(data: bytes, *, formula_results: bool) -> tuple[dict[str, _Sheet], list[_Address]]:
    """Return the sheets that are not empty, and the addresses of their formulas.

    openpyxl gives either the formulas or their results, so a workbook with formulas is loaded twice.
    """
    sheets: dict[str, _Sheet] = {}
    formulas = []
    book: Any = openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=formula_results, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # programs misstate them
        for number, cells in enumerate(sheet.iter_rows(), 1):
            if number > _MAX_ROWS:
                message = Message(
                    "the sheet «{title}» has more rows than the limit of {limit:,}", title=sheet.title, limit=_MAX_ROWS
                )
                raise BridgeError(message)
            values = [_EMPTY_CELL if cell.value is None else (cell.value, cell.number_format) for cell in cells]
            while values and not str(values[-1][0]).strip():
                values.pop()
            if values:
                sheets.setdefault(sheet.title, {})[number] = values
                formulas += [(sheet.title, number, place) for place, cell in enumerate(cells) if _is_formula(cell)]
    return sheets, formulas


def _is_formula(cell: Any) -> bool:
    """Whether a cell computes something. UDC's `=11` only looks like a formula."""
    return cell.data_type == "f" and (not isinstance(cell.value, str) or bool(_REAL_FORMULA.search(cell.value)))


# Writing

_TEXT_FORMAT = "@"
_MEASURED_ROWS = 200
_MAX_COLUMN_WIDTH = 50
_COLUMN_MARGIN = 2
_LOOKS_LIKE_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def serialize(rows: Iterable[list[str]], run: Run) -> bytes:
    """Write rows as a workbook of one sheet. Every cell is text, and the first row is bold and stays in view."""
    if run.options.output_encoding != "utf-8":
        raise BridgeError(Message("a workbook is always written in UTF-8; leave out --output-encoding"))
    table = list(rows)
    _check_size(table)
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "gost-bridge"
    book.properties.created = book.properties.modified = datetime.combine(run.options.today, time())
    sheet = book.create_sheet("table")
    sheet.freeze_panes = "A2"
    for place, cells in enumerate(zip(*table[:_MEASURED_ROWS], strict=False), 1):
        column = sheet.column_dimensions[get_column_letter(place)]
        column.width = min(max(map(len, cells)), _MAX_COLUMN_WIDTH) + _COLUMN_MARGIN
        column.number_format = _TEXT_FORMAT  # so that a code typed later stays text too
    for place, row in enumerate(table):
        sheet.append([_build_cell(sheet, text, run, bold=place == 0) if text else None for text in row])
    archive = BytesIO()
    ExcelWriter(book, zipfile.ZipFile(archive, "w")).save()
    return _repack_without_times(archive)


def _check_size(table: list[list[str]]) -> None:
    """Refuse a table that has more rows, more columns or a longer cell than Excel allows."""
    if len(table) > _MAX_ROWS or max(map(len, table), default=0) > _MAX_COLUMNS:
        message = Message(
            "a sheet holds at most {rows:,} rows of {columns:,} cells; write .csv instead",
            rows=_MAX_ROWS,
            columns=_MAX_COLUMNS,
        )
        raise BridgeError(message)
    for text in chain.from_iterable(table):
        if len(text) > _MAX_CELL_CHARACTERS:
            message = Message(
                "«{text}…» is longer than the {limit:,} characters of a cell; write .csv instead",
                text=text[:QUOTED_LENGTH],
                limit=_MAX_CELL_CHARACTERS,
            )
            raise BridgeError(message)


def _build_cell(sheet: Any, text: str, run: Run, *, bold: bool) -> Any:
    """Build a cell that holds text, even if the text looks like a number or a formula."""
    cell = WriteOnlyCell(sheet, _LOOKS_LIKE_ESCAPE.sub("_x005F_", replace_controls(text, NOT_IN_XML, run)))
    cell.data_type, cell.number_format = "s", _TEXT_FORMAT
    if bold:
        cell.font = Font(bold=True)
    return cell


def _repack_without_times(archive: BytesIO) -> bytes:
    """Copy a zip archive without the time and system that each part is stamped with, so that every run is the same."""
    output = BytesIO()
    with zipfile.ZipFile(archive) as original, zipfile.ZipFile(output, "w") as copy:
        for name in original.namelist():
            part = zipfile.ZipInfo(name)
            part.create_system = 0
            copy.writestr(part, original.read(name), zipfile.ZIP_DEFLATED)
    return output.getvalue()
