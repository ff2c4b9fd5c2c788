"""Keeps what another's SKOS says beyond the model, and notes what it leaves unsaid, so that it can go back alike."""

from collections import Counter
from collections.abc import Iterable

from bridge.carriers.rdf.namespaces import TYPE, prefixed
from bridge.model.graph import Graph, Literal, Node, Statement
from bridge.model.kinds import ASSOCIATIVE, LabelRole
from bridge.model.references.hierarchy import Ancestry
from bridge.model.residue import Residue
from bridge.model.vocabulary import Described, Entry, Label, Scheme, rank_language
from bridge.skos import residue as residues
from bridge.skos.vocabulary import terms as t
from bridge.skos.vocabulary.statements import name_of_node
from bridge.skos.vocabulary.values import literal_of, values, wording_of

XlLabel = tuple[Statement, Literal]
"""The statement that leads to a label's node, and the node's literal form."""


def xl_labels(statements: list[Statement], labels: list[Statement], graph: Graph) -> list[XlLabel]:
    """The SKOS-XL labels among `statements` that agree with the plain ones. Those that `labels` lacks are added."""
    plain = set(labels)
    preferred = {value.language for each, value in labels if each == t.PREF_LABEL and isinstance(value, Literal)}
    found = []
    for predicate, node in sorted(each for each in statements if each[0] in t.XL_ROLES and isinstance(each[1], str)):
        forms = values(graph.get(str(node), []), t.LITERAL_FORM)
        if len(forms) != 1 or not isinstance(form := forms[0], Literal) or not form.text.strip():
            continue
        label = (t.LABEL_PROPERTIES[t.XL_ROLES[predicate]], form)
        if label not in plain:
            if label[0] == t.PREF_LABEL and form.language in preferred:
                continue
            preferred |= {form.language} if label[0] == t.PREF_LABEL else set()
            plain.add(label)
            labels.append(label)
        found.append(((predicate, node), form))
    return found


def attach_xl_labels(found: list[XlLabel], described: Described) -> dict[Statement, None]:
    """Tie each node to its label, which it then follows through edits. Returns the statements that this restores."""
    labels = {(label.role, literal_of(label)): label for label in described.labels}
    attached: dict[Statement, None] = {}
    for statement, form in found:
        if label := labels.pop((t.XL_ROLES[statement[0]], form), None):
            label.residue += (name_of_node(str(statement[1])),)
            attached[statement] = None
    return attached


def without_form(statements: list[Statement]) -> list[Statement]:
    return [each for each in statements if each[0] != t.LITERAL_FORM and each != (TYPE, t.XL_LABEL)]


def take_titles(statements: list[Statement], scheme: Scheme) -> list[Statement]:
    """We write a title as skos:prefLabel and dcterms:title. Others use either, or dc:title, or rdfs:label."""
    rest = list(statements)
    preferred = [label for label in scheme.labels if label.role is LabelRole.PREFERRED]
    for label in preferred:
        if (t.TITLE, literal_of(label)) in statements:
            rest = [each for each in rest if each != (t.TITLE, literal_of(label))]
        elif t.CLASHING_LABELS in scheme.residue or sum(each.language == label.language for each in preferred) == 1:
            label.residue += (Residue(residues.FORMAT, t.PROPERTY, prefixed(t.PREF_LABEL)),)
    titled = {label.language for label in preferred}
    for predicate in t.OTHER_TITLES:
        for value in sorted(each for each in values(rest, predicate) if isinstance(each, Literal)):
            if value.language not in titled and value.text.strip() and value not in map(literal_of, scheme.labels):
                titled.add(value.language)
                text, language, manner = wording_of(value)
                manner += (Residue(residues.FORMAT, t.PROPERTY, prefixed(predicate)),)
                scheme.labels.append(Label(text, language, residue=manner, origin=prefixed(predicate)))
                rest.remove((predicate, value))
    scheme.labels.sort(key=lambda label: (label.role is not LabelRole.PREFERRED, rank_language(label.language)))
    return rest


def labels_clash(statements: list[Statement]) -> bool:
    """Whether these break S13 or S14."""
    plain = [
        (predicate, value) for predicate, value in statements if predicate in t.ROLES and isinstance(value, Literal)
    ]
    languages = [value.language for predicate, value in plain if predicate == t.PREF_LABEL]
    return len(set(languages)) < len(languages) or len({value for _, value in plain}) < len(plain)


def note_related_in_line(entries: list[Entry]) -> None:
    """Mark the entries that break S27, which the writer would otherwise mend."""
    related = [
        (entry, link.target)
        for entry in entries
        for link in entry.links
        if link.kind in ASSOCIATIVE and link.origin == "skos:related" and not link.implied
    ]
    ancestry = Ancestry(entries if related else ())
    for entry, other in related:
        if ancestry.in_line(entry.key, other) and t.RELATED_IN_LINE not in entry.residue:
            entry.residue.append(t.RELATED_IN_LINE)


def note_unstated(flag: Residue, unstated: list[Entry], total: Counter[str], schemes: dict[str, Scheme]) -> None:
    """Once for a scheme where it holds of all `total` entries; else entry by entry."""
    counts = Counter(entry.scheme for entry in unstated)
    for key, number in counts.items():
        if number == total[key]:
            schemes[key].residue.append(flag)
    for entry in unstated:
        if counts[entry.scheme] < total[entry.scheme]:
            entry.residue.append(flag)


def kept(statements: list[Statement], dependents: Iterable[Node], loose: Graph) -> list[Residue]:
    """These statements, and all that `loose` says of the dependent nodes and of the blank nodes that they reach."""
    residue = [residues.kept(each) for each in statements]
    waiting = [*dependents, *_blank_nodes(statements)]
    while waiting:
        subject = waiting.pop()
        about = loose.pop(subject, [])
        residue += [residues.kept(each, subject) for each in about]
        waiting += _blank_nodes(about)
    return sorted(residue, key=_by_subject)


def _blank_nodes(statements: Iterable[Statement]) -> list[Node]:
    return [value for _, value in statements if isinstance(value, str) and value[:2] == "_:"]


def _by_subject(residue: Residue) -> tuple[str, Residue]:
    subject, _, value = residue.value.partition(" ")
    return subject if value and subject[0] != '"' else "", residue
