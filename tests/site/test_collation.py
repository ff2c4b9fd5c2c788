import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.site.collation import find_index_letter, make_filing_key


@pytest.mark.parametrize(
    "ordered",
    [
        ["Дюны", "Еда", "Ёж", "Ежевика", "Ёлка", "Ель", "Жук"],
        ["все", "всё", "всего"],
        ["Иод", "Ишак", "Йод", "Кадмий"],
        ["Мои", "Мойва"],
        ["вода", "ВОДОРОД", "Воздух"],
        ["Газ-носитель", "Газ природный", "Газета"],
        ["Азот", "«Белый шум»", "Вода"],
        ["2 сорт", "10 сорт", "Азот", "Яшма", "Alpha", "Éclair", "Zinc", "α-частицы"],
        ["Уран-235", "Уран-1000"],
        ["Гора", "Ґрунт", "Дуб", "Енот", "Європа", "Жито", "Ирій", "Іній", "Їжак", "Йод"],
        ["за\u0301мок", "замша"],
    ],
)
def test_terms_file_as_in_a_russian_dictionary(ordered):
    backwards = ordered[::-1]
    assert sorted(backwards, key=make_filing_key) == ordered


def test_latin_leads_in_an_english_list():
    assert sorted(["Азот", "Zinc"], key=lambda text: make_filing_key(text, cyrillic_first=False)) == ["Zinc", "Азот"]


@pytest.mark.parametrize(
    ("text", "letter"),
    [
        ("ёж", "Е"),
        ("и\u0306од", "Й"),
        ("«Мир»", "М"),
        ("Éclair", "E"),
        ("Cтиль", "С"),
        ("pH-метр", "P"),
        ("3D", "#"),
        ("+", "#"),
        ("図書", "漢"),
    ],
)
def test_a_term_is_filed_under_its_first_letter(text, letter):
    assert find_index_letter(make_filing_key(text)) == letter


@given(st.text())
def test_any_text_has_a_letter(text):
    assert find_index_letter(make_filing_key(text))
