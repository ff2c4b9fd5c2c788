"""MARC has no record for a vocabulary. Its records name it by a code, and the first of them declares the rest."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from bridge.marc.vocabulary.carried import BadRemarkError, carried, carrying, optional_member
from bridge.marc.vocabulary.remarks import Remark
from bridge.marc.vocabulary.systems import Systems
from bridge.marc.vocabulary.table import Crosswalk
from bridge.model.kinds import EntryKind, SchemeKind
from bridge.model.references.keys import Keys, uri_to_key
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Group, Label, Note, Scheme

SCHEME = "scheme"
KIND_OF_SORT: dict[type[Entry], EntryKind] = {Ascriptor: EntryKind.ASCRIPTOR, Group: EntryKind.SYSTEMATIC_GROUP}


class Naming(NamedTuple):
    """How a record names its vocabulary."""

    code: str
    classifies: bool
    title: str
    """From 084."""


@dataclass(slots=True)
class Declaration:
    scheme: Scheme
    """With no key, it declares that the records are in no scheme."""
    code: str | None = None
    """Records with this code are in it, unless they say otherwise."""
    usual: EntryKind | None = None
    """The kind of a concept whose record does not say."""
    base: str = ""
    """URIs under it were minted from keys."""

    def usual_kind(self, sort: type[Entry]) -> EntryKind | None:
        return KIND_OF_SORT.get(sort, self.usual)

    def remark(self) -> Remark:
        scheme = self.scheme
        attributes = {"key": scheme.key} | ({} if self.code is None else {"code": self.code})
        if scheme.uri and scheme.uri == scheme.key:
            del attributes["key"]
        given = {"uri": scheme.uri, "id": scheme.id, "kind": scheme.kind, "usual": self.usual, "base": self.base}
        attributes |= {name: value for name, value in given.items() if value}
        facts: list[Label | Note] = [*scheme.labels, *scheme.notes]
        return Remark.of(SCHEME, attributes, under=[*map(carrying, facts), *map(Remark, scheme.residue)])

    @classmethod
    def of(cls, remark: Remark) -> "Declaration":
        said = remark.attributes
        scheme = Scheme(
            key=said.get("key", said.get("uri", "")),
            uri=said.get("uri", ""),
            id=said.get("id", ""),
            kind=optional_member(SchemeKind, said, "kind"),
            base="" if said.get("uri") else said.get("base", ""),
        )
        for each in remark.under:
            try:
                fact = carried(each)
            except BadRemarkError:
                fact = None
            if isinstance(fact, Label):
                scheme.labels.append(fact)
            elif isinstance(fact, Note):
                scheme.notes.append(fact)
            else:
                scheme.residue.append(each.residue)
        return cls(scheme, said.get("code"), optional_member(EntryKind, said, "usual"), said.get("base", ""))


def implied_scheme(naming: Naming, systems: Systems, is_alone: bool) -> Scheme:
    """The scheme of records that no declaration claims."""
    code, system = naming.code, systems[naming.code]
    title = naming.title or system.title or ("" if code == "local" else code)
    return Scheme(
        key=system.scheme or (SCHEME if is_alone or not code else f"{SCHEME}-{'_'.join(code.split())}"),
        uri=system.scheme,
        id="" if code == "local" else code,
        labels=[Label(title, system.language if title == system.title else "")] if title else [],
        kind=system.kind or (SchemeKind.RUBRICATOR if naming.classifies else None),
    )


def code_of(scheme: Scheme | None, crosswalk: Crosswalk) -> str:
    """The source code for a record that we make. Only a registered one will do."""
    if scheme is None:
        return crosswalk.code
    is_code = scheme.id in crosswalk.systems.by_code or (scheme.id == scheme.label() and scheme.id.isascii())
    return (is_code and scheme.id.strip().lower()) or crosswalk.systems.code_of_scheme(scheme) or crosswalk.code


def commonest_kind(entries: list[Entry]) -> EntryKind | None:
    kinds = Counter(entry.kind for entry in entries if isinstance(entry, Concept))
    return kinds.most_common(1)[0][0] if kinds else None


@dataclass(slots=True)
class _Seat:
    """The records that name their scheme in one way, in one stretch of the input."""

    naming: Naming
    key: str | None
    declaration: Declaration | None
    entries: list[Entry] = field(default_factory=list)


class Membership:
    """Puts entries in their schemes as records are read.

    A later declaration of a key or code holds from there on, so that two files can be joined.
    """

    def __init__(self, systems: Systems) -> None:
        self._systems = systems
        self._declarations: list[Declaration] = []
        self._by_key: dict[str, Declaration] = {}
        self._by_code: dict[str | None, Declaration] = {}
        self._seats: list[_Seat] = []
        self._open: dict[tuple[str, str | None], _Seat] = {}
        self.kind_is_stated: set[int] = set()
        self.uri_is_given: set[int] = set()

    def declare(self, declaration: Declaration) -> None:
        self._declarations.append(declaration)
        self._by_key[declaration.scheme.key] = self._by_code[declaration.code] = declaration
        self._open.clear()

    def seat(self, entry: Entry, naming: Naming, key: str | None) -> None:
        seat = self._open.get((naming.code, key))
        if seat is None:
            seat = self._open[naming.code, key] = _Seat(naming, key, self._declared(naming.code, key))
            self._seats.append(seat)
        seat.entries.append(entry)

    def settle(self) -> list[Scheme]:
        """Gives each entry its scheme, and what it inherits from it."""
        implied: dict[str, Declaration] = {}
        for seat in self._seats:
            seat.declaration = seat.declaration or self._declared(seat.naming.code, seat.key)
        unclaimed = {seat.naming.code for seat in self._seats if seat.declaration is None and seat.key != ""}
        is_alone = len(unclaimed) + len(self._declarations) == 1
        for seat in self._seats:
            if seat.declaration is None and seat.key != "":
                scheme = implied_scheme(seat.naming, self._systems, is_alone)
                seat.declaration = implied.setdefault(seat.naming.code, Declaration(scheme))
        schemes = _distinct([*self._declarations, *implied.values()])
        for seat in self._seats:
            if seat.declaration:
                for entry in seat.entries:
                    self._inherit(entry, seat.declaration)
        return schemes

    def _declared(self, code: str, key: str | None) -> Declaration | None:
        return self._by_code.get(code) if key is None else self._by_key.get(key)

    def _inherit(self, entry: Entry, declaration: Declaration) -> None:
        entry.scheme = declaration.scheme.key
        if declaration.usual and id(entry) not in self.kind_is_stated:
            entry.kind = declaration.usual_kind(type(entry))
        if (base := declaration.base) and id(entry) not in self.uri_is_given:
            if key := uri_to_key(base, entry.uri):
                entry.uri, entry.key = "", key
            entry.base = "" if entry.uri else base


def _distinct(declarations: list[Declaration]) -> list[Scheme]:
    """Schemes that share a URI are one. Those that share only a key are told apart."""
    keys, by_uri, schemes = Keys(), dict[str, Scheme](), []
    for declaration in declarations:
        scheme = declaration.scheme
        if scheme.uri in by_uri:
            declaration.scheme = first = by_uri[scheme.uri]
            first.labels += [each for each in scheme.labels if each not in first.labels]
            first.notes += [each for each in scheme.notes if each not in first.notes]
            known = set(first.residue)
            first.residue += [each for each in scheme.residue if each not in known]
        elif scheme.key:
            scheme.key = keys.claim(scheme.key)
            schemes.append(scheme)
            by_uri |= {scheme.uri: scheme} if scheme.uri else {}
    return schemes
