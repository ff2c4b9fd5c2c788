"""Guesses an encoding from the text itself. What a record declares about its encoding is often wrong.

The words of a sample are read in each encoding, and the reading with the lowest cost wins (see `scoring`).
"""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from bridge.carriers.encodings import koi7, marc8, scoring
from bridge.carriers.encodings.codecs import CYRILLIC_ENCODINGS, WESTERN_ENCODINGS, build_decoder
from bridge.messages import Message

ASCII_BYTES = bytes(range(128))

_CLOSE_CALL = 6.0
"""A rival reading within this cost of the best, which is odds of 400 to 1, is worth a finding."""
_ENCODING_COSTS = {"mac-cyrillic": 2, "iso8859-5": 1, "marc-8": -2}
"""How rare an encoding is. MARC-8 is only tried on MARC 21, where it is usual."""
_NONSENSE_LETTER_COST = 6.5  # a letter of real text costs about 3 in Russian, and 4 to 5 with an accent
_RANDOM_LETTER_COST = 3.3

# In telling KOI-7 Н2 from ASCII, how much one word counts for or against Н2, beside the cost of its letters.
_N2_MIXED_CASE_PENALTY = 12
_N2_RARITY_PENALTY = 2
_N2_SIGN_BONUS = 4

_LONG_SAMPLE_BYTES = 4096
_MAX_SCORED_WORDS = 400
_MAX_SCORED_LETTERS = 64
_SUBFIELD_CODE = re.compile(rb"[\x1f^$][A-Za-z]")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_SHIFTED_RUSSIAN = re.compile(rb"\x0e[ -?]{0,9}[@-~][ -~]*+(?=[\x0f\x1e\x1f\r\n]|\Z)")
_SEVEN_BIT_WORD = re.compile(rb"[A-Z`-~]{2,64}")


class Guess(NamedTuple):
    name: str
    rival: str = ""
    """Another encoding that reads the text differently and almost as well. A Message, if we cannot name it."""


def guess_encoding(sample: bytes, *, marc: bool = False, seven_bit: bool = True) -> Guess:
    """Guess the encoding of a file's first bytes, or of one record. `marc` admits MARC-8, and `seven_bit` KOI-7.

    Evidence is weighed against the size of the sample, so that one damaged record does not decide for a whole file.
    """
    if _is_long_utf8(sample):
        return Guess("utf-8")
    words = count_non_ascii_words(sample)
    if marc and _is_marc8_with_escapes(sample, words):
        return Guess("marc-8")
    high_bytes = count_high_bytes(sample)
    if seven_bit and sum(map(len, _SHIFTED_RUSSIAN.findall(sample))) > high_bytes:
        return Guess("koi7")
    if not words:
        return _guess_n2_or_ascii(sample) if seven_bit else Guess("utf-8")
    if seven_bit and 10 * high_bytes < len(sample) and _guess_n2_or_ascii(sample) == Guess("koi7-n2"):
        return Guess("koi7-n2")
    non_utf8_words = Counter({word: count for word, count in words.items() if not is_utf8(word)})
    if 2 * non_utf8_words.total() < words.total():
        return Guess("utf-8")
    return _guess_code_page(non_utf8_words, marc=marc)


def count_non_ascii_words(data: bytes) -> Counter[bytes]:
    """Count how often each word with a byte above 127 in it occurs. A subfield code is no part of a word."""
    if data.isascii():
        return Counter()
    return Counter(word for word in _WORD.findall(_SUBFIELD_CODE.sub(b" ", data)) if not word.isascii())


def count_high_bytes(data: bytes) -> int:
    """Count the bytes above 127."""
    return len(data.translate(None, ASCII_BYTES))


def score_encodings(words: Counter[bytes], encodings: Iterable[str]) -> dict[str, float]:
    """Give the cost of reading these words in each encoding. The lowest cost is the likeliest reading."""
    scored_words = _pick_scored_words(words)
    costs = {}
    for encoding in encodings:
        cost_of_words = sum(scoring.score_word(_decode_word(word, encoding)) for word in scored_words)
        costs[encoding] = _ENCODING_COSTS.get(encoding, 0) + cost_of_words
    return costs


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _is_long_utf8(sample: bytes) -> bool:
    """Whether a long sample is UTF-8, and not just ASCII. It may end up to three bytes into a character."""
    if len(sample) <= _LONG_SAMPLE_BYTES or sample[:-3].isascii():
        return False
    return any(is_utf8(sample[: len(sample) - cut]) for cut in range(4))


def _is_marc8_with_escapes(sample: bytes, words: Counter[bytes]) -> bool:
    """Whether a sample has more than one MARC-8 escape to ten non-ASCII words, and those words are not all UTF-8."""
    escapes = len(marc8.ESCAPE_SEQUENCE.findall(sample))
    return 10 * escapes > words.total() and not (words and all(map(is_utf8, words)))


def _guess_code_page(words: Counter[bytes], *, marc: bool) -> Guess:
    """Choose the eight-bit encoding in which these words are likeliest, and name a rival if the call is close."""
    encodings = [*CYRILLIC_ENCODINGS, *WESTERN_ENCODINGS]
    if marc:
        encodings.append("marc-8")
    costs = score_encodings(words, encodings)
    best, *others = sorted(costs, key=costs.__getitem__)
    letters = sum(map(count_high_bytes, _pick_scored_words(words)))
    if costs[best] > _NONSENSE_LETTER_COST * (letters + 2) and best != "marc-8":
        return Guess(best, rival=Message("an encoding that is not detected"))
    for other in others:
        is_close = costs[other] - costs[best] < _CLOSE_CALL
        if is_close and any(_decode_word(word, other) != _decode_word(word, best) for word in words):
            return Guess(best, rival=other)
    return Guess(best)


def _pick_scored_words(words: Counter[bytes]) -> list[bytes]:
    """Take the commonest words, and cut the very long ones short, so that scoring takes little time."""
    return [word[:_MAX_SCORED_LETTERS] for word, _ in words.most_common(_MAX_SCORED_WORDS)]


def _decode_word(word: bytes, encoding: str) -> str:
    """Decode a word. One that is not in the encoding becomes replacement characters, which cost much."""
    try:
        return build_decoder(encoding)(word + b" ").removesuffix(" ")  # the blank shows up a diacritic with no letter
    except UnicodeDecodeError:
        return "\ufffd" * len(word)


def _guess_n2_or_ascii(sample: bytes) -> Guess:
    """Tell KOI-7 Н2 from ASCII. Н2 has Russian capitals where ASCII has small letters: `nasosy` is НАСОСЫ."""
    words = Counter(_SEVEN_BIT_WORD.findall(re.sub(rb"\x1f.", b" ", sample)))
    evidence = sum(_weigh_word_for_n2(word) for word, _ in words.most_common(_MAX_SCORED_WORDS))
    if not evidence or evidence < -_CLOSE_CALL / 2 or b"http" in sample:
        return Guess("utf-8")
    if evidence < 0:
        return Guess("utf-8", rival="koi7-n2")
    if evidence <= _CLOSE_CALL:
        return Guess("koi7-n2", rival="utf-8")
    return Guess("koi7-n2")


def _weigh_word_for_n2(word: bytes) -> float:
    """Weigh one word as evidence: above 0 if it reads better as Russian in KOI-7 Н2, below 0 if as Latin letters."""
    if word.isupper() or not word.strip(b"`{|}~"):
        return 0
    if word != word.lower():  # in Н2 this would be a Latin capital with Russian letters after it
        return -_N2_MIXED_CASE_PENALTY
    if len(word) <= 3:
        return 0
    # Latin letters may spell another language than English, at about the cost of letters at random.
    latin_cost = min(scoring.score_letter_pairs(word.decode(), "en"), _RANDOM_LETTER_COST * (len(word) + 1))
    russian_cost = scoring.score_letter_pairs(koi7.decode_n2(word).lower(), "ru")
    evidence = latin_cost - russian_cost - _N2_RARITY_PENALTY
    if not word.isalpha():  # the signs `{|}~ are the letters ЮШЭЩЧ
        evidence += _N2_SIGN_BONUS
    return evidence
