"""Labels ⇄ triples: which of them are headwords, their roles, their SKOS-XL nodes, and a scheme's titles."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from bridge.carriers.rdf.namespaces import TYPE, abbreviate_iri, expand_name
from bridge.model.graph import Graph, Literal, Node, Resource, Statement, make_literal
from bridge.model.kinds import HIDDEN_LABELS, LabelKind, LabelRole
from bridge.model.vocabulary import Ascriptor, Described, Entry, Label, Scheme, rank_language
from bridge.run import Run
from bridge.skos.vocabulary import terms
from bridge.skos.vocabulary.annotations import Annotation, apply_annotation
from bridge.skos.vocabulary.facts import FactReader, FactTriples, ResourceBuilder
from bridge.skos.vocabulary.terms import SkosMapping
from bridge.skos.vocabulary.values import fact_to_literal, get_literal_form, get_literals, literal_to_label

_PREFERRED, _HIDDEN, _PLAIN = LabelRole.PREFERRED, LabelRole.HIDDEN, LabelKind.PLAIN  # quicker than through the class
_FOREIGN_EQUIVALENT = LabelKind.FOREIGN_EQUIVALENT
_ROLE_ORDER = {role: place for place, role in enumerate(LabelRole)}
_BARE_ORIGINS = frozenset(abbreviate_iri(iri) for iri in terms.ROLES)
_CYRILLIC = re.compile("[\u0400-\u04ff]")
_TITLE_SAMPLE = 100  # entries, from which the language of a title is guessed


# Which preferred labels are headwords (100), and which are their foreign equivalents (600)


def choose_main_language(preferred: Counter[str], entry_count: int, run: Run) -> str:
    """The language of a vocabulary's headwords, given the number of its preferred labels in each language.

    It is the mapping's `headword_language`; else Russian, if half the entries have it or none has a preferred label;
    else the commonest.
    """
    if chosen := run.once(SkosMapping).headword_language:
        return chosen
    if not preferred or 2 * preferred["ru"] >= entry_count:
        return "ru"
    return min(preferred, key=lambda language: (-preferred[language], rank_language(language)))


def choose_headword_languages(usual: Collection[str] | None, preferred: Collection[str]) -> Collection[str]:
    """Of the languages of one entry's preferred labels, those in which the label is a headword, not a translation.

    They are those among `usual`, the headword languages of its scheme; failing that, one: Russian, then English, then
    another. `usual` is None for a scheme itself, and then all are returned: no title is a translation.
    """
    if usual is None or len(preferred) < 2:
        return preferred
    return [language for language in preferred if language in usual] or [min(preferred, key=rank_language)]


def _infer_kind(
    role: LabelRole, language: str, preferred: Collection[str], headword_languages: Collection[str]
) -> LabelKind:
    """The kind of a label with no finer property: a foreign equivalent (600), or else plain.

    It is the first if it is not hidden, and its language is among those of the entry's `preferred` labels but not among
    `headword_languages`.
    """
    if language not in headword_languages and language in preferred and role is not _HIDDEN:
        return _FOREIGN_EQUIVALENT
    return _PLAIN


def _infer_role(kind: LabelKind) -> LabelRole:
    """The role of a label that has only a finer property, as an ascriptor's do: hidden or alternative, by its kind."""
    return _HIDDEN if kind in HIDDEN_LABELS else LabelRole.ALTERNATIVE


def _is_headword(label: Label) -> bool:
    """Whether a label is preferred and of the plain kind, so not a translation."""
    return label.role is _PREFERRED and label.kind is _PLAIN


# Writing


class LabelWriter:
    """Writes the labels of one scheme's entries. With `headword_languages=None`, it writes a scheme's own labels."""

    def __init__(self, headword_languages: Collection[str] | None, mapping: SkosMapping) -> None:
        self._headword_languages = headword_languages
        self._properties = mapping.labels.by_kind
        self._layouts: dict[tuple[object, ...], list[tuple[str, int]]] = {}
        """By the roles, kinds and languages of an entry's labels: each property to write, and its label's index."""

    def add_labels(self, owner: Described, resource: ResourceBuilder) -> None:
        """Add the triples of an owner's labels to its resource.

        Most entries differ only in the texts of their labels, so the properties chosen for one are reused for the
        next like it. This fast path saves some 7% of a conversion from ФОЛИЯ.
        """
        literals = []
        traits: list[object] = [type(owner)]
        for label in owner.labels:
            if not (label.mark or label.residue):
                literals.append(make_literal((label.text, label.language, "")))
                traits += (label.role, label.kind, label.language, label.implied)
        are_ordinary = len(set(literals)) == len(owner.labels)  # no marks, no residue and no repeats
        if are_ordinary and (layout := self._layouts.get(tuple(traits))):
            for predicate, index in layout:
                resource.statements.append((predicate, literals[index]))
            return

        start, further_count = len(resource.statements), len(resource.further_resources)
        facts = self._add_any_labels(owner, resource)
        has_annotations = len(resource.further_resources) > further_count
        # A fact with no plain property is counted as residue, which a layout would not do.
        if are_ordinary and not has_annotations and not owner.residue and all(triples.plain for triples in facts):
            added = resource.statements[start:]
            indexes: dict[object, int] = {literal: index for index, literal in enumerate(literals)}
            self._layouts[tuple(traits)] = [(predicate, indexes[value]) for predicate, value in added]

    def _add_any_labels(self, owner: Described, resource: ResourceBuilder) -> list[FactTriples]:
        """Add the triples, annotations and SKOS-XL nodes of an owner's labels to its resource, reusing no layout.

        Return each label with the properties chosen for it.
        """
        if isinstance(owner, Ascriptor):
            facts = self._ascriptor_labels_to_triples(owner)
        else:
            placed = _assign_roles(owner.labels, may_clash=terms.CLASHING_LABELS in owner.residue)
            facts = self._labels_to_triples(placed)
            for label, role in placed:
                if label.residue and (node := terms.get_source_node(label.residue)):
                    add_xl_label(resource, role, node, fact_to_literal(label))
        resource.add_facts(facts)
        return facts

    def _labels_to_triples(self, placed: list[tuple[Label, LabelRole]]) -> list[FactTriples]:
        """Choose the properties for each label, given with the role to write it in.

        It gets the plain property of that role, and a finer one if a reader could not infer its kind. A label that is
        written in another role, or a headword that would be read as a translation, is flagged for an annotation.
        """
        preferred = list(dict.fromkeys(label.language for label, role in placed if role is _PREFERRED))
        headword_languages = choose_headword_languages(self._headword_languages, preferred)
        facts = []
        for label, role in placed:
            finer, is_misleading = "", role is not label.role
            if label.kind is not _infer_kind(role, label.language, preferred, headword_languages) and not label.implied:
                if _is_headword(label):
                    is_misleading = True  # the finer property of its kind would make it a synonym
                else:
                    finer = self._properties[label.kind].finer
            plain, literal = terms.LABEL_PROPERTIES[role], fact_to_literal(label)
            facts.append(FactTriples(label, plain, finer, literal, mark=label.mark, is_misleading=is_misleading))
        return facts

    def _ascriptor_labels_to_triples(self, ascriptor: Ascriptor) -> list[FactTriples]:
        """Choose the properties for an ascriptor's labels.

        An ascriptor is a `skosxl:Label`, so its headword gets `skosxl:literalForm`, and the others only a finer
        property.
        """
        headword = ascriptor.headword()
        facts = []
        for label in ascriptor.labels:
            if label is headword:
                plain, finer = terms.LITERAL_FORM, ""
                is_misleading = not _is_headword(label)
            else:
                plain, finer = "", self._properties[label.kind].finer
                is_misleading = label.role is not _infer_role(label.kind)
            literal = fact_to_literal(label)
            facts.append(FactTriples(label, plain, finer, literal, mark=label.mark, is_misleading=is_misleading))
        return facts


def _assign_roles(labels: list[Label], *, may_clash: bool) -> list[tuple[Label, LabelRole]]:
    """Each label with the role to write it in, the preferred ones first.

    SKOS allows one role for a literal (S13), so the first wins; and one preferred label for a language (S14), so a
    second becomes alternative. With `may_clash`, the source broke these rules, and every label keeps its role.
    """
    ordered = sorted(labels, key=lambda label: (_ROLE_ORDER[label.role], label.implied))
    if may_clash:
        return [(label, label.role) for label in ordered]
    placed = []
    roles: dict[Literal, LabelRole] = {}
    preferred_languages = set()
    for label in ordered:
        is_second_preferred = label.role is _PREFERRED and label.language in preferred_languages
        role = roles.setdefault(fact_to_literal(label), LabelRole.ALTERNATIVE if is_second_preferred else label.role)
        if role is _PREFERRED:
            preferred_languages.add(label.language)
        placed.append((label, role))
    return placed


# Reading


class LabelReader:
    """Reads the statements about one subject as its labels."""

    def __init__(self, facts: FactReader, mapping: SkosMapping) -> None:
        self._facts, self._table = facts, mapping.labels

    def read_labels(
        self,
        statements: list[Statement],
        annotations: Sequence[Annotation],
        owner: Described,
        usual_languages: Collection[str] | None,
    ) -> list[Statement]:
        """Add labels to `owner`, the headword first. Return the statements that are no labels, such as blank ones.

        `usual_languages` are the headword languages of its scheme, or None if `owner` is a scheme.
        """
        plain, finer, unread = self._sort_statements(statements, owner)
        preferred, preferred_languages = [], []
        for role, _, literal in plain:
            if role is _PREFERRED:
                preferred.append((literal.text, literal.language))
                preferred_languages.append(literal.language)
        headword_languages = choose_headword_languages(usual_languages, preferred_languages)
        if annotations:
            covered = self._read_annotated_labels(annotations, plain, finer, owner)
            plain = [
                (role, predicate, literal) for role, predicate, literal in plain if (predicate, literal) not in covered
            ]
            for literal, predicates in finer.items():
                finer[literal] = [predicate for predicate in predicates if (predicate, literal) not in covered]
        kinds = self._table.kind_by_property
        for role, plain_predicate, literal in plain:
            for predicate in finer.pop(literal, None) or (plain_predicate,):
                kind = kinds.get(predicate) or _infer_kind(
                    role, literal.language, preferred_languages, headword_languages
                )
                owner.labels.append(literal_to_label(literal, role, kind, abbreviate_iri(predicate)))
        for literal, predicates in finer.items():
            for predicate in predicates:
                self._read_finer_alone(predicate, literal, owner)
        if len(owner.labels) > 1:
            owner.labels.sort(key=lambda label: _rank_label(label, preferred))
        return unread

    def _sort_statements(
        self, statements: list[Statement], owner: Described
    ) -> tuple[list[tuple[LabelRole, str, Literal]], dict[Literal, list[str]], list[Statement]]:
        """Return the role, property and literal of each plain label; each literal's finer properties; and the rest."""
        is_ascriptor = isinstance(owner, Ascriptor)
        plain: list[tuple[LabelRole, str, Literal]] = []
        finer: dict[Literal, list[str]] = {}
        unread: list[Statement] = []
        for predicate, value in statements:
            if isinstance(value, str) or not value.text.strip():
                unread.append((predicate, value))
            elif predicate in terms.ROLES and not is_ascriptor:
                plain.append((terms.ROLES[predicate], predicate, value))
            elif predicate in self._table.kind_by_property:
                finer.setdefault(value, []).append(predicate)
            elif is_ascriptor and predicate == terms.LITERAL_FORM and not plain:
                plain.append((_PREFERRED, predicate, value))
            else:
                unread.append((predicate, value))
        return plain, finer, unread

    def _read_finer_alone(self, predicate: str, literal: Literal, owner: Described) -> None:
        """Read a finer triple that has no plain one: add it as a label to an ascriptor, or else warn and drop it."""
        if isinstance(owner, Ascriptor):
            kind = self._table.kind_by_property[predicate]
            owner.labels.append(literal_to_label(literal, _infer_role(kind), kind, abbreviate_iri(predicate)))
        else:
            self._facts.report_stale(predicate, literal, owner)

    def _read_annotated_labels(
        self,
        annotations: Sequence[Annotation],
        plain: list[tuple[LabelRole, str, Literal]],
        finer: dict[Literal, list[str]],
        owner: Described,
    ) -> set[Statement]:
        """Add a label to `owner` for each annotation whose triple is present, and warn of the others.

        The annotation of a `skos:prefLabel` that was retyped goes to the new text in that language. Return the plain
        and finer statements so covered, which must not be read again.
        """
        present = {(predicate, literal) for _, predicate, literal in plain}
        present |= {(predicate, literal) for literal, predicates in finer.items() for predicate in predicates}
        preferred = {literal.language: literal for role, _, literal in plain if role is _PREFERRED}
        covered: set[Statement] = set()
        for annotation in annotations:
            predicate, literal, role = annotation.predicate, annotation.value, annotation.label_role
            kind = self._table.kind_by_name.get(annotation.kind)
            if not (kind and role and isinstance(literal, Literal)):
                self._facts.report_stale(predicate, literal, owner)
                continue
            finer_predicate = self._table.by_kind[kind].finer
            if role is _PREFERRED and predicate == terms.PREF_LABEL and (predicate, literal) not in present:
                # A language has one preferred label, so the annotation follows that label when it is edited.
                covered.add((finer_predicate, literal))
                literal = preferred.get(literal.language, literal)
            if (predicate, literal) in present:
                label = literal_to_label(literal, role, kind, abbreviate_iri(predicate))
                apply_annotation(label, annotation)
                owner.labels.append(label)
                covered |= {(predicate, literal), (finer_predicate, literal)}
            else:
                self._facts.report_stale(predicate, literal, owner)
        return covered


def _rank_label(label: Label, preferred: list[tuple[str, str]]) -> tuple[object, ...]:
    """A sort key that puts the headword first. `preferred` has the text and language of each `skos:prefLabel`."""
    was_demoted = (label.text, label.language) not in preferred
    return _ROLE_ORDER[label.role], label.kind is not _PLAIN, was_demoted, rank_language(label.language)


def is_bare_label(label: Label) -> bool:
    """Whether a label was read from a plain triple with no finer one and no annotation, as its `origin` records.

    Only such a label can be the copy of an ascriptor's headword that we write on its descriptor.
    """
    return label.origin in _BARE_ORIGINS


def has_clashing_labels(statements: list[Statement]) -> bool:
    """Whether a literal has two roles (against S13), or a language has two preferred labels (against S14)."""
    literals = [value for predicate, value in statements if predicate in terms.ROLES and isinstance(value, Literal)]
    languages = [literal.language for literal in get_literals(statements, terms.PREF_LABEL)]
    return len(set(literals)) < len(literals) or len(set(languages)) < len(languages)


# SKOS-XL labels


def add_xl_label(resource: ResourceBuilder, role: LabelRole, node: Node, literal: Literal) -> None:
    """Give the resource a SKOS-XL label in this role: a link to `node`, and a further resource with the literal."""
    resource.statements.append((terms.XL_PROPERTIES[role], node))
    resource.further_resources.append(Resource(node, [(TYPE, terms.XL_LABEL), (terms.LITERAL_FORM, literal)]))


def expand_xl_labels(statements: list[Statement], labels: list[Statement], graph: Graph) -> dict[Statement, Literal]:
    """Append to `labels` the plain form of each SKOS-XL label in `statements`, unless it is there already.

    Return the literal form of each, by the statement that leads to its node. A label is skipped if it lacks a single
    literal form, or would be a second preferred label in its language.
    """
    present = set(labels)
    preferred_languages = {literal.language for literal in get_literals(labels, terms.PREF_LABEL)}
    links = [
        (predicate, node) for predicate, node in statements if predicate in terms.XL_ROLES and isinstance(node, str)
    ]
    forms: dict[Statement, Literal] = {}
    for predicate, node in sorted(links):
        form = get_literal_form(graph, node)
        if form is None:
            continue
        role = terms.XL_ROLES[predicate]
        plain = (terms.LABEL_PROPERTIES[role], form)
        if plain not in present:
            if role is _PREFERRED:
                if form.language in preferred_languages:
                    continue
                preferred_languages.add(form.language)
            present.add(plain)
            labels.append(plain)
        forms[predicate, node] = form
    return forms


def attach_xl_nodes(forms: dict[Statement, Literal], owner: Described) -> list[Statement]:
    """Record each SKOS-XL node of `expand_xl_labels` in the residue of the owner's label with that role and text.

    The node then follows edits of the label. Return the statements so recorded: a label takes only one node.
    """
    labels = {(label.role, fact_to_literal(label)): label for label in owner.labels}
    attached = []
    for (predicate, node), form in forms.items():
        if label := labels.pop((terms.XL_ROLES[predicate], form), None):
            label.residue += (terms.node_to_convention(str(node)),)
            attached.append((predicate, node))
    return attached


# The titles of a scheme


def add_titles(scheme: Scheme, entries: Sequence[Entry], resource: ResourceBuilder, run: Run) -> None:
    """Add a scheme's labels to its resource. A title is `skos:prefLabel` and `dcterms:title`, unless it came as one.

    If the scheme has no URI of its own, a title with no language may be given that of the headwords of `entries`.
    """
    LabelWriter(None, run.once(SkosMapping)).add_labels(scheme, resource)
    statements = resource.statements
    for label in scheme.labels:
        literal = fact_to_literal(label)
        if label.role is not _PREFERRED or (terms.PREF_LABEL, literal) not in statements:
            continue
        only_property = expand_name(terms.get_convention(label.residue, terms.PROPERTY))
        if only_property in terms.TITLE_PROPERTIES:
            if not label.mark and not terms.omit_conventions(label.residue):  # else an annotation needs the triple
                statements.remove((terms.PREF_LABEL, literal))
            statements.append((only_property, literal))
        elif only_property != terms.PREF_LABEL:
            statements.append((terms.TITLE, literal))
        if not (label.language or label.mark or label.residue or scheme.uri):
            _add_title_language(label.text, scheme, entries, statements, run)


def _add_title_language(
    title: str, scheme: Scheme, entries: Sequence[Entry], statements: list[Statement], run: Run
) -> None:
    """In `statements`, give a title's `skos:prefLabel` the language of the headwords: Skosmos shows no untagged label.

    `dcterms:title` gets it only under `--plain`, so that `untag_title` can undo this. Nothing changes if no language
    can be guessed, if another label has that language or none, or if the source did not type the scheme.
    """
    language = _guess_title_language(title, entries)
    has_rival = sum(label.language in ("", language) for label in scheme.labels) > 1
    if not language or has_rival or terms.NO_TYPE in scheme.residue:
        return
    predicates = [terms.PREF_LABEL] if run.writes_residue else [terms.PREF_LABEL, terms.TITLE]
    for predicate in predicates:
        statements[statements.index((predicate, Literal(title)))] = (predicate, Literal(title, language))


def _guess_title_language(title: str, entries: Sequence[Entry]) -> str:
    """The commonest language of the first hundred entries' headwords.

    Empty if there are none, or if those headwords are in Cyrillic and the title is not, or the other way round.
    """
    counts: Counter[tuple[str, bool]] = Counter()
    for entry in entries[:_TITLE_SAMPLE]:
        if headword := entry.headword():
            counts[headword.language, bool(_CYRILLIC.search(headword.text))] += 1
    if not counts:
        return ""
    (language, is_cyrillic), _ = counts.most_common(1)[0]
    return language if is_cyrillic == bool(_CYRILLIC.search(title)) else ""


def untag_title(labels: list[Statement], other_statements: list[Statement]) -> None:
    """In `labels`, take the language off the `skos:prefLabel` that stands for an untagged `dcterms:title`.

    That is the only one whose language no title in `other_statements` has. Nothing changes if there is no such single
    label, no untagged title, or already an untagged preferred label.
    """
    title_languages = {literal.language for literal in get_literals(other_statements, terms.TITLE)}
    preferred = get_literals(labels, terms.PREF_LABEL)
    unmatched = [literal for literal in preferred if literal.language not in title_languages]
    if "" in title_languages and len(unmatched) == 1 and all(literal.language for literal in preferred):
        labels[labels.index((terms.PREF_LABEL, unmatched[0]))] = (terms.PREF_LABEL, Literal(unmatched[0].text))


def read_titles(statements: list[Statement], scheme: Scheme) -> list[Statement]:
    """Add a `dcterms:title`, `dc:title` or `rdfs:label` as a scheme's preferred label, in each language that has none.

    Call this after its SKOS labels are read; it sorts them again. Return the other statements, less any `dcterms:title`
    that repeats a preferred label. A title that came with only one property records which, in its residue.
    """
    unread = list(statements)
    preferred = [label for label in scheme.labels if label.role is _PREFERRED]
    languages = Counter(label.language for label in preferred)
    for label in preferred:
        as_title = (terms.TITLE, fact_to_literal(label))
        if as_title in statements:
            unread = [statement for statement in unread if statement != as_title]
        elif terms.CLASHING_LABELS in scheme.residue or languages[label.language] == 1:
            label.residue += (terms.iri_to_convention(terms.PROPERTY, terms.PREF_LABEL),)
    for predicate in terms.TITLE_PROPERTIES:
        for literal in sorted(get_literals(unread, predicate)):
            if (
                literal.language in languages
                or not literal.text.strip()
                or literal in map(fact_to_literal, scheme.labels)
            ):
                continue
            languages[literal.language] += 1
            label = literal_to_label(literal, _PREFERRED, _PLAIN, abbreviate_iri(predicate))
            label.residue += (terms.iri_to_convention(terms.PROPERTY, predicate),)
            scheme.labels.append(label)
            unread.remove((predicate, literal))
    scheme.labels.sort(key=lambda label: (label.role is not _PREFERRED, rank_language(label.language)))
    return unread
