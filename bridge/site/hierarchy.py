"""A hierarchy as a reader walks it: its tops, and the paths down from them. It may have cycles and several parents."""

from collections import deque
from typing import NamedTuple

_MOST_PATHS = 8
_MOST_STEPS = 12
_MOST_TRIES = 200  # the number of paths can double at each level, so the search is cut off


class HierarchyPath(NamedTuple):
    """One way from a top down to an entry."""

    steps: list[str]
    """The keys of the entries above it, highest first. A long path has only its last steps."""
    top: str = ""
    """The key of the top, if the path is so long that `steps` does not reach it."""


class SiteHierarchy:
    """The `children` and `parents` of each entry, by key. Parents are in the order of their nearness to a top."""

    def __init__(self, children: dict[str, list[str]]) -> None:
        """`children` must have every entry as a key."""
        self.children = {key: [child for child in keys if child != key] for key, keys in children.items()}
        self.parents: dict[str, list[str]] = {key: [] for key in children}
        for key, child_keys in self.children.items():
            for child in child_keys:
                self.parents[child].append(key)
        self.tops = [key for key, parents in self.parents.items() if not parents]
        """The entries with no parent, and one entry of each cycle that has nothing above it."""
        self._depths: dict[str, int] = {}
        self._nearest_tops: dict[str, str] = {}
        self._record_depths(self.tops)
        for key in self._find_entrances_to_cycles():
            if key not in self._depths:
                self.tops.append(key)
                self._record_depths([key])
        for parents in self.parents.values():
            parents.sort(key=self._depths.__getitem__)

    def find_paths(self, key: str) -> tuple[list[HierarchyPath], bool]:
        """The first few paths down to an entry, the shortest first, and whether there may be more. A top has none."""
        paths: list[HierarchyPath] = []
        if self._is_top(key):
            return paths, False
        # A depth-first search upwards: the entries on the way so far, and the parents that each has left to try.
        climbed, untried = [key], [iter(self.parents[key])]
        for _ in range(_MOST_TRIES):
            parent = next(untried[-1], None)
            if parent is None:
                climbed.pop()
                untried.pop()
                if not untried:
                    return paths, False
            elif parent in climbed:
                continue
            elif not self._is_top(parent) and len(climbed) < _MOST_STEPS:
                climbed.append(parent)
                untried.append(iter(self.parents[parent]))
            elif len(paths) < _MOST_PATHS:
                top = "" if self._is_top(parent) else self._nearest_tops[parent]
                paths.append(HierarchyPath([parent, *reversed(climbed[1:])], top))
            else:
                break
        return paths, True

    def _is_top(self, key: str) -> bool:
        return self._depths[key] == 0

    def _record_depths(self, tops: list[str]) -> None:
        """Record the depth and the nearest top of each entry below these tops that has none yet."""
        for top in tops:
            self._depths[top] = 0
            self._nearest_tops[top] = top
        waiting = deque(tops)
        while waiting:
            key = waiting.popleft()
            for child in self.children[key]:
                if child not in self._depths:
                    self._depths[child] = self._depths[key] + 1
                    self._nearest_tops[child] = self._nearest_tops[key]
                    waiting.append(child)

    def _find_entrances_to_cycles(self) -> list[str]:
        """Entries from which everything that no top leads to can be reached. None lies below a later one."""
        seen = set(self._depths)
        entrances = []
        for key in self.children:
            if key in seen:
                continue
            entrances.append(key)
            seen.add(key)
            waiting = [key]
            while waiting:
                unseen = [child for child in self.children[waiting.pop()] if child not in seen]
                seen.update(unseen)
                waiting += unseen
        # An entry found later was out of reach of the earlier ones, so it may lie above them, but not below.
        return entrances[::-1]
