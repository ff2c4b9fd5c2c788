import random

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.carriers import iso2709
from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.iso2709 import parsing
from bridge.findings import RecordError
from bridge.model.record import Field, Record
from bridge.run import Run
from tests.support import codes, iso_record, marc_record

MEKOF = "000001    1200000   4530"
FOLIA = "000001    0000000   4540"
ISIS = "000000000000000000004500"


def sample(number):
    return marc_record(("001", f"r{number}"), ("245", f"10$aТорф и его переработка, том {number}" + " и др." * 20))


THREE = [sample(1), sample(2), sample(3)]


def read(data, run, encoding="utf-8"):
    """The records, and in place of each one that cannot be read, the code of its error."""
    results = []
    for frame in iso2709.cut_frames([data[:50], data[50:]], run):
        try:
            results.append(iso2709.parse(frame, Encoding(encoding), run))
        except RecordError as error:
            results.append(error.code)
    return results


def ids(data, run):
    return [each if isinstance(each, str) else each.id for each in read(data, run)]


def wrapped(data, line_break=b"\r\n"):
    return b"".join(data[start : start + 80] + line_break for start in range(0, len(data), 80))


def test_the_implementation_part_is_as_wide_as_the_leader_says(run):
    mekof = iso_record(MEKOF, [("001", "a", "001"), ("630", " $Cторф", "10Z")])
    folia = iso_record(FOLIA, [("100", "Торф", "rus1")])
    assert [record.fields for record in read(mekof + folia, run)] == [
        [Field("001", "a", "001"), Field("630", " \x1fCторф", "10Z")],
        [Field("100", "Торф", "rus1")],
    ]
    assert codes(run) == []


def test_other_widths_of_length_and_start_are_obeyed(run):
    record = Record("00000nam  2200000   3420", [Field("A01", "text", "xy")])
    data = iso2709.serialize(record, run)
    assert data == b"00043nam  2200037   3420A010050000xy\x1etext\x1e\x1d"
    assert read(data, run)[0].fields == record.fields


@pytest.mark.parametrize("size", [9_998, 9_999, 19_997, 19_998, 25_000])
def test_a_long_field_goes_on_in_entries_of_length_zero(run, size):
    record = Record(FOLIA, [Field("400", "x" * size, "rus "), Field("434", "y", "rus ")])
    data = iso2709.serialize(record, run)
    assert (data[24:40] == b"400000000000rus ") is (size > 9_998)
    assert read(data, run)[0].fields == record.fields


def test_a_record_over_99999_bytes_is_refused(run):
    with pytest.raises(RecordError, match="allows 99,999"):
        iso2709.serialize(Record(FOLIA, [Field("400", "я" * 4_000)] * 13), run)


def test_pymarc_reads_what_is_written(run):
    data = iso2709.serialize(Record("00000nam a2200000   4500", [Field("245", "10\x1faЁлки")]), run)
    assert pymarc.Record(data)["245"]["a"] == "Ёлки"


def test_a_separator_in_the_text_cannot_break_the_record(run):
    record = Record("00000nam a2200000   4500", [Field.of("245", "10", [("a", "a\x1eb\x1dc\x1fd")])])
    assert pymarc.Record(iso2709.serialize(record, run))["245"].subfields == [("a", "a␞b␝c␟d")]
    assert codes(run) == ["control-character"]


@pytest.mark.parametrize(
    "data",
    [
        b"\r\n".join(THREE) + b"\r\n",
        b"\n\n".join(THREE),
        b"".join(THREE) + b"\x1a",
        b"\xef\xbb\xbf".join(THREE),
        b"".join(each.ljust(2048, b"\x00") for each in THREE),
        b"".join(each.ljust(2048) for each in THREE),
        b"".join(wrapped(each) for each in THREE),
        b"".join(wrapped(each, b"\n") for each in THREE),
        wrapped(b"".join(THREE)),
    ],
    ids=["crlf", "lf", "ctrl-z", "bom", "nul padding", "blank padding", "wrapped", "wrapped lf", "folded"],
)
def test_what_lies_between_records_changes_nothing(run, data):
    assert read(data, run) == read(b"".join(THREE), run)
    assert codes(run) == []


@pytest.mark.parametrize(
    "prefix",
    [
        lambda size: (size + 4).to_bytes(2) + b"\0\0",
        lambda size: (size + 8).to_bytes(2) + b"\0\0" + (size + 4).to_bytes(2) + b"\0\0",
        lambda size: b"%04d" % size,
        lambda size: b"%05d" % size,
    ],
    ids=["record word", "block word too", "four digits", "five digits"],
)
def test_tape_record_words_are_skipped(run, prefix):
    assert ids(b"".join(prefix(len(each)) + each for each in THREE), run) == ["r1", "r2", "r3"]
    assert set(codes(run)) == {"record-words"}


@pytest.mark.parametrize("size", range(0x100, 0x300, 7))
def test_any_byte_may_stand_in_a_record_word(run, size):
    record = marc_record(("001", "r"), ("500", "  $a" + "x" * size))
    assert ids(((len(record) + 4).to_bytes(2) + b"\0\0" + record) * 2, run) == ["r", "r"]


def test_a_record_word_may_hold_the_record_terminator(run):
    assert ids((b"\x01\x1d\0\0" + sample(1)) * 2, run) == ["r1", "r1"]


def test_isis_terminators_are_told_from_a_number_sign_in_the_text(run):
    record = iso_record(ISIS, [("024", "C# for librarians " * 9), ("026", "^aParis")])
    data = wrapped(record.replace(b"\x1e", b"#").replace(b"\x1d", b"#")) * 2
    assert [[each.text for each in found.fields] for found in read(data, run)] == [
        ["C# for librarians " * 9, "^aParis"]
    ] * 2
    assert codes(run) == []


def test_a_wrapped_record_does_not_end_at_a_field_that_ends_where_its_length_points(run):
    for last in range(1, 12):
        record = iso_record(ISIS, [("024", "x" * 400), ("026", "y" * last)])
        data = wrapped(record.replace(b"\x1e", b"#").replace(b"\x1d", b"#"), b"\n")
        assert [found.get("026") for found in read(data * 2, run)] == ["y" * last] * 2


def test_a_line_break_inside_a_field_is_kept(run):
    assert read(marc_record(("500", "  $aone\r\ntwo\n")), run)[0].fields == [Field("500", "  \x1faone\r\ntwo\n")]


def test_lengths_counted_in_characters_are_repaired(run):
    recoded = marc_record(("001", "r"), ("245", "10$aТорф"), encoding="cp1251").decode("cp1251").encode()
    assert [each.get("245") for each in read(recoded * 2, run)] == ["10\x1faТорф"] * 2
    assert codes(run) == ["lengths-repaired"] * 2


@pytest.mark.parametrize("error", [-1, 1, 300])
def test_a_wrong_record_length_is_repaired(run, error):
    data = b"".join(b"%05d" % (len(each) + error) + each[5:] for each in THREE)
    assert ids(data, run) == ["r1", "r2", "r3"]
    assert set(codes(run)) == {"lengths-repaired"}


def test_a_length_that_reaches_to_a_later_terminator_swallows_nothing(run):
    assert ids(b"%05d" % len(THREE[0] + THREE[1]) + b"".join(THREE)[5:], run) == ["r1", "r2", "r3"]


@pytest.mark.parametrize("kept", [3, 20, 40, 100])
def test_a_last_record_cut_short_is_rejected(run, kept):
    assert ids(THREE[0] + THREE[1][:kept], run) == ["r1", "cut-short"]


def test_the_record_after_a_broken_one_is_found(run):
    assert ids(THREE[0][:100] + THREE[1] + b"?" * 60 + THREE[2], run) == ["cut-short", "r2", "damaged-record", "r3"]


def test_a_directory_that_never_ends_is_not_a_record():
    assert not iso2709.recognises(b"020621    1200460   4530" + b"001001000000001" * 90)


def test_a_stray_byte_in_the_leader_becomes_a_blank(run):
    assert read(THREE[0][:8] + b"\xe0" + THREE[0][9:], run)[0].leader[5:10] == "nam a"
    assert codes(run) == ["leader-repaired"]


@pytest.mark.parametrize("seed", range(300))
def test_damage_anywhere_costs_only_the_records_it_touches(seed):
    chance = random.Random(seed)
    frames = [wrapped(sample(number)) if seed % 3 == 0 else sample(number) for number in range(8)]
    data = b"".join(frames)
    start = chance.randrange(len(data))
    end = start + chance.choice([0, 1, 5, 60, 500])
    junk = chance.choice([b"", b"\x1d", b"\x1e", b"0" * 30, b"\n", chance.randbytes(chance.randrange(80))])
    found = read(data[:start] + junk + data[end:], Run())
    place = 0
    for frame in frames:
        if place + len(frame) <= start or (place >= end and place > start):
            assert read(frame, Run())[0] in found
        place += len(frame)


@given(
    st.lists(
        st.builds(
            Field,
            st.text("0123456789AZ", min_size=3, max_size=3),
            st.text(st.characters(codec="utf-8", exclude_characters="\x1d\x1e\ufffe")),
            st.text("abc 19", min_size=4, max_size=4),
        ),
        min_size=1,
    )
)
def test_any_fields_come_back(fields):
    run = Run()
    data = iso2709.serialize(Record(FOLIA, fields), run)
    assert [each.fields for each in read(data * 2, run)] == [fields, fields]
    assert codes(run) == []


@pytest.mark.parametrize("leader", [MEKOF, FOLIA, ISIS])
def test_the_fast_path_agrees_with_the_general_one(leader):
    """Each byte of a record is changed in turn. Whatever the fast path still reads, the general one reads alike."""
    fields = [Field("001", "1", "rus1"), Field("245", "10\x1faТорф\n", "rus2"), Field("500", "", "rus3")]
    record = iso2709.serialize(Record(leader, fields), Run())
    encoding = Encoding("cp866", stated=True)
    assert parsing._parse_regular_frame(record, encoding, Run())
    for place in range(len(record)):
        for byte in b"07 #a\n\x1d\x1e\xe0":
            frame, run = record[:place] + bytes([byte]) + record[place + 1 :], Run()
            if fast := parsing._parse_regular_frame(frame, encoding, run):
                assert parsing._parse_any_frame(frame, encoding, run) == fast
                assert codes(run) == []
