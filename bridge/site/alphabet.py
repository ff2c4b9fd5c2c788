"""The alphabetical index of one language: its preferred and non-preferred terms, cut into pages."""

from itertools import groupby
from typing import NamedTuple

from bridge.model.kinds import USES, LabelKind, LabelRole, LinkKind
from bridge.model.languages import strip_subtags
from bridge.model.vocabulary import Ascriptor, Concept, Label
from bridge.site.collation import initial, sort_key
from bridge.site.contents import Contents

LINES_A_PAGE = 400

_REFERRALS = {LinkKind.USE: "use", LinkKind.USE_ONE_OF: "use_one_of", LinkKind.USE_TOGETHER: "use_together"}
_LATIN_FIRST = frozenset({"en", "de", "es", "fr", "it", "pt"})


class Term(NamedTuple):
    text: str
    key: str


class Line(NamedTuple):
    term: Term
    """Its key is empty when the term has no entry worth opening."""
    referral: str = ""
    """For a non-preferred term, the name of the words that lead to `targets`."""
    targets: tuple[Term, ...] = ()


class Letter(NamedTuple):
    """A letter's lines, or as many as one page takes."""

    letter: str
    lines: list[Line]
    continued: bool


def index_pages(contents: Contents, language: str) -> list[list[Letter]]:
    """A letter begins on a fresh page unless it fits whole on the last one."""
    lines = _lines(contents, language)
    keys = [sort_key(line.term.text, language not in _LATIN_FIRST) for line in lines]
    order = sorted(range(len(lines)), key=keys.__getitem__)
    letters: dict[str, list[Line]] = {}
    for letter, places in groupby(order, lambda place: initial(keys[place])):
        letters.setdefault(letter, []).extend(lines[place] for place in places)
    pages: list[list[Letter]] = [[]]
    room = LINES_A_PAGE
    for letter, filed in letters.items():
        for start in range(0, len(filed), LINES_A_PAGE):
            part = filed[start : start + LINES_A_PAGE]
            if len(part) > room:
                pages.append([])
                room = LINES_A_PAGE
            pages[-1].append(Letter(letter, part, continued=start > 0))
            room -= len(part)
    return pages


def index_languages(contents: Contents) -> list[str]:
    """The commonest language is first. Its index takes in the terms that have no language."""
    return [each for place, each in enumerate(contents.languages) if each or not place] or [""]


def _lines(contents: Contents, language: str) -> list[Line]:
    leading = language == index_languages(contents)[0]
    accepted = {language, ""} if leading else {language}

    def term(key: str) -> Term:
        entry = contents.entries[key]
        preferred = [label for label in entry.labels if label.role is LabelRole.PREFERRED]
        best = min(preferred, key=lambda label: strip_subtags(label.language) != language, default=None)
        return Term(best.text if best else next(iter(entry.notations), key), key)

    lines: list[Line] = []
    referrals: dict[str, Line] = {}
    synonyms: dict[str, dict[str, None]] = {}
    for key, entry in contents.entries.items():
        labels = [label for label in entry.labels if strip_subtags(label.language) in accepted]
        names = dict.fromkeys(label.text for label in labels if label.role is LabelRole.PREFERRED)
        if isinstance(entry, Concept):
            if leading and not names and any(label.role is LabelRole.PREFERRED for label in entry.labels):
                names = {term(key).text: None}
            lines += [Line(Term(text, key)) for text in names]
            for label in labels:
                if _is_filed(label) and label.text not in names:
                    synonyms.setdefault(label.text, {})[key] = None
        elif isinstance(entry, Ascriptor) and key not in contents.mere_referrals:
            referral = next((_REFERRALS[link.kind] for link in entry.links if link.kind in USES), "")
            targets = tuple(term(each) for each in entry.targets(USES) if each in contents.entries)
            referrals |= {text: Line(Term(text, key), referral if targets else "", targets) for text in names}
    for text, keys in synonyms.items():
        if text not in referrals or keys.keys() - {each.key for each in referrals[text].targets}:
            lines.append(Line(Term(text, ""), "use", tuple(map(term, keys))))
    return lines + list(referrals.values())


def _is_filed(label: Label) -> bool:
    """An index form (115) is hidden everywhere but in an index."""
    return label.role is LabelRole.ALTERNATIVE or label.kind is LabelKind.INDEX_FORM
