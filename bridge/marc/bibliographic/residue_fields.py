"""The residue of a whole record ⇄ 886 and 887. A МЕКОФ field goes into an 886, and anything else into an 887.

    886 2#$2mekof$a850$b#$aместное
    887 ##$a[gost-bridge mekof 200-form] #$A*$Fобзор$2mekof

An 887 of the format `pod` is a *directive*: it is meant for our own reader, which acts on it.

    887 ##$a[gost-bridge pod constructions] 1:2 2:3
"""

import re
from functools import lru_cache

from bridge.marc import common_fields
from bridge.model import term_details
from bridge.model.record import DELIMITER, Field
from bridge.model.residue import Residue
from bridge.model.templates import field_to_line, line_to_field
from bridge.regex import compile_lazily

MARC = "marc21"
"""The format of the residue that only MARC 21 looks into."""
NEGATED = "negated"
"""The keyword of the directive that holds the field that a term of negative weight would have had."""

_MEKOF = "mekof"
_WHOLE_FIELD_NAME = compile_lazily("[0-9A-Za-z ]{3}(?:/.+)?")
_TIDY_MEKOF_FIELD = compile_lazily(r"[ 0-9A-Za-z](?:\x1f[A-Z][^\x1f]*)+")
_OUR_886 = compile_lazily(r"[12] \x1f2mekof\x1fa([^\x1f]+)\x1fb([^\x1f]*)(.*)", re.DOTALL)


def build_directive(keyword: str, value: str) -> Residue:
    return Residue(term_details.FORMAT, keyword, value)


@lru_cache(1024)
def residue_to_field(residue: Residue) -> Field:
    """The 886 or 887 that holds one piece of residue, or one directive."""
    if residue.format == _MEKOF and _WHOLE_FIELD_NAME.fullmatch(residue.name):
        return _mekof_field_to_886(residue)
    subfields = [("a", common_fields.format_residue(residue))]
    if residue.format == _MEKOF:  # $2 takes registered codes, and of our formats only МЕКОФ has one
        subfields.append(("2", _MEKOF))
    return Field.of("887", "  ", subfields)


def _mekof_field_to_886(residue: Residue) -> Field:
    """A tidy field has its indicator in `$b`, and then its own subfields. Any other stands whole in `$b`."""
    text = line_to_field(residue.value)
    is_printable = text.replace(DELIMITER, "").isprintable()
    if _TIDY_MEKOF_FIELD.fullmatch(text) and is_printable and field_to_line(text) == residue.value:
        content = [("b", text[0].replace(" ", "#"))]
        # MARC's subfield codes are small letters, and МЕКОФ's are capitals.
        content += [(code.lower(), value) for code, value in Field("", text).subfields()]
    else:
        content = [("b", residue.value)]
    is_control_field = residue.name.startswith("00")
    return Field.of("886", "1 " if is_control_field else "2 ", [("2", _MEKOF), ("a", residue.name), *content])


@lru_cache(1024)
def field_to_residue(field: Field) -> Residue | None:
    """The residue or directive in an 886 or 887. None for a field that we would not have written exactly so."""
    residue = common_fields.parse_residue(field.get("a")) if field.tag == "887" else _parse_886(field.text)
    if not residue:
        return None
    rewritten = residue_to_field(residue)
    return residue if (rewritten.tag, rewritten.text) == (field.tag, field.text) else None


def _parse_886(text: str) -> Residue | None:
    match = _OUR_886.fullmatch(text)
    if not match:
        return None
    name, value, subfields = match.groups()
    if subfields:
        capitals = [(code.upper(), content) for code, content in Field("", subfields).subfields()]
        value = field_to_line(Field.of("", value.replace("#", " "), capitals).text)
    return Residue(_MEKOF, name, value)
