"""What a writer must settle for the whole vocabulary before its first record."""

from bridge.model.kinds import LabelKind, LabelRole
from bridge.model.references import get_uri
from bridge.model.references.completion import group_by_scheme
from bridge.model.references.keys import Keys, mint_keys, propose_key
from bridge.model.vocabulary import Described, Entry, Scheme, Vocabulary
from bridge.run import PLACEHOLDER_BASE, Run

Name = tuple[str, str]
"""`uri` or `key`, and its value."""


class Plan:
    def __init__(self, vocabulary: Vocabulary, forms: dict[str, dict[str, str]], run: Run) -> None:
        """`forms` say, by scheme, how each kind of link that has a tag there cites its target."""
        self.by_key = vocabulary.by_key()
        self.unrecorded = _unrecorded(vocabulary, forms)
        """The keys of the concepts that references alone will bring back."""
        recorded = [entry for entry in vocabulary.entries if entry.key not in self.unrecorded]
        grouped = group_by_scheme(recorded)
        self.sources: list[tuple[Scheme | None, list[Entry]]] = [
            (scheme, grouped.pop(scheme.key, [])) for scheme in vocabulary.schemes
        ]
        if grouped:
            self.sources.append((None, [entry for entries in grouped.values() for entry in entries]))
        self.names = _names(vocabulary.schemes, [entry for _, entries in self.sources for entry in entries], run)
        """What a reader has to be told, by key, for each scheme and entry whose key it would not arrive at."""
        self._run = run

    def address(self, key: str) -> str:
        """The key that a reader will know this entry by."""
        return self.names[key][1] if key in self.names else key

    def is_found_again(self, concept: Entry) -> bool:
        """Whether a reader that meets only references to it will give it the same key."""
        wanted = propose_key(concept)
        return concept.key == wanted or concept.key.rstrip("0123456789") == f"{wanted}-"

    def outside_address(self, concept: Entry) -> str:
        return _name(concept, self._run)[1]


def _names(schemes: list[Scheme], entries: list[Entry], run: Run) -> dict[str, Name]:
    names = {each.key: _name(each, run) for each in (*schemes, *entries) if each.uri}
    # Naming one frees or takes a key that another may want, so a second look follows, and the third names them all.
    for look in range(3):
        schemes = [scheme for scheme in schemes if scheme.key not in names]
        entries = [entry for entry in entries if entry.key not in names]
        minted = mint_keys(schemes, entries, Keys(value for _, value in names.values()))
        odd = [each for each, key in zip([*schemes, *entries], minted, strict=True) if each.key != key]
        if not odd:
            break
        names |= {each.key: _name(each, run) for each in (odd if look < 2 else [*schemes, *entries])}
    return names


def _name(described: Described, run: Run) -> Name:
    is_published = described.uri or described.base not in ("", PLACEHOLDER_BASE)
    return ("uri", get_uri(described, run)) if is_published else ("key", described.key)


def _unrecorded(vocabulary: Vocabulary, forms: dict[str, dict[str, str]]) -> set[str]:
    bare = {entry.key: entry for entry in vocabulary.entries if entry.only_referred_to and _is_bare(entry)}
    cited: set[str] = set()
    cut_short: set[str] = set()
    for entry in vocabulary.entries if bare else ():
        for link in entry.links:
            if not link.implied and (target := bare.get(link.target)):
                form = forms.get(entry.scheme, {}).get(link.kind)
                is_whole = form is not None and (form != "name" or not target.notations)
                (cited if is_whole and entry.scheme == target.scheme else cut_short).add(link.target)
    return cited - cut_short


def _is_bare(concept: Entry) -> bool:
    """It has nothing but what a reference can give: a name and a code."""
    labels = [(each.role, each.kind, each.mark, each.residue) for each in concept.labels if not each.implied]
    says_more = concept.id or concept.kind or concept.deprecated or concept.residue or len(concept.notations) > 1
    return (
        not says_more
        and labels in ([], [(LabelRole.PREFERRED, LabelKind.PLAIN, "", ())])
        and bool(labels or concept.notations)
        and all(fact.implied for facts in (concept.notes, concept.links) for fact in facts)
    )
