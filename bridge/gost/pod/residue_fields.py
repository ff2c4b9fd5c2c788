"""The local field that holds what МЕКОФ has no place for: `899 $Fformat$Tname$Vvalue`.

The residue of a term or a relation opens with its owner's address in `$N`. That of a term also has the term's
text in `$L`, by which the term is found again after fields have been deleted or renumbered:

    899 $N63001$Lторф$Fpod$Turi$Vhttps://example.org/t/12
"""

import re
from collections.abc import Mapping
from operator import attrgetter
from typing import NamedTuple

from bridge.findings import MappingError
from bridge.gost.pod.term_fields import thesaurus_to_citation
from bridge.messages import Message
from bridge.model import languages, term_details
from bridge.model.details import Details
from bridge.model.pattern import NO_CHARACTERISTICS, Characteristics, Relation, Subject, Unit
from bridge.model.record import Field, from_readable
from bridge.model.residue import Residue
from bridge.regex import compile_lazily
from bridge.run import Run

GENRE = "genre"
"""The name of the residue that holds a document's genre."""
RELATION_DETAIL = "relation"
"""The name of the detail that holds those of a relation's codes that have no letter."""

_CHARACTER = "[^\x1f]"
_PIECE = compile_lazily(rf"\x1fF([^\x1f\s]+)\x1fT([^\x1f\s]+)(?:\x1fV({_CHARACTER}*))?")
_FIELD = compile_lazily(rf" (?:\x1fN([0-9]{{3}}{_CHARACTER}{{2,3}})(?:\x1fL({_CHARACTER}+))?)?((?:{_PIECE.pattern})+)")


class ResidueField(NamedTuple):
    """The content of one 899."""

    residue: list[Residue]
    address: str = ""
    """That of the term or relation that owns the residue; empty for residue of the document."""
    term: str = ""


def load_residue_tag(run: Run) -> str:
    """899, or the tag that the user's mapping puts in its place. Call it as `run.once(load_residue_tag)`."""
    tag: str = run.mapping("pod")["residue_tag"]
    if not re.fullmatch("8[0-9]{2}", tag):
        problem = Message("must be one of МЕКОФ's local tags, 800 to 899, not {tag!r}", tag=tag)
        raise MappingError("pod.residue_tag", problem)
    return tag


def format_residue_field(field: ResidueField) -> str:
    subfields = [("N", field.address), ("L", field.term)]
    for format, name, value in field.residue:
        subfields += [("F", format), ("T", name), ("V", value)]
    return Field.of("", " ", [(code, value) for code, value in subfields if value]).text


def parse_residue_field(text: str) -> ResidueField | None:
    """The content of an 899; None if the field is not ours, but the library's own use of the tag."""
    match = _FIELD.fullmatch(text)
    if not match:
        return None
    residue = list(map(Residue._make, _PIECE.findall(match[3])))
    return ResidueField(residue, address=match[1] or "", term=match[2] or "")


def find_missing_details(subject: Subject, read_back: Subject, record_language: str) -> Details:
    """The details of a subject that its fields do not convey, and that so need an 899.

    `read_back` is what a reader makes of those fields. A keyword that gains `record_language` has lost nothing.
    """
    wanted, conveyed = term_details.subject_to_details(subject), term_details.subject_to_details(read_back)
    missing = {name: value for name, value in wanted.items() if conveyed.get(name) != value}
    if subject.thesaurus != read_back.thesaurus:
        missing = term_details.thesaurus_to_details(subject.thesaurus) | missing
    if conveyed.get("language", record_language) != record_language and "language" not in wanted:
        missing["language"] = ""
    if isinstance(subject, Unit) and isinstance(read_back, Unit) and "characteristics" in missing:
        positions = zip(subject.characteristics, read_back.characteristics, NO_CHARACTERISTICS, strict=True)
        lacking = Characteristics._make(blank if own == read else own for own, read, blank in positions)
        missing["characteristics"] = term_details.format_characteristics(lacking)
    return missing


def attach_to_owners(
    fields: list[ResidueField], owners: Mapping[str, Subject | Relation], record_language: str, run: Run
) -> None:
    """Give the residue of each addressed 899 to its term or relation, changing that owner.

    `owners` are by address, and `record_language` is a GOST 7.75 code. The record may have been edited, so an
    owner is sought by address and text together, then by text alone, and last by address alone.
    """
    unclaimed = dict(owners)
    misaddressed = []
    for field in fields:
        owner = unclaimed.get(field.address)
        if owner is not None and field.term == ("" if isinstance(owner, Relation) else owner.text):
            _apply_residue(field.residue, unclaimed.pop(field.address), record_language, run)
        else:
            misaddressed.append(field)

    addresses_by_term: dict[tuple[str, str], list[str]] = {}
    for address, owner in reversed(unclaimed.items()):
        if not isinstance(owner, Relation):
            addresses_by_term.setdefault((address[:3], owner.text), []).append(address)
    reworded = []
    for field in misaddressed:
        if addresses := addresses_by_term.get((field.address[:3], field.term)):
            _apply_residue(field.residue, unclaimed.pop(addresses.pop()), record_language, run)
        else:
            reworded.append(field)

    for field in reworded:
        _attach_to_reworded_term(field, unclaimed.pop(field.address, None), record_language, run)


def _attach_to_reworded_term(
    field: ResidueField, owner: Subject | Relation | None, record_language: str, run: Run
) -> None:
    """Give an 899 to the term that stands at its address under another text. The old term's URI is left out."""
    tag = field.address[:3]
    if owner is None or isinstance(owner, Relation):
        message = Message(
            "the residue of «{term}» no longer fits any field, and is dropped", term=field.term or field.address
        )
        run.warn("stale-residue", message, tag)
        return
    residue = [piece for piece in field.residue if (piece.format, piece.name) != (term_details.FORMAT, "uri")]
    if residue != field.residue:
        message = Message("«{old}» is now «{new}», and has lost its link", old=field.term, new=owner.text)
        run.warn("term-edited", message, tag)
    _apply_residue(residue, owner, record_language, run)


def _apply_residue(residue: list[Residue], owner: Subject | Relation, record_language: str, run: Run) -> None:
    """Set on the owner the details among `residue`, and add the rest to the owner's own residue."""
    details = {name: value for format, name, value in residue if format == term_details.FORMAT}
    foreign = [piece for piece in residue if piece.format != term_details.FORMAT]
    owner.residue = tuple(sorted([*owner.residue, *foreign], key=attrgetter("format")))
    if isinstance(owner, Relation):
        stored = term_details.parse_relation(details.get(RELATION_DETAIL, ""))
        owner.syntactic = owner.syntactic or stored.syntactic
        owner.paradigmatic = owner.paradigmatic or stored.paradigmatic
        if owner.weight is None:
            owner.weight = stored.weight
        return

    # A detail may refine what the field says, so long as the field is still what we wrote for that detail.
    # `apply_details` sets only what is empty, so such values are emptied first.
    thesaurus = term_details.details_to_thesaurus(details)
    if thesaurus is not None:
        citations = zip(thesaurus_to_citation(thesaurus, run), thesaurus_to_citation(owner.thesaurus, run), strict=True)
        if all(written in ("", stated) for written, stated in citations):
            owner.thesaurus = None
    if isinstance(owner, Unit) and "language" in details:
        written = languages.to_gost_digits(from_readable(details["language"])) or record_language
        if written == languages.to_gost_digits(owner.language):
            owner.language = ""
    term_details.apply_details(details, owner, run)
