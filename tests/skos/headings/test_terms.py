import pytest

from bridge.findings import MappingError
from bridge.model.graph import Literal
from bridge.model.heading import Heading, HeadingKind, Part, Role
from bridge.model.residue import Residue
from bridge.run import Options, Run
from bridge.skos.headings import read, write

OWN = "https://example.com/own"
PLACE = Heading(HeadingKind.PLACE, [Part(Role.NAME, "Тула")], residue=[Residue("note", "scope", "Город")])


def run_with(**tables):
    return Run(Options(base_uri="https://example.org/a/", overlay={"headings": tables}))


def test_a_mapped_class_and_note_property_are_written_and_read():
    run = run_with(classes={"place": OWN + "Place"}, notes={"scope": {"property": OWN}})
    _, concept = write(PLACE, run)
    assert OWN + "Place" in [value for _, value in concept.statements]
    assert (OWN, Literal("Город")) in concept.statements
    assert list(read({concept.subject: concept.statements}, run)) == [PLACE]


@pytest.mark.parametrize(
    ("tables", "problem"),
    [
        ({"classes": {"person": "Person"}}, "classes.person.*must be a full IRI"),
        ({"notes": {"scope": {"property": ""}}}, "notes.scope.property.*must be a full IRI"),
        ({"notes": {"scope": {"property": "skos:altLabel"}}}, "skos:altLabel is already used"),
    ],
)
def test_a_class_or_property_that_cannot_work_is_refused(tables, problem):
    with pytest.raises(MappingError, match=problem):
        write(PLACE, run_with(**tables))
