"""The order of a record's fields: by tag, except that terms keep the order of their pattern.

Another order is stored as residue, which names each field by a *key*. That is its tag, with a mark where one tag
has several uses: `650` is a descriptor, `650x` a subject heading, `650-` a field with no term, `887x` our own 887.
"""

from functools import lru_cache
from itertools import accumulate

from bridge.marc.bibliographic.subject_fields import SUBJECT_TAGS
from bridge.model import templates

RESIDUE_NAME = "order"

HEADING_KEYS = {tag: "650x" if tag == "650" else tag for tag in SUBJECT_TAGS}
DESCRIPTION_KEYS = {tag: f"{tag}-" for tag in SUBJECT_TAGS}
RESIDUE_KEYS = {"886": "886x", "887": "887x"}

_Keys = tuple[str, ...]


def describe_order(keys: list[str], unit_keys: _Keys, heading_keys: _Keys) -> str:
    """The residue's value for fields in this order, such as `700 500*2`; empty if the order is the usual one.

    `keys` are those of all the fields. The other two are those of the units and of the subject headings among them.
    """
    term_keys = {*unit_keys, *heading_keys}
    other_keys = tuple(key for key in keys if key not in term_keys)
    all_keys = other_keys + unit_keys + heading_keys
    usual = [all_keys[index] for index in _find_usual_order(other_keys, unit_keys, heading_keys)]
    return templates.describe_order(keys, usual)


def restore_order(other_keys: _Keys, unit_keys: _Keys, heading_keys: _Keys, stored: str) -> tuple[int, ...]:
    """The order to write fields in, as indexes into the three series of keys laid end to end.

    `stored` is what `describe_order` gave, or is empty for the usual order.
    """
    usual = _find_usual_order(other_keys, unit_keys, heading_keys)
    if not stored:
        return usual
    all_keys = other_keys + unit_keys + heading_keys
    return tuple(usual[place] for place in templates.restore_order([all_keys[index] for index in usual], stored))


@lru_cache(2048)
def _find_usual_order(other_keys: _Keys, unit_keys: _Keys, heading_keys: _Keys) -> tuple[int, ...]:
    # A term ranks no lower than those before it, so a 650 that follows a 653 stays after that 653.
    ranks = [*other_keys, *accumulate(unit_keys, max), *accumulate(heading_keys, max)]
    return tuple(sorted(range(len(ranks)), key=ranks.__getitem__))
