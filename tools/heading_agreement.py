"""How far the heading parser agrees with libraries' own coding: `python -m tools.heading_agreement CORPUS [-v]`.

Each coded name in the corpus is printed as a heading and parsed again with no hint of its kind. `-v` lists the
differences, with `?` after those that the parser flags as doubtful.
"""

import sys
import warnings
from collections import Counter
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import bridge
from bridge import headings
from bridge.model.heading import Heading, HeadingKind, Role
from bridge.run import Run
from tools.docs import markdown_table

FOLDERS = ("rusmarc", "irbis", "marc21-rsl")
_ROLES_OF_PLAIN_PERSON = {Role.SURNAME, Role.FORENAMES, Role.DATES}


class Trial(NamedTuple):
    """One name as its library coded it, and as our parser reads its printed form."""

    coded: Heading
    parsed: Heading

    @property
    def agrees(self) -> bool:
        return headings.heading_to_field(self.coded) == headings.heading_to_field(self.parsed)

    @property
    def category(self) -> str:
        """Its row in the table: the kind of heading, with plain persons apart from the others."""
        if self.coded.kind is not HeadingKind.PERSON:
            return str(self.coded.kind)
        roles = {part.role for part in self.coded.parts}
        return "person, plain" if Role.FORENAMES in roles and roles <= _ROLES_OF_PLAIN_PERSON else "person, other"


def run_trials(corpus: Path) -> list[Trial]:
    """A trial for each distinct coded name in the corpus."""
    run = Run().quiet()
    names: dict[str, Heading] = {}
    # A name that its library left as plain text would be coded by the very parser under test, so it is left out.
    with patch("bridge.legacy.names.code_plain_name", return_value=None), warnings.catch_warnings(action="ignore"):
        for path in sorted(path for folder in FOLDERS for path in (corpus / folder).iterdir()):
            for document in bridge.read(path):
                assert isinstance(document, bridge.Document)
                for name in headings.extract_names(document, run):
                    exact_key, _ = headings.make_comparison_keys(name)
                    names[exact_key] = name
    return [Trial(coded=name, parsed=headings.parse_heading_text(str(name), run)) for name in names.values()]


def main(corpus: str, *flags: str) -> None:
    trials = run_trials(Path(corpus))
    differences = [trial for trial in trials if not trial.agrees]
    totals = Counter(trial.category for trial in trials)
    agreed = Counter(trial.category for trial in trials if trial.agrees)
    flagged = Counter(trial.category for trial in differences if trial.parsed.doubtful)
    rows = [[name, str(totals[name]), str(agreed[name]), str(flagged[name])] for name in sorted(totals)]
    print(markdown_table(["kind", "headings", "the same field", "different, with a finding"], rows))
    if "-v" in flags:
        for coded, parsed in differences:
            print(
                headings.heading_to_field(coded), "→", headings.heading_to_field(parsed), "?" if parsed.doubtful else ""
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
