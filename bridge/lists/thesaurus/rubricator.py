"""Reads a list of `code caption` lines, flat or indented, and the ГРНТИ cards, which add lines under each rubric."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from bridge.carriers.lines import Line
from bridge.headings.abbreviations import lacks_its_stop
from bridge.lists import articles, residue
from bridge.lists.assembly import nest_by_digit
from bridge.lists.thesaurus.layout import is_furniture, is_unfinished
from bridge.lists.thesaurus.marks import Marks
from bridge.lists.thesaurus.recognition import RUBRIC, indent_of
from bridge.model.kinds import EntryKind, LinkKind, NoteKind, SchemeKind
from bridge.model.references import complete
from bridge.model.references.hierarchy import find_parents_by_code
from bridge.model.vocabulary import MARKS, Concept, Label, Link, Note, Scheme, Vocabulary
from bridge.run import Run

_LONGEST_NOTE = 10_000
_CODE = r"\d++(?:\.\d++)*+"
_REFERENCE = re.compile(
    r"(?<![^ ])(?P<mark>[сc][мm]\.? ?(?:также|тж\.?)|[сc][мm]\.?|отс\.? от|экв\.?|перенесен[оа] в|исп\.?):? ?"
    rf"(?P<codes>{_CODE}(?:[,;] ?{_CODE})*+)(?:\.?\Z|\.? (?:[-–—] |(?-i:(?=[А-ЯЁA-Z])))(?P<caption>.+))",
    re.IGNORECASE,
)
_CLASS_NUMBER = re.compile(r"(?:\A| )(УДК|ББК|ВАК):? ")
_CLASSIFICATIONS = {"УДК": NoteKind.UDC, "ББК": NoteKind.BBK}
_YEAR = re.compile(r"(?:19|20)\d\d")
_CANCELLED = re.compile(r"исключен[оа]\b", re.IGNORECASE)
_BRACKETED = re.compile(r"\(.*\)\.?")


@dataclass(slots=True)
class _Card:
    line: Line
    code: str
    caption: str
    body: list[str] = field(default_factory=list)
    parent: "_Card | None" = None


def read(lines: Iterable[Line], run: Run) -> Vocabulary:
    title, cards = _cards(lines)
    language = articles.stated_language(run)
    if language is None:
        language = "ru" if articles.is_russian(card.caption for card in cards) else ""
    has_stops = 2 * sum(card.caption.endswith(".") for card in cards) > len(cards)
    concepts = {id(card): _concept(card, language, has_stops, run) for card in cards}
    entries = list(concepts.values())
    scheme = Scheme(kind=_kind(title, entries), labels=[Label(title, language)] if title else [])
    by_place = [(concepts[id(card)], concepts[id(card.parent)]) for card in cards if card.parent]
    by_code = list(find_parents_by_code(entries, scheme.kind)) if scheme.kind else []
    if [tuple(map(id, pair)) for pair in by_place] != [tuple(map(id, pair)) for pair in by_code]:
        for child, parent in by_place:
            child.links.insert(0, _link_to(parent))
    if scheme.kind is not SchemeKind.UDC:
        nest_by_digit(entries)
    run.number, run.id = 0, ""
    return complete(Vocabulary([scheme], list(entries)), run)


def _link_to(parent: Concept) -> Link:
    return Link(LinkKind.BROADER, text=parent.label(), code="".join(parent.notations), origin="indentation")


def _kind(title: str, entries: list[Concept]) -> SchemeKind | None:
    """A rubricator's hierarchy is in its codes, so a list numbered 1 to 10 must not be one."""
    if re.search(r"\b(?:УДК|UDC)\b|десятичная классификация", title, re.IGNORECASE):
        return SchemeKind.UDC
    codes = [code for entry in entries for code in entry.notations]
    counts = all(map(str.isdecimal, codes)) and len(set(map(len, codes))) > 1 and not articles.nests_by_digit(codes)
    return None if counts else SchemeKind.RUBRICATOR


def _cards(lines: Iterable[Line]) -> tuple[str, list[_Card]]:
    title: list[str] = []
    cards: list[_Card] = []
    above: list[tuple[int, int, _Card]] = []
    for line in lines:
        text, indent = line.text.strip(), indent_of(line.text)
        if not text or is_furniture(text):
            continue
        rubric = RUBRIC.fullmatch(text)
        if cards and _continues(cards[-1], " ".join(text.split()), indent > above[-1][0], bool(rubric)):
            continue
        if not (rubric or cards):
            title.append(text)
            continue
        card = _Card(line, rubric["code"], rubric["caption"]) if rubric else _Card(line, "", text)
        # Numbers set flush right begin in different columns, but end in one.
        end = indent + len(card.code)
        while above and (above[-1][0] >= indent or above[-1][1] == end):
            above.pop()
        card.parent = above[-1][2] if above else None
        above.append((indent, end, card))
        cards.append(card)
    return " ".join(title), cards


def _continues(card: _Card, text: str, is_below: bool, is_rubric: bool) -> bool:
    """Add a line to the card if it is the rest of a wrapped line, a reference or a note."""
    last = card.body[-1] if card.body else card.caption
    if is_rubric and not (is_below and card.body and re.search(r"(?:[Сс]м\.|также| от| в)\Z", last[-8:])):
        return False
    opens = _REFERENCE.match(text) or _CLASS_NUMBER.match(text)
    runs_on = is_unfinished(last) or (text[0].islower() and not last.endswith("."))
    if not opens and (is_rubric or runs_on) and len(last) < _LONGEST_NOTE:
        joined = (
            f"{last[:-1]}{text}" if re.search(r"[^\W\d_о]-\Z", last[-2:]) else f"{last} {text}".replace("о- ", "о-")
        )
        if card.body:
            card.body[-1] = joined
        else:
            card.caption = joined
    elif is_below or opens:
        card.body.append(text)
    else:
        return False
    return True


def _concept(card: _Card, language: str, has_stops: bool, run: Run) -> Concept:
    run.begin(card.line.raw)
    run.number, run.id = card.line.number, card.code
    run.ledger.fields.update(("code", "caption") if card.code else ("caption",))
    if not card.code:
        run.warn("rubric-without-code", f"«{card.caption}» has no code; it was read as a rubric all the same")
    caption = _without_stop(card.caption) if has_stops else card.caption
    concept = Concept(kind=EntryKind.RUBRIC, number=card.line.number, notations=[card.code] if card.code else [])
    concept.labels.append(Label(caption, language, origin="caption"))
    # ГРНТИ puts a cancelled rubric in brackets.
    concept.deprecated = bool(_BRACKETED.fullmatch(card.caption) and card.body) or any(map(_CANCELLED.match, card.body))
    _add_class_numbers(concept, " ".join(filter(_CLASS_NUMBER.match, card.body)), run)
    for text in card.body:
        if not _CLASS_NUMBER.match(text) and not _add_reference(concept, text, language, run):
            run.ledger.fields["note"] += 1
            concept.notes.append(Note(NoteKind.SCOPE, text, language, origin="note"))
    if concept.deprecated:
        concept.kind = EntryKind.CANCELLED_RUBRIC
    return concept


def _without_stop(caption: str) -> str:
    bare = caption.removesuffix(".")
    return caption if bare.endswith(".") or lacks_its_stop(bare) else bare


def _add_class_numbers(concept: Concept, text: str, run: Run) -> None:
    """ВАК's numbers of academic specialities have no element in ФОЛИЯ, so they are residue."""
    _, *pieces = _CLASS_NUMBER.split(text)
    numbers = list(zip(pieces[::2], pieces[1::2], strict=True))
    notes = [Note(_CLASSIFICATIONS[name], number, origin=name) for name, number in numbers if name != "ВАК"]
    concept.notes += notes
    run.ledger.fields.update(note.origin for note in notes)
    if specialities := "; ".join(number for name, number in numbers if name == "ВАК"):
        concept.residue.append(residue.of_column("ВАК", specialities))
        run.ledger.fields["ВАК"] += 1


def _add_reference(concept: Concept, text: str, language: str, run: Run) -> bool:
    found = _REFERENCE.search(text)
    if not found or _YEAR.fullmatch(found["codes"]):
        return False
    aspect, origin = text[: found.start()].rstrip(" ,-–—"), found["mark"].lower()
    marked = run.once(Marks).split(f"{origin} ")
    kind = LinkKind(marked.column.key) if marked and marked.column.section == "links" else LinkKind.REPLACED_BY
    if kind is LinkKind.USE:
        kind = LinkKind.REPLACED_BY if concept.deprecated and not aspect else LinkKind.SEE
    if aspect and (kind is LinkKind.REPLACED_BY or (aspect.endswith(".") and origin[:1] not in "сc")):
        concept.notes.append(Note(NoteKind.SCOPE, aspect, language, origin="note"))
        aspect = ""
    mark = MARKS[len(concept.aspects()) :][:1] if aspect else ""
    if aspect:
        concept.notes.append(Note(NoteKind.ASPECT, aspect, language, mark, origin=origin))
    concept.deprecated |= kind is LinkKind.REPLACED_BY
    *others, last = re.split("[,;] ?", found["codes"])
    for code, caption in (*((code, "") for code in others), (last, _without_stop(found["caption"] or ""))):
        run.ledger.fields[origin] += 1
        concept.links.append(Link(kind, text=caption, code=code, language=language, mark=mark, origin=origin))
    return True
