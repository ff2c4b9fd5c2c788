"""Keeps users' text from breaking out of an IRI."""

import re
from urllib.parse import quote

from bridge.model.graph import percent_encode
from bridge.run import Run

_NEVER = r'\x00-\x20<>"{}|\\^`\x7f-\x9f\ufffe\uffff'
_FORBIDDEN = re.compile(f"[{_NEVER}]|%(?![0-9A-Fa-f]{{2}})")
_SUSPECT = re.compile(f"[{_NEVER}%]")  # several times as quick, and enough for nearly every IRI
_SCHEME = re.compile("[A-Za-z][A-Za-z0-9+.-]*:")
_NOT_IN_SEGMENT = re.compile(r"[^\w.-]|\A\.|\.\Z")


def is_absolute(text: str) -> bool:
    return bool(_SCHEME.match(text)) and not _FORBIDDEN.search(text)


def segment(text: str) -> str:
    """Any text as one path segment. Letters of every script stay readable, and no two texts collide."""
    return _NOT_IN_SEGMENT.sub(percent_encode, text)


def repaired(iri: str, run: Run) -> str:
    """An IRI from the data, with what no IRI may hold percent-encoded."""
    if not (_SUSPECT.search(iri) and _FORBIDDEN.search(iri)):
        return iri
    sound = _FORBIDDEN.sub(lambda match: quote(match[0], safe=""), iri)
    run.warn_of_input("iri-repaired", f"{iri!r} is not an IRI; written as {sound}")
    return sound
