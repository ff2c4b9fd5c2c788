from bridge.gost import folia
from bridge.gost.folia.updates import apply_updates
from tests.folia_support import identifier, lines_of, records, source
from tests.support import codes


def with_update(run, update):
    for run.source, file in (("base", source("100/rus А", "100/rus Б", "100/rus В")), ("update", records(update))):
        yield from file


def test_new_replacing_and_deleting_records_apply_in_order(run):
    update = f"""LDR 3|001 {identifier(2)}|100/rus Б2

        LDR 5|001 {identifier(3)}

        001 {identifier(4)}|100/rus Г

        LDR 3|001 {identifier(4)}|100/rus Г2

        001 {identifier(3)}|100/rus В2"""
    result = list(apply_updates(with_update(run, update), run))
    assert [(record.leader[5], record.id[-1], record.get("100")) for record in result] == [
        ("1", "1", "А"),
        ("1", "2", "Б2"),
        ("1", "4", "Г2"),
        ("1", "3", "В2"),
    ]
    assert codes(run) == []


def test_the_source_outlives_its_first_record(run):
    first, _ = apply_updates(with_update(run, f"LDR 5|001 {identifier(1)}"), run)
    assert {"100/rus Б", "811/rus Словарь", "891 ВНИИКИ"} <= set(lines_of(first))


def test_the_head_of_an_update_gives_the_new_version_and_keeps_its_own_date(run):
    update = f"LDR 3|001 {identifier(2)}|016 19900101|811/rus Словарь|814 002|100/rus Б2"
    vocabulary = folia.read(with_update(run, update), run)
    notes = {str(note.kind): note.text for note in vocabulary.schemes[0].notes}
    assert (notes["version"], notes["created"]) == ("002", "19821215")
    assert [note.text for note in vocabulary.entries[1].notes] == ["19900101"]
    assert codes(run) == ["source-redescribed"]


def test_an_update_that_fits_nothing_is_a_finding(run):
    update = f"LDR 5|001 {identifier(8)}\n\nLDR 3|001 {identifier(9)}|100/rus Д\n\n001 {identifier(2)}|100/rus Е"
    assert [record.get("100") for record in apply_updates(with_update(run, update), run)] == ["А", "Б", "В", "Д", "Е"]
    assert [(finding.code, finding.source) for finding in run.ledger.findings] == [
        ("update-unmatched", "update"),
        ("update-unmatched", "update"),
        ("repeated-id", "update"),
    ]
