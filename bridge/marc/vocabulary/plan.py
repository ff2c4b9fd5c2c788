"""What must be settled for a whole vocabulary before any of its records can be written."""

from collections.abc import Container
from typing import NamedTuple

from bridge.marc.vocabulary import stubs
from bridge.marc.vocabulary.drafts import Draft
from bridge.marc.vocabulary.schemes import code_of
from bridge.marc.vocabulary.table import Crosswalk
from bridge.marc.vocabulary.targets import Targets
from bridge.model.kinds import LinkKind
from bridge.model.references.keys import propose_key
from bridge.model.vocabulary import Entry, Link, Vocabulary
from bridge.run import Run


class Destination(NamedTuple):
    key: str
    is_sure: bool = True
    """No other entry fits the reference."""


class Plan:
    def __init__(self, vocabulary: Vocabulary, run: Run, recorded: Container[str] = ()) -> None:
        """`recorded` has the keys of entries that get records in any case."""
        self.run = run
        self.crosswalk = run.once(Crosswalk)
        self.by_key = vocabulary.by_key()
        self.schemes = {scheme.key: scheme for scheme in vocabulary.schemes}
        self.targets = Targets()
        self.drafts: dict[str, Draft] = {}
        """Those of the entries that get records."""
        self._codes = {key: code_of(scheme, self.crosswalk) for key, scheme in self.schemes.items()}
        self._by_name: dict[tuple[str, str], str] = {}
        self.named_stubs: set[str] = set()
        """Concepts with no record that a reader will make again, key and all, from their names."""
        referred = {key: found for key, found in stubs.mere_references(vocabulary).items() if key not in recorded}
        for entry in vocabulary.entries:
            is_left_out = entry.only_referred_to and run.options.plain and entry.key not in recorded
            if entry.key not in referred and not is_left_out:
                self._draft(entry)
        for key, found in referred.items():
            self._name_stub(self.by_key[key], found)

    def destination(self, draft: Draft, link: Link) -> Destination:
        """Where a reader will take a link that it has read from a field of this record."""
        entry = draft.entry
        system = self.crosswalk.systems[draft.naming.code]
        if key := self.targets.target(entry, link, system, draft.is_ours):
            return Destination(key)
        if found := self.targets.found(entry, link):
            return Destination(found.entry.key, not found.rivals)
        return Destination(self._by_name.get(stubs.name_of(entry.scheme, link.text, link.code), ""))

    def _draft(self, entry: Entry) -> None:
        code = self._codes.get(entry.scheme, self.crosswalk.code)
        draft = self.drafts[entry.key] = Draft(entry, self.schemes.get(entry.scheme), code, self.run)
        self.targets.add(entry, draft.uri or entry.uri, draft.agency, draft.numbers, draft.text, draft.heading.tag[1:])

    def _name_stub(self, stub: Entry, referrers: stubs.Referrers) -> None:
        link = citing(LinkKind.RELATED, stub)
        name = stubs.name_of(stub.scheme, link.text, link.code)
        first = self.drafts[referrers[0][0].key]
        # In someone else's records the key was only ever the reader's choice, and it will choose again.
        has_its_key = stub.key == propose_key(stub) or not any(self.drafts[each.key].is_ours for each, _ in referrers)
        is_alone = all(each.scheme == stub.scheme for each, _ in referrers) and not self.destination(first, link).key
        if has_its_key and is_alone and not stub.uri:
            self._by_name[name] = stub.key
            self.named_stubs.add(stub.key)


def citing(kind: LinkKind, stub: Entry) -> Link:
    """The reference from which a concept with no record is made."""
    headword = stub.headword()
    text, language = (headword.text, headword.language) if headword else ("", "")
    return Link(kind, "", text, stub.notations[0] if stub.notations else "", language)
