"""The Latin form of a heading, by ALA-LC or GOST 7.79."""

import re
from dataclasses import replace
from functools import cache

from bridge.datafiles import load_vocab_table
from bridge.headings.coding import from_field, to_field
from bridge.headings.repairs import composed
from bridge.model.heading import Heading, HeadingKind, Part
from bridge.run import Run

SCHEMES = ("ala-lc", "gost-7.79")

_WORD = re.compile("[\u0400-\u052f]++(?:['’ʼ][\u0400-\u052f]++)*+")
_CYRILLIC = re.compile("[\u0400-\u052f]")
_STRESS = re.compile("(?<=[\u0400-\u052f])\u0301")
_LIGATURE = "\ufe20"
_MARKS = {
    language: re.compile(marks)
    for language, marks in {
        "bel": r"ў|(?:ав|ев|ов)іч\b|[сц]кі\b|\bдзя|\bдзі|\bці|ск\b",
        "ukr": r"[їєґ]|[цсз]ьк(?:ий|а|е|ого|ому|их)\b|[йь]ович\b|ець\b|[бпвмф]['’ʼ][яю]"
        r"|\b(?:олександр|володимир|микола|михайло|дмитро)\b",
        # Before 1918 і stood only before a vowel or й, and a word that ended in a consonant took ъ.
        "rus": r"[ѣѳѵ]|ъ\b|іи|\bроссі",
    }.items()
}
_ONLY_BELARUSIAN = re.compile(r"ў|цц[её]|аб['’ʼ][яе]|\b(?:горад|вобласць|раён|возера|саюз|беларуск(?:ая|ае|ай))\b")
_BULGARIAN = re.compile("ъ[бвгджзклмнпрстфхцчшщ]")
_BELARUSIAN_VOWELS = re.compile("[ыэё]")
_UKRAINIAN_I = re.compile("і(?![аеийоуюя])")
_I_BEFORE_CONSONANT = re.compile("і[бвгджзклмнпрстфхцчшщѳ]", re.IGNORECASE)
_OLD_RUSSIAN_ENDING = re.compile(r"(?:[кнхг]ій|[ое]ніе|ыя|аго|скія|ская|ское)\b")


def with_romanized(heading: Heading, run: Run) -> Heading:
    """The heading with its Latin form as one more variant, unless it has that form already."""
    scheme = run.options.romanize
    if not scheme or not _CYRILLIC.search(heading.label):
        return heading
    if _BULGARIAN.search(heading.label) and not _MARKS["rus"].search(heading.label.lower()):
        run.warn("not-romanized", f"«{heading.label}» gets no Latin form: it is Bulgarian, for which there is no table")
        return heading
    latin = romanized_heading(heading, scheme)
    if left := _CYRILLIC.findall(latin.label):
        letters = ", ".join(dict.fromkeys(left))
        run.warn("not-romanized", f"«{heading.label}» gets no Latin form: the {scheme} tables lack {letters}")
        return heading
    if any(composed(each.label) == latin.label for each in heading.variants):
        return heading
    return replace(heading, variants=[*heading.variants, latin])


def language_of(text: str) -> str:
    """`rus`, `ukr` or `bel`, as far as the spelling tells."""
    letters = text.lower()
    has_i = "і" in letters
    if _MARKS["rus"].search(letters):
        return "rus"
    if _ONLY_BELARUSIAN.search(letters) and "и" not in letters:
        return "bel"
    if _MARKS["ukr"].search(letters) and not _BELARUSIAN_VOWELS.search(letters):
        return "ukr"
    if "ў" in letters or (has_i and "и" not in letters and _MARKS["bel"].search(letters)):
        return "bel"
    if not has_i or ("и" in letters and _BELARUSIAN_VOWELS.search(letters)):
        return "rus"
    if _BELARUSIAN_VOWELS.search(letters):
        return "bel"
    return "rus" if _OLD_RUSSIAN_ENDING.search(letters) and not _UKRAINIAN_I.search(letters) else "ukr"


def romanized(text: str, scheme: str, language: str) -> str:
    text = _STRESS.sub("", composed(text))
    all_capitals = text.isupper() and any(len(word) > 1 for word in _WORD.findall(text))

    def latin(match: re.Match[str]) -> str:
        # An initial is a capitalized word even among capitals: ЩУКИН, Ю. is SHCHUKIN, Yu.
        is_initial = len(match[0]) == 1 and (not all_capitals or text.startswith(".", match.end()))
        return _word(match[0], scheme, language, in_capitals=match[0].isupper() and not is_initial)

    return _WORD.sub(latin, text)


def romanized_heading(heading: Heading, scheme: str) -> Heading:
    language = language_of(heading.label)
    latin = Heading(heading.kind, [Part(role, romanized(text, scheme, language)) for role, text in heading.parts])
    # In Latin letters most indexes are no longer indexes, and the designation is a plain title.
    return from_field(to_field(latin), punctuated=False) if latin.kind is HeadingKind.DESIGNATION else latin


def _word(word: str, scheme: str, language: str, in_capitals: bool) -> str:
    if scheme == "ala-lc":
        word = word[:1] + word[1:].rstrip("ъЪ")  # ALA-LC leaves out a final hard sign
    letters = _letters(scheme, language)
    spelled = [letters.get(each.lower(), each) for each in word]
    pieces = []
    for place, (letter, latin) in enumerate(zip(word, spelled, strict=True)):
        if latin == "cz" and "".join(spelled[place + 1 : place + 2]).startswith(("e", "i", "j", "y")):
            latin = "c"
        if scheme == "gost-7.79" and language == "rus" and _I_BEFORE_CONSONANT.match(word, place):
            latin = "i`"  # міръ, which is another word than миръ
        if letter.isupper():
            # Both letters under a ligature are capitals, and so is a digraph within an acronym: ЦНИИ, СибЦНТИ.
            is_among_capitals = (
                in_capitals or word[place + 1 : place + 2].isupper() or (place and word[place - 1].isupper())
            )
            latin = latin.upper() if is_among_capitals or _LIGATURE in latin else latin.capitalize()
        pieces.append(latin)
    return "".join(pieces)


@cache
def _letters(scheme: str, language: str) -> dict[str, str]:
    tables = load_vocab_table("headings/romanization")[scheme]
    return {
        letter: latin
        for table in (tables["rus"], tables.get(language, tables["rus"]))
        for letter, latin in zip(table["from"].split(), table["to"].split(), strict=True)
    }
