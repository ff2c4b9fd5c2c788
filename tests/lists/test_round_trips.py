"""Writing the model and reading it again gives the same model."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.model.kinds import EntryKind, LabelKind, LabelRole, LinkKind, NoteKind, SchemeKind
from bridge.model.references import complete
from bridge.model.residue import Residue
from bridge.model.vocabulary import Ascriptor, Concept, Group, Label, Link, Note, Scheme, Vocabulary
from bridge.run import Run
from tests.lists.forms import read_page, read_table, spell_out, write_page, write_table

PIECES = [
    *"аБВс нx10.,;|+-=@'\"(){}<>«»:\n\t\\",
    "см. ",
    " см ",
    "eng: ",
    " | ",
    "{U+0041}",
    " {1}",
    "НАСОСЫ",
    "для",
    " @en",
]
texts = st.lists(st.sampled_from(PIECES), max_size=5).map("".join) | st.sampled_from(
    ["НАСОСЫ", "Насосы", "06.70", "1917"]
)
languages = st.sampled_from(["ru", "ru", "en", "", "pt-BR"])
marks = st.sampled_from(["", "", "", "1", "A", "ab"])
residues = st.builds(
    Residue,
    st.sampled_from(["folia", "table"]),
    st.sampled_from(["301", "ВАК", "код"]),
    texts.map(lambda text: text.replace("\n", "")),
)
details = {"mark": marks, "residue": st.lists(residues, max_size=1).map(tuple)}
label = st.builds(
    Label,
    texts,
    languages,
    st.sampled_from(LabelRole),
    st.sampled_from([LabelKind.PLAIN, LabelKind.FOREIGN_EQUIVALENT]) | st.sampled_from(LabelKind),
    **details,
)
described = {
    "id": st.just("") | texts,
    "labels": st.builds(
        lambda *both: [*both[0], *both[1]],
        st.lists(st.builds(Label, texts, languages), max_size=1),
        st.lists(label, max_size=2),
    ),
    "notes": st.lists(st.builds(Note, st.sampled_from(NoteKind), texts, languages, **details), max_size=2),
    "residue": st.lists(residues, max_size=2),
}


@st.composite
def vocabularies(draw):
    scheme = st.builds(Scheme, kind=st.none() | st.sampled_from(SchemeKind), **described)
    entry = st.sampled_from([Concept, Concept, Ascriptor, Group]).flatmap(
        lambda of: st.builds(
            of,
            kind=st.none() | st.sampled_from(EntryKind),
            notations=st.lists(texts.filter(bool), max_size=2),
            deprecated=st.booleans(),
            **described,
        )
    )
    vocabulary = Vocabulary(draw(st.lists(scheme, min_size=1, max_size=2)), draw(st.lists(entry, max_size=4)))
    for place, each in enumerate(vocabulary.entries):
        each.uri = draw(st.sampled_from(["", "", f"http://example.org/{place}"]))
    complete(vocabulary, Run())
    targets = st.sampled_from(["http://example.com/a;b", "info:x", *(each.key for each in vocabulary.entries)])
    for each in vocabulary.entries:
        each.scheme = draw(st.sampled_from(vocabulary.schemes)).key
        each.links = draw(st.lists(st.builds(Link, st.sampled_from(LinkKind), targets, **details), max_size=3))
    return complete(vocabulary, Run())


@pytest.mark.parametrize("extension", [".csv", ".tsv"])
@settings(max_examples=40)
@given(vocabulary=vocabularies())
def test_any_vocabulary_survives_a_table(vocabulary, extension):
    table = write_table(vocabulary, Run(), extension)
    assert spell_out(read_table(table, Run())) == spell_out(vocabulary), table


@settings(max_examples=60)
@given(vocabulary=vocabularies())
def test_any_vocabulary_survives_a_page(vocabulary):
    page = write_page(vocabulary, Run())
    assert spell_out(read_page(page, Run())) == spell_out(vocabulary), page
