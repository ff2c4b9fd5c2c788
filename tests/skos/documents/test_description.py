import pytest

from bridge.carriers.rdf.namespaces import DCTERMS
from bridge.findings import MappingError
from bridge.model.document import Document
from bridge.model.graph import Literal
from bridge.model.record import Field
from bridge.run import Options, Run
from bridge.skos.documents.description import description_to_statements
from bridge.skos.documents.terms import MARC_FIELD

IMPRINT = Field.of("260", "  ", [("a", "М. :"), ("b", "Наука,"), ("c", "1985")])
ABSTRACT = Field.of("520", "  ", [("a", "О торфе")])


def describe(field, rules):
    return description_to_statements(Document(description=[field]), Run(Options(overlay={"pod": {"rdf": rules}})))


def test_a_field_is_a_template_with_a_slot_for_each_dublin_core_value():
    assert describe(IMPRINT, {}) == (
        [(DCTERMS + "publisher", Literal("Наука")), (DCTERMS + "issued", Literal("1985"))],
        [(MARC_FIELD, Literal("1. 260 ##$aМ. :$bНаука*,$c1985*"))],
    )


def test_a_property_of_ours_can_give_way_to_another():
    rules = {"dcterms:abstract": {"marc": []}, "dcterms:description": {"marc": ["520"]}}
    assert describe(ABSTRACT, rules) == ([(DCTERMS + "description", Literal("О торфе"))], [])


@pytest.mark.parametrize(
    ("name", "rule", "problem"),
    [
        ("dcterms:extent", {"subfield": "a"}, "must list MARC tags"),
        ("rdf:type", {"marc": ["655"]}, "rdf:type is already used"),
        ("gb:position", {"marc": ["500"]}, "gb:position is already used"),
        (DCTERMS + "title", {"marc": ["740"]}, "dcterms:title is already used"),
    ],
)
def test_a_rule_that_cannot_work_is_refused(name, rule, problem):
    with pytest.raises(MappingError, match=problem):
        describe(ABSTRACT, {name: rule})
