import ebcdic  # noqa: F401  (registers cp1025)
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.carriers.encodings import dkoi, koi7, marc8
from bridge.carriers.encodings.codecs import CYRILLIC_ENCODINGS, build_decoder, encode_text, normalize_encoding_name
from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.encodings.detection import guess_encoding
from bridge.findings import BridgeError
from bridge.run import Options, Run
from tests.support import codes

PHRASES = ["Сварка трением", "НАСОСЫ ВАКУУМНЫЕ", "Якутская АССР. Совет Министров", "Українська бібліографія"]


@pytest.mark.parametrize("name", [*CYRILLIC_ENCODINGS, "utf-8"])
@pytest.mark.parametrize("phrase", PHRASES)
def test_one_term_is_enough_to_tell_an_encoding(name, phrase):
    data = phrase.encode(name, "ignore")
    assert build_decoder(guess_encoding(data).name)(data) == data.decode(name)


@pytest.mark.parametrize("name", ["cp1252", "cp850"])
@pytest.mark.parametrize("phrase", ["Éducation à la société", "Informação científica", "Müller, Jürgen: Größe"])
def test_western_text_does_not_come_out_as_cyrillic(name, phrase):
    assert guess_encoding(phrase.encode(name), marc=True).name == name


def test_a_close_call_names_the_rival():
    assert guess_encoding("ОКЕАНИЯ".encode("koi8-r")) in [("cp1251", "koi8-r"), ("koi8-r", "cp1251")]


def test_text_that_fits_no_encoding_is_in_doubt():
    assert guess_encoding("Линейный поисковый образ".encode("cp949")).rival.endswith("an encoding that is not detected")


def test_koi7_is_told_from_ascii():
    assert guess_encoding(b"\x0enASOSY\x0f").name == "koi7"
    assert guess_encoding(b"nasosy wakuumnye, |lektri~eskie ma{iny IBM").name == "koi7-n2"
    assert guess_encoding(b"vacuum pumps and electrical machines").name == "utf-8"


def test_a_few_damaged_bytes_do_not_decide_for_the_file():
    text = "НАСОСЫ ВАКУУМНЫЕ И ЭЛЕКТРИЧЕСКИЕ МАШИНЫ\x1e" * 9
    assert guess_encoding(koi7.encode_shifted(text) + b"\xea\x83").name == "koi7"
    assert guess_encoding(koi7.encode_n2(text) + b"\xea\x83").name == "koi7-n2"
    assert guess_encoding(text.encode("cp866") + b"\x1bs \x0eA\x0f", marc=True).name == "cp866"


def test_a_koi7_record_in_a_file_of_another_encoding_is_read(run):
    assert Encoding("cp866").decode(b"\x0etORF\x0f", run) == "Торф"
    assert codes(run) == ["encoding-changed"]


def test_koi7_shifts_and_keeps_subfield_codes_latin():
    assert koi7.decode_shifted(b"\x1fC\x0eMIKRO-|wm\x1fAtORF\x0f PC\x1eabc") == "\x1fCмикро-ЭВМ\x1fAТорф PC\x1eabc"
    assert koi7.encode_shifted("Торф и PC") == b"\x0etORF I\x0f PC"
    assert koi7.decode_n2(b"\x1fatorf IBM") == "\x1faТОРФ IBM"


def test_dkoi_is_cp1025():
    text = "ТОРФ peat 1985.\x1e"
    assert dkoi.encode_k1(text).translate(dkoi.build_table_to_dkoi()) == text.encode("cp1025")


def test_dkoi_k2_gets_its_russian_letters_back():
    data = dkoi.encode_k2("\x1fAСварка стали в СССР, robot\x1fCPOD")
    assert dkoi.is_k2(data)
    assert dkoi.decode_k2(data) == "\x1fAСварка стали в СССР, robot\x1fCPOD"


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"communaut\xe2e", "communauté"),
        (b"\x1b(NtORF\x1b(B peat", "Торф peat"),
        (b"\x1b(Q\x44\x1b(NV\x1b(B", "ёж"),
        (b"\x1b)Q\xc4", "ё"),
        (b"H\x1bb2\x1bsO", "H₂O"),
        (b"\x1b(NA\x1fbB\x1eB", "а\x1fbб\x1eB"),
    ],
)
def test_marc8(data, text):
    assert marc8.decode(data) == text


@pytest.mark.parametrize(
    ("first", "then"), [("cp1251", "koi8-r"), ("cp866", "utf-8"), ("utf-8", "cp866"), ("cp1252", "cp1251")]
)
def test_a_record_in_another_encoding_is_read_with_a_finding(run, first, then):
    assert Encoding(first).decode("Технология сварки металлов".encode(then), run) == "Технология сварки металлов"
    assert codes(run) == ["encoding-changed"]


def test_a_stated_encoding_is_obeyed(run):
    assert Encoding("cp1251", stated=True).decode("сварка".encode("koi8-r"), run) == "УЧБТЛБ"


def test_a_stray_byte_in_utf8_is_damage_and_not_another_encoding(run):
    assert (
        Encoding("utf-8").decode("Технология".encode() + b"\xff" + "сварки".encode(), run) == "Технология\ufffdсварки"
    )
    assert codes(run) == ["undecodable"]


def test_a_character_that_the_encoding_lacks_is_escaped_with_a_finding():
    run = Run(Options(output_encoding="cp866"))
    assert encode_text("«Café»", run) == b"&#x00AB;Caf&#x00E9;&#x00BB;"
    assert codes(run) == ["character-escaped"]


@given(
    st.lists(st.sampled_from([*"аЯёЪ é&#x;😀Aa\x0e", "&#x00E9;", "&#x0026;"])),
    st.sampled_from([*CYRILLIC_ENCODINGS, "koi7", "dkoi"]),
)
def test_any_text_comes_back_from_any_encoding(parts, name):
    text = "".join(parts)
    assert build_decoder(name)(encode_text(text, Run(Options(output_encoding=name)))) == text


def test_encodings_go_by_their_usual_names():
    names = ["Windows-1251", "IBM866", "KOI-7", "ДКОИ", "MARC8", "utf8"]
    assert [normalize_encoding_name(name) for name in names] == ["cp1251", "cp866", "koi7", "dkoi", "marc-8", "utf-8"]


@pytest.mark.parametrize("name", ["klingon", "rot13", "hex", "utf-32", "cp037"])
def test_an_unusable_encoding_is_refused(name):
    with pytest.raises(BridgeError, match="use one of utf-8, cp1251"):
        normalize_encoding_name(name)
