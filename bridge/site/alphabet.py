"""The alphabetical index of one language: its preferred and non-preferred terms, cut into pages."""

from typing import NamedTuple

from bridge.model.kinds import USES, LabelKind, LabelRole, LinkKind
from bridge.model.languages import strip_subtags
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Label
from bridge.site.collation import find_index_letter, make_filing_key
from bridge.site.contents import SiteContents

LINES_PER_PAGE = 400

# Keys of `[page]` in wording.toml.
_REFERRAL_WORDS = {LinkKind.USE: "use", LinkKind.USE_ONE_OF: "use_one_of", LinkKind.USE_TOGETHER: "use_together"}
_LANGUAGES_WITH_LATIN_FIRST = frozenset({"en", "de", "es", "fr", "it", "pt"})


class IndexTerm(NamedTuple):
    text: str
    key: str
    """The entry that the term links to. It is empty for a synonym, which has no page worth opening."""


class IndexLine(NamedTuple):
    """A preferred term, or a non-preferred one with what to use: «Горючее см. Топливо»."""

    term: IndexTerm
    referral: str = ""
    """The key in wording.toml of the words that lead to `targets`."""
    targets: tuple[IndexTerm, ...] = ()


class LetterBlock(NamedTuple):
    """A letter's lines, or as many of them as one page takes."""

    letter: str
    lines: list[IndexLine]
    is_continuation: bool


IndexPage = list[LetterBlock]


def build_index(contents: SiteContents, language: str) -> list[IndexPage]:
    """The pages of one language's index. A letter begins on a fresh page unless it fits whole on the last one."""
    pages: list[IndexPage] = [[]]
    room = LINES_PER_PAGE
    for letter, lines in _file_under_letters(_collect_lines(contents, language), language).items():
        for start in range(0, len(lines), LINES_PER_PAGE):
            block = LetterBlock(letter, lines[start : start + LINES_PER_PAGE], is_continuation=start > 0)
            if len(block.lines) > room:
                pages.append([])
                room = LINES_PER_PAGE
            pages[-1].append(block)
            room -= len(block.lines)
    return pages


def _file_under_letters(lines: list[IndexLine], language: str) -> dict[str, list[IndexLine]]:
    """Sort the lines, and group them by their first letters."""
    cyrillic_first = language not in _LANGUAGES_WITH_LATIN_FIRST
    keyed_lines = [(make_filing_key(line.term.text, cyrillic_first=cyrillic_first), line) for line in lines]
    lines_by_letter: dict[str, list[IndexLine]] = {}
    for filing_key, line in sorted(keyed_lines, key=lambda keyed_line: keyed_line[0]):
        lines_by_letter.setdefault(find_index_letter(filing_key), []).append(line)
    return lines_by_letter


def _collect_lines(contents: SiteContents, language: str) -> list[IndexLine]:
    """The unsorted lines for a language's concepts, synonyms and ascriptors.

    The main index also takes the terms with no language, and the concepts that have no name in its language.
    """
    is_main_index = language == contents.index_languages[0]
    languages = {language, ""} if is_main_index else {language}
    lines: list[IndexLine] = []
    ascriptor_lines: dict[str, IndexLine] = {}
    concepts_by_synonym: dict[str, list[str]] = {}
    for key, entry in contents.entries.items():
        labels = [label for label in entry.labels if strip_subtags(label.language) in languages]
        names = list(dict.fromkeys(label.text for label in labels if label.role is LabelRole.PREFERRED))
        if isinstance(entry, Concept):
            if is_main_index and not names and any(label.role is LabelRole.PREFERRED for label in entry.labels):
                names = [_choose_term(entry, language).text]
            lines += [IndexLine(IndexTerm(name, key)) for name in names]
            for synonym in dict.fromkeys(label.text for label in labels if _is_indexed_synonym(label)):
                if synonym not in names:
                    concepts_by_synonym.setdefault(synonym, []).append(key)
        elif isinstance(entry, Ascriptor) and key not in contents.bare_ascriptors:
            for name in names:
                ascriptor_lines[name] = _build_ascriptor_line(name, entry, contents, language)
    for synonym, keys in concepts_by_synonym.items():
        ascriptor_line = ascriptor_lines.get(synonym)
        if ascriptor_line and set(keys) <= {target.key for target in ascriptor_line.targets}:
            continue  # the ascriptor's own line says the same
        targets = tuple(_choose_term(contents.entries[key], language) for key in keys)
        lines.append(IndexLine(IndexTerm(synonym, key=""), _REFERRAL_WORDS[LinkKind.USE], targets))
    return lines + list(ascriptor_lines.values())


def _build_ascriptor_line(name: str, ascriptor: Ascriptor, contents: SiteContents, language: str) -> IndexLine:
    term = IndexTerm(name, ascriptor.key)
    entries = contents.entries
    targets = tuple(_choose_term(entries[key], language) for key in ascriptor.targets(USES) if key in entries)
    if not targets:
        return IndexLine(term)
    first_use = next(link for link in ascriptor.links if link.kind in USES)
    return IndexLine(term, _REFERRAL_WORDS[first_use.kind], targets)


def _choose_term(entry: Entry, language: str) -> IndexTerm:
    """The entry's preferred label in this language; failing that, in any other; or else its notation or key."""
    preferred = [label for label in entry.labels if label.role is LabelRole.PREFERRED]
    best = min(preferred, key=lambda label: strip_subtags(label.language) != language, default=None)
    return IndexTerm(best.text if best else next(iter(entry.notations), entry.key), entry.key)


def _is_indexed_synonym(label: Label) -> bool:
    """An index form (ФОЛИЯ 115) is hidden everywhere else, but belongs in an index."""
    return label.role is LabelRole.ALTERNATIVE or label.kind is LabelKind.INDEX_FORM
