"""Makes the leader's codes, 005 and 008 of the elements of a profile's `[record]` table, such as `date_1`."""

import re
from collections.abc import Mapping

from bridge.model.document import Status
from bridge.model.record import Field

# Each element's first position in 008, and the values that it may have there.
_COMMON_POSITIONS = {
    "entered": (0, re.compile("[0-9]{6}")),
    "date_type": (6, re.compile("[bcdeikmnpqrstu]")),
    "date_1": (7, re.compile("[0-9u]{4}")),
    "date_2": (11, re.compile("[0-9u]{4}")),
    "country": (15, re.compile("[a-z]{2,3}")),
    "language": (35, re.compile("[a-z]{3}")),
}
_BOOK_POSITIONS = _COMMON_POSITIONS | {
    "illustrations": (18, re.compile("[a-mop]{1,4}")),
    "audience": (22, re.compile("[a-gj]")),
    "form": (23, re.compile("[a-dfoqrs]")),
    "contents": (24, re.compile("[a-gi-wyz256]{1,4}")),
    "conference": (29, re.compile("[01]")),
    "festschrift": (30, re.compile("[01]")),
    "index": (31, re.compile("[01]")),
    "literary_form": (33, re.compile("[01d-fh-jmpsu]")),
    "biography": (34, re.compile("[a-d]")),
}
_YEAR = re.compile("[0-9].{0,3}")

ELEMENT_FORMS = {
    "id": re.compile(".+", re.DOTALL),
    "changed": re.compile(r"[0-9]{14}\.[0-9]"),
    "status": re.compile("[acdnp]"),
    "type": re.compile("[acdefgijkmoprt]"),
    "level": re.compile("[abcdims]"),
    **{name: form for name, (_, form) in _BOOK_POSITIONS.items()},
} | {"entered": re.compile("[0-9]{8}"), "date_1": _YEAR, "date_2": _YEAR}
"""Every element, with the values that a profile may give it. The three dates are reshaped for 008."""

_STATUSES = {"c": Status.AMENDED, "d": Status.DELETED}
_BOOK_GENRE = re.compile("[at][acdm]")
# The writer of MARC fills in a blank date, country or language from the other fields.
_EMPTY_008 = " " * 18 + "|" * 17 + "    d"
_EMPTY_BOOK_008 = " " * 18 + "|||| |    |||| ||    d"


def elements_to_status(elements: Mapping[str, str]) -> Status:
    return _STATUSES.get(elements.get("status", ""), Status.NEW)


def elements_to_genre(elements: Mapping[str, str]) -> str:
    """Leader 06-07. A record that does not say is of a printed book, `am`."""
    return (_get_valid_element(elements, "type") or "a") + (_get_valid_element(elements, "level") or "m")


def elements_to_fields(elements: Mapping[str, str]) -> tuple[list[Field], list[str]]:
    """The 005 and the 008, each if an element gives it, and the names of the elements that they hold."""
    text, placed = _fill_008(elements)
    fields = [Field("008", text)] if placed else []
    if changed := _get_valid_element(elements, "changed"):
        fields.insert(0, Field("005", changed))
        placed.append("changed")
    return fields, placed


def _get_valid_element(elements: Mapping[str, str], name: str) -> str:
    """The element's value if MARC 21 allows it, and else an empty string."""
    value = elements.get(name, "")
    return value if ELEMENT_FORMS[name].fullmatch(value) else ""


def _fill_008(elements: Mapping[str, str]) -> tuple[str, list[str]]:
    """The text of the 008, and the names of the elements that have a valid value and a place in it."""
    if _BOOK_POSITIONS.keys().isdisjoint(elements):
        return "", []
    is_book = _BOOK_GENRE.fullmatch(elements_to_genre(elements))
    text, positions = (_EMPTY_BOOK_008, _BOOK_POSITIONS) if is_book else (_EMPTY_008, _COMMON_POSITIONS)
    entered = elements.get("entered", "")[2:]  # 008 has no century
    placed = []
    for name, value in {**elements, "entered": entered, **_reconcile_dates(elements)}.items():
        if name not in positions:
            continue
        start, form = positions[name]
        if form.fullmatch(value):
            padded = value.ljust(4) if name == "illustrations" else value
            text = text[:start] + padded + text[start + len(padded) :]
            placed.append(name)
    return text, placed


def _reconcile_dates(elements: Mapping[str, str]) -> dict[str, str]:
    """The elements of 008/06-14, made to agree: a single date has no second, and any other type has one."""
    first = _normalize_year(elements.get("date_1", ""))
    second = _normalize_year(elements.get("date_2", ""))
    if not first:
        return {"date_type": "", "date_1": "", "date_2": ""}
    date_type = _get_valid_element(elements, "date_type")
    if not date_type and elements.get("level") == "s":
        date_type = "u"  # a serial that may or may not have ceased
    elif not date_type:
        date_type = "m" if second else "s"
    return {"date_type": date_type, "date_1": first, "date_2": "" if date_type == "s" else second or "uuuu"}


def _normalize_year(text: str) -> str:
    """A year with `u` for each unknown digit, as `19uu` for `19--`. Empty if the text is no year."""
    return re.sub("[^0-9]", "u", text).ljust(4, "u") if _YEAR.fullmatch(text) else ""
