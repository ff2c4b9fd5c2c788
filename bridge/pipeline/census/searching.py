"""The texts in what a writer made, the search for a value among them, and the report of one that is not there."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable
from functools import cached_property
from typing import NamedTuple

from bridge.messages import Message
from bridge.model.graph import Resource
from bridge.model.record import DELIMITER, Record, from_readable
from bridge.pipeline.field_names import name_field
from bridge.pipeline.interfaces import Written
from bridge.run import Located, Run

VALUE_LOST = "value-not-written"
ITEM_LOST = "record-not-written"

# Few runs need these, so they are compiled on first use.
_WORD = r"[^\W_]+"
_ESCAPE = r"\\[a-z]|\$\w|\{dollar\}\w"  # `\n`, and a subfield's code in a field that is quoted as text
_MOST_TERMS_COMPARED = 200
_LONGEST_QUOTE = 160


class HeldValue(NamedTuple):
    """Something that an item holds."""

    origin: str
    spellings: tuple[str, ...]
    """A writer may give any one of them: a link may name its target by label, code or URI."""


def list_texts(unit: Written) -> list[str]:
    """The subfields of a record, the values of a resource, the cells of a row, or the lines of a block."""
    if isinstance(unit, Resource):
        return [value if isinstance(value, str) else value.text for _, value in unit.statements]
    if isinstance(unit, str):
        return unit.splitlines()
    if not isinstance(unit, Record):
        return " | ".join(unit).split(" | ")
    texts = []
    for _, text, _ in unit.fields:
        if DELIMITER in text:
            texts += [subfield[1:] for subfield in text.split(DELIMITER)[1:]]
        else:
            texts.append(text)
    return texts


def split_words(text: str) -> set[str]:
    """`Насосы (вакуумные)` to `{"насосы", "вакуумные"}`: what is left of a text however it is punctuated."""
    return set(re.findall(_WORD, unicodedata.normalize("NFKC", text).casefold()))


class WrittenText:
    """What was written for one item. A value is in it if all its words are, since a writer may cut up a text."""

    def __init__(self, texts: list[str], terms: Collection[str] = ()) -> None:
        self.values = set(texts)
        self._texts = texts
        self._terms = terms if len(terms) <= _MOST_TERMS_COMPARED else ()

    @cached_property
    def _words(self) -> set[str]:
        return _split_written_words("\n".join(self._texts))

    @cached_property
    def _words_by_term(self) -> dict[str, set[str]]:
        """The longest term first."""
        return {term: split_words(term) for term in sorted(self._terms, key=lambda term: (-len(term), term))}

    def has(self, text: str) -> bool:
        """One of the item's terms does not count as written just because another has it: `насосы`, `насосы ручные`."""
        words = split_words(text)
        if not words <= self._words:
            return False
        if text not in self._terms:
            return True
        rest = whole = "\n".join(self._texts)
        for term, term_words in self._words_by_term.items():
            if words <= term_words and term not in text:
                rest = rest.replace(term, "\n", 1)
        return rest == whole or words <= _split_written_words(rest)


def _split_written_words(text: str) -> set[str]:
    """The words, with those that an escape runs into."""
    return split_words(f"{text} {re.sub(_ESCAPE, ' ', text)} {from_readable(text)}")


def report_losses(lost: Iterable[HeldValue], declared: Counter[str], run: Run, at: Located | None = None) -> None:
    """Count as dropped, and warn of, the lost values beyond those that the writer has `declared`, by origin."""
    for origin, spellings in lost:
        # A writer may count what it leaves of a field, such as the place in an imprint, as the field's form.
        if name := next((name for name in (origin, f"{origin} form") if declared[name] > 0), ""):
            declared[name] -= 1
            continue
        run.count_dropped(origin)
        message = Message("«{value}» is not in the output", value=spellings[0][:_LONGEST_QUOTE])
        run.warn(VALUE_LOST, message, name_field(origin), at)
