"""Checks and mends Turtle, TriG, N-Triples and N-Quads for pyoxigraph. A sound file needs none of this."""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate

from bridge.carriers.parser_errors import (
    TRIPLE_TERM,
    add_line,
    build_nesting_error,
    build_syntax_error,
    describe_rdf_error,
    find_line_number,
)
from bridge.carriers.rdf.graph_building import TAG_STAND_IN, NeedsMendingError
from bridge.findings import BridgeError
from bridge.messages import Message

_TOKEN = rb"""(?xs)
    \#[^\r\n]*+ | \\.
  | (?P<triple_term> << | \{\| | ~ )
  | (?P<bracket> [()\[\]] )
  | <(?P<iri> (?: [^<>\s]++ | <[^<>\s]*+> )*+ (?: >[\w/%-][^<>\s"]*+(?=>) )? | [^>]*+ )(?: > | \Z )
  | (?P<string>
        \"\"\" (?: [^"\\]++ | \\.? | "(?!"") )*+ (?: \"\"\" | \Z )
      | ''' (?: [^'\\]++ | \\.? | '(?!'') )*+ (?: ''' | \Z )
      | " (?: [^"\\]++ | \\.? )*+ (?: " | \Z )
      | ' (?: [^'\\]++ | \\.? )*+ (?: ' | \Z )
    )
    (?: @(?P<tag> [^\s;,:<"'\#^{}()\[\]]* (?<!\.) (?: \ [A-Za-z]+(?=\ *[;,.<]) )? ) (?=[\s;,.<\#})\]]|\Z) )?
"""
_DEEPEST = 50_000  # levels of blank nodes and collections; depth costs pyoxigraph only time
_STEPS = {ord("("): 1, ord("["): 1, ord(")"): -1, ord("]"): -1}
_NOT_BRACKETS = bytes(byte for byte in range(256) if byte not in _STEPS)
_SPELLABLE_TAG = re.compile(rb"[A-Za-z]+(?:-[A-Za-z0-9]+)*(?:--ltr|--rtl)?")
_ENDS_AN_IRI = re.compile(rb"[<>]|\\(?!u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})")
# What stands before the `<` of the next IRI, if this one has run on into it.
_RUNS_ON = re.compile(rb"\n|[;,.]\s|\s\Z")


def check_in_passing(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the chunks, but stop at one that may be nested too deeply or have a triple term, which can crash.

    This is only a glance: it does not know what stands inside a string. `mend` does.
    """
    depth = 0
    for chunk in chunks:
        brackets = chunk.translate(None, _NOT_BRACKETS).replace(b"()", b"")
        depths = list(accumulate(map(_STEPS.__getitem__, brackets), initial=depth))
        depth = max(depths[-1], 0)
        if b"<<" in chunk or max(depths) > _DEEPEST:
            raise NeedsMendingError
        yield chunk


def mend(data: bytes) -> bytes:
    """Respell the IRIs and language tags that would stop pyoxigraph, and keep every line in its place.

    `<http://a.org/b\\c>` becomes `<http://a.org/b\\u005Cc>`, and the tag of `"x"@en_US` becomes a stand-in.
    A triple term, or nesting beyond the limit, is refused.
    """
    depth = 0

    def mend_token(token: re.Match[bytes]) -> bytes:
        nonlocal depth
        iri, tag = token["iri"], token["tag"]
        if token["bracket"]:
            depth += _STEPS[ord(token[0])]
            if depth > _DEEPEST:
                raise build_nesting_error(_DEEPEST, find_line_number(data, token.start()))
        if token["triple_term"]:
            raise BridgeError(add_line(TRIPLE_TERM, find_line_number(data, token.start())))
        if iri and _ENDS_AN_IRI.search(iri) and token.end("iri") < len(data):
            if b"<" in iri and _RUNS_ON.search(iri.partition(b"<")[0]):
                line = find_line_number(data, token.start())
                raise build_syntax_error(add_line(Message("an IRI lacks its closing `>`"), line))
            return b"<%b>" % _ENDS_AN_IRI.sub(lambda sign: b"\\u%04X" % ord(sign[0]), iri)
        if tag is not None and not _SPELLABLE_TAG.fullmatch(tag):
            return token["string"] + f"@{TAG_STAND_IN}{(tag or b'@').hex()}".encode()
        return token[0]

    return re.sub(_TOKEN, mend_token, data)


def build_error(data: bytes, error: Exception) -> BridgeError:
    """Word pyoxigraph's error. It notices a missing quotation mark only at the next one, or at the file's end."""
    line = getattr(error, "lineno", None) or 0
    string_line = position = 0
    for token in re.finditer(_TOKEN, data.rstrip()):
        string = token["string"]
        if string and b"\n" in string and not string.startswith((b'"""', b"'''")):
            string_line += data.count(b"\n", position, token.start())
            position = token.start()
            if string_line < line <= string_line + 1 + string.count(b"\n"):
                cause = Message("a string lacks its closing quotation mark")
                return build_syntax_error(add_line(cause, string_line + 1))
    return build_syntax_error(describe_rdf_error(error), is_cut=_is_in_unfinished_end(data, error))


def _is_in_unfinished_end(data: bytes, error: Exception) -> bool:
    """Whether the error is in the file's last word, and no full stop or line break follows that."""
    if not isinstance(error, SyntaxError) or error.lineno != find_line_number(data, len(data)):
        return False
    rest = data.rpartition(b"\n")[2].decode(errors="replace")[(error.offset or 1) - 1 :]
    return len(rest.split()) <= 1 and not rest.rstrip().endswith((".", "}"))
