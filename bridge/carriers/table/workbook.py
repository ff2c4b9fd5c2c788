"""Reads the sheets of an Excel workbook (xlsx) as one table, and writes a table as a workbook, through openpyxl.

The messages of reading call the file "it": the caller puts "cannot read FILE" before them.
"""

import re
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
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter

from bridge.carriers.controls import NOT_IN_XML
from bridge.carriers.lines import QUOTED_LENGTH
from bridge.carriers.rows import Row
from bridge.carriers.table import delimited, header
from bridge.carriers.table.number_formats import format_cell
from bridge.carriers.table.sheets import MAX_COLUMNS, MAX_ROWS, Cell, Sheet, load_sheets
from bridge.findings import BridgeError
from bridge.messages import Message
from bridge.run import Run

# Reading

_DATE_COLUMNS = ("created", "modified", "issued", "approved")
# A row is held with its gaps. These limit the gaps: in all, and for each filled cell beyond that.
_FREE_GAPS = 2_000_000
_GAPS_PER_CELL = 100


def read_workbook(data: bytes, run: Run) -> list[Row]:
    """Read the first sheet that has a header, and after it the sheets with the same header. Warn of the others.

    If no sheet has a header, return the rows of the first, so that the caller can say what is wrong with them.
    """
    sheets = load_sheets(data)
    _check_gaps(sheets)
    rows: list[Row] = []
    first_header: list[str] = []
    unread_titles = []
    for title, sheet in sheets.items():
        top = [
            _fill_gaps({place: str(cell.value) for place, cell in cells.items()})
            for cells in islice(sheet.values(), header.SEARCHED_ROWS)
        ]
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


def _sheet_to_rows(title: str, sheet: Sheet, names: list[str], run: Run) -> Iterator[Row]:
    """Turn each cell into text. `names` is the header: in a column that we know, a doubtful number gives a warning."""
    index = run.once(header.index_vocabulary_columns)
    columns = {place: index.column(name) for place, name in enumerate(names)}

    def cell_to_text(cell: Cell, number: int, place: int) -> str:
        value, column = cell.value, columns.get(place)
        if cell.lacks_result:
            message = Message(
                "{cell} is a formula with no result; read as {text}", cell=_name_cell(title, number, place), text=value
            )
            run.warn_of_input("formula-without-result", message)
        if isinstance(value, str):
            return value
        if isinstance(value, date) and (not column or column.key in _DATE_COLUMNS):
            return value.isoformat().removesuffix("T00:00:00")
        text, is_certain = format_cell(value, cell.number_format)
        if column and not is_certain:
            address = _name_cell(title, number, place)
            message = Message("{cell} is a number or date; read as {text}", cell=address, text=text)
            run.warn_of_input("cell-not-text", message, names[place])
        return text

    for number, cells in sheet.items():
        texts = _fill_gaps({place: cell_to_text(cell, number, place) for place, cell in cells.items()})
        yield Row(number, texts, delimited.cells_to_line(texts).encode())


def _fill_gaps(texts_by_place: dict[int, str]) -> list[str]:
    texts = [""] * (max(texts_by_place) + 1)
    for place, text in texts_by_place.items():
        texts[place] = text
    return texts


def _check_gaps(sheets: dict[str, Sheet]) -> None:
    """Refuse a workbook that has so many values far to the right that its rows would not fit in memory."""
    allowance = _FREE_GAPS
    for title, sheet in sheets.items():
        for number, cells in sheet.items():
            allowance += _GAPS_PER_CELL * len(cells) - max(cells)
            if allowance < 0:
                message = Message(
                    "too many of its values stand far to the right of the table, such as {cell}; delete or move them",
                    cell=_name_cell(title, number, max(cells)),
                )
                raise BridgeError(message)


def _name_cell(title: str, number: int, place: int) -> str:
    return f"{title}!{get_column_letter(place + 1)}{number}"


# Writing

_TEXT_FORMAT = "@"
_MEASURED_ROWS = 200
_MAX_COLUMN_WIDTH = 50
_COLUMN_MARGIN = 2
_MAX_CELL_CHARACTERS = 32_767
# What XML cannot hold, and an underscore that would be taken for the start of an escape.
_NEEDS_ESCAPING = re.compile(f"{NOT_IN_XML.pattern}|_(?=x[0-9A-Fa-f]{{4}}(?:_|{NOT_IN_XML.pattern}))")


def serialize(rows: Iterable[list[str]], run: Run) -> bytes:
    """Write rows as a workbook of one sheet. Every cell is text, and the first row is bold and stays in view."""
    if run.options.output_encoding != "utf-8":
        raise BridgeError(Message("a workbook is always written in UTF-8; leave out --output-encoding"))
    table = [[text and _escape_text(text) for text in row] for row in rows]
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
    _keep_in_memory(sheet)
    for place, row in enumerate(table):
        sheet.append([_build_cell(sheet, text, bold=place == 0) if text else None for text in row])
    archive = BytesIO()
    _MemoryWriter(book, zipfile.ZipFile(archive, "w")).save()
    return _repack_without_times(archive)


def _check_size(table: list[list[str]]) -> None:
    """Refuse a table that has more rows, more columns or a longer cell than Excel allows."""
    if len(table) > MAX_ROWS or max(map(len, table), default=0) > MAX_COLUMNS:
        message = Message(
            "a sheet holds at most {rows:,} rows of {columns:,} cells; write .csv instead",
            rows=MAX_ROWS,
            columns=MAX_COLUMNS,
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


def _escape_text(text: str) -> str:
    """Write a control character as Excel does, such as `_x0007_`. It is the inverse of `sheets.unescape_text`."""
    return _NEEDS_ESCAPING.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def _keep_in_memory(sheet: Any) -> None:
    """Have a sheet written to memory. openpyxl would use a temporary file, whose disk may be full or not private."""
    sheet._writer = WorksheetWriter(sheet, out=BytesIO())
    sheet._writer.write_top()


class _MemoryWriter(ExcelWriter):
    """Packs a workbook whose sheets have been through `_keep_in_memory`."""

    def write_worksheet(self: Any, ws: Any) -> None:
        ws.close()
        self._archive.writestr(ws.path.lstrip("/"), ws._writer.out.getvalue())
        self.manifest.append(ws)


def _build_cell(sheet: Any, text: str, *, bold: bool) -> Any:
    """Build a cell that holds text, even if the text looks like a number or a formula."""
    cell = WriteOnlyCell(sheet, text)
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
