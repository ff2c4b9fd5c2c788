from copy import deepcopy

import pytest

from bridge.model.kinds import EntryKind, LabelRole, LinkKind, NoteKind, SchemeKind
from bridge.model.references import complete, copy_and_complete, get_uri
from bridge.model.vocabulary import Ascriptor, Concept, Group, Label, Link, Note, Scheme, Vocabulary
from tests.support import codes


def concept(name, *links, code="", sort=Concept, **more):
    return sort(labels=[Label(name, "ru")], links=list(links), notations=[code] * bool(code), **more)


def broader(text):
    return Link(LinkKind.BROADER, text=text)


def completed(run, *entries, kind=None):
    return complete(Vocabulary([Scheme(kind=kind)], list(entries)), run)


def links(entry):
    return [(str(link.kind), link.target, link.implied) for link in entry.links]


def test_a_key_comes_from_the_uri_or_the_code_or_the_identifier_or_the_headword(run):
    vocabulary = completed(
        run,
        concept("А", code="1", id="i1", uri="https://example.com/a"),
        concept("Б", code="С 03", id="i2"),
        concept("В", id="i3"),
        concept("Сварка / пайка?"),
    )
    assert [get_uri(each, run).removeprefix("https://example.org/t/") for each in vocabulary] == [
        "scheme",
        "https://example.com/a",
        "С_03",
        "i3",
        "Сварка_%2F_пайка%3F",
    ]


def test_a_long_headword_gives_a_key_that_can_be_a_file_name(run):
    first, second = completed(run, concept("я" * 300 + "а"), concept("я" * 300 + "б")).entries
    assert len(first.key.encode()) <= 150
    assert first.key[:70] == second.key[:70] != second.key[-70:]


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_entries_with_one_code_the_lower_identifier_keeps_it(run, order):
    entries = completed(run, *[concept("А", code="7", id="001"), concept("Б", code="7", id="002")][::order]).entries
    assert {entry.label(): entry.key for entry in entries} == {"А": "7", "Б": "002"}
    assert codes(run) == ["repeated-code"]


@pytest.mark.parametrize("spelling", ["ЁМКОСТИ СВАРНЫЕ", "емкости сварные", " Ёмкости  сварные", "Ёмкocти cвapные"])
def test_a_reference_forgives_case_and_spacing_and_latin_twins(run, spelling):
    child, _ = completed(run, concept("Баки", broader(spelling)), concept("Ёмкости сварные", code="1")).entries
    assert links(child) == [("broader", "1", False)]
    assert codes(run) == []


def test_a_dangling_reference_makes_one_concept_however_it_is_spelled(run):
    *_, made = entries = completed(run, concept("А", broader("Насосы")), concept("Б", broader("НАСОСЫ"))).entries
    assert (len(entries), made.label(), made.only_referred_to) == (3, "Насосы", True)
    assert links(made) == [("narrower", "А", True), ("narrower", "Б", True)]
    assert codes(run) == ["dangling-reference"] * 2


def test_homonyms_stay_apart_and_the_one_that_refers_back_is_taken(run):
    *_, child = completed(
        run,
        concept("Ключи", code="1"),
        concept("Ключи", Link(LinkKind.NARROWER, text="Гейзеры"), code="2"),
        concept("Гейзеры", broader("Ключи")),
    ).entries
    assert links(child) == [("broader", "2", False)]
    assert codes(run) == ["homonym", "ambiguous-reference"]


def test_a_qualifier_tells_homonyms_apart(run):
    *_, child = completed(
        run,
        concept("Ключи", code="1", notes=[Note(NoteKind.QUALIFIER, "инструмент")]),
        concept("Ключи", code="2", notes=[Note(NoteKind.QUALIFIER, "родники")]),
        concept("Гейзеры", broader("Ключи (родники)")),
    ).entries
    assert (links(child), codes(run)) == ([("broader", "2", False)], [])


def test_an_absent_code_is_not_resolved_by_a_rubric_of_the_same_name(run):
    link = Link(LinkKind.EQUIVALENT, text="География почв", code="68.05.33")
    rubric, made = completed(run, concept("География почв", link, code="39.19.27")).entries
    assert (rubric.links[0].target, made.notations, made.only_referred_to) == ("68.05.33", ["68.05.33"], True)


def test_a_reference_stays_within_its_scheme(run):
    entries = [concept("А", broader("Б"), scheme="one"), concept("Б", scheme="two", code="2")]
    child, _, made = complete(Vocabulary([Scheme(key="one"), Scheme(key="two")], entries), run).entries
    assert (child.links[0].target, made.scheme) == ("Б", "one")


@pytest.mark.parametrize(
    ("kind", "notations", "parents"),
    [
        (SchemeKind.RUBRICATOR, ["1", "1.1", "1.10", "1.2.3", "2.1"], {"1.1": "1", "1.10": "1", "1.2.3": "1"}),
        (SchemeKind.RUBRICATOR, ["06.00.00", "06.61.00", "06.61.33"], {"06.61.00": "06.00.00", "06.61.33": "06.61.00"}),
        (SchemeKind.UDC, ["62", "621.3", "621.39"], {"621.3": "62", "621.39": "621.3"}),
        (SchemeKind.THESAURUS, ["1", "1.1"], {}),
    ],
)
def test_codes_give_a_rubricator_its_hierarchy(run, kind, notations, parents):
    entries = completed(run, *(concept(code, code=code) for code in notations), kind=kind).entries
    assert {each.key: link.target for each in entries for link in each.links if link.kind == "broader"} == parents


def test_a_stated_hierarchy_is_not_mixed_with_that_of_the_codes(run):
    entries = [concept("А", code="1"), concept("Б", code="1.1"), concept("В", broader("А"), code="2")]
    assert links(completed(run, *entries, kind=SchemeKind.RUBRICATOR).entries[1]) == []


def test_an_inverse_keeps_the_finer_kind_unless_the_other_end_has_spoken(run):
    top, *_ = completed(
        run,
        concept("А", Link(LinkKind.NARROWER, text="В")),
        concept("Б", Link(LinkKind.GENUS, text="А")),
        concept("В", Link(LinkKind.WHOLE, text="А")),
    ).entries
    assert links(top) == [("narrower", "В", False), ("species", "Б", True)]


def test_a_subject_code_makes_a_member_and_a_member_bears_the_code(run):
    group, _, listed = completed(
        run,
        concept("Машины", Link(LinkKind.MEMBER, text="Прессы"), code="09", sort=Group),
        concept("Насосы", notes=[Note(NoteKind.SUBJECT_CODE, "09")]),
        concept("Прессы"),
    ).entries
    assert links(group) == [("member", "Прессы", False), ("member", "Насосы", True)]
    assert [(note.text, note.implied) for note in listed.notes] == [("09", True)]


def test_an_ascriptor_labels_its_descriptor_and_a_rejected_term_is_hidden(run):
    use = [Link(LinkKind.USE, text="Насосы") for _ in range(2)]
    descriptor, *_ = completed(
        run,
        concept("Насосы"),
        concept("Помпы", use[0], sort=Ascriptor),
        concept("Качалки", use[1], sort=Ascriptor, kind=EntryKind.REJECTED_TERM),
    ).entries
    assert [(each.text, each.role, each.implied) for each in descriptor.labels[1:]] == [
        ("Помпы", LabelRole.ALTERNATIVE, True),
        ("Качалки", LabelRole.HIDDEN, True),
    ]


def test_a_completed_vocabulary_is_self_contained_already(run):
    vocabulary = completed(run, concept("А", broader("Б")), concept("В", Link(LinkKind.RELATED, text="А")))
    assert copy_and_complete(vocabulary, run) == vocabulary


def test_a_filtered_list_gets_its_scheme_and_targets_back_and_is_not_changed(run):
    child, _ = completed(run, concept("Баки", broader("Ёмкости")), concept("Ёмкости", code="1")).entries
    before = deepcopy(child)
    whole = copy_and_complete(Vocabulary.of([child]), run)
    assert [(each.key, each.label()) for each in whole] == [("scheme", ""), ("Баки", "Баки"), ("1", "Ёмкости")]
    assert child == before


def test_a_programs_new_items_are_not_given_keys_in_place(run):
    mine = concept("Баки", broader("Ёмкости"))
    assert len(copy_and_complete(Vocabulary.of([mine]), run).entries) == 2
    assert (mine.key, mine.links[0].target) == ("", "")


def test_an_entry_prints_readably(run):
    entry = concept(
        "Антенны", Link(LinkKind.SPECIES, text="УКВ-антенны", mark="1"), code="12", kind=EntryKind.DESCRIPTOR
    )
    entry.notes += [Note(NoteKind.ASPECT, "Диапазон", "ru", "1"), Note(NoteKind.SCOPE, "Кроме\nрамочных", "ru")]
    assert str(entry).splitlines() == [
        "Антенны @ru  (descriptor)",
        "  code     12",
        "  species  УКВ-антенны  <Диапазон>",
        "  scope    Кроме рамочных @ru",
    ]
