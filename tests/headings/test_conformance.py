import pytest

from bridge.datafiles import load_finding_texts
from bridge.headings import find_breaches
from bridge.messages import translate
from tests.headings.cases import STANDARD


def test_the_standard_breaks_its_own_rules_once():
    assert [case.text for case in STANDARD if find_breaches(case.text)] == ["Иоанн Павел II (папа 1920 —)."]


@pytest.mark.parametrize(
    ("typed", "code", "corrected"),
    [
        ("Гоголь, Николай", "heading-closing-stop", "Гоголь, Николай."),
        ("Гоголь Н.В.", "heading-surname-comma", "Гоголь, Н.В."),
        ("Гоголь, Н.В., 1809-1852.", "heading-qualifiers", "Гоголь, Н.В. (1809 — 1852)."),
        ("Петр I (Император).", "heading-qualifiers", "Петр I (император)."),
        ("Дюма, Александр (отец.", "heading-unpaired-sign", "Дюма, Александр (отец)."),
        ("Людовик 14 (король).", "heading-numeral", "Людовик XIV (король)."),
        ("КПСС. Съезд (XX; 1956).", "heading-number", "КПСС. Съезд (20; 1956)."),
        ("Съезд славистов (12-й; 1998).", "heading-number", "Съезд славистов (12; 1998)."),
        ("Средняя школа № 57 (Москва).", "heading-number", "Средняя школа (57; Москва)."),
        ("Изд. дом «Аванта+» (Москва).", "heading-quoted-name", "«Аванта+», изд. дом (Москва)."),
        ("Библия. Новый Завет.", "heading-testament", "Библия. Н.З."),
    ],
)
def test_a_breach_has_its_clause_and_the_corrected_form(typed, code, corrected):
    [breach] = find_breaches(typed)
    assert breach.code == code
    assert breach.message.endswith(f"write: {corrected}")
    assert translate(breach.message, "ru").endswith(f"следует писать: {corrected}")
    assert "§" in load_finding_texts()[code]["clause"]


@pytest.mark.parametrize("typed", ["Гоголь, Н. В. (1809-1852).", '"Крым", конф. (5 ; 1998 ; Судак / Ялта).'])
def test_dashes_quotes_and_blanks_are_free(typed):
    assert find_breaches(typed) == []
