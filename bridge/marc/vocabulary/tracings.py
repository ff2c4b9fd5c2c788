"""The field for a link, and the 153 that names a class's parent."""

from bridge.marc.vocabulary.drafts import Draft
from bridge.marc.vocabulary.facts import class_of, fact_of
from bridge.marc.vocabulary.fields import in_language
from bridge.marc.vocabulary.frames import is_cyrillic
from bridge.marc.vocabulary.kept import BY_NUMBER, BY_URI, ONE_WAY, form_in
from bridge.marc.vocabulary.plan import Plan, citing
from bridge.marc.vocabulary.systems import uri_in
from bridge.marc.vocabulary.table import ENDINGS, LinkRow, term
from bridge.marc.vocabulary.wording import Subfields, heading_codes, split, tidy
from bridge.model.kinds import MATCHES, LinkKind, NoteKind
from bridge.model.record import Field
from bridge.model.vocabulary import MARKS, Link, Note

_OWN_KIND = ("55", "62", "80", "81", "82", "85")
"""Genres, media and subdivisions refer to their own kind. A place or a person refers to topics."""
_CLASS_CODES = "acefhjkyz"


class Tracer:
    """Makes the usual fields for the links of one record."""

    def __init__(self, draft: Draft, plan: Plan) -> None:
        self._draft, self._plan, self._setting = draft, plan, draft.setting
        language = draft.setting.language
        self._phrasing = "ru" if language[:2] == "ru" or (not language and is_cyrillic(draft.text)) else "en"
        self.aspects = self._aspects() if draft.is_ours else {}
        """By mark, those that a link's field can open with."""
        self._explanation = _explanation(draft) if draft.entry.deprecated else None

    def usual(self, link: Link) -> Field | None:
        """With a control number if the heading alone would not lead to the target."""
        row = self._row(link)
        field = row and self._field(link, row)
        target = self._plan.drafts.get(link.target)
        if not (field and target) or self._setting.dialect.classifies or link.kind in MATCHES or field.get("0"):
            return field or None
        read = fact_of(field, self._setting)
        if isinstance(read, Link) and self._plan.destination(self._draft, read) == (link.target, True):
            return field
        number = target.uri or target.citation
        return Field.of(field.tag, field.indicators, [*field.subfields(), ("0", number)]) if number else field

    def wording(self, link: Link) -> tuple[str, str]:
        """The target's heading and class number."""
        if target := self._plan.drafts.get(link.target):
            return target.text, target.number
        if stub := self._plan.by_key.get(link.target):
            cited = citing(link.kind, stub)
            return tidy(cited.text), tidy(cited.code)
        return "", ""

    def parent(self) -> Link | None:
        """The link that 153 can stand for."""
        plain = (link for link in self._draft.entry.links if link.kind is LinkKind.BROADER and not link.mark)
        return next((link for link in plain if not has_residue(link) and self._is_parent(link)), None)

    def usual_class(self, parent: Link | None) -> Field:
        caption, number = self.wording(parent) if parent else ("", "")
        subfields = [("a", self._draft.number), ("e", number), ("h", caption), ("j", self._draft.text)]
        return Field.of("153", "  ", [each for each in subfields if each[1]] or [("a", "")])

    def class_in_form(self, parent: Link | None) -> tuple[Field, bool]:
        """153, and whether its form still fitted."""
        usual, draft = self.usual_class(parent), self._draft
        if not draft.kept.heading:
            return usual, True
        form, values = draft.kept.heading[1], dict(usual.subfields())
        cells = [cell for cell in form.cells if cell.code in values or not cell.is_slot]
        subfields = [(cell.code, (values[cell.code] if cell.is_slot else "") + cell.text) for cell in cells]
        field = Field.of("153", form.indicators, subfields)
        number, caption, link = class_of(field, self._setting.language)
        leads_to = self._plan.destination(draft, link).key if link else None
        if (number, caption) == (draft.number, draft.text) and leads_to in (None, parent and parent.target):
            return field, True
        rest = [(cell.code, cell.text) for cell in form.cells if cell.code not in _CLASS_CODES]
        return Field.of("153", form.indicators, [*usual.subfields(), *rest]), False

    def _is_parent(self, link: Link) -> bool:
        _, _, read = class_of(self.usual_class(link), self._setting.language)
        if read is None or self._plan.destination(self._draft, read).key != link.target:
            return False
        if link.target in self._plan.drafts:
            return True
        cited = citing(link.kind, self._plan.by_key[link.target])
        return (cited.text, cited.code) == (read.text, read.code) and (
            not cited.text or cited.language == read.language
        )

    def _aspects(self) -> dict[str, Note]:
        notes = [note for note in self._draft.entry.notes if note.kind is NoteKind.ASPECT]
        marks = [note.mark for note in notes]
        return {
            note.mark: note
            for note in notes
            if note == Note(NoteKind.ASPECT, tidy(note.text) or "?", self._setting.language, note.mark)
            and marks.count(note.mark) == 1
            and term(note.text) not in self._setting.dialect.links_by_term
        }

    def _row(self, link: Link) -> LinkRow | None:
        row = self._setting.dialect.links.get(link.kind)
        if row is None or self._setting.dialect.classifies or row.tag == "7XX":
            return row
        # A reference record has no tracings, and only a reference record has 260.
        if row.tag == "682" and link is not self._explanation:
            row = row._replace(tag="5XX", w="r")
        return row if row.tag == "682" or (row.tag == "260") == self._setting.is_reference else None

    def _field(self, link: Link, row: LinkRow) -> Field | None:
        target, stub = self._plan.drafts.get(link.target), self._plan.by_key.get(link.target)
        uri = target.uri if target else uri_in(stub.uri if stub else link.target)
        if row.tag == "7XX":
            subfields = [*self._mark(link), ("4", row.relation), ("0", uri)]
            return Field.of("750", " 4", [each for each in subfields if each[1]]) if uri else None
        text, number = self.wording(link)
        phrase = row.phrases.get(self._phrasing, "")
        aspect = self.aspects.get(link.mark) if self._mark(link) else None
        opening = [*self._mark(link), ("w", row.w), ("i", aspect.text if aspect else ""), ("i", phrase)]
        if self._setting.dialect.classifies:
            subfields = [*opening, ("a", number), ("j" if row.tag == "553" else "i", text)]
            return Field.of(row.tag, row.indicators, [each for each in subfields if each[1]]) if number else None
        if not (text or number or (uri and row.tag == "5XX")):
            return None
        tag, indicators, wording = self._traced(target, text or number)
        if row.tag != "5XX":
            tag, indicators, wording = row.tag, row.indicators, [("a", text or number)]
        subfields = [*opening, *wording, ("4", row.relation), ("0", self._identifier(target) if target else uri)]
        field = Field.of(tag, indicators, [each for each in subfields if each[1]])
        if stub and text and not target:
            return in_language(field, citing(link.kind, stub).language, self._setting)
        return field

    def _identifier(self, target: Draft) -> str:
        """Someone else's record goes on identifying its targets in the way that it did."""
        traces = self._draft.kept.traces
        return target.citation if BY_NUMBER in traces else target.uri if self._draft.is_ours or BY_URI in traces else ""

    def _traced(self, target: Draft | None, text: str) -> tuple[str, str, Subfields]:
        """The tag, indicators and subfields of a heading as another record traces it."""
        if target and (ending := target.heading.tag[1:]) in ENDINGS and not target.is_class:
            wording = [each for each in target.heading.subfields() if each[0] in heading_codes(ending)]
            return f"5{ending}", target.heading.indicators, wording
        ending = self._draft.heading.tag[1:]
        ending = ending if ending in _OWN_KIND else "50"
        return f"5{ending}", "  ", split(ending, text)

    def _mark(self, link: Link) -> Subfields:
        is_native = self._draft.is_ours and len(link.mark) == 1 and link.mark in MARKS
        return [("8", f"{MARKS.index(link.mark) + 1}\\u")] if is_native else []


def _explanation(draft: Draft) -> Link | None:
    """The replacement that stands in 682, which a record has only once. Any others are traced."""
    entry = draft.entry
    tags = [*(field.tag for field in draft.kept.fields), *(each.name for note in entry.notes for each in note.residue)]
    replacements = [link for link in entry.links if link.kind is LinkKind.REPLACED_BY and "682" not in tags]
    return min(replacements, key=lambda link: (link.target, link.mark, form_in(link.residue)[1]), default=None)


def has_residue(link: Link) -> bool:
    return any(each != ONE_WAY for each in link.residue)
