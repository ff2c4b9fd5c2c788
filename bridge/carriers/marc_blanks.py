r"""Restores the blanks that Aleph, Alma and catalogue displays write as `^`, `-`, `#`, `\` or `_`.

A sign is replaced only where MARC gives it no meaning of its own.
"""

import re
from collections.abc import Container

from bridge.model.record import DELIMITER, Field, Record
from bridge.regex import compile_lazily

STAND_INS = "^#\\_-"
STAND_IN = compile_lazily(f"[{re.escape(STAND_INS)}]")
FIXED_TAGS = frozenset(("006", "007", "008"))

_TO_BLANKS = str.maketrans(dict.fromkeys(STAND_INS, " "))
_ALL_BUT_HYPHEN_TO_BLANKS = str.maketrans(dict.fromkeys(STAND_INS.replace("-", ""), " "))
_VISUAL_TYPES = ("g", "k", "o", "r")
_SHORTEST_008 = 32  # that of a holdings record
# In 007, by its first letter: a computer file's bit depth, a microform's reduction, a film's date of inspection.
_NUMBERS_IN_007 = {"c": slice(6, 9), "h": slice(6, 9), "m": slice(17, 23)}
_RUNNING_TIME_IN_006, _RUNNING_TIME_IN_008 = slice(1, 4), slice(18, 21)
_DATES_IN_008 = (slice(7, 11), slice(11, 15))

_LCCN = r"[a-z ^#\\]{0,3}\d{8}[^\x1f]*"
# The subfields whose blanks count, by tag. In MARC 21 they hold an LC control number.
_POSITIONAL_IN_MARC_21 = (
    (re.compile("010"), re.compile(rf"(?<=\x1f[abz]){_LCCN}")),
    (re.compile(r"[78]\d\d"), re.compile(rf"(?<=\x1fw\(DLC\)){_LCCN}")),
)
# In RUSMARC they hold coded data, or the indicators of an embedded field.
_POSITIONAL_IN_RUSMARC = (
    (re.compile(r"1\d\d"), re.compile(r"(?<=\x1f[a-z])[0-9a-z| ^#\\-]+(?=\x1f|\Z)")),
    (re.compile(r"[46]\d\d"), re.compile(r"(?<=\x1f1\d{3})[\d ^#\\]{2}(?=\x1f)")),
)


def restore_in_leader(leader: str) -> str:
    """`^^^^^nam^a22^^^^^^a^4500` becomes `00000nam a2200000 a 4500`."""
    if not STAND_IN.search(leader):
        return leader
    leader = leader.translate(_TO_BLANKS)
    if leader[10:12] != "22":  # its positions may have shifted
        return leader
    return leader[:5].replace(" ", "0") + leader[5:12] + leader[12:17].replace(" ", "0") + leader[17:]


def restore_in_field(field: Field, leader: str) -> Field:
    """Restore the blanks of a 006, 007 or 008, or of indicators: `650 -0$aA-Z` keeps its second hyphen."""
    tag, text, mark = field
    if tag in FIXED_TAGS:
        return Field(tag, _restore_in_fixed_field(tag, text, leader), mark)
    if not tag.startswith("00") and text[2:3] == DELIMITER:
        return Field(tag, text[:2].translate(_TO_BLANKS) + text[2:], mark)
    return field


def restore_in_subfields(field: Field, stand_ins: str, *, is_rusmarc: bool) -> Field:
    """Restore these signs in the subfields whose blanks count: `010 $a^^^85000002^`. In any other they are text."""
    to_blanks = str.maketrans(stand_ins, " " * len(stand_ins))
    for tags, subfields in _POSITIONAL_IN_RUSMARC if is_rusmarc else _POSITIONAL_IN_MARC_21:
        if tags.fullmatch(field.tag):
            return field._replace(text=subfields.sub(lambda match: match[0].translate(to_blanks), field.text))
    return field


def restore_carets(record: Record) -> None:
    """Restore the blanks that Aleph writes as `^` inside subfields. Changes the record."""
    is_rusmarc = has_rusmarc_title({field.tag for field in record.fields})
    for place, field in enumerate(record.fields):
        if "^" in field.text:
            record.fields[place] = restore_in_subfields(field, "^", is_rusmarc=is_rusmarc)


def has_rusmarc_title(tags: Container[str]) -> bool:
    return "200" in tags and "245" not in tags


def _restore_in_fixed_field(tag: str, text: str, leader: str) -> str:
    restored = text.translate(_ALL_BUT_HYPHEN_TO_BLANKS)
    # A field that has blanks of another kind does not use hyphens for them.
    if " " in restored or (tag == "008" and len(text) < _SHORTEST_008):
        return restored
    characters = list(text.replace("-", " "))
    for place in _find_real_hyphens(tag, text, leader):
        characters[place] = text[place]
    return "".join(characters)


def _find_real_hyphens(tag: str, text: str, leader: str) -> list[slice]:
    """The places where a hyphen stands for an unknown digit, as in a film's running time `---` or the year `19--`."""
    if tag == "007":
        return [place for category, place in _NUMBERS_IN_007.items() if text.startswith(category)]
    if tag == "006":
        return [_RUNNING_TIME_IN_006] if text.startswith(_VISUAL_TYPES) else []
    places = [date for date in _DATES_IN_008 if text[date][:1].isdigit()]
    if leader[6:7] in _VISUAL_TYPES:
        places.append(_RUNNING_TIME_IN_008)
    return places
