"""The notes of an authority record. GOST 7.80 has no word for them, so the model holds them as residue of the
format `note`, named for their kind and language: `source`, `scope@ru`. MARC and SKOS both have places for them."""

from bridge.model import templates
from bridge.model.languages import is_tag
from bridge.model.record import Field, from_readable
from bridge.model.residue import Residue
from bridge.run import Run

_FORMAT = "note"
_BETWEEN = " — "
_LANGUAGE = "(bcp47)"


def note(kind: str, text: str, language: str = "") -> Residue:
    return Residue(_FORMAT, f"{kind}@{language}" if language else kind, templates.text_to_line(text))


def opened(residue: Residue, run: Run) -> tuple[str, str, str] | None:
    """A note's kind, text and language; None for any other residue."""
    kind, _, language = residue.name.partition("@")
    if residue.format != _FORMAT or kind not in run.mapping("headings")["notes"] or not residue.value:
        return None
    return (kind, from_readable(residue.value), language) if not language or is_tag(language) else None


def to_field(residue: Residue, run: Run) -> Field | None:
    if not (found := opened(residue, run)):
        return None
    kind, text, language = found
    rule = run.mapping("headings")["notes"][kind]
    codes = rule["subfields"] or "a"
    subfields = list(zip(codes, text.split(_BETWEEN, len(codes) - 1), strict=False))
    return Field.of(rule["tag"], "  ", subfields + [("7", _LANGUAGE + language)] * bool(language))


def from_field(field: Field, run: Run) -> Residue | None:
    """The note in a field, provided that it would give this very field again."""
    kind = run.once(_kinds_by_tag).get(field.tag)
    if not kind:
        return None
    text = _BETWEEN.join(value for code, value in field.subfields() if code != "7")
    found = note(kind, text, field.get("7").removeprefix(_LANGUAGE))
    return found if to_field(found, run) == field else None


def _kinds_by_tag(run: Run) -> dict[str, str]:
    return {rule["tag"]: kind for kind, rule in run.mapping("headings")["notes"].items()}
