"""Hands chunks of frames to an executor and takes their results back in order, a few at a time."""

import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from bridge.findings import BridgeError
from bridge.messages import Message

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

T = TypeVar("T")

CHUNK_RECORDS = 500
_CHUNK_BYTES = 1 << 20
_WORTH_A_POOL = 4  # chunks
_MOST_JOBS_ON_WINDOWS = 61  # it can wait for only so many processes at once


class Chunk(NamedTuple):
    """Some hundreds of frames, which one worker converts at a go."""

    before: int
    """The number of frames in earlier chunks."""
    frames: list[bytes]


class Workers(NamedTuple):
    """Who converts the chunks: this process, a pool of `jobs` processes, or the user's executor."""

    jobs: int = 1
    executor: "Executor | None" = None

    @property
    def are_others(self) -> bool:
        """Whether anyone but this process may do the work."""
        return self.jobs > 1 or self.executor is not None

    def map_chunks(self, work: Callable[[Chunk], T], frames: Iterable[bytes]) -> Iterator[tuple[Chunk, T]]:
        """Each chunk with the result of `work`, which must be picklable. Chunks do not depend on `jobs`."""
        rest = _group_into_chunks(frames)
        first = list(islice(rest, _WORTH_A_POOL))
        chunks = chain(first, rest)
        if self.executor is None and (self.jobs == 1 or len(first) < _WORTH_A_POOL):
            yield from ((chunk, work(chunk)) for chunk in chunks)
            return
        from concurrent.futures import BrokenExecutor

        with ExitStack() as closing:
            executor = self.executor or _start_pool(self.jobs)
            if executor is not self.executor:
                closing.callback(executor.shutdown, cancel_futures=True)
            pending: deque[tuple[Chunk, Future[T]]] = deque()
            closing.callback(lambda: [future.cancel() for _, future in pending])
            try:
                while True:
                    wanted = 2 * self.jobs + 1 - len(pending)
                    pending += [(chunk, executor.submit(work, chunk)) for chunk in islice(chunks, wanted)]
                    if not pending:
                        return
                    chunk, future = pending.popleft()
                    yield chunk, future.result()
            except BrokenExecutor as error:
                raise BridgeError(Message("a worker process died, perhaps for want of memory; try --jobs 1")) from error


def count_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _group_into_chunks(frames: Iterable[bytes]) -> Iterator[Chunk]:
    chunk, size = Chunk(0, []), 0
    for frame in frames:
        chunk.frames.append(frame)
        size += len(frame)
        if len(chunk.frames) == CHUNK_RECORDS or size > _CHUNK_BYTES:
            yield chunk
            chunk, size = Chunk(chunk.before + len(chunk.frames), []), 0
    if chunk.frames:
        yield chunk


def _start_pool(jobs: int) -> "Executor":
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    # A forked worker starts at once, and does not run the calling script again.
    context = get_context("fork" if sys.platform == "linux" else "spawn")
    if sys.platform == "win32":
        jobs = min(jobs, _MOST_JOBS_ON_WINDOWS)
    return ProcessPoolExecutor(jobs, context, _start_worker, (os.getpid(),))


def _start_worker(parent: int) -> None:
    """Leave Ctrl-C and a closed terminal to the parent, and do not outlive it."""
    import threading

    for name in ("SIGINT", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, args=(parent,), daemon=True).start()


def _exit_with_parent(parent: int) -> None:
    """Wait for the parent to end, and then end this process."""
    import multiprocessing
    import time

    if sys.platform == "win32":  # there a process keeps its parent's id for ever, but has a handle to wait on
        if process := multiprocessing.parent_process():
            process.join()
    else:
        while os.getppid() == parent:
            time.sleep(0.5)
    os._exit(1)
