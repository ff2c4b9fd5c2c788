import json
import os
import re

import pytest
import rdflib
from lxml import etree
from rdflib.compare import isomorphic
from rdflib.namespace import DCTERMS, RDF, SKOS, VOID

import bridge
from bridge.model.kinds import LabelKind, LabelRole, LinkKind, NoteKind
from bridge.model.vocabulary import Ascriptor, Concept, Label, Link, Note, Vocabulary
from bridge.site import metadata
from bridge.site.folder import SiteFolder
from bridge.site.publishing import render_site
from bridge.site.wording import load_wording
from tests import judges
from tests.site.sites import (
    AWKWARD_NAMES,
    BASE,
    FUELS,
    NO_FOLDER_NAMES,
    broken_links,
    facts,
    files,
    follow,
    named_by_place,
    page,
    published,
    texts,
)
from tests.support import codes, command

SKOSMOS = rdflib.Namespace("http://purl.org/net/skosmos#")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return published(tmp_path_factory.mktemp("fuels"), FUELS)[0]


def embedded(element):
    return element.xpath("string(//script[@type='application/ld+json'])")


def test_a_concepts_page_says_all_that_is_known_of_it(site):
    coal = page(site / "coal")
    assert texts(coal, "//h1") == ["Уголь"]
    assert [texts(path, "li") for path in coal.xpath("//nav[@class='paths']/ol")] == [
        ["Горные породы"],
        ["Топливо", "Твёрдое топливо"],
    ]
    assert facts(coal) == {
        "Код": ["52.35"],
        "Определение": ["Твёрдая горючая осадочная порода."],
        "Синонимы": ["Ископаемый уголь"],
        "Вышестоящие понятия": ["Горные породы", "Твёрдое топливо"],
        "Связанные понятия": ["Торф"],
        "Входит в группы": ["Горное дело"],
        "Точные соответствия": ["http://www.wikidata.org/entity/Q24489"],
        "На других языках": ["Coal", "Kohle"],
        "URI": ["https://example.org/t/coal"],
        "Данные": ["Turtle", "RDF/XML", "JSON-LD"],
    }


def test_the_english_page_uses_english_labels_and_links_to_english_pages(site):
    coal = page(site / "coal/en.html")
    assert (coal.get("lang"), texts(coal, "//h1")) == ("en", ["Coal"])
    assert facts(coal)["Broader concepts"] == ["Rocks", "Solid fuel"]
    assert coal.xpath("//main//a[.='Peat']/@href") == ["../peat/en.html"]
    assert coal.xpath("//a[.='Русский']/@href") == ["index.html"]


def test_a_deprecated_concept_and_its_replacement_name_each_other(site):
    assert facts(page(site / "turf"))["Заменено на"] == ["Торф"]
    assert facts(page(site / "peat"))["Заменяет"] == ["Торфяное топливо отменено"]


def test_a_page_and_its_three_files_hold_the_same_triples(site):
    graph = rdflib.Graph().parse(data=embedded(page(site / "coal")), format="json-ld")
    assert (rdflib.URIRef(f"{BASE}coal"), RDF.type, SKOS.Concept) in graph
    assert set(graph.subjects(RDF.type, SKOS.Concept)) == {rdflib.URIRef(f"{BASE}coal")}
    for name in ("index.ttl", "index.rdf", "index.jsonld"):
        assert isomorphic(graph, rdflib.Graph().parse(site / "coal" / name))


def test_the_front_page_describes_and_counts(site):
    front = page(site / "en.html")
    assert texts(front, "//h1 | //p[@class='lead']") == ["Fuel thesaurus", "Kinds of fuel, and how they are won."]
    assert facts(front)["Licence"] == ["https://creativecommons.org/licenses/by/4.0/"]
    assert dict(zip(*(texts(front, f"//dl[@class='counts']//{tag}") for tag in ("dt", "dd")), strict=True)) == {
        "Concepts": "6",
        "Non-preferred terms": "3",
        "Hierarchical relations": "4",
        "Associative relations": "1",
        "Mappings": "1",
        "Groups": "1",
        "Deprecated concepts": "1",
    }


def test_the_alphabetical_index_has_the_non_preferred_terms_but_no_hidden_ones(site):
    assert texts(page(site / "alphabetical/ru"), "//main//li") == [
        "Горные породы",
        "Горючее см. Топливо",
        "Ископаемый уголь см. Уголь",
        "Твёрдое топливо",
        "Топливо",
        "Торф",
        "Торфяное топливо отменено",
        "Уголь",
    ]
    assert texts(page(site / "alphabetical/de"), "//main//li") == ["Kohle"]


def test_labels_with_no_language_and_regional_ones_are_indexed_apart(tmp_path):
    turtle = """:a a skos:Concept ; skos:prefLabel "Бензин", "Petrol"@en-GB ; skos:altLabel "Gasoline"@en-US .
        :b a skos:Concept ; skos:prefLabel "Торф" ."""
    site, _ = published(tmp_path, turtle)
    (index,) = page(site).xpath("//a[.='А–Я']/@href")
    assert texts(page(site / index), "//main//li") == ["Бензин", "Торф"]
    assert texts(page(site / "alphabetical/en/en.html"), "//main//li") == ["Gasoline use Petrol", "Petrol"]


def test_the_systematic_index_leads_through_groups_to_concepts(site):
    group = follow(site / "systematic", page(site / "systematic"), "Горное дело")
    assert facts(page(group))["Состав группы"] == ["Горные породы", "Уголь"]


def test_no_link_is_broken(site):
    assert broken_links(site) == []


def test_the_link_checker_sees_a_missing_page(tmp_path):
    site, _ = published(tmp_path, FUELS)
    (site / "peat/index.html").unlink()
    assert {("coal/index.html", "../peat/index.html"), ("assets/search/terms-0.js", "peat/index.html")} <= set(
        broken_links(site)
    )


def test_each_download_holds_the_vocabulary(site):
    turtle = rdflib.Graph().parse(site / "downloads/vocabulary.ttl")
    assert len(set(turtle.subjects(RDF.type, SKOS.Concept))) == 6
    for extension in ("rdf", "nt", "jsonld"):
        assert isomorphic(turtle, rdflib.Graph().parse(site / f"downloads/vocabulary.{extension}"))
    assert "Уголь" in [
        each["150"]["a"] for each in judges.marc_records(site / "downloads/vocabulary.mrc") if "150" in each
    ]
    assert "Уголь" in [each.label("ru") for each in bridge.read(site / "downloads/vocabulary.iso")]
    assert len(rdflib.Graph().parse(site / "downloads/ontology.ttl")) > 0


def test_void_counts_the_dump_that_it_names(site):
    void, dataset = rdflib.Graph().parse(site / "void.ttl"), rdflib.URIRef(f"{BASE}void.ttl#dataset")
    assert rdflib.URIRef(f"{BASE}downloads/vocabulary.nt") in void.objects(dataset, VOID.dataDump)
    assert void.value(dataset, VOID.triples).value == len(rdflib.Graph().parse(site / "downloads/vocabulary.nt"))
    assert str(void.value(dataset, VOID.uriSpace)) == BASE
    assert str(void.value(dataset, DCTERMS.license)) == "https://creativecommons.org/licenses/by/4.0/"


def test_the_skosmos_entry_names_the_scheme_and_its_languages(site):
    graph = rdflib.Graph().parse(site / "skosmos.ttl")
    entry = graph.value(None, RDF.type, SKOSMOS.Vocabulary)
    assert entry.endswith("#t")
    assert sorted(map(str, graph.objects(entry, SKOSMOS.language))) == ["de", "en", "ru"]
    assert str(graph.value(entry, SKOSMOS.defaultLanguage)) == "ru"
    assert str(graph.value(entry, SKOSMOS.mainConceptScheme)) == f"{BASE}scheme"


def locations(path):
    return etree.parse(path).xpath("//*[local-name()='loc']/text()")


def test_the_sitemap_lists_every_page(site):
    pages = [BASE + name.removesuffix("index.html") for name in files(site) if name.endswith(".html")]
    assert sorted(locations(site / "sitemap.xml")) == sorted(pages)


def test_a_long_sitemap_is_cut_into_parts(tmp_path, monkeypatch):
    monkeypatch.setattr(metadata, "URLS_PER_SITEMAP", 20)
    site, _ = published(tmp_path, FUELS)
    assert locations(site / "sitemap.xml") == [f"{BASE}sitemap-part1.xml", f"{BASE}sitemap-part2.xml"]
    assert len(locations(site / "sitemap-part1.xml")) == 20


def built(folder, run, *entries):
    SiteFolder(folder).replace(render_site(Vocabulary(entries=list(entries)), run))


def concept(text, *links, **facts):
    return Concept(key=text, labels=[Label(text, "ru")], links=list(links), **facts)


def test_narrower_terms_are_grouped_by_aspect(tmp_path, run):
    kinds = {"Приёмные": "2", "Рамочные": "1", "Передающие": "2", "Прочие": ""}
    aspects = [Note(NoteKind.ASPECT, "по форме", mark="1"), Note(NoteKind.ASPECT, "по назначению", mark="2")]
    links = [Link(LinkKind.NARROWER, text, mark=mark) for text, mark in kinds.items()]
    built(tmp_path, run, concept("Антенны", *links, notes=aspects), *map(concept, kinds))
    shown = facts(page(tmp_path / "Антенны"))
    assert shown["Нижестоящие понятия"] == ["Прочие", "по форме", "Рамочные", "по назначению", "Передающие", "Приёмные"]
    assert "Аспект" not in shown


def test_a_term_replaced_by_a_combination_has_a_page_and_an_index_line(tmp_path, run):
    links = [Link(LinkKind.USE_TOGETHER, "Добыча"), Link(LinkKind.USE_TOGETHER, "Торф")]
    compound = Ascriptor(key="Торфодобыча", labels=[Label("Торфодобыча", "ru")], links=links)
    built(tmp_path, run, compound, concept("Добыча"), concept("Торф"))
    assert facts(page(tmp_path / "Торфодобыча"))["Используйте вместе"] == ["Добыча", "Торф"]
    assert facts(page(tmp_path / "Торф"))["В комбинации заменяет"] == ["Торфодобыча"]
    assert texts(page(tmp_path / "alphabetical/ru"), "//main//li")[-1] == "Торфодобыча исп. вместе Добыча + Торф"


def test_an_index_form_is_filed_in_the_index_but_not_shown_on_the_page(tmp_path, run):
    pumps = concept("Вакуумные насосы")
    pumps.labels.append(Label("Насосы вакуумные", "ru", LabelRole.HIDDEN, LabelKind.INDEX_FORM))
    built(tmp_path, run, pumps)
    assert texts(page(tmp_path / "alphabetical/ru"), "//main//li")[-1] == "Насосы вакуумные см. Вакуумные насосы"
    assert "Синонимы" not in facts(page(tmp_path / "Вакуумные насосы"))


def test_a_classification_goes_by_its_notations(tmp_path):
    rubrics = {"1.10": "Азот", "1.2": "Бор", "1.1": "Водород"}
    turtle = ':c1 a skos:Concept ; skos:notation "1" ; skos:prefLabel "Химия"@ru .' + "".join(
        f':c{code} a skos:Concept ; skos:notation "{code}" ; skos:prefLabel "{text}"@ru ; skos:broader :c1 .'
        for code, text in rubrics.items()
    )
    site, _ = published(tmp_path, turtle)
    assert facts(page(site / "c1"))["Нижестоящие понятия"] == ["1.1 Водород", "1.2 Бор", "1.10 Азот"]


def test_long_lists_are_paged_and_no_page_carries_them_whole(tmp_path, run):
    names = [f"Скважина {n}" for n in range(1, 451)]
    built(tmp_path, run, concept("Скважины", *(Link(LinkKind.NARROWER, name) for name in names)), *map(concept, names))
    parent = page(tmp_path / "Скважины")
    assert facts(parent)["Нижестоящие понятия"] == [*names[:50], "Весь список (450)"]
    assert len(json.loads(embedded(parent))["@graph"][0]["skos:narrower"]) == 200
    assert len(list(rdflib.Graph().parse(tmp_path / "Скважины/index.ttl").objects(None, SKOS.narrower))) == 450
    listed = follow(tmp_path / "Скважины", parent, "Весь список (450)")
    assert texts(page(listed / "3"), "//main/ul/li") == names[400:]
    assert texts(page(tmp_path / "alphabetical/ru/2"), "//main//li") == [*names[400:], "Скважины"]
    assert broken_links(tmp_path) == []


def test_labels_stay_text_and_only_web_addresses_become_links(tmp_path):
    label = "</script><script>alert('{{ 1 }}')</script><!-- & \u2028"
    site, _ = published(
        tmp_path,
        f""":scheme a skos:ConceptScheme ; skos:prefLabel "{label}"@ru .
        :a a skos:Concept ; skos:prefLabel "{label}"@ru ; skos:definition "{label}"@ru ; skos:notation "{label}" ;
            skos:exactMatch <javascript:alert(1)>, <data:text/html,x> ; skos:narrower <javascript:alert(2)> .
        <javascript:alert(2)> a skos:Concept ; skos:prefLabel "Сценарий"@ru .""",
    )
    assert page(site / "a").xpath("string(//h1)") == label
    assert json.loads(embedded(page(site / "a")))["@graph"][0]["skos:prefLabel"]["@value"] == label
    assert facts(page(site / "a"))["Точные соответствия"] == ["javascript:alert(1)", "data:text/html,x"]
    assert broken_links(site) == []
    for name in files(site):
        if name.endswith((".html", ".js")):
            assert not re.search('<script>alert|<!--|href="(javascript|data):', (site / name).read_text("utf-8"))


def test_awkward_uris_all_get_pages_inside_the_folder(tmp_path):
    names = [*AWKWARD_NAMES, *NO_FOLDER_NAMES, "%2E%2E%2Fout", "en.html", "index.html", "doc#a", "doc#b"]
    site, report = published(tmp_path, named_by_place(names))
    index = site / "alphabetical-2/ru"
    for place in range(len(names)):
        assert texts(page(follow(index, page(index), f"Термин {place}")), "//h1") == [f"Термин {place}"]
    assert broken_links(site) == []
    assert sorted(each.name for each in tmp_path.iterdir()) == ["source.ttl", "t"]
    assert codes(report).count("uri-without-folder") == 7


def test_concepts_outside_the_base_get_pages_and_one_warning(tmp_path):
    site, report = published(tmp_path, FUELS, "https://library.example/fuel/")
    fuel = follow(site / "hierarchy", page(site / "hierarchy"), "Топливо")
    assert facts(page(fuel))["URI"] == [f"{BASE}fuel"]
    assert (codes(report).count("uri-outside-site"), report.exit_code) == (1, 0)


def test_a_property_that_rdfxml_cannot_write_costs_only_that_syntax(tmp_path):
    site, report = published(tmp_path, ':a a skos:Concept ; skos:prefLabel "А"@ru ; <https://example.org/p/1> "x" .')
    assert "download-incomplete" in codes(report)
    assert "<https://example.org/p/1>" in (site / "a/index.ttl").read_text("utf-8")
    assert (None, SKOS.prefLabel, rdflib.Literal("А", "ru")) in rdflib.Graph().parse(site / "a/index.rdf")
    assert broken_links(site) == []


@pytest.mark.parametrize(
    ("label", "language", "opens_in"),
    [('"Торф"@ru', None, "ru"), ('"Торф"', None, "ru"), ('"Torf"@de', None, "en"), ('"Торф"@ru', "en", "en")],
)
def test_the_site_opens_in_the_vocabularys_language_unless_told(tmp_path, label, language, opens_in):
    site, _ = published(tmp_path, f":a a skos:Concept ; skos:prefLabel {label} .", language=language)
    assert page(site / "a").get("lang") == opens_in
    assert broken_links(site) == []


def test_every_kind_of_link_has_its_words():
    words = load_wording("en")
    assert set(LinkKind) <= {*words["link"], *words["referral"]}


@pytest.mark.parametrize("kind", NoteKind)
def test_every_kind_of_note_is_shown(kind, run):
    vocabulary = Vocabulary(entries=[concept("Торф", notes=[Note(kind, "текст примечания")])])
    html = next(content for path, content in render_site(vocabulary, run) if path == "Торф/index.html")
    assert ">текст примечания</span>" in html


def test_a_kind_of_note_with_no_words_of_its_own_comes_last_under_its_name(tmp_path, run, monkeypatch):
    for interface in ("ru", "en"):
        monkeypatch.setitem(load_wording(interface), "note", {"created": "Создано"})
    notes = [Note(NoteKind.FREQUENCY, "12"), Note(NoteKind.CREATED, "20240131")]
    built(tmp_path, run, concept("Торф", notes=notes))
    assert list(facts(page(tmp_path / "Торф")).items())[:2] == [("Создано", ["2024-01-31"]), ("частота", ["12"])]
    assert facts(page(tmp_path / "Торф" / "en.html"))["frequency"] == ["12"]


def test_the_command_writes_the_same_bytes_on_every_run(tmp_path, examples):
    def publish(seed):
        arguments = "publish", examples / "thesaurus.iso", "-o", tmp_path / "site", "--base-uri", BASE
        assert command(*arguments, env=os.environ | {"PYTHONHASHSEED": seed}).returncode == 0
        return {name: (tmp_path / "site" / name).read_bytes() for name in files(tmp_path / "site")}

    assert publish("1") == publish("2")
    assert broken_links(tmp_path / "site") == []


def test_a_damaged_record_is_kept_beside_the_site(tmp_path, examples):
    damaged = b"00030" + b"x" * 24 + b"\x1d"
    (tmp_path / "in.iso").write_bytes((examples / "thesaurus.iso").read_bytes() + damaged)
    report = bridge.publish(tmp_path / "in.iso", tmp_path / "site", base_uri=BASE)
    assert (report.rejected, report.exit_code) == (1, 1)
    with pytest.raises(bridge.BridgeError, match="is an input"):
        bridge.publish(tmp_path / "site.rejects", tmp_path / "site", base_uri=BASE)
    assert (tmp_path / "site.rejects").read_bytes() == damaged


@pytest.mark.parametrize(
    ("content", "settings", "cause"),
    [
        ("Пушкин, Александр Сергеевич (1799—1837).\n", {}, "holds headings, and only a vocabulary"),
        ("<https://example.org/a> <https://example.org/b> 1 .\n", {"from_format": "turtle"}, "no concepts|no SKOS"),
        ("", {"language": "de"}, "no language 'de'; use ru or en"),
    ],
)
def test_what_cannot_be_published_is_refused_and_nothing_is_written(tmp_path, content, settings, cause):
    (tmp_path / "in.txt").write_text(content, encoding="utf-8")
    with pytest.raises(bridge.BridgeError, match=cause):
        bridge.publish(tmp_path / "in.txt", tmp_path / "site", base_uri=BASE, **settings)
    assert files(tmp_path) == ["in.txt"]


@pytest.mark.parametrize(
    ("name", "base"),
    [
        ("skos/unesco-thesaurus-2016.ttl", "http://vocabularies.unesco.org/thesaurus/"),
        ("constructed/folia-grnti.cp1251.iso", BASE),
        *((f"skosmos/{name}.ttl", BASE) for name in ("cycle", "groups", "multiple-schemes", "nolang", "test", "xl")),
    ],
)
def test_real_vocabularies_publish_with_no_broken_link(tmp_path, corpus, name, base):
    report = bridge.publish(corpus / name, tmp_path, base_uri=base)
    assert report.rejected == 0
    assert broken_links(tmp_path) == []
