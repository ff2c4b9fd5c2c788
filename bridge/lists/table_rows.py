"""The rows below a table's header, each as its filled cells. Both kinds of table are read through this module."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from bridge.carriers.rows import Row
from bridge.carriers.table import header
from bridge.carriers.table.header import Column
from bridge.findings import BridgeError
from bridge.lists.directives import column_to_residue_name
from bridge.messages import Message
from bridge.run import Position, Run

ColumnFinder = Callable[[str], Column | None]
"""The column that a name in the header stands for, if we know the name."""

_ABOVE_HEADER_ORIGIN = "rows above the header"
_DECLARATION = re.compile(r"@?prefix|concept ?scheme.*|(?:dct?|dcterms|skos|rdfs?|owl):\S+", re.IGNORECASE)
_QUOTED_CELLS = 8
_QUOTED_CHARACTERS = 40


class FilledCell(NamedTuple):
    column: Column | None
    """None for a column that we do not know."""
    name: str
    """The column's name in the header."""
    text: str


class FilledRow(NamedTuple):
    number: int
    raw: bytes
    cells: list[FilledCell]

    def get(self, key: str) -> str:
        """The text of the first cell whose column has this key, or an empty string."""
        return next((cell.text for cell in self.cells if cell.column and cell.column.key == key), "")


def find_header(rows: Sequence[Row], run: Run) -> header.Header | None:
    return header.find_header([row.cells for row in rows[: header.SEARCHED_ROWS]], run)


def read_filled_rows(rows: Iterable[Row], find_column: ColumnFinder, run: Run) -> list[FilledRow]:
    """The rows below the header, less blank ones and repeats of the header. Rows above it are counted as dropped."""
    rows = [row for row in rows if any(map(str.strip, row.cells))]
    found = find_header(rows, run)
    if found is None:
        raise BridgeError(describe_missing_header(rows))
    header_cells, body = rows[found.place].cells, rows[found.place + 1 :]
    for row in rows[: found.place]:
        drop_row_above_header(run)
        _warn_if_data(row, header_cells, run)
    if found.known != 1:  # under the lone name `термин`, another `термин` is a term
        body = [row for row in body if row.cells != header_cells]
    names = [" ".join(cell.split()) for cell in header_cells]
    while not names[-1]:
        names.pop()
    return _name_cells(body, names, find_column, run)


def drop_row_above_header(run: Run) -> None:
    run.ledger.fields[_ABOVE_HEADER_ORIGIN] += 1
    run.count_dropped(_ABOVE_HEADER_ORIGIN)


def _warn_if_data(row: Row, header_cells: list[str], run: Run) -> None:
    """Warn of a row above the header that is no title: it declares a prefix or a scheme, or has a code."""
    filled = [cell.strip() for cell in row.cells if cell.strip()]
    is_entry = len(row.cells) == len(header_cells) and filled[0][0].isdecimal()
    if len(filled) > 1 and (is_entry or _DECLARATION.fullmatch(filled[0])):
        message = Message(
            "row {row} stands above the header, and was left out: {cells}", row=row.number, cells=quote_cells(filled)
        )
        run.warn_of_input("row-above-header", message)


def begin_row(number: int, raw: bytes, run: Run) -> None:
    """Count a record as read. Its findings give the number of its row, as a spreadsheet shows it."""
    run.begin(raw)
    run.move_to(Position(number))


def _name_cells(rows: list[Row], names: list[str], find_column: ColumnFinder, run: Run) -> list[FilledRow]:
    """Pair each filled cell with its column, and count it. The fifth column, if it has no name, is `column 5`."""
    width = max((len(row.cells) for row in rows), default=0)
    padded_names = names + [""] * (width - len(names))
    columns = [(find_column(name), name or f"column {place}") for place, name in enumerate(padded_names, 1)]
    filled_rows = []
    for row in rows:
        texts = map(str.strip, row.cells)
        cells = [FilledCell(column, name, text) for (column, name), text in zip(columns, texts, strict=False) if text]
        if any(map(str.strip, row.cells[len(names) :])):
            message = Message("row {row} has more cells than the header; they are kept as residue", row=row.number)
            run.warn_of_input("row-too-long", message)
        run.ledger.fields.update(name if column else column_to_residue_name(name) for column, name, _ in cells)
        filled_rows.append(FilledRow(row.number, row.raw, cells))
    return filled_rows


def quote_cells(cells: Iterable[str]) -> str:
    """The first few cells, as `«Код», «Термин», …`."""
    quoted = [f"«{cell.strip()[:_QUOTED_CHARACTERS]}»" for cell in cells]
    return ", ".join(quoted[:_QUOTED_CELLS]) + (", …" if len(quoted) > _QUOTED_CELLS else "")


def describe_missing_header(rows: Sequence[Row]) -> Message:
    first_cells = rows[0].cells[:_QUOTED_CELLS] if rows else []
    return Message(
        "the table has no header that we know; its first row is «{row}». Name a column `term` or `термин`"
        " (`heading` or `заголовок` for headings), or give your own names in [table.columns] of a --mapping file",
        row=", ".join(cell[:_QUOTED_CHARACTERS] for cell in first_cells),
    )
