"""The details of a fact that its triples cannot state ⇄ a `gb:Annotation` of one of those triples.

A 600 with the link mark 1 is written so:

    :pumps skos:altLabel "jets"@en .
    [] a gb:Annotation; rdf:subject :pumps; rdf:predicate skos:altLabel; rdf:object "jets"@en;
       gb:factKind "foreign-equivalent"; gb:linkMark "1" .
"""

from typing import NamedTuple

from bridge.carriers.rdf.namespaces import TYPE
from bridge.model.graph import Literal, Node, Statement
from bridge.model.kinds import LabelRole
from bridge.model.residue import Residue
from bridge.model.vocabulary import Fact, Label
from bridge.skos.residue import RESIDUE, residue_to_statements, values_to_residue
from bridge.skos.vocabulary import terms
from bridge.skos.vocabulary.values import Value, get_node, get_text, get_values

_ANNOTATED_ORIGIN = "gb:Annotation"
_ROLES_BY_NAME = {role.value: role for role in LabelRole}


class Annotation(NamedTuple):
    """The predicate and value of a triple, and the details of the fact that the triple states."""

    predicate: str
    value: Value
    kind: str
    role: str
    """Empty unless the fact is a label whose role is not that of the predicate."""
    mark: str
    residue: tuple[Residue, ...]

    @property
    def label_role(self) -> LabelRole | None:
        """The role that the annotation gives, or else that of its predicate."""
        return _ROLES_BY_NAME.get(self.role) or terms.ROLES.get(self.predicate)


def fact_to_annotation(fact: Fact, predicate: str, value: Value, mark: str) -> Annotation:
    """The annotation for a fact stated as `predicate value`: its kind, link mark and residue, less conventions.

    A label's role is given only if the predicate does not show it. `mark` is the fact's link mark, or empty if an array
    already shows that.
    """
    role = ""
    if isinstance(fact, Label) and fact.role is not terms.ROLES.get(predicate):
        role = fact.role.value
    residue = tuple(terms.omit_conventions(fact.residue))
    return Annotation(predicate, value, kind=fact.kind.value, role=role, mark=mark, residue=residue)


def apply_annotation(fact: Fact, annotation: Annotation) -> None:
    """Give a fact the role, link mark and residue of its annotation, and set its `origin` for `is_annotated`.

    The kind is not changed: the caller has made the fact of the annotation's kind.
    """
    if isinstance(fact, Label):
        fact.role = annotation.label_role or fact.role
    fact.mark = annotation.mark
    fact.residue = annotation.residue + fact.residue
    fact.origin = _ANNOTATED_ORIGIN


def is_annotated(fact: Fact) -> bool:
    """Whether a fact was read with an annotation, as its `origin` records.

    We never annotate an implied fact, so this one was stated by the source, and must not be dropped as implied.
    """
    return fact.origin == _ANNOTATED_ORIGIN


def annotation_to_statements(annotation: Annotation, subject: Node) -> list[Statement]:
    """The statements of the `gb:Annotation` node for a triple of `subject`."""
    statements: list[Statement] = [
        (TYPE, terms.ANNOTATION),
        (terms.SUBJECT, subject),
        (terms.PREDICATE, annotation.predicate),
        (terms.OBJECT, annotation.value),
        (terms.FACT_KIND, Literal(annotation.kind)),
    ]
    if annotation.role:
        statements.append((terms.LABEL_ROLE, Literal(annotation.role)))
    if annotation.mark:
        statements.append((terms.LINK_MARK, Literal(annotation.mark)))
    return statements + residue_to_statements(annotation.residue)


def statements_to_annotation(statements: list[Statement]) -> Annotation:
    """Parse a `gb:Annotation` node: the predicate and value of the triple that it is about, and the fact's details.

    A missing part is an empty string. The caller reads `rdf:subject`, and any other statement is ignored.
    """
    return Annotation(
        predicate=get_node(statements, terms.PREDICATE),
        value=min(get_values(statements, terms.OBJECT), key=str, default=""),
        kind=get_text(statements, terms.FACT_KIND),
        role=get_text(statements, terms.LABEL_ROLE),
        mark=get_text(statements, terms.LINK_MARK),
        residue=tuple(values_to_residue(get_values(statements, RESIDUE))),
    )
