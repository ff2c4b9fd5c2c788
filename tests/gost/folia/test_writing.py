import pytest
from rdflib import SKOS, Literal
from rdflib.compare import isomorphic

import bridge
from bridge.carriers import iso2709
from bridge.gost import folia
from bridge.model.kinds import LinkKind, NoteKind, SchemeKind
from bridge.model.references import copy_and_complete
from bridge.model.residue import Residue
from bridge.model.vocabulary import Concept, Label, Link, Note, Scheme, Vocabulary
from tests.folia_support import (
    T,
    graph_of,
    lines_of,
    new_run,
    own_lines,
    records,
    source,
    through_skos,
    to_folia,
    to_skos,
)
from tests.support import codes

CITING_AND_NAMING = (LinkKind.SEE_ALSO, LinkKind.RELATED)
ONE_CONCEPT = 'ex:s a skos:ConceptScheme {}. ex:a a skos:Concept; skos:inScheme ex:s; skos:prefLabel "Насосы"@ru.'


def made_up(run):
    return [finding.field for finding in run.ledger.findings if finding.code == "mandatory-field-made-up"]


def test_entries_with_like_labels_get_the_same_tags_and_their_own_texts():
    graph = graph_of("""
        ex:a a skos:Concept; skos:altLabel "Помпы"@ru; skos:prefLabel "Насосы"@ru, "pumps"@en.
        ex:b a skos:Concept; skos:altLabel "Моторы"@ru; skos:prefLabel "Двигатели"@ru, "engines"@en.
        ex:c a skos:Concept; skos:altLabel "Ventile"@de; skos:prefLabel "Клапаны"@ru, "valves"@en.""")
    assert [lines_of(record, "0", "3", "8") for record in to_folia(graph)] == [
        ["100/rus Насосы", "500/rus Помпы", "600/eng pumps"],
        ["100/rus Двигатели", "500/rus Моторы", "600/eng engines"],
        ["100/rus Клапаны", "500/ger Ventile", "600/eng valves"],
    ]


def test_each_mandatory_field_that_is_made_up_is_a_warning_and_does_not_come_back(run):
    graph = graph_of(ONE_CONCEPT.format(""))
    (record,) = to_folia(graph, run)
    assert lines_of(record, "030") == [
        "001 643000000000000001000001",
        "014 не указано",
        "016 20260101",
        "100/rus Насосы",
        "320 A",
        "300 {U+0020}{U+0020}",
        "800 T",
        "810 не указано",
        "811 https://example.com/s",
        "812 20260101",
        "891 не указано",
    ]
    assert made_up(run) == ["014", "016", "300", "800", "810", "811", "812", "891", "001"]
    assert isomorphic(to_skos([record]), graph)


def test_the_scheme_and_the_mapping_fill_what_they_can():
    run = new_run(overlay={"folia": {"defaults": {"300": "55.39", "800": "K", "810": "12.24"}}})
    statements = '; rdfs:label "Словарь"; dc:publisher "НТБ"; dcterms:modified "2016-10-01T16:29:03Z"^^xsd:dateTime'
    (record,) = to_folia(graph_of(ONE_CONCEPT.format(statements)), run)
    assert lines_of(record, "030", "001", "100") == [
        *("014 НТБ", "016 20161001", "320 K", "300 55.39", "800 K", "810 12.24", "811 Словарь", "812 20161001"),
        "891 НТБ",
    ]
    assert made_up(run) == ["001"]


def test_a_made_up_field_that_someone_fills_in_becomes_a_fact():
    (record,) = to_folia(graph_of(ONE_CONCEPT.format("")))
    record.fields = [field._replace(text="1999") if field.tag == "812" else field for field in record.fields]
    assert "1999" in {str(value) for value in to_skos([record]).objects()}


def test_what_a_thesaurus_may_not_have_goes_in_the_nearest_tag():
    graph = graph_of("""
        :a a skos:Concept; skos:prefLabel "А"@ru; skos:hiddenLabel "а"@ru; gb:deprecatedSynonym "а"@ru;
           skos:related :b; gb:seeAlso :b; dcterms:isReplacedBy :b; skos:historyNote "С 1982"@ru.
        :b a skos:Concept; skos:prefLabel "Б"@ru.""")
    assert own_lines(to_folia(graph))["А"] == [
        *("115/rus а", "434/rus С 1982", "560/rus Б"),
        "030 gb: uri https://example.org/t/a",
        "030 gb: link replaced-by https://example.org/t/b",
        "030 gb: on 115/rus: kind deprecated-synonym",
        "030 gb: on 434/rus: kind history",
        "030 gb: on 560/rus: kind see-also",
    ]


def test_plain_output_has_no_directives():
    written = to_folia(graph_of(ONE_CONCEPT.format('; ex:p "x"')), new_run(plain=True))
    assert [field for record in written for field in record.fields if field.tag == "030"] == []


def test_a_reference_to_one_of_two_namesakes_says_which():
    graph = graph_of("""
        ex:a a skos:Concept; skos:prefLabel "Ключи"@ru. ex:b a skos:Concept; skos:prefLabel "Ключи"@ru.
        ex:c a skos:Concept; skos:prefLabel "Гейзеры"@ru; skos:broader ex:b.""")
    assert own_lines(to_folia(graph))["Гейзеры"][-1] == "030 gb: on 520/rus «Ключи»: target https://example.com/b"


def test_a_regional_language_and_an_xl_label_follow_an_edited_headword():
    graph = graph_of("""
        ex:a a skos:Concept; skos:prefLabel "bomba"@pt-BR; skos:altLabel "bombas"@pt; skosxl:prefLabel ex:l.
        ex:l a skosxl:Label; skosxl:literalForm "bomba"@pt-BR.""")
    (record,) = to_folia(graph)
    record.fields = [field._replace(text="motobomba") if field.tag == "100" else field for field in record.fields]
    assert {value for value in to_skos([record]).objects() if isinstance(value, Literal)} == {
        Literal("motobomba", "pt-BR"),
        Literal("bombas", "pt"),
    }


def test_a_hierarchy_is_spelled_out_only_if_the_source_did_so():
    top, stated = "100/rus А|150 01|320 G", "|520/rus А"
    assert own_lines(through_skos(source(top, "100/rus Б|150 01.01|320 G", type="G")))["Б"] == ["150 01.01"]
    assert "520/rus А" in own_lines(through_skos(source(top, f"100/rus Б|150 01.01|320 G{stated}", type="G")))["Б"]


def test_a_source_without_identifiers_gets_them_and_keeps_its_uris():
    given = records("100/rus Насосы|320 A|530/rus Помпы\n\n100/rus Помпы|320 A")
    assert set(to_skos(through_skos(given)).subject_objects(SKOS.broader)) == {(T["Помпы"], T["Насосы"])}


@pytest.mark.parametrize(
    ("kind", "links", "records_needed"),
    [
        (SchemeKind.RUBRICATOR, [Link(LinkKind.EQUIVALENT, code="83.33")], 1),
        (SchemeKind.THESAURUS, [Link(LinkKind.REPLACED_BY, text="Статистика", code="83.33")], 2),
        (SchemeKind.THESAURUS, [Link(LinkKind.SEE_ALSO, text="Статистика", code="83.33")], 2),
        (SchemeKind.RUBRICATOR, [Link(kind, text="Статистика", code="83.33") for kind in CITING_AND_NAMING], 2),
    ],
)
def test_an_absent_rubric_keeps_its_code_and_has_a_record_only_if_it_needs_one(run, kind, links, records_needed):
    rubric = Concept(labels=[Label("Демография", "ru")], notations=["05"], links=links)
    written = list(folia.write(copy_and_complete(Vocabulary([Scheme(kind=kind)], [rubric]), run), run))
    assert len(written) == records_needed
    _, absent = folia.read(written, run).entries
    assert (absent.notations, absent.label(), absent.only_referred_to) == (["83.33"], links[0].text, True)


def through_iso(entries, tmp_path):
    report = bridge.write(entries, tmp_path / "big.iso")
    assert report.rejected == 0
    assert max(map(len, (tmp_path / "big.iso").read_bytes().split(b"\x1d"))) < iso2709.writing.MAX_RECORD_BYTES
    return Vocabulary.of(bridge.read(tmp_path / "big.iso")).entries, codes(report)


def children(count, **link):
    names = [f"Весьма длинное название подчинённого понятия номер {place}" for place in range(count)]
    marks = link.get("marks") or [""] * count
    top = Concept(labels=[Label("Вершина", "ru")])
    top.links = [Link(LinkKind.NARROWER, text=name, mark=mark) for name, mark in zip(names, marks, strict=True)]
    return [top, *(Concept(labels=[Label(name, "ru")]) for name in names)]


def test_narrower_terms_that_overflow_a_record_are_left_to_their_broader_links(tmp_path):
    (top, *rest), findings = through_iso(children(1_000), tmp_path)
    assert (len(top.links), len(rest)) == (1_000, 1_000)
    assert "narrower-terms-left-out" in findings


def test_more_aspects_than_marks_survive_in_several_records(tmp_path):
    entries = children(1_000, marks=[f"m{place % 40}" for place in range(1_000)])
    entries[0].notes = [Note(NoteKind.ASPECT, f"Аспект {place}", "ru", f"m{place}") for place in range(40)]
    (top, *rest), findings = through_iso(entries, tmp_path)
    assert len(rest) == 1_000
    assert {link.text.split()[-1]: top.aspects()[link.mark].text for link in top.links} == {
        str(place): f"Аспект {place % 40}" for place in range(1_000)
    }
    assert "entry-continued" in findings


@pytest.mark.parametrize("length", [20_000, 150_000])
def test_a_huge_note_and_huge_residue_survive(tmp_path, length):
    text = "Очень длинно. " * (length // 14)
    entry = Concept(
        labels=[Label("А", "ru")], notes=[Note(NoteKind.SCOPE, text)], residue=[Residue("marc21", "670", text)]
    )
    (back,), _ = through_iso([entry], tmp_path)
    assert (back.notes, back.residue) == (entry.notes, entry.residue)


def test_a_deep_chain_needs_no_recursion():
    given = source("100/rus 0", *(f"100/rus {n}|520/rus {n - 1}|560/rus 0" for n in range(1, 1_200)))
    vocabulary = folia.read(through_skos(given), new_run())
    assert [(str(link.kind), link.text) for link in vocabulary.entries[-1].links] == [
        ("broader", "1198"),
        ("related", "0"),
    ]
