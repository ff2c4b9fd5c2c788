"""Other people's authority and classification records, as the model has them."""

import pytest

from bridge.marc.vocabulary import write
from bridge.marc.vocabulary.recognition import holds_vocabulary, is_subject_authority
from bridge.model.kinds import SchemeKind
from bridge.model.residue import Residue
from bridge.model.vocabulary import Ascriptor, Concept
from tests.marc.vocabulary.records import (
    CLASSIFICATION,
    REFERENCE,
    TOPIC,
    lines,
    links_of,
    new_run,
    record,
    rewritten,
    topic,
    vocabulary_of,
)
from tests.support import codes

NAME = "008 950301n| acannaabn          |a aaa      "


def first(*records, run=None):
    return vocabulary_of(*records, run=run).entries[0]


def labels_of(entry):
    return [(str(label.role), label.text, label.language) for label in entry.labels]


def notes_of(entry):
    return [(str(note.kind), note.text) for note in entry.notes if note.kind != "created"]


def rubric(*fields, source="084 0#$axyz$eger"):
    return record("008 041217aaaaaaaa", source, *fields, leader=CLASSIFICATION)


@pytest.mark.parametrize(
    ("line", "label", "template"),
    [
        ("150 ##$aТорф", "Торф", None),
        ("150 ##$aТорф$xДобыча", "Торф--Добыча", None),
        ("150 ##$aТорф$zКарелия$y20 в.$vКарты", "Торф--Карелия--20 в.--Карты", "##$a*$z*$y*$v*"),
        ("150 ##$aBank$gMöbel", "Bank (Möbel)", "##$a*$g*"),
        ("151 ##$aКарелия", "Карелия", "##$a*"),
        ("180 ##$xОсушение$vСправочники", "Осушение--Справочники", "##$x*$v*"),
        ("100 0#$aЕкатерина$bII$cимп.$d1729-1796", "Екатерина II (имп. ; 1729-1796)", "0#$a*Екатерина$b*$c*.$d*"),
        (
            "100 1#$aTwain, Mark,$d1835-1910.$tTom Sawyer",
            "Twain, Mark, 1835-1910. Tom Sawyer",
            "1#$a*Mark,$d*.$t*",
        ),
        ("110 1#$aРоссия$bГосударственная дума", "Россия. Государственная дума", "1#$a*$b*"),
        ("111 2#$aСъезд геологов$n3$d1990$cТверь", "Съезд геологов (3 ; 1990 ; Тверь)", "2#$a*$n*$d*$c*"),
        ("130 #0$aБиблия$pНовый Завет", "Библия. Новый Завет", "#0$a*$p*"),
    ],
)
def test_a_heading_keeps_every_part_in_its_label_and_only_its_coding_as_residue(line, label, template):
    original = topic("1", line)
    entry = first(original)
    assert entry.label() == label
    assert [each.value for each in entry.residue if each.name[0] == "1"] == ([template] if template else [])
    assert rewritten(original) == [original]


def test_an_ordinary_record_leaves_only_its_header_as_residue():
    entry = first(
        topic("1", "005 20010905102058.0", "150 ##$aТорф", "450 ##$aТорфы", "550 ##$wg$aТопливо", "680 ##$iСырьё.")
    )
    assert entry.residue == [
        Residue("marc21", "leader", "nz##n##"),
        Residue("marc21", "005", "*102058.0"),
        Residue("marc21", "008", "*||#anznnbabn##########|a#ana######"),
        Residue("marc21", "040", "##$aRuMoRGB$brus"),
    ]
    assert [fact.residue for fact in (*entry.labels, *entry.notes, *entry.links)] == [()] * 6
    assert [(note.kind, note.text) for note in entry.notes[:2]] == [("created", "19950301"), ("modified", "20010905")]


def test_variants_and_equivalents_are_labels():
    entry = first(
        topic(
            "1",
            "150 ##$aТорф",
            "450 ##$wnne$aТорфы",
            "450 ##$wnnna$aТорв",
            "750 #4$aPeat$7(bcp47)en",
            "750 #7$atorv$2yso/swe$0http://www.yso.fi/onto/yso/p1$4EQ",
            "750 #7$aТорфяники$2local",
        )
    )
    assert labels_of(entry) == [
        ("preferred", "Торф", "ru"),
        ("alternative", "Торфы", "ru"),
        ("hidden", "Торв", "ru"),
        ("preferred", "Peat", "en"),
        ("preferred", "torv", "sv"),
    ]
    assert links_of(entry) == [("exact-match", "http://www.yso.fi/onto/yso/p1")]


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        ("550 ##$aТопливо", "related"),
        ("550 ##$wg$aТопливо", "broader"),
        ("550 ##$wgnnn$aтопливо", "broader"),
        ("550 ##$aТопливо$wh   ", "narrower"),
        ("550 ##$wr$iBroader term:$aТопливо", "broader"),
        ("550 ##$wr$4obge$aТопливо", "genus"),
        ("550 ##$wg$aГорючее$0(RuMoRGB)2", "broader"),
        ("550 ##$wg$aГорючее$0(uri)https://example.org/fuel", "broader"),
        ("550 ##$wg$aГорючее$1https://example.org/fuel", "broader"),
    ],
)
def test_a_tracing_is_followed_by_text_number_or_uri(line, kind):
    records = [topic("1", "150 ##$aТорф", line), topic("2", "024 7#$ahttps://example.org/fuel$2uri", "150 ##$aТопливо")]
    run = new_run()
    assert links_of(first(*records, run=run)) == [(kind, "https://example.org/fuel")]
    assert codes(run) == []
    assert rewritten(*records) == records


def test_a_number_of_another_agency_is_not_taken_for_ours():
    vocabulary = vocabulary_of(
        topic("1", "150 ##$aТорф", "550 ##$aУголь$0(DLC)2"), topic("2", "003 RuMoRGB", "150 ##$aНефть")
    )
    assert links_of(vocabulary.entries[0]) == [("related", "Уголь")]
    assert vocabulary.entries[2].only_referred_to


def test_the_tag_tells_a_topic_from_a_genre_of_the_same_name():
    records = [topic("1", "150 ##$aАтласы", "555 ##$aКарты"), topic("2", "150 ##$aКарты"), topic("3", "155 ##$aКарты")]
    assert links_of(first(*records)) == [("related", "3")]


def test_a_convention_of_giving_numbers_is_kept_once_for_the_record():
    entry = first(topic("1", "150 ##$aТорф", "550 ##$wg$aТопливо$0(RuMoRGB)2"), topic("2", "150 ##$aТопливо"))
    assert Residue("marc21", "traces", "by-number") in entry.residue
    assert entry.links[0].residue == ()


@pytest.mark.parametrize(
    ("line", "links"),
    [
        ("260 ##$isearch under$aТорф", [("use", "2")]),
        ("260 ##$aТорф$aДобыча", [("use-one-of", "2"), ("use-one-of", "Добыча")]),
        ("260 ##$aТорф$i+$aДобыча", [("use-together", "2"), ("use-together", "Добыча")]),
        ("260 ##$iheadings beginning with the word$aТорфяной", []),
    ],
)
def test_a_reference_record_is_an_ascriptor(line, links):
    records = [topic("1", "150 ##$aТорфоразработки", line, fixed=REFERENCE), topic("2", "150 ##$aТорф")]
    entry = first(*records)
    assert (type(entry), links_of(entry)) == (Ascriptor, links)
    assert rewritten(*records) == records


def test_a_complex_reference_is_a_note_and_links_to_the_headings_that_exist():
    entry = first(
        topic("1", "150 ##$aБолота", "360 ##$iтакже$aТорф$iи названия болот, например$aВасюганские болота"),
        topic("2", "150 ##$aТорф"),
    )
    assert notes_of(entry) == [("general", "также Торф и названия болот, например Васюганские болота")]
    assert entry.notes[1].residue == (Residue("marc21", "360", "##$i*также$a*Торф$i*например$a*"),)
    assert links_of(entry) == [("see-also", "2")]


def test_notes_and_codes():
    entry = first(
        topic(
            "1",
            "065 ##$a52.33$2rugasnti",
            "065 ##$aТ-12$2local",
            "080 ##$a553.97",
            "150 ##$aТорф",
            "667 ##$aПроверить.",
            "670 ##$aГорная энциклопедия, 1991:$bт. 5",
            "677 ##$aГорючее ископаемое.",
            "688 ##$aВведён в 1995 г.",
        )
    )
    assert entry.notations == ["Т-12"]
    assert notes_of(entry) == [
        ("grnti", "52.33"),
        ("udc", "553.97"),
        ("editorial", "Проверить."),
        ("citation", "Горная энциклопедия, 1991: т. 5"),
        ("definition", "Горючее ископаемое."),
        ("history", "Введён в 1995 г."),
    ]


def test_a_deleted_heading_is_deprecated_and_replaced():
    gone = topic("1", "150 ##$aТорфы", "682 ##$iРубрика заменена на$aТорф")
    gone.leader = "00000xz  a2200000n  4500"
    entry = first(gone, topic("2", "150 ##$aТорф"))
    assert (entry.deprecated, links_of(entry)) == (True, [("replaced-by", "2")])


def test_a_known_system_gives_uris_but_only_to_its_own_numbers():
    lcsh = TOPIC.replace("anznn", "anann")
    vocabulary = vocabulary_of(record("001 sh 85099063 ", lcsh, "150 ##$aPeat"), record("001 77", lcsh, "150 ##$aBogs"))
    assert [entry.uri for entry in vocabulary.entries] == ["http://id.loc.gov/authorities/subjects/sh85099063", ""]
    assert [scheme.uri for scheme in vocabulary.schemes] == ["http://id.loc.gov/authorities/subjects"]
    assert vocabulary.entries[0].labels[0].language == "en"


def test_a_mapping_adds_a_system():
    system = {"uri": "https://example.org/t/{}", "number": r"T(\d+)", "scheme": "https://example.org/t/"}
    run = new_run(overlay={"authority": {"systems": {"torf": system}}})
    assert (
        first(record("001 T12", TOPIC, "040 ##$brus$ftorf", "150 ##$aТорф"), run=run).uri == "https://example.org/t/12"
    )


def test_a_guessed_language_is_reported_once():
    run = new_run()
    vocabulary = vocabulary_of(record("150 ##$aТорф"), record("150 ##$aУголь"), run=run)
    assert (vocabulary.entries[0].labels[0].language, codes(run)) == ("ru", ["language-assumed"])


def test_a_bad_record_costs_only_itself():
    run = new_run()
    book = record("245 00$aТорф", leader="00000nam a2200000 i 4500")
    vocabulary = vocabulary_of(
        book, topic("1", "450 ##$aТорфы"), topic("2", "150 ##$a "), topic("3", "150 ##$aТорф"), run=run
    )
    assert [entry.id for entry in vocabulary.entries] == ["3"]
    assert codes(run) == ["not-an-authority-record", "no-heading", "no-heading"]


def test_plain_gathers_no_residue_for_another_format_and_counts_it():
    run = new_run(plain=True)
    run.target = "rdf"
    entry = first(topic("1", "003 RuMoRGB", "053 #0$aTN837", "151 ##$aКарелия", "451 ##$wnne$aКарьяла"), run=run)
    assert (entry.residue, entry.labels[1].residue) == ([], ())
    assert run.ledger.dropped == {"003": 1, "040": 1, "053": 1}


def test_plain_marc_keeps_what_is_native_to_marc():
    run = new_run(plain=True)
    run.target = "marc"
    original = topic("1", "053 #0$aTN837", "151 ##$aКарелия")
    assert rewritten(original, run=run) == [original]


def test_a_class_has_its_number_caption_parent_and_references():
    records = [
        rubric("153 ##$a52$jBergbau"),
        rubric("153 ##$a52.33$e52$hBergbau$jTorf", "253 2#$iTorfboden$isiehe$a68", "680 0#$iAbbau", "753 ##$aMoor"),
        rubric("153 ##$a68$jBoden", "553 0#$wl$a52.33$jTorf"),
    ]
    vocabulary = vocabulary_of(*records)
    peat = vocabulary.entries[1]
    assert (vocabulary.schemes[0].kind, type(peat), peat.notations) == (SchemeKind.RUBRICATOR, Concept, ["52.33"])
    assert labels_of(peat) == [("preferred", "Torf", "de"), ("alternative", "Moor", "de")]
    assert notes_of(peat) == [("general", "Torfboden siehe 68"), ("scope", "Abbau")]
    assert links_of(peat) == [("broader", "52"), ("see", "68")]
    assert rewritten(*records) == records


def test_spans_and_table_numbers_are_whole_notations():
    vocabulary = vocabulary_of(rubric("153 ##$a914$c919$jErdteile"), rubric("153 ##$z2$a47$z2$e4$jRussland"))
    assert [entry.notations for entry in vocabulary.entries] == [["914-919"], ["T2--47"], ["T2--4"]]


def test_a_hierarchy_that_only_the_numbers_gave_is_not_written_into_the_records():
    records = [rubric("153 ##$a52$jBergbau"), rubric("153 ##$a52.33$hBergbau$jTorf")]
    assert [link.target for link in vocabulary_of(*records).entries[1].links] == ["52"]
    assert lines(rewritten(*records)[1])[-1] == "153 ##$a52.33$hBergbau$jTorf"


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ([NAME, "100 1#$aПушкин, Александр Сергеевич"], False),
        ([NAME, "110 2#$aЭрмитаж", "510 2#$wa$aИмператорский Эрмитаж"], False),
        ([NAME, "151 ##$aТверь"], False),
        ([TOPIC, "151 ##$aВолга, река"], True),
        ([NAME, "040 ##$fgnd", "100 1#$aGoethe"], True),
        ([NAME, "100 1#$aGoethe", "550 ##$wr$aSchriftsteller"], True),
        ([NAME, "151 ##$aТверь", "551 ##$wg$aРоссия"], True),
        (["155 ##$aКарты"], True),
    ],
)
def test_a_subject_record_is_told_from_a_name_record(fields, expected):
    assert is_subject_authority(record(*fields)) is expected


def test_one_topic_makes_a_vocabulary_but_one_traced_occupation_does_not():
    names = [record(NAME, "100 1#$aПушкин"), record(NAME, "100 1#$aГоголь")]
    assert holds_vocabulary([*names, record("150 ##$aТорф")])
    assert not holds_vocabulary([*names, record(NAME, "100 1#$aЧехов", "550 ##$aВрачи")])


@pytest.mark.parametrize(
    ("text", "field", "findings"),
    [
        ("Торф--Коми", "450 ##$wnne$aТорф$zКоми", []),
        ("Торфяники", "450 ##$wnne$aТорфяники", ["stale-residue"]),
        ("Торф--Коми--Карты", "450 ##$wnne$aТорф$xКоми$xКарты", ["stale-residue"]),
    ],
)
def test_an_edited_label_wins_and_keeps_as_much_of_its_template_as_fits(text, field, findings):
    run = new_run()
    vocabulary = vocabulary_of(topic("1", "150 ##$aБолота", "450 ##$wnne$aТорф$zКарелия"))
    vocabulary.entries[0].labels[1].text = text
    assert (lines(next(write(vocabulary, run)))[-1], codes(run)) == (field, findings)


def test_a_renamed_place_stays_a_place_in_every_record_that_traces_it():
    vocabulary = vocabulary_of(topic("1", "151 ##$aКалинин"), topic("2", "150 ##$aТверской кремль", "551 ##$aКалинин"))
    vocabulary.entries[0].labels[0].text = "Тверь"
    assert [lines(each)[-1] for each in write(vocabulary, new_run())] == ["151 ##$aТверь", "551 ##$aТверь"]


def test_a_moved_class_loses_its_old_ancestors():
    records = [
        rubric("153 ##$aA$jAllgemeines"),
        rubric("153 ##$aB$jTheologie"),
        rubric("153 ##$aAA 1$jZeitschriften$eA$hAllgemeines$eAA$hBibliographien"),
    ]
    vocabulary = vocabulary_of(*records)
    vocabulary.entries[2].links[0].target = "B"
    assert lines(list(write(vocabulary, new_run()))[2])[-1] == "153 ##$aAA 1$eB$hTheologie$jZeitschriften"


def test_a_uri_that_is_both_traced_and_matched_gains_no_record():
    original = topic("1", "150 ##$aТорф", "550 ##$aУголь$0https://example.org/coal", "750 #4$0https://example.org/coal")
    assert rewritten(original) == [original]


def test_a_repeated_tracing_gives_its_target_no_reciprocal():
    records = [topic("1", "150 ##$aТорф", "550 ##$wg$aТопливо", "550 ##$wg$aТопливо"), topic("2", "150 ##$aТопливо")]
    assert rewritten(*records) == records


def test_a_deleted_match_takes_its_uri_from_the_translation():
    vocabulary = vocabulary_of(topic("1", "150 ##$aТорф", "750 #7$atorv$2yso/swe$0http://www.yso.fi/onto/yso/p1"))
    vocabulary.entries[0].links.clear()
    assert lines(next(write(vocabulary, new_run())))[-1] == "750 #7$atorv$2yso/swe"
