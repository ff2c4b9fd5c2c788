"""Writes the entries of one source as records."""

from collections.abc import Iterator
from functools import cached_property
from operator import itemgetter

from bridge.gost.folia import continuation, remarks
from bridge.gost.folia.citations import cited, parsed
from bridge.gost.folia.fields import Draft, Tags, new_field
from bridge.gost.folia.mandatory import Identifiers
from bridge.gost.folia.plan import Plan
from bridge.gost.folia.remarks import Saying
from bridge.gost.folia.rubrics import STATED_HIERARCHY, follows_codes
from bridge.gost.folia.sources import NOT_GIVEN, Identity, identity
from bridge.gost.folia.table import CODE, ENTRY_TYPE, HEADWORD, ID, NO_PART, Element, Kind, Table, type_letter
from bridge.gost.folia.text import LEADER
from bridge.gost.folia.usage import FORMAT, Usage, own, restored_field
from bridge.model.kinds import DOWNWARD, UPWARD, EntryKind, LinkKind
from bridge.model.record import Field, Record
from bridge.model.references.implications import INVERSE, index_groups_by_code, is_implied_by_code
from bridge.model.references.lookup import Lookup
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Group, Link, Scheme
from bridge.run import Run

_HIERARCHY = UPWARD | DOWNWARD
_TWO_WAY = _HIERARCHY | {LinkKind.RELATED}
"""A thesaurus states these in both entries (GOST 7.25), so they are written even where only implied."""
_ASPECT = "540"
_TAG = itemgetter(0)
_LEADER_RESIDUE = ("status", "leader")


class EntryWriter:
    def __init__(
        self,
        scheme: Scheme,
        entries: list[Entry],
        source_type: str,
        usage: Usage,
        plan: Plan,
        identifiers: Identifiers,
        run: Run,
    ) -> None:
        self._scheme, self._entries, self._usage = scheme, entries, usage
        self._plan, self._identifiers, self._run = plan, identifiers, run
        self._table = table = run.once(Table)
        self._tags = {
            sort: Tags(elements, source_type, usage, table)
            for sort, elements in (
                (Concept, table.of_concept),
                (Ascriptor, table.of_ascriptor),
                (Group, table.of_group),
            )
        }
        self._usual_type = table.usual_entry_letters.get(source_type, "Z")
        self._demanded = table.demanded_of_entries(source_type)
        self._in_codes = STATED_HIERARCHY not in scheme.residue and follows_codes(entries, scheme.kind)
        self._coded_groups = {group.key for group in index_groups_by_code(entries).values()}
        self._lookup = Lookup(entries, plan.by_key)
        self.lacks_identifiers = not entries or not all(self._is_identifier(entry.id) for entry in entries)
        concepts = [entry for entry in entries if isinstance(entry, Concept)]
        untyped = concepts and all(not each.kind and own(each.residue, ENTRY_TYPE) is None for each in concepts)
        self.supplied_type = self._usual_type if untyped else ""
        """The type that every concept is given, when none has one."""

    def records(self, source: Identity) -> Iterator[Record]:
        entries = self._entries
        if not entries:
            yield self._bare_record()
        # The first record's source fields are the source's, so it had better have none of its own.
        first = next((place for place, entry in enumerate(entries) if not self._has_source_fields(entry)), 0)
        for entry in (*entries[first : first + 1], *entries[:first], *entries[first + 1 :]):
            record = self._record(entry, entry.links, source)
            if not continuation.fits(record.fields, self._run) and (links := self._essential_links(entry)) is not None:
                record = self._record(entry, links, source, record.id)
            yield record

    def _bare_record(self) -> Record:
        """A source with no entries still needs a record to stand in."""
        fields = [(ID, self._identifiers.next()), (HEADWORD, self._scheme.label() or NOT_GIVEN), (ENTRY_TYPE, "Z")]
        return Record(LEADER, [*(Field(tag, text, NO_PART) for tag, text in fields), remarks.remark("no-entry")])

    def _has_source_fields(self, entry: Entry) -> bool:
        simple, tags = self._tags[Concept], self._table.source_tags
        return any(simple.choose(note.kind, note.text, (), set()).source for note in entry.notes) or any(
            each.format == FORMAT and each.name in tags for each in entry.residue
        )

    def _is_identifier(self, id: str) -> bool:
        form = self._table.rows[ID].form
        return bool(id.strip()) and (ID in self._usage.as_given or not form or bool(form.fullmatch(id)))

    def _record(self, entry: Entry, links: list[Link], source: Identity, id: str = "") -> Record:
        sort = Concept if isinstance(entry, Concept) else Group if isinstance(entry, Group) else Ascriptor
        tags = self._tags[sort if isinstance(entry, sort) else Concept]
        draft = Draft(tags, self._usage, self._run)
        if marks := [fact.mark for facts in (entry.notes, entry.labels, links) for fact in facts if fact.mark]:
            draft.allot_marks(marks)
        id = self._add_identity(entry, draft, id)
        draft.add_labels([label for label in entry.labels if not label.implied], self._table.rows[HEADWORD])
        draft.fields += [Field(CODE, notation, NO_PART) for notation in entry.notations]
        self._add_type(entry, draft)
        for note in entry.notes:
            draft.add_note(note)
        self._add_links(entry, links, tags, draft)
        if entry.residue:
            self._add_residue(entry, draft, source)
        self._add_mandatory(entry, draft)
        return Record(self._leader(entry), _in_order(draft.packed()), entry.number)

    def _add_identity(self, entry: Entry, draft: Draft, made_up: str) -> str:
        id = entry.id if self._is_identifier(entry.id) else made_up or self._identifiers.next(entry.key)
        draft.fields.append(Field(ID, id, NO_PART))
        if entry.key in self._plan.names:
            draft.state(*self._plan.names[entry.key], "uri")
        if entry.id and entry.id != id:
            draft.state("id", entry.id, "id")
        if entry.deprecated and entry.kind is not EntryKind.CANCELLED_RUBRIC:
            draft.state("deprecated", "", "owl:deprecated")
        if entry.only_referred_to:
            draft.state("only-referred-to", "", "gb:onlyReferredTo")
        return id

    def _add_type(self, entry: Entry, draft: Draft) -> None:
        if entry.kind:
            letter = self._table.entry_letters[entry.kind]
            draft.fields.append(Field(ENTRY_TYPE, self._usage.habits.get(f"type-{letter}") or letter, NO_PART))
        elif own(entry.residue, ENTRY_TYPE) is None:
            letter = "D" if isinstance(entry, Group) else "B" if isinstance(entry, Ascriptor) else self._usual_type
            if letter == self.supplied_type:
                draft.fields.append(Field(ENTRY_TYPE, letter, NO_PART))
            else:
                draft.supply(ENTRY_TYPE, letter)

    def _add_mandatory(self, entry: Entry, draft: Draft) -> None:
        present = [each[0] for each in draft.fields]
        for tag in (HEADWORD, *self._demanded):
            if tag not in present:
                text = _stand_in(entry) if tag == HEADWORD else NOT_GIVEN
                message = f"the entry has no {self._table.rows[tag].name}; wrote «{text}»"
                self._run.warn("mandatory-field-made-up", message, tag, entry)
                draft.supply(tag, text)

    def _add_links(self, entry: Entry, links: list[Link], tags: Tags, draft: Draft) -> None:
        by_key, unique, ordinary = self._plan.by_key, self._unique_headwords, self._ordinary_tags[tags]
        in_codes = self._in_codes and isinstance(entry, Concept)
        headword = entry.headword()
        language = headword.language if headword else ""
        for link in links:
            kind = link.kind
            if (link.implied and kind not in _TWO_WAY) or (in_codes and kind in _HIERARCHY):
                continue
            name = unique.get(link.target)
            if name and kind in ordinary and name[1] == language and not (link.mark or link.residue):
                draft.fields.append(new_field((ordinary[kind], name[0], name[2])))
            elif (target := by_key.get(link.target)) is None:
                draft.add(link, tags.elements[kind], link.target, NO_PART[:3], [])
            elif not (entry.key in self._coded_groups and is_implied_by_code(entry, link, by_key)):
                self._add_link(entry, link, target, draft)

    def _add_link(self, entry: Entry, link: Link, target: Entry, draft: Draft) -> None:
        element = draft.element(link, "")
        if link.implied and not (element.is_tagged and element.kind is link.kind):
            return
        is_unrecorded = target.key in self._plan.unrecorded
        address = self._plan.outside_address(target) if is_unrecorded else self._plan.address(target.key)
        if not element.is_tagged:
            draft.add(link, element, address, NO_PART[:3], [])
            return
        text, code = cited(entry, link, target, element, self._usage)
        sayings: list[Saying] = [] if self._leads_to(entry, text, code, element, target) else [("target", address)]
        draft.add(link, element, text, code, sayings)

    def _leads_to(self, entry: Entry, text: str, language: str, element: Element, target: Entry) -> bool:
        """Whether a reader will find the target from this field alone."""
        found = self._lookup.find(entry, *parsed(text, element.cites), self._usage.language(language))
        if target.key in self._plan.unrecorded:
            return found is None and target.scheme == entry.scheme and self._plan.is_found_again(target)
        # A source that was ambiguous goes back as it came. What we write afresh leaves no doubt.
        return found is not None and found.entry is target and not (found.rivals and (entry.uri or not entry.id))

    @cached_property
    def _unique_headwords(self) -> dict[str, tuple[str, str, str]]:
        """Text, language and implementation part, by key, for the concepts that their headword alone names."""
        unique = {}
        for text, (entry, *namesakes) in self._lookup.by_headword.items():
            headword = entry.headword()
            if not namesakes and isinstance(entry, Concept) and headword and headword.text == text:
                unique[entry.key] = (text, headword.language, self._usage.language_code(headword.language) + " ")
        return unique

    @cached_property
    def _ordinary_tags(self) -> dict[Tags, dict[Kind, str]]:
        """The tag of each kind of link that simply gives its target's headword."""
        habits = self._usage.habits
        return {
            tags: {
                kind: each.tag
                for kind, each in tags.simple.items()
                if each.cites == "name" and kind is not LinkKind.MEMBER
                if each.tag not in habits and f"language-of-{each.tag}" not in habits
            }
            for tags in self._tags.values()
        }

    def _essential_links(self, entry: Entry) -> list[Link] | None:
        """The links, less the narrower ones that the narrower entries state anyway; None if there are no such."""
        by_key = self._plan.by_key

        def is_restated(link: Link) -> bool:
            child = by_key.get(link.target)
            if link.kind not in DOWNWARD or link.mark or link.residue or not isinstance(child, Concept):
                return False
            inverse = INVERSE[link.kind]
            said = any(back.target == entry.key and back.kind is inverse for back in child.links)
            return said and child.key not in self._plan.unrecorded

        links = [link for link in entry.links if not is_restated(link)]
        if len(links) == len(entry.links) or not isinstance(entry, Concept):
            return None
        message = (
            f"{len(entry.links) - len(links):,} narrower terms would not fit the record; each names this one as broader"
        )
        self._run.warn("narrower-terms-left-out", message, "530", entry)
        return links

    def _add_residue(self, entry: Entry, draft: Draft, source: Identity) -> None:
        for residue in entry.residue:
            field = restored_field(residue)
            if field is None:
                if residue.format != FORMAT or residue.name not in _LEADER_RESIDUE:
                    draft.state(*remarks.as_saying(residue), residue.name)
            elif not identity({field.tag: [field]}).may_be(source):
                self._run.warn("stale-residue", f"the source is no longer «{field.text}»", field.tag, entry)
            elif field.tag in (ID, CODE, ENTRY_TYPE):
                self._respell(entry, field, draft)
            else:
                draft.fields.append(field)

    def _respell(self, entry: Entry, field: Field, draft: Draft) -> None:
        """Residue of an identifier, code or type is that field as the source wrote it, or a further one."""
        kinds = self._table.entry_kinds
        is_first = restored_field(next(each for each in entry.residue if each[:2] == (FORMAT, field.tag))) == field
        for place, each in enumerate(draft.fields):
            if each.tag != field.tag or each.mark != NO_PART or (not is_first and field.tag != CODE):
                continue
            is_same = each.text == field.text and field.mark != NO_PART
            is_respelled = field.tag == ENTRY_TYPE and kinds.get(type_letter(field.text)) is entry.kind
            if is_same or (is_respelled and each.text != field.text):
                draft.fields[place] = field
                return
        if field.tag == CODE and field.text.strip() and field.text not in entry.notations:
            self._run.warn("stale-residue", f"the entry no longer has the code {field.text}", CODE, entry)
        else:
            draft.fields.append(field)

    def _leader(self, entry: Entry) -> str:
        if not entry.residue and "leader" not in self._usage.habits:
            return LEADER
        part = (own(entry.residue, "leader") or self._usage.habits.get("leader", "")).replace("#", " ")
        status = (own(entry.residue, "status") or LEADER[5]).replace("#", " ")
        if len(part) != 8 or not part.isascii():
            part = LEADER[6:10] + LEADER[17:20] + LEADER[23]
        status = status if len(status) == 1 and status != "5" else LEADER[5]
        return f"00000{status}{part[:4]}0000000{part[4:7]}454{part[7]}"


def _stand_in(entry: Entry) -> str:
    headword = entry.headword()
    return headword.text if headword else entry.notations[0] if entry.notations else entry.key


def _in_order(fields: list[Field]) -> list[Field]:
    """By tag, with the comments last; but links follow their aspect, as in table 3."""
    fields = sorted(fields, key=_TAG)
    tags = list(map(_TAG, fields))
    if remarks.TAG in tags:
        fields.sort(key=lambda field: field.tag == remarks.TAG)
    if _ASPECT not in tags:
        return fields
    aspects = {each.mark[3]: place for place, each in enumerate(fields) if each.tag == _ASPECT and each.mark[3] != " "}
    places = [aspects.get(each.mark[3], place) if each.tag[0] == "5" else place for place, each in enumerate(fields)]
    return [
        each for _, each in sorted(zip(places, fields, strict=True), key=lambda pair: (pair[0], pair[1].tag != _ASPECT))
    ]
