"""Pairs each record with the one that came back, and words what differs."""

import unicodedata
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from hashlib import blake2b
from itertools import zip_longest
from types import MappingProxyType
from typing import NamedTuple, TypeVar

from bridge.findings import Finding
from bridge.messages import Message
from bridge.model.record import Field
from bridge.pipeline.census.searching import split_words
from bridge.pipeline.field_names import name_field
from bridge.pipeline.inputs import Input
from bridge.run import REST

T = TypeVar("T")

Value = tuple[str, str]
"""A field's name and one value, in a form that is the same whenever the meaning is."""

DIFFERENCE, RECORD_LOST, RECORD_ADDED = "verify-difference", "verify-record-lost", "verify-record-added"

_RECORDS_A_LEDGER = 1_000
_SHORTEST_TELLING_WORD = 4
_SHOWN = 160
_CONTEXT = 30


class Content(NamedTuple):
    """What one record says."""

    key: str
    """What it is recognised by. A record with none is paired by its place."""
    facts: list[Value]
    number: int = 0
    id: str = ""
    source: str = ""
    may_gain: Callable[[Value], bool] = lambda fact: False
    """Whether a fact that it did not have is an inverse link or a mandatory field."""
    ordered: bool = False
    """Whether the values of each field must keep their order."""
    implied: bool = False
    """It says nothing that other records do not, so it may come or go."""
    origins: Mapping[Value, str] = MappingProxyType({})
    """The source field of each fact that is not named for it."""
    source_values: Sequence[Value] = ()
    """The record's values before a reader saw them, if the facts are what it made of them."""


def find_differences(
    before: Iterable[Content], after: Iterable[Content], unreturned: Counter[str] | None = None
) -> Iterator[Finding]:
    """A finding for each difference. `unreturned` gains the source field of each value that is lost or changed.

    Records that come back in their order are compared as they come, so memory stays flat.
    """
    unreturned = Counter() if unreturned is None else unreturned
    sent: dict[str, deque[Content]] = {}
    returned: dict[str, deque[Content]] = {}
    for old, new in zip_longest(before, after):
        if old and new and not old.key:
            yield from _compare_pair(old, new, unreturned)
            continue
        if old and (partner := _take_partner(old, returned, sent)):
            yield from _compare_pair(old, partner, unreturned)
        if new and (partner := _take_partner(new, sent, returned)):
            yield from _compare_pair(partner, new, unreturned)
    # A record that has lost its id comes back as another, and its other values with it.
    renamed = Counter(field for added in _list_unpaired(returned) for field, _ in added.facts)
    for lost in _list_unpaired(sent):
        for fact in lost.facts:
            if renamed[fact[0]]:
                renamed[fact[0]] -= 1
            else:
                unreturned[_get_origin(lost, fact)] += 1
        message = Message("the record did not come back: {outline}", outline=_quote_first_values(lost))
        yield Finding("error", RECORD_LOST, message, record=lost.number, id=lost.id, source=lost.source)
    for added in _list_unpaired(returned):
        message = Message("a record came back that the input lacks: {outline}", outline=_quote_first_values(added))
        yield Finding("error", RECORD_ADDED, message, id=added.id)


def _list_unpaired(waiting: dict[str, deque[Content]]) -> list[Content]:
    return [content for contents in waiting.values() for content in contents if not content.implied]


def _take_partner(
    content: Content, others: dict[str, deque[Content]], own: dict[str, deque[Content]]
) -> Content | None:
    """The earliest of the others with its key. If none has come yet, it waits among its own."""
    if content.key not in others:
        own.setdefault(content.key, deque()).append(content)
        return None
    partner = others[content.key].popleft()
    if not others[content.key]:
        del others[content.key]
    return partner


def _compare_pair(old: Content, new: Content, unreturned: Counter[str]) -> Iterator[Finding]:
    """The values that were lost, changed or added; or else those that changed places, or that the reader lost."""
    changes: list[tuple[str, Message]] = []
    if old.facts != new.facts:
        had, has = Counter(old.facts), Counter(new.facts)
        lost = list((had - has).elements())
        gained = [fact for fact in (has - had).elements() if not old.may_gain(fact)]
        _count_unreturned(old, lost, gained, unreturned)
        changes = list(_describe_changes(old, lost, gained))
        if old.ordered and not changes:
            changes = list(_describe_moves(old.facts, [fact for fact in new.facts if fact in had]))
    if old.source_values and not changes:
        lost = _find_lost_source_values(old, new)
        unreturned.update(field for field, _ in lost)
        changes = [(field, describe_change(value, None)) for field, value in lost]
    for field, message in changes:
        yield Finding(
            "error", DIFFERENCE, message, record=old.number, id=old.id, field=name_field(field), source=old.source
        )


def _count_unreturned(old: Content, lost: list[Value], gained: list[Value], unreturned: Counter[str]) -> None:
    """Count each lost value under its source field, as `630`; or as `630 rest` if another came back in its place."""
    replacements = Counter(field for field, _ in gained)
    for fact in lost:
        origin = _get_origin(old, fact)
        unreturned[f"{origin} {REST}" if replacements[fact[0]] > 0 else origin] += 1
        replacements[fact[0]] -= 1


def _get_origin(content: Content, fact: Value) -> str:
    """A fact's source field. One in a subrecord counts with the others of its tag."""
    field = content.origins.get(fact) or fact[0]
    return str(field.arguments.get("field", field) if isinstance(field, Message) else field)


def _describe_changes(old: Content, lost: list[Value], gained: list[Value]) -> Iterator[tuple[str, Message]]:
    """Each change with its source field. A lost and a gained value of one field are taken as one changed value."""
    lost_by_field, gained_by_field = _group_by_field(lost), _group_by_field(gained)
    for field in lost_by_field | gained_by_field:
        for was, now in zip_longest(lost_by_field.get(field, ()), gained_by_field.get(field, ())):
            yield old.origins.get((field, was or "")) or field, describe_change(was, now)


def _describe_moves(sent: list[Value], returned: list[Value]) -> Iterator[tuple[str, Message]]:
    """The first value of each field that came back out of its turn."""
    returned_by_field = _group_by_field(returned)
    for field, values in _group_by_field(sent).items():
        for earlier, later in zip(values, returned_by_field[field], strict=False):
            if earlier != later:
                message = Message(
                    "the order changed: {later} came back before {earlier}",
                    later=_quote(later),
                    earlier=_quote(earlier),
                )
                yield field, message
                break


def _find_lost_source_values(old: Content, new: Content) -> list[Value]:
    """The source's values of which no word came back. A word may follow a code, and an ISSN gain a hyphen."""
    text = unicodedata.normalize("NFKC", " ".join(value for _, value in new.facts)).casefold().replace("-", "")
    lost = []
    for field, value in old.source_values:
        words = list_telling_words(value)
        if words and not any(word in text for word in words):
            lost.append((field, value))
    return lost


def list_telling_words(text: str) -> list[str]:
    """The words that are too long to be a mark, an initial or a page's number."""
    return [word for word in split_words(text) if len(word) >= _SHORTEST_TELLING_WORD]


def name_subrecord_field(field: str, mark: str) -> str:
    """`630`, or `630 of subrecord 1` if it has a subrecord's mark."""
    return Message("{field} of subrecord {mark}", field=name_field(field), mark=mark) if mark else field


def _group_by_field(facts: Iterable[Value]) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for field, value in facts:
        values.setdefault(field, []).append(value)
    return values


def describe_change(was: str | None, now: str | None) -> Message:
    if now is None:
        return Message("{value} did not come back", value=_quote(was or ""))
    if was is None:
        return Message("{value} was added", value=_quote(now))
    # A long value is shown from a little before the first character that differs.
    alike = next((place for place, pair in enumerate(zip_longest(was, now)) if pair[0] != pair[1]), 0)
    start = alike - _CONTEXT if alike > _SHOWN - _CONTEXT else 0
    return Message("{old} came back as {new}", old=_quote(was, start), new=_quote(now, start))


def _quote(value: str, start: int = 0) -> str:
    """A value in quotation marks, from `start` and cut to length."""
    before = "…" if start else ""
    after = "…" if len(value) > start + _SHOWN else ""
    return f"«{before}{value[start : start + _SHOWN]}{after}»"


def _quote_first_values(content: Content) -> str:
    return _quote("; ".join(f"{field} {value}" for field, value in content.facts[:8]))


def make_digest(parts: Iterable[object]) -> str:
    """A short name for a set of things, to stand for a label that may be renamed: a link mark or a blank node."""
    text = "\n".join(sorted(map(repr, parts)))
    return blake2b(text.encode(errors="backslashreplace"), digest_size=6).hexdigest()


def format_field_value(field: Field) -> str:
    """`1#$aТорф`: the field as it is printed, less its tag."""
    return str(field)[len(field.tag) + 1 :]


def read_each_input(inputs: list[Input], read: Callable[[Input], Iterable[T]]) -> Iterator[T]:
    """What is read from the inputs in turn. Its findings were reported the first time, and are let go."""
    for source in inputs:
        run = source.run
        run.source, run.number = source.name, 0
        for content in read(source):
            yield content
            if run.ledger.read >= _RECORDS_A_LEDGER:
                run.drain()
