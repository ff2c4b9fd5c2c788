"""Deals with a byte that is no character in its record's encoding: it becomes U+FFFD, with a finding that places it."""

from bridge.carriers.encodings.codecs import STRAY
from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.record import Record
from bridge.regex import compile_lazily
from bridge.run import Run

_REPLACEMENT = "\ufffd"
_LOST_WORD = compile_lazily(f"{STRAY.pattern}{{3}}")
_NON_ASCII = compile_lazily(r"[^\x00-\x7f]")
_QUOTED_CHARACTERS = 15
_WORDS_BEFORE = compile_lazily(r"(?:[\x1f$^]\w)?([\w ]*)\Z")
_WORDS_AFTER = compile_lazily(r"[\w ]*")
_MAX_LISTED_BYTES = 8


def replace_strays(text: str, encoding: str, run: Run) -> str:
    """Put U+FFFD for each stray byte in a decoded text, and warn. Raise a RecordError if whole words would be lost."""
    strays = STRAY.findall(text)
    listed = " ".join(map(_name_byte, strays[:_MAX_LISTED_BYTES]))
    place = text.index(strays[0])
    if _LOST_WORD.search(text) and 2 * len(strays) > len(_NON_ASCII.findall(text)):
        message = Message(
            "whole words are not {encoding}, beginning with the bytes {bytes}; name their encoding with --encoding",
            encoding=encoding,
            bytes=listed,
        )
        raise RecordError("undecodable", message)
    if len(strays) == 1:
        cause = Message("the byte {byte} is not {encoding}, and was read as U+FFFD", byte=listed, encoding=encoding)
    else:
        cause = Message(
            "bytes that are not {encoding} were read as U+FFFD ({count} in all: {bytes})",
            encoding=encoding,
            count=len(strays),
            bytes=listed,
        )
    text = STRAY.sub(_REPLACEMENT, text)
    warn_at(text, place, code="undecodable", cause=cause, run=run)
    return text


def build_rejection(text: str, encoding: str) -> RecordError:
    """The error for a decoded text with a stray byte, where the user is to choose between mending it and U+FFFD."""
    stray = STRAY.findall(text)[0]
    cause = Message(
        "the byte {byte} is not {encoding}; mend it in the rejects file, or give --encoding {encoding} to get U+FFFD",
        byte=_name_byte(stray),
        encoding=encoding,
    )
    return RecordError("undecodable", _locate(STRAY.sub(_REPLACEMENT, text), text.index(stray), cause))


def warn_at(text: str, place: int, *, code: str, cause: Message, run: Run) -> None:
    """Warn about one character of a decoded text, quoting its neighbours and giving its offset in its line or field."""
    run.warn(code, _locate(text, place, cause))


def place_findings(record: Record, run: Run) -> None:
    """Add the record's id and field to what was found while it was decoded, when neither was known yet."""
    findings = run.ledger.findings
    for number in reversed(range(len(findings))):
        finding = findings[number]
        if finding.record != run.number or finding.source != run.source:
            break
        if finding.code not in ("undecodable", "encoding-changed", "encoding-doubtful") or finding.id:
            continue
        findings[number] = finding = finding._replace(id=record.id)
        arguments = finding.message.arguments if isinstance(finding.message, Message) else {}
        if "after" in arguments and (found := _find_words(record, arguments["before"], arguments["after"])):
            tag, offset = found
            message = _describe_place(arguments["cause"], offset, arguments["before"], arguments["after"])
            findings[number] = finding._replace(field=tag, message=message)


def _name_byte(stray: str) -> str:
    return f"0x{ord(stray) & 0xFF:02X}"


def _locate(text: str, place: int, cause: Message) -> Message:
    words_before = _WORDS_BEFORE.search(text, max(0, place - _QUOTED_CHARACTERS), place)
    words_after = _WORDS_AFTER.match(text, place + 1, place + 1 + _QUOTED_CHARACTERS)
    before = words_before[1].lstrip() if words_before else ""
    after = text[place] + (words_after[0].rstrip() if words_after else "")
    start = max(text.rfind(separator, 0, place) for separator in "\x1e\n\r") + 1
    return _describe_place(cause, place - start, before, after)


def _find_words(record: Record, before: str, after: str) -> tuple[str, int] | None:
    """The tag of the field where `after` follows `before`, and its offset there. Failing that, of its first sign."""
    for lead, words in ((before, after), ("", after[0])):
        for field in record.fields:
            if lead + words in field.text:
                return field.tag, field.text.index(lead + words) + len(lead)
    return None


def _describe_place(cause: Message, offset: int, before: str, after: str) -> Message:
    return Message(
        "at offset {offset}, in «{before}{after}»: {cause}", offset=offset, before=before, after=after, cause=cause
    )
