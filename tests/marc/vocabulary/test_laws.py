"""The two round-trip laws, on random records and random models."""

import re
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.carriers.marc_shape import repair_record
from bridge.gost import folia
from bridge.marc.vocabulary import read, write
from bridge.model.kinds import EntryKind, LabelKind, LabelRole, LinkKind, NoteKind, SchemeKind
from bridge.model.record import Field
from bridge.model.references import complete
from bridge.model.residue import Residue
from bridge.model.vocabulary import Ascriptor, Concept, Group, Label, Link, Note, Scheme, Vocabulary
from tests.marc.vocabulary.records import (
    AUTHORITY,
    CLASSIFICATION,
    REFERENCE,
    TOPIC,
    copies,
    lines,
    new_run,
    record,
    rewritten,
    unordered,
)
from tests.strategies_folia import assert_same_entries, folia_files

EXAMPLES = 30

_TEXTS = st.sampled_from(
    [
        *("Торф", "торф", "Болота", "Болота--Осушение", "Peat", "цена, $ {x} * a=b | 5%", "См.:", "a; b"),
        *("Словарь, 1982: с. 4", " по краям ", "две\nстроки\t", "", "[gost-bridge model entry] type=none", "a:b"),
    ]
)
_LANGUAGES = st.sampled_from(["ru", "ru", "ru", "en", "", "pt-BR", "und"])
_MARKS = st.sampled_from(["", "", "", "1", "A", "я"])
_RESIDUE = st.lists(st.sampled_from([Residue("rdf", "ex:p", '"v"@en'), Residue("folia", "901", "")]), max_size=2)
_ON_A_FACT = st.just(()) | st.just(()) | _RESIDUE.map(tuple)
_LABELS = st.builds(
    Label,
    _TEXTS,
    _LANGUAGES,
    st.sampled_from(LabelRole),
    st.just(LabelKind.PLAIN) | st.sampled_from(LabelKind),
    _MARKS,
    _ON_A_FACT,
)
_NOTES = st.builds(
    Note, st.sampled_from([*NoteKind, *[NoteKind.ASPECT] * 9]), _TEXTS, _LANGUAGES, _MARKS, _ON_A_FACT
) | st.builds(
    Note,
    st.sampled_from([NoteKind.CREATED, NoteKind.MODIFIED, NoteKind.SUBJECT_CODE]),
    st.sampled_from(["19821215", "20260101", "19500101", "1982", "01"]),
)
_URIS = [
    "https://example.org/t/given",
    "https://example.org/x",
    "urn:x:1",
    "_:b1",
    "http://id.loc.gov/authorities/subjects/sh1",
]
_LINKS = st.builds(
    Link,
    st.sampled_from([*LinkKind, *[LinkKind.BROADER, LinkKind.NARROWER, LinkKind.USE] * 4]),
    st.sampled_from(["", "", "", "", *_URIS]),
    _TEXTS,
    st.sampled_from(["", "", "", "01", "01.02", "77"]),
    _LANGUAGES,
    _MARKS,
    _ON_A_FACT,
)


def _described(sort, **more):
    headword = st.builds(Label, _TEXTS, _LANGUAGES)
    return st.builds(
        sort,
        uri=st.sampled_from(["", "", "", "", *_URIS]),
        id=st.sampled_from(["", "", "1", "2", " 3", "sh1"]),
        labels=st.tuples(st.lists(headword, max_size=1), st.lists(_LABELS, max_size=2)).map(
            lambda two: two[0] + two[1]
        ),
        notes=st.lists(_NOTES, max_size=3),
        residue=_RESIDUE,
        **more,
    )


@st.composite
def vocabularies(draw):
    schemes = draw(
        st.lists(_described(Scheme, kind=st.sampled_from([None, *SchemeKind, *[SchemeKind.UDC] * 4])), max_size=2)
    )
    for place, scheme in enumerate(schemes):
        scheme.uri = scheme.uri and f"{scheme.uri}s{place}"
        scheme.key = scheme.uri or f"scheme{place or ''}"
    entry = st.sampled_from([Concept, Concept, Concept, Ascriptor, Group]).flatmap(
        lambda sort: _described(
            sort,
            kind=st.sampled_from([None, EntryKind.DESCRIPTOR, EntryKind.DESCRIPTOR, EntryKind.REJECTED_TERM]),
            scheme=st.sampled_from([*(scheme.key for scheme in schemes), *(scheme.key for scheme in schemes), ""]),
            notations=st.lists(st.sampled_from(["01", "01.02", "02", "03 "]), max_size=2),
            links=st.lists(_LINKS, max_size=4),
            deprecated=st.sampled_from([False, False, True]),
        )
    )
    return complete(Vocabulary(schemes, draw(st.lists(entry, max_size=5))), new_run())


@settings(max_examples=EXAMPLES * 2)
@given(vocabularies(), st.sampled_from(["", "https://example.org/t/"]))
def test_any_model_comes_back_from_marc(vocabulary, base_uri):
    expected = unordered(vocabulary)
    records = list(write(vocabulary, new_run(base_uri=base_uri)))
    run = new_run()
    assert unordered(read(copies(records), run)) == expected
    assert "reference-record-out-of-step" not in [finding.code for finding in run.ledger.findings]


@settings(max_examples=EXAMPLES)
@given(vocabularies())
def test_a_plain_file_has_no_residue_and_can_be_read(vocabulary):
    records = list(write(vocabulary, new_run(plain=True)))
    assert [
        line for each in records for line in lines(each) if re.search(r"(\(dpenmw\)|^6(67|83) .*\$.)\[gost-b", line)
    ] == []
    run = new_run()
    read(copies(records), run)
    assert run.ledger.rejects == []


@pytest.mark.parametrize("classified", [["rubricator", "udc"], []], ids=["with classification", "authority only"])
@settings(max_examples=EXAMPLES)
@given(original=st.booleans().flatmap(lambda sloppy: folia_files(sloppy=sloppy)))
def test_folia_comes_back_from_marc(original, classified):
    run = new_run(overlay={"authority": {"classified": classified}})
    records = list(write(folia.read(copies(original), run), run))
    returned = list(folia.write(read(copies(records), run), run))
    # Where table 4 forbids the tag of an inverse link, ФОЛИЯ states that link in a 030.
    for each in returned:
        each.fields = [
            field for field in each.fields if not re.match("gb: link (broader|narrower|related) ", field.text)
        ]
    assert_same_entries(returned, original)


_VALUES = st.sampled_from(
    [
        "Торф",
        "торф",
        "Болота",
        "Peat, B.",
        "1799-1837",
        "(x)",
        "a--b",
        " x ",
        "",
        "*$",
        "See also",
        "01",
        "01.02",
        "A; B",
    ]
)
_CONTROLS = st.sampled_from(
    [
        *(("w", w) for w in ("g", "h", "gnnn", "nne", "nnna", "r", "d", "ng", "j")),
        *(("0", number) for number in ("(X)1", "2", "sh1", "https://example.org/1", "(uri)https://example.org/2")),
        *(("2", source) for source in ("uri", "local", "rugasnti", "yso/swe", "23")),
        *(("1", "https://example.org/3"), ("4", "BTG"), ("7", "(bcp47)en"), ("8", "1\\u"), ("9", "x"), ("i", "см.")),
    ]
)
_SUBFIELDS = st.lists(st.tuples(st.sampled_from("aaaaaaxzbcdtpiejh"), _VALUES) | _CONTROLS, min_size=1, max_size=4)
_TAGS = (
    "024 035 040 065 072 080 083 150 253 260 353 360 400 450 451 500 550 550 550 551 553"
    " 667 670 680 682 750 753 781 942"
)


def _fields(tags):
    return st.builds(
        Field.of, st.sampled_from(tags.split()), st.sampled_from(["  ", "  ", "1 ", " 7", "7 "]), _SUBFIELDS
    )


@st.composite
def foreign_records(draw):
    records = []
    classifies = draw(st.integers(0, 3)) == 0
    for _ in range(draw(st.integers(1, 4))):
        header = [
            "001 1",
            "001 2 ",
            "001 sh1",
            "003 X",
            "005 20010905102058.0",
            "005 0",
            TOPIC,
            TOPIC,
            REFERENCE,
            "008 x",
        ]
        control = record(*sorted(draw(st.lists(st.sampled_from(header), max_size=4)))).fields
        heading = draw(_fields("153" if classifies else "150 150 150 100 110 111 130 151 155 180"))
        name = draw(st.sampled_from(["01", "01.02", "02"] if classifies else ["Торф", "Болота", "Peat, B."]))
        rest = heading.subfields()[: draw(st.integers(0, 4))]
        heading = Field.of(heading.tag, heading.indicators, [("a", name), *rest])
        fields = [heading, *draw(st.lists(_fields(_TAGS), max_size=5))]
        each = record(
            leader=CLASSIFICATION if classifies else draw(st.sampled_from([AUTHORITY, "00000dz  a2200000o  4500"]))
        )
        each.fields = control + (fields if draw(st.booleans()) else sorted(fields, key=lambda field: field.tag))
        each.fields.sort(key=lambda field, first=heading: field.tag == "150" and field is not first)
        records.append(each)
    return records


@settings(max_examples=EXAMPLES * 2)
@given(foreign_records())
def test_any_records_come_back_from_the_model(records):
    run = new_run()
    returned = rewritten(*records, run=run)
    assert [(each.leader, Counter(lines(each))) for each in returned] == [
        (each.leader, Counter(lines(each))) for each in records
    ]
    assert [[field.tag for field in each.fields] for each in returned] == [
        [field.tag for field in each.fields] for each in records
    ]
    assert "stale-residue" not in [finding.code for finding in run.ledger.findings]


_SCRAPS = ["##", "#", "$a", "$e", "$j", "$0", "$", "*", "{U+001F}", " ", "x", "--", "nz##n##", "nw##n##", "550*2", "="]
_NAMES = "leader order traces 001 005 008 024 040 150 153 180 253 260 450 550 553 680 682 750 884 x".split()
_DAMAGED = st.builds(
    Residue,
    st.just("marc21"),
    st.sampled_from(_NAMES),
    st.tuples(st.sampled_from(["", "##$a", "##$"]), st.lists(st.sampled_from(_SCRAPS), max_size=4).map("".join)).map(
        "".join
    ),
)


@settings(max_examples=EXAMPLES)
@given(foreign_records(), st.lists(_DAMAGED, min_size=1, max_size=8))
def test_damaged_residue_costs_no_label(records, damaged):
    vocabulary = read(copies(records), new_run())
    holders = [each for entry in vocabulary.entries for each in (entry, *entry.labels, *entry.notes, *entry.links)]
    for holder, residue in zip(holders, damaged, strict=False):
        holder.residue = type(holder.residue)([residue, *holder.residue])
    run = new_run()
    returned = read([repair_record(each, run) for each in write(vocabulary, run)], run)
    assert _texts(returned) >= _texts(vocabulary)


def _texts(vocabulary):
    return {label.text for entry in vocabulary.entries if not entry.only_referred_to for label in entry.labels}
