"""Items of the model as contents to compare, for a format that has no tagged records or cannot be written."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any

from bridge.model import term_details as named
from bridge.model.document import Document
from bridge.model.heading import Heading
from bridge.model.pattern import SearchPattern, Subject
from bridge.model.record import Field
from bridge.model.residue import Residue
from bridge.model.vocabulary import Described, Entry, Label, Link, Note, Vocabulary
from bridge.pipeline.formats import Kind, module
from bridge.pipeline.inputs import Input, read_vocabulary
from bridge.pipeline.streaming import Route
from bridge.pipeline.verification.comparison import Content, Fact, digest, each_of, field_value
from bridge.run import Run

_SUPPLIED = ("id", "URI")


def contents(
    inputs: list[Input], returned: Input, route: Route, run: Run, back_run: Run
) -> tuple[Iterator[Content], Iterator[Content]]:
    if route.reads is Kind.VOCABULARY:
        before = _vocabulary(read_vocabulary(inputs, run), run.source)
        return before, _vocabulary(read_vocabulary([returned], back_run), "")
    sent = _as_written(each_of(inputs, run, lambda source: source.items(route.reads)), route, run)
    came: Iterator[Any] = each_of([returned], back_run, lambda source: source.items(route.writes))
    return (_content(item, run) for item in sent), (_content(item, back_run) for item in came)


def _as_written(items: Iterable[Any], route: Route, run: Run) -> Iterator[Any]:
    """With what the user asked to have added, and with each heading once."""
    if route.writes is Kind.DOCUMENTS:
        if route.vocabulary:
            module("pipeline.linking").prepare(route.vocabulary, run)
        for document in items:
            if route.vocabulary:
                module("pipeline.linking").link(document, route.vocabulary, run)
            yield document
        return
    grammar = module("headings")
    if route.reads is Kind.DOCUMENTS:
        items = chain.from_iterable(grammar.names_in(document, run) for document in items)
    seen = set()
    for heading in items:
        heading = grammar.with_romanized(heading, run) if run.options.romanize else heading
        if (identity := grammar.identity(heading)[0]) not in seen:
            seen.add(identity)
            yield heading


def _content(item: Document | Heading, run: Run) -> Content:
    if isinstance(item, Heading):
        key, facts = item.label, _heading(item)
    else:
        key, facts = item.id, _document(item)
    return Content(key, facts, run.number, item.id, run.source, partial(_is_supplied, facts))


def _is_supplied(facts: list[Fact], gained: Fact) -> bool:
    return gained[0] in _SUPPLIED and all(field != gained[0] for field, _ in facts)


def _stated(**values: object) -> list[Fact]:
    return [(name.replace("_", " "), str(value)) for name, value in values.items() if value]


def _residue(residue: Iterable[Residue]) -> list[Fact]:
    return [(each.name, f"{each.value} ({each.format})") for each in residue]


def _remarks(facts: Iterable[Fact]) -> str:
    return "".join(f"; {name}: {value}" for name, value in facts)


def _heading(heading: Heading) -> list[Fact]:
    def parts(each: Heading) -> str:
        return f"{each.kind}{_remarks(each.parts)}"

    variants = [("variant", parts(each) + _remarks(_residue(each.residue))) for each in heading.variants]
    return [*_stated(heading=parts(heading), id=heading.id, URI=heading.uri), *variants, *_residue(heading.residue)]


def _document(document: Document) -> list[Fact]:
    facts = _stated(id=document.id, status=document.status, type_of_record=document.genre)
    facts += [(each.tag, field_value(Field(*each[:2]))) for each in document.description]
    for mark, pattern in document.patterns():
        facts += [(f"{name} of subrecord {mark}" if mark else name, value) for name, value in _pattern(pattern)]
    return facts + _residue(document.residue)


def _pattern(pattern: SearchPattern) -> Iterator[Fact]:
    def described(subject: Subject) -> str:
        return subject.text + _remarks([*sorted(named.subject_to_details(subject).items()), *_residue(subject.residue)])

    places = {id(relation): f"relation {number}" for number, relation in enumerate(pattern.relations, 1)}
    for place, unit in pattern.placed():
        places[id(unit)] = ".".join(map(str, place))
        yield unit.kind, f"{places[id(unit)]} {described(unit)}"
    for heading in pattern.subject_headings:
        yield "subject heading", described(heading)
    for relation in pattern.relations:
        members = " + ".join(places.get(id(member), "?") for member in relation.members)
        yield "relation", f"{members} {named.format_relation(relation)}{_remarks(_residue(relation.residue))}"


def _vocabulary(vocabulary: Vocabulary, source: str) -> Iterator[Content]:
    """Keys depend on a format's identifiers, so an entry is known by its code and headword."""
    names = {each.key: _name(each) for each in vocabulary}
    for each in vocabulary:
        facts = _described(each, names)
        implied = isinstance(each, Entry) and each.only_referred_to
        yield Content(
            names[each.key], facts, each.number, each.id, source, partial(_is_supplied, facts), False, implied
        )


def _name(described: Described) -> str:
    if not isinstance(described, Entry):
        return "scheme"
    headword = described.headword()
    return " ".join([*described.notations[:1], *([headword.text] if headword else [])]) or described.key


def _described(described: Described, names: dict[str, str]) -> list[Fact]:
    kind = getattr(described, "kind", None)
    facts = _stated(type=type(described).__name__.lower(), kind=kind, id=described.id, URI=described.uri)
    members: list[tuple[Label | Note | Link, Fact]] = [
        *((each, (f"{each.role} label", f"{each.text}@{each.language} ({each.kind})")) for each in described.labels),
        *((each, (each.kind, f"{each.text}@{each.language}")) for each in described.notes),
    ]
    if isinstance(described, Entry):
        facts += [("code", code) for code in described.notations] + _stated(deprecated=described.deprecated)
        members += [(each, (each.kind, names.get(each.target, each.target))) for each in described.links]
    groups: dict[str, list[Fact]] = {}
    for member, fact in members:
        groups.setdefault(member.mark, []).append(fact)
    marks = {mark: f" [{digest(group)}]" if mark else "" for mark, group in groups.items()}
    facts += [(name, value + marks[each.mark] + _remarks(_residue(each.residue))) for each, (name, value) in members]
    return facts + _residue(described.residue)
