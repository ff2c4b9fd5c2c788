"""Dates in a heading: years, spans and centuries, with words such as «около» (GOST 7.80 §5.14)."""

import re

DASHES = r"\-‐‑‒–—―−"
"""For use inside a regular expression's square brackets."""

_DATE_WORDS = frozenset(
    (
        # Approximations, and the events of a life.
        "ок около прибл примерно после до не ранее позднее позже раньше между и или либо ум умер умерла род р родился"
        " родилась упом уп известен изв работал расцвет акт крещ с по от"
        # Parts of a century, eras, the endings of ordinals, and months.
        " в вв век века веков г гг год года годы тыс н э нэ х нашей эры пол половина сер середина нач начало кон конец"
        " четв четверть треть рубеж перв первая втор вторая третья посл последняя наст время ст"
        " я й е го ая ой ый ые ых ья"
        " янв февр фев март мар апр май мая июнь июня июль июля авг сент сен окт нояб дек января февраля марта апреля"
        " августа сентября октября ноября декабря январь февраль апрель август сентябрь октябрь ноябрь декабрь"
        # Ukrainian and Belarusian.
        " бл близько після між пом нар рр поч кін а каля пасля пач кан стст"
        # Latin script.
        " ca c circa approximately approx b d born died fl active or after before cent century centuries st nd rd th"
        " bc ad bce ce a e um nach vor jh chr v n vers"
    ).split()
)
_ROMAN_NUMERAL = re.compile("[IVXХІ]{1,6}")
_WORD_FOR_CENTURY = re.compile(r"\b(?:вв?|век|века|ст|cent|century)\b")
_WORD = re.compile(r"[^\W\d]+")
_DATE_CHARACTERS = re.compile(rf"[\w .,/?\[\]()~*†{DASHES}]+")
_DIGIT = re.compile(r"\d")
_DASH_WITH_BLANKS = re.compile(f" ?[{DASHES}]+ ?")
_SPAN_OF_YEARS = re.compile(r"\d{4}-(?:\d{4})?")
_YEAR = re.compile(r"(?<!\d)(?:1\d|20)(?:\d\d|\d?\?)(?!\d)")


def is_date(text: str) -> bool:
    """Whether the text is a date or a span, and nothing else: «1802 — 1870», «ок. 988», «XII в.», or just «20»."""
    if _SPAN_OF_YEARS.fullmatch(text):
        return True
    if not _DATE_CHARACTERS.fullmatch(text):
        return False
    words = _WORD.findall(text)
    if not all(word.lower() in _DATE_WORDS or _ROMAN_NUMERAL.fullmatch(word) for word in words):
        return False
    if _DIGIT.search(text):
        return True
    return bool(_WORD_FOR_CENTURY.search(text)) and any(map(_ROMAN_NUMERAL.fullmatch, words))


def is_unmistakable_date(text: str) -> bool:
    """Whether the text is a date with a year after 999, a century or an era.

    A smaller number may as well be the number of a body or a meeting (§6.4).
    """
    return is_date(text) and bool(_YEAR.search(text) or _WORD_FOR_CENTURY.search(text) or " э" in text or ".э" in text)


def is_open_span(date: str) -> bool:
    """Whether a span has no end yet: «1993 —»."""
    return dashes_to_hyphens(date).endswith("-")


def dashes_to_hyphens(date: str) -> str:
    """A date as MARC writes it, with a bare hyphen for any dash: «1802 — 1870» gives «1802-1870»."""
    return _DASH_WITH_BLANKS.sub("-", date)
