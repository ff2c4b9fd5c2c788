"""The description of a document ⇄ the МЕКОФ fields outside its search pattern.

The crosswalk gives each mapped field its usual counterpart. What either side has beyond that is kept as the
field's form, and a field with no counterpart is carried whole.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from operator import attrgetter, itemgetter
from typing import NamedTuple

from bridge.gost.pod import layout
from bridge.gost.pod.crosswalk import Crosswalk, Row
from bridge.model import templates, term_details
from bridge.model.document import Document
from bridge.model.record import DELIMITER, Field
from bridge.model.residue import Residue
from bridge.run import Run

MARC = "marc21"
FORM_SUFFIX = "-form"
ORDER = "description-order"

_TAG = itemgetter(0)
_ROW = attrgetter("row.tag")


class Pair(NamedTuple):
    """A mapped field on both sides."""

    row: Row
    mekof: Field
    marc: Field
    is_exact: bool = False
    """The MARC field is known to give this very МЕКОФ field back."""


class _Unheard(Run):
    def warn(self, code: str, message: str, field: str = "", at: object = None) -> None:
        return


def quiet(run: Run) -> Run:
    """A run for trial readings, whose findings would mislead. Get it with `run.once(quiet)`."""
    return _Unheard(run.options)


def counterpart(field: Field, taken: set[str], run: Run) -> Pair | None:
    """A МЕКОФ field with its usual MARC field, if it has one. `taken` are the tags that have had one so far."""
    crosswalk = run.once(Crosswalk)
    row = crosswalk.rows.get(field.tag)
    if not row or (not row.repeatable and field.tag in taken):
        return None
    exact = crosswalk.exactly(row, field.text)
    if not (marc := exact or crosswalk.to_marc(row, field.text, run)):
        return None
    taken.add(field.tag)
    return Pair(row, field, marc, bool(exact))


def read(pairs: list[Pair], carried: list[Residue], document: Document, run: Run) -> None:
    """Fill in the description. `carried` is the residue of the record's notes, and what is not used is passed on."""
    if not carried and all(pair.is_exact for pair in pairs):
        document.description = sorted([pair.marc for pair in sorted(pairs, key=_ROW)], key=_TAG)
        document.origins = run.once(Crosswalk).origins
        return
    whole, noted, order = [], [], ""
    for each in carried:
        if each.format == MARC and len(each.name) == 3:
            whole.append(Field(each.name, templates.line_to_field(each.value)))
        elif each.format == MARC and each.name[3:] == FORM_SUFFIX:
            noted.append(each)
        elif each[:2] == (term_details.FORMAT, ORDER):
            order = each.value
        else:
            document.residue.append(each)
    pairs = _with_main_entry(sorted(pairs, key=_ROW))
    if whole and _is_language_of_008(pairs, whole, run) and not any(each.name[:3] == "041" for each in noted):
        pairs = [pair for pair in pairs if pair.row.holds != "language"]
    if noted:
        pairs = _in_marc_forms(pairs, noted, run)
    document.residue += _mekof_forms(pairs, run)
    document.origins = {pair.marc.tag: pair.row.tag for pair in pairs}
    keyed = sorted([(pair.marc, _key(pair)) for pair in pairs] + [(each, each.tag) for each in whole], key=_by_tag)
    indexes = templates.restore_order([key for _, key in keyed], order) if order else range(len(keyed))
    document.description = [keyed[index][0] for index in indexes]


def write(document: Document, noted: list[Residue], run: Run) -> tuple[list[Field], list[Residue]]:
    """The МЕКОФ fields of a description, and the residue for the rest. `noted` are the forms of МЕКОФ fields."""
    crosswalk, trial = run.once(Crosswalk), run.once(quiet)
    description = sorted(document.description, key=_TAG)
    mapped: dict[int, Pair] = {}
    taken: set[str] = set()
    for place, field in enumerate(description):
        row = crosswalk.row_for(field)
        if row and (row.repeatable or row.tag not in taken) and (text := crosswalk.to_mekof(row, field)):
            usual = crosswalk.to_marc(row, text, trial)
            if (
                usual
                and _marc_poured(templates.derive_template(field.text, usual.text), row, field.tag, usual, run) == field
            ):
                mapped[place] = Pair(row, Field(row.tag, text), field)
                taken.add(row.tag)
    mapped = dict(zip(mapped, _in_mekof_forms(list(mapped.values()), noted, run), strict=True))
    pairs = sorted(mapped.values(), key=_ROW)
    whole = [field for place, field in enumerate(description) if place not in mapped]
    residue = _marc_forms(pairs, _is_language_of_008(pairs, whole, run), trial)
    residue += [Residue(MARC, each.tag, templates.field_to_line(each.text)) for each in whole]
    keyed = sorted([(pair.marc, _key(pair)) for pair in pairs] + [(each, each.tag) for each in whole], key=_by_tag)
    actual = [_key(mapped[place]) if place in mapped else field.tag for place, field in enumerate(description)]
    if order := templates.describe_order(actual, [key for _, key in keyed]):
        residue.append(Residue(term_details.FORMAT, ORDER, order))
    fields = [pair.mekof for pair in pairs]
    if not any(pair.row.holds == "language" for pair in pairs):
        fields += _language_of_008(whole, run)
    return fields, residue


def _key(pair: Pair) -> str:
    return f"{pair.marc.tag}={pair.row.tag}"


def _by_tag(keyed: tuple[Field, str]) -> str:
    return keyed[0].tag


def _with_main_entry(pairs: list[Pair]) -> list[Pair]:
    """The first person is the main entry, and then the title is an added one."""
    first = next((place for place, pair in enumerate(pairs) if pair.marc.tag == "700"), None)
    if first is None:
        return pairs
    pairs = [
        pair._replace(marc=Field("245", "1" + pair.marc.text[1:])) if pair.marc.tag == "245" else pair for pair in pairs
    ]
    pairs[first] = pairs[first]._replace(marc=Field("100", pairs[first].marc.text))
    return pairs


def _language_of_008(whole: list[Field], run: Run) -> list[Field]:
    """The 101 of a record that states its language only in 008."""
    crosswalk = run.once(Crosswalk)
    stated = Field.of("041", "  ", [("a", each.text[35:38]) for each in whole if each.tag == "008"][:1])
    row = crosswalk.row_for(stated)
    text = crosswalk.to_mekof(row, stated) if row and row.holds == "language" else None
    return [Field(row.tag, text)] if row and text else []


def _is_language_of_008(pairs: list[Pair], whole: list[Field], run: Run) -> bool:
    stated = [pair.mekof[:2] for pair in pairs if pair.row.holds == "language"]
    return bool(stated) and stated == [each[:2] for each in _language_of_008(whole, run)]


def _gist(row: Row, text: str | None) -> str | None:
    """What must not change when a form is applied. A name may be punctuated in any way."""
    return _letters(text) if text and row.holds in ("person", "body") else text


def _marc_poured(form: templates.FieldTemplate, row: Row, tag: str, usual: Field, run: Run) -> Field | None:
    def gist(field: Field) -> str | None:
        return _gist(row, run.once(Crosswalk).to_mekof(row, field))

    text = templates.fill_template(form, usual.text, lambda text: gist(Field(tag, text)), gist(usual))
    return Field(tag, text) if text else None


def _marc_forms(pairs: list[Pair], language_is_implied: bool, run: Run) -> list[Residue]:
    crosswalk = run.once(Crosswalk)
    usual = _with_main_entry(
        [pair._replace(marc=crosswalk.to_marc(pair.row, pair.mekof.text, run) or pair.marc) for pair in pairs]
    )
    groups: dict[str, list[_Variant]] = {}
    for pair, other in zip(pairs, usual, strict=True):
        is_unusual = pair.marc[:2] != other.marc[:2] or (language_is_implied and pair.row.holds == "language")
        groups.setdefault(_group(pair, run), []).append(_Variant(pair.marc, other.marc.text, is_unusual))
    return [residue for group in groups.values() for residue in _forms(MARC, group)]


def _in_marc_forms(pairs: list[Pair], noted: list[Residue], run: Run) -> list[Pair]:
    def applied(form: templates.FieldTemplate, tag: str, pair: Pair) -> Pair | None:
        field = _marc_poured(form, pair.row, tag, pair.marc, run) if _hint_fits(form, pair.marc.text) else None
        row = field and run.once(Crosswalk).row_for(field)
        return pair._replace(marc=field) if field and row and row.tag == _group(pair, run) else None

    return _applying(noted, pairs, applied, run)


def _mekof_forms(pairs: list[Pair], run: Run) -> list[Residue]:
    crosswalk = run.once(Crosswalk)
    groups: dict[str, list[_Variant]] = {}
    for pair in pairs:
        row = crosswalk.row_for(pair.marc) or pair.row
        usual = crosswalk.to_mekof(row, pair.marc) or ""
        groups.setdefault(row.tag, []).append(_Variant(pair.mekof, usual, pair.mekof[:2] != (row.tag, usual)))
    return [residue for group in groups.values() for residue in _forms(layout.FORMAT, group)]


def _in_mekof_forms(pairs: list[Pair], noted: list[Residue], run: Run) -> list[Pair]:
    crosswalk, trial = run.once(Crosswalk), run.once(quiet)

    def applied(form: templates.FieldTemplate, tag: str, pair: Pair) -> Pair | None:
        row = crosswalk.rows.get(tag)
        if not row or row.marc != pair.row.marc or not _hint_fits(form, pair.mekof.text):
            return None

        def gist(own: Row, text: str) -> str | None:
            marc = crosswalk.to_marc(own, text, trial)
            return _gist(pair.row, marc and crosswalk.to_mekof(pair.row, marc))

        text = templates.fill_template(form, pair.mekof.text, partial(gist, row), gist(pair.row, pair.mekof.text))
        return Pair(row, Field(tag, text), pair.marc) if text else None

    return _applying(noted, pairs, applied, run)


def _group(pair: Pair, run: Run) -> str:
    """Fields that come back by one row are told apart by their values."""
    return (run.once(Crosswalk).row_for(pair.marc) or pair.row).tag


class _Variant(NamedTuple):
    actual: Field
    usual: str
    is_unusual: bool


def _forms(format: str, group: list[_Variant]) -> list[Residue]:
    """The forms that a group's fields need. Where there are several fields, a form has a hint of its value."""
    if not any(each.is_unusual for each in group):
        return []
    values = [each.usual.partition(DELIMITER)[2][1:].partition(DELIMITER)[0] for each in group]
    hints = templates.find_hints(values) if len(group) > 1 else {}
    # A form goes to the first field that it fits. So if it could fit another, every field has its own.
    are_alike = any(later.startswith(value) for value, later in pairwise(sorted(map(_letters, values))))
    return [
        Residue(
            format, actual.tag + FORM_SUFFIX, str(templates.derive_template(actual.text, usual, hints.get(value, "")))
        )
        for (actual, usual, is_unusual), value in zip(group, values, strict=True)
        if is_unusual or are_alike
    ]


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text))


def _hint_fits(form: templates.FieldTemplate, usual: str) -> bool:
    return all(Field("", usual).get(cell.code).startswith(cell.hint) for cell in form.cells if cell.hint)


def _applying(
    noted: list[Residue],
    pairs: list[Pair],
    applied: Callable[[templates.FieldTemplate, str, Pair], Pair | None],
    run: Run,
) -> list[Pair]:
    pairs = list(pairs)
    free = dict.fromkeys(range(len(pairs)))
    for _, name, value in noted:
        for place in free:
            if pair := applied(templates.parse_template(value), name[:3], pairs[place]):
                pairs[place] = pair
                del free[place]
                break
        else:
            term_details.warn_of_stale_residue(f"`{value}`", f"any {name[:3]} field", run, name[:3])
    return pairs
