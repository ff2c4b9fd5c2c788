"""What MARC21slim.xsd forbids and the other syntaxes allow. Each change is a finding that quotes what was there."""

import re

from bridge.carriers.marc_shape import quote_field
from bridge.messages import Message
from bridge.model.record import DELIMITER, Field
from bridge.run import Run

LEADER = re.compile("[0-9 ]{5}[0-9A-Za-z ][0-9A-Za-z][0-9A-Za-z ]{3}22[0-9 ]{5}[0-9A-Za-z ]{3}4500")
DATA_TAG = re.compile("[0-9A-Z]{3}|[0-9a-z]{3}")
BAD_INDICATOR = re.compile("[^0-9a-z ]")
BAD_CODE = re.compile(f"{DELIMITER}(?=[@|])")

_NOT_A_DIGIT = re.compile("[^0-9]")
_NOT_A_CODE = re.compile("[^0-9A-Za-z]")
_LANGUAGE_MATERIAL = "a"


def fit_leader(leader: str, run: Run) -> str:
    """`?????n|m a2200000|  4500` becomes `00000nam a2200000   4500`."""
    length, base_address = _NOT_A_DIGIT.sub("0", leader[:5]), _NOT_A_DIGIT.sub("0", leader[12:17])
    codes = _NOT_A_CODE.sub(" ", leader)
    record_type = codes[6].strip() or _LANGUAGE_MATERIAL
    fitted = f"{length}{codes[5]}{record_type}{codes[7:10]}22{base_address}{codes[17:20]}4500"
    message = Message("the leader {given!r} was written as {fitted!r}", given=leader, fitted=fitted)
    run.warn("fitted-to-schema", message)
    return fitted


def fit_data_field(field: Field, run: Run) -> Field:
    """`Cat A|$@x` becomes `CAT a#$?@x`: a tag is in one case, an indicator is small, and `@` and `|` are no codes."""
    tag = field.tag if DATA_TAG.fullmatch(field.tag) else field.tag.upper()
    indicators = BAD_INDICATOR.sub(" ", field.text[:2].lower())
    fitted = Field(tag, indicators + BAD_CODE.sub(f"{DELIMITER}?", field.text[2:]))
    message = Message("`{given}` was written as `{fitted}`", given=quote_field(field), fitted=quote_field(fitted))
    run.warn("fitted-to-schema", message, field.tag)
    return fitted


def warn_of_moved_field(tag: str, run: Run) -> None:
    run.warn("fitted-to-schema", Message("the control field was moved ahead of the data fields"), tag)
