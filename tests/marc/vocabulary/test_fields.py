"""Single fields: the fast paths of their readers, and the kinds of note that have no field."""

from dataclasses import asdict

import pytest

from bridge.marc.vocabulary import read, write
from bridge.model.kinds import NoteKind
from bridge.model.references import complete
from bridge.model.vocabulary import Concept, Label, Note, Scheme, Vocabulary
from tests.marc.vocabulary.records import copies, new_run, topic, vocabulary_of


def read_facts(*lines):
    """The labels and links of a record with these fields, less their residue."""
    fuel = topic("2", "024 7#$ahttps://example.org/fuel$2uri", "150 ##$aТопливо")
    entry = vocabulary_of(topic("1", *lines), fuel).entries[0]
    return [asdict(fact) | {"residue": ()} for fact in (*entry.labels, *entry.links)]


@pytest.mark.parametrize(
    "line",
    [
        "450 ##$aТорфы",
        "451 ##$a Торфы--Коми ",
        "550 ##$aТопливо",
        "550 ##$wg$a Топливо ",
        "550 ##$whnnn$aТопливо",
        "550 ##$wg$aГорючее$0(RuMoRGB)2",
        "550 ##$aГорючее$0(uri)https://example.org/fuel",
        "551 ##$aКоми$0",
    ],
)
def test_a_fast_path_reads_a_field_as_the_general_path_does(line):
    # A local subfield means nothing to the model, and sends a field down the general path.
    assert read_facts("150 ##$aТорф", line) == read_facts("150 ##$aТорф$9x", f"{line}$9x")


@pytest.mark.parametrize("kind", NoteKind)
def test_a_kind_of_note_with_no_row_in_the_mapping_comes_back(kind):
    run = new_run(overlay={"authority": {"notes": {str(kind): ""}}})
    note = Note(kind, "Сырьё", "ru")
    vocabulary = complete(Vocabulary([Scheme()], [Concept(labels=[Label("Торф", "ru")], notes=[note])]), run)
    assert read(copies(write(vocabulary, run)), run).entries[0].notes == [note]
