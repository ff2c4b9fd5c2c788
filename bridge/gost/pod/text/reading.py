"""Reads `pod-text` into a document. A line that cannot be read rejects its document, and the message quotes it."""

import re
from collections.abc import Collection
from typing import NamedTuple

from bridge.findings import BridgeError, RecordError
from bridge.gost.pod.text.writing import NO_THESAURUS, SHORTHANDS
from bridge.messages import Message
from bridge.model import languages, templates, term_details
from bridge.model.details import Details
from bridge.model.document import Document, Status
from bridge.model.pattern import (
    Characteristics,
    Construction,
    Relation,
    SearchPattern,
    Subject,
    SubjectHeading,
    TermRole,
    Thesaurus,
    Unit,
    UnitKind,
    Weight,
    check_depth,
)
from bridge.model.record import Field, from_readable
from bridge.model.relations import dissolve_broken_relations
from bridge.model.residue import Residue
from bridge.model.subjects import texts_to_terms
from bridge.model.term_details import CHARACTERISTICS, RELATION_DETAILS, THESAURUS_DETAILS
from bridge.model.thesauri import NUMBER
from bridge.run import Run

_UNIT_DETAILS = (*THESAURUS_DETAILS, "code", "language", "uri", *CHARACTERISTICS, "as", "residue")
DETAILS_BY_WORD: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("document", "status", "genre", *SHORTHANDS, "field", "residue", "subrecord"), ()),
    "thesaurus": ("number", "source"),
    "descriptor": _UNIT_DETAILS,
    "keyword": _UNIT_DETAILS,
    "heading": (*THESAURUS_DETAILS, "roles", "coding", "uri", "residue"),
    "relation": (*RELATION_DETAILS, "as", "residue"),
}
"""The words that a line may begin with, and the details that may follow each."""

_UNREPEATABLE_WORDS = ("document", "status", "genre")
_WEIGHTS_BY_DIGIT = {str(weight.value): term_details.format_code(weight) for weight in Weight}

_PART = re.compile(r"(?:\A|\|)((?:[^|]|\|\|)*+)")
_BRACKETS = re.compile(r"[()\s]+")
_FIELD = re.compile(r"([0-9A-Za-z]{3})(?:\s(.*))?")
_RESIDUE = re.compile(r'(\S+)\s+(\S+)(?:\s+(?:"(.*)"|(.*)))?')


class _LineError(BridgeError):
    """What is wrong with the current line."""


class _ParsedLine(NamedTuple):
    """`word: value | name: value | residue: …`, taken apart."""

    word: str
    value: str
    details: Details
    residue: tuple[Residue, ...]


def read(lines: list[str], run: Run) -> Document:
    reader = _TextReader(run)
    line = ""
    try:
        for line in map(str.strip, lines):
            if _BRACKETS.fullmatch(line):
                reader.read_brackets(line)
            elif not line.startswith("#"):
                reader.read_line(line)
        reader.end_pattern()
    except _LineError as error:
        raise RecordError("bad-pod-line", Message("`{line}`: {problem}", line=line[:80], problem=error)) from None
    return reader.document


class _TextReader:
    """Builds one document, a line at a time."""

    def __init__(self, run: Run) -> None:
        self.document = Document()
        self._run = run
        self._words_seen: set[str] = set()
        self._thesaurus: Thesaurus | None = None
        """That of the current pattern's last `thesaurus` line."""
        self._begin_pattern(self.document.pattern)

    def read_brackets(self, line: str) -> None:
        """Open or close a construction for each bracket of a line that has nothing else."""
        for bracket in "".join(line.split()):
            if bracket == "(":
                construction = Construction([])
                self._open_members[-1].append(construction)
                self._open_members.append(construction.members)
                check_depth(len(self._open_members) - 1)
            elif len(self._open_members) == 1:
                raise _LineError(Message("this bracket closes nothing"))
            else:
                members = self._open_members.pop()
                if not members:  # all its terms were deleted, so the construction goes too
                    self._open_members[-1].pop()

    def read_line(self, text: str) -> None:
        """Add to the document what one `word: value` line says."""
        word, rest = _split_pair(text)
        if word not in DETAILS_BY_WORD:
            problem = Message("a line begins with one of {words}", words=", ".join(DETAILS_BY_WORD))
            raise _LineError(_suggest_word(word, DETAILS_BY_WORD) or problem)
        self._run.ledger.fields[word] += 1
        if word == "field":  # a field takes its bars as they are
            self.document.description.append(_parse_field(rest))
            return
        line = _parse_line(word, text)
        if word == "thesaurus":
            is_local = line.value == NO_THESAURUS
            self._thesaurus = None if is_local else _parse_thesaurus({"thesaurus": line.value, **line.details})
        elif word == "relation":
            self._add_relation(line)
        elif word == "heading":
            self._add_heading(line)
        elif word in ("descriptor", "keyword"):
            self._add_unit(line)
        elif word == "subrecord":
            self._begin_subrecord(from_readable(line.value))
        else:
            self._read_document_line(word, line.value)

    def end_pattern(self) -> None:
        """Give the relations of the current pattern their members, which may have been labelled after them."""
        if len(self._open_members) > 1:
            raise _LineError(Message("the pattern ends here with a bracket still open"))
        relations, broken = [], []
        for relation, labels in self._relations:
            relation.members = [self._labelled[label] for label in labels if label in self._labelled]
            relations.append(relation)
            if len(relation.members) < len(labels):
                broken.append(relation)
        self._pattern.relations = dissolve_broken_relations(relations, broken, self._run, "relation")

    def _begin_pattern(self, pattern: SearchPattern) -> None:
        self._pattern = pattern
        self._open_members = [pattern.members]
        """The members of the pattern, and then those of each construction that is still open."""
        self._thesaurus = None
        self._labelled: dict[str, Unit | Relation] = {}
        self._relations: list[tuple[Relation, list[str]]] = []
        """Each relation, with the labels of its members."""

    def _begin_subrecord(self, mark: str) -> None:
        if len(mark) != 1 or mark == "0" or mark in self.document.subrecords:
            raise _LineError(Message("its value must be one new character, not 0"))
        self.end_pattern()
        self.document.subrecords[mark] = SearchPattern()
        self._begin_pattern(self.document.subrecords[mark])

    def _read_document_line(self, word: str, value: str) -> None:
        """Read a `document`, `status`, `genre`, `residue`, `title` or `language` line."""
        if word in _UNREPEATABLE_WORDS and word in self._words_seen:
            raise _LineError(Message("a document has one such line"))
        self._words_seen.add(word)
        text = from_readable(value)
        if word == "document":
            self.document.id = self._run.id = text
        elif word == "status":
            self.document.status = _parse_status(text.lower())
        elif word == "genre":
            if len(text) != 2:
                raise _LineError(Message("its value must be two letters, as in MARC leader 06-07"))
            self.document.genre = text
        elif word == "residue":
            self.document.residue.append(_parse_residue(value))
        else:
            self.document.description.append(_parse_shorthand(word, value))

    def _add_unit(self, line: _ParsedLine) -> None:
        text = term_details.line_to_text(line.value)
        if not text:
            raise _LineError(Message("a term is empty"))
        details = dict(line.details)
        characteristics = Characteristics(
            kind=self._parse_code("characteristics", "kind", details),
            morphology=self._parse_code("characteristics", "morphology", details),
            role=self._parse_code("characteristics", "role", details),
            role_in_construction=self._parse_code("characteristics", "role-in-construction", details),
            weight=self._parse_weight(details),
            origin=self._parse_code("characteristics", "origin", details),
        )
        unit = Unit(UnitKind(line.word), text, characteristics=characteristics, residue=line.residue, origin=line.word)
        self._open_members[-1].append(unit)
        self._add_label(details.pop("as", ""), unit)
        self._apply_details(details, unit, line.word)

    def _add_heading(self, line: _ParsedLine) -> None:
        texts = term_details.chain_to_terms(line.value)
        if not all(texts):
            raise _LineError(Message("a term is empty"))
        _check_roles(line.details.get("roles", "").split(), len(texts))
        heading = SubjectHeading(texts_to_terms(texts), residue=line.residue, origin=line.word)
        self._pattern.subject_headings.append(heading)
        self._apply_details(line.details, heading, line.word)

    def _apply_details(self, details: Details, subject: Subject, word: str) -> None:
        """Set a term's details. A descriptor or heading that names no vocabulary takes the last `thesaurus` line's."""
        subject.thesaurus = _parse_thesaurus(details) or (None if word == "keyword" else self._thesaurus)
        term_details.apply_details({name: value for name, value in details.items() if value}, subject, self._run, word)

    def _add_relation(self, line: _ParsedLine) -> None:
        details = dict(line.details)
        relation = Relation(
            members=[],
            syntactic=self._parse_code("relations", "syntactic", details),
            paradigmatic=self._parse_code("relations", "paradigmatic", details),
            weight=self._parse_weight(details),
            residue=line.residue,
        )
        self._relations.append((relation, line.value.replace(",", " ").split()))
        self._add_label(details.get("as", ""), relation)

    def _add_label(self, label: str, owner: Unit | Relation) -> None:
        if label in self._labelled:
            raise _LineError(Message("the label {label!r} is already taken", label=label))
        if label:
            self._labelled[label] = owner

    def _parse_code(self, group: str, position: str, details: Details) -> str:
        """Remove one position of a code from `details`, and return its name: `kind: T` and `kind: Term` give `term`.

        `group` and `position` name a table of the mapping. A value that the table lacks is returned as it is.
        """
        text = from_readable(details.pop(position, ""))
        if not text:
            return ""
        letters: dict[str, str] = self._run.mapping("pod")[group][position]
        if text in letters:
            return text
        for name, letter in letters.items():
            if text == letter or text.lower() == name:
                return name
        if len(text) > 1:
            message = Message("{value!r} is none of {names}", value=text, names=", ".join(letters))
            self._run.warn("unknown-code-letter", message, position)
        return text

    def _parse_weight(self, details: Details) -> Weight | str | None:
        """Remove `weight` from `details`, and return it. It may be a name, its code in the mapping, or its digit."""
        text = from_readable(details.pop("weight", ""))
        if not text:
            return None
        letters: dict[str, str] = self._run.mapping("pod")["characteristics"]["weight"]
        names_by_code = _WEIGHTS_BY_DIGIT | {letter: name for name, letter in letters.items()}
        text = names_by_code.get(text, text)
        if len(text) == 1:
            return text  # an unknown code letter
        # Unlike another unknown name, this is an error: a mistyped `negative` must not turn a term into a subject.
        name, names = text.lower(), list(_WEIGHTS_BY_DIGIT.values())
        if name not in names:
            problem = Message("a weight is one of {names}", names=", ".join(names))
            raise _LineError(_suggest_word(name, names) or problem)
        return term_details.parse_weight(name)


def _parse_line(word: str, text: str) -> _ParsedLine:
    """Split a line at its bars, and check that each detail is one that its `word` takes."""
    first, *others = [part.replace("||", "|") for part in _PART.findall(text)]
    _, value = _split_pair(first)
    pairs = [_parse_detail(word, part) for part in others]
    details = {name: stated for name, stated in pairs if name != "residue"}
    residue = tuple(_parse_residue(stated) for name, stated in pairs if name == "residue")
    if len(details) + len(residue) < len(pairs):
        raise _LineError(Message("a detail is given twice"))
    return _ParsedLine(word, value, details, residue)


def _parse_detail(word: str, part: str) -> tuple[str, str]:
    """The name and value of one `name: value` that follows a bar."""
    name, value = _split_pair(part)
    known = DETAILS_BY_WORD[word]
    if not known:
        raise _LineError(Message("this line takes no details; a bar inside a value is written `||`"))
    if name not in known:
        problem = Message("a detail of a `{word}` line is one of {names}", word=word, names=", ".join(known))
        raise _LineError(_suggest_word(name, known) or problem)
    return name, value


def _split_pair(text: str) -> tuple[str, str]:
    """`Weight : main` gives `weight` and `main`."""
    name, colon, value = text.partition(":")
    if not colon:
        raise _LineError(
            Message("`{text}` is not `name: value`; a bar inside a value is written `||`", text=text.strip()[:40])
        )
    return name.strip().lower(), value.strip()


def _suggest_word(typed: str, known: Collection[str]) -> Message | None:
    """A question that names the known word nearest to a mistyped one; None if none is near."""
    from difflib import get_close_matches

    close = get_close_matches(typed[:40], list(known), n=1)
    return Message("did you mean `{word}`?", word=close[0]) if close else None


def _parse_status(text: str) -> Status:
    names = [status.value for status in Status]
    if text not in names:
        raise _LineError(_suggest_word(text, names) or Message("a status is one of {names}", names=", ".join(names)))
    return Status(text)


def _check_roles(roles: list[str], terms: int) -> None:
    """The `roles` of a heading are either none, or a known one for each of its terms."""
    names = [role.value for role in TermRole]
    for role in roles:
        if role not in names:
            raise _LineError(_suggest_word(role, names) or Message("a role is one of {names}", names=", ".join(names)))
    if roles and len(roles) != terms:
        raise _LineError(Message("it needs a role for each term"))


def _parse_thesaurus(details: Details) -> Thesaurus | None:
    """The vocabulary that the details name, if any. A name such as `032.78` is taken for its number."""
    thesaurus = term_details.details_to_thesaurus(details)
    if thesaurus and not thesaurus.number and NUMBER.fullmatch(details.get("thesaurus", "")):
        return thesaurus._replace(name="", number=thesaurus.name)
    return thesaurus


def _parse_shorthand(word: str, value: str) -> Field:
    """The field for a `title` or `language` line. A language of two letters is a BCP 47 tag: `ru` gives `rus`."""
    text = term_details.line_to_text(value)
    if not text:
        raise _LineError(Message("its value must be given"))
    if word == "language" and len(text) == 2:
        text = languages.to_marc(text) or text
    tag, indicators = SHORTHANDS[word]
    return Field.of(tag, indicators, [("a", text)])


def _parse_field(value: str) -> Field:
    """The MARC field in `260 ##$aМосква`. A blank after the indicators is forgiven."""
    match = _FIELD.fullmatch(value)
    if not match:
        raise _LineError(Message("a field is a MARC tag, indicators and subfields, as in `260 ##$aМосква$c1985`"))
    text = re.sub(r"\A(\S\S) \$", r"\1$", match[2] or "")
    return Field(match[1], templates.line_to_field(text))


def _parse_residue(value: str) -> Residue:
    match = _RESIDUE.fullmatch(value)
    if not match:
        raise _LineError(Message("residue is a format, a name and a value"))
    return Residue(match[1], match[2], match[3] or match[4] or "")
