"""How a МЕКОФ record lays its content out: the leader, and the order and occurrence numbers of its fields.

The model has no word for these, so whatever departs from the way we write a record is noted as residue.
"""

from collections.abc import Iterable

from bridge.gost.pod.hierarchy import ordinal
from bridge.model import templates
from bridge.model.document import Status
from bridge.model.record import escape_character, from_readable
from bridge.model.residue import Residue

FORMAT = "mekof"
PRIMARY = "0"
STATUS_CODES = {Status.NEW: "1", Status.AMENDED: "3", Status.DELETED: "5"}
STATUSES = {code: status for status, code in STATUS_CODES.items()}
WHOLE = "+"
"""Ends the key of a field that is carried whole, when the order of fields is noted."""

_LEADER = "000001    1200000   4530"
_NOTED_POSITIONS = (5, 6, 7, 8, 9, 10, 11, 17, 18, 19)
_NOTHING = "-"


def name_in(name: str, subrecord: str) -> str:
    """The name of a subrecord's residue: `200/1`."""
    return f"{name}/{_word(subrecord)}" if subrecord else name


def tag_name(tag: str) -> str:
    return tag.replace(" ", "#")


def listed(values: Iterable[str]) -> str:
    return " ".join(map(_word, values))


def unlisted(value: str) -> list[str]:
    return ["" if word == _NOTHING else from_readable(word) for word in value.split()]


def leader_residue(leader: str) -> list[Residue]:
    usual = leader_for(STATUSES.get(leader[5], Status.NEW), "")
    if leader[5:12] == usual[5:12] and leader[17:20] == usual[17:20]:
        return []
    return [Residue(FORMAT, "leader", templates.describe_leader(leader, usual, _NOTED_POSITIONS))]


def leader_for(status: Status, note: str) -> str:
    leader = templates.restore_leader(_LEADER, note, _NOTED_POSITIONS)
    return leader if STATUSES.get(leader[5], Status.NEW) == status else leader[:5] + STATUS_CODES[status] + leader[6:]


def occurrences(tag: str, total: int) -> list[str]:
    """The usual occurrence numbers of so many fields with one tag."""
    return [ordinal(number, f"fields with the tag {tag}") for number in range(1, total + 1)]


def usual_order(key: str) -> tuple[str, str]:
    """The primary subrecord first, and in each the fields by tag."""
    tag, _, subrecord = key.partition("/")
    return subrecord, tag


def _word(value: str) -> str:
    if value == _NOTHING:
        return escape_character(_NOTHING)
    return (
        "".join(
            escape_character(each) if each.isspace() or each == "*" else templates.text_to_line(each) for each in value
        )
        or _NOTHING
    )
