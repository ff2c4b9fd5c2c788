"""The bare structure of a MARC 21 record. This is not a full validator."""

import re
from collections import Counter
from typing import NamedTuple

from bridge.messages import Message
from bridge.model.record import Field, Record
from bridge.run import Run


class _FormatRules(NamedTuple):
    """What one of MARC 21's formats asks of a record."""

    statuses: str
    length_of_008: int
    main_tags: re.Pattern[str]
    """The field that a record has exactly one of."""
    main_name: str


_BIBLIOGRAPHIC = _FormatRules("acdnp", 40, re.compile("245"), "245")
_AUTHORITY = _FormatRules("acdnosx", 40, re.compile(r"1\d\d"), "1XX")
_CLASSIFICATION = _FormatRules("acdn", 14, re.compile("15[34]"), "153")
_RULES_BY_TYPE = {**dict.fromkeys("acdefgijkmoprt", _BIBLIOGRAPHIC), "z": _AUTHORITY, "w": _CLASSIFICATION}
_UNCHECKED_TYPES = "uvxyq"  # holdings and community information
_DELETED = "d"
_NOT_REPEATABLE = ("001", "003", "005", "008", "010", "040")
_MAIN_ENTRIES = ("100", "110", "111", "130")
_SUBJECTS = frozenset({"600", "610", "611", "630", "647", "648", "650", "651", "655"})


def check_record(record: Record, run: Run) -> None:
    """Report errors in the leader, the length of 008, the main field, the subject fields, and repeated fields."""
    status, record_type = record.leader[5], record.leader[6]
    rules = _RULES_BY_TYPE.get(record_type)
    if rules is None:
        if record_type not in _UNCHECKED_TYPES:
            message = Message("leader/06 is {code!r}, which is no type of record", code=record_type)
            run.error("marc-leader", message, "LDR")
        return
    if status not in rules.statuses:
        message = Message("leader/05 is {code!r}, and not one of {codes}", code=status, codes=", ".join(rules.statuses))
        run.error("marc-leader", message, "LDR")
    counts = Counter(field.tag for field in record.fields)
    if counts["008"]:
        _check_length_of_008(record.get("008"), rules.length_of_008, run)
    main_count = sum(count for tag, count in counts.items() if rules.main_tags.fullmatch(tag))
    if not main_count and status != _DELETED:
        run.error("marc-field-missing", Message("the record has no {tag}", tag=rules.main_name), rules.main_name)
    single_fields = {rules.main_name: main_count} | {tag: counts[tag] for tag in _NOT_REPEATABLE}
    if rules is _BIBLIOGRAPHIC:
        single_fields["1XX"] = sum(counts[tag] for tag in _MAIN_ENTRIES)
        for field in record.fields:
            if field.tag in _SUBJECTS:
                _check_subject_field(field, run)
    for tag, count in single_fields.items():
        if count > 1:
            run.error("marc-field-repeated", Message("the record has {count} of {tag}", count=count, tag=tag), tag)


def _check_length_of_008(text: str, expected: int, run: Run) -> None:
    if len(text) != expected:
        message = Message.plural(
            "it has {count} character, not {expected}",
            "it has {count} characters, not {expected}",
            count=len(text),
            expected=expected,
        )
        run.error("marc-fixed-length", message, "008")


def _check_subject_field(field: Field, run: Run) -> None:
    """A 6XX must have its term in $a and, if its second indicator is 7, its vocabulary in $2."""
    if not field.get("a").strip():
        run.error("marc-subject", Message("`{field}` has no ${code}", field=field, code="a"), field.tag)
    if field.text[1] == "7" and not field.get("2"):
        run.error("marc-subject", Message("`{field}` has second indicator 7, and no $2", field=field), field.tag)
