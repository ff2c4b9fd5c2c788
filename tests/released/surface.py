"""The public surface of the installed `bridge` as plain data, found through its public names alone."""

import contextlib
import csv
import dataclasses
import enum
import inspect
import io
import json
import re
import runpy
import sys
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import bridge

SAMPLES = Path(__file__).parent / "0.1"
SAMPLE_OF_KIND = {
    "documents": SAMPLES / "patterns.source.txt",
    "vocabulary": SAMPLES / "homonyms.source.txt",
    "headings": SAMPLES / "persons.source.mrk",
}

_PROTOCOLS = ("__iter__", "__next__", "__bool__", "_repr_html_")


def list_parameters(function):
    """`["inputs", "*", "plain=False"]`. A default that is no plain value is `…`."""
    listed = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in listed:
            listed.append("*")
        default = parameter.default.value if isinstance(parameter.default, enum.Enum) else parameter.default
        if default is parameter.empty:
            listed.append(parameter.name)
        elif default is None or isinstance(default, str | int):
            listed.append(f"{parameter.name}={default!r}")
        else:
            listed.append(f"{parameter.name}=…")
    return [name for name in listed if name != "self"]


def make_report(folder):
    """One with findings, fields and unlinked terms."""
    documents, vocabulary = SAMPLE_OF_KIND["documents"], SAMPLE_OF_KIND["vocabulary"]
    return bridge.convert(documents, folder / "linked.ttl", vocabulary=vocabulary, jobs=1)


def find_instances(report):
    """An instance of each of our types that a user can reach from what `read` and `convert` return, by its name."""
    pending = [report, *map(bridge.read, SAMPLE_OF_KIND.values()), *bridge.read(SAMPLES / "sheet.source.csv")]
    found, seen = {}, {}
    while pending:
        value = pending.pop()
        if id(value) in seen:
            continue
        seen[id(value)] = value
        if type(value).__module__.partition(".")[0] == "bridge":
            found.setdefault(type(value).__name__, value)
            if not isinstance(value, enum.Enum):
                pending += [getattr(value, name) for name in _public_names(value)]
        if isinstance(value, list | tuple | Iterator):
            pending += value
    return found


def describe_type(instance):
    cls = type(instance)
    if isinstance(instance, enum.Enum):
        base = "str" if isinstance(instance, str) else "int"
        return {"is": [base], "members": [f"{member.name}={member.value!r}" for member in cls]}
    described = {}
    fields = [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    if fields := fields or list(getattr(cls, "_fields", ())):
        described["is"] = ["tuple" if isinstance(instance, tuple) else "dataclass"]
        described["fields"] = fields
        described["constructor"] = list_parameters(cls)
    names = [name for name in _public_names(instance) if name not in fields]
    methods = [name for name in names if inspect.isroutine(getattr(instance, name))]
    described["attributes"] = [name for name in names if name not in methods]
    described["protocols"] = [name for name in _PROTOCOLS if hasattr(cls, name) and not isinstance(instance, tuple)]
    described["methods"] = {name: list_parameters(getattr(instance, name)) for name in methods}
    return described


def _public_names(instance):
    inherited = dir(tuple) if isinstance(instance, tuple) else []
    return [name for name in dir(instance) if not name.startswith("_") and name not in inherited]


def list_flags(*subcommand):
    """The flags that `--help` lists."""
    printed = io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["gost-bridge", *subcommand, "--help"]),
        contextlib.redirect_stdout(printed),
        contextlib.suppress(SystemExit),
    ):
        runpy.run_module("bridge", run_name="__main__")
    rows = re.findall(r"^  (-[\w-]+(?:, -[\w-]+)*)(?: \S+)?(?:  |$)", printed.getvalue(), re.MULTILINE)
    return [flag for row in rows for flag in row.split(", ")]


def list_report_keys(report, folder):
    """The keys of the JSON report and of the objects in its lists, and the columns of the CSV one."""
    report.save(folder / "report.json")
    report.save(folder / "report.csv")
    saved = json.loads((folder / "report.json").read_text(encoding="utf-8"))
    keys = {name: list(value[0]) for name, value in saved.items() if isinstance(value, list) and value}
    header = next(csv.reader((folder / "report.csv").read_text(encoding="utf-8-sig").splitlines()))
    return {"top": list(saved), **keys}, header


def list_columns(source, rows, report):
    items = report if source == "report" else bridge.read(SAMPLE_OF_KIND[source])
    return list(bridge.to_dataframe(items, rows).columns)
