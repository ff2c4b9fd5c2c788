"""Matters of quality in a document's search pattern, whatever its format."""

from bridge.messages import Message, name_kind
from bridge.model.document import Document, Status
from bridge.model.pattern import Unit
from bridge.model.spelling import fold_spelling
from bridge.quality.alphabets import describe_mixed_words
from bridge.run import Run


def check_search_pattern(document: Document, run: Run) -> None:
    """Warn of a new record with no subject terms, and of a descriptor or keyword that stands twice."""
    if document.status is Status.NEW and not any(document.subjects()):
        run.warn("no-subject-terms", Message("the record has no descriptor, keyword or subject heading"))
    seen = set()
    for unit in document.pattern.members:
        if not isinstance(unit, Unit):  # a term may stand in several constructions
            continue
        key = unit.kind, unit.thesaurus, unit.language, unit.characteristics, fold_spelling(unit.text)
        if key in seen:
            message = Message("the {kind} «{term}» stands twice", kind=name_kind(unit.kind), term=unit.text)
            run.warn("term-repeated", message, unit.origin)
        seen.add(key)


def check_alphabets(document: Document, run: Run) -> None:
    """Warn of each word of a subject term that mixes Latin and Cyrillic letters."""
    for subject in document.subjects():
        for message in describe_mixed_words(subject.text):
            run.warn("mixed-alphabets", message, subject.origin)
