"""Finds the signs that a list's codes hold another hierarchy than the one that was read.

Each function takes the codes in the list's order, each with its parent's code or an empty string, and describes the
first sign that it finds.
"""

import re
from itertools import pairwise

from bridge.messages import Message

Parents = dict[str, str]

_MOST = 0.8
_FEWEST_EXAMPLES = 3
_LONGEST_NUMBER = 19
_RANGE = re.compile(r"(\w[\w.]*) ?[-–—/] ?(\w[\w.]*)")


def describe_doubt(parents: Parents) -> Message | None:
    """The first doubt about a hierarchy that was taken from the codes, or that they did not give."""
    if any(parents.values()):
        return _describe_range(parents) or _describe_nearer_parent(parents) or _describe_section(parents)
    for code in parents:
        if "." in code and (parent := code.rpartition(".")[0]) in parents:
            return _describe_flat_list(code, parent)  # as when one row has no code
    return _describe_range(parents) or _describe_section(parents) or _describe_nested_numbers(parents)


def describe_level_against_code(parents: Parents) -> Message | None:
    """In a list whose codes mostly begin with their parents', the levels put 311 under 23 and not under 31."""
    children = {code: parent for code, parent in parents.items() if parent}
    strays = [code for code, parent in children.items() if not code.startswith(parent)]
    if 2 * len(strays) > len(children):
        return None
    for code in strays:
        by_code = code.rpartition(".")[0] or code[:-1]
        if by_code in parents:
            return Message(
                "the levels put {code} under {parent}, but by its code it belongs under {other}",
                code=code,
                parent=parents[code],
                other=by_code,
            )
    return None


def _describe_nearer_parent(parents: Parents) -> Message | None:
    """Each digit may be a level: 41.11 was put under 41, though the list has 41.1."""
    for code, parent in parents.items():
        nearer = code[:-1]
        if nearer in parents and len(nearer) > len(parent) and not _is_counted(code, parents):
            return Message(
                "the codes were cut only at their separators, so {code} is not under {nearer}", code=code, nearer=nearer
            )
    return None


def _is_counted(code: str, parents: Parents) -> bool:
    """Whether the code's last level is a count that has passed nine: 1.10 or 1.12 in a list that has 1.9 and 1.10."""
    stem = code.rstrip("0123456789")
    return f"{stem}9" in parents and f"{stem}10" in parents


def _describe_range(parents: Parents) -> Message | None:
    """A range stands just above its first code, as A00-A09 does above A00."""
    for code, below in pairwise(parents):
        ends = _RANGE.fullmatch(code)
        if not ends or len(ends[1]) != len(ends[2]) or ends[1] >= ends[2]:
            continue
        if below.startswith(ends[1]) and not _RANGE.fullmatch(below) and parents[below] != code:
            return _describe_group(code, below)
    return None


def _describe_section(parents: Parents) -> Message | None:
    """A few letters head runs of numbers, as the sections A and B do in ОКВЭД."""
    if 2 * sum(map(str.isalpha, parents)) >= len(parents) or not next(iter(parents)).isalpha():
        return None
    for code, below in pairwise(parents):
        if code.isalpha() and below[:1].isdecimal() and not parents[below]:
            return _describe_group(code, below)
    return None


def _describe_group(group: str, code: str) -> Message:
    return Message("{group} looks like a section or a range, but {code} was not put under it", group=group, code=code)


def _describe_nested_numbers(parents: Parents) -> Message | None:
    """The numbers of a flat list make a tree: 1, 2, 11, 21, 111, or 500, 510, 511. Those of a count do so by chance."""
    if not all(code.isdecimal() and len(code) <= _LONGEST_NUMBER for code in parents):
        return None
    numbers = sorted(map(int, parents))
    lengths = set(map(len, parents))
    is_count = len(numbers) > _MOST * (numbers[-1] - numbers[0])
    if len(lengths) > 1:
        is_count = 2 * len(numbers) > numbers[-1]
        shortest = min(lengths)
        above = {code: code[:-1] for code in parents if len(code) > shortest}
    else:
        is_count = is_count and "000" not in parents  # Dewey's classes fill nearly every number
        above = {code: code.rstrip("0")[:-1].ljust(len(code), "0") for code in parents if len(code.rstrip("0")) > 1}
    nested = [code for code in above if above[code] in parents]
    if is_count or len(nested) < max(_FEWEST_EXAMPLES, _MOST * len(above)):
        return None
    return _describe_flat_list(nested[0], above[nested[0]])


def _describe_flat_list(code: str, parent: str) -> Message:
    return Message(
        "the list was read as flat, though by its code {code} may belong under {parent}", code=code, parent=parent
    )
