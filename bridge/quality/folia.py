"""ФОЛИЯ records against GOST R 7.0.47: table 4, the forms of section 6, and link marks."""

import re
from collections import Counter
from datetime import date

from bridge.model.record import Field, Record
from bridge.model.spelling import TO_LATIN, fold_spelling
from bridge.quality.folia_table import Table4
from bridge.run import Run

_NEW, _REPLACING, _DELETING = "1", "3", "5"
_RESPONSIBLE = ("890", "891")
_ALL_SUBJECTS = ("300", "  ")
_MARK = re.compile("(?:[A-Za-z]{3}|   )[1-9A-Z ]")
_RUBRIC = r"[0-9]{2}(?:\.[0-9]{2}){0,2}"
_COMPLEX_RUBRIC = rf"{_RUBRIC}(?: ?, ?{_RUBRIC}){{0,2}}"
# The forms that `mappings/folia.toml` leaves to the checks, since a conversion does not depend on them.
_FORMS = {
    **dict.fromkeys(("300", "312"), re.compile(rf"  |{_COMPLEX_RUBRIC}(?: ?; ?{_COMPLEX_RUBRIC})*")),
    **dict.fromkeys(("304", "314"), re.compile(r"[^=]+= ?[0-9]{2}.*")),
}
_FORMS_IN_WORDS = {
    "001": "24 digits",
    "016": "a date as YYYYMMDD",
    **dict.fromkeys(("300", "312"), "ГРНТИ codes like 20.15.05, or two blanks"),
    **dict.fromkeys(("304", "314"), "a registration number, = and a code"),
    "721": "a number",
    **dict.fromkeys(("751", "752"), "a number of 9 digits"),
    **dict.fromkeys(("812", "813"), "a date as YYYYMMDD, YYYYMM or YYYY"),
    "814": "a number of 3 digits",
}
_DATES = ("016", "812", "813")
# Each of these must share its link mark with a field whose tag begins with one of those.
_PARTNERS = {
    "302": ("303", "313"),
    "303": ("302",),
    "313": ("302",),
    "540": ("",),
    "583": ("540",),
    "610": ("60",),
    "751": ("750",),
    "752": ("750",),
}


class FoliaCheck:
    """Checks the records of one file in turn, since the first of a source speaks for the rest (§5.4.5)."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._table = Table4(run)
        self._sources: dict[str, dict[str, list[Field]]] = {}
        self._source: dict[str, list[Field]] | None = None
        self._identifiers: dict[str, int] = {}

    def __call__(self, record: Record) -> None:
        status = record.leader[5]
        if status not in (_NEW, _REPLACING, _DELETING):
            self._run.error("folia-status", f"leader/05 is {status!r}, and not 1, 3 or 5", "LDR")
        self._identifier(record, status)
        tagged: dict[str, list[Field]] = {}
        for field in record.fields:
            if field.text.strip() or field[:2] == _ALL_SUBJECTS:
                self._form(field)
                tagged.setdefault(field.tag, []).append(field)
        if status == _DELETING:
            return
        source, is_first = self._source_of(tagged)
        self._table_4(tagged, source, is_first)
        self._link_marks(record.fields, source)

    def _identifier(self, record: Record, status: str) -> None:
        id = record.id
        if not id.strip():
            self._run.error("folia-field-missing", "the record has no 001", "001")
        if status == _DELETING:
            self._identifiers.pop(id, None)
        elif id and (first := self._identifiers.setdefault(id, record.number)) != record.number and status == _NEW:
            self._run.error("folia-identifier", f"record {first} has the same identifier", "001")

    def _form(self, field: Field) -> None:
        tag, text, error = field.tag, field.text, self._run.error
        if field.mark and not _MARK.fullmatch(field.mark):
            error("folia-directory-mark", f"{field.mark!r} is not a language code and a link mark", tag)
        form = self._table.forms.get(tag) or _FORMS.get(tag)
        if form and not (form.fullmatch(text) and (tag not in _DATES or _is_date(text))):
            message = f"«{text}» is not {_FORMS_IN_WORDS.get(tag) or 'of the form ' + form.pattern}"
            if tag == "001":
                error("folia-identifier", message, tag)
            elif tag in _DATES:
                error("folia-date", message, tag)
            else:
                error("folia-code", message, tag)
        elif (letters := self._table.letters.get(tag)) and text not in letters:
            meant = _as_letter(text)
            hint = f"; it looks like {meant}" if meant in letters else ""
            error("folia-code", f"«{text}» is none of the Latin capitals {', '.join(letters)}{hint}", tag)

    def _source_of(self, tagged: dict[str, list[Field]]) -> tuple[dict[str, list[Field]], bool]:
        """The fields that the record may leave out, and whether it is the first record of their source."""
        title = fold_spelling(tagged["811"][0].text) if "811" in tagged else ""
        is_first = self._source is None or bool(title and title not in self._sources)
        if self._source is None or is_first:
            # Another source of the same file has the same maker, unless it says otherwise.
            earlier = {tag: fields for tag, fields in (self._source or {}).items() if tag in ("014", "016")}
            own = {tag: fields for tag, fields in tagged.items() if tag in self._table.inherited}
            self._source = self._sources[title] = earlier | own
        elif title:
            self._source = self._sources[title]
        return self._source, is_first

    def _table_4(self, tagged: dict[str, list[Field]], source: dict[str, list[Field]], is_first: bool) -> None:
        error, table = self._run.error, self._table
        stated = tagged.get("800") or source.get("800")
        kind = _as_letter(stated[0].text) if stated else ""
        column = table.column(kind)
        for tag in column.mandatory:
            # What the first record lacks is said once, and not again of each record that relies on it.
            if tag not in tagged and tag not in source and tag != "001" and (is_first or tag not in table.inherited):
                error("folia-field-missing", f"the record has no {tag} ({table.names[tag]})", tag)
        if is_first and not any(tag in source for tag in _RESPONSIBLE):
            error("folia-field-missing", "the record has neither 890 nor 891", "891")
        for tag, fields in tagged.items():
            if tag in column.forbidden:
                error("folia-field-forbidden", f"a source of type {kind} may not use {tag} ({table.names[tag]})", tag)
            if len(fields) > 1 and tag in table.single:
                error("folia-field-repeated", f"{tag} ({table.names[tag]}) stands {len(fields)} times", tag)

    def _link_marks(self, fields: list[Field], source: dict[str, list[Field]]) -> None:
        needy = [field for field in fields if field.tag in _PARTNERS]
        if not needy:
            return
        own = Counter(field.tag for field in fields)
        inherited = [field for tag, of_tag in source.items() if tag not in own for field in of_tag]
        marked: dict[str, set[str]] = {}
        for field in fields + inherited:
            marked.setdefault(field.mark[3:].strip(), set()).add(field.tag)
        marked[""] = set()
        for field in needy:
            if field.tag == "313" and "302" not in own:
                continue  # a code of the source's own systematic index, as in Appendix А
            partners = _PARTNERS[field.tag]
            if not any(tag != field.tag and tag.startswith(partners) for tag in marked[field.mark[3:].strip()]):
                wanted = " or ".join(each.ljust(3, "X") for each in partners if each) or "other field"
                self._run.error("folia-link-mark", f"«{field.text}» shares a link mark with no {wanted}", field.tag)


def _as_letter(text: str) -> str:
    return text.strip().upper().translate(TO_LATIN)


def _is_date(digits: str) -> bool:
    try:
        date(int(digits[:4]), int(digits[4:6] or 1), int(digits[6:] or 1))
    except ValueError:
        return False
    return True
