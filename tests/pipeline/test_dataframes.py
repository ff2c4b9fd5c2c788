import sys

import pytest

import bridge
from bridge.model.kinds import LabelRole, LinkKind
from bridge.model.pattern import Relation, SubjectHeading, Term, Thesaurus, Unit, UnitKind, Weight
from bridge.model.references import complete
from bridge.model.vocabulary import Label, Link, Vocabulary
from bridge.run import Ledger


@pytest.fixture
def _pandas():
    pytest.importorskip("pandas")


with_pandas = pytest.mark.usefixtures("_pandas")


def document():
    soldering = Unit(UnitKind.KEYWORD, "пайка")
    members = [Unit(UnitKind.DESCRIPTOR, "сварка", Thesaurus(number="534.82")), soldering]
    headings = [SubjectHeading([Term("Сталь"), Term("Сварка")])]
    return bridge.Document(
        "17", pattern=bridge.SearchPattern(members, headings, [Relation([soldering], weight=Weight(0))])
    )


@with_pandas
def test_a_document_keeps_what_it_is_not_about_apart():
    assert bridge.to_dataframe([document()]).to_dict("records") == [
        {
            "id": "17",
            "title": "",
            "status": "new",
            "descriptors": ["сварка"],
            "keywords": [],
            "subject_headings": ["Сталь -- Сварка"],
            "not_about": ["пайка"],
        }
    ]


@with_pandas
def test_terms_come_one_a_row():
    terms = bridge.to_dataframe(document(), "terms")
    assert terms[["term", "kind", "vocabulary"]].values.tolist() == [
        ["сварка", "descriptor", "534.82"],
        ["пайка", "keyword", ""],
        ["Сталь -- Сварка", "subject-heading", ""],
    ]
    assert bridge.to_dataframe([document(), document()], "terms").number.tolist() == [1, 1, 1, 2, 2, 2]
    assert terms.query("weight != 0 or weight.isna()").term.tolist() == ["сварка", "Сталь -- Сварка"]


@with_pandas
def test_a_vocabulary_gives_entries_labels_or_links(run):
    labels = [Label("Торф", "ru"), Label("Turf", "en", LabelRole.ALTERNATIVE)]
    peat = bridge.Concept(labels=labels, notations=["12"], links=[Link(LinkKind.GENUS, text="Топливо")])
    items = list(complete(Vocabulary([bridge.Scheme()], [peat, bridge.Concept(labels=[Label("Топливо", "ru")])]), run))
    assert bridge.to_dataframe(items)[["label", "notation", "synonyms", "broader", "narrower"]].values.tolist() == [
        ["Торф", "12", ["Turf"], ["Топливо"], []],
        ["Топливо", "", [], [], ["Торф"]],
    ]
    assert bridge.to_dataframe(items, "labels").language.tolist() == ["ru", "en", "ru"]
    assert bridge.to_dataframe(items, "links")[["kind", "implied"]].values.tolist() == [
        ["genus", False],
        ["species", True],
    ]


@with_pandas
def test_a_heading_stands_beside_its_marc_field():
    (row,) = bridge.to_dataframe(bridge.parse_heading("Екатерина II (имп.).")).itertuples()
    assert (row.kind, row.marc, row.doubtful) == ("person", "100 0# $aЕкатерина$bII$cимп.", False)


@with_pandas
def test_a_report_gives_findings_or_fields_even_when_it_has_none():
    report = bridge.Report()
    assert list(bridge.to_dataframe(report)) == ["severity", "code", "message", "record", "id", "field", "source"]
    report.add_ledger(Ledger(findings=[bridge.Finding("warning", "term-repeated", "twice", 3)], fields={"640": 2}))
    assert bridge.to_dataframe(report).record.tolist() == bridge.to_dataframe(report.findings).record.tolist() == [3]
    assert bridge.to_dataframe(report, "fields").values.tolist() == [["640", 2, 2, 0, 0]]


@with_pandas
@pytest.mark.parametrize(
    ("items", "rows", "message"),
    [
        ("tape.iso", None, "the items that bridge.read"),
        ([document()], "words", "unknown rows 'words'"),
        ([document()], "links", "not from Document"),
        (bridge.Report(), "terms", "a report has no terms"),
    ],
)
def test_a_wrong_request_is_explained(items, rows, message):
    with pytest.raises(bridge.BridgeError, match=message):
        bridge.to_dataframe(items, rows)


def test_without_pandas_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(bridge.BridgeError, match=r"gost-bridge\[pandas\]"):
        bridge.to_dataframe([])
