"""The crosswalk tables of `docs/headings.md`."""

from bridge.datafiles import load_mapping_table
from bridge.headings.marc_fields import TAG_DIGITS
from bridge.model.heading import HeadingKind
from tools.docs import markdown_table


def classes() -> str:
    table = load_mapping_table("headings")["classes"]
    rows = [[f"`{kind}`", f"1{TAG_DIGITS[kind]}", f"`{table[kind]}`"] for kind in HeadingKind]
    return markdown_table(["kind", "MARC 21", "RDF class"], rows)


def notes() -> str:
    rows = [
        [name, f"{rule['tag']} `{' '.join(f'${code}' for code in rule['subfields'])}`", f"`{rule['property']}`"]
        for name, rule in load_mapping_table("headings")["notes"].items()
    ]
    return markdown_table(["note", "MARC 21", "RDF property"], rows)
