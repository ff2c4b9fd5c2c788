"""A row of `[authority]` in a mapping file takes effect in both directions, or is refused."""

import re

import pytest

from bridge.findings import MappingError
from bridge.marc.vocabulary import read, write
from bridge.model.kinds import LabelKind, LabelRole, LinkKind, NoteKind, SchemeKind
from bridge.model.references import complete
from bridge.model.vocabulary import Concept, Label, Link, Note, Scheme, Vocabulary
from tests.marc.vocabulary.records import TOPIC, copies, lines, new_run, record, topic, unordered, vocabulary_of

SYNONYM = Label("Турф", "ru", LabelRole.ALTERNATIVE)
ABBREVIATION = Label("Т.", "ru", LabelRole.ALTERNATIVE, LabelKind.ABBREVIATION)
HIDDEN = Label("Торв", "ru", LabelRole.HIDDEN)
TRANSLATION = Label("Peat", "en", kind=LabelKind.FOREIGN_EQUIVALENT)
MATCH = Link(LinkKind.EXACT_MATCH, "https://example.org/peat")
EXACT_MATCH = "http://www.w3.org/2004/02/skos/core#exactMatch"


def write_and_read_back(table, *facts):
    """The fields that a mapping gives these facts. They must come back under --plain, with no residue to help."""
    peat = Concept(
        id="1",
        labels=[Label("Торф", "ru"), *(fact for fact in facts if isinstance(fact, Label))],
        notes=[fact for fact in facts if isinstance(fact, Note)],
        links=[Link(fact.kind, fact.target) for fact in facts if isinstance(fact, Link)],
    )
    fuel = Concept(id="2", labels=[Label("Топливо", "ru")])
    scheme = Scheme()
    if "classification" in table:
        scheme.kind, peat.notations, fuel.notations = SchemeKind.RUBRICATOR, ["1"], ["2"]
    vocabulary = complete(Vocabulary([scheme], [peat, fuel]), new_run())
    run = new_run(overlay={"authority": table}, plain=True)
    records = copies(write(vocabulary, run))
    assert unordered(read(records, run))["1"]["facts"] == unordered(vocabulary)["1"]["facts"]
    return lines(records[0], but=["00", "040", "084", "1", "884"])


@pytest.mark.parametrize(
    ("name", "template", "label", "field"),
    [
        ("alternative", "950 ##$a*", SYNONYM, "950 ##$aТурф"),
        ("alternative", "9XX ##$a*", SYNONYM, "950 ##$aТурф"),
        ("alternative", "750 #4$a*", SYNONYM, "750 #4$aТурф"),
        ("alternative", "7XX #4$a*", SYNONYM, "750 #4$aТурф"),
        ("abbreviation", "4XX ##$iсокр.$a*", ABBREVIATION, "450 ##$iсокр.$aТ."),
        ("hidden", "450 1#$a*", HIDDEN, "450 1#$aТорв"),
        ("hidden", "750 #7$a*$2local", HIDDEN, "750 #7$aТорв$2local"),
        ("preferred", "4XX ##$a*$5local", TRANSLATION, "450 ##$aPeat$5local$7(bcp47)en"),
        ("preferred", "790 ##$a*", TRANSLATION, "790 ##$aPeat$7(bcp47)en"),
    ],
)
def test_a_label_goes_where_the_mapping_says_and_is_told_from_the_others(name, template, label, field):
    table = {"labels": {name: template}}
    assert write_and_read_back(table, label) == [field]
    assert field in write_and_read_back(table, SYNONYM, ABBREVIATION, HIDDEN, TRANSLATION, MATCH)


def test_a_moved_label_is_read_from_a_foreign_record_and_so_is_the_usual_field():
    run = new_run(overlay={"authority": {"labels": {"alternative": "950 ##$a*"}}})
    original = topic("1", "150 ##$aТорф", "450 ##$aТорфы", "950 ##$aТурф$xДобыча", "950 1#$aместное поле")
    vocabulary = vocabulary_of(original, run=run)
    assert [label.text for label in vocabulary.entries[0].labels] == ["Торф", "Торфы", "Турф--Добыча"]
    assert sorted(lines(next(write(vocabulary, run)))) == sorted(lines(original))


@pytest.mark.parametrize(
    ("table", "facts", "fields"),
    [
        ({"notes": {"definition": "678 ##$a*"}}, [Note(NoteKind.DEFINITION, "Сырьё", "ru")], ["678 ##$aСырьё"]),
        (
            {"notes": {"definition": "680 ##$a*", "example": "680 ##$i*$5local"}},
            [Note(NoteKind.DEFINITION, "А", "ru"), Note(NoteKind.EXAMPLE, "Б", "ru"), Note(NoteKind.SCOPE, "В", "ru")],
            ["680 ##$aА", "680 ##$iБ$5local", "680 ##$iВ"],
        ),
        (
            {"notes": {"grnti": "072 #7$a*$2rugasnti"}},
            [Note(NoteKind.GRNTI, "52.33"), Note(NoteKind.SUBJECT_CODE, "07")],
            ["072 #7$a52.33$2rugasnti", "072 #7$a07$2local"],
        ),
        (
            {"notes": {"citation": "670 1#$a*"}},
            [Note(NoteKind.CITATION, "БСЭ, 1977: т. 26", "ru")],
            ["670 1#$aБСЭ, 1977:$bт. 26"],
        ),
        ({"links": {"broader": {"w": "gnnn"}}}, [Link(LinkKind.BROADER, "2")], ["550 ##$wgnnn$aТопливо"]),
        (
            {"links": {"exact-match": {"indicators": "#7", "w": "b", "ru": "То же:"}}},
            [MATCH],
            [f"750 #7$wb$iТо же:$4{EXACT_MATCH}$0https://example.org/peat"],
        ),
        ({"links": {"exact-match": {"tag": "5XX"}}}, [MATCH], [f"550 ##$4{EXACT_MATCH}$0https://example.org/peat"]),
        ({"classification": {"labels": {"hidden": "953 ##$a*"}}}, [SYNONYM, HIDDEN], ["753 ##$aТурф", "953 ##$aТорв"]),
        ({"classification": {"labels": {"hidden": "750 #4$a*"}}}, [HIDDEN], ["750 #4$aТорв"]),
        (
            {"classification": {"links": {"genus": {"ru": "род"}}}},
            [Link(LinkKind.GENUS, "2")],
            ["553 0#$wng$iрод$a2$jТопливо"],
        ),
        (
            {"classification": {"links": {"technical": {"tag": "553", "w": "k"}}}},
            [Link(LinkKind.TECHNICAL, "2")],
            ["553 ##$wk$a2$jТопливо"],
        ),
    ],
)
def test_a_row_takes_effect_in_both_directions(table, facts, fields):
    assert write_and_read_back(table, *facts) == fields


@pytest.mark.parametrize("template", ["024 7#$a*$2local", "080 ##$a*$2local", "084 ##$a*", "953 ##$c*"])
def test_a_notation_goes_where_the_mapping_says(template):
    run = new_run(overlay={"authority": {"notation": template}}, plain=True)
    vocabulary = complete(Vocabulary([Scheme()], [Concept(labels=[Label("Торф", "ru")], notations=["Т-1"])]), run)
    (written,) = copies(write(vocabulary, run))
    assert template.replace("*", "Т-1") in lines(written)
    assert read([written], run).entries[0].notations == ["Т-1"]


def test_a_letter_of_008_that_the_user_gives_wins_over_ours():
    run = new_run(overlay={"authority": {"systems": {"lcgft": {"letter": "v"}}}})
    vocabulary = vocabulary_of(record(TOPIC.replace("anznn", "anvnn"), "155 ##$aMaps"), run=run)
    assert vocabulary.schemes[0].id == "lcgft"


@pytest.mark.parametrize(
    ("table", "key"),
    [
        ({"classified": ["tree"]}, "classified"),
        ({"language": "русский"}, "language"),
        ({"labels": {"alternative": "550 ##$a*"}}, "labels.alternative"),
        ({"labels": {"alternative": "680 ##$a*"}}, "labels.alternative"),
        ({"labels": {"alternative": "6XX ##$a*"}}, "labels.alternative"),
        ({"labels": {"alternative": "0XX ##$a*"}}, "labels.alternative"),
        ({"labels": {"alternative": "040 ##$a*"}}, "labels.alternative"),
        ({"labels": {"alternative": "4XX 1#$a*"}}, "labels.alternative"),
        ({"labels": {"alternative": "4XX ##$b*"}}, "labels.alternative"),
        ({"labels": {"hidden": "950 ##$i*"}}, "labels.hidden"),
        ({"labels": {"hidden": "950 ##$a*$xошибка"}}, "labels.hidden"),
        ({"notes": {"scope": "680 text"}}, "notes.scope"),
        ({"notes": {"remark": "680 ##$i*"}}, "notes.remark"),
        ({"notes": {"scope": "450 ##$a*"}}, "notes.scope"),
        ({"notes": {"scope": "260 ##$a*"}}, "notes.scope"),
        ({"notes": {"scope": "680 ##$iПримечание:$a*"}}, "notes.scope"),
        ({"notes": {"udc": "080 ##$b*"}}, "notes.udc"),
        ({"notes": {"created": "046 ##$a*"}}, "notes.created"),
        ({"notes_read": {"550": "general"}}, "notes_read.550"),
        ({"notation": "550 ##$a*"}, "notation"),
        ({"notation": "024 8#$a*"}, "notation"),
        ({"notation": "080 ##$a*"}, "notation"),
        ({"links": {"broader": {"tag": "150"}}}, "links.broader.tag"),
        ({"links": {"broader": {"tag": "7XX"}}}, "links.broader.tag"),
        ({"links": {"see-also": {"tag": "682"}}}, "links.see-also.tag"),
        ({"links": {"use": {"tag": "5XX"}}}, "links.use.tag"),
        ({"links": {"broader": {"indicators": "1#"}}}, "links.broader.indicators"),
        ({"links": {"use": {"indicators": "123"}}}, "links.use.indicators"),
        ({"links": {"broader": {"w": "выше"}}}, "links.broader.w"),
        ({"links": {"narrower": {"also": ["BT"]}}}, "links.narrower.also"),
        ({"links": {"replaced-by": {"ru": ""}}}, "links.replaced-by"),
        ({"links": {"exact-match": {"tag": "5XX", "relation": ""}}}, "links.exact-match.relation"),
        ({"classification": {"labels": {"hidden": "553 ##$a*"}}}, "classification.labels.hidden"),
        ({"classification": {"notes": {"scope": "753 ##$a*"}}}, "classification.notes.scope"),
        ({"classification": {"notes": {"udc": "084 ##$a*"}}}, "classification.notes.udc"),
        ({"classification": {"links": {"member": {"ru": "вкл."}}}}, "classification.links.member.tag"),
        ({"classification": {"links": {"member": {"tag": "353"}}}}, "classification.links.member"),
        ({"classification": {"links": {"close-match": {"tag": "553"}}}}, "classification.links.close-match"),
        ({"classification": {"links": {"genus": {"relation": "BTG"}}}}, "classification.links.genus.relation"),
        ({"systems": {"x": {"number": "("}}}, "systems.x.number"),
        ({"systems": {"x": {"number": "T1"}}}, "systems.x.number"),
        ({"systems": {"x": {"uri": "https://example.org/{}"}}}, "systems.x.uri"),
        ({"systems": {"x": {"language": "русский"}}}, "systems.x.language"),
        ({"systems": {"x": {"letter": "ab"}}}, "systems.x.letter"),
        ({"systems": {"x": {"scheme": "торф"}}}, "systems.x.scheme"),
    ],
)
def test_a_row_that_cannot_work_is_refused_by_the_reader_and_the_writer(table, key):
    named_key = re.escape(f"`authority.{key}`")
    with pytest.raises(MappingError, match=named_key):
        read([], new_run(overlay={"authority": table}))
    with pytest.raises(MappingError, match=named_key):
        list(write(Vocabulary(), new_run(overlay={"authority": table})))
