"""A vocabulary to SKOS: standard terms first, and ours only for what they cannot state."""

from collections.abc import Iterator
from itertools import count

from bridge.carriers.rdf.namespaces import TYPE
from bridge.model.graph import Literal, Node, Resource, Statement, make_literal
from bridge.model.kinds import ASSOCIATIVE, DOWNWARD, UPWARD, EntryKind, LabelKind, LabelRole, LinkKind, NoteKind
from bridge.model.references import get_uri
from bridge.model.references.implications import LABELLING_USES
from bridge.model.references.keys import choose_base
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Group, Link, Note, Scheme, Vocabulary
from bridge.run import WHOLE_INPUT, Run
from bridge.skos.vocabulary import terms
from bridge.skos.vocabulary.arrays import ArrayWriter
from bridge.skos.vocabulary.checksum import LinkTriple, compute_checksum
from bridge.skos.vocabulary.facts import FactTriples, ResourceBuilder
from bridge.skos.vocabulary.labels import LabelWriter, add_titles, add_xl_label
from bridge.skos.vocabulary.plan import GraphPlan, infer_entry_kind
from bridge.skos.vocabulary.terms import PropertyPair, SkosMapping
from bridge.skos.vocabulary.values import fact_to_literal, get_datatype

_HIERARCHY = UPWARD | DOWNWARD
_KINDS_WITHOUT_FINER = (LabelKind.PLAIN, LabelKind.FOREIGN_EQUIVALENT)
# Reaching a member through its class is slow.
_SYSTEMATIC_GROUP, _SUBJECT_CODE = EntryKind.SYSTEMATIC_GROUP, NoteKind.SUBJECT_CODE
_MEMBER, _RELATED, _PREFERRED = LinkKind.MEMBER, LinkKind.RELATED, LabelRole.PREFERRED


def write(vocabulary: Vocabulary, run: Run) -> Iterator[Resource]:
    """The resources of a completed vocabulary: its schemes, and then each entry followed by its parts."""
    plan, annotation_numbers = GraphPlan(vocabulary, run), count(1)
    writers = {scheme.key: _SchemeWriter(scheme, plan, annotation_numbers, run) for scheme in vocabulary.schemes}
    for writer in writers.values():
        yield from writer.describe_scheme()
    schemeless_writer = _SchemeWriter(None, plan, annotation_numbers, run)
    for entry in vocabulary.entries:
        run.move_to(entry)
        yield from writers.get(entry.scheme, schemeless_writer).describe_entry(entry)
    run.move_to(WHOLE_INPUT)


class _SchemeWriter:
    """Describes one scheme and its entries. With `scheme=None`, it describes the entries that have no scheme."""

    def __init__(self, scheme: Scheme | None, plan: GraphPlan, annotation_numbers: Iterator[int], run: Run) -> None:
        self._scheme, self._plan, self._annotation_numbers, self._run = scheme, plan, annotation_numbers, run
        self._mapping = run.once(SkosMapping)
        self._groups_by_code = plan.groups_by_code.get(scheme.key if scheme else "", {})
        self._node = ""
        """Empty if there is no scheme, or if the reader made one up only to hold stray triples."""
        self._states_in_scheme = False
        self._tops: dict[str, None] = {}
        self._headword_languages = [plan.main_language]
        self._usual_kind = None
        if scheme and (scheme.uri or terms.NO_TYPE not in scheme.residue):
            self._node = get_uri(scheme, run)
            self._states_in_scheme = terms.NOT_IN_SCHEME not in scheme.residue
            if terms.NOT_TOP not in scheme.residue:
                self._tops = dict.fromkeys(plan.find_stated_tops(scheme.key))
            self._headword_languages = plan.find_headword_languages(scheme.key)
            self._usual_kind = plan.find_usual_kind(scheme.key)
        self._labels = LabelWriter(self._headword_languages, self._mapping)
        self._ordinary_link_properties = _index_ordinary_link_properties(self._mapping)

    # The scheme

    def describe_scheme(self) -> list[Resource]:
        """The scheme's own resource, if it has a node, and the further resources that it needs."""
        scheme = self._scheme
        assert scheme
        entries = self._plan.entries_by_scheme.get(scheme.key, [])
        is_typed = terms.NO_TYPE not in scheme.residue
        resource = ResourceBuilder(self._node, self._mapping, self._annotation_numbers, self._run)
        if is_typed:
            resource.statements.append((TYPE, terms.SCHEME))
        add_titles(scheme, entries, resource, self._run)
        if scheme.id:
            resource.statements.append((terms.IDENTIFIER, Literal(scheme.id)))
        resource.add_notes(scheme.notes)
        if scheme.kind:
            resource.add_our_statement(terms.SOURCE_TYPE, terms.SOURCE_TYPES[scheme.kind], origin="source type")
        if self._usual_kind:
            resource.add_our_statement(terms.USUAL_ENTRY_TYPE, terms.ENTRY_TYPES[self._usual_kind])
        if self._headword_languages != [self._plan.main_language]:
            for language in self._headword_languages:
                resource.add_our_statement(terms.HEADWORD_LANGUAGE, Literal(language))
        if is_typed and self._run.writes_residue:
            self._add_base_and_checksum(scheme, entries, resource)
        resource.add_residue(scheme.residue)
        resource.statements += [(terms.HAS_TOP, self._plan.nodes[key]) for key in self._tops]
        if not self._node:
            return resource.further_resources
        return [Resource(self._node, resource.statements), *resource.further_resources]

    def _add_base_and_checksum(self, scheme: Scheme, entries: list[Entry], resource: ResourceBuilder) -> None:
        """State the base URI (`gb:uriSpace`), which marks the graph as ours, and the checksum of the scheme's links.

        Nothing is added if the scheme and all its entries have URIs of their own. There is no checksum if there are no
        links, or if the mapping changes their plain properties.
        """
        first_minted = next((described for described in (scheme, *entries) if not described.uri), None)
        if first_minted:
            resource.add_our_statement(terms.URI_SPACE, Literal(choose_base(first_minted, self._run)))
            if self._mapping.has_standard_links and (checksum := compute_checksum(self._list_checksum_links(entries))):
                resource.add_our_statement(terms.LINK_CHECKSUM, Literal(checksum))

    def _list_checksum_links(self, entries: list[Entry]) -> Iterator[LinkTriple]:
        """The broader, narrower and related links of these entries, each from one end only.

        That end is the child, or the lesser key, so a link between two schemes is in the checksum of just one.
        """
        plan, nodes = self._plan, self._plan.nodes
        for entry in entries:
            if not isinstance(entry, Concept):
                continue
            key = entry.key
            for link in entry.links:
                kind, target = link.kind, link.target
                if kind in UPWARD:
                    if target not in plan.non_concepts:
                        yield nodes[key], terms.BROADER, nodes.get(target, target)
                elif kind in DOWNWARD:
                    if target not in nodes:
                        yield nodes[key], terms.NARROWER, target
                elif kind in ASSOCIATIVE and (key <= target or target not in nodes) and self._fits_skos(entry, link):
                    yield nodes[key], terms.RELATED, nodes.get(target, target)

    # Any entry

    def describe_entry(self, entry: Entry) -> list[Resource]:
        """The resource with all that is stated of an entry, followed by its annotations, arrays and other parts."""
        plan, key = self._plan, entry.key
        resource = ResourceBuilder(plan.nodes[key], self._mapping, self._annotation_numbers, self._run)
        resource.statements += self._list_types(entry)
        self._labels.add_labels(entry, resource)
        if entry.notations:
            datatype = get_datatype(entry.residue, terms.NOTATION_TYPE) if entry.residue else ""
            for code in dict.fromkeys(entry.notations):
                resource.statements.append((terms.NOTATION, make_literal((code, "", datatype))))
        if key in plan.source_compounds:  # its compound equivalence states all its links
            resource.add_notes([note for note in entry.notes if not note.implied])
        else:
            self._add_notes_and_links(entry, resource)
        if isinstance(entry, Ascriptor):
            self._add_ascriptor_statements(entry, resource)
        elif isinstance(entry, Group):
            resource.statements += [(terms.SUB_GROUP, plan.nodes[member]) for member in plan.find_subgroups(entry)]
            resource.statements += [(terms.SUPER_GROUP, node) for node in plan.supergroups.get(key, ())]
        elif key in plan.ascriptors_by_descriptor or key in plan.used_together:
            self._add_descriptor_statements(entry, resource)
        self._add_scheme_and_status(entry, resource)
        if entry.residue:
            resource.add_residue(entry.residue)
        return [Resource(resource.subject, resource.statements), *resource.further_resources]

    def _list_types(self, entry: Entry) -> list[Statement]:
        """An entry's `rdf:type` statements: a concept, a collection for a group, or a SKOS-XL label for an ascriptor.

        A systematic group is also an `isothes:ConceptGroup`. An ascriptor is also a `gb:Ascriptor`, unless the run is
        `--plain` or it came as a foreign compound equivalence.
        """
        if isinstance(entry, Ascriptor):
            if self._run.writes_residue and entry.key not in self._plan.source_compounds:
                return [(TYPE, terms.XL_LABEL), (TYPE, terms.ASCRIPTOR)]
            return [(TYPE, terms.XL_LABEL)]
        if isinstance(entry, Group):
            if entry.kind is _SYSTEMATIC_GROUP:
                return [(TYPE, terms.COLLECTION), (TYPE, terms.CONCEPT_GROUP)]
            return [(TYPE, terms.COLLECTION)]
        return [(TYPE, terms.CONCEPT)]

    def _add_scheme_and_status(self, entry: Entry, resource: ResourceBuilder) -> None:
        """State the entry's scheme and identifier, and whether it is a top concept, deprecated or only referred to.

        Its type of entry (320) is stated only if a reader would infer another.
        """
        statements = resource.statements
        if self._states_in_scheme and terms.NOT_IN_SCHEME not in entry.residue:
            statements.append((terms.PART_OF if isinstance(entry, Ascriptor) else terms.IN_SCHEME, self._node))
        if entry.key in self._tops:
            statements.append((terms.TOP_OF, self._node))
        if entry.id:
            statements.append((terms.IDENTIFIER, make_literal((entry.id, "", ""))))
        if entry.deprecated:
            statements.append((terms.DEPRECATED, terms.TRUE))
        if entry.only_referred_to:
            resource.add_our_statement(terms.ONLY_REFERRED_TO, terms.TRUE)
        if entry.kind is not infer_entry_kind(
            entry, self._usual_kind, is_concept_group=entry.kind is _SYSTEMATIC_GROUP
        ):
            origin = "320" if entry.kind else ""
            resource.add_our_statement(terms.ENTRY_TYPE, terms.ENTRY_TYPES[entry.kind], origin=origin)

    # Notes and links

    def _add_notes_and_links(self, entry: Entry, resource: ResourceBuilder) -> None:
        """Add the entry's notes and links. An aspect (540) that marks links to concepts becomes an array."""
        if entry.key in self._plan.with_aspects:
            arrays = ArrayWriter(entry, self._plan)
            resource.add_notes(self._select_notes(arrays.other_notes, entry))
            resource.add_facts([self._link_to_triples(entry, link, mark) for link, mark in arrays.list_links()])
            arrays.add_arrays(resource, self._run)
            return
        if entry.notes:
            resource.add_notes(self._select_notes(entry.notes, entry))
        statements = self._state_ordinary_links(entry)
        if statements is None:
            resource.add_facts([self._link_to_triples(entry, link, link.mark) for link in entry.links])
        else:
            resource.statements += statements

    def _state_ordinary_links(self, entry: Entry) -> list[Statement] | None:
        """The statements of a concept's links, if each leads to a different concept and needs no annotation. Else None.

        A fast path for nearly every concept of a thesaurus: it gives what `_link_to_triples` and `add_facts` would,
        and saves some 3% of a conversion to SKOS.
        """
        plan, key = self._plan, entry.key
        if key not in plan.concepts or key in plan.with_unusual_associations:
            return None
        statements: list[Statement] = []
        nodes = set()
        for link in entry.links:
            properties = self._ordinary_link_properties.get(link.kind)
            if not properties or link.mark or link.residue or link.target not in plan.concepts:
                return None
            node = plan.nodes[link.target]
            nodes.add(node)
            statements.append((properties.plain, node))
            if properties.finer:
                statements.append((properties.finer, node))
        return statements if len(nodes) == len(entry.links) else None

    def _select_notes(self, notes: list[Note], entry: Entry) -> list[Note]:
        """The notes to write: neither the implied ones, nor a subject code (313) that `skos:member` already states."""
        selected = []
        for note in notes:
            if not (note.implied or (note.kind is _SUBJECT_CODE and self._is_stated_by_membership(note, entry))):
                selected.append(note)
        return selected

    def _is_stated_by_membership(self, code: Note, entry: Entry) -> bool:
        """Whether a reader will make exactly this subject code (313) from the entry's membership of a group."""
        group = self._groups_by_code.get(code.text)
        if not group or group is entry or isinstance(entry, Ascriptor) or code.language or code.mark or code.residue:
            return False
        is_repeated = sum(note.kind is code.kind and note.text == code.text for note in entry.notes) > 1
        return not (
            is_repeated
            or entry.key in self._plan.members_with_details[group.key]
            or (group.key, entry.key) in self._plan.memberships_by_hierarchy
        )

    def _link_to_triples(self, entry: Entry, link: Link, mark: str) -> FactTriples:
        """Choose a link's plain and finer properties and its target's node, and flag it if it would be misread.

        A link that SKOS forbids gets no plain property: only `gb:reference`, or the finer property of an association,
        or none at all if it is implied. `mark` is the link mark that its annotation must give.
        """
        plan, kind, target = self._plan, link.kind, link.target
        properties = self._mapping.links.by_kind[kind]
        plain, finer, is_misleading = properties.plain, properties.finer, False
        if not self._fits_skos(entry, link):
            plain, is_misleading = "", True
            if link.implied:
                finer = ""
            elif not (finer and kind in ASSOCIATIVE):
                finer = terms.REFERENCE
        elif kind in ASSOCIATIVE:
            if link.implied:
                finer = ""
            # A reader would drop this link as the mere inverse of the finer one that points here.
            is_misleading = kind is _RELATED and (target, entry.key) in plan.only_finer_associations
        elif kind is _MEMBER:
            # A reader would drop this link as following from the hierarchy.
            is_misleading = (entry.key, target) in plan.memberships_by_hierarchy
        return FactTriples(link, plain, finer, plan.nodes.get(target, target), mark, is_misleading)

    def _fits_skos(self, entry: Entry, link: Link) -> bool:
        """Whether a link may be written with its plain property, under the integrity conditions of SKOS (S27, S37).

        Not if an end is of the wrong class, such as a broader link to a group; nor if it relates a concept to its own
        ancestor or descendant, unless the source was SKOS that did so.
        """
        plan = self._plan
        if link.kind is _MEMBER:
            return isinstance(entry, Group) and not isinstance(plan.by_key.get(link.target), Ascriptor)
        if link.kind not in terms.BETWEEN_CONCEPTS:
            return True
        if entry.key in plan.non_concepts or link.target in plan.non_concepts:
            return False
        if link.kind not in ASSOCIATIVE or (entry.key, link.target) not in plan.associated_in_line:
            return True
        # S27 forbids it; but what came as SKOS goes back as it was.
        stating_entry = plan.by_key[link.target] if link.implied else entry
        return terms.RELATED_IN_LINE in stating_entry.residue

    # Ascriptors, and the descriptors that replace them

    def _add_descriptor_statements(self, concept: Entry, resource: ResourceBuilder) -> None:
        """Link a concept to its ascriptors as SKOS-XL labels, and flag the synonyms that could be taken for one.

        Those get `gb:labelWithoutEntry`. If a "use together" reference (576) names it, its headword gets a SKOS-XL node
        too. Call this after its labels are added.
        """
        ascriptors = self._plan.ascriptors_by_descriptor.get(concept.key, [])
        roles = {value: terms.ROLES[predicate] for predicate, value in resource.statements if predicate in terms.ROLES}
        for node, literal in ascriptors:
            role = roles.get(literal)
            if role and role is not _PREFERRED:
                resource.statements.append((terms.XL_PROPERTIES[role], node))
        for literal in _find_synonyms_without_entry(concept, [literal for _, literal in ascriptors]):
            resource.add_our_statement(terms.LABEL_WITHOUT_ENTRY, literal)
        if concept.key in self._plan.used_together and (headword := concept.headword()):
            node = terms.mint_part_node(resource.subject, terms.PREFERRED_TERM_PART)
            add_xl_label(resource, LabelRole.PREFERRED, node, fact_to_literal(headword))

    def _add_ascriptor_statements(self, ascriptor: Ascriptor, resource: ResourceBuilder) -> None:
        """State that an ascriptor has no target, or which targets do not list it; and add its compound equivalences."""
        if not ascriptor.links:
            resource.add_our_statement(*self._mapping.no_target)
        if headword := ascriptor.headword():
            for key in ascriptor.targets(LABELLING_USES):
                if (key, headword.text, headword.language) in self._plan.unlisted_synonyms:
                    resource.add_our_statement(terms.NOT_LISTED_UNDER, self._plan.nodes[key])
        equivalences = self._build_equivalences(ascriptor, resource.subject)
        if equivalences:
            resource.statements.insert(1, (TYPE, terms.SPLIT_TERM))  # beside its other types
        for node, labels in equivalences.items():
            statements: list[Statement] = [(TYPE, terms.COMPOUND), (terms.PLUS_UF, resource.subject)]
            statements += [(terms.PLUS_USE, label) for label in dict.fromkeys(labels)]
            resource.further_resources.append(Resource(node, statements))

    def _build_equivalences(self, ascriptor: Ascriptor, subject: Node) -> dict[Node, list[Node]]:
        """The node of each compound equivalence of an ascriptor, with the nodes of the labels to use together.

        Empty if it has no "use together" reference (576). Link marks may sort those into several combinations (GOST R
        7.0.47 §5.4.2); but if any would have a single term, all are joined in one.
        """
        plan = self._plan
        if ascriptor.key in plan.source_compounds:
            return {terms.get_source_node(ascriptor.residue): plan.source_compounds[ascriptor.key]}
        if not plan.used_together:  # the vocabulary has no 576
            return {}
        by_mark: dict[str, list[Node]] = {}
        for link in ascriptor.links:
            if (
                link.kind is LinkKind.USE_TOGETHER
                and link.target in plan.concepts
                and plan.by_key[link.target].headword()
            ):
                label = terms.mint_part_node(plan.nodes[link.target], terms.PREFERRED_TERM_PART)
                by_mark.setdefault(link.mark, []).append(label)
        combinations = [by_mark[mark] for mark in sorted(by_mark)]
        if any(len(labels) < 2 for labels in combinations):
            combinations = [[label for labels in combinations for label in labels]]
        equivalences = {}
        for place, labels in enumerate(combinations, 1):
            owner = subject if place == 1 else terms.mint_part_node(subject, str(place))
            equivalences[terms.mint_part_node(owner, terms.EQUIVALENCE_PART)] = labels
        return equivalences


def _index_ordinary_link_properties(mapping: SkosMapping) -> dict[LinkKind, PropertyPair]:
    """The properties of each kind of broader, narrower or related link that is always written the same way."""
    ordinary = {}
    for kind, properties in mapping.links.by_kind.items():
        is_hierarchical = kind in _HIERARCHY and not terms.is_our_term(properties.finer)
        is_plainly_related = kind is _RELATED and not properties.finer
        if properties.plain and (is_hierarchical or is_plainly_related):
            ordinary[kind] = properties
    return ordinary


def _find_synonyms_without_entry(concept: Entry, ascriptors: list[Literal]) -> list[Literal]:
    """The concept's bare synonyms that are in the language of one of its ascriptors, and are no ascriptor's headword.

    Unless these are flagged, a reader could take one for the new wording of an ascriptor that an editor deleted.
    """
    names = {(literal.text, literal.language) for literal in ascriptors}
    languages = {literal.language for literal in ascriptors}
    synonyms = [
        fact_to_literal(label)
        for label in concept.labels
        if label.role is not _PREFERRED and label.kind in _KINDS_WITHOUT_FINER
        if label.language in languages and (label.text, label.language) not in names
    ]
    return list(dict.fromkeys(synonyms))
