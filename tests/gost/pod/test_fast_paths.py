"""The reader's three fast paths give what the general path gives."""

import re
from collections import Counter
from contextlib import contextmanager
from unittest.mock import patch

from hypothesis import given, settings

from bridge.gost import pod
from bridge.gost.pod import reading, term_fields
from bridge.gost.pod.crosswalk import FieldCrosswalk
from bridge.model.record import Record
from bridge.run import Run
from tests.patterns import documents, mekof_fields

MATCHES_NOTHING = re.compile("(?!)")


@contextmanager
def without_fast_paths():
    with (
        patch.dict(reading._TERM_STARTS, clear=True),
        patch.dict(term_fields._TIDY_FIELDS, dict.fromkeys(term_fields._TIDY_FIELDS, MATCHES_NOTHING)),
        patch.object(FieldCrosswalk, "simple_field_to_marc", lambda *_: None),
    ):
        yield


def assert_paths_agree(record):
    fast, general = Run(), Run()
    with without_fast_paths():
        expected = pod.read(record, general)
    assert pod.read(record, fast) == expected
    assert Counter(fast.ledger.findings) == Counter(general.ledger.findings)


@settings(max_examples=50)
@given(documents)
def test_both_paths_read_our_own_records_alike(document):
    assert_paths_agree(pod.write(document, Run()))


@settings(max_examples=150)
@given(mekof_fields)
def test_both_paths_read_untidy_records_alike(fields):
    numbered = [field._replace(mark=f"0{number:02}") for number, field in enumerate(fields, 1)]
    assert_paths_agree(Record("000001    1200000   4530", numbered))
