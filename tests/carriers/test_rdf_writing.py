"""Whatever the model holds, each syntax is written so that strict parsers take it, and read the same IRIs from it."""

import random
import shutil
import subprocess

import pyoxigraph
import pytest
import rdflib

from bridge.carriers.rdf import jsonld, ntriples, rdfxml, turtle
from bridge.carriers.rdf.iris import make_valid_iri
from bridge.carriers.rdf.language_tags import is_well_formed
from bridge.carriers.rdf.namespaces import RDF, SKOS, TYPE
from bridge.findings import BridgeError
from bridge.model.graph import Literal, Resource
from bridge.run import Options, Run

WRITERS = {"nt": ntriples, "ttl": turtle, "rdf": rdfxml, "jsonld": jsonld}
STARTS = ["http://e.org/", "http://e.org", "http://", "http://[::1]", "urn:", "gb:", "dc:", "skos:", "xsd://", "", SKOS]
PIECES = [*"aя1/?#%[]:@ <>\"'&\\{|^`\t\n\x00\x7f\x85\xa0\u2028²中\ue000\ufdd0\ufffd\uffff😀\U000e0001", "%41", "%C3%A9"]
SUBTAGS = ["en", "RU", "x", "i", "a", "Latn", "419", "1996", "abcdefghi", "", "я", "e n", '"', "rus", "klingon"]


def make_text(chance):
    return "".join(chance.choices(PIECES, k=chance.randrange(5)))


def make_iri(chance):
    return chance.choice(STARTS) + make_text(chance)


def make_tag(chance):
    return "-".join(chance.choices(SUBTAGS, k=chance.randint(1, 4)))


def make_resources():
    chance = random.Random(13)
    return [
        Resource(
            make_iri(chance),
            [
                (TYPE, make_iri(chance)),
                (make_iri(chance) + "/" + make_text(chance) + "p", make_iri(chance)),
                (SKOS + "note", Literal("a", make_tag(chance))),
                (SKOS + "example", Literal("a", "", make_iri(chance))),
            ],
        )
        for _ in range(300)
    ]


def write(resources, extension):
    writer, run = WRITERS[extension], Run(Options(base_uri="http://base.org/"))
    body = getattr(writer, "BETWEEN", "").join(writer.serialize(resource, run) for resource in resources)
    return (getattr(writer, "HEAD", "") + body + getattr(writer, "TAIL", "")).encode()


def parse_strictly(data, extension):
    return {str(quad) for quad in pyoxigraph.parse(data, pyoxigraph.RdfFormat.from_extension(extension))}


def parse_with_rapper(data, extension):
    syntax = {"nt": "ntriples", "ttl": "turtle", "rdf": "rdfxml"}[extension]
    done = subprocess.run(["rapper", "-q", "-i", syntax, "-", "x:"], input=data, capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (0, b"")
    return parse_strictly(done.stdout, "nt")


def is_taken(build):
    try:
        build()
    except ValueError:
        return False
    return True


@pytest.mark.parametrize("extension", ["ttl", "rdf", "jsonld"])
def test_a_strict_parser_reads_the_same_from_every_syntax(extension):
    expected = parse_strictly(write(make_resources(), "nt"), "nt")
    assert len(expected) > 1100
    assert parse_strictly(write(make_resources(), extension), extension) == expected


@pytest.mark.skipif(not shutil.which("rapper"), reason="rapper is not installed")
@pytest.mark.parametrize("extension", ["nt", "ttl", "rdf"])
def test_rapper_reads_every_statement(extension):
    expected = parse_strictly(write(make_resources(), "nt"), "nt")
    assert len(parse_with_rapper(write(make_resources(), extension), extension)) == len(expected)


@pytest.mark.parametrize("extension", WRITERS)
def test_control_characters_leave_the_file_valid(extension):
    text = "".join(map(chr, [*range(0xA1), 0x2028, 0xFFFE, 0xFFFF]))
    data = write([Resource("x:a", [(SKOS + "note", Literal(text))])], extension)
    assert len(parse_strictly(data, extension)) == 1
    if extension != "jsonld" and shutil.which("rapper"):
        assert len(parse_with_rapper(data, extension)) == 1


def test_an_iri_is_changed_only_if_a_strict_parser_refuses_it(run):
    chance = random.Random(5)
    for iri in (make_iri(chance) + make_text(chance) for _ in range(5000)):
        valid = make_valid_iri(iri, run)
        assert pyoxigraph.NamedNode(valid).value == valid
        assert (valid == iri) == is_taken(lambda iri=iri: pyoxigraph.NamedNode(iri)), iri


def test_a_tag_is_well_formed_only_if_a_strict_parser_takes_it():
    chance = random.Random(5)
    for tag in filter(None, (make_tag(chance) for _ in range(5000))):
        assert is_well_formed(tag) == is_taken(lambda tag=tag: pyoxigraph.Literal("a", language=tag)), tag


def test_rdflib_takes_no_scheme_for_a_prefix():
    data = write([Resource("gb:1", [(TYPE, "dc:a"), ("skos:b", "xsd:c"), (SKOS + "related", "owl:d")])], "jsonld")
    assert {tuple(map(str, triple)) for triple in rdflib.Graph().parse(data=data, format="json-ld")} == {
        ("gb:1", TYPE, "dc:a"),
        ("gb:1", "skos:b", "xsd:c"),
        ("gb:1", SKOS + "related", "owl:d"),
    }


@pytest.mark.parametrize("name", ["x:p/1", "x:p/", "x:caf%C3%A9", "x:m²", RDF + "li", RDF + "about"])
def test_rdf_xml_refuses_a_property_that_it_cannot_name(name):
    with pytest.raises(BridgeError, match="write Turtle"):
        write([Resource("x:a", [(name, "x:b")])], "rdf")
