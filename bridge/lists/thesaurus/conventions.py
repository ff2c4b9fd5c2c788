"""What the reader and the writer of a page agree on: the signs in its lines, and what it need not state."""

import re
from typing import NamedTuple

NO_HEADWORD = "[без заголовка]"
FOREIGN_EQUIVALENT = "foreign-equivalent"

LANGUAGE_SUFFIX = re.compile(r" @([A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8})*)\Z")  # PUMPS @en
LINK_MARK = re.compile(r" \{([^\W_])\}\Z")  # НАСОСЫ {1}
CODE_AFTER_HEADWORD = re.compile(r"(?<=\S)(?:\s{2,}+|\t)(\d[\d.]*)\Z")  # НАСОСЫ  122770
USE_AFTER_HEADWORD = re.compile(r"(?<=\S)\s++(?:[-–—]\s+)?(см\.?|USE)\s+(?=[А-ЯЁA-Z])")  # Помпы см. НАСОСЫ

_SEARCHED_TAIL = 200
_PAGE_NUMBER_OR_RULE = re.compile(r"[-–—]\s*\d+\s*[-–—]|[-=_*—─. ]{3,}|```\w*")
_UNFINISHED = re.compile(
    r"(?:[^\W\d_][-\u00ad]|[,+]| (?:и|или|для|на|по|при|из|от|без|под|над|об|со|of|and|for))\Z|\([^()]*\Z",
    re.IGNORECASE,
)


class PageConventions(NamedTuple):
    """What holds for a whole page. Its first entry states each that is unusual as a directive: `concepts=rubric`."""

    language: str
    """The language of words that state none."""
    concepts: str = "descriptor"
    """The type of an entry that states none and has no «см»."""
    equivalents: str = FOREIGN_EQUIVALENT
    """The key of the column that `eng:` stands for; `preferred` where all languages are equals, as in SKOS."""
    references: str = "own"
    """`added` if the «см» entries were made for the page, from the synonyms."""

    @property
    def ascriptors(self) -> str:
        """The type of an entry that states none and has a «см»."""
        return "non-preferred" if self.concepts == "concept" else "ascriptor"


def measure_indent(line: str) -> int:
    blanks = line[: len(line) - len(line.lstrip())]
    return len(blanks.replace("\f", "").expandtabs())


def is_unfinished(line: str) -> bool:
    """Whether a line goes on in the next: it ends in a hyphen, a comma, a preposition or an open bracket."""
    return bool(_UNFINISHED.search(line[-_SEARCHED_TAIL:]))


def is_page_number_or_rule(line: str) -> bool:
    """Whether a stripped line is like `— 12 —` or `-----`, which a reader skips."""
    return bool(_PAGE_NUMBER_OR_RULE.fullmatch(line))
