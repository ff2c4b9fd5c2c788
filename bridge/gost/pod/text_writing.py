"""A document as `pod-text`."""

from bridge.model import templates, term_details
from bridge.model.document import USUAL_GENRE, Document, Status
from bridge.model.pattern import Construction, Relation, SearchPattern, Subject, Thesaurus, Unit, UnitKind
from bridge.model.record import DELIMITER, Field, escape_character
from bridge.model.residue import Residue
from bridge.model.thesauri import NUMBER
from bridge.run import Run

SEPARATOR = " | "
NO_THESAURUS = "-"
SHORTHANDS = {"title": ("245", "00"), "language": ("041", "  ")}
"""Lines for a field that has these indicators and only `$a`."""

_INDENT = "  "


def write(document: Document, run: Run) -> str:
    lines = [_line("document", templates.text_to_line(document.id))]
    if document.status != Status.NEW:
        lines.append(_line("status", document.status))
    if document.genre != USUAL_GENRE:
        lines.append(_line("genre", templates.text_to_line(document.genre)))
    lines += map(_field_line, document.description)
    lines += [_line("residue", _residue(each)) for each in document.residue if run.keeps(each.name)]
    for mark, pattern in document.patterns():
        lines += [_line("subrecord", templates.text_to_line(mark))] if mark else []
        lines += _Pattern(pattern, run).lines
    return "\n".join(lines) + "\n\n"


class _Pattern:
    def __init__(self, pattern: SearchPattern, run: Run) -> None:
        self.lines: list[str] = []
        self._run = run
        self._thesaurus: Thesaurus | None = None
        related = {id(member) for relation in pattern.relations for member in relation.members}
        # Only what a relation refers to needs a label.
        labelled = [each for each in (*pattern.units(), *pattern.relations) if id(each) in related]
        self._labels = {id(each): str(number) for number, each in enumerate(labelled, 1)}
        self._add_members(pattern.members)
        for heading in pattern.subject_headings:
            self._add_subject("heading", term_details.terms_to_chain(heading), heading, "")
        for relation in pattern.relations:
            members = " ".join(self._labels[id(each)] for each in relation.members if id(each) in self._labels)
            values = (relation.syntactic, relation.paradigmatic, relation.weight)
            said = [
                (name, term_details.format_code(value))
                for name, value in zip(term_details.RELATION_DETAILS, values, strict=True)
            ]
            said = [(name, templates.text_to_line(value)) for name, value in said if value]
            self.lines.append(_line("relation", members, *said, *self._rest(relation, "420")))

    def _add_members(self, members: list[Unit | Construction]) -> None:
        pending: list[Unit | Construction | None] = [*members[::-1]]
        depth = 0
        while pending:
            member = pending.pop()
            if isinstance(member, Unit):
                self._add_subject(member.kind, templates.text_to_line(member.text), member, _INDENT * depth)
            elif member is None:
                depth -= 1
                self.lines.append(f"{_INDENT * depth})")
            else:
                self.lines.append(f"{_INDENT * depth}(")
                depth += 1
                pending += [None, *member.members[::-1]]

    def _add_subject(self, word: str, text: str, subject: Subject, indent: str) -> None:
        known = _unmistakable(term_details.subject_to_details(subject))
        if word != UnitKind.KEYWORD:
            self._cite(subject.thesaurus, indent)
            known = {name: value for name, value in known.items() if name not in term_details.THESAURUS_DETAILS}
        said = [pair for pair in known.items() if pair[0] != "characteristics"]
        if isinstance(subject, Unit):
            words = zip(
                term_details.CHARACTERISTICS, map(term_details.format_code, subject.characteristics), strict=True
            )
            said += [(name, templates.text_to_line(value)) for name, value in words if value]
        self.lines.append(indent + _line(word, text, *said, *self._rest(subject, subject.origin)))

    def _cite(self, thesaurus: Thesaurus | None, indent: str) -> None:
        """A `thesaurus` line holds until the next. It goes before the brackets that its first term opens."""
        if thesaurus == self._thesaurus:
            return
        self._thesaurus, said = thesaurus, _unmistakable(term_details.thesaurus_to_details(thesaurus))
        name = NO_THESAURUS if thesaurus is None else said.pop("thesaurus", "")
        if not name and NUMBER.fullmatch(said.get("number", "")):
            name = said.pop("number")
        place = len(self.lines)
        while place and self.lines[place - 1].strip() == "(":
            place, indent = place - 1, indent.removesuffix(_INDENT)
        self.lines.insert(place, indent + _line("thesaurus", name, *said.items()))

    def _rest(self, owner: Subject | Relation, origin: str) -> list[tuple[str, str]]:
        label = [("as", self._labels[id(owner)])] if id(owner) in self._labels else []
        kept = [each for each in owner.residue if self._run.keeps(f"{origin} {each.name}".lstrip())]
        return label + [("residue", _residue(each)) for each in kept]


def _unmistakable(said: term_details.Details) -> term_details.Details:
    """In the place of a thesaurus's name, a number stands for its number and a dash for none."""
    name = said.get("thesaurus", "")
    if name == NO_THESAURUS or NUMBER.fullmatch(name):
        said["thesaurus"] = escape_character(name[0]) + name[1:]
    return said


def _field_line(field: Field) -> str:
    for word, (tag, indicators) in SHORTHANDS.items():
        # A typed language of two letters is a BCP 47 tag.
        if field.tag == tag and len(value := field.get("a")) > 2 and field.text == f"{indicators}{DELIMITER}a{value}":
            return _line(word, templates.text_to_line(value))
    return f"field: {field.tag} {templates.field_to_line(field.text)}".rstrip()


def _residue(residue: Residue) -> str:
    """Its value is already text with mnemonics, so a blank at its edge is guarded by quotes."""
    value = residue.value
    if value != value.strip() or value[:1] == value[-1:] == '"':
        value = f'"{value}"'
    return f"{residue.format} {residue.name} {value}".rstrip()


def _line(word: str, value: str, *said: tuple[str, str]) -> str:
    """A bar inside a value is doubled."""
    pairs = [(word, value), *said]
    return SEPARATOR.join(f"{name}: {text.replace('|', '||')}".rstrip() for name, text in pairs)
