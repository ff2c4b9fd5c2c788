"""The rules of MARC 21 that hold whatever a profile says: one main entry, filing, and standard numbers."""

import re

from bridge.datafiles import load_vocab_table
from bridge.legacy.draft import Draft
from bridge.model.spelling import TO_LATIN
from bridge.run import Run

_NONFILING_INDICATOR = {"130": 0, "630": 0, "730": 0, "740": 0, "240": 1, "242": 1, "245": 1, "830": 1}
_ISBN = re.compile(r"\d{9}[\dX]|97[89]\d{10}", re.ASCII)
_ISSN = re.compile(r"(\d{4})[- ]?(\d{3}[\dX])", re.ASCII)


def settle(drafts: list[Draft], run: Run) -> None:
    """Bring a record's fields into line."""
    main_entries = [draft for draft in drafts if draft.tag[0] == "1"]
    for draft in main_entries[1:]:
        draft.tag = f"7{draft.tag[1:]}"
    language = next(
        (text for draft in drafts if draft.tag == "041" for code, text in draft.subfields if code == "a"), ""
    )
    for draft in drafts:
        tag = draft.tag
        if tag == "020":
            _check_isbn(draft, run)
        elif tag == "022":
            _check_issn(draft, run)
        elif tag in ("041", "044"):
            draft.subfields = [list(each) for each in dict.fromkeys(map(tuple, draft.subfields))]
        elif tag == "245":
            _settle_title(draft, bool(main_entries), language)
        elif tag == "655":
            draft.set_indicator(1, "7" if draft.last("2") else "4")
        elif tag == "490" or "760" <= tag <= "787":
            draft.subfields = [[code, _hyphenated(text) if code == "x" else text] for code, text in draft.subfields]
        if draft.nonfiling and draft.nonfiling <= 9 and tag in _NONFILING_INDICATOR:
            draft.set_indicator(_NONFILING_INDICATOR[tag], str(draft.nonfiling))


def _settle_title(draft: Draft, has_main_entry: bool, language: str) -> None:
    if not draft.last("a"):  # a volume may have only its number
        draft.subfields[0][0] = "a"
    if not has_main_entry:
        draft.set_indicator(0, "0")
    title = draft.subfields[0][1].lower()
    articles = load_vocab_table("legacy/words")["articles"].get(language, ())
    if draft.nonfiling is None:
        words = title.lstrip("[\"«“'(")
        article = next((each for each in articles if words.startswith(each)), "")
        draft.nonfiling = len(title) - len(words) + len(article) if article else 0


def _check_isbn(draft: Draft, run: Run) -> None:
    if subfield := draft.last("a"):
        number, bracket, qualifier = subfield[1].partition("(")
        number = re.sub("[‐‑–—]", "-", number.upper().translate(TO_LATIN))
        digits = re.sub("[- ]", "", number)
        if _ISBN.fullmatch(digits) and (_fits_modulo_11(digits) if len(digits) == 10 else _fits_modulo_10(digits)):
            subfield[1] = number + bracket + qualifier
        else:
            subfield[0] = "z"
            run.warn("number-invalid", f"{subfield[1][:40]!r} is not a valid ISBN, so it stands in 020 $z", "020")


def _check_issn(draft: Draft, run: Run) -> None:
    if subfield := draft.last("a"):
        subfield[1] = _hyphenated(subfield[1])
        if not (_ISSN.fullmatch(subfield[1]) and _fits_modulo_11(subfield[1].replace("-", ""))):
            subfield[0] = "y"
            run.warn("number-invalid", f"{subfield[1][:40]!r} is not a valid ISSN, so it stands in 022 $y", "022")


def _hyphenated(issn: str) -> str:
    match = _ISSN.fullmatch(issn.upper().translate(TO_LATIN))
    return f"{match[1]}-{match[2]}" if match else issn


def _fits_modulo_11(digits: str) -> bool:
    return sum(weight * "0123456789X".index(digit) for weight, digit in enumerate(reversed(digits), 1)) % 11 == 0


def _fits_modulo_10(digits: str) -> bool:
    return (sum(map(int, digits[::2])) + 3 * sum(map(int, digits[1::2]))) % 10 == 0
