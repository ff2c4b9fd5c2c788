"""A vocabulary to SKOS: standard terms first, and ours only for what they cannot say."""

from collections.abc import Iterator
from itertools import count

from bridge.carriers.rdf.namespaces import TYPE, expanded
from bridge.model.graph import Literal, Node, Resource, Statement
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
)
from bridge.model.references import get_uri
from bridge.model.references.implications import LABELLING_USES
from bridge.model.references.keys import choose_base
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Group, Link, Note, Scheme, Vocabulary
from bridge.run import Run
from bridge.skos.vocabulary import terms as t
from bridge.skos.vocabulary.aspects import Arrays
from bridge.skos.vocabulary.checksum import Triple, checksum_of
from bridge.skos.vocabulary.outline import Outline, is_subgroup
from bridge.skos.vocabulary.statements import Description, Layouts, Stated, node_named
from bridge.skos.vocabulary.values import datatype_named, literal_of, new_literal

PREFERRED_TERM, EQUIVALENCE = "preferred-term", "compound-equivalence"
BETWEEN_CONCEPTS = UPWARD | DOWNWARD | ASSOCIATIVE | MATCHES
_SPECIAL_NOTES = frozenset({NoteKind.ASPECT, NoteKind.SUBJECT_CODE})
_UNREFINED = (LabelKind.PLAIN, LabelKind.FOREIGN_EQUIVALENT)
_SYSTEMATIC_GROUP = EntryKind.SYSTEMATIC_GROUP  # reaching a member through its class is slow
_RUBRICS = (EntryKind.RUBRIC, EntryKind.CANCELLED_RUBRIC)
_IS_CONCEPT = (TYPE, t.CONCEPT)


def write(vocabulary: Vocabulary, run: Run) -> Iterator[Resource]:
    outline, numbers = Outline(vocabulary, run), count(1)
    writers = {scheme.key: _SchemeWriter(scheme, outline, numbers, run) for scheme in vocabulary.schemes}
    for writer in writers.values():
        yield from writer.scheme_resources()
    schemeless = _SchemeWriter(None, outline, numbers, run)
    for entry in vocabulary.entries:
        run.number, run.id = entry.number, entry.id
        description = writers.get(entry.scheme, schemeless).describe(entry)
        yield Resource(description.subject, description.statements)
        yield from description.others
    run.number, run.id = 0, ""


class _SchemeWriter:
    def __init__(self, scheme: Scheme | None, outline: Outline, numbers: Iterator[int], run: Run) -> None:
        self._scheme, self._outline, self._numbers, self._run = scheme, outline, numbers, run
        self._terms = run.once(t.Terms)
        key, residue = (scheme.key, scheme.residue) if scheme else ("", [])
        self._is_typed = t.NO_TYPE not in residue
        self._node = get_uri(scheme, run) if scheme and (scheme.uri or self._is_typed) else ""
        self._holds_entries = bool(self._node) and t.NOT_IN_SCHEME not in residue
        self._tops = dict.fromkeys(outline.tops(key) if self._node and t.NOT_TOP not in residue else ())
        self._languages = outline.headword_languages(key if self._node else "")
        self._usual_kind = outline.usual_kind(key if self._node else "")
        self._coded_groups = outline.coded_groups.get(key, {})
        self._layouts: Layouts = {}
        simple = UPWARD | DOWNWARD | {LinkKind.RELATED}
        self._simple_links = {
            kind: both for kind, both in self._terms.links.of.items() if kind in simple and not t.is_ours(both[1])
        }

    def scheme_resources(self) -> list[Resource]:
        scheme, outline = self._scheme, self._outline
        assert scheme
        description = self._description(self._node, [(TYPE, t.SCHEME)] * self._is_typed)
        self._add_titles(scheme, description)
        description.statements += [(t.IDENTIFIER, Literal(scheme.id))] * bool(scheme.id)
        description.add_notes(scheme.notes)
        if scheme.kind:
            description.add_ours(t.SOURCE_TYPE, t.SOURCE_TYPES[scheme.kind], "800")
        if self._usual_kind:
            description.add_ours(t.USUAL_ENTRY_TYPE, t.ENTRY_TYPES[self._usual_kind])
        for language in self._languages if self._languages != [outline.main_language] else ():
            description.add_ours(t.HEADWORD_LANGUAGE, Literal(language))
        minted = next((each for each in (scheme, *outline.entries.get(scheme.key, ())) if not each.uri), None)
        if minted and self._is_typed:
            description.add_ours(t.URI_SPACE, Literal(choose_base(minted, self._run)))
            if not self._run.options.plain and (checksum := checksum_of(self._plain_links())):
                description.add_ours(t.LINK_CHECKSUM, Literal(checksum))
        description.add_residue(scheme.residue)
        tops: list[Statement] = [(t.HAS_TOP, outline.nodes[key]) for key in self._tops]
        return [Resource(self._node, description.statements + tops)] * bool(self._node) + description.others

    def _plain_links(self) -> Iterator[Triple]:
        """Each broader, narrower and related link that this scheme answers for. One between schemes has one owner."""
        assert self._scheme
        outline, nodes = self._outline, self._outline.nodes
        for entry in outline.entries.get(self._scheme.key, ()):
            key = entry.key
            for link in entry.links if key in outline.concepts else ():
                kind, target = link.kind, link.target
                if kind in UPWARD:
                    if outline.is_concept(target):
                        yield nodes[key], t.BROADER, nodes.get(target, target)
                elif kind in DOWNWARD:
                    if target not in nodes:
                        yield nodes[key], t.NARROWER, target
                elif kind in ASSOCIATIVE and (key <= target or target not in nodes) and self._fits_skos(entry, link):
                    yield nodes[key], t.RELATED, nodes.get(target, target)

    def _add_titles(self, scheme: Scheme, description: Description) -> None:
        """As both skos:prefLabel and dcterms:title, unless the source had only one property."""
        description.add_labels(scheme, None, {})
        for label in scheme.labels:
            statement = (t.PREF_LABEL, literal_of(label))
            if label.role is LabelRole.PREFERRED and statement in description.statements:
                only = expanded(t.manner(label.residue, t.PROPERTY))
                if only in t.OTHER_TITLES and not label.mark and all(map(t.is_manner, label.residue)):
                    description.statements.remove(statement)
                if only != t.PREF_LABEL:
                    description.statements.append((only if only in t.OTHER_TITLES else t.TITLE, statement[1]))
                if not (label.language or label.mark or label.residue or scheme.uri):
                    self._tag_title(label.text, scheme, description.statements)

    def _tag_title(self, title: str, scheme: Scheme, statements: list[Statement]) -> None:
        """Skosmos shows no untagged label. dcterms:title stays untagged, and so tells the reader what was done."""
        language = self._outline.language_of_title(title, scheme.key)
        is_alone = sum(label.language in ("", language) for label in scheme.labels) == 1
        if language and is_alone and self._is_typed:
            properties = (t.PREF_LABEL, t.TITLE) if self._run.options.plain else (t.PREF_LABEL,)
            for each in properties:
                statements[statements.index((each, Literal(title)))] = (each, Literal(title, language))

    def _description(self, subject: Node, statements: list[Statement]) -> Description:
        return Description(subject, statements, self._terms, self._numbers, self._run)

    def describe(self, entry: Entry) -> Description:
        outline, key = self._outline, entry.key
        description = self._description(outline.nodes[key], self._types(entry))
        statements = description.statements
        description.add_labels(entry, self._languages, self._layouts)
        if entry.notations:
            datatype = datatype_named(t.manner(entry.residue, t.NOTATION_TYPE)) if entry.residue else ""
            statements += [(t.NOTATION, new_literal((code, "", datatype))) for code in dict.fromkeys(entry.notations)]
        if key in outline.given_terms:
            description.add_notes([note for note in entry.notes if not note.implied])
        elif entry.notes:
            self._add_notes_and_links(entry, description)
        elif entry.links:
            self._add_links(entry, description)
        if isinstance(entry, Ascriptor):
            self._add_uses(entry, description)
        elif key in outline.ascriptors or key in outline.combined:
            self._add_xl_labels(entry, description)
        elif isinstance(entry, Group):
            self._add_subgroups(entry, description)
        self._add_standing(entry, description)
        if entry.residue:
            description.add_residue(entry.residue)
        return description

    def _types(self, entry: Entry) -> list[Statement]:
        if isinstance(entry, Ascriptor):
            is_standard = self._run.options.plain or entry.key in self._outline.given_terms
            types = [t.XL_LABEL] if is_standard else [t.XL_LABEL, t.ASCRIPTOR]
        elif isinstance(entry, Group):
            types = [t.COLLECTION, t.CONCEPT_GROUP] if entry.kind is _SYSTEMATIC_GROUP else [t.COLLECTION]
        else:
            return [_IS_CONCEPT]
        return [(TYPE, each) for each in types]

    def _add_standing(self, entry: Entry, description: Description) -> None:
        statements = description.statements
        if self._holds_entries and not (entry.residue and t.NOT_IN_SCHEME in entry.residue):
            statements.append((t.PART_OF if isinstance(entry, Ascriptor) else t.IN_SCHEME, self._node))
        if entry.key in self._tops:
            statements.append((t.TOP_OF, self._node))
        if entry.id:
            statements.append((t.IDENTIFIER, new_literal((entry.id, "", ""))))
        if entry.deprecated:
            statements.append((t.DEPRECATED, t.TRUE))
        if entry.only_referred_to:
            description.add_ours(t.ONLY_REFERRED_TO, t.TRUE)
        if entry.kind is not expected_kind(entry, self._usual_kind, entry.kind is _SYSTEMATIC_GROUP):
            description.add_ours(t.ENTRY_TYPE, t.ENTRY_TYPES[entry.kind], "320" if entry.kind else "")

    def _add_notes_and_links(self, entry: Entry, description: Description) -> None:
        for note in entry.notes:
            if note.kind in _SPECIAL_NOTES or note.implied:
                break
        else:
            description.add_notes(entry.notes)
            self._add_links(entry, description)
            return
        has_aspects = any(note.kind is NoteKind.ASPECT for note in entry.notes)
        arrays = Arrays(entry, self._outline.is_concept) if has_aspects else None
        notes = arrays.notes if arrays else entry.notes
        description.add_notes([note for note in notes if not self._is_said_by_membership(note, entry)])
        if arrays:
            description.add([self._stated(entry, link, mark) for link, mark in arrays.links(entry)])
            arrays.describe(description, self._outline.node, self._run)
        else:
            self._add_links(entry, description)

    def _is_said_by_membership(self, note: Note, entry: Entry) -> bool:
        if note.kind is not NoteKind.SUBJECT_CODE or note.implied:
            return note.implied
        group = self._coded_groups.get(note.text)
        if not group or group is entry or isinstance(entry, Ascriptor) or note.language or note.mark or note.residue:
            return False
        is_alone = sum(each.kind is note.kind and each.text == note.text for each in entry.notes) == 1
        is_listed = entry.key in self._outline.listed_members[group.key]
        return is_alone and not is_listed and (group.key, entry.key) not in self._outline.memberships

    def _add_links(self, entry: Entry, description: Description) -> None:
        statements = self._simple_statements(entry)
        if statements is None:
            description.add([self._stated(entry, link, link.mark) for link in entry.links])
        else:
            description.statements += statements

    def _simple_statements(self, entry: Entry) -> list[Statement] | None:
        """Nearly every concept of a thesaurus has only ordinary links to other concepts. None if this one has more."""
        simple, concepts = self._simple_links, self._outline.concepts
        if entry.key not in concepts or entry.key in self._outline.oddly_related:
            return None
        plain: list[Statement] = []
        finer: list[Statement] = []
        for link in entry.links:
            properties, node = simple.get(link.kind), concepts.get(link.target)
            if properties is None or node is None or link.mark or link.residue:
                return None
            plain.append((properties[0], node))
            if properties[1]:
                finer.append((properties[1], node))
        return plain + finer if len(plain) < 2 or len(set(plain)) == len(plain) else None

    def _stated(self, entry: Entry, link: Link, mark: str) -> Stated:
        outline, kind, target = self._outline, link.kind, link.target
        plain, finer = self._terms.links.of[kind]
        is_odd = False
        if not self._fits_skos(entry, link):
            finer = "" if link.implied else finer if kind in ASSOCIATIVE and finer else t.REFERENCE
            plain, is_odd = "", True
        elif kind in ASSOCIATIVE:
            finer = "" if link.implied else finer
            is_odd = kind is LinkKind.RELATED and (target, entry.key) in outline.refined
        elif kind is LinkKind.MEMBER:
            is_odd = (entry.key, target) in outline.memberships
        return Stated(link, plain, finer, outline.node(target), is_odd, mark)

    def _fits_skos(self, entry: Entry, link: Link) -> bool:
        outline = self._outline
        if link.kind is LinkKind.MEMBER:
            return isinstance(entry, Group) and not isinstance(outline.by_key.get(link.target), Ascriptor)
        if link.kind not in BETWEEN_CONCEPTS:
            return True
        if not (isinstance(entry, Concept) and outline.is_concept(link.target)):
            return False
        if link.kind not in ASSOCIATIVE or not outline.are_in_line(entry.key, link.target):
            return True
        # S27 forbids it; but what came as SKOS goes back as it was.
        return t.RELATED_IN_LINE in (outline.by_key[link.target] if link.implied else entry).residue

    def _add_xl_labels(self, entry: Entry, description: Description) -> None:
        statements, headword = description.statements, entry.headword()
        if not isinstance(entry, Concept):
            self._add_subgroups(entry, description)
            return
        roles = {value: t.ROLES[predicate] for predicate, value in statements if predicate in t.ROLES}
        for node, literal in self._outline.ascriptors.get(entry.key, ()):
            if (role := roles.get(literal)) and role is not LabelRole.PREFERRED:
                statements.append((t.XL_PROPERTIES[role], node))
        self._mark_labels_without_entry(entry, description)
        if entry.key in self._outline.combined and headword:
            node = t.part_of(description.subject, PREFERRED_TERM)
            statements.append((t.XL_PROPERTIES[LabelRole.PREFERRED], node))
            description.others.append(Resource(node, [(TYPE, t.XL_LABEL), (t.LITERAL_FORM, literal_of(headword))]))

    def _mark_labels_without_entry(self, entry: Entry, description: Description) -> None:
        """Else a reader could not tell such a label from the new wording of an ascriptor's."""
        names = {literal[:2] for _, literal in self._outline.ascriptors.get(entry.key, ())}
        languages = {language for _, language in names}
        synonyms = [label for label in entry.labels if label.role is not LabelRole.PREFERRED]
        others = [each for each in synonyms if each.language in languages and (each.text, each.language) not in names]
        for literal in dict.fromkeys(literal_of(each) for each in others if each.kind in _UNREFINED):
            description.add_ours(t.LABEL_WITHOUT_ENTRY, literal)

    def _add_uses(self, ascriptor: Ascriptor, description: Description) -> None:
        outline, headword = self._outline, ascriptor.headword()
        if not ascriptor.links:
            description.add_ours(self._terms.links.of[LinkKind.USE][1], t.NIL)
        for key in ascriptor.targets(LABELLING_USES) if headword else ():
            if headword and (key, headword.text, headword.language) in outline.implied_labels:
                description.add_ours(t.NOT_LISTED_UNDER, outline.nodes[key])
        equivalences = self._equivalences(ascriptor, description.subject)
        if equivalences:
            description.statements.insert(1, (TYPE, t.SPLIT_TERM))
        for node, terms in equivalences.items():
            statements: list[Statement] = [(TYPE, t.COMPOUND), (t.PLUS_UF, description.subject)]
            statements += [(t.PLUS_USE, term) for term in dict.fromkeys(terms)]
            description.others.append(Resource(node, statements))

    def _equivalences(self, ascriptor: Ascriptor, subject: Node) -> dict[Node, list[Node]]:
        """The terms of each. Link marks may sort the 576s into several combinations (GOST R 7.0.47 §5.4.2)."""
        outline = self._outline
        if terms := outline.given_terms.get(ascriptor.key):
            return {node_named(t.manner(ascriptor.residue, t.NODE)): terms}
        by_mark: dict[str, list[Node]] = {}
        for link in ascriptor.links:
            is_part = link.kind is LinkKind.USE_TOGETHER and link.target in outline.concepts
            if is_part and outline.by_key[link.target].headword():
                by_mark.setdefault(link.mark, []).append(t.part_of(outline.nodes[link.target], PREFERRED_TERM))
        combinations = [by_mark[mark] for mark in sorted(by_mark)]
        if any(len(terms) < 2 for terms in combinations):
            combinations = [[term for terms in combinations for term in terms]]
        return {
            t.part_of(t.part_of(subject, str(place)) if place > 1 else subject, EQUIVALENCE): terms
            for place, terms in enumerate(combinations, 1)
        }

    def _add_subgroups(self, group: Entry, description: Description) -> None:
        outline = self._outline
        members = group.targets(frozenset([LinkKind.MEMBER]))
        below = [outline.nodes[key] for key in members if is_subgroup(group, outline.by_key.get(key))]
        description.statements += [(t.SUB_GROUP, node) for node in below]
        description.statements += [(t.SUPER_GROUP, node) for node in outline.supergroups.get(group.key, ())]


def expected_kind(entry: Entry, usual: EntryKind | None, is_concept_group: bool) -> EntryKind | None:
    """The type of an entry that has no gb:entryType."""
    if isinstance(entry, Ascriptor):
        return EntryKind.ASCRIPTOR
    if isinstance(entry, Group):
        return EntryKind.SYSTEMATIC_GROUP if is_concept_group else None
    if usual in _RUBRICS and not entry.only_referred_to:
        return EntryKind.CANCELLED_RUBRIC if entry.deprecated else EntryKind.RUBRIC
    return None if entry.only_referred_to else usual
