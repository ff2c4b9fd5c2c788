"""Gathers a table's rows into articles: an entry may take several rows, and a row may name several levels."""

from collections import defaultdict
from collections.abc import Iterable

from bridge.carriers.rows import Row
from bridge.carriers.table import header
from bridge.carriers.table.header import NO_LANGUAGE, Column
from bridge.findings import RecordError
from bridge.lists import articles, body, residue, values
from bridge.lists.articles import CLASS_NUMBERS, CODE, ID, SCHEME, TYPE, URI, Article, Statement
from bridge.lists.assembly import assembled
from bridge.lists.body import Cell, FilledRow
from bridge.lists.residue import Remark
from bridge.model import languages
from bridge.model.kinds import UPWARD, LabelKind
from bridge.model.spelling import fold_spelling
from bridge.model.vocabulary import Vocabulary
from bridge.run import Run

_TRANSLATION = LabelKind.FOREIGN_EQUIVALENT


def read(rows: Iterable[Row], run: Run) -> Vocabulary:
    return assembled(_articles(rows, run), run, is_page=False)


def _articles(rows: Iterable[Row], run: Run) -> list[Article]:
    filled = body.filled_rows(rows, run.once(header.vocabulary_names), run)
    gathering = _Gathering(_languages(filled, run), run)
    for row in filled:
        body.begin(row.row, run)
        try:
            gathering.add(row)
        except RecordError as error:
            run.reject(error)
    return gathering.articles


def _languages(rows: list[FilledRow], run: Run) -> dict[Column, str]:
    """The language of each column of words. One that is not plainly Russian is in the language of the terms."""
    texts = defaultdict(list)
    for row in rows[:5_000]:
        for column, _, text in row.cells:
            if column and (articles.has_language(column) or header.names_the_items(column)):
                texts[column].append(text)
    stated = articles.stated_language(run)
    found = {column: column.language or stated or "" for column in texts}
    if stated is None:
        found |= {column: "ru" for column in texts if not column.language and articles.is_russian(texts[column])}
    of_terms = {found[column] for column in texts if header.names_the_items(column)} - {"", NO_LANGUAGE}
    fallback = of_terms.pop() if len(of_terms) == 1 else stated or ""
    settled = {column: language for column, language in found.items() if language or column.key == _TRANSLATION}
    return defaultdict(lambda: fallback, settled)


class _Gathering:
    def __init__(self, languages: dict[Column, str], run: Run) -> None:
        self.articles: list[Article] = []
        self._languages, self._run = languages, run
        self._by_identity: dict[tuple[object, ...], Article] = {}
        self._said: dict[Article, set[Statement | Remark]] = {}
        self._path: dict[int, Article] = {}
        """The latest article at each level."""
        self._last: Article | None = None

    def add(self, row: FilledRow) -> None:
        levels: dict[int, Article] = {}
        own = Article(number=row.row.number, id=values.unescaped(row.get("id")))
        self._run.id = own.id
        language = self._language_of(row.get("language"))
        ordinals = {column.ordinal for column, _, _ in row.cells if column and column.key == "level"} - {None}
        depth = None
        for cell in row.cells:
            column = cell.column
            if column and column.ordinal in ordinals and column.ordinal is not None and column.key in ("level", "code"):
                self._add_cell(cell, language, levels.setdefault(column.ordinal, Article(number=own.number)))
            elif column and column.key == "level" and cell.text.isdecimal() and len(cell.text) < 9:
                depth = int(cell.text)
            elif not (column and column.key == "language" and language):
                self._add_cell(cell, language, own)
        above = self._descend(levels, own)
        if depth is not None:
            self._last = self._at_level(depth, own)
        elif above and _terms(own) in ({}, _terms(above)):
            self._merge(own, above)
            self._last = above
        else:
            own.parent = above
            self._last = self._placed(own)

    def _language_of(self, name: str) -> str:
        column = self._run.once(header.vocabulary_names).column(name) if name else None
        return column.language if column else name if languages.is_tag(name) and len(name.split("-")[0]) < 4 else ""

    def _add_cell(self, cell: Cell, language: str, article: Article) -> None:
        column, name, text = cell
        if column is None or column.key == "language" or (column.key == "level" and column.ordinal is None):
            article.remarks.append(Remark(residue.of_column(name, text)))
        elif column.key == "residue":
            article.remarks += [residue.parsed(line, self._run) for line in residue.lines(text)]
        else:
            default = language or self._languages[column]
            if column.key == "level":
                column = Column("labels", "preferred", column.language)
            stated = articles.in_language(column, default)
            article.statements += [Statement(stated, value, name) for value in _values(column, text)]

    def _descend(self, levels: dict[int, Article], own: Article) -> Article | None:
        """The article of the row's last level. A blank cell to the left of a level repeats the one above it."""
        above = None
        for place, (level, article) in enumerate(sorted(levels.items()), 1):
            is_last = place == len(levels) and _terms(own) in ({}, _terms(article))
            above = self._at_level(level, article, own if is_last else article)
        return above

    def _at_level(self, level: int, article: Article, coded: Article | None = None) -> Article:
        while self._path and next(reversed(self._path)) >= level:
            self._path.popitem()
        article.parent = next(reversed(self._path.values()), None)
        name = (article.parent, fold_spelling(next(iter(_terms(article).values()), "")))
        known, code = self._by_identity.get(name), (coded or article).get(CODE)
        if known and name[1] and (not code or known.get(CODE) in ("", code)):
            self._merge(article, known)
        else:
            known = self._by_identity[name] = article
            self.articles.append(article)
        self._path[level] = known
        return known

    def _placed(self, article: Article) -> Article:
        """A row continues an earlier entry if it repeats that entry's identifiers, or its term, or has neither."""
        stated = {each.column: each.text for each in reversed(article.statements) if each.column.section == "entry"}
        handles = [(column, stated[column]) for column in (URI, ID, CODE) if column in stated]
        terms = _terms(article)
        if not (handles or terms or TYPE in stated):
            return self._continued(article)
        term = next(iter(terms.items()), None)
        key = article.settings().get("key") if article.remarks else None
        context = (stated.get(TYPE), stated.get(SCHEME), article.parent, key)
        identity = (*context, *handles) if handles else (*context, term)
        known = self._by_identity.get(identity)
        if known and all(_terms(known).get(language, text) == text for language, text in terms.items()):
            self._merge(article, known)
            return known
        self.articles.append(article)
        self._by_identity[identity] = article
        if TYPE not in stated:
            for partial in (*handles, term):
                self._by_identity.setdefault((*context, partial), article)
        return article

    def _continued(self, article: Article) -> Article:
        if self._last is None:
            raise RecordError("no-term", "the row has no term, code or identifier")
        if not article.statements and not any(each.on or each.fact[0] != residue.TABLE for each in article.remarks):
            raise RecordError("no-term", "the row has no term, code or identifier, and nothing else that we know")
        if any(column.section == "notes" or column.key in UPWARD for column, *_ in article.statements):
            self._run.warn("row-continued", "the row has no term, and was read as part of the entry above it")
        self._last.statements += article.statements
        self._last.remarks += article.remarks
        return self._last

    def _merge(self, article: Article, into: Article) -> None:
        if into not in self._said:
            self._said[into] = {*map(_unnamed, into.statements), *into.remarks}
        said = self._said[into]
        into.statements += [each for each in article.statements if _unnamed(each) not in said]
        into.remarks += [each for each in article.remarks if each not in said]
        into.id = into.id or article.id
        said.update(map(_unnamed, article.statements), article.remarks)


def _unnamed(statement: Statement) -> Statement:
    return statement._replace(origin="")


def _terms(article: Article) -> dict[str, str]:
    """Its preferred label in each language. They come early, so a long article is not searched to its end."""
    terms: dict[str, str] = {}
    for statement in article.statements[:200]:
        if statement.column.key == "preferred":
            terms.setdefault(statement.column.language, statement.text)
    return terms


def _values(column: Column, cell: str) -> list[str]:
    if column.section == "links":
        return values.split_lines(cell)
    if column.key == "preferred":
        return values.split(cell.replace("\n", " "))
    if column.section == "labels" or column.key in CLASS_NUMBERS:
        return values.split_list(cell)
    return values.split(cell) if column.section == "notes" or column == CODE else [cell]
