"""Facts ⇄ the plain and finer triples that state them. `labels` builds on this for what is special to labels."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bridge.carriers.rdf.namespaces import abbreviate_iri
from bridge.messages import Message
from bridge.model.graph import Node, Resource, Statement
from bridge.model.kinds import LinkKind
from bridge.model.residue import Residue
from bridge.model.vocabulary import Ascriptor, Concept, Described, Entry, Fact, Group, Link, Note
from bridge.run import Run
from bridge.skos.residue import residue_to_statements, residue_to_triple
from bridge.skos.vocabulary import terms
from bridge.skos.vocabulary.annotations import (
    Annotation,
    annotation_to_statements,
    apply_annotation,
    fact_to_annotation,
)
from bridge.skos.vocabulary.survey import Survey
from bridge.skos.vocabulary.terms import Kind, PropertyTable, SkosMapping
from bridge.skos.vocabulary.values import Value, get_predicate, note_to_value, value_to_note

_LONGEST_QUOTATION = 80  # characters of a text in a finding
_MEMBER = LinkKind.MEMBER  # reaching a member through its class is slow


# Writing


@dataclass(slots=True)
class FactTriples:
    """A fact, with the properties and the value that state it. Either property may be empty."""

    fact: Fact
    plain: str
    finer: str
    value: Value
    mark: str
    """The link mark that an annotation must give."""
    is_misleading: bool = False
    """Without an annotation, a reader would take these triples for a different fact."""


class ResourceBuilder:
    """Collects the statements about one scheme or entry, and the further resources that they need."""

    __slots__ = ("_annotation_numbers", "_mapping", "_run", "further_resources", "statements", "subject")

    def __init__(self, subject: Node, mapping: SkosMapping, annotation_numbers: Iterator[int], run: Run) -> None:
        self.subject = subject
        self.statements: list[Statement] = []
        self.further_resources: list[Resource] = []
        """Annotations, arrays, SKOS-XL labels and the like."""
        self._mapping, self._annotation_numbers, self._run = mapping, annotation_numbers, run

    def add_our_statement(self, predicate: str, value: Value, origin: str = "") -> None:
        """Add a statement in our own ontology, unless the run is `--plain`.

        Give `origin` if nothing else is written for that field of the source: it is then counted as residue.
        """
        if origin:
            self._run.count_residue(origin)
        if self._run.writes_residue:
            self.statements.append((predicate, value))

    def add_notes(self, notes: list[Note]) -> None:
        """Add the triples of all the subject's notes, with the properties that the mapping gives each kind."""
        if statements := self._state_ordinary_notes(notes):
            self.statements += statements
            return
        facts, by_kind = [], self._mapping.notes.by_kind
        for note in notes:
            properties = by_kind[note.kind]
            facts.append(FactTriples(note, properties.plain, properties.finer, note_to_value(note), note.mark))
        self.add_facts(facts)

    def _state_ordinary_notes(self, notes: list[Note]) -> list[Statement] | None:
        """The statements of the notes, if each is stated in full by a plain triple of its own. Else None.

        A fast path: it gives what `add_facts` would, and saves some 2% of a conversion from MARC 21.
        """
        statements, by_kind = [], self._mapping.notes.by_kind
        for note in notes:
            properties = by_kind[note.kind]
            if properties.finer or note.mark or note.residue:
                return None
            statements.append((properties.plain, note_to_value(note)))
        return statements if len(set(statements)) == len(statements) else None

    def add_facts(self, facts: list[FactTriples]) -> None:
        """Add the triples of all the subject's labels, or all its notes, or all its links, each triple once.

        A fact that its triples cannot state in full also gets an annotation. Under `--plain`, annotations and the finer
        properties of our own ontology are left out.
        """
        statements, run = self.statements, self._run
        start = len(statements)
        values = set()
        has_details = False
        for triples in facts:
            value = triples.value
            values.add(value)
            if triples.plain:
                statements.append((triples.plain, value))
            if triples.finer:
                is_ours = terms.is_our_term(triples.finer)
                if is_ours and not triples.plain:
                    run.count_residue(triples.fact.origin or triples.fact.kind)
                if run.writes_residue or not is_ours:
                    statements.append((triples.finer, value))
            if triples.is_misleading or triples.mark or triples.fact.residue:
                has_details = True
        if has_details or len(values) < len(facts):
            statements[start:] = dict.fromkeys(statements[start:])
            if run.writes_residue:
                self._add_annotations(facts)

    def _add_annotations(self, facts: list[FactTriples]) -> None:
        """Add a `gb:Annotation` to `further_resources` for each fact that needs one. An implied fact never gets one.

        Facts that share a value are annotated all together, or not at all.
        """
        by_value = defaultdict(list)
        for triples in facts:
            if not triples.fact.implied:
                by_value[triples.value].append(triples)
        for sharing in by_value.values():
            if not _needs_annotations(sharing):
                continue
            for triples in sharing:
                predicate = triples.plain or triples.finer
                annotation = fact_to_annotation(triples.fact, predicate, triples.value, triples.mark)
                node = f"_:a{next(self._annotation_numbers)}"
                self.further_resources.append(Resource(node, annotation_to_statements(annotation, self.subject)))

    def add_residue(self, residue: list[Residue]) -> None:
        """Restore the triples that came from foreign RDF. Add other formats' residue as `gb:residue`, unless `--plain`.

        Conventions are skipped. Call this last: a restored triple may be about one of the further resources.
        """
        of_other_formats = []
        restored: dict[Node, list[Statement]] = defaultdict(list)
        for piece in residue:
            if triple := residue_to_triple(piece, self.subject):
                restored[triple.subject] += triple.statements
            elif not terms.is_convention(piece):
                of_other_formats.append(piece)
        self.statements += restored.pop(self.subject, [])
        self.statements += residue_to_statements(self._run.carry_residue(of_other_formats))
        self.statements[:] = dict.fromkeys(self.statements)
        for resource in self.further_resources:
            resource.statements.extend(restored.pop(resource.subject, ()))
        self.further_resources += [Resource(subject, statements) for subject, statements in restored.items()]


def _needs_annotations(sharing: list[FactTriples]) -> bool:
    """Whether a reader could not recover these facts, which share one value, from their triples alone."""
    if any(
        triples.is_misleading or triples.mark or terms.omit_conventions(triples.fact.residue) for triples in sharing
    ):
        return True
    has_repeats = len({(triples.plain, triples.finer) for triples in sharing}) < len(sharing)
    # A 520 and a 522 to one concept leave the same triples as the 522 alone.
    with_finer = {triples.plain for triples in sharing if triples.finer}
    without_finer = {triples.plain for triples in sharing if not triples.finer}
    return has_repeats or not with_finer.isdisjoint(without_finer)


# Reading


class FactReader:
    """Reads the statements about one subject as its notes and links.

    A finer triple or an annotation is stale if its plain triple has been deleted. It is dropped, with a warning.
    """

    def __init__(self, survey: Survey, run: Run) -> None:
        self._survey, self._run = survey, run
        self._mapping = run.once(SkosMapping)
        self.deleted_links: list[tuple[Entry, LinkKind, str]] = []
        """The entry, kind and target of each link that has only a stale finer triple or annotation left."""

    def read_notes(
        self, statements: list[Statement], annotations: Sequence[Annotation], owner: Described
    ) -> list[Statement]:
        """Add notes to `owner`. Return the statements whose value no note can hold, such as a URI."""
        table = self._mapping.notes
        unread = []
        for predicate, value, annotation in self._find_facts(statements, annotations, table, owner):
            kind = table.kind_by_name[annotation.kind] if annotation else table.kind_by_property[predicate]
            if note := value_to_note(value, kind, origin=abbreviate_iri(predicate)):
                if annotation:
                    apply_annotation(note, annotation)
                owner.notes.append(note)
            else:
                unread += [(iri, value) for iri in table.by_kind[kind].list_iris() if (iri, value) in statements]
        return unread

    def read_links(
        self, statements: list[Statement], annotations: Sequence[Annotation], entry: Entry
    ) -> list[Statement]:
        """Add to `entry` the links that these statements make. Return those that no link would be written back as.

        They are the ones with a literal value, or with an end that SKOS forbids. A link to an entry that was deleted
        from our own graph is dropped, with a warning.
        """
        keys, table = self._survey.keys, self._mapping.links
        to_nodes, unread = [], []
        for statement in statements:
            if isinstance(statement[1], str):
                to_nodes.append(statement)
            else:
                unread.append(statement)
        for predicate, node, annotation in self._find_facts(to_nodes, annotations, table, entry):
            assert isinstance(node, str)
            kind = table.kind_by_property.get(predicate)
            if node not in keys and self._survey.is_deleted(node):
                message = Message("the link to <{uri}> was left out", uri=node)
                self._run.warn("concept-deleted", message, abbreviate_iri(predicate), at=entry)
            elif annotation:
                link = Link(table.kind_by_name[annotation.kind], keys.get(node, node))
                apply_annotation(link, annotation)
                entry.links.append(link)
            elif kind and self._has_proper_ends(entry, kind, node):
                link = Link(kind, keys.get(node, node))
                link.origin = abbreviate_iri(predicate)
                entry.links.append(link)
            else:
                if predicate in table.plain_by_finer:
                    unread.append((table.plain_by_finer[predicate], node))
                unread.append((predicate, node))
        return unread

    def _has_proper_ends(self, entry: Entry, kind: LinkKind, node: Node) -> bool:
        """Whether SKOS allows this kind of link from `entry` to `node`. The writer would change one that it forbids."""
        target = self._survey.entries.get(node)
        if kind in terms.BETWEEN_CONCEPTS:
            return isinstance(entry, Concept) and (target is None or isinstance(target, Concept))
        if kind is _MEMBER:
            return isinstance(entry, Group) and not isinstance(target, Ascriptor)
        return True

    def _find_facts(
        self,
        statements: list[Statement],
        annotations: Sequence[Annotation],
        table: PropertyTable[Kind],
        owner: Described,
    ) -> list[tuple[str, Value, Annotation | None]]:
        """One property, value and annotation (or None) for each note or link that the statements make.

        `skos:broader :x; isothes:broaderGeneric :x` is one fact, returned with the finer property, or with that of its
        annotation. An annotation or finer triple whose plain triple was deleted is left out, with a warning.
        """
        plain_by_finer = table.plain_by_finer
        if not annotations and plain_by_finer.keys().isdisjoint(map(get_predicate, statements)):
            return [(predicate, value, None) for predicate, value in statements]
        facts: list[tuple[str, Value, Annotation | None]] = []
        present = set(statements)
        covered: set[Statement] = set()  # by an annotation or a finer triple
        for annotation in annotations:
            predicate, value = annotation.predicate, annotation.value
            kind = table.kind_by_name.get(annotation.kind)
            if kind and (predicate, value) in present:
                facts.append((predicate, value, annotation))
                covered |= {(predicate, value), (table.by_kind[kind].finer, value)}
            else:
                self.report_stale(predicate, value, owner, kind)
        covered |= {
            (plain_by_finer[predicate], value)
            for predicate, value in statements
            if predicate in plain_by_finer and (predicate, value) not in covered
        }
        for predicate, value in statements:
            if covered and (predicate, value) in covered:
                continue
            lacks_plain = predicate in plain_by_finer and (plain_by_finer[predicate], value) not in present
            # Others may well state an iso-thes property alone. We never do.
            if lacks_plain and (self._survey.is_ours or terms.is_our_term(predicate)):
                self.report_stale(predicate, value, owner, table.kind_by_property[predicate])
            else:
                facts.append((predicate, value, None))
        return facts

    def report_stale(self, predicate: str, value: Value, owner: Described, kind: object = None) -> None:
        """Warn that a fact's plain triple is gone. If `kind` is that of a link, add the link to `deleted_links`."""
        if isinstance(kind, LinkKind) and isinstance(owner, Entry) and isinstance(value, str):
            self.deleted_links.append((owner, kind, self._survey.keys.get(value, value)))
        quoted = f"<{value}>" if isinstance(value, str) else f"«{value.text[:_LONGEST_QUOTATION]}»"
        message = Message("{value} is gone from the plain SKOS, so what more was said of it was left out", value=quoted)
        self._run.warn("stale-residue", message, abbreviate_iri(predicate), at=owner)
