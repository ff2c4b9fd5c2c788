"""The leader, control fields, 040, 084 and 884 of a record: made up, or put back as they were read."""

from hashlib import sha256

from bridge.marc import scaffold
from bridge.marc.vocabulary.facts import NO_LANGUAGE
from bridge.marc.vocabulary.frames import MINTED, as_date, conversion_note_in, date_entered
from bridge.marc.vocabulary.kept import Kept, control_text
from bridge.marc.vocabulary.wording import tidy
from bridge.model.kinds import LinkKind, NoteKind
from bridge.model.languages import to_marc
from bridge.model.record import Field
from bridge.model.references.implications import LABELLING_USES
from bridge.model.templates import SLOT
from bridge.model.vocabulary import Ascriptor, Entry, Group, Note, Scheme
from bridge.run import Run

_CLASSIFICATION_LEADER = "00000nw  a2200000n  4500"
_MIDNIGHT = "000000.0"


def usual_leader(entry: Entry, classifies: bool) -> str:
    if classifies:
        return _CLASSIFICATION_LEADER
    leader = scaffold.AUTHORITY_LEADER
    return leader[:5] + status(entry) + leader[6:]


def status(entry: Entry) -> str:
    """Leader/05: deleted, replaced by one heading, or split into several."""
    if not entry.deprecated:
        return "n"
    return "dxs"[min(sum(link.kind is LinkKind.REPLACED_BY for link in entry.links), 2)]


def control_number(entry: Entry) -> str:
    return tidy(entry.id) or MINTED + sha256(entry.key.encode(errors="replace")).hexdigest()[:16]


def dating(entry: Entry, kind: NoteKind) -> Note | None:
    """The note that 008 or 005 can stand for: a whole date, and no more."""
    for note in entry.notes:
        if note.kind is kind and as_date(note.text) and not (note.language or note.mark or note.residue):
            return note if kind is NoteKind.MODIFIED or date_entered(note.text[2:]) == note.text else None
    return None


def usual_fixed_data(entry: Entry, classifies: bool, is_traced: bool) -> str:
    """008 from position 06."""
    if classifies:
        return "aa" + ("e" if entry.deprecated else "a") + "aaa|a"
    if isinstance(entry, Ascriptor):
        text = scaffold.authority_008("reference", "").text
        return text[:3] + ("c" if any(link.kind in LABELLING_USES for link in entry.links) else "b") + text[4:]
    text = scaffold.authority_008("topic", "", traced=is_traced).text
    if isinstance(entry, Group):  # a node label, which is not established and indexes nothing
        return f"n{text[1:3]}e{text[4:9]}b{text[10:27]}n{text[28:]}"
    return text


def usual_sources(scheme: Scheme | None, code: str, language: str, classifies: bool, run: Run) -> list[Field]:
    """040, and for a class 084."""
    language = to_marc(language) or NO_LANGUAGE
    source = scaffold.cataloguing_source(run, language)
    if not classifies:
        return [Field.of("040", source.indicators, [*source.subfields(), ("f", code)])]
    title = tidy(scheme.label()) if scheme else ""
    return [source, Field.of("084", "8 ", [("a", code), *([("b", title)] if title else [])])]


def control_fields(entry: Entry, kept: Kept, is_ours: bool, fixed_data: str, run: Run) -> list[Field]:
    forms, fields = kept.controls, []
    number = control_number(entry) if is_ours else tidy(entry.id)
    if number or "001" in forms:
        # A made-up number that was kept gives way to a real one.
        form = forms.get("001", SLOT)
        fields.append(Field("001", control_text(SLOT if entry.id and SLOT not in form else form, number)))
    modified = dating(entry, NoteKind.MODIFIED)
    form = forms.get("005", SLOT + _MIDNIGHT)
    if modified or SLOT not in form:
        form = form if SLOT in form or not modified else SLOT + _MIDNIGHT
        fields.append(Field("005", control_text(form, modified.text if modified else "")))
    if is_ours or "008" in forms:
        created, conversion = dating(entry, NoteKind.CREATED), conversion_note_in(kept.fields)
        entered = created.text[2:] if created else conversion.get("g")[2:] if conversion else ""
        entered = entered if len(entered) == 6 else scaffold.date_entered(run)
        fields.append(Field("008", control_text(forms["008"], entered) if "008" in forms else entered + fixed_data))
    return fields
