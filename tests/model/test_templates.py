import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.model import templates

fields = st.text("a# $*{}\x1f\n", max_size=12)


@given(fields)
def test_a_spelled_field_is_one_trimmed_line_that_reads_back(text):
    value = templates.field_to_line(text)
    assert value.isprintable()
    assert value == value.strip()
    assert templates.line_to_field(value) == text


@given(fields, fields)
def test_a_form_and_the_usual_field_give_the_actual_one(actual, usual):
    form = templates.parse_template(str(templates.derive_template(f"10\x1fa{actual}", f"  \x1fa{usual}")))
    assert templates.fill_template(form, f"  \x1fa{usual}", lambda text: None) == f"10\x1fa{actual}"


def test_a_form_has_a_slot_for_each_usual_value():
    assert str(templates.derive_template(" 0\x1faPeat.\x1f9*1", " 7\x1faPeat\x1f2local")) == "#0$a*.$9{U+002A}1"


@given(st.lists(st.sampled_from(["100", "245", "500"])))
def test_a_noted_order_is_restored(keys):
    usual = sorted(keys)
    assert [usual[index] for index in templates.restore_order(usual, templates.describe_order(keys, usual))] == keys


@pytest.mark.parametrize(("keys", "expected"), [("1 5 7", "1 7 5"), ("1 5 5 5 7 9", "1 7 5 5 5 9"), ("1 5", "1 5")])
def test_a_noted_order_bears_with_fields_added_or_deleted(keys, expected):
    assert [keys.split()[index] for index in templates.restore_order(keys.split(), "7 5*2")] == expected.split()


def test_a_hint_has_as_few_words_as_tell_a_value_from_the_others():
    assert templates.find_hints(["а б в", "а в г", "б в", "а"]) == {
        "а": "а",
        "а б в": "а б",
        "а в г": "а в",
        "б в": "б",
    }
