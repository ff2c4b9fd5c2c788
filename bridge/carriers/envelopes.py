"""What an SRU or OAI-PMH response holds besides MARCXML: packed records, errors, deletions and other schemas.

The response is never parsed whole, so these functions look at the stretches of bytes between its MARC records.
"""

import html
import re

from bridge.findings import RecordError
from bridge.messages import Message
from bridge.regex import compile_lazily
from bridge.run import Run

_PREFIX = rb"(?:[\w.-]{1,40}+:)?"
_ATTRIBUTES = rb"(?:\s[^<>]{0,4000}+)?"
_RESPONSE = compile_lazily(rb"<%b(?:searchRetrieveResponse|OAI-PMH)[\s>]" % _PREFIX)
_HEADER = compile_lazily(rb"<%bheader\s[^<>]{0,4000}?status\s*=\s*[\"']deleted[\"']" % _PREFIX)
_DIAGNOSTIC = compile_lazily(rb"<%bdiagnostic[\s>]" % _PREFIX)
_OAI_ERROR = compile_lazily(rb"<%berror\s[^<>]{0,200}?code\s*=\s*[\"'](\w+)[^<>]{0,200}+>([^<]*)" % _PREFIX)
_NEXT_PAGE = compile_lazily(
    rb"<%b(?:resumptionToken|nextRecordPosition)%b(?<!/)>\s*+(?!0<)[^<]" % (_PREFIX, _ATTRIBUTES)
)
_PACKED = compile_lazily(rb"<%brecordData%b>\s*+(?=&|<!\[CDATA\[)" % (_PREFIX, _ATTRIBUTES))
_END_OF_DATA = compile_lazily(rb"</%brecordData\s*>" % _PREFIX)
_CDATA_OR_REFERENCE = compile_lazily(
    rb"<!\[CDATA\[(.*?)(?:\]\]>|\Z)|&(?:[a-z]{2,4}|#\d{1,7}|#x[\dA-Fa-f]{1,6});", re.DOTALL
)
_CONTENT = compile_lazily(rb"<%b(?:recordData|metadata)%b>\s*+(?:<\?[^<>]*+>\s*+)?<([\w.:-]+)" % (_PREFIX, _ATTRIBUTES))
_FIRST_CHILD = compile_lazily(rb">[^<>]*+<([\w.:-]+)")
_SEARCHED_BYTES = 2000


def recognises(head: bytes) -> bool:
    """Whether XML that begins with these bytes is a response of SRU or OAI-PMH."""
    return bool(_RESPONSE.search(head, 0, _SEARCHED_BYTES))


def unpack_string(record: bytes) -> bytes:
    """An SRU record with its `recordData` as XML, if that was packed as a string: escaped, or in CDATA."""
    start = _PACKED.search(record)
    end = start and _END_OF_DATA.search(record, start.end())
    if not (start and end):
        return record
    data = _CDATA_OR_REFERENCE.sub(_unescape, record[start.end() : end.start()])
    return record[: start.end()] + data + record[end.start() :]


def is_deletion(markup: bytes) -> bool:
    return bool(_HEADER.search(markup))


def report_notices(markup: bytes, run: Run) -> None:
    """Warn of what a stretch of an envelope says: an error, a deletion, or that more records are to be fetched."""
    for deletion in _HEADER.split(markup)[1:]:
        message = Message("the server marks the record {id} as deleted", id=_find_text(b"identifier", deletion))
        run.warn_of_input("deleted-at-source", message)
    for diagnostic in _DIAGNOSTIC.split(markup)[1:]:
        run.warn_of_input("server-error", _describe_diagnostic(diagnostic))
    for code, text in _OAI_ERROR.findall(markup):
        run.warn_of_input("server-error", _describe_error([_decode(code), _decode(text)]))
    if _NEXT_PAGE.search(markup):
        run.warn_of_input("partial-response", Message("the server has more records than this response holds"))


def build_rejection(record: bytes) -> RecordError:
    """Say why a `record` element with none of MARCXML's elements in it is not converted."""
    if _DIAGNOSTIC.search(record):
        return RecordError("server-error", _describe_diagnostic(record))
    element = _CONTENT.search(record) or _FIRST_CHILD.search(record)
    schema = _find_text(b"recordSchema", record) or (element and f"<{_decode(element[1])}>")
    if not schema:
        return RecordError("empty-record", Message("the record has no fields"))
    return RecordError("other-schema", Message("the record holds {schema}, and no MARCXML", schema=schema))


def _unescape(match: re.Match[bytes]) -> bytes:
    """Undo one level of escaping. A reference beyond ASCII means the same in the inner XML, and so it stays."""
    if match[1] is not None:
        return match[1]
    character = html.unescape(match[0].decode())
    return character.encode() if character and character.isascii() else match[0]


def _describe_diagnostic(diagnostic: bytes) -> Message:
    return _describe_error([_find_text(name, diagnostic) for name in (b"message", b"details", b"uri")])


def _describe_error(parts: list[str]) -> Message:
    return Message("the server answered with an error: {error}", error="; ".join(filter(None, parts)))


def _find_text(name: bytes, markup: bytes) -> str:
    """The text of the first element with this name, or nothing."""
    element = re.search(rb"<%b%b%b>([^<]*)" % (_PREFIX, name, _ATTRIBUTES), markup)
    return _decode(element[1]) if element else ""


def _decode(text: bytes) -> str:
    return " ".join(html.unescape(text[:_SEARCHED_BYTES].decode(errors="replace")).split())
