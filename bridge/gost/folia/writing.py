"""A vocabulary to ФОЛИЯ records that pass table 4."""

from collections import Counter
from collections.abc import Iterator

from bridge.gost.folia import continuation, remarks
from bridge.gost.folia.entries import EntryWriter
from bridge.gost.folia.fields import Draft, Tags
from bridge.gost.folia.mandatory import Identifiers, defaults, fillings, likeliest_type
from bridge.gost.folia.plan import Plan
from bridge.gost.folia.rubrics import STATED_HIERARCHY
from bridge.gost.folia.sources import Description, Identity, Source, by_tag, headed, identity
from bridge.gost.folia.table import ENTRY_TYPE, ID, NO_PART, SOURCE_TYPE, TITLE, Table, type_letter
from bridge.gost.folia.usage import Usage, is_habit, restored_field
from bridge.model import languages
from bridge.model.record import Field, Record
from bridge.model.references.completion import group_by_scheme
from bridge.model.vocabulary import Entry, Scheme, Vocabulary
from bridge.run import Run


def write(vocabulary: Vocabulary, run: Run) -> Iterator[Record]:
    table = run.once(Table)
    for description, records in _drafted(vocabulary, {}, run):
        for record in headed(description, records, table):
            yield from continuation.split(record, run)


def as_sources(vocabulary: Vocabulary, former_ids: dict[str, str], run: Run) -> list[Source]:
    """The same records, unsplit and apart from their sources' fields. `former_ids` are earlier 001s, by key."""
    return [Source(description, list(records)) for description, records in _drafted(vocabulary, former_ids, run)]


def _drafted(
    vocabulary: Vocabulary, former_ids: dict[str, str], run: Run
) -> Iterator[tuple[Description, Iterator[Record]]]:
    entries_of = group_by_scheme(vocabulary.entries)
    forms = {each.key: _citation_forms(each, entries_of.get(each.key, []), run) for each in vocabulary.schemes}
    plan = Plan(vocabulary, forms, run)
    identifiers = Identifiers((entry.id for entry in vocabulary.entries), former_ids, run)
    described: dict[str, list[Identity]] = {}
    for scheme, entries in plan.sources:
        source = _SourceWriter(scheme, entries, plan, identifiers, run)
        description = source.description()
        namesakes = described.setdefault(identity(description).title, [])
        if any(map(identity(description).may_be, namesakes)):
            name = remarks.remark("key", scheme.key if scheme else "-", NO_PART, remarks.OF_SOURCE)
            description.setdefault(remarks.TAG, []).append(name)
        namesakes.append(identity(description))
        yield description, source.entries.records(identity(description))


def _source_type(scheme: Scheme, entries: list[Entry], run: Run) -> str:
    table = run.once(Table)
    stated = table.source_letters.get(scheme.kind) if scheme.kind else None
    return stated or run.once(defaults).get(SOURCE_TYPE) or likeliest_type(entries, table)


def _citation_forms(scheme: Scheme, entries: list[Entry], run: Run) -> dict[str, str]:
    table = run.once(Table)
    source_type, as_given = _source_type(scheme, entries, run), Usage(scheme.residue).as_given
    rows = (*table.of_concept.values(), *table.of_ascriptor.values(), *table.of_group.values())
    usable = (row for row in rows if row.is_tagged and (row.is_allowed(source_type) or row.tag in as_given))
    return {row.kind: row.cites for row in usable if row.kind}


class _SourceWriter:
    def __init__(
        self, scheme: Scheme | None, entries: list[Entry], plan: Plan, identifiers: Identifiers, run: Run
    ) -> None:
        self._is_scheme = scheme is not None
        self._scheme = scheme = scheme or Scheme()
        self._plan, self._identifiers, self._run = plan, identifiers, run
        self._table = run.once(Table)
        self._usage = Usage(scheme.residue)
        if not run.options.plain:
            self._usage.tags = _finer_tags(entries)
        self._type = _source_type(scheme, entries, run)
        self.entries = EntryWriter(scheme, entries, self._type, self._usage, plan, identifiers, run)

    def description(self) -> Description:
        scheme, table = self._scheme, self._table
        draft = Draft(Tags(table.of_source, self._type, self._usage, table), self._usage, self._run)
        if scheme.key in self._plan.names:
            draft.state(*self._plan.names[scheme.key], "uri")
        if scheme.id:
            draft.state("id", scheme.id, "id")
        draft.allot_marks(fact.mark for facts in (scheme.labels, scheme.notes) for fact in facts if fact.mark)
        draft.add_labels(scheme.labels, table.rows[TITLE])
        for note in scheme.notes:
            draft.add_note(note)
        self._add_residue(draft)
        if scheme.kind and all(each.tag != SOURCE_TYPE for each in draft.fields):
            draft.fields.append(Field(SOURCE_TYPE, self._type, NO_PART))
        for field, is_fact in fillings(scheme, draft.fields.copy(), self._type, self._run):
            if is_fact:
                draft.fields.append(field)
            else:
                draft.supply(field.tag, field.text)
        self._report_entries(draft)
        return by_tag(sorted(draft.packed(remarks.OF_SOURCE), key=lambda each: each.tag))

    def _add_residue(self, draft: Draft) -> None:
        kinds = self._table.source_kinds
        for residue in self._scheme.residue:
            field = restored_field(residue)
            if (
                field
                and field.tag == SOURCE_TYPE
                and kinds.get(type_letter(field.text)) not in (None, self._scheme.kind)
            ):
                self._run.warn_of_input("stale-residue", f"the source is no longer of type {field.text}", SOURCE_TYPE)
            elif field and field.tag in self._table.source_tags:
                draft.fields.append(field)
            elif not is_habit(residue) and residue != STATED_HIERARCHY:
                draft.state(*remarks.as_saying(residue), residue.name)

    def _report_entries(self, draft: Draft) -> None:
        """What is made up for every entry is said once, here."""
        statements = [("no-scheme", "")] * (not self._is_scheme)
        statements += [("language", f"{code} {tag}") for code, tag in self._usage.tags.items()]
        if self.entries.lacks_identifiers:
            statements.append(("supplied", f"{ID} {self._identifiers.prefix}"))
            message = f"entries with no identifier of 24 digits were numbered from {self._identifiers.prefix}…"
            self._run.warn_of_input("mandatory-field-made-up", message, ID)
        if self.entries.supplied_type:
            statements.append(("supplied", f"{ENTRY_TYPE} {self.entries.supplied_type}"))
        if not self._run.options.plain:
            draft.statements += statements


def _finer_tags(entries: list[Entry]) -> dict[str, str]:
    """The language codes that stand for one finer tag throughout, as `por` may for pt-BR."""
    used = {fact.language for entry in entries for facts in (entry.labels, entry.notes) for fact in facts}
    codes = Counter(map(languages.to_gost, used))
    return {
        code: tag
        for tag in sorted(used)
        if (code := languages.to_gost(tag)) and codes[code] == 1 and languages.from_gost(code) != tag
    }
