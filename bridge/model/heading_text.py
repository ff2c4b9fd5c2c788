"""Prints a heading's parts with the punctuation of GOST 7.80."""

from collections.abc import Sequence

from bridge.model.heading_parts import SUBDIVISIONS, Part, Role
from bridge.regex import compile_lazily

BRACKETED = frozenset(
    {Role.QUALIFIER, Role.DATES, Role.FULLER_FORM, Role.MEETING_NUMBER, Role.MEETING_DATE, Role.MEETING_PLACE}
)
JOINERS = {
    Role.FORENAMES: ", ",  # §5.6
    Role.NUMERAL: " ",
    Role.NUMBER: " ",
    Role.YEAR: "-",
    Role.EDITION_YEAR: ":",
    Role.LETTER: "",
    Role.COUNTRY: " ",
    Role.CLASS: ", ",  # §8.3
    Role.TERM: ", ",  # §9.1
    Role.PERFORMERS: ", ",
    Role.KEY: ", ",
}
"""What stands before a part that continues a link. Any other part begins a new link, after a full stop (§6.5)."""

_DATED = (Role.DATES, Role.MEETING_DATE)
# The hyphen of «2-я пол.» or «1920-е» joins an ending, not two dates.
_RANGE = compile_lazily(r" ?[-–—](?!(?:[яйехмаі]|го|[аь]я|[оыи]й|ы[ех]|ій)\b) ?")
_DAY = compile_lazily(r"\d{4}-\d\d-\d\d")
_BETWEEN_FIGURES = compile_lazily(r"(?<=\d)-(?=\d)")
_LOOSE_SEMICOLON = compile_lazily(r"(?<![-–—]) ;")


def format_heading(parts: Sequence[Part]) -> str:
    """The heading as it stands on a card, with its closing full stop (§4.7)."""
    return _add_full_stop(format_label(parts))


def format_label(parts: Sequence[Part]) -> str:
    """The heading without a closing full stop of its own."""
    pieces: list[str] = []
    previous: Role | None = None
    is_standard = any(part.role == Role.YEAR for part in parts)
    for role, text in parts:
        if previous in BRACKETED and role not in BRACKETED:
            pieces.append(")")
        if pieces:
            pieces.append("—" if role == Role.YEAR else _choose_joiner(previous, role, pieces[-1]))
        elif role in BRACKETED:
            pieces.append("(")
        if role in _DATED:
            text = _hyphens_to_dashes(text)
        elif is_standard and role != Role.SECTION:
            text = _BETWEEN_FIGURES.sub("—", text)
        pieces.append(text)
        previous = role
    if previous in BRACKETED:
        pieces.append(")")
    text = "".join(pieces)
    return _LOOSE_SEMICOLON.sub(";", text) if " ;" in text else text


def choose_semicolon(qualifier: str) -> str:
    """§5.14: a blank stands for a missing date."""
    return " ; " if qualifier.endswith(("-", "—")) else "; "


def _choose_joiner(previous: Role | None, role: Role, before: str) -> str:
    if role in BRACKETED:
        if previous not in BRACKETED:
            return " ("
        return "/" if previous == role == Role.MEETING_PLACE else choose_semicolon(before)
    if role in JOINERS:
        return JOINERS[role]
    if role in SUBDIVISIONS:
        return " -- "
    return " " if before.endswith((".", "?", "!", "…")) else ". "


def _hyphens_to_dashes(dates: str) -> str:
    return dates if _DAY.search(dates) else _RANGE.sub(" — ", dates).strip()


def _add_full_stop(text: str) -> str:
    return text if text.endswith((".", "?", "!", "…")) else f"{text}."
