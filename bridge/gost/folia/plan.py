"""What the writer decides for the whole vocabulary before its first record.

Each decision predicts the reader: what the reader will work out again by itself need not be written.
"""

from bridge.gost.folia.directives import Directive
from bridge.gost.folia.mandatory import choose_source_type
from bridge.gost.folia.mapping import FoliaMapping
from bridge.gost.folia.residue import SourceConventions
from bridge.model.kinds import LabelKind, LabelRole
from bridge.model.references import get_uri
from bridge.model.references.completion import group_by_scheme
from bridge.model.references.keys import propose_key
from bridge.model.references.prediction import find_keys_minted_otherwise, has_attributes_beyond_references
from bridge.model.vocabulary import Described, Entry, Link, Scheme, Vocabulary
from bridge.run import PLACEHOLDER_BASE, Run

_CitationStyles = dict[str, str]
"""The citation style of each kind of link that has a tag in one source, by the kind."""


class FilePlan:
    """Which entries get a record, in which source, and which schemes and entries need a directive for their key."""

    def __init__(self, vocabulary: Vocabulary, run: Run) -> None:
        self._run = run
        self.by_key = vocabulary.by_key()
        entries_by_scheme = group_by_scheme(vocabulary.entries)
        styles = {
            scheme.key: _index_citation_styles(scheme, entries_by_scheme.get(scheme.key, []), run)
            for scheme in vocabulary.schemes
        }
        self.omitted_stubs = find_stubs_needing_no_record(vocabulary, styles)
        """The keys of the stubs that get no record."""
        recorded = [entry for entry in vocabulary.entries if entry.key not in self.omitted_stubs]
        self.sources = _assign_to_sources(vocabulary.schemes, recorded)
        """Each scheme with the entries that get a record. Entries in no scheme make a last source, under None."""
        in_file_order = [entry for _, entries in self.sources for entry in entries]
        self.key_directives = find_keys_not_minted_again(vocabulary.schemes, in_file_order, run)
        """The `uri` or `key` directive of each scheme and entry that needs one, by its key."""

    def get_address(self, entry: Entry) -> str:
        """The key or URI by which a directive must name this entry for a reader to find it."""
        if entry.key in self.omitted_stubs:
            return _build_key_directive(entry, self._run).value
        directive = self.key_directives.get(entry.key)
        return directive.value if directive else entry.key


def _assign_to_sources(schemes: list[Scheme], entries: list[Entry]) -> list[tuple[Scheme | None, list[Entry]]]:
    """Each scheme with its entries, if any. Entries that are in none of the schemes make a last pair, under None."""
    unassigned = group_by_scheme(entries)
    sources: list[tuple[Scheme | None, list[Entry]]] = [(scheme, unassigned.pop(scheme.key, [])) for scheme in schemes]
    if unassigned:
        sources.append((None, [entry for group in unassigned.values() for entry in group]))
    return sources


# Keys


def find_keys_not_minted_again(schemes: list[Scheme], entries: list[Entry], run: Run) -> dict[str, Directive]:
    """A `uri` or `key` directive, by key, for each scheme and entry whose key a reader would not arrive at unaided.

    Those are all that have a URI of their own, and those for which a reader would mint another key.
    """
    directives = {item.key: _build_key_directive(item, run) for item in (*schemes, *entries) if item.uri}
    # A directive frees or takes a key that another entry may want, so the minting is tried again.
    # If the third try still differs, everything gets a directive.
    for is_last_try in (False, False, True):
        schemes = [scheme for scheme in schemes if scheme.key not in directives]
        entries = [entry for entry in entries if entry.key not in directives]
        differing = find_keys_minted_otherwise(schemes, entries, (directive.value for directive in directives.values()))
        if not differing:
            break
        if is_last_try:
            differing = [*schemes, *entries]
        for item in differing:
            directives[item.key] = _build_key_directive(item, run)
    return directives


def is_stub_key_minted_again(stub: Entry) -> bool:
    """Whether a reader that meets only references to a stub will give it the key that it has: `Шланги`, `Шланги-2`."""
    proposed = propose_key(stub)
    return stub.key == proposed or stub.key.rstrip("0123456789") == f"{proposed}-"


def _build_key_directive(item: Described, run: Run) -> Directive:
    """`uri …` for a scheme or entry that has a URI, or a real base to make one from; and else `key …`."""
    is_published = item.uri or item.base not in ("", PLACEHOLDER_BASE)
    return Directive("uri", get_uri(item, run)) if is_published else Directive("key", item.key)


# Stubs


def find_stubs_needing_no_record(vocabulary: Vocabulary, styles: dict[str, _CitationStyles]) -> set[str]:
    """The keys of the stubs (entries that are only referred to) that a reader will rebuild whole from each reference.

    A stub with no stated reference to it is not among them. `styles` are by the scheme's key.
    """
    stubs = {entry.key: entry for entry in vocabulary.entries if entry.only_referred_to and is_bare_stub(entry)}
    if not stubs:
        return set()
    cited_whole: set[str] = set()
    cited_in_part: set[str] = set()
    for entry in vocabulary.entries:
        for link in entry.links:
            if link.implied or link.target not in stubs:
                continue
            if _is_cited_whole(stubs[link.target], entry, link, styles.get(entry.scheme, {})):
                cited_whole.add(link.target)
            else:
                cited_in_part.add(link.target)
    return cited_whole - cited_in_part


def is_bare_stub(stub: Entry) -> bool:
    """Whether a stub has one plain preferred label, or a code, or both, and nothing that a reference could not give."""
    if has_attributes_beyond_references(stub):
        return False
    if not all(fact.implied for facts in (stub.notes, stub.links) for fact in facts):
        return False
    labels = [label for label in stub.labels if not label.implied]
    if len(labels) != 1:
        return not labels and bool(stub.notations)
    (label,) = labels
    return label.role is LabelRole.PREFERRED and label.kind is LabelKind.PLAIN and not (label.mark or label.residue)


def _is_cited_whole(stub: Entry, entry: Entry, link: Link, styles: _CitationStyles) -> bool:
    """Whether the field for the entry's link will give all of the stub, so that a reader can rebuild the stub from it.

    Not so if the two are in different schemes, if the link has no tag, or if the tag cites by name and the stub
    has a code.
    """
    style = styles.get(link.kind)
    return entry.scheme == stub.scheme and style is not None and (style != "name" or not stub.notations)


def _index_citation_styles(scheme: Scheme, entries: list[Entry], run: Run) -> _CitationStyles:
    """Each kind of fact with the citation style of its tag, such as `name` or `code=name`, in this scheme's source.

    A kind is left out unless it has a tag that the type of source allows, or that the source used regardless.
    """
    source_type, as_given = choose_source_type(scheme, entries, run), SourceConventions(scheme.residue).as_given
    styles: _CitationStyles = {}
    for elements in run.once(FoliaMapping).entry_elements.values():
        for tag, element in elements.items():
            if element.kind and element.is_tagged and (element.is_allowed(source_type) or tag in as_given):
                styles[element.kind] = element.cites
    return styles
