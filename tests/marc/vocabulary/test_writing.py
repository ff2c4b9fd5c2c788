"""Vocabularies from other formats, as MARC records; and those records after someone has edited them."""

import pytest

from bridge.marc.vocabulary import read, write
from bridge.model.kinds import EntryKind, LabelKind, LabelRole, LinkKind, NoteKind, SchemeKind
from bridge.model.record import Field
from bridge.model.references import complete
from bridge.model.residue import Residue
from bridge.model.templates import line_to_field
from bridge.model.vocabulary import Ascriptor, Concept, Group, Label, Link, Note, Scheme, Vocabulary
from tests.marc.vocabulary.records import body, copies, lines, links_of, new_run, unordered
from tests.support import codes


def entry(text, *facts, sort=Concept, **more):
    kind = {Ascriptor: EntryKind.ASCRIPTOR, Group: EntryKind.SYSTEMATIC_GROUP}.get(sort)
    return sort(
        labels=[Label(text, "ru"), *(each for each in facts if isinstance(each, Label))],
        notes=[each for each in facts if isinstance(each, Note)],
        links=[each for each in facts if isinstance(each, Link)],
        **{"kind": kind} | more,
    )


def link(kind, text="", **more):
    return Link(LinkKind(kind), text=text, language="ru", **more)


def vocabulary(*entries, kind=None, title=""):
    scheme = Scheme(kind=kind, labels=[Label(title, "ru")] if title else [])
    return complete(Vocabulary([scheme], list(entries)), new_run())


def written(*entries, run=None, **scheme):
    """The records, which must also read back as the same model."""
    run, model = run or new_run(), vocabulary(*entries, **scheme)
    records = list(write(model, run))
    assert run.options.plain or unordered(read(copies(records), new_run(overlay=run.options.overlay))) == unordered(
        model
    )
    return records


def edited(each, old, new):
    place = lines(each).index(old)
    each.fields[place : place + 1] = [Field(new[:3], line_to_field(new[4:]))] if new else []


def test_a_descriptor_is_an_ordinary_authority_record():
    peat = entry(
        "Торф--Добыча",
        Label("Торфодобыча", "ru", LabelRole.ALTERNATIVE),
        Label("ТД", "ru", LabelRole.ALTERNATIVE, LabelKind.ABBREVIATION),
        Label("Peat mining", "en", kind=LabelKind.FOREIGN_EQUIVALENT),
        Note(NoteKind.SCOPE, "Без переработки.", "ru"),
        Note(NoteKind.DEFINITION, "Разработка залежи.", "ru"),
        Note(NoteKind.UDC, "622.331"),
        Note(NoteKind.CREATED, "19821215"),
        link("broader", "Горное дело"),
        Link(LinkKind.EXACT_MATCH, "http://www.wikidata.org/entity/Q1"),
        id="17",
        notations=["Т-1"],
    )
    one, other = written(peat, entry("Горное дело", id="18"))
    assert one.leader == "00000nz  a2200000nc 4500"
    assert lines(one) == [
        "001 17",
        "008 821215 n anznnbabn           a ana     d",
        "040 ##$aGOST Bridge$brus$cGOST Bridge$flocal",
        "065 ##$aТ-1$2local",
        "080 ##$a622.331",
        "150 ##$aТорф$xДобыча",
        "450 ##$aТорфодобыча",
        "450 ##$wd$aТД",
        "550 ##$wg$aГорное дело",
        "677 ##$aРазработка залежи.",
        "680 ##$iБез переработки.",
        "750 #4$aPeat mining$7(bcp47)en",
        "750 #4$4http://www.w3.org/2004/02/skos/core#exactMatch$0http://www.wikidata.org/entity/Q1",
        "884 ##$aGOST Bridge$g20260101",
    ]
    assert body(other) == ["150 ##$aГорное дело", "550 ##$wh$aТорф$xДобыча"]


def test_the_first_record_declares_the_scheme():
    one, other = written(entry("Торф"), entry("Уголь"), kind=SchemeKind.THESAURUS, title="Горный тезаурус")
    assert [line for line in lines(one) if line[:3] == "667"] == [
        "667 ##$8100.1\\u$a[gost-bridge model scheme] key=scheme code=local kind=thesaurus",
        "667 ##$8100.2\\u$a[gost-bridge model label] language=ru | Горный тезаурус",
    ]
    assert lines(other, but=["0", "884"]) == ["150 ##$aУголь"]


def test_what_a_field_cannot_say_stands_beside_it():
    (one,) = written(
        entry(
            "Торф",
            Label(
                "Турф", "ru", LabelRole.ALTERNATIVE, LabelKind.SYNONYM, residue=(Residue("rdf", "ex:by", '"ВИНИТИ"'),)
            ),
            Note(NoteKind.UDC, "553.97", mark="1"),
            Note(NoteKind.LOCATION, "с. 12"),
            Note(NoteKind.SCOPE, "Две\nстроки", "ru"),
        )
    )
    assert lines(one, but=["00", "04", "884"]) == [
        "080 ##$8100.1\\u$a553.97",
        "150 ##$aТорф",
        '450 ##$aТурф$7(dpenmw)[gost-bridge model detail] kind=synonym$7(dpenmw)[gost-bridge rdf ex:by] "ВИНИТИ"',
        "667 ##$a[gost-bridge model note] kind=location | с. 12",
        "667 ##$8100.2\\u$a[gost-bridge model detail] mark=1",
        "680 ##$iДве строки$7(dpenmw)[gost-bridge model detail] breaks=3:0A",
    ]


def test_an_ascriptor_is_a_reference_record_and_a_variant():
    reference, peat = written(entry("Торфы", link("use", "Торф"), sort=Ascriptor), entry("Торф"))
    assert reference.get("008")[9] == "c"
    assert body(reference) == ["150 ##$aТорфы", "260 ##$iСм.:$aТорф"]
    assert body(peat) == ["150 ##$aТорф", "450 ##$aТорфы$7(dpenmw)[gost-bridge model detail] implied=yes"]


def test_plain_leaves_a_simple_ascriptor_to_its_descriptor_and_counts_what_it_leaves_out():
    run = new_run(plain=True)
    peat = entry("Торф", Note(NoteKind.LOCATION, "с. 12", origin="820"), residue=[Residue("folia", "901", "x")])
    (one,) = written(entry("Торфы", link("use", "Торф"), sort=Ascriptor), peat, run=run)
    assert body(one) == ["150 ##$aТорф", "450 ##$aТорфы"]
    assert run.ledger.dropped == {"820": 1, "901": 1}


def test_links_of_one_aspect_name_it_and_share_a_field_link():
    aspect = Note(NoteKind.ASPECT, "Форма", "ru", "2")
    (one,) = written(
        entry("Антенны", aspect, link("narrower", "Рупорные", mark="2"), link("narrower", "Рамочные", mark="2"))
    )
    assert body(one)[1:] == ["550 ##$82\\u$wh$iФорма$aРупорные", "550 ##$82\\u$wh$iФорма$aРамочные"]


def test_a_homonym_is_told_by_its_number():
    tool = entry("Инструмент", Link(LinkKind.NARROWER, "2"), id="3")
    *_, third = written(entry("Ключи", id="1"), entry("Ключи", id="2"), tool)
    assert body(third)[1] == "550 ##$wh$aКлючи$0(GOST Bridge)2"


def test_a_base_uri_gives_each_record_its_uri():
    one, _ = written(
        entry("Торф", link("related", "Уголь"), id="1"),
        entry("Уголь", id="2"),
        run=new_run(base_uri="https://example.org/t/"),
    )
    assert body(one) == [
        "024 7#$ahttps://example.org/t/1$2uri",
        "150 ##$aТорф",
        "550 ##$aУголь$0https://example.org/t/2",
        "667 ##$a[gost-bridge model scheme] key=scheme code=local base=https://example.org/t/",
    ]


def test_a_mapping_chooses_the_language_of_headings():
    run = new_run(overlay={"authority": {"heading_language": "en"}})
    (one,) = written(entry("Торф", Label("Peat", "en-GB"), id="1"), run=run)
    assert [line[:30] for line in lines(one) if line[:3] in ("040", "150", "750")] == [
        "040 ##$aGOST Bridge$beng$cGOST",
        "150 ##$aPeat$7(bcp47)en-GB",
        "750 #4$aТорф$7(bcp47)ru$7(dpen",
    ]


def test_a_replaced_heading_has_its_status_and_682():
    gone, _ = written(entry("Торфы", link("replaced-by", "Торф"), deprecated=True), entry("Торф"))
    assert (gone.leader[5], body(gone)[1]) == ("x", "682 ##$iЗаменено на:$aТорф")


def test_a_split_heading_has_one_682_and_traces_its_other_replacement():
    links = link("replaced-by", "Уголь"), link("replaced-by", "Торф")
    gone, *_ = written(entry("Горючее", *links, deprecated=True), entry("Торф"), entry("Уголь"))
    assert (gone.leader[5], body(gone)[1:]) == ("s", ["550 ##$wr$iЗаменено на:$aУголь", "682 ##$iЗаменено на:$aТорф"])


def test_a_group_is_a_node_label_that_names_its_members():
    group, _ = written(entry("Топливо", link("member", "Торф"), sort=Group), entry("Торф"))
    assert group.get("008")[9] == "e"
    assert body(group)[1] == "550 ##$wr$iВключает:$aТорф$4http://www.w3.org/2004/02/skos/core#member"


def test_a_rubricator_is_written_as_classification_records():
    aspect = Note(NoteKind.ASPECT, "Торфяные почвы", "ru", "1")
    peat = entry(
        "Добыча торфа", aspect, link("see", "Почвоведение", code="68.05", mark="1"), notations=["52.33"], id="2"
    )
    _, one = written(entry("Горное дело", notations=["52"]), peat, kind=SchemeKind.RUBRICATOR, title="ГРНТИ")
    assert one.leader == "00000nw  a2200000n  4500"
    assert lines(one) == [
        "001 2",
        "008 260101aaaaaa|a",
        "040 ##$aGOST Bridge$brus$cGOST Bridge",
        "084 8#$arugasnti$bГРНТИ",
        "153 ##$a52.33$e52$hГорное дело$jДобыча торфа",
        "253 0#$81\\u$iТорфяные почвы$iсм.$a68.05$iПочвоведение",
        "884 ##$aGOST Bridge$g20260101",
    ]


def test_a_mapping_makes_authority_records_of_a_rubricator():
    run = new_run(overlay={"authority": {"classified": []}})
    _, one = written(
        entry("Горное дело", notations=["52"]), entry("Торф", notations=["52.33"]), kind=SchemeKind.RUBRICATOR, run=run
    )
    assert body(one) == ["065 ##$a52.33$2local", "150 ##$aТорф", "550 ##$wg$aГорное дело"]


def test_many_children_are_left_to_be_inferred():
    children = [entry(f"Вид {number}", link("broader", "Род")) for number in range(400)]
    parent, child, *_ = written(entry("Род"), *children)
    assert (body(parent), body(child)) == (["150 ##$aРод"], ["150 ##$aВид 0", "550 ##$wg$aРод"])


def wordy():
    return entry("Торф", *(Note(NoteKind.SCOPE, f"{number} " + "я" * 2000, "ru") for number in range(60)), id="1")


def test_an_entry_too_long_for_one_record_goes_on_in_others_in_any_order():
    run = new_run()
    records = written(wordy(), run=run)
    assert ([each.id for each in records], codes(run)) == (["1", "1-2", "1-3"], ["record-continued"])
    assert max(sum(len(field.text.encode()) + 13 for field in each.fields) for each in records) < 99_000
    assert read(copies(records[::-1]), run).entries[0].notes == wordy().notes


def test_a_missing_continuation_is_reported():
    run = new_run()
    assert len(read(copies(written(wordy())[:2]), run).entries) == 1
    assert codes(run) == ["continuation-missing"]


def test_two_files_can_be_joined():
    first, second = written(entry("Торф", id="1"), title="Горный"), written(entry("Рожь", id="2"), title="Сельский")
    joined = read(copies(first + second), new_run())
    titles = {scheme.key: scheme.label() for scheme in joined.schemes}
    assert [titles[each.scheme] for each in joined.entries] == ["Горный", "Сельский"]


def test_a_retyped_tracing_wins_over_its_old_uri():
    run = new_run(base_uri="https://example.org/t/")
    records = written(
        entry("Торф", link("use-one-of", "Уголь"), sort=Ascriptor),
        entry("Уголь", id="2"),
        entry("Нефть", id="3"),
        run=run,
    )
    old = "260 ##$iИспользуй альтернативно:$aУголь$0https://example.org/t/2"
    edited(records[0], old, old.replace("Уголь", "Нефть"))
    assert links_of(read(copies(records), run).entries[0]) == [("use-one-of", "3")]


def test_what_a_catalogue_adds_to_our_record_is_kept():
    (one,) = written(entry("Торф", id="1"))
    one.leader = "00000cz  a2200000nc 4500"
    edited(one, "040 ##$aGOST Bridge$brus$cGOST Bridge$flocal", "040 ##$aGOST Bridge$brus$cGOST Bridge$dOSt$flocal")
    one.fields += [Field.of("942", "  ", [("a", "TOPIC_TERM")])]
    assert list(write(read(copies([one]), new_run()), new_run())) == [one]


def test_residue_of_a_deleted_field_is_dropped_with_a_finding():
    (one,) = written(entry("Торф", Note(NoteKind.UDC, "553.97", mark="1")))
    edited(one, "080 ##$8100.1\\u$a553.97", "")
    run = new_run()
    assert (read(copies([one]), run).entries[0].notes, codes(run)) == ([], ["stale-residue"])


@pytest.mark.parametrize(
    "line",
    [
        "667 ##$a[gost-bridge model note] kind=nonsense | x",
        "667 ##$a[gost-bridge model entry] kind=nonsense",
        "667 ##$a[gost-bridge model scheme] key=s kind=nonsense",
        "667 ##$a[gost-bridge model label] language=не%20язык | x",
        "667 ##$a[gost-bridge model from-the-future] x",
    ],
)
def test_a_damaged_directive_is_reported_and_carried_along(line):
    (one,) = written(entry("Торф"))
    one.fields.insert(-1, Field(line[:3], line_to_field(line[4:])))
    run = new_run()
    assert line in lines(next(write(read(copies([one]), run), run)))
    assert codes(run) == ["residue-not-understood"]
