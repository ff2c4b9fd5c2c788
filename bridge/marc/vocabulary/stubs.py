"""A concept that is only referred to needs no record, so long as the references tell all there is to it."""

from collections import defaultdict

from bridge.model.kinds import MATCHES, LinkKind, NoteKind
from bridge.model.references.implications import FAMILY, INVERSE, LABELLING_USES
from bridge.model.references.lookup import fold_code
from bridge.model.spelling import fold_spelling
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Label, Link, Vocabulary

Referrers = list[tuple[Entry, Link]]


def mere_references(vocabulary: Vocabulary) -> dict[str, Referrers]:
    """The key of each such concept, and who refers to it."""
    stubs = {entry.key: entry for entry in vocabulary.entries if entry.only_referred_to}
    referrers: dict[str, Referrers] = defaultdict(list)
    for entry in vocabulary.entries if stubs else ():
        if not entry.only_referred_to:
            for link in entry.links:
                if link.target in stubs and not (link.kind in MATCHES and stubs[link.target].uri):
                    referrers[link.target].append((entry, link))
    return {key: found for key, found in referrers.items() if _follows_from(stubs[key], found)}


def name_of(scheme: str, text: str, code: str) -> tuple[str, str]:
    """References that have the same name, and no target, make one concept."""
    return scheme, fold_code(code) if code else fold_spelling(text)


def _follows_from(stub: Entry, referrers: Referrers) -> bool:
    headword = stub.headword()
    if type(stub) is not Concept or stub.kind or stub.id or stub.deprecated or stub.residue or stub.notations[1:]:
        return False
    if headword and not (headword.text and headword == Label(headword.text, headword.language)):
        return False
    codes = {source.notations[0] for source, link in referrers if link.kind is LinkKind.MEMBER and source.notations}
    return (
        bool(headword or any(stub.notations))
        and not any(link.kind in MATCHES for _, link in referrers)  # a match can give only a URI
        and stub.uri in ("", stub.key)
        and stub.scheme == referrers[0][0].scheme
        and all(note.kind is NoteKind.SUBJECT_CODE and (note.implied or note.text in codes) for note in stub.notes)
        and _labels_follow(stub, referrers)
        and _links_follow(stub, referrers)
    )


def _labels_follow(stub: Entry, referrers: Referrers) -> bool:
    headword = stub.headword()
    uses = (
        source.headword() for source, link in referrers if isinstance(source, Ascriptor) and link.kind in LABELLING_USES
    )
    borne = {(label.text, label.language) for label in uses if label}
    return all(
        label is headword or ((label.text, label.language) in borne and not (label.mark or label.residue))
        for label in stub.labels
    )


def _links_follow(stub: Entry, referrers: Referrers) -> bool:
    answers: dict[tuple[object, str], tuple[LinkKind, str]] = {}
    for source, link in referrers:
        if link.kind in INVERSE and isinstance(source, Concept):
            answers.setdefault((FAMILY[link.kind], source.key), (INVERSE[link.kind], source.key))
    possible = {(INVERSE.get(link.kind), source.key) for source, link in referrers}
    stated = [(link.kind, link.target) for link in stub.links if not (link.mark or link.residue)]
    return len(stub.links) == len(stated) == len(answers) and possible.issuperset(stated)
