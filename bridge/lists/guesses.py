"""Tells the user what a reader made of a table's columns and of a list's codes, and warns where it may be wrong."""

import re
from collections.abc import Collection, Sequence

from bridge.carriers.rows import Row
from bridge.carriers.table import header
from bridge.carriers.table.header import Column
from bridge.lists import code_doubts
from bridge.lists.columns import RESIDUE
from bridge.lists.other_tables import describe_other_contents
from bridge.lists.table_rows import FilledRow, find_header, quote_cells
from bridge.messages import Message
from bridge.model.kinds import DOWNWARD, UPWARD
from bridge.model.references.hierarchy import CODED_SCHEMES
from bridge.model.vocabulary import Vocabulary
from bridge.run import Run

_LISTED_COLUMNS = 40
_INDENTED = re.compile(r"(?:\s\s+|\t)\S")
_MONTH = "(?:янв|фев|мар|апр|май|июн|июл|авг|сен|окт|ноя|дек|Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_DATE = re.compile(rf"\d\d?[-. ]{_MONTH}|{_MONTH}[-. ]\d\d|[0-3]\d\.[01]\d\.(?:19|20)\d\d|\d\d?/\d\d?/(?:19|20)\d\d")


def state_columns(rows: Sequence[FilledRow], run: Run) -> None:
    """State each filled column's role, as `«Код» → code`. Warn of those with none, and of two with the main one."""
    columns = {name: column for row in rows for column, name, _ in row.cells}
    roles = [f"«{name}» → {_name_role(column)}" for name, column in columns.items()]
    if len(roles) > _LISTED_COLUMNS:
        roles[_LISTED_COLUMNS:] = ["…"]
    if roles:
        run.ledger.guesses.append((Message("columns"), Message("{text}", text=", ".join(roles))))

    if cause := describe_other_contents(list(columns), run):
        run.warn_of_input("columns-doubtful", cause)
    _warn_of_rival_columns(columns, run)
    if RESIDUE not in columns.values():  # in a table that we wrote, the other columns are residue by design
        _warn_of_unknown_columns(columns, run)


def state_hierarchy(vocabulary: Vocabulary, run: Run) -> None:
    """State that the hierarchy was taken from the codes, if it was. Warn if the codes also allow another."""
    concepts = [concept for concept in vocabulary.concepts() if concept.notations and not concept.only_referred_to]
    codes = {concept.key: concept.notations[0] for concept in concepts}
    _warn_of_dates(codes.values(), run)
    parents = dict.fromkeys(codes.values(), "")
    origins = set()
    for concept in concepts:
        for link in concept.links:
            if link.kind in DOWNWARD and not link.implied:
                return  # the source names the children, and the parents follow from that
            if link.kind in UPWARD:
                origins.add("code" if link.implied else link.origin)
                parents[codes[concept.key]] = codes.get(link.target, "")
    doubt = None
    if origins == {"level"}:
        doubt = code_doubts.describe_level_against_code(parents)
    elif parents and (origins == {"code"} or not (origins or _is_flat_by_type(vocabulary))):
        doubt = code_doubts.describe_doubt(parents)
        if code := next(filter(parents.get, parents), ""):
            rule = Message("from the codes: {code} is under {parent}, and so on", code=code, parent=parents[code])
            run.ledger.guesses.append((Message("hierarchy"), rule))
    if doubt:
        run.warn_of_input("hierarchy-doubtful", doubt)


def warn_of_indented_terms(rows: Sequence[Row], run: Run) -> None:
    """Warn if some terms are indented within their cells, as a tree is typed in a spreadsheet."""
    found = find_header(rows, run)
    if found is None:
        return
    find_column = run.once(header.index_vocabulary_columns).column
    for place, name in enumerate(rows[found.place].cells):
        if header.is_main_column(find_column(name)):
            terms = [row.cells[place] for row in rows[found.place + 1 :] if place < len(row.cells)]
            indented = list(filter(_INDENTED.match, terms))
            if len(indented) > 1 and not _INDENTED.match(terms[0]):
                message = Message(
                    "these terms are indented, but were read as a flat list: {terms}", terms=quote_cells(indented)
                )
                run.warn_of_input("hierarchy-doubtful", message)


def _is_flat_by_type(vocabulary: Vocabulary) -> bool:
    """Whether the table names its own kind, such as a thesaurus, whose codes say nothing of the hierarchy."""
    return any(scheme.kind not in (None, *CODED_SCHEMES) for scheme in vocabulary.schemes)


def _warn_of_dates(codes: Collection[str], run: Run) -> None:
    """Warn if some codes are dates, as Excel makes of 06.01 and 06.03.07. If all are, they are meant to be."""
    dates = list(filter(_DATE.fullmatch, codes))
    if 0 < len(dates) < len(codes):
        message = Message("these codes look like dates that a spreadsheet has made: {codes}", codes=quote_cells(dates))
        run.warn_of_input("cell-not-text", message)


def _name_role(column: Column | None) -> str:
    """`preferred@en`, `level 2`, or `residue` for a column that we do not know."""
    if column is None:
        return "residue"
    role = f"{column.key}@{column.language}" if column.language else column.key
    return role if column.ordinal is None else f"{role} {column.ordinal}"


def _warn_of_unknown_columns(columns: dict[str, Column | None], run: Run) -> None:
    mapped = set(map(header.fold_name, run.mapping("table")["columns"]))
    if unknown := [name for name, column in columns.items() if not column and header.fold_name(name) not in mapped]:
        message = Message("these columns were not understood: {names}", names=quote_cells(unknown))
        run.warn_of_input("columns-not-understood", message)


def _warn_of_rival_columns(columns: dict[str, Column | None], run: Run) -> None:
    """Warn if two columns both pass for the terms of one language, as `Категория` and `Термин` do."""
    first_names: dict[Column | None, str] = {}
    for name, column in columns.items():
        if header.is_main_column(column) and (first := first_names.setdefault(column, name)) != name:
            message = Message(
                "both «{first}» and «{second}» can be the main column; «{first}» was taken",
                first=first,
                second=name,
            )
            run.warn_of_input("columns-doubtful", message)
