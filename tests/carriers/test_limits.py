"""A runaway file is refused before it is parsed, and a real one that packs well is not."""

import gzip
import io
import random
import zipfile

import pytest

import bridge
from bridge.carriers import lines
from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.source import InputFile

RECORD = b"=LDR  00000nam a2200000 i 4500\n=001  1\n=245  00$aPeat\n\n"


def pack(folder, suffix, *contents):
    path = folder / f"a{suffix}"
    if suffix == ".gz":
        path.write_bytes(gzip.compress(b"".join(contents), 6))
        return path
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for place, content in enumerate(contents):
            archive.writestr(str(place), content)
    return path


@pytest.mark.parametrize("suffix", [".gz", ".zip"])
@pytest.mark.parametrize(
    ("start", "piece"),
    [
        (b"", b"\n"),
        (RECORD, b"\r\n"),
        (RECORD, b"=LDR\nx\n"),
        (RECORD, b"00000000"),
        (b"term,code\n", b"a,b\n"),
        (b"[", b'{"leader":1},'),
        (b"<collection>", b"<record><leader/></record>"),
        (RECORD.decode().encode("utf-16"), b"\n\0"),
    ],
    ids=["blank", "record-blank", "rejected", "line", "rows", "json", "xml", "utf-16"],
)
def test_a_packed_runaway_is_refused_as_it_is_opened(tmp_path, suffix, start, piece):
    with pytest.raises(bridge.BridgeError, match="which is the limit; if you trust it, unpack it first"):
        bridge.read(pack(tmp_path, suffix, start + piece * 600_000))


def test_the_members_of_an_archive_share_the_limit(tmp_path):
    with pytest.raises(bridge.BridgeError, match="blank or all alike"):
        bridge.read(pack(tmp_path, ".zip", *[RECORD + b"\n" * 50_000] * 10))


def test_short_rows_that_hardly_differ_are_refused_though_they_do_not_pack_tightly(tmp_path):
    rows = b"".join(random.Random(1).choices([b"a,1\n", b"b,1\n"], k=600_000))
    with pytest.raises(bridge.BridgeError, match="blank or all alike"):
        list(bridge.read(pack(tmp_path, ".gz", b"term,code\n" + rows)))


def test_a_sound_beginning_buys_a_runaway_no_time():
    data = gzip.compress(random.Random(1).randbytes(600_000) + b"\n" * 3_000_000)
    passed = []
    with pytest.raises(bridge.BridgeError, match="which is the limit"):
        passed.extend(map(len, InputFile(io.BytesIO(data), "utf-8").read_chunks()))
    assert sum(passed) < 1_400_000


@pytest.mark.parametrize("suffix", [".gz", ".zip"])
def test_a_real_file_that_packs_well_is_read_whole(tmp_path, suffix):
    data = b"".join(RECORD.replace(b"=001  1", b"=001  %d" % number) for number in range(100_000)) + bytes(3_000_000)
    path = pack(tmp_path, suffix, data)
    assert len(data) > 30 * path.stat().st_size
    assert bridge.read(path).format == "mrk"
    assert b"".join(InputFile(f"{path}/0" if suffix == ".zip" else path).read_chunks()) == data


@pytest.mark.parametrize(("chunk", "cause"), [(b"\n", "in a row are blank"), (b"a", "a line is longer")])
def test_an_endless_plain_file_is_refused_before_a_line_of_it_is_cut(chunk, cause):
    with pytest.raises(bridge.BridgeError, match=cause):
        next(lines.cut_raw_lines(iter(lambda: chunk * 500_000, None), Encoding("utf-8")))


def test_lines_do_not_depend_on_where_chunks_end():
    chance = random.Random(1)
    for _ in range(300):
        chunks = [bytes(chance.choices(b"a \r\n", k=chance.randrange(4))) for _ in range(8)]
        assert list(lines.cut_raw_lines(chunks, Encoding("utf-8"))) == b"".join(chunks).splitlines(keepends=True)
