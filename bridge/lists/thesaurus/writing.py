"""Prints a vocabulary as GOST 7.25 does: each headword, then its code, notes, synonyms and references."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from bridge.carriers.table.header import NO_LANGUAGE, Column
from bridge.lists import articles, values
from bridge.lists.articles import CODE, RESIDUE, TYPE, TYPE_NAMES, Article, Statement, Type, label_column
from bridge.lists.citations import headword
from bridge.lists.description import Describer, Style, column_order, commonest
from bridge.lists.residue import Remark, Setting
from bridge.lists.thesaurus.conventions import (
    CODE_AFTER_HEADWORD,
    EQUIVALENT,
    LANGUAGE_SUFFIX,
    LINK_MARK,
    NO_HEADWORD,
    USE_AFTER_HEADWORD,
    Conventions,
)
from bridge.lists.thesaurus.layout import is_furniture, is_unfinished
from bridge.lists.thesaurus.marks import Marks
from bridge.lists.thesaurus.recognition import RUBRIC
from bridge.model import languages
from bridge.model.kinds import DOWNWARD, UPWARD, USES, LabelRole, LinkKind
from bridge.model.references.hierarchy import CODED_SCHEMES
from bridge.model.references.keys import propose_key
from bridge.model.spelling import fold_spelling
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Label, Link, Note, Vocabulary
from bridge.run import Run

_MARGIN = "    "
_WIDTH = 100
_MUTUAL = UPWARD | DOWNWARD | {LinkKind.RELATED}
_PLAIN_CODE = re.compile(r"\d[\d.]*")
_BETWEEN_WORDS = re.compile(r"(?<=[^\s\u00ad-]) (?=[^\W\d_])")


def write(vocabulary: Vocabulary, run: Run) -> Iterator[str]:
    page = _Page(vocabulary, run)
    for place, article in enumerate(page.articles()):
        yield ("\n" if place else "") + "".join(f"{line}\n" for line in page.lines(article))


class _Page:
    def __init__(self, vocabulary: Vocabulary, run: Run) -> None:
        self._vocabulary, self._run, self._marks = vocabulary, run, run.once(Marks)
        self._describer = Describer(vocabulary, Style(self._order, _is_shown, is_page=True), run)
        self._headwords = {fold_spelling(headword(entry)) for entry in vocabulary.entries}
        self._cited = {link.target for entry in vocabulary.entries for link in entry.links if not link.implied}
        self._conventions = _conventions(vocabulary)
        self._mark = cache(self._mark_of)

    def _order(self, column: Column) -> tuple[int, ...]:
        """Notes, equivalents, synonyms, references (GOST 7.25); marks in their own order, and before names."""
        is_equivalent = column.key in ("preferred", EQUIVALENT)
        section = ("notes", "labels", "links").index(column.section)
        rank = self._marks.rank.get(column._replace(language=""), len(self._marks.rank))
        place = self._run.once(column_order)[column.section, column.key]
        return section, not is_equivalent, rank, place, *column.language.encode()

    def articles(self) -> Iterator[Article]:
        vocabulary = self._vocabulary
        entries = [entry for entry in vocabulary.entries if not self._goes_without_saying(entry)]
        described = [self._described(entry) for entry in entries]
        if self._conventions.references == "added":
            described += self._references()
            described.sort(key=lambda article: fold_spelling(self._headline(article)[0]))
        described[:0] = map(self._describer.article, vocabulary.schemes)
        if described:
            first = described[0]
            if not first.get(TYPE):
                first.statements.insert(0, Statement(TYPE, self._usual_type(first)))
            first.remarks += [Remark(each) for each in self._exceptions(described) if self._run.keeps(each.name)]
        return iter(described[1:] if _begins_with_a_blank_thesaurus(described, self._run) else described)

    def _exceptions(self, described: list[Article]) -> Iterator[Setting]:
        guess = "ru" if articles.is_russian(self._headline(article)[0] for article in described) else ""
        for name, value, usual in zip(Conventions._fields, self._conventions, Conventions(guess), strict=True):
            if value != usual:
                yield Setting(name, value or NO_LANGUAGE)

    def _usual_type(self, article: Article) -> str:
        is_ascriptor = any(column.key in USES for column, *_ in article.statements)
        return self._conventions.ascriptors if is_ascriptor else self._conventions.concepts

    def _described(self, entry: Entry) -> Article:
        article = self._describer.article(entry)
        text = headword(entry)
        # With no type, a number may pass for a code, a letter for a section, and a «см» for one that we added.
        is_mistakable = len(text) < 2 or not any(map(str.isalpha, text))
        is_mistakable |= self._conventions.references == "added" and isinstance(entry, Ascriptor)
        if article.get(TYPE) == self._usual_type(article) and not is_mistakable:
            del article.statements[0]
        return article

    def _goes_without_saying(self, entry: Entry) -> bool:
        """A term that has no entry in the source gets none on the page, if the references to it say all there is."""
        text = headword(entry)
        if not entry.only_referred_to or not all(link.implied for link in entry.links) or entry.key not in self._cited:
            return False
        bare = Concept(key=propose_key(entry), scheme=entry.scheme, links=entry.links, only_referred_to=True)
        bare.labels = [Label(text, self._conventions.language), *(label for label in entry.labels if label.implied)]
        is_alone = (
            self._describer.directory.spellings.get(fold_spelling(text)) == 1 and len(self._vocabulary.schemes) == 1
        )
        return entry == bare and is_alone and not entry.base and bool(re.fullmatch(r"[^\W\d][^;,+<:]*", text))

    def _references(self) -> list[Article]:
        """A printed thesaurus leads from each synonym to its descriptor."""
        synonyms: defaultdict[str, dict[str, None]] = defaultdict(dict)
        column = Column("labels", "alternative", self._conventions.language)
        for concept in self._vocabulary.concepts():
            for label in concept.labels:
                if (
                    label_column(label) == column
                    and not label.implied
                    and fold_spelling(label.text) not in self._headwords
                ):
                    synonyms[label.text][self._describer.citation(concept.key)] = None
        return [
            Article(
                [
                    Statement(column._replace(key="preferred"), values.escaped(text, "\n")),
                    *(Statement(Column("links", "use-one-of" if len(uses) > 1 else "use"), each) for each in uses),
                ]
            )
            for text, uses in synonyms.items()
            if re.fullmatch(r"[^\W\d_][^;{}@]+", text)
        ]

    def _headline(self, article: Article) -> tuple[str, Statement | None]:
        head = next((each for each in article.statements if each.column.section != "entry"), None)
        if head is None or head.column.key != "preferred":
            return NO_HEADWORD, None
        text = head.text
        if any(each.search(text) for each in (CODE_AFTER_HEADWORD, USE_AFTER_HEADWORD, LANGUAGE_SUFFIX)):
            text = text.replace(" ", "{U+0020}")
        if is_furniture(text) or text == NO_HEADWORD:
            text = values.first_escaped(text)
        language = head.column.language
        suffix = "" if language == self._conventions.language else f" @{language or NO_LANGUAGE}"
        return _with_link_mark(text, head.mark) + suffix, head

    def lines(self, article: Article) -> Iterator[str]:
        headline, head = self._headline(article)
        yield headline
        statements = [each for each in article.statements if each is not head]
        code = next((each for each in statements if each.column == CODE), None)
        if code and _PLAIN_CODE.fullmatch(code.text) and not is_furniture(code.text):
            statements.remove(code)
            yield _MARGIN + code.text
        statements.sort(key=lambda each: each.column.section == "entry" and each.column != CODE)
        last: Statement | None = None
        for statement in (*statements, *(Statement(RESIDUE, str(each)) for each in article.remarks)):
            yield from self._printed(statement, last)
            last = statement

    def _printed(self, statement: Statement, last: Statement | None) -> Iterator[str]:
        column, text, _, link_mark = statement
        mark = self._mark(column)
        if column == TYPE:
            text = next(iter(self._run.mapping("table")["types"][text]), text)
        if column.section != "links" and column != RESIDUE and ";" in text and not articles.is_prose(column):
            text = text.replace(";", "{U+003B}") if values.split_terms(text) != [text] else text
        text = _with_link_mark(text, link_mark) if column != RESIDUE else text
        if not text[0].isalnum() or ":" in text:
            marked = self._marks.split(mark + text)
            text = text if marked and marked.text == text else values.first_escaped(text)
        if articles.is_prose(column):
            first, *rest = _wrapped(text, _WIDTH - len(_MARGIN + mark))
            yield _MARGIN + mark + first
            yield from (_MARGIN + " " * len(mark) + line for line in rest)
        elif last and last.column == column and self._may_follow(last.text, text):
            yield _MARGIN + " " * len(mark) + text
        else:
            yield _MARGIN + mark + text

    def _may_follow(self, last: str, text: str) -> bool:
        """A mark stands only before the first of its group, unless the next term would be read as a wrapped line."""
        return not (is_unfinished(last) or is_furniture(text) or fold_spelling(f"{last} {text}") in self._headwords)

    def _mark_of(self, column: Column) -> str:
        usual = self._conventions.language if articles.has_language(column) else ""
        short = self._marks.written.get(column._replace(language=""))
        if short and column.language == usual:
            return f"{short} ".ljust(len(_MARGIN))
        code = languages.to_gost(column.language)
        marked = self._marks.split(f"{code}: ")
        if column.key == self._conventions.equivalents and marked and marked.column.language == column.language != "":
            return f"{code}: "
        names = self._run.mapping("table")["names"][column.section][column.key]
        name = next((each for each in names if not each.isascii()), next(iter(names), column.key))
        is_said = column.language == usual and column.key != "preferred"
        return f"{name}: " if is_said else f"{name}@{column.language or NO_LANGUAGE}: "


def _begins_with_a_blank_thesaurus(described: list[Article], run: Run) -> bool:
    """A page that opens with an ordinary entry is read as a thesaurus with no title, so that need not be said."""
    if len(described) < 2 or described[0].remarks or described[0].statements[1:]:
        return False
    if described[0].get(TYPE) not in (("thesaurus", "scheme") if run.options.plain else ("thesaurus",)):
        return False
    first = described[1]
    is_ordinary = not first.get(TYPE) and any(
        column.key in ("broader", "narrower", "related", "use") for column, *_ in first.statements
    )
    terms = (text for article in described[1:] for column, text, *_ in article.statements if column.key == "preferred")
    return (
        is_ordinary
        and not any(map(RUBRIC.fullmatch, terms))
        and not any(each.get(articles.SCHEME) for each in described)
    )


def _is_shown(entry: Entry, fact: Label | Note | Link) -> bool:
    """A reader cannot follow a reference backwards, so the page has both ends of the main ones."""
    return not fact.implied or (not entry.only_referred_to and (isinstance(fact, Label) or fact.kind in _MUTUAL))


def _conventions(vocabulary: Vocabulary) -> Conventions:
    entries = [entry for entry in vocabulary.entries if not entry.only_referred_to]
    language = commonest(label.language for item in entries or vocabulary if (label := item.headword()))
    concepts = commonest(
        TYPE_NAMES.get(Type(Concept, each.kind), "concept") for each in entries if isinstance(each, Concept)
    )
    translated = (label for entry in entries for label in entry.labels if label.role is LabelRole.PREFERRED)
    equivalents = commonest(label_column(label).key for label in translated if label.language != language)
    # A graph has no order and no entries for synonyms, so its page is sorted, and gets them.
    is_graph = bool(entries) and all((entry.uri or entry.base) and not entry.id for entry in entries)
    is_graph = is_graph and not any(scheme.kind in CODED_SCHEMES for scheme in vocabulary.schemes)
    return Conventions(
        language,
        concepts or "descriptor",
        "preferred" if equivalents == "preferred" else EQUIVALENT,
        "added" if is_graph else "own",
    )


def _with_link_mark(text: str, mark: str) -> str:
    if literal := LINK_MARK.search(text):
        text = f"{text[: literal.start()]} {{U+007B}}{literal[1]}}}"
    return f"{text} {{{mark}}}" if mark else text


def _wrapped(text: str, width: int) -> list[str]:
    """Lines break only where joining them with a blank gives the text back."""
    if len(text) <= width:
        return [text]
    first, *words = _BETWEEN_WORDS.split(text)
    lines = [first]
    for word in words:
        if len(lines[-1]) + len(word) < width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines
