"""Labels, notations and notes: missing, malformed or shared."""

import re
from collections import Counter

from bridge.model.kinds import EntryKind, LabelRole, NoteKind
from bridge.model.languages import is_tag, strip_subtags
from bridge.model.spelling import fold_spelling
from bridge.model.vocabulary import Concept, Entry, Label, Vocabulary
from bridge.quality.alphabets import look_alikes
from bridge.run import Run

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\xad\u200b\u2028\u2029\ufeff\ufffd]")
_RUBRICS = (EntryKind.RUBRIC, EntryKind.CANCELLED_RUBRIC)
_DOCUMENTATION = frozenset(
    map(NoteKind, "general definition strict-definition explanation scope example editorial history change".split())
)


def check_labels(vocabulary: Vocabulary, run: Run) -> None:
    entries = [entry for entry in vocabulary.entries if not entry.only_referred_to]
    concepts = [entry for entry in entries if isinstance(entry, Concept)]
    for entry in entries:
        for label in entry.labels:
            if not label.implied:
                _form(label, entry, run)
    for concept in concepts:
        if not any(label.role is LabelRole.PREFERRED for label in concept.labels):
            run.warn("no-preferred-label", f"{name(concept)} has no preferred label", at=concept)
    _languages(concepts, run)
    _shared_labels([concept for concept in concepts if not concept.deprecated], run)
    if bare := [each for each in concepts if not any(note.kind in _DOCUMENTATION for note in each.notes)]:
        message = f"{len(bare):,} of {len(concepts):,} concepts, such as {name(bare[0])}, have no definition or note"
        run.warn_of_input("undocumented-concepts", message)


def name(entry: Entry) -> str:
    """An entry as a message calls it."""
    headword = entry.headword()
    words = " ".join([*entry.notations[:1], *([headword.text] if headword else [])])
    return f"«{words}»" if words else f"<{entry.key}>"


def _form(label: Label, entry: Entry, run: Run) -> None:
    if not label.text.strip():
        run.warn("label-malformed", f"{name(entry)} has an empty label", label.origin, entry)
    elif stray := _UNPRINTABLE.search(label.text):
        run.warn("label-malformed", f"«{label.text}» holds the character U+{ord(stray[0]):04X}", label.origin, entry)
    elif label.text != label.text.strip():
        run.warn("label-malformed", f"«{label.text}» begins or ends with a blank", label.origin, entry)
    if not label.language:
        run.warn("no-language", f"«{label.text}» has no language", label.origin, entry)
    elif not is_tag(label.language):
        run.warn("no-language", f"«{label.text}» has {label.language!r}, which is no language tag", label.origin, entry)
    for message in look_alikes(label.text):
        run.warn("mixed-alphabets", message, label.origin, entry)


def _languages(concepts: list[Concept], run: Run) -> None:
    """A language of half the scheme is expected of each concept. A rarer one is reported once."""
    used = [
        dict.fromkeys(strip_subtags(each.language) for each in concept.labels if each.language) for concept in concepts
    ]
    sizes = Counter(concept.scheme for concept in concepts)
    counts = Counter((each.scheme, tag) for each, tags in zip(concepts, used, strict=True) for tag in tags)
    expected: dict[str, list[str]] = {}
    for (scheme, tag), count in counts.items():
        if 2 * count >= sizes[scheme]:
            expected.setdefault(scheme, []).append(tag)
        else:
            run.warn_of_input("language-missing", f"only {count:,} of {sizes[scheme]:,} concepts have a label in {tag}")
    for concept, tags in zip(concepts, used, strict=True):
        if tags and (missing := [tag for tag in expected.get(concept.scheme, ()) if tag not in tags]):
            run.warn("language-missing", f"{name(concept)} has no label in {', '.join(missing)}", at=concept)


def _shared_labels(concepts: list[Concept], run: Run) -> None:
    """Two concepts may share a synonym, and a rubric is told from its namesakes by its code."""
    named = [concept for concept in concepts if not (concept.kind in _RUBRICS and concept.notations)]
    owners: dict[tuple[str, str, str], Concept] = {}
    for role in (LabelRole.PREFERRED, LabelRole.ALTERNATIVE):
        for concept in named:
            for label in (each for each in concept.labels if each.role is role and each.text.strip()):
                key = concept.scheme, label.language.lower(), fold_spelling(label.text)
                owner = owners.setdefault(key, concept) if role is LabelRole.PREFERRED else owners.get(key, concept)
                # The reader has already reported two entries with one headword.
                if owner is not concept and not (label is concept.headword() and _headword(owner) == key[2]):
                    message = f"its {role} label «{label.text}» is the preferred label of {_whereabouts(owner)}"
                    run.warn("label-clash", message, label.origin, concept)


def _headword(entry: Entry) -> str:
    headword = entry.headword()
    return fold_spelling(headword.text) if headword else ""


def _whereabouts(entry: Entry) -> str:
    return f"<{entry.uri}>" if entry.uri else f"{name(entry)} (record {entry.number})"
