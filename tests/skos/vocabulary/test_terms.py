import pytest
from rdflib import SKOS, Literal, URIRef

from bridge.findings import MappingError
from bridge.skos.vocabulary.terms import SkosMapping
from tests.folia_support import GB, T, new_run, own_lines, source, to_folia, to_skos

OWN = "https://example.com/own"


def run_with(table, kind, **row):
    return new_run(overlay={"folia": {"skos": {table: {kind: row}}}})


def test_a_kind_of_note_with_no_row_is_named_in_camel_case_and_comes_back():
    run = new_run()
    del run.mapping("folia")["skos"]["notes"]["strict-definition"]
    graph = to_skos(source("100/rus А|150 1|402/rus Первая буква"), run)
    assert list(graph.subject_predicates(Literal("Первая буква", "ru"))) == [(T["1"], GB.strictDefinition)]
    assert own_lines(to_folia(graph, run))["А"] == ["150 1", "402/rus Первая буква"]


@pytest.mark.parametrize(
    ("table", "kind", "row", "field"),
    [
        ("labels", "abbreviation", {"finer": OWN}, "131/rus а"),
        ("notes", "scope", {"plain": OWN}, "434/rus а"),
        ("notes", "scope", {"finer": OWN}, "434/rus а"),
        ("links", "genus", {"finer": OWN}, "522/rus Б"),
        ("links", "genus", {"plain": "", "finer": OWN}, "522/rus Б"),
        ("links", "broader", {"plain": OWN}, "520/rus Б"),
    ],
)
def test_a_mapped_property_is_written_and_read(table, kind, row, field):
    graph = to_skos(source(f"100/rus А|150 1|{field}", "100/rus Б|150 2"), run_with(table, kind, **row))
    assert (T["1"], URIRef(OWN), None) in graph
    assert field in own_lines(to_folia(graph, run_with(table, kind, **row)))["А"]


def test_an_ascriptor_with_no_target_survives_a_plain_property_for_use():
    row = {"plain": OWN, "finer": ""}
    graph = to_skos(source("100/rus А|150 1", "100/rus Б|150 2|320 B"), run_with("links", "use", **row))
    assert "Б" in own_lines(to_folia(graph, run_with("links", "use", **row)))


@pytest.mark.parametrize(
    ("table", "kind", "row", "problem"),
    [
        ("labels", "synonym", {"finer": ""}, "needs a property"),
        ("labels", "synonym", {"finer": "skos:altLabel"}, "skos:altLabel is already used"),
        ("notes", "scope", {"plain": "scopeNote"}, "needs a property"),
        ("notes", "scope", {"plain": "skos:example"}, "same property as example"),
        ("notes", "scope", {"finer": "skos:scopeNote"}, "must differ"),
        ("notes", "udc", {"finer": "skos:notation"}, "skos:notation is already used"),
        ("notes", "udc", {"finer": "gb:synonym"}, "gb:synonym is already used"),
        ("links", "see", {"finer": "skos:note"}, "skos:note is already used"),
    ],
)
def test_a_row_that_could_not_be_read_back_is_refused(table, kind, row, problem):
    with pytest.raises(MappingError, match=f"folia.skos.{table}.{kind}.*{problem}"):
        SkosMapping(run_with(table, kind, **row))


@pytest.mark.parametrize("language", ["rus", "RU", "русский"])
def test_a_headword_language_that_no_label_could_have_is_refused(language):
    with pytest.raises(MappingError, match="headword_language"):
        SkosMapping(new_run(overlay={"folia": {"headword_language": language}}))


def test_the_chosen_headword_language_wins():
    graph = to_skos(source("100/rus Насосы|150 1"))
    graph.add((T["1"], SKOS.prefLabel, Literal("pumps", "en")))
    assert list(own_lines(to_folia(graph, new_run(overlay={"folia": {"headword_language": "en"}})))) == ["pumps"]
