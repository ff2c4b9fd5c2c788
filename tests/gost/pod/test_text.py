from textwrap import dedent

import pytest

import bridge
from bridge.carriers import evidence
from bridge.gost.pod import text
from tests.patterns import Bench, mekof_lines

TYPED = """\
# typed by hand
Document : 85-1
language: ru
Title: Цена в $ || в рублях
field: 260 ## $aМ.$c1985
thesaurus: 032.78
((
descriptor:НАСОСЫ|code:12|weight:3|kind:T|as:a
keyword: откачка | as: b
)
\tkeyword: пайка | Weight: Negative
)
heading: Торф  --  Сушка
relation: a, b | paradigmatic: association
"""


def test_typed_text_is_forgiven_its_case_and_spacing_and_printed_evenly(tmp_path):
    assert Bench(tmp_path).through(TYPED, "txt").decode().split("\n") == [
        "document: 85-1",
        "language: rus",
        "title: Цена в {dollar} || в рублях",
        "field: 260 ##$aМ.$c1985",
        "thesaurus: 032.78",
        "(",
        "  (",
        "    descriptor: НАСОСЫ | code: 12 | kind: term | weight: main | as: 1",
        "    keyword: откачка | as: 2",
        "  )",
        "  keyword: пайка | weight: negative",
        ")",
        "heading: Торф -- Сушка",
        "relation: 1 2 | paradigmatic: association",
        "",
        "",
    ]


def test_typed_text_gives_a_mekof_record(tmp_path):
    assert mekof_lines(Bench(tmp_path).through(TYPED, "iso")) == [
        [
            "001 85-1",
            "101 $A570",
            "200 $AЦена в $ | в рублях",
            "420 $E4$N A  63001 64001",
            "630 $CНАСОСЫ$E12$N3010101$ST   3 $M032.78",
            "640 $Aоткачка$N3010102",
            "640 $Aпайка$N20102$S    0 ",
            "670 $BТорф$N100$M032.78",
            "670 $BСушка$N101$M032.78",
            "899 $Fmarc21$T260$V##$aМ.$c1985",
        ]
    ]


def test_a_comment_by_itself_is_no_document():
    assert [each.id for each in bridge.read("# a note\n\ndocument: 1\nkeyword: торф\n\n# the end\n".encode())] == ["1"]


def test_a_document_line_begins_a_document_even_with_no_blank_line_before_it():
    assert [each.id for each in bridge.read("document: 1\nkeyword: торф\ndocument: 2\n".encode())] == ["1", "2"]


def test_a_blank_line_does_not_end_a_document_that_has_a_document_line():
    (document,) = bridge.read("document: 1\ntitle: Торф\n\nkeyword: торф\n".encode())
    assert str(document) == "1  Торф\n  торф"


def test_deleting_a_line_drops_the_links_to_it(tmp_path):
    bench = Bench(tmp_path)
    assert b"relation" not in bench.through(TYPED.replace("keyword: откачка | as: b\n", ""), "txt")
    assert bench.codes == ["link-dropped"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("keywrd: торф", "did you mean `keyword`?"),
        ("keyword: торф | weight: negativ", "did you mean `negative`?"),
        ("keyword: а | б", "`б` is not `name: value`"),
        ("keyword:", "a term is empty"),
        ("keyword: а | code: 1 | code: 2", "given twice"),
        (")", "closes nothing"),
        ("(\nkeyword: а", "still open"),
        ("status: old", "a status is one of new, amended, deleted"),
        ("field: 26", "a field is a MARC tag"),
        ("heading: А -- Б | roles: topic", "a role for each term"),
    ],
)
def test_a_mistake_costs_its_own_document_and_is_named(tmp_path, line, message):
    bench = Bench(tmp_path)
    assert bench.through(f"document: 1\n{line}\n\ndocument: 2\nkeyword: торф\n", "txt").startswith(b"document: 2")
    (finding,) = bench.report.findings
    assert (finding.code, finding.id) == ("bad-pod-line", "1")
    assert message in finding.message


@pytest.mark.parametrize("lines", [["001 1", "100/rus Торф"], ["title: Торф"], ["ТОРФ", " eng: PEAT"], []])
def test_other_text_is_not_recognised(lines, run):
    assert text.score(lines, run) < evidence.FAIR


def test_the_example_in_the_manual_is_printed_as_it_stands(tmp_path, examples):
    manual = (examples.parent / "docs/pod.md").read_text(encoding="utf-8")
    example = dedent(manual.partition("## pod-text\n\n")[2].partition("\n\n")[0]) + "\n\n"
    assert Bench(tmp_path).through(example, "txt").decode() == example


def test_a_weight_may_be_typed_as_the_code_that_a_mapping_gives_it(tmp_path):
    mapping = '[pod.characteristics.weight]\nnegative = "N"'
    printed = Bench(tmp_path).through("keyword: торф | weight: N\n", "txt", mapping=mapping)
    assert printed.decode() == "document:\nkeyword: торф | weight: negative\n\n"


def test_a_mistake_is_named_in_russian(tmp_path):
    bridge.set_messages("ru")
    bench = Bench(tmp_path)
    bench.convert("document: 1\nkeywrd: торф\nkeyword: сушка\n", "txt")
    (finding,) = bench.report.findings
    assert finding.message == "`keywrd: торф`: может быть, `keyword`?"
