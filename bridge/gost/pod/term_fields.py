"""One 630, 640 or 670 field ⇄ the values of its subfields (GOST 7.52 tables 1, 3 and 4).

Also how such a field cites its vocabulary, and §4.2, by which a vocabulary or a language that several terms
share may be stated on the first alone.
"""

import re
from collections.abc import Collection
from functools import lru_cache
from itertools import repeat
from operator import itemgetter
from typing import Final, NamedTuple

from bridge.gost.pod.codes import UNIT_CODE_LENGTH
from bridge.model import languages
from bridge.model.pattern import Thesaurus
from bridge.model.record import DELIMITER, Field
from bridge.model.spelling import TO_LATIN
from bridge.model.thesauri import SOURCE_CODE, Thesauri
from bridge.run import Run

DESCRIPTOR, KEYWORD, HEADING = "630", "640", "670"

LOCAL_VOCABULARY = "[местный словарь]"
UNNAMED_VOCABULARY = "[словарь не указан]"


class TermValues(NamedTuple):
    """The subfields of one field, such as `630 $Cторф$E12$N20101$ST   3 $AТезаурус$M032.78`."""

    text: str
    code: str = ""
    hierarchy: str = ""
    characteristics: str = ""
    language: str = ""
    """A GOST 7.75 code in digits."""
    thesaurus_name: str = ""
    thesaurus_number: str = ""

    @property
    def citation(self) -> tuple[str, str]:
        return self.thesaurus_name, self.thesaurus_number


_NO_SUBFIELD = "-"
SUBFIELD_CODES = {DESCRIPTOR: "CENS-AM", KEYWORD: "A-NSC--", HEADING: "B-N--CM"}
"""For each tag, the subfield code of each of the `TermValues`, or `-` where the tag has no such subfield."""

_FIRST_INHERITABLE: Final = 4
_INHERITABLE = slice(_FIRST_INHERITABLE, None)
"""The language and the citation among the `TermValues`."""
_get_inheritable = itemgetter(_INHERITABLE)

_SUPPLIED_NAME = re.compile(rf"(?:.* )?\[({SOURCE_CODE.pattern})\]")


# Subfields


def split_subfields(text: str) -> dict[str, str]:
    """The first value of each subfield of any МЕКОФ field, by its code. A small or Cyrillic code is forgiven."""
    last_first = text.split(DELIMITER)[:0:-1]
    return {part[0].upper().translate(TO_LATIN): part[1:] for part in last_first if part[1:]}


def has_term(tag: str, text: str) -> bool:
    return SUBFIELD_CODES[tag][0] in split_subfields(text)


def parse_term_field(tag: str, text: str) -> TermValues:
    """The values of a field, however untidy. Subfield S is padded or cut to six letters."""
    subfields = split_subfields(text)
    values = TermValues._make("" if code == _NO_SUBFIELD else subfields.get(code, "") for code in SUBFIELD_CODES[tag])
    letters = values.characteristics[:UNIT_CODE_LENGTH].ljust(UNIT_CODE_LENGTH)
    return values._replace(
        characteristics=letters if letters.strip(" ") else "", language=_normalize_language_code(values.language)
    )


def format_term_field(tag: str, values: TermValues) -> str:
    """The text of the field, with its subfields in the standard's order."""
    subfields = zip(SUBFIELD_CODES[tag], values, strict=True)
    return Field.of(tag, " ", [(code, value) for code, value in subfields if value and code != _NO_SUBFIELD]).text


def parse_term_fields(tag: str, texts: list[str]) -> tuple[list[TermValues], Collection[int]]:
    """The values of each field, and the indexes of the fields that `format_term_field` would write differently."""
    # Fast path: one search takes all the fields, if all are tidy. It saves a quarter of ПОД → MARC 21.
    joined = "\x1e" + "\x1e".join(texts)
    parsed: list[TermValues] = list(map(tuple.__new__, repeat(TermValues), _TIDY_FIELDS[tag].findall(joined)))
    if len(parsed) == len(texts) == joined.count("\x1e") and (
        tag != KEYWORD or all(values.language == _normalize_language_code(values.language) for values in parsed)
    ):
        return parsed, ()

    parsed = [parse_term_field(tag, text) for text in texts]
    return parsed, {index for index, text in enumerate(texts) if text != format_term_field(tag, parsed[index])}


def _compile_tidy_field(codes: str) -> re.Pattern[str]:
    """Matches a field terminator and then a field just as we would write it. It has a group for each value."""
    character = "[^\x1e\x1f]"
    value_patterns = {"characteristics": f"(?! {{6}}){character}{{6}}", "language": "[0-9]{3}"}
    pattern = ""
    for code, name in zip(codes, TermValues._fields, strict=True):
        subfield = f"\x1f{code}({value_patterns.get(name, character + '++')})"
        if code == _NO_SUBFIELD:
            pattern += "()"
        elif name == "text":
            pattern += subfield
        else:
            pattern += f"(?:{subfield})?"
    return re.compile(f"\x1e {pattern}(?![^\x1e])")


_TIDY_FIELDS = {tag: _compile_tidy_field(codes) for tag, codes in SUBFIELD_CODES.items()}


def parse_language_code(code: str) -> str:
    """The BCP 47 tag for a GOST 7.75 code, in digits as МЕКОФ has it (`570`) or in letters. Empty if unknown."""
    return languages.from_gost_digits(code) or languages.from_gost(code)


@lru_cache(1024)
def _normalize_language_code(code: str) -> str:
    """A GOST 7.75 code in digits: `eng` gives `045`. Empty if unknown."""
    return languages.to_gost_digits(parse_language_code(code)) if code else ""


# Citing a vocabulary


def thesaurus_to_citation(thesaurus: Thesaurus | None, run: Run) -> tuple[str, str]:
    """The name and the number to write. The standard demands one of them, so we may supply a name in brackets.

    The library's own vocabulary is `[местный словарь]`, and one known only by its MARC code is `[rurkp]`.
    """
    if thesaurus is None:
        return LOCAL_VOCABULARY, ""
    name, number, code = thesaurus
    if name or number:
        return name, number
    if code:
        name, number, _ = run.once(Thesauri).cited_by(code)
        return f"{name} [{code}]".lstrip(), number
    return UNNAMED_VOCABULARY, ""


def citation_to_thesaurus(name: str, number: str, run: Run) -> Thesaurus | None:
    """The vocabulary that a field cites, or None for the library's own. A name that we supplied is taken off again."""
    if name == UNNAMED_VOCABULARY:
        return Thesaurus(number=number)
    if name.endswith("]"):
        match = _SUPPLIED_NAME.fullmatch(name)
        for candidate in (None, Thesaurus(code=match[1] if match else "")):
            if thesaurus_to_citation(candidate, run) == (name, number):
                return candidate
    return Thesaurus(name, number) if name or number else None


# Inheritance (§4.2)


def apply_inheritance(tag: str, stated: list[TermValues]) -> list[TermValues]:
    """The values of each field, completed with the vocabulary or language of the field before.

    After `630 $Cторф$M032.78`, the field `630 $Cсушка` gains `$M032.78`. Where there is plainly nothing to
    inherit, the result is the very list `stated`.
    """
    if len(set(map(_get_inheritable, stated))) < 2:
        return stated
    if tag == KEYWORD and not stated[0].language:
        return stated  # a keyword that states no language is then in that of the record (§3.3)
    complete = []
    shared: tuple[str, ...] = ("", "", "")
    for values in stated:
        shared = _inherit_values(shared, values[_INHERITABLE])
        complete.append(tuple.__new__(TermValues, values[:_FIRST_INHERITABLE] + shared))
    return complete


@lru_cache(1024)
def _inherit_values(previous: tuple[str, ...], own: tuple[str, ...]) -> tuple[str, ...]:
    """A field takes all the inheritable values of the previous one, unless one of its own contradicts them."""
    agrees = all(value in ("", other) for value, other in zip(own, previous, strict=True))
    return previous if agrees else own


def find_doubtful_heir(stated: list[TermValues], complete: list[TermValues]) -> TermValues | None:
    """The first field that inherited everything, if the fields have several vocabularies or languages among them.

    §4.2 speaks only of terms that all share one, so there the inheritance is our guess.
    """
    if len({values[_INHERITABLE] for values in complete if any(values[_INHERITABLE])}) < 2:
        return None
    for own, completed in zip(stated, complete, strict=True):
        if any(completed[_INHERITABLE]) and not any(own[_INHERITABLE]):
            return own
    return None


def list_omitted_subfields(tag: str, stated: list[TermValues], complete: list[TermValues]) -> list[str]:
    """For each field, the codes of the subfields that it left to inheritance: `["", "AM", "AM"]`."""
    codes = SUBFIELD_CODES[tag][_INHERITABLE]
    omitted = []
    for own, completed in zip(stated, complete, strict=True):
        compared = zip(codes, own[_INHERITABLE], completed[_INHERITABLE], strict=True)
        omitted.append("".join(code for code, before, after in compared if before != after))
    return omitted


def omit_subfields(tag: str, complete: list[TermValues], omitted: list[str]) -> list[TermValues]:
    """Blank the subfields that `list_omitted_subfields` named, unless an edit means that they would inherit wrongly."""
    if len(omitted) != len(complete):
        return complete
    names = dict(zip(SUBFIELD_CODES[tag][_INHERITABLE], TermValues._fields[_INHERITABLE], strict=True))
    names.pop(_NO_SUBFIELD, None)
    stated = [
        values._replace(**{names[code]: "" for code in codes if code in names})
        for values, codes in zip(complete, omitted, strict=True)
    ]
    return stated if apply_inheritance(tag, stated) == apply_inheritance(tag, complete) else complete
