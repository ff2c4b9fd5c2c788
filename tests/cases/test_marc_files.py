"""MARC as systems export it: one small file for each fault, converted and verified as a user would."""

from pathlib import Path

import pymarc
import pytest

import bridge
from tests.judges import marc_lines
from tests.support import codes

INPUTS = Path(__file__).parent / "inputs"
FIXED = "008 200101s2020    xx            000 0 eng d"


@pytest.fixture
def convert(tmp_path):
    """Convert a file to MARCXML, and give pymarc's reading of each record with the codes of the findings."""

    def convert(name):
        report = bridge.convert(INPUTS / name, tmp_path / "out.xml", verify=True)
        records = pymarc.parse_xml_to_array(str(tmp_path / "out.xml"))
        assert report.verified == len(records)
        return [[str(record.leader), *marc_lines(record)] for record in records], sorted(set(codes(report)))

    return convert


def test_a_second_001_starts_a_record(convert):
    records, found = convert("mrk-no-leader-no-blank-line.mrk")
    assert [record[1:] for record in records] == [
        ["001 1", "100 1# $aWriter, Ann", "245 10 $aFirst"],
        ["001 2", "100 1# $aWriter, Ann", "245 10 $aSecond"],
        ["001 3", "100 1# $aWriter, Ann", "245 10 $aThird"],
    ]
    assert found == ["leader-repaired"]


def test_a_record_packed_as_a_string_is_read(convert):
    assert convert("sru-string-packing.xml") == (
        [["00000nam a2200000 a 4500", "001 1", FIXED, "245 10 $aPlain title"]],
        [],
    )


def test_alephs_own_fields_and_carets(convert):
    (record,), found = convert("aleph-fmt-ldr.xml")
    assert record == [
        *("00000nam a2200000 a 4500", "001 1", FIXED, "245 10 $aTitle"),
        *("CAT ## $aX$b10", "OWN ## $aLIB", "SYS ## $a000000001", "FMT ## $aBK"),
    ]
    assert found == ["blanks-restored", "local-control-field"]


def test_a_direction_mark_after_the_indicators_is_no_subfield(convert):
    (record,), found = convert("mrk-direction-mark.mrk")
    assert (record[2:], found) == (["245 10 $aكتاب\u200e$bالتاريخ", "650 #0 $aRivers"], [])


def test_a_text_dump_is_read_whatever_its_name(convert):
    assert convert("marc-text-dump-leader.mrc") == (
        [
            ["00000nam a2200000 a 4500", "001 one", FIXED, "245 10 $aRiver boats$cby A. Writer", "650 #0 $aBoats"],
            ["00000nam a2200000 a 4500", "001 two", "245 10 $aCanal locks"],
        ],
        [],
    )


def test_a_field_over_9999_bytes_is_taken_by_its_terminator(convert):
    (_, record, _), found = convert("marc-field-over-9999.mrc")
    assert record[4:] == ["505 0# $a" + "Chapter -- " * 1000, "650 #0 $aRivers"]
    assert found == ["lengths-repaired"]


def test_a_code_of_two_letters_is_a_finding(convert):
    (record,), found = convert("marcxml-two-letter-code.xml")
    assert (record[-1], found) == ("590 ## $?aaTwo", ["field-repaired"])


def test_a_backslash_is_written_as_its_mnemonic(tmp_path):
    report = bridge.convert(INPUTS / "backslash.txt", tmp_path / "out.mrk", verify=True)
    assert "=650  \\7$81.1{bsol}u$aКАМЕРЫ$2local$7(dpesc)000.24\n" in (tmp_path / "out.mrk").read_text(encoding="utf-8")
    assert (report.verified, codes(report)) == (1, [])


def test_mnemonics_and_escape_sequences_are_letters(convert):
    (record,), found = convert("mnemonics.mrk")
    # In MARC-8's Cyrillic `Q` is я, and ш is `[`.
    assert record[2:] == ["100 1# $aMüller, René", "245 10 $aStraße «x» Аб é é Пуякин", "650 #0 $aCafés"]
    assert found == []


def test_marcmakers_blanks_and_continued_lines(convert):
    records, found = convert("marcmaker.mrk")
    assert [record[1:] for record in records] == [
        ["001 w1", "010 ## $a   85000002 ", "245 10 $aPumps"],
        ["001 w2", "245 10 $aA long title that goes on in the next line"],
    ]
    assert found == []


def test_066_goes_when_the_text_becomes_unicode(convert):
    assert convert("marc8-066.mrc") == (
        [["00000nam a2200000   4500", "001 k6", "245 00 $6880-01$aNasosy", "880 00 $6245-01/(N$aНасосы"]],
        [],
    )


def test_a_split_887_has_only_the_subfields_of_marc_21_and_comes_back_whole(tmp_path):
    report = bridge.convert(INPUTS / "long-887.txt", tmp_path / "out.mrc", verify=True)
    (record,) = pymarc.MARCReader((tmp_path / "out.mrc").read_bytes())
    first, second = record.get_fields("887")
    assert [subfield.code for subfield in first.subfields + second.subfields] == ["a", "a"]
    assert first["a"].endswith("слово")
    assert second["a"].startswith("[gost-bridge marc21 continued]  слово")
    assert (report.verified, codes(report)) == (1, ["field-split"])
