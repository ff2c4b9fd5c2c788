"""Finds a link's target by what only MARC gives: a URI, a control number, or the kind of heading."""

from collections.abc import Iterable
from functools import cached_property

from bridge.marc.vocabulary.source import Pending
from bridge.marc.vocabulary.systems import System, uri_in
from bridge.model.kinds import MATCHES
from bridge.model.references.completion import group_by_scheme
from bridge.model.references.lookup import Found, Lookup
from bridge.model.vocabulary import Entry, Link


class Targets:
    """The entries that have records. The reader follows links with it, and the writer foresees where they lead."""

    def __init__(self) -> None:
        self._entries: list[Entry] = []
        self._by_uri: dict[str, Entry] = {}
        self._by_number: dict[str, tuple[str, Entry] | None] = {}
        """With the agency in 003; None if several records have the number."""
        self._keys: dict[str, str] = {}
        """Where each control number that has been followed led."""
        self._by_heading: dict[str, Entry] = {}
        self._homonyms: dict[str, list[tuple[str, Entry]]] = {}
        """Each heading that several records have, with their tags' endings."""
        self._endings: dict[int, str] = {}
        self._by_ending: dict[str, dict[tuple[str, str], list[Entry]]] = {}

    def add(self, entry: Entry, uri: str, agency: str, numbers: Iterable[str], heading: str, ending: str) -> None:
        self._entries.append(entry)
        if uri:
            self._by_uri.setdefault(uri, entry)
        for number in numbers:
            if number := number.replace(" ", ""):
                known = self._by_number.setdefault(number, (agency, entry))
                if known and known[1] is not entry:
                    self._by_number[number] = None
        if ending != "50":
            self._endings[id(entry)] = ending
        if (first := self._by_heading.setdefault(heading, entry)) is not entry:
            self._homonyms.setdefault(heading, [(self._endings.get(id(first), "50"), first)]).append((ending, entry))

    def has_uri(self, uri: str) -> bool:
        return uri in self._by_uri

    def follow(self, pending: Pending) -> None:
        entry, system, is_ours, aimed = pending.entry, pending.system, pending.is_ours, pending.aimed
        keys = {} if is_ours else self._keys
        for link in entry.links:
            if aimed and id(link) in aimed:
                continue
            if link.target in keys and link.kind not in MATCHES:
                link.target = keys[link.target]
            else:
                link.target = self.target(entry, link, system, is_ours)
        if not pending.cited:
            return
        known = {(link.kind, link.target or link.text) for link in entry.links}
        for link, is_firm in pending.cited:
            link.target = self.target(entry, link, system, is_ours)
            if not is_firm and (link.code or not link.target):
                found = self.found(entry, link)
                link.target = found.entry.key if found and not found.rivals else ""
            name = link.kind, link.target or link.text
            if (link.target or is_firm) and link.target != entry.key and name not in known:
                known.add(name)
                entry.links.append(link)

    def target(self, source: Entry, link: Link, system: System, is_ours: bool) -> str:
        """A key or a URI; or nothing, if the link must be followed by its text or code as in any other format.

        `link.target` holds the field's identifier, and `link.origin` its tag.
        """
        identifier = link.target
        if not (identifier or link.code):
            named = self._named(source, link)
            return named.key if named else ""
        uri = uri_in(identifier) if ":" in identifier else ""
        if link.kind in MATCHES:
            return self._by_uri[uri].key if uri in self._by_uri else uri
        identified = None if uri else self._numbered(identifier)
        if identified and identifier:
            self._keys[identifier] = identified.key
        if identified is None:
            uri = uri or (system.uri_for(identifier) if identifier else system.uri_of_class(link.code))
            identified = self._by_uri.get(uri)
        if identified and not is_ours:
            return identified.key
        named = self._named(source, link)
        if identified:
            # We write a heading and its `$0` together. If they part, someone has retyped the heading.
            return (named if named and link.text not in self._homonyms else identified).key
        return named.key if named and not (uri and (named.uri or is_ours)) else uri

    def found(self, source: Entry, link: Link) -> Found | None:
        lookup = self._lookups.get(source.scheme)
        return lookup.find(source, link.text, link.code, link.language) if lookup else None

    def _named(self, source: Entry, link: Link) -> Entry | None:
        if link.code or not link.text:
            return None
        if link.text not in self._homonyms:
            entry = self._by_heading.get(link.text)
            return entry if entry and entry.scheme == source.scheme else None
        if link.text not in self._by_ending:
            index = self._by_ending[link.text] = {}
            for ending, entry in self._homonyms[link.text]:
                index.setdefault((entry.scheme, ending), []).append(entry)
        alike = self._by_ending[link.text].get((source.scheme, link.origin[1:]), [])
        return alike[0] if len(alike) == 1 else None

    def _numbered(self, identifier: str) -> Entry | None:
        identifier = identifier.replace(" ", "")
        if whole := self._by_number.get(identifier):
            return whole[1]
        agency, _, number = identifier[1:].partition(")")
        found = self._by_number.get(number)
        return found[1] if found and (found[0] == agency or found[0].casefold() in ("", agency.casefold())) else None

    @cached_property
    def _lookups(self) -> dict[str, Lookup]:
        by_key = {entry.key: entry for entry in self._entries}
        return {scheme: Lookup(entries, by_key) for scheme, entries in group_by_scheme(self._entries).items()}
