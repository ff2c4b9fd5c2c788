"""The tables of `docs/folia.md`, from `mappings/folia.toml`."""

from bridge.datafiles import load_mapping_table
from tools.docs import markdown_table

_HIDDEN = ("index-form", "deprecated-synonym")
_EXACT = ("foreign-equivalent", "official-translation")
_APART = {
    "001": ("`dcterms:identifier`", ""),
    "100": ("`skos:prefLabel`", ""),
    "150": ("`skos:notation`", ""),
    "320": ("the class", "`gb:entryType`, `gb:usualEntryType`"),
    "500": ("`skos:altLabel`", ""),
    "540": ("`isothes:ThesaurusArray`", "`gb:Aspect`, `gb:aspect`"),
    "600": ("`skos:prefLabel`, then `skos:altLabel`", ""),
    "800": ("", "`gb:sourceType`"),
    "811": ("`skos:prefLabel`, `dcterms:title`", ""),
}


def crosswalk() -> str:
    mapping = load_mapping_table("folia")
    rows = [
        [tag, row["name"], *(_APART.get(tag) or _properties(row, mapping["skos"]))]
        for tag, row in mapping["tags"].items()
    ]
    return markdown_table(["tag", "holds", "plain RDF", "finer RDF"], rows)


def untagged() -> str:
    mapping = load_mapping_table("folia")
    tagged = {row.get(sort) for row in mapping["tags"].values() for sort in ("note", "link")} | {"use", "member"}
    rows = []
    for sort in ("note", "link"):
        for kind, row in mapping["skos"][f"{sort}s"].items():
            if kind not in tagged:
                nearest = mapping["nearest_tags"].get(kind)
                rows.append([f"`{row['plain']}`", f"{nearest}, with residue" if nearest else "residue only"])
    return markdown_table(["RDF", "ФОЛИЯ"], rows)


def _properties(row: dict[str, str], skos: dict[str, dict[str, dict[str, str]]]) -> list[str]:
    if label := row.get("label"):
        plain = "`skos:hiddenLabel`" if label in _HIDDEN else _APART["600" if label in _EXACT else "500"][0]
        return [plain, f"`{skos['labels'][label]['finer']}`"]
    both = skos["notes"][row["note"]] if "note" in row else skos["links"][row["link"]]
    return [f"`{name}`" if name else "" for name in (both["plain"], both["finer"])]
