"""MARC 21 authority and classification records to a vocabulary."""

from collections import Counter
from collections.abc import Iterable
from itertools import compress
from operator import itemgetter, not_

from bridge.findings import RecordError
from bridge.marc.vocabulary import continuation, edits
from bridge.marc.vocabulary.amendments import Afterthoughts, Amendments
from bridge.marc.vocabulary.facts import (
    MENTIONING,
    Fact,
    Setting,
    aspect_of,
    class_of,
    heading_text,
    language_of,
    mentions,
    notation_in,
    readers,
)
from bridge.marc.vocabulary.frames import SORTS, Frame, own_uri
from bridge.marc.vocabulary.kept import HEADING_TAGS
from bridge.marc.vocabulary.remarks import SIGN
from bridge.marc.vocabulary.schemes import KIND_OF_SORT, SCHEME, Membership
from bridge.marc.vocabulary.source import Pending, Source
from bridge.marc.vocabulary.table import Crosswalk
from bridge.marc.vocabulary.targets import Targets
from bridge.model.kinds import LabelKind, LabelRole, NoteKind
from bridge.model.record import Field, Record
from bridge.model.references import complete
from bridge.model.references.completion import give_keys
from bridge.model.vocabulary import Entry, Label, Link, Note, Vocabulary
from bridge.run import Run

_MODELLED = frozenset({"001", "005", "008", *HEADING_TAGS})
_OF_THE_CONVERSION = frozenset({"040", "084", "884"})
_TAG, _TEXT = itemgetter(0), itemgetter(1)
_CREATED, _MODIFIED = NoteKind.CREATED, NoteKind.MODIFIED
_PREFERRED, _PLAIN = LabelRole.PREFERRED, LabelKind.PLAIN


def read(records: Iterable[Record], run: Run) -> Vocabulary:
    reader = _Reader(run)
    gathering = continuation.Gathering(run)
    for record in records:
        if SIGN not in "".join(map(_TEXT, record.fields)):
            reader.add(record)
        else:
            for whole in gathering.add(record):
                reader.add(whole, has_remarks=True)
    for whole in gathering.rest():
        reader.add(whole, has_remarks=True)
    return reader.finished()


class _Reader:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._crosswalk = run.once(Crosswalk)
        self._membership = Membership(self._crosswalk.systems)
        self._targets = Targets()
        self._pending: list[Pending] = []
        self._ours: list[Entry] = []
        """Those of the authority records that were made from the model."""
        self._later = Afterthoughts()
        self._assumed: set[str] = set()
        self._sources: list[Source] = []
        # What only MARC can hold is counted and not gathered, if it is bound to be left out.
        self._is_lean = run.options.plain and run.target not in ("", "marc")
        self._unread: Counter[tuple[bool, tuple[str, ...], tuple[str, ...]]] = Counter()
        """Records, by whether they are ours, the tags that identified them, and the tags that gave no fact."""

    def add(self, record: Record, has_remarks: bool = False) -> None:
        amendments = Amendments(record, self._later, self._run) if has_remarks else None
        try:
            self._add(record, amendments.fields if amendments else record.fields, amendments)
        except RecordError as error:
            self._run.reject(error, record.raw or None, at=record)

    def finished(self) -> Vocabulary:
        run = self._run
        self._count_unread()
        vocabulary = Vocabulary(self._membership.settle(), [pending.entry for pending in self._pending])
        give_keys(vocabulary, run)
        for pending in self._pending:
            self._targets.follow(pending)
        reworded = set(map(id, edits.reconcile(self._ours, self._targets, run)))
        del self._pending, self._targets, self._unread
        complete(vocabulary, run)
        self._later.apply(vocabulary)
        if self._sources:
            from bridge.marc.vocabulary.keeping import keep_the_rest

            keep_the_rest(self._sources, vocabulary, reworded, run)
        return vocabulary

    def _add(self, record: Record, fields: list[Field], amendments: Amendments | None) -> None:
        heading = _heading_of(record, fields)
        frame = Frame(record.leader, fields, self._crosswalk)
        coding, attributes = frame.coding, amendments.attributes if amendments else {}
        sort = SORTS.get(attributes.get("type", ""), coding.sort) if attributes else coding.sort
        entry = sort(id=frame.id, number=record.number, deprecated=coding.deprecated, kind=KIND_OF_SORT.get(sort))
        text, setting = self._take_heading(heading, frame, entry)
        language = language_of(heading, setting.language)
        label = Label(text, language, _PREFERRED, _PLAIN, "", (), False, heading.tag) if text else None
        if label and amendments and not amendments.amend_heading(heading, label, entry):
            label = None

        identifying = self._identify(entry, fields, heading, frame)
        facts = _facts_of(fields, identifying, setting)
        pending, published = Pending(entry, coding.system, frame.is_ours), entry.uri
        if not MENTIONING.isdisjoint(frame.texts):
            pending.cited = [each for pair in zip(fields, facts, strict=True) for each in mentions(*pair, setting)]
        if amendments:
            amendments.amend_facts(facts, entry)
        _take_facts(entry, label, facts, frame)
        if frame.is_ours:
            entry.notes += _aspects(fields, facts, setting)
        if amendments:
            amendments.amend_entry(entry, self._membership)
            pending.aimed = amendments.aimed or ()
            if attributes.get("type") == "none":
                return

        self._membership.seat(entry, coding.naming, attributes.get(SCHEME))
        ending = "50" if heading.tag == "153" else heading.tag[1:]
        self._targets.add(entry, published or entry.uri, frame.agency, frame.numbers(), text, ending)
        self._pending.append(pending)
        if frame.is_ours and not coding.dialect.classifies:
            self._ours.append(entry)
        if self._is_lean:
            unread = tuple(compress(map(_TAG, fields), map(not_, facts)))
            self._unread[frame.is_ours, tuple(map(_TAG, identifying)), unread] += 1
        else:
            read = list(zip(fields, facts, strict=True))
            self._sources.append(Source(entry, record.leader, frame, setting, heading, label, read, identifying))

    def _take_heading(self, heading: Field, frame: Frame, entry: Entry) -> tuple[str, Setting]:
        number, text, parent = class_of(heading, "") if heading.tag == "153" else ("", heading_text(heading), None)
        if not (text or number):
            raise RecordError("no-heading", "the heading has no text", heading.tag)
        setting = frame.setting(text, type(entry))
        if number:
            entry.notations.append(number)
        if parent:
            parent.language = setting.language
            entry.links.append(parent)
        if frame.coding.language is None and setting.language not in self._assumed:
            self._assumed.add(setting.language)
            message = f"records with no 040 $b are taken to be in the language {setting.language}"
            self._run.warn_of_input("language-assumed", message, "040")
        return text, setting

    def _identify(self, entry: Entry, fields: list[Field], heading: Field, frame: Frame) -> list[Field]:
        """Gives the entry its URI and codes, and returns the fields that held them."""
        template, found = self._crosswalk.notation, []
        is_authority = not frame.coding.dialect.classifies
        number = entry.notations[0] if entry.notations else ""
        for field in fields if "024" in frame.texts or template.tag in frame.texts else ():
            if field.tag == "024" and not entry.uri and (uri := own_uri(field)):
                if self._targets.has_uri(uri):
                    self._run.warn("repeated-key", f"an earlier record has the URI {uri}", "024", at=entry)
                    continue
                entry.uri = uri
                found.append(field)
            elif (notation := notation_in(field, template)) and is_authority and notation not in entry.notations:
                entry.notations.append(notation)
                found.append(field)
        if not entry.uri and (uri := frame.implied_uri(heading, number)) and not self._targets.has_uri(uri):
            entry.uri = uri
        return found

    def _count_unread(self) -> None:
        for (is_ours, identifying, tags), records in self._unread.items():
            for tag, count in (Counter(tags) - Counter(identifying)).items():
                if tag not in _MODELLED and not (is_ours and tag in _OF_THE_CONVERSION):
                    self._run.ledger.dropped[tag] += count * records


def _heading_of(record: Record, fields: list[Field]) -> Field:
    if record.leader[6:7] not in ("z", "w"):
        raise RecordError("not-an-authority-record", f"leader/06 is {record.leader[6:7]!r}, and not z or w")
    for field in fields:
        if field[0] in HEADING_TAGS:
            return field
    raise RecordError("no-heading", "the record has no 1XX")


def _facts_of(fields: list[Field], identifying: list[Field], setting: Setting) -> list[Fact | None]:
    """What each field says."""
    reader_of = readers(setting.dialect).get
    facts: list[Fact | None] = []
    for field in fields:
        reader = reader_of(field[0])
        facts.append(reader(field, setting) if reader else None)
    for field in identifying:
        facts[next(place for place, each in enumerate(fields) if each is field)] = None
    return facts


def _take_facts(entry: Entry, heading: Label | None, facts: list[Fact | None], frame: Frame) -> None:
    labels, notes, links = entry.labels, entry.notes, entry.links
    if heading:
        labels.append(heading)
    if frame.created:
        notes.append(Note(_CREATED, frame.created, "", "", (), "008"))
    if frame.modified:
        notes.append(Note(_MODIFIED, frame.modified, "", "", (), "005"))
    for fact in filter(None, facts):
        if type(fact) is Label:
            labels.append(fact)
        elif type(fact) is Link:
            links.append(fact)
        elif type(fact) is Note:
            notes.append(fact)


def _aspects(fields: list[Field], facts: list[Fact | None], setting: Setting) -> list[Note]:
    """Each link of an aspect names it, and the entry has it once."""
    found = {
        (fact.mark, text): field.tag
        for field, fact in zip(fields, facts, strict=True)
        if isinstance(fact, Link) and fact.mark and (text := aspect_of(field, setting))
    }
    return [Note(NoteKind.ASPECT, text, setting.language, mark, origin=tag) for (mark, text), tag in found.items()]
