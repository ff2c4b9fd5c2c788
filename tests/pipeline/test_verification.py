import pytest

import bridge
from bridge.gost import pod
from bridge.marc import bibliographic
from bridge.model.graph import Literal
from bridge.pipeline.verification.comparison import Content, find_differences
from bridge.skos import vocabulary as skos_vocabulary
from tests.support import command, iso_record, marc_record

BASE = "https://example.org/t/"
SOURCE = [("014", "ВНИИКИ"), ("016", "19821215"), ("300", "84"), ("800", "T"), ("811", "Насосы"), ("891", "ВНИИКИ")]


def document(id, *keywords):
    fields = [("640", f" $A{keyword}", f"0{place:02}") for place, keyword in enumerate(keywords, 1)]
    return iso_record("000001    1200000   4530", [("001", id, "001"), *fields, ("850", " $Aшифр 12", "001")])


def entry(number, *fields, status="1"):
    fields = [("001", f"643000001198200001{number:06}"), *fields]
    marked = [(tag, text, "".join(mark) or ("rus " if tag[0] in "15" else "    ")) for tag, text, *mark in fields]
    return iso_record(f"00000{status}    0000000   4540", marked)


@pytest.fixture
def tape(tmp_path):
    path = tmp_path / "tape.iso"
    path.write_bytes(document("П-1", "торф", "уголь") + document("П-2", "сварка"))
    return path


@pytest.fixture
def thesaurus(tmp_path):
    """It has an odd link mark, a link with no inverse, and no 810 or 812."""
    path = tmp_path / "thesaurus.iso"
    aspect = [("540", "Форма", "rusQ"), ("532", "Винтовые насосы", "rusQ")]
    pumps = entry(1, *SOURCE, ("100", "Насосы"), ("320", "A"), *aspect, ("434", "Кроме вакуумных.", "rus "))
    path.write_bytes(pumps + entry(2, ("100", "Винтовые насосы"), ("320", "A")))
    return path


def errors(report):
    return [(each.code, each.record, each.field, each.message) for each in report.findings if each.severity == "error"]


def spoil(monkeypatch, module, change):
    """Make a writer faulty."""
    write = module.write
    monkeypatch.setattr(module, "write", lambda item, run: change(write(item, run)))


@pytest.mark.parametrize("output", ["out.mrc", "out.xml.gz", "out.ttl", "out.txt"])
def test_a_sound_conversion_of_documents_is_verified(tape, output):
    report = bridge.convert(tape, tape.with_name(output), verify=True)
    assert (report.read, report.verified, report.exit_code) == (2, 2, 0)


@pytest.mark.parametrize("output", ["out.rdf", "out.mrc", "out.csv"])
def test_added_inverses_and_mandatory_fields_are_allowed(thesaurus, output):
    report = bridge.convert(thesaurus, thesaurus.with_name(output), base_uri=BASE, verify=True)
    assert (errors(report), report.verified) == ([], 2)


def test_a_changed_value_is_reported_with_both_forms(tape, monkeypatch):
    def misspelled(record):
        record.fields = [field._replace(text=field.text.replace("сварка", "свалка")) for field in record.fields]
        return record

    spoil(monkeypatch, bibliographic, misspelled)
    report = bridge.convert(tape, tape.with_name("out.mrc"), verify=True, jobs=1)
    assert errors(report) == [("verify-difference", 2, "640", "«# $Aсварка» came back as «# $Aсвалка»")]
    assert (report.read, report.written, report.verified, report.exit_code) == (2, 2, 1, 1)


def test_a_fault_on_the_way_back_is_reported_too(tape, monkeypatch):
    def without_850(record):
        record.fields = [field for field in record.fields if field.tag != "850"]
        return record

    spoil(monkeypatch, pod, without_850)
    report = bridge.convert(tape, tape.with_name("out.mrc"), verify=True, jobs=1)
    assert errors(report) == [("verify-difference", n, "850", "«# $Aшифр 12» did not come back") for n in (1, 2)]


def test_a_note_lost_in_skos_is_reported(thesaurus, monkeypatch):
    def without_notes(resources):
        for each in resources:
            yield each._replace(statements=[s for s in each.statements if s[1] != Literal("Кроме вакуумных.", "ru")])

    spoil(monkeypatch, skos_vocabulary, without_notes)
    report = bridge.convert(thesaurus, thesaurus.with_name("out.ttl"), base_uri=BASE, verify=True)
    assert errors(report) == [("verify-difference", 1, "434", "«Кроме вакуумных. [rus]» did not come back")]


def test_what_plain_leaves_out_fails_the_command(tape):
    done = command("convert", tape, "-o", tape.with_name("out.mrc"), "--plain", "--verify")
    assert done.returncode == 1
    assert "record 1 [П-1] field 850: «# $Aшифр 12» did not come back" in done.err


def test_a_rejected_record_is_not_also_called_lost(tape):
    tape.write_bytes(document("П-1", "торф") + document("П-2", "я" * 4_000 + "z" * 1_990) + document("П-3", "уголь"))
    report = bridge.convert(tape, tape.with_name("out.mrc"), verify=True, output_encoding="ascii")
    assert [each[:2] for each in errors(report)] == [("field-too-long", 2)]
    assert (report.read, report.rejected, report.verified) == (3, 1, 2)


def test_a_repeated_heading_is_expected_once(tmp_path):
    (tmp_path / "names.txt").write_text("Демидовы.\nПетр I (имп.).\nДемидовы.\n", encoding="utf-8")
    report = bridge.convert(tmp_path / "names.txt", tmp_path / "names.mrc", verify=True)
    assert (errors(report), report.produced, report.verified) == ([], 2, 3)


def test_a_list_of_headings_is_shown_to_lose_the_rest_of_an_authority_record(tmp_path):
    fields = ("001", "17"), ("100", "3 $aДемидовы"), ("670", "  $aБСЭ")
    (tmp_path / "names.mrc").write_bytes(marc_record(*fields, leader="00000nz  a2200000nc 4500"))
    report = bridge.convert(tmp_path / "names.mrc", tmp_path / "names.txt", verify=True)
    assert [(code, field) for code, _, field, _ in errors(report)] == [
        ("verify-difference", tag) for tag in ("001", "670")
    ]


def test_several_inputs_of_different_formats_are_compared_in_the_model(tape):
    marc = tape.with_name("more.mrc")
    marc.write_bytes(marc_record(("001", "М-1"), ("245", "00$aТорф"), ("653", "  $aторф")))
    assert bridge.convert([tape, marc], tape.with_name("out.ttl"), verify=True).verified == 3
    report = bridge.convert([tape, marc], tape.with_name("out.mrc"), verify=True, plain=True)
    assert [each[:2] for each in errors(report)][:2] == [("verify-difference", 1), ("verify-difference", 2)]


def test_an_update_is_verified_with_its_base_and_fails_without_it(thesaurus):
    update = thesaurus.with_name("update.iso")
    update.write_bytes(entry(3, *SOURCE, ("100", "Помпы"), ("320", "A")) + entry(2, status="5"))
    assert errors(bridge.convert([thesaurus, update], update.with_name("out.ttl"), verify=True)) == []
    alone = bridge.convert(update, update.with_name("out.ttl"), verify=True)
    assert [each[:2] for each in errors(alone)] == [("verify-record-lost", 2)]


def test_skos_comes_back_with_its_blank_nodes_and_lists(tmp_path):
    (tmp_path / "in.ttl").write_text(
        """@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix : <https://example.org/> .
        :a a skos:Concept ; skos:prefLabel "топливо"@ru ; :madeBy [ :steps (1 2 3) ] .
        :b a skos:Concept ; skos:prefLabel "торф"@ru ; skos:broader :a .""",
        encoding="utf-8",
    )
    assert errors(bridge.convert(tmp_path / "in.ttl", tmp_path / "out.iso", verify=True)) == []
    plain = bridge.convert(tmp_path / "in.ttl", tmp_path / "out.iso", verify=True, plain=True)
    assert "https://example.org/steps" in str(errors(plain))


@pytest.mark.parametrize(("source", "output"), [("-", "out.mrc"), ("tape.iso", "-")])
def test_streams_are_refused_before_any_work(tape, source, output):
    done = command("convert", source, "-o", output, "--to", "marc", "--verify", stdin=b"", cwd=tape.parent)
    assert (done.returncode, done.out) == (2, "")
    assert "must be files" in done.err


def contents(*records, **options):
    return [Content(key, [("640", each) for each in terms.split()], 1, key, **options) for key, terms in records]


def test_records_are_paired_by_key_in_any_order():
    before = contents(("1", "а"), ("2", "б"), ("3", "в"), ("3", "г"))
    after = contents(("3", "в"), ("4", "д"), ("1", "а"), ("3", "г"))
    assert [(each.code, each.id) for each in find_differences(before, after)] == [
        ("verify-record-lost", "2"),
        ("verify-record-added", "4"),
    ]


def test_a_lost_repeat_is_a_difference():
    (found,) = find_differences(contents(("1", "а а")), contents(("1", "а")))
    assert found.message == "«а» did not come back"


def test_order_counts_only_where_the_format_has_one():
    assert list(find_differences(contents(("1", "а б")), contents(("1", "б а")))) == []
    (found,) = find_differences(contents(("1", "а б"), ordered=True), contents(("1", "б а")))
    assert found.message == "the order changed: «б» came back before «а»"


def test_a_long_value_is_shown_where_it_differs():
    (found,) = find_differences(contents(("1", "я" * 900 + "1")), contents(("1", "я" * 900 + "2")))
    assert found.message == f"«…{'я' * 30}1» came back as «…{'я' * 30}2»"


@pytest.mark.parametrize("output", ["out.mrc", "out.rdf"])
@pytest.mark.parametrize(
    "name", ["pod-examples.koi7.iso", "folia-appendix.dkoi.iso", "folia-aspects.utf-8.iso", "folia-grnti.cp1251.iso"]
)
def test_the_constructed_files_come_back(corpus, tmp_path, name, output):
    report = bridge.convert(corpus / "constructed" / name, tmp_path / output, verify=True)
    assert (errors(report), report.verified) == ([], report.read)


@pytest.mark.parametrize("cited", [("560", "Ключи (вода)"), ("560", "springs", "eng ")])
def test_the_inverse_of_a_reference_by_qualifier_or_translation_is_no_difference(tmp_path, cited):
    path = tmp_path / "homonyms.iso"
    springs = entry(2, ("100", "Ключи"), ("320", "A"), ("406", "вода", "rus "), ("600", "springs", "eng "))
    spanners = entry(3, ("100", "Ключи"), ("320", "A"), ("406", "инструмент", "rus "))
    path.write_bytes(entry(1, *SOURCE, ("100", "Реки"), ("320", "A"), cited) + springs + spanners)
    report = bridge.convert(path, tmp_path / "out.ttl", base_uri=BASE, verify=True)
    assert [each.message for each in report.findings if each.code == "verify-difference"] == []
