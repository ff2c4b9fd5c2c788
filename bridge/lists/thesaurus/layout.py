"""Cuts the lines of a printed thesaurus into entries, and each entry into the groups that its marks open.

Indentation parts the entries, or else blank lines do. Where a page has neither, as in Appendix А of
GOST R 7.0.47, a bare line may be one more term or the next headword, and the marks around it decide.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from bridge.carriers.lines import Line
from bridge.carriers.table.header import Column
from bridge.lists.thesaurus.marks import Marked, Marks
from bridge.lists.thesaurus.recognition import indent_of
from bridge.model.kinds import USES
from bridge.model.spelling import fold_spelling
from bridge.run import Run

CODES = re.compile(r"=?\s*\d[\d. ,-]*")

_FURNITURE = re.compile(r"[-–—]\s*\d+\s*[-–—]|[-=_*—─. ]{3,}|```\w*")
_UNFINISHED = re.compile(
    r"(?:[^\W\d_][-\u00ad]|[,+]| (?:и|или|для|на|по|при|из|от|без|под|над|об|со|of|and|for))\Z|\([^()]*\Z", re.I
)
_TAIL = 200


class PrintedLine(NamedTuple):
    number: int
    text: str
    indent: int
    after_blank: bool
    marked: Marked | None
    start: int
    """The column where the text after the mark begins."""


@dataclass(slots=True)
class Group:
    """A mark and the lines that it governs, each with the column where its text begins."""

    column: Column | None
    mark: str
    lines: list[tuple[int, str]]


@dataclass(slots=True)
class Block:
    """One entry. Its first group has no mark: it is the headword and what stands directly below it."""

    groups: list[Group]
    number: int
    indent: int
    doubtful: list[PrintedLine] = field(default_factory=list)

    @property
    def headword(self) -> str:
        return self.groups[0].lines[0][1]


def is_unfinished(text: str) -> bool:
    """It ends in a hyphen, a comma, a preposition or an open bracket."""
    return bool(_UNFINISHED.search(text[-_TAIL:]))


def is_furniture(text: str) -> bool:
    """A page number or a rule."""
    return bool(_FURNITURE.fullmatch(text))


def blocks(lines: Iterable[Line], run: Run) -> list[Block]:
    page = _Page(list(_printed(lines, run.once(Marks))), run.once(Marks))
    found = page.blocks()
    if any(block.doubtful for block in found):
        page.learn_from(found)
        found = page.blocks()
    for block in found[: len(found) if found[1:] else 0]:
        for each in block.doubtful:
            message = f"line {each.number}: «{each.text}» was read as a term under «{block.headword}»"
            run.warn_of_input("entries-run-together", f"{message}, but it may begin an entry")
    return found


def _printed(lines: Iterable[Line], marks: Marks) -> Iterator[PrintedLine]:
    after_blank = False
    for line in lines:
        text = line.text.strip()
        if text and not is_furniture(text):
            indent, marked = indent_of(line.text), marks.split(text)
            start = len((" " * indent + marked.mark).expandtabs()) if marked else indent
            yield PrintedLine(line.number, text, indent, after_blank, marked, start)
        after_blank = not text or is_furniture(text)


def _margin(lines: list[PrintedLine]) -> int:
    """Where headwords begin. A title may stand further left."""
    heads = Counter(
        line.indent
        for line, below in pairwise(lines)
        if not line.marked and below.marked and below.indent > line.indent
    )
    if heads:
        return heads.most_common(1)[0][0]
    return min((line.indent for place, line in enumerate(lines) if not (place and line.marked)), default=0)


class _Page:
    def __init__(self, lines: list[PrintedLine], marks: Marks) -> None:
        self._rank = marks.rank
        self._margin = _margin(lines)
        marked = [line for line in lines if line.marked]
        self._marks_are_indented = 2 * sum(line.indent > self._margin for line in marked) >= len(marked) > 0
        self._marks_are_small = 2 * sum(line.text[0].islower() for line in marked) > len(marked)
        self._lines = [line if self._may_have_mark(line) else line._replace(marked=None) for line in lines]
        self._is_indented = self._marks_are_indented or any(
            above.marked and not line.marked and line.indent > above.indent for above, line in pairwise(self._lines)
        )
        self._is_double_spaced = 2 * sum(line.after_blank for line in marked) > len(marked)
        self._is_spaced = not self._is_double_spaced and self._has_a_paragraph_for_each_entry()
        self._mentions: dict[str, set[str]] = {}

    def _may_have_mark(self, line: PrintedLine) -> bool:
        """В ВИТАМИНЫ is a headword if it stands where headwords do, or if this page prints its marks small."""
        if not line.marked or line.indent > self._margin:
            return True
        if self._marks_are_indented:
            return line.text[0].islower() and not line.after_blank
        return not (self._marks_are_small and line.marked.mark.strip().isalpha() and line.text[0].isupper())

    def _has_a_paragraph_for_each_entry(self) -> bool:
        """An entry has each mark once, so the commonest mark tells how many entries there are at least."""
        marks = (line.marked.column if line.marked else None for line in self._lines)
        opened = Counter(column for column, _ in groupby(marks) if column)
        paragraphs, counted = 0, False
        for line in self._lines:
            counted = counted and not line.after_blank
            if line.marked and not counted:
                paragraphs, counted = paragraphs + 1, True
        return paragraphs > 1 and 2 * paragraphs > max(opened.values())

    def learn_from(self, found: list[Block]) -> None:
        """References are mutual, so each entry tells which others there are."""
        for block in found:
            terms = (fold_spelling(text) for group in block.groups[1:] for _, text in group.lines)
            self._mentions.setdefault(fold_spelling(block.headword), set()).update(terms)

    def blocks(self) -> list[Block]:
        found: list[Block] = []
        for line, below in zip(self._lines, [*self._lines[1:], None], strict=False):
            if self._is_letter_of_the_alphabet(line, below) or (found and self._is_page_number(line, below, found[-1])):
                continue
            if found and line.marked and not self._is_inside_group(line, found[-1].groups[-1]):
                column, mark, text = line.marked
                found[-1].groups.append(Group(column, mark, [(line.start, text)] if text else []))
            elif not found or self._is_headword(line, below, found[-1]):
                found.append(Block([Group(None, "", [(line.indent, line.text)])], line.number, line.indent))
            else:
                found[-1].groups[-1].lines.append((line.indent, line.text))
        return found

    def _is_letter_of_the_alphabet(self, line: PrintedLine, below: PrintedLine | None) -> bool:
        """The А that heads the entries in А."""
        if len(line.text) > 1 or not line.text.isupper() or not below or below.indent > self._margin:
            return False
        return (line.after_blank or below.after_blank) and not below.marked and below.text.upper()[0] == line.text

    def _is_page_number(self, line: PrintedLine, below: PrintedLine | None, block: Block) -> bool:
        """A small number that is no code, since the marks have begun, and stands apart from the terms."""
        group = block.groups[-1]
        if len(line.text) > 4 or not line.text.isdecimal() or not group.column or not group.lines:
            return False
        if below and below.indent > line.indent <= self._margin and not below.after_blank:
            return False
        if self._is_indented:
            return line.indent not in (group.lines[0][0], group.lines[-1][0])
        return (
            line.after_blank and not self._is_double_spaced and not (below and below.marked and not below.after_blank)
        )

    def _is_inside_group(self, line: PrintedLine, group: Group) -> bool:
        """A wrapped line may begin with «в» or «с» too."""
        if group.column and group.lines and line.indent >= group.lines[0][0]:
            return True
        is_word = bool(line.marked and line.marked.mark.strip().isalpha() and line.marked.text[:1].islower())
        in_prose = group.column is not None and group.column.section == "notes" and not self._is_indented
        return is_word and in_prose and bool(group.lines) and group.lines[-1][1][-1] not in ".)"

    def _is_headword(self, line: PrintedLine, below: PrintedLine | None, block: Block) -> bool:
        if line.indent > self._margin:
            return line.after_blank and block.indent > self._margin and not self._is_double_spaced
        if self._is_indented:
            return not CODES.fullmatch(line.text) or bool(below and below.indent > self._margin and line.after_blank)
        group = block.groups[-1]
        if CODES.fullmatch(line.text) or line.text.startswith("(") or not group.lines:
            return False
        if line.after_blank and not self._is_double_spaced:
            return True
        if self._is_spaced or is_unfinished(group.lines[-1][1]):
            return False
        return self._follows_last_term(line, below, block)

    def _follows_last_term(self, line: PrintedLine, below: PrintedLine | None, block: Block) -> bool:
        group = block.groups[-1]
        column, next_mark = group.column, below.marked if below else None
        if column is None or column.key == "use" or column.language or (below and CODES.fullmatch(below.text)):
            return True
        if column.section == "notes":
            return line.text.isupper() or (group.lines[-1][1][-1] in ".)" and next_mark is not None)
        if line.text.isupper() != group.lines[0][1].isupper() or (next_mark and next_mark.column.key in USES):
            return True
        if next_mark is None:
            return False
        if self._rank.get(next_mark.column, len(self._rank)) <= self._rank.get(column, -1):
            return True
        return self._is_referred_to(line, next_mark, block)

    def _is_referred_to(self, line: PrintedLine, next_mark: Marked, block: Block) -> bool:
        """Whose is the next mark? Its target's entry refers back to its owner."""
        term, referrers = fold_spelling(line.text), self._mentions.get(fold_spelling(next_mark.text), set())
        if term in self._mentions or fold_spelling(block.headword) in referrers:
            return False
        if term in referrers or any(term == fold_spelling(text) for _, text in block.groups[-1].lines):
            return True
        if not any(CODES.fullmatch(text) for _, text in block.groups[0].lines):
            block.doubtful.append(line)
        return False
