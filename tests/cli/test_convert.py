import os
import signal
import subprocess
import sys
import time

import pymarc
import pytest

from tests.support import command, marc_record

RECORD = marc_record(("001", "r1"), ("245", "10$aТорф"), ("653", "  $aбрикеты"))
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


def test_a_pipe_works_and_the_summary_stays_out_of_it():
    done = command("convert", "-", "-o", "-", "--to", "marc", stdin=RECORD)
    assert (done.returncode, done.stdout) == (0, RECORD)
    assert done.err.splitlines() == [
        "standard input (marc, utf-8) → standard output (marc)",
        "no native place: 0 of 3 values (0%)",
        "1 read, 1 written, 0 warned, 0 rejected",
    ]


def test_like_warnings_are_counted_together_and_strict_fails_on_them(tmp_path):
    data = (b"00001" + RECORD[5:]) * 7
    done = command("convert", "-", "-o", tmp_path / "out.mrk", stdin=data)
    assert done.returncode == 0
    assert "warning lengths-repaired × 7" in done.err
    assert "record 1 [r1]: the leader says 00001 bytes" in done.err
    assert command("convert", "-", "-o", tmp_path / "out.mrk", "--strict", stdin=data).returncode == 1


def test_a_reject_exits_with_1(tmp_path):
    done = command("convert", "-", "-o", tmp_path / "out.mrc", stdin=RECORD + RECORD[:70])
    assert done.returncode == 1
    assert "2 read, 1 written, 0 warned, 1 rejected (kept in " in done.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.iso", "-o", "out.mrc"], "cannot read absent.iso: No such file"),
        ([".", "-o", "out.mrc"], ". has no files in it"),
        (["-", "-o", "out.doc"], "give --to with one of pod"),
        (["-", "-o", "no/out.mrc"], "cannot write no/out.mrc"),
        (["-", "-o", "out", "--to", "viniti"], "viniti can only be read"),
        (["-", "-o", "out.ttl", "--base-uri", "example org"], "must be absolute"),
        (["-", "-o", "out.xml", "--output-encoding", "cp866"], "always written in UTF-8"),
        (["-", "-o", "out.mrc", "--report", "report.doc"], "must end in .json"),
        (["-"], "Missing option"),
    ],
)
def test_when_nothing_can_be_done_the_cause_is_named(tmp_path, arguments, message):
    done = command("convert", *arguments, stdin=RECORD, cwd=tmp_path)
    assert done.returncode == 2
    assert message in done.err
    assert list(tmp_path.iterdir()) == []


def test_show_names_the_format_and_counts(examples):
    lines = command("show", examples / "search-patterns.iso").out.splitlines()
    assert lines[:2] == ["format    pod: ПОД in МЕКОФ (GOST 7.52)", "encoding  cp866"]
    assert "descriptors: " in lines[3]


def test_data_cannot_give_orders_to_the_terminal():
    assert "\x1b" not in command("show", "-", stdin=marc_record(("245", "10$aТорф\x1b[2J"))).out


def test_start_up_imports_no_heavy_library(tmp_path):
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = command("convert", "-", "-o", tmp_path / "out.xml", stdin=RECORD, env=environment)
    imported = {line.rpartition("|")[2].strip() for line in done.err.splitlines()}
    assert "click" in imported
    assert imported.isdisjoint({"rdflib", "pymarc", "lxml", "rich", "jinja2", "openpyxl", "pymorphy3", "pyoxigraph"})


@posix
def test_a_terminal_gets_a_progress_bar(tmp_path):
    (tmp_path / "in.mrc").write_bytes(RECORD * 3)
    ours, theirs = os.openpty()
    arguments = [sys.executable, "-m", "bridge", "convert", "in.mrc", "-o", "out.xml"]
    subprocess.run(arguments, stderr=theirs, cwd=tmp_path, check=True, env=os.environ | {"TERM": "xterm"})
    assert b"100%" in os.read(ours, 1 << 16)
    os.close(ours)
    os.close(theirs)


@posix
def test_a_full_disk_leaves_the_earlier_output_whole(tmp_path):
    import resource

    (tmp_path / "out.mrc").write_bytes(b"earlier")
    done = command(
        *("convert", "-", "-o", tmp_path / "out.mrc"),
        stdin=RECORD * 1_000,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)),
    )
    assert (done.returncode, "cannot write" in done.err) == (2, True)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"earlier"]


@posix
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_stopped_run_leaves_the_earlier_output_whole_and_no_worker(tmp_path, stop):
    (tmp_path / "out.mrc").write_bytes(RECORD)
    arguments = [sys.executable, "-m", "bridge", "convert", "-", "-o", tmp_path / "out.mrc", "--jobs", "2"]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True) as process:
        while not any(path.stat().st_size for path in tmp_path.glob(".*.part")):
            process.stdin.write(RECORD * 2_000)
            time.sleep(0.01)
        # Ctrl-C goes to every process; `kill` goes to one.
        (os.killpg if stop == "SIGINT" else os.kill)(process.pid, getattr(signal, stop))
        _, errors = process.communicate(timeout=60)  # returns only when the workers, too, have let go of the pipe
    assert b"Traceback" not in errors
    assert [record["001"].data for record in pymarc.MARCReader((tmp_path / "out.mrc").read_bytes())] == ["r1"]
    if stop != "SIGKILL":
        assert (process.returncode, len(list(tmp_path.iterdir()))) == (130, 1)


def test_a_warning_about_the_whole_input_is_counted_beside_the_records(examples, tmp_path):
    done = command("convert", examples / "thesaurus.iso", "-o", tmp_path / "out.ttl")
    assert done.err.splitlines()[-2:] == [
        "warnings about the input as a whole: 1",
        "43 read, 43 written, 0 warned, 0 rejected",
    ]
