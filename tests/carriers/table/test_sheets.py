"""Workbooks as other programs write them, built here part by part."""

import io
import random
import tempfile
import zipfile

import openpyxl
import pytest

from bridge.carriers import table
from bridge.carriers.source import InputFile
from bridge.findings import BridgeError
from tests.lists.forms import rows_of
from tests.support import codes

USUAL = (
    "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
)
STRICT = ("http://purl.oclc.org/ooxml/spreadsheetml/main", "http://purl.oclc.org/ooxml/officeDocument/relationships")
HEADER = '<row r="1"><c r="A1" t="inlineStr"><is><t>term</t></is></c></row>'


def build(rows, *, strings="", namespaces=USUAL, rename=str, properties="", without=""):
    main, links = namespaces
    targets = {"worksheet": "worksheets/sheet1.xml", "sharedStrings": "/xl/sharedStrings.xml", "styles": "styles.xml"}
    related = "".join(
        f'<Relationship Id="{kind}" Type="{links}/{kind}" Target="{to}"/>' for kind, to in targets.items()
    )
    parts = {
        "xl/workbook.xml": f'<workbook xmlns="{main}" xmlns:r="{links}">{properties}'
        '<sheets><sheet name="A" r:id="worksheet"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{related}</Relationships>",
        "xl/worksheets/sheet1.xml": f'<worksheet xmlns="{main}"><dimension ref="A1"/>'
        f"<sheetData>{HEADER}{rows}</sheetData></worksheet>",
        "xl/sharedStrings.xml": f'<sst xmlns="{main}">{strings}</sst>',
        "xl/styles.xml": f'<styleSheet xmlns="{main}"><cellXfs><xf/><xf numFmtId="14"/></cellXfs></styleSheet>',
    }
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in parts.keys() - {without}:
            archive.writestr(rename(name), parts[name])
    return data.getvalue()


def body(data, run):
    return [(row.number, row.cells) for row in rows_of(data, run)[1:]]


@pytest.mark.parametrize("namespaces", [USUAL, STRICT])
@pytest.mark.parametrize("rename", [str, str.upper, str.title, lambda name: name.replace("/", "\\"), "/".__add__])
def test_parts_are_found_however_they_are_named(namespaces, rename, run):
    data = build(
        '<row><c t="s"><v>0</v></c></row>', strings="<si><t>Торф</t></si>", namespaces=namespaces, rename=rename
    )
    assert body(data, run) == [(2, ["Торф"])]
    assert codes(run) == []


@pytest.mark.parametrize(
    ("string", "text"),
    [
        ("<t>a_x000A_b_x0009_c</t>", "a\nb\tc"),
        ("<t>a_x000D_\nb_x000d__x000a_c_x000D_d</t>", "a\nb\nc\nd"),
        ("<t>_x005F_x000A_ x005F_ _xd_</t>", "_x000A_ x005F_ _xd_"),
        ("<t>_xD83D__xDE00_ _xD83D_</t>", "😀 \ufffd"),
        ("<r><rPr><b/></rPr><t>То</t></r><r><t>рф</t></r><rPh><t>torf</t></rPh>", "Торф"),
    ],
)
def test_shared_and_inline_strings_are_read_alike(string, text, run):
    row = f'<row><c t="s"><v>0</v></c><c t="inlineStr"><is>{string}</is></c></row>'
    assert body(build(row, strings=f"<si>{string}</si>"), run) == [(2, [text, text])]


def test_any_text_is_written_and_read_back(run):
    chance = random.Random(3)
    pieces = ["_x000A_", "_x005F_", "_x0041", "_", "\x07", "\x1f", "\uffff", "\n", "\t", "я"]
    rows = [["term"], *(["a" + "".join(chance.choices(pieces, k=4))] for _ in range(300))]
    (data,) = table.serialize(rows, ".xlsx", run)
    assert [row.cells for row in rows_of(data, run)] == rows
    assert codes(run) == []


def test_a_workbook_is_written_with_no_temporary_file(run, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "unusable"))
    (data,) = table.serialize([["term"], ["a\x07"]], ".xlsx", run)
    assert list(openpyxl.load_workbook(io.BytesIO(data)).active.values) == [("term",), ("a_x0007_",)]


def test_empty_rows_and_cells_are_skipped_and_the_others_keep_their_places(run):
    empty = '<row ht="15"><c s="1"/></row>' * 30_000
    last = '<row><c r="C30002"><v>7</v></c><c><v>8</v></c><c r="XFD30002" t="s"><v>0</v></c></row>'
    assert body(build(empty + last, strings="<si><t> </t></si>"), run) == [(30_002, ["", "", "7", "8"])]


def test_a_workbook_is_never_recoded():
    data = b"PK\x03\x04" + b"\x40\x4b\xf0" * 20  # as text, it would be ДКОИ
    assert InputFile(io.BytesIO(data)).head == data


def test_rows_out_of_order_are_all_read(run):
    rows = '<row r="9"><c><v>9</v></c></row><row r="3"><c><v>3</v></c></row>'
    assert body(build(rows), run) == [(3, ["3"]), (9, ["9"])]


@pytest.mark.parametrize(
    ("cell", "properties", "text", "findings"),
    [
        ('<c s="1"><v>44383</v></c>', "", "2021-07-06", []),
        ('<c s="1"><v>42921</v></c>', '<workbookPr date1904="1"/>', "2021-07-06", []),
        ('<c s="1" t="d"><v>2021-07-06T00:00:00</v></c>', "", "2021-07-06", []),
        ('<c t="str"><f>A2&amp;"b"</f><v>1b</v></c>', "", "1b", []),
        ('<c><f t="shared" si="0"/><v>5</v></c>', "", "5", []),
        ("<c><f>A2+1</f><v/></c>", "", "=A2+1", ["formula-without-result"]),
        ('<c t="e"><f>A2/0</f><v>#DIV/0!</v></c>', "", "=A2/0", ["formula-without-result"]),
    ],
)
def test_dates_and_formulas(cell, properties, text, findings, run):
    assert body(build(f"<row><c><v>1</v></c>{cell}</row>", properties=properties), run) == [(2, ["1", text])]
    assert codes(run) == findings


@pytest.mark.parametrize("part", ["xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"])
def test_a_missing_part_is_named(part, run):
    with pytest.raises(BridgeError, match=f"its part {part} is missing"):
        rows_of(build('<row><c t="s"><v>0</v></c></row>', without=part), run)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ('<row r="2000000"/>', "more rows than the limit"),
        ('<row><c r="XFD1"><v>1</v></c></row>' * 200, "far to the right of the table, such as A!XFD"),
    ],
    ids=["rows", "gaps"],
)
def test_a_sheet_beyond_the_limits_is_refused(rows, cause, run):
    with pytest.raises(BridgeError, match=cause):
        rows_of(build(rows), run)
