"""What the site holds, whatever the reader's language: its pages, where they lie, and what leads to each."""

import os
from collections import Counter

from bridge.messages import Message
from bridge.model.kinds import ASSOCIATIVE, DOWNWARD, MATCHES, EntryKind, LabelRole, LinkKind, NoteKind, SchemeKind
from bridge.model.languages import strip_subtags
from bridge.model.references import get_uri
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Group, Scheme, Vocabulary
from bridge.run import Run
from bridge.site.addresses import SiteLayout
from bridge.site.hierarchy import SiteHierarchy

# These links have no inverse in the model. Their targets' pages show them under these keys of `[link]` in wording.toml.
_BACKLINK_SECTIONS = {
    LinkKind.REPLACED_BY: "replaces",
    LinkKind.USE_TOGETHER: "combined-for",
    LinkKind.USE: "used-for",
    LinkKind.MEMBER: "in-group",
}
_HOUSEKEEPING_NOTES = frozenset({NoteKind.CREATOR, NoteKind.CREATED, NoteKind.MODIFIED})
_RUBRICS = (EntryKind.RUBRIC, EntryKind.CANCELLED_RUBRIC)
_LINKS_TO_MEMBERS = DOWNWARD | {LinkKind.MEMBER}


class SiteContents:
    """A vocabulary, with all that the pages need to know about it as a whole. Every `dict` here is by key."""

    def __init__(self, vocabulary: Vocabulary, run: Run, interface: str = "") -> None:
        """`interface` is the language that opens first; if it is empty, the labels decide. Warns of awkward URIs."""
        self.today = run.options.today
        self.schemes = vocabulary.schemes
        entry_counts = Counter(entry.scheme for entry in vocabulary.entries)
        self.main_scheme = max(self.schemes, key=lambda scheme: entry_counts[scheme.key], default=None)
        """The scheme that the front page describes."""
        self.entries = vocabulary.by_key()
        self.concepts = {concept.key: concept for concept in vocabulary.concepts()}
        self.groups = {key: entry for key, entry in self.entries.items() if isinstance(entry, Group)}
        self.bare_ascriptors = {key for key, entry in self.entries.items() if self._is_bare_ascriptor(entry)}
        """Ascriptors that have pages only for their URIs' sake. The index and the search lead to the concept."""

        self.pages: dict[str, Scheme | Entry] = {item.key: item for item in vocabulary}
        self.uris = {key: get_uri(item, run) for key, item in self.pages.items()}
        front_key = self.main_scheme.key if self.main_scheme else None
        self.layout = SiteLayout(run.options.base_uri, self.uris, front_key)
        self._warn_of_awkward_uris(run)

        self.hierarchy = self._build_concept_hierarchy()
        self.group_hierarchy = self._build_group_hierarchy()
        self.backlinks = self._collect_backlinks()
        self.is_classification = self._is_classification()

        self.label_counts = self._count_labels()
        self.languages = self._rank_languages()
        """The languages of the concepts' labels, commonest first. An empty string stands for no language."""
        self.full_languages = [
            language
            for language in self.languages
            if 2 * self.label_counts[language, LabelRole.PREFERRED] > len(self.concepts)
        ]
        """The languages in which most concepts have a preferred label."""
        main_language, *other_languages = self.languages or [""]
        self.index_languages = [main_language, *filter(None, other_languages)]
        """The languages that get an alphabetical index. The first also takes the terms that have no language."""
        self.default_interface = interface or ("ru" if self._is_mostly_russian() else "en")

    def count_totals(self) -> dict[str, int]:
        """The figures for the front page, by their keys in `[count]` of wording.toml."""
        concepts = self.concepts.values()
        related_pairs = {
            frozenset((concept.key, target))
            for concept in concepts
            for target in concept.targets(ASSOCIATIVE)
            if target in self.concepts
        }
        non_preferred_terms = {
            (label.text, strip_subtags(label.language))
            for entry in self.entries.values()
            for label in entry.labels
            if (isinstance(entry, Concept) and label.role is not LabelRole.PREFERRED)
            or (isinstance(entry, Ascriptor) and label.role is LabelRole.PREFERRED)
        }
        stub_count = sum(concept.only_referred_to for concept in concepts)
        return {
            "concepts": len(concepts) - stub_count,
            "non_preferred": len(non_preferred_terms),
            "hierarchical": sum(map(len, self.hierarchy.children.values())),
            "associative": len(related_pairs),
            "matches": sum(len(concept.targets(MATCHES)) for concept in concepts),
            "groups": len(self.groups),
            "deprecated": sum(concept.deprecated for concept in concepts),
            "absent": stub_count,
        }

    def find_uri_space(self) -> str:
        """What every concept's URI begins with, up to a `/`, `#` or `:`. Empty if they share no more than `http://`."""
        prefix = os.path.commonprefix([self.uris[key] for key in self.concepts])  # noqa: RUF071  (they are not paths)
        space = prefix[: max(map(prefix.rfind, "/#:")) + 1]
        return "" if space.endswith("//") or space.count(":") + space.count("/") < 2 else space

    def _is_bare_ascriptor(self, entry: Entry) -> bool:
        """Whether the entry says nothing but "use this one concept", which that concept's synonyms say too."""
        return (
            isinstance(entry, Ascriptor)
            and [link.kind for link in entry.links] == [LinkKind.USE]
            and entry.links[0].target in self.concepts
            and len(entry.labels) == 1
            and all(note.kind in _HOUSEKEEPING_NOTES for note in entry.notes)
        )

    def _build_concept_hierarchy(self) -> SiteHierarchy:
        children = {}
        for key, concept in self.concepts.items():
            children[key] = [target for target in concept.targets(DOWNWARD) if target in self.concepts]
        return SiteHierarchy(children)

    def _build_group_hierarchy(self) -> SiteHierarchy:
        """The systematic index: groups, with their smaller groups and their concepts below them."""
        members = {}
        for key, group in self.groups.items():
            targets = group.targets(_LINKS_TO_MEMBERS)
            members[key] = [target for target in targets if target in self.concepts or target in self.groups]
        leaves: dict[str, list[str]] = {member: [] for keys in members.values() for member in keys}
        return SiteHierarchy(leaves | members)

    def _collect_backlinks(self) -> dict[str, dict[str, list[str]]]:
        """The entries that link to each target, by the section of the target's page that lists them."""
        backlinks: dict[str, dict[str, list[str]]] = {}
        for key, entry in self.entries.items():
            if key in self.bare_ascriptors:
                continue
            for link in entry.links:
                if section := _BACKLINK_SECTIONS.get(link.kind):
                    backlinks.setdefault(link.target, {}).setdefault(section, []).append(key)
        return backlinks

    def _is_classification(self) -> bool:
        """Whether readers go by notations: most concepts are rubrics, or have a notation that extends a parent's."""
        if self.main_scheme and self.main_scheme.kind in (SchemeKind.RUBRICATOR, SchemeKind.UDC):
            return True
        notations = {key: concept.notations[0] for key, concept in self.concepts.items() if concept.notations}
        class_count = 0
        for key, notation in notations.items():
            parent_notations = tuple(notations[parent] for parent in self.hierarchy.parents[key] if parent in notations)
            if self.concepts[key].kind in _RUBRICS or notation.startswith(parent_notations):
                class_count += 1
        return 2 * class_count >= len(self.concepts)

    def _count_labels(self) -> Counter[tuple[str, LabelRole]]:
        """How many visible labels the concepts have in each language and role."""
        return Counter(
            (strip_subtags(label.language), label.role)
            for concept in self.concepts.values()
            for label in concept.labels
            if label.role is not LabelRole.HIDDEN
        )

    def _rank_languages(self) -> list[str]:
        """The labels' languages by their number of preferred labels. Russian wins a tie."""
        counts = self.label_counts
        languages = {language for language, _ in counts}
        return sorted(languages, key=lambda tag: (-counts[tag, LabelRole.PREFERRED], tag != "ru", tag))

    def _is_mostly_russian(self) -> bool:
        """Whether most concepts have a Russian name. Labels that give no language are judged by their letters."""
        if "ru" in self.full_languages:
            return True
        if "" not in self.full_languages:
            return False
        names = (concept.label().lower() for concept in self.concepts.values())
        return 2 * sum(any("а" <= letter <= "я" for letter in name) for name in names) > len(self.concepts)

    def _warn_of_awkward_uris(self, run: Run) -> None:
        """Warn of the URIs that do not lead to their pages on a plain web server."""
        layout = self.layout
        if outside := [key for key in layout.outside if key in self.concepts]:
            message = Message(
                "{outside:,} of {total:,} concepts have URIs outside {url}, such as {example}",
                outside=len(outside),
                total=len(self.concepts),
                url=layout.url,
                example=self.uris[outside[0]],
            )
            run.warn_of_input("uri-outside-site", message)
        redirected = set(layout.redirects.values())
        for key in layout.unreachable:
            uri, folder = self.uris[key], layout.folders[key]
            if key in redirected:
                message = Message(
                    "no folder can stand for {uri}, so only a server's rule can lead to its page, {folder}",
                    uri=uri,
                    folder=folder,
                )
            else:
                message = Message(
                    "no folder can stand for {uri}, so it does not lead to its page, {folder}", uri=uri, folder=folder
                )
            run.warn("uri-without-folder", message, at=self.pages[key])
