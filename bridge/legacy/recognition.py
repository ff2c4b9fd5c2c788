"""Tells which format a tagged record is in, by the fields that mark each format out."""

from bridge.model.record import DELIMITER, Record
from bridge.regex import compile_lazily

MARC_21 = "marc"

_SHORTEST_008 = 30

_MARC_21_LEADER = compile_lazily(r".{5}[acdnosx]...[ a]22.{8}4500")
_MARC_21_HEADINGS = ("100", "110", "111", "130", "150", "151", "153", "155")
_RUSMARC_CODED_DATA = compile_lazily(r"[\d #|]{8}[a-z #|][\d #|?u-]{8}.{5}|\d{8}[acx][a-z]{3}")
_RUSMARC_TYPICAL_TAGS = frozenset({"101", "102", "105", "205", "215", "225", "461", "463", "606", "675", "701", "801"})
_RUSMARC_BIBLIOGRAPHIC_TYPES = frozenset("abcdefgijklmr")  # leader/06
# In an authority record 100 $a has the heading's status and a language where a book's has its dates.
_RUSMARC_AUTHORITY_CODED_DATA = compile_lazily(r"\d{8}[acx](?!uuu|xxx)[a-z]{3}")
_RUSMARC_HEADINGS = frozenset({"210", "215", "216", "220", "230", "235", "240", "250", "260", "280"})
_RUSMARC_TAGS_OF_DOCUMENTS = frozenset({"010", "011", "105", "110", "205", "225", "461", "463", "606", "610", "701"})
_IRBIS_WORKSHEET = compile_lazily(r"\W*a?(?:PAZK|PVK|SPEC|ASP|AUNTD|IBIS|NJ[PK]?|J|MUSP|ATHR[A-Z])\d*")
_IRBIS_TITLE = compile_lazily(r"[ \d#]{0,2}(?:\^|\x1f)[A-Z]|[ \d#]{0,2}\^[a-z]")
_IRBIS_TYPICAL_TAGS = frozenset({"101", "102", "210", "215", "461", "463", "700", "900", "903", "910"})
_VINITI_NUMBER = compile_lazily(r"\d\d\.\d\d-\d\d\w*\.\d+")  # of the abstract: 07.01-01А.1
_VINITI_RUBRIC = compile_lazily(r"\d{3}\.\d\d(?:[.%]|$)")
_VINITI_DATABASE = compile_lazily(r"[A-Z]{2}\d\d")
_VINITI_DOCUMENT_KIND = compile_lazily(r"[01]?\d")
_VINITI_LANGUAGE = compile_lazily(r"[А-ЯЁ][а-яё]+\.")  # Англ.


def recognise_record(record: Record) -> str:
    """A profile's name, `MARC_21`, or an empty string if the record does not show. The surer signs are tried first."""
    fields = {field.tag: field for field in reversed(record.fields)}
    texts = {tag: field.text for tag, field in fields.items()}
    has_subfields = any(DELIMITER in text for text in texts.values())
    has_008 = has_subfields and len(texts.get("008", "")) >= _SHORTEST_008
    if "200" not in texts and (has_008 or DELIMITER in texts.get("245", "")):
        return MARC_21
    has_coded_data = "100" in fields and _RUSMARC_CODED_DATA.match(fields["100"].get("a"))
    if has_coded_data and not _has_bare_language(texts):
        return "rusmarc"
    if _is_irbis(texts):
        return "irbis"
    if not has_subfields:
        return "viniti" if _is_viniti(texts) else ""
    if "245" in texts or "008" in texts:
        return MARC_21
    # MARC 21 has no 200 in any of its formats.
    if DELIMITER in texts.get("200", "") and (_RUSMARC_TYPICAL_TAGS & texts.keys() or not has_marc_21_leader(record)):
        return "rusmarc"
    return _recognise_authority_format(record.leader[6:7], texts)


def is_unlabelled_authority(record: Record, format_name: str) -> bool:
    """Whether a record is an authority by its fields, though its leader, or in ИРБИС its 920, does not say so."""
    if format_name == "irbis":
        return not record.get("920") and _is_irbis_authority(record)
    if record.leader[6:7] in ("w", "x", "y", "z"):
        return False
    if format_name == MARC_21:
        return _is_marc_21_authority(record)
    return format_name == "rusmarc" and _is_rusmarc_authority(record)


def _is_marc_21_authority(record: Record) -> bool:
    """Whether the record has no title, and a subject as its heading, or a name with no type of record in the leader."""
    headings = {field.tag for field in record.fields}.intersection(_MARC_21_HEADINGS)
    if not headings or record.get("245"):
        return False
    return max(headings) >= "150" or not record.leader[6:7].isalpha()


def _is_rusmarc_authority(record: Record) -> bool:
    fields = {field.tag: field for field in record.fields}
    if "100" in fields and _RUSMARC_AUTHORITY_CODED_DATA.match(fields["100"].get("a")):
        return True
    if not _RUSMARC_TAGS_OF_DOCUMENTS.isdisjoint(fields):
        return False
    if "152" in fields:  # the cataloguing rules, which only the authorities format has
        return True
    if record.leader[6:7] in _RUSMARC_BIBLIOGRAPHIC_TYPES:
        return False
    if "200" in fields:  # a title has its first indicator, and a person's name its second
        return fields["200"].indicators in (" 0", " 1")
    return not _RUSMARC_HEADINGS.isdisjoint(fields)


def _is_irbis_authority(record: Record) -> bool:
    """Whether the record has no title, and in 210 a name with initials or with references, in place of an imprint."""
    tags = {field.tag for field in record.fields}
    if "210" not in tags or not tags.isdisjoint(("200", "461", "463")):
        return False
    name = record.get("210").upper().replace(DELIMITER, "^")
    return "^B" in name or "^G" in name or not tags.isdisjoint(("410", "510"))


def _recognise_authority_format(record_type: str, texts: dict[str, str]) -> str:
    """`rusmarc` or `marc21` for an authority or classification record, by leader/06 and its tags; else empty."""
    if "152" in texts:
        return "rusmarc"
    if record_type in ("z", "w") and any(tag in texts for tag in _MARC_21_HEADINGS):
        return MARC_21
    if (record_type in ("x", "y", "z") or "801" in texts) and not _RUSMARC_HEADINGS.isdisjoint(texts):
        return "rusmarc"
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


def has_marc_21_leader(record: Record) -> bool:
    return bool(_MARC_21_LEADER.fullmatch(record.leader))
