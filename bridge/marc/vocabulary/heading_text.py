"""Joins a field's subfields into one text, and cuts the text into subfields again.

An `ending` is the last two digits of a heading's tag, which decide its punctuation. A note has the ending `AS_NOTE`.
"""

import re
from collections.abc import Iterable, Sequence

from bridge.model.record import Field
from bridge.model.templates import FieldTemplate, SubfieldTemplate

Subfields = list[tuple[str, str]]

AS_NOTE = ""

_DASH = "--"
_SUBDIVISION_CODES = frozenset("vxyz")
_SUBDIVISION_CODE_BY_ENDING = {"80": "x", "81": "z", "82": "y", "85": "v"}
_MEDIUM_ENDING = "62"  # a medium of performance has no subdivisions
_HEADING_CODES = frozenset("abcdefghjklmnopqrstuvxyz")
_CODES_LESS_RELATOR = {"00": _HEADING_CODES - {"e"}, "10": _HEADING_CODES - {"e"}, "11": _HEADING_CODES - {"j"}}
_QUALIFIER_CODES = {"00": "cdgq", "10": "cdgn", "11": "cdgn", "30": "dg", "47": "cdg"}

_CONTROL_CHARACTER = re.compile("[\x00-\x1f\x7f\x85\u2028\u2029\ufffe\uffff]")
_BREAK = re.compile("([0-9]{1,9}):([0-9A-F]{2}|202[89]|FFF[EF])")

# An anchor is the end of a subfield's value, which a template has after the slot. Its size is a number of words, or:
_ONLY_BLANKS, _ONLY_PUNCTUATION = -1, 0
_LONGEST_ANCHOR = 6
_MOST_SLOTS_TO_SHORTEN = 8
_CLOSING_PUNCTUATION = ",.:;?! "
_PLACEHOLDER = "\ue000"


# Whitespace


def tidy_text(text: str) -> str:
    """The text as a subfield may hold it: a blank for each line break or control character, and none at either end."""
    return text.strip() if text.isprintable() else _CONTROL_CHARACTER.sub(" ", text).strip()


def describe_stripped_whitespace(text: str) -> dict[str, str]:
    r"""What `tidy_text` takes from a text, as details: ` Две\nстроки` gives `{"before": " ", "breaks": "3:0A"}`."""
    tidied = tidy_text(text)
    start = _CONTROL_CHARACTER.sub(" ", text).find(tidied)
    end = start + len(tidied)
    breaks = ",".join(f"{match.start()}:{ord(match[0]):02X}" for match in _CONTROL_CHARACTER.finditer(text[start:end]))
    details = {"before": text[:start], "breaks": breaks, "after": text[end:]}
    return {name: value for name, value in details.items() if value}


def restore_whitespace(text: str, details: dict[str, str]) -> str:
    """Put back what `describe_stripped_whitespace` noted. A line break goes only where a blank still stands."""
    characters = list(text)
    for digits, code_point in _BREAK.findall(details.get("breaks", "")):
        place = int(digits)
        if text[place : place + 1] == " ":
            characters[place] = chr(int(code_point, 16))
    return details.get("before", "") + "".join(characters) + details.get("after", "")


# The usual subfields


def get_heading_codes(ending: str) -> frozenset[str]:
    """The codes of the subfields that hold a heading's text: the letters, less `$i`, `$w` and a name's relator."""
    return _CODES_LESS_RELATOR.get(ending, _HEADING_CODES)


def join_subfields(ending: str, subfields: Iterable[tuple[str, str]]) -> str:
    """The subfields as one text: `$aТорф$zКарелия` is `Торф--Карелия`, and `$aBank$gMöbel` is `Bank (Möbel)`.

    A heading keeps the punctuation that its subfields have, and else gets that of GOST 7.80. A note gets blanks.
    """
    if ending == AS_NOTE:
        return " ".join(filter(None, [tidy_text(value) for _, value in subfields]))
    text = ""
    qualifier_codes = _QUALIFIER_CODES.get(ending, "g")
    ends_in_qualifier = False
    for code, raw_value in subfields:
        value = tidy_text(raw_value)
        if not value:
            continue
        follows_qualifier, ends_in_qualifier = ends_in_qualifier, False
        if not text:
            text = value
        elif code in _SUBDIVISION_CODES:
            text += _DASH + value
        elif value[0] == "(" or text[-1] in ",:;":
            text += f" {value}"
        elif code in qualifier_codes:
            text = f"{text[:-1]} ; {value})" if follows_qualifier else f"{text} ({value})"
            ends_in_qualifier = True
        elif text[-1] in ".?!" or (ending, code) == ("00", "b"):
            text += f" {value}"
        else:
            text += f". {value}"
        if code == "t":  # what follows a title no longer qualifies the name
            qualifier_codes = "g"
    return text


def split_heading(ending: str, text: str) -> Subfields:
    """The usual subfields of a heading: `Торф--Добыча` is `$aТорф$xДобыча`. An 18X has its own code for each piece.

    `ending` is the tag's last two digits. The text stays whole in an X62, or if it does not split into tidy pieces.
    """
    first_code = _SUBDIVISION_CODE_BY_ENDING.get(ending, "a")
    pieces = text.split(_DASH)
    if (
        len(pieces) == 1
        or ending == _MEDIUM_ENDING
        or not all(piece and piece == piece.strip(" -") for piece in pieces)
    ):
        return [(first_code, text)]
    further_code = _SUBDIVISION_CODE_BY_ENDING.get(ending, "x")
    return [(first_code, pieces[0]), *((further_code, piece) for piece in pieces[1:])]


# Templates, for fields that are cut in some other way


def derive_text_template(field: Field, places: Sequence[int], ending: str, text: str) -> FieldTemplate:
    """The field as a template, with a slot for each piece of `text`. The pieces are the subfields at `places`.

    `450 ##$wnne$aТорф$zКарелия` gives `##$wnne$a*$z*`. Where punctuation does not show the end of a piece, its
    slot is followed by the shortest anchor that does: `360 ##$iсм. также$aТорф` gives `##$i*также$a*`.
    If the subfields do not join into `text`, the template has no slots.
    """
    subfields = field.subfields()

    def try_anchors(anchor_sizes: dict[int, int]) -> FieldTemplate | None:
        cells = [_build_cell(code, value, anchor_sizes.get(place)) for place, (code, value) in enumerate(subfields)]
        template = FieldTemplate(field.indicators, tuple(cells))
        if " " in _find_separators(template, ending)[1:-1]:  # an edited text would be cut at the wrong blank
            return None
        return template if fill_text_template(template, ending, text) == subfields else None

    slots = [place for place in places if subfields[place][1].strip()]
    if slots:
        for size in range(_ONLY_BLANKS, _LONGEST_ANCHOR + 1):
            anchor_sizes = dict.fromkeys(slots, size) | {slots[-1]: _ONLY_BLANKS}
            template = try_anchors(anchor_sizes)
            if template is None:
                continue
            if size > _ONLY_PUNCTUATION and 2 < len(slots) <= _MOST_SLOTS_TO_SHORTEN:
                for place in slots[:-1]:  # one piece needed that many words, but the others may do with none
                    if shorter := try_anchors(anchor_sizes | {place: _ONLY_PUNCTUATION}):
                        template, anchor_sizes[place] = shorter, _ONLY_PUNCTUATION
            return template
    return FieldTemplate(field.indicators, tuple(SubfieldTemplate(code, value) for code, value in subfields))


def fill_text_template(template: FieldTemplate, ending: str, text: str) -> Subfields | None:
    """Cut a text into a template's slots: `Торф--Коми` in `$a*$z*` is `$aТорф$zКоми`. None if it does not fit."""
    slot_count = sum(cell.is_slot for cell in template.cells)
    if not slot_count:
        return [(cell.code, cell.text) for cell in template.cells]
    pieces = _cut_at_separators(text, _find_separators(template, ending))
    if len(pieces) != slot_count:
        return None
    if slot_count > 1 and ending != AS_NOTE and _DASH in pieces[-1]:  # the text has gained a subdivision
        return None
    waiting = iter(pieces)
    subfields = [
        (cell.code, cell.hint + (next(waiting) if cell.is_slot else "") + cell.text) for cell in template.cells
    ]
    filled = [subfield for subfield, cell in zip(subfields, template.cells, strict=True) if cell.is_slot]
    return subfields if join_subfields(ending, filled) == text else None


def _find_separators(template: FieldTemplate, ending: str) -> list[str]:
    """What stands before, between and after the slots in any text that fits: `$a*$z*` gives `["", "--", ""]`."""
    slots = [(cell.code, cell.hint + _PLACEHOLDER + cell.text) for cell in template.cells if cell.is_slot]
    return join_subfields(ending, slots).split(_PLACEHOLDER)


def _cut_at_separators(text: str, separators: list[str]) -> list[str]:
    """The pieces of the text between the separators: `Торф--Коми` and `["", "--", ""]` give `Торф` and `Коми`.

    The first and last separators are cut off by their length, unchecked. If another is missing, there are too few
    pieces.
    """
    opening, *inner, closing = separators
    start, end = len(opening), len(text) - len(closing)
    pieces: list[str] = []
    for separator in inner:
        found = text.find(separator, start, end)
        if found < 0:
            return pieces
        pieces.append(text[start:found])
        start = found + len(separator)
    return [*pieces, text[start:end]]


def _build_cell(code: str, value: str, anchor_size: int | None) -> SubfieldTemplate:
    """One subfield of a template: a slot, with the value's opening `(` or blanks before it and its anchor after it.

    The anchor is the end of the value, as `_cut_anchor` gives it. With no `anchor_size` there is no slot, only the
    value.
    """
    if anchor_size is None:
        return SubfieldTemplate(code, value)
    rest = value.lstrip().lstrip("( ")
    opening = value[: len(value) - len(rest)]
    return SubfieldTemplate(code, _cut_anchor(rest, anchor_size), is_slot=True, hint=opening)


def _cut_anchor(value: str, size: int) -> str:
    """The end of a value: its last `size` words, or only its closing punctuation or blanks."""
    if size == _ONLY_BLANKS:
        return value[len(value.rstrip()) :]
    if size == _ONLY_PUNCTUATION:
        return value[len(value.rstrip(_CLOSING_PUNCTUATION)) :]
    start = len(value.rstrip())
    for _ in range(size):
        start = max(value.rfind(" ", 0, start), 0)
    return value[start:].lstrip(" ")
