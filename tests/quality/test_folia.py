import pytest

from bridge.messages import translate
from bridge.model.record import Field, Record
from bridge.quality.folia import FoliaChecker
from tests.folia_support import new_run

SOURCE = {"014": "ВНИИКИ", "016": "19821215", "300": "84", "800": "T", "810": "534.82", "811": "Насосы", "812": "1982"}


def record(*extra, number=1, status="1", first=True, **changed):
    """`extra` are (tag, text) or (tag, text, mark); `t320=None` leaves 320 out."""
    tags = {"001": f"643000001198200001{number:06}", "100": "Насосы", "320": "A"}
    if first:
        tags |= SOURCE | {"891": "ВНИИКИ"}
    tags |= {name[1:]: text for name, text in changed.items()}
    fields = [Field(tag, text, "    ") for tag, text in tags.items() if text is not None]
    fields += [Field(tag, text, "".join(mark) or "    ") for tag, text, *mark in extra]
    return Record(f"00000{status}    0000000   4540", fields, number)


def errors(run, *records):
    checker = FoliaChecker(run)
    for checked in records:
        run.move_to(checked)
        checker.check_record(checked)
    assert all(finding.severity == "error" for finding in run.ledger.findings)
    return [(finding.record, finding.code, finding.field) for finding in run.ledger.findings]


@pytest.mark.parametrize(
    "conformant",
    [
        record(t300="  "),
        record(t300="20.15; 50.41.25, 84", t812="198209", t891=None, t890="ВНИИКИ"),
        record(("540", "Форма", "rus1"), ("532", "Винтовые насосы", "rus1"), ("313", "0904")),
        record(("750", "Стандарты", "   A"), ("751", "000012000", "   A"), ("752", "000000017", "   A")),
        record(("561", "55.39"), t800="G"),
        record(("506", "Помпы"), ("610", "техн.", "rus1"), ("600", "pumps", "eng1"), t800="Z", t810=None, t812=None),
        record(status="5", first=False, t100=None, t320=None),
    ],
)
def test_a_conformant_record_passes(run, conformant):
    assert errors(run, conformant) == []


@pytest.mark.parametrize(
    ("code", "field", "broken"),
    [
        ("folia-status", "LDR", record(status="n")),
        ("folia-field-missing", "001", record(t001=None)),
        ("folia-field-missing", "100", record(t100=" ")),
        ("folia-field-missing", "810", record(t810=None)),
        ("folia-field-missing", "813", record(t800="S")),
        ("folia-field-missing", "150", record(t800="U", t813="1982")),
        ("folia-field-missing", "891", record(t891=None)),
        ("folia-field-forbidden", "561", record(("561", "55.39"))),
        ("folia-field-forbidden", "506", record(("506", "Помпы"))),
        ("folia-field-repeated", "320", record(("320", "B"))),
        ("folia-identifier", "001", record(t001="122770")),
        ("folia-date", "016", record(t016="1982")),
        ("folia-date", "016", record(t016="19820230")),
        ("folia-date", "812", record(t812="198213")),
        ("folia-code", "320", record(t320="В")),
        ("folia-code", "800", record(t800="0")),
        ("folia-code", "300", record(t300="8.4")),
        ("folia-code", "314", record(("314", "55.39"))),
        ("folia-code", "814", record(("814", "2"))),
        ("folia-directory-mark", "500", record(("500", "Помпы", "ru  "))),
        ("folia-link-mark", "540", record(("540", "Форма"), ("532", "Винтовые насосы"))),
        ("folia-link-mark", "540", record(("540", "Форма", "rus1"), ("532", "Винтовые насосы", "rus2"))),
        ("folia-link-mark", "303", record(("303", "П12", "   1"))),
        ("folia-link-mark", "583", record(("583", "55.39"), t800="G")),
        ("folia-link-mark", "610", record(("610", "техн.", "rus1"), t800="D")),
        ("folia-link-mark", "752", record(("750", "Стандарты", "   1"), ("752", "000000017"))),
    ],
)
def test_a_breach_is_one_error(run, code, field, broken):
    assert errors(run, broken) == [(1, code, field)]


def test_the_first_record_speaks_for_its_source(run):
    later = record(("561", "55.39"), number=2, first=False)
    assert errors(run, record(t812=None), later) == [
        (1, "folia-field-missing", "812"),
        (2, "folia-field-forbidden", "561"),
    ]


def test_each_source_of_a_file_has_its_own_type(run):
    rubricator = record(("561", "55.39"), number=2, t800="G", t811="Рубрикатор")
    thesaurus_again = record(("561", "55.39"), number=3, first=False, t811="НАСОСЫ")
    assert errors(run, record(), rubricator, thesaurus_again) == [(3, "folia-field-forbidden", "561")]


def test_only_a_replacing_record_may_repeat_an_identifier(run):
    id = record().id
    later = [record(number=2, status="3", t001=id), record(number=3, t001=id)]
    assert errors(run, record(), *later) == [(3, "folia-identifier", "001")]


def test_a_field_is_named_in_the_language_of_the_message(run):
    errors(run, record(t812=None))
    (finding,) = run.ledger.findings
    assert finding.message == "the record has no field 812 (date of the source)"
    assert translate(finding.message, "ru") == "в записи отсутствует поле 812 («Дата создания источника»)"


def test_the_users_rows_of_table_4_are_checked():
    run = new_run(overlay={"folia": {"tags": {"315": {"obligation": "MMMMMMMMM", "form": "[0-9]+"}}}})
    found = errors(run, record(), record(("315", "x"), number=2))
    assert found == [(1, "folia-field-missing", "315"), (2, "folia-code", "315")]
