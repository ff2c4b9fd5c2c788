"""Cuts the lines of a printed thesaurus into entries, and each entry into the sections that its marks open.

Indentation parts the entries, or else blank lines do. Where a page has neither, as in Appendix А of
GOST R 7.0.47, a bare line may be one more term or the next headword, and the marks around it decide.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise, zip_longest
from typing import NamedTuple

from bridge.carriers.lines import Line
from bridge.carriers.table.header import Column
from bridge.lists.thesaurus.conventions import is_page_number_or_rule, is_unfinished, measure_indent
from bridge.lists.thesaurus.marks import MarkedLine, Marks
from bridge.messages import Message
from bridge.model.kinds import USES
from bridge.model.spelling import fold_spelling
from bridge.run import Run

CODE_LINE = re.compile(r"=?\s*\d[\d. ,-]*")
"""A line of nothing but codes: `122770`, `06.70, 06.71`, `= 0435`."""

_LONGEST_PAGE_NUMBER = 4


class PrintedLine(NamedTuple):
    number: int
    text: str
    """Stripped, with its mark if it has one."""
    indent: int
    after_blank: bool
    marked: MarkedLine | None
    text_indent: int
    """Where the text after the mark begins."""


@dataclass(slots=True)
class MarkSection:
    """A mark and the lines that it governs."""

    column: Column | None
    mark: str
    texts: list[str] = field(default_factory=list)
    indents: list[int] = field(default_factory=list)
    """Where each of the texts begins on its line."""

    def add_line(self, text: str, indent: int) -> None:
        self.texts.append(text)
        self.indents.append(indent)


@dataclass(slots=True)
class PrintedEntry:
    sections: list[MarkSection]
    """The first has no mark: it is the headword and what stands directly below it."""
    number: int
    indent: int
    doubtful_lines: list[PrintedLine] = field(default_factory=list)
    """The lines that were read as terms, though each may be the next headword."""

    @property
    def head(self) -> list[str]:
        """The headword's line, and the unmarked lines below it."""
        return self.sections[0].texts

    @property
    def headword(self) -> str:
        return self.sections[0].texts[0]

    @property
    def marked_sections(self) -> list[MarkSection]:
        return self.sections[1:]


def split_into_entries(lines: Iterable[Line], run: Run) -> list[PrintedEntry]:
    """The entries of a page. Where the end of one stays in doubt, there is a warning."""
    marks = run.once(Marks)
    layout = _PageLayout(list(_measure_lines(lines, marks)), marks)
    entries = layout.split_entries()
    if any(entry.doubtful_lines for entry in entries):
        layout.learn_references(entries)
        entries = layout.split_entries()
    if len(entries) > 1:
        for entry in entries:
            _warn_of_doubtful_lines(entry, run)
    return entries


def _warn_of_doubtful_lines(entry: PrintedEntry, run: Run) -> None:
    for line in entry.doubtful_lines:
        message = Message(
            "line {line}: «{text}» was read as a term under «{headword}», but it may begin an entry",
            line=line.number,
            text=line.text,
            headword=entry.headword,
        )
        run.warn_of_input("entries-run-together", message)


def _measure_lines(lines: Iterable[Line], marks: Marks) -> Iterator[PrintedLine]:
    """Each line of text with its indent and mark. A page number or a rule counts as a blank line."""
    after_blank = False
    for line in lines:
        text = line.text.strip()
        is_blank = not text or is_page_number_or_rule(text)
        if not is_blank:
            indent, marked = measure_indent(line.text), marks.parse_line(text)
            text_indent = len((" " * indent + marked.mark).expandtabs()) if marked else indent
            yield PrintedLine(line.number, text, indent, after_blank, marked=marked, text_indent=text_indent)
        after_blank = is_blank


def _find_margin(lines: list[PrintedLine]) -> int:
    """The indent at which headwords begin. A title may stand further left."""
    headword_indents = Counter(
        line.indent
        for line, below in pairwise(lines)
        if not line.marked and below.marked and below.indent > line.indent
    )
    if headword_indents:
        return headword_indents.most_common(1)[0][0]
    return min((line.indent for place, line in enumerate(lines) if place == 0 or not line.marked), default=0)


class _PageLayout:
    """Learns how a page was typed, and by that tells its headwords from its other lines."""

    def __init__(self, lines: list[PrintedLine], marks: Marks) -> None:
        self._mark_places = marks.places
        self._margin = _find_margin(lines)
        marked = [line for line in lines if line.marked]
        half = len(marked) / 2
        self._has_indented_marks = bool(marked) and sum(line.indent > self._margin for line in marked) >= half
        self._has_lower_case_marks = sum(line.text[0].islower() for line in marked) > half
        self._lines = [line._replace(marked=None) if self._has_false_mark(line) else line for line in lines]
        self._is_indented = self._has_indented_marks or any(
            above.marked and not line.marked and line.indent > above.indent for above, line in pairwise(self._lines)
        )
        self._is_double_spaced = sum(line.after_blank for line in marked) > half
        self._is_parted_by_blanks = not self._is_double_spaced and self._has_paragraph_for_each_entry()
        self._terms_by_headword: dict[str, set[str]] = {}

    def _has_false_mark(self, line: PrintedLine) -> bool:
        """Whether a line such as `В ВИТАМИНЫ` is a headword, going by where and how this page prints its marks."""
        if not line.marked or line.indent > self._margin:
            return False
        if self._has_indented_marks:
            return line.after_blank or not line.text[0].islower()
        return self._has_lower_case_marks and line.marked.mark.strip().isalpha() and line.text[0].isupper()

    def _has_paragraph_for_each_entry(self) -> bool:
        """Whether blank lines part most entries. An entry has each mark once, so the commonest mark counts them."""
        line_columns = (line.marked.column if line.marked else None for line in self._lines)
        section_counts = Counter(column for column, _ in groupby(line_columns) if column)
        marked_paragraphs, is_counted = 0, False
        for line in self._lines:
            if line.after_blank:
                is_counted = False
            if line.marked and not is_counted:
                marked_paragraphs += 1
                is_counted = True
        return marked_paragraphs > 1 and marked_paragraphs > max(section_counts.values()) / 2

    def learn_references(self, entries: list[PrintedEntry]) -> None:
        """Remember the terms under each headword. References are mutual, so a second split can use them."""
        for entry in entries:
            terms = (fold_spelling(text) for section in entry.marked_sections for text in section.texts)
            self._terms_by_headword.setdefault(fold_spelling(entry.headword), set()).update(terms)

    def split_entries(self) -> list[PrintedEntry]:
        entries: list[PrintedEntry] = []
        for line, below in zip_longest(self._lines, self._lines[1:]):
            entry = entries[-1] if entries else None
            if self._is_alphabet_letter(line, below) or (entry and self._is_page_number(line, below, entry)):
                continue
            if entry and line.marked and not self._is_wrapped_line(line, entry.sections[-1]):
                column, mark, text = line.marked
                entry.sections.append(MarkSection(column, mark))
                if text:
                    entry.sections[-1].add_line(text, line.text_indent)
            elif not entry or self._is_headword(line, below, entry):
                head = MarkSection(None, "", [line.text], [line.indent])
                entries.append(PrintedEntry([head], line.number, line.indent))
            else:
                entry.sections[-1].add_line(line.text, line.indent)
        return entries

    def _is_alphabet_letter(self, line: PrintedLine, below: PrintedLine | None) -> bool:
        """Whether the line is a lone capital, such as the Н that heads the entries in Н."""
        if len(line.text) > 1 or not line.text.isupper() or not below or below.indent > self._margin:
            return False
        return (line.after_blank or below.after_blank) and not below.marked and below.text.upper()[0] == line.text

    def _is_page_number(self, line: PrintedLine, below: PrintedLine | None, entry: PrintedEntry) -> bool:
        """Whether the line is a small number that stands apart from the terms. Before the first mark it is a code."""
        section = entry.sections[-1]
        if len(line.text) > _LONGEST_PAGE_NUMBER or not line.text.isdecimal():
            return False
        if not section.column or not section.texts:
            return False
        next_line = below if below and not below.after_blank else None
        if next_line and line.indent <= self._margin and next_line.indent > line.indent:
            return False  # a headword such as 1917
        if self._is_indented:
            return line.indent not in (section.indents[0], section.indents[-1])
        return line.after_blank and not self._is_double_spaced and not (next_line and next_line.marked)

    def _is_wrapped_line(self, line: PrintedLine, section: MarkSection) -> bool:
        """Whether a line that seems to have a mark is more of the section above, and just begins with «в» or «с»."""
        if not (section.column and section.texts and line.marked):
            return False
        if line.indent >= section.indents[0]:
            return True
        if self._is_indented or section.column.section != "notes":
            return False
        reads_as_prose = line.marked.mark.strip().isalpha() and line.marked.text[:1].islower()
        return reads_as_prose and not _is_end_of_sentence(section.texts[-1])

    def _is_headword(self, line: PrintedLine, below: PrintedLine | None, entry: PrintedEntry) -> bool:
        """Whether an unmarked line begins a new entry, and is not more of `entry`."""
        if line.indent > self._margin:
            return line.after_blank and entry.indent > self._margin and not self._is_double_spaced
        is_code = CODE_LINE.fullmatch(line.text)
        if self._is_indented:
            return not is_code or bool(below and below.indent > self._margin and line.after_blank)
        section = entry.sections[-1]
        if is_code or line.text.startswith("(") or not section.texts:
            return False
        if line.after_blank and not self._is_double_spaced:
            return True
        if self._is_parted_by_blanks or is_unfinished(section.texts[-1]):
            return False
        return self._is_headword_by_marks(line, below, entry)

    def _is_headword_by_marks(self, line: PrintedLine, below: PrintedLine | None, entry: PrintedEntry) -> bool:
        """Decide on a page with no indents or blank lines, by the mark above the line, its case, and the mark below."""
        section = entry.sections[-1]
        column = section.column
        next_mark = below.marked if below else None
        if column is None or column.key == "use" or column.language:
            return True  # these govern one line
        if below and CODE_LINE.fullmatch(below.text):
            return True
        if column.section == "notes":
            return line.text.isupper() or (_is_end_of_sentence(section.texts[-1]) and next_mark is not None)
        if line.text.isupper() != section.texts[0].isupper():
            return True
        if next_mark is None:
            return False
        places = self._mark_places
        starts_over = places.get(next_mark.column, len(places)) <= places.get(column, -1)
        if starts_over or next_mark.column.key in USES:
            return True
        return self._is_headword_by_references(line, next_mark, entry)

    def _is_headword_by_references(self, line: PrintedLine, next_mark: MarkedLine, entry: PrintedEntry) -> bool:
        """Decide by whom the next mark's target refers back to. If nothing tells, add the line to the doubtful ones."""
        term = fold_spelling(line.text)
        referred_back_to = self._terms_by_headword.get(fold_spelling(next_mark.text), set())
        if term in self._terms_by_headword or fold_spelling(entry.headword) in referred_back_to:
            return False
        if term in referred_back_to or term in map(fold_spelling, entry.sections[-1].texts):
            return True
        # Where entries have codes, a line with no code below it is no headword.
        if not any(map(CODE_LINE.fullmatch, entry.head)):
            entry.doubtful_lines.append(line)
        return False


def _is_end_of_sentence(text: str) -> bool:
    return text.endswith((".", ")"))
