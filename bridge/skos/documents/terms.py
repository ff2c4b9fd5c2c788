"""The properties and classes that documents are written with, and a view of one resource's statements."""

from bridge.carriers.rdf.namespaces import DCTERMS, GB, MADS, RDF, RDFS, SKOS
from bridge.model import term_details
from bridge.model.graph import Graph, Literal, Node
from bridge.model.pattern import TermRole

DOCUMENT = DCTERMS + "BibliographicResource"
IDENTIFIER = DCTERMS + "identifier"
SUBJECT = DCTERMS + "subject"
TITLE = DCTERMS + "title"

CONCEPT = SKOS + "Concept"
SCHEME = SKOS + "ConceptScheme"
IN_SCHEME = SKOS + "inScheme"
NOTATION = SKOS + "notation"
PREFERRED = SKOS + "prefLabel"
ALTERNATIVE = SKOS + "altLabel"
HIDDEN = SKOS + "hiddenLabel"
LABEL = RDFS + "label"

COMPLEX = MADS + "ComplexSubject"
COMPONENTS = MADS + "componentList"
AUTHORITATIVE = MADS + "authoritativeLabel"
FIRST, REST, NIL = RDF + "first", RDF + "rest", RDF + "nil"
MEMBER = RDF + "_"
"""With an ordinal after it."""
CLASSES = {
    TermRole.TOPIC: MADS + "Topic",
    TermRole.PLACE: MADS + "Geographic",
    TermRole.PERIOD: MADS + "Temporal",
    TermRole.FORM: MADS + "GenreForm",
    TermRole.PERSON: MADS + "PersonalName",
    TermRole.BODY: MADS + "CorporateName",
    TermRole.MEETING: MADS + "ConferenceName",
    TermRole.TITLE: MADS + "Title",
    TermRole.EVENT: GB + "NamedEvent",
}

POSITION = GB + "position"
STATUS = GB + "recordStatus"
GENRE = GB + "recordGenre"
FIELD = GB + "marcField"
ASSIGNMENT = GB + "assignment"
ASSIGNMENT_CLASS = GB + "Assignment"
ASSIGNS = GB + "assigns"
DENIES = GB + "denies"
ASSIGNED_AS = GB + "assignedAs"
AS_WRITTEN = GB + "asWritten"
PLACE = GB + "place"
SUBRECORD = GB + "subrecord"
RELATION = GB + "relation"
RELATION_CLASS = GB + "Relation"
SIZE = GB + "memberCount"

FACTS = {
    "thesaurus": GB + "thesaurusName",
    "number": GB + "thesaurusNumber",
    "source": GB + "thesaurusCode",
    "code": GB + "descriptorCode",
    "language": GB + "statedLanguage",
    "roles": GB + "termRoles",
    "coding": GB + "nameCoding",
    "uri": GB + "statedLink",
}
CHARACTERISTICS = tuple(
    GB + name for name in ("unitKind", "morphology", "role", "roleInConstruction", "weight", "unitOrigin")
)
OF_RELATION = tuple(GB + name for name in term_details.RELATION_DETAILS)


class Statements:
    """One resource's values by property. They are sorted, so that the order of a file's triples cannot matter."""

    __slots__ = ("node", "values")

    def __init__(self, graph: Graph, node: Node) -> None:
        self.node = node
        values: dict[str, list[Node | Literal]] = {}
        for predicate, value in graph.get(node, ()):
            if predicate in values:
                values[predicate].append(value)
            else:
                values[predicate] = [value]
        self.values = values

    def nodes(self, predicate: str) -> list[Node]:
        values = self.values.get(predicate)
        return sorted([each for each in values if isinstance(each, str)]) if values else []

    def literals(self, predicate: str) -> list[Literal]:
        values = self.values.get(predicate)
        return sorted([each for each in values if isinstance(each, Literal)]) if values else []

    def texts(self, predicate: str) -> list[str]:
        return [each.text for each in self.literals(predicate)] if predicate in self.values else []

    def text(self, predicate: str) -> str:
        values = self.values.get(predicate)
        if not values:
            return ""
        if len(values) == 1 and isinstance(only := values[0], Literal):
            return only.text
        return min(self.texts(predicate), default="")
