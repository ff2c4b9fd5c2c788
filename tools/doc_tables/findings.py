"""Every finding that reading or converting can give."""

from bridge.datafiles import get_data_path, load_vocab_table
from tools.docs import markdown_table


def catalogue() -> str:
    rows = [
        [f"`{code}`", entry["title"], entry["advice"]]
        for file in sorted(get_data_path("vocab", "findings").glob("*.toml"))
        for code, entry in load_vocab_table(f"findings/{file.stem}").items()
    ]
    return markdown_table(["code", "what it means", "what to do"], rows)
