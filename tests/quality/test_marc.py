import pytest

from bridge.model.record import Field, Record
from bridge.quality import marc

TITLE, NAME = "245 00$aТорф", "100 1 $aМенделеев, Дмитрий Иванович"


def errors(run, kind, *lines):
    fields = [Field(line[:3], line[4:].replace("$", "\x1f")) for line in lines]
    marc.check_record(Record(f"00000{kind}m a2200000   4500", fields), run)
    return [(finding.code, finding.field) for finding in run.ledger.findings if finding.severity == "error"]


@pytest.mark.parametrize(
    "record",
    [
        ("na", "008 " + " " * 40, NAME, TITLE, "650  7$aТорф$2local"),
        ("nz", NAME),
        ("nw", "008 260101aaaaaaaa", "153   $a52$jГорное дело"),
        ("da", "001 17"),
    ],
)
def test_a_sound_record_passes(run, record):
    assert errors(run, *record) == []


@pytest.mark.parametrize(
    ("code", "field", "record"),
    [
        ("marc-leader", "LDR", ("n1", TITLE)),
        ("marc-leader", "LDR", ("1a", TITLE)),
        ("marc-fixed-length", "008", ("na", "008 260101", TITLE)),
        ("marc-field-missing", "245", ("na", NAME)),
        ("marc-field-missing", "1XX", ("nz", "400 1 $aМенделеев, Д. И.")),
        ("marc-field-repeated", "245", ("na", TITLE, TITLE)),
        ("marc-field-repeated", "1XX", ("na", NAME, "110 2 $aВИНИТИ", TITLE)),
        ("marc-field-repeated", "001", ("nz", "001 1", "001 2", NAME)),
        ("marc-subject", "650", ("na", TITLE, "650  7$aТорф")),
        ("marc-subject", "651", ("na", TITLE, "651  4$xИстория")),
    ],
)
def test_a_breach_is_one_error(run, code, field, record):
    assert errors(run, *record) == [(code, field)]
