"""The tables of `docs/marc-vocabularies.md`, from `mappings/authority.toml`."""

from bridge.datafiles import Table, load_mapping_table
from tools.docs import markdown_table

_HEADER = ["ФОЛИЯ", "authority", "classification"]


def labels() -> str:
    table = load_mapping_table("authority")
    rows = [
        [name, _format_as_code(field), _format_as_code(table["classification"]["labels"][name])]
        for name, field in table["labels"].items()
    ]
    return markdown_table(["label", *_HEADER[1:]], rows)


def notes() -> str:
    formats = _load_format_tables()
    kinds = dict.fromkeys(kind for tables in formats for kind in (*tables["notes"], *tables["notes_read"].values()))
    rows = [
        [kind, _list_folia_tags("note", kind), *(_describe_note(tables, kind) for tables in formats)] for kind in kinds
    ]
    return markdown_table(["note", *_HEADER], rows)


def links() -> str:
    formats = _load_format_tables()
    rows = [
        [kind, _list_folia_tags("link", kind), *(_describe_link(tables["links"].get(kind)) for tables in formats)]
        for kind in formats[0]["links"]
    ]
    return markdown_table(["link", *_HEADER], rows)


def systems() -> str:
    rows = [
        [f"`{code}`", row.get("title", ""), row.get("letter", ""), _format_as_code(row["uri"])]
        for code, row in load_mapping_table("authority")["systems"].items()
        if row.get("uri")
    ]
    return markdown_table(["code", "vocabulary", "008/11", "URI"], rows)


def _load_format_tables() -> list[Table]:
    table = load_mapping_table("authority")
    return [table, table["classification"]]


def _list_folia_tags(sort: str, kind: str) -> str:
    rows = load_mapping_table("folia")["tags"].items()
    return " ".join(tag for tag, row in rows if row.get(sort) == kind and not row.get("source"))


def _describe_note(tables: Table, kind: str) -> str:
    read = [tag for tag, read_as in tables["notes_read"].items() if read_as == kind]
    written = _format_as_code(tables["notes"][kind]) if kind in tables["notes"] else "residue"
    return f"{written}; also read from {', '.join(read)}" if read else written


def _describe_link(row: Table | None) -> str:
    if row is None:
        return "residue"
    relation = row.get("relation", "").rpartition("#")[2]
    subfields = [("w", row.get("w")), ("i", row.get("en")), ("4", relation and f"…#{relation}")]
    return _format_as_code(" ".join([row["tag"], *(f"${code}{value}" for code, value in subfields if value)]))


def _format_as_code(text: str) -> str:
    return f"`{text}`"
