"""ФОЛИЯ records to a vocabulary."""

from collections.abc import Iterable, Iterator

from bridge.findings import MappingError
from bridge.gost.folia import remarks
from bridge.gost.folia.citations import Reference, keep_wording
from bridge.gost.folia.facts import FactReader
from bridge.gost.folia.mandatory import demanded
from bridge.gost.folia.remarks import Unpacked
from bridge.gost.folia.rubrics import STATED_HIERARCHY, follows_codes
from bridge.gost.folia.sources import NOT_GIVEN, Source
from bridge.gost.folia.table import CODE, ENTRY_TYPE, HEADWORD, ID, SOURCE_TYPE, Table, type_letter
from bridge.gost.folia.text import LEADER
from bridge.gost.folia.updates import gathered
from bridge.gost.folia.usage import FORMAT, Usage, as_code, kept_field, own, visible
from bridge.model import languages
from bridge.model.kinds import EntryKind, LabelKind, LinkKind, NoteKind, SchemeKind
from bridge.model.record import Field, Record
from bridge.model.references import complete
from bridge.model.references.completion import give_keys
from bridge.model.references.implications import index_groups_by_code
from bridge.model.residue import Residue
from bridge.model.vocabulary import Ascriptor, Concept, Described, Entry, Group, Scheme, Vocabulary
from bridge.run import Run

_CLASSES: dict[EntryKind | None, type[Entry]] = {
    EntryKind.ASCRIPTOR: Ascriptor,
    EntryKind.REJECTED_TERM: Ascriptor,
    EntryKind.SYSTEMATIC_GROUP: Group,
}
_WORDED_NOTES = frozenset(
    NoteKind(name)
    for name in "definition strict-definition explanation qualifier example scope non-text aspect".split()
)
_OF_THE_LANGUAGE = frozenset(list(LabelKind)[: list(LabelKind).index(LabelKind.FOREIGN_EQUIVALENT)])


def read(records: Iterable[Record], run: Run) -> Vocabulary:
    readers = [_SourceReader(source, run) for source in gathered(records, run)]
    schemes = [reader.scheme for reader in readers if reader.is_scheme]
    give_keys(Vocabulary(schemes), run)
    vocabulary = Vocabulary(schemes, [entry for reader in readers for entry in reader.read_entries()])
    by_key = complete(vocabulary, run).by_key()
    names = {key: (name.text, name.language) for key, entry in by_key.items() if (name := entry.headword())}
    for reader in readers:
        reader.keep_usage(by_key, names)
    _tag_language(vocabulary, run)
    return vocabulary


def leader_part(leader: str) -> str:
    """The positions of a leader that are the source's own affair."""
    return visible(leader[6:10].ljust(4) + leader[17:20].ljust(3) + leader[23:24].ljust(1))


class _SourceReader:
    def __init__(self, source: Source, run: Run) -> None:
        self._records, self._run = source.records, run
        self._table = table = run.once(Table)
        self._usage = usage = Usage()
        self._entries: list[Entry] = []
        self._supplied: dict[str, str] = {}
        self._leaders: dict[str, list[Residue]] = {}
        first = next(record for record in source.records if record)
        self.scheme = Scheme(number=first.number)
        self.is_scheme = True
        self._type = self._read_description(source.fields(), first)
        self._not_given = dict.fromkeys(table.demanded_of_entries(self._type), NOT_GIVEN)
        self._facts: dict[type[Entry], FactReader] = {
            sort: FactReader(elements, self._type, usage, run)
            for sort, elements in (
                (Concept, table.of_concept),
                (Ascriptor, table.of_ascriptor),
                (Group, table.of_group),
            )
        }

    def _read_description(self, fields: list[Field], first: Record) -> str:
        """Returns the letter of the source's type."""
        scheme, table = self.scheme, self._table
        unpacked = remarks.unpack(fields, self._run, first, remarks.OF_SOURCE)
        for word, text in unpacked.statements:
            name, _, value = text.partition(" ")
            if word == "supplied":
                self._supplied[name] = value
            elif word == "language" and languages.is_tag(value):
                self._usage.tags[name] = value
            elif word == "no-scheme":
                self.is_scheme = False
        stated = next((each.text for each in fields if each.tag == SOURCE_TYPE), "")
        kind = self._source_kind(stated, first)
        letter = table.source_letters[kind] if kind else "Z"
        if self._supplied.get(SOURCE_TYPE) != stated:
            scheme.kind = kind
        unread = FactReader(table.of_source, letter, self._usage, self._run).read(
            _without(unpacked, dict.fromkeys(demanded(letter, fields, table), NOT_GIVEN) | self._supplied), scheme
        )
        if [each for each in unread if each.tag == SOURCE_TYPE] == [Field(SOURCE_TYPE, letter, "    ")] and kind:
            unread = [each for each in unread if each.tag != SOURCE_TYPE]
        self._keep(unread, scheme, first)
        _take_statements(unpacked, scheme)
        return letter

    def _source_kind(self, stated: str, first: Record) -> SchemeKind | None:
        """Appendix А has `0` in its first record, and the type only in its third."""
        kinds = self._table.source_kinds
        if not stated or stated in kinds:
            return kinds.get(stated)
        self._report_type(stated, type_letter(stated) in kinds, SOURCE_TYPE, first)
        later = (record.get(SOURCE_TYPE) for record in self._records if record)
        return kinds.get(type_letter(stated)) or next(filter(None, map(kinds.get, map(type_letter, later))), None)

    def _report_type(self, stated: str, is_known: bool, tag: str, at: Record) -> None:
        if is_known:
            self._run.warn(
                "type-misspelled", f"{stated!r} was read as the Latin capital {type_letter(stated)}", tag, at
            )
        else:
            self._run.warn("unknown-type", f"{stated!r} is not in table {5 if tag == ENTRY_TYPE else 6}", tag, at)

    def read_entries(self) -> list[Entry]:
        records = self._records
        for place, record in enumerate(records):
            records[place] = None  # so that the entries can have its memory
            if record and (entry := self._entry(record)):
                self._entries.append(entry)
        # The members of a group that has a code are written with 313, unless the source listed them.
        for group in index_groups_by_code(self._entries).values():
            for link in group.links:
                if link.kind is LinkKind.MEMBER and link.origin == "530":
                    link.residue = (Residue(FORMAT, "tag", "530"), *link.residue)
        return self._entries

    def _entry(self, record: Record) -> Entry | None:
        tags = [each[0] for each in record.fields]
        supplied = self._not_given
        if remarks.TAG in tags:
            unpacked = remarks.unpack(record.fields, self._run, record)
            if ("no-entry", "") in unpacked.statements:
                return None
            supplied = supplied | {text[:3]: text[4:] for word, text in unpacked.statements if word == "supplied"}
        else:
            unpacked = Unpacked(record.fields, {}, [])
        stated = record.fields[tags.index(ENTRY_TYPE)].text if ENTRY_TYPE in tags else ""
        kind = self._table.entry_kinds.get(stated) or self._table.entry_kinds.get(type_letter(stated))
        sort = _CLASSES.get(kind, Concept) if kind or not ("576" in tags or "577" in tags) else Ascriptor
        entry = sort(scheme=self.scheme.key, number=record.number, id=record.id)
        if stated != supplied.get(ENTRY_TYPE, self._supplied.get(ENTRY_TYPE) if sort is Concept else None):
            entry.kind, entry.deprecated = kind, kind is EntryKind.CANCELLED_RUBRIC
        if HEADWORD not in tags:
            self._run.warn("no-headword", "the record has no headword", HEADWORD, record)
        unread = self._facts[sort].read(_without(unpacked, supplied) if supplied else unpacked, entry)
        self._keep(self._take_own_fields(unread, entry, kind, record), entry, record)
        entry.residue += self._leader_residue(record.leader)
        _take_statements(unpacked, entry)
        return entry

    def _take_own_fields(self, fields: list[Field], entry: Entry, kind: EntryKind | None, at: Record) -> list[Field]:
        """The identifier, codes and type. Returns what is left, and any of these that the model cannot restore."""
        rest, met = [], []
        for each in fields:
            tag, text, part = each
            if tag == CODE and text.strip() and text not in entry.notations:
                entry.notations.append(text)
                is_restored = True
            elif tag in met or not text.strip():
                is_restored = False
            elif tag == ID:
                is_restored = self._take_id(text, entry)
            else:
                is_restored = tag == ENTRY_TYPE and self._is_usual_type(text, kind, at)
            if not is_restored or part.strip():
                rest.append(each)
            met.append(tag)
        return rest

    def _take_id(self, text: str, entry: Entry) -> bool:
        form = self._table.rows[ID].form
        if (prefix := self._supplied.get(ID)) and text.startswith(prefix):
            entry.id = ""
        elif form and not form.fullmatch(text):
            self._usage.as_given[ID] = None
        return True

    def _is_usual_type(self, text: str, kind: EntryKind | None, at: Record) -> bool:
        letter = self._table.entry_letters[kind] if kind else ""
        if text != letter:
            self._report_type(text, kind is not None, ENTRY_TYPE, at)
        return bool(letter) and len(text) == 1 and self._usage.is_usual(f"type-{letter}", text, letter)

    def _leader_residue(self, leader: str) -> list[Residue]:
        key = leader[5:10] + leader[17:]
        if key not in self._leaders:
            found = self._leaders[key] = []
            if leader[5:6] != LEADER[5]:
                found.append(Residue(FORMAT, "status", visible(leader[5:6])))
            if not self._usage.is_usual("leader", leader_part(leader), leader_part(LEADER)):
                found.append(Residue(FORMAT, "leader", leader_part(leader)))
        return self._leaders[key]

    def _keep(self, fields: list[Field], described: Described, at: Record) -> None:
        for each in fields:
            if not each.tag[0].isdigit() and len(each.tag) != 3:  # a fact that has no tag, and no text either
                continue
            if each.tag not in self._table.rows:
                self._run.warn("tag-not-in-table", "table 4 has no such tag; the field is kept as it is", each.tag, at)
            described.residue.append(kept_field(each))

    def keep_usage(self, by_key: dict[str, Entry], names: dict[str, tuple[str, str]]) -> None:
        """What has to be said for the references and the hierarchy to be written again as they were."""
        coded = [reference for reader in self._facts.values() for reference in reader.coded]
        keep_wording([*coded, *self._reworded(names)], by_key, self._usage)
        ours = self._usage.residue()
        if follows_codes(self._entries, self.scheme.kind, stated_only=True):
            ours.append(STATED_HIERARCHY)
        self.scheme.residue[:0] = ours

    def _reworded(self, names: dict[str, tuple[str, str]]) -> Iterator[Reference]:
        """The references by name, under each tag that has one which is not simply its target's headword."""
        rows = self._table.rows
        tags = {
            link.origin
            for entry in self._entries
            for language in [names[entry.key][1] if entry.key in names else ""]
            for link in entry.links
            if (link.language != language or names.get(link.target) != (link.text, language)) and not link.implied
        }
        tags = {tag for tag in tags if tag != remarks.TAG and rows[tag].cites == "name"}
        for entry in self._entries if tags else ():
            for link in entry.links:
                if link.origin in tags and not link.implied:
                    code = as_code(own(link.residue, "language") or "") or self._usage.language_code(link.language)
                    yield Reference(entry, link, rows[link.origin], Field(link.origin, link.text, code))


def _without(unpacked: Unpacked, supplied: dict[str, str]) -> Unpacked:
    """Less the mandatory fields that were made up, unless someone has filled them in since."""
    places = [place for place, each in enumerate(unpacked.fields) if supplied.get(each.tag) != each.text]
    qualifiers = {new: unpacked.qualifiers[old] for new, old in enumerate(places) if old in unpacked.qualifiers}
    return Unpacked([unpacked.fields[place] for place in places], qualifiers, unpacked.statements)


def _take_statements(unpacked: Unpacked, described: Described) -> None:
    for word, text in unpacked.statements:
        if word == "residue" and (residue := remarks.as_residue(text)):
            described.residue.append(residue)
        elif word in ("uri", "key", "id"):
            setattr(described, word, text)
        elif word in ("deprecated", "only-referred-to") and isinstance(described, Entry):
            setattr(described, word.replace("-", "_"), True)


def _tag_language(vocabulary: Vocabulary, run: Run) -> None:
    """A label with no language is of little use in SKOS, but only the user knows what it is."""
    language = run.mapping("folia")["default_language"]
    if not language:
        if any(
            entry.labels and not (entry.labels[0].language or entry.uri) for entry in vocabulary.entries if entry.number
        ):
            run.warn_of_input(
                "language-not-given", "some headwords have no language, so their labels have no tag", HEADWORD
            )
        return
    if not languages.is_tag(language):
        raise MappingError("folia.default_language", f"must be a language tag such as ru, not {language!r}")
    for described in vocabulary:
        for label in described.labels:
            if not label.language and label.kind in _OF_THE_LANGUAGE:
                label.language = language
        for note in described.notes:
            if not note.language and note.kind in _WORDED_NOTES:
                note.language = language
