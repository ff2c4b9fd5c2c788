"""What a record leaves unsaid, because a reader infers it from other records."""

from collections import Counter

from bridge.marc.vocabulary.drafts import Draft
from bridge.marc.vocabulary.kept import ONE_WAY, TRACES_NARROWER
from bridge.marc.vocabulary.plan import Plan
from bridge.model.kinds import DOWNWARD, UPWARD, LabelRole, LinkKind
from bridge.model.references.completion import group_by_scheme
from bridge.model.references.hierarchy import CODED_SCHEMES, find_parents_by_code
from bridge.model.references.implications import INVERSE, LABELLING_USES, choose_synonym_role
from bridge.model.templates import FieldTemplate
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Label, Link

MOST_RECIPROCALS = 300
"""A record with more links than this leaves its reciprocal ones to be inferred."""


class Inference:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._unanswered: set[tuple[str, LinkKind, str]] = set()
        self._untraced: set[tuple[str, str, str, LabelRole]] = set()
        for entry in (draft.entry for draft in plan.drafts.values()):
            for link in entry.links:
                if ONE_WAY in link.residue:
                    self._note_one_way(entry, link)
        entries = group_by_scheme(draft.entry for draft in plan.drafts.values())
        self._by_codes = {scheme for scheme, members in entries.items() if self._has_only_codes(scheme, members)}

    def labels(self, entry: Entry) -> list[Label]:
        """Those that the record must have."""
        if not self._untraced:
            return entry.labels
        return [
            label
            for label in entry.labels
            if label != Label(label.text, label.language, label.role)
            or (entry.key, label.text, label.language, label.role) not in self._untraced
        ]

    def links(self, draft: Draft) -> list[Link]:
        """Those that the record must have, or that its users expect to see."""
        entry = draft.entry
        is_crowded = len(entry.links) > MOST_RECIPROCALS
        shows_narrower = (draft.is_ours and not draft.classifies) or TRACES_NARROWER in draft.kept.traces
        below = Counter(link.target for link in entry.links if link.kind in DOWNWARD)
        needed = []
        for link in entry.links:
            target = self._plan.drafts.get(link.target)
            if target is None or link.mark or link.residue:
                is_inferred = False
            elif (entry.key, link.kind, link.target) in self._unanswered:
                is_inferred = True
            elif link.kind in UPWARD:
                is_inferred = entry.scheme in self._by_codes
            elif link.kind in DOWNWARD:
                is_spared = not shows_narrower or (is_crowded and draft.is_ours)
                is_inferred = is_spared and below[link.target] == 1 and _answers(target.entry, entry, link.kind)
            else:
                is_shown = link.kind is LinkKind.RELATED and not (is_crowded or draft.classifies)
                is_inferred = link.implied and not is_shown
            if not is_inferred:
                needed.append(link)
        return needed

    def _note_one_way(self, entry: Entry, link: Link) -> None:
        if isinstance(entry, Ascriptor) and link.kind in LABELLING_USES and (headword := entry.headword()):
            self._untraced.add((link.target, headword.text, headword.language, choose_synonym_role(entry)))
        elif isinstance(entry, Concept) and link.kind in INVERSE:
            self._unanswered.add((link.target, INVERSE[link.kind], entry.key))

    def _has_only_codes(self, key: str, entries: list[Entry]) -> bool:
        """Whether no 153 of the scheme named a parent, and its hierarchy is still the one that its numbers give."""
        scheme = self._plan.schemes.get(key)
        if scheme is None or scheme.kind not in CODED_SCHEMES:
            return False
        stated = set()
        for entry in entries:
            heading = self._plan.drafts[entry.key].kept.heading
            for link in entry.links:
                if link.kind in UPWARD:
                    if not heading or _names_parent(heading[1]):
                        return False
                    stated.add((entry.key, link.kind, link.target, link.mark, link.residue))
        coded = find_parents_by_code(entries, scheme.kind)
        return stated == {(child.key, LinkKind.BROADER, parent.key, "", ()) for child, parent in coded}


def _names_parent(form: FieldTemplate) -> bool:
    return any(cell.code == "e" and (cell.is_slot or cell.text.strip()) for cell in form.cells)


def _answers(child: Entry, parent: Entry, kind: LinkKind) -> bool:
    """Whether the child's links to the parent have this kind as its inverse."""
    upward = {link.kind for link in child.links if link.target == parent.key and link.kind in UPWARD}
    return isinstance(child, Concept) and isinstance(parent, Concept) and upward == {INVERSE[kind]}
