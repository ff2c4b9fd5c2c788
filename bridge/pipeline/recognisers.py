"""The recognisers that are tried on most files, and so must be cheap to import. `formats` says which is whose."""

from collections import Counter
from collections.abc import Sequence

from bridge.carriers import irbis, mrk
from bridge.legacy import detect_profile
from bridge.model.record import Record
from bridge.run import Run


def is_workbook(head: bytes, run: Run) -> bool:
    return head.startswith(b"PK\x03\x04")


def is_irbis_text(lines: Sequence[str], run: Run) -> bool:
    return irbis.recognises(lines)


def is_users_profile_as_text(lines: Sequence[str], run: Run) -> bool:
    return "profile" in run.options.overlay and irbis.recognises(lines)


def is_pod_text(lines: Sequence[str], run: Run) -> bool:
    from bridge.gost.pod import text

    return not (mrk.recognises(lines) or irbis.recognises(lines)) and text.recognises(lines)


def is_folia_text(lines: Sequence[str], run: Run) -> bool:
    from bridge.gost.folia import text

    return not (mrk.recognises(lines) or irbis.recognises(lines)) and text.recognises(lines)


def is_mekof(records: Sequence[Record], run: Run) -> bool:
    return _find_entry_map(records) == "453"


def is_folia(records: Sequence[Record], run: Run) -> bool:
    return _find_entry_map(records) == "454"


def is_viniti(records: Sequence[Record], run: Run) -> bool:
    return detect_profile(records, run) == "viniti"


def is_rusmarc(records: Sequence[Record], run: Run) -> bool:
    return detect_profile(records, run) == "rusmarc"


def is_irbis(records: Sequence[Record], run: Run) -> bool:
    return detect_profile(records, run) == "irbis"


def is_users_profile(records: Sequence[Record], run: Run) -> bool:
    return detect_profile(records, run) == "profile"


def _find_entry_map(records: Sequence[Record]) -> str:
    """Leader 20-22, the widths of a directory entry's parts, as most of the records have it."""
    return Counter(record.leader[20:23] for record in records).most_common(1)[0][0]
