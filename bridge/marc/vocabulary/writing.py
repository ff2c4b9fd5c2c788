"""A vocabulary to MARC 21 authority and classification records."""

from collections.abc import Iterator

from bridge.marc import scaffold
from bridge.marc.vocabulary import continuation, remarks, scaffolding
from bridge.marc.vocabulary.body import Body
from bridge.marc.vocabulary.declarations import Declarations
from bridge.marc.vocabulary.drafts import Draft
from bridge.marc.vocabulary.facts import notation_in
from bridge.marc.vocabulary.frames import SORTS, Frame, own_uri
from bridge.marc.vocabulary.inference import Inference
from bridge.marc.vocabulary.kept import HEADING_TAGS
from bridge.marc.vocabulary.plan import Plan
from bridge.marc.vocabulary.remarks import Attributes, Remark, Remarked
from bridge.marc.vocabulary.wording import tidy
from bridge.model.kinds import LinkKind, NoteKind
from bridge.model.record import Field, Record
from bridge.model.references.keys import uri_to_key
from bridge.model.templates import restore_order
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Note, Vocabulary
from bridge.run import Run


def write(vocabulary: Vocabulary, run: Run) -> Iterator[Record]:
    writer = _Writer(vocabulary, run)
    for draft in writer.plan.drafts.values():
        if run.options.plain and draft.is_ours and _is_only_a_variant(draft.entry, writer.plan):
            run.count_dropped("ascriptor")
        else:
            yield from writer.records(draft)
    if not writer.plan.drafts:
        yield from writer.records_of_no_entry()


def _is_only_a_variant(entry: Entry, plan: Plan) -> bool:
    """Whether the 450 in its descriptor's record says all that its own record would."""
    if not isinstance(entry, Ascriptor) or entry.notes or entry.notations or len(entry.labels) != 1:
        return False
    return [link.kind for link in entry.links] == [LinkKind.USE] and entry.links[0].target in plan.drafts


class _Writer:
    def __init__(self, vocabulary: Vocabulary, run: Run) -> None:
        self._run = run
        self.plan = Plan(vocabulary, run)
        self._declarations = Declarations(self.plan)
        self._inference = Inference(self.plan)

    def records(self, draft: Draft) -> Iterator[Record]:
        plan, run, entry = self.plan, self._run, draft.entry
        body = Body(draft, plan)
        body.add(self._inference.labels(entry), _undated_notes(draft), self._inference.links(draft))
        is_traced = any(each.field.tag[0] in "45" for each in body.fields)
        framing = draft.frame_fields(plan.schemes.get(entry.scheme), run, is_traced)
        uri = draft.uri_field(Frame(draft.leader, framing, plan.crosswalk)) if draft.uri else []
        codes, said = self._notations(draft)
        fields = [*map(Remarked, [*uri, *codes]), *body.fields, *map(Remarked, framing)]
        fields = _ordered(fields, body.fields[0], draft.kept.order)
        frame = Frame(draft.leader, [each.field for each in fields], plan.crosswalk)
        attributes = self._attributes(draft, frame, own_uri(uri[0]) if uri else "")
        if attributes and run.keeps("entry"):
            said.insert(0, Remark.of("entry", attributes))
        said += body.remarks
        said += [Remark(residue) for residue in draft.kept.others if run.keeps(residue.name)]
        said += [remark for remark in self._declarations.remarks.get(entry.key, ()) if run.keeps("scheme")]
        yield from self._within_limit(draft, remarks.merged(fields, said, draft.classifies))

    def records_of_no_entry(self) -> Iterator[Record]:
        """A vocabulary with no entries still has its schemes to declare."""
        declared = [remark for remark in self._declarations.remarks.get("", ()) if self._run.keeps("scheme")]
        if declared:
            scheme = next(iter(self.plan.schemes.values()))
            draft = Draft(Concept(key=scheme.label() or scheme.key), None, self.plan.crosswalk.code, self._run)
            fields = self._frame_of_further(draft, scaffolding.control_number(draft.entry), draft.text)
            said = [Remark.of("entry", {"type": "none"}), *declared]
            yield from self._within_limit(draft, remarks.merged([*map(Remarked, fields)], said, False))

    def _notations(self, draft: Draft) -> tuple[list[Field], list[Remark]]:
        """The first of a class stands in 153."""
        template, notations = self.plan.crosswalk.notation, draft.entry.notations
        if draft.is_class:
            notations = notations[1:] if notations[:1] == [draft.number] else notations
        fields = [template.field(notation) for notation in notations]
        is_native = [notation_in(field, template) for field in fields] == notations == list(dict.fromkeys(notations))
        if is_native and not draft.classifies and all(notations):
            return fields, []
        return [], [Remark.of("notation", {}, notation) for notation in notations if self._run.keeps("notation")]

    def _attributes(self, draft: Draft, frame: Frame, uri: str) -> Attributes:
        """What a reader would get wrong about the entry as a whole."""
        entry, declarations, found = draft.entry, self._declarations, {}
        declaration = declarations.of_scheme[entry.scheme if entry.scheme in self.plan.schemes else ""]
        if frame.coding.sort is not type(entry):
            found["type"] = next((name for name, sort in SORTS.items() if isinstance(entry, sort)), "concept")
        if entry.kind is not declaration.usual_kind(type(entry)):
            found["kind"] = entry.kind or ""
        if frame.id != entry.id:
            found["id"] = entry.id
        uri = uri or frame.implied_uri(draft.heading, draft.number)
        is_taken = not entry.uri and uri in self.plan.drafts
        is_misread = uri != entry.uri or uri_to_key(declaration.base, uri)
        if is_misread and not (is_taken or declarations.is_minted(draft)):
            found["uri"] = entry.uri
        if entry.key in declarations.odd_keys or (entry.uri and entry.key != entry.uri):
            found["key"] = entry.key
        if declarations.claims.get(frame.coding.naming.code) != declaration.scheme.key:
            found["scheme"] = declaration.scheme.key
        if entry.deprecated != frame.coding.deprecated:
            found["deprecated"] = "yes" if entry.deprecated else "no"
        return found | ({"only-referred-to": "yes"} if entry.only_referred_to else {})

    def _within_limit(self, draft: Draft, fields: list[Field]) -> Iterator[Record]:
        """Someone else's record stays whole, however long: only our remarks are moved out of it."""
        entry = draft.entry
        parts = [fields]
        if not continuation.fits(fields):
            movable = [
                not continuation.is_frame(each) if draft.is_ours else bool(remarks.residue_of(each)) for each in fields
            ]
            parts = continuation.divided(fields, movable)
        first, *further = parts
        name = scaffolding.control_number(entry)
        if further and self._run.options.plain:
            lost = sum(map(len, further))
            self._run.warn("fields-left-out", f"{lost} fields do not fit in a record of 99,999 bytes", at=entry)
            self._run.ledger.dropped.update(field.tag for part in further for field in part)
            further = []
        elif further:
            self._run.warn("record-continued", f"the entry needs {len(parts)} records", at=entry)
            first = _by_tag([*first, continuation.continued_note(name, len(parts), draft.classifies)])
        yield Record(draft.leader, first, entry.number)
        for place, part in enumerate(further, 2):
            frame = self._frame_of_further(draft, f"{name}-{place}", f"{draft.text or draft.number} ({place})")
            note = continuation.continuing_note(name, place, draft.classifies)
            leader = scaffolding.usual_leader(Concept(), draft.classifies)
            yield Record(leader, _by_tag([*frame, note, *part]), entry.number)

    def _frame_of_further(self, draft: Draft, number: str, text: str) -> list[Field]:
        """That of a reference or index record, which no catalogue takes for a heading in use."""
        run, entered = self._run, scaffold.date_entered(self._run)
        fixed = Field("008", f"{entered}cnnnaanb") if draft.classifies else scaffold.authority_008("reference", entered)
        sources = scaffolding.usual_sources(None, draft.code, draft.setting.language, draft.classifies, run)
        heading = Field.of("154" if draft.classifies else "150", "  ", [("a", tidy(text))])
        return [Field("001", number), fixed, *sources, heading, scaffold.conversion_note(run)]


def _undated_notes(draft: Draft) -> list[Note]:
    """The notes, less those that 005 and 008 stand for, and the codes of groups that name their members."""
    entry, days = draft.entry, zip((NoteKind.CREATED, NoteKind.MODIFIED), draft.days, strict=True)
    said = [id(note) for kind, day in days if (note := scaffolding.dating(entry, kind)) and note.text == day]
    return [note for note in entry.notes if not note.implied and id(note) not in said]


def _ordered(fields: list[Remarked], heading: Remarked, order: str) -> list[Remarked]:
    """By tag, or as they were read. Should a record have several 1XX, its heading is the first."""
    fields = sorted(fields, key=lambda each: each.field.tag)
    if order:
        fields = [fields[place] for place in restore_order([each.field.tag for each in fields], order)]
    first = next(place for place, each in enumerate(fields) if each.field.tag in HEADING_TAGS)
    own = next(place for place, each in enumerate(fields) if each is heading)
    fields.insert(first, fields.pop(own))
    return fields


def _by_tag(fields: list[Field]) -> list[Field]:
    return sorted(fields, key=lambda field: field.tag)
