"""A rubricator's hierarchy is in its codes, and needs no fields unless it departs from them."""

from collections.abc import Sequence

from bridge.gost.folia.usage import FORMAT
from bridge.model.kinds import DOWNWARD, UPWARD, LinkKind, SchemeKind
from bridge.model.references.hierarchy import CODED_SCHEMES, find_parents_by_code
from bridge.model.residue import Residue
from bridge.model.vocabulary import Concept, Entry

STATED_HIERARCHY = Residue(FORMAT, "hierarchy", "stated")
"""On a scheme whose records spell out the very hierarchy that its codes give."""


def follows_codes(entries: Sequence[Entry], kind: SchemeKind | None, *, stated_only: bool = False) -> bool:
    """Whether there is a hierarchy, and the codes alone would give it again."""
    if kind not in CODED_SCHEMES:
        return False
    pairs = set()
    for entry in entries:
        for link in entry.links if isinstance(entry, Concept) else ():
            if (link.kind in UPWARD or link.kind in DOWNWARD) and not (stated_only and link.implied):
                if link.kind not in (LinkKind.BROADER, LinkKind.NARROWER) or link.mark or link.residue:
                    return False
                pairs.add((entry.key, link.target) if link.kind in UPWARD else (link.target, entry.key))
    return bool(pairs) and pairs == {(child.key, parent.key) for child, parent in find_parents_by_code(entries, kind)}
