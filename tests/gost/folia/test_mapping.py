"""Each entry of a user's mapping file takes effect, or is refused."""

import pytest

from bridge.findings import MappingError
from bridge.gost import folia
from bridge.gost.folia.mapping import FoliaMapping
from bridge.messages import translate
from bridge.model.kinds import LinkKind, NoteKind
from bridge.model.references import copy_and_complete
from bridge.model.vocabulary import Concept, Group, Label, Link, Note, Vocabulary
from tests.folia_support import new_run, own_lines, source


def write_entries(entries, run):
    return list(folia.write(copy_and_complete(Vocabulary([], entries), run), run))


def test_a_user_can_say_what_a_local_tag_holds():
    run = new_run(overlay={"folia": {"tags": {"315": {"note": "subject-code"}}}})
    vocabulary = folia.read(source("100/rus Машины|150 09|320 D", "100/rus Насосы|150 1|315 09"), run)
    assert [link.target for link in vocabulary.entries[0].links] == ["1"]
    assert own_lines(folia.write(vocabulary, run))["Насосы"] == ["150 1", "315 09"]


@pytest.mark.parametrize(
    ("overlay", "key"),
    [
        ({"tags": {"315": {"note": "colour"}}}, "folia.tags.315.note"),
        ({"tags": {"016": {"form": "("}}}, "folia.tags.016.form"),
        ({"default_language": "по-русски"}, "folia.default_language"),
        ({"defaults": {"812": "вчера"}}, "folia.defaults.812"),
        ({"identifier_prefix": "643"}, "folia.identifier_prefix"),
        ({"tags": {"520": {"note": "scope"}}}, "folia.tags.520.note"),
        ({"tags": {"100": {"label": "synonym"}}}, "folia.tags.100.label"),
        ({"tags": {"811": {"note": "scope"}}}, "folia.tags.811.note"),
        ({"tags": {"811": {"source": False}}}, "folia.tags.811.source"),
        ({"tags": {"434": {"cites": "code"}}}, "folia.tags.434.cites"),
        ({"tags": {"402": {"otherwise": "999"}}}, "folia.tags.402.otherwise"),
        ({"tags": {"402": {"otherwise": "520"}}}, "folia.tags.402.otherwise"),
        ({"nearest_tags": {"history": "520"}}, "folia.nearest_tags.history"),
        ({"entry_types": {"I": "descriptor"}}, "folia.entry_types.I"),
        ({"source_types": {"Z": "thesaurus"}}, "folia.source_types.Z"),
        ({"usual_entry_types": {"T": "B"}}, "folia.usual_entry_types.T"),
    ],
)
def test_a_mistake_in_the_mapping_is_named(overlay, key):
    run = new_run(overlay={"folia": overlay})
    with pytest.raises(MappingError, match=key):
        list(folia.write(folia.read(source("100/rus А"), run), run))


def test_a_tag_can_be_given_another_kind_of_fact():
    run = new_run(overlay={"folia": {"tags": {"589": {"link": "", "note": "change"}}}})
    (entry,) = folia.read(source("100/rus А|589 Изменено"), run).entries
    assert entry.notes == [Note(NoteKind.CHANGE, "Изменено")]


def test_a_made_up_type_follows_the_users_letters():
    run = new_run(overlay={"folia": {"entry_types": {"D": "other", "Z": "systematic-group"}}})
    (record,) = write_entries([Group(labels=[Label("А", "ru")])], run)
    assert record.get("320") == "Z"


def test_a_link_keeps_its_tag_when_the_tag_is_given_a_pattern():
    run = new_run(overlay={"folia": {"tags": {"520": {"form": "[А-Я]+"}}}})
    child = Concept(labels=[Label("Б", "ru")], links=[Link(LinkKind.BROADER, text="А")])
    assert own_lines(write_entries([Concept(labels=[Label("А", "ru")]), child], run))["Б"] == ["520/rus А"]


@pytest.mark.parametrize("kind", NoteKind)
def test_a_kind_of_note_comes_back_even_if_no_tag_holds_it(run, kind):
    tags = {tag: {"note": ""} for tag, row in run.mapping("folia")["tags"].items() if row.get("note") == kind}
    run = new_run(overlay={"folia": {"tags": tags}})
    note = Note(kind, "Текст", "ru")
    (entry,) = folia.read(write_entries([Concept(labels=[Label("А", "ru")], notes=[note])], run), run).entries
    assert entry.notes == [note]


def test_a_field_is_named_in_the_language_of_the_message():
    rows = new_run(overlay={"folia": {"tags": {"315": {"note": "subject-code"}}}}).once(FoliaMapping).rows
    assert rows["030"].display_name == "field 030 (comment)"
    assert translate(rows["030"].display_name, "ru") == "поле 030 («Комментарий»)"
    assert rows["315"].display_name == "field 315"
