"""Reads arrays back as aspects (540), and gives their marks to the links that lead to their members."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, count

from bridge.carriers.rdf.namespaces import TYPE
from bridge.model.graph import Literal, Node, Statement
from bridge.model.kinds import DOWNWARD, LinkKind, NoteKind
from bridge.model.residue import Residue
from bridge.model.vocabulary import MARKS, Described, Entry, Link, Note, rank_language
from bridge.run import Run
from bridge.skos import residue as residues
from bridge.skos.vocabulary import aspects
from bridge.skos.vocabulary import terms as t
from bridge.skos.vocabulary.statements import name_of_node
from bridge.skos.vocabulary.survey import Survey, text
from bridge.skos.vocabulary.values import values, wording_of

_NUMBER = re.compile("[0-9]+")
_STRUCTURE = (t.SUPERORDINATE, t.ASPECT_OF, t.MEMBER, t.LINK_MARK, residues.RESIDUE)
_TYPES = [(TYPE, each) for each in (t.COLLECTION, t.ARRAY, t.ASPECT)]


def natural(name: str) -> str:
    """A key by which `c9` comes before `c10`."""
    return _NUMBER.sub(lambda match: match[0].zfill(12), name)


def read_aspects(subject: Node, entry: Entry, scheme: Described | None, survey: Survey, run: Run) -> list[Node]:
    """Returns the arrays that it has dealt with. What else is said of them stays in the graph."""
    arrays = sorted(survey.arrays[subject], key=natural)
    start = t.part_of(subject, aspects.NAME)
    own_marks = {array: array[len(start) :] for array in arrays if array.startswith(start)}
    taken = {*own_marks.values(), *(text(survey.graph[array], t.LINK_MARK) for array in arrays)}
    taken |= {fact.mark for facts in (entry.labels, entry.notes, entry.links) for fact in facts}
    taken |= {note.mark for note in scheme.notes} if scheme else set()
    marks = (mark for mark in chain(MARKS, map(str, count(len(MARKS) + 1))) if mark not in taken)
    leading_to: dict[tuple[str, bool], Link] = {}
    for link in entry.links:
        if not link.mark:
            leading_to.setdefault((link.target, link.kind in DOWNWARD), link)
    for array in arrays:
        statements = survey.graph[array]
        is_minted = own_marks.get(array, "").isalnum()
        mark = text(statements, t.LINK_MARK)
        if not mark:
            mark = own_marks[array] if is_minted else next(marks)
            if not list(_marked(statements, mark, entry, leading_to, is_minted and survey.is_ours, survey)):
                message = (
                    f"no member of the array «{text(statements, t.PREF_LABEL)}» is still linked, so it was left out"
                )
                run.warn("stale-residue", message, "skos:member", entry)
                survey.graph[array] = []
                continue
        names = _names(statements)
        entry.notes += _notes(names, mark, statements, () if is_minted else (name_of_node(array),))
        told = [*_TYPES, *((t.PREF_LABEL, name) for name in names)]
        survey.graph[array] = [each for each in statements if each[0] not in _STRUCTURE and each not in told]
    return arrays


def _marked(
    statements: list[Statement],
    mark: str,
    entry: Entry,
    leading_to: dict[tuple[str, bool], Link],
    is_ours: bool,
    survey: Survey,
) -> Iterator[Link]:
    divides = (TYPE, t.ASPECT) not in statements
    for member in values(statements, t.MEMBER):
        key = survey.keys.get(str(member), str(member))
        link = leading_to.get((key, divides))
        if link is None and not (divides and not is_ours):
            continue
        if link is None or link.mark:
            link = replace(link) if link else Link(LinkKind.NARROWER, key, origin="skos:member")
            leading_to.setdefault((key, divides), link)
            entry.links.append(link)
        link.mark = mark
        yield link


def _names(statements: list[Statement]) -> list[Literal]:
    by_language = defaultdict(list)
    for value in values(statements, t.PREF_LABEL):
        if isinstance(value, Literal) and value.text.strip():
            by_language[value.language].append(value)
    return [min(by_language[language]) for language in sorted(by_language, key=rank_language)]


def _notes(names: list[Literal], mark: str, statements: list[Statement], manner: tuple[Residue, ...]) -> list[Note]:
    notes = [
        Note(NoteKind.ASPECT, *wording_of(name)[:2], mark, wording_of(name)[2], "skos:prefLabel") for name in names
    ]
    for first in notes[:1]:
        first.residue = (*residues.carried(values(statements, residues.RESIDUE)), *first.residue, *manner)
    return notes
