"""Counts a language's letter pairs for `vocab/letter-pairs/`, by which encodings are told apart.

python -m tools.letter_pairs "Polish letter pairs, counted over …" aąbcć… < polish.txt > vocab/letter-pairs/pl.txt
"""

import math
import re
import sys
from collections import Counter
from itertools import pairwise

_EDGE = "_"
_MAX_COST = 9
_SMOOTHING = 10
"""Each letter gets this many more followers, shared out by their frequency, so that a short text rules out less."""


def count_pairs(text: str, alphabet: str) -> dict[tuple[str, str], float]:
    """Count the pairs in the words that the alphabet can spell. A word met 100 times counts as 10."""
    pairs: dict[tuple[str, str], float] = {}
    for word, count in Counter(re.findall(r"[^\W\d_]+", text.lower())).items():
        if set(word) <= set(alphabet):
            for pair in pairwise(_EDGE + word + _EDGE):
                pairs[pair] = pairs.get(pair, 0) + math.sqrt(count)
    return pairs


def format_rows(pairs: dict[tuple[str, str], float], alphabet: str) -> list[str]:
    """Give a row for each letter: the letter, and a digit for the cost of each letter after it."""
    letters = _EDGE + alphabet
    totals = {first: 1 + sum(pairs.get((first, second), 0) for second in letters) for first in letters}
    whole = sum(totals.values())
    rows = []
    for first in letters:
        counts = [pairs.get((first, second), 0) + _SMOOTHING * totals[second] / whole for second in letters]
        costs = [min(round(-math.log(count / sum(counts))), _MAX_COST) for count in counts]
        rows.append(f"{first} {''.join(map(str, costs))}")
    return rows


if __name__ == "__main__":
    title, letters_of_language = sys.argv[1:]
    rows_of_table = format_rows(count_pairs(sys.stdin.read(), letters_of_language), letters_of_language)
    print(f"# {title}", "# ru.txt explains the rows.", *rows_of_table, sep="\n")
