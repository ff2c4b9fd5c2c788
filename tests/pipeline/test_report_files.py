import csv
import gzip
import json

import pytest
from lxml import html

from bridge.findings import BridgeError, Finding
from bridge.pipeline.account import InputSummary, UnlinkedTerm
from bridge.pipeline.report import Report
from bridge.run import Ledger


def conversion(*findings, **ledger):
    report = Report()
    report.inputs = [InputSummary("/data/tape.iso", "pod", "cp866")]
    report.output, report.output_format = "/data/catalogue.mrc", "marc"
    report.add_ledger(Ledger(read=3, produced=3, findings=list(findings), **ledger))
    return report


def finding(message, record=2, code="term-repeated", severity="warning", id="П-2"):
    return Finding(severity, code, message, record, id, "640", "tape.iso")


def saved(report, path):
    report.save(path)
    return path.read_text(encoding="utf-8")


def words(page):
    return " ".join(" ".join(html.fromstring(page).xpath("//text()[not(parent::style)]")).split())


def test_json_gives_the_counts_and_each_finding_with_its_advice(tmp_path):
    report = conversion(finding("«торф» stands twice"), fields={"640": 5}, residue={"640": 2}, dropped={"640": 1})
    data = json.loads(saved(report, tmp_path / "r.json"))
    assert [data[name] for name in ("read", "written", "rejected", "warned", "exit_code")] == [3, 3, 0, 1, 0]
    assert data["fields"] == [{"field": "640", "total": 5, "native": 2, "residue": 2, "dropped": 1}]
    assert data["findings"] == [
        {
            "source": "tape.iso",
            "record": 2,
            "id": "П-2",
            "field": "640",
            "severity": "warning",
            "code": "term-repeated",
            "message": "«торф» stands twice",
            "advice": "Remove one.",
            "clause": "",
        }
    ]


def test_an_empty_report_saves_in_every_form(tmp_path):
    assert json.loads(saved(Report(), tmp_path / "r.json"))["findings"] == []
    assert saved(Report(), tmp_path / "r.csv") == "\ufeffsource,record,id,field,severity,code,message,advice,clause\n"
    assert "0 records read, with 0 errors and 0 warnings." in saved(Report(), tmp_path / "r.html")


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ("=1+1", "'=1+1"),
        (" @SUM(A1)", "' @SUM(A1)"),
        ("-2+3", "'-2+3"),
        ("\t+1", "'\t+1"),
        ("торф;=A1", "торф;'=A1"),
        ('a = "b", c\nd', 'a = "b", c\nd'),
    ],
)
def test_no_cell_of_the_csv_is_a_formula(tmp_path, text, cell):
    conversion(finding(text, id=text)).save(tmp_path / "r.csv")
    with (tmp_path / "r.csv").open(encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    assert (row["id"], row["message"]) == (cell, cell)


def test_the_page_accounts_for_records_fields_and_terms(tmp_path):
    damaged = finding("no directory", code="damaged-record", severity="error")
    report = conversion(damaged, rejects=[b"x"], fields={"850": 4}, residue={"850": 3}, dropped={"850": 1})
    report.unlinked = [UnlinkedTerm("торфы", 7, ["Торф"])]
    text = words(saved(report, tmp_path / "r.html"))
    assert "2 of 3 records converted; 1 set aside unchanged. 1 value had no place in the output." in text
    assert "record 2, П-2, field 640: no directory" in text
    assert "850 4 – 3 1" in text
    assert "торфы 7 Торф" in text
    assert "/data" not in text


def test_the_page_loads_nothing_and_keeps_text_as_text(tmp_path):
    markup = '<script src="x.js"></script><img src=x>'
    report = conversion(finding(markup, id=markup), fields={markup: 1})
    report.unlinked = [UnlinkedTerm(markup, 1, [markup])]
    for page in (saved(report, tmp_path / "r.html"), report._repr_html_()):
        assert html.fromstring(page).xpath("//script | //img | //*[@src] | //*[@href != 'data:,']") == []
        assert words(page).count(markup) == 5


def test_the_page_stays_small_while_the_listings_hold_everything(tmp_path):
    report = conversion(fields={f"ex:p{number}": 1 for number in range(5_000)})
    for start in range(1, 9_001, 3_000):
        report.add_ledger(Ledger(findings=[finding("я" * 500, record) for record in range(start, start + 3_000)]))
    page = saved(report, tmp_path / "r.html")
    assert len(page) < 100_000
    assert "and 8,995 more" in page
    report.save(tmp_path / "r.json.gz")
    listed = json.loads(gzip.decompress((tmp_path / "r.json.gz").read_bytes()))["findings"]
    assert [each["record"] for each in listed] == list(range(1, 9_001))


def test_another_extension_is_refused(tmp_path):
    with pytest.raises(BridgeError, match=r"\.json, \.csv, \.html"):
        Report().save(tmp_path / "r.pdf")
    assert list(tmp_path.iterdir()) == []
