import pytest

import bridge
from bridge.findings import RecordError
from bridge.headings import parse_heading_text
from bridge.marc import names
from bridge.model.heading import Part, Role
from bridge.model.record import Field, Record
from bridge.model.residue import Residue
from bridge.run import Run
from tests import judges
from tests.headings.cases import DECIDABLE
from tests.support import codes


def record(*lines, leader="00000cz  a2200000n  4500"):
    return Record(leader, [Field(line[:3], line[4:].replace("$", "\x1f")) for line in lines])


FOREIGN = record(
    "001 n 79068416",
    "008 790809n| azannaabn          |a aaa      ",
    "040   $aDLC$cDLC",
    "100 1 $aTolstoy, Leo,$cgraf,$d1828-1910.",
    "410 2 $wnna$aYasnaya Polyana.$bSchool",
    "400 1 $aТолстой, Лев",
    "500 1 $aTolstaia, S. A.",
    "670   $aWar and peace, 1889:$bt.p.",
    "667   $aMachine-derived reference.",
)


def test_a_heading_makes_a_whole_record():
    written = names.write(parse_heading_text("ГОСТ 7.4—95.", Run()), Run())
    assert written.leader == "00000nz  a2200000nc 4500"
    assert [str(field) for field in written.fields] == [
        "001 gb5697d340e9b524c2",
        "008 260101nn aznnnabbn           n ana     d",
        "024 8# $aГОСТ 7.4-95",
        "040 ## $aGOST Bridge$brus$cGOST Bridge",
        "130 #0 $aГОСТ 7.4-95",
        "884 ## $aGOST Bridge$g20260101",
    ]


def test_our_own_records_are_read_with_no_residue(run):
    read = [parse_heading_text(case.text, run) for case in DECIDABLE]
    assert [names.read(names.write(each, run), run) for each in read] == read


def test_a_foreign_record_is_written_as_it_came(run):
    heading = names.read(FOREIGN, run)
    assert (str(heading), heading.id) == ("Tolstoy, Leo (graf; 1828 — 1910).", "n 79068416")
    assert [each.label for each in heading.variants] == ["Yasnaya Polyana. School", "Толстой, Лев"]
    assert names.write(heading, Run()) == FOREIGN


def test_an_edit_to_the_heading_wins_and_keeps_the_punctuation(run):
    heading = names.read(FOREIGN, run)
    heading.parts[1] = Part(Role.FORENAMES, "Lev")
    assert "100 1# $aTolstoy, Lev,$cgraf,$d1828-1910." in map(str, names.write(heading, run).fields)


def test_an_edited_record_keeps_its_id_and_its_024_follows(run):
    written = names.write(parse_heading_text("ГОСТ 7.4—95.", run), run)
    written.fields = [Field("130", " 0\x1faГОСТ 7.4-96") if each.tag == "130" else each for each in written.fields]
    again = names.write(names.read(written, run), run)
    assert again.id == written.id
    assert [each.get("a") for each in again.fields if each.indicators == "8 "] == ["ГОСТ 7.4-96"]


def test_other_formats_residue_travels_in_667_and_7(run):
    heading = parse_heading_text("Гоголь, Н.В.", run)
    heading.residue.append(Residue("rdf", "owl:sameAs", "<https://example.org/g>"))
    heading.variants.append(parse_heading_text("Gogol, Nikolai", run))
    heading.variants[0].residue.append(Residue("rdf", "skos:prefLabel", '"Gogol, Nikolai"@en'))
    written = names.write(heading, run)
    assert "667 ## $a[gost-bridge rdf owl:sameAs] <https://example.org/g>" in map(str, written.fields)
    assert names.read(written, run) == heading


def test_residue_edited_out_of_shape_is_a_finding(run):
    heading = parse_heading_text("Гоголь, Н.В.", run)
    heading.residue += [Residue("marc21", "form", "1#$aЧехов$9x"), Residue("marc21", "tag?", "x")]
    assert "100 1# $aГоголь, Н.В.$9x" in map(str, names.write(heading, run).fields)
    assert codes(run) == ["stale-residue"] * 2


@pytest.mark.parametrize(
    ("other", "code"),
    [
        (record("150   $aТорф"), "not-a-name-record"),
        (record("100 1 $aГоголь, Н.В.", leader="00000nam a2200000 i 4500"), "not-a-name-record"),
        (record("001 1"), "no-heading"),
    ],
)
def test_a_record_that_is_no_name_is_rejected(other, code, run):
    with pytest.raises(RecordError) as refusal:
        names.read(other, run)
    assert refusal.value.code == code


def test_our_records_fit_the_field_definitions(examples, corpus, tmp_path):
    bridge.convert(
        examples / "headings.txt", tmp_path / "names.xml", romanize="ala-lc", base_uri="https://example.org/"
    )
    assert judges.xsd_complaints(tmp_path / "names.xml", corpus) == []
    records = judges.marc_records(tmp_path / "names.xml")
    assert [complaint for each in records for complaint in judges.avram_complaints(each, corpus)] == []


def test_the_names_of_a_catalogue_become_headings(corpus, tmp_path):
    bridge.convert(sorted((corpus / "marc21-rsl").iterdir()), tmp_path / "names.txt", to_format="headings")
    lines = (tmp_path / "names.txt").read_text(encoding="utf-8").splitlines()
    assert len(lines) == len(set(lines))
    assert "Екатерина II (имп.; 1729 — 1796)." in lines
