"""Makes a literal's language tag well-formed by BCP 47, which strict parsers insist on."""

import re
from functools import cache

from bridge.messages import Message
from bridge.model.graph import Literal, Node
from bridge.run import Position, Run

_QUOTED_CHARACTERS = 60
_MOST_SUBTAGS = 20

# BCP 47 §2.1
_PRIVATE_USE = "x(?:-[a-z0-9]{1,8})+"
_WELL_FORMED = (
    "(?:[a-z]{2,3}(?:-[a-z]{3}){0,3}|[a-z]{4,8})"  # language
    "(?:-[a-z]{4})?"  # script
    "(?:-[a-z]{2}|-[0-9]{3})?"  # region
    "(?:-[a-z0-9]{5,8}|-[0-9][a-z0-9]{3})*"  # variants
    "(?:-[0-9a-wyz](?:-[a-z0-9]{2,8})+)*"  # extensions
    f"(?:-{_PRIVATE_USE})?"
    f"|{_PRIVATE_USE}"
    "|en-gb-oed|sgn-(?:be-fr|be-nl|ch-de)|i-(?:ami|bnn|default|enochian|hak|klingon|lux|mingo|navajo|pwn|tao|tay|tsu)"
)


@cache
def is_well_formed(tag: str) -> bool:
    return tag.isascii() and bool(re.fullmatch(_WELL_FORMED, tag.lower()))


@cache
def normalize_case(tag: str) -> str:
    """Give a tag the case of BCP 47 §2.1.1, as in `pt-BR` and `sr-Latn`."""
    subtags = tag.lower().split("-")
    for place, subtag in enumerate(subtags[1:], 1):
        if len(subtags[place - 1]) == 1:  # an extension, such as `x-…`, stays in small letters
            break
        if len(subtag) == 2:  # a region
            subtags[place] = subtag.upper()
        elif len(subtag) == 4 and subtag.isalpha():  # a script
            subtags[place] = subtag.title()
    return "-".join(subtags)


def repair_language(literal: Literal, run: Run, subject: Node = "", field: str = "") -> Literal:
    """Give a literal whose tag is not well-formed the tag that was meant, or else none, and warn.

    The finding is about `subject` if that is given, or else about the current record.
    """
    text, given = literal.text[:_QUOTED_CHARACTERS], literal.language
    at = Position(0, subject) if subject else None
    meant = _guess_meant_tag(given)
    if meant:
        message = Message(
            "«{text}» has {tag!r}, which is no language tag; taken as {meant}", text=text, tag=given, meant=meant
        )
        run.warn("language-tag-repaired", message, field, at)
    else:
        message = Message(
            "«{text}» has {tag!r}, which is no language tag; it is left with no language", text=text, tag=given
        )
        run.warn("no-language", message, field, at)
    return Literal(literal.text, meant)


@cache
def _guess_meant_tag(tag: str) -> str:
    """Find the longest beginning of a tag that is well-formed: `en_US` gives `en-US`, and `example.com` nothing."""
    subtags = re.split("[-_ ]", tag.strip())[:_MOST_SUBTAGS]
    if len(subtags[0]) > 3:  # a word, and no code of ISO 639
        return ""
    while subtags and not is_well_formed("-".join(subtags)):
        subtags.pop()
    return normalize_case("-".join(subtags))
