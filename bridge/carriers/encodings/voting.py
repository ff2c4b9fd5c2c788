"""Chooses among the eight-bit encodings. Each record votes, by how its words read in each (see `scoring`).

No record's vote is heavier than `_FULL_VOTE`, however long or damaged it is, so the majority decides. An encoding
drops out once it is far behind, and after that only the records that the others read differently are heard.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from bridge.carriers.encodings import marc8, scoring
from bridge.carriers.encodings.codecs import LATIN_ENCODINGS, build_decoder
from bridge.regex import compile_lazily

CLOSE_CALL = 6.0
"""A rival reading within this cost of the best, which is odds of 400 to 1, is worth a finding."""
CLEAR_LEAD = 12.0
"""By how much a reading's cost must be lower to overrule the file's encoding, or to question the user's."""

ASCII_BYTES = bytes(range(128))

_EACH_HIGH_BYTE = b"\x1e".join(bytes([byte]) for byte in range(128, 256))
_FULL_VOTE = 24.0
_HOPELESS = 3.5 * _FULL_VOTE
_MAX_VOTERS = 120
_FIRST_WORDS = 5
_MORE_WORDS = 12
_MAX_SCORED_LETTERS = 32
_MAX_FITTED_WORDS = 100
_MOST_MISFIT = 6.0
_MOST_MISFIT_OF_WORD = 2.0
_NON_SORT_MARK = compile_lazily("[\x98\x9c]")  # it is scored as a plain sign
_SUBFIELD_CODE = compile_lazily(rb"[\x1f^$][A-Za-z]")
_NON_ASCII_WORD = compile_lazily(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*+")


class Poll(NamedTuple):
    """The outcome of a vote."""

    leads: dict[str, float]
    """How far the winner is ahead of each encoding. The winner comes first, and the others in order."""
    words: list[bytes]
    """Some words of the records that were heard, but not of those that are clearly in another encoding."""

    @property
    def winner(self) -> str:
        return next(iter(self.leads))

    @property
    def fits(self) -> bool:
        """Whether the winner's reading is like real text. The best of many readings may still be nonsense."""
        return is_real_text(self.words, self.winner)


def take_poll(records: list[bytes], rarities: Mapping[str, float]) -> Poll:
    """Let records with non-ASCII text vote. `rarities` has the encodings that stand, each with a cost to start at."""
    totals = dict(rarities)
    standing = tuple(totals)
    heard: dict[tuple[bytes, ...], dict[str, float]] = {}
    voters = 0
    for record in _shuffle(records):
        if len(standing) < len(totals) and not record.translate(None, _find_agreed_bytes(standing)):
            continue
        words = tuple(list_non_ascii_words(record))
        is_repeated = words in heard
        if "marc-8" in standing and has_marc8_escapes(record):
            heard[words] = {name: 0 if name == "marc-8" else _FULL_VOTE for name in standing}
        elif not is_repeated:
            heard[words] = _cast_vote(words, standing)
        least = min(heard[words][name] for name in standing)
        for name in totals:
            against = heard[words][name] - least if name in standing else _FULL_VOTE
            if against >= CLOSE_CALL or not is_repeated:  # a close call is no surer for being repeated
                totals[name] += against
        best = min(totals[name] for name in standing)
        standing = tuple(name for name in standing if totals[name] - best < _HOPELESS)
        voters += 1
        if len(standing) == 1 or voters == _MAX_VOTERS:
            break
    winner, *others = sorted(totals, key=totals.__getitem__)
    own_words = (word for words, vote in heard.items() if vote[winner] < _FULL_VOTE for word in words[:_MORE_WORDS])
    leads = {name: totals[name] - totals[winner] for name in (winner, *others)}
    return Poll(leads, list(dict.fromkeys(own_words)))


def is_real_text(words: list[bytes], encoding: str) -> bool:
    """Whether these words read like text of some language. A sign that stands alone, such as `°`, is no evidence."""
    texts = [text for word in words[:_MAX_FITTED_WORDS] if _is_word(text := _decode_word(word, encoding))]
    return scoring.measure_misfit(texts) <= _MOST_MISFIT


def are_all_real(words: list[bytes], encoding: str) -> bool:
    """Whether each of these words is so like a real one that no other encoding need be tried."""
    return all(_is_real_word(word, encoding) for word in words)


def list_non_ascii_words(data: bytes) -> list[bytes]:
    """List the different words that have a byte above 127. A subfield code is no part of a word."""
    words = _NON_ASCII_WORD.findall(_SUBFIELD_CODE.sub(b" ", data))
    return list(dict.fromkeys(word[:_MAX_SCORED_LETTERS] for word in words))


def has_marc8_escapes(record: bytes) -> bool:
    """Whether a record has more than one MARC-8 escape to ten runs of non-ASCII bytes. Fewer are damage."""
    if b"\x1b" not in record:
        return False
    return 10 * len(marc8.ESCAPE_SEQUENCE.findall(record)) > len(_NON_ASCII_WORD.findall(record))


def _cast_vote(words: tuple[bytes, ...], encodings: tuple[str, ...]) -> dict[str, float]:
    """Say how much worse than the best each encoding reads one record's words.

    A few words rule out most encodings. The rest are told apart by the words that they read differently.
    """
    first_words = sorted(words, key=lambda word: len(word) < 3)[:_FIRST_WORDS]
    vote = dict.fromkeys(encodings, _FULL_VOTE) | _compare_readings(first_words, _skip_latin(first_words, encodings))
    close = tuple(name for name in encodings if vote[name] < _FULL_VOTE)
    agreed = _find_agreed_bytes(close) if len(words) > _FIRST_WORDS else b""
    if disputed := [word for word in words if word not in first_words and word.translate(None, agreed)]:
        vote |= _compare_readings(first_words + disputed[:_MORE_WORDS], close)
    return vote


def _skip_latin(words: list[bytes], encodings: tuple[str, ...]) -> tuple[str, ...]:
    """Leave out the encodings for Latin letters if a word has five different non-ASCII bytes, and no others."""
    if any(len(set(word)) >= 5 and min(word) > 127 for word in words):
        return tuple(name for name in encodings if name not in LATIN_ENCODINGS) or encodings
    return encodings


def _compare_readings(words: list[bytes], encodings: Iterable[str]) -> dict[str, float]:
    costs = {name: scoring.score_words(_decode_word(word, name) for word in words) for name in encodings}
    least = min(costs.values())
    return {name: min(cost - least, _FULL_VOTE) for name, cost in costs.items()}


@lru_cache(maxsize=16384)
def _decode_word(word: bytes, encoding: str) -> str:
    text = build_decoder(encoding)(word + b" ").removesuffix(" ")  # the blank shows up a diacritic with no letter
    return _NON_SORT_MARK.sub("'", text) if encoding in ("marc-8", "iso5426") else text


@lru_cache(maxsize=16384)
def _is_real_word(word: bytes, encoding: str) -> bool:
    text = _decode_word(word, encoding)
    letters = text.strip(scoring.PUNCTUATION)
    if len(letters) <= 1 or letters.isascii():
        return letters.isalpha() or not letters
    return scoring.measure_misfit([letters]) <= _MOST_MISFIT_OF_WORD and not scoring.has_odd_pair(letters)


def _is_word(text: str) -> bool:
    return len(text) > 1 and any(map(str.isalpha, text))


@lru_cache(maxsize=1024)
def _find_agreed_bytes(encodings: tuple[str, ...]) -> bytes:
    """The bytes that all of these encodings read alike."""
    readings = zip(*map(_read_high_bytes, encodings), strict=True)
    return ASCII_BYTES + bytes(byte for byte, characters in enumerate(readings, 128) if len(set(characters)) == 1)


@cache
def _read_high_bytes(encoding: str) -> list[str]:
    return build_decoder(encoding)(_EACH_HIGH_BYTE).split("\x1e")


def _shuffle(records: list[bytes]) -> Iterator[bytes]:
    """Yield every record once, in long steps, so that the first few come from all over the sample."""
    step = max(1, round(0.618 * len(records)))
    while math.gcd(step, len(records)) > 1:
        step += 1
    return (records[turn * step % len(records)] for turn in range(len(records)))
