"""A graph as documents. `dcterms:subject` says what each is about, and the assignments only add to that."""

import re
from collections.abc import Iterator
from functools import lru_cache
from operator import itemgetter

from bridge.carriers.rdf.namespaces import DCTERMS, OWL, SKOS, TYPE
from bridge.findings import RecordError
from bridge.model import templates, term_details
from bridge.model.document import USUAL_GENRE, Document, Status
from bridge.model.graph import Graph, Literal, Node, Statement
from bridge.model.pattern import Place, Relation, SearchPattern, Subject, Unit, nest_units
from bridge.model.record import from_readable
from bridge.model.relations import dissolve_broken_relations
from bridge.model.residue import Residue
from bridge.run import Run
from bridge.skos import residue
from bridge.skos.documents import description, terms
from bridge.skos.documents.subjects import Subjects
from bridge.skos.documents.terms import Statements
from bridge.skos.documents.writing import ABOUT

# A vocabulary often says what it is about itself.
_NO_DOCUMENT = (SKOS, OWL + "Ontology", "http://rdfs.org/ns/void#", "http://www.w3.org/ns/dcat#", DCTERMS + "Agent")
_CONCEPTS_FOR_A_DOCUMENT = 50
_OF_PATTERN = (terms.SUBJECT, terms.ASSIGNMENT, terms.RELATION, terms.POSITION, terms.FIELD, residue.RESIDUE)
_OF_CONCEPTS = {
    *(TYPE, terms.PREFERRED, terms.AUTHORITATIVE, terms.LABEL, terms.ALTERNATIVE, terms.HIDDEN, terms.NOTATION),
    *(terms.IN_SCHEME, terms.COMPONENTS, terms.FIRST, terms.REST, terms.TITLE, terms.IDENTIFIER),
}
_LABELS = {terms.PREFERRED, terms.ALTERNATIVE, terms.HIDDEN}
_NUMBER = re.compile("[0-9]{1,12}")
_FIRST = itemgetter(0)


def recognises(graph: Graph) -> bool:
    """It holds documents, and is not a vocabulary that merely mentions one or two."""
    documents = _documents(graph)
    statements = [statement for node in documents for statement in graph[node]]
    if any(predicate == terms.POSITION for predicate, _ in statements):
        return True
    subjects = {value for predicate, value in statements if predicate == terms.SUBJECT}
    unused = sum((TYPE, terms.CONCEPT) in own and node not in subjects for node, own in graph.items())
    if not subjects:
        return bool(documents) and not unused
    return unused <= _CONCEPTS_FOR_A_DOCUMENT * len(documents)


def read(graph: Graph, run: Run) -> Iterator[Document]:
    subjects = Subjects(graph, run)
    documents = [Statements(graph, node) for node in _documents(graph)]
    documents.sort(key=_order, reverse=True)
    used: set[Node] = set()
    while documents:
        run.begin()
        statements = documents.pop()
        try:
            document = _Reading(graph, statements, subjects, used, run).document
        except RecordError as error:
            run.reject(error, f"{statements.node}\n".encode())
        else:
            yield document
    left = sum(_unread(graph[node], node in subjects.used) for node in graph.keys() - used)
    if left := left + sum(_other_labels(graph.get(node, [])) for node in subjects.used - subjects.linked):
        run.warn_of_input("triples-left-out", f"{left} triples say more than the documents and their terms")


def _unread(statements: list[Statement], is_used: bool) -> int:
    """A bare concept that an edit has left without documents is no loss, and nor is its scheme or list."""
    is_bare = any(each[0] in (terms.IN_SCHEME, terms.FIRST) or each == (TYPE, terms.SCHEME) for each in statements)
    return sum(not (is_used or is_bare) or predicate not in _OF_CONCEPTS for predicate, _ in statements)


def _other_labels(statements: list[Statement]) -> int:
    """Those of a concept's labels that its term is not worded by."""
    if (TYPE, terms.CONCEPT) not in statements:
        return 0
    return max(sum(map(_LABELS.__contains__, map(_FIRST, statements))) - 1, 0)


def _documents(graph: Graph) -> list[Node]:
    found = []
    for node, statements in graph.items():
        if ((TYPE, terms.DOCUMENT) in statements or terms.SUBJECT in map(_FIRST, statements)) and not any(
            predicate == TYPE and isinstance(value, str) and value.startswith(_NO_DOCUMENT)
            for predicate, value in statements
        ):
            found.append(node)
    return found


def _order(document: Statements) -> tuple[object, ...]:
    position = _numbers(document.text(terms.POSITION))
    name = "" if document.node[:2] == "_:" else document.node
    natural = _NUMBER.sub(lambda match: match[0].zfill(12), name)
    return not position, len(position), position, natural, document.text(terms.IDENTIFIER), document.text(terms.TITLE)


@lru_cache(4096)
def _numbers(text: str) -> Place:
    return tuple(map(int, _NUMBER.findall(text)))


class _Reading:
    def __init__(self, graph: Graph, statements: Statements, subjects: Subjects, used: set[Node], run: Run) -> None:
        self._graph = graph
        self._statements = statements
        self._subjects = subjects
        self._used = used
        self._run = run
        used.add(statements.node)
        self.document = document = Document(statements.text(terms.IDENTIFIER))
        run.id = document.id
        self._left = self._take_header() + description.read(statements, document, run)
        self._language = document.language
        self._about = set(statements.values.get(terms.SUBJECT, ()))
        self._unassigned = set(self._about)
        self._add_patterns()
        self._add_unassigned()
        document.residue += residue.values_to_residue(statements.values.get(residue.RESIDUE, ()))
        self._keep_the_rest()

    def _take_header(self) -> list[Statement]:
        """Read the record's id, status and genre, and give back the statements that nothing here will read."""
        document, statements = self.document, self._statements
        taken: list[Statement] = [(TYPE, terms.DOCUMENT), (terms.IDENTIFIER, Literal(document.id))]
        if (status := statements.text(terms.STATUS)) in list(Status):
            document.status = Status(status)
            taken.append((terms.STATUS, Literal(status)))
        document.genre = from_readable(genre := statements.text(terms.GENRE)) or USUAL_GENRE
        taken.append((terms.GENRE, Literal(genre)))
        read = {*_OF_PATTERN, *(row.predicate for row in self._run.once(description.Crosswalk).rows)}
        return [each for each in self._graph[statements.node] if each[0] not in read and each not in taken]

    def _add_patterns(self) -> None:
        groups: dict[str, tuple[list[Statements], list[Statements]]] = {}
        for column, predicate in enumerate((terms.ASSIGNMENT, terms.RELATION)):
            for node in self._statements.nodes(predicate):
                self._used.add(node)
                each = Statements(self._graph, node)
                groups.setdefault(from_readable(each.text(terms.SUBRECORD)), ([], []))[column].append(each)
        for mark, (assignments, relations) in sorted(groups.items(), key=_FIRST):
            pattern = self.document.subrecords.setdefault(mark, SearchPattern()) if mark else self.document.pattern
            units = self._add_assigned(pattern, assignments)
            self._add_relations(pattern, [each for _, each in _by_place(relations)], units)

    def _add_assigned(self, pattern: SearchPattern, assignments: list[Statements]) -> dict[Node, Unit]:
        units: dict[Node, Unit] = {}
        placed, bereft = [], []
        for place, assignment in _by_place(assignments):
            subject = self._assigned(assignment)
            if isinstance(subject, Unit):
                units[assignment.node] = subject
                placed.append((place, subject))
            elif subject:
                pattern.subject_headings.append(subject)
            elif len(place) > 1:
                bereft.append(place[:-1])
        pattern.members = nest_units([(place[:-1], unit) for place, unit in placed])
        for construction in dict.fromkeys(bereft + _with_gaps(tuple(map(_FIRST, placed)))):
            where = ".".join(map(str, construction))
            self._run.warn("link-dropped", f"a member of construction {where} was deleted", "gb:assignment")
        return units

    def _assigned(self, assignment: Statements) -> Subject | None:
        """None if the subject was deleted, since the assignment is then stale."""
        asserted = [node for node in assignment.nodes(terms.ASSIGNS) if node in self._about]
        for node in asserted + assignment.nodes(terms.DENIES):
            if subject := self._subjects.assigned(node, assignment, self._language):
                if asserted:
                    self._unassigned.discard(node)
                return subject
        return None

    def _add_relations(self, pattern: SearchPattern, described: list[Statements], units: dict[Node, Unit]) -> None:
        relations = []
        for each in described:
            syntactic, paradigmatic, weight = (from_readable(each.text(uri)) for uri in terms.OF_RELATION)
            carried = tuple(residue.values_to_residue(each.values.get(residue.RESIDUE, ())))
            relations.append(Relation([], syntactic, paradigmatic, term_details.parse_weight(weight), carried))
        targets: dict[Node, Unit | Relation] = {**units}
        targets.update(zip((each.node for each in described), relations, strict=True))
        bereft = []
        for each, relation in zip(described, relations, strict=True):
            numbered = [
                (_numbers(uri[len(terms.MEMBER) :]), uri) for uri in each.values if uri.startswith(terms.MEMBER)
            ]
            members = [node for _, uri in sorted(numbered) for node in each.nodes(uri)]
            relation.members = [targets[node] for node in members if node in targets]
            stated = max((len(members),), _numbers(each.text(terms.SIZE)), *map(_FIRST, numbered))
            if stated > (len(relation.members),):
                bereft.append(relation)
        pattern.relations = dissolve_broken_relations(relations, bereft, self._run, "gb:relation")

    def _add_unassigned(self) -> None:
        found = []
        for value in sorted(self._unassigned, key=str):
            if subject := self._subjects.unassigned(value, self._language):
                found.append(subject)
            else:
                self._run.warn("subject-without-label", f"the subject {value} has no label", "dcterms:subject")
                self._left.append((terms.SUBJECT, value))
        pattern = self.document.pattern
        for subject in sorted(found, key=lambda each: (getattr(each, "kind", ""), each.text, repr(each))):
            if isinstance(subject, Unit):
                pattern.members.append(subject)
            else:
                pattern.subject_headings.append(subject)

    def _keep_the_rest(self) -> None:
        """The document's own URI, its other triples, and those of the blank nodes that they lead to."""
        node, kept = self._statements.node, self.document.residue
        if terms.POSITION not in self._statements.values and node[:2] != "_:":
            kept.append(Residue(residue.RDF_FORMAT, ABOUT, templates.text_to_line(node)))
        labels = {node: ""}
        pending = [("", self._left)]
        for subject, statements in pending:
            for predicate, value in sorted(statements, key=self._by_content):
                if isinstance(value, str) and value[:2] == "_:" and value != node:
                    if value not in labels:
                        labels[value] = f"_:b{len(labels)}"
                        pending.append((labels[value], self._graph.get(value, [])))
                        self._used.add(value)
                    value = labels[value]
                kept.append(residue.triple_to_residue((predicate, value), subject))

    def _by_content(self, statement: Statement) -> tuple[str, list[str]]:
        """A blank node's label depends on the order of the file, so it sorts by what is said of it."""
        predicate, value = statement
        if isinstance(value, str) and value[:2] == "_:":
            return predicate, sorted(str(each) for each in self._graph.get(value, ()) if each[1][:2] != "_:")
        return predicate, [str(value)]


def _by_place(described: list[Statements]) -> list[tuple[Place, Statements]]:
    """Those that state no place come last, and those that share one go by their concepts."""
    placed = [(_numbers(each.text(terms.PLACE)), each) for each in described]
    if len(set(map(_FIRST, placed))) < len(placed):
        placed.sort(key=lambda pair: (pair[1].nodes(terms.ASSIGNS), pair[1].nodes(terms.DENIES)))
    return sorted(placed, key=lambda pair: (not pair[0], pair[0]))


@lru_cache(4096)
def _with_gaps(places: tuple[Place, ...]) -> list[Place]:
    """The constructions whose members' ordinals skip a number."""
    ordinals: dict[Place, set[int]] = {}
    for place in places:
        for depth in range(1, len(place)):
            ordinals.setdefault(place[:depth], set()).add(place[depth])
    return [construction for construction, found in ordinals.items() if max(found) > len(found)]
