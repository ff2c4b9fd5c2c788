"""Brings a vocabulary back into step after someone has edited its plain SKOS alone.

We state a link at both ends, and an ascriptor both as a label of its descriptor and as a node of its own.
An editor usually changes only one of the two. `docs/folia.md` lists the edits and their results.
"""

from collections import defaultdict
from collections.abc import Iterable

from bridge.carriers.rdf.namespaces import abbreviate_iri
from bridge.messages import Message
from bridge.model.kinds import ASSOCIATIVE, DOWNWARD, UPWARD, LabelRole, LinkKind
from bridge.model.references.implications import FAMILY, INVERSE, LABELLING_USES
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Label, Link
from bridge.run import Run
from bridge.skos.vocabulary import terms
from bridge.skos.vocabulary.checksum import LinkTriple, find_half_deleted_links
from bridge.skos.vocabulary.labels import is_bare_label
from bridge.skos.vocabulary.survey import Survey

_ChildAndParent = tuple[str, str]
_Name = tuple[str, str]
"""A label's text and language."""


# Links


def take_half_deleted_links(survey: Survey) -> list[LinkTriple]:
    """Remove from the graph, and return, the remaining triple of each link that was deleted at its other end.

    The schemes' `gb:linkChecksum` tells which these are, so a graph without one is left alone.
    """
    checksums = survey.get_scheme_texts(terms.LINK_CHECKSUM)
    if not checksums:
        return []
    graph = survey.graph
    concepts = {subject for subject, entry in survey.entries.items() if isinstance(entry, Concept)}
    triples = find_half_deleted_links(graph, concepts, checksums)
    unwanted = set(triples)
    for subject in {subject for subject, _, _ in triples}:
        graph[subject] = [statement for statement in graph[subject] if (subject, *statement) not in unwanted]
    return triples


def warn_of_half_deleted_links(triples: list[LinkTriple], survey: Survey, run: Run) -> None:
    """Warn that each link of `take_half_deleted_links` is gone from both ends. Call this once the entries are read."""
    for subject, predicate, target in triples:
        entry = survey.entries[subject]
        message = Message(
            "«{other}» no longer links to «{term}», so the link is gone from both",
            other=survey.entries[target].label(),
            term=entry.label(),
        )
        run.warn("link-deleted-at-one-end", message, abbreviate_iri(predicate), at=entry)


def warn_of_one_way_links(entries: list[Entry], run: Run) -> None:
    """Warn of each `skos:related` or `skos:narrower` whose inverse was missing, and had to be implied.

    An implied link has the `origin` of the link that implies it, which is the property that one was read from.
    A lone `skos:broader` is the usual way to add a concept, and needs no warning.
    """
    for entry in entries:
        for link in entry.links:
            if link.implied and link.origin in ("skos:related", "skos:narrower") and not entry.only_referred_to:
                message = Message(
                    "«{term}» links here, and is not linked back; the link was kept, and holds both ways",
                    term=link.text,
                )
                field = "skos:related" if link.kind in ASSOCIATIVE else "skos:narrower"
                run.warn("link-at-one-end", message, field, at=entry)


def drop_inverses_of_deleted_links(deleted: Iterable[tuple[Entry, LinkKind, str]], by_key: dict[str, Entry]) -> None:
    """For the entry, kind and target of each deleted link, remove the target's link back to the entry.

    It stays if the entry still has a link of the same family (broader, narrower or related) to that target.
    """
    inverses = defaultdict(set)
    for entry, kind, target in deleted:
        if kind in INVERSE and target in by_key and target not in entry.targets(FAMILY[kind]):
            inverses[target].add((FAMILY[INVERSE[kind]], entry.key))
    for key, unwanted in inverses.items():
        entry = by_key[key]
        entry.links = [link for link in entry.links if (FAMILY.get(link.kind), link.target) not in unwanted]


def find_stale_narrower_links(concepts: dict[str, Entry], tops: set[str], *, is_ours: bool) -> list[_ChildAndParent]:
    """The keys of child and parent for each narrower link that an edit of the child's `skos:broader` left behind.

    Such a link has no broader link in return, and the child has a new parent or, in our own graph, has lost its only
    one and is not among the stated `tops`. Empty for a foreign graph in which most narrower links are unanswered.
    """
    upward, downward = _collect_hierarchy(concepts)
    unanswered = downward - upward
    is_usual_here = not is_ours and len(unanswered) > len(downward) / 2
    if not unanswered or is_usual_here:
        return []
    with_new_parent = {child for child, parent in upward - downward if parent in concepts}
    with_parent = {child for child, _ in upward}
    has_ids = any(entry.id for entry in concepts.values())

    def has_lost_its_parent(child: Entry) -> bool:
        """An editor may attach a new concept by `skos:narrower` alone, so only one that we wrote can have lost it."""
        is_new = not child.id if has_ids else (not child.base or child.only_referred_to)
        return is_ours and child.key not in with_parent and child.key not in tops and not is_new

    return sorted(
        (child, parent)
        for child, parent in unanswered
        if child in with_new_parent or has_lost_its_parent(concepts[child])
    )


def _collect_hierarchy(concepts: dict[str, Entry]) -> tuple[set[_ChildAndParent], set[_ChildAndParent]]:
    """Two sets of (child, parent) keys: those that broader links state, and those that narrower links state.

    A narrower link to something outside `concepts` is left out.
    """
    upward, downward = set(), set()
    for key, entry in concepts.items():
        for link in entry.links:
            if link.kind in UPWARD:
                upward.add((key, link.target))
            elif link.kind in DOWNWARD and link.target in concepts:
                downward.add((link.target, key))
    return upward, downward


def drop_narrower_links(pairs: list[_ChildAndParent], concepts: dict[str, Entry], run: Run) -> list[tuple[Entry, Link]]:
    """For each (child, parent), remove the parent's narrower links to the child, with a warning.

    Return the removed links, each after its parent.
    """
    children_by_parent = defaultdict(set)
    for child, parent in pairs:
        children_by_parent[parent].add(child)
        message = Message(
            "«{child}» no longer has «{parent}» as broader, so it is not listed there",
            child=concepts[child].label(),
            parent=concepts[parent].label(),
        )
        run.warn("narrower-out-of-step", message, "skos:narrower", at=concepts[parent])
    dropped = []
    for parent, children in children_by_parent.items():
        entry = concepts[parent]
        dropped += [(entry, link) for link in entry.links if link.kind in DOWNWARD and link.target in children]
        entry.links = [link for link in entry.links if link.kind not in DOWNWARD or link.target not in children]
    return dropped


# Ascriptors


def rename_ascriptors(
    entries: list[Entry], by_key: dict[str, Entry], synonyms_without_entry: dict[str, set[_Name]], run: Run
) -> None:
    """Change the headword of each ascriptor whose `skos:altLabel` was retyped on its descriptors, with a warning.

    All its descriptors must agree on the new text. If the old text has turned up on some other concept, the label
    was moved and not retyped, and `relink_or_drop_ascriptors` deals with it.
    """
    headwords = [
        (entry, headword) for entry in entries if isinstance(entry, Ascriptor) and (headword := entry.headword())
    ]
    ascriptor_names: dict[str, set[_Name]] = defaultdict(set)  # by descriptor
    for ascriptor, headword in headwords:
        for key in ascriptor.targets(LABELLING_USES):
            ascriptor_names[key].add(_get_name(headword))
    new_texts = {
        key: _find_retyped_synonyms(by_key[key], names | synonyms_without_entry.get(key, set()))
        for key, names in ascriptor_names.items()
        if key in by_key
    }
    if not any(new_texts.values()):
        return
    names_elsewhere: set[_Name] = set()
    for entry in entries:
        if isinstance(entry, Concept):
            names_elsewhere |= set(map(_get_name, entry.labels)) - ascriptor_names.get(entry.key, set())
    for ascriptor, headword in headwords:
        name = _get_name(headword)
        texts = {new_texts.get(key, {}).get(name, "") for key in ascriptor.targets(LABELLING_USES)}
        if len(texts) == 1 and "" not in texts and name not in names_elsewhere:
            new_text = texts.pop()
            message = Message(
                "the synonym «{old}» is now «{new}», and so is the headword of its own entry",
                old=headword.text,
                new=new_text,
            )
            run.warn("ascriptor-out-of-step", message, "skos:altLabel", at=ascriptor)
            headword.text = new_text


def _find_retyped_synonyms(concept: Entry, former: set[_Name]) -> dict[_Name, str]:
    """The new text of each of a concept's former synonyms that was retyped.

    A synonym counts as retyped if it alone is missing in its language, and exactly one bare synonym is new in it.
    """
    retyped = {}
    missing = former.difference(map(_get_name, concept.labels))
    for text, language in missing:
        new_texts = [
            label.text
            for label in concept.labels
            if label.language == language and label.role is not LabelRole.PREFERRED
            if is_bare_label(label) and _get_name(label) not in former
        ]
        if len(new_texts) == 1 and sum(other == language for _, other in missing) == 1:
            retyped[text, language] = new_texts[0]
    return retyped


def relink_or_drop_ascriptors(
    entries: list[Entry], by_key: dict[str, Entry], xl_synonyms: set[tuple[str, str]], targetless: set[str], run: Run
) -> list[Entry]:
    """Mend each ascriptor whose descriptor was deleted or no longer has it as a synonym. Return the entries that stay.

    The ascriptor follows its label to another concept. One that is left with no link is dropped, from `by_key` too.
    `xl_synonyms` and `targetless` tell how the ascriptors stood when we wrote them: see `DeferredStatements`.
    """
    ascriptors = [entry for entry in entries if isinstance(entry, Ascriptor)]
    if not ascriptors:
        return entries
    roles = _index_label_roles(entries, {label.text for ascriptor in ascriptors for label in ascriptor.labels})
    dropped = set()
    for ascriptor in ascriptors:
        headword = ascriptor.headword()
        if headword is None:
            continue
        roles_by_concept = roles.get(_get_name(headword), {})
        broken = []
        for link in ascriptor.links:
            if link.kind in LABELLING_USES and isinstance(by_key.get(link.target), Concept):
                role = roles_by_concept.get(link.target)
                was_promoted = role is LabelRole.PREFERRED and (ascriptor.key, link.target) in xl_synonyms
                if role is None or was_promoted:
                    broken.append(link)
        has_lost_all_links = not ascriptor.links and ascriptor.key not in targetless
        if broken or has_lost_all_links:
            _relink_ascriptor(ascriptor, broken, roles_by_concept, run)
            if not ascriptor.links:
                dropped.add(ascriptor.key)
    return _drop_entries(dropped, entries, by_key) if dropped else entries


def _index_label_roles(entries: list[Entry], texts: set[str]) -> dict[_Name, dict[str, LabelRole]]:
    """For the labels with these texts, by text and language: the key of each concept that has one, and its role."""
    roles: dict[_Name, dict[str, LabelRole]] = defaultdict(dict)
    for entry in entries:
        if isinstance(entry, Concept):
            for label in entry.labels:
                if label.text in texts:
                    roles[label.text, label.language][entry.key] = label.role
    return roles


def _relink_ascriptor(ascriptor: Entry, broken: list[Link], roles_by_concept: dict[str, LabelRole], run: Run) -> None:
    """Remove an ascriptor's `broken` links, and warn. It may be left with no link.

    If at most one was broken, and exactly one other concept has its headword as a synonym, link it to that concept.
    `roles_by_concept` gives the role of that text in each concept that has it as a label.
    """
    linked = {link.target for link in ascriptor.links}
    new_targets = [
        key for key, role in roles_by_concept.items() if role is not LabelRole.PREFERRED and key not in linked
    ]
    ascriptor.links = [link for link in ascriptor.links if link not in broken]
    term = ascriptor.label()
    if len(new_targets) == 1 and len(broken) <= 1:
        kind = broken[0].kind if broken else LinkKind.USE
        ascriptor.links.append(Link(kind, new_targets[0], origin="skos:altLabel"))
        message = Message(
            "«{term}» is no longer a synonym of its concept, "
            "so its own entry now refers to {key}, which has that label",
            term=term,
            key=new_targets[0],
        )
    elif ascriptor.links:
        message = Message(
            "«{term}» is no longer a synonym of its concept, so its own entry refers to it no more", term=term
        )
    else:
        message = Message("«{term}» is no longer a synonym of its concept, so its own entry was left out", term=term)
    run.warn("ascriptor-out-of-step", message, "skos:altLabel", at=ascriptor)


def _drop_entries(keys: set[str], entries: list[Entry], by_key: dict[str, Entry]) -> list[Entry]:
    """Remove these keys from `by_key`, and every link to them. Return the other entries."""
    for entry in entries:
        entry.links = [link for link in entry.links if link.target not in keys]
    for key in keys:
        del by_key[key]
    return [entry for entry in entries if entry.key not in keys]


def _get_name(label: Label) -> _Name:
    return label.text, label.language
