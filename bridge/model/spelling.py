"""Ways in which one term is spelled differently: case, ё, spacing, and Latin letters for Cyrillic."""

import re
import unicodedata

LATIN_TWINS = "ABCEHKMOPTXaceopxy"
CYRILLIC_TWINS = "АВСЕНКМОРТХасеорху"
TO_CYRILLIC = str.maketrans(LATIN_TWINS, CYRILLIC_TWINS)
TO_LATIN = str.maketrans(CYRILLIC_TWINS, LATIN_TWINS)

_LATIN_LETTER = re.compile("[a-z]")
_CYRILLIC_LETTER = re.compile("[а-я]")
_FOLDED_TWINS = str.maketrans(LATIN_TWINS.lower(), CYRILLIC_TWINS.lower())


def fold_spelling(text: str) -> str:
    """A key that is equal for terms that differ only in spelling.

    Latin look-alikes are folded only beside Cyrillic letters, so that `cop` and `сор` stay two words.
    """
    key = " ".join(unicodedata.normalize("NFC", text).casefold().split()).replace("ё", "е")
    if _LATIN_LETTER.search(key) and _CYRILLIC_LETTER.search(key):
        return key.translate(_FOLDED_TWINS)
    return key
