"""A vocabulary as the articles that a table or a page is written from. `assembly` reads them back."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import TypeGuard

from bridge.carriers.table.header import Column
from bridge.lists import articles
from bridge.lists.articles import DATES, ONLY_REFERRED_TO, TYPE_NAMES, Article, Statement, Type, column_of, label_column
from bridge.lists.assembly import Fact, anchors
from bridge.lists.citations import Directory, cite_outside
from bridge.lists.residue import Remark, Setting
from bridge.lists.values import escaped, first_escaped
from bridge.model.kinds import DOWNWARD, UPWARD, LabelKind, LabelRole
from bridge.model.references.hierarchy import CODED_SCHEMES
from bridge.model.references.keys import propose_key
from bridge.model.vocabulary import Entry, Label, Link, Note, Scheme, Vocabulary
from bridge.run import Run


@dataclass(frozen=True)
class Style:
    """Where a table and a page differ."""

    order: Callable[[Column], tuple[int, ...]]
    """The place of a column in a row, or of a mark in an entry."""
    shows: Callable[[Entry, Fact], bool]
    """A fact that it does not show must follow from those that it does."""
    is_page: bool


class Describer:
    def __init__(self, vocabulary: Vocabulary, style: Style, run: Run) -> None:
        self.directory = Directory(vocabulary.entries)
        self._vocabulary, self._style, self._run = vocabulary, style, run
        self._order = cache(style.order)
        self._by_key = vocabulary.by_key()
        schemes = Directory(vocabulary.schemes)
        self._schemes = {each.key: schemes.cite(each) for each in vocabulary.schemes} if vocabulary.schemes[1:] else {}
        self._coded = {each.key for each in vocabulary.schemes if each.kind in CODED_SCHEMES and not style.is_page}
        self._base = commonest(each.base for each in vocabulary if not each.uri) if vocabulary.schemes else ""
        self._has_equal_languages = (
            bool(vocabulary.schemes)
            and any(map(_has_equal_languages, vocabulary.entries))
            and not any(_is_equivalent(label) for entry in vocabulary.entries for label in entry.labels)
        )
        self._cited: dict[str, str] = {}

    def article(self, item: Scheme | Entry) -> Article:
        """Its first statement is its type."""
        facts = self._facts(item)
        identity = self._identity(item)
        article = Article(identity + [statement for statement, _ in facts], number=item.number, id=item.id)
        keeps = self._run.keeps
        article.remarks += [Remark(each) for each in self._settings(item, facts) if keeps(each.name)]
        article.remarks += [Remark(each) for each in item.residue if keeps(each.name)]
        article.remarks += self._details(facts)
        return article

    def _identity(self, item: Scheme | Entry) -> list[Statement]:
        name = TYPE_NAMES.get(Type(type(item), item.kind)) or TYPE_NAMES.get(Type(type(item), None), "concept")
        stated = [(articles.TYPE, ONLY_REFERRED_TO if isinstance(item, Entry) and item.only_referred_to else name)]
        for column, value in ((articles.URI, item.uri), (articles.ID, item.id)):
            if value and (not self._style.is_page or self._run.keeps(column.key)):
                stated.append((column, escaped(value, "\n")))
        if isinstance(item, Entry):
            stated += [(articles.CODE, escaped(code, "\n")) for code in item.notations]
            if item.scheme in self._schemes:
                stated.append((articles.SCHEME, self._schemes[item.scheme]))
            if item.deprecated:
                stated.append((articles.DEPRECATED, "да" if self._style.is_page else "yes"))
        return [Statement(*each) for each in stated]

    def _facts(self, item: Scheme | Entry) -> list[tuple[Statement, Fact]]:
        facts: list[Fact] = [*item.labels, *item.notes]
        if isinstance(item, Entry):
            facts = [fact for fact in (*facts, *item.links) if self._style.shows(item, fact)]
        stated = [(self._statement(fact), fact) for fact in facts]
        headword = item.headword() if self._style.is_page else None
        stated.sort(key=lambda pair: (pair[1] is not headword, self._order(pair[0].column)))
        if isinstance(item, Entry) and not self._style.is_page and any(map(_is_equivalent, item.labels)):
            return self._with_equivalents_as_terms(stated)
        return stated

    def _with_equivalents_as_terms(self, stated: list[tuple[Statement, Fact]]) -> list[tuple[Statement, Fact]]:
        """People look for an English term under prefLabel@en. It goes there if it would be read back as it is."""
        moved = [
            (
                each._replace(column=column_of("labels", fact.role, fact.language)) if _is_equivalent(fact) else each,
                fact,
            )
            for each, fact in stated
        ]
        moved.sort(key=lambda pair: self._order(pair[0].column))
        languages = articles.translated_into(each.column for each, _ in moved)
        labels = ((each.column, fact) for each, fact in moved if each.column.key in ("preferred", "alternative"))
        return (
            moved if all(_is_equivalent(fact) == (column.language in languages) for column, fact in labels) else stated
        )

    def _statement(self, fact: Fact) -> Statement:
        if isinstance(fact, Link):
            column, text = column_of("links", fact.kind), self.citation(fact.target)
        elif isinstance(fact, Note):
            column = column_of("notes", fact.kind, fact.language)
            text = escaped(fact.text, "\n" if self._style.is_page or fact.kind in articles.CLASS_NUMBERS else "")
            if fact.kind in DATES and articles.as_date(text) != text:
                text = first_escaped(text)
        else:
            column, text = label_column(fact), escaped(fact.text, "\n")
        shown = self._style.is_page and fact.mark.isalnum() and len(fact.mark) == 1 and self._run.keeps("link mark")
        return Statement(column, text, mark=fact.mark if shown else "")

    def citation(self, key: str) -> str:
        if key not in self._cited:
            if target := self._by_key.get(key):
                with_key = not (self._run.options.plain and (self._style.is_page or not target.uri))
                self._cited[key] = self.directory.cite(target, target.scheme in self._coded, with_key)
            else:
                self._cited[key] = cite_outside(key)
        return self._cited[key]

    def _settings(self, item: Scheme | Entry, facts: list[tuple[Statement, Fact]]) -> Iterable[Setting]:
        if item.key != (item.uri or (propose_key(item) if isinstance(item, Entry) else "scheme")):
            yield Setting("key", item.key)
        headword = item.headword()
        as_read = Scheme(labels=[fact for _, fact in facts if isinstance(fact, Label)])
        if headword and as_read.headword() is not headword:
            yield Setting("headword", articles.name_of(label_column(headword)))
        if (
            isinstance(item, Entry)
            and not (self._style.is_page or self._has_equal_languages)
            and _has_equal_languages(item)
        ):
            yield Setting("equivalents", "preferred")
        if item.kind and (Type(type(item), item.kind) not in TYPE_NAMES or getattr(item, "only_referred_to", False)):
            yield Setting("kind", item.kind)
        if self._vocabulary.schemes and item is self._vocabulary.schemes[0]:
            yield from self._shared_settings()
        elif not item.uri and item.base != self._base:
            yield Setting("base", item.base)

    def _shared_settings(self) -> Iterable[Setting]:
        if self._base:
            yield Setting("base", self._base)
        if self._has_equal_languages and not self._style.is_page:
            yield Setting("equivalents", "preferred")
        links = (link for entry in self._vocabulary.entries for link in entry.links)
        if {link.implied for link in links if link.kind in UPWARD or link.kind in DOWNWARD} == {True}:
            yield Setting("hierarchy", "codes")

    def _details(self, facts: list[tuple[Statement, Fact]]) -> list[Remark]:
        """What is said of single values: their marks, their residue, and a role that their column does not give."""
        keeps, preferred = (
            self._run.keeps,
            {each.column.language for each, _ in facts if each.column.key == "preferred"},
        )
        details: list[tuple[int, Remark]] = []
        for place, (statement, fact) in enumerate(facts):
            if isinstance(fact, Label) and articles.role_of(statement.column, preferred) is not fact.role:
                details += [(place, Remark(Setting("role", fact.role)))] * keeps(fact.origin or "label")
            if fact.mark and not (self._style.is_page and len(fact.mark) == 1 and fact.mark.isalnum()):
                details += [(place, Remark(Setting("mark", fact.mark)))] * keeps("link mark")
            if fact.residue:
                details += [(place, Remark(each)) for each in fact.residue if keeps(each.name)]
        on = anchors([statement for statement, _ in facts]) if details else []
        return [remark._replace(on=on[place]) for place, remark in details]


def _is_equivalent(fact: Fact) -> TypeGuard[Label]:
    return isinstance(fact, Label) and fact.kind is LabelKind.FOREIGN_EQUIVALENT and fact.role is not LabelRole.HIDDEN


def _has_equal_languages(entry: Entry) -> bool:
    """It has headwords in several languages, and not one headword with its equivalents."""
    return (
        len(
            {
                each.language
                for each in entry.labels
                if each.kind is LabelKind.PLAIN and each.role is LabelRole.PREFERRED
            }
        )
        > 1
    )


def commonest(values: Iterable[str]) -> str:
    return next((value for value, _ in Counter(values).most_common(1)), "")


def column_order(run: Run) -> dict[tuple[str, str], int]:
    """The place of each column in `mappings/table.toml`."""
    names = run.mapping("table")["names"]
    keys = ((section, key) for section, each in names.items() for key in each)
    return {key: place for place, key in enumerate(keys)}
