import pytest

from bridge.carriers import evidence, irbis
from bridge.carriers.lines import Line
from bridge.findings import RecordError
from tests.support import codes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("#920: PAZK\n#101: rus\n*****", True),
        ("\n#200: ^AТорф", True),
        ("#1: купить торф\n#2: высушить", False),
        ("# Торф\n*****\nСапропель", False),
    ],
)
def test_an_export_is_told_from_other_text(text, expected):
    assert (irbis.score(text.split("\n")) >= evidence.STRONG) is expected


def test_records_end_at_asterisks_and_keep_every_byte():
    texts = ["*****", "#1: a", "", "*****", "*****", "#1: b"]
    blocks = irbis.split(Line(number, text, b"") for number, text in enumerate(texts))
    assert [[line.number for line in block] for block in blocks] == [[0, 1, 2, 3], [4, 5]]


def test_tags_have_at_least_three_digits(run):
    record = irbis.parse(["#10: ^A5-02", "#1119:x", "#200/1:_^AТорф", "#60:", "*****"], run)
    assert [field[:2] for field in record.fields] == [("010", "^A5-02"), ("1119", "x"), ("200", "^AТорф"), ("060", "")]
    assert codes(run) == []


def test_a_broken_line_and_a_missing_end_are_findings(run):
    record = irbis.parse(["#331: Сушка", "торфа"], run)
    assert record.get("331") == "Сушка торфа"
    assert codes(run) == ["field-repaired", "record-unclosed"]


def test_a_line_with_a_damaged_tag_rejects_the_record(run):
    with pytest.raises(RecordError, match="#2О0"):
        irbis.parse(["#920: PAZK", "#2О0: ^AТорф", "*****"], run)
