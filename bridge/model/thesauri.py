"""What the user's mapping and our own list say of the vocabularies that search patterns cite."""

import re
from typing import NamedTuple

from bridge.datafiles import load_vocab_table
from bridge.findings import MappingError
from bridge.messages import Message
from bridge.model.pattern import Thesaurus
from bridge.model.spelling import fold_spelling
from bridge.run import Run

NUMBER = re.compile(r"[0-9]{3}\.[0-9]{2}")
"""A registration number in АСВИЯ (GOST 7.52 §3.2)."""
SOURCE_CODE = re.compile("[A-Za-z0-9][A-Za-z0-9._/-]*")

_URI = re.compile(r'[A-Za-z][A-Za-z0-9+.-]*:[^\s<>"{}|\\^`]+')


class Mapped(NamedTuple):
    """The MARC 21 source code and the URI that the user gives a vocabulary."""

    code: str = ""
    uri: str = ""


class Thesauri:
    """The table `[thesauri]`. Get it with `run.once(Thesauri)`."""

    def __init__(self, run: Run) -> None:
        self._by_key: dict[str, Mapped] = {}
        self._by_code: dict[str, list[str]] = {}
        for key, entry in run.mapping("thesauri").items():
            mapped = Mapped(entry.get("code", ""), entry.get("uri", ""))
            if mapped.code and not SOURCE_CODE.fullmatch(mapped.code):
                raise MappingError(
                    f'thesauri."{key}".code', Message("{code!r} is not a source code such as `rubbk`", code=mapped.code)
                )
            if mapped.uri and not _URI.fullmatch(mapped.uri):
                raise MappingError(f'thesauri."{key}".uri', Message("{uri!r} is not an absolute URI", uri=mapped.uri))
            self._by_key[_fold_key(key)] = mapped
            self._by_code.setdefault(mapped.code, []).append(key)

    def mapped(self, thesaurus: Thesaurus) -> Mapped:
        """The code and URI that `[thesauri]` gives it, under its number or else under its name."""
        if not self._by_key:
            return Mapped()
        found = [self._by_key.get(_fold_key(key), Mapped()) for key in (thesaurus.number, thesaurus.name) if key]
        return Mapped(*(next(filter(None, values), "") for values in zip(*found, strict=True)))

    def cited_by(self, code: str) -> Thesaurus:
        """The name and number to cite a vocabulary by, when only its source code is known."""
        keys = self._by_code.get(code, [])
        numbers = [key for key in keys if NUMBER.fullmatch(key)]
        names = [key for key in keys if key not in numbers]
        name = names[0] if len(names) == 1 else look_up_source(code).get("name", "")
        return Thesaurus(name, numbers[0] if len(numbers) == 1 else "", code)


def look_up_source(code: str) -> dict[str, str]:
    """The `name` and `language` of a common source code; empty for any other."""
    known: dict[str, str] = load_vocab_table("subject-sources").get(code, {}) if code else {}
    return known


def _fold_key(text: str) -> str:
    """Registration numbers are also met as `534 82`."""
    return re.sub(r"\A([0-9]{3})[ ,]?([0-9]{2})\Z", r"\1.\2", fold_spelling(text))
