import pytest

from bridge.findings import MappingError
from bridge.headings import notes
from bridge.model.residue import Residue
from bridge.run import Options, Run

SOURCE = Residue("note", "source@ru", "БСЭ — т. 5")


def run_with_source_rule(**rule):
    return Run(Options(overlay={"headings": {"notes": {"source": rule}}}))


@pytest.mark.parametrize(
    ("rule", "line"),
    [
        ({}, "670 ## $aБСЭ$bт. 5$7(bcp47)ru"),
        ({"tag": "970", "subfields": "x"}, "970 ## $xБСЭ — т. 5$7(bcp47)ru"),
    ],
)
def test_a_note_goes_to_the_field_that_the_mapping_names_and_comes_back(rule, line):
    run = run_with_source_rule(**rule)
    field = notes.residue_to_field(SOURCE, run)
    assert str(field) == line
    assert notes.field_to_residue(field, run) == SOURCE


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *(("tag", tag) for tag in ["", "67", "6700", "005", "040", "100", "400", "884", "667"]),
        *(("subfields", codes) for codes in ["", "$a", "a b", "a7", "а"]),
    ],
)
def test_a_field_from_which_a_note_could_not_come_back_is_refused(key, value):
    with pytest.raises(MappingError, match=f"headings.notes.source.{key}"):
        notes.residue_to_field(SOURCE, run_with_source_rule(**{key: value}))
