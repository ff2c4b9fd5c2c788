import csv
import io
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.carriers import table
from bridge.run import Options, Run
from tests.lists.forms import rows_of
from tests.support import codes


def cells(text, run):
    return [row.cells for row in rows_of(text, run)]


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_any_usual_delimiter_and_line_end_give_the_same_rows(delimiter, end, run):
    text = end.join([f"код{delimiter}термин", "", f"06.70{delimiter}Насосы", delimiter, ""])
    assert cells(text, run) == [["код", "термин"], ["06.70", "Насосы"]]


def test_the_header_decides_the_delimiter_and_not_the_commas_in_the_values(run):
    assert cells("заголовок;вид\nГоголь, Н. В.\nЧехов, А. П.\n", run)[1:] == [["Гоголь, Н. В."], ["Чехов, А. П."]]


def test_a_table_of_one_column_is_not_cut_at_commas(run):
    assert cells("heading\nГоголь, Н. В.\nЧехов, А. П.\n", run)[1:] == [["Гоголь, Н. В."], ["Чехов, А. П."]]


def test_a_sep_line_names_the_delimiter(run):
    assert cells("sep=~\nterm~note\na,b~c;d\n", run) == [["term", "note"], ["a,b", "c;d"]]


def test_a_quoted_line_break_stays_in_its_cell_and_the_row_keeps_its_bytes(run):
    _, row, last = rows_of('term,note\r\na,"one\r\n\r\n""two"""\r\nb,c\r\n', run)
    assert row == (2, ["a", 'one\n\n"two"'], b'a,"one\r\n\r\n""two"""\r\n')
    assert last.number == 3  # as a spreadsheet numbers it


def test_a_stray_quote_costs_no_rows(run):
    assert cells('term,note\n"Аврора,крейсер\nb,"c"\n', run)[1:] == [['"Аврора', "крейсер"], ["b", "c"]]
    assert codes(run) == ["stray-quote"]


def test_quotes_in_a_tsv_are_part_of_the_value_unless_its_writer_quotes(run):
    assert cells('code\tterm\n"19"\t"XX, век"\n', run)[1] == ['"19"', "XX, век"]
    assert cells('"code"\t"term"\n"19"\t"век"\n', run)[1] == ["19", "век"]


def test_a_code_typed_as_a_formula_is_its_text(run):
    assert cells('code,term\n="06.70",a\n=11,b\n', run)[1:] == [["06.70", "a"], ["=11", "b"]]


def test_no_written_cell_is_a_formula(run):
    data = b"".join(table.serialize([["06.70", "=11", "+7", "-05", "@x", "'=1", "'276"]], ".csv", run))
    assert data == b"06.70,'=11,'+7,'-05,'@x,''=1,'276\r\n"


def test_text_is_written_in_the_output_encoding():
    run = Run(Options(output_encoding="cp1251"))
    assert b"".join(table.serialize([["код", "a b"]], ".tsv", run)) == b"\xea\xee\xe4\ta b\n"


@given(st.lists(st.text("aя=+-@'\",;|\t\n 0.", max_size=6), min_size=2, max_size=2), st.sampled_from([",", "\t"]))
def test_any_cells_read_back_as_they_were_and_python_agrees(row, delimiter):
    rows = [["code", "term", "note"], ["1", *row]]
    text = b"".join(table.serialize(rows, ".tsv" if delimiter == "\t" else ".csv", Run())).decode()
    assert cells(text, Run()) == rows
    theirs = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
    assert [cell.replace("'", "") for cell in theirs[1][1:]] == [cell.replace("'", "") for cell in row]


@pytest.mark.parametrize(
    ("cell", "line"),
    [
        ("a;=1;+2;b", "\"'a;'=1;'+2;b\""),
        ("=1;-2", "\"'=1;'-2\""),
        ("a\n@b", "\"'a\n'@b\""),
        ("a;'=1", "\"'a;''=1\""),
        ('a;"=1"', '"\'a;\'""=1"""'),
        ("a; b-c", '"a; b-c"'),
    ],
)
def test_a_formula_after_a_semicolon_or_a_line_break_is_marked_as_text(cell, line, run):
    assert b"".join(table.serialize([[cell]], ".csv", run)).decode() == line + "\r\n"


def test_an_inner_apostrophe_that_we_did_not_add_stays(run):
    text = 'term,note\n"a;\'=1","\'=1;=2"\n"\'t Zandt;=3","a\n\'-b"\n'
    assert cells(text, run)[1:] == [["a;'=1", "=1;=2"], ["'t Zandt;=3", "a\n'-b"]]


@pytest.mark.parametrize("extension", [".csv", ".tsv"])
def test_no_cell_is_a_formula_when_the_file_is_cut_at_semicolons(extension, run):
    chance = random.Random(7)
    rows = [["code", "term", "note"]]
    rows += [["1", *("".join(chance.choices("a=+-@'\";;,\t\n", k=6)) for _ in range(2))] for _ in range(1500)]
    lines = [line.decode() for line in table.serialize(rows, extension, run)]
    pieces = [cell for line in lines for row in csv.reader(io.StringIO(line), delimiter=";") for cell in row]
    assert [piece for piece in pieces if piece.startswith(("=", "+", "-", "@"))] == []
    assert cells("".join(lines), run) == rows
