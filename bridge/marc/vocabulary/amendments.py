"""Applies the remarks in a record to the entry that its own fields gave."""

from collections.abc import Sequence

from bridge.marc.vocabulary import remarks
from bridge.marc.vocabulary.carried import DETAIL, IMPLIED, STAND_IN, BadRemarkError, amend, carried, optional_member
from bridge.marc.vocabulary.facts import Fact
from bridge.marc.vocabulary.remarks import Attributes, Remark
from bridge.marc.vocabulary.schemes import SCHEME, Declaration, Membership
from bridge.model.kinds import EntryKind
from bridge.model.record import Field, Record
from bridge.model.references.implications import INVERSE, LABELLING_USES
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Label, Link, Note, Vocabulary
from bridge.run import Run


class Afterthoughts:
    """What remarks say that can be applied only to the completed vocabulary."""

    def __init__(self) -> None:
        self.implied: list[tuple[Entry, Label | Link]] = []
        self.mere_keys: set[str] = set()
        """Of concepts only referred to, those that look like URIs and are not."""

    def apply(self, vocabulary: Vocabulary) -> None:
        for entry in vocabulary.entries if self.mere_keys else ():
            if entry.only_referred_to and entry.key in self.mere_keys:
                entry.uri = ""
        _mark_implied(self.implied, vocabulary)


class Amendments:
    def __init__(self, record: Record, later: Afterthoughts, run: Run) -> None:
        self._record, self._later, self._run = record, later, run
        parted = remarks.parted(record.fields)
        for orphan in parted.orphans:
            message = f"its field is gone, so this was left out: {orphan.residue.name} {orphan.residue.value}"
            run.warn("stale-residue", message, at=record)
        self.fields = [each.field for each in parted.fields]
        """The record's own."""
        self._beside = {id(field): found for field, found in parted.fields if found}
        self._remarks = parted.remarks
        self.attributes = next((each.attributes for each in parted.remarks if each.name == "entry"), {})
        self.aimed: set[int] = set()

    def amend_heading(self, field: Field, label: Label, entry: Entry) -> bool:
        """Returns whether the heading is a label at all."""
        text = label.text
        return self._amend(label, self._beside.pop(id(field), ()), entry).get(STAND_IN) != text

    def amend_facts(self, facts: list[Fact | None], entry: Entry) -> None:
        """`facts` has one for each of `fields`."""
        for field, fact in zip(self.fields, facts, strict=True) if self._beside else ():
            beside = self._beside.get(id(field), ())
            if fact is None:
                entry.residue += [remark.residue for remark in beside if remark.name != DETAIL]
            elif beside:
                self._amend(fact, beside, entry)

    def amend_entry(self, entry: Entry, membership: Membership) -> None:
        for remark in self._remarks:
            try:
                is_taken = self._take(remark, entry, membership)
            except BadRemarkError as error:
                self._run.warn("residue-not-understood", f"{error}; it is carried along as it is", at=self._record)
                is_taken = False
            if not is_taken:
                entry.residue += [remark.residue, *(each.residue for each in remark.under)]

    def _amend(self, fact: Fact, beside: Sequence[Remark], entry: Entry) -> Attributes:
        details: Attributes = {}
        for remark in beside:
            if remark.name != DETAIL or details:
                fact.residue += (remark.residue,)
                continue
            try:
                amend(fact, remark.attributes)
            except BadRemarkError as error:
                self._run.warn("residue-not-understood", f"{error}; it was passed over", fact.origin, at=self._record)
            else:
                details = remark.attributes
        if isinstance(fact, Link):
            self._aim(fact, details)
        if IMPLIED in details and not isinstance(fact, Note):
            self._later.implied.append((entry, fact))
        return details

    def _aim(self, link: Link, details: Attributes) -> None:
        if target := details.get("target"):
            link.target = target
            self.aimed.add(id(link))
            if "uri" in details:
                self._later.mere_keys.add(target)

    def _take(self, remark: Remark, entry: Entry, membership: Membership) -> bool:
        fact = carried(remark)
        if isinstance(fact, Label):
            entry.labels.append(fact)
        elif isinstance(fact, Note):
            entry.notes.append(fact)
        elif isinstance(fact, Link):
            entry.links.append(fact)
            self._aim(fact, remark.attributes)
        elif remark.name == "entry":
            _take_attributes(remark.attributes, entry, membership)
        elif remark.name == SCHEME:
            membership.declare(Declaration.of(remark))
        elif remark.name == "notation":
            entry.notations.append(remark.text)
        elif remark.name:
            raise BadRemarkError(f"there is no remark {remark.name!r}")
        return bool(remark.name)


def _take_attributes(attributes: Attributes, entry: Entry, membership: Membership) -> None:
    if "kind" in attributes:
        entry.kind = optional_member(EntryKind, attributes, "kind")
        membership.kind_is_stated.add(id(entry))
    if attributes.get("uri"):
        membership.uri_is_given.add(id(entry))
    entry.uri, entry.id = attributes.get("uri", entry.uri), attributes.get("id", entry.id)
    entry.key = attributes.get("key", "")
    entry.deprecated = attributes["deprecated"] == "yes" if "deprecated" in attributes else entry.deprecated
    entry.only_referred_to = "only-referred-to" in attributes


def _mark_implied(facts: list[tuple[Entry, Label | Link]], vocabulary: Vocabulary) -> None:
    """A tracing that we wrote for another record's sake is implied, as long as that record still implies it."""
    flagged = {id(fact) for _, fact in facts}
    following: set[tuple[str, str, str]] = set()
    for entry in vocabulary.entries if facts else ():
        headword = entry.headword() if isinstance(entry, Ascriptor) else None
        for link in entry.links:
            if headword and link.kind in LABELLING_USES:
                following.add((link.target, "label", headword.text))
            elif link.kind in INVERSE and isinstance(entry, Concept) and not link.implied and id(link) not in flagged:
                following.add((link.target, INVERSE[link.kind], entry.key))
    for entry, fact in facts:
        said = ("label", fact.text) if isinstance(fact, Label) else (fact.kind, fact.target)
        fact.implied = (entry.key, *said) in following
