"""Pairs each record with the one that came back, and words what differs."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from hashlib import blake2b
from itertools import zip_longest
from typing import NamedTuple, TypeVar

from bridge.findings import Finding
from bridge.messages import Message
from bridge.model.record import Field
from bridge.pipeline.inputs import Input
from bridge.run import Run

T = TypeVar("T")

Value = tuple[str, str]
"""A field's name and one value, in a form that is the same whenever the meaning is."""

_RECORDS_A_LEDGER = 1_000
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


def find_differences(before: Iterable[Content], after: Iterable[Content]) -> Iterator[Finding]:
    """Records that come back in their order are compared as they come, so memory stays flat."""
    sent: dict[str, deque[Content]] = {}
    returned: dict[str, deque[Content]] = {}
    for old, new in zip_longest(before, after):
        if old and new and not old.key:
            yield from _compare_pair(old, new)
            continue
        if old and (partner := _take_partner(old, returned, sent)):
            yield from _compare_pair(old, partner)
        if new and (partner := _take_partner(new, sent, returned)):
            yield from _compare_pair(partner, new)
    for lost in (each for waiting in sent.values() for each in waiting if not each.implied):
        message = Message("the record did not come back: {outline}", outline=_quote_first_values(lost))
        yield Finding("error", "verify-record-lost", message, lost.number, lost.id, "", lost.source)
    for added in (each for waiting in returned.values() for each in waiting if not each.implied):
        message = Message("a record came back that the input lacks: {outline}", outline=_quote_first_values(added))
        yield Finding("error", "verify-record-added", message, 0, added.id)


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


def _compare_pair(old: Content, new: Content) -> Iterator[Finding]:
    if old.facts == new.facts:
        return
    had, has = Counter(old.facts), Counter(new.facts)
    lost, gained = (
        _group_by_field((had - has).elements()),
        _group_by_field(f for f in (has - had).elements() if not old.may_gain(f)),
    )
    messages = [
        (field, _describe_change(was, now))
        for field in lost | gained
        for was, now in zip_longest(lost.get(field, ()), gained.get(field, ()))
    ]
    if old.ordered and not messages:
        kept = _group_by_field(fact for fact in new.facts if fact in had)
        for field, values in _group_by_field(old.facts).items():
            if moved := next((pair for pair in zip(values, kept[field], strict=False) if pair[0] != pair[1]), None):
                messages.append(
                    (
                        field,
                        Message(
                            "the order changed: {later} came back before {earlier}",
                            later=_quote(moved[1]),
                            earlier=_quote(moved[0]),
                        ),
                    )
                )
    for field, message in messages:
        yield Finding("error", "verify-difference", message, old.number, old.id, field, old.source)


def _group_by_field(facts: Iterable[Value]) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for field, value in facts:
        values.setdefault(field, []).append(value)
    return values


def _describe_change(was: str | None, now: str | None) -> Message:
    if now is None:
        return Message("{value} did not come back", value=_quote(was or ""))
    if was is None:
        return Message("{value} was added", value=_quote(now))
    alike = next((place for place, pair in enumerate(zip_longest(was, now)) if pair[0] != pair[1]), 0)
    start = alike - _CONTEXT if alike > _SHOWN - _CONTEXT else 0
    return Message("{old} came back as {new}", old=_quote(was, start), new=_quote(now, start))


def _quote(value: str, start: int = 0) -> str:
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
    return str(field)[len(field.tag) + 1 :]


def read_each_input(inputs: list[Input], run: Run, read: Callable[[Input], Iterable[T]]) -> Iterator[T]:
    """What is read from the inputs in turn. Its findings were reported the first time, and are let go."""
    for source in inputs:
        run.source, run.number = source.name, 0
        for each in read(source):
            yield each
            if run.ledger.read >= _RECORDS_A_LEDGER:
                run.drain()
