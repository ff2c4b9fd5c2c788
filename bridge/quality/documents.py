"""Matters of quality in a document's search pattern, whatever its format."""

from bridge.model.document import Document, Status
from bridge.model.pattern import Unit
from bridge.model.spelling import fold_spelling
from bridge.quality.alphabets import look_alikes
from bridge.run import Run


def check_document(document: Document, run: Run) -> None:
    pattern = document.pattern
    if document.status is Status.NEW and not any(document.subjects()):
        run.warn("no-subject-terms", "the record has no descriptor, keyword or subject heading")
    # A term may stand in several constructions, so only loose ones can be repeats.
    seen = set()
    for unit in pattern.members:
        if isinstance(unit, Unit):
            key = unit.kind, unit.thesaurus, unit.language, unit.characteristics, fold_spelling(unit.text)
            if key in seen:
                run.warn("term-repeated", f"the {unit.kind} «{unit.text}» stands twice", unit.origin)
            seen.add(key)


def check_alphabets(document: Document, run: Run) -> None:
    for subject in document.subjects():
        for message in look_alikes(subject.text):
            run.warn("mixed-alphabets", message, subject.origin)
