"""The tables of docs/lists.md."""

from bridge.datafiles import load_mapping_table
from tools.docs import markdown_table

_HOLDS = {"entry": "", "labels": "label: ", "links": "reference: ", "notes": "note: ", "headings": ""}


def _tabulate_columns(*sections: str) -> str:
    names = load_mapping_table("table")["names"]
    rows = [
        [f"`{written}`", _HOLDS[section] + key.replace("-", " "), ", ".join(others)]
        for section in sections
        for key, (written, *others) in names[section].items()
    ]
    return markdown_table(["written", "holds", "also read"], rows)


def vocabulary_columns() -> str:
    return _tabulate_columns("entry", "labels", "links", "notes")


def heading_columns() -> str:
    return _tabulate_columns("headings")


def marks() -> str:
    rows = [
        [f"`{written}`", _HOLDS[section] + key.replace("-", " "), ", ".join(others)]
        for section, keys in load_mapping_table("thesaurus")["marks"].items()
        for key, (written, *others) in keys.items()
    ]
    return markdown_table(["mark", "opens", "also read"], rows)
