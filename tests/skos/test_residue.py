from hypothesis import given
from hypothesis import strategies as st

from bridge.carriers.rdf.namespaces import DCTERMS, XSD
from bridge.model.graph import Literal, Resource
from bridge.model.residue import Residue
from bridge.skos.residue import residue_to_statements, residue_to_triple, triple_to_residue, values_to_residue

iris = st.sampled_from([DCTERMS + "date", XSD + "date", "xsd:date", f"xsd:{XSD}date", "http://example.org/a b{$}>"])
nodes = iris | st.just("_:b1")
values = (
    nodes
    | st.builds(Literal, st.text(), st.sampled_from(["", "pt-BR"]), st.just(""))
    | st.builds(Literal, st.text(), st.just(""), iris)
)


def test_a_triple_is_kept_as_readable_text():
    assert triple_to_residue((DCTERMS + "issued", Literal("1982", "", XSD + "gYear"))) == (
        "rdf",
        "dcterms:issued",
        '"1982"^^xsd:gYear',
    )


@given(iris, values, st.just("") | nodes)
def test_any_triple_comes_back(predicate, value, subject):
    residue = triple_to_residue((predicate, value), subject)
    assert residue_to_triple(residue, "urn:owner") == Resource(subject or "urn:owner", [(predicate, value)])


def test_order_and_repeats_survive_a_graph():
    residue = [Residue("mekof", "850", "b"), Residue("mekof", "850", "b"), Residue("viniti", "035", "")]
    assert values_to_residue(value for _, value in reversed(residue_to_statements(residue))) == residue
