"""A list of GOST 7.80 headings, one a line."""

import re

from bridge.carriers.lines import each_line
from bridge.headings import parsing
from bridge.headings.tokens import QUOTES, Shape, tokenize
from bridge.model.heading import Heading
from bridge.run import Run

split = each_line

_SAMPLE = 60
_LONGEST = 400
_FOREIGN_SIGNS = re.compile(r"[=<>{}|\\_@#$^\t]|://|\w\(\)|[:;]\s*\Z|\A\"[^\"]*\": ")
_COLON = re.compile(r"(?<!\d) : | : (?!\d{4}\b)")  # but not that of ISO 2709:2008
_FUNCTION_WORDS = re.compile(
    r"\b(?:is|are|was|were|has|have|will|this|that|it|we|you|not|это|был[аио]?|что|как|не|мы|вы|он|она|они|есть)\b"
    r"|(?:[аеиуяю]тся|[аи]л[аио]?сь|лся)\b"
)


def recognises(lines: list[str], run: Run | None = None) -> bool:
    """The last resort for text. Most lines must have a heading's shape, and some must be headings beyond doubt."""
    filled = [line.strip() for line in lines if line.strip()][:_SAMPLE]
    shaped = [line for line in filled if _has_the_shape(line)]
    if 3 * len(shaped) < 2 * len(filled) or not shaped:
        return False
    if run and run.options.kind:
        return True
    readings = [parsing.quietly(line) for line in shaped]
    sure = sum(bool(each and not each.doubtful) for each in readings)
    are_short_names = all(line.endswith(".") and line.count(" ") < 3 for line in shaped)
    return 4 * sure >= len(shaped) or are_short_names


def read(lines: list[str], run: Run) -> Heading:
    return parsing.parse(" ".join(lines), run)


def write(heading: Heading, run: Run) -> str:
    """A line holds the heading alone."""
    for origin in ["id"] * bool(heading.id) + ["uri"] * bool(heading.uri) + [each.name for each in heading.residue]:
        run.count_dropped(origin)
    for _ in heading.variants:
        run.count_dropped("variant")
    return " ".join(str(heading).split()) + "\n"


def _has_the_shape(line: str) -> bool:
    if len(line) > _LONGEST or _FOREIGN_SIGNS.search(line):
        return False
    tokens = tokenize(line)
    outside = " ".join(token.text for token in tokens if token.shape in (Shape.WORD, Shape.SIGN))
    begins_well = line[0] in QUOTES + "[" or any(each.isupper() for each in line[:8]) or not line[0].islower()
    is_labelled = bool(_COLON.search(outside))
    return begins_well and line[0] not in "-*/;" and not is_labelled and not _FUNCTION_WORDS.search(outside)
