"""Finds words in which a letter of one alphabet stands for its look-alike in the other (GOST 7.52 §4.1)."""

import re
from collections.abc import Iterator

from bridge.messages import Message
from bridge.model.spelling import CYRILLIC_TWINS, LATIN_TWINS

# Ukrainian and Belarusian і was long typed as Latin i.
_LATIN_TWINS, _CYRILLIC_TWINS = LATIN_TWINS + "Ii", CYRILLIC_TWINS + "Іі"
_TO_CYRILLIC, _TO_LATIN = str.maketrans(_LATIN_TWINS, _CYRILLIC_TWINS), str.maketrans(_CYRILLIC_TWINS, _LATIN_TWINS)
_CHANGE_OF_ALPHABET = re.compile("[A-Za-z][\u0400-\u04ff]|[\u0400-\u04ff][A-Za-z]")
_WORD = re.compile("[A-Za-z\u0400-\u04ff]+")
_ACRONYM_AND_WORD = re.compile("[A-Z]{2,}[а-яё]{4,}")


def describe_mixed_words(text: str) -> Iterator[Message]:
    """A message for each word such as `cварка`, with a Latin `c`. A word like `IBMсовместимый` is mixed on purpose."""
    if not _CHANGE_OF_ALPHABET.search(text):
        return
    for word in dict.fromkeys(_WORD.findall(text)):
        if not _ACRONYM_AND_WORD.fullmatch(word) and (message := _describe_mixed_word(word)):
            yield message


def _describe_mixed_word(word: str) -> Message | None:
    """Name the stray letters, and spell the word in one alphabet. None if it is not mixed, or cannot be so spelled.

    If either alphabet would do, the letters of the rarer one are the strays.
    """
    latin = [letter for letter in word if letter.isascii()]
    cyrillic = [letter for letter in word if not letter.isascii()]
    if not (latin and cyrillic):
        return None
    may_be_cyrillic, may_be_latin = set(latin) <= set(_LATIN_TWINS), set(cyrillic) <= set(_CYRILLIC_TWINS)
    if may_be_cyrillic and (not may_be_latin or len(latin) <= len(cyrillic)):
        return Message(
            "«{word}» has Latin {letters}; in one alphabet it is «{mended}»",
            word=word,
            letters=", ".join(dict.fromkeys(latin)),
            mended=word.translate(_TO_CYRILLIC),
        )
    if may_be_latin:
        return Message(
            "«{word}» has Cyrillic {letters}; in one alphabet it is «{mended}»",
            word=word,
            letters=", ".join(dict.fromkeys(cyrillic)),
            mended=word.translate(_TO_LATIN),
        )
    return None
