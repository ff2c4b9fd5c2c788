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
from bridge.site.collation import mend_mixed_words
from bridge.site.edition import Edition
from bridge.site.rendering import TextFiles, render_data_script

_TERMS_PER_FILE = 200
_WORD_FILE_SIZE = 4_000  # in numbers of terms; two letters of a word count as one

# The order of results that have the same key.
_PREFERRED_TERM, _SYNONYM, _ASCRIPTOR = range(3)

_WORD = re.compile(r"[^\W_]+")

_WordRow = tuple[str, list[int]]
"""A word, and the numbers of the terms that have it."""


class _SearchTerm(NamedTuple):
    """A label or a notation that can be searched for. Terms sort by their fields, in this order."""

    encoded_key: bytes
    rank: int
    key: str
    text: str
    """Empty for a hidden label, which finds its concept but is never shown."""
    language: str
    entry_key: str


class _MarkRemover(dict[int, str]):
    """A table for `str.translate` that drops combining marks. It fills itself on demand."""

    def __missing__(self, code: int) -> str:
        self[code] = "" if unicodedata.category(chr(code)).startswith("M") else chr(code)
        return self[code]


_WITHOUT_MARKS = _MarkRemover({ord("ς"): "σ", ord("ß"): "ss", ord("\u00ad"): ""})


def search_key(text: str) -> str:
    """The text's words in lower case, with no accents and no ё. `searchKey` in `site.js` must give the same."""
    plain = unicodedata.normalize("NFKD", text).lower().replace("и\u0306", "й").translate(_WITHOUT_MARKS)
    return " ".join(_WORD.findall(mend_mixed_words(plain)) or plain.split())


def render_search_index(editions: list[Edition], folder: str) -> TextFiles:
    """The scripts of the index. One index serves every edition."""
    contents = editions[0].contents
    terms: list[_SearchTerm] = []
    for key, entry in contents.entries.items():
        terms += _collect_terms(entry, with_labels=key not in contents.bare_ascriptors)
    terms.sort()
    for number, start in enumerate(range(0, len(terms), _TERMS_PER_FILE)):
        rows = [_term_to_row(term, editions) for term in terms[start : start + _TERMS_PER_FILE]]
        yield f"{folder}terms-{number}.js", render_data_script(rows)
    word_files = _split_into_files(_index_words(terms))
    for number, word_rows in enumerate(word_files):
        yield f"{folder}words-{number}.js", render_data_script(word_rows)
    guide = {
        "size": _TERMS_PER_FILE,
        "interfaces": [edition.interface for edition in editions],
        "terms": [term.key for term in terms[::_TERMS_PER_FILE]],
        "words": [first_word for (first_word, _), *_ in word_files],
    }
    yield f"{folder}guide.js", render_data_script(guide)


def _collect_terms(entry: Entry, *, with_labels: bool) -> Iterator[_SearchTerm]:
    """A term for each distinct key among the entry's labels and notations. A visible label wins over a hidden one."""
    candidates = [(label.text, label.language, label.role) for label in entry.labels] if with_labels else []
    candidates += [(notation, "", LabelRole.PREFERRED) for notation in entry.notations]
    seen = set()
    for text, language, role in sorted(candidates, key=lambda candidate: candidate[2] is LabelRole.HIDDEN):
        key = search_key(text)
        if not key or key in seen:
            continue
        seen.add(key)
        yield _SearchTerm(
            encoded_key=_encode_as_javascript(key),
            rank=_rank_term(entry, role),
            key=key,
            text="" if role is LabelRole.HIDDEN else text,
            language=language,
            entry_key=entry.key,
        )


def _rank_term(entry: Entry, role: LabelRole) -> int:
    if isinstance(entry, Ascriptor):
        return _ASCRIPTOR
    return _PREFERRED_TERM if role is LabelRole.PREFERRED else _SYNONYM


def _term_to_row(term: _SearchTerm, editions: list[Edition]) -> list[object]:
    """A row of `terms-N.js`. It ends with the entry's name in each interface, or null where that is the term itself."""
    names = [edition.names[term.entry_key] for edition in editions]
    name_texts = [None if name.text == term.text else name.text for name in names]
    return [term.key, term.text, term.language, names[0].notation, names[0].state, names[0].folder, *name_texts]


def _index_words(terms: list[_SearchTerm]) -> list[_WordRow]:
    """A row for each word of the terms, in order."""
    term_numbers: dict[str, list[int]] = {}
    for number, term in enumerate(terms):
        for word in set(term.key.split()):
            term_numbers.setdefault(word, []).append(number)
    return [(word, term_numbers[word]) for word in sorted(term_numbers, key=_encode_as_javascript)]


def _split_into_files(rows: list[_WordRow]) -> list[list[_WordRow]]:
    """Share the rows out among files of about one size. A row is never split."""
    files: list[list[_WordRow]] = []
    room = 0
    for word, term_numbers in rows:
        size = len(term_numbers) + len(word) // 2
        if size > room:
            files.append([])
            room = _WORD_FILE_SIZE
        files[-1].append((word, term_numbers))
        room -= size
    return files


def _encode_as_javascript(key: str) -> bytes:
    """Bytes that sort as JavaScript's strings do: by UTF-16 units, and not by characters."""
    return key.encode("utf-16-be")
