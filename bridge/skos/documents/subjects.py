"""A concept, and what an assignment adds to it, as a descriptor, keyword or subject heading."""

from functools import lru_cache

from bridge.carriers.rdf.namespaces import TYPE
from bridge.model import languages, term_details
from bridge.model.graph import Graph, Literal, Node
from bridge.model.pattern import Characteristics, Subject, SubjectHeading, Term, TermRole, Thesaurus, Unit, UnitKind
from bridge.model.record import from_readable
from bridge.model.subjects import texts_to_terms
from bridge.model.term_details import Details
from bridge.model.thesauri import NUMBER
from bridge.run import Run
from bridge.skos import residue
from bridge.skos.documents import concepts, terms
from bridge.skos.documents.terms import Statements

HEADING = "heading"

_ROLES = {uri: role for role, uri in terms.CLASSES.items()}
_NAMING = (terms.PREFERRED, terms.AUTHORITATIVE, terms.LABEL)
_OF_FACTS = frozenset(terms.FACTS.values())
_CHAIN = " -- "


class Subjects:
    def __init__(self, graph: Graph, run: Run) -> None:
        self._graph = graph
        self._run = run
        self._described: dict[Node, Statements] = {}
        self.used: set[Node] = set()
        """The concepts, schemes and list cells that were read."""
        self.linked: set[Node] = set()
        """Those of them whose URI a term keeps."""
        self._evident_subjects: dict[tuple[Node, str, str], Subject | None] = {}

    def unassigned(self, value: Node | Literal, of_document: str) -> Subject | None:
        """The term of a `dcterms:subject` that no assignment speaks of. None if it has no label."""
        if isinstance(value, Literal):
            keyword = Unit(UnitKind.KEYWORD, value.text, origin="dcterms:subject")
            keyword.language = self._unusual_language(value, keyword, of_document)
            return keyword if value.text else None
        concept = self._statements(value)
        subject = self._evident(concept, "", of_document)
        if subject is None:
            return None
        scheme = self._scheme_of(concept)
        if value[:2] != "_:" and not (scheme and concepts.is_minted_in(scheme.node, value)):
            subject.uri = value
            self.linked.add(value)
        if scheme and subject.thesaurus and not subject.thesaurus.name:
            subject.thesaurus = subject.thesaurus._replace(name=scheme.text(terms.TITLE))
        if isinstance(subject, Unit):
            subject.code = concept.text(terms.NOTATION)
        return subject

    def assigned(self, node: Node, assignment: Statements, of_document: str) -> Subject | None:
        concept = self._statements(node)
        told: Details = {}
        if not assignment.values.keys().isdisjoint(_OF_FACTS):
            told = {name: assignment.text(uri) for name, uri in terms.FACTS.items() if uri in assignment.values}
        kind = assignment.text(terms.ASSIGNED_AS)
        if terms.AS_WRITTEN in assignment.values:
            subject = self._linked(concept, kind, assignment.text(terms.AS_WRITTEN))
        else:
            subject = self._evident(concept, kind, of_document)
        if subject is None:
            return None
        if isinstance(subject, Unit):
            subject.characteristics = self._characteristics(assignment, subject.text)
        if told:
            self._tell(told, subject, concept, of_document)
        if carried := assignment.values.get(residue.RESIDUE):
            subject.residue = tuple(residue.values_to_residue(carried))
        return subject

    def _tell(self, told: Details, subject: Subject, concept: Statements, of_document: str) -> None:
        """Apply the facts of an assignment, less those that an edit to the concept has overruled."""
        if (thesaurus := term_details.details_to_thesaurus(told)) is not None:
            scheme = None if subject.uri else self._scheme_of(concept)
            titles = scheme.texts(terms.TITLE) if scheme else []
            subject.thesaurus = thesaurus._replace(name=_as_edited(thesaurus.name, titles))
        if isinstance(subject, Unit):
            if not subject.uri and (label := self._label(concept)):  # what is implied depends on the thesaurus
                subject.language = self._unusual_language(label, subject, of_document)
            self._add_to_unit(subject, concept, told)
        term_details.apply_details(told, subject, self._run, "gb:assignment")

    def _characteristics(self, assignment: Statements, term: str) -> Characteristics:
        named = _characteristics(*map(assignment.text, terms.CHARACTERISTICS))
        if isinstance(named.weight, str) and named.weight[1:]:
            self._run.warn("unknown-code-letter", f"«{term}» has the weight {named.weight!r}", "gb:weight")
        return named

    def _add_to_unit(self, unit: Unit, concept: Statements, told: Details) -> None:
        code, notations = from_readable(told.pop("code", "")), concept.texts(terms.NOTATION)
        unit.code = code if unit.uri else _as_edited(code, notations) if notations else ""
        stated = from_readable(told.pop("language", ""))
        tags = [label.language.lower() for label in concept.literals(terms.PREFERRED)]
        if stated and (unit.uri or stated.lower() in tags or not languages.is_tag(stated)):
            unit.language = stated

    def _linked(self, concept: Statements, kind: str, as_written: str) -> Subject | None:
        """A term that had a URI of its own. It keeps its wording while that is one of the concept's labels."""
        texts = term_details.chain_to_terms(as_written) if kind == HEADING else [term_details.line_to_text(as_written)]
        labels = [text for uri in (*_NAMING, terms.ALTERNATIVE, terms.HIDDEN) for text in concept.texts(uri)]
        preferred = concept.texts(terms.PREFERRED)
        is_kept = _CHAIN.join(texts) in (preferred if preferred and terms.COMPONENTS in concept.values else labels)
        if not is_kept and (label := self._label(concept)):
            texts = label.text.split(_CHAIN) if kind == HEADING else [label.text]
        self._components(concept)
        self._scheme_of(concept)
        self.linked.add(concept.node)
        if not all(texts):
            return None
        if kind == HEADING:
            return SubjectHeading(texts_to_terms(texts), uri=concept.node, origin="gb:assignment")
        unit_kind = UnitKind.KEYWORD if kind == UnitKind.KEYWORD else UnitKind.DESCRIPTOR
        return Unit(unit_kind, texts[0], uri=concept.node, origin="gb:assignment")

    def _evident(self, concept: Statements, kind: str, of_document: str) -> Subject | None:
        """What any reader of SKOS and MADS would make of a concept. It is worked out once, and then copied."""
        key = concept.node, kind, of_document
        if key not in self._evident_subjects:
            self._evident_subjects[key] = self._worked_out(concept, kind, of_document)
        known = self._evident_subjects[key]
        if isinstance(known, Unit):
            return Unit(known.kind, known.text, known.thesaurus, language=known.language, origin=known.origin)
        return known and SubjectHeading([*known.terms], known.thesaurus, origin=known.origin)

    def _worked_out(self, concept: Statements, kind: str, of_document: str) -> Subject | None:
        label, components = self._label(concept), self._components(concept)
        scheme = self._scheme_of(concept)
        is_keyword = not scheme or _holds_keywords(scheme)
        thesaurus = _thesaurus(scheme) if scheme and not is_keyword else None
        origin = "dcterms:subject"
        if components:
            if label and _is_relabelled(concept, label, components, scheme) and all(texts := label.text.split(_CHAIN)):
                same = len(texts) == len(components)
                components = (
                    list(map(Term, texts, (each.role for each in components))) if same else texts_to_terms(texts)
                )
            return SubjectHeading(components, thesaurus, origin=origin)
        if not label:
            return None
        role = _role(concept)
        if kind == HEADING or role != TermRole.TOPIC:
            return SubjectHeading([Term(label.text, role)], thesaurus, origin=origin)
        unit = Unit(UnitKind.KEYWORD if is_keyword else UnitKind.DESCRIPTOR, label.text, thesaurus, origin=origin)
        unit.language = self._unusual_language(label, unit, of_document)
        return unit

    def _unusual_language(self, label: Literal, unit: Unit, of_document: str) -> str:
        is_keyword = unit.kind == UnitKind.KEYWORD
        implied = concepts.implied_language(unit.text, is_keyword, unit.thesaurus, of_document, self._run)
        return "" if label.language.lower() == implied.lower() else label.language

    def _label(self, concept: Statements) -> Literal | None:
        """A translation that an editor has added does not displace the label that we made the URI from."""
        usual = self._run.once(concepts.usual_language)

        def rank(label: Literal) -> tuple[bool, ...]:
            scheme = self._scheme_of(concept)
            is_ours = scheme and concept.node.partition("@")[0] == concepts.minted(scheme.node, [Term(label.text)])
            return not is_ours, label.language != usual, label.language != "en"

        for predicate in _NAMING:
            if labels := [label for label in concept.literals(predicate) if label.text]:
                return min(labels, key=rank) if labels[1:] else labels[0]
        return None

    def _components(self, concept: Statements) -> list[Term]:
        """Those of its first list, if it has two or more with labels."""
        lists = [self._list(cell) for cell in concept.nodes(terms.COMPONENTS)]
        return min((each for each in lists if len(each) > 1), default=[])

    def _list(self, cell: Node) -> list[Term]:
        components: list[Term] = []
        seen: set[Node] = set()
        while cell != terms.NIL and cell not in seen:
            seen.add(cell)
            statements = self._statements(cell)
            for component in map(self._statements, statements.nodes(terms.FIRST)):
                self._scheme_of(component)
                if label := self._label(component):
                    components.append(Term(label.text, _role(component)))
            cell = min(statements.nodes(terms.REST), default=terms.NIL)
        return components

    def _scheme_of(self, concept: Statements) -> Statements | None:
        schemes = list(map(self._statements, concept.nodes(terms.IN_SCHEME)))
        return schemes[0] if schemes else None

    def _statements(self, node: Node) -> Statements:
        if node not in self._described:
            self._described[node] = Statements(self._graph, node)
            self.used.add(node)
        return self._described[node]


@lru_cache(4096)
def _characteristics(*words: str) -> Characteristics:
    kind, morphology, role, in_construction, weight, origin = map(from_readable, words)
    return Characteristics(kind, morphology, role, in_construction, term_details.parse_weight(weight), origin)


def _is_relabelled(concept: Statements, label: Literal, components: list[Term], scheme: Statements | None) -> bool:
    """Whether a heading's label was edited, and not its components. Its URI or its MADS label tells what it was."""
    if label.text == _CHAIN.join(term.text for term in components):
        return False
    if scheme and concept.node == concepts.minted(scheme.node, components):
        return True
    return concept.text(terms.AUTHORITATIVE) not in ("", label.text)


def _role(concept: Statements) -> TermRole:
    return next((_ROLES[uri] for uri in concept.nodes(TYPE) if uri in _ROLES), TermRole.TOPIC)


def _holds_keywords(scheme: Statements) -> bool:
    if concepts.KEYWORDS_LABEL in scheme.values.get(terms.PREFERRED, ()):
        return True
    return scheme.node.endswith(concepts.KEYWORDS) and "thesaurus/" not in scheme.node


def _thesaurus(scheme: Statements) -> Thesaurus | None:
    if scheme.node.endswith(concepts.LOCAL):
        return None
    if scheme.node.endswith(concepts.UNNAMED):
        return Thesaurus()
    number = scheme.text(terms.IDENTIFIER)
    if NUMBER.fullmatch(number) or (number and concepts.BY_NUMBER in scheme.node):
        return Thesaurus(number=number)
    if "thesaurus/code/" in scheme.node and (code := scheme.text(terms.NOTATION)):
        return Thesaurus(code=code)
    names = (scheme.text(predicate) for predicate in (terms.PREFERRED, terms.TITLE, terms.LABEL))
    return Thesaurus(next(filter(None, names), "" if scheme.node[:2] == "_:" else scheme.node))


def _as_edited(noted: str, stated: list[str]) -> str:
    """What an assignment noted, unless the concept or scheme now says one other thing."""
    return stated[0] if noted and len(stated) == 1 else noted
