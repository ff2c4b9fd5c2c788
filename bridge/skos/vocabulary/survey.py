"""A first look at a graph: which subjects are schemes, entries, arrays and annotations."""

from collections import defaultdict
from typing import NamedTuple

from bridge.carriers.rdf.namespaces import SKOS, TYPE
from bridge.model.graph import Graph, Literal, Node, Statement
from bridge.model.references.keys import uri_to_key
from bridge.model.residue import Residue
from bridge.model.vocabulary import Ascriptor, Concept, Described, Entry, Group, Scheme
from bridge.skos import residue as residues
from bridge.skos.vocabulary import terms as t
from bridge.skos.vocabulary.checksum import Triple, left_behind
from bridge.skos.vocabulary.compounds import take_compounds
from bridge.skos.vocabulary.values import Value, values
from bridge.skos.vocabulary.writing import EQUIVALENCE, PREFERRED_TERM

_COLLECTIONS = frozenset({t.COLLECTION, t.CONCEPT_GROUP, t.ARRAY, t.ASPECT, SKOS + "OrderedCollection"})
_ONLY_OF_CONCEPTS = frozenset({t.TOP_OF, t.IN_SCHEME, t.BROADER, t.NARROWER, t.RELATED})
_DERIVED = tuple(t.part_of(node, name)[len(node) :] for node in ("", "_:") for name in (PREFERRED_TERM, EQUIVALENCE))


class Annotation(NamedTuple):
    predicate: str
    value: Value
    kind: str
    role: str
    mark: str
    residue: tuple[Residue, ...]


def text(statements: list[Statement], predicate: str) -> str:
    return min((value.text for value in values(statements, predicate) if isinstance(value, Literal)), default="")


def node(statements: list[Statement], predicate: str) -> Node:
    return min((value for value in values(statements, predicate) if isinstance(value, str)), default="")


class Survey:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.schemes: dict[Node, Scheme] = {}
        self.entries: dict[Node, Entry] = {}
        self.arrays: dict[Node, list[Node]] = defaultdict(list)
        """By the concept whose aspects they are."""
        self.annotations: dict[Node, list[Annotation]] = defaultdict(list)
        self.derived: set[Node] = set()
        """What we write for the sake of iso-thes. It only repeats what the entries say."""
        self._equivalences: list[Node] = []
        collections = self._sort()
        for subject in collections:
            if owner := self._owner_of_array(subject):
                self.arrays[owner].append(subject)
            else:
                self.entries[subject] = Group()
        self._find_untyped_schemes()
        self.bases = sorted({base for each in self.schemes if (base := text(graph.get(each, []), t.URI_SPACE))})
        self.is_ours = bool(self.bases)
        """We wrote it, so what is now out of step in it has been edited."""
        if not self.is_ours and not any(isinstance(entry, Ascriptor) for entry in self.entries.values()):
            self.derived.clear()
        self.compounds = take_compounds(graph, self._equivalences, self.entries)
        """Another's compound equivalences, by their split terms."""
        self.entries |= {term: Ascriptor() for term in self.compounds}
        self._give_keys()
        self.keys = {subject: entry.key for subject, entry in self.entries.items()}

    def _sort(self) -> list[Node]:
        collections = []
        for subject, statements in self.graph.items():
            types = [value for predicate, value in statements if predicate == TYPE]
            if t.CONCEPT in types:
                self.entries[subject] = Concept()
            elif t.ASCRIPTOR in types:
                self.entries[subject] = Ascriptor()
            elif t.SCHEME in types:
                self.schemes[subject] = Scheme()
            elif t.ANNOTATION in types:
                self._take_annotation(subject, statements)
            elif not _COLLECTIONS.isdisjoint(types):
                collections.append(subject)
            elif t.XL_LABEL in types or t.COMPOUND in types:
                if subject.endswith(_DERIVED):
                    self.derived.add(subject)
                elif t.COMPOUND in types:
                    self._equivalences.append(subject)
            elif _is_concept_by_use(statements):
                self.entries[subject] = Concept()
        return collections

    def _take_annotation(self, subject: Node, statements: list[Statement]) -> None:
        value = min(values(statements, t.OBJECT), key=str, default="")
        residue = tuple(residues.carried(values(statements, residues.RESIDUE)))
        kind, role, mark = (text(statements, each) for each in (t.FACT_KIND, t.LABEL_ROLE, t.LINK_MARK))
        annotation = Annotation(node(statements, t.PREDICATE), value, kind, role, mark, residue)
        self.annotations[node(statements, t.SUBJECT)].append(annotation)
        self.graph[subject] = []

    def _owner_of_array(self, subject: Node) -> Node:
        """A collection is an aspect if it is ours, or if it has a name and divides one concept's narrower ones."""
        statements = self.graph[subject]
        if "/aspect-" in subject or "_aspect_" in subject or (TYPE, t.ASPECT) in statements:
            owner = subject[: max(subject.rfind("/aspect-"), subject.rfind("_aspect_"), 0)]
            owners = values(statements, t.SUPERORDINATE) + values(statements, t.ASPECT_OF)
            if owner and owners in ([], [owner]) and (owners or owner not in self.graph):
                return owner
        owners, members = values(statements, t.SUPERORDINATE), values(statements, t.MEMBER)
        owner = owners[0] if len(owners) == 1 and isinstance(owners[0], str) else ""
        if not (isinstance(self.entries.get(owner), Concept) and members and text(statements, t.PREF_LABEL).strip()):
            return node(statements, t.ASPECT_OF)
        narrower = set(values(self.graph[owner], t.NARROWER))
        is_under = (each in narrower or (t.BROADER, owner) in self.graph.get(str(each), ()) for each in members)
        return (
            owner if all(is_under) and all(isinstance(self.entries.get(str(each)), Concept) for each in members) else ""
        )

    def _find_untyped_schemes(self) -> None:
        """An excerpt of a vocabulary names its scheme, and says nothing of it."""
        for subject in self.entries if not self.schemes else ():
            scheme = node(self.graph[subject], t.IN_SCHEME) or node(self.graph[subject], t.TOP_OF)
            if scheme and scheme not in self.schemes and scheme not in self.entries:
                self.schemes[scheme] = Scheme(residue=[t.NO_TYPE])

    def _give_keys(self) -> None:
        """A URI that we minted is only its key again, so that no other format has to carry it."""
        taken: set[str] = set()
        named: dict[Node, Described] = {**self.schemes, **self.entries}
        for subject, described in named.items():
            for base in self.bases:
                if (key := uri_to_key(base, subject)) and key not in taken and key not in named:
                    described.key, described.base = key, base
                    taken.add(key)
                    break
            else:
                described.key = described.uri = subject

    def take_half_deleted_links(self) -> list[Triple]:
        """Remove from the graph, and return, what is left of each link that was deleted at one end."""
        checksums = [found for each in self.schemes if (found := text(self.graph.get(each, []), t.LINK_CHECKSUM))]
        concepts = {subject for subject, entry in self.entries.items() if isinstance(entry, Concept)}
        remains = left_behind(self.graph, concepts, checksums) if checksums else []
        doomed = set(remains)
        for subject in {subject for subject, _, _ in remains}:
            self.graph[subject] = [each for each in self.graph[subject] if (subject, *each) not in doomed]
        return remains

    def is_deleted(self, subject: Node) -> bool:
        """Whether a node that is no entry must once have been one of ours."""
        return self.is_minted(subject) and subject not in self.schemes and not self.graph.get(subject)

    def is_minted(self, subject: Node) -> bool:
        return any(uri_to_key(base, subject) for base in self.bases)


def _is_concept_by_use(statements: list[Statement]) -> bool:
    """It is untyped, or typed only with a subclass."""
    predicates = {predicate for predicate, _ in statements}
    return t.PREF_LABEL in predicates and not _ONLY_OF_CONCEPTS.isdisjoint(predicates) and t.HAS_TOP not in predicates
