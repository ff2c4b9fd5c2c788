"""The word lists of `vocab/headings/`. A file has `[sections]` of entries between commas, and is read on first use."""

import re
from functools import cache

from bridge.datafiles import load_vocab_lines

_FOLDED = str.maketrans("ё‐‑‒–—―−’ʼ`ѣ", "е-------'''е", ".\u0301")
_AROUND_HYPHEN = re.compile(" ?- ?")


def key(text: str) -> str:
    """A word or phrase as the lists hold it: lower case, with е for ё and no full stops."""
    if text.isalpha():
        return text.lower().replace("ё", "е").replace("ѣ", "е").replace("ʼ", "'")
    folded = text.lower().replace(".", ". ").translate(_FOLDED)
    return _AROUND_HYPHEN.sub("-", " ".join(folded.split())) if " " in folded else folded


@cache
def words(file: str, *sections: str) -> frozenset[str]:
    return frozenset(key(entry) for section in sections for entry in _sections(file)[section])


@cache
def endings(file: str, section: str) -> tuple[str, ...]:
    return tuple(_sections(file)[section])


@cache
def shortened(file: str, *sections: str) -> frozenset[str]:
    """The entries that are one word with a full stop."""
    entries = (entry for section in sections for entry in _sections(file)[section])
    return frozenset(key(entry) for entry in entries if entry.endswith(".") and " " not in entry)


@cache
def _sections(file: str) -> dict[str, list[str]]:
    sections: dict[str, list[str]] = {}
    entries: list[str] = []
    for line in load_vocab_lines(f"headings/{file}.txt"):
        if line.startswith("["):
            entries = sections[line.strip("[]")] = []
        else:
            entries += line.split(", ")
    return sections
