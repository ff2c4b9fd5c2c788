"""Tells the user what a reader made of a table's columns and of a list's codes, and warns where it may be wrong."""

from collections.abc import Sequence

from bridge.carriers.table import header
from bridge.carriers.table.header import Column
from bridge.lists.columns import RESIDUE
from bridge.lists.other_tables import describe_other_contents
from bridge.lists.table_rows import FilledRow, quote_cells
from bridge.messages import Message
from bridge.model.kinds import DOWNWARD, LinkKind
from bridge.model.vocabulary import Concept, Vocabulary
from bridge.run import Run

_LISTED_COLUMNS = 40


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
    concepts = {concept.key: concept for concept in vocabulary.concepts() if concept.notations}
    parent_codes = {}
    for concept in concepts.values():
        for link in concept.links:
            if link.kind in DOWNWARD and not link.implied:
                return  # the source names the children, and the parents follow from that
            if link.kind is LinkKind.BROADER and (link.implied or link.origin == "code") and link.target in concepts:
                parent_codes[concept.notations[0]] = concepts[link.target].notations[0]
    if not parent_codes:
        return
    code, parent = next(iter(parent_codes.items()))
    rule = Message("from the codes: {code} is under {parent}, and so on", code=code, parent=parent)
    run.ledger.guesses.append((Message("hierarchy"), rule))
    _warn_of_nearer_parents(list(concepts.values()), parent_codes, run)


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


def _warn_of_nearer_parents(concepts: list[Concept], parent_codes: dict[str, str], run: Run) -> None:
    """Warn if each digit may be a level: 41.11 was put under 41, though the list has 41.1."""
    codes = dict.fromkeys(concept.notations[0] for concept in concepts)
    for code in codes:
        nearer = code[:-1]
        if nearer in codes and len(nearer) > len(parent_codes.get(code, "")) and not _is_counted(code, codes):
            message = Message(
                "the codes were cut only at their separators, so {code} is not under {nearer}", code=code, nearer=nearer
            )
            run.warn_of_input("hierarchy-doubtful", message)
            return


def _is_counted(code: str, codes: dict[str, None]) -> bool:
    """Whether the code's last level is a count that has passed nine: 1.10 or 1.12 in a list that has 1.9 and 1.10."""
    stem = code.rstrip("0123456789")
    return f"{stem}9" in codes and f"{stem}10" in codes
