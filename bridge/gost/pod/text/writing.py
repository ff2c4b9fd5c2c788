"""Writes a document as `pod-text`."""

from collections.abc import Iterable

from bridge.model import templates, term_details
from bridge.model.details import Details
from bridge.model.document import USUAL_GENRE, Document, Status
from bridge.model.pattern import Construction, Relation, SearchPattern, Subject, Thesaurus, Unit, UnitKind, Weight
from bridge.model.record import DELIMITER, Field, escape_character
from bridge.model.residue import Residue
from bridge.model.thesauri import NUMBER
from bridge.run import Run

NO_THESAURUS = "-"
SHORTHANDS = {"title": ("245", "00"), "language": ("041", "  ")}
"""The words that stand for a field with this tag, these indicators and only `$a`."""

_INDENT = "  "

_Detail = tuple[str, str]
"""A name and a value. A line may have several of one name, so they are not a dict."""


def write(document: Document, run: Run) -> str:
    lines = [_format_line("document", templates.text_to_line(document.id))]
    if document.status != Status.NEW:
        lines.append(_format_line("status", document.status))
    if document.genre != USUAL_GENRE:
        lines.append(_format_line("genre", templates.text_to_line(document.genre)))
    lines += map(_format_field_line, document.description)
    lines += [_format_line("residue", _format_residue(piece)) for piece in run.carry_residue(document.residue)]
    for mark, pattern in document.patterns():
        if mark:
            lines.append(_format_line("subrecord", templates.text_to_line(mark)))
        lines += _PatternWriter(pattern, run).write()
    return "\n".join(lines) + "\n\n"


class _PatternWriter:
    """Writes the lines of one search pattern."""

    def __init__(self, pattern: SearchPattern, run: Run) -> None:
        self._pattern = pattern
        self._run = run
        self._lines: list[str] = []
        self._thesaurus: Thesaurus | None = None
        """That of the last `thesaurus` line."""
        related = {id(member) for relation in pattern.relations for member in relation.members}
        labelled = [member for member in (*pattern.units(), *pattern.relations) if id(member) in related]
        self._labels = {id(member): str(number) for number, member in enumerate(labelled, 1)}
        """The `as` label of each member of a relation, by its `id`."""

    def write(self) -> list[str]:
        self._add_units()
        for heading in self._pattern.subject_headings:
            self._add_subject("heading", term_details.terms_to_chain(heading), heading, indent="")
        for relation in self._pattern.relations:
            self._add_relation(relation)
        return self._lines

    def _add_units(self) -> None:
        """Add a line for each unit, with a bracket on a line of its own at each end of a construction."""
        pending: list[Unit | Construction | None] = [*self._pattern.members[::-1]]  # None closes a bracket
        depth = 0
        while pending:
            member = pending.pop()
            if isinstance(member, Unit):
                self._add_subject(member.kind, templates.text_to_line(member.text), member, _INDENT * depth)
            elif member is None:
                depth -= 1
                self._lines.append(f"{_INDENT * depth})")
            else:
                self._lines.append(f"{_INDENT * depth}(")
                depth += 1
                pending += [None, *member.members[::-1]]

    def _add_subject(self, word: str, text: str, subject: Subject, indent: str) -> None:
        """Add a `descriptor`, `keyword` or `heading` line. Only a keyword names its vocabulary on its own line."""
        known = _escape_thesaurus_name(term_details.subject_to_details(subject))
        left_out = {"characteristics"}
        if word != UnitKind.KEYWORD:
            self._add_thesaurus_line(subject.thesaurus, indent)
            left_out.update(term_details.THESAURUS_DETAILS)
        details = [(name, value) for name, value in known.items() if name not in left_out]
        if isinstance(subject, Unit):
            details += _list_codes(term_details.CHARACTERISTICS, subject.characteristics)
        details += self._list_label_and_residue(subject, subject.origin)
        self._lines.append(indent + _format_line(word, text, details))

    def _add_thesaurus_line(self, thesaurus: Thesaurus | None, indent: str) -> None:
        """Add a `thesaurus` line if the vocabulary has changed. It goes before the brackets that were just opened."""
        if thesaurus == self._thesaurus:
            return
        self._thesaurus = thesaurus
        details = _escape_thesaurus_name(term_details.thesaurus_to_details(thesaurus))
        name = NO_THESAURUS if thesaurus is None else details.pop("thesaurus", "")
        if not name and NUMBER.fullmatch(details.get("number", "")):
            name = details.pop("number")
        place = len(self._lines)
        while place and self._lines[place - 1].strip() == "(":
            place, indent = place - 1, indent.removesuffix(_INDENT)
        self._lines.insert(place, indent + _format_line("thesaurus", name, details.items()))

    def _add_relation(self, relation: Relation) -> None:
        labels = " ".join(self._labels[id(member)] for member in relation.members if id(member) in self._labels)
        codes = (relation.syntactic, relation.paradigmatic, relation.weight)
        details = _list_codes(term_details.RELATION_DETAILS, codes) + self._list_label_and_residue(relation, "420")
        self._lines.append(_format_line("relation", labels, details))

    def _list_label_and_residue(self, owner: Subject | Relation, origin: str) -> list[_Detail]:
        """The details that end a line: `as`, and each `residue`. Counts the residue for the report."""
        details = [("as", self._labels[id(owner)])] if id(owner) in self._labels else []
        residue = self._run.carry_residue(owner.residue, origin)
        return details + [("residue", _format_residue(piece)) for piece in residue]


def _list_codes(names: tuple[str, ...], values: tuple[Weight | str | None, ...]) -> list[_Detail]:
    """A detail for each position of a code that is not blank, such as `weight: main`."""
    positions = zip(names, map(term_details.format_code, values), strict=True)
    return [(name, templates.text_to_line(value)) for name, value in positions if value]


def _escape_thesaurus_name(details: Details) -> Details:
    """Escape a thesaurus's name that would be read as its number or as `-`. Changes `details`, and returns it."""
    name = details.get("thesaurus", "")
    if name == NO_THESAURUS or NUMBER.fullmatch(name):
        details["thesaurus"] = escape_character(name[0]) + name[1:]
    return details


def _format_field_line(field: Field) -> str:
    """`title: Торф` if a shorthand says all that the field does, or else `field: 080 ##$a621.521`."""
    for word, (tag, indicators) in SHORTHANDS.items():
        if field.tag != tag:
            continue
        value = field.get("a")
        # A language of two letters would be read as a BCP 47 tag.
        if len(value) > 2 and field.text == f"{indicators}{DELIMITER}a{value}":
            return _format_line(word, templates.text_to_line(value))
    return f"field: {field.tag} {templates.field_to_line(field.text)}".rstrip()


def _format_residue(residue: Residue) -> str:
    """`mekof 200-form #$A*$Fобзор`. The value is already escaped, so quotes guard a blank at either end."""
    value = residue.value
    if value != value.strip() or (value.startswith('"') and value.endswith('"')):
        value = f'"{value}"'
    return f"{residue.format} {residue.name} {value}".rstrip()


def _format_line(word: str, value: str, details: Iterable[_Detail] = ()) -> str:
    """`word: value | name: value`. A bar inside a value is doubled."""
    parts = [(word, value), *details]
    return " | ".join(f"{name}: {text.replace('|', '||')}".rstrip() for name, text in parts)
