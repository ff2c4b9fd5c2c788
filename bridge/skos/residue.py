"""Residue in both directions.

Another format's residue travels in RDF as `gb:residue` statements. A triple that the model has no word for
travels in other formats as a `Residue` of the format `rdf`.
"""

import re
from collections.abc import Iterable

from bridge.carriers.rdf.namespaces import GB, abbreviate_iri, expand_name
from bridge.model.graph import Literal, Node, Resource, Statement
from bridge.model.languages import is_tag
from bridge.model.record import escape_character, from_readable
from bridge.model.residue import Residue

RESIDUE = GB + "residue"
RDF_FORMAT = "rdf"

_NUMBERED_RESIDUE = re.compile(r"(?P<place>\d{1,9})\. (?P<format>\S+) (?P<name>\S+?):(?: (?P<value>.*))?", re.DOTALL)
_NODE = r"<[^<> ]*>|_:[A-Za-z0-9_]+"
_LITERAL = r'"(?P<text>.*)"(?:@(?P<language>[\w-]+)|\^\^(?P<datatype>\S+))?'
_SUBJECT_AND_VALUE = re.compile(rf'(?:(?P<subject>{_NODE}) (?=[<_"]))?(?:(?P<node>{_NODE})|{_LITERAL})', re.DOTALL)
_UNSAFE_IN_TEXT = re.compile(r"[${}\x00-\x1f\x7f\x85\u2028\u2029\ufffe\uffff]")
_UNSAFE_IN_IRI = re.compile(r"[\s<>${}\x00-\x1f\x7f\x85]")


def residue_to_statements(residue: Iterable[Residue]) -> list[Statement]:
    """Other formats' residue as statements, such as `gb:residue "1. mekof 850: #$Aместное поле"`.

    They are numbered because RDF has no order, and would merge two that are equal.
    """
    statements: list[Statement] = []
    for place, piece in enumerate(residue, 1):
        text = f"{place}. {piece.format} {piece.name}:"
        if piece.value:
            text += f" {piece.value}"
        statements.append((RESIDUE, Literal(text)))
    return statements


def values_to_residue(values: Iterable[Node | Literal]) -> list[Residue]:
    """Parse the values of `gb:residue`, and put them back in order. A malformed one is preserved as a triple."""
    numbered = []
    for value in values:
        if isinstance(value, Literal) and (match := _NUMBERED_RESIDUE.fullmatch(value.text)):
            numbered.append((int(match["place"]), Residue(match["format"], match["name"], match["value"] or "")))
        else:
            numbered.append((0, triple_to_residue((RESIDUE, value))))
    return [piece for _, piece in sorted(numbered)]


def triple_to_residue(statement: Statement, subject: Node = "") -> Residue:
    """A triple as residue, such as `Residue("rdf", "dcterms:issued", '"1982"^^xsd:gYear')`.

    Give `subject` only if it is not the thing that will hold the residue. It is then written before the value.
    """
    predicate, value = statement
    text = _format_node(value) if isinstance(value, str) else _format_literal(value)
    if subject:
        text = f"{_format_node(subject)} {text}"
    return Residue(RDF_FORMAT, _abbreviate_iri(predicate), text)


def residue_to_triple(residue: Residue, owner: Node) -> Resource | None:
    """The inverse of `triple_to_residue`, as a resource with one statement. None if the residue is no triple.

    The subject is `owner`, unless the residue names another.
    """
    if residue.format != RDF_FORMAT or ":" not in from_readable(residue.name):
        return None
    match = _SUBJECT_AND_VALUE.fullmatch(residue.value)
    if not match or (match["language"] and not is_tag(match["language"])):
        return None
    value: Node | Literal
    if match["node"]:
        value = _parse_node(match["node"])
    else:
        value = Literal(from_readable(match["text"]), match["language"] or "", _expand_iri(match["datatype"] or ""))
    subject = _parse_node(match["subject"]) if match["subject"] else owner
    return Resource(subject, [(_expand_iri(residue.name), value)])


def is_blank(node: Node) -> bool:
    return node.startswith("_:")


def _format_node(node: Node) -> str:
    return node if is_blank(node) else f"<{_escape(node, _UNSAFE_IN_IRI)}>"


def _parse_node(text: str) -> Node:
    return text if is_blank(text) else from_readable(text[1:-1])


def _abbreviate_iri(iri: str) -> str:
    """A property or datatype with its prefix, if it has a known one: `dcterms:issued`."""
    if expand_name(iri) != iri:
        # Sloppy files have IRIs such as `<xsd:date>`, which must not be taken for a prefixed name.
        return iri.replace(":", escape_character(":"))
    return _escape(abbreviate_iri(iri), _UNSAFE_IN_IRI)


def _expand_iri(name: str) -> str:
    return from_readable(expand_name(name))


def _format_literal(literal: Literal) -> str:
    quoted = f'"{_escape(literal.text, _UNSAFE_IN_TEXT)}"'
    if literal.language:
        return f"{quoted}@{literal.language}"
    if literal.datatype:
        return f"{quoted}^^{_abbreviate_iri(literal.datatype)}"
    return quoted


def _escape(text: str, unsafe: re.Pattern[str]) -> str:
    return unsafe.sub(lambda match: escape_character(match[0]), text)
