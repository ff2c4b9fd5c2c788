"""Small RDF files and workbooks of the kinds that other programs write."""

import csv
from pathlib import Path

import pymarc
import pyoxigraph
import pytest

import bridge
from tests.support import codes

INPUTS = Path(__file__).parent / "inputs"
SKOS = "http://www.w3.org/2004/02/skos/core#"
BASE = "https://example.org/"
MARKUP = '<p xmlns="http://www.w3.org/1999/xhtml">A <i>vessel</i></p>'


def convert(name, output, **options):
    return bridge.convert(INPUTS / name, output, **options)


def list_values(path, name):
    """What a strict parser finds as the values of a property."""
    return [quad.object for quad in pyoxigraph.parse(path=path) if quad.predicate.value.endswith(name)]


def test_an_xml_literal_comes_back_as_given(tmp_path):
    assert codes(convert("rdfxml-xml-literal.rdf", tmp_path / "o.nt", verify=True)) == []
    assert [value.value for value in list_values(tmp_path / "o.nt", "#definition")] == [MARKUP]
    convert("rdfxml-xml-literal.rdf", tmp_path / "o.mrc")
    records = pymarc.MARCReader((tmp_path / "o.mrc").read_bytes())
    assert [field["a"] for record in records for field in record.get_fields("677")] == [MARKUP]


def test_a_page_shows_an_xml_literal_as_its_text(tmp_path):
    bridge.publish(INPUTS / "rdfxml-xml-literal.rdf", tmp_path / "site", base_uri="https://example.org/t/")
    page = (tmp_path / "site" / "a" / "index.html").read_text("utf-8")
    assert ">A vessel<" in page
    assert "&lt;i&gt;" not in page


def test_a_bad_language_costs_one_finding(tmp_path):
    assert codes(bridge.check(INPUTS / "rdfxml-bad-language.rdf")).count("no-language") == 1
    assert codes(convert("rdfxml-bad-language.rdf", tmp_path / "o.ttl")) == ["no-language"]
    assert list_values(tmp_path / "o.ttl", "#altLabel") == [pyoxigraph.Literal("Craft")]


def test_a_plain_lang_attribute_is_named_with_its_line(tmp_path):
    with pytest.raises(bridge.BridgeError, match="error: the attribute `lang` must be written `xml:lang`, at line 3"):
        convert("rdfxml-plain-lang.rdf", tmp_path / "o.ttl")


def test_ntriples_with_a_quote_in_its_first_iri_is_detected(tmp_path):
    report = convert("ntriples-quote-in-first-iri.nt", tmp_path / "o.ttl")
    assert (report.inputs[0].format, codes(report)) == ("ntriples", ["iri-repaired"])
    subjects = {quad.subject.value for quad in pyoxigraph.parse(path=tmp_path / "o.ttl")}
    assert subjects == {"http://example.org/r/Jo_%22Red%22_Lee"}


def test_json_ld_is_read_one_document_a_line(tmp_path):
    assert codes(convert("jsonld-one-per-line.jsonld", tmp_path / "o.ttl")) == []
    assert [label.value for label in list_values(tmp_path / "o.ttl", "#prefLabel")] == ["Boats", "Barges"]


def test_brackets_in_an_iri_are_encoded(tmp_path):
    assert codes(convert("bracket-iri.mrk", tmp_path / "o.ttl", base_uri=BASE)) == ["iri-repaired"]
    subjects = list_values(tmp_path / "o.ttl", "/subject")
    assert [subject.value for subject in subjects] == ["http://irbis.example.org/cgi?f%5Bsubject%5D=12#a%23b"]


def test_a_scheme_that_is_one_of_our_prefixes_stays_a_scheme(tmp_path):
    convert("prefix-scheme.ttl", tmp_path / "o.jsonld")
    assert [match.value for match in list_values(tmp_path / "o.jsonld", SKOS + "exactMatch")] == ["gb:123", "dc:x1"]


@pytest.mark.parametrize(
    ("name", "notations"),
    [
        ("styled.xlsx", ["06", "06.10", "06.10.21", "06.70", "07", "08"]),
        ("1c-sharedstrings.xlsx", ["06"]),
        ("strict.xlsx", ["06"]),
    ],
)
def test_a_workbook_is_read(name, notations, tmp_path):
    assert codes(convert(name, tmp_path / "o.ttl", base_uri=BASE)) == []
    assert [code.value for code in list_values(tmp_path / "o.ttl", "#notation")] == notations
    assert pyoxigraph.Literal("Помпы", language="ru") in list_values(tmp_path / "o.ttl", "#altLabel")


def test_csv_has_no_formula_when_it_is_cut_at_semicolons(tmp_path):
    assert codes(convert("semicolon-formula.ttl", tmp_path / "o.csv", verify=True)) == []
    _, row = csv.reader((tmp_path / "o.csv").read_text("utf-8").splitlines(), delimiter=";")
    assert row[1:] == ["'=111", "'=161.1\""]
