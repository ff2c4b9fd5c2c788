"""Finds where a typed heading departs from the form that GOST 7.80 §4-9 asks for, and how it should be written.

The style of dashes and quotes, and the blanks around a sign, are free.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from bridge.headings import head_nouns, lexicon
from bridge.headings.parsing import parse_quietly
from bridge.headings.tokens import TokenShape, is_unpaired, tokenize
from bridge.messages import Message
from bridge.model.heading import Heading, HeadingKind, Part, Role

# Patterns look only at the start of a very long part.
_LONGEST_PERSONAL_NAME = 200
_LONGEST_CORPORATE_NAME = 300

_ORDINAL = re.compile(r"(?:№ ?)?(?P<figures>\d{1,3})(?:-?[а-я]{1,2}|st|nd|rd|th)?")
_ROMAN_NUMERAL = re.compile("(?=.)(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})")
_NAME_AND_ARABIC_NUMERAL = re.compile(r"(?P<name>\D+) (?P<number>\d\d?)(?:-[а-я]{1,2})?")
_NAMES_WITH_NUMBER = (
    re.compile(r"(?P<number>\d{1,3})-[а-я]{1,2} (?P<name>.+)"),  # «2-й съезд»
    re.compile(r"(?P<number>[IVXL]{2,7}) (?P<name>.+)"),  # «XX съезд»
    re.compile(r"(?P<name>.+) № ?(?P<number>\d{1,4})"),  # «Школа № 57»
)
_ROMAN_FIGURES = (("XC", 90), ("L", 50), ("XL", 40), ("X", 10), ("IX", 9), ("V", 5), ("IV", 4), ("I", 1))
_SHORT_TESTAMENTS = {"ветхий завет": "В.З.", "новый завет": "Н.З."}
_CORPORATE_KINDS = (HeadingKind.BODY, HeadingKind.MEETING)


class Breach(NamedTuple):
    code: str
    message: Message
    """What is wrong, and the heading with that put right."""

    def __str__(self) -> str:
        return self.message


class _Correction(NamedTuple):
    code: str
    rule: Message
    """The rule that the heading breaks."""
    parts: list[Part]
    """The heading's parts as they should be."""


def find_breaches(text: str, kind: HeadingKind | str | None = None) -> list[Breach]:
    """Each rule that a typed heading breaks. The form that one breach advises includes the earlier corrections."""
    typed = " ".join(text.split())
    heading = parse_quietly(typed, kind)
    if heading is None:
        return []
    found = list(_check_punctuation(typed, heading))
    for correct in _CORRECTORS:
        if correction := correct(heading):
            heading = replace(heading, parts=correction.parts)
            found.append(_build_breach(correction.code, correction.rule, str(heading)))
    return found


def _build_breach(code: str, rule: Message, corrected: str) -> Breach:
    return Breach(code, Message("{rule}; write: {corrected}", rule=rule, corrected=corrected))


def _check_punctuation(typed: str, heading: Heading) -> Iterator[Breach]:
    """Compare the signs of the typed text with those of the heading as the standard prints it."""
    printed, tokens = str(heading), tokenize(typed)
    if any(map(is_unpaired, tokens)):
        if printed.count(")") > typed.count(")"):
            yield _build_breach("heading-unpaired-sign", Message("a bracket or a quotation mark has no pair"), printed)
        else:
            message = Message("a bracket or a quotation mark has no pair in: {text}", text=typed)
            yield Breach("heading-unpaired-sign", message)
        return
    if not typed.endswith((".", "?", "!", "…")):
        yield _build_breach("heading-closing-stop", Message("a heading ends with a full stop"), printed)
    if heading.get(Role.FORENAMES) and all(token.text != "," for token in tokens):
        rule = Message("the surname comes first, and a comma follows it")
        yield _build_breach("heading-surname-comma", rule, printed)
    elif _extract_separators(typed) != _extract_separators(printed):
        rule = Message("identifying features stand in one pair of brackets, with semicolons between them")
        yield _build_breach("heading-qualifiers", rule, printed)


def _extract_separators(text: str) -> str:
    """The text's commas, semicolons, colons and brackets. A slash between two places counts as a semicolon."""
    return "".join(sign for sign in text.replace("/", ";") if sign in ",;:()")


# Each corrector returns None for a heading that keeps its rule.


def _correct_capitalized_rank(heading: Heading) -> _Correction | None:
    """§5.13: «Петр I (Император)» becomes «Петр I (император)»."""
    if heading.kind is not HeadingKind.PERSON or not any(map(_is_capitalized_rank, heading.parts)):
        return None
    parts = [
        Part(part.role, _lower_first_letter(part.text)) if _is_capitalized_rank(part) else part
        for part in heading.parts
    ]
    return _Correction("heading-qualifiers", Message("a title or a rank begins with a small letter"), parts)


def _is_capitalized_rank(part: Part) -> bool:
    """Whether a qualifier begins with a Russian rank that has a capital. One with a comma or initials is a name."""
    if part.role is not Role.QUALIFIER or "," in part.text or part.text.count(".") > 1:
        return False
    word = part.text.partition(" ")[0]
    is_russian_word = len(word) > 3 and not word.isascii()
    return is_russian_word and word.istitle() and lexicon.make_key(word) in lexicon.load_keys("persons", "ranks")


def _correct_arabic_numeral(heading: Heading) -> _Correction | None:
    """§5.11: «Людовик 14» becomes «Людовик XIV»."""
    first, *rest = heading.parts
    if heading.kind is not HeadingKind.PERSON or first.role is not Role.NAME:
        return None
    match = _NAME_AND_ARABIC_NUMERAL.fullmatch(first.text[:_LONGEST_PERSONAL_NAME])
    if not match or int(match["number"]) == 0:
        return None
    parts = [Part(Role.NAME, match["name"]), Part(Role.NUMERAL, _int_to_roman(int(match["number"]))), *rest]
    return _Correction("heading-numeral", Message("the numeral after a forename is in Roman figures"), parts)


def _correct_number_in_brackets(heading: Heading) -> _Correction | None:
    """§4.4, §6.4: «Съезд (XX)» and «Съезд (20-й)» become «Съезд (20)»."""
    if heading.kind not in _CORPORATE_KINDS:
        return None
    roles = (Role.MEETING_NUMBER, Role.QUALIFIER)
    parts = [Part(role, _ordinal_to_figures(text) if role in roles else text) for role, text in heading.parts]
    if parts == heading.parts:
        return None
    rule = Message("a number in the brackets is in Arabic figures, with no ending or sign")
    return _Correction("heading-number", rule, parts)


def _correct_number_in_name(heading: Heading) -> _Correction | None:
    """§6.6.2: «Средняя школа № 57 (Москва)» becomes «Средняя школа (57; Москва)»."""
    if heading.kind not in _CORPORATE_KINDS:
        return None
    for position, (role, text) in enumerate(heading.parts):
        match = _match_name_with_number(text) if role in (Role.NAME, Role.UNIT) else None
        if match and head_nouns.find_head_noun(tokenize(match["name"])):
            name = Part(role, match["name"][0].upper() + match["name"][1:])
            number = Part(Role.MEETING_NUMBER, _ordinal_to_figures(match["number"]))
            parts = [*heading.parts[:position], name, number, *heading.parts[position + 1 :]]
            return _Correction("heading-number", Message("a body's ordinal number goes into the brackets"), parts)
    return None


def _match_name_with_number(text: str) -> re.Match[str] | None:
    for pattern in _NAMES_WITH_NUMBER:
        if match := pattern.fullmatch(text[:_LONGEST_CORPORATE_NAME]):
            return match
    return None


def _correct_quoted_name_last(heading: Heading) -> _Correction | None:
    """§6.6.1: `Изд. дом «Аванта+»` becomes `«Аванта+», изд. дом`."""
    first, *rest = heading.parts
    tokens = tokenize(first.text)
    if heading.kind not in _CORPORATE_KINDS or len(tokens) < 2 or tokens[-1].shape is not TokenShape.QUOTED:
        return None
    *words, quoted = tokens
    # The quoted name must be the body's own, as it is not in «Завод им. газеты «Правда»».
    head = head_nouns.find_head_noun(tokens)
    if not head or head.position != len(words) - 1 or any(word.shape is not TokenShape.WORD for word in words):
        return None
    description = _lower_first_letter(first.text[: quoted.start].rstrip())
    parts = [Part(first.role, f"{quoted.text}, {description}"), *rest]
    return _Correction("heading-quoted-name", Message("an individual name in quotes comes first"), parts)


def _correct_testament_in_full(heading: Heading) -> _Correction | None:
    """§7.3.1: «Библия. Новый Завет» becomes «Библия. Н.З.»"""
    first, *rest = heading.parts
    if lexicon.make_key(first.text) != "библия" or not rest:
        return None
    short_name = _SHORT_TESTAMENTS.get(lexicon.make_key(rest[0].text))
    if not short_name:
        return None
    parts = [first, Part(Role.SECTION, short_name), *rest[1:]]
    return _Correction("heading-testament", Message("the name of a Testament is shortened"), parts)


def _lower_first_letter(text: str) -> str:
    """An acronym keeps its capitals."""
    return text if text[1:2].isupper() else text[0].lower() + text[1:]


def _ordinal_to_figures(text: str) -> str:
    """«XX», «20-й» and «№ 20» all give «20». Any other text comes back as it is."""
    if match := _ORDINAL.fullmatch(text):
        return match["figures"]
    if not _ROMAN_NUMERAL.fullmatch(text):
        return text
    return str(next(number for number in range(1, 100) if _int_to_roman(number) == text))


def _int_to_roman(number: int) -> str:
    """A number from 1 to 99 in Roman figures."""
    numeral = ""
    for figure, worth in _ROMAN_FIGURES:
        times, number = divmod(number, worth)
        numeral += figure * times
    return numeral


_CORRECTORS: list[Callable[[Heading], _Correction | None]] = [
    _correct_capitalized_rank,
    _correct_arabic_numeral,
    _correct_number_in_brackets,
    _correct_number_in_name,
    _correct_quoted_name_last,
    _correct_testament_in_full,
]
