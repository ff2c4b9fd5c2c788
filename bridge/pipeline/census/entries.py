"""The census of a vocabulary. A record, resource, row or block belongs to the entry whose number it was written under.

An entry that has none is sought among those with no number, so a writer that gives no numbers is checked as a whole.
"""

from functools import cached_property

from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.graph import Resource
from bridge.model.kinds import DATE_NOTES, DOWNWARD, UPWARD, USES, LinkKind
from bridge.model.references import get_uri
from bridge.model.vocabulary import Concept, Entry, Fact, Group, Label, Link, Note, Vocabulary
from bridge.pipeline.census.searching import ITEM_LOST, HeldValue, WrittenText, list_texts, report_losses
from bridge.pipeline.field_names import list_origins
from bridge.pipeline.formats import Format, Shape
from bridge.pipeline.interfaces import Written
from bridge.run import Run

_NO_NUMBER = 0


class EntryCensus:
    """Is shown each unit that a writer makes, by `take`, and then says what is missing, by `report`."""

    def __init__(self, vocabulary: Vocabulary, target: Format, run: Run) -> None:
        self._vocabulary, self._target, self._run = vocabulary, target, run
        self._dropped_before = run.ledger.dropped.copy()
        self._is_graph = target.carrier.shape is Shape.GRAPH
        self._entries_by_number: dict[int, list[Entry]] = {}
        for entry in vocabulary.entries:
            self._entries_by_number.setdefault(entry.number, []).append(entry)
        self._complete: set[int] = set()
        """The numbers whose first unit had all their facts just as they are. That is nearly all of them."""
        self._texts: dict[int, list[str]] = {_NO_NUMBER: []}
        """What was written under each of the other numbers."""
        self._searches: dict[int, WrittenText] = {}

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

    @cached_property
    def _untraced_synonyms(self) -> set[tuple[str, str]]:
        """The headword of each ascriptor whose MARC source did not trace it in a 4XX, with its concept's key."""
        return {
            (entry.label(), link.target)
            for entry in self._vocabulary.entries
            for link in entry.links
            if self._target.standard == "marc" and link.kind in USES and link.residue
        }

    def take(self, unit: Written, number: int) -> None:
        if number in self._complete:
            return
        if number not in self._entries_by_number:
            number = _NO_NUMBER
        if number in self._texts:
            self._texts[number] += list_texts(unit)
        elif self._has_every_fact(unit, self._entries_by_number[number]):
            self._complete.add(number)
        else:
            self._texts[number] = list_texts(unit)

    def report(self) -> None:
        """Reject each concept that nothing was written for, and count each other loss."""
        run = self._run
        rejected = {finding.record for finding in run.ledger.findings if finding.severity == "error"} - {_NO_NUMBER}
        settled = self._complete | rejected
        declared = run.ledger.dropped - self._dropped_before
        for entry in self._vocabulary.entries:
            if entry.number in settled or entry.only_referred_to:
                continue
            if self._is_lost_whole(entry):
                run.ledger.dropped.update(list_origins(entry))
                error = RecordError(ITEM_LOST, Message("nothing was written for «{term}»", term=entry.label()))
                run.reject(error, f"{entry}\n\n".encode(), entry)
                continue
            facts: list[Fact] = [*entry.labels, *entry.notes, *entry.links]
            if lost := [fact for fact in facts if not fact.implied and self._is_lost(fact, entry)]:
                report_losses(map(self._to_held_value, lost), declared, run, entry)

    def _has_every_fact(self, unit: Written, entries: list[Entry]) -> bool:
        """Whether each label, note and link of the entries is a whole value in the unit. This is the quick search."""
        if isinstance(unit, Resource):
            texts = {value if type(value) is str else value[0] for _, value in unit.statements}
        else:
            texts = set(list_texts(unit))
        names = self._names
        for entry in entries:
            for label in entry.labels:
                if label.text not in texts:
                    return False
            for note in entry.notes:
                if note.text not in texts and note.kind not in DATE_NOTES:
                    return False
            for link in entry.links:
                if names.get(link.target, link.target) not in texts:
                    return False
        return True

    def _is_lost_whole(self, entry: Entry) -> bool:
        if not isinstance(entry, Concept) or entry.number in self._texts:
            return False
        headword = entry.headword()
        return headword is not None and not self._is_written(headword, entry)

    def _is_lost(self, fact: Fact, entry: Entry) -> bool:
        return not self._is_written(fact, entry) and not self._is_stated_elsewhere(fact, entry)

    def _is_written(self, fact: Fact, entry: Entry) -> bool:
        """Whether a fact is in its entry's units, in any form. In a graph, a link has only its target's URI."""
        if entry.number in self._complete:
            return True
        search = self._get_search(entry)
        if not isinstance(fact, Link):
            # Each format has its own form of date.
            return fact.text in search.values or fact.kind in DATE_NOTES or search.has(fact.text)
        if self._names.get(fact.target, fact.target) in search.values:
            return True
        if self._is_graph and fact.target in self._names:
            return False
        return any(map(search.has, self._to_held_value(fact).spellings))

    def _get_search(self, entry: Entry) -> WrittenText:
        """What was written for an entry, or else under no number."""
        number = entry.number if entry.number in self._texts else _NO_NUMBER
        if number not in self._searches:
            terms = [label.text for label in entry.labels] + [self._names.get(link.target, "") for link in entry.links]
            self._searches[number] = WrittenText(self._texts[number], set(terms) if number else ())
        return self._searches[number]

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

    def _is_stated_elsewhere(self, fact: Fact, entry: Entry) -> bool:
        """Whether a fact that is not with its entry need not be, since it follows from what other entries say."""
        if self._is_graph and fact.kind is LinkKind.USE_TOGETHER:  # it may lead to a label of the concept
            return True
        if fact.kind in USES or fact is entry.headword():
            return self._is_label_of_descriptor(entry)
        if isinstance(fact, Label):  # a foreign MARC record may leave a synonym to its own reference record
            return (fact.text, entry.key) in self._untraced_synonyms
        if isinstance(fact, Note):  # a group's code may be written as the group's link to its member
            return fact.text in self._group_codes
        return isinstance(fact, Link) and self._is_link_inferable(fact, entry)

    def _is_label_of_descriptor(self, entry: Entry) -> bool:
        """Whether the entry is an ascriptor that is written as a label of a concept which replaces it."""
        text = entry.label()
        for link in entry.links:
            concept = self._entries_by_key.get(link.target) if link.kind in USES else None
            if concept and any(label.text == text and self._is_written(label, concept) for label in concept.labels):
                return True
        return False

    def _is_link_inferable(self, link: Link, entry: Entry) -> bool:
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
        return any(answer.target == entry.key and self._is_written(answer, other) for answer in other.links)
