"""Whatever a file is, and however it was saved, it is read as what it is, or refused, or warned of."""

import codecs
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bridge
from bridge.pipeline.formats import FORMATS
from tests.other_files import OTHER_FILES
from tests.support import codes, iso_record

EXAMPLES = Path(__file__).parents[2] / "examples"
DOUBTS = {"format-doubtful", "columns-doubtful", "columns-not-understood"}

SOURCES = {
    "documents": EXAMPLES / "search-patterns.txt",
    "vocabulary": EXAMPLES / "thesaurus.txt",
    "headings": EXAMPLES / "headings.txt",
}
WRITTEN = [(row.name, str(kind)) for row in FORMATS.values() if row.writable for kind in row.kinds]
READ_ONLY = {
    "viniti": iso_record("00000n    0000000   4500", [("005", "07.01-01А.1"), ("021", "Торф"), ("035", "01")]) * 4,
    "rusmarc": iso_record("00000nam0 2200000   450 ", [("101", "0 $arus"), ("200", "1 $aТорф и уголь")]) * 4,
    "irbis": "#920: PAZK\n#101: rus\n#200: ^AТорф и уголь\n*****\n".encode() * 4,
}
SAMPLES = [*WRITTEN, *((name, "documents") for name in READ_ONLY)]


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    """A sound file in UTF-8 for each format and kind."""
    made = {(name, "documents"): data for name, data in READ_ONLY.items()}
    path = tmp_path_factory.mktemp("samples") / "sample"
    for name, kind in WRITTEN:
        bridge.convert(SOURCES[kind], path, to_format=name, base_uri="https://example.org/t/", jobs=1)
        made[name, kind] = path.read_bytes()
    return made


def read_whole(data, **options):
    with warnings.catch_warnings(action="ignore"):
        reading = bridge.read(data, **options)
        list(reading)
    return reading


def save_again(data, *, share, encoding, line_break, has_bom):
    """The first records or lines of a file, as another program would save them. ISO 2709 is only cut."""
    separator = b"\x1d" if data.endswith(b"\x1d") else b"\n"
    pieces = data.split(separator)[:-1] or [data]
    data = separator.join(pieces[: max(round(share * len(pieces)), 3)]) + separator
    if separator == b"\x1d":
        return data
    encoded = data.decode().replace("\r\n", "\n").replace("\n", line_break).encode(encoding, "replace")
    return codecs.BOM_UTF8 + encoded if has_bom and encoding == "utf-8" else encoded


SAVINGS = st.fixed_dictionaries(
    {
        "share": st.sampled_from([1, 0.5, 0.2, 0.05]),
        "encoding": st.sampled_from(["utf-8", "utf-16", "cp1251", "cp866", "koi8-r"]),
        "line_break": st.sampled_from(["\n", "\r\n"]),
        "has_bom": st.booleans(),
    }
)


@pytest.mark.parametrize(("name", "kind"), SAMPLES)
def test_a_sound_file_is_read_as_what_it_is_with_no_doubt(samples, name, kind):
    reading = read_whole(samples[name, kind])
    assert (reading.format, reading.kind, DOUBTS & set(codes(reading.report))) == (name, kind, set())


@pytest.mark.parametrize(("name", "kind"), SAMPLES)
@settings(max_examples=6)
@given(saving=SAVINGS)
def test_a_file_cut_and_saved_again_is_read_as_what_it_is_or_doubted(samples, name, kind, saving):
    try:
        reading = bridge.read(save_again(samples[name, kind], **saving))
    except bridge.BridgeError:
        assert saving["share"] < 1 or FORMATS[name].utf8_only
        return
    if reading.format != name:
        list(reading)
        assert "format-doubtful" in codes(reading.report)


@pytest.mark.parametrize("name", OTHER_FILES)
@settings(max_examples=4)
@given(saving=SAVINGS, copies=st.sampled_from([1, 5]))
def test_a_file_of_no_format_is_refused_or_doubted(name, saving, copies):
    data = save_again(OTHER_FILES[name].encode() * copies, **(saving | {"share": 1}))
    try:
        reading = read_whole(data)
    except bridge.BridgeError:
        return
    assert DOUBTS & set(codes(reading.report)), reading


@pytest.mark.parametrize(("name", "kind"), SAMPLES)
def test_a_stated_format_is_obeyed_in_silence(samples, name, kind):
    reading = read_whole(samples[name, kind], from_format=name)
    assert (reading.format, DOUBTS & set(codes(reading.report))) == (name, set())


def test_iso_2709_does_not_load_the_recognisers_of_text():
    program = "import sys, bridge; bridge.read(sys.argv[1]); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", program, EXAMPLES / "thesaurus.iso"], capture_output=True, check=True)
    modules = done.stdout.decode().split()
    assert [name for name in modules if name.startswith(("bridge.lists", "bridge.gost", "bridge.headings"))] == []
