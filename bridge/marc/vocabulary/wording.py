"""One text from a field's subfields, and the subfields from the text again."""

import re
from collections.abc import Iterable, Iterator, Sequence

from bridge.model.record import Field
from bridge.model.templates import FieldTemplate, SubfieldTemplate

Subfields = list[tuple[str, str]]

DASH = "--"

_SUBDIVISIONS = frozenset("vxyz")
_FIRST_CODES = {"80": "x", "81": "z", "82": "y", "85": "v"}
_WORDING = frozenset("abcdefghjklmnopqrstuvxyz")
_WITHOUT_RELATOR = {"00": _WORDING - {"e"}, "10": _WORDING - {"e"}, "11": _WORDING - {"j"}}
_QUALIFIERS = {"00": "cdgq", "10": "cdgn", "11": "cdgn", "30": "dg", "47": "cdg"}
_CONTROL = re.compile("[\x00-\x1f\x7f\x85\u2028\u2029\ufffe\uffff]")
_CLOSING = ",.:;?! "
_HOLE = "\ue000"
_BREAK = re.compile("([0-9]{1,9}):([0-9A-F]{2}|202[89]|FFF[EF])")
_LONGEST_ANCHOR = 6
_FEW_PIECES = 8


def tidy(text: str) -> str:
    """The text as a subfield may hold it: on one line, with no blank at either end."""
    return text.strip() if text.isprintable() else _CONTROL.sub(" ", text).strip()


def untidiness(text: str) -> dict[str, str]:
    """What `tidy` takes from the text."""
    inner = tidy(text)
    start = _CONTROL.sub(" ", text).find(inner)
    end = start + len(inner)
    breaks = ",".join(f"{each.start()}:{ord(each[0]):02X}" for each in _CONTROL.finditer(text[start:end]))
    found = {"before": text[:start], "breaks": breaks, "after": text[end:]}
    return {name: value for name, value in found.items() if value}


def untidied(text: str, taken: dict[str, str]) -> str:
    """Undo `tidy`. A break goes back only where a blank still stands."""
    characters = list(text)
    for place, code in _BREAK.findall(taken.get("breaks", "")):
        if text[int(place) : int(place) + 1] == " ":
            characters[int(place)] = chr(int(code, 16))
    return taken.get("before", "") + "".join(characters) + taken.get("after", "")


def heading_codes(ending: str) -> frozenset[str]:
    """The subfields that word a heading whose tag has this ending."""
    return _WITHOUT_RELATOR.get(ending, _WORDING)


def joined(ending: str, pieces: Iterable[tuple[str, str]]) -> str:
    """A heading whose tag has this ending, or with no ending a note.

    Punctuation that the subfields have is left as it is. Where they have none it is that of GOST 7.80.
    """
    if not ending:
        return " ".join(filter(None, [tidy(value) for _, value in pieces]))
    text, bracketed, qualifiers = "", False, _QUALIFIERS.get(ending, "g")
    for code, raw in pieces:
        if not (value := tidy(raw)):
            continue
        after_bracket, bracketed = bracketed, False
        if not text:
            text = value
        elif code in _SUBDIVISIONS:
            text += DASH + value
        elif value[0] == "(" or text[-1] in ",:;":
            text += f" {value}"
        elif code in qualifiers:
            text, bracketed = f"{text[:-1]} ; {value})" if after_bracket else f"{text} ({value})", True
        elif text[-1] in ".?!" or (ending, code) == ("00", "b"):
            text += f" {value}"
        else:
            text += f". {value}"
        qualifiers = "g" if code == "t" else qualifiers
    return text


def split(ending: str, text: str) -> Subfields:
    """The usual subfields of a heading: `$a`, and `$x` after each `--`."""
    first = _FIRST_CODES.get(ending, "a")
    pieces = text.split(DASH)
    if len(pieces) == 1 or ending == "62" or not all(piece and piece == piece.strip(" -") for piece in pieces):
        return [(first, text)]
    return [(first, pieces[0]), *((_FIRST_CODES.get(ending, "x"), piece) for piece in pieces[1:])]


def form_of(field: Field, places: Sequence[int], ending: str, text: str) -> FieldTemplate:
    """The field with a slot for each piece of the text, whose subfields are at `places`.

    A slot keeps as few of its last words as will find its end again. A field that words the text in some
    other way has no slots.
    """
    subfields = field.subfields()

    def fitting(anchors: dict[int, int]) -> FieldTemplate | None:
        cells = [_cell(*subfield, anchors.get(place)) for place, subfield in enumerate(subfields)]
        form = FieldTemplate(field.indicators, tuple(cells))
        return form if " " not in _skeleton(form, ending)[1:-1] and filled(form, ending, text) == subfields else None

    places = [place for place in places if subfields[place][1].strip()]
    for words in range(-1, _LONGEST_ANCHOR + 1) if places else ():
        anchors = dict.fromkeys(places, words) | {places[-1]: -1}
        if form := fitting(anchors):
            # One piece needed that many words. The others may do with none.
            for place in places[:-1] if words > 0 and 2 < len(places) <= _FEW_PIECES else ():
                if shorter := fitting(anchors | {place: 0}):
                    form, anchors[place] = shorter, 0
            return form
    return FieldTemplate(field.indicators, tuple(SubfieldTemplate(code, value) for code, value in subfields))


def filled(form: FieldTemplate, ending: str, text: str) -> Subfields | None:
    """The form's subfields with the text in its slots; None if the text no longer has that shape."""
    if not any(cell.is_slot for cell in form.cells):
        return [(cell.code, cell.text) for cell in form.cells]
    pieces = list(_gaps(_skeleton(form, ending), text))
    if len(pieces) != sum(cell.is_slot for cell in form.cells) or (len(pieces) > 1 and ending and DASH in pieces[-1]):
        return None
    waiting = iter(pieces)
    subfields = [(cell.code, cell.hint + (next(waiting) if cell.is_slot else "") + cell.text) for cell in form.cells]
    worded = [subfield for subfield, cell in zip(subfields, form.cells, strict=True) if cell.is_slot]
    return subfields if joined(ending, worded) == text else None


def _skeleton(form: FieldTemplate, ending: str) -> list[str]:
    """What stands before, between and after the slots in any text that fits them."""
    slots = [(cell.code, cell.hint + _HOLE + cell.text) for cell in form.cells if cell.is_slot]
    return joined(ending, slots).split(_HOLE)


def _gaps(skeleton: list[str], text: str) -> Iterator[str]:
    first, *inner, last = skeleton
    start, end = len(first), len(text) - len(last)
    for landmark in inner:
        if (found := text.find(landmark, start, end)) < 0:
            return
        yield text[start:found]
        start = found + len(landmark)
    yield text[start:end]


def _anchor(value: str, words: int) -> str:
    """The end of a value: its last words; with 0 only its punctuation, and with -1 only its blanks."""
    if words <= 0:
        return value[len(value.rstrip(None if words else _CLOSING)) :]
    start = len(value.rstrip())
    for _ in range(words):
        start = max(value.rfind(" ", 0, start), 0)
    return value[start:].lstrip(" ")


def _cell(code: str, value: str, words: int | None) -> SubfieldTemplate:
    """With a slot, unless `words` is None."""
    if words is None:
        return SubfieldTemplate(code, value)
    rest = value.lstrip().lstrip("( ")
    return SubfieldTemplate(code, _anchor(rest, words), True, value[: len(value) - len(rest)])
