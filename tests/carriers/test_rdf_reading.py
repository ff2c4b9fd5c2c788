"""RDF as it is published: a fault in a value costs one finding, and a syntax error names its line."""

import gzip
import io
import json
import shutil
import subprocess

import pyoxigraph
import pytest

from bridge.carriers import evidence
from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.rdf import recognition
from bridge.carriers.rdf.namespaces import RDF, SKOS, TYPE
from bridge.carriers.rdf.reading import read_graph
from bridge.findings import BridgeError
from bridge.model.graph import Literal
from bridge.pipeline.inputs import Input
from bridge.run import Run
from tests.support import codes

A, NOTE = "http://e.org/a", SKOS + "note"
LIKE_TURTLE = ["turtle", "trig", "ntriples", "nquads"]
SYNTAXES = [*LIKE_TURTLE, "rdfxml", "jsonld"]


def read(text, syntax, run):
    return read_graph([text.encode()], syntax, Encoding("utf-8"), run)


def rdf_xml(body, attributes=f'rdf:about="{A}"'):
    return (
        f'<?xml version="1.0"?>\n<rdf:RDF xmlns:rdf="{RDF}" xmlns:s="{SKOS}" xmlns:h="http://h.org/"'
        f' xml:base="http://e.org/t">\n<rdf:Description {attributes}>\n{body}\n</rdf:Description></rdf:RDF>'
    )


def spell(syntax, *, tag="en", link="http://e.org/b"):
    """A file in which `A` has a note with this tag, and a link."""
    if syntax == "rdfxml":
        link = link.replace("<", "&lt;").replace('"', "&quot;")
        return rdf_xml(f'<s:note xml:lang="{tag}">x</s:note><s:related rdf:resource="{link}"/>')
    if syntax == "jsonld":
        return json.dumps({"@id": A, NOTE: {"@value": "x", "@language": tag}, SKOS + "related": {"@id": link}})
    end = " <http://e.org/g> .\n" if syntax == "nquads" else " .\n"
    lines = f'<{A}> <{NOTE}> "x"@{tag}{end}<{A}> <{SKOS}related> <{link}>{end}'
    return {"turtle": f"@prefix s: <{SKOS}> .\n{lines}", "trig": f"<http://e.org/g> {{\n{lines}}}"}.get(syntax, lines)


def list_findings(run):
    return [(finding.code, finding.id, finding.field) for finding in run.ledger.findings]


@pytest.mark.parametrize("syntax", SYNTAXES)
@pytest.mark.parametrize(
    ("tag", "language"),
    [
        ("example.com", ""),
        ("ру", ""),
        ("123", ""),
        ("e", ""),
        ("portuguese", ""),
        ("en_US", "en-US"),
        ("en US", "en-US"),
        ("en-", "en"),
        ("en-GB-GB", "en-GB"),
    ],
)
def test_a_bad_language_tag_costs_one_finding(syntax, tag, language, run):
    graph = Input(io.BytesIO(spell(syntax, tag=tag).encode()), run).graph
    assert graph == {A: [(NOTE, Literal("x", language)), (SKOS + "related", "http://e.org/b")]}
    assert list_findings(run) == [("language-tag-repaired" if language else "no-language", A, "skos:note")]


@pytest.mark.parametrize("syntax", SYNTAXES)
@pytest.mark.parametrize(
    ("link", "valid"),
    [
        ('http://e.org/b "c"', "http://e.org/b%20%22c%22"),
        ("http://e.org/?f[a]=5%#b#c", "http://e.org/?f%5Ba%5D=5%25#b%23c"),
        ("http://e.org/docs\\b", "http://e.org/docs%5Cb"),
        ("http://e.org/(1)<2::A>3.0", "http://e.org/(1)%3C2::A%3E3.0"),
        ("http://e.org/a>b", "http://e.org/a%3Eb"),
        ("http://e.org:b/", "http://e.org%3Ab/"),
    ],
)
def test_a_bad_iri_costs_one_finding(syntax, link, valid, run):
    graph = Input(io.BytesIO(spell(syntax, link=link).encode()), run).graph
    assert graph == {A: [(NOTE, Literal("x", "en")), (SKOS + "related", valid)]}
    assert list_findings(run) == [("iri-repaired", A, "skos:related")]


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_a_blank_before_an_iri_does_not_make_it_relative(syntax, run):
    assert read(spell(syntax, link=" http://e.org/b"), syntax, run)[A][1][1] == "http://e.org/b"
    assert codes(run) == ["iri-repaired"]


@pytest.mark.parametrize(
    ("attributes", "body", "subject"),
    [
        ('rdf:ID="06.70"', "", "http://e.org/t#06.70"),
        ('rdf:ID="a b"', "", "http://e.org/t#a%20b"),
        ('rdf:nodeID="1"', '<s:related rdf:nodeID="1"/>', "_:b1"),
        (f'rdf:about="{A}"', '<s:note rdf:ID="1">y</s:note>', A),
        ('rdf:ID="a"', '<s:related><s:Concept rdf:ID="a"/></s:related>', "http://e.org/t#a"),
    ],
)
def test_a_bad_id_costs_one_finding_that_names_its_line(attributes, body, subject, run):
    graph = read(rdf_xml(f"{body}<s:note>x</s:note>", attributes), "rdfxml", run)
    assert (NOTE, Literal("x")) in graph[subject]
    (finding,) = run.ledger.findings
    assert (finding.code, finding.message[:6]) in [("rdf-id-invalid", "line 3"), ("rdf-id-invalid", "line 4")]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("bad_line", [0, 7999])
def test_a_long_file_is_read_whole_wherever_its_fault_is(pack, bad_line, tmp_path, run):
    lines = [f'<http://e.org/{number}> <{NOTE}> "x"@en .\n' for number in range(8000)]
    lines[bad_line] = lines[bad_line].replace("@en", "@en_US")
    (tmp_path / "long").write_bytes(pack("".join(lines).encode()))
    assert len(Input(tmp_path / "long", run).graph) == 8000
    assert list_findings(run) == [("language-tag-repaired", f"http://e.org/{bad_line}", "skos:note")]


def test_json_ld_may_have_a_number_for_an_id_and_null_for_a_language(run):
    text = json.dumps({"@context": {"@base": "http://e.org/"}, "@id": 7, NOTE: {"@value": "x", "@language": None}})
    assert read(text, "jsonld", run) == {"http://e.org/7": [(NOTE, Literal("x"))]}
    assert codes(run) == ["rdf-id-invalid"]


@pytest.mark.parametrize(
    ("body", "statement"),
    [
        ("<s:note>a <![CDATA[<b>]]><!-- c --> d</s:note>", (NOTE, Literal("a <b> d"))),
        ('<s:related resource="#b"/>', (SKOS + "related", "http://e.org/t#b")),
        ('<я:вес xmlns:я="http://e.org/свой/">1</я:вес>', ("http://e.org/свой/вес", Literal("1"))),
    ],
)
def test_sound_rdf_xml_that_the_parsers_stumble_on_is_read_quietly(body, statement, run):
    assert read(rdf_xml(body), "rdfxml", run) == {A: [statement]}
    assert codes(run) == []


XML_LITERALS = [
    ("", ""),
    ("a &amp; <b>c</b> &gt; d", "a &amp; <b>c</b> &gt; d"),
    ("<h:p z='1' a='\"'><h:br/></h:p>", '<h:p xmlns:h="http://h.org/" a="&quot;" z="1"><h:br></h:br></h:p>'),
    ('<p xmlns="http://x.org/">\n <i><u>я</u></i></p>', '<p xmlns="http://x.org/">\n <i><u>я</u></i></p>'),
    ("<![CDATA[<]]><i/>", "&lt;<i></i>"),
]


@pytest.mark.parametrize(("content", "text"), XML_LITERALS)
def test_an_xml_literal_has_only_the_namespaces_that_it_uses(content, text, run):
    data = rdf_xml(f'<s:note xml:lang="en" rdf:parseType="Literal">{content}</s:note>')
    assert read(data, "rdfxml", run) == {A: [(NOTE, Literal(text, "", RDF + "XMLLiteral"))]}


@pytest.mark.skipif(not shutil.which("rapper"), reason="rapper is not installed")
@pytest.mark.parametrize(("content", "text"), XML_LITERALS)
def test_rapper_gives_the_same_xml_literal(content, text):
    data = rdf_xml(f'<s:note rdf:parseType="Literal">{content}</s:note>').encode()
    theirs = subprocess.run(["rapper", "-q", "-", A], input=data, capture_output=True, check=True).stdout
    assert next(pyoxigraph.parse(theirs, pyoxigraph.RdfFormat.N_TRIPLES)).object.value == text


@pytest.mark.parametrize(
    ("syntax", "text", "cause"),
    [
        ("turtle", '<a> <b> "x" .\n<a> <b> "y .\n\n<a> <b> "z" .\n', "closing quotation mark, at line 2"),
        ("ntriples", '<a> <b> "x" .\n<a> <b> "y .\n<a> <b> <c> .\n', "closing quotation mark, at line 2"),
        ("turtle", "<a> <b> <c> .\n<a> <b> <c ;\n <d> <e> .\n", "closing `>`, at line 2"),
        ("turtle", "<a> <b> <c> .\n<a> <b> <c, <d> .\n", "closing `>`, at line 2"),
        ("trig", '<g> {\n<a> <b> "x" <c> <d> .\n}\n', "at line 2"),
        ("nquads", "<a> <b> <c> <g> .\n<a> <b> .\n<a> <b> <c> .\n", "a value is expected.* at line 2"),
        ("rdfxml", rdf_xml('<s:note datatype="a">x</s:note>'), "`rdf:datatype`, at line 4"),
        ("rdfxml", rdf_xml("<note>x</note>"), "<note> has no namespace, at line 4"),
        ("rdfxml", rdf_xml("<s:note>x <h:i>y</h:i></s:note>"), 'parseType="Literal"`, at line 4'),
        ("rdfxml", rdf_xml("<s:note>x</s:not>"), "closed by </not>, at line 4"),
        ("rdfxml", rdf_xml("<s:note>x & y</s:note>"), "`&amp;`, at line 4"),
        ("rdfxml", rdf_xml("<s:note>x</s:note>") + "\n<a/>", "more data after the end, at line 6"),
        ("rdfxml", rdf_xml("", 'rdf:about="a" rdf:ID="b"'), "more than one of .* the resource at line 3"),
        ("jsonld", '{"@id": "a"}\n{"@id" "b"}\n', "a colon is expected, at line 2"),
        ("jsonld", '{}\n{"@graph": [{"@id": "x:a"}, {"@id": "x:b", "@type": 1}]}', "resource x:b, .* at line 2"),
    ],
)
def test_a_syntax_error_names_its_line_and_is_not_called_a_cut(syntax, text, cause, run):
    with pytest.raises(BridgeError, match=f"^it has a syntax error: .*{cause}"):
        read(text, syntax, run)


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_a_file_that_ends_within_a_statement_is_called_cut_short(syntax, run):
    text = spell(syntax)
    for end in range(text.index("related"), text.index("e.org/b") + 8):
        with pytest.raises(BridgeError, match=r"cut short: .* line \d"):
            read(text[:end], syntax, run)


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        *((syntax, "\n<a> <b> " + "<<( <a> <b> " * 30_000 + "<c>" + " )>>" * 30_000 + " .") for syntax in LIKE_TURTLE),
        ("turtle", "\n" + "<< " * 30_000 + "<a>" + " <b> <c> >>" * 30_000 + " <b> <c> ."),
        ("turtle", "\n<a> <b> <c> " + "{| <b> <c> " * 30_000 + "|}" * 30_000 + " ."),
        ("turtle", "\n<a> <b> <c> ~ <r> ."),
        ("rdfxml", rdf_xml('<s:note rdf:parseType="Triple"><s:Concept/></s:note>').replace("\n", "", 2)),
        ("rdfxml", rdf_xml('<s:note rdf:annotation="r">x</s:note>').replace("\n", "", 2)),
        ("jsonld", '{"@id": "x:a", "x:p":\n{"@id": "x:b", "@annotation": {"x:q": 1}}}'),
        ("jsonld", '{"x:q": 1,\n"@id": {"@id": "x:a", "x:p": 1}}'),
    ],
    ids=lambda value: value[:12],
)
def test_a_triple_term_is_refused_with_its_line(syntax, text, run):
    with pytest.raises(BridgeError, match=r"a triple inside a triple .* at line 2$"):
        read(text, syntax, run)


def test_the_signs_of_a_triple_term_are_only_text_in_a_string_an_iri_or_a_comment(run):
    text = f"# <<\n<{A}> <{NOTE}> \"<<a>>\", '''\n{{| \" <<'''@en, <http://e.org/~b#c> ."
    assert [value for _, value in read(text, "turtle", run)[A]] == [
        Literal("<<a>>"),
        Literal('\n{| " <<', "en"),
        "http://e.org/~b#c",
    ]


@pytest.mark.parametrize("opening", ["(", "[ <b> "])
def test_brackets_are_nested_up_to_a_limit(opening, run):
    assert len(read("<a> <b> " + "[ <b> (" * 300 + ") ]" * 300 + " .", "turtle", run)) == 600
    with pytest.raises(BridgeError, match="limit of 50000 levels, at line 2"):
        read("\n<a> <b> " + opening * 60_000, "turtle", run)


def test_terms_that_are_defined_by_each_other_without_end_are_refused(run):
    context = {f"t{place}": f"t{place + 1}:a" for place in range(3000)}
    with pytest.raises(BridgeError, match="nested deeper than the limit"):
        read(json.dumps({"@context": context, "t0": 1}), "jsonld", run)


def test_a_direction_of_writing_is_not_dropped_in_silence(run):
    assert read(spell("turtle", tag="ar--rtl"), "turtle", run)[A][0] == (NOTE, Literal("x", "ar"))
    assert codes(run) == ["text-direction-dropped"]


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        ("trig", f"<x:g> {{ <{A}> a <x:C> }} GRAPH <x:h> {{ <{A}> a <x:C>, <x:D> }}"),
        ("turtle", f"<{A}> a <x:C> . <x:h> {{ <{A}> a <x:D> }}"),
        ("nquads", f"<{A}> <{TYPE}> <x:C> <x:g> .\n<{A}> <{TYPE}> <x:D> _:h .\n"),
        ("ntriples", f"<{A}> <{TYPE}> <x:C> .\n<{A}> <{TYPE}> <x:D> <x:h> .\n"),
    ],
)
def test_named_graphs_are_merged_with_a_warning(syntax, text, run):
    assert read(text, syntax, run) == {A: [(TYPE, "x:C"), (TYPE, "x:D")]}
    assert codes(run) == ["graphs-merged"]


def test_each_line_of_json_ld_has_its_own_context_and_blank_nodes(run):
    lines = [{"@context": {"p": f"x:{name}"}, "@id": "_:n", "p": {"@id": "_:n"}} for name in "ab"]
    graph = read("\r\n\r\n".join(map(json.dumps, lines)), "jsonld", run)
    assert graph == {"_:b1": [("x:a", "_:b1")], "_:b2": [("x:b", "_:b2")]}


@pytest.mark.parametrize("context", ["context.json", [{}, "context.json"], {"@import": "context.json"}])
def test_a_remote_context_is_named_with_its_line(context, run):
    with pytest.raises(BridgeError, match=r"line 2 needs the remote JSON-LD context context\.json"):
        read("{}\n" + json.dumps({"@context": context}), "jsonld", run)


@pytest.mark.parametrize(
    ("text", "syntax"),
    [
        *((spell(syntax), syntax) for syntax in SYNTAXES),
        ('# a {\nPREFIX s: <x:>\ns:a s:b "{", """\n{""" .', "turtle"),
        ("<x:a> <x:b> <x:c> .\n<x:a> <x:b> 1 .\n", "turtle"),
        ("@prefix s: <x:> .\ns:g { s:a s:b s:c }", "trig"),
        ("{ <x:a> a <x:b> }", "trig"),
        ('_:a <x:b> "c ;" .\n_:a <x:b> "d"^^<x:e> <x:g> . # f\n', "nquads"),
        ('<x:a><x:b>"c".\r\n', "ntriples"),
        (f'<!-- <a> --><s:Concept xmlns:s="{SKOS}" xmlns:r="{RDF}" r:about="a"/>', "rdfxml"),
        (f'<collection xmlns:rdf="{RDF}"><record/></collection>', None),
        ("<b> <i> text\n", None),
        ("Base metals\nPrefixes\n", None),
        ("[Москва] a city\n", None),
        ('{"leader": "@id"}', None),
    ],
)
def test_only_the_right_syntax_has_evidence(text, syntax):
    scores = {name: getattr(recognition, f"score_{name}")(text.encode(), Run()) for name in SYNTAXES}
    assert {name for name, score in scores.items() if score >= evidence.FAIR} == {syntax} - {None}
