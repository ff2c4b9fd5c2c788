"""The concepts of a graph as headings. The labels are the truth: whatever disagrees with them is stale."""

from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import suppress

from bridge.carriers.rdf.namespaces import SKOS, TYPE, prefixed
from bridge.findings import RecordError
from bridge.headings import from_field, notes, parse
from bridge.headings.sameness import DERIVED_ID, SCHEME_NAME, derived_id, minted_uri
from bridge.model import templates, term_details
from bridge.model.graph import Graph, Literal, Node, Statement
from bridge.model.heading import Heading, HeadingKind
from bridge.model.record import Field
from bridge.model.residue import Residue
from bridge.run import PLACEHOLDER_BASE, Options, Run
from bridge.skos import residue
from bridge.skos.headings import terms, tracings

_HIERARCHY = (SKOS + "broader", SKOS + "narrower")
_PREFERRED_LANGUAGES = {"ru": 0, "uk": 1, "be": 1, "": 2, "und": 2, "en": 3}


def recognises(graph: Graph, run: Run | None = None) -> bool:
    """Whether most concepts are typed as names or titles, and none has a place in a hierarchy."""
    named = {*(run or Run(Options())).once(terms.kinds_by_class), terms.NAME_TITLE}
    total = names = 0
    for statements in graph.values():
        if _is_concept(statements):
            if any(predicate in _HIERARCHY for predicate, _ in statements):
                return False
            total += 1
            names += not named.isdisjoint(_classes(statements))
    return names > 0 and 2 * names >= total


def read(graph: Graph, run: Run) -> Iterator[Heading]:
    concepts = [subject for subject, statements in graph.items() if _is_concept(statements)]
    owned, unowned = _ownership(graph, concepts)
    for subject in concepts:
        lines = (
            " ".join(residue.triple_to_residue(each, node)[1:])
            for node in (subject, *owned[subject])
            for each in graph[node]
        )
        run.begin()
        run.id = subject
        try:
            heading = _Concept(graph, subject, run).heading(owned[subject])
        except RecordError as error:
            run.reject(error, "".join(f"{line}\n" for line in lines).encode() + b"\n")
            continue
        # What the graph says of its schemes and other things travels with the first heading.
        heading.residue += unowned
        unowned = []
        yield heading


def _is_concept(statements: list[Statement]) -> bool:
    return (TYPE, terms.CONCEPT) in statements or (TYPE, terms.AUTHORITY) in statements


def _classes(statements: list[Statement]) -> list[Node]:
    return [value for predicate, value in statements if predicate == TYPE and isinstance(value, str)]


def _ownership(graph: Graph, concepts: list[Node]) -> tuple[dict[Node, list[Node]], list[Residue]]:
    """The blank nodes and variants that each concept leads to, and the triples that belong to no concept."""
    seen = set(concepts)
    owned: dict[Node, list[Node]] = {}
    for concept in concepts:
        nodes = [concept]
        for node in nodes:
            for predicate, value in graph[node]:
                is_part = isinstance(value, str) and (value.startswith("_:") or predicate == terms.HAS_VARIANT)
                if is_part and isinstance(value, str) and value in graph and value not in seen:
                    seen.add(value)
                    nodes.append(value)
        owned[concept] = nodes[1:]
    unowned = [
        residue.triple_to_residue(statement, subject)
        for subject, statements in graph.items()
        if subject not in seen
        for statement in statements
        if not (subject.endswith(SCHEME_NAME) and statement in terms.SCHEME_STATEMENTS)
    ]
    return owned, unowned


class _Concept:
    """One concept's statements, from which each method takes those that it has a place for."""

    def __init__(self, graph: Graph, subject: Node, run: Run) -> None:
        self._graph, self._subject, self._run = graph, subject, run
        self._left = _by_property(graph[subject])
        self._kind = terms.kind_of(_classes(graph[subject]), run)

    def heading(self, owned: list[Node]) -> Heading:
        label, *translations = self._preferred_labels()
        heading = self._read(label, self._kind, self._left)
        self._keep_spelling(heading, (terms.PREF_LABEL, label), (terms.PREF_LABEL, terms.label_of(heading)))
        ours = [node for node in owned if node.startswith(terms.variant_node(self._subject, 0)[:-1])]
        self._add_variants(heading, label, translations, ours)
        self._identify(heading)
        self._add_notes(heading)
        said = {terms.CONCEPT, terms.AUTHORITY, terms.NAME_TITLE, *terms.classes_of(heading, self._run)}
        self._left[TYPE] = [each for each in self._left[TYPE] if each not in said]
        self._left[terms.HAS_VARIANT] = [each for each in self._left[terms.HAS_VARIANT] if each not in ours]
        carried = residue.values_to_residue(self._left.pop(residue.RESIDUE, []))
        carried, self._left[terms.RELATED] = tracings.reconciled(carried, self._left[terms.RELATED], self._run)
        heading.residue += carried + _kept(self._left)
        foreign = (node for node in owned if node not in ours)
        heading.residue += [residue.triple_to_residue(each, node) for node in foreign for each in self._graph[node]]
        return heading

    def _preferred_labels(self) -> list[Literal]:
        labels, in_mads = _take_texts(self._left, terms.PREF_LABEL), _take_texts(self._left, terms.AUTHORITATIVE_LABEL)
        for each in in_mads:
            if labels and all(each.text != label.text for label in labels):
                term_details.warn_of_stale_residue(
                    f"«{each.text}» in madsrdf:authoritativeLabel", f"«{labels[0].text}»", self._run
                )
        if not (labels := labels or in_mads):
            raise RecordError("no-heading", "the concept has no preferred label", "skos:prefLabel")
        return sorted(labels, key=lambda label: _PREFERRED_LANGUAGES.get(label.language, 4))

    def _read(self, label: Literal, kind: HeadingKind | None, left: "_Values") -> Heading:
        for coded in _take_texts(left, terms.PARTS):
            with suppress(RecordError):
                heading = from_field(Field(coded.text[:3], templates.line_to_field(coded.text[4:])), punctuated=False)
                if heading.label == label.text and kind in (None, heading.kind):
                    return heading
            term_details.warn_of_stale_residue(f"`{coded.text}`", f"«{label.text}»", self._run, prefixed(terms.PARTS))
        return parse(label.text, self._run, kind, stated=True)

    @staticmethod
    def _keep_spelling(heading: Heading, actual: tuple[str, Literal], usual: tuple[str, Literal]) -> None:
        """A label that is not in the standard's form, or has a language of its own, goes back as it came."""
        (predicate, label), (usual_predicate, ours) = actual, usual
        if (predicate, label.text, label.language.lower()) != (usual_predicate, ours.text, ours.language.lower()):
            heading.residue.append(residue.triple_to_residue(actual))

    def _add_variants(
        self, heading: Heading, preferred: Literal, translations: list[Literal], ours: list[Node]
    ) -> None:
        described: dict[str, deque[tuple[int, _Values]]] = defaultdict(deque)
        for node in ours:
            left, number = _by_property(self._graph[node]), node.rpartition("/")[2]
            for label in _take_texts(left, terms.VARIANT_LABEL)[:1]:
                described[label.text].append((int(number) if number.isdecimal() and len(number) < 9 else 0, left))
        labels = [(terms.PREF_LABEL, each) for each in translations]
        labels += [(terms.ALT_LABEL, each) for each in _take_texts(self._left, terms.ALT_LABEL)]
        labels += [(terms.ALT_LABEL, preferred)] * (preferred.text in described)
        placed: list[tuple[int, Heading]] = []
        plain: deque[Heading] = deque()
        for statement in labels:
            for place, left in described.pop(statement[1].text, None) or [(-1, _by_property([]))]:
                if variant := self._variant(statement, left, heading):
                    placed.append((place, variant)) if place >= 0 else plain.append(variant)
        for text in described:
            term_details.warn_of_stale_residue(f"on the variant «{text}»", "any skos:altLabel", self._run)
        # A described variant knows its place, and the others fill the gaps.
        for place, variant in sorted(placed, key=lambda each: each[0]):
            while plain and len(heading.variants) < place - 1:
                heading.variants.append(plain.popleft())
            heading.variants.append(variant)
        heading.variants += plain

    def _variant(self, statement: tuple[str, Literal], left: "_Values", heading: Heading) -> Heading | None:
        classes = [each for each in left.pop(TYPE, []) if isinstance(each, str)]
        kind = terms.kind_of(classes, self._run) if classes else self._kind
        latin = None if left[terms.PARTS] else terms.latin_form(heading, statement[1].text, kind)
        try:
            variant = latin or self._read(statement[1], kind, left)
        except RecordError:
            heading.residue.append(residue.triple_to_residue(statement, self._subject))
            return None
        self._keep_spelling(variant, statement, (terms.ALT_LABEL, terms.label_of(variant, heading)))
        variant.residue += _kept(left)
        return variant

    def _identify(self, heading: Heading) -> None:
        subject, identifiers = self._subject, self._left[terms.IDENTIFIER]
        base, name = terms.base_of(subject), subject.rpartition("/")[2]
        if own := next((each for each in identifiers if isinstance(each, Literal) and not any(each[1:])), None):
            identifiers.remove(own)
            heading.id = own.text
        elif base and DERIVED_ID.fullmatch(name) and name != derived_id(heading):
            heading.id = name  # relabelled since we wrote it, and its record keeps its id
        if base + SCHEME_NAME in self._left[terms.IN_SCHEME] and len(self._left[terms.IN_SCHEME]) == 1:
            del self._left[terms.IN_SCHEME]
        # A URI that we made for a MARC record is not written into that record on its way back.
        came_from_marc = any(" marc21 " in each[0][:20] for each in self._left[residue.RESIDUE])
        is_passing = came_from_marc or base in (self._run.options.base_uri, PLACEHOLDER_BASE)
        if not subject.startswith("_:") and not (base and is_passing and subject == minted_uri(heading, base)):
            heading.uri = subject

    def _add_notes(self, heading: Heading) -> None:
        for predicate, kind in self._run.once(terms.notes_by_property).items():
            heading.residue += [notes.note(kind, *each[:2]) for each in _take_texts(self._left, predicate)]


_Values = defaultdict[str, list[Node | Literal]]


def _by_property(statements: list[Statement]) -> _Values:
    values: _Values = defaultdict(list)
    for predicate, value in statements:
        values[predicate].append(value)
    return values


def _take_texts(left: _Values, predicate: str) -> list[Literal]:
    """Removes and returns a property's values that are plain text."""
    values = left[predicate]
    texts = [each for each in values if isinstance(each, Literal) and each.text.strip() and not each.datatype]
    taken = set(texts)
    left[predicate] = [each for each in values if each not in taken]
    return texts


def _kept(left: _Values) -> list[Residue]:
    carried = residue.values_to_residue(left.pop(residue.RESIDUE, []))
    return carried + [
        residue.triple_to_residue((predicate, value)) for predicate, values in left.items() for value in values
    ]
