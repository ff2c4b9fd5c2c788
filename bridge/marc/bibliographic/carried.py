"""Residue of a whole record: a МЕКОФ field as an 886, and anything else as an 887."""

import re
from functools import lru_cache

from bridge.marc import scaffold
from bridge.model.record import DELIMITER, Field
from bridge.model.residue import Residue
from bridge.model.templates import field_to_line, line_to_field

_MEKOF = "mekof"
_TAG = re.compile("[0-9A-Za-z ]{3}(?:/.+)?")
_PLAIN_FIELD = re.compile(r"[ 0-9A-Za-z](?:\x1f[A-Z][^\x1f]*)+")
_FOREIGN_FIELD = re.compile(r"[12] \x1f2mekof\x1fa([^\x1f]+)\x1fb([^\x1f]*)(.*)", re.DOTALL)


@lru_cache(1024)
def field_for(residue: Residue) -> Field:
    if residue.format != _MEKOF:
        return Field.of("887", "  ", [("a", scaffold.residue_text(residue))])
    if not _TAG.fullmatch(residue.name):
        # $2 takes registered codes only, and of the formats that we carry only МЕКОФ has one.
        return Field.of("887", "  ", [("a", scaffold.residue_text(residue)), ("2", _MEKOF)])
    text = line_to_field(residue.value)
    content = [("b", residue.value)]
    if (
        _PLAIN_FIELD.fullmatch(text)
        and text.replace(DELIMITER, "").isprintable()
        and field_to_line(text) == residue.value
    ):
        # MARC's subfield codes are small letters, and МЕКОФ's are capitals.
        content = [("b", text[0].replace(" ", "#"))]
        content += [(code.lower(), value) for code, value in Field("", text).subfields()]
    return Field.of("886", "1 " if residue.name[:2] == "00" else "2 ", [("2", _MEKOF), ("a", residue.name), *content])


@lru_cache(1024)
def residue_in(field: Field) -> Residue | None:
    """The inverse of `field_for`. A field that we would not have written just so is someone else's."""
    if field.tag == "887":
        residue = scaffold.residue_in(field.get("a"))
    elif match := _FOREIGN_FIELD.fullmatch(field.text):
        name, value, subfields = match.groups()
        if subfields:
            capitals = [(code.upper(), text) for code, text in Field("", subfields).subfields()]
            value = field_to_line(Field.of("", value.replace("#", " "), capitals).text)
        residue = Residue(_MEKOF, name, value)
    else:
        return None
    return residue if residue and field_for(residue)[:2] == field[:2] else None
