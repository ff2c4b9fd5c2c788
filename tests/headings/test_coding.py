import pytest

from bridge.findings import RecordError
from bridge.headings import extract_names, field_to_heading, heading_to_field, make_comparison_keys, parse_heading_text
from bridge.model.document import Document
from bridge.model.heading import Heading
from bridge.model.record import Field
from tools.heading_agreement import run_trials


def field(line):
    return Field(line[:3], line[4:6].replace("#", " ") + line[7:].replace("$", "\x1f"))


@pytest.mark.parametrize(
    ("line", "printed"),
    [
        ("100 1# $aTolstoy, Leo,$cgraf,$d1828-1910,$eauthor.$4aut", "Tolstoy, Leo (graf; 1828 — 1910)."),
        ("700 1# $aBudge, E. A.$q(Ernest Alfred),$d1857-1934.", "Budge, E. A. (Ernest Alfred; 1857 — 1934)."),
        ("600 04 $aЕкатерина$bII,$cимп.,$d1729-1796.", "Екатерина II (имп.; 1729 — 1796)."),
        ("100 0# $aПетр$bI.", "Петр I."),
        ("710 1# $aРоссия.$bМ-во финансов.$bУчен. ком.", "Россия. М-во финансов. Учен. ком."),
        ("111 2# $aСъезд славистов$n(12 :$d1998 :$cКраков).", "Съезд славистов (12; 1998; Краков)."),
        ("110 1# $aРоссия$bПрезидент (1991-1999 ; Б. Н. Ельцин)", "Россия. Президент (1991-1999; Б. Н. Ельцин)."),
        ("130 0# $aБиблия.$pН.З.$lАнгл.", "Библия. Н.З. Англ."),
        ("130 0# $aВСН 2-105-98", "ВСН 2—105—98."),
    ],
)
def test_a_field_prints_as_a_heading_with_or_without_punctuation(line, printed):
    assert str(field_to_heading(field(line))) == printed


@pytest.mark.parametrize("line", ["100 1# $eauthor", "100 1# $a .", "650 #7 $aТорф"])
def test_a_field_with_no_name_is_refused(line):
    with pytest.raises(RecordError):
        field_to_heading(field(line))


def test_indicators_depend_on_the_format(run):
    title = parse_heading_text("Коран.", run)
    assert [str(heading_to_field(title, group)) for group in "167"] == [
        "130 0# $aКоран",
        "630 04 $aКоран",
        "730 0# $aКоран",
    ]
    assert str(heading_to_field(title, "4", authority=True)) == "430 #0 $aКоран"


def test_a_documents_names_lose_relators_and_titles_but_a_law_stays_whole(run):
    lines = ["110 1# $aРоссия$tЗаконы", "245 10 $aСвод", "700 12 $aГоголь, Н. В.$eавт.$tНос", "700 1# $4trl"]
    names = extract_names(Document(description=[field(line) for line in lines]), run)
    assert [str(name) for name in names] == ["Россия. Законы.", "Гоголь, Н. В."]


def test_headings_that_differ_in_spelling_are_near_equal(run):
    one, other = (make_comparison_keys(parse_heading_text(text, run)) for text in ("Фёдоров, Н.Ф.", "Федоров, Н. Ф."))
    assert one[0] != other[0]
    assert one[1] == other[1]
    assert (
        make_comparison_keys(parse_heading_text("ГОСТ 7.1—84.", run))[1]
        != make_comparison_keys(parse_heading_text("ГОСТ 71—84.", run))[1]
    )


def test_records_with_ids_of_their_own_are_not_the_same(run):
    parts = parse_heading_text("Гоголь, Н.В.", run).parts
    assert (
        make_comparison_keys(Heading("person", parts, id="1"))[0]
        != make_comparison_keys(Heading("person", parts, id="2"))[0]
    )


def test_the_parser_agrees_with_the_libraries_coding(corpus):
    trials = run_trials(corpus)
    assert len(trials) > 400
    assert sum(trial.agrees for trial in trials) / len(trials) > 0.96
