"""Writes a vocabulary as a table with only the columns that it needs."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain, zip_longest

from bridge.carriers.table import header
from bridge.carriers.table.header import NO_LANGUAGE, Column
from bridge.lists import articles, residue, values
from bridge.lists.articles import CLASS_NUMBERS, RESIDUE, TYPE, Article
from bridge.lists.assembly import Fact, unstated_kind
from bridge.lists.citations import headword
from bridge.lists.description import Describer, Style, column_order
from bridge.lists.residue import Remark
from bridge.model.kinds import DOWNWARD, UPWARD, USES, LinkKind
from bridge.model.references.implications import INVERSE
from bridge.model.residue import Residue
from bridge.model.vocabulary import Concept, Entry, Link, Vocabulary
from bridge.run import Run

# A spreadsheet's cell holds 32,767 characters.
_LONGEST_CELL = 30_000

Cells = dict[Column, list[str]]


def write(vocabulary: Vocabulary, run: Run) -> Iterator[list[str]]:
    order = _order(vocabulary, run)
    describer = Describer(vocabulary, Style(order, _shown(vocabulary), is_page=False), run)
    schemes = [describer.article(each) for each in vocabulary.schemes]
    if vocabulary.entries and len(schemes) == 1 and _goes_without_saying(schemes[0], vocabulary):
        schemes = []
    rows = [_cells(article, run) for article in chain(schemes, map(describer.article, vocabulary.entries))]
    columns = dict.fromkeys(column for row in rows for column in row)
    if not any(column.key == "preferred" for column in columns):
        columns[Column("labels", "preferred")] = None
    if _types_go_without_saying(rows, vocabulary):
        columns.pop(TYPE, None)
    shown = sorted(columns, key=order)
    yield _header(shown, rows, run)
    for row in rows:
        cells = [_pieces(column, row[column]) if column in row else () for column in shown]
        yield from map(list, zip_longest(*cells, fillvalue=""))


def _order(vocabulary: Vocabulary, run: Run) -> Callable[[Column], tuple[int, ...]]:
    """The mapping's order, with the headwords' language first, and columns that we do not know before the residue."""
    places = run.once(column_order)
    headwords = Counter(label.language for entry in vocabulary.entries if (label := entry.headword()))
    others = (fact.language for item in vocabulary for facts in (item.labels, item.notes) for fact in facts)
    spoken = dict.fromkeys([*(language for language, _ in headwords.most_common()), *others])
    languages = {language: place for place, language in enumerate(spoken)}

    def order(column: Column) -> tuple[int, ...]:
        if column == RESIDUE:
            return (len(places) + 1,)
        return places.get((column.section, column.key), len(places)), languages.get(column.language, 0)

    return order


def _shown(vocabulary: Vocabulary) -> Callable[[Entry, Fact], bool]:
    """A fact stands once where it can, so that one edit changes it: a parent is named, and its children are not."""
    concepts = {entry.key for entry in vocabulary.entries if isinstance(entry, Concept)}
    upward: dict[tuple[str, str], list[LinkKind]] = {}
    downward: Counter[tuple[str, str]] = Counter()
    for entry in vocabulary.concepts():
        for link in entry.links:
            if link.kind in UPWARD and link.target in concepts and not (link.implied and entry.only_referred_to):
                upward.setdefault((link.target, entry.key), []).append(INVERSE[link.kind])
            elif link.kind in DOWNWARD:
                downward[entry.key, link.target] += 1

    def shows(entry: Entry, fact: Fact) -> bool:
        if not isinstance(fact, Link):
            return not fact.implied
        if fact.implied and entry.only_referred_to:
            return False
        if fact.kind not in DOWNWARD:
            return not fact.implied or fact.kind in UPWARD or fact.kind is LinkKind.RELATED
        pair = (entry.key, fact.target)
        return bool(fact.mark or fact.residue) or upward.get(pair) != [fact.kind] or downward[pair] > 1

    return shows


def _goes_without_saying(scheme: Article, vocabulary: Vocabulary) -> bool:
    """Reading the entries alone would give this scheme."""
    entries = vocabulary.entries
    if scheme.statements[1:] or all(entry.uri for entry in entries):
        return False
    return not scheme.remarks and vocabulary.schemes[0].kind is unstated_kind(entries)


def _types_go_without_saying(rows: list[Cells], vocabulary: Vocabulary) -> bool:
    """With no types, a row that repeats an earlier one's term or identifier would be read as more of it."""
    if any(row[TYPE] != ["non-preferred" if any(each.key in USES for each in row) else "concept"] for row in rows):
        return False
    names = Counter(map(headword, vocabulary.entries))
    identified = [(each.uri, each.id, *each.notations[:1]) for each in vocabulary.entries]
    handles = Counter(handle for each in identified for handle in each if handle)
    is_told_apart = (
        any(own) or names[headword(each)] == 1 for each, own in zip(vocabulary.entries, identified, strict=True)
    )
    return "" not in names and max(handles.values(), default=1) == 1 and all(is_told_apart)


def _cells(article: Article, run: Run) -> Cells:
    cells: Cells = {}
    for column, text, *_ in article.statements:
        cells.setdefault(column, []).append(text)
    repeats: Counter[str] = Counter()
    for remark in article.remarks:
        if own := _own_column(remark, run):
            name, text = own
            repeats[name] += 1
            cells[Column("", name, ordinal=repeats[name])] = [text]
        else:
            cells.setdefault(RESIDUE, []).append(str(remark))
    return cells


def _own_column(remark: Remark, run: Run) -> tuple[str, str] | None:
    """A column that we did not know goes back into a column of its name, if it would be read the same again."""
    fact = remark.fact
    if remark.on or not isinstance(fact, Residue) or fact.format != residue.TABLE:
        return None
    name, text = residue.as_column(fact)
    is_same = name and text and "\r" not in text and residue.of_column(name, text.strip()) == fact
    return (name, text) if is_same and not run.once(header.vocabulary_names).column(name) else None


def _header(columns: list[Column], rows: list[Cells], run: Run) -> list[str]:
    worded = [column for column in columns if articles.has_language(column)]
    would_be_guessed = any(column.language for column in worded) or any(
        articles.is_russian(text for row in rows[:5_000] for text in row.get(column, ())) for column in worded
    )
    names = run.mapping("table")["names"]
    titles = []
    for column in columns:
        language = column.language or (NO_LANGUAGE if would_be_guessed and column in worded else "")
        title = next(iter(names[column.section][column.key]), column.key) if column.section else column.key
        titles.append(f"{title}@{language}" if language else title)
    return titles


def _pieces(column: Column, texts: list[str]) -> list[str]:
    """The cell, or several for successive rows if a spreadsheet could not hold it."""
    is_list = column.section in ("labels", "links") and column.key != "preferred"
    if not column.section or column.key in ("uri", "id", "scheme"):
        return texts
    join = values.joined_list if is_list or column.key in CLASS_NUMBERS else values.joined
    if len(cell := join(texts)) <= _LONGEST_CELL or not (is_list or column == RESIDUE):
        return [cell]
    pieces: list[list[str]] = [[]]
    size = 0
    for text in texts:
        size += len(text) + len(values.SEPARATOR)
        if size > _LONGEST_CELL and pieces[-1]:
            pieces.append([])
            size = len(text)
        pieces[-1].append(text)
    return list(map(join, pieces))
