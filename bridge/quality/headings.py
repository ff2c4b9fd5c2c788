"""Headings: their punctuation by GOST 7.80, and repeats."""

from bridge.headings import breaches
from bridge.model.heading import Heading
from bridge.pipeline.streaming import Deduplicator, make_heading_keys
from bridge.run import Run


def check_lines(lines: list[str], run: Run) -> None:
    for breach in breaches(" ".join(lines), run.options.kind or None):
        run.error(breach.code, breach.message)


class HeadingCheck:
    """Says of each heading what a conversion would: that it came before, or nearly so."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._earlier = Deduplicator(run)

    def __call__(self, heading: Heading) -> None:
        self._earlier.admit_heading(make_heading_keys(heading, self._run))
