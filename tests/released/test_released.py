"""Files that a release wrote, residue included, must open whole in every later one. They are never regenerated.

Each folder is a release. `NAME.source.*` is what the other `NAME.*` files were written from. Those are converted
back, and `allowed-RELEASE.toml` lists every way in which the result may differ from the source.
"""

import re
import tomllib
from collections import Counter, defaultdict
from fnmatch import fnmatch
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pytest
import rdflib

import bridge
from tests.released.contents import read_statements, subtract, syntax_of

HERE = Path(__file__).parent
WRITTEN = sorted(path for path in HERE.glob("[0-9]*/*.*") if ".source." not in path.name)

RESIDUE_COMPLAINTS = {
    "continuation-missing",
    "remark-not-understood",
    "residue-not-understood",
    "residue-out-of-date",
    "residue-out-of-shape",
    "stale-residue",
}


class WayBack(NamedTuple):
    source: list[tuple[str, str]]
    result: list[tuple[str, str]]
    report: bridge.Report


def name_of(path):
    return f"{path.parent.name}/{path.name}"


def source_of(path):
    (source,) = path.parent.glob(f"{path.name.partition('.')[0]}.source.*")
    return source


@cache
def read_allowances(release):
    return tomllib.loads((HERE / f"allowed-{release}.toml").read_text(encoding="utf-8"))["allowed"]


def allowances_for(path):
    return [each for each in read_allowances(path.parent.name) if any(fnmatch(path.name, f) for f in each["files"])]


def allowed(path, key):
    return [value for allowance in allowances_for(path) for value in allowance.get(key, [])]


def keeps_field_order(source):
    """MARC and ПОД promise it. ФОЛИЯ, tables and RDF do not."""
    if syntax_of(source) == "txt":
        return not any(line.startswith("320 ") for _, line in read_statements(source))
    return syntax_of(source) in ("mrk", "iso")


def field_order(statements, common):
    """For each record, its lines that are in `common`. MARC fields with one tag may change places, so only tags."""
    order = defaultdict(list)
    for record, line in statements:
        if (record, line) in common:
            order[record].append(line[:4] if line.startswith("=") else line)
    return order


def convert_back(path, folder):
    source = source_of(path)
    result = folder / f"result.{syntax_of(source)}"
    report = bridge.convert(path, result, jobs=1)
    return WayBack(read_statements(source), read_statements(result), report)


@pytest.mark.parametrize("path", WRITTEN, ids=name_of)
def test_a_released_file_gives_back_its_source_and_nothing_else(path, tmp_path):
    source, result, report = convert_back(path, tmp_path)

    codes = {finding.code for finding in report.findings}
    gains = subtract(result, source) - Counter(allowed(path, "gains"))
    patterns = allowed(path, "gains_matching")
    assert {
        "rejected": report.rejected,
        "losses": sorted(subtract(source, result) - Counter(allowed(path, "losses"))),
        "gains": sorted(line for line in gains if not any(re.fullmatch(pattern, line) for pattern in patterns)),
        "findings": sorted(codes - set(allowed(path, "findings"))),
    } == {"rejected": 0, "losses": [], "gains": [], "findings": []}

    if keeps_field_order(source_of(path)) and not any(each.get("reordered") for each in allowances_for(path)):
        common = set(source) & set(result)
        assert field_order(result, common) == field_order(source, common)


@pytest.mark.parametrize("release", sorted({path.parent.name for path in WRITTEN}))
def test_every_allowance_has_a_reason_and_a_file_and_excuses_no_unread_residue(release):
    for allowance in read_allowances(release):
        assert allowance.keys() <= {"files", "why", "gains", "gains_matching", "losses", "findings", "reordered"}
        assert allowance["why"]
        assert all(any((HERE / release).glob(pattern)) for pattern in allowance["files"])
        assert RESIDUE_COMPLAINTS.isdisjoint(allowance.get("findings", []))


def test_an_update_of_0_1_renames_its_source_and_replaces_and_deletes_records(tmp_path):
    update = HERE / "0.1/update"
    report = bridge.convert([update / "old.txt", update / "changes.txt"], tmp_path / "new.txt")
    assert Counter(read_statements(tmp_path / "new.txt")) == Counter(read_statements(update / "new.txt"))
    assert {finding.code for finding in report.findings} <= {"source-redescribed"}


@pytest.mark.parametrize("name", ["rubricator.csv", "rubricator.print"])
def test_parents_that_0_1_took_from_the_codes_are_read_as_implied(name):
    concepts = [item for item in bridge.read(HERE / "0.1" / name) if isinstance(item, bridge.Concept)]
    assert {link.implied for concept in concepts for link in concept.links if link.kind == "broader"} == {True}


def test_the_ontology_still_defines_every_term_of_ours_that_a_release_wrote():
    namespace = "https://w3id.org/gost-bridge/ns#"
    ontology = rdflib.Graph()
    for path in (HERE.parents[1] / "vocab/ontology").glob("*.ttl"):
        ontology.parse(path)
    turtle = "".join(path.read_text(encoding="utf-8") for path in WRITTEN if path.suffix == ".ttl")
    used = set(re.findall(rf"(?:\bgb:|{re.escape(namespace)})([\w-]+)", turtle))
    assert sorted(term for term in used if (rdflib.URIRef(namespace + term), None, None) not in ontology) == []
