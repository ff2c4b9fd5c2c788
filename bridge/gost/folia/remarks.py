"""Residue in ФОЛИЯ: comments (030) that begin `gb: `. `docs/folia.md` lists their forms.

A remark either states something of the whole record (`gb: uri …`), holds a fact that has no tag
(`gb: note modified 20060523`), or qualifies one field (`gb: on 600/eng: language en-GB`).
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from bridge.gost.folia.table import NO_PART
from bridge.model.kinds import LabelKind, LinkKind, NoteKind
from bridge.model.record import Field
from bridge.model.references.completion import key_to_uri
from bridge.model.residue import Residue
from bridge.run import Located, Run

TAG = "030"
PREFIX = "gb: "
OF_SOURCE = PREFIX + "source "

Saying = tuple[str, str]
"""A word, and the text after it."""

_WORDS = {
    "uri",
    "key",
    "id",
    "residue",
    "supplied",
    "language",
    "deprecated",
    "only-referred-to",
    "no-entry",
    "no-scheme",
}
_FACT_WORDS = {
    str(kind): word for word, kinds in (("label", LabelKind), ("note", NoteKind), ("link", LinkKind)) for kind in kinds
}
_STRUCTURAL_WORDS = {"label", "note", "link", "on", "source", "own", "continues", "more"}
_QUALIFIER = re.compile(r"([^\s:«]+)(?: «([^«»]*)»)?(?: #([1-9][0-9]{0,8}))?: (\S+) ?(.*)", re.DOTALL)
_EXCERPT_LENGTH = 60


class Unpacked(NamedTuple):
    fields: list[Field]
    """A fact with no tag has its kind's name in the tag's place."""
    qualifiers: dict[int, list[Saying]]
    """By the place of the field."""
    statements: list[Saying]


def remark(word: str, text: str = "", part: str = NO_PART, prefix: str = PREFIX) -> Field:
    return Field(TAG, f"{prefix}{word} {text}" if text else prefix + word, part)


def said(field: Field, word: str, prefix: str = PREFIX) -> str | None:
    """The text after the word, if the field is such a remark."""
    start = f"{prefix}{word} "
    return field.text[len(start) :] if field.tag == TAG and field.text.startswith(start) else None


def looks_like_one(text: str) -> bool:
    """Whether a comment with this text would be taken for a remark."""
    word = text[len(PREFIX) :].partition(" ")[0]
    return text.startswith(PREFIX) and (word in _WORDS or word in _STRUCTURAL_WORDS)


def as_saying(residue: Residue) -> Saying:
    return "residue", f"{residue.format} {residue.name} {residue.value}".removesuffix(" " * (not residue.value))


def as_residue(text: str) -> Residue | None:
    parts = text.split(" ", 2)
    return Residue(parts[0], parts[1], "".join(parts[2:])) if len(parts) > 1 and all(parts[:2]) else None


def packed(unpacked: Unpacked, prefix: str = PREFIX) -> list[Field]:
    fields, qualifiers, statements = unpacked
    tagged = [field for field in fields if field.tag not in _FACT_WORDS]
    remarks = [remark(word, text, NO_PART, prefix) for word, text in statements]
    remarks += [
        remark(_FACT_WORDS[tag], f"{tag} {text}", part, prefix) for tag, text, part in fields if tag in _FACT_WORDS
    ]
    if qualifiers:
        addresses = _addresses(fields, qualifiers)
        remarks += [
            remark("on", f"{addresses[place]}: {word} {text}", NO_PART, prefix)
            for place, sayings in qualifiers.items()
            for word, text in sayings
        ]
    return tagged + remarks


def _addresses(fields: list[Field], qualifiers: dict[int, list[Saying]]) -> dict[int, str]:
    """A field that is alone in its tag and language is addressed without its text, which may then be edited."""
    names = [_name(field) for field in fields]
    namesakes, twins = Counter(names), Counter[str]()
    addresses = {}
    for place, (name, field) in enumerate(zip(names, fields, strict=True)):
        address = f"{name} «{_excerpt(field.text)}»"
        twins[address] += 1
        if place not in qualifiers:
            continue
        if namesakes[name] == 1 and all(word != "target" for word, _ in qualifiers[place]):
            address = name
        addresses[place] = f"{address} #{twins[address]}" if twins[address] > 1 else address
    return addresses


def unpack(fields: Iterable[Field], run: Run, at: Located, prefix: str = PREFIX) -> Unpacked:
    """The inverse of `packed`. A remark that is out of shape stays the comment that it is."""
    found = Unpacked([], {}, [])
    waiting = []
    for field in fields:
        if field.tag != TAG or not field.text.startswith(prefix):
            found.fields.append(field)
            continue
        word, _, text = field.text[len(prefix) :].partition(" ")
        kind, _, fact = text.partition(" ")
        if _FACT_WORDS.get(kind) == word and fact:
            found.fields.append(Field(kind, fact, field.mark))
        elif word == "on" and (match := _QUALIFIER.fullmatch(text)):
            waiting.append(match)
        elif word in _WORDS and _is_sound(word, text):
            found.statements.append((word, text))
        else:
            run.warn("remark-not-understood", f"{field.text[:80]!r} is kept as a plain comment", TAG, at)
            found.fields.append(Field(NoteKind.EDITORIAL, field.text, field.mark))
    if waiting:
        _attach(waiting, found, run, at)
    return found


def _is_sound(word: str, text: str) -> bool:
    return bool(as_residue(text) if word == "residue" else key_to_uri(text) if word == "uri" else True)


def _attach(qualifiers: list[re.Match[str]], found: Unpacked, run: Run, at: Located) -> None:
    places: dict[tuple[str, str | None], list[int]] = defaultdict(list)
    for place, field in enumerate(found.fields):
        places[_name(field), None].append(place)
        places[_name(field), _excerpt(field.text)].append(place)
    for match in qualifiers:
        name, excerpt, ordinal, word, text = match.groups()
        fitting = places[name, excerpt][int(ordinal or 1) - 1 :]
        if fitting:
            found.qualifiers.setdefault(fitting[0], []).append((word, text))
        else:
            run.warn("stale-residue", f"the remark {match[0][:80]!r} is about a field that is gone", TAG, at)


def _name(field: Field) -> str:
    language = field.mark[:3]
    return f"{field.tag}/{language}" if language.isalpha() else field.tag


def _excerpt(text: str) -> str:
    return " ".join(text[:_EXCERPT_LENGTH].split()).replace("«", '"').replace("»", '"')
