"""What `:name` after a reference does to a value: turns a code into MARC 21's, or takes a part of the text."""

import re
from collections import Counter
from collections.abc import Callable
from datetime import date
from functools import cache
from typing import NamedTuple

from bridge.datafiles import load_vocab_lines, load_vocab_table
from bridge.headings.dates import hyphenated
from bridge.headings.places import is_jurisdiction
from bridge.headings.tokens import tokenize
from bridge.model import languages
from bridge.model.spelling import TO_LATIN

_YEAR = re.compile(r"(?<!\d)[12]\d{3}(?=(?:\d{4})?(?!\d))", re.ASCII)
_DAY_FIRST = re.compile(r"(\d\d)\.(\d\d)\.(\d{4})", re.ASCII)
_YEAR_FIRST = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)", re.ASCII)
_CODED_LABEL = re.compile(r"(?:(\d{3})(?: +|$)|[a-z]-)?(.*)", re.DOTALL)
_INITIALS = re.compile(r"(?<=\w),? (?:[^\W\d_]\.[ -]?){1,4}$")


class Converted(NamedTuple):
    text: str
    """Empty if MARC 21 has nothing to say for the value."""
    is_whole: bool = True
    """False if the value said more than this does, and so must stay as residue too."""


Conversion = Callable[[str], Converted | None]
"""It gives None for a code that it does not know."""

_NOTHING = Converted("", False)


def by_table(codes: dict[str, str]) -> Conversion:
    """A code that shares its translation with another cannot be told from it afterwards."""
    uses = Counter(codes.values())
    table = {code.lower(): Converted(ours, bool(ours) and uses[ours] == 1) for code, ours in codes.items()}
    return lambda text: table.get(text.lower())


def source_code(name: str) -> str:
    """The MARC 21 code of a vocabulary or classification, if it has one."""
    return _sources().get(name.lower(), "")


def _language(text: str) -> Converted | None:
    if text.lower() in ("mul", "und", "zxx"):
        return Converted(text.lower())
    tag = (languages.from_gost(text) or text.lower()) if text.isascii() else languages.from_russian_name(text)
    code = languages.to_marc(languages.from_gost_digits(text) or tag) or languages.to_marc(languages.from_marc(text))
    return Converted(code) if code else None


def _country(text: str) -> Converted | None:
    code = _listed("countries").get(text.upper().translate(TO_LATIN))
    return Converted(code.strip("-"), False) if code else None


def _iso_country(text: str) -> Converted:
    code = text.upper().translate(TO_LATIN)
    return Converted(code.lower()) if code in _listed("countries") else _NOTHING


def _relator(text: str) -> Converted | None:
    """ИРБИС writes a label after the code, `340 ред.`, or a label alone."""
    if not text[:3].isdigit():
        return _NOTHING
    code = _listed("relators").get(text[:3])
    return Converted(code, len(text) == 3) if code else None


def _label(text: str) -> Converted:
    """The words of `340 ред.` or `a-ил.`, which say what the code says."""
    match = _CODED_LABEL.fullmatch(text)
    assert match
    return Converted(match[2], not match[1] or match[1] in _listed("relators"))


def _year(text: str) -> Converted:
    match = _YEAR.search(text)
    return Converted(match[0], match[0] == text) if match else _NOTHING


def _date(text: str) -> Converted:
    """yyyymmdd, from that or from dd.mm.yyyy."""
    match = _YEAR_FIRST.fullmatch(_DAY_FIRST.sub(r"\3\2\1", text))
    try:
        return Converted(date(*map(int, match.groups())).isoformat().replace("-", "")) if match else _NOTHING
    except ValueError:
        return _NOTHING


def _source(text: str) -> Converted:
    return Converted(code) if (code := source_code(text)) else _NOTHING


def _surname(text: str) -> Converted:
    """`Чехов` of `Чехов А. П.`, for where the forenames stand in a subfield of their own."""
    return Converted(_INITIALS.sub("", text))


def _jurisdiction(text: str) -> Converted:
    """The first indicator of a body's name, for a source that has none."""
    return Converted("1" if is_jurisdiction(tokenize(text)) else "2", False)


def _count_of_digits(number: str) -> int:
    return sum(each.isdigit() or each in "XxХх" for each in number)


@cache
def _listed(name: str) -> dict[str, str]:
    return dict(line.split("\t") for line in load_vocab_lines(f"legacy/{name}.tsv"))


@cache
def _sources() -> dict[str, str]:
    return {name: code for code, names in load_vocab_table("legacy/words")["sources"].items() for name in names}


BUILT_IN: dict[str, Conversion] = {
    "language": _language,
    "country": _country,
    "iso-country": _iso_country,
    "relator": _relator,
    "label": _label,
    "year": _year,
    "date": _date,
    "source": _source,
    "surname": _surname,
    "jurisdiction": _jurisdiction,
    "issn": lambda text: Converted(text) if _count_of_digits(text) == 8 else _NOTHING,
    "isbn": lambda text: Converted(text) if _count_of_digits(text) in (10, 13) else _NOTHING,
    "lower": lambda text: Converted(text.lower()),
    "dates": lambda text: Converted(hyphenated(text)),
    "unbracketed": lambda text: Converted(text.removeprefix("[").removesuffix("]")),
}
