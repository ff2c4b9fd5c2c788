"""Which preferred labels are headwords (100), and which are their foreign equivalents (600)."""

from collections import Counter
from collections.abc import Collection, Iterable

from bridge.model.kinds import LabelKind, LabelRole
from bridge.model.vocabulary import rank_language
from bridge.run import Run


def main_language(preferred: Iterable[str], entries: int, run: Run) -> str:
    """The user's choice; else Russian, if half the entries have it; else the commonest of these languages."""
    counts = Counter(preferred)
    chosen: str = run.mapping("folia")["headword_language"]
    if chosen or not counts or 2 * counts["ru"] >= entries:
        return chosen or "ru"
    return min(counts, key=lambda language: (-counts[language], rank_language(language)))


def headword_languages(usual: Collection[str] | None, preferred: Collection[str]) -> Collection[str]:
    """Those of an entry's preferred labels. Every title of a scheme is one, so `usual` is None there."""
    if usual is None or len(preferred) < 2:
        return preferred
    return [language for language in preferred if language in usual] or [min(preferred, key=rank_language)]


def usual_kind(role: LabelRole, language: str, preferred: Collection[str], heads: Collection[str]) -> LabelKind:
    """What a label is when no finer property says."""
    is_foreign = language not in heads and language in preferred and role is not LabelRole.HIDDEN
    return LabelKind.FOREIGN_EQUIVALENT if is_foreign else LabelKind.PLAIN
