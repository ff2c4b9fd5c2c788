import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.datafiles import load_finding_texts
from bridge.model.record import Field, Record
from bridge.quality import pod
from bridge.quality.alphabets import describe_mixed_words
from bridge.run import Run

LEADER = "000001    1200000   4530"


def findings(run, *lines):
    """Each line is a tag, a blank, and the field with `#` for its indicator."""
    fields, seen = [], []
    for line in lines:
        seen.append(tag := line[:3])
        fields.append(Field(tag, line[4:].replace("#", " ").replace("$", "\x1f"), f"0{seen.count(tag):02}"))
    pod.check_record(Record(LEADER, fields), run)
    return [(finding.severity, finding.code, finding.field) for finding in run.drain().findings]


@pytest.mark.parametrize(
    "lines",
    [
        ["630 #$Cмикро-ЭВМ$M032.78", "630 #$Cинтерфейсы"],
        ["630 #$Cнасосы$E122770$N20101$SI###31$AТезаурус$M534.82", "630 #$Cвакуум$N2010A", "630 #$Cсталь$N102"],
        ["640 #$AIBM-совместимые ПК$SXX#Q##$C570", "640 #$ApH-метрия"],
        ["670 #$BТорф$N100$CРубрики", "670 #$BВлажность$N101", "670 #$BТорф$N200"],
        ["420 #$E4$N#C##64001#640002", "420 #$E4$NZZ3#42001", "640 #$Aоткачка", "640 #$Aвакуумирование"],
        ["420 #$E1$Xдругая связь", "850 местное поле"],
    ],
)
def test_a_conformant_pattern_passes(run, lines):
    assert findings(run, *lines) == []


@pytest.mark.parametrize(
    ("code", "lines"),
    [
        ("pod-indicator", ["640 1$Aторф"]),
        ("pod-indicator", ["640 $Aторф"]),
        ("pod-subfield-missing", ["630 #$E12$M032.78"]),
        ("pod-subfield-missing", ["630 #$Cторф"]),
        ("pod-subfield-missing", ["640 #$A#$C570"]),
        ("pod-subfield-missing", ["640 #$Aторф$N20101", "640 #$Aуголь"]),
        ("pod-subfield-missing", ["670 #$N100$CРубрики"]),
        ("pod-subfield-missing", ["420 #$N####64001", "640 #$Aторф"]),
        ("pod-subfield-repeated", ["640 #$Aторф$Aуголь"]),
        ("pod-subfield-order", ["630 #$Cторф$M032.78$N101"]),
        ("pod-subfield-unknown", ["640 #$Aторф$M032.78"]),
        ("pod-subfield-unknown", ["640 #$Aторф$"]),
        ("pod-code-character", ["640 #$aторф"]),
        ("pod-code-character", ["630 #$Сторф$M032.78"]),
        ("pod-code-character", ["640 #$Aторф$SТ#####"]),
        ("pod-characteristics", ["640 #$Aторф$SI###3"]),
        ("pod-characteristics", ["640 #$Aторф$S####7#"]),
        ("pod-characteristics", ["420 #$E4$N##9#64001", "640 #$Aторф"]),
        ("pod-registration-number", ["630 #$Cторф$M32/78"]),
        ("pod-hierarchy-code", ["640 #$Aторф$N30101"]),
        ("pod-hierarchy-code", ["640 #$Aторф$N20100"]),
        ("pod-hierarchy-code", ["640 #$Aторф$N20101", "640 #$Aуголь$N20101"]),
        ("pod-hierarchy-code", ["640 #$Aторф$N101", "640 #$Aуголь$N20101"]),
        ("pod-hierarchy-code", ["670 #$BТорф$N10$CРубрики"]),
        ("pod-hierarchy-code", ["670 #$BТорф$N100$CРубрики", "670 #$BИзмерение$N102"]),
        ("pod-hierarchy-code", ["670 #$BТорф$N100$CРубрики", "670 #$BУголь$N100"]),
        ("pod-address", ["420 #$E4$N####64002", "640 #$Aторф"]),
        ("pod-address", ["420 #$E4$N####67001"]),
        ("pod-address", ["420 #$E4$N#C#"]),
        ("pod-address", ["420 #$E4$N####42001"]),
        ("pod-mixed-alphabets", ["640 #$Aтoрф"]),
    ],
)
def test_a_breach_is_one_error(run, code, lines):
    assert findings(run, *lines) == [("error", code, lines[0][:3])]


PIECES = st.sampled_from([*"#$ACENSMBс0124²", "$N", "$S", "$E4", "420", "64001", "20101"])
LINES = st.builds("{} {}".format, st.sampled_from(["420", "630", "640", "670"]), st.lists(PIECES).map("".join))


@given(st.lists(LINES, max_size=4))
def test_any_field_is_judged_and_every_error_has_a_clause(lines):
    for severity, code, _ in findings(Run(), *lines):
        assert ("clause" in load_finding_texts()[code]) == (severity == "error")


def test_what_the_standard_leaves_unclear_is_only_a_warning(run):
    assert findings(run, "670 #$BАккумуляторы") == [("warning", "pod-heading-list-unnamed", "670")]
    assert findings(run, "420 #$E4$N####640/1", "640 #$Aторф") == [("warning", "pod-address-form", "420")]


@pytest.mark.parametrize(
    ("text", "messages"),
    [
        ("cварка", ["«cварка» has Latin c; in one alphabet it is «сварка»"]),
        ("Windоws 95", ["«Windоws» has Cyrillic о; in one alphabet it is «Windows»"]),
        ("Львiв", ["«Львiв» has Latin i; in one alphabet it is «Львів»"]),
        ("IBMсовместимый, XX век, витамин C", []),
    ],
)
def test_look_alikes_come_with_the_mended_word(text, messages):
    assert list(describe_mixed_words(text)) == messages
