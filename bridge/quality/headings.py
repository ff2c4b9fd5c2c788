"""Headings: their punctuation by GOST 7.80, and repeats."""

from bridge.headings import find_breaches
from bridge.model.heading import Heading
from bridge.pipeline.streaming import Deduplicator, make_heading_keys
from bridge.run import Run


def check_punctuation(lines: list[str], run: Run) -> None:
    """Report each breach of GOST 7.80 in the text of one heading."""
    for breach in find_breaches(" ".join(lines), run.options.kind or None):
        run.error(breach.code, breach.message)


class RepeatChecker:
    """Warns, as a conversion would, of each heading that is the same as an earlier one, or nearly the same."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._earlier = Deduplicator(run)

    def check_heading(self, heading: Heading) -> None:
        self._earlier.admit_heading(make_heading_keys(heading, self._run))
