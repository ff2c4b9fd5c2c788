"""The interface's own words, from `wording.toml`, and its way of writing numbers. An *interface* is `ru` or `en`."""

import tomllib
from functools import cache

from bridge.model import languages
from bridge.site.rendering import PACKAGE_FOLDER

INTERFACES = ("ru", "en")
"""In the order in which wording.toml gives each pair of words."""

_KILOBYTE, _MEGABYTE = 1_000, 1_000_000


@cache
def load_wording(interface: str) -> dict[str, dict[str, str]]:
    """The words in one language, by table and then by key, in the file's order."""
    tables = tomllib.loads((PACKAGE_FOLDER / "wording.toml").read_text(encoding="utf-8"))
    position = INTERFACES.index(interface)
    return {name: {key: pair[position] for key, pair in table.items()} for name, table in tables.items()}


@cache
def name_language(tag: str, interface: str) -> str:
    """`de-AT` is `German (AT)` or `немецкий (AT)`. An unknown language is shown by its tag."""
    words = load_wording(interface)
    if not tag:
        return words["page"]["no_language"]
    language, _, subtags = tag.partition("-")
    name = words["language"].get(language.lower())
    if not name and interface == "ru":
        name = languages.to_russian_name(tag).lower()
    if not name:
        return tag
    return f"{name} ({subtags})" if subtags else name


def format_number(value: float, interface: str, decimals: int = 0) -> str:
    """`12,345.6` in English, and `12 345,6` in Russian."""
    text = f"{value:,.{decimals}f}"
    return text.replace(",", "\u00a0").replace(".", ",") if interface == "ru" else text


def format_file_size(byte_count: int, interface: str) -> str:
    words = load_wording(interface)["page"]
    if byte_count < _MEGABYTE:
        return f"{max(round(byte_count / _KILOBYTE), 1)}\u00a0{words['kilobytes']}"
    return f"{format_number(byte_count / _MEGABYTE, interface, decimals=1)}\u00a0{words['megabytes']}"
