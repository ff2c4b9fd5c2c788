"""Signals, and the ways of Windows. Windows is only simulated here, by patching this process."""

import builtins
import concurrent.futures
import errno
import multiprocessing
import os
import signal
import sys
from pathlib import Path
from types import SimpleNamespace

import click
import pytest

import bridge
from bridge import cli
from bridge.carriers import target
from bridge.pipeline import inputs, parallel
from tests.support import marc_record

RECORD = marc_record(("001", "1"), ("245", "00$aPeat"))


@pytest.fixture(autouse=True)
def _in_a_new_folder_with_our_own_signals(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGUSR1") if hasattr(signal, name)]
    handlers = {number: signal.signal(number, signal.SIG_DFL) for number in numbers}
    yield
    for number, handler in handlers.items():
        signal.signal(number, handler)


def see_as(module, **changes):
    return SimpleNamespace(**{**vars(module), **changes})


@pytest.fixture
def _windows(monkeypatch):
    for module in (cli, target, inputs, parallel):
        monkeypatch.setattr(module, "sys", see_as(sys, platform="win32"))
    monkeypatch.setattr(click.core, "os", see_as(os, name="nt"))


@pytest.fixture
def held(monkeypatch, _windows):
    """The names of files that another program has open: they can be neither renamed nor replaced."""
    names, replace = set(), Path.replace

    def refuse_if_held(old, new):
        if names & {old.name, Path(new).name}:
            raise PermissionError(errno.EACCES, "sharing violation")
        return replace(old, new)

    monkeypatch.setattr(Path, "replace", refuse_if_held)
    monkeypatch.setattr(Path, "rename", refuse_if_held)
    return names


@pytest.fixture
def run_command(monkeypatch):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["gost-bridge", *arguments])  # click expands only these
        with pytest.raises(SystemExit) as exit:
            cli.main()
        return exit.value.code

    return run


def read_folder():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


on_windows = pytest.mark.usefixtures("_windows")


@on_windows
def test_only_inputs_that_do_not_exist_are_expanded(run_command, capsys):
    for name in ("a[1].mrc", "a1.mrc", "b10.mrc", "b2.mrc", "out1.mrc"):
        Path(name).write_bytes(RECORD)
    assert run_command("convert", "a[1].mrc", "b*.mrc", "-o", "out[1].mrc") == 0
    names = "a[1].mrc (marc, utf-8), b2.mrc (marc, utf-8), b10.mrc (marc, utf-8) → out[1].mrc"
    assert capsys.readouterr().err.startswith(names)
    assert Path("out1.mrc").read_bytes() == RECORD
    assert (run_command("show", "b2.*"), run_command("show", "b*")) == (0, 2)
    assert "b* matches several files" in capsys.readouterr().err


@on_windows
def test_a_heading_is_never_expanded(run_command, capsys, monkeypatch):
    monkeypatch.setenv("PEAT", "coal")
    run_command("heading", "Клуб 100%% $PEAT", "--kind", "body")
    assert "Клуб 100%% $PEAT" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["o.mrc", "o.mrc.rejects", "report.csv"])
def test_a_held_file_is_refused_before_any_input_is_opened(held, name):
    Path(name).write_bytes(b"earlier")
    held.add(name)
    with pytest.raises(bridge.BridgeError, match=f"cannot write {name}: it is open in another program"):
        bridge.convert("absent.mrc", "o.mrc", report="report.csv")


@pytest.mark.parametrize("data", [RECORD, RECORD + RECORD[:-9]], ids=["sound", "with rejects"])
@pytest.mark.parametrize(
    ("earlier", "name"),
    [(["o.mrc"], "o.mrc"), (["o.mrc", "o.mrc.rejects"], "o.mrc"), (["o.mrc", "o.mrc.rejects"], "o.mrc.rejects")],
)
def test_a_file_that_is_opened_meanwhile_leaves_everything_as_it_was(held, data, earlier, name):
    Path("a.mrc").write_bytes(data)
    for path in earlier:
        Path(path).write_text(f"earlier {path}")
    before = read_folder()
    with pytest.raises(bridge.BridgeError, match="it is open in another program"):
        bridge.convert("a.mrc", "o.mrc", progress=lambda *_: held.add(name))
    assert read_folder() == before


@on_windows
def test_more_jobs_than_windows_allows_become_as_many_as_it_does(monkeypatch):
    sizes = []

    def start_pool(jobs, *_):
        sizes.append(jobs)
        return concurrent.futures.ThreadPoolExecutor(1)

    monkeypatch.setattr(concurrent.futures, "ProcessPoolExecutor", start_pool)
    results = parallel.Workers(100).map_chunks(lambda chunk: len(chunk.frames), [b"x"] * 2000)
    assert (sum(count for _, count in results), sizes) == (2000, [61])


@on_windows
def test_a_worker_ends_with_its_parent_though_the_parent_s_id_stays(monkeypatch):
    events = []
    monkeypatch.setattr(multiprocessing, "parent_process", lambda: SimpleNamespace(join=lambda: events.append("wait")))
    monkeypatch.setattr(parallel, "os", see_as(os, _exit=events.append))
    parallel._exit_with_parent(os.getppid())
    assert events == ["wait", 1]


@on_windows
def test_a_missing_visual_cpp_runtime_is_named(monkeypatch):
    real_import = builtins.__import__

    def import_without_runtime(name, *arguments, **keywords):
        if name == "pyoxigraph":
            raise ImportError("DLL load failed while importing pyoxigraph")
        return real_import(name, *arguments, **keywords)

    monkeypatch.setattr(builtins, "__import__", import_without_runtime)
    with pytest.raises(bridge.BridgeError, match=r"needs the Microsoft Visual C\+\+ runtime"):
        list(bridge.read(b"<http://example.org/a> <http://example.org/b> <http://example.org/c> .\n"))


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize(
    ("name", "handler", "status", "output"),
    [
        ("SIGTERM", signal.SIG_DFL, 130, b"earlier"),
        ("SIGHUP", signal.SIG_DFL, 130, b"earlier"),
        ("SIGBREAK", signal.SIG_DFL, 130, b"earlier"),
        ("SIGHUP", signal.SIG_IGN, 0, RECORD),
    ],
    ids=["SIGTERM", "SIGHUP", "SIGBREAK", "nohup"],
)
def test_a_stopped_run_tidies_up(run_command, monkeypatch, name, handler, status, output):
    monkeypatch.setattr(signal, "SIGBREAK", signal.SIGUSR1, raising=False)
    number, write = getattr(signal, name), target.OutputFile.write

    def signal_and_write(file, data):
        assert signal.getsignal(number) is not signal.SIG_DFL  # or the signal would end the tests
        signal.raise_signal(number)
        write(file, data)

    signal.signal(number, handler)
    monkeypatch.setattr(target.OutputFile, "write", signal_and_write)
    Path("a.mrc").write_bytes(RECORD)
    Path("o.mrc").write_bytes(b"earlier")
    assert run_command("convert", "a.mrc", "-o", "o.mrc") == status
    assert read_folder() == {"a.mrc": RECORD, "o.mrc": output}
