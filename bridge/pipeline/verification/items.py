"""Items of the model as contents to compare, for a format that has no tagged records or cannot be written."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from bridge.model import term_details
from bridge.model.document import Document
from bridge.model.heading import Heading
from bridge.model.pattern import SearchPattern, Subject
from bridge.model.record import Field
from bridge.model.residue import Residue
from bridge.model.vocabulary import Described, Entry, Label, Link, Note, Vocabulary
from bridge.pipeline import linking
from bridge.pipeline.formats import Kind
from bridge.pipeline.inputs import Input, read_vocabulary
from bridge.pipeline.streaming import Route, list_headings, make_heading_keys
from bridge.pipeline.verification.comparison import Content, Value, format_field_value, make_digest, read_each_input
from bridge.run import Run

_SUPPLIED = ("id", "URI")


def list_contents(
    inputs: list[Input], returned: Input, route: Route, run: Run, back_run: Run
) -> tuple[Iterator[Content], Iterator[Content]]:
    if route.reads is Kind.VOCABULARY:
        before = _vocabulary_to_contents(read_vocabulary(inputs, run), run.source)
        return before, _vocabulary_to_contents(read_vocabulary([returned], back_run), "")
    sent = _enrich_items(read_each_input(inputs, run, lambda source: source.read_items(route.reads)), route, run)
    came: Iterator[Any] = read_each_input([returned], back_run, lambda source: source.read_items(route.writes))
    return (_item_to_content(item, run) for item in sent), (_item_to_content(item, back_run) for item in came)


def _enrich_items(items: Iterable[Any], route: Route, run: Run) -> Iterator[Any]:
    """With what the user asked to have added, and with each heading once."""
    if route.writes is Kind.DOCUMENTS:
        if route.vocabulary:
            linking.load_vocabulary(route.vocabulary, run)
        for document in items:
            if route.vocabulary:
                linking.link_terms(document, route.vocabulary, run)
            yield document
        return
    seen = set()
    for item in items:
        for heading in list_headings(item, run):
            if (key := make_heading_keys(heading, run).exact) not in seen:
                seen.add(key)
                yield heading


def _item_to_content(item: Document | Heading, run: Run) -> Content:
    if isinstance(item, Heading):
        key, facts = item.label, _heading_to_values(item)
    else:
        key, facts = item.id, _document_to_values(item)
    return Content(key, facts, run.number, item.id, run.source, partial(_is_supplied, facts))


def _is_supplied(facts: list[Value], gained: Value) -> bool:
    return gained[0] in _SUPPLIED and all(field != gained[0] for field, _ in facts)


def _name_values(**values: object) -> list[Value]:
    return [(name.replace("_", " "), str(value)) for name, value in values.items() if value]


def _residue_to_values(residue: Iterable[Residue]) -> list[Value]:
    return [(each.name, f"{each.value} ({each.format})") for each in residue]


def _join_values(facts: Iterable[Value]) -> str:
    return "".join(f"; {name}: {value}" for name, value in facts)


def _heading_to_values(heading: Heading) -> list[Value]:
    def parts(each: Heading) -> str:
        return f"{each.kind}{_join_values(each.parts)}"

    variants = [("variant", parts(each) + _join_values(_residue_to_values(each.residue))) for each in heading.variants]
    return [
        *_name_values(heading=parts(heading), id=heading.id, URI=heading.uri),
        *variants,
        *_residue_to_values(heading.residue),
    ]


def _document_to_values(document: Document) -> list[Value]:
    facts = _name_values(id=document.id, status=document.status, type_of_record=document.genre)
    facts += [(each.tag, format_field_value(Field(*each[:2]))) for each in document.description]
    for mark, pattern in document.patterns():
        facts += [
            (f"{name} of subrecord {mark}" if mark else name, value) for name, value in _pattern_to_values(pattern)
        ]
    return facts + _residue_to_values(document.residue)


def _pattern_to_values(pattern: SearchPattern) -> Iterator[Value]:
    def described(subject: Subject) -> str:
        return subject.text + _join_values(
            [*sorted(term_details.subject_to_details(subject).items()), *_residue_to_values(subject.residue)]
        )

    places = {id(relation): f"relation {number}" for number, relation in enumerate(pattern.relations, 1)}
    for place, unit in pattern.placed():
        places[id(unit)] = ".".join(map(str, place))
        yield unit.kind, f"{places[id(unit)]} {described(unit)}"
    for heading in pattern.subject_headings:
        yield "subject heading", described(heading)
    for relation in pattern.relations:
        members = " + ".join(places.get(id(member), "?") for member in relation.members)
        yield (
            "relation",
            f"{members} {term_details.format_relation(relation)}{_join_values(_residue_to_values(relation.residue))}",
        )


def _vocabulary_to_contents(vocabulary: Vocabulary, source: str) -> Iterator[Content]:
    """Keys depend on a format's identifiers, so an entry is known by its code and headword."""
    names = {each.key: _name_entry(each) for each in vocabulary}
    for each in vocabulary:
        facts = _entry_to_values(each, names)
        implied = isinstance(each, Entry) and each.only_referred_to
        yield Content(
            names[each.key], facts, each.number, each.id, source, partial(_is_supplied, facts), False, implied
        )


def _name_entry(described: Described) -> str:
    if not isinstance(described, Entry):
        return "scheme"
    headword = described.headword()
    return " ".join([*described.notations[:1], *([headword.text] if headword else [])]) or described.key


def _entry_to_values(described: Described, names: dict[str, str]) -> list[Value]:
    kind = getattr(described, "kind", None)
    facts = _name_values(type=type(described).__name__.lower(), kind=kind, id=described.id, URI=described.uri)
    members: list[tuple[Label | Note | Link, Value]] = [
        *((each, (f"{each.role} label", f"{each.text}@{each.language} ({each.kind})")) for each in described.labels),
        *((each, (each.kind, f"{each.text}@{each.language}")) for each in described.notes),
    ]
    if isinstance(described, Entry):
        facts += [("code", code) for code in described.notations] + _name_values(deprecated=described.deprecated)
        members += [(each, (each.kind, names.get(each.target, each.target))) for each in described.links]
    groups: dict[str, list[Value]] = {}
    for member, fact in members:
        groups.setdefault(member.mark, []).append(fact)
    marks = {mark: f" [{make_digest(group)}]" if mark else "" for mark, group in groups.items()}
    facts += [
        (name, value + marks[each.mark] + _join_values(_residue_to_values(each.residue)))
        for each, (name, value) in members
    ]
    return facts + _residue_to_values(described.residue)
