"""Residue both ways: another format's as `gb:residue` statements, and foreign triples as `Residue`."""

import re
from collections.abc import Iterable

from bridge.carriers.rdf.namespaces import GB, expanded, prefixed
from bridge.model.graph import Literal, Node, Resource, Statement
from bridge.model.languages import is_tag
from bridge.model.record import escape_character, from_readable
from bridge.model.residue import Residue

RESIDUE = GB + "residue"
FORMAT = "rdf"

_CARRIED = re.compile(r"(\d{1,9})\. (\S+) (\S+?):(?: (.*))?", re.DOTALL)
_TERM = r"<[^<> ]*>|_:[A-Za-z0-9_]+"
_VALUE = re.compile(rf'(?:({_TERM}) (?=[<_"]))?(?:({_TERM})|"(.*)"(?:@([\w-]+)|\^\^(\S+))?)', re.DOTALL)
_UNPRINTABLE = re.compile(r"[${}\x00-\x1f\x7f\x85\u2028\u2029\ufffe\uffff]")
_NOT_IN_NAME = re.compile(r"[\s<>${}\x00-\x1f\x7f\x85]")


def carrying(residue: Iterable[Residue]) -> list[Statement]:
    """Other formats' residue as statements, such as `"1. mekof 850: #$Aместное поле"`.

    They are numbered because RDF has no order, and would merge two that are equal.
    """
    return [
        (RESIDUE, Literal(f"{place}. {each.format} {each.name}:" + (f" {each.value}" if each.value else "")))
        for place, each in enumerate(residue, 1)
    ]


def carried(values: Iterable[Node | Literal]) -> list[Residue]:
    """The inverse of `carrying`, from the values of `gb:residue`. One edited out of shape stays a triple."""
    numbered = []
    for value in values:
        if isinstance(value, Literal) and (match := _CARRIED.fullmatch(value.text)):
            numbered.append((int(match[1]), Residue(match[2], match[3], match[4] or "")))
        else:
            numbered.append((0, kept((RESIDUE, value))))
    return [residue for _, residue in sorted(numbered)]


def kept(statement: Statement, subject: Node = "") -> Residue:
    """A triple that the model has no word for. Give `subject` if it is not the thing that holds the residue."""
    predicate, value = statement
    text = _node(value) if isinstance(value, str) else _literal(value)
    return Residue(FORMAT, _name(predicate), f"{_node(subject)} {text}" if subject else text)


def restored(residue: Residue, owner: Node) -> Resource | None:
    """The triple that `kept` made this from, about `owner` unless it names its subject; None if it is no triple."""
    match = _VALUE.fullmatch(residue.value) if residue.format == FORMAT and ":" in from_readable(residue.name) else None
    if not match or (match[4] and not is_tag(match[4])):
        return None
    subject, node, text, language, datatype = match.groups()
    value = _from_node(node) if node else Literal(from_readable(text), language or "", _from_name(datatype or ""))
    return Resource(_from_node(subject) if subject else owner, [(_from_name(residue.name), value)])


def _node(node: Node) -> str:
    return node if node[:2] == "_:" else f"<{_escaped(node)}>"


def _from_node(text: str) -> Node:
    return text if text[:2] == "_:" else from_readable(text[1:-1])


def _name(iri: str) -> str:
    """Sloppy files have IRIs such as `<xsd:date>`, which must not be taken for a prefixed name."""
    return _escaped(prefixed(iri)) if expanded(iri) == iri else iri.replace(":", escape_character(":"))


def _escaped(iri: str) -> str:
    return _NOT_IN_NAME.sub(lambda match: escape_character(match[0]), iri)


def _from_name(name: str) -> str:
    return from_readable(expanded(name))


def _literal(value: Literal) -> str:
    text = '"' + _UNPRINTABLE.sub(lambda match: escape_character(match[0]), value.text) + '"'
    if value.language:
        return f"{text}@{value.language}"
    return f"{text}^^{_name(value.datatype)}" if value.datatype else text
