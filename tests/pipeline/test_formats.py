"""The table of formats: each row is whole, and a row with one module is all that a new format needs."""

import inspect
import sys
import types
from importlib import import_module

import pytest
from lxml import etree

import bridge
from bridge.messages import Message
from bridge.model.references import complete
from bridge.model.vocabulary import Concept, Label, Scheme, Vocabulary
from bridge.pipeline.formats import FORMATS, Carrier, Format, Kind, Recogniser, Sample, Shape

CARRIER_FUNCTIONS = {
    Shape.BYTE_RECORDS: {"cut_frames": 2, "parse": 3},
    Shape.LINE_RECORDS: {"split": 1, "parse": 2},
    Shape.BLOCKS: {"split": 1},
}


def assert_takes(module, name, arguments):
    inspect.signature(getattr(import_module(f"bridge.{module}"), name)).bind(*range(arguments))


@pytest.mark.parametrize("row", FORMATS.values(), ids=FORMATS)
def test_a_rows_modules_have_the_functions_that_the_pipeline_calls(row):
    assert row.recognisers
    for recogniser in row.recognisers:
        assert_takes(*recogniser.function.split(":"), 2)
    for name, arguments in CARRIER_FUNCTIONS.get(row.carrier.shape, {}).items():
        assert_takes(row.carrier.module, name, arguments)
    for module in row.crosswalks.values():
        assert_takes(module, "read", 3 if row.is_profile else 2)
        if row.writable:
            assert_takes(module, "write", 2)


@pytest.fixture
def term_list(monkeypatch, tmp_path):
    """A file in a read-only format that is added here, as one module and one row."""

    def read(data, run):
        concepts = []
        for term in etree.fromstring(data):
            run.begin()
            concepts.append(Concept(labels=[Label(term.text, "ru")], number=run.number))
        return complete(Vocabulary([Scheme()], concepts), run)

    module = types.SimpleNamespace(read=read, score=lambda head, run: float(head.startswith(b"<terms>")))
    monkeypatch.setitem(sys.modules, "bridge.lists.terms", module)
    row = Format(
        "terms",
        Message("a list of terms"),
        standard="terms",
        carrier=Carrier(Shape.BYTES),
        crosswalks={Kind.VOCABULARY: "lists.terms"},
        recognisers=(Recogniser(Sample.BYTES, "lists.terms:score"),),
        writable=False,
    )
    monkeypatch.setitem(FORMATS, "terms", row)
    (tmp_path / "terms.xml").write_text("<terms><t>Торф</t><t>Уголь</t></terms>", encoding="utf-8")
    return tmp_path / "terms.xml"


def test_a_new_format_is_detected_converted_verified_and_checked(term_list, tmp_path):
    report = bridge.convert(term_list, tmp_path / "terms.ttl", base_uri="https://example.org/t/", verify=True)
    assert (report.inputs[0].format, report.read, report.verified) == ("terms", 2, 2)
    assert 'skos:prefLabel "Торф"@ru' in (tmp_path / "terms.ttl").read_text(encoding="utf-8")
    assert bridge.check(term_list).errors == 0
    with pytest.raises(bridge.BridgeError, match="terms can only be read"):
        bridge.convert(term_list, tmp_path / "out", to_format="terms")


def test_a_stated_format_overrules_what_the_first_bytes_suggest(tmp_path):
    (tmp_path / "a.csv").write_text("<!-- a note -->\nterm\nТорф\n", encoding="utf-8")
    with pytest.raises(bridge.BridgeError, match="XML"):
        bridge.read(tmp_path / "a.csv")
    assert "Торф" in [item.label() for item in bridge.read(tmp_path / "a.csv", from_format="table")]
