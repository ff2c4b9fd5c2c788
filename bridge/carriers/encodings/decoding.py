"""Decodes a file record by record, and notices a record that is in another encoding than the rest."""

import re
from functools import cache
from typing import NamedTuple

from bridge.carriers.encodings import detection
from bridge.carriers.encodings.codecs import CYRILLIC_ENCODINGS, WESTERN_ENCODINGS, Decoder, build_decoder
from bridge.carriers.encodings.detection import ASCII_BYTES
from bridge.carriers.encodings.scoring import PUNCTUATION
from bridge.findings import RecordError
from bridge.messages import Message
from bridge.run import Run

_SHIFT_OUT, _SHIFT_IN = b"\x0e", b"\x0f"  # KOI-7 changes its alphabet with these
_ESCAPE = b"\x1b"  # MARC-8 changes its character set with this
_UTF8_CHARACTER_START = re.compile(rb"[\xc2-\xf4][\x80-\xbf]")
_NON_LATIN_WORD = re.compile(rb"[\x80-\xff]{4}")
_RUSSIAN_LETTERS = "".join(map(chr, range(ord("А"), ord("я") + 1))) + "Ёё"
_COMMON_LETTERS = "оеаинтсрвлОЕАИНТСРВЛ"  # two thirds of any Russian text
_SCORED_ENCODINGS = (*CYRILLIC_ENCODINGS, *WESTERN_ENCODINGS, "marc-8")
_CLEAR_LEAD = 12.0
"""By how much another encoding's cost must be lower for a record to be read in it."""


class Encoding(NamedTuple):
    """A file's encoding. Each record is judged alone, so the result is the same in any worker process."""

    name: str
    stated: bool = False
    """The user named it, so no other is tried."""
    marc: bool = False
    """The file is MARC 21, so a record of it may be in MARC-8."""

    @property
    def is_dkoi(self) -> bool:
        return self.name.startswith("dkoi")

    def decode(self, data: bytes, run: Run) -> str:
        """Decode one record or line. Warn if it is in another encoding, and raise a RecordError if it is in none."""
        return self.decode_and_get_decoder(data, run)[0]

    def decode_and_get_decoder(self, data: bytes, run: Run) -> tuple[str, Decoder]:
        """Like `decode`, but also return the function that was used, so that parts of the data can be decoded alike."""
        name = self.name
        if not self.stated and not self._is_plausible(data):
            name = self._choose_encoding(data)
        decode = build_decoder(name)
        try:
            text = decode(data)
        except UnicodeDecodeError as error:
            may_try_another = not self.stated and name == self.name
            name = self._choose_encoding(data) if may_try_another else self.name
            if name == self.name:
                raise self._build_byte_error(error) from error
            text, decode = Encoding(name, stated=True).decode_and_get_decoder(data, run)
        if name != self.name:
            message = Message("this record is in {own}, and the file began in {first}", own=name, first=self.name)
            run.warn("encoding-changed", message)
        return text, decode

    def _is_plausible(self, data: bytes) -> bool:
        """Whether a record looks at a glance as if it is in the file's encoding. Only the others are scored."""
        if data.isascii():
            looks_like_koi7 = _SHIFT_OUT in data and self.name != "koi7"
            looks_like_marc8 = self.marc and _ESCAPE in data and self.name != "marc-8"
            return not (looks_like_koi7 or looks_like_marc8)
        if self.name.startswith(("utf-", "dkoi")):
            return True
        high_bytes = data.translate(None, ASCII_BYTES)
        if _UTF8_CHARACTER_START.match(high_bytes) and detection.is_utf8(data):
            return False
        if self.name in CYRILLIC_ENCODINGS:
            return _is_plausible_russian(high_bytes, self.name)
        return _ESCAPE in data or not _NON_LATIN_WORD.search(data)

    def _choose_encoding(self, data: bytes) -> str:
        """Name the encoding to read a doubtful record in: the file's own, unless another is clearly better."""
        if self.name.startswith(("utf-16", "dkoi")):  # the whole stream has been recoded
            return self.name
        words = detection.count_non_ascii_words(data)
        has_shifts = _SHIFT_OUT in data and _SHIFT_IN in data
        best = detection.guess_encoding(data, marc=self.marc, seven_bit=has_shifts).name
        if best == "utf-8" or not words or self.name not in _SCORED_ENCODINGS:
            return best if self._is_change_of_encoding(data, best) else self.name
        costs = detection.score_encodings(words, (best, self.name))
        return best if costs[self.name] - costs[best] > _CLEAR_LEAD else self.name

    def _is_change_of_encoding(self, data: bytes, other: str) -> bool:
        """Whether a record is really in the `other` encoding, and not in the file's own with a few damaged bytes."""
        if other == "utf-8":
            return detection.is_utf8(data) and not data.isascii()
        if data.isascii():
            return other != "koi7-n2"
        if self.name != "utf-8":
            return bool(_NON_LATIN_WORD.search(data))
        valid_utf8 = data.decode(errors="ignore").encode()
        return 2 * detection.count_high_bytes(valid_utf8) <= detection.count_high_bytes(data)

    def _build_byte_error(self, error: UnicodeDecodeError) -> RecordError:
        byte = error.object[error.start : error.start + 1].hex().upper()
        message = Message("the byte 0x{byte} is not {encoding} where it stands", byte=byte, encoding=self.name)
        return RecordError("undecodable", message)


def _is_plausible_russian(high_bytes: bytes, encoding: str) -> bool:
    """Whether a record's bytes above 127 are Russian letters and punctuation, with enough of the common letters."""
    if high_bytes.translate(None, _encode_russian_characters(encoding)):
        return False
    rare = _count_rare_bytes(high_bytes, encoding)
    if 2 * rare < len(high_bytes):
        return True
    # Text that is short of the common letters is suspect only if another encoding finds many more of them.
    return not any(4 * _count_rare_bytes(high_bytes, other) < 3 * rare for other in CYRILLIC_ENCODINGS)


def _count_rare_bytes(high_bytes: bytes, encoding: str) -> int:
    """Count the bytes that are not among the ten commonest Russian letters in this encoding."""
    return len(high_bytes.translate(None, _encode_common_letters(encoding)))


@cache
def _encode_russian_characters(encoding: str) -> bytes:
    return (_RUSSIAN_LETTERS + PUNCTUATION).encode(encoding, "ignore")


@cache
def _encode_common_letters(encoding: str) -> bytes:
    return _COMMON_LETTERS.encode(encoding)
