"""An aspect (540) and the links that bear its mark ⇄ an array of the concepts that those links lead to.

    540/rus/1 Диапазон          :antennas/aspect-1 a isothes:ThesaurusArray; skos:prefLabel "Диапазон"@ru;
    532/rus/1 УКВ-антенны           isothes:superOrdinate :antennas; skos:member :vhf-antennas .

An aspect whose links are not to narrower concepts, such as «см.», is a `gb:Aspect` instead.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, count
from typing import NamedTuple

from bridge.carriers.rdf.namespaces import TYPE
from bridge.messages import Message
from bridge.model.graph import Literal, Node, Resource, Statement
from bridge.model.kinds import DOWNWARD, LinkKind, NoteKind
from bridge.model.vocabulary import MARKS, Concept, Entry, Link, Note, Scheme, rank_language
from bridge.regex import compile_lazily
from bridge.run import Run
from bridge.skos.residue import RESIDUE, residue_to_statements, values_to_residue
from bridge.skos.vocabulary import terms
from bridge.skos.vocabulary.facts import ResourceBuilder
from bridge.skos.vocabulary.plan import GraphPlan
from bridge.skos.vocabulary.survey import Survey
from bridge.skos.vocabulary.values import fact_to_literal, get_literals, get_text, get_values, literal_to_note

_NUMBER = re.compile("[0-9]+")
_NUMBER_WIDTH = 12
_HEXADECIMAL_MARK = compile_lazily("x(?:[0-9a-f]{2})+")
_ARRAY_PROPERTIES = (terms.SUPERORDINATE, terms.ASPECT_OF, terms.MEMBER, terms.LINK_MARK, RESIDUE)
_ARRAY_TYPES = [(TYPE, terms.COLLECTION), (TYPE, terms.ARRAY), (TYPE, terms.ASPECT)]


# Writing


class _Array(NamedTuple):
    names: list[Note]
    """The aspect notes, one in each language."""
    links: list[Link]
    has_narrower_members: bool


class ArrayWriter:
    """Turns the aspects of one entry into arrays. An aspect that marks no link to a concept stays a note."""

    def __init__(self, entry: Entry, plan: GraphPlan) -> None:
        self._entry, self._plan = entry, plan
        self._arrays: dict[str, _Array] = {}
        """By link mark."""
        self.other_notes: list[Note] = []
        """The entry's notes that name no array."""
        links_by_mark = defaultdict(list)
        if isinstance(entry, Concept):
            for link in entry.links:
                if link.mark and link.target not in plan.non_concepts:
                    links_by_mark[link.mark].append(link)
        for note in entry.notes:
            if note.kind is NoteKind.ASPECT and note.mark in links_by_mark:
                self._add_aspect(note, links_by_mark[note.mark])
            else:
                self.other_notes.append(note)
        self._members_show_marks = self._can_members_show_marks()

    def _add_aspect(self, note: Note, marked_links: list[Link]) -> None:
        """Begin the array for an aspect's link mark, or add the aspect as that array's name in another language.

        If some of `marked_links` are narrower links, only those are members. A later aspect with the same mark goes to
        `other_notes` if it has residue or repeats a language.
        """
        array = self._arrays.get(note.mark)
        if array is None:
            narrower = [link for link in marked_links if link.kind in DOWNWARD]
            self._arrays[note.mark] = _Array([note], narrower or marked_links, has_narrower_members=bool(narrower))
        elif note.residue or any(name.language == note.language for name in array.names):
            self.other_notes.append(note)
        else:
            array.names.append(note)

    def _is_in_array(self, link: Link) -> bool:
        """Whether the link's target is a member of the array for the link's mark. False if there is no such array."""
        array = self._arrays.get(link.mark)
        if array is None or link.target in self._plan.non_concepts:
            return False
        return link.kind in DOWNWARD or not array.has_narrower_members

    def _can_members_show_marks(self) -> bool:
        """Whether a reader can tell from the arrays' members alone which facts bear their marks.

        It cannot if some other fact bears such a mark, or if a member is the target of links that differ.
        """
        if any(fact.mark in self._arrays for facts in (self._entry.labels, self.other_notes) for fact in facts):
            return False
        by_target = defaultdict(list)
        for link in self._entry.links:
            if link.mark in self._arrays and not self._is_in_array(link):
                return False
            if not link.implied:
                by_target[link.target, link.kind in DOWNWARD].append(link)
        for links in by_target.values():
            if len(links) > 1 and any(self._is_in_array(link) for link in links):
                marks_differ = len({link.mark for link in links}) == len(links)
                are_alike = all(self._is_in_array(link) and link.kind is links[0].kind for link in links)
                if not (marks_differ and are_alike) or any(link.residue for link in links):
                    return False
        return True

    def list_links(self) -> list[tuple[Link, str]]:
        """The entry's links to write, each with the mark that its annotation must give.

        Where the arrays show the marks, their links need none, and a link that is in several is written once.
        """
        links = self._entry.links
        if not self._members_show_marks:
            return [(link, link.mark) for link in links]
        last_alike = {(link.target, link.kind): link for link in links if link.mark in self._arrays}
        listed = []
        for link in links:
            if link.mark not in self._arrays:
                listed.append((link, link.mark))
            elif last_alike[link.target, link.kind] is link:
                listed.append((link, ""))
        return listed

    def add_arrays(self, resource: ResourceBuilder, run: Run) -> None:
        """Add each array to the entry's further resources, and link the entry to those of narrower concepts.

        Any other array is a `gb:Aspect`, which counts as residue and is left out under `--plain`.
        """
        for mark, array in self._arrays.items():
            node = terms.get_source_node(array.names[0].residue) or _mint_array_node(resource.subject, mark)
            if array.has_narrower_members:
                resource.statements.append((terms.SUBORDINATE_ARRAY, node))
            else:
                run.count_residue(array.names[0].origin or NoteKind.ASPECT)
                if not run.writes_residue:
                    continue
            statements = self._array_to_statements(array, resource.subject)
            if run.writes_residue:
                if not self._members_show_marks:
                    statements.append((terms.LINK_MARK, Literal(mark)))
                statements += residue_to_statements(terms.omit_conventions(array.names[0].residue))
            resource.further_resources.append(Resource(node, statements))

    def _array_to_statements(self, array: _Array, owner: Node) -> list[Statement]:
        """An array's types, names, owner and members. It is a `gb:Aspect` unless its members are narrower concepts."""
        if array.has_narrower_members:
            array_type, to_owner = terms.ARRAY, terms.SUPERORDINATE
        else:
            array_type, to_owner = terms.ASPECT, terms.ASPECT_OF
        statements: list[Statement] = [(TYPE, terms.COLLECTION), (TYPE, array_type)]
        statements += [(terms.PREF_LABEL, fact_to_literal(name)) for name in array.names]
        statements.append((to_owner, owner))
        statements += dict.fromkeys((terms.MEMBER, self._plan.get_node(link.target)) for link in array.links)
        return statements


def _mint_array_node(owner: Node, mark: str) -> Node:
    """The node of the owner's array with this link mark: `…/pumps/aspect-1`."""
    return terms.mint_part_node(owner, terms.ASPECT_PART + _encode_mark(mark))


def _encode_mark(mark: str) -> str:
    """A link mark as it ends a node. One that is not of Latin letters and digits is in hexadecimal: `Б` is `xd091`."""
    if mark.isascii() and mark.isalnum() and _decode_mark(mark) == mark:
        return mark
    return f"x{mark.encode().hex()}"


def _decode_mark(ending: str) -> str:
    """The inverse of `_encode_mark`. An ending that it would not make, such as `x31`, is itself the mark."""
    if not _HEXADECIMAL_MARK.fullmatch(ending):
        return ending
    mark = bytes.fromhex(ending[1:]).decode(errors="replace")
    return mark if _encode_mark(mark) == ending else ending


# Reading


class ArrayReader:
    """Reads the arrays of one concept as aspects, and marks its links to their members."""

    def __init__(self, subject: Node, scheme: Scheme | None, survey: Survey, run: Run) -> None:
        self._entry = survey.entries[subject]
        self._scheme, self._survey, self._run = scheme, survey, run
        self._nodes = sorted(survey.arrays[subject], key=pad_numbers)
        start = terms.mint_part_node(subject, terms.ASPECT_PART)
        self._endings = {node: node.removeprefix(start) for node in self._nodes if node.startswith(start)}
        """By node, what follows `aspect-` in it. In a node that we minted, that is the encoded link mark."""
        self._links_by_target: dict[tuple[str, bool], Link] = {}
        """The link to mark for a member, by the member's key and by whether the link leads downward."""
        for link in self._entry.links:
            if not link.mark:
                self._links_by_target.setdefault((link.target, link.kind in DOWNWARD), link)

    def read_arrays(self) -> None:
        """Add an aspect (540) to the concept for each name of each array, and mark its links to the members.

        The statements so read are removed from the graph. An array that states no link mark, and has no member that can
        be linked, is dropped with a warning.
        """
        graph, free_marks = self._survey.graph, self._find_free_marks()
        for node in self._nodes:
            statements = graph[node]
            is_minted = self._endings.get(node, "").isalnum()
            mark = get_text(statements, terms.LINK_MARK)  # if it is stated, the links have it from their annotations
            if not mark:
                mark = _decode_mark(self._endings[node]) if is_minted else next(free_marks)
                if not self._mark_links(statements, mark, is_ours=is_minted and self._survey.is_ours):
                    self._warn_of_empty_array(statements)
                    graph[node] = []
                    continue
            names = _choose_names(statements)
            self._add_aspect_notes(names, mark, statements, source_node="" if is_minted else node)
            read = [*_ARRAY_TYPES, *((terms.PREF_LABEL, name) for name in names)]
            graph[node] = [
                statement for statement in statements if statement[0] not in _ARRAY_PROPERTIES and statement not in read
            ]

    def _find_free_marks(self) -> Iterator[str]:
        """The link marks that nothing in the entry or its scheme uses: 1-9, A-Z, and then 36 and up."""
        entry = self._entry
        taken = set(map(_decode_mark, self._endings.values()))
        taken.update(get_text(self._survey.graph[node], terms.LINK_MARK) for node in self._nodes)
        taken.update(fact.mark for facts in (entry.labels, entry.notes, entry.links) for fact in facts)
        if self._scheme:
            taken.update(note.mark for note in self._scheme.notes)
        return (mark for mark in chain(MARKS, map(str, count(len(MARKS) + 1))) if mark not in taken)

    def _mark_links(self, statements: list[Statement], mark: str, *, is_ours: bool) -> int:
        """Put the mark on the concept's link to each member of an array. Return the number of links marked.

        A member of a second array gets a second link. A member with no link gets a narrower link if the array is
        foreign; in ours, the link has been deleted, and the member is skipped.
        """
        is_downward = (TYPE, terms.ASPECT) not in statements
        marked = 0
        for member in get_values(statements, terms.MEMBER):
            key = self._survey.keys.get(str(member), str(member))
            link = self._links_by_target.get((key, is_downward))
            if link is None:
                if is_ours or not is_downward:
                    continue
                link = Link(LinkKind.NARROWER, key, mark=mark, origin="skos:member")
                self._links_by_target[key, is_downward] = link
                self._entry.links.append(link)
            elif link.mark:
                self._entry.links.append(replace(link, mark=mark))
            else:
                link.mark = mark
            marked += 1
        return marked

    def _add_aspect_notes(
        self, names: list[Literal], mark: str, statements: list[Statement], source_node: Node
    ) -> None:
        """Add to the concept an aspect (540) with this link mark for each name of an array.

        The first holds the array's residue, and `source_node` if that is given. With no names, nothing is added.
        """
        notes = [literal_to_note(name, NoteKind.ASPECT, origin="skos:prefLabel") for name in names]
        for note in notes:
            note.mark = mark
        if notes:
            notes[0].residue = (*values_to_residue(get_values(statements, RESIDUE)), *notes[0].residue)
            if source_node:
                notes[0].residue += (terms.node_to_convention(source_node),)
        self._entry.notes += notes

    def _warn_of_empty_array(self, statements: list[Statement]) -> None:
        name = get_text(statements, terms.PREF_LABEL)
        message = Message("no member of the array «{name}» is still linked, so it was left out", name=name)
        self._run.warn("stale-residue", message, "skos:member", at=self._entry)


def _choose_names(statements: list[Statement]) -> list[Literal]:
    """One non-blank `skos:prefLabel` of an array in each language, Russian first. Of several, the least."""
    by_language = defaultdict(list)
    for literal in get_literals(statements, terms.PREF_LABEL):
        if literal.text.strip():
            by_language[literal.language].append(literal)
    return [min(by_language[language]) for language in sorted(by_language, key=rank_language)]


def pad_numbers(name: str) -> str:
    """A sort key by which `c9` comes before `c10`."""
    return _NUMBER.sub(lambda match: match[0].zfill(_NUMBER_WIDTH), name)
