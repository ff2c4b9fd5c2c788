"""Gives the text of a spreadsheet's cell that holds a number or a date, as the person who typed it saw it.

A spreadsheet turns a typed code such as 06.70 into the number 6.7, or into June 1970. The cell's number format
often tells what was typed.
"""

import re
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

# What a format has beside its digits and date parts: colours and locales, padding, quoting, and further sections.
_DECORATION = re.compile(r'\[[^\]]*\]|_.|["\\]|;.*')
_FIXED_POINT = re.compile(r"#*0+(?:\.(?P<decimals>0+))?")  # 00.00
_DIGIT_GROUPS = re.compile(r"0+(?:[. -]0+)+")  # 00.00.00
_NUMERIC_DATE = re.compile(r"(?:(?:dd?|mm?|yy|yyyy)(?:[./-]|$))+")  # dd.mm.yy
_DATE_PART = re.compile(r"d+|m+|y+")
_LOCAL_DATE = "mm-dd-yy"  # Excel's format 14, which each country shows in its own way
_SIGNIFICANT_DIGITS = 15  # a spreadsheet keeps no more, so a longer code has lost its end


class CellText(NamedTuple):
    text: str
    is_certain: bool
    """The cell's format leaves no doubt that this is what was typed."""


def format_cell(value: object, number_format: str) -> CellText:
    """Show a value that is not text by its number format: 6.7 in the format `00.00` is certainly `06.70`."""
    pattern = _DECORATION.sub("", number_format).strip().lower()
    if isinstance(value, bool):
        return CellText(str(value).upper(), is_certain=True)
    if isinstance(value, int | float):
        return _format_number(value, pattern)
    if isinstance(value, date):
        return _format_date(value, pattern)
    return CellText(str(value), is_certain=not isinstance(value, time | timedelta))


def _format_number(value: float, pattern: str) -> CellText:
    if fixed_point := _FIXED_POINT.fullmatch(pattern):
        width, decimals = len(pattern.lstrip("#")), len(fixed_point["decimals"] or "")
        text = f"{value:0{width}.{decimals}f}"
        if float(text) == value:
            return CellText(text, is_certain=True)
    if isinstance(value, float) and not value.is_integer():
        return CellText(f"{value:.{_SIGNIFICANT_DIGITS}g}", is_certain=False)
    places = pattern.count("0")
    if _DIGIT_GROUPS.fullmatch(pattern) and 0 <= value < 10**places:
        digits = iter(str(int(value)).zfill(places))
        return CellText("".join(next(digits) if sign == "0" else sign for sign in pattern), is_certain=True)
    return CellText(str(int(value)), is_certain=abs(value) < 10**_SIGNIFICANT_DIGITS)


def _format_date(value: date, pattern: str) -> CellText:
    day, month, year = f"{value.day:02}", f"{value.month:02}", f"{value.year:04}"
    parts = {"d": str(value.day), "dd": day, "m": str(value.month), "mm": month, "yy": year[2:], "yyyy": year}
    if pattern != _LOCAL_DATE and _NUMERIC_DATE.fullmatch(pattern):
        return CellText(_DATE_PART.sub(lambda part: parts.get(part[0], part[0]), pattern), is_certain=True)
    if isinstance(value, datetime) and value.time() != time():
        return CellText(value.isoformat(" "), is_certain=False)
    # A Russian spreadsheet makes dates of 06.70, 02.11 and 02.11.21, and its format shows the parts that were typed.
    typed = [parts[part] for part in ("dd", "mm", "yy") if part[0] in pattern]
    return CellText(".".join(typed), is_certain=False)
