"""Known vocabularies and identifiers: their source codes, and the URIs that their numbers stand for."""

import re
from typing import NamedTuple
from urllib.parse import quote

from bridge.datafiles import Table
from bridge.findings import MappingError
from bridge.model.kinds import SchemeKind
from bridge.model.vocabulary import Scheme

_URI = re.compile(r"(?:\(uri\) ?)?([A-Za-z][A-Za-z0-9+.-]*:[^\s<>\"\x00-\x1f\x7f\ufffe\uffff]+)")


class System(NamedTuple):
    title: str = ""
    language: str = ""
    kind: SchemeKind | None = None
    scheme: str = ""
    uri: str = ""
    number: re.Pattern[str] | None = None
    by_class: bool = False
    titles: re.Pattern[str] | None = None

    def uri_for(self, number: str) -> str:
        """The URI of a record's number, which may follow its agency's code in parentheses."""
        if not (self.number and self.uri):
            return ""
        number = number.replace(" ", "")
        match = self.number.fullmatch(number) or self.number.fullmatch(number.partition(")")[2])
        found = match and match[match.lastindex or 0]
        return self.uri.replace("{}", found if found.isalnum() else quote(found)) if found else ""

    def uri_of_class(self, number: str) -> str:
        return self.uri.replace("{}", quote(number.replace(" ", "_"))) if self.by_class and number else ""


UNKNOWN = System()


class Systems:
    def __init__(self, table: Table) -> None:
        self.by_code = {code.lower(): _system(code, row) for code, row in table.items()}
        self._schemes = tuple(each.scheme for each in self.by_code.values() if each.scheme)
        self._by_letter = {
            (row["letter"], row.get("names", False)): code.lower() for code, row in table.items() if row.get("letter")
        }

    def __getitem__(self, code: str) -> System:
        return self.by_code.get(code, UNKNOWN)

    def code_of_letter(self, letter: str, names: bool = False) -> str:
        """The system that 008/11 names."""
        return self._by_letter.get((letter, names)) or self._by_letter.get((letter, False), "")

    def code_of_uri(self, uri: str) -> str:
        if not uri.startswith(self._schemes):
            return ""
        return next(code for code, each in self.by_code.items() if each.scheme and uri.startswith(each.scheme))

    def code_of_scheme(self, scheme: Scheme) -> str:
        for code, system in self.by_code.items():
            if (
                (scheme.uri and scheme.uri == system.scheme)
                or (system.titles and system.titles.search(scheme.label()))
                or scheme.kind is system.kind is SchemeKind.UDC
            ):
                return code
        return ""


def uri_in(text: str) -> str:
    """The URI that a subfield holds, if it holds one."""
    match = _URI.fullmatch(text.strip())
    return match[1] if match else ""


def _system(code: str, row: Table) -> System:
    if row.get("kind") and row["kind"] not in list(SchemeKind):
        raise MappingError(f"authority.systems.{code}.kind", f"must be one of {', '.join(SchemeKind)}")
    if row.get("uri") and not ("{}" in row["uri"] and uri_in(row["uri"])):
        raise MappingError(f"authority.systems.{code}.uri", "must be an absolute URI with {} for the number")
    return System(
        title=row.get("title", ""),
        language=row.get("language", ""),
        kind=SchemeKind(row["kind"]) if row.get("kind") else None,
        scheme=row.get("scheme", ""),
        uri=row.get("uri", ""),
        number=_expression(code, row, "number"),
        by_class=row.get("by_class", False),
        titles=_expression(code, row, "titles"),
    )


def _expression(code: str, row: Table, name: str) -> re.Pattern[str] | None:
    try:
        return re.compile(row[name]) if row.get(name) else None
    except re.error as error:
        raise MappingError(f"authority.systems.{code}.{name}", f"is not a regular expression: {error}") from error
