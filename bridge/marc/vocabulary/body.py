"""The fields of one record for its entry's labels, notes and links."""

from bridge.marc.vocabulary.carried import IMPLIED, STAND_IN, carrying, differences, remarks_beside
from bridge.marc.vocabulary.drafts import Draft
from bridge.marc.vocabulary.facts import Fact, aspect_of, class_of, fact_of, language_of, mentions
from bridge.marc.vocabulary.fields import in_form, in_language, reworded, usual_label, usual_note
from bridge.marc.vocabulary.kept import form_in
from bridge.marc.vocabulary.plan import Plan, citing
from bridge.marc.vocabulary.remarks import Attributes, Remark, Remarked, residue_of
from bridge.marc.vocabulary.tracings import Tracer, has_residue
from bridge.marc.vocabulary.wording import tidy, untidiness
from bridge.model.kinds import MATCHES, LinkKind, NoteKind
from bridge.model.record import Field
from bridge.model.residue import Residue
from bridge.model.templates import FieldTemplate
from bridge.model.vocabulary import Entry, Label, Link, Note

_PLAIN_LINKS = (LinkKind.BROADER, LinkKind.NARROWER, LinkKind.RELATED)


class Body:
    """Each field is read back as it is made. What it fails to say of its fact goes in a remark beside it."""

    def __init__(self, draft: Draft, plan: Plan) -> None:
        self._draft, self._plan, self._run = draft, plan, plan.run
        self._setting = draft.setting
        self._tracer = Tracer(draft, plan)
        self._said_links: set[tuple[LinkKind, str]] = set()
        self._said_aspects: set[str] = set()
        self.fields: list[Remarked] = []
        """The heading is the first."""
        self.remarks: list[Remark] = []

    def add(self, labels: list[Label], notes: list[Note], links: list[Link]) -> None:
        self._add_heading()
        for label in labels:
            if label is not self._draft.label:
                self._add_text(label, usual_label(label, self._draft.heading, self._setting))
        for note in notes:
            if note.kind is not NoteKind.ASPECT:
                self._add_text(note, usual_note(note, self._setting))
        for link in links:
            if link.mark or has_residue(link) or (link.kind, link.target) not in self._said_links:
                self._add_link(link)
        for note in notes:
            if note.kind is NoteKind.ASPECT and not self._is_said(note):
                self._add_text(note, usual_note(note, self._setting))

    def _warn_of_stale(self, tag: str) -> None:
        message = "the field is coded in the usual way, since its old subfields do not fit the edited entry"
        self._run.warn("stale-residue", message, tag, at=self._draft.entry)

    def _add_heading(self) -> None:
        draft, field, has_fitted = self._draft, self._draft.heading, not self._draft.stale_heading
        if draft.is_class:
            parent = self._tracer.parent()
            field, has_fitted = self._tracer.class_in_form(parent)
            if parent and class_of(field, "")[2]:
                self._said_links.add((parent.kind, parent.target))
        if not has_fitted:
            self._warn_of_stale(field.tag)
        if label := draft.label:
            read = Label(draft.text, language_of(field, self._setting.language))
            self._place(field, label, differences(label, read) | untidiness(label.text), list(label.residue))
        else:
            is_marked = not draft.is_class and self._run.keeps("heading")
            self.fields.append(Remarked(field, remarks_beside({STAND_IN: draft.text} if is_marked else {}, ())))

    def _add_text(self, fact: Label | Note, usual: Field | None) -> None:
        form, residue = form_in(fact.residue)
        field = (self._text_in_form(fact, *form, usual) if form else None) or usual
        read = fact_of(field, self._setting) if field and not residue_of(field) else None
        if field is None or read is None or type(read) is not type(fact) or read.text != tidy(fact.text):
            self._carry(carrying(fact), fact)
            return
        details = differences(fact, read) | untidiness(fact.text)
        self._place(self._with_its_links(field, fact), fact, details, residue)

    def _text_in_form(self, fact: Label | Note, tag: str, form: FieldTemplate, usual: Field | None) -> Field | None:
        text = tidy(fact.text)
        usually = fact_of(usual, self._setting) if usual else None

        def says_it(field: Field | None) -> bool:
            read = field and fact_of(field, self._setting)
            return bool(read and read.text == text and _sense(read) in (_sense(fact), usually and _sense(usually)))

        field = in_form(tag, form, fact, text)
        if field is None or not says_it(field):
            self._warn_of_stale(tag)
            field = reworded(tag, form, fact, text)
        if not (says_it(field) and (read := fact_of(field, self._setting))):
            return None
        is_in_its_language = read.language == fact.language or tag < "100"
        return field if is_in_its_language else in_language(field, fact.language, self._setting)

    def _with_its_links(self, field: Field, fact: Label | Note) -> Field:
        """A note may cite headings, and a translation may give its URI. Those links need no field of their own."""
        draft = self._draft
        for link, is_firm in mentions(field, fact, self._setting):
            key, is_sure = self._plan.destination(draft, link)
            said = link.kind, key
            if isinstance(fact, Label) and key != draft.entry.key and not _has_link(draft.entry, *said):
                rest = [each for each in field.subfields() if each[0] not in "014"]
                return Field.of(field.tag, field.indicators, rest)
            if is_firm or (is_sure and key in self._plan.drafts):
                self._said_links.add(said)
        return field

    def _add_link(self, link: Link) -> None:
        form, residue = form_in(link.residue)
        in_its_form = self._link_in_form(link, *form) if form else None
        field = in_its_form or self._tracer.usual(link)
        read = fact_of(field, self._setting) if field else None
        if field is None or not isinstance(read, Link) or (read.kind in MATCHES) != (link.kind in MATCHES):
            self._carry_link(link, residue)
            return
        if aspect_of(field, self._setting):
            self._said_aspects.add(link.mark)
        self._place(field, link, differences(link, read) | ({} if in_its_form else self._aim(link, read)), residue)

    def _carry_link(self, link: Link, residue: list[Residue]) -> None:
        details = {"kind": link.kind} | ({"mark": link.mark} if link.mark else {}) | self._aim(link, None)
        target = self._plan.drafts.get(link.target)
        text = target.text if target else details.pop("text", "")
        self._carry(Remark.of("link", details, text, [*map(Remark, residue)]), link)

    def _link_in_form(self, link: Link, tag: str, form: FieldTemplate) -> Field | None:
        field = in_form(tag, form, link, self._tracer.wording(link)[0])
        read = fact_of(field, self._setting) if field else None
        if field and isinstance(read, Link) and self._plan.destination(self._draft, read).key == link.target:
            aspect = self._tracer.aspects.get(link.mark)
            usual = self._tracer.usual(link)
            usually = fact_of(usual, self._setting) if usual else None
            is_alike = read.kind in (link.kind, usually and usually.kind)
            if is_alike and aspect_of(field, self._setting) in ("", aspect and aspect.text):
                return field
        self._warn_of_stale(tag)
        return None

    def _aim(self, link: Link, read: Link | None) -> Attributes:
        """What a reader needs, besides what it has `read` in the field, to find the link's target or to make it."""
        plan, details = self._plan, {}
        stub = None if link.target in plan.drafts else plan.by_key.get(link.target)
        if stub and link.kind not in MATCHES:
            cited, got = citing(link.kind, stub), read or Link(link.kind)
            names = ("text", "code", "language") if cited.text else ("text", "code")
            details = {name: getattr(cited, name) for name in names if getattr(cited, name) != getattr(got, name)}
            if link.target in plan.named_stubs:
                return details
            if ":" in stub.key and not stub.uri:  # a key that could be taken for a URI
                details["uri"] = ""
        arrives = read and not details and plan.destination(self._draft, read) == (link.target, True)
        return details if arrives else {"target": link.target} | details

    def _is_said(self, aspect: Note) -> bool:
        return aspect.mark in self._said_aspects and self._tracer.aspects.get(aspect.mark) is aspect

    def _place(self, field: Field, fact: Fact, details: Attributes, residue: list[Residue]) -> None:
        is_kept = self._run.keeps(fact.origin or fact.kind) if residue or details else not self._run.options.plain
        # Every thesaurus answers a plain link, so it does not matter whether its source did.
        if fact.implied and self._draft.is_ours and fact.kind not in _PLAIN_LINKS:
            details[IMPLIED] = "yes"
        self.fields.append(Remarked(field, remarks_beside(details, residue) if is_kept else ()))

    def _carry(self, remark: Remark, fact: Fact) -> None:
        if self._run.keeps(fact.origin or fact.kind):
            self.remarks.append(remark)


def _has_link(entry: Entry, kind: LinkKind, target: str) -> bool:
    return any(link.kind is kind and link.target == target for link in entry.links)


def _sense(fact: Fact) -> tuple[object, ...]:
    return type(fact), fact.kind, getattr(fact, "role", None)
