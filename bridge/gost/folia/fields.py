"""Writes the labels, notes and links of one scheme or entry as fields, with remarks for what they cannot say."""

from collections.abc import Iterable
from functools import partial

from bridge.gost.folia import remarks
from bridge.gost.folia.facts import Fact, Shape, promoted
from bridge.gost.folia.mandatory import ALL_SUBJECTS
from bridge.gost.folia.remarks import Saying, Unpacked
from bridge.gost.folia.sources import NOT_GIVEN
from bridge.gost.folia.table import NO_PART, Element, Kind, Table, usual_elements
from bridge.gost.folia.usage import FORMAT, Usage, as_code, own
from bridge.model.kinds import LabelKind, LabelRole, LinkKind, NoteKind
from bridge.model.record import Field
from bridge.model.residue import Residue
from bridge.model.vocabulary import MARKS, Label, Note
from bridge.run import Run

new_field = partial(tuple.__new__, Field)
"""Twice as fast as `Field(…)`, for the places that make millions."""

_PREFERRED = LabelRole.PREFERRED
_WORDING = ("language", "tag", "cites", "written", "in-place-of")


class Tags:
    """Chooses the tag for each fact, among one set of elements and for one type of source."""

    def __init__(self, elements: dict[str, Element], source_type: str, usage: Usage, table: Table) -> None:
        self.elements = elements
        self._source_type, self._as_given = source_type, usage.as_given
        self._choices: dict[Kind, list[Element]] = {}
        for kind, element in usual_elements(elements).items():
            tags = [element.tag, element.otherwise] if element.is_tagged else [table.nearest.get(kind, "")]
            if tags[-1] in elements:
                tags.append(elements[tags[-1]].otherwise)
            if kind is LinkKind.USE:
                tags = tags[:1]
            fitting = [elements[tag] for tag in tags if tag in elements and type(elements[tag].kind) is type(kind)]
            self._choices[kind] = [*filter(self._is_allowed, fitting), elements[kind]]
        self.simple = {
            kind: first
            for kind, (first, *_) in self._choices.items()
            if first.kind is kind and first.is_tagged and first.repeats and not first.form
        }
        """The kinds whose tag needs no thought."""
        self.layouts: dict[Shape, list[tuple[int, str, str]]] = {}
        """For labels of each shape that needed no remark: which label comes next, with its tag and part."""

    def choose(self, kind: Kind, text: str, residue: Iterable[Residue], used: set[str]) -> Element:
        former = self.elements.get(own(residue, "tag") or "")
        for element in [former] * bool(former and former.kind is kind) + self._choices[kind]:
            assert element
            if element.tag in self._as_given or self._takes(element, text, used):
                used.add(element.tag)
                return element
        raise AssertionError("the last choice takes anything")

    def _is_allowed(self, element: Element) -> bool:
        return element.is_allowed(self._source_type) or element.tag in self._as_given

    @staticmethod
    def _takes(element: Element, text: str, used: set[str]) -> bool:
        if text == ALL_SUBJECTS and element.tag == "300":
            return True
        return (element.repeats or element.tag not in used) and (not element.form or bool(element.form.fullmatch(text)))


class Draft:
    """A record, or a source's description, as it is being written."""

    __slots__ = ("_has_untagged", "_marks", "_run", "_tags", "_usage", "_used", "fields", "qualifiers", "statements")

    def __init__(self, tags: Tags, usage: Usage, run: Run) -> None:
        self.fields: list[Field] = []
        self.qualifiers: dict[int, list[Saying]] = {}
        self.statements: list[Saying] = []
        self._tags, self._usage, self._run = tags, usage, run
        self._has_untagged = False
        self._used: set[str] = set()
        self._marks: dict[str, str] = {}

    def allot_marks(self, marks: Iterable[str]) -> None:
        """A mark keeps its name if the directory can hold it. Those beyond the 35 of §5.3.2 go in remarks."""
        names = dict.fromkeys(marks)
        self._marks = {name: name for name in names if len(name) == 1 and "!" <= name <= "~"}
        free = [mark for mark in MARKS if mark not in self._marks]
        self._marks |= dict(zip((name for name in names if name not in self._marks), free, strict=False))

    def add_labels(self, labels: list[Label], headword: Element) -> None:
        """The preferred ones first, so that the tags alone tell each one's role where they can."""
        shape = tuple([(label.kind, label.role, label.language) for label in labels])
        is_bare = not any([label.mark or label.residue for label in labels])  # noqa: C419 (a list is faster)
        if is_bare and (layout := self._tags.layouts.get(shape)):
            self.fields += [new_field((tag, labels[place].text, part)) for place, tag, part in layout]
            return
        start, order = len(self.fields), sorted(range(len(labels)), key=lambda place: shape[place][1] is not _PREFERRED)
        chosen = [(labels[place], self._label_element(labels[place], headword)) for place in order]
        preferred = promoted(tuple([(element.kind, element.role, label.language) for label, element in chosen]))
        for place, (label, element) in enumerate(chosen):
            role = _PREFERRED if place in preferred else element.role
            self.add(label, element, label.text, "", [("role", label.role)] if role is not label.role else [])
        if is_bare and not self.qualifiers and all(each.is_tagged and not each.form for _, each in chosen):
            written = zip(order, self.fields[start:], strict=True)
            self._tags.layouts[shape] = [(place, field.tag, field.mark) for place, field in written]

    def _label_element(self, label: Label, headword: Element) -> Element:
        kind = label.kind
        if label.role is LabelRole.PREFERRED and kind is LabelKind.PLAIN:
            if headword.repeats or headword.tag not in self._used or headword.tag in self._usage.as_given:
                self._used.add(headword.tag)
                return headword
        elif label.role is LabelRole.HIDDEN and kind is LabelKind.PLAIN:
            kind = LabelKind.INDEX_FORM
        if not label.residue and kind in self._tags.simple:
            return self._tags.simple[kind]
        return self._tags.choose(kind, label.text, label.residue, self._used)

    def add_note(self, note: Note) -> None:
        is_comment = note.kind is NoteKind.EDITORIAL and remarks.looks_like_one(note.text)
        if is_comment or (note.kind is NoteKind.ASPECT and note.mark and note.mark not in self._marks):
            element = self._tags.elements[note.kind]
        else:
            element = self.element(note, note.text)
        self.add(note, element, note.text, "", [])

    def element(self, fact: Fact, text: str) -> Element:
        if not fact.residue and fact.kind in self._tags.simple:
            return self._tags.simple[fact.kind]
        return self._tags.choose(fact.kind, text, fact.residue, self._used)

    def add(self, fact: Fact, element: Element, text: str, code: str, sayings: list[Saying]) -> None:
        """`code` is a link's language. A label or note has its own."""
        usage = self._usage
        if not code:
            code = usage.language_code(fact.language)
            former = as_code(own(fact.residue, "language") or "") if fact.residue else ""
            if former and usage.language(former) == fact.language:
                code = former
            elif fact.language and usage.language(code) != fact.language:
                sayings.append(("language", fact.language))
        mark = self._marks.get(fact.mark, " ")
        if fact.mark and mark == " ":
            sayings.append(("mark", fact.mark))
        if element.kind is not fact.kind:
            sayings.append(("kind", fact.kind))
        if fact.residue:
            sayings += [remarks.as_saying(each) for each in fact.residue if not _is_wording(each)]
        if not element.is_tagged:
            if not self._run.keeps(fact.origin or fact.kind):
                return
            self._has_untagged = True
        elif self._run.options.plain:  # the fact itself has its field, so nothing is counted as left out
            sayings = []
        if sayings:
            self.qualifiers[len(self.fields)] = sayings
        self.fields.append(Field(element.tag, text, code + mark))

    def state(self, word: str, text: str, origin: str) -> None:
        if self._run.keeps(origin):
            self.statements.append((word, text))

    def supply(self, tag: str, text: str) -> None:
        self.fields.append(Field(tag, text, NO_PART))
        if text != NOT_GIVEN and not self._run.options.plain:
            self.statements.append(("supplied", f"{tag} {text}"))

    def packed(self, prefix: str = remarks.PREFIX) -> list[Field]:
        if not (self.qualifiers or self.statements or self._has_untagged):
            return self.fields
        return remarks.packed(Unpacked(self.fields, self.qualifiers, self.statements), prefix)


def _is_wording(residue: Residue) -> bool:
    return residue.format == FORMAT and residue.name in _WORDING
