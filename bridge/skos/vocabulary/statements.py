"""States the facts of one resource as triples, and annotates those of which triples alone would say too little."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from bridge.carriers.rdf.namespaces import TYPE
from bridge.model.graph import Literal, Node, Resource, Statement
from bridge.model.kinds import LabelKind, LabelRole
from bridge.model.residue import Residue
from bridge.model.vocabulary import Ascriptor, Described, Label, Link, Note
from bridge.run import Run
from bridge.skos import residue as residues
from bridge.skos.vocabulary import terms as t
from bridge.skos.vocabulary.headwords import headword_languages, usual_kind
from bridge.skos.vocabulary.values import Value, literal_of, new_literal, value_of

Layouts = dict[tuple[object, ...], list[tuple[str, int]]]
"""For each set of roles, kinds and languages that needed no annotation: each property, and which label it takes.

A vocabulary has few such sets, and many entries of each.
"""

_STRENGTH = {role: place for place, role in enumerate(LabelRole)}


class Stated(NamedTuple):
    """A fact and its triples. One of the properties may be empty."""

    fact: Label | Note | Link
    plain: str
    finer: str
    value: Value
    is_odd: bool = False
    """A reader of these triples would take them for something else."""
    mark: str = ""


class Description:
    """The statements about one subject, and the further resources that they need."""

    __slots__ = ("_numbers", "_run", "_terms", "others", "statements", "subject")

    def __init__(self, subject: Node, statements: list[Statement], terms: t.Terms, numbers: Iterator[int], run: Run):
        self.subject, self.statements = subject, statements
        self.others: list[Resource] = []
        self._terms, self._numbers, self._run = terms, numbers, run

    def add_ours(self, predicate: str, value: Value, origin: str = "") -> None:
        """A statement in our ontology. `origin` is given if it is all that is said of a field of the source."""
        if self._run.keeps(origin) if origin else not self._run.options.plain:
            self.statements.append((predicate, value))

    def add_labels(self, described: Described, usual: Collection[str] | None, layouts: Layouts) -> None:
        labels, literals = described.labels, []
        traits: list[object] = [type(described)]
        for label in labels:
            if not (label.mark or label.residue):
                literals.append(new_literal((label.text, label.language, "")))
                traits += (label.role, label.kind, label.language, label.implied)
        shape = tuple(traits) if len(set(literals)) == len(labels) else None
        if shape and (layout := layouts.get(shape)) is not None:
            for predicate, place in layout:
                self.statements.append((predicate, literals[place]))
            return
        start, others = len(self.statements), len(self.others)
        if isinstance(described, Ascriptor):
            stated = list(self._ascriptor_labels(described))
        else:
            stated = self._labels(labels, usual, t.CLASHING_LABELS in described.residue)
        self.add(stated)
        if shape and others == len(self.others) and not described.residue and all(each.plain for each in stated):
            places: dict[Value, int] = {literal: place for place, literal in enumerate(literals)}
            layouts[shape] = [(predicate, places[value]) for predicate, value in self.statements[start:]]

    def _labels(self, labels: list[Label], usual: Collection[str] | None, may_clash: bool) -> list[Stated]:
        """SKOS allows one preferred label a language (S14), and one role for a literal (S13)."""
        preferred: list[str] = []
        roles: dict[Literal, LabelRole] = {}
        written = []
        for label in sorted(labels, key=_strength):
            literal, role = literal_of(label), label.role
            if not may_clash:
                role = roles.get(literal) or (LabelRole.ALTERNATIVE if _is_second(label, preferred) else role)
                roles[literal] = role
            if role is LabelRole.PREFERRED and label.language not in preferred:
                preferred.append(label.language)
            written.append((label, literal, role))
        heads = headword_languages(usual, preferred)
        stated = []
        for label, literal, role in written:
            plain, finer, is_odd = t.LABEL_PROPERTIES[role], "", role is not label.role
            if label.kind is not usual_kind(role, label.language, preferred, heads) and not label.implied:
                is_odd = is_odd or _is_headword(label)
                finer = "" if _is_headword(label) else self._terms.labels.of[label.kind][1]
            if label.residue and (node := t.manner(label.residue, t.NODE)):
                self._add_xl_label(node, role, literal)
            stated.append(Stated(label, plain, finer, literal, is_odd, label.mark))
        return stated

    def _add_xl_label(self, node: str, role: LabelRole, literal: Literal) -> None:
        if label := node_named(node):
            self.statements.append((t.XL_PROPERTIES[role], label))
            self.others.append(Resource(label, [(TYPE, t.XL_LABEL), (t.LITERAL_FORM, literal)]))

    def _ascriptor_labels(self, ascriptor: Ascriptor) -> Iterator[Stated]:
        """An ascriptor is itself a label, so its other forms have no plain SKOS property."""
        headword = ascriptor.headword()
        for label in ascriptor.labels:
            if label is headword:
                yield Stated(label, t.LITERAL_FORM, "", literal_of(label), not _is_headword(label), label.mark)
            else:
                finer, is_odd = self._terms.labels.of[label.kind][1], label.role is not lone_role(label.kind)
                yield Stated(label, "", finer, literal_of(label), is_odd, label.mark)

    def add_notes(self, notes: list[Note]) -> None:
        properties = self._terms.notes.of
        plain: dict[Statement, None] = {}
        for note in notes:
            predicate, finer = properties[note.kind]
            if finer or note.mark or note.residue:
                break
            plain[predicate, value_of(note)] = None
        if len(plain) == len(notes):
            self.statements += plain  # as nearly always: a standard property each, and nothing to annotate
        else:
            self.add([Stated(note, *properties[note.kind], value_of(note), False, note.mark) for note in notes])

    def add(self, stated: list[Stated]) -> None:
        """Labels, or notes, or links."""
        statements, plain_only = self.statements, self._run.options.plain
        start, is_simple = len(statements), len({each[3] for each in stated}) == len(stated)
        for fact, plain, finer, value, is_odd, mark in stated:
            if plain:
                statements.append((plain, value))
            if finer and (not t.is_ours(finer) or (not plain_only if plain else self._run.keeps(_origin(fact)))):
                statements.append((finer, value))
            if is_odd or mark or fact.residue:
                is_simple = False
        if is_simple:
            return
        statements[start:] = dict.fromkeys(statements[start:])
        by_value = defaultdict(list)
        for each in stated if not plain_only else ():
            if not each.fact.implied:
                by_value[each.value].append(each)
        for alike in by_value.values():
            if _needs_annotation(alike):
                self.others += map(self._annotation, alike)

    def _annotation(self, stated: Stated) -> Resource:
        fact, predicate = stated.fact, stated.plain or stated.finer
        statements: list[Statement] = [
            (TYPE, t.ANNOTATION),
            (t.SUBJECT, self.subject),
            (t.PREDICATE, predicate),
            (t.OBJECT, stated.value),
            (t.FACT_KIND, Literal(fact.kind.value)),
        ]
        if isinstance(fact, Label) and fact.role is not t.ROLES.get(predicate):
            statements.append((t.LABEL_ROLE, Literal(fact.role.value)))
        if stated.mark:
            statements.append((t.LINK_MARK, Literal(stated.mark)))
        return Resource(f"_:a{next(self._numbers)}", statements + residues.carrying(foreign(fact.residue)))

    def add_residue(self, residue: list[Residue]) -> None:
        """Foreign triples go back as they were. Other formats' residue is carried."""
        carried = []
        by_subject: dict[Node, list[Statement]] = defaultdict(list)
        for each in residue:
            if triple := residues.restored(each, self.subject):
                by_subject[triple.subject] += triple.statements
            elif not t.is_manner(each) and self._run.keeps(each.name):
                carried.append(each)
        self.statements += by_subject.pop(self.subject, []) + residues.carrying(carried)
        self.statements[:] = dict.fromkeys(self.statements)
        for other in self.others:
            other.statements.extend(by_subject.pop(other.subject, ()))
        self.others += [Resource(subject, statements) for subject, statements in by_subject.items()]


def lone_role(kind: LabelKind) -> LabelRole:
    """The role of a label that has only its finer property."""
    return LabelRole.HIDDEN if kind in (LabelKind.INDEX_FORM, LabelKind.DEPRECATED_SYNONYM) else LabelRole.ALTERNATIVE


def foreign(residue: tuple[Residue, ...]) -> list[Residue]:
    return [each for each in residue if not t.is_manner(each)]


def node_named(name: str) -> Node:
    """The node in residue such as `<https://…>`, or an empty string."""
    triple = residues.restored(Residue(residues.FORMAT, "rdf:value", name), "")
    value = triple.statements[0][1] if triple else ""
    return value if isinstance(value, str) else ""


def name_of_node(node: Node) -> Residue:
    return residues.kept((TYPE, node))._replace(name=t.NODE)


def _needs_annotation(alike: list[Stated]) -> bool:
    """Of the facts that share a value. Unless each is plain to see, every one of them is annotated."""
    if any(each.is_odd or each.mark or foreign(each.fact.residue) for each in alike):
        return True
    if len({(each.plain, each.finer) for each in alike}) < len(alike):
        return True
    refined = {each.plain for each in alike if each.finer}
    return any(each.plain in refined for each in alike if not each.finer)


def _origin(fact: Label | Note | Link) -> str:
    return fact.origin or fact.kind


def _strength(label: Label) -> tuple[int, bool]:
    return _STRENGTH[label.role], label.implied


def _is_second(label: Label, preferred: list[str]) -> bool:
    return label.role is LabelRole.PREFERRED and label.language in preferred


def _is_headword(label: Label) -> bool:
    return label.role is LabelRole.PREFERRED and label.kind is LabelKind.PLAIN
