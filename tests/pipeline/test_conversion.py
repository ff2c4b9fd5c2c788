"""Whole conversions through the API: routes, rejects, and output that appears whole or not at all."""

import gzip
import io
import random

import pymarc
import pytest
import rdflib

import bridge
from tests.judges import marc_lines, marc_records
from tests.support import codes, iso_record, marc_record

BASE = "https://example.org/t/"


def pod(number, keyword="сварка трением", encoding="utf-8"):
    fields = [("001", f"D{number}", "001"), ("200", " $AОтчёт о работе", "001"), ("640", f" $A{keyword}", "001")]
    return iso_record("000001    1200000   4530", fields, encoding)


def keywords(path):
    return [field["a"] for record in marc_records(path) for field in record.get_fields("653")]


@pytest.fixture
def tape(tmp_path):
    path = tmp_path / "tape"
    path.write_bytes(pod(1) + pod(2, "пайка"))
    return path


def test_a_bad_record_goes_to_the_rejects_byte_for_byte(tmp_path):
    bad = pod(2)[:80] + pod(2)[95:]
    (tmp_path / "in").write_bytes(pod(1) + bad + pod(3, "пайка"))
    report = bridge.convert(tmp_path / "in", tmp_path / "out.mrc")
    assert (report.read, report.written, report.rejected, report.exit_code) == (3, 2, 1, 1)
    assert [(each.code, each.record) for each in report.findings] == [("damaged-record", 2)]
    assert keywords(tmp_path / "out.mrc") == ["сварка трением", "пайка"]
    assert (tmp_path / "out.mrc.rejects").read_bytes() == bad


def test_rejects_keep_the_bytes_of_a_recoded_file(tmp_path, tape):
    bridge.convert(tape, tmp_path / "dkoi.iso", output_encoding="dkoi")
    data = (tmp_path / "dkoi.iso").read_bytes()
    (tmp_path / "dkoi.iso").write_bytes(data[:-9])
    bridge.convert(tmp_path / "dkoi.iso", tmp_path / "out.mrc")
    assert (tmp_path / "out.mrc.rejects").read_bytes() == data[data.index(b"\x1d") + 1 : -9]


def test_a_clean_run_removes_the_rejects_of_an_earlier_one(tmp_path, tape):
    (tmp_path / "out.mrc.rejects").write_bytes(b"old")
    bridge.convert(tape, tmp_path / "out.mrc")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.mrc", "tape"]


def test_a_record_too_long_for_marc_is_rejected_with_advice_and_the_earlier_output_stays(tmp_path):
    (tmp_path / "in.mrk").write_text(
        "=LDR  00000nam a2200000 i 4500\n" + f"=500  \\\\$a{'я' * 4000}\n" * 13, encoding="utf-8"
    )
    (tmp_path / "out.mrc").write_bytes(b"earlier")
    report = bridge.convert(tmp_path / "in.mrk", tmp_path / "out.mrc")
    assert "MARCXML" in report.groups[0].advice
    assert (tmp_path / "out.mrc").read_bytes() == b"earlier"
    assert bridge.convert(tmp_path / "in.mrk", tmp_path / "out.xml").rejected == 0


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("syntax", ["pod", "marcxml", "marcjson", "mrk", "pod-text"])
def test_damage_anywhere_leaves_the_other_records_as_they_were(tmp_path, syntax, seed):
    (tmp_path / "sound").write_bytes(b"".join(pod(number, f"сварка металлов {number}") for number in range(12)))
    bridge.convert(tmp_path / "sound", tmp_path / "in", to_format=syntax)
    data, chance = (tmp_path / "in").read_bytes(), random.Random(seed)
    start = chance.randrange(len(data))
    junk = chance.choice([b"", b"\0" * 9, b"\n\n", b"<", b'"', chance.randbytes(chance.randrange(40))])
    (tmp_path / "in").write_bytes(data[:start] + junk + data[start + chance.choice([0, 1, 30]) :])
    report = bridge.convert(tmp_path / "in", tmp_path / "out.mrc")
    assert report.read == len(marc_records(tmp_path / "out.mrc")) + report.rejected
    damaged = start * 12 // len(data)
    away = {f"сварка металлов {number}" for number in range(12) if abs(number - damaged) > 1}
    assert away <= set(keywords(tmp_path / "out.mrc"))


@pytest.mark.parametrize(
    "encoding", ["cp866", "cp1251", "koi8-r", "iso8859-5", "mac-cyrillic", "koi7", "dkoi", "dkoi-k2"]
)
@pytest.mark.parametrize("syntax", ["pod", "pod-text", "marc", "mrk"])
def test_what_is_written_in_an_encoding_is_read_with_no_flag(tmp_path, tape, encoding, syntax):
    bridge.convert(tape, tmp_path / "coded", to_format=syntax, output_encoding=encoding)
    assert bridge.convert(tmp_path / "coded", tmp_path / "out.mrc").inputs[0][1:] == (syntax, encoding)
    assert keywords(tmp_path / "out.mrc") == ["сварка трением", "пайка"]


def test_koi7_n2_is_written_in_capitals_and_read_with_no_flag(tmp_path, tape):
    assert "written-in-capitals" in codes(bridge.convert(tape, tmp_path / "coded.iso", output_encoding="koi7-n2"))
    bridge.convert(tmp_path / "coded.iso", tmp_path / "out.mrc")
    assert keywords(tmp_path / "out.mrc") == ["СВАРКА ТРЕНИЕМ", "ПАЙКА"]


@pytest.mark.parametrize("name", ["pod-examples", "folia-appendix"])
def test_six_encodings_give_the_same_bytes(corpus, tmp_path, name):
    outputs = set()
    for encoding in ("utf-8", "cp866", "cp1251", "koi8-r", "koi7", "dkoi"):
        bridge.convert(corpus / f"constructed/{name}.{encoding}.iso", tmp_path / "out.mrc", base_uri=BASE)
        outputs.add((tmp_path / "out.mrc").read_bytes())
    assert len(outputs) == 1


def test_gzip_works_both_ways_and_gives_the_same_bytes_twice(tmp_path, tape):
    (tmp_path / "in.gz").write_bytes(gzip.compress(tape.read_bytes()))
    for name in ("a.mrc.gz", "b.mrc.gz"):
        bridge.convert(tmp_path / "in.gz", tmp_path / name)
    data = (tmp_path / "a.mrc.gz").read_bytes()
    assert data == (tmp_path / "b.mrc.gz").read_bytes()
    assert [record["001"].data for record in pymarc.MARCReader(gzip.decompress(data))] == ["D1", "D2"]


def test_several_inputs_in_different_formats_make_one_file(tmp_path, tape):
    (tmp_path / "more").write_bytes(marc_record(("001", "M1"), ("653", "  $aторф")))
    bridge.convert([tape, tmp_path / "more"], tmp_path / "out.xml")
    assert keywords(tmp_path / "out.xml") == ["сварка трением", "пайка", "торф"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "it is empty"),
        (b"%PDF-1.4", "it is a PDF"),
        (b"<html><body>Not found</body></html>", "it is a web page"),
        (b'{"error": 404}', "neither MARC-in-JSON nor JSON-LD"),
        (bytes(range(256)) * 4, "neither text nor ISO 2709"),
        (gzip.compress(pod(1) * 5000)[:-30], "truncated gzip"),
        (gzip.compress(pod(1) + bytes(80 << 20), 6), "unpacks to over 500 times its size"),
        (iso_record("000000000000000000004500", [("024", "Peat"), ("026", "^aParis")]), "--mapping"),
    ],
    ids=["empty", "pdf", "html", "json", "binary", "cut gzip", "gzip bomb", "isis"],
)
def test_a_file_that_cannot_be_read_gets_its_cause(tmp_path, content, message):
    (tmp_path / "in").write_bytes(content)
    with pytest.raises(bridge.BridgeError, match=message):
        bridge.convert(tmp_path / "in", tmp_path / "out.mrc")
    assert [path.name for path in tmp_path.iterdir()] == ["in"]


def test_a_pair_that_makes_no_sense_gets_the_pairs_that_do(tmp_path, tape):
    with pytest.raises(
        bridge.BridgeError, match=r"(?s)holds documents, which cannot be written as folia.*vocabulary: from folia"
    ):
        bridge.convert(tape, tmp_path / "out", to_format="folia")


def test_output_onto_an_input_is_refused_by_any_name(tmp_path, tape):
    (tmp_path / "link.mrc").symlink_to(tape)
    with pytest.raises(bridge.BridgeError, match="is an input"):
        bridge.convert(tape, tmp_path / "link.mrc")
    with pytest.raises(bridge.BridgeError, match="is an input"):
        bridge.write(bridge.read(tape), tape, to_format="marc")
    assert tape.read_bytes() == pod(1) + pod(2, "пайка")


def test_a_change_of_rdf_syntax_adds_nothing(tmp_path):
    (tmp_path / "in.ttl").write_text(f"<{BASE}a> <{rdflib.SKOS.broader}> <{BASE}b> .")
    bridge.convert(tmp_path / "in.ttl", tmp_path / "out.rdf")
    assert set(rdflib.Graph().parse(tmp_path / "out.rdf")) == set(rdflib.Graph().parse(tmp_path / "in.ttl"))


def test_reading_is_lazy():
    stream = io.BytesIO(pod(1) * 20_000)
    assert next(bridge.read(stream)).id == "D1"
    assert stream.tell() < len(stream.getvalue()) / 2


def test_reading_warns_of_records_it_had_to_skip():
    with pytest.warns(UserWarning, match="1 record"):
        assert len(list(bridge.read(pod(1) + pod(2)[:50]))) == 1


def test_chosen_items_can_be_written(tmp_path, tape):
    report = bridge.write((each for each in bridge.read(tape) if each.id == "D2"), tmp_path / "out.mrc")
    assert (report.written, keywords(tmp_path / "out.mrc")) == (1, ["пайка"])


def test_pymarc_records_go_out_and_come_back(tape):
    records = bridge.to_marc(bridge.read(tape))
    assert "653 ## $aпайка" in marc_lines(records[1])
    assert list(bridge.read(records)) == list(bridge.read(tape))


def test_an_rdflib_graph_goes_out_and_comes_back(tape):
    graph = bridge.to_graph(bridge.read(tape), base_uri=BASE)
    assert len(set(graph.objects(None, rdflib.DCTERMS.subject))) == 2
    assert [str(each.pattern) for each in bridge.read(graph)] == [str(each.pattern) for each in bridge.read(tape)]


def test_the_public_names_all_exist():
    assert [name for name in bridge.__all__ if not callable(getattr(bridge, name))] == []


def test_an_empty_input_among_others_is_passed_over_with_a_warning(tmp_path, tape):
    (tmp_path / "empty").touch()
    report = bridge.convert([tape, tmp_path / "empty"], tmp_path / "out.mrc")
    assert (report.written, codes(report)) == (2, ["empty-input"])


def test_two_headings_with_one_id_are_a_finding(tmp_path):
    leader = "00000nz  a2200000n  4500"
    records = [marc_record(("001", "1"), ("100", f"1 $a{name}"), leader=leader) for name in ("Блок, А.", "Фет, А.")]
    (tmp_path / "in").write_bytes(b"".join(records))
    assert codes(bridge.convert(tmp_path / "in", tmp_path / "out.ttl", base_uri=BASE)) == ["shared-heading-id"]


def test_uris_minted_on_the_way_out_are_no_difference_on_the_way_back(tmp_path):
    record = marc_record(("001", "7"), ("100", "1 $aБлок, А."), leader="00000nz  a2200000n  4500")
    (tmp_path / "in").write_bytes(record)
    report = bridge.convert(tmp_path / "in", tmp_path / "out.ttl", base_uri=BASE, verify=True)
    assert (report.verified, codes(report)) == (1, [])
