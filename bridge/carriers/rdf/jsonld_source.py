"""Cuts JSON-LD into its documents, of which a bulk download has one a line. Checks and mends each for pyoxigraph."""

import json
import re
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from bridge.carriers import limits
from bridge.carriers.parser_errors import (
    TRIPLE_TERM,
    add_line,
    build_nesting_error,
    build_syntax_error,
    describe_json_error,
    find_line_number,
)
from bridge.findings import BridgeError
from bridge.messages import Message
from bridge.run import Run

_BETWEEN_DOCUMENTS = re.compile(r"[ \t\r\n\x1e\ufeff]*")  # RFC 7464 puts 0x1E before each
_TRIPLE_TERM = re.compile(r'"@(?:annotation"\s*:|id"\s*:\s*\{)')
_NOT_A_STRING = re.compile(r'"@(?:id"\s*:\s*(?P<id>-?\d[\d.]*)|language"\s*:\s*(?P<tag>null|true|false|-?\d[\d.]*))')


class Document(NamedTuple):
    line: int
    data: bytes


def cut_documents(data: bytes, run: Run) -> Iterator[Document]:
    """Yield each JSON value of the file. Refuse malformed JSON, a triple term, and nesting beyond the limit."""
    try:
        text = data.decode()
    except UnicodeDecodeError as error:
        cause = add_line(describe_json_error(error), find_line_number(data, error.start))
        raise build_syntax_error(cause, is_cut=error.end == len(data)) from error
    if triple_term := _TRIPLE_TERM.search(text):
        raise BridgeError(add_line(TRIPLE_TERM, text.count("\n", 0, triple_term.start()) + 1))
    text = _quote_ids_and_tags(text, run)
    line, start, end = 1, 0, 0
    while (gap := _BETWEEN_DOCUMENTS.match(text, end)) and gap.end() < len(text):
        line += text.count("\n", start, gap.end())
        start = gap.end()
        end = _check_document(text, start, line)
        yield Document(line, text[start:end].encode())


def cut_nodes(document: Document) -> Iterator[tuple[str, bytes]]:
    """Yield the `@id` of each outermost node, and that node as a document of its own. It tells where a fault is."""
    value = json.loads(document.data)
    outer = value if isinstance(value, dict) else {"@graph": value}
    nodes = outer.get("@graph")
    context = {"@context": outer.get("@context", {})}
    yield "", json.dumps(context).encode()
    for node in nodes if isinstance(nodes, list) else [value]:
        name = node.get("@id", "") if isinstance(node, dict) else ""
        yield str(name), json.dumps({**context, "@graph": [node]}).encode()


def _quote_ids_and_tags(text: str, run: Run) -> str:
    """Make a string of a number in `@id`, with a warning, and of anything in `@language`, where `null` is no tag."""
    line, position = 1, 0

    def quote(found: re.Match[str]) -> str:
        nonlocal line, position
        value = found["id"] or found["tag"]
        if found["id"]:
            line, position = line + text.count("\n", position, found.start()), found.start()
            message = Message("line {line}: the `@id` {value} is a number; read as text", line=line, value=value)
            run.warn_of_input("rdf-id-invalid", message)
        elif value == "null":
            return found[0].removesuffix(value) + '""'
        elif value.isalpha():  # `true` would pass for a tag
            return found[0].removesuffix(value) + f'"({value})"'
        return found[0].removesuffix(value) + f'"{value}"'

    return _NOT_A_STRING.sub(quote, text)


def _check_document(text: str, start: int, line: int) -> int:
    """Check the JSON value that begins at `start`, and return where it ends."""
    try:
        value, end = json.JSONDecoder().raw_decode(text, start)
    except RecursionError as error:
        raise build_nesting_error(limits.NESTING, line) from error
    except json.JSONDecodeError as error:
        is_in_last_token = error.msg.startswith("Unterminated") or bool(re.fullmatch(r"\\?\w*\s*", text[error.pos :]))
        raise build_syntax_error(describe_json_error(error), is_cut=is_in_last_token and start < error.pos) from error
    except ValueError as error:
        raise build_syntax_error(add_line(describe_json_error(error), line)) from error
    if not isinstance(value, dict | list):
        raise build_syntax_error(add_line(Message("a JSON-LD document must begin with a bracket"), line))
    values = [value]
    for _ in range(limits.NESTING):
        values = _list_children(values, line)
        if not values:
            return end
    raise build_nesting_error(limits.NESTING, line)


def _list_children(values: list[Any], line: int) -> list[Any]:
    """List the JSON values that stand one level below these, and check the contexts among them."""
    children: list[Any] = []
    for value in values:
        if isinstance(value, dict):
            children += value.values()
            if "@context" in value:
                _check_context(value["@context"], line)
        elif isinstance(value, list):
            children += value
    return children


def _check_context(context: Any, line: int) -> None:
    """Refuse a context that is elsewhere, or whose terms are defined by each other to a depth that crashes."""
    for part in context if isinstance(context, list) else [context]:
        address = part.get("@import") if isinstance(part, dict) else part
        if isinstance(address, str):
            message = Message(
                "the document at line {line} needs the remote JSON-LD context {address}, and none is ever fetched;"
                " paste the context into the file",
                line=line,
                address=address,
            )
            raise BridgeError(message)
        if isinstance(part, dict) and len(part) > limits.NESTING and _has_deep_definitions(part):
            raise build_nesting_error(limits.NESTING, line)


def _has_deep_definitions(context: dict[str, Any]) -> bool:
    """Whether a chain of terms such as `"a": "b:x", "b": "c:y"` is longer than the limit on nesting, or endless."""
    used_by_term = {}
    for term, definition in context.items():
        names = [term, *(definition.values() if isinstance(definition, dict) else [definition])]
        used = {part for name in names if isinstance(name, str) for part in (name, name.partition(":")[0])}
        used_by_term[term] = [name for name in used if name != term and name in context and name[:1] != "@"]
    depths: dict[str, int] = {}
    try:
        for term in TopologicalSorter(used_by_term).static_order():
            depths[term] = 1 + max((depths[name] for name in used_by_term[term]), default=0)
    except CycleError:
        return True
    return max(depths.values()) > limits.NESTING
