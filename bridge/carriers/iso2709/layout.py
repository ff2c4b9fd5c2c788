"""The parts of an ISO 2709 record, and the layout of its directory.

A record is a leader, a directory, FIELD_END, the fields with FIELD_END after each, and RECORD_END. The directory has
an entry for each field: its tag, its length, its start, and in some formats a mark. In MARC, `245001200034` says that
field 245 has 12 bytes, and starts 34 bytes after the base address.
"""

from functools import cache
from typing import NamedTuple

LEADER_LENGTH = 24
TAG_LENGTH = 3
FIELD_END = b"\x1e"
RECORD_END = b"\x1d"
ISIS_END = b"#"
"""CDS/ISIS may end fields and records with this."""
LINE_BREAKS = b"\r\n"

# The parts of a leader.
RECORD_LENGTH = slice(0, 5)
BASE_ADDRESS = slice(12, 17)
"""Where the first field starts."""
ENTRY_MAP = slice(20, 23)


class EntryMap(NamedTuple):
    """Leader 20-22: the widths of the parts of a directory entry that follow its tag."""

    length: int
    start: int
    mark: int

    @property
    def entry_width(self) -> int:
        return TAG_LENGTH + self.length + self.start + self.mark

    @property
    def max_length(self) -> int:
        """The greatest length that one entry can state: 9,999 in MARC."""
        return int(10**self.length) - 1


MARC_ENTRY_MAP = EntryMap(length=4, start=5, mark=0)


@cache
def parse_entry_map(declared: bytes) -> EntryMap:
    """Read leader 20-22, such as `453`. MARC's widths stand in for the blanks, letters and zeros of real leaders."""
    length, start, mark = (int(chr(byte)) if byte in b"0123456789" else 0 for byte in declared.ljust(3))
    return EntryMap(length=length or MARC_ENTRY_MAP.length, start=start or MARC_ENTRY_MAP.start, mark=mark)
