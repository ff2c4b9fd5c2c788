"""What must be said of a vocabulary's schemes and keys, beyond what a reader would make of its records."""

from collections import Counter

from bridge.marc.vocabulary.drafts import Draft, base_of
from bridge.marc.vocabulary.plan import Plan
from bridge.marc.vocabulary.remarks import Remark
from bridge.marc.vocabulary.schemes import Declaration, commonest_kind, implied_scheme
from bridge.model.references.keys import Keys, mint_keys, propose_key
from bridge.model.vocabulary import Scheme
from bridge.run import PLACEHOLDER_BASE


class Declarations:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        members: dict[str, list[Draft]] = {}
        for draft in plan.drafts.values():
            members.setdefault(draft.entry.scheme if draft.entry.scheme in plan.schemes else "", []).append(draft)
        self.of_scheme: dict[str, Declaration] = {}
        self.claims: dict[str, str] = {}
        """The key of the scheme that each source code stands for."""
        self.remarks: dict[str, list[Remark]] = {}
        """By the key of the entry whose record holds them."""
        for key in dict.fromkeys([*members, *plan.schemes]):
            self._declare(plan.schemes.get(key, Scheme()), members.get(key, []), len({*members, *plan.schemes}) == 1)
        self.odd_keys = self._odd_keys()

    def _declare(self, scheme: Scheme, drafts: list[Draft], is_alone: bool) -> None:
        plan = self._plan
        declaration = self.of_scheme[scheme.key] = Declaration(
            scheme, usual=commonest_kind([each.entry for each in drafts])
        )
        namings = [draft.naming for draft in drafts]
        codes = [code for code, _ in Counter(each.code for each in namings).most_common() if code not in self.claims]
        if codes:
            declaration.code, self.claims[codes[0]] = codes[0], scheme.key
        minting = (each for each in drafts if each.is_ours and not each.entry.uri)
        bases = (base_of(each.entry, plan.run) if each.uri else each.entry.base for each in minting)
        declaration.base = next((base for base in bases if base not in ("", PLACEHOLDER_BASE)), "")
        is_implied = (
            {naming.code for naming in namings} == {declaration.code}
            and not (declaration.usual or declaration.base)
            and scheme == implied_scheme(namings[0], plan.crosswalk.systems, is_alone)
        )
        if not is_implied:
            holder = drafts[0].entry.key if drafts else next(iter(plan.drafts), "")
            self.remarks.setdefault(holder, []).append(declaration.remark())

    def _odd_keys(self) -> set[str]:
        """The keys that a reader would not give again by itself."""
        plan = self._plan
        drafts = [draft for draft in plan.drafts.values() if not (draft.entry.uri or self.is_minted(draft))]
        entries = [draft.entry for draft in drafts]
        taken = Keys({*plan.schemes, *plan.drafts} - {entry.key for entry in entries})
        by_label = [each for each in drafts if not (each.entry.notations or each.entry.id)]
        odd = {each.entry.key for each in by_label if each.label is not each.entry.headword()}
        if odd or mint_keys([], entries, taken) != [entry.key for entry in entries]:
            odd |= {entry.key for entry in entries if entry.key != propose_key(entry)}
        return odd

    def is_minted(self, draft: Draft) -> bool:
        """Whether a reader will take its 024 for its key under the scheme's base."""
        declaration = self.of_scheme.get(draft.entry.scheme)
        base = declaration.base if declaration else ""
        return bool(draft.uri and base and not draft.entry.uri and base == base_of(draft.entry, self._plan.run))
