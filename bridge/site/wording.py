"""The interface's words in each of its languages, from `wording.toml`."""

import tomllib
from functools import cache

from bridge.model import languages
from bridge.site.rendering import HERE

INTERFACES = ("ru", "en")

Wording = dict[str, dict[str, str]]
"""By table, then by name, in the file's order."""


@cache
def wording(interface: str) -> Wording:
    tables = tomllib.loads((HERE / "wording.toml").read_text(encoding="utf-8"))
    place = INTERFACES.index(interface)
    return {table: {name: both[place] for name, both in words.items()} for table, words in tables.items()}


@cache
def language_name(tag: str, interface: str) -> str:
    if not tag:
        return wording(interface)["page"]["no_language"]
    language, _, subtags = tag.partition("-")
    name = wording(interface)["language"].get(language.lower())
    name = name or (languages.to_russian_name(tag).lower() if interface == "ru" else "")
    return f"{name} ({subtags})" if name and subtags else name or tag


def number(value: float, interface: str, decimals: int = 0) -> str:
    text = f"{value:,.{decimals}f}"
    return text.replace(",", "\u00a0").replace(".", ",") if interface == "ru" else text


def file_size(size: int, interface: str) -> str:
    words = wording(interface)["page"]
    if size < 1_000_000:
        return f"{max(round(size / 1000), 1)}\u00a0{words['kilobytes']}"
    return f"{number(size / 1e6, interface, 1)}\u00a0{words['megabytes']}"
