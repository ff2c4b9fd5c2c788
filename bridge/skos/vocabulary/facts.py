"""Reads the triples about one subject as its labels, notes and links. The plain SKOS triple has the last word."""

from collections.abc import Collection, Iterable
from typing import Any

from bridge.carriers.rdf.namespaces import prefixed
from bridge.model.graph import Literal, Node, Statement
from bridge.model.kinds import LabelKind, LabelRole, LinkKind
from bridge.model.vocabulary import Ascriptor, Concept, Described, Entry, Group, Label, Link, Note, rank_language
from bridge.run import Run
from bridge.skos.vocabulary import terms as t
from bridge.skos.vocabulary.headwords import headword_languages, usual_kind
from bridge.skos.vocabulary.statements import lone_role
from bridge.skos.vocabulary.survey import Annotation, Survey
from bridge.skos.vocabulary.values import Value, note_wording, wording_of
from bridge.skos.vocabulary.writing import BETWEEN_CONCEPTS

LABELS, NOTES, LINKS, OTHER = range(4)
ANNOTATED = "gb:Annotation"
"""The origin of a fact that an annotation describes."""

_STRENGTH = {role: place for place, role in enumerate(LabelRole)}


class FactReader:
    def __init__(self, survey: Survey, run: Run) -> None:
        self._survey, self._run = survey, run
        self._terms = terms = run.once(t.Terms)
        self.sorts = dict.fromkeys([*t.ROLES, t.LITERAL_FORM, *terms.labels.kind], LABELS)
        """Which kind of fact each property states."""
        self.sorts |= dict.fromkeys(terms.notes.kind, NOTES) | dict.fromkeys([*terms.links.kind, t.REFERENCE], LINKS)
        self._origins = {predicate: prefixed(predicate) for predicate in self.sorts}
        refined = set(terms.links.under)
        self.plain_links = {
            iri: (kind, prefixed(iri))
            for iri, kind in terms.links.kind.items()
            if kind in BETWEEN_CONCEPTS and iri not in refined
        }
        self.concepts = {node: each.key for node, each in survey.entries.items() if isinstance(each, Concept)}
        self.removed: list[tuple[Entry, LinkKind, str]] = []
        """The links of which an edit has left only a trace."""

    def labels(
        self, statements: list[Statement], notes: list[Annotation], usual: Collection[str] | None, into: Described
    ) -> list[Statement]:
        """Each of these three returns the statements that it cannot take."""
        is_ascriptor = isinstance(into, Ascriptor)
        rest: list[Statement] = []
        plain: list[tuple[LabelRole, str, Literal]] = []
        finer: dict[Literal, list[str]] = {}
        for statement in statements:
            predicate, value = statement
            if isinstance(value, str) or not value.text.strip():
                rest.append(statement)
            elif predicate in t.ROLES and not is_ascriptor:
                plain.append((t.ROLES[predicate], predicate, value))
            elif predicate in self._terms.labels.kind:
                finer.setdefault(value, []).append(predicate)
            elif is_ascriptor and predicate == t.LITERAL_FORM and not plain:
                plain.append((LabelRole.PREFERRED, predicate, value))
            else:
                rest.append(statement)
        leading = [value[:2] for role, _, value in plain if role is LabelRole.PREFERRED]
        preferred = [language for _, language in leading]
        heads = headword_languages(usual, preferred)
        if notes:
            self._annotated_labels(notes, plain, finer, into)
        kinds = self._terms.labels.kind
        for role, predicate, value in plain:
            text, language, residue = wording_of(value)
            for each in finer.pop(value, ()) or (predicate,):
                kind = kinds.get(each) or usual_kind(role, language, preferred, heads)
                into.labels.append(Label(text, language, role, kind, "", residue, False, self._origins[each]))
        if finer:
            self._lone_labels(finer, into)
        if len(into.labels) > 1:
            into.labels.sort(key=lambda label: _position(label, leading))
        return rest

    def _lone_labels(self, finer: dict[Literal, list[str]], into: Described) -> None:
        """Only an ascriptor's labels have no plain property."""
        for value, predicate in ((value, each) for value, predicates in finer.items() for each in predicates):
            if isinstance(into, Ascriptor):
                kind, origin = self._terms.labels.kind[predicate], self._origins[predicate]
                text, language, residue = wording_of(value)
                into.labels.append(Label(text, language, lone_role(kind), kind, "", residue, False, origin))
            else:
                self._report_stale(predicate, value, into)

    def _annotated_labels(
        self,
        annotations: list[Annotation],
        plain: list[tuple[LabelRole, str, Literal]],
        finer: dict[Literal, list[str]],
        into: Described,
    ) -> None:
        present: set[tuple[str, Value]] = {(predicate, value) for _, predicate, value in plain}
        present |= {(predicate, value) for value, predicates in finer.items() for predicate in predicates}
        headwords = {value.language: value for role, _, value in plain if role is LabelRole.PREFERRED}
        told: set[tuple[str, Value]] = set()
        for predicate, value, kind_name, role_name, mark, residue in annotations:
            kind = self._terms.labels.kinds.get(kind_name)
            if isinstance(value, Literal) and kind:
                role = LabelRole(role_name) if role_name in list(LabelRole) else t.ROLES.get(predicate)
                if role is LabelRole.PREFERRED and predicate == t.PREF_LABEL and (predicate, value) not in present:
                    # A language has one preferred label, so an annotation follows it when it is changed.
                    told.add((self._terms.labels.of[kind][1], value))
                    value = headwords.get(value.language, value)
                if role and (predicate, value) in present:
                    text, language, manner = wording_of(value)
                    into.labels.append(Label(text, language, role, kind, mark, residue + manner, False, ANNOTATED))
                    told |= {(predicate, value), (self._terms.labels.of[kind][1], value)}
                    continue
            self._report_stale(predicate, value, into)
        plain[:] = [each for each in plain if each[1:] not in told]
        for value, predicates in finer.items():
            predicates[:] = [each for each in predicates if (each, value) not in told]

    def notes(self, statements: list[Statement], annotations: list[Annotation], into: Described) -> list[Statement]:
        rest = []
        for predicate, value, kind, annotation in self._facts(statements, annotations, self._terms.notes, into):
            if not (wording := note_wording(kind, value)):
                rest += [(each, value) for each in self._terms.notes.of[kind] if each and (each, value) in statements]
            elif annotation:
                into.notes.append(Note(kind, *wording[:2], annotation.mark, annotation.residue + wording[2], ANNOTATED))
            else:
                into.notes.append(Note(kind, *wording[:2], "", wording[2], self._origins[predicate]))
        return rest

    def links(self, statements: list[Statement], annotations: list[Annotation], into: Entry) -> list[Statement]:
        keys, properties = self._survey.keys, self._terms.links
        rest = [each for each in statements if not isinstance(each[1], str)]
        usable = [each for each in statements if isinstance(each[1], str)] if rest else statements
        for predicate, value, kind, annotation in self._facts(usable, annotations, properties, into):
            assert isinstance(value, str)
            if value not in keys and self._survey.is_deleted(value):
                self._run.warn("concept-deleted", f"the link to <{value}> was left out", prefixed(predicate), into)
            elif annotation:
                link = Link(kind, keys.get(value, value), mark=annotation.mark, residue=annotation.residue)
                link.origin = ANNOTATED
                into.links.append(link)
            elif kind and self._is_link(into, kind, value):
                into.links.append(Link(kind, keys.get(value, value), origin=self._origins[predicate]))
            else:
                rest += [(each, value) for each in (properties.under.get(predicate), predicate) if each]
        return rest

    def _is_link(self, entry: Entry, kind: LinkKind, value: Node) -> bool:
        """Whether it would be written back with this property. Else it stays a triple."""
        target = self._survey.entries.get(value)
        if kind is LinkKind.MEMBER:
            return isinstance(entry, Group) and not isinstance(target, Ascriptor)
        return kind not in BETWEEN_CONCEPTS or (isinstance(entry, Concept) and isinstance(target, Concept | None))

    def _facts(
        self, statements: list[Statement], annotations: list[Annotation], properties: t.Properties[Any], of: Described
    ) -> Iterable[tuple[str, Value, Any, Annotation | None]]:
        """The property, value, kind and annotation of each note, or of each link."""
        kinds, under = properties.kind, properties.under
        if not annotations and under.keys().isdisjoint([each[0] for each in statements]):
            return [(predicate, value, kinds.get(predicate), None) for predicate, value in statements]
        present, told = set(statements), set[Statement]()
        facts: list[tuple[str, Value, Any, Annotation | None]] = []
        for each in annotations:
            kind = properties.kinds.get(each.kind)
            if kind and (each.predicate, each.value) in present:
                facts.append((each.predicate, each.value, kind, each))
                told |= {(each.predicate, each.value), (properties.of[kind][1], each.value)}
            else:
                self._report_stale(each.predicate, each.value, of, kind)
        refined = {(under[each[0]], each[1]) for each in statements if each[0] in under and each not in told}
        for statement in statements:
            predicate, value = statement
            if statement in told or statement in refined:
                continue
            # Others may well state an iso-thes property alone. We never do.
            is_lone = predicate in under and (under[predicate], value) not in present
            if is_lone and (self._survey.is_ours or t.is_ours(predicate)):
                self._report_stale(predicate, value, of, kinds[predicate])
            else:
                facts.append((predicate, value, kinds.get(predicate), None))
        return facts

    def _report_stale(self, predicate: str, value: Value, at: Described, kind: object = None) -> None:
        if isinstance(kind, LinkKind) and isinstance(at, Entry) and isinstance(value, str):
            self.removed.append((at, kind, self._survey.keys.get(value, value)))
        shown = f"<{value}>" if isinstance(value, str) else f"«{value.text[:80]}»"
        message = f"{shown} is gone from the plain SKOS, so what more was said of it was left out"
        self._run.warn("stale-residue", message, prefixed(predicate), at)


def _position(label: Label, leading: list[tuple[str, str]]) -> tuple[object, ...]:
    """The headword comes first: a preferred label that SKOS had as such, and that is no translation."""
    is_demoted = (label.text, label.language) not in leading
    return _STRENGTH[label.role], label.kind is not LabelKind.PLAIN, is_demoted, rank_language(label.language)
