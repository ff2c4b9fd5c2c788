"""ФОЛИЯ records as contents to compare, with the allowances of GOST R 7.0.47."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property, partial

from bridge.gost.folia.mapping import DELETING
from bridge.gost.folia.updates import collect_sources
from bridge.model.record import Field, Record
from bridge.model.references.implications import FAMILY, INVERSE
from bridge.model.spelling import fold_spelling
from bridge.pipeline.verification.comparison import Content, Value, make_digest
from bridge.run import Run

_SUPPLIED = re.compile("gb: (?:source )?supplied ([0-9]{3}) ")
_ONE_OF_TWO = ("890", "891")  # table 4, note 2
_EQUIVALENCE = ("500", "502", "504", "506", "576", "577")


def list_contents(
    before: Iterable[Record], after: Iterable[Record], run: Run, back_run: Run
) -> tuple[Iterator[Content], Iterator[Content]]:
    """The contents of the input's records, and those of the records that came back."""
    sent = list(_records_to_contents(before, run))
    gains = _Gains(sent, run)
    allowed = (content._replace(may_gain=partial(gains.allows, content)) for content in sent)
    return allowed, _records_to_contents(after, back_run)


def _records_to_contents(records: Iterable[Record], run: Run) -> Iterator[Content]:
    """A content for each source, wherever its fields stood (§5.4.5), and one for each entry, after any updates."""
    idle_deletions: list[Record] = []
    for source in collect_sources(_note_idle_deletions(records, idle_deletions), run):
        yield Content("source", _fields_to_values(source.list_fields()), source=run.source)
        yield from (_record_to_content(record, run) for record in source.records if record)
    yield from (_record_to_content(record, run) for record in idle_deletions)


def _note_idle_deletions(records: Iterable[Record], idle: list[Record]) -> Iterator[Record]:
    """Pass the records on, and add to `idle` each that deletes an entry which the input lacks, lest it go unseen."""
    ids = set()
    for record in records:
        if record.leader[5] == DELETING and record.id not in ids:
            idle.append(record)
        ids.add(record.id)
        yield record


def _record_to_content(record: Record, run: Run) -> Content:
    facts = [("leader", record.leader[5]), *_fields_to_values(record.fields)]
    return Content(record.id, facts, record.number, record.id, run.source)


def _fields_to_values(fields: list[Field]) -> list[Value]:
    """Each field as `Форма [rus] [linked 3f2a9c]`. A link mark may be renamed, so it is a digest of its fields."""
    groups: dict[str, list[tuple[str, str]]] = {}
    for field in fields:
        groups.setdefault(_get_link_mark(field), []).append((field.tag, field.text))
    marks = {mark: f" [linked {make_digest(group)}]" if mark else "" for mark, group in groups.items()}
    return [(field.tag, field.text + _format_language(field) + marks[_get_link_mark(field)]) for field in fields]


def _get_link_mark(field: Field) -> str:
    return field.mark[3:].strip()


def _format_language(field: Field) -> str:
    return f" [{field.mark[:3]}]" if field.mark[:3].strip() else ""


class _Gains:
    """What an entry may come back with: the mandatory fields that it lacked, and the inverses of links to it."""

    def __init__(self, sent: list[Content], run: Run) -> None:
        self._sent = sent
        tags = run.mapping("folia")["tags"]
        self._mandatory = {*_ONE_OF_TWO, *(tag for tag, row in tags.items() if "M" in row.get("obligation", ""))}
        links = {tag: row["link"] for tag, row in tags.items() if row.get("link") in INVERSE}
        same: dict[str, object] = dict.fromkeys(_EQUIVALENCE, _EQUIVALENCE)
        self._family = same | {tag: FAMILY[link] for tag, link in links.items()}
        self._answering = same | {tag: FAMILY[INVERSE[link]] for tag, link in links.items()}
        self._latest: tuple[Content | None, set[str], set[str]] = None, set(), set()
        """The last entry that was asked about, with its tags and headwords."""

    def allows(self, entry: Content, gained: Value) -> bool:
        if self._latest[0] is not entry:
            self._latest = entry, {tag for tag, _ in entry.facts}, _list_headwords(entry)
        _, tags, headwords = self._latest
        tag, value = gained
        if tag == "030" and (supplied := _SUPPLIED.match(value)):
            # It says that a mandatory field was made up.
            return supplied[1] in self._mandatory and supplied[1] not in tags
        if tag in self._mandatory:
            return tag not in tags
        return any(
            (own, self._family.get(tag), cited) in self._inverses
            for own in headwords
            for cited in _split_reference(value)
        )

    @cached_property
    def _inverses(self) -> set[tuple[str, object, str]]:
        """Each link that the input implies: the entry that may gain it, its family of tags, and its target."""
        inverses = set()
        for entry in self._sent:
            headwords = _list_headwords(entry)
            for tag, value in entry.facts:
                if answering := self._answering.get(tag):
                    inverses.update([(cited, answering, own) for cited in _split_reference(value) for own in headwords])
        return inverses


def _list_headwords(entry: Content) -> set[str]:
    """All that a reference may call it: a headword, with its qualifier or without, a translation, or a code."""
    names = {
        name for tag, value in entry.facts if tag in ("100", "150", "600", "601") for name in _split_reference(value)
    }
    qualifiers = [_split_reference(value)[0].strip("() ") for tag, value in entry.facts if tag == "406"]
    return names | {fold_spelling(f"{name} ({qualifier})") for name in names for qualifier in qualifiers}


def _split_reference(value: str) -> list[str]:
    """A reference is a name, a code, or both with `=` between."""
    return [fold_spelling(part) for part in value.partition(" [")[0].split("=")]
