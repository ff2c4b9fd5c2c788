"""Follows each walk-through of the manual, block by block, as its reader would.

| fence               | what is done                                                              |
| ------------------- | ------------------------------------------------------------------------- |
| `sh`, `python`      | It is run.                                                                |
| `text`              | Its lines must be in the output of the last block that was run, in order. |
| `diff FILE`         | The `-` text in that file is replaced by the `+` text.                    |
| any other with FILE | Its lines must be in that file, in order.                                 |
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tools.docs import DOCS

WALKTHROUGHS = ["migrate-a-catalogue", "publish-a-thesaurus", "explore-in-python"]
UTF_8 = {"LC_ALL": "C.UTF-8", "PYTHONUTF8": "1"}


def read_blocks(page):
    """The language, the file's name and the text of each fenced block."""
    text = (DOCS / page).read_text(encoding="utf-8")
    return re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)


def run_command(line, language):
    program, *arguments = shlex.split(line)
    if program == "cp":
        shutil.copy(*arguments)
        return ""
    assert program == "gost-bridge"
    done = subprocess.run(
        [sys.executable, "-m", "bridge", *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        env=os.environ | UTF_8 | {"LANGUAGE": language},
    )
    # One example has a damaged record on purpose.
    assert done.returncode == (1 if "examples/irbis-export.txt" in arguments else 0), done.stdout
    return done.stdout


def edit_file(path, diff):
    encoding = "cp1251" if path.suffix == ".rejects" else "utf-8"
    old, new = ("\n".join(line[1:] for line in diff.splitlines() if line.startswith(sign)) for sign in "-+")
    text = path.read_text(encoding=encoding)
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding=encoding)


def assert_shows(excerpt, whole):
    """Each line of the excerpt begins a line of the whole, in order. `…` stands for lines left out."""
    remaining = iter(whole.splitlines())
    for line in excerpt.splitlines():
        if line not in ("", "…"):
            assert any(found.startswith(line) for found in remaining), f"{line!r} is not in:\n{whole}"


@pytest.mark.parametrize("suffix", [".md", ".ru.md"])
@pytest.mark.parametrize("name", WALKTHROUGHS)
def test_a_walkthrough_does_what_it_shows(name, suffix, examples, tmp_path, monkeypatch, capsys):
    shutil.copytree(examples, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    blocks = read_blocks(name + suffix)
    assert blocks
    variables, output = {}, ""
    for language, file, text in blocks:
        if language == "sh":
            output = "".join(run_command(line, "ru" if suffix == ".ru.md" else "en") for line in text.splitlines())
        elif language == "python":
            if "to_dataframe" in text:
                pytest.importorskip("pandas")
            exec(text, variables)
            output = capsys.readouterr().out
        elif language == "diff":
            edit_file(Path(file), text)
        else:
            assert_shows(text, Path(file).read_text(encoding="utf-8") if file else output)


@pytest.mark.parametrize("name", WALKTHROUGHS)
def test_both_languages_take_the_same_steps(name):
    def steps(page):
        return [block for block in read_blocks(page) if block[0] in ("sh", "python", "diff")]

    assert steps(f"{name}.ru.md") == steps(f"{name}.md")
