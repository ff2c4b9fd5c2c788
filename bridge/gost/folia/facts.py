"""Reads the fields of one record, or of one source's description, as labels, notes and links."""

from functools import lru_cache

from bridge.gost.folia import remarks
from bridge.gost.folia.citations import Reference, parsed
from bridge.gost.folia.remarks import Saying, Unpacked
from bridge.gost.folia.table import Element, Kind, usual_elements
from bridge.gost.folia.usage import FORMAT, Usage, visible
from bridge.model import languages
from bridge.model.kinds import DOWNWARD, UPWARD, LabelKind, LabelRole, LinkKind, NoteKind
from bridge.model.record import Field
from bridge.model.references.implications import INVERSE
from bridge.model.residue import Residue
from bridge.model.vocabulary import Described, Entry, Label, Link, Note, rank_language
from bridge.run import Run

Fact = Label | Note | Link

EXACT_TRANSLATIONS = (LabelKind.OFFICIAL_TRANSLATION, LabelKind.FOREIGN_EQUIVALENT)

Shape = tuple[tuple[Kind | None, LabelRole, str], ...]
"""The kind, role and language of each label of an entry. A vocabulary has few shapes, and many entries of each."""

_SHAPES = 1024
_PREFERRED = LabelRole.PREFERRED
_Part = tuple[str, str, tuple[Residue, ...]]


@lru_cache(_SHAPES)
def promoted(labels: Shape) -> list[int]:
    """Which of these labels are translations that become preferred.

    In a language that has no headword, it is the first official translation, or else the first equivalent.
    """
    taken = {language for _, role, language in labels if role is LabelRole.PREFERRED}
    places = []
    for wanted in EXACT_TRANSLATIONS:
        for place, (kind, _, language) in enumerate(labels):
            if kind is wanted and language not in taken:
                taken.add(language)
                places.append(place)
    return places


class FactReader:
    """Reads by one set of elements: a source's, a concept's, an ascriptor's or a group's."""

    def __init__(self, elements: dict[str, Element], source_type: str, usage: Usage, run: Run) -> None:
        self.coded: list[Reference] = []
        """The references whose text is more than their `Link` keeps."""
        self._source_type, self._usage, self._run = source_type, usage, run
        self._parts: dict[str, _Part] = {}
        self._usual = usual = usual_elements(elements)
        self._elements: dict[str, tuple[Element, type, bool, tuple[Residue, ...], str]] = {}
        for tag, element in elements.items():
            assert element.kind
            is_restricted = bool(element.form) or not element.repeats or not element.is_allowed(source_type)
            is_other = element.is_tagged and element.role is not LabelRole.PREFERRED and usual[element.kind] != element
            residue = (Residue(FORMAT, "tag", tag),) if is_other else ()
            origin = tag if element.is_tagged else remarks.TAG
            self._elements[tag] = (element, type(element.kind), is_restricted, residue, origin)

    def read(self, unpacked: Unpacked, into: Described) -> list[Field]:
        """Returns the fields that are no such fact."""
        fields, qualifiers, _ = unpacked
        rest: list[Field] = []
        seen: list[str] = []
        roles: list[tuple[Label, LabelRole]] = []
        kinds: list[tuple[Label, LabelKind]] = []
        elements, parts = self._elements, self._parts
        for place, field in enumerate(fields):
            tag, text, part = field
            if tag not in elements or not (text.strip() or _means_all_subjects(field)):
                rest.append(field)
                continue
            element, sort, is_restricted, residue, origin = elements[tag]
            if is_restricted:
                self._watch(element, text, seen)
            language, mark, odd = parts.get(part) or self._part(part, tag, into)
            residue += odd
            kind = element.kind
            fact: Fact
            if sort is LinkKind:
                assert isinstance(kind, LinkKind) and isinstance(into, Entry)
                if element.cites == "name" and origin == tag:
                    fact = Link(kind, "", text, "", language, mark, residue, False, origin)
                else:
                    fact = self._coded_link(
                        Link(kind, "", "", "", language, mark, residue, False, origin), element, field, into
                    )
                into.links.append(fact)
            elif sort is LabelKind:
                assert isinstance(kind, LabelKind)
                fact = Label(text, language, element.role, kind, mark, residue, False, origin)
                into.labels.append(fact)
            else:
                assert isinstance(kind, NoteKind)
                fact = Note(kind, text, language, mark, residue, origin)
                into.notes.append(fact)
            if qualifiers and place in qualifiers:
                self._qualify(fact, qualifiers[place], roles, kinds, into)
        _settle(into.labels, roles, kinds)
        return rest

    def _coded_link(self, link: Link, element: Element, field: Field, into: Entry) -> Link:
        if element.is_tagged:
            link.text, link.code = parsed(field.text, element.cites)
            self.coded.append(Reference(into, link, element, field))
        else:
            link.target = field.text
        return link

    def _watch(self, element: Element, text: str, seen: list[str]) -> None:
        malformed = element.form and not element.form.fullmatch(text)
        if malformed or not element.is_allowed(self._source_type) or (element.tag in seen and not element.repeats):
            self._usage.as_given[element.tag] = None
            if element.kind in UPWARD | DOWNWARD:  # SKOS will bring the inverse links back with these
                inverse = self._usual[INVERSE[LinkKind(element.kind)]]
                self._usage.as_given[inverse.tag if inverse.is_tagged else element.tag] = None
        elif not element.repeats:
            seen.append(element.tag)

    def _part(self, part: str, tag: str, at: Described) -> _Part:
        code, mark = part[:3].ljust(3), part[3:].strip()
        language = self._usage.language(code)
        if code.strip() and not language:
            self._run.warn_of_input("unknown-language-code", f"{code!r} is no code of GOST 7.75", tag)
        standard = languages.to_gost(language).ljust(3)
        if language:
            is_usual = self._usage.is_usual(f"language-{language}", visible(code), visible(standard))
        else:
            is_usual = code == standard
        self._parts[part] = (language, mark, () if is_usual else (Residue(FORMAT, "language", visible(code)),))
        return self._parts[part]

    def _qualify(
        self,
        fact: Fact,
        sayings: list[Saying],
        roles: list[tuple[Label, LabelRole]],
        kinds: list[tuple[Label, LabelKind]],
        at: Described,
    ) -> None:
        for word, text in sayings:
            if word == "residue" and (residue := remarks.as_residue(text)):
                fact.residue += (residue,)
            elif word == "language" and languages.is_tag(text):
                fact.language = text
            elif word == "mark":
                fact.mark = text
            elif word == "target" and text and isinstance(fact, Link):
                fact.target = text
            elif word == "role" and isinstance(fact, Label) and text in list(LabelRole):
                roles.append((fact, LabelRole(text)))
            elif word == "kind" and isinstance(fact, Label) and text in list(LabelKind):
                kinds.append((fact, LabelKind(text)))
            elif word == "kind" and text in list(type(fact.kind)):
                fact.kind = type(fact.kind)(text)
            else:
                self._run.warn("remark-not-understood", f"«{word} {text}» cannot qualify that field", remarks.TAG, at)


def _settle(labels: list[Label], roles: list[tuple[Label, LabelRole]], kinds: list[tuple[Label, LabelKind]]) -> None:
    """The tags give each label its role; then the remarks have their say."""
    shape = tuple([(label.kind, label.role, label.language) for label in labels])
    for place in promoted(shape):
        labels[place].role = _PREFERRED
    for label, role in roles:
        label.role = role
    for label, kind in kinds:
        label.kind = kind
    if roles or kinds or _is_out_of_order(shape):
        # References cite the first headword, and must do so again after a format that keeps no order.
        labels.sort(key=lambda label: _position((label.kind, label.role, label.language)))


@lru_cache(_SHAPES)
def _is_out_of_order(shape: Shape) -> bool:
    return list(shape) != sorted(shape, key=_position)


def _position(label: tuple[Kind | None, LabelRole, str]) -> tuple[object, ...]:
    kind, role, language = label
    return (False, rank_language(language)) if role is _PREFERRED and kind is LabelKind.PLAIN else (True,)


def _means_all_subjects(field: Field) -> bool:
    return field.tag == "300" and field.text == "  "
