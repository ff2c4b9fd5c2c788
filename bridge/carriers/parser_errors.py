"""Rewords the errors of other libraries (lxml, pyoxigraph, json, gzip, zipfile) as our own messages.

Their complaints are in English, and meant for programmers. Each `describe_…` function takes one of their exceptions,
and returns a clause to stand after a colon: the cause, and the place if the library gives one.
"""

import json
import re
from collections.abc import Mapping

from bridge.findings import BridgeError
from bridge.messages import Message, make_bilingual
from bridge.regex import compile_lazily

TRIPLE_TERM = Message("it has a triple inside a triple (RDF 1.2), which is not supported")

_ENDS_EARLY = Message("the data ends too soon")
_EXTRA_DATA = Message("there is more data after the end")
_NOT_UTF8 = Message("a byte is not valid UTF-8")
_TOO_LONG = Message("a value is too long")
_BAD_ESCAPE = Message("a backslash begins no valid escape sequence")
_BARE_AMPERSAND = Message("an `&` in the text must be written `&amp;`")
_BARE_ANGLE_BRACKET = Message("a tag has no valid name, or a `<` in the text is not written `&lt;`")
_HALF_A_CHARACTER = Message("a character lacks one half of its surrogate pair")
_BAD_CHECKSUM = Message("the checksum does not match the data")
_BAD_PACKING = Message("the packed data cannot be unpacked")

# In each table, a pattern that finds a library's complaint, and the message for it. The first match decides.
_XML_CAUSES = {
    "Premature end|not finished|not terminated|Document is empty": _ENDS_EARLY,
    "Extra content": _EXTRA_DATA,
    "EntityRef": _BARE_AMPERSAND,
    "invalid element name|Unescaped '<'": _BARE_ANGLE_BRACKET,
    "expected '>'|Couldn't find end of Start Tag": Message("a tag lacks its closing `>`"),
    "Attribute .* redefined": Message("an attribute is given twice"),
    "AttValue|attribute": Message('an attribute is not written as `name="value"`'),
    "invalid (xml)?Char|CharRef|out of allowed range": Message("there is a character that XML does not allow"),
    "Invalid bytes|not proper UTF-8": _NOT_UTF8,
    "amplification": Message("the entities expand to too much text"),
    "entity reference loop": Message("an entity refers to itself"),
    "Excessive depth": Message("the elements are nested too deeply"),
    "limit exceeded|too long|huge": _TOO_LONG,
}
_JSON_CAUSES = {
    "Unterminated string": Message("a string lacks its closing quotation mark"),
    "Expecting property name": Message("a key in double quotation marks is expected"),
    "Expecting ','": Message("a comma or a closing bracket is expected"),
    "Expecting ':'": Message("a colon is expected"),
    "Expecting value|trailing comma": Message("a value is expected"),
    "Extra data": _EXTRA_DATA,
    "escape": _BAD_ESCAPE,
    "control character": Message("a string holds a line break or another control character"),
    "surrogates not allowed": _HALF_A_CHARACTER,
    "can't decode": _NOT_UTF8,
    "Exceeds the limit": _TOO_LONG,
    "recursion": Message("the brackets are nested too deeply"),
}
_RDF_CAUSES = {
    "Unexpected end": _ENDS_EARLY,
    "followed by a dot|dot is expected": Message("a full stop, semicolon or comma is missing"),
    "not a valid (RDF )?subject|subject of a triple": Message("a subject is expected: an IRI or a blank node"),
    "not a valid predicate|predicate of a triple": Message("a property's IRI is expected"),
    "not a valid RDF object|object of a triple": Message(
        "a value is expected: an IRI, a blank node, or text in straight quotation marks"
    ),
    "should end with": Message("a closing bracket is missing"),
    "not allowed .* prefix name": Message("a character is not allowed in a name; text needs straight quotation marks"),
    "PREFIX keyword": Message("a prefix is not declared as `@prefix name: <IRI> .`"),
    "language code": Message("a language tag is expected after `@`"),
    "datatype IRI": Message("a datatype's IRI is expected after `^^`"),
    "escape (character|sequence)": _BAD_ESCAPE,
    "Invalid UTF-8": _NOT_UTF8,
    "buffer maximal size": _TOO_LONG,
    "Not both|at the same time": Message("an element has more than one of rdf:about, rdf:ID and rdf:nodeID"),
    "Unexpected node": Message("a property's element holds more than one value"),
}
_GZIP_CAUSES = {
    "ended before": _ENDS_EARLY,
    "CRC check failed|Incorrect length": _BAD_CHECKSUM,
    "Not a gzipped file": _EXTRA_DATA,
    "while decompressing": _BAD_PACKING,
}
_WORKBOOK_CAUSES = {
    "not a zip file|Truncated|central directory": Message("the list of parts at the end of the file cannot be read"),
    "Bad CRC": _BAD_CHECKSUM,
    "while decompressing|compression method|Bad magic number": _BAD_PACKING,
    "encrypted": Message("it is protected by a password"),
}

_XML_PLACE = compile_lazily(r"\s*, line (?P<line>\d+), column (?P<column>\d+)\Z")


def build_syntax_error(cause: Message, *, is_cut: bool = False) -> BridgeError:
    """Refuse a whole file for a cause with its place. It is called cut short only if its data ends too soon."""
    if is_cut or cause.startswith(_ENDS_EARLY):
        return BridgeError(Message("it is cut short: {cause}", cause=cause))
    return BridgeError(Message("it has a syntax error: {cause}", cause=cause))


def build_nesting_error(limit: int, line: int) -> BridgeError:
    return BridgeError(add_line(Message("it is nested deeper than the limit of {limit} levels", limit=limit), line))


def add_line(cause: Message, line: int) -> Message:
    return Message("{cause}, at line {line}", cause=cause, line=line)


def find_line_number(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1


def describe_xml_error(error: SyntaxError, *, added_lines: int = 0) -> Message:
    """Describe an error of lxml. `added_lines` is how many lines we put before the user's text."""
    place = _XML_PLACE.search(error.msg)
    if not place:
        return _describe_xml_cause(error.msg)
    cause = _describe_xml_cause(error.msg[: place.start()])
    return _add_place(cause, line=int(place["line"]) - added_lines, column=int(place["column"]))


def describe_json_error(error: Exception) -> Message:
    if not isinstance(error, json.JSONDecodeError):
        return _look_up_cause(str(error), _JSON_CAUSES)
    is_at_end = not error.doc[error.pos :].strip()
    cause = _ENDS_EARLY if is_at_end else _look_up_cause(error.msg, _JSON_CAUSES)
    return _add_place(cause, line=error.lineno, column=error.colno)


def describe_rdf_error(error: Exception, *, has_place: bool = True) -> Message:
    """Describe an error of pyoxigraph. It gives no place for a breach of RDF/XML's or JSON-LD's own rules.

    Without `has_place` the place is left out, for when pyoxigraph was given only a part of the file.
    """
    if not isinstance(error, SyntaxError):
        return _describe_rdf_cause(str(error))
    cause = _describe_rdf_cause(re.sub(r"\AParser error [^:]*: ", "", error.msg))
    if has_place and error.lineno and error.offset:
        return _add_place(cause, line=error.lineno, column=error.offset)
    return cause


def describe_gzip_error(error: Exception) -> Message:
    return _look_up_cause(str(error), _GZIP_CAUSES)


def describe_utf16_error(error: UnicodeDecodeError) -> Message:
    return _HALF_A_CHARACTER if error.reason.startswith("illegal") else _ENDS_EARLY


def describe_workbook_error(error: Exception) -> Message:
    """Describe an error of zipfile, or of reading a part of a workbook."""
    if missing := re.search("no item named '(.*)' in the archive", str(error)):
        return Message("its part {part} is missing", part=missing[1])
    if isinstance(error, SyntaxError):
        return Message("one of its parts is not well-formed XML")
    return _look_up_cause(str(error), _WORKBOOK_CAUSES)


def _describe_xml_cause(complaint: str) -> Message:
    if tags := re.search(r"tag mismatch: (\S+) line \d+ and (\S+)", complaint):
        return Message("the element <{opening}> is closed by </{closing}>", opening=tags[1], closing=tags[2])
    if entity := re.search("Entity '(.*)' not defined", complaint):
        return Message("the entity `&{name};` is not defined", name=entity[1])
    if prefix := re.search(r"Namespace prefix (\S+)", complaint):
        return _describe_undeclared_prefix(prefix[1])
    return _look_up_cause(complaint, _XML_CAUSES)


def _describe_rdf_cause(complaint: str) -> Message:
    if prefix := re.match(r"(?:The|Unknown) prefix (\S*):", complaint):
        return _describe_undeclared_prefix(prefix[1])
    if text := re.match("Unexpected text event: '(.*)'", complaint, re.DOTALL):
        return Message("the text {text!r} stands outside any property's element", text=text[1].strip()[:40])
    if element := re.match(r"Invalid \w+ element tag name: (\S+)", complaint):
        return Message("the element <{name}> is not allowed where it stands", name=element[1])
    # JSON-LD has dozens of rules, and a complaint nearly always names the keyword that breaks one.
    if keyword := re.search(r"(?:\A|\s)(@[a-z]+)\b.* (?:must|cannot|can't|should) ", complaint):
        return _quote_in_english(Message("`{keyword}` is used wrongly", keyword=keyword[1]), complaint)
    return _look_up_cause(complaint, _RDF_CAUSES)


def _describe_undeclared_prefix(prefix: str) -> Message:
    return Message("the prefix `{prefix}:` is not declared", prefix=prefix)


def _look_up_cause(complaint: str, causes: Mapping[str, Message]) -> Message:
    """Return the message of the first pattern that is found in a complaint, or else a general one."""
    for pattern, cause in causes.items():
        if re.search(pattern, complaint):
            return cause
    return _quote_in_english(Message("the data breaks the rules of its format"), complaint)


def _quote_in_english(cause: Message, complaint: str) -> Message:
    """A cause with the parser's own words after it, which a Russian message does without."""
    return make_bilingual(en=f"{cause} ({complaint})", ru=cause)


def _add_place(cause: Message, *, line: int, column: int) -> Message:
    return Message("{cause}, at line {line}, column {column}", cause=cause, line=line, column=column)
