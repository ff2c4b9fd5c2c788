"""The search index, cut into small scripts so that a query loads only a few.

`terms-N.js` hold every label and notation in order, for finding those that begin with the query. `words-N.js`
list the terms in which each word stands. `guide.js` has the first key of each file.
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from bridge.model.kinds import LabelRole
from bridge.model.vocabulary import Ascriptor, Entry
from bridge.site.collation import unmixed
from bridge.site.edition import Edition
from bridge.site.rendering import data_script

TERMS_A_FILE = 200
_POSTINGS_A_FILE = 4_000

_WORD = re.compile(r"[^\W_]+")


class _Unmarked(dict[int, str]):
    def __missing__(self, code: int) -> str:
        self[code] = "" if unicodedata.category(chr(code)).startswith("M") else chr(code)
        return self[code]


_UNMARKED = _Unmarked({ord("ς"): "σ", ord("ß"): "ss", ord("\u00ad"): ""})


class _Term(NamedTuple):
    order: bytes
    """The key as JavaScript compares it."""
    lesser: int
    """Among equal keys, a preferred label leads."""
    key: str
    text: str
    """Empty for a hidden label, which finds its concept but is never shown."""
    language: str
    entry: str


def search_key(text: str) -> str:
    """Words in lower case, with no accents and no ё. `searchKey` in `site.js` must give the same."""
    plain = unicodedata.normalize("NFKD", text).lower().replace("и\u0306", "й").translate(_UNMARKED)
    return " ".join(_WORD.findall(unmixed(plain)) or plain.split())


def files(editions: list[Edition], folder: str) -> Iterator[tuple[str, str]]:
    contents = editions[0].contents
    referrals = contents.mere_referrals
    terms = sorted(term for key, entry in contents.entries.items() for term in _terms(entry, key not in referrals))
    for number, start in enumerate(range(0, len(terms), TERMS_A_FILE)):
        rows = [_row(term, editions) for term in terms[start : start + TERMS_A_FILE]]
        yield f"{folder}terms-{number}.js", data_script(rows)
    word_files = _word_files(terms)
    for number, words in enumerate(word_files):
        yield f"{folder}words-{number}.js", data_script(words)
    guide = {
        "size": TERMS_A_FILE,
        "interfaces": [each.interface for each in editions],
        "terms": [term.key for term in terms[::TERMS_A_FILE]],
        "words": [words[0][0] for words in word_files],
    }
    yield f"{folder}guide.js", data_script(guide)


def _terms(entry: Entry, with_labels: bool) -> Iterator[_Term]:
    texts = [(label.text, label.language, label.role) for label in entry.labels if with_labels]
    texts += [(notation, "", LabelRole.PREFERRED) for notation in entry.notations]
    seen = set()
    for text, language, role in sorted(texts, key=lambda each: each[2] is LabelRole.HIDDEN):
        if (key := search_key(text)) and key not in seen:
            seen.add(key)
            # An ascriptor comes after the concepts that its headword leads to.
            lesser = 2 if isinstance(entry, Ascriptor) else int(role is not LabelRole.PREFERRED)
            yield _Term(_order(key), lesser, key, "" if role is LabelRole.HIDDEN else text, language, entry.key)


def _row(term: _Term, editions: list[Edition]) -> list[object]:
    """The key, the term, its language, the entry's notation, state and folder; then its name in each interface."""
    names = [each.names[term.entry] for each in editions]
    _, _, notation, state, folder = names[0]
    texts = [None if name.text == term.text else name.text for name in names]
    return [term.key, term.text, term.language, notation, state, folder, *texts]


def _word_files(terms: list[_Term]) -> list[list[tuple[str, list[int]]]]:
    postings: dict[str, list[int]] = {}
    for number, term in enumerate(terms):
        for word in set(term.key.split()):
            postings.setdefault(word, []).append(number)
    word_files: list[list[tuple[str, list[int]]]] = []
    room = 0
    for word in sorted(postings, key=_order):
        size = len(postings[word]) + len(word) // 2
        if size > room:
            word_files.append([])
            room = _POSTINGS_A_FILE
        word_files[-1].append((word, postings[word]))
        room -= size
    return word_files


def _order(key: str) -> bytes:
    return key.encode("utf-16-be")
