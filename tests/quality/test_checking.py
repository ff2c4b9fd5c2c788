import json
import os

import pytest

import bridge
from tests.support import command, iso_record, marc_record

SKOS = "@prefix skos: <http://www.w3.org/2004/02/skos/core#> .\n"


def document(*keywords):
    fields = [("640", f" $A{keyword}", f"0{place:02}") for place, keyword in enumerate(keywords, 1)]
    return iso_record("000001    1200000   4530", [("001", "П-1", "001"), *fields])


def saved(tmp_path, content, name="input"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return tmp_path / name


def found(report):
    return [(finding.severity, finding.code, finding.record) for finding in report.findings]


def test_an_error_cites_its_clause_and_exits_with_1(tmp_path):
    done = command("check", saved(tmp_path, document("торф") + document("угoль")))
    assert done.returncode == 1
    assert "(GOST 7.52 §4.1)" in done.err
    assert "record 2 [П-1] field 640: «угoль» has Latin o; in one alphabet it is «уголь»" in done.err
    assert done.err.endswith("2 read, 1 error, 0 warnings\n")


def test_a_warning_fails_only_a_strict_check(tmp_path):
    path = saved(tmp_path, document("торф", "Торф") + document())
    assert found(bridge.check(path)) == [("warning", "term-repeated", 1), ("warning", "no-subject-terms", 2)]
    assert (bridge.check(path).exit_code, bridge.check(path, strict=True).exit_code) == (0, 1)


def test_a_damaged_record_is_an_error_and_the_check_goes_on(tmp_path):
    damaged = document("уголь").replace(b"640", b"6\x000")
    report = bridge.check(saved(tmp_path, document("торф") + damaged + document("cварка")))
    assert found(report) == [("error", "damaged-record", 2), ("error", "pod-mixed-alphabets", 3)]
    assert [path.name for path in tmp_path.iterdir()] == ["input"]


def test_look_alikes_are_a_warning_where_no_standard_forbids_them(tmp_path):
    path = saved(tmp_path, marc_record(("245", "00$aШвы"), ("653", "  $acварка")))
    assert found(bridge.check(path)) == [("warning", "mixed-alphabets", 1)]


def test_a_pattern_is_checked_in_its_text_form_too(tmp_path):
    bridge.convert(saved(tmp_path, document("cварка")), tmp_path / "pattern.txt")
    assert found(bridge.check(tmp_path / "pattern.txt")) == [("error", "pod-mixed-alphabets", 1)]


def test_a_heading_comes_with_its_corrected_form(tmp_path):
    report = bridge.check(saved(tmp_path, "Демидовы.\nПетр I (имп.)\nДемидовы.\n"))
    assert found(report) == [("error", "heading-closing-stop", 2), ("warning", "repeated-heading", 3)]
    assert "Петр I (имп.)." in next(report.findings).message


def test_a_cycle_is_found_in_a_table_as_in_skos(tmp_path):
    table = saved(tmp_path, "term,broader\nторф,топливо\nтопливо,торф\n", "terms.csv")
    graph = saved(tmp_path, SKOS + "<a> skos:broader <b> . <b> skos:broader <a> .")
    for path in (table, graph):
        assert [group.total for group in bridge.check(path).groups if group.code == "hierarchy-cycle"] == [1]


def test_quality_is_judged_on_what_a_graph_entails(tmp_path):
    turtle = """@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
        <under> <http://www.w3.org/2000/01/rdf-schema#subPropertyOf> skos:broader .
        <a> xl:prefLabel [ xl:literalForm "торф"@ru ] ; <under> <b> ; skos:note "а"@ru .
        <b> xl:prefLabel [ xl:literalForm "топливо"@ru ] ; skos:note "б"@ru ."""
    assert [finding.code for finding in bridge.check(saved(tmp_path, SKOS + turtle)).findings] == ["one-way-link"]


def test_a_finding_about_a_concept_gives_its_uri_and_spares_foreign_ones(tmp_path):
    turtle = """<https://example.org/peat> skos:prefLabel "торф"@ru ; skos:note "а"@ru ;
            skos:exactMatch <http://example.com/17> .
        <http://example.com/17> a skos:Concept ."""
    report = bridge.check(saved(tmp_path, SKOS + turtle))
    assert [(finding.code, finding.id) for finding in report.findings] == [
        ("orphan-concept", "https://example.org/peat")
    ]


def test_files_are_checked_apart(tmp_path):
    one = saved(tmp_path, SKOS + "<a> skos:broader <b> .", "one.ttl")
    two = saved(tmp_path, SKOS + "<a> skos:related <b> .", "two.ttl")
    report = bridge.check([one, two])
    assert (report.errors, [summary.name for summary in report.inputs]) == (0, [str(one), str(two)])


def test_the_report_may_not_overwrite_an_input(tmp_path):
    path = saved(tmp_path, "term\nторф\n", "terms.csv")
    with pytest.raises(bridge.BridgeError, match="would be overwritten"):
        bridge.check(path, report=path)


def test_findings_come_in_the_same_order_on_every_run(tmp_path):
    links = "".join(f"<c{n}> skos:broader <c{n * 7 % 20}>, <c{n // 2}> ; skos:related <c{n // 3}> ." for n in range(30))
    path = saved(tmp_path, SKOS + links, "tangle.ttl")
    reports = []
    for seed in "12":
        command("check", path, "--report", tmp_path / "r.json", env=os.environ | {"PYTHONHASHSEED": seed})
        reports.append((tmp_path / "r.json").read_bytes())
    assert reports[0] == reports[1]
    assert {"hierarchy-cycle", "skos-related-to-broader"} <= {
        group["code"] for group in json.loads(reports[0])["groups"]
    }


@pytest.mark.parametrize(("folder", "count", "status"), [("invalid", 16, 1), ("valid", 35, 0)])
def test_the_examples_of_the_skos_reference(corpus, folder, count, status):
    files = sorted((corpus / "skos-reference" / folder).glob("*.ttl"))
    assert [bridge.check(file).exit_code for file in files] == [status] * count


@pytest.mark.parametrize(
    ("name", "outputs"),
    [
        ("constructed/pod-examples.cp866.iso", "iso mrc ttl"),
        ("constructed/folia-aspects.utf-8.iso", "iso mrc ttl"),
        ("constructed/folia-appendix.cp866.iso", "mrc ttl"),
        ("rusmarc/TEST1.ISO", "iso mrc ttl"),
        ("skos/yso-archaeology.rdf", "iso mrc"),
    ],
)
def test_our_own_output_has_no_error(corpus, tmp_path, name, outputs):
    for extension in outputs.split():
        bridge.convert(corpus / name, tmp_path / f"out.{extension}")
        findings = bridge.check(tmp_path / f"out.{extension}").findings
        assert [finding for finding in findings if finding.severity == "error"] == []
