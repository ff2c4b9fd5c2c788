"""The cache of 650 and 653 fields gives what the general path gives: the same result, findings and counts."""

from datetime import date
from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.marc import bibliographic
from bridge.marc.bibliographic.subject_cache import SubjectFieldCache
from bridge.model.pattern import Thesaurus, Unit, UnitKind
from bridge.model.record import Field, Record
from bridge.run import Options, Run
from tests.patterns import documents, generate_fields

LEADER = "00000nam a22000001i 4500"
OURS = "7(dpenmw)[gost-bridge"
TERMS = ["торф", "Peat.", "XX в.", "U.S.", "Торф -- Сушка", "1941.", "Fuel", "."]
AFTER_TERM = (
    "2local$2rubbk$0http://e.org/1$0http://e.org/2$0(DE-588)4$9123$7(dpesc)032.78$7(bcp47)ru$7(bcp47)en$xСушка"
    f"${OURS} pod code] 12${OURS} pod code] 3{{dollar}}${OURS} pod characteristics] weight=qualifier"
    f"${OURS} pod type] descriptor${OURS} pod place] 1${OURS} pod uri] x${OURS} viniti 006] 7"
)

options = st.builds(
    Options,
    plain=st.booleans(),
    overlay=st.sampled_from([{}, {"thesauri": {"032.78": {"code": "rurkp"}}}]),
    today=st.just(date(2026, 1, 1)),
)


@st.composite
def records(draw):
    """Records whose 650 and 653 fields open with a term, as those that the cache takes do."""
    fields = [Field("001", "1"), Field("041", "  \x1farus")]
    for tag, text, _ in draw(generate_fields({"650": AFTER_TERM, "653": AFTER_TERM}, ["  ", " 0", "17", "27"])):
        link, term = draw(st.sampled_from(["", "", "\x1f81.1\\u"])), draw(st.sampled_from(TERMS))
        fields.append(Field(tag, f"{text[:2]}{link}\x1fa{term}{text[2:]}"))
    return Record(LEADER, fields)


def assert_paths_agree(convert, source, options):
    with_cache, without_cache = Run(options), Run(options)
    with patch.multiple(SubjectFieldCache, unit_to_field=lambda *_: None, field_to_unit=lambda *_: None):
        expected = convert(source, without_cache)
    assert convert(source, with_cache) == expected
    assert with_cache.ledger == without_cache.ledger
    return expected


@settings(max_examples=60)
@given(documents, options)
def test_both_paths_write_a_document_and_read_it_back_alike(document, options):
    record = assert_paths_agree(bibliographic.write, document, options)
    assert_paths_agree(bibliographic.read, record, options)


@settings(max_examples=150)
@given(records(), options, st.sampled_from(TERMS))
def test_both_paths_read_a_record_and_write_it_back_alike_even_after_an_edit(record, options, new_term):
    document = assert_paths_agree(bibliographic.read, record, options)
    assert_paths_agree(bibliographic.write, document, options)
    for unit in document.pattern.units():
        unit.text = new_term
    assert_paths_agree(bibliographic.write, document, options)


def test_the_cache_takes_an_ordinary_descriptor(run):
    unit = Unit(UnitKind.DESCRIPTOR, "торф", Thesaurus(number="032.78"), code="12", uri="http://e.org/1")
    after_term = f"\x1f2local\x1f0http://e.org/1\x1f7(dpesc)032.78\x1f{OURS} pod code] 12"
    cache = SubjectFieldCache(run)
    assert cache.unit_to_field(unit, "", "") == Field("650", f" 7\x1faторф{after_term}")
    assert cache.field_to_unit("650", " 7", "торф", after_term, "") == unit
