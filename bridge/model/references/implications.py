"""Adds what a vocabulary's statements imply, each marked `implied`."""

from collections import defaultdict
from collections.abc import Iterable

from bridge.model.kinds import ASSOCIATIVE, DOWNWARD, UPWARD, EntryKind, LabelRole, LinkKind, NoteKind
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Group, Label, Link, Note

_OPPOSITES = (
    (LinkKind.BROADER, LinkKind.NARROWER),
    (LinkKind.GENUS, LinkKind.SPECIES),
    (LinkKind.WHOLE, LinkKind.PART),
    (LinkKind.OTHER_BROADER, LinkKind.OTHER_NARROWER),
    (LinkKind.SEE, LinkKind.SEEN_FROM),
)
INVERSE = {kind: kind for kind in ASSOCIATIVE} | dict(_OPPOSITES) | {second: first for first, second in _OPPOSITES}
FAMILY = {kind: family for family in (UPWARD, DOWNWARD, ASSOCIATIVE) for kind in family}
"""Any link of the right family answers a link: a 530 is inverse enough for a 522."""
LABELLING_USES = frozenset({LinkKind.USE, LinkKind.USE_ONE_OF})

_ByEnds = dict[tuple[str, str], Link]


def make_implied_link(kind: LinkKind, target: Entry, origin: str = "") -> Link:
    """A link that cites its target by the headword, or else by the first code."""
    link = Link(kind, target.key)
    link.implied, link.origin = True, origin
    if headword := target.headword():
        link.text, link.language = headword.text, headword.language
    if target.notations and not link.text:
        link.code = target.notations[0]
    return link


def add_inverses(entries: Iterable[Entry], by_key: dict[str, Entry]) -> None:
    """Add the missing other end of each link between concepts, such as a narrower link for a broader one."""
    upward: _ByEnds = {}
    downward: _ByEnds = {}
    associative: _ByEnds = {}
    of_family = {UPWARD: upward, DOWNWARD: downward, ASSOCIATIVE: associative}
    of_kind = {kind: of_family[family] for kind, family in FAMILY.items()}
    for entry in entries:
        if not isinstance(entry, Concept):
            continue
        for link in entry.links:
            if link.kind in of_kind:
                of_kind[link.kind][entry.key, link.target] = link
    for links, answers in ((upward, downward), (downward, upward), (associative, associative)):
        for (key, other), link in links.items():
            if (other, key) not in answers and isinstance(target := by_key.get(other), Concept):
                target.links.append(make_implied_link(INVERSE[link.kind], by_key[key], link.origin))


def index_groups_by_code(entries: Iterable[Entry]) -> dict[str, Entry]:
    """The groups of one scheme that a 313 can name: those whose code no other group has."""
    by_code = defaultdict(list)
    for entry in entries:
        if isinstance(entry, Group) and entry.notations:
            by_code[entry.notations[0]].append(entry)
    return {code: groups[0] for code, groups in by_code.items() if len(groups) == 1}


def find_memberships_by_hierarchy(entries: Iterable[Entry], by_key: dict[str, Entry]) -> list[tuple[str, str]]:
    """The keys of group and member, for each broader or narrower link that has a group at its top."""
    pairs = []
    for entry in entries:
        for link in entry.links:
            if link.kind in UPWARD and isinstance(by_key.get(link.target), Group):
                pairs.append((link.target, entry.key))
            elif link.kind in DOWNWARD and isinstance(entry, Group):
                pairs.append((entry.key, link.target))
    return pairs


def add_memberships(entries: list[Entry], by_key: dict[str, Entry]) -> None:
    """Make each entry that has a group's code (313) a member of the group, and give each member that code."""
    groups = [entry for entry in entries if isinstance(entry, Group)]
    if not groups:
        return
    by_code = index_groups_by_code(groups)
    implied_pairs = find_memberships_by_hierarchy(entries, by_key) + [
        (by_code[note.text].key, entry.key)
        for entry in entries
        for note in entry.notes
        if note.kind is NoteKind.SUBJECT_CODE and note.text in by_code
    ]
    for code, group in by_code.items():
        for link in group.links:
            if is_implied_by_code(group, link, by_key) and not link.implied:
                _add_subject_code(by_key[link.target], code, link.origin)
    stated = {(group.key, link.target) for group in groups for link in group.links if link.kind is LinkKind.MEMBER}
    for key, member in dict.fromkeys(implied_pairs):
        if (key, member) not in stated and member != key and isinstance(by_key.get(member), Concept | Group):
            by_key[key].links.append(make_implied_link(LinkKind.MEMBER, by_key[member]))


def is_implied_by_code(coded_group: Entry, link: Link, by_key: dict[str, Entry]) -> bool:
    """Whether a 313 with the group's code, in the member's own entry, would say all that this link does."""
    member = by_key.get(link.target)
    if link.kind is not LinkKind.MEMBER or link.mark or link.residue or not isinstance(member, Concept | Group):
        return False
    return member.scheme == coded_group.scheme and member is not coded_group and not member.only_referred_to


def _add_subject_code(member: Entry, code: str, origin: str) -> None:
    if not any(note.kind is NoteKind.SUBJECT_CODE and note.text == code for note in member.notes):
        member.notes.append(Note(NoteKind.SUBJECT_CODE, code, origin=origin, implied=True))


def choose_synonym_role(ascriptor: Entry) -> LabelRole:
    """The role that an ascriptor's headword has as a label of the concept to use instead."""
    return LabelRole.HIDDEN if ascriptor.kind is EntryKind.REJECTED_TERM else LabelRole.ALTERNATIVE


def add_ascriptor_labels(entries: Iterable[Entry], by_key: dict[str, Entry]) -> None:
    """Add an ascriptor's headword as a label to each concept that may replace it alone."""
    known_labels: dict[str, set[tuple[str, str]]] = {}
    for entry in entries:
        if not isinstance(entry, Ascriptor) or not (headword := entry.headword()):
            continue
        name = (headword.text, headword.language)
        for link in entry.links:
            target = by_key.get(link.target)
            if link.kind not in LABELLING_USES or not isinstance(target, Concept):
                continue
            if target.key not in known_labels:
                known_labels[target.key] = {(label.text, label.language) for label in target.labels}
            if name not in known_labels[target.key]:
                known_labels[target.key].add(name)
                target.labels.append(Label(*name, choose_synonym_role(entry), implied=True, origin=link.origin))
