"""The RDF terms of a vocabulary: the fixed ones, and those that `mappings/folia.toml` gives each kind of fact."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Any, Generic, TypeVar

from bridge.carriers.rdf.iris import is_absolute
from bridge.carriers.rdf.namespaces import DC, DCTERMS, GB, ISOTHES, OWL, RDF, RDFS, SKOS, SKOSXL, XSD, expanded
from bridge.findings import MappingError
from bridge.model.graph import Literal, Node
from bridge.model.kinds import EntryKind, LabelKind, LabelRole, LinkKind, NoteKind, SchemeKind
from bridge.model.residue import Residue
from bridge.run import Run
from bridge.skos.residue import FORMAT

K = TypeVar("K", bound=StrEnum)

CONCEPT, SCHEME, COLLECTION = SKOS + "Concept", SKOS + "ConceptScheme", SKOS + "Collection"
CONCEPT_GROUP, ARRAY = ISOTHES + "ConceptGroup", ISOTHES + "ThesaurusArray"
XL_LABEL, LITERAL_FORM = SKOSXL + "Label", SKOSXL + "literalForm"
COMPOUND, SPLIT_TERM = ISOTHES + "CompoundEquivalence", ISOTHES + "SplitNonPreferredTerm"
ASCRIPTOR, ASPECT, ANNOTATION = GB + "Ascriptor", GB + "Aspect", GB + "Annotation"

IN_SCHEME, PART_OF = SKOS + "inScheme", DCTERMS + "isPartOf"
TOP_OF, HAS_TOP = SKOS + "topConceptOf", SKOS + "hasTopConcept"
BROADER, NARROWER, RELATED = SKOS + "broader", SKOS + "narrower", SKOS + "related"
NOTATION, IDENTIFIER, DEPRECATED = SKOS + "notation", DCTERMS + "identifier", OWL + "deprecated"
MEMBER, SUB_GROUP, SUPER_GROUP = SKOS + "member", ISOTHES + "subGroup", ISOTHES + "superGroup"
SUPERORDINATE, SUBORDINATE_ARRAY = ISOTHES + "superOrdinate", ISOTHES + "subordinateArray"
PLUS_USE, PLUS_UF = ISOTHES + "plusUse", ISOTHES + "plusUF"
PREF_LABEL, TITLE = SKOS + "prefLabel", DCTERMS + "title"
OTHER_TITLES = (TITLE, DC + "title", RDFS + "label")
SUBJECT, PREDICATE, OBJECT, NIL = RDF + "subject", RDF + "predicate", RDF + "object", RDF + "nil"

URI_SPACE, HEADWORD_LANGUAGE = GB + "uriSpace", GB + "headwordLanguage"
SOURCE_TYPE, ENTRY_TYPE, USUAL_ENTRY_TYPE = GB + "sourceType", GB + "entryType", GB + "usualEntryType"
ONLY_REFERRED_TO, NOT_LISTED_UNDER = GB + "onlyReferredTo", GB + "notListedUnder"
REFERENCE, ASPECT_OF, ALL_SUBJECTS = GB + "reference", GB + "aspectOf", GB + "AllSubjects"
LINK_CHECKSUM, LABEL_WITHOUT_ENTRY = GB + "linkChecksum", GB + "labelWithoutEntry"
LINK_MARK, FACT_KIND, LABEL_ROLE = GB + "linkMark", GB + "factKind", GB + "labelRole"

TRUE = Literal("true", "", XSD + "boolean")

_ROLE_NAMES = {LabelRole.PREFERRED: "prefLabel", LabelRole.ALTERNATIVE: "altLabel", LabelRole.HIDDEN: "hiddenLabel"}
LABEL_PROPERTIES = {role: SKOS + name for role, name in _ROLE_NAMES.items()}
XL_PROPERTIES = {role: SKOSXL + name for role, name in _ROLE_NAMES.items()}
ROLES = {iri: role for role, iri in LABEL_PROPERTIES.items()}
XL_ROLES = {iri: role for role, iri in XL_PROPERTIES.items()}

SOURCE_TYPES = {kind: f"{GB}source-{kind}" for kind in SchemeKind}
ENTRY_TYPES: dict[EntryKind | None, str] = {None: NIL, **{kind: f"{GB}entry-{kind}" for kind in EntryKind}}

# The names of RDF's own residue that is no triple, but says how the source put something.
DATATYPE, NOTATION_TYPE, PROPERTY, NODE = "datatype", "notation-type", "property", "node"
UNSTATED, INCONSISTENT = "unstated", "inconsistent"
MANNERS = frozenset({DATATYPE, NOTATION_TYPE, PROPERTY, NODE, UNSTATED, INCONSISTENT})

NO_TYPE = Residue(FORMAT, UNSTATED, "rdf:type")
NOT_IN_SCHEME = Residue(FORMAT, UNSTATED, "skos:inScheme")
NOT_TOP = Residue(FORMAT, UNSTATED, "skos:topConceptOf")
CLASHING_LABELS = Residue(FORMAT, INCONSISTENT, "labels")
RELATED_IN_LINE = Residue(FORMAT, INCONSISTENT, "skos:related")


class Properties(Generic[K]):
    """The plain and the finer property of each kind of label, note or link. Either may be empty."""

    def __init__(self, kinds: type[K], rows: dict[str, Any], key: str) -> None:
        self.kinds = {str(kind): kind for kind in kinds}
        self.of: dict[K, tuple[str, str]] = {}
        self.kind: dict[str, K] = {}
        """What a property says when no finer one stands beside it."""
        self.under: dict[str, str] = {}
        """The plain property that a finer one needs beside it."""
        for name, row in rows.items():
            plain, finer = expanded(row.get("plain", "")), expanded(row["finer"])
            if not all(map(is_absolute, filter(None, (plain, finer)))) or not (plain or finer):
                raise MappingError(f"{key}.{name}", "needs a property, as a full IRI or with a prefix such as skos:")
            if (finer or plain) in self.kind:
                raise MappingError(f"{key}.{name}", f"has the same property as {self.kind[finer or plain]}")
            self.of[kinds(name)] = (plain, finer)
            self.kind[finer or plain] = kinds(name)
            if plain and finer:
                self.under[finer] = plain
        for finer, plain in self.under.items():
            self.kind.setdefault(plain, self.kind[finer])


class Terms:
    def __init__(self, run: Run) -> None:
        mapping = run.mapping("folia")["skos"]
        self.labels = Properties(LabelKind, mapping["labels"], "folia.skos.labels")
        self.notes = Properties(NoteKind, mapping["notes"], "folia.skos.notes")
        self.links = Properties(LinkKind, mapping["links"], "folia.skos.links")


def is_ours(iri: str) -> bool:
    return iri.startswith(GB)


def part_of(node: Node, name: str) -> Node:
    """The node of something that belongs to an entry. No key has a `/` in its URI, so it can be no entry's."""
    return f"{node}_{name.replace('-', '_')}" if node[:2] == "_:" else f"{node}/{name}"


def manner(residue: Iterable[Residue], name: str) -> str:
    return next((each.value for each in residue if each.name == name and each.format == FORMAT), "")


def is_manner(residue: Residue) -> bool:
    return residue.format == FORMAT and residue.name in MANNERS
