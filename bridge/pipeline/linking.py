"""`--vocabulary`: links each descriptor to its concept, and suggests concepts for the terms that have none."""

from collections import Counter
from collections.abc import Iterable, KeysView
from contextlib import closing
from functools import cached_property, lru_cache
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from bridge.findings import BridgeError, describe_system_error
from bridge.messages import Message
from bridge.model.document import Document
from bridge.model.kinds import USES, LabelRole, LinkKind, NoteKind
from bridge.model.pattern import Match, Subject, TermRole, Unit, UnitKind
from bridge.model.references import get_uri
from bridge.model.spelling import fold_spelling
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Vocabulary
from bridge.pipeline.account import UnlinkedTerm
from bridge.pipeline.formats import Kind
from bridge.pipeline.inputs import Input, read_vocabulary
from bridge.pipeline.options import pause_cycle_collection
from bridge.run import Options, Run

_NEAREST = 3
_LEAST_LIKENESS = 0.4
_SHORTLIST = 12
_POSTINGS_FOR_A_TERM = 1_000
"""How much of the index one suggestion may read, so that the work grows with the terms and not with the vocabulary."""


class _Target(NamedTuple):
    """A concept that a term may be linked to."""

    uri: str
    label: str
    language: str
    scheme: str
    number: str
    """The registration number of its scheme, in digits."""


class _LabelledTarget(NamedTuple):
    """A concept under one of its labels."""

    target: _Target
    text: str
    language: str
    role: LabelRole
    is_current: bool


class _Index:
    """A vocabulary's concepts by label and by code."""

    def __init__(self, vocabulary: Vocabulary, run: Run) -> None:
        self.by_label: dict[str, list[_LabelledTarget]] = {}
        self.by_code: dict[str, list[_Target]] = {}
        self.combinations: dict[str, list[str]] = {}
        """The descriptors that together replace an ascriptor."""
        schemes = {
            scheme.key: (
                get_uri(scheme, run),
                [note.text for note in scheme.notes if note.kind is NoteKind.REGISTRATION],
            )
            for scheme in vocabulary.schemes
        }
        entries = vocabulary.by_key()
        for concept in vocabulary.concepts():
            scheme, numbers = schemes.get(concept.scheme, ("", []))
            self._add_concept(concept, scheme, _keep_digits(min(numbers, default="")), run)
        for entry in vocabulary.entries:
            if isinstance(entry, Ascriptor):
                self._add_combination(entry, entries)

    def _add_concept(self, concept: Concept, scheme: str, number: str, run: Run) -> None:
        if not (headword := concept.headword()):
            return
        target = _Target(get_uri(concept, run), headword.text, headword.language, scheme, number)
        preferred = {label.language: label.text for label in concept.labels[::-1] if label.role is LabelRole.PREFERRED}
        for label in concept.labels:
            own = target
            if label.language != target.language and label.language in preferred:
                own = target._replace(label=preferred[label.language], language=label.language)
            named = _LabelledTarget(own, label.text, label.language, label.role, not concept.deprecated)
            self.by_label.setdefault(_fold_label(label.text), []).append(named)
        for code in concept.notations:
            self.by_code.setdefault(fold_spelling(code), []).append(target)

    def _add_combination(self, ascriptor: Ascriptor, entries: dict[str, Entry]) -> None:
        if any(link.kind is LinkKind.USE_TOGETHER for link in ascriptor.links):
            parts = [entries[key].label() for key in ascriptor.targets(USES) if key in entries]
            self.combinations[_fold_label(ascriptor.label())] = parts

    @cached_property
    def _postings(self) -> dict[str, list[str]]:
        """The labels that hold each trigram."""
        postings: dict[str, list[str]] = {}
        for key in sorted(self.by_label, key=len):  # of labels that share as much with a term, the shortest is nearest
            for trigram in _list_trigrams(key):
                postings.setdefault(trigram, []).append(key)
        return postings

    def find_nearest(self, term: str) -> list[str]:
        """The preferred labels of the concepts whose labels are most like a term."""
        key = _fold_label(term)
        if key in self.combinations:
            return self.combinations[key]
        trigrams = _list_trigrams(key)
        met: list[str] = []
        for posting in sorted((self._postings.get(trigram, []) for trigram in trigrams), key=len):
            met += posting[: _POSTINGS_FOR_A_TERM - len(met)]
        shortlist = Counter(met).most_common(_SHORTLIST)
        ranked = sorted((-_measure_likeness(trigrams, _list_trigrams(other)), other) for other, _ in shortlist)
        near = (self.by_label[other] for likeness, other in ranked if -likeness >= _LEAST_LIKENESS)
        return list(dict.fromkeys(named.target.label for named in chain.from_iterable(near)))[:_NEAREST]


# One process links against one vocabulary at a time. A forked worker finds the index already here.
_loaded: dict[tuple[object, ...], _Index] = {}


def load_vocabulary(path: str, run: Run) -> None:
    """Load the vocabulary before any document is read, and pass on what a user should know of it."""
    loading = Run(run.options)
    _loaded.clear()
    _loaded[_identify_vocabulary(path, run.options)] = _build_index(path, loading)
    run.ledger.findings += [finding for finding in loading.ledger.findings if finding.code == "no-base-uri"]
    if rejected := len(loading.ledger.rejects):
        run.warn_of_input(
            "vocabulary-damaged",
            Message.plural(
                "{count:,} record of {file} cannot be read, and links nothing",
                "{count:,} records of {file} cannot be read, and link nothing",
                count=rejected,
                file=path,
            ),
        )


def link_terms(document: Document, path: str, run: Run) -> None:
    """Give each descriptor its concept's URI, and each subject heading too if the vocabulary has it whole."""
    index = run.once(_Indexes)[path]
    for subject in document.subjects():
        if isinstance(subject, Unit):
            if subject.kind == UnitKind.DESCRIPTOR and not _link_term(subject, subject.code, index, run):
                run.ledger.unlinked[subject.text] += 1
        elif subject.terms and subject.terms[0].role in (TermRole.TOPIC, TermRole.PLACE):
            _link_term(subject, "", index, run)


def suggest_concepts(counter: Counter[str], path: str, run: Run) -> list[UnlinkedTerm]:
    """The terms that were not linked, the commonest first, each with the concepts nearest to it."""
    index = run.once(_Indexes)[path]
    commonest_first = sorted(counter.items(), key=lambda pair: (-pair[1], pair[0]))
    return [UnlinkedTerm(term, total, index.find_nearest(term)) for term, total in commonest_first]


class _Indexes(dict[str, _Index]):
    """A run's index for each path. A worker that has not inherited one loads it on first use."""

    def __init__(self, run: Run) -> None:
        self._options = run.options

    def __missing__(self, path: str) -> _Index:
        identity = _identify_vocabulary(path, self._options)
        if (index := _loaded.get(identity)) is None:
            _loaded.clear()
            index = _loaded[identity] = _build_index(path, Run(self._options))
        return self.setdefault(path, index)


def _identify_vocabulary(path: str, options: Options) -> tuple[object, ...]:
    """All that an index depends on, so that a changed file is loaded again."""
    try:
        status = Path(path).stat()
    except OSError as error:
        raise BridgeError(
            Message("cannot read the vocabulary {file}: {cause}", file=path, cause=describe_system_error(error))
        ) from error
    return path, status.st_size, status.st_mtime_ns, options.base_uri, repr(options.overlay)


def _build_index(path: str, run: Run) -> _Index:
    with pause_cycle_collection():
        source = Input(path, run)
        with closing(source.file):
            if Kind.VOCABULARY not in source.kinds:
                raise BridgeError(
                    Message(
                        "--vocabulary needs a thesaurus, and {file} holds {kind}", file=path, kind=source.kinds[0].noun
                    )
                )
            index = _Index(read_vocabulary([source], run), run)
    if not index.by_label:
        raise BridgeError(Message("--vocabulary needs a thesaurus, and {file} has no concept with a label", file=path))
    return index


def _link_term(subject: Subject, code: str, index: _Index, run: Run) -> bool:
    """Give a term the URI of the one concept that its label or code names. False if it still has none."""
    named = _find_by_label(subject, index)
    targets = _drop_repeats(match.target for match in named)
    if subject.uri:  # a link that the record already has is the cataloguer's, and stands
        targets = [target for target in targets if target.uri == subject.uri]
    elif code:
        targets = _find_by_code(subject, code, targets, index, run) or targets
    if len(targets) > 1:
        labels = ", ".join(f"«{target.label}»" for target in targets[:5])
        run.warn(
            "ambiguous-term", Message("«{term}» could be {labels}", term=subject.text, labels=labels), subject.origin
        )
    elif targets:
        uri, label, language, scheme, _ = targets[0]
        is_synonym = any(match.text == subject.text and match.role is LabelRole.ALTERNATIVE for match in named)
        subject.uri, subject.match = uri, Match(label, language, scheme, hidden=not is_synonym)
    return bool(subject.uri)


def _find_by_label(subject: Subject, index: _Index) -> list[_LabelledTarget]:
    """The best of the concepts that bear the term as a label."""
    number = _keep_digits(subject.thesaurus.number) if subject.thesaurus else ""
    language = subject.language if isinstance(subject, Unit) else ""

    def rank(named: _LabelledTarget) -> tuple[bool, ...]:
        is_cited = bool(number) and named.target.number == number
        in_language = named.language == (language or "ru")
        return is_cited, named.is_current, named.role is LabelRole.PREFERRED, named.text == subject.text, in_language

    candidates = index.by_label.get(_fold_label(subject.text), [])
    if len(candidates) < 2:
        return candidates
    best = max(map(rank, candidates))
    return [named for named in candidates if rank(named) == best]


def _find_by_code(subject: Subject, code: str, by_label: list[_Target], index: _Index, run: Run) -> list[_Target]:
    """The concepts with this code, preferring those that the label names too.

    A code means something only in its own thesaurus, so it is not tried in one registered under another number.
    """
    number = _keep_digits(subject.thesaurus.number) if subject.thesaurus else ""
    coded = _drop_repeats(
        target for target in index.by_code.get(fold_spelling(code), []) if not number or target.number in ("", number)
    )
    agreed = [target for target in by_label if any(target.uri == other.uri for other in coded)]
    if len(coded) == 1 and by_label and not agreed:
        message = Message(
            "the code {code} is that of «{concept}», and the label «{term}» is another's",
            code=code,
            concept=coded[0].label,
            term=subject.text,
        )
        run.warn("code-and-label-differ", message, subject.origin)
    return agreed or (coded if len(coded) == 1 or not by_label else [])


def _drop_repeats(targets: Iterable[_Target]) -> list[_Target]:
    return list({target.uri: target for target in targets}.values())


def _fold_label(text: str) -> str:
    """The key to look a label up by. It ignores spelling, and the kind of dash before a subheading."""
    key = fold_spelling(text)
    return key.replace(" — ", "--").replace(" – ", "--").replace(" -- ", "--") if " " in key else key


def _keep_digits(number: str) -> str:
    return "".join(filter(str.isdecimal, number))


@lru_cache(8_192)
def _list_trigrams(key: str) -> KeysView[str]:
    """The runs of three letters in each word, since thesauri invert their terms, as in НАСОСЫ ВАКУУМНЫЕ."""
    words = [f" {word} " for word in key[:200].replace("-", " ").split()]
    return dict.fromkeys([word[at : at + 3] for word in words for at in range(len(word) - 2)]).keys()


def _measure_likeness(one: KeysView[str], other: KeysView[str]) -> float:
    """Dice's coefficient."""
    return 2 * len(one & other) / (len(one) + len(other))
