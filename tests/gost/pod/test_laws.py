"""The two laws of a round trip, on generated documents and on generated records."""

import random
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bridge
from bridge.gost import pod
from bridge.gost.pod import text
from bridge.marc import bibliographic
from bridge.model.record import Field, Record
from bridge.run import Options, Run
from tests.patterns import BASE, documents, marc_fields, mekof_fields
from tests.support import codes


def make_run():
    return Run(Options(base_uri=BASE, today=date(2026, 1, 1)))


@pytest.mark.parametrize("extension", ["mrc", "xml", "json", "mrk", "iso", "txt", "ttl", "rdf", "jsonld"])
@settings(max_examples=5)
@given(st.lists(documents, min_size=1, max_size=3))
def test_documents_come_back_from_every_syntax(tmp_path, extension, written):
    path = tmp_path / f"documents.{extension}"
    bridge.write(written, path, base_uri=BASE)
    assert list(bridge.read(path, encoding="utf-8")) == written


@settings(max_examples=25)
@given(st.lists(documents, min_size=1, max_size=3), st.integers())
def test_documents_come_back_from_shuffled_triples(tmp_path, written, seed):
    path = tmp_path / "documents.nt"
    bridge.write(written, path, base_uri=BASE)
    triples = path.read_bytes().splitlines(keepends=True)
    random.Random(seed).shuffle(triples)
    assert list(bridge.read(b"".join(triples))) == written


@settings(max_examples=50)
@given(documents)
def test_a_document_comes_back_from_records_and_text_with_no_residue_found_stale(document):
    run = make_run()
    assert bibliographic.read(bibliographic.write(document, run), run) == document
    assert pod.read(pod.write(document, run), run) == document
    assert text.read(text.write(document, run).strip("\n").split("\n"), run) == document
    assert set(codes(run)) <= {"unknown-code-letter", "partial-amendment"}


@settings(max_examples=80)
@given(marc_fields, st.sampled_from(["nam a22", "pymaa22"]))
def test_any_marc_record_comes_back_from_the_model_and_from_mekof(fields, kind):
    record = Record(f"00000{kind}000001i 4500", [Field("001", "1"), *fields])
    run = make_run()
    document = bibliographic.read(record, run)
    assert bibliographic.write(document, run) == record
    assert bibliographic.write(pod.read(pod.write(document, run), run), run) == record


@settings(max_examples=80)
@given(mekof_fields, st.sampled_from([1, 1, 2]), st.sampled_from(["000", "0010"]))
def test_any_mekof_record_comes_back_from_the_model_and_from_marc(fields, step, subrecords):
    totals, marked = {}, []
    for place, field in enumerate(fields):
        key = field.tag, subrecords[place % len(subrecords)]
        totals[key] = totals.get(key, 0) + step
        marked.append(field._replace(mark=f"{key[1]}{totals[key]:02}"))
    run = make_run()
    document = pod.read(record := Record("000003    1200000   4530", [Field("001", "1", "001"), *marked]), run)
    written = pod.write(document, run)
    assert pod.read(written, run) == document
    assert pod.write(bibliographic.read(bibliographic.write(document, run), run), run) == written
    # §4.2 lets the way back state on every term what the record stated once.
    for before, after in zip(record.fields, written.fields, strict=True):
        assert (after.tag, after.mark) == (before.tag, before.mark)
        inherited = {"630": "AM", "640": "C", "670": "M"}.get(before.tag, "")
        gained = [code for code in inherited if not before.get(code)]
        assert after.indicators == before.indicators
        assert [each for each in after.subfields() if each[0] not in gained or not each[1]] == before.subfields()
