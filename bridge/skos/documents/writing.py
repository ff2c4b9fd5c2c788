"""A document as resources: itself, the concepts that it is about, and how each was assigned to it."""

import re
from collections.abc import Iterable
from functools import lru_cache
from hashlib import blake2b

from bridge.carriers.rdf.iris import is_absolute, segment
from bridge.carriers.rdf.namespaces import TYPE
from bridge.findings import MappingError
from bridge.model import templates, term_details
from bridge.model.document import USUAL_GENRE, Document, Status
from bridge.model.graph import Literal, Node, Resource, Statement
from bridge.model.pattern import (
    Characteristics,
    Place,
    Relation,
    SearchPattern,
    Subject,
    SubjectHeading,
    Term,
    Unit,
    check_depth,
)
from bridge.model.record import from_readable
from bridge.model.residue import Residue
from bridge.run import Run
from bridge.skos import residue
from bridge.skos.documents import description, terms
from bridge.skos.documents.concepts import Concepts, Described
from bridge.skos.documents.subjects import HEADING

ABOUT = "about"
"""The name of the residue that keeps a document's own URI."""


def write(document: Document, run: Run) -> list[Resource]:
    return _Writing(document, run).resources()


def _uri_pattern(run: Run) -> str:
    pattern: str = run.mapping("pod")["document_uri"]
    bare = re.sub(r"\{(?:id|place)\}", "", pattern)
    if bare == pattern or not is_absolute(f"https://example.org/{bare}"):
        raise MappingError("pod.document_uri", "must be part of a URI, with {id} or {place} and no other braces")
    return pattern


class _Writing:
    def __init__(self, document: Document, run: Run) -> None:
        self._document = document
        self._run = run
        self._language = document.language
        self._position = f"{run.input + 1}-{run.number}" if run.input else str(run.number)
        self._uri = self._own_uri() or self._minted_uri()
        self._stem = "_:d" + blake2b(f"{self._uri} {self._position}".encode(), digest_size=7).hexdigest()
        self._subjects: dict[Node, None] = {}
        self._links: list[Statement] = []
        self._own: list[Resource] = []
        self._shared: dict[int, Resource] = {}
        """By `id`, since most terms of a document give the same scheme."""

    def resources(self) -> list[Resource]:
        document, run = self._document, self._run
        for mark, pattern in document.patterns():
            self._add_pattern(pattern, mark)
        described = description.statements_for(document, run)
        statements: list[Statement] = [(TYPE, terms.DOCUMENT)]
        statements += [(terms.IDENTIFIER, Literal(document.id))] * bool(document.id)
        statements += [each for each in described if each[0] != terms.FIELD]
        statements += [(terms.SUBJECT, uri) for uri in self._subjects]
        if document.status != Status.NEW and run.keeps("status"):
            statements.append((terms.STATUS, Literal(str(document.status))))
        if document.genre != USUAL_GENRE and run.keeps("genre"):
            statements.append((terms.GENRE, Literal(templates.text_to_line(document.genre))))
        if not (run.options.plain or self._own_uri()):  # it also tells a reader that the URI is of our making
            statements.append((terms.POSITION, Literal(self._position)))
        statements += self._links + [each for each in described if each[0] == terms.FIELD] + self._residue()
        return [Resource(self._uri, list(dict.fromkeys(statements))), *self._own, *self._shared.values()]

    def _own_uri(self) -> Node:
        given = (
            from_readable(each.value) for each in self._document.residue if each[:2] == (residue.RDF_FORMAT, ABOUT)
        )
        return next(filter(is_absolute, given), "")

    def _minted_uri(self) -> Node:
        document = self._document
        name = segment(document.id) if document.id else document.supplied_id()
        return self._run.require_base_uri() + self._run.once(_uri_pattern).format(id=name, place=self._position)

    def _residue(self) -> list[Statement]:
        """RDF's own residue is triples again, and any other is carried."""
        statements: list[Statement] = []
        carried = []
        for each in self._document.residue:
            if restored := residue.residue_to_triple(each, self._uri):
                own = [(predicate, self._apart(value)) for predicate, value in restored.statements]
                if restored.subject == self._uri:
                    statements += own
                else:
                    self._own.append(Resource(str(self._apart(restored.subject)), own))
            elif each[:2] not in ((residue.RDF_FORMAT, ABOUT), (residue.RDF_FORMAT, description.TYPING)):
                carried += [each] * self._run.keeps(each.name)
        return statements + residue.residue_to_statements(carried)

    def _apart(self, value: Node | Literal) -> Node | Literal:
        return f"{self._stem}x{value[2:]}" if isinstance(value, str) and value[:2] == "_:" else value

    def _add_pattern(self, pattern: SearchPattern, mark: str) -> None:
        run = self._run
        negated = set(map(id, pattern.negated()))
        where: list[Statement] = [(terms.SUBRECORD, Literal(templates.text_to_line(mark)))] * bool(mark)
        placed: list[tuple[Place, Subject]] = [*pattern.placed()]
        placed += [((number,), each) for number, each in enumerate(pattern.subject_headings, 1) if each.terms]
        nodes: dict[int, Node] = {}
        concepts = run.once(Concepts)
        for place, subject in placed:
            is_negated = id(subject) in negated
            if is_negated and not run.keeps(subject.origin or "negative weight"):
                continue
            concept = concepts.described(subject, self._language)
            self._shared.update(zip(map(id, concept.resources), concept.resources, strict=True))
            if not is_negated:
                self._subjects[concept.uri] = None
            said = self._said_of(subject, concept)
            if len(place) > 1:
                check_depth(len(place) - 1)
                run.keeps("constructions")
            if not run.options.plain:
                link = terms.DENIES if is_negated else terms.ASSIGNS, concept.uri
                nodes[id(subject)] = node = self._node(terms.ASSIGNMENT)
                self._own.append(Resource(node, [(TYPE, terms.ASSIGNMENT_CLASS), link, _at(place), *where, *said]))
        relations = [each for each in pattern.relations if run.keeps("420")]
        nodes.update({id(each): self._node(terms.RELATION) for each in relations})
        for number, relation in enumerate(relations, 1):
            statements: list[Statement] = [(TYPE, terms.RELATION_CLASS), _at((number,)), *where]
            self._own.append(Resource(nodes[id(relation)], statements + self._said_of_relation(relation, nodes)))

    def _node(self, predicate: str) -> Node:
        self._links.append((predicate, node := f"{self._stem}n{len(self._links) + 1}"))
        return node

    def _said_of(self, subject: Subject, concept: Described) -> list[Statement]:
        """What belongs to the assignment, or cannot be told from the concept."""
        origin = subject.origin or "term"
        said: list[Statement] = []
        if isinstance(subject, Unit):
            if (named := _characteristics(subject.characteristics)) and self._run.keeps(f"{origin} characteristics"):
                said += named
            if concept.names_thesaurus and not (subject.code or subject.language or subject.uri or subject.residue):
                return said
        if concept.is_own or (isinstance(subject, SubjectHeading) and subject.terms == [Term(subject.text)]):
            said.append((terms.ASSIGNED_AS, Literal(str(subject.kind) if isinstance(subject, Unit) else HEADING)))
        if concept.is_own:
            wording = (
                templates.text_to_line(subject.text)
                if isinstance(subject, Unit)
                else term_details.terms_to_chain(subject)
            )
            said.append((terms.AS_WRITTEN, Literal(wording)))
        known = term_details.subject_to_details(subject)
        known.pop("characteristics", None)
        for name in (*term_details.THESAURUS_DETAILS * concept.names_thesaurus, "uri" if concept.is_own else "roles"):
            known.pop(name, None)
        said += [(terms.FACTS[name], Literal(value)) for name, value in known.items()]
        return said + self._carried(subject.residue, origin)

    def _said_of_relation(self, relation: Relation, nodes: dict[int, Node]) -> list[Statement]:
        members = [nodes[id(each)] for each in relation.members if id(each) in nodes]
        said = _words(
            terms.OF_RELATION,
            map(term_details.format_code, (relation.syntactic, relation.paradigmatic, relation.weight)),
        )
        said.append((terms.SIZE, Literal(str(len(members)))))
        said += [(f"{terms.MEMBER}{number}", node) for number, node in enumerate(members, 1)]
        return said + self._carried(relation.residue, "420")

    def _carried(self, own: tuple[Residue, ...], origin: str) -> list[Statement]:
        return (
            residue.residue_to_statements(each for each in own if self._run.keeps(f"{origin} {each.name}"))
            if own
            else []
        )


@lru_cache(4096)
def _at(place: Place) -> Statement:
    return terms.PLACE, Literal(".".join(map(str, place)))


@lru_cache(4096)
def _characteristics(characteristics: Characteristics) -> list[Statement]:
    return _words(terms.CHARACTERISTICS, map(term_details.format_code, characteristics))


def _words(predicates: tuple[str, ...], words: Iterable[str]) -> list[Statement]:
    return [(uri, Literal(templates.text_to_line(word))) for uri, word in zip(predicates, words, strict=True) if word]
