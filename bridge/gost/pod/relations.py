"""420 fields ⇄ a pattern's relations (GOST 7.52 §3.5).

In `420 $E4$N C  64001 64002`, subfield N has a three-letter code and then the address of each member.
"""

import re
from collections.abc import Container, Mapping
from functools import lru_cache
from typing import NamedTuple

from bridge.gost.pod import layout
from bridge.gost.pod.codes import RELATION_CODE_LENGTH, load_code_tables
from bridge.gost.pod.layout import RELATION
from bridge.gost.pod.term_fields import split_subfields
from bridge.messages import Message
from bridge.model import templates
from bridge.model.pattern import Relation, Unit
from bridge.model.record import DELIMITER, STRAY_DELIMITER
from bridge.model.residue import Residue
from bridge.run import Run

_BETWEEN_UNITS = "4"
"""420 E. GOST 7.19 gives the field other uses under other codes."""

_FIELD_START = f" {DELIMITER}E{_BETWEEN_UNITS}{DELIMITER}N"
_TIDY_N = re.compile(r"(.{3})((?: +[0-9]{3}[0-9A-Z]{2,3})*) *", re.DOTALL)
_SLOPPY_N = re.compile(r"(.{0,3}?) *((?:420|6[347]0).*)", re.DOTALL)
_SLOPPY_ADDRESS = re.compile(r"[0-9]{3} [0-9][0-9A-Z]\b|\w+")


class RelationValues(NamedTuple):
    """Subfield N of a 420, taken apart."""

    code: str
    addresses: tuple[str, ...]


def is_between_units(text: str) -> bool:
    """Whether a 420 is meant to relate the units of a pattern: its subfield E is 4, or is missing."""
    return split_subfields(text).get("E", _BETWEEN_UNITS).strip() == _BETWEEN_UNITS


@lru_cache(4096)
def parse_relation_field(text: str) -> RelationValues | None:
    """The code and the addresses of a 420. None if the field has another use, or is past repair."""
    if not is_between_units(text):
        return None
    subfield = split_subfields(text).get("N", "")
    if match := _TIDY_N.fullmatch(subfield):
        return RelationValues(match[1], tuple(match[2].split()))
    # One bad address must not cost the rest: the relation may be all that negates its members.
    match = _SLOPPY_N.fullmatch(subfield)
    if not match:
        return None
    letters = match[1]
    ends_in_weight = letters[-1:].isdigit()
    code = letters.rjust(RELATION_CODE_LENGTH) if ends_in_weight else letters.ljust(RELATION_CODE_LENGTH)
    return RelationValues(code, tuple(address.replace(" ", "") for address in _SLOPPY_ADDRESS.findall(match[2])))


def _format_relation_field(code: str, addresses: list[str]) -> str:
    return _FIELD_START + " ".join([code.replace(DELIMITER, STRAY_DELIMITER), *addresses])


def read_relations(
    texts: list[str], occurrences: list[str], units: Mapping[str, Unit], subrecord: str, run: Run
) -> list[Relation]:
    """A relation for each 420 of a subrecord, given the fields' texts and occurrence numbers, and the units by address.

    Every text must be one that `parse_relation_field` accepts.
    """
    fields = list(filter(None, map(parse_relation_field, texts)))
    relations = []
    for code, _ in fields:
        relation, unknown = run.once(load_code_tables).parse_relation(code)
        if unknown:
            message = Message("the code {code!r} has {letters}", code=code, letters=unknown)
            run.warn("unknown-code-letter", message, RELATION)
        relations.append(relation)

    targets: dict[str, Unit | Relation] = {**units}
    for occurrence, relation in zip(occurrences, relations, strict=True):
        targets[RELATION + occurrence] = relation
    for relation, text, (code, addresses) in zip(relations, texts, fields, strict=True):
        found = _select_known_addresses(addresses, targets, subrecord)
        relation.members = [targets[address] for address in found]
        if len(found) < len(addresses):
            missing = [address for address in addresses if _shorten_address(address, subrecord) not in targets]
            message = Message(
                "no descriptor, keyword or relation has the address {addresses}", addresses=", ".join(missing)[:120]
            )
            run.warn("address-not-found", message, RELATION)
        usual = _format_relation_field(code, found)
        if text != usual:
            relation.residue = (_capture_template(text, usual),)
            _warn_if_repaired(split_subfields(text)["N"], " ".join([code, *found]), run)
    return relations


def _warn_if_repaired(stated: str, repaired: str, run: Run) -> None:
    if not _TIDY_N.fullmatch(stated):
        message = Message("{stated!r} was read as {repaired!r}", stated=stated[:80], repaired=repaired[:80])
        run.warn("link-repaired", message, RELATION)


def _capture_template(text: str, usual: str) -> Residue:
    """The template of an unusual 420, as residue.

    A subfield N with addresses that lead nowhere is spelled out whole, and not as `*` and the rest: those
    addresses mean something only while the other fields keep their numbers.
    """
    template = templates.derive_template(text, usual)
    whole_subfield = templates.SubfieldTemplate("N", split_subfields(text)["N"])
    cells = [whole_subfield if cell.code == "N" and cell.is_slot and cell.text else cell for cell in template.cells]
    return Residue(layout.MEKOF, layout.TEMPLATE, str(template._replace(cells=tuple(cells))))


def write_relation(
    relation: Relation, addresses: Mapping[int, str], known: Container[str], subrecord: str, run: Run
) -> str:
    """The text of a relation's 420, in the template that the relation has as residue, if there is one and it fits.

    `addresses` gives the address of each unit and relation of the subrecord by its `id`, and `known` is their set.
    """
    members = [addresses[id(member)] for member in relation.members if id(member) in addresses]
    usual = _format_relation_field(run.once(load_code_tables).format_relation(relation), members)

    def read_back(text: str) -> object:
        values = parse_relation_field(text)
        return (values.code, _select_known_addresses(values.addresses, known, subrecord)) if values else None

    for residue in relation.residue:
        if residue.format == layout.MEKOF and residue.name == layout.TEMPLATE:
            template = templates.parse_template(residue.value)
            if text := templates.fill_template(template, usual, read_back):
                return text
            message = Message("the residue `{value}` no longer fits its relation, and is dropped", value=residue.value)
            run.warn("stale-residue", message, RELATION)
            return templates.salvage_subfields(template, usual, understood="ENen")
    return usual


def _select_known_addresses(addresses: tuple[str, ...], known: Container[str], subrecord: str) -> list[str]:
    """Those of the addresses that lead to a field, each in its short form."""
    return [short for address in addresses if (short := _shorten_address(address, subrecord)) in known]


def _shorten_address(address: str, subrecord: str) -> str:
    """An address may have its subrecord's mark between the tag and the occurrence: `630003` gives `63003`."""
    return address[:3] + address[4:] if address[3:-2] == (subrecord or layout.PRIMARY) else address
