"""A progress bar on standard error, when that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from bridge.messages import Message, translate


@contextmanager
def show_progress() -> Iterator[Callable[[float | None, int], None] | None]:
    """Gives the function that moves the bar, or None if there is no terminal to show one."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    columns = BarColumn(), TaskProgressColumn(), "{task.description}", TimeElapsedColumn()
    # No refreshing thread: workers are forked, and a fork copies a lock but not the thread that holds it.
    with Progress(
        *columns, console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(translate(Message("reading")), total=None)
        bar.refresh()

        def move_bar(share: float | None, records: int) -> None:
            total = None if share is None else 1
            description = translate(Message.plural("{count:,} record", "{count:,} records", count=records))
            bar.update(task, completed=share, total=total, description=description, refresh=True)

        yield move_bar
