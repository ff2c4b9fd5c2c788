"""420 fields ⇄ a pattern's relations (GOST 7.52 §3.5)."""

import re
from collections.abc import Container, Mapping
from functools import lru_cache

from bridge.gost.pod import entries, layout
from bridge.gost.pod.codes import codes
from bridge.gost.pod.terms import FORM
from bridge.model import templates, term_details
from bridge.model.pattern import Relation, Unit
from bridge.model.record import DELIMITER, STRAY_DELIMITER
from bridge.model.residue import Residue
from bridge.run import Run

TAG = "420"
OF_UNITS = "4"
"""420 E. GOST 7.19 gives the field other uses under other codes."""

_OPENING = f" {DELIMITER}E{OF_UNITS}{DELIMITER}N"
_LINK = re.compile(r"(.{3})((?: +[0-9]{3}[0-9A-Z]{2,3})*) *", re.DOTALL)
_SLOPPY_LINK = re.compile(r"(.{0,3}?) *((?:420|6[347]0).*)", re.DOTALL)
_ADDRESS = re.compile(r"[0-9]{3} [0-9][0-9A-Z]\b|\w+")


@lru_cache(4096)
def link_in(text: str) -> tuple[str, tuple[str, ...]] | None:
    """The code and the addresses of a 420 that links units."""
    found = entries.subfields(text)
    if found.get("E", OF_UNITS).strip() != OF_UNITS:
        return None
    if match := _LINK.fullmatch(found.get("N", "")):
        return match[1], tuple(match[2].split())
    # One bad address must not cost the rest: the link may be all that negates them.
    if not (match := _SLOPPY_LINK.fullmatch(found.get("N", ""))):
        return None
    code = match[1].rjust(3) if match[1][-1:].isdigit() else match[1].ljust(3)  # only a weight is a digit
    return code, tuple(each.replace(" ", "") for each in _ADDRESS.findall(match[2]))


def is_damaged_link(text: str) -> bool:
    return entries.subfields(text).get("E", OF_UNITS).strip() == OF_UNITS


def relations_of(
    texts: list[str], occurrences: list[str], units: Mapping[str, Unit], subrecord: str, run: Run
) -> list[Relation]:
    """`units` are by address, and each of `texts` is a link."""
    links = [link for link in map(link_in, texts) if link]
    relations = []
    for code, _ in links:
        relation, unknown = run.once(codes).relation(code)
        if unknown:
            run.warn("unknown-code-letter", f"the code {code!r} has {unknown}", TAG)
        relations.append(relation)
    targets: dict[str, Unit | Relation] = {**units}
    targets.update(zip(map(TAG.__add__, occurrences), relations, strict=True))
    for relation, text, (code, addresses) in zip(relations, texts, links, strict=True):
        found = [short for each in addresses if (short := _short(each, subrecord)) in targets]
        relation.members = [targets[address] for address in found]
        if len(found) < len(addresses):
            missing = [each for each in addresses if _short(each, subrecord) not in targets]
            listed = " or ".join(missing)[:120]
            run.warn("address-not-found", f"no descriptor, keyword or relation has the address {listed}", TAG)
        if text != (usual := _text(code, found)):
            if not _LINK.fullmatch(stated := entries.subfields(text)["N"]):
                run.warn("link-repaired", f"{stated[:80]!r} was read as {' '.join([code, *found])[:80]!r}", TAG)
            relation.residue = (Residue(layout.FORMAT, FORM, str(_form(text, usual))),)
    return relations


def field_text(relation: Relation, addresses: Mapping[int, str], known: Container[str], mark: str, run: Run) -> str:
    """`addresses` are by the `id` of a unit or relation, and `known` are all those of the subrecord."""
    members = [addresses[id(member)] for member in relation.members if id(member) in addresses]
    usual = _text(run.once(codes).of_relation(relation), members)

    def reading(text: str) -> object:
        link = link_in(text)
        return link and (link[0], [address for address in (_short(each, mark) for each in link[1]) if address in known])

    for format, name, value in relation.residue:
        if (format, name) == (layout.FORMAT, FORM):
            if poured := templates.fill_template(templates.parse_template(value), usual, reading):
                return poured
            term_details.warn_of_stale_residue(f"`{value}`", "its relation", run, TAG)
            return templates.salvage_subfields(templates.parse_template(value), usual, "ENen")
    return usual


def _form(text: str, usual: str) -> templates.FieldTemplate:
    """Addresses that lead nowhere are spelled out with the rest, since they hold only while the numbers stand."""
    form = templates.derive_template(text, usual)
    whole = entries.subfields(text)["N"]
    cells = [
        templates.SubfieldTemplate("N", whole) if cell.code == "N" and cell.is_slot and cell.text else cell
        for cell in form.cells
    ]
    return form._replace(cells=tuple(cells))


def _text(code: str, addresses: list[str]) -> str:
    return _OPENING + " ".join([code.replace(DELIMITER, STRAY_DELIMITER), *addresses])


def _short(address: str, subrecord: str) -> str:
    """An address may have the subrecord between its tag and its occurrence: `630003`."""
    return address[:3] + address[4:] if address[3:-2] == (subrecord or layout.PRIMARY) else address
