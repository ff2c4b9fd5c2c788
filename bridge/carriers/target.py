"""Writes an output file so that it appears whole or not at all."""

import gzip
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, Self

from bridge.carriers.source import STANDARD_STREAM
from bridge.findings import BridgeError, describe_system_error
from bridge.messages import Message

_GZIP_LEVEL = 6
_MAX_NAME_IN_PART_FILE = 60  # characters, so that the hidden file's name is not too long for the file system


class OutputFile:
    """Bytes go to a hidden `.part` file beside the output, and `commit` renames it.

    Leaving the `with` block without a commit removes the hidden file. Standard output (`-`) and devices are written
    directly. An output whose name ends in `.gz` is packed.
    """

    def __init__(self, path: str | Path) -> None:
        self._path = path
        self._open_files = ExitStack()
        self._part_path: Path | None = None
        with self._reword_system_errors():
            self._file = self._open()
        self._stream: BinaryIO | gzip.GzipFile = self._file
        if str(path).lower().endswith(".gz"):
            # With no name and no time in it, the packed file is the same on every run.
            packer = gzip.GzipFile(filename="", mode="wb", compresslevel=_GZIP_LEVEL, fileobj=self._file, mtime=0)
            self._stream = self._open_files.enter_context(packer)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            self._open_files.close()
        if self._part_path:
            self._part_path.unlink(missing_ok=True)

    def write(self, data: bytes) -> None:
        with self._reword_system_errors():
            self._stream.write(data)

    def flush(self) -> None:
        """Put every byte on the disk, so that only the rename is left to do. Write nothing after this."""
        with self._reword_system_errors():
            if self._stream is not self._file:
                self._stream.close()
            self._file.flush()
            if self._part_path:
                os.fsync(self._file.fileno())

    def commit(self) -> None:
        """Give the finished file its real name. If it replaces a file, it takes that file's permissions."""
        self.flush()
        with self._reword_system_errors():
            self._open_files.close()
            if self._part_path:
                final_path = Path(self._path).resolve()
                if final_path.exists():
                    shutil.copymode(final_path, self._part_path)
                self._part_path.replace(final_path)
                self._part_path = None

    def _open(self) -> BinaryIO:
        if self._path == STANDARD_STREAM:
            return sys.stdout.buffer
        if is_device(self._path):
            return self._open_files.enter_context(Path(self._path).open("wb"))
        final_path = Path(self._path).resolve()
        part_path = final_path.with_name(f".{final_path.name[:_MAX_NAME_IN_PART_FILE]}.{os.urandom(4).hex()}.part")
        file = self._open_files.enter_context(part_path.open("xb"))
        self._part_path = part_path
        return file

    @contextmanager
    def _reword_system_errors(self) -> Iterator[None]:
        """Turn an OSError into a BridgeError that names the output. A closed pipe, as after `| head`, is no failure."""
        try:
            yield
        except BrokenPipeError:
            raise
        except OSError as error:
            cause = describe_system_error(error)
            raise BridgeError(Message("cannot write {path}: {cause}", path=self._path, cause=cause)) from error


def is_device(path: str | Path) -> bool:
    """Whether this is standard output, a pipe or a device, which cannot be replaced by a rename."""
    return path == STANDARD_STREAM or (Path(path).exists() and not Path(path).is_file())


def write_whole(path: str | Path, data: bytes) -> None:
    """Write a file in one step. If that fails, an earlier file of this name stays as it was."""
    with OutputFile(path) as output:
        output.write(data)
        output.commit()


def refuse_overwriting(inputs: list[str | Path], outputs: list[str | Path]) -> None:
    """Raise a BridgeError if one of the outputs is an input, or if two outputs are the same file."""
    files = [Path(output) for output in outputs if not is_device(output)]
    if len({file.resolve() for file in files}) < len(files):
        raise BridgeError(Message("the output and the report are the same file; give each its own name"))
    for output in files:
        if output.exists() and any(Path(path).exists() and output.samefile(path) for path in inputs):
            raise BridgeError(
                Message("{path} is an input, and would be overwritten; choose another output name", path=output)
            )
