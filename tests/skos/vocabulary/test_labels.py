"""The titles of a scheme, and the fast path for labels."""

from unittest.mock import patch

import pytest
from hypothesis import given, settings
from rdflib import DCTERMS, SKOS, Literal

from bridge.gost import folia
from bridge.skos.vocabulary.labels import LabelWriter
from tests.folia_support import T, as_ntriples, copies, new_run, records, to_folia, to_skos
from tests.strategies_folia import folia_files


def titled(title):
    return records(f"001 643000001198200001000001|100/rus Насосы|320 A|800 T|811 {title}")


def titles(found):
    return [(each.text, each.mark) for each in found[0].fields if each.tag == "811"]


@pytest.mark.parametrize(("title", "language"), [("Словарь", "ru"), ("Pump terms", None)])
def test_a_title_in_the_script_of_the_headwords_takes_their_language_and_goes_back_without(title, language):
    graph = to_skos(titled(title))
    assert list(graph.objects(T.scheme, SKOS.prefLabel)) == [Literal(title, language)]
    assert titles(to_folia(graph)) == [(title, "    ")]


def test_a_changed_title_wins():
    graph = to_skos(titled("Словарь")).set((T.scheme, SKOS.prefLabel, Literal("Тезаурус", "ru")))
    assert titles(to_folia(graph)) == [("Тезаурус", "    ")]


def test_plain_output_has_one_title():
    graph = to_skos(titled("Словарь"), new_run(plain=True))
    assert graph.value(T.scheme, DCTERMS.title) == Literal("Словарь", "ru")
    assert titles(to_folia(graph)) == [("Словарь", "rus ")]


@settings(max_examples=40)
@given(folia_files(sloppy=True))
def test_reusing_the_layout_of_labels_agrees_with_the_general_path(found):
    vocabulary = folia.read(copies(found), new_run())
    with patch.object(LabelWriter, "add_labels", LabelWriter._add_any_labels):
        expected = as_ntriples(vocabulary)
    assert as_ntriples(vocabulary) == expected
