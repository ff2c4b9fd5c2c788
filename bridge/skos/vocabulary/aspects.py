"""An aspect (540) and the links that bear its mark, as an array of the concepts that they lead to."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from bridge.carriers.rdf.namespaces import TYPE
from bridge.model.graph import Literal, Node, Resource, Statement
from bridge.model.kinds import DOWNWARD, NoteKind
from bridge.model.vocabulary import Concept, Entry, Link, Note
from bridge.run import Run
from bridge.skos import residue as residues
from bridge.skos.vocabulary import terms as t
from bridge.skos.vocabulary.statements import Description, foreign, node_named
from bridge.skos.vocabulary.values import literal_of

NAME = "aspect-"


class Array(NamedTuple):
    names: list[Note]
    """One in each language."""
    links: list[Link]
    divides: bool
    """Its members are narrower concepts. Else it is the aspect of references such as «см.»."""


class Arrays:
    """The aspects of one entry."""

    def __init__(self, entry: Entry, is_concept: Callable[[str], bool]) -> None:
        marked = defaultdict(list)
        for link in entry.links if isinstance(entry, Concept) else ():
            if link.mark and is_concept(link.target):
                marked[link.mark].append(link)
        self._arrays: dict[str, Array] = {}
        self.notes = [note for note in entry.notes if not self._takes(note, marked)]
        """The entry's other notes."""
        self.tell_marks = self._are_telling(entry)
        """Whether membership alone tells which links bear each mark, so that those need no annotation."""

    def _takes(self, note: Note, marked: dict[str, list[Link]]) -> bool:
        if note.kind is not NoteKind.ASPECT or note.mark not in marked:
            return False
        if array := self._arrays.get(note.mark):
            if note.residue or any(name.language == note.language for name in array.names):
                return False
            array.names.append(note)
            return True
        narrower = [link for link in marked[note.mark] if link.kind in DOWNWARD]
        self._arrays[note.mark] = Array([note], narrower or marked[note.mark], bool(narrower))
        return True

    def _are_telling(self, entry: Entry) -> bool:
        if any(fact.mark in self._arrays for facts in (entry.labels, self.notes) for fact in facts):
            return False
        members = {id(link) for array in self._arrays.values() for link in array.links}
        alike = defaultdict(list)
        for link in entry.links:
            if link.mark in self._arrays and id(link) not in members:
                return False
            if not link.implied:
                alike[link.target, link.kind in DOWNWARD].append(link)
        return all(
            len({link.mark for link in links}) == len(links)
            and all(id(link) in members and link.kind is links[0].kind and not link.residue for link in links)
            for links in alike.values()
            if len(links) > 1 and any(id(link) in members for link in links)
        )

    def links(self, entry: Entry) -> list[tuple[Link, str]]:
        """The links to state, each with the mark that its annotation must give."""
        if not self.tell_marks:
            return [(link, link.mark) for link in entry.links]
        told = {(link.target, link.kind): link for link in entry.links if link.mark in self._arrays}
        return [
            (link, "" if link.mark in self._arrays else link.mark)
            for link in entry.links
            if link.mark not in self._arrays or told[link.target, link.kind] is link
        ]

    def describe(self, description: Description, node_of: Callable[[str], Node], run: Run) -> None:
        for mark, (names, links, divides) in self._arrays.items():
            if not divides and not run.keeps(names[0].origin or NoteKind.ASPECT):
                continue
            name = NAME + (mark if mark.isascii() and mark.isalnum() else f"x{mark.encode().hex()}")
            node = node_named(t.manner(names[0].residue, t.NODE)) or t.part_of(description.subject, name)
            statements: list[Statement] = [(TYPE, t.COLLECTION), (TYPE, t.ARRAY if divides else t.ASPECT)]
            statements += [(t.PREF_LABEL, literal_of(name)) for name in names]
            statements.append((t.SUPERORDINATE if divides else t.ASPECT_OF, description.subject))
            statements += dict.fromkeys((t.MEMBER, node_of(link.target)) for link in links)
            if not run.options.plain:
                statements += [(t.LINK_MARK, Literal(mark))] * (not self.tell_marks)
                statements += residues.carrying(foreign(names[0].residue))
            if divides:
                description.statements.append((t.SUBORDINATE_ARRAY, node))
            description.others.append(Resource(node, statements))
