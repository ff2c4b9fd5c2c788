import pytest

from bridge.model.pattern import SubjectHeading
from bridge.model.record import Field
from bridge.model.subjects import first_term_to_field, subfields_to_terms, texts_to_terms

DATES = [
    "1985",
    "1941—1945 гг.",
    "1917-",
    "1970-е гг.",
    "988 г.",
    "XIX в.",
    "18-19 вв.",
    "20th century",
    "V в. до н. э.",
]


@pytest.mark.parametrize("text", [*DATES, "Вторая половина XIX века", "кон. XIX — нач. XX вв.", "до 1917 г."])
def test_a_date_is_a_period_only_as_a_subheading(text):
    assert [term.role for term in texts_to_terms([text, text])] == ["topic", "period"]


@pytest.mark.parametrize("text", ["286", "3000", "100-200", "Т-34", "ГОСТ 7.52-85", "Война 1812 г.", "220 В"])
def test_another_number_is_a_topic(text):
    assert texts_to_terms(["Техника", text])[1].role == "topic"


def test_a_name_is_one_term_that_remembers_its_subfields():
    name = [("a", "Екатерина"), ("b", "II"), ("d", "1729-1796")]
    terms, coding = subfields_to_terms("600", "0", [*map("".join, name), "xПисьма", "2rurkp"])
    heading = SubjectHeading(terms, coding=coding)
    assert str(heading) == "Екатерина II 1729-1796 — Письма"
    assert first_term_to_field(heading) == Field.of("600", "04", name)
    heading.terms[0] = heading.terms[0]._replace(text="Екатерина Великая 1729-1796")
    assert str(first_term_to_field(heading)) == "600 04 $aЕкатерина Великая$d1729-1796"
