"""The site's folder on the disk. It is replaced whole or not at all, and only if we wrote every file in it."""

import os
import shutil
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from bridge.findings import BridgeError, describe_system_error
from bridge.messages import Message

_INVENTORY = ".gost-bridge-files"
"""The file that lists the site's files, one a line."""
_STAGING_PREFIX = ".gost-bridge-unfinished-"
_MOST_FILES_TO_NAME = 3


class SiteFolder:
    """The folder to publish into. It need not exist yet."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._name = os.fspath(path)
        if self._name in ("", "-"):
            raise BridgeError(Message("a site is a folder; give its name"))
        self.path = Path(path).resolve()

    def check_replaceable(self, inputs: Iterable[str | os.PathLike[str]] = ()) -> None:
        """Raise `BridgeError` if replacing the folder would destroy someone else's file, or one of the inputs."""
        if not self.path.exists():
            return
        if not self.path.is_dir():
            raise BridgeError(Message("{name} is a file, and a site is a folder; choose another name", name=self._name))
        ours = set(self._read_inventory())
        foreign = (name for name, is_regular in _walk_files(self.path) if not (is_regular and name in ours))
        if examples := list(islice(foreign, _MOST_FILES_TO_NAME + 1)):
            raise BridgeError(self._describe_foreign_files(examples))
        for path in inputs:
            if Path(path).exists() and Path(path).resolve().is_relative_to(self.path):
                raise BridgeError(
                    Message(
                        "{path} is an input, and would be replaced with the site; copy it elsewhere first", path=path
                    )
                )

    def replace(self, files: Iterable[tuple[str, str | bytes]]) -> None:
        """Write each path and content into a staging folder, and only then put them in the earlier site's place."""
        in_place = self._is_unmovable()
        staging = (self.path if in_place else self.path.parent) / f"{_STAGING_PREFIX}{os.urandom(4).hex()}"
        new_site, old_site = staging / "new", staging / "old"
        try:
            new_site.mkdir(parents=True)
            _write_files(files, new_site)
            names = [_INVENTORY, *(name for name, _ in _walk_files(new_site))]
            _write_inventory(names, new_site)
            self.check_replaceable()  # again, because a large site takes minutes
            if in_place:
                self._extend_inventory(names, staging)
                self._exchange_contents(new_site, old_site, staging)
            elif self.path.exists():
                shutil.copymode(self.path, new_site)
                _rename_all_or_none([(self.path, old_site), (new_site, self.path)])
            else:
                new_site.rename(self.path)
        except OSError as error:
            message = Message("cannot write {name}: {cause}", name=self._name, cause=describe_system_error(error))
            raise BridgeError(message) from error
        finally:
            shutil.rmtree(staging, ignore_errors=True)

    def _is_unmovable(self) -> bool:
        """Whether the folder itself cannot be swapped for a new one, or would lose its owner or group if it were."""
        if not self.path.exists():
            return False
        own, parent = self.path.stat(), self.path.parent.stat()
        return (
            (own.st_dev, own.st_uid, own.st_gid) != (parent.st_dev, parent.st_uid, parent.st_gid)
            or Path.cwd().is_relative_to(self.path)
            or not os.access(self.path.parent, os.W_OK)
        )

    def _extend_inventory(self, names: list[str], staging: Path) -> None:
        """List the new files beside the old, so that a run that is killed half way leaves only files known as ours."""
        _write_inventory({*self._read_inventory(), *names}, staging)
        (staging / _INVENTORY).replace(self.path / _INVENTORY)

    def _exchange_contents(self, new_site: Path, old_site: Path, staging: Path) -> None:
        """Move the folder's contents out to `old_site`, and those of `new_site` in, with the inventory last."""
        old_site.mkdir()
        leaving = [path for path in self.path.iterdir() if path.name != _INVENTORY and path != staging]
        coming = [path for path in new_site.iterdir() if path.name != _INVENTORY]
        moves = [(path, old_site / path.name) for path in leaving] + [(path, self.path / path.name) for path in coming]
        _rename_all_or_none(moves)
        (new_site / _INVENTORY).replace(self.path / _INVENTORY)

    def _read_inventory(self) -> list[str]:
        inventory = self.path / _INVENTORY
        text = inventory.read_bytes().decode(errors="replace") if inventory.is_file() else ""
        return text.replace("\r", "").split("\n")

    def _describe_foreign_files(self, names: list[str]) -> Message:
        files = ", ".join(map(repr, sorted(names[:_MOST_FILES_TO_NAME])))
        if len(names) > _MOST_FILES_TO_NAME:
            files = Message("{files} and more", files=files)
        return Message(
            "{name} holds files that gost-bridge did not write ({files}), and publishing replaces"
            " the whole folder; move them, or choose a new or empty folder",
            name=self._name,
            files=files,
        )


def _write_inventory(names: Iterable[str], folder: Path) -> None:
    (folder / _INVENTORY).write_bytes("".join(f"{name}\n" for name in sorted(names)).encode())


def _walk_files(folder: Path) -> Iterator[tuple[str, bool]]:
    """The relative path of everything but folders, and whether it is a regular file.

    Symbolic links are not followed, and a staging folder at the top is skipped.
    """
    waiting = [""]
    while waiting:
        subfolder = waiting.pop()
        with os.scandir(f"{folder}/{subfolder}") as entries:
            for entry in entries:
                if not entry.is_dir(follow_symlinks=False):
                    yield subfolder + entry.name, entry.is_file(follow_symlinks=False)
                elif subfolder or not entry.name.startswith(_STAGING_PREFIX):
                    waiting.append(f"{subfolder}{entry.name}/")


def _write_files(files: Iterable[tuple[str, str | bytes]], folder: Path) -> None:
    last_subfolder = ""
    for name, content in files:
        subfolder = name.rpartition("/")[0]
        if subfolder != last_subfolder:
            (folder / subfolder).mkdir(parents=True, exist_ok=True)
            last_subfolder = subfolder
        with open(f"{folder}/{name}", "wb") as file:  # noqa: PTH123  (a Path costs as much as the writing)
            file.write(content.encode() if isinstance(content, str) else content)


def _rename_all_or_none(moves: list[tuple[Path, Path]]) -> None:
    """Rename each source to its target. If one fails or is interrupted, undo those that were made."""
    begun = []
    try:
        for source, target in moves:
            begun.append((source, target))
            source.rename(target)
    except BaseException:
        for source, target in reversed(begun):
            if target.exists() and not source.exists():
                target.rename(source)
        raise
