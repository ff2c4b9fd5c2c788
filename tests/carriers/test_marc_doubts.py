"""Where a MARC file can be read in two ways: a wrap or a line break, a price or a subfield, a field or other text."""

import io

import pytest

import bridge
from bridge.pipeline.inputs import Input
from tests.support import codes, marc_record

LEADER = "00000nam a2200000 a 4500"


def read(text, run):
    return list(Input(io.BytesIO(text.encode()), run).read_records())


def read_fields(text, run):
    (record,) = read(text, run)
    return [str(field) for field in record.fields]


def lay_out(value, tag="245", step="  ", extra=""):
    """A collection of one record, with each level indented by a `step`."""
    lines = [
        (0, "<collection>"),
        (1, f"<record>{extra}"),
        (2, f"<leader>{LEADER}</leader>"),
        (2, f'<datafield tag="{tag}" ind1="1" ind2="0">'),
        (3, f'<subfield code="a">{value}</subfield>'),
        (2, "</datafield>"),
        (1, "</record>"),
        (0, "</collection>"),
    ]
    return "".join(f"{step * depth}{line}\n" for depth, line in lines)


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("step", ["  ", "    ", "\t"])
@pytest.mark.parametrize("value", ["Peat\n>>>>bogs", "Peat \n\n>>>bogs\n>>>", "\n>>>>Peat bogs\n>>>"])
def test_a_wrapped_value_is_one_line(run, value, step, line_end):
    xml = lay_out(value.replace(">", step), step=step).replace("\n", line_end)
    assert read_fields(xml, run) == ["245 10 $aPeat bogs"]
    assert codes(run) == ["line-break"]


def test_a_wrapped_leader_and_control_field_keep_their_own_blanks(run):
    fixed = "200101s2020    xx            000 0 eng  "
    xml = (
        f"<record>\n\t<leader>\n\t\t{LEADER}\n\t</leader>\n"
        f'\t<controlfield tag="008">\n\t\t{fixed}\n\t</controlfield>\n</record>'
    )
    (record,) = read(xml, run)
    assert (record.leader, record.get("008")) == (LEADER, fixed)


@pytest.mark.parametrize(("tag", "findings"), [("520", []), ("245", ["line-break"])])
def test_a_break_with_less_indent_than_its_field_is_text(run, tag, findings):
    (record,) = read(lay_out("Peat\n bogs", tag), run)
    assert (record.fields[0].get("a"), codes(run)) == ("Peat\n bogs", findings)


def test_an_indented_break_that_we_wrote_comes_back(run, tmp_path):
    note = "\n      Peat\n        bogs\n    "
    (tmp_path / "in.mrc").write_bytes(marc_record(("001", "1"), ("245", "10$aPeat"), ("520", f"  $a{note}")))
    bridge.convert(tmp_path / "in.mrc", tmp_path / "out.xml")
    (record,) = read((tmp_path / "out.xml").read_text(encoding="utf-8"), run)
    assert (record.fields[2].get("a"), codes(run)) == (note, [])


def test_an_element_that_is_no_field_is_skipped_and_quoted(run):
    xml = lay_out("Peat", extra="<identifier>K:5</identifier><about><date>2016</date></about>")
    assert read_fields(xml, run) == ["245 10 $aPeat"]
    assert [str(finding.message) for finding in run.ledger.findings] == [
        "the element <identifier> is no field of MARC, and was skipped: 'K:5'",
        "the element <about> is no field of MARC, and was skipped: '2016'",
    ]


@pytest.mark.parametrize(
    "extra",
    [
        '<datafeld tag="500">Note</datafeld>',
        f"<marc><leader>{LEADER}</leader></marc>",
        '<subfield code="a">Note</subfield>',
    ],
)
def test_a_misshapen_field_still_rejects_its_record(run, extra):
    assert (read(lay_out("Peat", extra=extra), run), codes(run)) == ([], ["damaged-record"])


@pytest.mark.parametrize(
    "text",
    [
        f'<find-doc><record><metadata><oai_marc><fixfield id="LDR">{LEADER}</fixfield><fixfield id="001">1</fixfield>'
        '<varfield id="245" i1="1" i2="0"><subfield label="a">Peat</subfield></varfield>'
        "</oai_marc></metadata></record></find-doc>",
        *(
            f'{{"leader": "{LEADER}", "fields": [{{"tag": "001", "{key}": "1"}},'
            f'{{"tag": "245", "ind1": "1", "ind2": "0", "subfields": [{{"code": "a", "{key}": "Peat"}}]}}]}}'
            for key in ("value", "data")
        ),
        *(f"{name}: {LEADER}\n001: 1\n245: 10$aPeat\n" for name in ("marker", "Label", "Guide ", "000", "LDR")),
    ],
)
def test_other_names_for_the_parts_of_a_record_are_read(run, text):
    (record,) = read(text, run)
    assert (record.leader, list(map(str, record.fields)), codes(run)) == (LEADER, ["001 1", "245 10 $aPeat"], [])


@pytest.mark.parametrize("colon", ["", ":"])
def test_gaps_of_one_width_tell_which_indicator_is_shown(run, colon):
    text = f"LDR {LEADER}\n100{colon} 1 $aWall\n245{colon} 1 $aPeat\n246{colon}  3$aBogs\n"
    assert (read_fields(text, run), codes(run)) == (["100 1# $aWall", "245 1# $aPeat", "246 #3 $aBogs"], [])


@pytest.mark.parametrize(("shown", "pair"), [("ff ", "ff"), ("bk", "bk"), (" |", "#|"), ("||", "||"), ("1a", "1a")])
def test_an_indicator_may_be_a_letter_or_the_fill_character(run, shown, pair):
    text = f"LDR {LEADER}\n245 10$aPeat\n936 {shown}$a58\n"
    assert (read_fields(text, run), codes(run)) == (["245 10 $aPeat", f"936 {pair} $a58"], [])


def test_a_wrapped_line_that_begins_with_the_word_leader_is_text(run):
    text = f"LDR {LEADER}\n245 10 $a Peat : a party's\n       leader in 1922\n"
    assert read_fields(text, run) == ["245 10 $aPeat : a party's leader in 1922"]


def show(field, blank):
    """A display with this field, whose `¤` is a delimiter, with or without blanks round each code."""
    first, *others = f"{LEADER}\n001 1\n100 1  ¤aWall¤d1950\n260    ¤aOslo¤c2020\n{field}\n".split("¤")
    text = first
    for other in others:
        text = f"{text if text.endswith(' ') else text + blank}${other[0]}{blank}{other[1:]}"
    return text


@pytest.mark.parametrize("blank", ["", " "])
@pytest.mark.parametrize(
    ("tag", "value"),
    [
        ("500", "Comes with a $5 bill."),
        ("500", "Sold for $2 a copy."),
        ("500", "Sold for $3"),
        ("650", "The $1 coin"),
        ("245", "The $2 Bill"),
        ("245", "Europe, $5 a day"),
        ("245", "Dinner for $9"),
        ("520", "It cost $3 million."),
    ],
)
def test_a_price_in_a_display_stays_text_with_a_finding(run, tag, value, blank):
    (record,) = read(show(f"{tag} 10 ¤a{value}", blank), run)
    assert (record.fields[-1].subfields(), codes(run)) == ([("a", value)], ["display-ambiguous"])


@pytest.mark.parametrize("blank", ["", " "])
@pytest.mark.parametrize(
    ("tag", "code", "value"),
    [
        ("500", "5", "DLC"),
        ("650", "2", "fast"),
        ("700", "4", "aut"),
        ("700", "4", "070"),
        ("856", "3", "table of contents"),
        ("245", "6", "880-01"),
        ("245", "9", "123"),
        ("650", "1", "http://example.org/1"),
        ("952", "8", "fiction"),
    ],
)
def test_a_subfield_with_a_digit_for_its_code_is_no_price(run, tag, code, value, blank):
    (record,) = read(show(f"{tag} 10 ¤aPeat¤{code}{value}", blank), run)
    assert (record.fields[-1].subfields(), codes(run)) == ([("a", "Peat"), (code, value)], [])


def test_blanks_that_an_editor_adds_to_a_fixed_length_are_dropped(run):
    fixed = "200101s2020    xx            000 0 eng  "
    (record,) = read(f"=LDR  {LEADER}  \n=008  {fixed}  \n=245  10$aPeat\n", run)
    assert (record.leader, record.get("008"), codes(run)) == (LEADER, fixed, [])


def test_the_blank_that_an_editor_trims_from_a_rusmarc_leader_is_restored(run):
    (record,) = read("=LDR  00000nam0 2200000 i 450\n=001  1\n=200  1\\$aТорф\n", run)
    assert (record.leader, codes(run)) == ("00000nam0 2200000 i 450 ", [])


def test_a_price_may_end_its_subfield(run):
    (record,) = read(show("500    ¤aSold for $30.¤5DLC", ""), run)
    assert record.fields[-1].subfields() == [("a", "Sold for $30."), ("5", "DLC")]
