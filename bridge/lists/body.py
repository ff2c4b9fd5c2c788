"""A table's rows below its header, each as the cells that are filled."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bridge.carriers.rows import Row
from bridge.carriers.table import header
from bridge.carriers.table.header import Column, Names
from bridge.findings import BridgeError
from bridge.lists import residue
from bridge.run import Run

_TITLE = "rows above the header"


class Cell(NamedTuple):
    column: Column | None
    name: str
    """The column's name in the header."""
    text: str


class FilledRow(NamedTuple):
    row: Row
    cells: list[Cell]

    def get(self, key: str) -> str:
        return next((cell.text for cell in self.cells if cell.column and cell.column.key == key), "")


def filled_rows(rows: Iterable[Row], names: Names, run: Run) -> list[FilledRow]:
    rows = [row for row in rows if any(map(str.strip, row.cells))]
    found = header.find([row.cells for row in rows[: header.SEARCHED_ROWS]], run)
    if found is None:
        first = ", ".join(cell[:40] for cell in rows[0].cells[:8]) if rows else ""
        raise BridgeError(
            f"the table has no header that we know; its first row is «{first}». Name a column `term` or `термин`"
            " (`heading` or `заголовок` for headings), or give your own names in [table.columns] of a --mapping file"
        )
    for _ in rows[: found.place]:
        run.ledger.fields[_TITLE] += 1
        run.count_dropped(_TITLE)
    titles = [" ".join(cell.split()) for cell in rows[found.place].cells]
    while not titles[-1]:
        titles.pop()
    body = [row for row in rows[found.place + 1 :] if row.cells != rows[found.place].cells or found.known == 1]
    return list(_filled(body, titles, names, run))


def _filled(rows: list[Row], titles: list[str], names: Names, run: Run) -> Iterator[FilledRow]:
    named = len(titles)
    titles = titles + [""] * (max((len(row.cells) for row in rows), default=0) - named)
    columns = [(names.column(title), title or f"column {place}") for place, title in enumerate(titles, 1)]
    for row in rows:
        cells = [Cell(*columns[place], text) for place, cell in enumerate(row.cells) if cell and (text := cell.strip())]
        if any(map(str.strip, row.cells[named:])):
            message = f"row {row.number} has more cells than the header; they are kept as residue"
            run.warn_of_input("row-too-long", message)
        run.ledger.fields.update(name if column else residue.column_name(name) for column, name, _ in cells)
        yield FilledRow(row, cells)


def begin(row: Row, run: Run) -> None:
    """Findings give the row's number as a spreadsheet shows it."""
    run.begin(row.raw)
    run.number = row.number
