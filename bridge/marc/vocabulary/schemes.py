"""Which vocabulary a record belongs to.

MARC has no record for a vocabulary. Each record names its own by a source code in 040 or 084, and the first of them
declares the rest in a directive: `[gost-bridge model scheme] key=scheme code=local kind=thesaurus`.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from bridge.marc.vocabulary.mapping import LOCAL_CODE, AuthorityMapping
from bridge.marc.vocabulary.model_residue import (
    BadDirectiveError,
    Directive,
    directive_to_fact,
    fact_to_directive,
    parse_kind_detail,
)
from bridge.marc.vocabulary.systems import KnownSystems
from bridge.model.details import Details
from bridge.model.kinds import EntryKind, SchemeKind
from bridge.model.references.keys import Keys, uri_to_key
from bridge.model.vocabulary import Ascriptor, Entry, Group, Label, Note, Scheme

SCHEME = "scheme"
"""The keyword of a declaration, and the detail by which an entry names its scheme."""
KINDS_BY_ENTRY_TYPE: dict[type[Entry], EntryKind] = {Ascriptor: EntryKind.ASCRIPTOR, Group: EntryKind.SYSTEMATIC_GROUP}

_DEFAULT_KEY = "scheme"


class SchemeName(NamedTuple):
    """How a record's own fields name its vocabulary."""

    code: str
    is_classification: bool
    title: str = ""
    """From 084 `$b`."""


@dataclass(slots=True)
class SchemeDeclaration:
    """What a `scheme` directive says."""

    scheme: Scheme
    """A scheme with no key declares that the records are in no scheme."""
    code: str | None = None
    """Records with this source code are in the scheme, unless they say otherwise."""
    usual_kind: EntryKind | None = None
    """The kind of a concept whose record does not say."""
    base: str = ""
    """URIs under this base were minted from keys."""

    def get_default_kind(self, entry: Entry) -> EntryKind | None:
        """The kind that a reader gives this entry if its record states none."""
        return KINDS_BY_ENTRY_TYPE.get(type(entry), self.usual_kind)


def declaration_to_directive(declaration: SchemeDeclaration) -> Directive:
    """The `scheme` directive. The scheme's titles, notes and residue are its children."""
    scheme = declaration.scheme
    details: Details = {}
    if not scheme.uri or scheme.key != scheme.uri:
        details["key"] = scheme.key
    if declaration.code is not None:
        details["code"] = declaration.code
    optional = {
        "uri": scheme.uri,
        "id": scheme.id,
        "kind": scheme.kind,
        "usual": declaration.usual_kind,
        "base": declaration.base,
    }
    details |= {name: value for name, value in optional.items() if value}
    facts: list[Label | Note] = [*scheme.labels, *scheme.notes]
    return Directive.build(SCHEME, details, children=[*map(fact_to_directive, facts), *map(Directive, scheme.residue)])


def directive_to_declaration(directive: Directive) -> SchemeDeclaration:
    """Read a `scheme` directive. A child that is not a readable label or note becomes the scheme's residue.

    Raises `BadDirectiveError` if the scheme's kind, or the usual kind of its entries, is unknown.
    """
    details = directive.details
    uri, base = details.get("uri", ""), details.get("base", "")
    scheme = Scheme(
        key=details.get("key", uri),
        uri=uri,
        id=details.get("id", ""),
        kind=parse_kind_detail(SchemeKind, details, "kind"),
        base="" if uri else base,
    )
    for child in directive.children:
        try:
            fact = directive_to_fact(child)
        except BadDirectiveError:
            fact = None
        if isinstance(fact, Label):
            scheme.labels.append(fact)
        elif isinstance(fact, Note):
            scheme.notes.append(fact)
        else:
            scheme.residue.append(child.residue)
    usual_kind = parse_kind_detail(EntryKind, details, "usual")
    return SchemeDeclaration(scheme, code=details.get("code"), usual_kind=usual_kind, base=base)


def build_undeclared_scheme(name: SchemeName, systems: KnownSystems, *, is_only_scheme: bool) -> Scheme:
    """The scheme of records that no declaration claims, from their source code and what we know of that code."""
    system = systems[name.code]
    registered_code = "" if name.code == LOCAL_CODE else name.code
    key = _DEFAULT_KEY
    if name.code and not is_only_scheme:
        key += "-" + "_".join(name.code.split())
    scheme = Scheme(key=system.scheme_uri or key, uri=system.scheme_uri, id=registered_code, kind=system.kind)
    if title := name.title or system.title or registered_code:
        scheme.labels.append(Label(title, system.language if title == system.title else ""))
    if name.is_classification and not scheme.kind:
        scheme.kind = SchemeKind.RUBRICATOR
    return scheme


def choose_source_code(scheme: Scheme, mapping: AuthorityMapping) -> str:
    """The code by which records name their vocabulary (040 `$f`, 084 `$a`), such as `lcsh`.

    It is the scheme's id if that is a code, else that of the known system that the scheme is, else the mapping's.
    """
    id_is_code = scheme.id in mapping.systems.by_code or (scheme.id == scheme.label() and scheme.id.isascii())
    own_code = scheme.id.strip().lower() if id_is_code else ""
    return own_code or mapping.systems.find_code_by_scheme(scheme) or mapping.source_code


@dataclass(slots=True)
class _SchemeGroup:
    """The entries whose records name their scheme in the same way, between two declarations."""

    name: SchemeName
    stated_key: str | None
    """The key in their `entry` directives: None if they have none, and empty for "in no scheme"."""
    declaration: SchemeDeclaration | None
    entries: list[Entry] = field(default_factory=list)


class SchemeAssigner:
    """Collects declarations and entries as records are read, and at the end puts each entry in its scheme.

    A later declaration of a key or code holds from there on, so that two files can be joined.
    """

    def __init__(self, systems: KnownSystems) -> None:
        self._systems = systems
        self._declarations: list[SchemeDeclaration] = []
        self._by_key: dict[str, SchemeDeclaration] = {}
        self._by_code: dict[str | None, SchemeDeclaration] = {}
        self._groups: list[_SchemeGroup] = []
        self._open_groups: dict[tuple[str, str | None], _SchemeGroup] = {}
        self.with_stated_kind: set[int] = set()
        """The `id()` of each entry that states its kind, and so does not take the scheme's usual one."""
        self.with_stated_uri: set[int] = set()
        """The `id()` of each entry that states its URI, which was therefore not minted under the scheme's base."""

    def add_declaration(self, declaration: SchemeDeclaration) -> None:
        """Store a declaration. It holds for the entries added from now on, in place of any with its key or code."""
        self._declarations.append(declaration)
        self._by_key[declaration.scheme.key] = self._by_code[declaration.code] = declaration
        self._open_groups.clear()

    def add_entry(self, entry: Entry, name: SchemeName, stated_key: str | None) -> None:
        """Hold an entry until `assign_schemes`. `stated_key` is the scheme that its directive names, if any."""
        group = self._open_groups.get((name.code, stated_key))
        if group is None:
            group = _SchemeGroup(name, stated_key, self._find_declaration(name.code, stated_key))
            self._open_groups[name.code, stated_key] = group
            self._groups.append(group)
        group.entries.append(entry)

    def assign_schemes(self) -> list[Scheme]:
        """Give each entry its scheme, and the kind and base that it takes from the scheme. Return the schemes."""
        for group in self._groups:  # a declaration may also stand after its records
            group.declaration = group.declaration or self._find_declaration(group.name.code, group.stated_key)
        unclaimed = [group for group in self._groups if group.declaration is None and group.stated_key != ""]
        is_only_scheme = len({group.name.code for group in unclaimed}) + len(self._declarations) == 1
        undeclared: dict[str, SchemeDeclaration] = {}
        for group in unclaimed:
            scheme = build_undeclared_scheme(group.name, self._systems, is_only_scheme=is_only_scheme)
            group.declaration = undeclared.setdefault(group.name.code, SchemeDeclaration(scheme))
        schemes = _merge_schemes([*self._declarations, *undeclared.values()])
        for group in self._groups:
            if group.declaration:
                for entry in group.entries:
                    self._apply_declaration(group.declaration, entry)
        return schemes

    def _find_declaration(self, code: str, stated_key: str | None) -> SchemeDeclaration | None:
        """The latest declaration with the stated key or, if that is None, with the source code. Else None."""
        return self._by_code.get(code) if stated_key is None else self._by_key.get(stated_key)

    def _apply_declaration(self, declaration: SchemeDeclaration, entry: Entry) -> None:
        """Give an entry its scheme, default kind and base. A URI that was minted under the base becomes its key again.

        A kind or URI that the entry's own directive states is left alone.
        """
        entry.scheme = declaration.scheme.key
        if declaration.usual_kind and id(entry) not in self.with_stated_kind:
            entry.kind = declaration.get_default_kind(entry)
        if declaration.base and id(entry) not in self.with_stated_uri:
            if key := uri_to_key(declaration.base, entry.uri):
                entry.uri, entry.key = "", key
            entry.base = "" if entry.uri else declaration.base


def _merge_schemes(declarations: list[SchemeDeclaration]) -> list[Scheme]:
    """The distinct schemes. Those that share a URI become one, and those that share only a key get different keys.

    Each declaration is left with the scheme that it has become.
    """
    keys = Keys()
    by_uri: dict[str, Scheme] = {}
    schemes = []
    for declaration in declarations:
        scheme = declaration.scheme
        if scheme.uri in by_uri:
            declaration.scheme = first = by_uri[scheme.uri]
            first.labels += [label for label in scheme.labels if label not in first.labels]
            first.notes += [note for note in scheme.notes if note not in first.notes]
            known_residue = set(first.residue)
            first.residue += [piece for piece in scheme.residue if piece not in known_residue]
        elif scheme.key:
            scheme.key = keys.claim(scheme.key)
            schemes.append(scheme)
            if scheme.uri:
                by_uri[scheme.uri] = scheme
    return schemes
