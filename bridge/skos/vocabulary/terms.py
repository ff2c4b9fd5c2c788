"""The RDF terms of a vocabulary: the fixed ones, and those that `mappings/folia.toml` gives each kind of fact."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from typing import Generic, TypeVar

from bridge.carriers.rdf.iris import is_absolute_iri
from bridge.carriers.rdf.namespaces import (
    DC,
    DCTERMS,
    GB,
    ISOTHES,
    OWL,
    RDF,
    RDFS,
    SKOS,
    SKOSXL,
    TYPE,
    XSD,
    abbreviate_iri,
    expand_name,
)
from bridge.findings import MappingError
from bridge.messages import Message
from bridge.model.graph import Literal, Node
from bridge.model.kinds import (
    ASSOCIATIVE,
    DOWNWARD,
    MATCHES,
    UPWARD,
    EntryKind,
    LabelKind,
    LabelRole,
    LinkKind,
    NoteKind,
    SchemeKind,
)
from bridge.model.languages import from_gost, is_tag
from bridge.model.residue import Residue
from bridge.run import Run
from bridge.skos.residue import RDF_FORMAT, RESIDUE, is_blank, residue_to_triple, triple_to_residue

# Classes

CONCEPT = SKOS + "Concept"
SCHEME = SKOS + "ConceptScheme"
COLLECTION = SKOS + "Collection"
ORDERED_COLLECTION = SKOS + "OrderedCollection"
CONCEPT_GROUP = ISOTHES + "ConceptGroup"
ARRAY = ISOTHES + "ThesaurusArray"
COMPOUND = ISOTHES + "CompoundEquivalence"
SPLIT_TERM = ISOTHES + "SplitNonPreferredTerm"
XL_LABEL = SKOSXL + "Label"
ASCRIPTOR = GB + "Ascriptor"
ASPECT = GB + "Aspect"
ANNOTATION = GB + "Annotation"

# Standard properties

IN_SCHEME, PART_OF = SKOS + "inScheme", DCTERMS + "isPartOf"
TOP_OF, HAS_TOP = SKOS + "topConceptOf", SKOS + "hasTopConcept"
BROADER, NARROWER, RELATED = SKOS + "broader", SKOS + "narrower", SKOS + "related"
NOTATION, IDENTIFIER, DEPRECATED = SKOS + "notation", DCTERMS + "identifier", OWL + "deprecated"
MEMBER, SUB_GROUP, SUPER_GROUP = SKOS + "member", ISOTHES + "subGroup", ISOTHES + "superGroup"
SUPERORDINATE, SUBORDINATE_ARRAY = ISOTHES + "superOrdinate", ISOTHES + "subordinateArray"
PLUS_USE, PLUS_UF = ISOTHES + "plusUse", ISOTHES + "plusUF"
SUBJECT, PREDICATE, OBJECT = RDF + "subject", RDF + "predicate", RDF + "object"
PREF_LABEL, LITERAL_FORM, TITLE = SKOS + "prefLabel", SKOSXL + "literalForm", DCTERMS + "title"
TITLE_PROPERTIES = (TITLE, DC + "title", RDFS + "label")

_ROLE_NAMES = {LabelRole.PREFERRED: "prefLabel", LabelRole.ALTERNATIVE: "altLabel", LabelRole.HIDDEN: "hiddenLabel"}
LABEL_PROPERTIES = {role: SKOS + name for role, name in _ROLE_NAMES.items()}
XL_PROPERTIES = {role: SKOSXL + name for role, name in _ROLE_NAMES.items()}
ROLES = {iri: role for role, iri in LABEL_PROPERTIES.items()}
XL_ROLES = {iri: role for role, iri in XL_PROPERTIES.items()}

# Our own properties, defined in vocab/ontology/

URI_SPACE, HEADWORD_LANGUAGE = GB + "uriSpace", GB + "headwordLanguage"
SOURCE_TYPE, ENTRY_TYPE, USUAL_ENTRY_TYPE = GB + "sourceType", GB + "entryType", GB + "usualEntryType"
ONLY_REFERRED_TO, NOT_LISTED_UNDER = GB + "onlyReferredTo", GB + "notListedUnder"
REFERENCE, ASPECT_OF = GB + "reference", GB + "aspectOf"
LINK_CHECKSUM, LABEL_WITHOUT_ENTRY = GB + "linkChecksum", GB + "labelWithoutEntry"
LINK_MARK, FACT_KIND, LABEL_ROLE = GB + "linkMark", GB + "factKind", GB + "labelRole"

# Values

NIL = RDF + "nil"
TRUE = Literal("true", datatype=XSD + "boolean")
ALL_SUBJECTS = GB + "AllSubjects"
SOURCE_TYPES = {kind: f"{GB}source-{kind}" for kind in SchemeKind}
ENTRY_TYPES: dict[EntryKind | None, str] = {None: NIL, **{kind: f"{GB}entry-{kind}" for kind in EntryKind}}

BETWEEN_CONCEPTS = UPWARD | DOWNWARD | ASSOCIATIVE | MATCHES
"""The kinds of link whose SKOS property needs a concept at each end."""


@lru_cache(1024)
def is_our_term(iri: str) -> bool:
    """Whether an IRI is in our own ontology, `gb:`."""
    return iri.startswith(GB)


# The nodes that we mint for the parts of an entry

PREFERRED_TERM_PART, EQUIVALENCE_PART, ASPECT_PART = "preferred-term", "compound-equivalence", "aspect-"


def mint_part_node(owner: Node, part: str) -> Node:
    """The node of a part of an entry: `…/122770/preferred-term`, or `_:b1_preferred_term` for a blank node.

    It cannot clash with an entry's own URI, because a `/` in a key is percent-encoded.
    """
    if is_blank(owner):
        return f"{owner}_{part.replace('-', '_')}"
    return f"{owner}/{part}"


# Conventions: `rdf` residue that is no triple. It records how foreign SKOS put something, so that it goes back alike.

DATATYPE = "datatype"
"""The datatype of a label or note."""
NOTATION_TYPE = "notation-type"
"""The datatype of an entry's notations."""
PROPERTY = "property"
"""The only property that stated a scheme's title."""
NODE = "node"
"""The source's own node for a SKOS-XL label, an array or a compound equivalence."""
UNSTATED = "unstated"
"""A statement that we would write, and the source did not have."""
INCONSISTENT = "inconsistent"
"""An integrity condition of SKOS that the source broke."""
_CONVENTIONS = frozenset({DATATYPE, NOTATION_TYPE, PROPERTY, NODE, UNSTATED, INCONSISTENT})

NO_TYPE = Residue(RDF_FORMAT, UNSTATED, "rdf:type")
NOT_IN_SCHEME = Residue(RDF_FORMAT, UNSTATED, "skos:inScheme")
NOT_TOP = Residue(RDF_FORMAT, UNSTATED, "skos:topConceptOf")
CLASHING_LABELS = Residue(RDF_FORMAT, INCONSISTENT, "labels")
RELATED_IN_LINE = Residue(RDF_FORMAT, INCONSISTENT, "skos:related")


def is_convention(piece: Residue) -> bool:
    """Whether a piece of residue only records how foreign SKOS put something, such as a datatype, and is no data."""
    return piece.format == RDF_FORMAT and piece.name in _CONVENTIONS


def omit_conventions(residue: Iterable[Residue]) -> list[Residue]:
    """The residue, less the pieces that only record how foreign SKOS put something, such as a datatype."""
    return [piece for piece in residue if not is_convention(piece)]


def get_convention(residue: Iterable[Residue], name: str) -> str:
    """The value of the convention with this name, such as `xsd:token` for `DATATYPE`. Empty if there is none."""
    for piece in residue:
        if piece.name == name and piece.format == RDF_FORMAT:
            return piece.value
    return ""


def iri_to_convention(name: str, iri: str) -> Residue:
    """The piece of residue that records a datatype or property under this name: `rdf datatype xsd:token`."""
    return Residue(RDF_FORMAT, name, abbreviate_iri(iri))


def node_to_convention(node: Node) -> Residue:
    """The residue that records the source's own node for something: `rdf node <https://example.com/label-1>`."""
    return triple_to_residue((TYPE, node))._replace(name=NODE)


def get_source_node(residue: Iterable[Residue]) -> Node:
    """The node that `node_to_convention` recorded in this residue. Empty if there is none."""
    # The value is written as that of a triple is, so any property will do to parse it.
    triple = residue_to_triple(Residue(RDF_FORMAT, "rdf:value", get_convention(residue, NODE)), "")
    if triple is None:
        return ""
    _, value = triple.statements[0]
    return value if isinstance(value, str) else ""


# The [skos.*] tables of the mapping

Kind = TypeVar("Kind", bound=StrEnum)

_RESERVED_PROPERTIES = frozenset(
    {TYPE, RESIDUE, TITLE, LITERAL_FORM, NOTATION, IDENTIFIER, DEPRECATED, *ROLES, *XL_ROLES}
    | {IN_SCHEME, PART_OF, TOP_OF, HAS_TOP, SUB_GROUP, SUPER_GROUP, SUBORDINATE_ARRAY, REFERENCE}
    | {URI_SPACE, HEADWORD_LANGUAGE, SOURCE_TYPE, ENTRY_TYPE, USUAL_ENTRY_TYPE, ONLY_REFERRED_TO, NOT_LISTED_UNDER}
    | {LINK_CHECKSUM, LABEL_WITHOUT_ENTRY}
)
"""The properties that have a fixed meaning on a scheme or entry, so that a mapping may not give them another."""


@dataclass(frozen=True, slots=True)
class PropertyPair:
    """The properties that state one kind of fact. One of the two may be empty."""

    plain: str
    finer: str

    def list_iris(self) -> list[str]:
        """The plain property and then the finer one, leaving out one that is empty."""
        return [iri for iri in (self.plain, self.finer) if iri]


class PropertyTable(Generic[Kind]):
    """One of `[skos.labels]`, `[skos.notes]` and `[skos.links]`, indexed for both directions.

    A kind with no row gets a finer property of ours: `rights-holder` would be `gb:rightsHolder`.
    `taken` are the properties that the table may not use.
    """

    def __init__(self, kinds: type[Kind], rows: Mapping[str, Mapping[str, str]], key: str, taken: Iterable[str]):
        self.kind_by_name = {str(kind): kind for kind in kinds}
        self.by_kind: dict[Kind, PropertyPair] = {}
        self.kind_by_property: dict[str, Kind] = {}
        """The kind that a property stands for when no finer one is beside it."""
        self.plain_by_finer: dict[str, str] = {}
        """The plain property that must stand beside a finer one."""
        defaults = {name: {"finer": GB + _to_camel_case(name)} for name in self.kind_by_name if name not in rows}
        for name, row in {**rows, **defaults}.items():
            self._add_row(kinds(name), _parse_row(row, f"{key}.{name}", taken), f"{key}.{name}")
        for finer, plain in self.plain_by_finer.items():
            self.kind_by_property.setdefault(plain, self.kind_by_property[finer])

    def _add_row(self, kind: Kind, properties: PropertyPair, key: str) -> None:
        """Index the properties of one kind in both directions.

        Raise `MappingError` at the mapping's `key` if a reader could not tell this kind from an earlier one.
        """
        distinctive = properties.finer or properties.plain
        if other_kind := self.kind_by_property.get(distinctive):
            raise MappingError(key, Message("has the same property as {kind}", kind=other_kind.value))
        self.by_kind[kind] = properties
        self.kind_by_property[distinctive] = kind
        if properties.plain and properties.finer:
            self.plain_by_finer[properties.finer] = properties.plain


class SkosMapping:
    """What `mappings/folia.toml` and the user's mapping file say about SKOS. Get it with `run.once(SkosMapping)`."""

    def __init__(self, run: Run) -> None:
        mapping = run.mapping("folia")
        tables, taken = mapping["skos"], set(_RESERVED_PROPERTIES)
        self.labels = PropertyTable(LabelKind, tables["labels"], "folia.skos.labels", taken)
        taken.update(self.labels.kind_by_property)
        self.notes = PropertyTable(NoteKind, tables["notes"], "folia.skos.notes", taken)
        taken.update(self.notes.kind_by_property)
        self.links = PropertyTable(LinkKind, tables["links"], "folia.skos.links", taken)

        self.label_properties = frozenset({*ROLES, LITERAL_FORM, *self.labels.kind_by_property})
        self.note_properties = frozenset(self.notes.kind_by_property)
        self.link_properties = frozenset({REFERENCE, *self.links.kind_by_property})
        self.has_standard_links = all(
            self.links.by_kind[kind].plain == standard
            for family, standard in ((UPWARD, BROADER), (DOWNWARD, NARROWER), (ASSOCIATIVE, RELATED))
            for kind in family
        )
        """If not, a link may seem to have one end though nobody edited it, and the checksum would delete it."""
        use = self.links.by_kind[LinkKind.USE]
        self.no_target = (use.finer or use.plain, NIL)
        """The statement `gb:use rdf:nil`, by which an ascriptor that never had a target differs from an edited one."""
        self.headword_language: str = mapping["headword_language"]
        _check_headword_language(self.headword_language)


def _parse_row(row: Mapping[str, str], key: str, taken: Iterable[str]) -> PropertyPair:
    """The properties of a mapping row such as `{ plain = "skos:note", finer = "" }`, as full IRIs.

    Raise `MappingError` at `key` if there is none, if one is no IRI or is `taken`, or if the two are the same.
    """
    properties = PropertyPair(plain=expand_name(row.get("plain", "")), finer=expand_name(row["finer"]))
    given = properties.list_iris()
    if not given or not all(is_absolute_iri(iri) for iri in given):
        raise MappingError(key, Message("needs a property, as a full IRI or with a prefix such as skos:"))
    if properties.plain == properties.finer:
        raise MappingError(key, Message("`plain` and `finer` must differ; leave `finer` empty"))
    for iri in given:
        if iri in taken:
            raise MappingError(
                key, Message("{property} is already used for something else", property=abbreviate_iri(iri))
            )
    return properties


def _check_headword_language(language: str) -> None:
    """Raise `MappingError` for a language that no label could have, such as ФОЛИЯ's `rus` for `ru`. Empty passes."""
    primary = language.partition("-")[0]
    if language and not (is_tag(language) and primary.islower() and from_gost(primary) in ("", primary)):
        problem = Message("must be a language tag such as ru or en, not {given!r}", given=language)
        raise MappingError("folia.headword_language", problem)


def _to_camel_case(name: str) -> str:
    first, *others = name.split("-")
    return first + "".join(word.capitalize() for word in others)
