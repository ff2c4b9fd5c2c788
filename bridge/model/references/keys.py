"""The keys of schemes and entries, and the URIs that are minted from them."""

import re
from collections.abc import Iterable, Sequence
from urllib.parse import unquote
from zlib import crc32

from bridge.model.graph import percent_encode
from bridge.model.vocabulary import Described, Entry, Scheme
from bridge.run import PLACEHOLDER_BASE, Run

SCHEME_KEY = "scheme"

_LONGEST_KEY = 150  # bytes
_NOT_IN_SEGMENT = re.compile(r"[^\w.-]|\A\.|\.\Z")


def get_uri(described: Described, run: Run) -> str:
    """Its own URI, or else its key under the base."""
    return described.uri or choose_base(described, run) + _key_to_segment(described.key)


def choose_base(described: Described, run: Run) -> str:
    """The base that its URI was minted under before, so that a published URI lasts; or else the run's."""
    base = described.base
    return base if base and base != PLACEHOLDER_BASE else run.require_base_uri()


def uri_to_key(base: str, uri: str) -> str:
    """The key that `uri` would be minted from under `base`, or an empty string."""
    if not base or not uri.startswith(base):
        return ""
    segment = uri[len(base) :]
    key = unquote(segment)
    return key if _key_to_segment(key) == segment else ""


class Keys:
    """Hands out keys, each once."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._last_suffix: dict[str, int] = {}

    def claim(self, wanted: str, otherwise: str = "") -> str:
        """`wanted` if it is free, else `otherwise`, else `wanted-2` and so on."""
        key = (_text_to_key(otherwise) or wanted) if wanted in self._taken else wanted
        while key in self._taken:
            self._last_suffix[wanted] = suffix = self._last_suffix.get(wanted, 1) + 1
            key = f"{wanted}-{suffix}"
        self._taken.add(key)
        return key


def propose_key(entry: Entry) -> str:
    """A key from the entry's code, else its id, else its headword. The first two outlast a relabelling."""
    if entry.notations:
        name = entry.notations[0]
    elif entry.id:
        name = entry.id
    else:
        headword = entry.headword()
        name = headword.text if headword else ""
    return _text_to_key(name) or "entry"


def mint_keys(schemes: Sequence[Scheme], entries: Sequence[Entry], keys: Keys) -> list[str]:
    """A key for each scheme, then each entry. Of two that want one key, the lower identifier gets it."""
    minted = [keys.claim(SCHEME_KEY) for _ in schemes] + [""] * len(entries)
    ids = [entry.id for entry in entries]
    for place in sorted(range(len(entries)), key=ids.__getitem__):
        minted[len(schemes) + place] = keys.claim(propose_key(entries[place]), ids[place])
    return minted


def _text_to_key(text: str) -> str:
    """`Насосы АЭС` to `Насосы_АЭС`. A key may become a file's name, so a long one is cut and ends in a digest."""
    key = "_".join(text.split())
    if len(key) <= _LONGEST_KEY // 4 or len(key.encode()) <= _LONGEST_KEY:
        return key
    return f"{key.encode()[: _LONGEST_KEY - 9].decode(errors='ignore')}_{crc32(key.encode()):08x}"


def _key_to_segment(key: str) -> str:
    """A key as the last segment of a URI. Letters of every script stay readable, and the rest is percent-encoded."""
    if key.isalnum():
        return key
    return _NOT_IN_SEGMENT.sub(percent_encode, key)
