"""What the site holds, in any language: its pages, where they lie, and what leads to each."""

import os
from collections import Counter

from bridge.model.kinds import ASSOCIATIVE, DOWNWARD, MATCHES, EntryKind, LabelRole, LinkKind, NoteKind, SchemeKind
from bridge.model.languages import strip_subtags
from bridge.model.references import get_uri
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Group, Scheme, Vocabulary
from bridge.run import Run
from bridge.site.addresses import Layout
from bridge.site.hierarchy import Hierarchy

_LEADING_BACK = {
    LinkKind.REPLACED_BY: "replaces",
    LinkKind.USE_TOGETHER: "combined-for",
    LinkKind.USE: "used-for",
    LinkKind.MEMBER: "in-group",
}
_HOUSEKEEPING = frozenset({NoteKind.CREATOR, NoteKind.CREATED, NoteKind.MODIFIED})
_RUBRICS = (EntryKind.RUBRIC, EntryKind.CANCELLED_RUBRIC)
_IN_GROUP = DOWNWARD | {LinkKind.MEMBER}


class Contents:
    def __init__(self, vocabulary: Vocabulary, run: Run, interface: str = "") -> None:
        self.today = run.options.today
        self.schemes = vocabulary.schemes
        self.entries = vocabulary.by_key()
        self.concepts = {each.key: each for each in vocabulary.concepts()}
        self.groups = {key: each for key, each in self.entries.items() if isinstance(each, Group)}
        self.pages: dict[str, Scheme | Entry] = {each.key: each for each in vocabulary}
        self.mere_referrals = {key for key, each in self.entries.items() if self._only_refers(each)}
        """Ascriptors whose pages are there for their URIs' sake. A reader is led straight to the concept."""
        self.uris = {key: get_uri(each, run) for key, each in self.pages.items()}
        sizes = Counter(each.scheme for each in vocabulary.entries)
        self.scheme = max(self.schemes, key=lambda each: sizes[each.key], default=None)
        """The source that the front page describes."""
        self.layout = Layout(run.options.base_uri, self.uris, self.scheme.key if self.scheme else None)
        self._warn_of_addresses(run)

        self.hierarchy = Hierarchy({key: self._below(each, DOWNWARD) for key, each in self.concepts.items()})
        members = {key: self._below(each, _IN_GROUP) for key, each in self.groups.items()}
        self.systematic = Hierarchy({member: [] for listed in members.values() for member in listed} | members)
        self.leading_back = self._leading_back()
        self.is_classification = self._is_classification()

        self.terms = self._terms()
        """How many labels the concepts have in each language and role."""
        named = {language: total for (language, role), total in self.terms.items() if role is LabelRole.PREFERRED}
        self.languages = sorted(
            {language for language, _ in self.terms}, key=lambda each: (-named.get(each, 0), each != "ru", each)
        )
        self.full_languages = [each for each in self.languages if 2 * named.get(each, 0) > len(self.concepts)]
        """Those in which most concepts have a name."""
        self.interface = interface or ("ru" if "ru" in self.full_languages or self._looks_russian() else "en")

    def counts(self) -> dict[str, int]:
        concepts = self.concepts.values()
        related = {
            frozenset((each.key, target))
            for each in concepts
            for target in each.targets(ASSOCIATIVE)
            if target in self.concepts
        }
        non_preferred = {
            (label.text, strip_subtags(label.language))
            for each in self.entries.values()
            for label in each.labels
            if (isinstance(each, Concept) and label.role is not LabelRole.PREFERRED)
            or (isinstance(each, Ascriptor) and label.role is LabelRole.PREFERRED)
        }
        absent = sum(each.only_referred_to for each in concepts)
        return {
            "concepts": len(concepts) - absent,
            "non_preferred": len(non_preferred),
            "hierarchical": sum(map(len, self.hierarchy.children.values())),
            "associative": len(related),
            "matches": sum(len(each.targets(MATCHES)) for each in concepts),
            "groups": len(self.groups),
            "deprecated": sum(each.deprecated for each in concepts),
            "absent": absent,
        }

    def uri_space(self) -> str:
        """What every concept's URI begins with, up to a separator."""
        common = os.path.commonprefix([self.uris[key] for key in self.concepts])  # noqa: RUF071  (they are not paths)
        space = common[: max(map(common.rfind, "/#:")) + 1]
        return "" if space.endswith("//") or space.count(":") + space.count("/") < 2 else space

    def _only_refers(self, item: Entry) -> bool:
        return (
            isinstance(item, Ascriptor)
            and [link.kind for link in item.links] == [LinkKind.USE]
            and item.links[0].target in self.concepts
            and len(item.labels) == 1
            and all(note.kind in _HOUSEKEEPING for note in item.notes)
        )

    def _below(self, entry: Entry, kinds: frozenset[LinkKind]) -> list[str]:
        in_group = isinstance(entry, Group)
        return [key for key in entry.targets(kinds) if key in self.concepts or (in_group and key in self.groups)]

    def _leading_back(self) -> dict[str, dict[str, list[str]]]:
        """For the links that have no inverse: by target, then by the name of the way back, where they come from."""
        back: dict[str, dict[str, list[str]]] = {}
        for key, entry in self.entries.items():
            for link in entry.links if key not in self.mere_referrals else ():
                if name := _LEADING_BACK.get(link.kind):
                    back.setdefault(link.target, {}).setdefault(name, []).append(key)
        return back

    def _is_classification(self) -> bool:
        """Whether notations are what readers go by, rather than mere record numbers."""
        if self.scheme and self.scheme.kind in (SchemeKind.RUBRICATOR, SchemeKind.UDC):
            return True
        codes = {key: each.notations[0] for key, each in self.concepts.items() if each.notations}
        rubrics = sum(
            self.concepts[key].kind in _RUBRICS
            or any(above in codes and code.startswith(codes[above]) for above in self.hierarchy.parents[key])
            for key, code in codes.items()
        )
        return 2 * rubrics >= len(self.concepts)

    def _terms(self) -> Counter[tuple[str, LabelRole]]:
        return Counter(
            (strip_subtags(label.language), label.role)
            for each in self.concepts.values()
            for label in each.labels
            if label.role is not LabelRole.HIDDEN
        )

    def _looks_russian(self) -> bool:
        """For labels that do not say their language."""
        untagged = (each.label().lower() for each in self.concepts.values() if "" in self.full_languages)
        return 2 * sum(any("а" <= letter <= "я" for letter in label) for label in untagged) > len(self.concepts)

    def _warn_of_addresses(self, run: Run) -> None:
        if outside := [key for key in self.layout.outside if key in self.concepts]:
            message = f"{len(outside):,} of {len(self.concepts):,} concepts have URIs outside {self.layout.url}"
            run.warn_of_input("uri-outside-site", f"{message}, such as {self.uris[outside[0]]}")
        ruled = set(self.layout.redirects.values())
        for key in self.layout.unreachable:
            needs = "only a server's rule can lead" if key in ruled else "it does not lead"
            message = f"no folder can stand for {self.uris[key]}, so {needs} to its page, {self.layout.homes[key]}"
            run.warn("uri-without-folder", message, at=self.pages[key])
