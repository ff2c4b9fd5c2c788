"""`--vocabulary`: links each descriptor to its concept, and suggests concepts for the terms that have none."""

from collections import Counter
from collections.abc import Iterable, KeysView
from contextlib import closing
from functools import cached_property, lru_cache
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from bridge.findings import BridgeError
from bridge.model.document import Document
from bridge.model.kinds import USES, LabelRole, LinkKind, NoteKind
from bridge.model.pattern import Match, Subject, TermRole, Unit, UnitKind
from bridge.model.references import get_uri
from bridge.model.spelling import fold_spelling
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Vocabulary
from bridge.pipeline.formats import Kind
from bridge.pipeline.inputs import Input, read_vocabulary
from bridge.pipeline.options import without_cycle_collection
from bridge.pipeline.report import UnlinkedTerm
from bridge.run import Options, Run

_NEAREST = 3
_LEAST_LIKENESS = 0.4
_SHORTLIST = 12
_POSTINGS_FOR_A_TERM = 1_000
"""How much of the index one suggestion may read, so that the work grows with the terms and not with the vocabulary."""


class _Target(NamedTuple):
    uri: str
    label: str
    language: str
    scheme: str
    number: str
    """The registration number of its scheme, in digits."""


class _Named(NamedTuple):
    """A concept under one of its labels."""

    target: _Target
    text: str
    language: str
    role: LabelRole
    is_current: bool


class _Index:
    def __init__(self, vocabulary: Vocabulary, run: Run) -> None:
        self.by_label: dict[str, list[_Named]] = {}
        self.by_code: dict[str, list[_Target]] = {}
        self.combinations: dict[str, list[str]] = {}
        """The descriptors that together replace an ascriptor."""
        schemes = {
            scheme.key: (get_uri(scheme, run), [n.text for n in scheme.notes if n.kind is NoteKind.REGISTRATION])
            for scheme in vocabulary.schemes
        }
        entries = vocabulary.by_key()
        for concept in vocabulary.concepts():
            scheme, numbers = schemes.get(concept.scheme, ("", []))
            self._add(concept, scheme, _digits(min(numbers, default="")), run)
        for entry in vocabulary.entries:
            if isinstance(entry, Ascriptor):
                self._add_combination(entry, entries)

    def _add(self, concept: Concept, scheme: str, number: str, run: Run) -> None:
        if not (headword := concept.headword()):
            return
        target = _Target(get_uri(concept, run), headword.text, headword.language, scheme, number)
        preferred = {each.language: each.text for each in concept.labels[::-1] if each.role is LabelRole.PREFERRED}
        for label in concept.labels:
            own = target
            if label.language != target.language and label.language in preferred:
                own = target._replace(label=preferred[label.language], language=label.language)
            named = _Named(own, label.text, label.language, label.role, not concept.deprecated)
            self.by_label.setdefault(_key(label.text), []).append(named)
        for code in concept.notations:
            self.by_code.setdefault(fold_spelling(code), []).append(target)

    def _add_combination(self, ascriptor: Ascriptor, entries: dict[str, Entry]) -> None:
        if any(link.kind is LinkKind.USE_TOGETHER for link in ascriptor.links):
            parts = [entries[key].label() for key in ascriptor.targets(USES) if key in entries]
            self.combinations[_key(ascriptor.label())] = parts

    @cached_property
    def _postings(self) -> dict[str, list[str]]:
        postings: dict[str, list[str]] = {}
        for key in sorted(self.by_label, key=len):  # of labels that share as much with a term, the shortest is nearest
            for trigram in _trigrams(key):
                postings.setdefault(trigram, []).append(key)
        return postings

    def nearest(self, term: str) -> list[str]:
        """The preferred labels of the concepts whose labels are most like a term."""
        key = _key(term)
        if key in self.combinations:
            return self.combinations[key]
        trigrams = _trigrams(key)
        met: list[str] = []
        for posting in sorted((self._postings.get(each, []) for each in trigrams), key=len):
            met += posting[: _POSTINGS_FOR_A_TERM - len(met)]
        shortlist = Counter(met).most_common(_SHORTLIST)
        ranked = sorted((-_likeness(trigrams, _trigrams(other)), other) for other, _ in shortlist)
        near = (self.by_label[other] for likeness, other in ranked if -likeness >= _LEAST_LIKENESS)
        return list(dict.fromkeys(named.target.label for named in chain.from_iterable(near)))[:_NEAREST]


# One process links against one vocabulary at a time. A forked worker finds the index already here.
_loaded: dict[tuple[object, ...], _Index] = {}


def prepare(path: str, run: Run) -> None:
    """Load the vocabulary before any document is read, and pass on what a user should know of it."""
    quiet = Run(run.options)
    _loaded.clear()
    _loaded[_identity(path, run.options)] = _load(path, quiet)
    run.ledger.findings += [each for each in quiet.ledger.findings if each.code == "no-base-uri"]
    if rejected := len(quiet.ledger.rejects):
        run.warn_of_input("vocabulary-damaged", f"{rejected} records of {path} cannot be read, and link nothing")


def link(document: Document, path: str, run: Run) -> None:
    """Give each descriptor its concept's URI, and each subject heading too if the vocabulary has it whole."""
    index = run.once(_Indexes)[path]
    for subject in document.subjects():
        if isinstance(subject, Unit):
            if subject.kind == UnitKind.DESCRIPTOR and not _linked(subject, subject.code, index, run):
                run.ledger.unlinked[subject.text] += 1
        elif subject.terms and subject.terms[0].role in (TermRole.TOPIC, TermRole.PLACE):
            _linked(subject, "", index, run)


def unlinked_terms(counter: Counter[str], path: str, run: Run) -> list[UnlinkedTerm]:
    index = run.once(_Indexes)[path]
    commonest_first = sorted(counter.items(), key=lambda pair: (-pair[1], pair[0]))
    return [UnlinkedTerm(term, total, index.nearest(term)) for term, total in commonest_first]


class _Indexes(dict[str, _Index]):
    def __init__(self, run: Run) -> None:
        self._options = run.options

    def __missing__(self, path: str) -> _Index:
        identity = _identity(path, self._options)
        if (index := _loaded.get(identity)) is None:
            _loaded.clear()
            index = _loaded[identity] = _load(path, Run(self._options))
        return self.setdefault(path, index)


def _identity(path: str, options: Options) -> tuple[object, ...]:
    try:
        status = Path(path).stat()
    except OSError as error:
        raise BridgeError(f"cannot read the vocabulary {path}: {error.strerror}") from error
    return path, status.st_size, status.st_mtime_ns, options.base_uri, repr(options.overlay)


def _load(path: str, run: Run) -> _Index:
    with without_cycle_collection():
        source = Input(path, run)
        with closing(source.source):
            if Kind.VOCABULARY not in source.kinds:
                raise BridgeError(f"--vocabulary needs a thesaurus, and {path} holds {source.kinds[0]}")
            index = _Index(read_vocabulary([source], run), run)
    if not index.by_label:
        raise BridgeError(f"--vocabulary needs a thesaurus, and {path} has no concept with a label")
    return index


def _linked(subject: Subject, code: str, index: _Index, run: Run) -> bool:
    named = _by_label(subject, index)
    targets = _distinct(each.target for each in named)
    if subject.uri:  # a link that the record already has is the cataloguer's, and stands
        targets = [each for each in targets if each.uri == subject.uri]
    elif code:
        targets = _by_code(subject, code, targets, index, run) or targets
    if len(targets) > 1:
        labels = ", ".join(f"«{each.label}»" for each in targets[:5])
        run.warn("ambiguous-term", f"«{subject.text}» could be {labels}", subject.origin)
    elif targets:
        uri, label, language, scheme, _ = targets[0]
        is_synonym = any(each.text == subject.text and each.role is LabelRole.ALTERNATIVE for each in named)
        subject.uri, subject.match = uri, Match(label, language, scheme, hidden=not is_synonym)
    return bool(subject.uri)


def _by_label(subject: Subject, index: _Index) -> list[_Named]:
    """The best of the concepts that bear the term as a label."""
    number = _digits(subject.thesaurus.number) if subject.thesaurus else ""
    language = subject.language if isinstance(subject, Unit) else ""

    def rank(named: _Named) -> tuple[bool, ...]:
        is_cited = bool(number) and named.target.number == number
        in_language = named.language == (language or "ru")
        return is_cited, named.is_current, named.role is LabelRole.PREFERRED, named.text == subject.text, in_language

    candidates = index.by_label.get(_key(subject.text), [])
    if len(candidates) < 2:
        return candidates
    best = max(map(rank, candidates))
    return [each for each in candidates if rank(each) == best]


def _by_code(subject: Subject, code: str, by_label: list[_Target], index: _Index, run: Run) -> list[_Target]:
    """A code means something only in its own thesaurus, so it is not tried in one registered under another number."""
    number = _digits(subject.thesaurus.number) if subject.thesaurus else ""
    coded = _distinct(
        each for each in index.by_code.get(fold_spelling(code), []) if not number or each.number in ("", number)
    )
    agreed = [each for each in by_label if any(each.uri == other.uri for other in coded)]
    if len(coded) == 1 and by_label and not agreed:
        message = f"the code {code} is that of «{coded[0].label}», and the label «{subject.text}» is another's"
        run.warn("code-and-label-differ", message, subject.origin)
    return agreed or (coded if len(coded) == 1 or not by_label else [])


def _distinct(targets: Iterable[_Target]) -> list[_Target]:
    return list({each.uri: each for each in targets}.values())


def _key(text: str) -> str:
    """Spelling is forgiven, and so is the dash between a heading and its subheadings."""
    key = fold_spelling(text)
    return key.replace(" — ", "--").replace(" – ", "--").replace(" -- ", "--") if " " in key else key


def _digits(number: str) -> str:
    return "".join(filter(str.isdecimal, number))


@lru_cache(8_192)
def _trigrams(key: str) -> KeysView[str]:
    """Those of each word, since thesauri invert their terms, as in НАСОСЫ ВАКУУМНЫЕ."""
    words = [f" {word} " for word in key[:200].replace("-", " ").split()]
    return dict.fromkeys([word[at : at + 3] for word in words for at in range(len(word) - 2)]).keys()


def _likeness(one: KeysView[str], other: KeysView[str]) -> float:
    """Dice's coefficient."""
    return 2 * len(one & other) / (len(one) + len(other))
