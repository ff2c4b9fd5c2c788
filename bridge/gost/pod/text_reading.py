"""`pod-text` as a document. A line that cannot be read rejects its document, and the message quotes it."""

import re
from collections.abc import Collection

from bridge.findings import RecordError
from bridge.gost.pod.text_writing import NO_THESAURUS, SHORTHANDS
from bridge.model import languages, templates, term_details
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
from bridge.model.term_details import Details
from bridge.model.thesauri import NUMBER
from bridge.run import Run

_OF_ANY = ("as", "residue")
_OF_UNIT = (*term_details.THESAURUS_DETAILS, "code", "language", "uri", *term_details.CHARACTERISTICS, *_OF_ANY)
WORDS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("document", "status", "genre", *SHORTHANDS, "field", "residue", "subrecord"), ()),
    "thesaurus": term_details.THESAURUS_DETAILS[1:],
    "descriptor": _OF_UNIT,
    "keyword": _OF_UNIT,
    "heading": (*term_details.THESAURUS_DETAILS, "roles", "coding", "uri", "residue"),
    "relation": (*term_details.RELATION_DETAILS, *_OF_ANY),
}
"""What a line may begin with, and the facts that may follow."""

_PART = re.compile(r"(?:\A|\|)((?:[^|]|\|\|)*+)")
_BRACKETS = re.compile(r"[()\s]+")
_FIELD = re.compile(r"([0-9A-Za-z]{3})(?:\s(.*))?")
_RESIDUE = re.compile(r'(\S+)\s+(\S+)(?:\s+(?:"(.*)"|(.*)))?')
_WEIGHT_DIGITS = {str(weight.value): term_details.format_code(weight) for weight in Weight}


class _MistakeError(Exception):
    """What is wrong with the current line."""


def read(lines: list[str], run: Run) -> Document:
    reading = _Reading(run)
    line = ""
    try:
        for line in map(str.strip, lines):
            if _BRACKETS.fullmatch(line):
                reading.bracket(line)
            elif not line.startswith("#"):
                reading.take(line)
        reading.end_pattern()
    except _MistakeError as error:
        raise RecordError("bad-pod-line", f"`{line[:80]}`: {error}") from None
    return reading.document


class _Reading:
    def __init__(self, run: Run) -> None:
        self.document = Document()
        self._run = run
        self._said: set[str] = set()
        self._thesaurus: Thesaurus | None = None
        self._begin_pattern("")

    def bracket(self, line: str) -> None:
        for bracket in "".join(line.split()):
            if bracket == "(":
                self._open[-1].append(construction := Construction([]))
                self._open.append(construction.members)
                check_depth(len(self._open) - 1)
            elif len(self._open) == 1:
                raise _MistakeError("this bracket closes nothing")
            elif not self._open.pop():
                self._open[-1].pop()  # all its terms were deleted

    def take(self, line: str) -> None:
        word, value = _pair(line, WORDS, "a line begins with")
        self._run.ledger.fields[word] += 1
        if word == "field":
            self.document.description.append(_field(value))
            return
        (_, value), *said = [
            _pair(part, WORDS[word] if at else WORDS, f"a fact of a {word} is") for at, part in _parts(line)
        ]
        told = {name: text for name, text in said if name != "residue"}
        residue = tuple(_residue(text) for name, text in said if name == "residue")
        if len(told) + len(residue) < len(said):
            raise _MistakeError("a fact is given twice")
        if word == "thesaurus":
            self._thesaurus = None if value == NO_THESAURUS else _thesaurus({word: value, **told})
        elif word == "relation":
            self._add_relation(value, told, residue)
        elif WORDS[word]:
            self._add_subject(word, value, told, residue)
        else:
            self._describe(word, value)

    def end_pattern(self) -> None:
        if len(self._open) > 1:
            raise _MistakeError("the pattern ends here with a bracket still open")
        bereft = []
        for relation, labels in self._relations:
            relation.members = [self._labelled[label] for label in labels if label in self._labelled]
            bereft += [relation] * (len(relation.members) < len(labels))
        self._pattern.relations = dissolve_broken_relations(
            [each for each, _ in self._relations], bereft, self._run, "relation"
        )

    def _begin_pattern(self, mark: str) -> None:
        self._pattern = self.document.pattern
        if mark:
            self._pattern = self.document.subrecords[mark] = SearchPattern()
        self._open = [self._pattern.members]
        self._thesaurus = None
        self._labelled: dict[str, Unit | Relation] = {}
        self._relations: list[tuple[Relation, list[str]]] = []

    def _describe(self, word: str, value: str) -> None:
        document, text = self.document, from_readable(value)
        if word in ("document", "status", "genre") and word in self._said:
            raise _MistakeError("a document has one such line")
        self._said.add(word)
        if word == "document":
            document.id = self._run.id = text
        elif word == "status":
            document.status = Status(_one_of(text.lower(), list(Status), "a status is"))
        elif word == "genre" and len(text) == 2:
            document.genre = text
        elif word == "residue":
            document.residue.append(_residue(value))
        elif word == "subrecord" and len(text) == 1 and text not in ("0", *document.subrecords):
            self.end_pattern()
            self._begin_pattern(text)
        elif word in SHORTHANDS and text:
            text = (word == "language" and len(text) == 2 and languages.to_marc(text)) or term_details.line_to_text(
                value
            )
            document.description.append(Field.of(*SHORTHANDS[word], [("a", text)]))
        else:
            expected = {"genre": "two letters, as in MARC leader 06-07", "subrecord": "one new character, not 0"}
            raise _MistakeError(f"its value must be {expected.get(word, 'given')}")

    def _add_subject(self, word: str, value: str, told: Details, residue: tuple[Residue, ...]) -> None:
        subject: Subject
        texts = term_details.chain_to_terms(value) if word == "heading" else [term_details.line_to_text(value)]
        if not all(texts):
            raise _MistakeError("a term is empty")
        if word == "heading":
            subject = SubjectHeading(texts_to_terms(texts), residue=residue, origin=word)
            self._pattern.subject_headings.append(subject)
            roles = [_one_of(each, list(TermRole), "a role is") for each in told.get("roles", "").split()]
            if roles and len(roles) != len(texts):
                raise _MistakeError("it needs a role for each term")
        else:
            kind, morphology, role, in_construction, weight, origin = (
                self._coded("characteristics", name, told.pop(name, "")) for name in term_details.CHARACTERISTICS
            )
            named = Characteristics(kind, morphology, role, in_construction, term_details.parse_weight(weight), origin)
            subject = Unit(UnitKind(word), texts[0], characteristics=named, residue=residue, origin=word)
            self._open[-1].append(subject)
            self._label(told.pop("as", ""), subject)
        subject.thesaurus = _thesaurus(told) or (None if word == "keyword" else self._thesaurus)
        term_details.apply_details({name: text for name, text in told.items() if text}, subject, self._run, word)

    def _add_relation(self, value: str, told: Details, residue: tuple[Residue, ...]) -> None:
        syntactic, paradigmatic = (
            self._coded("relations", name, told.get(name, "")) for name in term_details.RELATION_DETAILS[:2]
        )
        weight = term_details.parse_weight(self._coded("characteristics", "weight", told.get("weight", "")))
        relation = Relation([], syntactic, paradigmatic, weight, residue)
        self._relations.append((relation, value.replace(",", " ").split()))
        self._label(told.get("as", ""), relation)

    def _label(self, label: str, owner: Unit | Relation) -> None:
        if label and self._labelled.setdefault(label, owner) is not owner:
            raise _MistakeError(f"the label {label!r} is already taken")

    def _coded(self, group: str, name: str, value: str) -> str:
        """A name from the mapping, or a code letter that it lacks."""
        text = from_readable(value)
        if name == "weight":
            # A mistyped `negative` must not turn a term into a subject.
            text = _WEIGHT_DIGITS.get(text, text)
            return _one_of(text.lower(), _WEIGHT_DIGITS.values(), "a weight is") if len(text) > 1 else text
        if not text or text in (table := self._run.mapping("pod")[group][name]):
            return text
        known = next((each for each, letter in table.items() if text == letter or text.lower() == each), "")
        if not known and len(text) > 1:
            self._run.warn("unknown-code-letter", f"{text!r} is none of {', '.join(table)}", name)
        return known or text


def _parts(line: str) -> list[tuple[int, str]]:
    return list(enumerate(part.replace("||", "|") for part in _PART.findall(line)))


def _pair(part: str, names: Collection[str], what: str) -> tuple[str, str]:
    name, colon, value = part.partition(":")
    if not colon:
        raise _MistakeError(f"`{part.strip()[:40]}` is not `name: value`; a bar inside a value is written `||`")
    return _one_of(name.strip().lower(), names, what), value.strip()


def _one_of(word: str, known: Collection[str], what: str) -> str:
    if word in known:
        return word
    if not known:
        raise _MistakeError("this line takes no facts; a bar inside a value is written `||`")
    from difflib import get_close_matches

    close = get_close_matches(word[:40], list(known), n=1)
    raise _MistakeError(f"did you mean `{close[0]}`?" if close else f"{what} one of {', '.join(known)}")


def _thesaurus(told: Details) -> Thesaurus | None:
    thesaurus = term_details.details_to_thesaurus(told)
    if thesaurus and not thesaurus.number and NUMBER.fullmatch(told.get("thesaurus", "")):
        return thesaurus._replace(name="", number=thesaurus.name)
    return thesaurus


def _field(value: str) -> Field:
    if not (match := _FIELD.fullmatch(value)):
        raise _MistakeError("a field is a MARC tag, indicators and subfields, as in `260 ##$aМосква$c1985`")
    text = match[2] or ""
    return Field(match[1], templates.line_to_field(re.sub(r"\A(\S\S) \$", r"\1$", text)))


def _residue(value: str) -> Residue:
    if not (match := _RESIDUE.fullmatch(value)):
        raise _MistakeError("residue is a format, a name and a value")
    return Residue(match[1], match[2], match[3] or match[4] or "")
