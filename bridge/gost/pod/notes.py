"""The local field that carries what МЕКОФ has no place for: `899 $Fformat$Tname$Vvalue`.

A note on a term or a relation opens with its address in `$N`, and for a term its text in `$L`, by which it
is found again after fields have been deleted or renumbered.
"""

import re
from collections.abc import Mapping
from operator import itemgetter
from typing import NamedTuple

from bridge.findings import MappingError
from bridge.gost.pod import inheritance
from bridge.model import languages, term_details
from bridge.model.pattern import NO_CHARACTERISTICS, Characteristics, Relation, Subject, Unit
from bridge.model.record import Field, from_readable
from bridge.model.residue import Residue
from bridge.model.term_details import Details
from bridge.run import Run

RELATION = "relation"

_VALUE = "[^\x1f]"
_ONE = rf"\x1fF([^\x1f\s]+)\x1fT([^\x1f\s]+)(?:\x1fV({_VALUE}*))?"
_NOTE = re.compile(rf" (?:\x1fN([0-9]{{3}}{_VALUE}{{2,3}})(?:\x1fL({_VALUE}+))?)?((?:{_ONE})+)")
_EACH = re.compile(_ONE)


class Note(NamedTuple):
    residue: list[Residue]
    address: str = ""
    term: str = ""


def note_tag(run: Run) -> str:
    """Get it with `run.once(note_tag)`."""
    tag: str = run.mapping("pod")["residue_tag"]
    if not re.fullmatch("8[0-9]{2}", tag):
        raise MappingError("pod.residue_tag", f"must be one of МЕКОФ's local tags, 800 to 899, not {tag!r}")
    return tag


def note_text(note: Note) -> str:
    subfields = [("N", note.address), ("L", note.term)]
    for format, name, value in note.residue:
        subfields += [("F", format), ("T", name), ("V", value)]
    return Field.of("", " ", [pair for pair in subfields if pair[1]]).text


def note_in(text: str) -> Note | None:
    match = _NOTE.fullmatch(text)
    return Note(list(map(Residue._make, _EACH.findall(match[3]))), match[1] or "", match[2] or "") if match else None


def unsaid(subject: Subject, as_read: Subject, language: str) -> Details:
    """The facts of a subject that its fields, which read as `as_read`, do not convey. Gaining `language` is no loss."""
    wanted, conveyed = term_details.subject_to_details(subject), term_details.subject_to_details(as_read)
    missing = {name: value for name, value in wanted.items() if conveyed.get(name) != value}
    if subject.thesaurus != as_read.thesaurus:
        missing = term_details.thesaurus_to_details(subject.thesaurus) | missing
    if conveyed.get("language", language) != language and "language" not in wanted:
        missing["language"] = ""
    if isinstance(subject, Unit) and isinstance(as_read, Unit) and "characteristics" in missing:
        triples = zip(subject.characteristics, as_read.characteristics, NO_CHARACTERISTICS, strict=True)
        lacking = Characteristics._make(blank if own == read else own for own, read, blank in triples)
        missing["characteristics"] = term_details.format_characteristics(lacking)
    return missing


def attach(notes: list[Note], owners: Mapping[str, Subject | Relation], language: str, run: Run) -> None:
    """Give each note to its term or relation. `owners` are by address; `language` is the record's own code."""
    free = dict(owners)
    unplaced = []
    for note in notes:
        owner = free.get(note.address)
        if owner is not None and note.term == ("" if isinstance(owner, Relation) else owner.text):
            _tell(note.residue, free.pop(note.address), language, run)
        else:
            unplaced.append(note)
    by_text: dict[tuple[str, str], list[str]] = {}
    for address, owner in reversed(free.items()):
        if not isinstance(owner, Relation):
            by_text.setdefault((address[:3], owner.text), []).append(address)
    edited = []
    for note in unplaced:
        if moved := by_text.get((note.address[:3], note.term)):
            _tell(note.residue, free.pop(moved.pop()), language, run)
        else:
            edited.append(note)
    for residue, address, term in edited:
        owner = free.pop(address, None)
        if owner is None or isinstance(owner, Relation):
            term_details.warn_of_stale_residue(f"of «{term or address}»", "any field", run, address[:3])
            continue
        kept = [each for each in residue if each[:2] != (term_details.FORMAT, "uri")]
        if kept != residue:
            run.warn("term-edited", f"«{term}» is now «{owner.text}», and has lost its link", address[:3])
        _tell(kept, owner, language, run)


def _tell(residue: list[Residue], owner: Subject | Relation, language: str, run: Run) -> None:
    told = {name: value for format, name, value in residue if format == term_details.FORMAT}
    carried = [each for each in residue if each.format != term_details.FORMAT]
    owner.residue = tuple(sorted([*owner.residue, *carried], key=itemgetter(0)))
    if isinstance(owner, Relation):
        named = term_details.parse_relation(told.get(RELATION, ""))
        owner.syntactic = owner.syntactic or named.syntactic
        owner.paradigmatic = owner.paradigmatic or named.paradigmatic
        owner.weight = named.weight if owner.weight is None else owner.weight
        return
    # A fact may refine what the field says, so long as the field is still what we wrote for it.
    if (thesaurus := term_details.details_to_thesaurus(told)) is not None:
        pairs = zip(inheritance.citation(thesaurus, run), inheritance.citation(owner.thesaurus, run), strict=True)
        if all(noted in ("", stated) for noted, stated in pairs):
            owner.thesaurus = None
    if isinstance(owner, Unit) and "language" in told:
        written = languages.to_gost_digits(from_readable(told["language"])) or language
        if written == languages.to_gost_digits(owner.language):
            owner.language = ""
    term_details.apply_details(told, owner, run)
