"""МЕКОФ records: how their search patterns are read, and that whatever they hold comes back."""

import pytest

import bridge
from bridge.findings import MappingError
from bridge.model.pattern import Characteristics, Thesaurus, Weight
from tests import judges
from tests.patterns import Bench, mekof, mekof_lines


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


def document(*lines, **options):
    (found,) = bridge.read(mekof("001 1", *lines, **options), encoding="utf-8")
    return found


def keywords(codes):
    return [
        f"640 $A{letter}" + (f"$N{code}" if code != "-" else "")
        for letter, code in zip("АБВГДЕЖЗ", codes.split(), strict=False)
    ]


def marc(bench, *lines, **options):
    (record,) = judges.marc_records(bench.convert(mekof("001 1", *lines), "mrc", encoding="utf-8", **options))
    return [line for line in judges.marc_lines(record) if line[:3] not in ("001", "008", "040", "884")]


SHAPES = {
    "- - - -": "А Б В Г",
    "20101 20102 20201 20202 20301 20302": "(А Б) (В Г) (Д Е)",
    "3010101 3010102 3010201 3010202 3020101 3020102 3020201 3020202": "((А Б) (В Г)) ((Д Е) (Ж З))",
    "20101 20102 102 103 104": "(А Б) В Г Д",
    "20101 20102 20201 20301 20401": "(А Б) В Г Д",
    "3010101 3010102 3010201 3010202 20201 20202 20203": "((А Б) (В Г)) (Д Е Ж)",
    "3010101 3010102 3010201 3010202 20201 20202 103": "((А Б) (В Г)) (Д Е) Ж",
    "101 20201 20202": "А (Б В)",
    "20201 20102 20101 20202": "(В Б) (А Г)",
    "2010A 20199 201ZZ 20110": "(Г Б А В)",
    "20101 - 20103": "(А В) Б",
    "9010101010101010101 9010101010101010102 102": "(А Б) В",
}


@pytest.mark.parametrize(("codes", "drawing"), SHAPES.items())
def test_hierarchy_codes_give_the_shapes_of_the_standard(codes, drawing):
    assert str(document(*keywords(codes)).pattern) == drawing


def test_a_sentence_may_mix_descriptors_and_keywords():
    assert str(document("630 $CА$N20102", "640 $AБ$N20101", "640 $AВ$N102").pattern) == "(Б А) В"


def test_kinds_that_share_a_code_are_numbered_apart():
    lines = ["630 $CА$N20101", "630 $CБ$N20102", "640 $AВ$N20101", "640 $AГ$N20102"]
    assert str(document(*lines).pattern) == "(А Б) (В Г)"


def test_characteristics_are_named_and_an_unknown_letter_stands_as_itself(bench):
    (unit,) = document("640 $Aторф$SPQ7K03").pattern.units()
    assert unit.characteristics == Characteristics(
        "parameter-name", "Q", "results", "main", Weight.NEGATIVE, "redundant-indexing"
    )
    marc(bench, "640 $Aторф$SPQ7K03")
    assert bench.codes == ["unknown-code-letter"]


def test_a_vocabulary_is_inherited_from_the_term_before():
    units = document("630 $CА$AТезаурус$M032.78", "630 $CБ", "630 $CВ$M534.82", "630 $CГ").pattern.units()
    assert [unit.thesaurus for unit in units] == [Thesaurus("Тезаурус", "032.78")] * 2 + [Thesaurus("", "534.82")] * 2


def test_a_heading_that_names_its_list_inherits_the_number():
    headings = document("670 $BА$N100$CРубрики$M534.82", "670 $BБ$N200$CРубрики").pattern.subject_headings
    assert [each.thesaurus for each in headings] == [Thesaurus("Рубрики", "534.82")] * 2


@pytest.mark.parametrize(("stated", "expected"), [(["$C045", ""], ["en", "en"]), (["", "$C045", ""], ["", "en", ""])])
def test_a_language_is_inherited_only_if_the_first_keyword_states_one(stated, expected):
    assert [unit.language for unit in document(*(f"640 $Aa{each}" for each in stated)).pattern.units()] == expected


RECORDS = {
    **{f"shape {codes}": keywords(codes) for codes in SHAPES},
    "three kinds": ["630 $CА$N20101$M032.78", "640 $AБ$N20102", "670 $BВ$N100$CРубрики", "670 $BГ$N101$CРубрики"],
    "interleaved kinds": ["640 $AБ", "630 $CА$M032.78", "640 $AВ", "200 $AЗаглавие"],
    "unknown letters": ["420 $E4$NЕЖ7 64001 64002", "640 $AА$SЖQ9Z58", "640 $AБ$SI"],
    "odd subfields": ["630 $M032.78$Cторф$Zещё$Cвторой", "640 1$aслово$C999"],
    "several languages": ["101 $A570$A045", "101 $A045$A999"],
    "no term": ["630 $E12", "630 $Cторф$M032.78", "640 $A"],
    "doubtful inheritance": ["630 $CА$M032.78", "630 $CБ$M534.82", "630 $CВ"],
    "long addresses": ["420 $E4$N C  640001 640002", "640 $AА", "640 $AБ"],
    "address of nothing": ["420 $E4$N  0 64001 64009", "640 $AА"],
    "circular relations": ["420 $E4$N A  42002 64001", "420 $E4$N  0 42001 42002", "640 $AА"],
    "another use of 420": ["420 $E1$Nтом 2", "420 $E4$N C  64001 64002", "640 $AА", "640 $AБ"],
    "gaps in occurrences": ["420 $E4$N C  64007 64003", "640:003 $AА", "640:007 $AБ"],
    "headings out of order": ["670 $BА$N300", "670 $BБ$N100", "670 $BВ$N301", "670 $BГ"],
    "subrecords": ["640 $AА", "200:101 $AЧасть", "420:101 $E4$N  0 64001", "640:101 $AБ", "630:A01 $CВ$M032.78"],
    "description": [
        *("005 SU-85-1", "101 $A570$A045", "200 $AТорф$Fобзор", "200 $AВторое", "201 $APeat", "530 $AТорф"),
        *("600 $A662.641", "610 $AC10F 5/00", "700 $AМенделеев Д.И.$BУниверситет", "700 $AВильямс, В. Р.$Zред."),
        *("710 $AИнститут торфа$BИТ", "899 $Aместное $1 {x}"),
    ],
}


@pytest.mark.parametrize("extension", ["mrc", "nt", "txt"])
@pytest.mark.parametrize("name", RECORDS)
def test_a_record_comes_back_as_it_was(bench, name, extension):
    source = mekof("001 1", *RECORDS[name])
    assert mekof_lines(bench.through(source, extension, "iso", encoding="utf-8")) == mekof_lines(source)


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("no term", "field-not-understood"),
        ("doubtful inheritance", "inheritance-doubtful"),
        ("address of nothing", "address-not-found"),
        ("odd subfields", "unknown-language-code"),
    ],
)
def test_what_is_doubtful_is_reported(bench, name, code):
    marc(bench, *RECORDS[name])
    assert set(bench.codes) == {code}


def test_the_description_goes_to_its_marc_fields(bench):
    assert marc(bench, *RECORDS["description"][:8], "700 $AМенделеев, Дмитрий Иванович$BУниверситет") == [
        "041 ## $arus$aeng",
        "080 ## $a662.641",
        "084 ## $aC10F 5/00$2ipc",
        "100 1# $aМенделеев, Дмитрий Иванович$uУниверситет",
        "222 #0 $aТорф",
        "245 10 $aТорф",
        "246 31 $aPeat",
        "886 1# $2mekof$a005$bSU-85-1",
        "886 2# $2mekof$a200$b#$aВторое",
        "887 ## $a[gost-bridge mekof 200-form] #$A*$Fобзор$2mekof",
    ]


def test_a_date_is_a_chronological_subdivision(bench):
    lines = ["670 $BСварка$N100", "670 $BИстория$N101", "670 $B1941—1945 гг.$N102", "670 $BXX в.$N103"]
    assert marc(bench, *lines)[1] == "650 #7 $aСварка$xИстория$y1941—1945 гг.$yXX в.$2local"


def test_a_negative_relation_hides_all_that_it_holds(bench):
    lines = ["420 $E4$N  0 42002 63001", "420 $E4$N C  64001", "630 $CА$S    3 ", "640 $AБ", "640 $AВ"]
    assert marc(bench, *lines, plain=True) == ["245 00 $a[Без заглавия]", "653 ## $aВ"]


@pytest.mark.parametrize(("status", "in_marc"), [("1", b"n"), ("3", b"c"), ("5", b"d"), ("7", b"n")])
def test_the_status_goes_to_marc_and_back(bench, status, in_marc):
    source = mekof("001 1", "200 $AТорф", leader=f"00000{status}ab  1200000 x 4530")
    assert (converted := bench.through(source, "mrc"))[5:6] == in_marc
    assert bench.through(converted, "iso") == source


def test_an_amendment_with_no_title_is_reported_as_partial(bench):
    bench.convert(mekof("001 1", "640:003 $Aторфяник", status="3"), "mrc")
    assert bench.codes == ["partial-amendment"]


def test_ordinals_go_on_past_99(bench):
    typed = "(\n" + "".join(f"keyword: слово {number}\n" for number in range(1, 128)) + ")\n"
    (lines,) = mekof_lines(bench.through(typed, "iso"))
    assert [lines[at] for at in (99, 100, 126)] == [
        "640 $Aслово 99$N20199",
        "640:00A $Aслово 100$N2010A",
        "640:01A $Aслово 126$N2011A",
    ]


def test_heading_numbers_begin_again_after_the_35th(bench):
    typed = "".join(f"heading: Рубрика {number} -- Часть\n" for number in range(1, 38))
    tape = bench.through(typed, "iso")
    assert bench.codes == ["heading-numbers-repeat"]
    assert mekof_lines(tape)[0][69:73:2] == ["670 $BРубрика 35$NZ00", "670 $BРубрика 36$N100"]
    assert bench.through(tape, "txt").decode() == f"document:\n{typed}\n"


@pytest.mark.parametrize("typed", ["(" * 9 + "\nkeyword: a\n" + ")" * 9, "keyword: a\n" * 1296], ids=["deep", "long"])
def test_a_pattern_too_large_for_mekof_is_rejected_and_fits_marc(bench, typed):
    bench.convert(f"document: 1\n{typed}", "iso")
    assert (bench.codes, bench.report.rejected) == (["pattern-too-large"], 1)
    bench.convert(f"document: 1\n{typed}", "xml")
    assert bench.codes == []


def test_a_mapping_adds_local_tags_and_corrects_letters(bench):
    mapping = """
        [pod.fields."850"]
        marc = "500"
        subfields = { A = "a" }
        [pod.fields."851"]
        marc = "500"
        subfields = { B = "a" }
        [pod.characteristics.morphology]
        compound = "Q"
        [thesauri."032.78"]
        code = "rurkp"
    """
    lines = ["630 $Cторф$S Q    $M032.78", "850 $AПервое", "851 $BВторое"]
    assert marc(bench, *lines, mapping=mapping)[1:4] == [
        "500 ## $aПервое",
        "500 ## $aВторое",
        "650 #7 $aторф$2rurkp$7(dpesc)032.78$7(dpenmw)[gost-bridge pod characteristics] morphology=compound",
    ]
    source = mekof("001 1", *lines)
    assert bench.through(source, "mrc", "iso", mapping=mapping) == source


@pytest.mark.parametrize(
    ("mapping", "key"),
    [
        ('[pod.characteristics.kind]\nnumber = "T"', "pod.characteristics.kind.number"),
        ('[pod.characteristics.role]\nobject = "00"', "pod.characteristics.role.object"),
        ('[pod.fields."850"]\nmarc = "5"\nsubfields = { A = "a" }', "pod.fields.850.marc"),
        ('[pod.fields."850"]\nmarc = "500"', "pod.fields.850.subfields"),
        ('[pod.fields."630"]\nmarc = "500"', "pod.fields.630"),
        ('[pod.fields."630"]\nmarc = ""', "pod.fields.630"),
        ('[pod.fields."200"]\nsubfields = { B = "a" }', "pod.fields.200.subfields"),
        ('[pod.fields."600"]\nfixed = { a = "x" }', "pod.fields.600.subfields"),
        ('[pod.fields."700"]\nindicators = "0#"', "pod.fields.700.indicators"),
        ('[pod.fields."710"]\nsubfields = { A = "b" }', "pod.fields.710.subfields.A"),
        ('[pod.fields."710"]\nmarc = "500"', "pod.fields.710.marc"),
        ('[pod]\nresidue_tag = "630"', "pod.residue_tag"),
        ('[thesauri."032.78"]\nuri = "my thesaurus"', 'thesauri."032.78".uri'),
        ('[thesauri."032.78"]\ncod = "x"', 'thesauri."032.78".cod'),
    ],
)
def test_a_mistake_in_a_mapping_is_named_by_its_key(bench, mapping, key):
    with pytest.raises(MappingError, match=f"`{key}`"):
        marc(bench, "200 $AТорф", "630 $Cторф$M032.78", mapping=mapping)


@pytest.mark.parametrize(
    "link", ["  0 64001,64002", "0 64001 64002", "  064001; 64002", "  0 640 01 640 02", "  0 64001 6403 64002"]
)
def test_a_sloppy_420_still_negates_its_members_and_comes_back(bench, link):
    lines = [f"420 $E4$N{link}", "640 $AА", "640 $AБ", "640 $AВ"]
    assert [line for line in marc(bench, *lines) if line[:3] == "653"] == ["653 ## $aВ"]
    assert "link-repaired" in bench.codes
    written = bench.convert(mekof("001 1", *lines), "mrc", encoding="utf-8").read_bytes()
    assert mekof_lines(bench.through(written, "iso"))[0][1:] == lines


@pytest.mark.parametrize(
    ("lines", "codes"),
    [
        (keywords("20101 20101"), ["hierarchy-code-doubtful"]),
        (keywords("101 20101"), ["hierarchy-code-doubtful"]),
        (["670 $BСушка$N101"], ["hierarchy-code-doubtful"]),
        (["670 $BТорф$N100", "670 $BСушка$N101", "670 $BДобыча$N101"], ["hierarchy-code-doubtful"]),
        (keywords("20103 20107 20501"), []),
        (["630 $CА$N20101", "640 $AБ$N20101"], []),
    ],
)
def test_a_code_that_gives_no_place_of_its_own_is_a_warning(bench, lines, codes):
    marc(bench, *lines)
    assert bench.codes == codes


def test_plain_marc_keeps_the_links_of_what_is_left_when_negative_units_go(bench):
    lines = ["420 $E4$N C  64001 64002", "420 $E4$N A  64002 64003", "640 $AА$N20101$S    0 "]
    assert marc(bench, *lines, "640 $AБ$N20102", "640 $AВ$N20103$C045", plain=True)[1:] == [
        "653 ## $81.1\\u$842001.1\\u$aБ",
        "653 ## $81.2\\u$842001.2\\u$aВ$7(bcp47)en",
    ]


@pytest.mark.parametrize(
    ("toml", "key"),
    [
        ('[pod.fields.850]\nsubfields = { A = "a" }', "pod.fields.850.marc"),
        ('[pod.characteristics.weight]\nnegative = ""', "pod.characteristics.weight.negative"),
    ],
)
def test_a_mapping_that_leaves_out_what_it_needs_is_refused(bench, tmp_path, toml, key):
    (path := tmp_path / "mapping.toml").write_text(toml)
    with pytest.raises(MappingError, match=key):
        marc(bench, "640 $AА", mapping=path)


def test_the_default_language_of_a_mapping_takes_effect_or_is_refused(bench):
    typed = "keyword: peat | language: en\nkeyword: Torf\n"
    assert mekof_lines(bench.through(typed, "iso", mapping='[pod]\nlanguage = "de"'))[0][2] == "640 $ATorf$C481"
    with pytest.raises(MappingError, match=r"pod\.language"):
        bench.convert(typed, "iso", mapping='[pod]\nlanguage = "русский"')
