"""MARC as systems export it: stand-ins, Aleph, displays, MARCMaker, envelopes, oversized records, and the schema."""

import html
import io
import json
import random
import shutil
import subprocess
import unicodedata

import pytest
from lxml import etree

import bridge
from bridge.carriers import aleph, evidence, iso2709, marc_display
from bridge.model.record import Field, Record
from bridge.pipeline.formats import FORMATS, Kind
from bridge.pipeline.inputs import Input
from bridge.pipeline.outputs import Writer
from bridge.run import Run
from tests.support import codes, marc_record

LEADER = "00000nam a2200000 a 4500"
FIXED = "200101s2020    xx            000 0 eng d"


def read(data, run):
    return list(Input(io.BytesIO(data if isinstance(data, bytes) else data.encode()), run).read_records())


def read_fields(data, run):
    return [[str(field) for field in record.fields] for record in read(data, run)]


# Stand-ins for blanks, and a system's own fields


@pytest.mark.parametrize("sign", "^-#\\_")
def test_a_stand_in_is_a_blank_in_the_leader_008_and_indicators(run, sign):
    fields = [("001", "a-1#"), ("008", FIXED.replace(" ", sign)), ("650", f"{sign}0$aA{sign}Z")]
    (record,) = read(marc_record(*fields, leader=LEADER.replace(" ", sign)), run)
    assert record.leader[5:12] + record.leader[17:] == "nam a22 a 4500"
    assert [str(field) for field in record.fields] == ["001 a-1#", f"008 {FIXED}", f"650 #0 $aA{sign}Z"]
    assert codes(run) == ["blanks-restored"]


@pytest.mark.parametrize(
    ("tag", "given", "expected"),
    [
        ("007", "cr-bn----anaua", "cr bn ---anaua"),
        ("007", "cr cn ---uuuuu", "cr cn ---uuuuu"),
        ("007", "hd-afb---baca", "hd afb---baca"),
        ("006", "g--------------vl-", "g---           vl "),
        ("008", "200101s19------xx-----------------vleng-d"[:40], "200101s19--    xx ---             vleng "),
        ("008", "200101s2020    xx ---            vleng d", "200101s2020    xx ---            vleng d"),
    ],
)
def test_a_hyphen_stays_where_it_means_an_unknown_digit(run, tag, given, expected):
    (record,) = read(marc_record((tag, given), ("245", "10$aFilm"), leader="00000ngm a2200000 a 4500"), run)
    assert record.get(tag) == expected


def test_a_leader_field_that_differs_from_the_leader_is_kept(run):
    data = marc_record(("LDR", "00000cas^a2200000^a^4500"), ("001", "1"), ("245", "10$aPeat"))
    assert read_fields(data, run) == [["LDX ## $a00000cas^a2200000^a^4500", "001 1", "245 10 $aPeat"]]


def test_a_leader_field_serves_a_record_that_has_no_leader(run):
    data = (
        '<record><controlfield tag="LDR">-----cas-a22------a-4500</controlfield>'
        '<datafield tag="INST" ind1="1 " ind2="10">lost<subfield code="a">MAIN</subfield></datafield></record>'
    )
    (record,) = read(data, run)
    assert (record.leader, str(record.fields[0])) == ("00000cas a2200000 a 4500", "INS 11 $alost$aMAIN")
    assert codes(run).count("field-repaired") == 3


@pytest.mark.parametrize("code", ["aa", ""])
def test_a_bad_code_in_json_is_a_finding_that_names_its_record(run, code):
    fields = [{"001": "r1"}, {"245": {"ind1": 1, "ind2": 0, "subfields": [{code: "Two"}]}}]
    assert read_fields(json.dumps({"leader": LEADER, "fields": fields}), run) == [["001 r1", f"245 10 $?{code}Two"]]
    assert [(each.code, each.id, each.field) for each in run.ledger.findings] == [("field-repaired", "r1", "245")]


def test_066_is_counted_as_left_out_but_stays_in_a_record_that_was_unicode(run):
    fields = [("001", "1"), ("066", "  $c(N"), ("245", "10$aPeat")]
    data = marc_record(*fields, leader="00000nam  2200000 a 4500") + marc_record(*fields)
    assert [bool(record.get("066")) for record in read(data, run)] == [False, True]
    assert (run.ledger.fields["066"], run.ledger.dropped["066"]) == (2, 1)


# Aleph sequential

ALEPH = """\
000000041 FMT   L BK
000000041 LDR   L ^^^^^nam^a22^^^^^^a^4500
000000041 008   L 200101s2020^^^^xx^^^^^^^^^^^^000^0^eng^d
000000041 010   L $$a^^^85000002^
000000041 24510 L $$aUS$5 and x^2$$cA. Writer
000000041 5050  L $$aOne --^
000000041 5050  L $$9^^$$aTwo
000000041 5050  L $$9^$$tThree
000000041 650 0 L $$aPeat
000000042 LDR   L 00000nam^a2200000^a^4500
000000042 001   L b2
000000042 24500 L $$aCoal
000000042 OWN   L $$aMAIN
"""


@pytest.mark.parametrize("line_break", ["\n", "\r\n"])
def test_aleph_sequential_is_read(run, line_break):
    assert read_fields(ALEPH.replace("\n", line_break), run) == [
        [
            *("001 000000041", f"008 {FIXED}", "010 ## $a   85000002 ", "245 10 $aUS{dollar}5 and x^2$cA. Writer"),
            *("505 0# $aOne -- Two$tThree", "650 #0 $aPeat", "FMT ## $aBK"),
        ],
        ["001 b2", "245 00 $aCoal", "OWN ## $aMAIN", "SYS ## $a000000042"],
    ]
    assert codes(run) == []


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("000000041 650 0 L", "650 0", "damaged-record"),
        ("^^^^^nam^a22^^^^^^a^4500", "00000nM2.01200024", "other-schema"),
    ],
)
def test_a_bad_aleph_record_costs_only_itself(run, old, new, code):
    assert [record.id for record in read(ALEPH.replace(old, new), run)] == ["b2"]
    assert codes(run) == [code]


# Displays

DISPLAYS = {
    "yaz": "{leader}\n001 r1\n008 {fixed}\n100 1  $a Wall, L.\n245 10 $a Peat / $c for $25.00\n"
    "650  0 $a Bogs $z Mire\n",
    "compact": "LDR {leader}\n001 r1\n008 {fixed}\n100 1#$aWall, L.\n245 10$aPeat /$cfor $25.00\n650 #0$aBogs$zMire\n",
    "congress": "000\t{leader}\n001\tr1\n008\t{fixed}\n100\t1_ |a Wall, L.\n245\t10 |a Peat / |c for $25.00\n"
    "650\t_0 |a Bogs |z Mire\n",
    "vufind": "LEADER\t{leader}\n001\tr1\n008\t{fixed}\n100\t1\t\t|a Wall, L. \n245\t1\t0\t|a Peat /  |c for $25.00\n"
    "650\t\t0\t|a Bogs \n|z Mire\n",
    "blacklight": "LEADER {leader}\n001 r1\n008 {fixed}\n100 1   ‡a Wall, L.\n245 1 0 ‡a Peat / ‡c for $25.00\n"
    "650   0 ‡a Bogs ‡z Mire\n",
    "aleph": "LDR\t{leader}\n001\tr1\n008\t{fixed}\n1001\t|a Wall, L.\n24510\t|a Peat / |c for $25.00\n"
    "650 0\t|a Bogs |z Mire\n",
    "sierra": "LEADER {leader} \n001    r1 \n008    {fixed} \n100 1  Wall, L. \n245 10 Peat /|cfor \n       $25.00 \n"
    "650  0 Bogs|zMire \n",
    "oclc": "LDR {leader}\n001 r1\n008 {fixed}\n100 1  Wall, L.\n245 10 Peat / ǂc for $25.00\n650  0 Bogs ǂz Mire\n",
    "koha": "LDR {leader}\n001     r1\n008     {fixed}\n100 1  _aWall, L.\n245 10 _aPeat /\n       _cfor $25.00\n"
    "650  0 _aBogs\n       _zMire\n",
}


@pytest.mark.parametrize("between", ["", "\n"])
@pytest.mark.parametrize("system", DISPLAYS)
def test_a_display_is_read(run, system, between):
    text = DISPLAYS[system].format(leader=LEADER, fixed=FIXED)
    records = read(text + between + text, run)
    expected = [
        "001 r1",
        f"008 {FIXED}",
        "100 1# $aWall, L.",
        "245 10 $aPeat /$cfor {dollar}25.00",
        "650 #0 $aBogs$zMire",
    ]
    assert [(record.leader, list(map(str, record.fields))) for record in records] == [(LEADER, expected)] * 2
    assert codes(run) == []


@pytest.mark.parametrize(("old", "new"), [("$a ", "$a\xa0"), ("\n", "  \n"), ("\n", "\r\n"), (" $c", "\u200e $c")])
def test_a_display_is_read_after_a_browser_or_an_editor(run, old, new):
    text = f"{LEADER}\n001 r1\n245 10 $a Peat $b bogs\n260    $c 2020\n".replace(old, new)
    assert read_fields(text, run) == [["001 r1", "245 10 $aPeat$bbogs", "260 ## $c2020"]]


def test_wrapped_lines_are_joined_and_a_url_takes_no_blank(run):
    text = f"LEADER {LEADER}\n245 10 Peat in\n       100 pictures\n856 40 |uhttp://example.org/a_\n       b|zRead\n"
    assert read_fields(text, run) == [["245 10 $aPeat in 100 pictures", "856 40 $uhttp://example.org/a_b$zRead"]]


def test_what_a_display_leaves_in_doubt_is_a_finding(run):
    text = f"Record 1\nLDR {LEADER}\n008 200101s2020 xx eng d\n100 1 $a Wall\n245 10 $a Peat\nbogs\n650 0 $a Bogs\n"
    assert read_fields(text, run)[0][1:] == ["100 1# $aWall", "245 10 $aPeat bogs", "650 #0 $aBogs"]
    assert [(each.code, each.field) for each in run.ledger.findings] == [
        *(("line-skipped", ""), ("field-repaired", "245")),
        *(("display-ambiguous", "008"), ("display-ambiguous", "100"), ("display-ambiguous", "650")),
    ]


RUSMARC = [
    ("100", "##", "$a20200101d2020####|||y0rusy50######ca"),
    ("101", "0#", "$arus"),
    ("200", "1#", "$aТорф и уголь$fИ. И. Петров"),
    ("700", "#1", "$aПетров$bИ. И."),
]


@pytest.mark.parametrize(
    "text",
    [
        "Маркер 00000nam0#2200000#i#450#\n001 r1\n" + "".join(f"{tag} {pair}{rest}\n" for tag, pair, rest in RUSMARC),
        "".join(f"{tag} {pair} {rest}\n" for tag, pair, rest in RUSMARC),
        "000000001 LDR   L 00000nam0^2200000^i^450^\n"
        + "".join(
            f"000000001 {tag}{pair} L {rest}\n".replace("$", "$$").replace("#", "^") for tag, pair, rest in RUSMARC
        ),
    ],
    ids=["display", "display with no leader", "aleph"],
)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1251"])
def test_rusmarc_in_a_line_form_reaches_its_profile(tmp_path, text, encoding):
    (tmp_path / "in.txt").write_text(text, encoding=encoding)
    bridge.convert(tmp_path / "in.txt", tmp_path / "out.mrk")
    written = (tmp_path / "out.mrk").read_text(encoding="utf-8")
    assert "=100  1\\$aПетров, И. И." in written
    assert "=245  10$aТорф и уголь" in written


@pytest.mark.parametrize(
    "text",
    [
        "100 Philosophy\n110 Metaphysics\n200 Religion",
        "001 d1\n630 #  $CТОРФ$N101\n640 #  $Aболота",
        "100|a|b\n200|c|d",
    ],
)
def test_other_numbered_lines_are_no_display(run, text):
    assert max(marc_display.score(text.split("\n"), run), aleph.score(text.split("\n"), run)) < evidence.FAIR


@pytest.mark.skipif(not shutil.which("yaz-marcdump"), reason="yaz-marcdump is not installed")
@pytest.mark.parametrize("name", ["marc21-rsl/merged.mrc", "marc21-other/marccol1.u8.marc"])
def test_what_yaz_dumps_is_read_as_the_file_itself(corpus, name):
    path = corpus / name
    dump = subprocess.run(["yaz-marcdump", path], capture_output=True, check=True).stdout
    assert read(dump, Run()) == read(path.read_bytes(), Run())


# MARCMaker


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("{esc}(Np{7B}{esc}(B.$b{esc}{cyril}pU[KIN{esc}{latin}", "ПШ.$bПушкин"),
        ("{esc})Q{esc}(N{C4}V{deg}{esc}(B «{eacute}»", "ёжґ «é»"),
        ("{esc}(NA«B»W", "а«б»в"),
        ("H{esc}b2{esc}sO, 129{esc}p0{esc}s", "H₂O, 129⁰"),
        ("{esc}{dollar}1!0#{esc}(B", "七"),
        ("{acute}а {caron}{U+0063} {lcub}acute{rcub}", "а́ č {lcub}acute{rcub}"),
        ("c:\\pub{bsol}marc", "c:\\pub\\marc"),
    ],
)
def test_mnemonics_are_decoded(run, typed, expected):
    assert read_fields(f"=LDR  {LEADER}\n=245  10$a{typed}\n", run) == [[f"245 10 $a{expected}"]]
    assert codes(run) == []


@pytest.mark.parametrize("typed", ["{zilch}", "x^{25}", "{esc}(Zabc", "{esc}pq", "{FF}"])
def test_an_unknown_mnemonic_stays_with_a_finding(run, typed):
    assert read(f"=LDR  {LEADER}\n=245  10$a{typed}\n", run)[0].fields[0].get("a") == typed
    assert codes(run) == ["unknown-mnemonic"]


@pytest.mark.parametrize(
    ("lines", "titles"),
    [
        ("=100  1\\$aA\n=245  10$aOne\n\n=020  \\\\$a1\n=245  10$aTwo\n", ["One", "Two"]),
        ("=245  10$aOne\n=650  \\0$aA\n=245  10$aTwo\n", ["One", "Two"]),
        ("=001  1\n\n=245  10$aOne\n\n=035  \\\\$a1\n\n=001  2\n\n=245  10$aTwo\n", ["One", "Two"]),
        (f"=001  1\n=LDR  {LEADER}\n=245  10$aOne\n=001  2\n=LDR  {LEADER}\n=245  10$aTwo\n", ["One", "Two"]),
        (f"=LDR  {LEADER}\n=LDR  \\\\$a{LEADER}\n=245  10$aOne\n", ["One"]),
        (f"\u200f=LDR  {LEADER}\n# a comment\n\u202b=245  \u200e10$\u200eaO\nne\n$bx\n", ["One"]),
    ],
)
def test_records_are_told_apart_in_mrk(run, lines, titles):
    assert [Field("245", record.get("245")).get("a") for record in read(lines, run)] == titles
    assert not run.ledger.rejects


def test_records_that_cannot_be_told_apart_are_a_finding(run):
    read(f"=LDR  {LEADER}\n=001  1\n=245  10$aOne\n=001  2\n=245  10$aTwo\n", run)
    assert codes(run) == ["records-merged"]


def test_a_field_that_lacks_its_equals_sign_continues_nothing(run):
    assert read(f"=LDR  {LEADER}\n=100  1\\$aWall, \n245  10$aPeat\n", run) == []
    assert codes(run) == ["damaged-record"]


def test_the_library_of_congress_test_file_agrees_with_its_binary_form(corpus):
    text, binary = (read((corpus / f"marc21-other/brkrtest.{kind}").read_bytes(), Run()) for kind in ("mrk", "mrc"))
    assert len(text) == 8
    for ours, theirs in zip(text, binary, strict=True):
        assert [unicodedata.normalize("NFC", str(field)) for field in ours.fields] == list(map(str, theirs.fields))


def test_perl_reads_our_mrk(run):
    if not shutil.which("perl") or subprocess.run(["perl", "-MMARC::File::MARCMaker", "-e1"], check=False).returncode:
        pytest.skip("MARC::File::MARCMaker is not installed")
    record = Record(LEADER, [Field.of("650", " 7", [("8", "1.1\\u"), ("a", "$5 {x")])])
    script = 'local $/; print join "|", map @$_, MARC::File::MARCMaker::decode(<STDIN>)->field("650")->subfields'
    data = Writer(FORMATS["mrk"], run).serialize(record).data
    done = subprocess.run(
        ["perl", "-MMARC::File::MARCMaker", "-e", script], input=data, capture_output=True, check=True
    )
    assert done.stdout == b"8|1.1\\u|a|$5 {x"


# SRU and OAI-PMH

RECORD = (
    f'<m:record xmlns:m="http://www.loc.gov/MARC21/slim"><m:leader>{LEADER}</m:leader>'
    '<m:datafield tag="245" ind1="1" ind2="0"><m:subfield code="a">Торф &amp; &lt;coal></m:subfield></m:datafield>'
    "</m:record>"
)
DIAGNOSTIC = "<diagnostic><uri>info:srw/diagnostic/1/64</uri><message>Record unavailable</message></diagnostic>"


def wrap_in_sru(*contents, tail=""):
    records = "".join(f"<s:record><s:recordData>{content}</s:recordData></s:record>" for content in contents)
    return (
        f'<s:searchRetrieveResponse xmlns:s="urn:s"><s:records>{records}</s:records>{tail}</s:searchRetrieveResponse>'
    )


@pytest.mark.parametrize(
    "packed",
    [
        html.escape(f'<?xml version="1.0"?>\n{RECORD}'),
        html.escape(RECORD).replace("&lt;", "&#60;").encode("ascii", "xmlcharrefreplace").decode(),
        f"\n <![CDATA[{RECORD}]]>\n",
        html.escape(f"<collection>{RECORD}</collection>"),
    ],
    ids=["escaped", "by numbers", "cdata", "collection"],
)
def test_a_packed_record_is_unpacked(run, packed):
    assert read_fields(wrap_in_sru(packed, RECORD, packed), run) == [["245 10 $aТорф & <coal>"]] * 3
    assert codes(run) == []


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        (DIAGNOSTIC, "server-error", "Record unavailable; info:srw/diagnostic/1/64"),
        (html.escape(DIAGNOSTIC), "server-error", "Record unavailable"),
        ("<dc:dc><dc:title>Peat</dc:title></dc:dc>", "other-schema", "<dc:dc>"),
        ("<record><varfield/></record>", "other-schema", "<varfield>"),
        ("<record></record>", "empty-record", "no fields"),
    ],
)
def test_a_record_that_is_not_marc_is_counted_and_rejected(run, content, code, words):
    assert len(read(wrap_in_sru(RECORD, content, RECORD), run)) == 2
    assert (run.ledger.read, codes(run)) == (3, [code])
    assert words in run.ledger.findings[0].message


@pytest.mark.parametrize(
    ("response", "expected"),
    [
        (wrap_in_sru(tail=f"<s:diagnostics>{DIAGNOSTIC}</s:diagnostics>"), [("server-error", "Record unavailable")]),
        (wrap_in_sru(RECORD, tail="<s:nextRecordPosition>2</s:nextRecordPosition>"), [("partial-response", "more")]),
        ('<OAI-PMH><error code="badVerb">Illegal verb</error></OAI-PMH>', [("server-error", "badVerb; Illegal verb")]),
        (f'<OAI-PMH>{RECORD}<resumptionToken cursor="9"/>\n</OAI-PMH>', []),
        (
            f'<OAI-PMH><record><header status="deleted"><identifier>oai:x:7</identifier></header></record>{RECORD}'
            "<resumptionToken>next</resumptionToken></OAI-PMH>",
            [("deleted-at-source", "oai:x:7"), ("partial-response", "more")],
        ),
    ],
)
def test_what_a_response_says_is_reported(run, response, expected):
    read(response, run)
    findings = [finding for finding in run.ledger.findings if finding.severity == "warning"]
    assert [finding.code for finding in findings] == [code for code, _ in expected]
    assert all(words in finding.message for finding, (_, words) in zip(findings, expected, strict=True))


# Oversized fields and records

SPOILINGS = {
    "capped": lambda number, width: f"{min(number, 10**width - 1):0{width}}",
    "wrapped": lambda number, width: f"{number % 10**width:0{width}}",
    "zeroed": lambda number, width: f"{number if number < 10**width else 0:0{width}}",
    "cut": lambda number, width: f"{number:0{width}}"[:width],
    "widened": lambda number, width: f"{number:0{width}}",
}


def build_spoiled_record(fields, spoil):
    directory, body = "", b""
    for tag, text in fields:
        value = text.replace("$", "\x1f").encode() + b"\x1e"
        directory += tag + spoil(len(value), 4) + spoil(len(body), 5)
        body += value
    base = 25 + len(directory)
    return f"{spoil(base + len(body) + 1, 5)}nam a22{base:05} a 4500{directory}\x1e".encode() + body + b"\x1d"


@pytest.mark.parametrize("spoiling", SPOILINGS)
@pytest.mark.parametrize("sizes", [[9995], [11_000, 20], [19_995, 30_000], [120_000], [90] * 1200])
@pytest.mark.parametrize("place", [0, 1])
def test_an_oversized_record_is_read_however_its_directory_was_spoiled(run, spoiling, sizes, place):
    notes = [("505", "0 $a" + "x" * size) for size in sizes]
    fields = [("001", "big"), ("245", "10$aТорф"), *notes, ("650", " 0$aPeat")]
    records = [marc_record(("001", "small"), ("245", "10$aCoal"))] * 2
    records.insert(place, build_spoiled_record(fields, SPOILINGS[spoiling]))
    found = read(b"".join(records), run)
    assert [(tag, text.replace("\x1f", "$")) for tag, text, _ in found[place].fields] == fields
    assert (len(found), codes(run)) == (3, ["lengths-repaired"])


def test_a_record_of_a_megabyte_is_cut_whole_from_small_chunks(run):
    big = build_spoiled_record([("001", "big"), ("505", "0 $a" + "x" * 1_200_000)], SPOILINGS["capped"])
    small = marc_record(("001", "small"))
    data = small + big + small
    chunks = [data[start : start + 65536] for start in range(0, len(data), 65536)]
    assert list(iso2709.cut_frames(chunks, run)) == [small, big, small]


def test_an_oversized_record_that_has_lost_a_terminator_is_rejected(run):
    data = build_spoiled_record(
        [("001", "1"), ("505", "0 $a" + "x" * 11_000), ("650", " 0$aPeat")], SPOILINGS["capped"]
    )
    assert read(data.replace(b"x\x1e", b"xx"), run) == []
    assert codes(run) == ["damaged-record"]


# The schema


def make_odd_record(chance, number):
    def draw(alphabet, count):
        return "".join(chance.choices(alphabet, k=count))

    leader = "".join(draw("|?-^ я9", 1) if chance.random() < 0.05 else character for character in LEADER)
    fields, words = [], []
    for place in range(chance.randint(1, 5)):
        word = f"w{number}x{place}y"
        tag = chance.choice(["001", "008", "00a", "000", "LDR", "FMT", "Cat", "245", "650", "5", "INST", "0a1", "z9Z"])
        value = word + draw("a <&\x07\x1f^", chance.randint(0, 2))
        subfields = [{draw("ab9A@|я ", chance.choice([1, 1, 1, 0, 2])): text} for text in (value, "")]
        indicators = {key: draw("01 aA|#-я<", chance.choice([1, 1, 1, 0, 2])) for key in ("ind1", "ind2")}
        fields.append({tag: chance.choice([value, {**indicators, "subfields": subfields}])})
        words.append(word)
    fields.append({"500": chance.choice(["", {"subfields": []}])})
    return {"leader": leader[: chance.choice([24, 24, 24, 12])], "fields": fields}, words


def test_marcxml_fits_its_schema_whatever_came_in_and_keeps_every_word(corpus, run):
    schema = etree.XMLSchema(etree.parse(corpus / "schemas/MARC21slim.xsd"))
    chance = random.Random(2709)
    made = [make_odd_record(chance, number) for number in range(500)]
    writer = Writer(FORMATS["marcxml"], run)
    pieces = []
    for record in read(json.dumps([record for record, _ in made]), run):
        before = [(field.tag, field.text) for field in record.fields]
        run.drain()
        pieces.append(writer.serialize(record).data)
        after = [(field.tag, field.text) for field in read(pieces[-1], Run())[0].fields]
        assert after == before or run.ledger.findings
    written = b"".join(writer.join_file([pieces], Kind.DOCUMENTS))
    schema.assertValid(etree.fromstring(written))
    assert len(pieces) == 500
    assert [word for _, words in made for word in words if word.encode() not in written] == []


def test_each_change_for_the_schema_is_a_finding(run):
    fields = [Field.of("Cat", "A|", [("@", "x"), ("a", "a@b|c")]), Field("001", "1")]
    data = Writer(FORMATS["marcxml"], run).serialize(Record("?????n|m a2200000|  4500", fields)).data
    (record,) = read(data, Run())
    assert [record.leader, *map(str, record.fields)] == ["00000nam a2200000   4500", "001 1", "CAT a# $?@x$aa@b|c"]
    assert codes(run) == ["fitted-to-schema"] * 3
