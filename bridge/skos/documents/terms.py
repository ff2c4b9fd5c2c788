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
PREF_LABEL = SKOS + "prefLabel"
ALT_LABEL = SKOS + "altLabel"
HIDDEN_LABEL = SKOS + "hiddenLabel"
LABEL = RDFS + "label"

COMPLEX_SUBJECT = MADS + "ComplexSubject"
COMPONENT_LIST = MADS + "componentList"
AUTHORITATIVE_LABEL = MADS + "authoritativeLabel"
FIRST, REST, NIL = RDF + "first", RDF + "rest", RDF + "nil"
MEMBER_PREFIX = RDF + "_"
"""The members of a relation are `rdf:_1`, `rdf:_2` and so on."""
CLASSES_BY_ROLE = {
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
MARC_FIELD = GB + "marcField"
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
MEMBER_COUNT = GB + "memberCount"

DETAIL_PROPERTIES = {
    "thesaurus": GB + "thesaurusName",
    "number": GB + "thesaurusNumber",
    "source": GB + "thesaurusCode",
    "code": GB + "descriptorCode",
    "language": GB + "statedLanguage",
    "roles": GB + "termRoles",
    "coding": GB + "nameCoding",
    "uri": GB + "statedLink",
}
"""The property on an assignment for each detail of a term, by its name in `model.term_details`."""
CHARACTERISTIC_PROPERTIES = tuple(
    GB + name for name in ("unitKind", "morphology", "role", "roleInConstruction", "weight", "unitOrigin")
)
"""In the order of the fields of `Characteristics`."""
RELATION_PROPERTIES = tuple(GB + name for name in term_details.RELATION_DETAILS)

ASSIGNED_AS_HEADING = "heading"
"""The value of `gb:assignedAs` for a subject heading. For a unit it is the unit's kind."""

# The names of the `rdf` residue of a document that is no triple.
ABOUT_RESIDUE = "about"
"""It holds the URI that a foreign graph gave the document."""
TYPING_RESIDUE = "typing"
"""It holds the language or datatype of a property's values: `dcterms:title @en`, `dcterms:issued ^^xsd:gYear`."""


class ResourceView:
    """One resource's values by property. The getters sort them, so the order of a file's triples cannot matter."""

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

    def get_nodes(self, predicate: str) -> list[Node]:
        values = self.values.get(predicate)
        return sorted([value for value in values if isinstance(value, str)]) if values else []

    def get_literals(self, predicate: str) -> list[Literal]:
        values = self.values.get(predicate)
        return sorted([value for value in values if isinstance(value, Literal)]) if values else []

    def get_texts(self, predicate: str) -> list[str]:
        return [literal.text for literal in self.get_literals(predicate)]

    def get_text(self, predicate: str) -> str:
        """The text of a property's literal, or an empty string. Of several, the least."""
        values = self.values.get(predicate)
        if not values:
            return ""
        if len(values) == 1 and isinstance(values[0], Literal):
            return values[0].text
        return min(self.get_texts(predicate), default="")
