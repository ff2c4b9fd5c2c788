"""Tells a table of documents, people or goods by the names of its columns, which `vocab/other-tables.toml` lists."""

from collections.abc import Sequence

from bridge.carriers.table import header
from bridge.datafiles import load_vocab_table
from bridge.lists.table_rows import quote_cells
from bridge.messages import Message
from bridge.run import Run

_CONTENTS = {
    "documents": Message.in_context("a table of", "documents"),
    "people": Message.in_context("a table of", "people and their contacts"),
    "goods": Message.in_context("a table of", "goods"),
}
"""The tables of `vocab/other-tables.toml`, for the sentence "it looks like a table of documents"."""


def describe_other_contents(names: Sequence[str], run: Run) -> Message | None:
    """Say so if a header is that of a table of documents, people or goods, as `Автор;Заглавие;Год` is."""
    words = run.once(_index_words)
    if any(words.get(header.fold_name(name)) == "terms" for name in names) or _has_thesaurus_column(names, run):
        return None
    mapped = set(map(header.fold_name, run.mapping("table")["columns"]))
    known = list_known_names(names, run)
    signs: dict[str, list[str]] = {}
    for name in names:
        contents = words.get(header.fold_name(name))
        # `Автор` alone heads a list of names. Beside `Название` it heads a list of books.
        is_the_heading = name in known and not any(_is_term_column(other, run) for other in names)
        if contents and not is_the_heading and header.fold_name(name) not in mapped:
            signs.setdefault(contents, []).append(name)
    if not signs:
        return None
    contents = max(signs, key=lambda key: len(signs[key]))
    return Message(
        "by {names} in its header, it looks like a table of {contents}, and not of terms or headings",
        names=quote_cells(signs[contents]),
        contents=_CONTENTS[contents],
    )


def _index_words(run: Run) -> dict[str, str]:
    return {header.fold_name(name): key for key, names in load_vocab_table("other-tables").items() for name in names}


def list_known_names(names: Sequence[str], run: Run) -> list[str]:
    """Those of a header's names that either kind of table knows."""
    indexes = run.once(header.index_vocabulary_columns), run.once(header.index_heading_columns)
    return [name for name in names if name and any(index.column(name) for index in indexes)]


def _is_term_column(name: str, run: Run) -> bool:
    return header.is_main_column(run.once(header.index_vocabulary_columns).column(name))


def _has_thesaurus_column(names: Sequence[str], run: Run) -> bool:
    """Whether a column holds synonyms, references, definitions or our own residue."""
    columns = filter(None, map(run.once(header.index_vocabulary_columns).column, names))
    return any(
        column.section == "links" or column.key in ("alternative", "definition", "residue") for column in columns
    )
