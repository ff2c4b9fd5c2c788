"""Reads the entries of a printed thesaurus."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, takewhile
from sys import intern

from bridge.carriers.lines import Line
from bridge.carriers.table.header import NO_LANGUAGE, Column
from bridge.findings import BridgeError
from bridge.lists import articles, residue, values
from bridge.lists.articles import CODE, RESIDUE, TYPE, TYPES, Article, Statement
from bridge.lists.assembly import assembled
from bridge.lists.thesaurus import layout, rubricator
from bridge.lists.thesaurus.conventions import (
    CODE_AFTER_HEADWORD,
    EQUIVALENT,
    LANGUAGE_SUFFIX,
    LINK_MARK,
    NO_HEADWORD,
    USE_AFTER_HEADWORD,
    Conventions,
)
from bridge.lists.thesaurus.layout import CODES, Block, Group, is_unfinished
from bridge.lists.thesaurus.marks import Marks
from bridge.lists.thesaurus.recognition import RUBRIC, is_no_preposition, is_rubricator
from bridge.model.kinds import UPWARD, EntryKind
from bridge.model.spelling import fold_spelling
from bridge.model.vocabulary import Vocabulary
from bridge.run import Run

_HEADWORD = Column("labels", "preferred")
_TITLE = re.compile(r"тезаурус|словарь|словник|рубрикатор|указатель|thesaurus|vocabulary", re.IGNORECASE)
_ONLY_IN_A_THESAURUS = {*UPWARD, "narrower", "species", "part", "related", "alternative", "type"}
_IMPRINT = re.compile(r"\b(?:19|20)\d\d\b|\A\(|\bизд", re.IGNORECASE)
_TITLE_LINES = 5
_SAMPLE = 2_000
_LONGEST_TERM = 1_000
_BROKEN_WORD = re.compile(r"[^\W\d_][-\u00ad]\Z")


def read(lines: Iterable[Line], run: Run) -> Vocabulary:
    lines = iter(lines)
    sample = list(islice(lines, _SAMPLE))
    has_codes_first = is_rubricator([line.text for line in sample if line.text.strip()])
    if has_codes_first and not _has_marks(sample, run.once(Marks)):
        return rubricator.read(chain(sample, lines), run)
    found, conventions = _articles(layout.blocks(chain(sample, lines), run), has_codes_first, run)
    if conventions.references == "added":
        found = _without_added_references(found)
    kind = TYPES[conventions.concepts].kind
    return assembled(found, run, kind if isinstance(kind, EntryKind) else None, is_page=True)


def _articles(blocks: list[Block], has_codes_first: bool, run: Run) -> tuple[list[Article], Conventions]:
    if not blocks:
        raise BridgeError("the printed thesaurus has no entries")
    reader = _Reader(blocks, has_codes_first, run)
    titles = list(takewhile(reader.is_title, blocks[:-1][:_TITLE_LINES]))
    found = [reader.article(block) for block in blocks[len(titles) :]]
    if titles or not found[0].get(TYPE):
        found.insert(0, reader.scheme(titles))
    return found, reader.conventions


def _has_marks(lines: list[Line], marks: Marks) -> bool:
    """Whether `code caption` lines are headwords. The notes on a card begin with «В рубрике…» too."""
    found = filter(None, (marks.split(line.text.strip()) for line in lines))
    return any(each.column.key in _ONLY_IN_A_THESAURUS and (each.is_named or is_no_preposition(each)) for each in found)


class _Reader:
    def __init__(self, blocks: list[Block], has_codes_first: bool, run: Run) -> None:
        self._run = run
        self._is_typed = any(group.column == TYPE for group in blocks[0].groups)
        self._has_codes_first = has_codes_first and not self._is_typed
        self._headwords = {fold_spelling(block.headword) for block in blocks}
        heads = ([text for _, text in block.groups[0].lines[:2]] for block in blocks)
        self._headwords |= {fold_spelling(" ".join(head)) for head in heads if head[1:] and self._wraps_headword(*head)}
        self._blocks = blocks
        self.conventions = self._conventions()

    def _conventions(self) -> Conventions:
        language = articles.stated_language(self._run)
        if language is None:
            language = "ru" if articles.is_russian(block.headword for block in self._blocks) else ""
        lines = (text for group in self._blocks[0].groups if group.column == RESIDUE for _, text in group.lines)
        stated = Article(remarks=[residue.parsed(line, Run()) for line in lines]).settings()
        language = stated.get("language", language)
        return Conventions(
            "" if language == NO_LANGUAGE else language,
            stated["concepts"] if stated.get("concepts") in TYPES else "descriptor",
            "preferred" if stated.get("equivalents") == "preferred" else EQUIVALENT,
            stated.get("references", "own"),
        )

    def is_title(self, block: Block) -> bool:
        """A bare line before the first entry that is centred, names a kind of vocabulary, or is a title's imprint."""
        first, text = self._blocks[0], block.headword
        has_code = CODE_AFTER_HEADWORD.search(text) or any(
            CODES.fullmatch(each) for _, each in block.groups[0].lines[1:]
        )
        if self._is_typed or block.groups[1:] or has_code or USE_AFTER_HEADWORD.search(text):
            return False
        is_imprint = block is not first and _IMPRINT.search(text)
        if not (block.indent != self._blocks[-1].indent or _TITLE.search(text) or is_imprint):
            return False
        groups = (group for each in self._blocks[:_SAMPLE] for group in each.groups[1:])
        return fold_spelling(text) not in {fold_spelling(term) for group in groups for _, term in group.lines}

    def scheme(self, titles: list[Block]) -> Article:
        lines = [text for block in titles for _, text in block.groups[0].lines]
        title = Statement(_HEADWORD._replace(language=self.conventions.language), " ".join(lines), "title")
        return Article([Statement(TYPE, "thesaurus"), *([title] if lines else [])])

    def article(self, block: Block) -> Article:
        self._run.begin()
        article = Article(number=block.number)
        self._run.number = article.number
        article.statements += self._head(block.groups[0])
        for group in block.groups[1:]:
            if group.column == RESIDUE:
                article.remarks += [residue.parsed(text, self._run) for _, text in group.lines]
            elif not group.lines:
                self._run.warn("empty-reference", f"nothing follows the mark «{group.mark.strip()}»")
            elif group.column:
                article.statements += self._statements(group.column, group)
        article.id = values.unescaped(article.get(articles.ID))
        self._run.ledger.fields.update(each.origin for each in article.statements)
        return article

    def _head(self, group: Group) -> Iterator[Statement]:
        """The headword, then the unmarked lines below it: codes, and a note."""
        headword, *below = (text for _, text in group.lines)
        while below and self._wraps_headword(headword, below[0]):
            headword = self._rejoined(headword, below.pop(0))
        codes = [text for text in below if CODES.fullmatch(text)]
        if self._has_codes_first and (rubric := RUBRIC.fullmatch(headword)):
            headword, codes = rubric["caption"], [rubric["code"], *codes]
        elif coded := CODE_AFTER_HEADWORD.search(headword):
            headword, codes = headword[: coded.start()], [coded[1], *codes]
        if reference := USE_AFTER_HEADWORD.search(headword):
            yield Statement(Column("links", "use"), headword[reference.end() :], reference[1])
            headword = headword[: reference.start()]
        if headword != NO_HEADWORD:
            stated = LANGUAGE_SUFFIX.search(headword)
            column = _HEADWORD._replace(language=stated[1] if stated else "")
            yield self._statement(column, headword[: stated.start()] if stated else headword, "headword")
        yield from _codes(codes)
        if words := [text for text in below if not CODES.fullmatch(text)]:
            note = self._prose(words)
            is_bracketed = note[0] == "(" and note[-1] == ")"
            column = Column("notes", "scope" if is_bracketed else "definition")
            yield self._statement(column, note[1:-1] if is_bracketed else note, "note")

    def _wraps_headword(self, headword: str, text: str) -> bool:
        if CODES.fullmatch(text) or len(headword) > _LONGEST_TERM:
            return False
        return is_unfinished(headword) or (headword.isupper() and text.isupper() and text[0] != "(")

    def _statements(self, column: Column, group: Group) -> Iterator[Statement]:
        origin = intern(group.mark.strip(" \t.:-–—").lower())
        if column.key == "preferred" and column.language and "@" not in origin:
            column = self.conventions.equivalent(column.language)
        if articles.is_prose(column):
            yield self._statement(column, self._prose([text for _, text in group.lines]), origin)
        else:
            for line in self._terms(group):
                is_list = column.section in ("labels", "notes")
                yield from (
                    self._statement(column, each, origin) for each in (values.split_terms(line) if is_list else [line])
                )

    def _statement(self, column: Column, text: str, origin: str) -> Statement:
        marked = LINK_MARK.search(text) if text.endswith("}") else None
        column = articles.in_language(column, self.conventions.language)
        return (
            Statement(column, text[: marked.start()], origin, marked[1]) if marked else Statement(column, text, origin)
        )

    def _terms(self, group: Group) -> list[str]:
        """One a line, except that a line which is set further in, or completes the line above, is a wrapped one."""
        (start, first), *rest = group.lines
        terms = [first]
        hangs = any(indent == start for indent, _ in rest)
        for indent, text in rest:
            last = terms[-1]
            is_set_in = indent > start and (hangs or (text[0].islower() and not last[0].islower()))
            if last.endswith(",") and self._is_entry(last[:-1]):
                terms[-1:] = [last[:-1], text]
            elif len(last) < _LONGEST_TERM and self._continues(last, text, is_set_in):
                terms[-1] = self._rejoined(last, text)
            else:
                terms.append(text)
        return terms

    def _continues(self, last: str, text: str, is_set_in: bool) -> bool:
        if self._is_entry(f"{last} {text}"):
            return not (self._is_entry(last) and self._is_entry(text))
        return (is_set_in or is_unfinished(last)) and not self._is_entry(last)

    def _is_entry(self, text: str) -> bool:
        return fold_spelling(text) in self._headwords

    def _prose(self, lines: list[str]) -> str:
        pieces = lines[:1]
        for text in lines[1:]:
            if _BROKEN_WORD.search(pieces[-1][-2:]):
                pieces[-1:] = [pieces[-1][: -1 if not _is_compound(pieces[-1]) else None], text]
            else:
                pieces += [" ", text]
        return "".join(pieces)

    def _rejoined(self, start: str, end: str) -> str:
        if not _BROKEN_WORD.search(start[-2:]):
            return f"{start} {end}"
        whole, hyphenated = start[:-1] + end, start + end
        if self._is_entry(whole) or self._is_entry(hyphenated):
            return whole if self._is_entry(whole) else hyphenated
        term = hyphenated if _is_compound(start) else whole
        self._run.warn("word-rejoined", f"a word broken at the end of a line was read as «{term}»")
        return term


def _is_compound(start: str) -> bool:
    """научно-, физико- and their like keep the hyphen."""
    return start[-4:].lower().endswith(("ко-", "но-", "го-")) and start[-6:-1].isalpha() and len(start) > 5


def _codes(lines: list[str]) -> Iterator[Statement]:
    """As in Appendix А: the entry's code, its subject codes, then its code in another thesaurus."""
    for place, text in enumerate(lines):
        if text.startswith("=") or place > 1:
            yield Statement(Column("notes", "citation"), text.lstrip("= "), "code in another thesaurus")
        elif place == 0:
            yield from (Statement(CODE, code, "code") for code in text.replace(",", " ").split())
        else:
            column = Column("notes", "subject-code")
            yield from (Statement(column, code, "subject code") for code in text.replace(",", " ").split())


def _without_added_references(found: list[Article]) -> list[Article]:
    """An entry that says only what its descriptors' «с» lines say was made for the page."""
    synonyms = {text for each in found for column, text, *_ in each.statements if column.key == "alternative"}

    def was_added(article: Article) -> bool:
        keys = {column.key for column, *_ in article.statements}
        is_bare = keys in ({"preferred", "use"}, {"preferred", "use-one-of"}) and not article.remarks
        return is_bare and any(text in synonyms for column, text, *_ in article.statements if column.key == "preferred")

    return [article for article in found if not was_added(article)]
