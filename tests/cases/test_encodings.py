"""Files whose encoding is easy to get wrong, converted as a user would convert them."""

import random
import shutil
import subprocess
import unicodedata
from pathlib import Path

import pymarc
import pytest

import bridge
from bridge.carriers.encodings.codecs import build_decoder
from bridge.carriers.encodings.decoding import Encoding
from tests.support import codes, marc_record

INPUTS = Path(__file__).parent / "inputs"
NOT_UNICODE = "00000nam  2200000 a 4500"
UNICODE = "00000nam a2200000 a 4500"


def build_record(number, title, leader=NOT_UNICODE, note=b"Plain note"):
    fields = ("001", f"id{number}"), ("245", "10$a" + title.decode("latin-1")), ("500", "  $a" + note.decode("latin-1"))
    return marc_record(*fields, leader=leader, encoding="latin-1")


def build_unimarc(sets, title):
    return marc_record(
        ("001", "id1"),
        ("100", f"  $a20200101d2020    m  y0rusy{sets:8}ca"),
        ("101", "0 $arus"),
        ("102", "  $aRU"),
        ("200", "1 $a" + title.decode("latin-1")),
        leader="00000nam0 2200000   450 ",
        encoding="latin-1",
    )


@pytest.fixture
def convert(tmp_path):
    """Convert a file or bytes to MARC 21. Give the report, and the records as pymarc reads them."""

    def convert_source(source, **options):
        if isinstance(source, bytes):
            (tmp_path / "in.dat").write_bytes(source)
            source = tmp_path / "in.dat"
        report = bridge.convert(source, tmp_path / "out.mrc", **options)
        return report, list(pymarc.MARCReader((tmp_path / "out.mrc").read_bytes()))

    return convert_source


def get_titles(records):
    return [record["245"]["a"] for record in records]


def get_places(report):
    return [(finding.code, finding.record, finding.id, finding.field) for finding in report.findings]


def test_unimarc_that_declares_iso_5426_is_read_in_it(convert):
    report, records = convert(INPUTS / "unimarc-declared-iso5426.mrc")
    assert get_titles(records) == ["L'été des moulins près d'Orléans"]
    assert codes(report) == []


@pytest.mark.parametrize("encoding", [None, "ISO 5426"])
def test_the_non_sort_marks_of_iso_5426_give_the_nonfiling_count(convert, encoding):
    report, records = convert(INPUTS / "unimarc-iso5426.mrc", encoding=encoding)
    assert get_titles(records) == ["Les châteaux de la vallée", "Histoire générale des rivières"]
    assert records[0]["245"].indicator2 == "4"
    assert codes(report) == []


def test_one_stray_byte_does_not_take_a_file_out_of_marc8(convert):
    report, records = convert(INPUTS / "marc8-one-stray-byte.mrc")
    assert get_titles(records)[::10] == ["Les châteaux de la vallée", "The boatman\ufffds guide"]
    assert get_places(report) == [("undecodable", 11, "x", "245")]


def test_koi8_u_is_told_from_koi8_r(convert):
    report, records = convert(INPUTS / "koi8-u.mrc")
    assert get_titles(records)[0] == "Історія річкового флоту України"
    assert codes(report) == []


def test_cesu_8_is_read(convert):
    report, records = convert(INPUTS / "cesu-8.mrc")
    assert get_titles(records) == ["Café society", "中國 𠀋 text"]
    assert codes(report) == []


def test_a_bad_byte_in_utf8_is_placed_and_its_record_kept(convert):
    report, records = convert(INPUTS / "utf8-one-bad-byte.mrc")
    assert (records[3]["245"]["a"], records[3]["500"]["a"]) == ("Müller and the Rhône", "Publisher\ufffds note")
    assert get_places(report) == [("undecodable", 4, "9", "500")]
    assert next(report.findings).message == (
        "at offset 13, in «Publisher\ufffds note»: the byte 0x92 is not utf-8, and was read as U+FFFD"
    )


def test_a_stated_encoding_that_gives_gibberish_is_obeyed_with_a_warning(convert):
    report, _ = convert(INPUTS / "thesaurus-cp1251.iso", encoding="cp866")
    assert report.inputs[0].encoding == "cp866"
    assert codes(report) == ["encoding-doubtful"]
    assert "looks like cp1251" in next(report.findings).message


# Stray bytes

SOUND = {
    "marc-8": (b"La vall\xe2ee", "La vallée", b"\x80\x92\xa0\xaf\xff"),
    "utf-8": ("La vallée".encode(), "La vallée", b"\x80\x92\xa0\xc3\xff"),
    "cp1252": (b"La vall\xe9e g\xe9n\xe9rale", "La vallée générale", b"\x81\x8d\x9d"),
    "cp1251": ("Речной флот".encode("cp1251"), "Речной флот", b"\x98"),
    "cp1250": ("Żegluga śródlądowa".encode("cp1250"), "Żegluga śródlądowa", b"\x81\x98"),
}


@pytest.mark.parametrize("name", SOUND)
@pytest.mark.parametrize("seed", range(8))
def test_a_stray_byte_costs_one_finding_wherever_it_is_and_however_little_text_there_is(convert, name, seed):
    chance = random.Random(seed)
    data, title, strays = SOUND[name]
    titles = [data] * chance.choice([2, 3, 30]) + [b"Inland waters"] * chance.choice([0, 40])
    chance.shuffle(titles)
    damaged = chance.choice([0, len(titles) - 1, chance.randrange(len(titles))])
    notes = {damaged: b"The boatman" + bytes([chance.choice(strays)]) + b"s guide"}
    leader = UNICODE if name == "utf-8" else NOT_UNICODE
    source = b"".join(build_record(at, text, leader, notes.get(at, b"Note")) for at, text in enumerate(titles))
    report, records = convert(source)
    assert set(get_titles(records)) - {"Inland waters"} == {title}
    assert records[damaged]["500"]["a"] == "The boatman\ufffds guide"
    assert get_places(report) == [("undecodable", damaged + 1, f"id{damaged}", "500")]


@pytest.mark.parametrize(("leader", "name"), [(UNICODE, "utf-8"), (NOT_UNICODE, "marc-8")])
def test_a_file_whose_only_high_byte_is_a_stray_is_in_the_encoding_of_its_leader(convert, leader, name):
    report, _ = convert(build_record(1, b"Rivers", leader) + build_record(2, b"Lakes \x81 ponds", leader))
    assert report.inputs[0].encoding == name
    assert get_places(report) == [("undecodable", 2, "id2", "245")]


def test_text_far_into_the_file_decides_when_the_start_has_none(convert):
    plain = build_record(0, b"Rivers", note=b"Plain note. " * 700) * 40
    report, records = convert(build_record(1, b"Boatman\x92s") + plain + build_record(2, b"La vall\xe2ee") * 3)
    assert get_titles(records)[-1] == "La vallée"
    assert get_places(report) == [("undecodable", 1, "id1", "245")]


def test_a_long_file_on_one_line_is_judged_by_the_text_at_its_start(convert):
    field = '<datafield tag="245" ind1="1" ind2="0"><subfield code="a">{}</subfield></datafield>'
    titles = ["Речной флот", *["Rivers " * 1000] * 90]
    records = "".join(f"<record><leader>{UNICODE}</leader>{field.format(title)}</record>" for title in titles)
    report, written = convert(f"<collection>{records}</collection>".encode("cp1251"))
    assert get_titles(written)[0] == "Речной флот"
    assert codes(report) == []


def test_one_long_record_does_not_outvote_several_short_ones(convert):
    long = build_record(0, "Технология сварки металлов и сплавов в судостроении и машиностроении".encode("koi8-r"))
    short = [build_record(1, title.encode("cp1251")) for title in ("Речной флот", "Морские порты", "Паровые котлы")]
    report, records = convert(long + b"".join(short))
    assert get_titles(records)[0].startswith("Технология сварки")
    assert get_places(report) == [("encoding-changed", 1, "id0", "245")]


def test_a_cp1252_record_among_marc8_ones_is_noticed_though_marc8_could_read_it(convert):
    titles = b"La vall\xe2ee", b"Les rivi\xe1eres", b"Einf\xe8uhrung", b"Histoire g\xe9n\xe9rale"
    report, records = convert(b"".join(build_record(at, title) for at, title in enumerate(titles)))
    assert get_titles(records) == ["La vallée", "Les rivières", "Einführung", "Histoire générale"]
    assert get_places(report) == [("encoding-changed", 4, "id3", "245")]


def test_a_stray_byte_in_marcxml_is_placed(convert):
    record = (
        f'<record><leader>{UNICODE}</leader><controlfield tag="001">a7</controlfield>'
        '<datafield tag="245" ind1="1" ind2="0"><subfield code="a">Речной#флот</subfield></datafield></record>'
    )
    report, records = convert(f"<collection>{record}</collection>".encode().replace(b"#", b"\xa0"))
    assert get_titles(records) == ["Речной\ufffdфлот"]
    assert get_places(report) == [("undecodable", 1, "a7", "245")]
    assert next(report.findings).message.startswith("at offset 10,")


def test_a_stray_byte_in_a_table_rejects_its_row_and_the_message_offers_to_keep_it(convert):
    source = "term\nНасосы\nПаровые#котлы\nТурбины\n".encode().replace(b"#", b"\xa0")
    report, _ = convert(source)
    assert report.rejected == 1
    assert next(report.findings).message == (
        "line 3: at offset 7, in «Паровые\ufffdкотлы»: the byte 0xA0 is not utf-8;"
        " mend it in the rejects file, or give --encoding utf-8 to get U+FFFD"
    )
    report, records = convert(source, encoding="utf-8")
    assert "Паровые\ufffdкотлы" in [record["150"]["a"] for record in records if record.get("150")]
    assert [(finding.code, finding.record) for finding in report.findings] == [("undecodable", 3)]


def test_a_record_that_would_lose_whole_words_is_rejected(convert):
    source = build_record(1, b"Rivers") + build_record(2, "Речной флот".encode("cp1251"))
    report, records = convert(source, encoding="utf-8")
    assert get_titles(records) == ["Rivers"]
    assert codes(report) == ["encoding-doubtful", "undecodable"]


def test_a_word_of_cp866_that_happens_to_be_utf8_stays_russian(run):
    assert Encoding("cp866").decode("сварка".encode("cp866"), run) == "сварка"
    assert codes(run) == []


# Code pages

TERMS = {
    "uk": "Історія України; Річковий транспорт; Бібліотечна справа; Європейські мови; Ґрунти",
    "be": "Гісторыя Беларусі; Рачны транспарт; Бібліятэчная справа; Еўрапейскія мовы",
    "bg": "История на България; Речен транспорт; Библиотечно дело; Европейски езици; Въглища",
    "sr": "Историја Србије; Речни саобраћај; Књижевност; Међународни односи; Љубав",
    "kk": "Қазақстан тарихы; Өзен көлігі; Кітапхана ісі; Әдебиет және өнер; Ауыл шаруашылығы",
    "pl": "Żegluga śródlądowa; Książki dla dzieci; Przemysł włókienniczy; Źródła historyczne",
    "cs": "Říční doprava; Dějiny českých zemí; Životní prostředí; Vysoké školy",
    "lt": "Upių laivyba; Lietuvių kalba; Žemės ūkis; Švietimo įstaigos",
    "lv": "Upju kuģniecība; Latviešu valoda; Bibliotēku vēsture; Ķīmiskā rūpniecība",
    "fr": "Navigation intérieure; Bibliothèques; Châteaux; Littérature française",
    "ru": "Нагрев до 20°; Нагрев до 40°С; Нагрев до 60°; Ёмкости; Завод № 5",
}
READINGS = {
    "uk": ["cp1251", "koi8-u", "cp1125"],
    "be": ["cp1251"],
    "bg": ["cp1251"],
    "sr": ["cp1251"],
    "kk": ["kz1048", "ptcp154"],
    "pl": ["cp1250", "iso8859-2", "cp852"],
    "cs": ["cp1250", "iso8859-2", "cp852"],
    "lt": ["cp1257", "iso8859-13"],
    "lv": ["cp1257"],
    "fr": ["cp1252", "cp850"],
    "ru": ["cp1251", "cp866"],
}


@pytest.mark.parametrize(("language", "name"), [(key, name) for key in READINGS for name in READINGS[key]])
def test_a_short_table_in_any_code_page_is_read_rightly_and_quietly(convert, language, name):
    terms = TERMS[language].split("; ")
    source = "\n".join(["term", *terms]).encode(name)
    for stated in (None, name):
        report, records = convert(source, encoding=stated)
        assert {record["150"]["a"] for record in records if record.get("150")} == set(terms)
        assert codes(report) == []


def test_tatar_is_told_from_serbian(convert):
    title = b"\x80\xe4\x90\xe1\xe8\xff\xf2 \x9f\x90\xec \xf1\x90\xed\xe3\xe0\xf2\xfc \xf2\x9a\xf0\xeb\x90\xf0\xe5"
    report, records = convert(build_record(1, title))
    assert get_titles(records) == ["Әдәбият һәм сәнгать төрләре"]
    assert codes(report) == []


def test_a_code_page_that_is_not_detected_is_doubted_unless_it_is_stated(convert):
    source = build_record(1, "Ιστορία της ελληνικής γλώσσας και λογοτεχνίας από την αρχαιότητα".encode("cp1253"))
    assert codes(convert(source)[0]) == ["encoding-doubtful"]
    assert codes(convert(source, encoding="cp1253")[0]) == []


@pytest.mark.parametrize(
    ("real", "stated"), [("utf-8", "cp1251"), ("koi8-u", "koi8-r"), ("cp1251", "latin-1"), ("cp1125", "cp1251")]
)
def test_a_wrong_stated_encoding_is_questioned(convert, real, stated):
    report, _ = convert(build_record(1, "Історія річкового флоту".encode(real)), encoding=stated)
    assert f"give --encoding {real}" in next(report.findings).message


# UNIMARC's sets


@pytest.mark.parametrize(
    ("sets", "data", "title"),
    [
        ("0103", "Речной флот".encode("cp1251"), "Речной флот"),
        ("0103", "Société générale".encode(), "Société générale"),
        ("0103", "Société générale des rivières".encode("cp1252"), "Société générale des rivières"),
        ("0102", "Речной флот".encode("cp866"), "Речной флот"),
        ("0204", "Речной флот".encode("cp1251"), "Речной флот"),
        ("0204", b"Inland waters of the world", "Inland waters of the world"),
        ("0102", "Речной флот".encode("koi8-r"), "Речной флот"),
        ("0204", b"\xe6STOR\xc6Q R\xc6^KOWOGO FLOTU", "Історія річкового флоту"),
        ("010204", b"\x0er\x1bnF\x0e^KOWIJ FLOT\x0f IBM", "Річковий флот IBM"),
        ("010204", b"\xf2\x1b}\xc6\x1b~\xde\xcb\xcf\xd7\xc9\xca \xc6\xcc\xcf\xd4", "Річковий флот"),
        ("01030204", b"Caf\xc2e \x1bnrE^NOJ FLOT\x0f", "Café Речной флот"),
    ],
)
def test_what_100_declares_counts_only_if_the_text_agrees(convert, sets, data, title):
    report, records = convert(build_unimarc(sets, data))
    assert get_titles(records) == [title]
    assert records[0]["008"].data[35:38] == "rus"
    assert codes(report) == []


@pytest.mark.skipif(not shutil.which("yaz-iconv"), reason="needs yaz-iconv")
def test_iso_5426_is_read_as_yaz_reads_it():
    decode = build_decoder("iso5426")
    halves_of_ligatures = range(0xDD, 0xE0)  # yaz drops the right halves
    known = [byte for byte in (0x88, 0x89, *range(0xA0, 0x100)) if decode(bytes([byte])) != chr(0xDC00 + byte)]
    data = b" ".join(bytes([byte]) + b"a" for byte in known if byte not in halves_of_ligatures) + b" \xc8\xc5u"
    judged = subprocess.run(["yaz-iconv", "-f", "iso5426", "-t", "utf-8"], input=data, capture_output=True, check=True)
    assert len(known) == 78
    assert decode(data) == unicodedata.normalize("NFC", judged.stdout.decode())


# Character references


@pytest.mark.parametrize(
    ("data", "title"),
    [
        (b"Boatman&#x2019;s caf&#x00e9;", "Boatman’s café"),
        (b"Boatman&#8217;s caf&#xe9;", "Boatman’s café"),
        (b"Vall\xe2ee &#x04d9; e&#x0301; \xe2&#x03b1;", "Vallée ә é ά"),
    ],
)
def test_character_references_in_marc8_are_read_in_any_form(convert, data, title):
    report, records = convert(build_record(1, data))
    assert get_titles(records) == [title]
    assert codes(report) == []


def test_references_that_may_be_text_stay_as_they_are(convert):
    assert get_titles(convert(build_record(1, b"Use &#x00e9; in HTML", UNICODE))[1]) == ["Use &#x00e9; in HTML"]
    assert build_decoder("cp1251")(b"&#233; &#x00e9;") == "&#233; é"


def test_ascii_that_could_be_koi_7_is_left_as_it_is_where_the_leader_says_unicode():
    (document,) = bridge.read(b"=LDR  00000nam a2200000   4500\n=001  1\n=245  00$a`ba`\n")
    assert document.title == "`ba`"
