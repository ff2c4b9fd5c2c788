import pytest

from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.rdf.namespaces import PREFIXES
from bridge.carriers.rdf.reading import read_graph
from bridge.quality.skos import check_graph

HEAD = "@prefix : <https://example.org/> .\n" + "".join(f"@prefix {p}: <{iri}> .\n" for p, iri in PREFIXES.items())


def found(run, turtle, severity):
    check_graph(read_graph([(HEAD + turtle).encode()], "turtle", Encoding("utf-8"), run), run)
    return [finding.code for finding in run.ledger.findings if finding.severity == severity]


@pytest.mark.parametrize(
    ("code", "turtle"),
    [
        ("skos-scheme-is-concept", ":a a skos:Concept, skos:ConceptScheme ."),
        ("skos-scheme-is-concept", ":a skos:topConceptOf :s ; skos:broader :s ."),
        ("skos-scheme-is-concept", ":a skos:inScheme :b . :b skos:exactMatch :c ."),
        ("skos-collection-is-concept", ":a skos:narrower :b . :b skos:member :c ."),
        ("skos-collection-is-concept", ":a skos:inScheme :b . :b a skos:OrderedCollection ."),
        ("skos-collection-is-concept", ":a isothes:broaderGeneric :b . :b a isothes:ThesaurusArray ."),
        ("skos-collection-is-concept", ":Set rdfs:subClassOf skos:Collection . :a a :Set, skos:Concept ."),
        ("skos-label-is-concept", ':a skosxl:prefLabel :b . :b skosxl:literalForm "торф"@ru ; a skos:Concept .'),
        ("skos-label-in-two-roles", ':a skos:prefLabel "торф"@ru ; skos:hiddenLabel "торф"@RU .'),
        ("skos-label-in-two-roles", ':a skos:prefLabel "торф" ; skos:altLabel "торф"^^xsd:string .'),
        ("skos-label-in-two-roles", ':a skos:prefLabel "торф"@ru ; skosxl:altLabel [ skosxl:literalForm "торф"@ru ] .'),
        ("skos-label-in-two-roles", ":a skosxl:prefLabel :l ; skosxl:altLabel :l ."),
        (
            "skos-label-in-two-roles",
            ':short rdfs:subPropertyOf skos:altLabel . :a skos:prefLabel "ЭВМ" ; :short "ЭВМ" .',
        ),
        ("skos-two-preferred-labels", ':a skos:prefLabel "торф"@ru, "уголь"@ru .'),
        ("skos-two-preferred-labels", ':a skos:prefLabel "торф"@ru ; skosxl:prefLabel [ skosxl:literalForm "у"@ru ] .'),
        ("skos-two-preferred-labels", ':a skos:prefLabel "торф"@ru ; owl:sameAs :b . :b skos:prefLabel "уголь"@ru .'),
        ("skos-two-literal-forms", ':l skosxl:literalForm "торф"@ru, "peat"@en .'),
        ("skos-related-to-broader", ":a skos:broader :b ; skos:related :b . :b skos:related :a ."),
        ("skos-related-to-broader", ":c isothes:narrowerPartitive :b . :a skos:broadMatch :b . :c skos:related :a ."),
        ("skos-related-to-broader", ":a skos:broader :b ; skos:related :a . :b skos:broader :a ."),
        ("skos-related-to-broader", ":has owl:inverseOf skos:broader . :b :has :a ; skos:relatedMatch :a ."),
        ("skos-match-of-two-kinds", ":a skos:exactMatch :b . :c skos:exactMatch :b ; skos:narrowMatch :a ."),
        ("skos-match-of-two-kinds", ":a skos:exactMatch :b . :b skos:relatedMatch :a ."),
    ],
)
def test_a_breach_is_one_error_however_it_is_entailed(run, code, turtle):
    assert found(run, turtle, "error") == [code]


@pytest.mark.parametrize(
    "turtle",
    [
        ':a skos:prefLabel "colour"@en-GB, "color"@en ; skos:altLabel "color"@en-GB .',
        ':a skos:prefLabel "торф"@ru ; skosxl:prefLabel [ skosxl:literalForm "торф"@ru ] .',
        ":a skos:broader :b . :b skos:broader :a . :c skos:related :c, :a .",
        ":a skos:broader :c . :b skos:broader :c ; skos:related :a .",
        ":a skos:closeMatch :b ; skos:broadMatch :b .",
        ":p rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :p . :a :p :b .",
    ],
)
def test_what_is_only_unusual_is_no_error(run, turtle):
    assert found(run, turtle, "error") == []


@pytest.mark.parametrize(
    ("code", "turtle"),
    [
        ("skos-undefined-term", ':a skos:preflabel "торф"@ru .'),
        ("skos-undefined-term", ":a a skos:Term ."),
        ("skos-wrong-value", ":a skos:prefLabel :b ."),
        ("skos-wrong-value", ':a skos:broader "топливо" .'),
        ("skos-wrong-value", ":a skosxl:prefLabel :l ."),
        ("no-top-concepts", ":s a skos:ConceptScheme . :a skos:inScheme :s ."),
        ("top-concept-has-broader", ":s skos:hasTopConcept :a . :b skos:narrower :a ; skos:inScheme :s ."),
        ("only-transitive-link", ":a skos:broader :b ; skos:broaderTransitive :b, :c ."),
        ("not-http-uri", "<urn:term:1> a skos:Concept ."),
    ],
)
def test_poor_practice_is_one_warning(run, code, turtle):
    assert found(run, turtle, "warning") == [code]


def test_a_clash_of_classes_says_where_each_comes_from(run):
    found(run, ":a skos:narrower :b . :b a skos:Collection .", "error")
    (finding,) = run.ledger.findings
    assert finding.id == "https://example.org/b"
    assert finding.message == (
        "it is both a skos:Concept (it is the value of skos:narrower)"
        " and a skos:Collection (its type is skos:Collection)"
    )


def test_a_clash_is_found_across_ten_thousand_levels(run):
    chain = "".join(f":c{level} skos:broader :c{level - 1} ; skos:related :x .\n" for level in range(1, 10_000))
    assert found(run, chain + ":c0 skos:related :c9999 .", "error") == ["skos-related-to-broader"]
