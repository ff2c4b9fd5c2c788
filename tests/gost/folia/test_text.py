import pytest

import bridge
from bridge.carriers import evidence
from bridge.findings import RecordError
from bridge.gost.folia import text
from bridge.model.record import Field, Record
from tests.folia_support import lines_of, records

HEADER = "Метка поля\tДанные поля\tТип данных"
FIRST = (
    "014\tНТБ\tСоздатель записи\n016\t19821215\tДата\n100\tНАСОСЫ\tЗЛЕ\n320\tа\tДескриптор\n530\tПОМПЫ\t\n530\tТУРБИНЫ"
)
SECOND = "014\tНТБ\tСоздатель записи\n016\t19821215\tДата\n100\tкачалки\tЗЛЕ\n320\tВ\tАскриптор"
TABLES = f"{HEADER}\n{FIRST}\n{HEADER}\n{SECOND}\n"


@pytest.mark.parametrize(
    "pasted",
    [
        TABLES,
        f"Пример 1\n\nНАСОСЫ\n\n1904\n\nн ПОМПЫ\n\nЗаполнение полей формата\n\n{HEADER}\n{FIRST}\n\n"
        f"Пример 2\n\nкачалки\n\nсм. НАСОСЫ\n\n{HEADER}\n{SECOND}\n",
        f"{FIRST}\n{SECOND}\n",
        TABLES.replace("\n", "\n\n"),
        TABLES.replace("\t", "    "),
        f"{FIRST}\n\n{SECOND}\n".replace("\t", "  "),
        "".join(f"| {line.replace(chr(9), ' | ')} |\n" for line in TABLES.splitlines()),
    ],
    ids=["headers", "prose", "bare", "double-spaced", "blanks", "blanks, no header", "markdown"],
)
def test_the_standards_tables_read_as_they_are_pasted(pasted, tmp_path):
    (tmp_path / "in.txt").write_text(pasted, encoding="utf-8")
    report = bridge.convert(tmp_path / "in.txt", tmp_path / "out.txt")
    assert (report.inputs[0].format, report.rejected) == ("folia-text", 0)
    assert [lines_of(record) for record in records((tmp_path / "out.txt").read_text(encoding="utf-8"))] == [
        ["014 НТБ", "016 19821215", "100 НАСОСЫ", "320 а", "530 ПОМПЫ", "530 ТУРБИНЫ"],
        ["014 НТБ", "016 19821215", "100 качалки", "320 В"],
    ]


def test_table_3_has_a_column_of_link_marks(run):
    lines = [
        "Метка поля\tУказатель связи\tЛексическая единица\tПояснение",
        "100\t—\tАнтенны\tЗЛЕ",
        "540\t1\tФорма\tАспект",
    ]
    assert text.parse(lines, run).fields == [Field("100", "Антенны", "    "), Field("540", "Форма", "   1")]


def test_columns_that_have_run_together_are_refused(run):
    with pytest.raises(RecordError, match="run together"):
        text.parse(FIRST.replace("\t", " ").splitlines(), run)


def test_a_line_with_no_tag_costs_its_record(run):
    with pytest.raises(RecordError, match="'Сварка' does not begin with a tag"):
        text.parse(["100 Пайка", "Сварка"], run)


def test_awkward_values_and_the_status_are_written_visibly(run):
    fields = [Field("300", "  ", "    "), Field("434", "цена, $\n{U+0041}  два", "rus1"), Field("A1 ", "x", "r   ")]
    record = Record("000003    0000000   4540", fields)
    written = text.serialize(record, run)
    assert written.splitlines() == [
        "LDR 3",
        "300       {U+0020}{U+0020}",
        "434/rus/1 цена, ${U+000A}{U+007B}U+0041}  два",
        "=A1 [r   ] x",
    ]
    assert text.parse(written.splitlines(), run) == record


@pytest.mark.parametrize(
    "lines",
    [["100 1# $aПушкин", "500 ## $aЗаметка"], ["100 лучших книг", "Толстой, Л.Н.", "Чехов, А.П."], ["520 НАСОСЫ"]],
)
def test_other_text_is_not_taken_for_it(lines, run):
    assert text.score(lines, run) < evidence.FAIR
