"""The census of a vocabulary. A record, resource, row or block belongs to the entry whose number it was written under.

An entry that has none is sought among those with no number, so a writer that gives no numbers is checked as a whole.
"""

from collections import Counter
from functools import cached_property

from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.kinds import DATE_NOTES, DOWNWARD, UPWARD, USES, LinkKind
from bridge.model.references import get_uri
from bridge.model.vocabulary import Concept, Entry, Fact, Group, Label, Link, Note, Vocabulary
from bridge.pipeline.census.searching import ITEM_LOST, HeldValue, WrittenText, list_texts, report_losses
from bridge.pipeline.formats import Format, Shape
from bridge.pipeline.interfaces import Written
from bridge.run import Run


class EntryCensus:
    """Is shown each unit that a writer makes, by `take`, and then says what is missing, by `report`."""

    def __init__(self, vocabulary: Vocabulary, target: Format, run: Run) -> None:
        self._vocabulary, self._target, self._run = vocabulary, target, run
        self._dropped_before = run.ledger.dropped.copy()
        self._is_graph = target.carrier.shape is Shape.GRAPH
        self._entries_by_number: dict[int, list[Entry]] = {}
        for entry in vocabulary.entries:
            self._entries_by_number.setdefault(entry.number, []).append(entry)
        self._unseen: dict[int, list[Fact]] = {}
        """For each number that something was written under, the facts that have not stood in it just as they are."""
        self._texts: dict[int, list[str]] = {0: []}
        """What was written under each number that has unseen facts, and under none."""

    @cached_property
    def _names(self) -> dict[str, str]:
        """What a link most often calls each entry, by key: its URI in a graph, and else its headword."""
        if self._is_graph:
            quiet = self._run.quiet()
            return {entry.key: get_uri(entry, quiet) for entry in self._vocabulary.entries}
        return {entry.key: label.text for entry in self._vocabulary.entries if (label := entry.headword())}

    @cached_property
    def _entries_by_key(self) -> dict[str, Entry]:
        return self._vocabulary.by_key()

    @cached_property
    def _group_codes(self) -> set[str]:
        return {code for entry in self._vocabulary.entries if isinstance(entry, Group) for code in entry.notations}

    def take(self, unit: Written, number: int) -> None:
        if not number or number not in self._entries_by_number:
            self._texts[0] += list_texts(unit)
            return
        unseen = self._unseen.get(number)
        if unseen is None:
            texts = list_texts(unit)
            self._unseen[number] = unseen = self._list_unseen(self._entries_by_number[number], set(texts))
            if unseen:
                self._texts[number] = texts
        elif unseen:
            self._texts[number] += list_texts(unit)

    def report(self) -> None:
        """Reject each concept that nothing was written for, and count each other loss."""
        run = self._run
        rejected = {finding.record for finding in run.ledger.findings if finding.severity == "error"} - {0}
        unnumbered = self._texts[0]
        search = WrittenText(unnumbered), set(unnumbered)
        missing: dict[str, list[Fact]] = {}
        for number, entries in self._entries_by_number.items():
            if number not in rejected and self._unseen.get(number, True):
                missing.update(self._find_missing(number, entries, *search))
        missing_ids = {id(fact) for facts in missing.values() for fact in facts}
        declared = run.ledger.dropped - self._dropped_before
        for key, facts in missing.items():
            entry = self._entries_by_key[key]
            if self._is_lost_whole(entry, missing_ids):
                self._reject(entry)
            else:
                lost = [fact for fact in facts if not self._is_stated_elsewhere(fact, entry, missing_ids)]
                report_losses(map(self._to_held_value, lost), declared, run, entry)

    def _list_unseen(self, entries: list[Entry], texts: set[str]) -> list[Fact]:
        names = self._names
        unseen: list[Fact] = []
        for entry in entries:
            for label in entry.labels:
                if label.text not in texts:
                    unseen.append(label)
            for note in entry.notes:
                if note.text not in texts and note.kind not in DATE_NOTES:  # each format has its own form of date
                    unseen.append(note)
            for link in entry.links:
                if names.get(link.target, link.target) not in texts:
                    unseen.append(link)
        return unseen

    def _find_missing(
        self, number: int, entries: list[Entry], unnumbered: WrittenText, unnumbered_texts: set[str]
    ) -> dict[str, list[Fact]]:
        """The facts of each of these entries, by key, that are not in its units, or else in the unnumbered ones."""
        has_units = number in self._unseen
        exact = set(self._texts[number]) if has_units else unnumbered_texts
        missing: dict[str, list[Fact]] = {}
        for entry in entries:
            if facts := self._list_unseen([entry], exact):
                written = WrittenText(self._texts[number], self._list_terms(entry)) if has_units else unnumbered
                missing[entry.key] = [fact for fact in facts if not self._is_recast(fact, written)]
        return missing

    def _list_terms(self, entry: Entry) -> set[str]:
        return {label.text for label in entry.labels} | {self._names.get(link.target, "") for link in entry.links}

    def _is_recast(self, fact: Fact, written: WrittenText) -> bool:
        """Whether a fact is in the text in some other form. In a graph, a link has no other than its target's URI."""
        if isinstance(fact, Link) and self._is_graph and fact.target in self._names:
            return False
        return any(map(written.has, self._to_held_value(fact).spellings))

    def _to_held_value(self, fact: Fact) -> HeldValue:
        origin = fact.origin or fact.kind
        if isinstance(fact, Label | Note):
            return HeldValue(origin, (fact.text,))
        spellings = [self._names.get(fact.target), fact.text, fact.code]
        if target := self._entries_by_key.get(fact.target):
            spellings += [*target.notations, target.uri, target.id]
        else:
            # MARC 21 may give the number that a URI is made of, as `0000-0001` for `https://orcid.org/0000-0001`.
            spellings = [fact.target, *spellings, *fact.target.rstrip("/").split("/")[3:][-2:]]
        return HeldValue(origin, tuple(filter(None, spellings)) or (fact.target,))

    def _is_lost_whole(self, entry: Entry, missing_ids: set[int]) -> bool:
        if not isinstance(entry, Concept) or entry.only_referred_to or not entry.number:
            return False
        return entry.number not in self._unseen and id(entry.headword()) in missing_ids

    def _is_stated_elsewhere(self, fact: Fact, entry: Entry, missing_ids: set[int]) -> bool:
        """Whether a fact that is not with its entry need not be, since it follows from what other entries say."""
        if fact.implied or entry.only_referred_to:
            return True
        if self._is_graph and fact.kind is LinkKind.USE_TOGETHER:  # it may lead to a label of the concept
            return True
        uses = [self._entries_by_key.get(link.target) for link in entry.links if link.kind in USES]
        if fact is entry.headword() or (isinstance(fact, Link) and fact.kind in USES):
            # An ascriptor may be written as a label of its descriptor.
            labels = (label for concept in uses if concept for label in concept.labels)
            return any(label.text == entry.label() and id(label) not in missing_ids for label in labels)
        if isinstance(fact, Note):  # a group's code may be written as the group's link to its member
            return fact.text in self._group_codes
        return isinstance(fact, Link) and self._is_link_inferable(fact, entry, missing_ids)

    def _is_link_inferable(self, link: Link, entry: Entry, missing_ids: set[int]) -> bool:
        """Whether the target's format leaves such a link to be told from the codes, or from its other end."""
        other = self._entries_by_key.get(link.target)
        if self._is_graph or not other:
            return False
        if link.kind is LinkKind.MEMBER:  # a member names its group, by a note that is sought in its turn
            return True
        if link.kind in UPWARD or link.kind in DOWNWARD:  # in a rubricator, 38.01 is under 38
            child, parent = (entry, other) if link.kind in UPWARD else (other, entry)
            stems = tuple(code.rstrip(".0") for code in parent.notations)
            if any(code.startswith(stems) for code in child.notations):
                return True
        if link.kind in UPWARD or self._target.standard == "folia":  # ФОЛИЯ writes a link wherever it was stated
            return False
        return any(answer.target == entry.key and id(answer) not in missing_ids for answer in other.links)

    def _reject(self, entry: Entry) -> None:
        facts: list[Fact] = [*entry.labels, *entry.notes, *entry.links]
        self._run.ledger.dropped.update(Counter(fact.origin or fact.kind for fact in facts if not fact.implied))
        error = RecordError(ITEM_LOST, Message("nothing was written for «{term}»", term=entry.label()))
        self._run.reject(error, f"{entry}\n\n".encode(), entry)
