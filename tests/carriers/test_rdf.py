import io
import json

import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.carriers.rdf.iris import text_to_segment
from bridge.carriers.rdf.namespaces import RDF, SKOS, TYPE, XSD
from bridge.findings import BridgeError
from bridge.model.graph import Literal, Resource
from bridge.pipeline.formats import FORMATS, Kind
from bridge.pipeline.inputs import Input
from bridge.pipeline.outputs import Writer
from bridge.run import Run
from tests.support import codes

SYNTAXES = {"rdfxml": "xml", "turtle": "turtle", "ntriples": "nt", "jsonld": "json-ld"}
C = "https://example.org/t/торф"


def written(resources, syntax, run):
    writer = Writer(FORMATS[syntax], run)
    return b"".join(writer.join_file([[writer.serialize(each).data for each in resources]], Kind.VOCABULARY))


def read(data, run=None):
    return Input(io.BytesIO(data if isinstance(data, bytes) else data.encode()), run or Run()).graph


def rdf_xml(body, prologue=""):
    return (
        f'{prologue}<rdf:RDF xmlns:rdf="{RDF}" xmlns:s="{SKOS}"><s:Concept rdf:about="{C}">{body}</s:Concept></rdf:RDF>'
    )


texts = st.text(st.sampled_from([*"aЯ <>&\"'\\\n\r\t😀\x85\u2028]"]), max_size=8) | st.just(XSD)
values = (
    st.builds(Literal, texts, st.sampled_from(["", "ru", "pt-BR", "sr-Latn"]), st.just(""))
    | st.builds(Literal, texts, st.just(""), st.sampled_from([XSD + "string", "http://example.org/type"]))
    | st.sampled_from([SKOS + "Concept", "http://example.org/?a=1&b='2'", XSD + "string"])
)
statements = st.lists(
    st.tuples(st.sampled_from([TYPE, SKOS + "note", "http://example.org/p/1a-b"]), values), min_size=1
)


@pytest.mark.parametrize("syntax", SYNTAXES)
@settings(max_examples=40)
@given(statements=statements)
def test_rdflib_and_we_read_back_what_is_written(syntax, statements):
    data = written([Resource(C, statements)], syntax, Run())
    assert set(read(data)[C]) == set(statements)
    theirs = rdflib.Graph().parse(data=data, format=SYNTAXES[syntax]).predicate_objects(rdflib.URIRef(C))
    assert {
        (str(p), Literal(str(o), o.language or "", str(o.datatype or "")) if isinstance(o, rdflib.Literal) else str(o))
        for p, o in theirs
    } == set(statements)


def test_rdf_xml_has_an_element_for_each_concept(run):
    resource = Resource(C, [(TYPE, SKOS + "Concept"), (SKOS + "prefLabel", Literal("Торф", "ru"))])
    assert (
        f'  <skos:Concept rdf:about="{C}">\n    <skos:prefLabel xml:lang="ru">Торф</skos:prefLabel>\n  </skos:Concept>'
        in written([resource], "rdfxml", run).decode()
    )


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_quotes_and_blanks_cannot_break_out_of_an_iri(run, syntax):
    data = written([Resource('http://example.org/a "b"> .', [(SKOS + "related", "_:b1")])], syntax, run)
    assert list(rdflib.Graph().parse(data=data, format=SYNTAXES[syntax]).subjects()) == [
        rdflib.URIRef("http://example.org/a%20%22b%22%3E%20.")
    ]
    assert set(codes(run)) == {"iri-repaired"}


def test_any_text_is_one_path_segment():
    assert [text_to_segment(text) for text in ("06.70", "Торф (сырьё)", "a/b#c", "..")] == [
        "06.70",
        "Торф%20%28сырьё%29",
        "a%2Fb%23c",
        "%2E%2E",
    ]


@pytest.mark.parametrize(
    "data",
    [
        rdf_xml('<s:note xml:lang="">Сварка\r\nтрением</s:note>'),
        rdf_xml("<s:note>Сварка\nтрением</s:note>", '<?xml version="1.0" encoding="windows-1251"?>').encode("cp1251"),
        rdf_xml("<s:note>Сварка\nтрением</s:note>", '<?xml version="1.0" encoding="UTF-16"?>').encode("utf-16"),
        rdf_xml("<s:note>&w;\nтрением</s:note>", '<!DOCTYPE rdf:RDF [<!ENTITY w "Сварка">]>'),
        f'\ufeff# note\nPREFIX s: <{SKOS}>\n<{C}> a s:Concept; s:note "Сварка\\nтрением".',
    ],
    ids=["empty language", "cp1251", "utf-16", "entity", "turtle with bom"],
)
def test_what_pyoxigraph_alone_refuses_is_read(data):
    assert read(data) == {C: [(TYPE, SKOS + "Concept"), (SKOS + "note", Literal("Сварка\nтрением"))]}


def test_a_relative_iri_takes_the_placeholder_base_with_a_warning():
    run = Run()
    assert list(read("<A> a <B> .", run)) == ["https://example.org/gost-bridge/A"]
    assert codes(run) == ["no-base-uri"]


@pytest.mark.parametrize("syntax", ["rdfxml", "jsonld", "turtle"])
def test_a_truncated_file_is_an_error(run, syntax):
    data = written([Resource(C, [(SKOS + "note", Literal("peat"))] * 2)], syntax, run).rstrip()
    for lost in range(1, 40):
        with pytest.raises(BridgeError, match="cut short"):
            read(data[:-lost])


def test_entities_may_not_multiply():
    entities = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(10))
    with pytest.raises(BridgeError, match="limit on XML entity expansion"):
        read(rdf_xml("<s:note>&e10;</s:note>", f'<!DOCTYPE rdf:RDF [<!ENTITY e0 "x">{entities}]>'))


def test_an_external_entity_is_not_fetched(tmp_path):
    (tmp_path / "secret").write_text("secret")
    doctype = f'<!DOCTYPE rdf:RDF [<!ENTITY e SYSTEM "{(tmp_path / "secret").as_uri()}">]>'
    with pytest.raises(BridgeError, match="none is ever fetched"):
        read(rdf_xml("<s:note>&e;</s:note>", doctype))


def test_a_remote_context_is_not_fetched(tmp_path):
    (tmp_path / "context.jsonld").write_text('{"@context": {}}')
    with pytest.raises(BridgeError, match="paste the context into the file"):
        read(json.dumps({"@context": (tmp_path / "context.jsonld").as_uri(), "@id": C}))


@pytest.mark.parametrize(
    "data",
    [
        '{"@id": "http://a", "http://p": ' + '{"http://p": ' * 300 + "1" + "}" * 301,
        '{"@id": "http://a", "http://p": ' + "[" * 100_000 + "]" * 100_000 + "}",
        rdf_xml("<s:related><s:Concept>" * 300 + "</s:Concept></s:related>" * 300),
    ],
    ids=["json", "very deep json", "xml"],
)
def test_nesting_has_a_limit(data):
    with pytest.raises(BridgeError, match="limit"):
        read(data)
