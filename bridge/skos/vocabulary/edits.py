"""Brings a vocabulary back into step after someone has edited its plain SKOS alone.

We state a link at both ends, and an ascriptor both as a label and as a node. An editor changes one of the two.
"""

from collections import defaultdict
from collections.abc import Iterable

from bridge.carriers.rdf.namespaces import prefixed
from bridge.model.kinds import ASSOCIATIVE, DOWNWARD, UPWARD, LabelRole, LinkKind
from bridge.model.references.implications import FAMILY, INVERSE, LABELLING_USES
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Label, Link
from bridge.run import Run
from bridge.skos.vocabulary import terms as t

PLAIN_LABELS = frozenset(map(prefixed, t.ROLES))
"""The origins of a label that has no finer property and no annotation."""

_Pair = tuple[str, str]
"""The keys of a child and its parent."""
_Name = tuple[str, str]
"""A label's text and language."""


def drop_inverses(removed: Iterable[tuple[Entry, LinkKind, str]], by_key: dict[str, Entry]) -> None:
    """A link whose plain triple has been deleted is gone from its other end too."""
    doomed = defaultdict(set)
    for entry, kind, target in removed:
        if kind in INVERSE and target in by_key and target not in entry.targets(FAMILY[kind]):
            doomed[target].add((FAMILY[INVERSE[kind]], entry.key))
    for key, links in doomed.items():
        by_key[key].links = [link for link in by_key[key].links if (FAMILY.get(link.kind), link.target) not in links]


def stale_narrower_links(concepts: dict[str, Entry], tops: set[str], is_ours: bool) -> list[_Pair]:
    """Where `broader` and `narrower` disagree about a concept's place, `broader` is taken to be the edit."""
    upward, downward = set(), set()
    for key, entry in concepts.items():
        for link in entry.links:
            if link.kind in UPWARD:
                upward.add((key, link.target))
            elif link.kind in DOWNWARD and link.target in concepts:
                downward.add((link.target, key))
    unanswered = downward - upward
    if not unanswered or not (is_ours or len(unanswered) <= len(downward) / 2):
        return []
    moved = {child for child, parent in upward - downward if parent in concepts}
    placed = {child for child, _ in upward}
    has_ids = any(entry.id for entry in concepts.values())

    def has_lost_its_parent(child: Entry) -> bool:
        is_new = not child.id if has_ids else not child.base or child.only_referred_to
        return is_ours and child.key not in placed and child.key not in tops and not is_new

    return sorted(pair for pair in unanswered if pair[0] in moved or has_lost_its_parent(concepts[pair[0]]))


def drop_narrower_links(pairs: list[_Pair], concepts: dict[str, Entry], run: Run) -> list[tuple[Entry, Link]]:
    children = defaultdict(set)
    for child, parent in pairs:
        children[parent].add(child)
        message = f"«{concepts[child].label()}» no longer has «{concepts[parent].label()}» as broader"
        run.warn("narrower-out-of-step", f"{message}, so it is not listed there", "skos:narrower", concepts[parent])
    dropped = []
    for parent, gone in children.items():
        entry = concepts[parent]
        dropped += [(entry, link) for link in entry.links if link.kind in DOWNWARD and link.target in gone]
        entry.links = [link for link in entry.links if link.kind not in DOWNWARD or link.target not in gone]
    return dropped


def report_deletion(entry: Entry, predicate: str, other: Entry, run: Run) -> None:
    message = f"«{other.label()}» no longer links to «{entry.label()}», so the link is gone from both"
    run.warn("link-deleted-at-one-end", message, prefixed(predicate), entry)


def report_one_way(entry: Entry, link: Link, run: Run) -> None:
    side = "skos:related" if link.kind in ASSOCIATIVE else "skos:narrower"
    message = f"«{link.text}» links here, and is not linked back; the link was kept, and holds both ways"
    run.warn("link-at-one-end", message, side, entry)


def rename_ascriptors(
    entries: list[Entry], by_key: dict[str, Entry], without_entry: dict[str, set[_Name]], run: Run
) -> None:
    """An ascriptor takes the one new label that stands where its own, and no other, has gone."""
    names = {each.key: _name(head) for each in entries if isinstance(each, Ascriptor) and (head := each.headword())}
    written: dict[str, set[_Name]] = defaultdict(set)
    for key, name in names.items():
        for target in by_key[key].targets(LABELLING_USES):
            written[target].add(name)
    successors = {
        key: _successors(by_key[key], former | without_entry.get(key, set()))
        for key, former in written.items()
        if key in by_key
    }
    if not any(successors.values()):
        return
    strays = {
        name
        for entry in entries
        if isinstance(entry, Concept)
        for name in map(_name, entry.labels)
        if name not in written.get(entry.key, ())
    }
    for key, name in names.items():
        ascriptor, headword = by_key[key], by_key[key].headword()
        texts = {successors.get(target, {}).get(name, "") for target in ascriptor.targets(LABELLING_USES)}
        if headword and len(texts) == 1 and (text := texts.pop()) and name not in strays:
            message = f"the synonym «{headword.text}» is now «{text}», and so is the headword of its own entry"
            run.warn("ascriptor-out-of-step", message, "skos:altLabel", ascriptor)
            headword.text = text


def _successors(concept: Entry, former: set[_Name]) -> dict[_Name, str]:
    """The new text of each synonym that is alone in its language in having been replaced."""
    successors = {}
    gone = former.difference(map(_name, concept.labels))
    for name in gone:
        new = [
            label.text
            for label in concept.labels
            if label.language == name[1] and label.role is not LabelRole.PREFERRED
            if label.origin in PLAIN_LABELS and _name(label) not in former
        ]
        if len(new) == 1 and sum(language == name[1] for _, language in gone) == 1:
            successors[name] = new[0]
    return successors


def _name(label: Label) -> _Name:
    return label.text, label.language


def live_ascriptors(
    entries: list[Entry], by_key: dict[str, Entry], synonyms: set[tuple[str, str]], targetless: set[str], run: Run
) -> list[Entry]:
    """The entries, less the ascriptors whose label or descriptor is gone. One whose label has moved follows it."""
    bearers: dict[tuple[str, str], list[str]] = defaultdict(list)
    ascriptors = [entry for entry in entries if isinstance(entry, Ascriptor)]
    borne = {
        (label.text, label.language, entry.key): label.role
        for entry in (entries if ascriptors else ())
        if isinstance(entry, Concept)
        for label in entry.labels
    }
    gone = set()
    for ascriptor in ascriptors:
        headword = ascriptor.headword()
        name = (headword.text, headword.language) if headword else None
        lost = [
            link
            for link in ascriptor.links
            if name and link.kind in LABELLING_USES and isinstance(by_key.get(link.target), Concept)
            if (role := borne.get((*name, link.target))) is None
            or (role is LabelRole.PREFERRED and (ascriptor.key, link.target) in synonyms)
        ]
        if name and (lost or not (ascriptor.links or ascriptor.key in targetless)):
            for (text, language, key), role in borne.items() if not bearers else ():
                bearers[text, language] += [key] * (role is not LabelRole.PREFERRED)
            _follow_label(ascriptor, lost, bearers[name], run)
            if not ascriptor.links:
                gone.add(ascriptor.key)
    for entry in entries if gone else ():
        entry.links = [link for link in entry.links if link.target not in gone]
    for key in gone:
        del by_key[key]
    return [entry for entry in entries if entry.key not in gone]


def _follow_label(ascriptor: Entry, lost: list[Link], bearers: list[str], run: Run) -> None:
    linked = {link.target for link in ascriptor.links}
    new = [key for key in bearers if key not in linked]
    ascriptor.links = [link for link in ascriptor.links if not any(link is each for each in lost)]
    if len(new) == 1 and len(lost) <= 1:
        ascriptor.links.append(Link(lost[0].kind if lost else LinkKind.USE, new[0], origin="skos:altLabel"))
        outcome = f"now refers to {new[0]}, which has that label"
    else:
        outcome = "refers to it no more" if ascriptor.links else "was left out"
    message = f"«{ascriptor.label()}» is no longer a synonym of its concept, so its own entry {outcome}"
    run.warn("ascriptor-out-of-step", message, "skos:altLabel", ascriptor)
