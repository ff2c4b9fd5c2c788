"""Designations of standards, norms and patents (GOST 7.80 §8): «ГОСТ 7.1—2003», «Пат. 2187888 РФ»."""

import re

from bridge.headings import lexicon
from bridge.headings.dates import DASHES
from bridge.model.heading import Part, Role

_LONGEST_DESIGNATION = 300  # characters
_MOST_WORDS = 4  # in an index, and in a number

_DASH = re.compile(f"(?<=[\\w*]) ?[{DASHES}] ?(?=\\w)")
_INDEX_WITH_NO_BLANK = re.compile(r"\A(?:ГОСТ(?: Р)?|ОСТ|ТУ|СНиП|ИСО)(?=\d)")
_STOP_BEFORE_TITLE = re.compile(r"(?<=[\d)*])\. (?=[А-ЯЁ][а-яё]{3})")
_DIGIT = re.compile(r"\d")
_WORD = re.compile(r"[^\W\d]+")
_ORDINARY_WORD = re.compile("[а-я]{4}")
_ACRONYM = re.compile(r"[А-ЯЁІA-Z][А-ЯЁІA-Zаи/]*[А-ЯЁІA-Z]")

# «ГОСТ 7.79-2000 (ИСО 9-95)». A number that is joined on with a hyphen, as in «НРБ-99», is not captured.
_STANDARD = re.compile(
    r"(?P<designation>(?P<index>[^\W\d][^\d(),]*?)(?: (?P<number>[^ (),]*\d[^(),]*?)|-\d[^ (),]*?))"
    r"(?: \((?P<equivalent>.+)\))?"
)
_YEAR_AT_END = re.compile(r"(?P<before>.+)(?P<sign>[-:])(?P<year>\d\d|(?:19|20)\d\d)(?P<letter> ?[ЕЭE]|\*+)?")
# «А.с. 1223809 РФ, МКИ³ В 25 С 15/00»
_PATENT = re.compile(
    r"(?P<index>\D+?) (?P<number>(?:(?:№|N|No\.?) ?)?(?:[A-Z]{2,3}[ /]?)?\d[\w/.-]*(?: [A-ZАВСУ]\d?\b(?![\w.]))?)"
    r"(?P<rest>.*)"
)
_COUNTRY_AND_CLASS = re.compile(r"(?: (?P<country>[^,]+))?(?:, (?P<class>.+))?")


def parse_typed_designation(text: str) -> list[Part]:
    """The parts of a designation, perhaps with its document's title after a full stop (§4.10); none for other text."""
    stop = _STOP_BEFORE_TITLE.search(text, 0, _LONGEST_DESIGNATION)
    if stop and (parts := _parse_designation(text[: stop.start()])):
        return [*parts, Part(Role.SECTION, text[stop.end() :])]
    return _parse_designation(text)


def parse_coded_designation(text: str) -> list[Part]:
    """The parts of a designation in a MARC subfield; none if taking it apart would change its dashes or blanks."""
    if _normalize_signs(text) == text or _parse_patent(text[:_LONGEST_DESIGNATION]):
        return _parse_designation(text)
    return []


def _parse_designation(text: str) -> list[Part]:
    if len(text) > _LONGEST_DESIGNATION or not _DIGIT.search(text):
        return []
    return _parse_patent(text) or _parse_standard(_normalize_signs(text))


def _normalize_signs(text: str) -> str:
    """«ГОСТ7.1 – 2003» gives «ГОСТ 7.1-2003»."""
    return _INDEX_WITH_NO_BLANK.sub(r"\g<0> ", _DASH.sub("-", text))


def _parse_standard(text: str) -> list[Part]:
    """§8.1: an index, a number, a year, an export letter and an equivalent in brackets; none for other text."""
    match = _STANDARD.fullmatch(text)
    if not match:
        return []
    if match["number"]:
        parts = [Part(Role.INDEX, match["index"]), Part(Role.NUMBER, match["number"])]
    else:
        parts = [Part(Role.INDEX, match["designation"])]
    last = parts[-1]
    dated = _YEAR_AT_END.fullmatch(last.text)
    if not _is_index(match["index"], has_number_and_year=bool(dated and match["number"])):
        return []
    if len(_WORD.findall(last.text)) > _MOST_WORDS or (not dated and _ORDINARY_WORD.search(last.text)):
        return []
    if dated:
        parts[-1] = Part(last.role, dated["before"])
        parts.append(Part(Role.YEAR if dated["sign"] == "-" else Role.EDITION_YEAR, dated["year"]))
        if dated["letter"]:
            parts.append(Part(Role.LETTER, dated["letter"]))
    if match["equivalent"]:
        parts.append(Part(Role.QUALIFIER, match["equivalent"]))
    return parts


def _is_index(text: str, *, has_number_and_year: bool) -> bool:
    """Whether the text is an index such as «ГОСТ Р ИСО». An unlisted one must be acronyms, with a number and a year."""
    words = text.split(" ")
    first = words[0]
    if len(words) > _MOST_WORDS or not first[0].isupper() or ". " in text:
        return False
    letters = _WORD.match(first)
    if letters and letters[0].lower() in lexicon.load_keys("designations", "indexes"):
        is_in_capitals = sum(map(str.isupper, first)) >= min(2, len(first))
        return has_number_and_year or is_in_capitals
    return has_number_and_year and all(map(_ACRONYM.fullmatch, words))


def _parse_patent(text: str) -> list[Part]:
    """§8.3: the kind of patent document, its number, and any country and class; none for other text."""
    match = _PATENT.fullmatch(text)
    if not match or lexicon.make_key(match["index"]) not in lexicon.load_keys("designations", "patents"):
        return []
    rest = _COUNTRY_AND_CLASS.fullmatch(match["rest"])
    if not rest:
        return []
    parts = [
        Part(Role.INDEX, match["index"]),
        Part(Role.NUMBER, match["number"]),
        Part(Role.COUNTRY, rest["country"]),
        Part(Role.CLASS, rest["class"]),
    ]
    return [part for part in parts if part.text]
