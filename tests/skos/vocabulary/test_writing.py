from unittest.mock import patch

import pytest
import rdflib
from hypothesis import given, settings
from rdflib import DCTERMS, OWL, RDF, SKOS, Literal

import bridge
from bridge.gost import folia
from bridge.skos.vocabulary import facts, writing
from tests.folia_support import (
    BASE,
    GB,
    ISOTHES,
    XL,
    T,
    as_ntriples,
    copies,
    from_ntriples,
    graph_of,
    new_run,
    source,
    to_skos,
)
from tests.strategies_folia import folia_files


def about(graph, *subjects):
    """Less what every entry has."""
    usual = (SKOS.inScheme, DCTERMS.identifier, DCTERMS.isPartOf, SKOS.topConceptOf)
    return {triple for each in subjects for triple in graph.triples((T[each], None, None)) if triple[1] not in usual}


def breaches(graph):
    """Of S13, S14, S27 and S37, with the labels that SKOS-XL entails."""
    found = []
    for subject in set(graph.subjects()):
        pref, alt, hidden = (
            {*graph.objects(subject, SKOS[name]), *graph.objects(subject, XL[name] / XL.literalForm)}
            for name in ("prefLabel", "altLabel", "hiddenLabel")
        )
        found += ["S13"] * bool(pref & alt or pref & hidden or alt & hidden)
        found += ["S14"] * (len({label.language for label in pref}) < len(pref))
    for one, other in graph.subject_objects(SKOS.related):
        found += ["S27"] * (other in graph.objects(one, SKOS.broader * "+"))
    linked = {node for name in ("broader", "narrower", "related") for pair in graph[: SKOS[name]] for node in pair}
    return found + ["S37"] * (not linked <= set(graph.subjects(RDF.type, SKOS.Concept)))


def converted(corpus, name, tmp_path):
    bridge.convert(corpus / "constructed" / name, tmp_path / "out.rdf", base_uri=BASE)
    return rdflib.Graph().parse(tmp_path / "out.rdf")


def assert_fast_paths_change_nothing(found, plain):
    vocabulary = folia.read(copies(found), new_run())
    fast_run, general_run = new_run(plain=plain), new_run(plain=plain)
    with (
        patch.object(writing._SchemeWriter, "_state_ordinary_links", return_value=None),
        patch.object(facts.ResourceBuilder, "_state_ordinary_notes", return_value=None),
    ):
        general = as_ntriples(vocabulary, general_run)
    assert as_ntriples(vocabulary, fast_run) == general
    assert fast_run.ledger == general_run.ledger


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize(
    "fields",
    [
        "520/rus Б|560/rus В",
        "522/rus Б|533/rus В",
        "520/rus Б|522/rus Б",
        "520/rus Б|560/rus Б",
        "520/rus/1 Б",
        "561/rus Б|560/rus В",
        "400/rus Текст|434/rus Текст",
        "400/rus Текст|400/rus Текст",
        "400/rus/1 Текст",
    ],
)
def test_ordinary_links_and_notes_are_written_as_any_others_are(fields, plain):
    assert_fast_paths_change_nothing(source(f"100/rus А|{fields}", "100/rus Б|560/rus А", "100/rus В"), plain)


@settings(max_examples=30)
@given(folia_files())
def test_the_fast_paths_change_no_graph(found):
    assert_fast_paths_change_nothing(found, plain=False)


@pytest.mark.parametrize(
    ("mark", "ending"), [("1", "1"), ("Б", "xd091"), ("*", "x2a"), ("x31", "x31"), ("xff", "xff"), ("x2a", "x783261")]
)
def test_the_link_mark_of_an_aspect_comes_back_from_its_node(mark, ending):
    vocabulary = folia.read(source("100/rus А|150 1|540/rus/1 Форма|530/rus/1 Б", "100/rus Б|150 2"), new_run())
    written = vocabulary.entries[0]
    written.notes[0].mark = written.links[0].mark = mark
    triples = as_ntriples(vocabulary)
    assert f"<{BASE}1/aspect-{ending}>" in triples
    entry = from_ntriples(triples).entries[0]
    assert [(fact.text, fact.mark) for fact in (*entry.notes, *entry.links)] == [("Форма", mark), ("Б", mark)]


def test_each_form_of_a_term_is_a_plain_label_too():
    graph = to_skos(
        source("100/rus Насосы|150 1|115/rus Насосы, и т.п.|131/rus Н.|500/rus Помпы|600/eng pumps|603/eng jets")
    )
    assert about(graph, "1") == set(
        graph_of("""
        :1 a skos:Concept; skos:notation "1"; skos:prefLabel "Насосы"@ru, "pumps"@en;
            skos:altLabel "Н."@ru, "Помпы"@ru, "jets"@en; skos:hiddenLabel "Насосы, и т.п."@ru;
            gb:indexForm "Насосы, и т.п."@ru; gb:abbreviation "Н."@ru; gb:closeTranslation "jets"@en.""")
    )


def test_use_together_is_a_compound_equivalence_of_labels():
    graph = to_skos(source("100/rus А|150 1", "100/rus Б|150 2", "100/rus АБ|150 3|320 B|576/rus А|576/rus Б"))
    (equivalence,) = graph.subjects(RDF.type, ISOTHES.CompoundEquivalence)
    assert list(graph.objects(equivalence, ISOTHES.plusUF / XL.literalForm)) == [Literal("АБ", "ru")]
    assert set(graph.objects(equivalence, ISOTHES.plusUse / ~XL.prefLabel)) == {T["1"], T["2"]}
    assert list(graph.objects(None, SKOS.altLabel)) == []


def test_a_rejected_term_is_a_hidden_label():
    graph = to_skos(source("100/rus Насосы|150 1|320 T", "100/rus Качалки|150 2|320 N|500/rus Насосы", type="S"))
    assert {(T["1"], SKOS.hiddenLabel, Literal("Качалки", "ru")), (T["1"], XL.hiddenLabel, T["2"])} <= set(graph)
    assert list(graph.subjects(RDF.type, SKOS.Concept)) == [T["1"]]


def test_a_systematic_group_has_its_members_and_is_nobodys_broader():
    graph = to_skos(
        source("100/rus Техника|150 01|320 D", "100/rus Машины|150 02|320 D|313 01", "100/rus А|150 1|313 02")
    )
    assert about(graph, "02", "1") == set(
        graph_of("""
        :02 a skos:Collection, isothes:ConceptGroup; skos:prefLabel "Машины"@ru; skos:notation "02";
            skos:member :1; isothes:superGroup :01.
        :1 a skos:Concept; skos:prefLabel "А"@ru; skos:notation "1".""")
    )


def test_a_reference_to_an_ancestor_is_not_related():
    graph = to_skos(source("100/rus А|150 01|320 G", "100/rus Б|150 01.01.01|320 G|561/rus 01=А", type="G"))
    assert (T["01.01.01"], GB.seeAlso, T["01"]) in graph
    assert (None, SKOS.related, None) not in graph


def test_plain_skos_has_none_of_our_terms():
    graph = to_skos(source("100/rus А|131/rus а|316 62|315 x", "100/rus Б|320 B|500/rus А"), new_run(plain=True))
    assert [node for triple in graph for node in triple if node.startswith(GB)] == []
    assert set(graph.objects(None, SKOS.altLabel)) == {Literal("а", "ru"), Literal("Б", "ru")}


@settings(max_examples=60)
@given(folia_files(sloppy=True))
def test_no_file_breaks_an_integrity_condition(records):
    assert breaches(to_skos(records)) == []


def test_the_aspects_of_table_3_are_arrays(corpus, tmp_path):
    graph = converted(corpus, "folia-aspects.utf-8.iso", tmp_path)
    id = "64300000119820000100000"
    kinds = {2: "Широкополосные антенны", 3: "УКВ-антенны", 4: "Параболические антенны", 5: "Сферические антенны"}
    expected = f"""
        :scheme a skos:ConceptScheme; skos:prefLabel "Антенны"@ru; dcterms:title "Антенны";
            gb:linkChecksum "b5019782e6804148"; dcterms:creator "ВНИИКИ";
            dcterms:publisher "ВНИИКИ"; dcterms:created "1982-12-15"^^xsd:date; dcterms:issued "1982"^^xsd:gYear;
            gb:grnti "84"; gb:registrationNumber "534.82"; gb:sourceType gb:source-thesaurus;
            gb:usualEntryType gb:entry-descriptor; gb:uriSpace "{BASE}"; skos:hasTopConcept :{id}1.
        :{id}1 a skos:Concept; skos:prefLabel "Антенны"@ru; skos:inScheme :scheme; skos:topConceptOf :scheme;
            dcterms:identifier "{id}1"; isothes:subordinateArray :{id}1\\/aspect-1, :{id}1\\/aspect-2.
        :{id}1\\/aspect-1 a skos:Collection, isothes:ThesaurusArray; skos:prefLabel "Диапазон"@ru;
            isothes:superOrdinate :{id}1; skos:member :{id}2, :{id}3.
        :{id}1\\/aspect-2 a skos:Collection, isothes:ThesaurusArray; skos:prefLabel "Форма"@ru;
            isothes:superOrdinate :{id}1; skos:member :{id}4, :{id}5.
    """
    for place, name in kinds.items():
        expected += f"""
        :{id}{place} a skos:Concept; skos:prefLabel "{name}"@ru; skos:inScheme :scheme;
            dcterms:identifier "{id}{place}"; skos:broader :{id}1; isothes:broaderGeneric :{id}1.
        :{id}1 skos:narrower :{id}{place}; isothes:narrowerGeneric :{id}{place}."""
    assert set(graph) == set(graph_of(expected))
    assert breaches(graph) == []


@pytest.mark.parametrize("encoding", ["utf-8", "cp866", "dkoi"])
def test_the_entries_of_appendix_a(corpus, tmp_path, encoding):
    graph = converted(corpus, f"folia-appendix.{encoding}.iso", tmp_path)
    assert about(graph, "122770", "123000", "165970", "НАСОСЫ", "НАСОСЫ_КОНДЕНСАТНЫЕ", "ПРИБОРЫ_АВИАЦИОННЫЕ") == set(
        graph_of("""
        :122770 a skos:Concept; skos:prefLabel "НАСОСЫ ВАКУУМНЫЕ"@ru; skos:notation "122770"; skos:broader :НАСОСЫ;
            skos:narrower :НАСОСЫ_ВЫСОКОВАКУУМНЫЕ, :НАСОСЫ_ДИФФУЗНЫЕ, :НАСОСЫ_ФОРВАКУУМНЫЕ;
            skos:related :УСТАНОВКИ_ВАКУУМНЫЕ; dcterms:source "Тезаурус ИСО, русская версия, код 153081";
            gb:residue "1. folia 315: 0904".
        :123000 a skosxl:Label, gb:Ascriptor; skosxl:literalForm "насосы паровоздушные"@ru; skos:notation "123000";
            gb:use :НАСОСЫ_КОНДЕНСАТНЫЕ; gb:residue "1. folia 811: тезаурус по стандартизации".
        :165970 a skosxl:Label, gb:Ascriptor; skosxl:literalForm "приборы"@ru; skos:notation "165970";
            gb:useOneOf :ПРИБОРЫ_АКУСТИЧЕСКИЕ, :ПРИБОРЫ_АВИАЦИОННЫЕ, :ПРИБОРЫ_БЫСТРОДЕЙСТВУЮЩИЕ;
            gb:subjectCode "901", "2501"; dcterms:source "Тезаурус ИСО, русская версия, код 0256906";
            dcterms:created "1980-07-15"^^xsd:date; dcterms:issued "1982"^^xsd:gYear;
            gb:residue "1. folia 800: Т", "2. folia 810: 534.82".
        :НАСОСЫ a skos:Concept; skos:prefLabel "НАСОСЫ"@ru; skos:narrower :122770; gb:onlyReferredTo true.
        :НАСОСЫ_КОНДЕНСАТНЫЕ a skos:Concept; skos:prefLabel "НАСОСЫ КОНДЕНСАТНЫЕ"@ru; gb:onlyReferredTo true;
            skos:altLabel "насосы паровоздушные"@ru; skosxl:altLabel :123000.
        :ПРИБОРЫ_АВИАЦИОННЫЕ a skos:Concept; skos:prefLabel "ПРИБОРЫ АВИАЦИОННЫЕ"@ru; gb:onlyReferredTo true;
            skos:altLabel "приборы"@ru; skosxl:altLabel :165970.""")
    )
    assert list(graph.subjects(RDF.type, SKOS.ConceptScheme)) == [T.scheme]
    assert breaches(graph) == []


def test_the_state_rubricator(corpus, tmp_path):
    graph = converted(corpus, "folia-grnti.cp1251.iso", tmp_path)
    rubrics = set(graph.subjects(RDF.type, SKOS.Concept)) - set(graph.subjects(GB.onlyReferredTo))
    assert len(rubrics) == 1_887
    assert len(set(graph.subjects(SKOS.notation, Literal("80.29.49")))) == 2
    counts = [len(list(graph[:name])) for name in (DCTERMS.isReplacedBy, GB.equivalentRubric, GB.seeAlso, GB.seenFrom)]
    assert counts == [10, 13, 257, 127]
    assert len(list(graph[: OWL.deprecated])) == 10
    assert set(graph) >= set(
        graph_of("""
        :00 skos:topConceptOf :scheme; skos:narrower :00.08. :scheme gb:grnti gb:AllSubjects.
        :00.08 skos:prefLabel "Общественные науки и идеология"@ru; skos:broader :00; gb:udc "3", "32.019.52".
        :643000001198200001001708 gb:seeAlso :13.20.41; skos:related :13.20.41.""")
    )
    assert breaches(graph) == []


def test_the_russian_unesco_thesaurus_has_a_concept_for_each_descriptor(corpus):
    items = [type(item).__name__ for item in bridge.read(corpus / "constructed/folia-unesco-ru.utf-8.iso")]
    assert (items.count("Concept"), items.count("Ascriptor")) == (4_373, 2_596)
