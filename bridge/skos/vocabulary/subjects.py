"""Reads all that is said of one scheme or entry."""

from collections.abc import Collection
from dataclasses import dataclass, field

from bridge.carriers.rdf.namespaces import TYPE, prefixed
from bridge.model.graph import Literal, Node, Statement
from bridge.model.kinds import EntryKind, LinkKind
from bridge.model.residue import Residue
from bridge.model.vocabulary import Ascriptor, Concept, Described, Entry, Group, Link, Scheme
from bridge.run import Run
from bridge.skos import residue as residues
from bridge.skos.vocabulary import foreign
from bridge.skos.vocabulary import terms as t
from bridge.skos.vocabulary.facts import LABELS, LINKS, NOTES, OTHER, FactReader
from bridge.skos.vocabulary.survey import Annotation, Survey
from bridge.skos.vocabulary.values import Value, values
from bridge.skos.vocabulary.writing import expected_kind

_ENTRY_KINDS: dict[Value, EntryKind | None] = {iri: kind for kind, iri in t.ENTRY_TYPES.items()}
_SOURCE_KINDS = {iri: kind for kind, iri in t.SOURCE_TYPES.items()}
_OWN_TYPES: dict[type, tuple[str, ...]] = {
    Concept: (t.CONCEPT,),
    Group: (t.COLLECTION, t.CONCEPT_GROUP),
    Ascriptor: (t.XL_LABEL, t.ASCRIPTOR, t.SPLIT_TERM),
    Scheme: (t.SCHEME,),
}
_NO_ANNOTATIONS: tuple[list[Annotation], ...] = ([], [], [], [])
_RUBRICS = (EntryKind.RUBRIC, EntryKind.CANCELLED_RUBRIC)


@dataclass(slots=True)
class Pending:
    """What can be judged only when every subject has been read."""

    rest: dict[Node, list[Statement]] = field(default_factory=dict)
    """The statements of schemes and entries that the model has no word for."""
    dependents: dict[Node, list[Node]] = field(default_factory=dict)
    """The label nodes and arrays of each."""
    tops: dict[tuple[Node, Node], list[str]] = field(default_factory=dict)
    """By scheme and concept, the properties that say it is a top concept."""
    not_in_scheme: list[Entry] = field(default_factory=list)
    unlisted: list[tuple[Entry, str]] = field(default_factory=list)
    """An ascriptor, and the key of a descriptor whose entry does not list it."""
    synonyms: set[tuple[str, str]] = field(default_factory=set)
    """The keys of an ascriptor, and of a concept that had it as a non-preferred label when it was written."""
    targetless: set[str] = field(default_factory=set)
    without_entry: dict[str, set[tuple[str, str]]] = field(default_factory=dict)
    """By concept, the text and language of each synonym that was no ascriptor's when it was written."""


class SubjectReader:
    def __init__(self, survey: Survey, main_language: str, run: Run) -> None:
        self.facts = FactReader(survey, run)
        self.pending = Pending()
        self._survey, self._run = survey, run
        self._only_scheme = next(iter(survey.schemes)) if len(survey.schemes) == 1 else ""
        self._languages: dict[Node, Collection[str]] = {"": [main_language]}
        self._usual_kinds: dict[Node, EntryKind | None] = {}
        self._use = run.once(t.Terms).links.of[LinkKind.USE][1]

    def read_scheme(self, subject: Node, scheme: Scheme) -> None:
        *facts, other = self._sorted(self._survey.graph.pop(subject, []), None)
        rest, languages = [], []
        for predicate, value in other:
            if predicate == t.SOURCE_TYPE and value in _SOURCE_KINDS and not scheme.kind:
                scheme.kind = _SOURCE_KINDS[str(value)]
            elif predicate == t.USUAL_ENTRY_TYPE and value in _ENTRY_KINDS:
                self._usual_kinds[subject] = _ENTRY_KINDS[value]
            elif predicate == t.HEADWORD_LANGUAGE and isinstance(value, Literal):
                languages.append(value.text)
            elif predicate == t.HAS_TOP and isinstance(value, str):
                self.pending.tops.setdefault((subject, value), []).append(predicate)
            elif predicate not in (t.URI_SPACE, t.LINK_CHECKSUM) and (predicate, value) != (TYPE, t.SCHEME):
                rest.append((predicate, value))
        self._languages[subject] = languages or self._languages[""]
        if not scheme.uri:
            _untag_title(facts[LABELS], rest)
        rest = self._read_facts(subject, scheme, facts, rest, None)
        self._finish(subject, scheme, foreign.take_titles(rest, scheme))

    def read_entry(self, subject: Node, entry: Entry) -> None:
        *facts, other = self._sorted(self._survey.graph.pop(subject), entry)
        rest, kinds, schemes = [], [], []
        own_types = _OWN_TYPES[type(entry)]
        belongs = t.PART_OF if isinstance(entry, Ascriptor) else t.IN_SCHEME
        for statement in other:
            predicate, value = statement
            if predicate == TYPE and value in own_types:
                continue
            if predicate == belongs and value in self._survey.schemes:
                schemes.append(str(value))
            elif predicate == t.ENTRY_TYPE and value in _ENTRY_KINDS:
                kinds.append(_ENTRY_KINDS[value])
            elif not self._takes(subject, entry, predicate, value):
                rest.append(statement)
        scheme = self._scheme(subject, entry, schemes, other)
        rest += [(belongs, each) for each in schemes if each != scheme]
        if isinstance(entry, Ascriptor) and (self._use, t.NIL) in facts[LINKS]:
            facts[LINKS].remove((self._use, t.NIL))
            self.pending.targetless.add(entry.key)
        rest = self._read_facts(subject, entry, facts, rest, self._languages[scheme])
        if kinds and kinds[0] not in _RUBRICS:
            entry.kind = kinds[0]
        else:  # to cancel a rubric, it is enough to deprecate it
            usual = kinds[0] if kinds else self._usual_kinds.get(scheme)
            entry.kind = expected_kind(entry, usual, isinstance(entry, Group) and (TYPE, t.CONCEPT_GROUP) in other)
        self._finish(subject, entry, _take_notations(rest, entry) if rest else rest)

    def _sorted(self, statements: list[Statement], entry: Entry | None) -> list[list[Statement]]:
        """Labels, notes, links and the rest. A scheme has no links."""
        sorts = self.facts.sorts
        found: list[list[Statement]] = [[], [], [], []]
        for statement in statements:
            found[sorts.get(statement[0], OTHER)].append(statement)
        if entry is None:
            found[OTHER] += found[LINKS]
            found[LINKS] = []
        return found

    def _takes(self, subject: Node, entry: Entry, predicate: str, value: Value) -> bool:
        if predicate == t.TOP_OF and isinstance(value, str):
            self.pending.tops.setdefault((value, subject), []).append(predicate)
        elif predicate == t.DEPRECATED and value == t.TRUE:
            entry.deprecated = True
        elif predicate == t.ONLY_REFERRED_TO and value == t.TRUE:
            entry.only_referred_to = True
        elif predicate == t.NOT_LISTED_UNDER:
            self.pending.unlisted.append((entry, self._survey.keys.get(str(value), "")))
        elif predicate == t.LABEL_WITHOUT_ENTRY and isinstance(value, Literal):
            self.pending.without_entry.setdefault(entry.key, set()).add(value[:2])
        elif predicate == t.SUBORDINATE_ARRAY:
            return value in self._survey.arrays.get(subject, ()) or self._is_gone(value)
        elif predicate in t.XL_ROLES:
            if isinstance(ascriptor := self._survey.entries.get(str(value)), Ascriptor):
                self.pending.synonyms.add((ascriptor.key, entry.key))
                return True
            return value in self._survey.derived or self._is_gone(value)
        else:
            return False
        return True

    def _is_gone(self, value: Value) -> bool:
        return self._survey.is_ours and isinstance(value, str) and not self._survey.graph.get(value)

    def _scheme(self, subject: Node, entry: Entry, stated: list[Node], statements: list[Statement]) -> Node:
        schemes = self._survey.schemes
        if len(stated) == 1:
            scheme = stated[0]
        else:
            topped = sorted(str(each) for each in values(statements, t.TOP_OF) if each in schemes)
            likeliest = [each for each in topped if each in stated] or sorted(stated) or topped
            scheme = likeliest[0] if likeliest else self._only_scheme
        if scheme:
            entry.scheme = schemes[scheme].key
            if not stated:
                self.pending.not_in_scheme.append(entry)
        return scheme

    def _read_facts(
        self,
        subject: Node,
        described: Described,
        facts: list[list[Statement]],
        rest: list[Statement],
        languages: Collection[str] | None,
    ) -> list[Statement]:
        reader, annotations = self.facts, self._annotations(subject)
        labels, notes, links = facts
        has_xl = rest and not isinstance(described, Ascriptor) and any(each[0] in t.XL_ROLES for each in rest)
        xl_labels = foreign.xl_labels(rest, labels, self._survey.graph) if has_xl else []
        if len(labels) > 1 and not self._survey.is_ours and foreign.labels_clash(labels):
            described.residue.append(t.CLASHING_LABELS)
        rest += reader.labels(labels, annotations[LABELS], languages, described)
        if xl_labels:
            attached = foreign.attach_xl_labels(xl_labels, described)
            self.pending.dependents[subject] = [str(node) for _, node in attached]
            rest = [each for each in rest if each not in attached]
        if notes or annotations[NOTES]:
            rest += reader.notes(notes, annotations[NOTES], described)
        if isinstance(described, Entry) and not (
            links and not annotations[LINKS] and self._are_plain(links, described)
        ):
            rest += reader.links(links, annotations[LINKS], described)
        return rest

    def _are_plain(self, links: list[Statement], entry: Entry) -> bool:
        """Take the links at once if each is a plain one between two concepts, as nearly all are."""
        plain, concepts = self.facts.plain_links, self.facts.concepts
        try:
            entry.links = [
                Link(plain[each][0], concepts[value], "", "", "", "", (), False, plain[each][1])  # type: ignore[index]
                for each, value in (links if isinstance(entry, Concept) else [("", "")])
            ]
        except KeyError:
            return False
        return True

    def _annotations(self, subject: Node) -> tuple[list[Annotation], ...]:
        if subject not in self._survey.annotations:
            return _NO_ANNOTATIONS
        found: tuple[list[Annotation], ...] = ([], [], [], [])
        for each in sorted(self._survey.annotations.pop(subject), key=str):
            found[self.facts.sorts.get(each.predicate, NOTES)].append(each)
        return found

    def _finish(self, subject: Node, described: Described, statements: list[Statement]) -> None:
        ids = [value for each, value in statements if each == t.IDENTIFIER]
        if len(ids) == 1 and isinstance(id := ids[0], Literal) and id.text.strip() and not (id.language or id.datatype):
            described.id = id.text
            statements = [each for each in statements if each[0] != t.IDENTIFIER]
        if statements:
            described.residue[:0] = residues.carried(values(statements, residues.RESIDUE))
            self.pending.rest[subject] = [each for each in statements if each[0] != residues.RESIDUE]


def _untag_title(labels: list[Statement], rest: list[Statement]) -> None:
    """A title that had no language was given one as skos:prefLabel, and not as dcterms:title."""
    titled = {value.language for value in values(rest, t.TITLE) if isinstance(value, Literal)}
    preferred = [value for value in values(labels, t.PREF_LABEL) if isinstance(value, Literal)]
    tagged = [value for value in preferred if value.language not in titled]
    if "" in titled and len(tagged) == 1 and all(value.language for value in preferred):
        labels[labels.index((t.PREF_LABEL, tagged[0]))] = (t.PREF_LABEL, Literal(tagged[0].text))


def _take_notations(statements: list[Statement], entry: Entry) -> list[Statement]:
    """Those of one datatype. The one that its key was minted from comes first."""
    codes = [value for each, value in statements if each == t.NOTATION and isinstance(value, Literal)]
    codes = [code for code in codes if code.text.strip() and not code.language]
    if not codes:
        return statements
    if len(codes) > 1:
        codes.sort(key=lambda code: (code.datatype, "_".join(code.text.split()) != entry.key, code.text))
        codes = [code for code in codes if code.datatype == codes[0].datatype]
    entry.notations = [code.text for code in codes]
    if codes[0].datatype:
        entry.residue.append(Residue(residues.FORMAT, t.NOTATION_TYPE, prefixed(codes[0].datatype)))
    return [each for each in statements if each[0] != t.NOTATION or each[1] not in codes]
