"""The tables of `docs/marc-vocabularies.md`, from `mappings/authority.toml`."""

from bridge.datafiles import Table, load_mapping_table
from tools.docs import markdown_table

_HEADER = ["ФОЛИЯ", "authority", "classification"]


def labels() -> str:
    table = load_mapping_table("authority")
    rows = [
        [name, _code(field), _code(table["classification"]["labels"][name])] for name, field in table["labels"].items()
    ]
    return markdown_table(["label", *_HEADER[1:]], rows)


def notes() -> str:
    dialects = _dialects()
    kinds = dict.fromkeys(kind for each in dialects for kind in (*each["notes"], *each["notes_read"].values()))
    rows = [[kind, _tags("note", kind), *(_note(each, kind) for each in dialects)] for kind in kinds]
    return markdown_table(["note", *_HEADER], rows)


def links() -> str:
    dialects = _dialects()
    rows = [
        [kind, _tags("link", kind), *(_link(each["links"].get(kind)) for each in dialects)]
        for kind in dialects[0]["links"]
    ]
    return markdown_table(["link", *_HEADER], rows)


def systems() -> str:
    rows = [
        [f"`{code}`", row.get("title", ""), row.get("letter", ""), _code(row["uri"])]
        for code, row in load_mapping_table("authority")["systems"].items()
        if row.get("uri")
    ]
    return markdown_table(["code", "vocabulary", "008/11", "URI"], rows)


def _dialects() -> list[Table]:
    table = load_mapping_table("authority")
    return [table, table["classification"]]


def _tags(sort: str, kind: str) -> str:
    rows = load_mapping_table("folia")["tags"].items()
    return " ".join(tag for tag, row in rows if row.get(sort) == kind and not row.get("source"))


def _note(dialect: Table, kind: str) -> str:
    read = [tag for tag, each in dialect["notes_read"].items() if each == kind]
    written = _code(dialect["notes"][kind]) if kind in dialect["notes"] else "residue"
    return f"{written}; also read from {', '.join(read)}" if read else written


def _link(row: Table | None) -> str:
    if row is None:
        return "residue"
    relation = row.get("relation", "").rpartition("#")[2]
    subfields = [("w", row.get("w")), ("i", row.get("en")), ("4", relation and f"…#{relation}")]
    return _code(" ".join([row["tag"], *(f"${code}{value}" for code, value in subfields if value)]))


def _code(text: str) -> str:
    return f"`{text}`"
