"""Keeps a user's text from breaking out of an IRI, and makes an IRI valid by RFC 3987."""

import re
from functools import cache

from bridge.messages import Message
from bridge.model.graph import percent_encode
from bridge.regex import compile_lazily
from bridge.run import Run

# A character that no IRI may hold. A `%` is one of them, unless two hexadecimal digits follow it.
_FORBIDDEN = compile_lazily(r'[\x00-\x20<>"{}|\\^`\x7f-\x9f\ufffe\uffff%](?<!%(?=[0-9A-Fa-f]{2}))')
_SCHEME = compile_lazily("[A-Za-z][A-Za-z0-9+.-]*:")
_NOT_IN_SEGMENT = compile_lazily(r"[^\w.-]|\A\.|\.\Z")

# Nearly every IRI has this shape: a plain host or none, and Latin, Greek or Cyrillic letters. It needs no closer look.
_PLAIN_TEXT = r"(?:[!$&-;=?-Z_a-z~\xa0-\u052f]++|%[0-9A-Fa-f]{2})*+"
_PLAINLY_VALID = compile_lazily(rf"[a-z]++:(?://[a-z0-9.-]++(?::[0-9]++)?/|(?!/)){_PLAIN_TEXT}(?:#{_PLAIN_TEXT})?")
_PARTS = r"(?s)([^:]*:)(?://([^/?#]*))?([^?#]*)([^#]*)(#?)(.*)"  # RFC 3986, appendix B
_HOST_AND_PORT = r"(?s)(.*?)((?::[0-9]*)?)"

# RFC 3987 §2.2: what each part may hold, as the inside of a character class.
_ASTRAL = "".join(rf"\U{plane:04X}0000-\U{plane:04X}FFFD" for plane in range(1, 14)) + r"\U000E1000-\U000EFFFD"
_IN_HOST = rf"A-Za-z0-9._~!$&'()*+,;=\-\xa0-\ud7ff\uf900-\ufdcf\ufdf0-\uffef{_ASTRAL}"
_IN_USER = _IN_HOST + ":"
_IN_PATH = _IN_USER + "@/?"
_IN_QUERY = _IN_PATH + r"\ue000-\uf8ff\U000F0000-\U000FFFFD\U00100000-\U0010FFFD"


def is_absolute_iri(text: str) -> bool:
    """Whether a text begins with a scheme, such as `https:`, and has no character that is forbidden in an IRI."""
    return bool(_SCHEME.match(text)) and not _FORBIDDEN.search(text)


def text_to_segment(text: str) -> str:
    """Make one path segment of any text: `Торф (сырьё)` becomes `Торф%20%28сырьё%29`. No two texts collide."""
    return _NOT_IN_SEGMENT.sub(percent_encode, text)


def repair_iri(iri: str, run: Run) -> str:
    """Make an IRI valid for an output, and warn if it was not."""
    if _PLAINLY_VALID.fullmatch(iri):
        return iri
    valid = make_valid_iri(iri, run)
    if valid != iri:
        message = Message("{given!r} is not an IRI; written as {valid}", given=iri, valid=valid)
        run.warn_of_input("iri-repaired", message)
    return valid


def make_valid_iri(iri: str, run: Run) -> str:
    """Percent-encode each character that may not stand where it does. Text with no scheme goes under the base URI.

    `http://a.org/?f[x]=5%#b#c` becomes `http://a.org/?f%5Bx%5D=5%25#b%23c`. A valid IRI comes back as it is.
    """
    if _PLAINLY_VALID.fullmatch(iri):
        return iri
    if not _SCHEME.match(iri):
        iri = iri.strip() if _SCHEME.match(iri.strip()) else run.require_base_uri() + iri
    parts = re.fullmatch(_PARTS, iri)
    assert parts
    scheme, authority, path, query, number_sign, fragment = parts.groups()
    if authority is not None:
        scheme += f"//{_encode_authority(authority)}"
    return scheme + _encode(path, _IN_PATH) + _encode(query, _IN_QUERY) + number_sign + _encode(fragment, _IN_PATH)


def _encode_authority(authority: str) -> str:
    """Make `user@host:port` valid. Brackets stay only round an IPv6 address, and a colon only before a number."""
    user, at_sign, rest = authority.rpartition("@")
    parts = re.fullmatch(_HOST_AND_PORT, rest)
    assert parts
    host, port = parts.groups()
    if not _is_ipv6_literal(host):
        host = _encode(host, _IN_HOST)
    return _encode(user, _IN_USER) + at_sign + host + port


def _is_ipv6_literal(host: str) -> bool:
    if not re.fullmatch(r"\[[0-9A-Fa-f:.]+\]", host):
        return False
    import ipaddress

    try:
        ipaddress.IPv6Address(host[1:-1])
    except ValueError:
        return False
    return True


def _encode(text: str, allowed: str) -> str:
    return text and _compile_unfit_pattern(allowed).sub(percent_encode, text)


@cache
def _compile_unfit_pattern(allowed: str) -> re.Pattern[str]:
    """Compile, only when needed since it is slow, the pattern of a stray `%` or a character that is not allowed."""
    return re.compile(rf"[^%{allowed}]|%(?![0-9A-Fa-f]{{2}})")
