"""A hierarchy as small scripts that `site.js` loads when a branch is opened.

An entry's children are cut into *batches*, which the reader opens one at a time. A script holds several batches.
"""

from typing import NamedTuple

from bridge.site.edition import Edition
from bridge.site.hierarchy import HierarchyPath, SiteHierarchy
from bridge.site.rendering import TextFiles, render_data_script

_ROWS_PER_BATCH = 100
_ROWS_PER_FILE = 300

_Parent = str | None
"""An entry's key, or None for the parent of the tops."""


class BatchAddress(NamedTuple):
    file_number: int
    position_in_file: int


class _Batch(NamedTuple):
    parent: _Parent
    number: int
    """Among the batches of that parent, from 0."""
    keys: list[str]


class TreeScripts:
    """One hierarchy in one edition's order, shared out among scripts."""

    def __init__(self, hierarchy: SiteHierarchy, edition: Edition, folder: str) -> None:
        self.hierarchy = hierarchy
        self.folder = folder
        """Where the scripts lie."""
        self.tops = edition.list_tops(hierarchy)
        self._edition = edition
        self._files: list[list[_Batch]] = [[]]
        self._rows_in_last_file = 0
        self._addresses: dict[tuple[_Parent, int], BatchAddress] = {}  # by parent and batch number
        self._positions: dict[tuple[_Parent, str], int] = {}  # of a child among its parent's children
        self._add_children(None, self.tops)
        for key, children in hierarchy.children.items():
            if children:
                self._add_children(key, edition.sort_keys(children))

    def locate_children(self, key: str) -> BatchAddress | None:
        """Where the first batch of an entry's children lies; None if it has no children."""
        return self._addresses.get((key, 0))

    def locate_path(self, key: str, path: HierarchyPath | None) -> list[tuple[int, int, int]]:
        """The file, batch and row of each step down to an entry, so that its page can show the tree open there.

        A top has no `path`. The result is empty for an entry that the tree does not show.
        """
        parents: list[_Parent] = [*path.steps] if path else []
        is_cut_short = path is not None and bool(path.top)
        if not is_cut_short:
            parents.insert(0, None)
        rows = []
        for parent, child in zip(parents, [*parents[1:], key], strict=True):
            if child is None or (parent, child) not in self._positions:
                return []
            batch_number, row = divmod(self._positions[parent, child], _ROWS_PER_BATCH)
            rows.append((*self._addresses[parent, batch_number], row))
        return rows

    def render_files(self) -> TextFiles:
        for file_number, batches in enumerate(self._files):
            yield f"{self.folder}{file_number}.js", render_data_script(list(map(self._batch_to_json, batches)))

    def _batch_to_json(self, batch: _Batch) -> dict[str, object]:
        return {
            "rows": [(*self._edition.names[key], self.locate_children(key)) for key in batch.keys],
            "previous": self._addresses.get((batch.parent, batch.number - 1)),
            "next": self._addresses.get((batch.parent, batch.number + 1)),
        }

    def _add_children(self, parent: _Parent, keys: list[str]) -> None:
        """Cut a parent's sorted children into batches, and add each to the last file, or to a new one if it is full."""
        self._positions |= {(parent, key): position for position, key in enumerate(keys)}
        for number, start in enumerate(range(0, len(keys), _ROWS_PER_BATCH)):
            batch = _Batch(parent, number, keys[start : start + _ROWS_PER_BATCH])
            if self._rows_in_last_file + len(batch.keys) > _ROWS_PER_FILE:
                self._files.append([])
                self._rows_in_last_file = 0
            self._addresses[parent, number] = BatchAddress(len(self._files) - 1, len(self._files[-1]))
            self._files[-1].append(batch)
            self._rows_in_last_file += len(batch.keys)
