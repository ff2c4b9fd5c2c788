"""Keeps a user's text from breaking out of an IRI."""

import re
from urllib.parse import quote

from bridge.messages import Message
from bridge.model.graph import percent_encode
from bridge.run import Run

# A character that no IRI may hold. A `%` is one of them, unless two hexadecimal digits follow it.
_FORBIDDEN = re.compile(r'[\x00-\x20<>"{}|\\^`\x7f-\x9f\ufffe\uffff%](?<!%(?=[0-9A-Fa-f]{2}))')
_SCHEME = re.compile("[A-Za-z][A-Za-z0-9+.-]*:")
_NOT_IN_SEGMENT = re.compile(r"[^\w.-]|\A\.|\.\Z")


def is_absolute_iri(text: str) -> bool:
    """Whether a text begins with a scheme, such as `https:`, and has no character that is forbidden in an IRI."""
    return bool(_SCHEME.match(text)) and not _FORBIDDEN.search(text)


def text_to_segment(text: str) -> str:
    """Make one path segment of any text: `Торф (сырьё)` becomes `Торф%20%28сырьё%29`. No two texts collide."""
    return _NOT_IN_SEGMENT.sub(percent_encode, text)


def repair_iri(iri: str, run: Run) -> str:
    """Percent-encode the characters that no IRI may hold, such as blanks and quotes, and warn if there were any."""
    if not _FORBIDDEN.search(iri):
        return iri
    valid = _FORBIDDEN.sub(lambda match: quote(match[0], safe=""), iri)
    run.warn_of_input("iri-repaired", Message("{given!r} is not an IRI; written as {valid}", given=iri, valid=valid))
    return valid
