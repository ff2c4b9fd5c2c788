"""Lists the files of a folder, and knows those that a system or an editor leaves among them."""

import os
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from bridge.messages import Message

_HOUSEKEEPING = re.compile(
    r"\.DS_Store|__MACOSX|\._.*|Icon\r|\.directory|(?:eh)?thumbs\.db|desktop\.ini|\.git(?:keep|ignore|attributes)?"
    r"|~\$.*|\.~lock\..*#"  # Excel's and LibreOffice's marks that a file is open
    r"|\..*\.[0-9a-f]{8}\.part",  # our own unfinished output
    re.IGNORECASE,
)


class Member(NamedTuple):
    """A file in a folder or in a zip archive."""

    path: str
    """Such as `export/1998/a.mrc` or `export.zip/1998/a.mrc`."""
    obstacle: Message | None = None
    """Why it is not to be read, if it is not."""


def is_housekeeping(name: str) -> bool:
    """Whether a file or folder of this name, such as `Thumbs.db`, never holds a user's data."""
    return bool(_HOUSEKEEPING.fullmatch(name))


def rank_naturally(path: str) -> tuple[list[list[str | int]], str]:
    """A key that sorts `a.mrc`, `a2.mrc`, `a10.mrc` and `B.mrc` in that order, alike on every system."""
    words = re.split(r"[/\\.]", path.casefold().replace("ё", "е"))
    return [_split_at_numbers(word) for word in words], path


def list_members(folder: str, own_paths: Collection[str]) -> list[Member]:
    """The files of a folder and its subfolders, in natural order, less housekeeping and the real paths `own_paths`."""
    members = []
    first_paths: dict[str, str] = {}
    # Links come last, so that a file which is there under two names is read under its own.
    for path in sorted(_walk(folder, own_paths), key=lambda path: (Path(path).is_symlink(), path)):
        first_path = first_paths.setdefault(os.path.realpath(path), path)
        if Path(path).is_dir():
            members.append(Member(path, Message("it is a link to a folder; to read it, name it as an input")))
        elif not Path(path).is_file():
            members.append(Member(path, Message("it is a broken link, a pipe or a device")))
        elif first_path != path:
            members.append(Member(path, Message("it is a link to {file}, which is read once", file=first_path)))
        else:
            members.append(Member(path))
    return sorted(members, key=lambda member: rank_naturally(member.path))


def _walk(top: str, own_paths: Collection[str]) -> Iterator[str]:
    """Yield everything under a folder but its real subfolders. No link or junction is followed, so none can loop."""
    folders = [top]
    while folders:
        folder = folders.pop()
        real_folder = os.path.realpath(folder)
        for path in Path(folder).iterdir():
            real_path = os.path.realpath(path)
            if is_housekeeping(path.name) or real_path in own_paths:
                continue
            if path.is_dir() and Path(real_path) == Path(real_folder, path.name):
                folders.append(str(path))
            else:
                yield str(path)


def _split_at_numbers(word: str) -> list[str | int]:
    """Texts and numbers in turn: `part10b` gives `part`, 10 and `b`."""
    parts = re.split(r"([0-9]{1,30})", word)
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]
