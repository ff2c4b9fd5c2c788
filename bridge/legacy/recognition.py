"""Tells which profile a file of tagged records is in, by the fields that mark each format out."""

import re
from collections import Counter
from collections.abc import Sequence

from bridge.model.record import DELIMITER, Record
from bridge.run import Run

_MARC_21 = "marc21"
_SHORTEST_008 = 30

_MARC_21_LEADER = re.compile(r".{5}[acdnosx]...[ a]22.{8}4500")
_MARC_21_HEADINGS = ("100", "110", "111", "130", "150", "151", "153", "155")
_RUSMARC_CODED_DATA = re.compile(r"[\d #|]{8}[a-z #|][\d #|?u-]{8}.{5}|\d{8}[acx][a-z]{3}")
_RUSMARC_TYPICAL_TAGS = frozenset({"101", "102", "105", "205", "215", "225", "461", "463", "606", "675", "701", "801"})
_IRBIS_WORKSHEET = re.compile(r"\W*a?(?:PAZK|PVK|SPEC|ASP|AUNTD|IBIS|NJ[PK]?|J|MUSP|ATHR[A-Z])\d*")
_IRBIS_TITLE = re.compile(r"[ \d#]{0,2}(?:\^|\x1f)[A-Z]|[ \d#]{0,2}\^[a-z]")
_IRBIS_TYPICAL_TAGS = frozenset({"101", "102", "210", "215", "461", "463", "700", "900", "903", "910"})
_VINITI_NUMBER = re.compile(r"\d\d\.\d\d-\d\d\w*\.\d+")  # of the abstract: 07.01-01А.1
_VINITI_RUBRIC = re.compile(r"\d{3}\.\d\d(?:[.%]|$)")
_VINITI_DATABASE = re.compile(r"[A-Z]{2}\d\d")
_VINITI_DOCUMENT_KIND = re.compile(r"[01]?\d")
_VINITI_LANGUAGE = re.compile(r"[А-ЯЁ][а-яё]+\.")  # Англ.


def detect_profile(records: Sequence[Record], run: Run) -> str:
    """The name of the profile that most of the records are in. Empty for MARC 21 and for an unknown format.

    A user's own `[profile]` takes any file that is not MARC 21.
    """
    votes = Counter(filter(None, map(_recognise_format, records)))
    found = votes.most_common(1)[0][0] if votes else ""
    if found == _MARC_21:
        return ""
    if "profile" not in run.options.overlay:
        return found
    is_marc_21_by_leader = not found and all(map(_has_marc_21_leader, records))
    return "" if is_marc_21_by_leader else "profile"


def _recognise_format(record: Record) -> str:
    """A profile's name, `marc21`, or an empty string if the record does not show. The surer signs are tried first."""
    fields = {field.tag: field for field in reversed(record.fields)}
    texts = {tag: field.text for tag, field in fields.items()}
    has_subfields = any(DELIMITER in text for text in texts.values())
    has_008 = has_subfields and len(texts.get("008", "")) >= _SHORTEST_008
    if "200" not in texts and (has_008 or DELIMITER in texts.get("245", "")):
        return _MARC_21
    has_coded_data = "100" in fields and _RUSMARC_CODED_DATA.match(fields["100"].get("a"))
    if has_coded_data and not _has_bare_language(texts):
        return "rusmarc"
    if _is_irbis(texts):
        return "irbis"
    if not has_subfields:
        return "viniti" if _is_viniti(texts) else ""
    if "245" in texts or "008" in texts:
        return _MARC_21
    # MARC 21 has no 200 in any of its formats.
    if DELIMITER in texts.get("200", "") and (_RUSMARC_TYPICAL_TAGS & texts.keys() or not _has_marc_21_leader(record)):
        return "rusmarc"
    return _recognise_authority_format(record.leader[6:7], texts)


def _recognise_authority_format(record_type: str, texts: dict[str, str]) -> str:
    """`rusmarc` or `marc21` for an authority or classification record, by leader/06 and its tags; else empty."""
    if record_type in "xyz" and "801" in texts and "152" in texts:
        return "rusmarc"
    if record_type in "zw" and any(tag in texts for tag in _MARC_21_HEADINGS):
        return _MARC_21
    return ""


def _is_irbis(texts: dict[str, str]) -> bool:
    """Whether the fields, by tag, look like ИРБИС: a worksheet in 920, a bare code in 101, or `^A` in 200."""
    typical_tags = len(_IRBIS_TYPICAL_TAGS & texts.keys())
    worksheet = texts.get("920", "")
    if "245" in texts:
        return False
    if _IRBIS_WORKSHEET.fullmatch(worksheet) and (typical_tags or len(worksheet) > 1):
        return True
    title = texts.get("200", "")
    has_irbis_form = _IRBIS_TITLE.match(title) or (DELIMITER in title and _has_bare_language(texts))
    return typical_tags > 1 and bool(has_irbis_form)


def _is_viniti(texts: dict[str, str]) -> bool:
    """Whether the fields, by tag, show at least two signs of ВИНИТИ."""
    signs = (
        "ВИНИТИ" in texts.get("514", ""),
        _VINITI_NUMBER.match(texts.get("005", "")),
        _VINITI_RUBRIC.match(texts.get("036", "")),
        _VINITI_DATABASE.fullmatch(texts.get("501", "")),
        _VINITI_DOCUMENT_KIND.fullmatch(texts.get("035", "")) and ("021" in texts or "002" in texts),
        _VINITI_LANGUAGE.match(texts.get("004", "")),
    )
    return sum(map(bool, signs)) >= 2


def _has_bare_language(texts: dict[str, str]) -> bool:
    """Whether 101 holds a language's code outside any subfield, as in ИРБИС. RUSMARC has it in `$a`."""
    text = texts.get("101", "")
    return DELIMITER not in text and len(text.strip()) > 2


def _has_marc_21_leader(record: Record) -> bool:
    return bool(_MARC_21_LEADER.fullmatch(record.leader))
