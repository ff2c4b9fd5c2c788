"""Guesses an encoding from the text itself, by the majority of its records. What a record declares is often wrong.

UTF-8 and the encodings with shifts are told by their form. The eight-bit ones are put to a vote (see `voting`).
"""

import re
from collections import Counter
from typing import NamedTuple

from bridge.carriers.encodings import iso5426, koi7, scoring, voting
from bridge.carriers.encodings.codecs import STRAY, build_decoder, join_surrogate_pairs
from bridge.carriers.encodings.voting import ASCII_BYTES, CLEAR_LEAD, CLOSE_CALL
from bridge.messages import Message
from bridge.regex import compile_lazily

# The eight-bit encodings, each with the cost of how rarely it is met. Of two that read a text alike, the first wins.
_RARITIES = {
    **dict.fromkeys(("cp1251", "cp866", "koi8-r", "cp1252"), 0),
    **dict.fromkeys(("iso8859-5", "cp850"), 1),
    **dict.fromkeys(("mac-cyrillic", "koi8-u"), 2),
    **dict.fromkeys(("cp1250", "cp1125"), 4),
    **dict.fromkeys(("iso8859-2", "cp852", "cp1257", "kz1048"), 5),
    **dict.fromkeys(("iso8859-13", "ptcp154", "tatar-cyr", "cp1254", "mac-roman"), 6),
}
_RARITIES_IN_MARC_21 = {"marc-8": -2, "iso5426": 6}
_RARITIES_IN_UNIMARC = {"marc-8": 3, "iso5426": -5}
"""For the records whose 100 $a declares ISO 5426."""
_RANDOM_LETTER_COST = 3.3

# In telling KOI-7 Н2 from ASCII, how much one word counts for or against Н2, beside the cost of its letters.
_N2_MIXED_CASE_PENALTY = 12
_N2_RARITY_PENALTY = 2
_N2_SIGN_BONUS = 4

_LONG_SAMPLE_BYTES = 4096
_MAX_SCORED_WORDS = 400
_MAX_TRIED_RECORDS = 25
_MAX_COUNTED_RECORDS = 200
_SHIFTED_RUSSIAN = compile_lazily(rb"\x0e[ -?]{0,9}[@-~][ -~]*+(?=[\x0f\x1e\x1f\r\n]|\Z)")
_SEVEN_BIT_WORD = compile_lazily(rb"[A-Z`-~]{2,64}")
_NON_ASCII_WORD = compile_lazily(r"\w*[^\W\x00-\x7f]\w*")
# Three small letters of cp866 are often one character of UTF-8: `сварка` is two.
_CP866_SYLLABLE = compile_lazily(rb"[\xe0-\xef][\xa0-\xaf]{2}")


class Guess(NamedTuple):
    name: str
    rival: str = ""
    """Another encoding that reads the text differently and almost as well. A Message, if none reads it well."""


def guess_encoding(sample: bytes, *, marc: bool = False, seven_bit: bool = True) -> Guess:
    """Guess the encoding of some records or lines. `marc` admits MARC-8 and UNIMARC's sets, and `seven_bit` KOI-7."""
    if _is_long_utf8(sample):
        return Guess("utf-8")
    is_plain = sample.isascii() and b"\x1b" not in sample and b"\x0e" not in sample
    records = split_records(sample) if marc or not is_plain else []
    voters = [record for record in records if not record.isascii()]
    if shifted := find_shifted_encoding(records, marc=marc, seven_bit=seven_bit):
        return Guess(shifted)
    if not voters:
        return _guess_n2_or_ascii(sample) if seven_bit else Guess("utf-8")
    if seven_bit and 100 * count_high_bytes(sample) < len(sample) and _guess_n2_or_ascii(sample) == Guess("koi7-n2"):
        return Guess("koi7-n2")
    counted = voters[:: 1 + len(voters) // _MAX_COUNTED_RECORDS]
    in_utf8 = set(filter(looks_like_utf8, counted))
    if 2 * sum(record in in_utf8 for record in counted) >= len(counted):
        return Guess("utf-8")
    if in_utf8:
        voters = [record for record in voters if not looks_like_utf8(record)]
    guess = _guess_code_page(voters, list_rarities(sample, marc=marc))
    is_real_cp866 = guess.name in ("cp866", "cp1125") and not guess.rival and count_high_bytes(sample) > 3
    return Guess("utf-8") if is_utf8(sample) and not is_real_cp866 else guess


def find_better_encoding(sample: bytes, stated: str, *, marc: bool) -> str:
    """Name an encoding that reads the sample clearly better than the stated one does, if there is one."""
    guess = guess_encoding(sample, marc=marc, seven_bit=False)
    if guess.name == stated or isinstance(guess.rival, Message):
        return ""
    voters = [record for record in split_records(sample) if not record.isascii()]
    if guess.name == "utf-8":
        return "utf-8" if voters and not stated.startswith("utf-") else ""
    if stated.startswith(("utf-", "koi7")):
        return guess.name if count_high_bytes(sample) > max(2, len(split_records(sample)) // 10) else ""
    if not voters:
        return "" if stated.startswith("iso542") else guess.name
    if stated == "iso5427" or guess.name == "iso5427":
        return "" if _reads_as_iso5427(split_records(sample)) == (stated == "iso5427") else guess.name
    poll = voting.take_poll(voters, {stated: 0, guess.name: 0})
    return guess.name if poll.leads[stated] >= CLEAR_LEAD else ""


def split_records(sample: bytes) -> list[bytes]:
    """Cut a sample at the ends of its ISO 2709 records, or else of its lines."""
    return sample.split(b"\x1d") if b"\x1e\x1d" in sample else sample.splitlines()


def list_rarities(sample: bytes, *, marc: bool) -> dict[str, float]:
    """The eight-bit encodings that a sample may be in, each with the cost of how unlikely it is beforehand."""
    if not marc:
        return {**_RARITIES}
    is_declared = iso5426.EXTENDED_LATIN in iso5426.find_declared_sets(sample[:_LONG_SAMPLE_BYTES])
    return {**_RARITIES, **(_RARITIES_IN_UNIMARC if is_declared else _RARITIES_IN_MARC_21)}


def find_shifted_encoding(records: list[bytes], *, marc: bool, seven_bit: bool) -> str:
    """Name the encoding with shifts that most of the records with non-ASCII text are in, if there is one."""
    if marc and _declares_cyrillic_shifts(records) and _reads_as_iso5427(records):
        return "iso5427"
    votes: Counter[str] = Counter()
    for record in records:
        if marc and voting.has_marc8_escapes(record) and not looks_like_utf8(record):
            votes["marc-8"] += 1
        elif seven_bit and b"\x0e" in record and _count_shifted_bytes(record) > count_high_bytes(record):
            votes["koi7"] += 1
        elif not record.isascii():
            votes[""] += 1
    return max(("marc-8", "koi7", ""), key=votes.__getitem__) if votes else ""


def looks_like_utf8(record: bytes) -> bool:
    """Whether a record has non-ASCII text in UTF-8, if perhaps with a few stray bytes."""
    record = _CP866_SYLLABLE.sub(b" ", join_surrogate_pairs(record))
    sound = count_high_bytes(record.decode(errors="ignore").encode())
    stray = count_high_bytes(record) - sound
    if not sound or sound < stray:
        return False
    if sound >= 4 * stray:
        return True
    words = voting.list_non_ascii_words(record)
    return 2 * sum(map(is_utf8, words)) >= len(words)


def count_high_bytes(data: bytes) -> int:
    """Count the bytes above 127."""
    return len(data.translate(None, ASCII_BYTES))


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _is_long_utf8(sample: bytes) -> bool:
    """Whether a long sample is UTF-8, and not just ASCII. It may end up to three bytes into a character."""
    if len(sample) <= _LONG_SAMPLE_BYTES or sample[:-3].isascii() or b"\x1b" in sample:
        return False
    return any(is_utf8(sample[: len(sample) - cut]) for cut in range(4))


def _count_shifted_bytes(record: bytes) -> int:
    return sum(map(len, _SHIFTED_RUSSIAN.findall(record)))


def _declares_cyrillic_shifts(records: list[bytes]) -> bool:
    """Whether 100 $a names a Cyrillic set, and the records use it in a way that KOI8-R would not read."""
    sets = iso5426.find_declared_sets(records[0]) if records else []
    if not {iso5426.BASIC_CYRILLIC, iso5426.EXTENDED_CYRILLIC} & set(sets):
        return False
    return sets[0] == iso5426.BASIC_CYRILLIC or any(map(iso5426.SHIFT.search, records))


def _reads_as_iso5427(records: list[bytes]) -> bool:
    """Whether most of the first records with Cyrillic in that reading have real words, and no stray bytes."""
    verdicts = []
    for record in records:
        fields = record.partition(b"\x1e")[2] if record[:5].strip().isdigit() else record
        if not iso5426.SHIFT.search(fields) and fields.isascii() and not iso5426.find_declared_sets(fields):
            continue
        text = re.sub("\x1f.", " ", iso5426.decode_cyrillic(fields))
        if words := _NON_ASCII_WORD.findall(text)[:_MAX_SCORED_WORDS]:
            # `Rivers` read as Cyrillic is `рИЖЕРС`.
            is_latin = sum(word.swapcase().istitle() for word in words) > sum(map(str.istitle, words))
            verdicts.append(not is_latin and len(STRAY.findall(text)) <= 1 and scoring.measure_misfit(words) < 0)
        if len(verdicts) == _MAX_TRIED_RECORDS:
            break
    return 2 * sum(verdicts) > len(verdicts)


def _guess_code_page(records: list[bytes], rarities: dict[str, float]) -> Guess:
    """Choose the eight-bit encoding that most of these records are in, and name a rival if there is doubt."""
    poll = voting.take_poll(records, rarities)
    decode = build_decoder(poll.winner)
    # A stray byte has a finding of its own, so it is no reason to doubt the whole file.
    high_bytes = set(b"".join(records).translate(None, ASCII_BYTES))
    used = bytes(byte for byte in sorted(high_bytes) if not STRAY.match(decode(bytes([byte]))))
    reading = decode(used)
    rival = next((name for name in poll.leads if build_decoder(name)(used) != reading), "")
    is_plainly_marc8 = poll.winner == "marc-8" and poll.leads.get(rival, 0) >= CLEAR_LEAD  # it is made for odd words
    if not poll.fits and not is_plainly_marc8:
        return Guess(poll.winner, Message("{rival}, or an encoding that is not detected", rival=rival))
    return Guess(poll.winner, rival if rival and poll.leads[rival] < CLOSE_CALL else "")


def _guess_n2_or_ascii(sample: bytes) -> Guess:
    """Tell KOI-7 Н2 from ASCII. Н2 has Russian capitals where ASCII has small letters: `nasosy` is НАСОСЫ."""
    words = Counter(_SEVEN_BIT_WORD.findall(re.sub(rb"\x1f.", b" ", sample)))
    evidence = sum(_weigh_word_for_n2(word) for word, _ in words.most_common(_MAX_SCORED_WORDS))
    if not evidence or evidence < -CLOSE_CALL / 2 or b"http" in sample:
        return Guess("utf-8")
    if evidence < 0:
        return Guess("utf-8", rival="koi7-n2")
    if evidence <= CLOSE_CALL:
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
