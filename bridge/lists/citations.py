"""How a cell or a line names another entry: by its code, id, URI or headword, or as `headword <handle>`."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from bridge.carriers.table.header import Column
from bridge.lists.values import escaped, split_terms, unescaped
from bridge.model.kinds import LabelRole, LinkKind
from bridge.model.references.lookup import fold_code
from bridge.model.spelling import fold_spelling
from bridge.model.vocabulary import Ascriptor, Described, Entry, Link

ABSOLUTE_URI = re.compile(r"(?:[A-Za-z][A-Za-z0-9+.-]*|_):\S+")

_WEB_ADDRESS = re.compile(r"(?:https?://|urn:)(?:(?![;,]https?://)\S)+")
_HANDLE = re.compile(r"([^<>]*)<([^<>]+)>")
_IN_HANDLE = "<>\n"
_CODE = re.compile(r"\d[\d.]*")
_CODE_AND_CAPTION = re.compile(r"(\S+) +(?:[-–—] +)?(.+)")


class Directory:
    """Schemes or entries, whose keys are given, by each name that fits one alone."""

    def __init__(self, items: Sequence[Described]) -> None:
        self._items = items
        self._by = {
            "uri": _unique((each.uri, each) for each in items),
            "code": _unique((code, each) for each in items if isinstance(each, Entry) for code in each.notations),
            "id": _unique((each.id, each) for each in items),
            "preferred": _unique((headword(each), each) for each in items if not isinstance(each, Ascriptor)),
        }
        self._by_key = {each.key: each for each in reversed(items)}

    def find(self, text: str, by: str = "") -> Described | None:
        """The item that escaped text names exactly."""
        name = unescaped(text)
        for index in (self._by[by], *self._by.values()) if by else self._by.values():
            if name in index:
                return index[name]
        if handled := _HANDLE.fullmatch(text):
            return self._by_handle(unescaped(handled[1].strip()), unescaped(handled[2]))
        return None

    def _by_handle(self, name: str, handle: str) -> Described | None:
        found = self._by_key.get(handle) or self._by["code"].get(handle)
        # A name typed over the old one wins over the handle left beside it.
        return self._by["preferred"].get(name) or found if found and headword(found) != name else found

    def cite(self, item: Described, by_code: bool = False, with_key: bool = True) -> str:
        """The plainest text that `find` takes back to the item."""
        code = next(iter(item.notations), "") if isinstance(item, Entry) else ""
        name = headword(item)
        for text in (code, name) if by_code else (name,):
            if text and self.find(cited := escaped(text, "\n")) is item:
                return cited
        label = name and escaped(name, "\n<>")
        if self._by["code"].get(code) is item and self._by_key.get(code, item) is item:
            return f"{label} <{escaped(code, _IN_HANDLE)}>".lstrip()
        return f"{label} <{escaped(item.key, _IN_HANDLE)}>".lstrip() if with_key or not label else label

    def links(self, column: Column, text: str) -> Iterator[Link]:
        """The references in escaped text. Those that name nothing exactly are left for `complete` to find."""
        kind = LinkKind(column.key)
        if found := self.find(text, column.by):
            yield Link(kind, found.key)
            return
        parts = [text] if self._knows(text) or _WEB_ADDRESS.fullmatch(text) else split_terms(text)
        for part in parts:
            together = [each.strip() for each in part.split(" + ")]
            listed = [each.strip() for each in part.split(",")]
            if self._knows(part):
                yield self._link(kind, part, column.by)
            elif together[1:] and kind in (LinkKind.USE, LinkKind.USE_TOGETHER):
                yield from (self._link(LinkKind.USE_TOGETHER, each, column.by) for each in together)
            elif all(self._knows(each) or _WEB_ADDRESS.fullmatch(each) for each in listed):
                yield from (self._link(kind, each, column.by) for each in listed)
            else:
                yield self._link(kind, part, column.by)

    def _link(self, kind: LinkKind, text: str, by: str) -> Link:
        name, handled = unescaped(text), _HANDLE.fullmatch(text)
        if found := self.find(text, by):
            return Link(kind, found.key)
        if _WEB_ADDRESS.fullmatch(name):
            return Link(kind, name)
        if handled and not handled[1]:
            return Link(kind, unescaped(handled[2]))
        if self._knows(text):
            return Link(kind, text=name)
        if (captioned := _CODE_AND_CAPTION.fullmatch(name)) and (coded := self._by["code"].get(captioned[1])):
            return (
                Link(kind, coded.key)
                if fold_spelling(headword(coded)) == fold_spelling(captioned[2])
                else Link(kind, text=name)
            )
        if by == "code" or (self._by["code"] and _CODE.fullmatch(name)):
            return Link(kind, code=name)
        return Link(kind, text=unescaped(handled[1].strip()) if handled and self._knows(handled[1]) else name)

    def _knows(self, text: str) -> bool:
        name = unescaped(text)
        return name in self._by["id"] or fold_spelling(name) in self.spellings or fold_code(name) in self._codes

    @cached_property
    def spellings(self) -> dict[str, int]:
        """How many preferred labels are spelled each way."""
        counts: dict[str, int] = {}
        for each in self._items:
            for name in {fold_spelling(label.text) for label in each.labels if label.role is LabelRole.PREFERRED}:
                counts[name] = counts.get(name, 0) + 1
        return counts

    @cached_property
    def _codes(self) -> set[str]:
        return set(map(fold_code, self._by["code"]))


def cite_outside(target: str) -> str:
    return escaped(target, "\n") if _WEB_ADDRESS.fullmatch(target) else f"<{escaped(target, _IN_HANDLE)}>"


def headword(item: Described) -> str:
    label = item.headword()
    return label.text if label else ""


def _unique(pairs: Iterator[tuple[str, Described]]) -> dict[str, Described | None]:
    """A name that fits several items stands for none."""
    index: dict[str, Described | None] = {}
    for name, item in pairs:
        if name:
            index[name] = item if index.get(name, item) is item else None
    return index
