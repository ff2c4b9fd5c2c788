"""A script written for release 0.1 must run on every later one: `surface-0.1.toml` may be added to, and no more."""

import re
import tomllib
from pathlib import Path

import pymarc
import pytest

import bridge
from tests.released import surface

PINNED = tomllib.loads((Path(__file__).parent / "surface-0.1.toml").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return surface.make_report(tmp_path_factory.mktemp("report"))


@pytest.fixture(scope="module")
def instances(report):
    return surface.find_instances(report)


def missing(pinned, found):
    return [name for name in pinned if name not in found]


def assert_keeps_order(pinned, found):
    assert [name for name in found if name in pinned] == pinned


def assert_takes_the_same_calls(pinned, found):
    """A new parameter has a default, and does not take the place of a positional one."""
    positional = pinned[: pinned.index("*")] if "*" in pinned else pinned
    assert found[: len(positional)] == positional
    assert missing(pinned, [*found, "*"]) == []
    assert [name for name in missing(found, [*pinned, "*"]) if "=" not in name] == []


def test_every_name_is_still_exported():
    assert missing(PINNED["names"], bridge.__all__) == []
    assert [name for name in PINNED["names"] if not hasattr(bridge, name)] == []
    assert issubclass(bridge.BridgeError, Exception)
    assert bridge.__version__


@pytest.mark.parametrize("name", PINNED["functions"])
def test_a_function_takes_the_same_calls(name):
    assert_takes_the_same_calls(PINNED["functions"][name], surface.list_parameters(getattr(bridge, name)))


@pytest.mark.parametrize("name", PINNED["types"])
def test_a_type_keeps_its_fields_attributes_methods_and_members(name, instances):
    pinned, found = PINNED["types"][name], surface.describe_type(instances[name])
    if name in PINNED["names"]:
        assert type(instances[name]) is getattr(bridge, name)
    for key in ("is", "members", "protocols"):
        assert missing(pinned.get(key, []), found.get(key, [])) == []
    if "attributes" in pinned:
        assert missing(pinned["attributes"], found["attributes"] + found.get("fields", [])) == []
    if "fields" in pinned:
        assert_keeps_order(pinned["fields"], found["fields"])
        assert_takes_the_same_calls(pinned["constructor"], found["constructor"])
    for method, parameters in pinned.get("methods", {}).items():
        assert_takes_the_same_calls(parameters, found["methods"][method])


@pytest.mark.parametrize("command", PINNED["flags"])
def test_a_command_keeps_its_flags(command):
    found = surface.list_flags() if command == "gost-bridge" else surface.list_flags(command)
    assert missing(PINNED["flags"][command], found) == []


@pytest.mark.parametrize("kind", PINNED["formats"])
def test_each_format_is_written_and_read_under_its_name(kind, tmp_path):
    for name in PINNED["formats"][kind]:
        report = bridge.convert(surface.SAMPLE_OF_KIND[kind], tmp_path / name, to_format=name, jobs=1)
        reading = bridge.read(tmp_path / name, from_format=name)
        assert (report.output_format, reading.format, reading.kind) == (name, name, kind)
        assert list(reading)


@pytest.mark.parametrize("name", PINNED["read_only_formats"])
def test_a_read_only_format_is_read_under_its_name(name, tmp_path):
    title = pymarc.Field("200", pymarc.Indicators("1", " "), [pymarc.Subfield("a", "Peat")])
    (tmp_path / "export.iso").write_bytes(pymarc.Record(fields=[title]).as_marc())
    mapping = tmp_path / "profile.toml"
    mapping.write_text('[profile.fields]\ntitle = { each = "200", make = "245 00 $a{^a}" }\n', encoding="utf-8")
    reading = bridge.read(tmp_path / "export.iso", from_format=name, mapping=mapping if name == "profile" else None)
    assert reading.format == name


@pytest.mark.parametrize("kind", PINNED["extensions"])
def test_each_extension_chooses_the_same_format(kind, tmp_path):
    chosen = {
        extension: bridge.convert(surface.SAMPLE_OF_KIND[kind], tmp_path / f"out{extension}", jobs=1).output_format
        for extension in PINNED["extensions"][kind]
    }
    assert chosen == PINNED["extensions"][kind]


@pytest.mark.parametrize("system", PINNED["romanizations"])
def test_a_romanization_keeps_its_name(system, tmp_path):
    bridge.write(bridge.parse_heading("Демидовы."), tmp_path / "names.mrk", romanize=system)
    assert "$aDemidovy" in (tmp_path / "names.mrk").read_text(encoding="utf-8")


def test_saved_reports_keep_their_keys_and_columns(report, tmp_path):
    keys, header = surface.list_report_keys(report, tmp_path)
    for name, pinned in PINNED["report"]["json"].items():
        assert missing(pinned, keys[name]) == []
    assert_keeps_order(PINNED["report"]["csv"], header)
    report.save(tmp_path / "report.html")


@pytest.mark.parametrize("source", PINNED["dataframes"])
def test_dataframes_keep_their_columns(source, report):
    pytest.importorskip("pandas")
    tables = PINNED["dataframes"][source]
    for rows, columns in tables.items():
        assert_keeps_order(columns, surface.list_columns(source, rows, report))
    assert_keeps_order(next(iter(tables.values())), surface.list_columns(source, None, report))


def test_every_finding_code_is_still_in_the_manual_and_in_the_code():
    """No public call lists the codes, so they are sought as words in the docs and in the package's strings."""
    manual = "".join(path.read_text(encoding="utf-8") for path in (Path(__file__).parents[2] / "docs").rglob("*.md"))
    code = "".join(path.read_text(encoding="utf-8") for path in Path(bridge.__file__).parent.rglob("*.py"))
    assert missing(PINNED["finding_codes"], set(re.findall(r"`([a-z0-9-]+)(?=`)", manual))) == []
    assert missing(PINNED["finding_codes"], set(re.findall(r"""["']([a-z0-9-]+)(?=["'.:/])""", code))) == []
