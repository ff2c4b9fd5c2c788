"""Finds a link's target by what only MARC gives: a URI, a control number, or the tag of a heading.

The reader follows links with this index, and the writer uses it to predict where its fields will lead. Whatever is
not found here is left to `model.references`, which looks for the link's text or code as in any other format.
"""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from bridge.marc.vocabulary.mapping import TOPIC_ENDING
from bridge.marc.vocabulary.systems import KnownSystem, parse_uri
from bridge.model.kinds import MATCHES
from bridge.model.references.completion import group_by_scheme
from bridge.model.references.lookup import Found, Lookup
from bridge.model.vocabulary import Entry, Link


class MentionedLink(NamedTuple):
    """A link that a note or a translation gives in passing, such as each `$a` of a 360."""

    link: Link
    is_certain: bool
    """It is a link even if its target has no record. Otherwise it may be an example, or a heading's first word."""


@dataclass(slots=True)
class UnresolvedEntry:
    """An entry whose links still hold their fields' identifiers, and what it takes to follow them."""

    entry: Entry
    system: KnownSystem
    is_ours: bool
    mentioned: Sequence[MentionedLink] = ()
    resolved_links: Container[int] = ()
    """The `id()` of each link whose target a directive has given."""


class TargetIndex:
    """The entries that have records, by URI, control number and heading. Add them all before looking for any."""

    def __init__(self) -> None:
        self._entries: list[Entry] = []
        self._by_uri: dict[str, Entry] = {}
        self._by_number: dict[str, tuple[str, Entry] | None] = {}
        """The agency in 003 and the entry; None if several records have the number."""
        self._keys_by_identifier: dict[str, str] = {}
        """A cache: where each control number that has been followed led."""
        self._by_heading: dict[str, Entry] = {}
        """The first entry with each heading."""
        self._unusual_endings: dict[int, str] = {}
        """The ending of each heading's tag that is not a topic's, by the `id()` of its entry."""
        self._homonyms: dict[str, list[Entry]] = {}
        """The entries of each heading that several records have."""
        self._grouped_homonyms: dict[str, dict[tuple[str, str], list[Entry]]] = {}
        """A cache: the same entries by scheme and ending, which can be made only when schemes are assigned."""

    def add_entry(
        self, entry: Entry, *, uri: str, agency: str, numbers: Iterable[str], heading_text: str, ending: str
    ) -> None:
        """Index an entry by its URI, control numbers and heading. A number that several entries have will find none.

        `agency` gave the numbers (003), and `ending` is the last two digits of the heading's tag.
        """
        self._entries.append(entry)
        if uri:
            self._by_uri.setdefault(uri, entry)
        for number in numbers:
            if number := number.replace(" ", ""):
                known = self._by_number.setdefault(number, (agency, entry))
                if known and known[1] is not entry:
                    self._by_number[number] = None
        if ending != TOPIC_ENDING:
            self._unusual_endings[id(entry)] = ending
        first = self._by_heading.setdefault(heading_text, entry)
        if first is not entry:
            self._homonyms.setdefault(heading_text, [first]).append(entry)

    def has_uri(self, uri: str) -> bool:
        return uri in self._by_uri

    def resolve_links(self, unresolved: UnresolvedEntry) -> None:
        """Replace the identifier in each of an entry's links by its target, and add the links that its fields mention.

        The target is left empty if only the link's text or code can tell it. One that a directive gave is not touched.
        """
        entry, is_ours, resolved_links = unresolved.entry, unresolved.is_ours, unresolved.resolved_links
        known_keys = {} if is_ours else self._keys_by_identifier  # in a record of ours, the heading counts too
        for link in entry.links:
            if resolved_links and id(link) in resolved_links:
                continue
            if link.target in known_keys and link.kind not in MATCHES:
                link.target = known_keys[link.target]
            else:
                link.target = self.find_target(entry, link, unresolved.system, is_ours)
        if unresolved.mentioned:
            self._add_mentioned_links(unresolved)

    def find_target(self, source: Entry, link: Link, system: KnownSystem, is_ours: bool) -> str:
        """The key or outside URI that a link leads to. Empty if only its text or code can tell.

        The link is as read from a field of `source`: its `target` is the `$0` or `$1`, and its `origin` the tag.
        """
        identifier = link.target
        if not (identifier or link.code):
            named = self._find_by_heading(source, link)
            return named.key if named else ""
        uri = parse_uri(identifier) if ":" in identifier else ""
        if link.kind in MATCHES:
            return self._by_uri[uri].key if uri in self._by_uri else uri

        identified = None if uri else self._find_by_number(identifier)
        if identified:
            self._keys_by_identifier[identifier] = identified.key
        else:
            if not uri:
                uri = system.record_number_to_uri(identifier) if identifier else system.class_number_to_uri(link.code)
            identified = self._by_uri.get(uri)
        if identified and not is_ours:
            return identified.key

        named = self._find_by_heading(source, link)
        if identified:
            # We write a heading and its `$0` together. If they disagree, someone has retyped the heading.
            return named.key if named and link.text not in self._homonyms else identified.key
        if named is None or (uri and (named.uri or is_ours)):  # the URI is of something outside the vocabulary
            return uri
        return named.key

    def look_up_text(self, source: Entry, link: Link) -> Found | None:
        """What `model.references` will find for the link's text or code, or None. It forgives case and spelling."""
        lookup = self._lookups_by_scheme.get(source.scheme)
        return lookup.find(source, link.text, link.code, link.language) if lookup else None

    def _add_mentioned_links(self, unresolved: UnresolvedEntry) -> None:
        """Add to the entry the links that its notes or labels only mention, such as the headings named in a 360.

        One marked `is_certain` is added even with no target; any other needs exactly one. A link that the entry has
        already, or that leads to the entry itself, is left out.
        """
        entry = unresolved.entry
        known = {(link.kind, link.target or link.text) for link in entry.links}
        for link, is_certain in unresolved.mentioned:
            link.target = self.find_target(entry, link, unresolved.system, unresolved.is_ours)
            if not is_certain and (link.code or not link.target):
                found = self.look_up_text(entry, link)
                link.target = found.entry.key if found and not found.rivals else ""
            identity = link.kind, link.target or link.text
            if (link.target or is_certain) and link.target != entry.key and identity not in known:
                known.add(identity)
                entry.links.append(link)

    def _find_by_heading(self, source: Entry, link: Link) -> Entry | None:
        """The entry of the same scheme whose heading is exactly the link's text.

        Among homonyms the tag decides: a genre's tracing (555) means the genre (155). None unless just one entry fits,
        or if the link has a code.
        """
        if link.code or not link.text:
            return None
        if link.text not in self._homonyms:
            entry = self._by_heading.get(link.text)
            return entry if entry and entry.scheme == source.scheme else None
        if link.text not in self._grouped_homonyms:
            groups = self._grouped_homonyms[link.text] = {}
            for entry in self._homonyms[link.text]:
                ending = self._unusual_endings.get(id(entry), TOPIC_ENDING)
                groups.setdefault((entry.scheme, ending), []).append(entry)
        candidates = self._grouped_homonyms[link.text].get((source.scheme, link.origin[1:]), [])
        return candidates[0] if len(candidates) == 1 else None

    def _find_by_number(self, identifier: str) -> Entry | None:
        """The entry that a control number in `$0`, such as `(RuMoRGB)2`, names.

        None if no record or several have the number, or if its record names another agency (003).
        """
        identifier = identifier.replace(" ", "")
        if found := self._by_number.get(identifier):
            return found[1]
        agency, _, number = identifier[1:].partition(")")
        found = self._by_number.get(number)
        if found is None:
            return None
        own_agency, entry = found
        return entry if own_agency == agency or own_agency.casefold() in ("", agency.casefold()) else None

    @cached_property
    def _lookups_by_scheme(self) -> dict[str, Lookup]:
        """By scheme key, an index of its entries' texts and codes. It is made once, so later entries are not in it."""
        by_key = {entry.key: entry for entry in self._entries}
        return {scheme: Lookup(entries, by_key) for scheme, entries in group_by_scheme(self._entries).items()}
