"""Detects that someone has edited one of two records of ours that trace each other, and mends or reports it.

We trace a link in the records at both its ends, and an ascriptor in its descriptor's record, so a missing tracing
is the sign of an edit. The functions here take the entries of our own authority records, with their links followed
as far as `targets` can.
"""

from collections import defaultdict

from bridge.marc.vocabulary.targets import TargetIndex
from bridge.messages import Message
from bridge.model.kinds import DOWNWARD, UPWARD, LinkKind
from bridge.model.references.implications import FAMILY, INVERSE, LABELLING_USES
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Link
from bridge.run import Run

_Tracing = tuple[Entry, Link]
_Heading = tuple[str, str]
"""The key of a scheme, and the text of a heading in it."""


def reconcile_tracings(entries: list[Entry], targets: TargetIndex, run: Run) -> list[Link]:
    """Mend the links of `entries` after a heading was renamed or a term moved in only one record, with warnings.

    Links to an old heading are redirected, and a moved term's old parent loses its link. Returns the redirected links.
    Nothing happens if every link between concepts is traced back.
    """
    concepts = {entry.key: entry for entry in entries if isinstance(entry, Concept)}
    if not _find_unanswered_tracings(concepts, targets):
        return []
    redirected_links = _follow_renamed_headings(entries, concepts, targets, run)
    _resolve_unanswered_tracings(concepts, targets, run)
    return redirected_links


def warn_of_untraced_ascriptors(entries: list[Entry], targets: TargetIndex, run: Run) -> None:
    """Warn of each reference record whose heading is no longer among the labels of the descriptor that it refers to.

    With `150 ##$aКачалки` and `260 ##$iСм.:$aНасосы` in one record, «Насосы» must have `450 ##$aКачалки`. Call this
    before the vocabulary is completed, since that gives the label back to the descriptor.
    """
    ascriptors = [entry for entry in entries if isinstance(entry, Ascriptor) and entry.headword()]
    if not ascriptors:
        return
    concepts = {entry.key: entry for entry in entries if isinstance(entry, Concept)}
    labels = {(key, label.text) for key, concept in concepts.items() for label in concept.labels}
    for ascriptor in ascriptors:
        for link in ascriptor.links:
            key = _find_target_key(ascriptor, link, targets) if link.kind in LABELLING_USES else ""
            # Any of its labels will do, since `heading_language` may have made a translation the heading.
            if key in concepts and not any((key, label.text) in labels for label in ascriptor.labels):
                message = Message(
                    "«{descriptor}» no longer has the synonym «{synonym}», but the synonym's reference record "
                    "still refers to it, so the synonym was kept",
                    descriptor=concepts[key].label(),
                    synonym=ascriptor.label(),
                )
                run.warn("reference-record-out-of-step", message, link.origin, at=ascriptor)


def _find_unanswered_tracings(concepts: dict[str, Concept], targets: TargetIndex) -> list[_Tracing]:
    """Each link between concepts whose target has no link back, with the entry that has it.

    A link with residue is left out, since it may never have had an answer.
    """
    tracings = [(entry, link) for entry in concepts.values() for link in entry.links if link.kind in INVERSE]
    stated = {(entry.key, FAMILY[link.kind], _find_target_key(entry, link, targets)) for entry, link in tracings}
    return [
        (entry, link)
        for entry, link in tracings
        if link.target in concepts
        and not link.residue
        and (link.target, FAMILY[INVERSE[link.kind]], entry.key) not in stated
    ]


def _find_target_key(entry: Entry, link: Link, targets: TargetIndex) -> str:
    """The link's target, even if only a forgiving look at its text can find it. Empty if it has none."""
    found = None if link.target else targets.look_up_text(entry, link)
    return found.entry.key if found else link.target


def _follow_renamed_headings(
    entries: list[Entry], concepts: dict[str, Concept], targets: TargetIndex, run: Run
) -> list[Link]:
    """Point the links that still name a record by its old heading at that record, and return those links.

    Warns once for each renamed heading. A link is left alone unless just one record can have had its heading.
    """
    dangling = [
        (entry, link)
        for entry in entries
        for link in entry.links
        if link.text and not (link.code or _find_target_key(entry, link, targets))
    ]
    renamed = _find_renamed_headings(dangling, entries, concepts, targets)
    for (_, old_text), key in renamed.items():
        message = Message(
            "«{old}» is now «{new}», and the references to it have followed", old=old_text, new=concepts[key].label()
        )
        run.warn("heading-renamed", message, "1XX", at=concepts[key])
    redirected_links = []
    for entry, link in dangling:
        if key := renamed.get((entry.scheme, link.text), ""):
            link.target, link.text = key, ""
            redirected_links.append(link)
    return redirected_links


def _find_renamed_headings(
    dangling: list[_Tracing], entries: list[Entry], concepts: dict[str, Concept], targets: TargetIndex
) -> dict[_Heading, str]:
    """For each heading that `dangling` tracings name, the key of the record that had it, where only one can have.

    Say that «Помпы» traces the broader term «Насосы», which has no record. The record «Нагнетатели» traces «Помпы»
    as narrower, and no record traces «Нагнетатели». Then «Насосы» was renamed to «Нагнетатели».
    """
    traced_keys = {_find_target_key(entry, link, targets) for entry in entries for link in entry.links}
    awaiting_answer: dict[tuple[str, frozenset[LinkKind]], set[str]] = defaultdict(set)
    for entry, link in _find_unanswered_tracings(concepts, targets):
        if entry.key not in traced_keys:
            awaiting_answer[link.target, FAMILY[INVERSE[link.kind]]].add(entry.key)

    candidates: dict[_Heading, set[str]] = {}
    for entry, link in dangling:
        if link.kind in INVERSE and entry.key in concepts:
            heading, keys = (entry.scheme, link.text), awaiting_answer[entry.key, FAMILY[link.kind]]
            candidates[heading] = candidates.get(heading, keys) & keys

    old_headings: dict[str, list[_Heading]] = defaultdict(list)
    for heading, keys in candidates.items():
        if len(keys) == 1:
            (key,) = keys
            old_headings[key].append(heading)
    return {headings[0]: key for key, headings in old_headings.items() if len(headings) == 1}


def _resolve_unanswered_tracings(concepts: dict[str, Concept], targets: TargetIndex, run: Run) -> None:
    """Remove from its entry an unanswered narrower link to a term that has a new broader term, with a warning.

    Any other unanswered link is kept: a broader link in silence, and the rest with a warning.
    """
    unanswered = _find_unanswered_tracings(concepts, targets)
    moved_keys = {entry.key for entry, link in unanswered if link.kind in UPWARD}
    for entry, link in unanswered:
        term, target = entry.label(), concepts[link.target].label()
        if link.kind in DOWNWARD and link.target in moved_keys:
            entry.links = [other for other in entry.links if other is not link]
            message = Message(
                "«{child}» no longer has «{parent}» as broader, so it is not listed there", child=target, parent=term
            )
            run.warn("narrower-out-of-step", message, link.origin, at=entry)
        elif link.kind not in UPWARD:  # a parent with hundreds of children traces none
            message = Message(
                "«{target}» does not trace «{term}» back; the link was kept, and holds both ways",
                target=target,
                term=term,
            )
            run.warn("link-at-one-end", message, link.origin, at=entry)
