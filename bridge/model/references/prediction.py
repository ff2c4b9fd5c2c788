"""What `complete` will work out again when a file is read back, and a writer therefore need not state.

Each format asks the same three questions. Will an entry get the same key? Does a stub have anything that the
references to it cannot give? Do the codes give the hierarchy?
"""

from collections.abc import Iterable, Sequence

from bridge.model.kinds import UPWARD, LinkKind, SchemeKind
from bridge.model.references.hierarchy import find_parents_by_code
from bridge.model.references.keys import SCHEME_KEY, Keys, mint_keys, propose_key
from bridge.model.vocabulary import Entry, Link, Scheme


def has_proposed_key(item: Scheme | Entry) -> bool:
    """Whether a reader will give the item the key that it has, provided that no other item wants that key."""
    if item.uri:
        return item.key == item.uri
    return item.key == (propose_key(item) if isinstance(item, Entry) else SCHEME_KEY)


def find_keys_minted_otherwise(
    schemes: Sequence[Scheme], entries: Sequence[Entry], taken: Iterable[str]
) -> list[Scheme | Entry]:
    """The items that would get another key, if all were read without their keys while those in `taken` are in use."""
    items: list[Scheme | Entry] = [*schemes, *entries]
    minted = mint_keys(schemes, entries, Keys(taken))
    return [item for item, key in zip(items, minted, strict=True) if item.key != key]


def has_attributes_beyond_references(stub: Entry) -> bool:
    """Whether a stub has an id, a kind, a state, residue or a second code, none of which a reference can give."""
    return bool(stub.id or stub.kind or stub.deprecated or stub.residue or len(stub.notations) > 1)


def is_plain_hierarchical_link(link: Link) -> bool:
    """Whether a link is a broader or narrower one with no finer kind, mark or residue, such as codes imply."""
    return link.kind in (LinkKind.BROADER, LinkKind.NARROWER) and not (link.mark or link.residue)


def are_links_given_by_codes(
    links: Iterable[tuple[Entry, Link]], entries: Iterable[Entry], kind: SchemeKind | None
) -> bool:
    """Whether these upward and downward links, each with its entry, are just the hierarchy of the entries' codes.

    It is so if 01.02 stands under 01, and so on throughout, with no link more or fewer.
    """
    stated = {(entry.key, link.target) if link.kind in UPWARD else (link.target, entry.key) for entry, link in links}
    return stated == {(child.key, parent.key) for child, parent in find_parents_by_code(entries, kind)}
