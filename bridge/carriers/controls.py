"""Replaces the control characters that a syntax cannot hold with their visible symbols, such as ␇."""

import re

from bridge.messages import Message
from bridge.model.record import STRAY_DELIMITER
from bridge.regex import compile_lazily
from bridge.run import Run

NOT_IN_XML = compile_lazily("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
DIRECTION_MARKS = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
"""The invisible characters that order right-to-left text on a screen."""

_WITHOUT_DIRECTION_MARKS = str.maketrans("", "", DIRECTION_MARKS)
_CONTROL_PICTURES = 0x2400  # the Unicode block that has a symbol for each control character
_SYMBOLS = {chr(code): chr(_CONTROL_PICTURES + code) for code in range(0x20)} | {STRAY_DELIMITER: "␟"}


def remove_direction_marks(text: str) -> str:
    return text.translate(_WITHOUT_DIRECTION_MARKS)


def replace_controls(text: str, forbidden: re.Pattern[str], run: Run, field: str = "") -> str:
    """Replace each character that `forbidden` matches with its symbol, and warn if there was any."""
    found = sorted(set(forbidden.findall(text)))
    if not found:
        return text
    symbols = {character: _SYMBOLS.get(character, "\ufffd") for character in found}
    message = Message(
        "the output cannot hold a control character; written as {symbols}", symbols=" ".join(symbols.values())
    )
    run.warn("control-character", message, field)
    return forbidden.sub(lambda match: symbols[match[0]], text)
