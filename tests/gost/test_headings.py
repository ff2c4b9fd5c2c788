import pytest

import bridge
from bridge.carriers import evidence
from bridge.gost import headings
from tests import judges
from tests.headings.cases import STANDARD
from tests.support import codes


@pytest.mark.parametrize(
    "text",
    [
        "Гоголь, Н.В.",
        "Кукрыниксы.",
        "ISO 2709:2008",
        "Гоголь Н. В.\nЧехов А. П.",
        "\n".join(case.text for case in STANDARD),
        "Dickens, Charles\nLibrary of Congress\n???",
    ],
)
def test_a_list_of_headings_is_recognised(text, run):
    assert headings.score(text.splitlines(), run) >= evidence.FAIR


@pytest.mark.parametrize(
    "text",
    [
        "Библиотека была основана в 1862 году.\nОна хранит миллионы книг.\nЧитатели приходят каждый день.",
        "The library was founded long ago.\nIt holds many books.",
        "Hello world",
        "Дорогой коллега, посылаю вам список книг и прошу проверить его до пятницы.",
        "name: bridge\nversion: 1\nsteps:\n  - run: make",
        "Title: Report\nAuthor: Library\nYear: 2001",
        "import sys\n\ndef main():\n    return 0",
        "# Notes\n\n- one\n- two",
        "торф\nуголь\nнефть",
        "12345\n67890",
        "",
    ],
)
def test_other_text_is_not(text, run):
    assert headings.score(text.splitlines(), run) < evidence.FAIR


def test_a_list_goes_to_whole_authority_records_and_back(examples, tmp_path):
    marc, back = tmp_path / "names.mrc", tmp_path / "back.txt"
    report = bridge.convert(examples / "headings.txt", marc, plain=True)
    assert (report.written, codes(report)) == (40, [])
    assert judges.yaz_complaints(marc) == []
    bridge.convert(marc, back, to_format="headings")
    assert back.read_text(encoding="utf-8") == (examples / "headings.txt").read_text(encoding="utf-8")


def test_equal_headings_make_one_record_and_a_bad_line_costs_one(tmp_path):
    source = tmp_path / "names.txt"
    source.write_bytes("Фёдоров, Н.Ф.\r\nФёдоров,  Н.Ф\r\n\r\nФедоров, Н. Ф.\r\n1829\r\nРомановы.".encode("cp1251"))
    report = bridge.convert(source, tmp_path / "names.mrc")
    assert (report.read, report.rejected) == (5, 1)
    assert len(judges.marc_records(tmp_path / "names.mrc")) == 3
    assert sorted(codes(report)) == ["near-equal-headings", "no-heading", "repeated-heading"]
