"""Whole files through the pipeline, judged by other people's readers."""

import pytest
from rdflib import DCTERMS, SKOS, Literal, URIRef
from rdflib.compare import isomorphic

import bridge
from bridge.pipeline.inputs import Input
from bridge.run import Run
from tests import judges
from tests.strategies_folia import assert_same_entries

LCSH = "http://id.loc.gov/authorities/subjects/"
BASE = "https://example.org/t/"
PEERS = ["bk-54.65", "gnd-1020118989", "humord-c28807", "lcgft-gf2011026530", "lcsh-sh2009007258", "nalt-1396", "rvk"]


def contents(path):
    return {
        record["001"].data: (record.leader[5:9], record.leader[17:20], sorted(judges.marc_lines(record)))
        for record in judges.marc_records(path)
    }


@pytest.mark.parametrize("between", ["between.rdf", "between.iso"])
@pytest.mark.parametrize("name", ["authority/subjmrc", *(f"mc2skos/{name}" for name in PEERS)])
def test_real_records_come_back_with_all_their_fields(corpus, tmp_path, name, between):
    bridge.convert(corpus / f"{name}.xml", tmp_path / between, base_uri=BASE)
    bridge.convert(tmp_path / between, tmp_path / "back.mrc")
    assert contents(tmp_path / "back.mrc") == contents(corpus / f"{name}.xml")


@pytest.mark.parametrize("name", PEERS)
def test_we_state_what_mc2skos_expects_but_for_the_differences_in_the_docs(corpus, tmp_path, name):
    bridge.convert(corpus / f"mc2skos/{name}.xml", tmp_path / "ours.ttl", base_uri=BASE)
    ours = judges.graph(tmp_path / "ours.ttl")
    otherwise = {
        "nalt00001396": "142",
        "http://isni.org/0000-0001-1441-8676": "https://isni.org/isni/0000000114418676",
        "http://d-nb.info/gnd/040056570": "http://d-nb.info/gnd/4005657-0",
        "http://d-nb.info/gnd/040304817": "http://d-nb.info/gnd/4030481-4",
        "http://d-nb.info/gnd/041602196": "http://d-nb.info/gnd/4160219-5",
        "http://d-nb.info/gnd/956081045": "http://d-nb.info/gnd/2176115-2",
        "http://d-nb.info/gnd/977054926": "http://d-nb.info/gnd/4874356-2",
    }
    for subject, predicate, value in judges.graph(corpus / f"mc2skos/{name}.ttl") - ours:
        if predicate != SKOS.note:
            assert (subject, predicate, type(value)(otherwise[str(value)])) in ours
        elif value.startswith("Source: "):
            assert any(
                each.startswith(value.removeprefix("Source: ")) for each in ours.objects(subject, DCTERMS.source)
            )
        else:
            assert (subject, SKOS.scopeNote, value) in ours


def test_edits_in_skos_win_over_residue(corpus, tmp_path):
    bridge.convert(corpus / "authority/subjmrc.xml", tmp_path / "lcsh.ttl", base_uri=BASE)
    graph = judges.graph(tmp_path / "lcsh.ttl")
    treaties, drama, kite = (URIRef(LCSH + each) for each in ("sh85024427", "sh85024268", "sh85014644"))
    graph.set((treaties, SKOS.prefLabel, Literal("Ojibwe people--Treaties", "en")))
    graph.set((kite, SKOS.prefLabel, Literal("Black-winged hawks", "en")))
    graph.remove((drama, SKOS.altLabel, Literal("Chinese drama--Malaysia", "en")))
    graph.remove((None, SKOS.narrower, drama))
    graph.set((drama, SKOS.broader, treaties))
    graph.serialize(tmp_path / "edited.nt", format="nt", encoding="utf-8")
    bridge.convert(tmp_path / "edited.nt", tmp_path / "back.xml")
    back = {number.strip(): fields for number, (*_, fields) in contents(tmp_path / "back.xml").items()}
    assert "150 ## $aBlack-winged hawks" in back["sh 85014644"]
    assert [line for line in back["sh 85024427"] if line[0] in "15"] == [
        "150 ## $aOjibwe people$vTreaties",
        "550 ## $wg$aTreaties",
    ]
    assert [line for line in back["sh 85024268"] if line[0] in "45"] == [
        "450 ## $wnne$aChinese drama$xMalaysian authors",
        "550 ## $wg$aOjibwe people$vTreaties",
    ]


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize(
    "name",
    [
        "constructed/folia-appendix.utf-8.iso",
        "constructed/folia-aspects.utf-8.iso",
        "skos/yso-archaeology.rdf",
        "skos/waarde_en_besluit_types.ttl",
        "skos/resource_types-1.1.nt",
    ],
)
def test_our_records_are_valid(corpus, tmp_path, name, plain):
    for output in ("ours.mrc", "ours.xml"):
        assert bridge.convert(corpus / name, tmp_path / output, plain=plain).rejected == 0
    assert judges.yaz_complaints(tmp_path / "ours.mrc") == judges.xsd_complaints(tmp_path / "ours.xml", corpus) == []
    records = judges.marc_records(tmp_path / "ours.mrc")
    assert [each for record in records for each in judges.avram_complaints(record, corpus)] == []


@pytest.mark.parametrize(
    "name", ["yso-archaeology.rdf", "waarde_en_besluit_types.ttl", "lcsh-one-concept-mads-skos.rdf"]
)
def test_skos_through_marc_is_skos_through_the_model(corpus, tmp_path, name):
    bridge.convert(corpus / "skos" / name, tmp_path / "direct.nt", base_uri=BASE)
    bridge.convert(corpus / "skos" / name, tmp_path / "between.mrc")
    bridge.convert(tmp_path / "between.mrc", tmp_path / "back.nt", base_uri=BASE)
    assert isomorphic(judges.graph(tmp_path / "back.nt"), judges.graph(tmp_path / "direct.nt"))


def folia_records(path):
    return list(Input(path, Run()).read_records())


@pytest.mark.parametrize("name", ["folia-appendix.cp866.iso", "folia-aspects.utf-8.iso", "folia-grnti.cp1251.iso"])
def test_folia_files_come_back_from_valid_marcxml(corpus, tmp_path, name):
    original = corpus / "constructed" / name
    bridge.convert(original, tmp_path / "between.xml", base_uri=BASE)
    bridge.convert(tmp_path / "between.xml", tmp_path / "back.iso")
    assert judges.xsd_complaints(tmp_path / "between.xml", corpus) == []
    assert_same_entries(folia_records(tmp_path / "back.iso"), folia_records(original))


def test_the_example_is_ordinary_skos(examples, tmp_path):
    report = bridge.convert(examples / "subjects.mrk", tmp_path / "subjects.ttl", base_uri=BASE, plain=True)
    graph, fuel, peat = judges.graph(tmp_path / "subjects.ttl"), URIRef(f"{BASE}s1"), URIRef(f"{BASE}s2")
    assert list(report.findings) == []
    assert set(graph.objects(peat, SKOS.prefLabel)) == {Literal("Торф", "ru"), Literal("Peat", "en")}
    assert set(graph.objects(fuel, SKOS.narrower)) == {peat}
    assert set(map(str, graph.objects(fuel, SKOS.altLabel))) == {"Твёрдое топливо", "Горючие ископаемые твёрдые"}
