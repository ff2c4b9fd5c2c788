"""Terms as concepts, and their vocabularies as schemes.

A resource here depends on nothing but the term, so every document gives the very same one. What only some
documents know of a concept, such as its code, is a small resource of its own with the same subject.
"""

import re
from hashlib import blake2b
from typing import NamedTuple

from bridge.carriers.rdf.iris import is_absolute, segment
from bridge.carriers.rdf.namespaces import TYPE
from bridge.findings import MappingError
from bridge.model import languages
from bridge.model.graph import Literal, Node, Resource, Statement
from bridge.model.pattern import Subject, SubjectHeading, Term, TermRole, Thesaurus, Unit, UnitKind
from bridge.model.thesauri import NUMBER, Thesauri, look_up_source
from bridge.run import Run
from bridge.skos.documents import terms

KEYWORDS = "keywords"
LOCAL = "thesaurus/local"
UNNAMED = "thesaurus/unnamed"
BY_NUMBER = "thesaurus/number/"
KEYWORDS_LABEL = Literal("Keywords", "en")

_LABELS = {
    KEYWORDS: [KEYWORDS_LABEL, Literal("Ключевые слова", "ru")],
    LOCAL: [Literal("Local vocabulary", "en"), Literal("Местный словарь", "ru")],
    UNNAMED: [Literal("Unnamed vocabulary", "en"), Literal("Словарь не указан", "ru")],
}
_MOST_REMEMBERED = 20_000
_CYRILLIC = re.compile("[\u0400-\u04ff]")
_UKRAINIAN, _BELARUSIAN = re.compile("[їєґЇЄҐ]"), re.compile("[ўЎ]")
_PLAIN_WORDS = re.compile("[0-9A-Za-zА-Яа-яЁё][0-9A-Za-zА-Яа-яЁё -]*")
_WRITTEN_IN_CYRILLIC = frozenset({"ba", "be", "bg", "cv", "kk", "ky", "mk", "mn", "ru", "sr", "tg", "tt", "uk"})


class Scheme(NamedTuple):
    uri: Node
    resources: list[Resource]
    names_thesaurus: bool
    """A reader can tell the thesaurus from the scheme alone."""


class Described(NamedTuple):
    uri: Node
    resources: list[Resource]
    is_own: bool
    """The term came with this URI, which is not one that we made for it."""
    names_thesaurus: bool


def usual_language(run: Run) -> str:
    """Get it with `run.once(usual_language)`."""
    language: str = run.mapping("pod")["language"]
    if not languages.is_tag(language):
        raise MappingError("pod.language", f"must be a language tag such as `ru`, not {language!r}")
    return language


def implied_language(text: str, is_keyword: bool, thesaurus: Thesaurus | None, of_document: str, run: Run) -> str:
    """The language of a term that states none. A controlled term has the same one in every document."""
    usual = run.once(usual_language)
    if _CYRILLIC.search(text):
        if is_keyword and of_document in _WRITTEN_IN_CYRILLIC:
            return of_document
        return "uk" if _UKRAINIAN.search(text) else "be" if _BELARUSIAN.search(text) else usual
    if is_keyword:
        return of_document or usual
    if thesaurus is not None and not thesaurus.number and (thesaurus.code or not thesaurus.name):
        return look_up_source(thesaurus.code).get("language", "")
    return usual


class Concepts:
    """Get it with `run.once(Concepts)`."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._schemes: dict[Thesaurus | str | None, Scheme] = {}
        self._units: dict[object, Described] = {}

    def described(self, subject: Subject, of_document: str) -> Described:
        if not isinstance(subject, Unit):
            return self._described(subject, of_document)
        key = subject.text, subject.kind, subject.thesaurus, subject.code, subject.language, subject.uri, subject.match
        if not (known := self._units.get((key, of_document))):
            if len(self._units) > _MOST_REMEMBERED:
                self._units.clear()
            known = self._units[key, of_document] = self._described(subject, of_document)
        return known

    def _described(self, subject: Subject, of_document: str) -> Described:
        is_keyword = isinstance(subject, Unit) and subject.kind == UnitKind.KEYWORD
        language = implied_language(subject.text, is_keyword, subject.thesaurus, of_document, self._run)
        unmarked = self._run.once(usual_language) if is_keyword else language
        if isinstance(subject, Unit) and languages.is_tag(subject.language):
            language = subject.language
        is_own = bool(subject.uri) and is_absolute(subject.uri)
        if is_own and subject.match:
            return Described(subject.uri, _matched(subject), True, False)
        scheme = self._scheme(KEYWORDS if is_keyword else subject.thesaurus)
        parts = [Term(subject.text)] if isinstance(subject, Unit) else subject.terms
        suffix = "" if language == unmarked else f"@{language.lower()}"
        uri = subject.uri if is_own else minted(scheme.uri, parts) + suffix
        resources = [_concept(uri, Literal(subject.text, language), scheme.uri)]
        if isinstance(subject, SubjectHeading):
            resources = self._heading(resources[0], subject, scheme.uri, language)
        elif subject.code:
            resources.append(Resource(uri, [(terms.NOTATION, Literal(subject.code))], True))
        names_thesaurus = subject.thesaurus is None if is_keyword else scheme.names_thesaurus
        return Described(uri, resources + scheme.resources, is_own, names_thesaurus and not is_own)

    def _heading(self, concept: Resource, heading: SubjectHeading, scheme: Node, language: str) -> list[Resource]:
        if len(heading.terms) == 1:  # MADS makes a complex subject of two terms or more
            return [concept, _classed(concept.subject, heading.terms[0], language)]
        label = Literal(heading.text, language)
        digest = blake2b(repr((concept.subject, heading.terms)).encode(), digest_size=8).hexdigest()
        cells = [f"_:c{digest}n{place}" for place in range(1, len(heading.terms) + 1)]
        concept.statements.extend([(TYPE, terms.COMPLEX), (terms.AUTHORITATIVE, label), (terms.COMPONENTS, cells[0])])
        resources, components = [concept], []
        for term, cell, rest in zip(heading.terms, cells, [*cells[1:], terms.NIL], strict=True):
            own = implied_language(term.text, False, heading.thesaurus, "", self._run)
            uri = minted(scheme, [term])
            resources.append(Resource(cell, [(terms.FIRST, uri), (terms.REST, rest)], True))
            components += [_concept(uri, Literal(term.text, own), scheme), _classed(uri, term, own)]
        return resources + components

    def _scheme(self, thesaurus: Thesaurus | str | None) -> Scheme:
        if thesaurus not in self._schemes:
            if isinstance(thesaurus, Thesaurus) and any(thesaurus):
                self._schemes[thesaurus] = self._named_scheme(thesaurus)
            else:
                path = KEYWORDS if isinstance(thesaurus, str) else LOCAL if thesaurus is None else UNNAMED
                uri = self._run.require_base_uri() + path
                labels: list[Statement] = [(terms.PREFERRED, label) for label in _LABELS[path]]
                self._schemes[thesaurus] = Scheme(uri, [Resource(uri, [(TYPE, terms.SCHEME), *labels], True)], True)
        return self._schemes[thesaurus]

    def _named_scheme(self, thesaurus: Thesaurus) -> Scheme:
        """One number is one vocabulary, however it is named; and failing a number, one code."""
        name, number, code = thesaurus
        language = self._run.once(usual_language)
        statements: list[Statement]
        if number:
            path = f"thesaurus/{number}" if NUMBER.fullmatch(number) else BY_NUMBER + _step(number)
            statements = [(terms.PREFERRED, Literal(number, language)), (terms.IDENTIFIER, Literal(number))]
        elif code:
            path, known = f"thesaurus/code/{_step(code)}", look_up_source(code)
            label = Literal(known.get("name", code), known.get("language", language))
            statements = [(terms.PREFERRED, label), (terms.NOTATION, Literal(code))]
        else:
            path, statements = f"thesaurus/name/{_step(name)}", [(terms.PREFERRED, Literal(name, language))]
        thesauri = self._run.once(Thesauri)
        given = thesauri.mapped(thesaurus if name or number else thesauri.cited_by(code)).uri
        uri = given or self._run.require_base_uri() + path
        if given:  # it may be cited in several ways, and SKOS allows it one preferred label
            statements[0] = terms.LABEL, statements[0][1]
        resources = [Resource(uri, [(TYPE, terms.SCHEME), *statements], True)]
        if name and (number or code):
            resources.append(Resource(uri, [(terms.TITLE, Literal(name, language))], True))
        return Scheme(uri, resources, not given and sum(map(bool, thesaurus)) == 1)


def is_minted_in(scheme: Node, uri: Node) -> bool:
    return uri.startswith(_under(scheme))


def _matched(subject: Subject) -> list[Resource]:
    """A concept of the user's vocabulary, under the label that the vocabulary prefers."""
    assert subject.match
    label, language, scheme, is_hidden = subject.match
    resources = [_concept(subject.uri, Literal(label, language), scheme)]
    if label != subject.text:
        variant = terms.HIDDEN if is_hidden else terms.ALTERNATIVE, Literal(subject.text, language)
        resources.append(Resource(subject.uri, [variant], True))
    return [*resources, Resource(scheme, [(TYPE, terms.SCHEME)], True)] if scheme else resources


def _concept(uri: Node, label: Literal, scheme: Node) -> Resource:
    statements: list[Statement] = [(TYPE, terms.CONCEPT), (terms.PREFERRED, label), (terms.IN_SCHEME, scheme)]
    return Resource(uri, statements if scheme else statements[:2], True)


def _classed(uri: Node, term: Term, language: str) -> Resource:
    return Resource(uri, [(TYPE, terms.CLASSES[term.role]), (terms.AUTHORITATIVE, Literal(term.text, language))], True)


def minted(scheme: Node, parts: list[Term]) -> Node:
    return _under(scheme) + ",".join(
        [_step(text) if role == TermRole.TOPIC else f"{role}:{_step(text)}" for text, role in parts]
    )


def _under(scheme: Node) -> str:
    return scheme if scheme.endswith(("/", "#", ":")) else f"{scheme}/"


def _step(text: str) -> str:
    if _PLAIN_WORDS.fullmatch(text):
        return text.replace(" ", "_")
    return segment(text).replace("_", "%5F").replace("%20", "_")
