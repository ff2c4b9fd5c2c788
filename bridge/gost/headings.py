"""A list of GOST 7.80 headings, one a line."""

import re

from bridge.carriers.lines import split_line_by_line
from bridge.headings import parsing
from bridge.headings.tokens import TokenShape, tokenize
from bridge.model.heading import Heading
from bridge.run import Run

split = split_line_by_line

_SAMPLE_LINES = 60
_LONGEST_HEADING = 400
_SIGNS_OF_CODE = re.compile(r"[=<>{}|\\_@#$^\t]|://|\w\(\)|[:;]\s*\Z|\A\"[^\"]*\": ")
"""What markup, programs and settings have, and headings do not."""
_LABEL_COLON = re.compile(r"(?<!\d) : | : (?!\d{4}\b)")  # that of `Title: Report`, but not that of ISO 2709:2008
_SIGNS_OF_PROSE = re.compile(
    r"\b(?:is|are|was|were|has|have|will|this|that|it|we|you|not|это|был[аио]?|что|как|не|мы|вы|он|она|они|есть)\b"
    r"|(?:[аеиуяю]тся|[аи]л[аио]?сь|лся)\b"
)


def recognises(lines: list[str], run: Run) -> bool:
    """Whether a text that is in no other format is a list of headings.

    Two thirds of its lines must look like headings. Unless the user has named their kind, a quarter of those must
    also parse beyond doubt, or all must be short names such as `Кукрыниксы.`
    """
    sample = [line.strip() for line in lines if line.strip()][:_SAMPLE_LINES]
    candidates = [line for line in sample if _is_like_heading(line)]
    if not candidates or 3 * len(candidates) < 2 * len(sample):
        return False
    if run.options.kind:
        return True
    headings = [parsing.parse_quietly(line) for line in candidates]
    certain = [heading for heading in headings if heading and not heading.doubtful]
    are_short_names = all(line.endswith(".") and line.count(" ") < 3 for line in candidates)
    return 4 * len(certain) >= len(candidates) or are_short_names


def read(lines: list[str], run: Run) -> Heading:
    """One line of the list, as `split` gives it, to a heading."""
    return parsing.parse_heading_text(" ".join(lines), run)


def write(heading: Heading, run: Run) -> str:
    """A heading to its line. Its identifier, URI, residue and variants have no place there, and count as dropped."""
    if heading.id:
        run.count_dropped("id")
    if heading.uri:
        run.count_dropped("uri")
    for piece in heading.residue:
        run.count_dropped(piece.name)
    for _ in heading.variants:
        run.count_dropped("variant")
    return " ".join(str(heading).split()) + "\n"


def _is_like_heading(line: str) -> bool:
    """Whether a line is short, begins as a name does, and is not code, a list item, a labelled value or prose."""
    if len(line) > _LONGEST_HEADING or _SIGNS_OF_CODE.search(line) or line[0] in "-*/;":
        return False
    # A capital may follow a particle, as in `де Голль`.
    if line[0].islower() and not any(character.isupper() for character in line[:8]):
        return False
    unquoted = " ".join(token.text for token in tokenize(line) if token.shape in (TokenShape.WORD, TokenShape.SIGN))
    return not _LABEL_COLON.search(unquoted) and not _SIGNS_OF_PROSE.search(unquoted)
