"""The head of an entry's record, which other records must know before they can refer to it."""

from bridge.marc import scaffold
from bridge.marc.vocabulary import scaffolding
from bridge.marc.vocabulary.facts import heading_text, language_of
from bridge.marc.vocabulary.fields import in_form, in_language, reworded, usual_heading
from bridge.marc.vocabulary.frames import Frame, conversion_note_in, own_uri
from bridge.marc.vocabulary.kept import Kept, control_text
from bridge.marc.vocabulary.systems import uri_in
from bridge.marc.vocabulary.table import Crosswalk
from bridge.marc.vocabulary.wording import tidy
from bridge.model.kinds import LabelKind, LabelRole
from bridge.model.languages import strip_subtags
from bridge.model.record import Field
from bridge.model.references import get_uri
from bridge.model.templates import SLOT
from bridge.model.vocabulary import Entry, Label, Scheme
from bridge.run import PLACEHOLDER_BASE, Run


class Draft:
    __slots__ = (
        *("agency", "citation", "code", "days", "entry", "heading", "is_class", "is_ours", "kept", "label"),
        *("leader", "naming", "numbers", "setting", "stale_heading", "text", "uri"),
    )

    def __init__(self, entry: Entry, scheme: Scheme | None, code: str, run: Run) -> None:
        """`code` is the source code that the record gets if it has none of its own."""
        crosswalk = run.once(Crosswalk)
        self.entry, self.code = entry, code
        self.kept = kept = Kept.of(entry.residue)
        self.is_ours = not kept.leader or conversion_note_in(kept.fields) is not None
        """It is made here, and was not read from someone else's MARC."""
        self.leader = kept.leader or scaffolding.usual_leader(entry, is_classified(entry, scheme, crosswalk))
        self.is_class = kept.heading[0] == "153" if kept.heading else self.classifies
        self.label = heading_label(entry, crosswalk.heading_language)
        self.uri = self._published_uri(run)
        fields = self.frame_fields(scheme, run)
        frame = Frame(self.leader, fields, crosswalk)
        if frame.coding.deprecated != entry.deprecated:
            self._restate_status()
        if not self.is_ours:
            self.label = self._label_in_its_language(frame) or self.label
        self.text = self._text()
        self.setting = frame.setting(self.text, type(entry))
        self.heading, self.stale_heading = self._heading()
        """For a class, its caption as an authority record would trace it."""
        if not frame.coding.naming.code and (uri := self.uri_field(frame)):
            frame = Frame(self.leader, uri + fields, crosswalk)
        self.naming, self.agency, self.numbers = frame.coding.naming, frame.agency, frame.numbers()
        self.days = frame.created, frame.modified
        number = frame.texts.get("001", "").strip()
        self.citation = number and f"({frame.agency or frame.subfield('040', 'a')}){number}"
        """Its control number as a `$0` gives it."""

    @property
    def classifies(self) -> bool:
        return self.leader[6] == "w"

    @property
    def number(self) -> str:
        """The class number."""
        return tidy(self.entry.notations[0]) if self.is_class and self.entry.notations else ""

    def frame_fields(self, scheme: Scheme | None, run: Run, is_traced: bool = False) -> list[Field]:
        """The fields that hold no label, note or link, less 024."""
        entry, kept = self.entry, self.kept
        fixed_data = scaffolding.usual_fixed_data(entry, self.classifies, is_traced)
        fields = scaffolding.control_fields(entry, kept, self.is_ours, fixed_data, run) + kept.fields
        if self.is_ours:
            language = self.label.language if self.label else ""
            tags = {field.tag for field in kept.fields}
            sources = scaffolding.usual_sources(scheme, self.code, language, self.classifies, run)
            fields += [field for field in sources if field.tag not in tags]
            fields += [] if conversion_note_in(kept.fields) else [scaffold.conversion_note(run)]
        return fields

    def uri_field(self, frame: Frame) -> list[Field]:
        """024, unless the record's number gives the URI."""
        form = self.kept.uri
        if form and self.uri:
            subfields = [(cell.code, cell.hint + self.uri * cell.is_slot + cell.text) for cell in form.cells]
            field = Field.of("024", form.indicators, subfields)
            if own_uri(field) == self.uri:
                return [field]
        if not self.uri or self.classifies or self.uri == frame.implied_uri(self.heading, self.number):
            return []
        return [usual_uri_field(self.uri)]

    def _text(self) -> str:
        """The heading. An entry with no preferred label must have one all the same, unless it is a class."""
        entry = self.entry
        if self.label or self.is_class:
            return tidy(self.label.text) if self.label else ""
        names = [*sorted(label.text for label in entry.labels), *entry.notations, entry.id, entry.key]
        return next(filter(None, map(tidy, names)), "?")

    def _published_uri(self, run: Run) -> str:
        """Its own URI; or in a record of ours, one minted under a base that someone chose."""
        entry = self.entry
        if entry.uri:
            return entry.uri if uri_in(entry.uri) == entry.uri else ""
        return uri_in(get_uri(entry, run)) if self.is_ours and not self.classifies and base_of(entry, run) else ""

    def _restate_status(self) -> None:
        deprecated, controls = self.entry.deprecated, self.kept.controls
        status = "c" if self.classifies or not deprecated else scaffolding.status(self.entry)
        self.leader = self.leader[:5] + status + self.leader[6:]
        if self.classifies and len(fixed := control_text(controls.get("008", ""), "0" * 6)) > 8:
            entered = SLOT if controls["008"].startswith(SLOT) else fixed[:6]
            controls["008"] = entered + fixed[6:8] + ("e" if deprecated else "a") + fixed[9:]

    def _label_in_its_language(self, frame: Frame) -> Label | None:
        """Of several preferred labels, which RDF keeps in no order, the one that was the heading."""
        labels = [each for each in self.entry.labels if each.role is LabelRole.PREFERRED and tidy(each.text)]
        if len(labels) < 2:
            return None
        tag, form = self.kept.heading or ("", None)
        stated = Field.of(tag, "  ", [(cell.code, cell.text) for cell in form.cells] if form else [])
        fitting = (each for each in labels if each.language == language_of(stated, frame.setting(each.text).language))
        return next(fitting, None)

    def _heading(self) -> tuple[Field, bool]:
        """The field, and whether its form no longer fits."""
        text, language = self.text, self.label.language if self.label else self.setting.language
        if self.is_class or not self.kept.heading:
            return usual_heading(text, language, self.setting), False
        tag, form = self.kept.heading
        field = in_form(tag, form, Label(text), text)
        if field is None or heading_text(field) != text:
            return in_language(reworded(tag, form, Label(text), text), language, self.setting), True
        return in_language(field, language, self.setting), False


def usual_uri_field(uri: str) -> Field:
    return Field.of("024", "7 ", [("a", uri), ("2", "uri")])


def base_of(entry: Entry | Scheme, run: Run) -> str:
    return entry.base if entry.base not in ("", PLACEHOLDER_BASE) else run.options.base_uri


def is_classified(entry: Entry, scheme: Scheme | None, crosswalk: Crosswalk) -> bool:
    """A class is known by its number, so an entry of a rubricator that has none gets an authority record."""
    if not (scheme and scheme.kind in crosswalk.classified and entry.notations):
        return False
    return entry.notations[0] == tidy(entry.notations[0]) != ""


def heading_label(entry: Entry, language: str) -> Label | None:
    usable = [label for label in entry.labels if label.role is LabelRole.PREFERRED and tidy(label.text)]
    wanted = [label for label in usable if language and language in (label.language, strip_subtags(label.language))]
    return next(iter(wanted or [label for label in usable if label.kind is LabelKind.PLAIN] or usable), None)
