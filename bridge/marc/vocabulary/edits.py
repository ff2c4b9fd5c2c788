"""Brings records of ours back into step after someone has edited one of two that trace each other."""

from collections import defaultdict

from bridge.marc.vocabulary.targets import Targets
from bridge.model.kinds import DOWNWARD, UPWARD, LinkKind
from bridge.model.references.implications import FAMILY, INVERSE
from bridge.model.vocabulary import Concept, Entry, Link
from bridge.run import Run

_Family = frozenset[LinkKind]
_Tracing = tuple[Entry, Link]


def reconcile(entries: list[Entry], targets: Targets, run: Run) -> list[Link]:
    """Returns the links whose wording is out of date.

    `entries` are those of our own authority records, with their links followed as far as `targets` can.
    """
    concepts = {entry.key: entry for entry in entries if isinstance(entry, Concept)}
    if not _unanswered(concepts, targets):
        return []
    redirected = _follow_renamed(entries, concepts, targets, run)
    _settle_one_way(concepts, targets, run)
    return redirected


def _unanswered(concepts: dict[str, Concept], targets: Targets) -> list[_Tracing]:
    """We trace a link in both records, unless its residue says otherwise."""
    tracings = [(entry, link) for entry in concepts.values() for link in entry.links if link.kind in INVERSE]
    stated = {(entry.key, FAMILY[link.kind], _key(entry, link, targets)) for entry, link in tracings}
    return [
        (entry, link)
        for entry, link in tracings
        if link.target in concepts and not link.residue
        if (link.target, FAMILY[INVERSE[link.kind]], entry.key) not in stated
    ]


def _key(entry: Entry, link: Link, targets: Targets) -> str:
    """Of the link's target, even if that is yet to be found by a forgiving look at its text."""
    found = None if link.target else targets.found(entry, link)
    return found.entry.key if found else link.target


def _follow_renamed(entries: list[Entry], concepts: dict[str, Concept], targets: Targets, run: Run) -> list[Link]:
    """A heading that no record has now was that of the one record which answers its tracings, and which none names."""
    lost = [
        (entry, link)
        for entry in entries
        for link in entry.links
        if link.text and not (link.code or _key(entry, link, targets))
    ]
    callers: dict[tuple[str, _Family], set[str]] = defaultdict(set)
    named = {_key(entry, link, targets) for entry in entries for link in entry.links}
    for entry, link in _unanswered(concepts, targets):
        if entry.key not in named:
            callers[link.target, FAMILY[INVERSE[link.kind]]].add(entry.key)
    suspects: dict[tuple[str, str], set[str]] = {}
    for entry, link in lost:
        if link.kind in INVERSE and entry.key in concepts:
            found = callers[entry.key, FAMILY[link.kind]]
            suspects[entry.scheme, link.text] = suspects.get((entry.scheme, link.text), found) & found
    claims: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for name, keys in suspects.items():
        if len(keys) == 1:
            claims[min(keys)].append(name)
    renamed = {names[0]: key for key, names in claims.items() if len(names) == 1}
    for (_, text), key in renamed.items():
        message = f"«{text}» is now «{concepts[key].label()}», and the references to it have followed"
        run.warn("heading-renamed", message, "1XX", concepts[key])
    for entry, link in lost:
        if (entry.scheme, link.text) in renamed:
            link.target, link.text = renamed[entry.scheme, link.text], ""
    return [link for _, link in lost if link.target]


def _settle_one_way(concepts: dict[str, Concept], targets: Targets, run: Run) -> None:
    """A term with a new broader one has left the term that alone still traces it as narrower."""
    unanswered = _unanswered(concepts, targets)
    moved = {entry.key for entry, link in unanswered if link.kind in UPWARD}
    for entry, link in unanswered:
        other = concepts[link.target].label()
        if link.kind in DOWNWARD and link.target in moved:
            entry.links = [each for each in entry.links if each is not link]
            message = f"«{other}» no longer has «{entry.label()}» as broader, so it is not listed there"
            run.warn("narrower-out-of-step", message, link.origin, entry)
        elif link.kind not in UPWARD:  # a parent with hundreds of children traces none
            message = f"«{other}» does not trace «{entry.label()}» back; the link was kept, and holds both ways"
            run.warn("link-at-one-end", message, link.origin, entry)
