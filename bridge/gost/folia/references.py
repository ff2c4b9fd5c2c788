"""How a field names another entry (§6), and when a rubricator's codes make such fields needless.

A citation is the text of a reference field. It has one of four styles:

    520/rus Насосы                name
    513     06.81                 code
    561/rus 06.81=Управление      code=name
    517/rus Управление=06.81      name=code

The writer builds each citation afresh from its target, so that a renamed entry is renamed in every reference.
The reader therefore stores, as residue, only where the source's citation differs from the one that would be built.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bridge.gost.folia.mapping import CITATION_STYLES, NO_LANGUAGE, Element
from bridge.gost.folia.residue import (
    FORMAT,
    SourceConventions,
    find_language_code,
    find_residue_value,
    parse_language_code,
    show_blanks,
    text_to_residue_value,
)
from bridge.model.kinds import DOWNWARD, UPWARD, LabelRole, SchemeKind
from bridge.model.record import Field, from_readable
from bridge.model.references.hierarchy import CODED_SCHEMES
from bridge.model.references.prediction import are_links_given_by_codes, is_plain_hierarchical_link
from bridge.model.residue import Residue
from bridge.model.spelling import fold_spelling
from bridge.model.vocabulary import Concept, Entry, Label, Link

HIERARCHY = UPWARD | DOWNWARD
STATED_HIERARCHY = Residue(FORMAT, "hierarchy", "stated")
"""The residue of a scheme whose records spell out the very hierarchy that its codes give."""

_WORD = re.compile(r"[^\W\d]{4}")


class FieldCitation(NamedTuple):
    """What a reference field holds."""

    text: str
    language_code: str
    """A GOST 7.75 code, or blanks."""


class ReferenceField(NamedTuple):
    """A field of an entry's record, with the link that was read from it."""

    entry: Entry
    link: Link
    element: Element
    field: Field

    @property
    def language_code(self) -> str:
        return self.field.mark[:3].ljust(3)


# Reading and writing one citation


def parse_citation(text: str, style: str) -> tuple[str, str]:
    """The target's name and code, of which one may be empty: `06.81=Управление` gives `Управление` and `06.81`.

    `style` is what table 4 has for the tag. Where it allows a code, a text with no `=` is taken for a code if it
    has a digit and no word.
    """
    if style == "name":
        return text, ""
    if "=" not in text[1:-1]:
        is_code = any(map(str.isdigit, text)) and not _WORD.search(text)
        return ("", text.strip()) if is_code else (text, "")
    if style == "name=code":
        name, _, code = text.rpartition("=")
    else:
        end = _find_end_of_code(text)
        code, name = text[:end], text[end + 1 :]
    return name.strip(), code.strip()


def _find_end_of_code(text: str) -> int:
    """The place of the `=` that ends the code in `code=name`: the first that no digit follows, or else the first.

    One at the very start is passed over. A UDC number may itself begin with `=` or hold one: 811.161.1(=161.1).
    """
    for place in range(1, len(text)):
        if text[place] == "=" and not text[place + 1 : place + 2].isdigit():
            return place
    return text.index("=", 1)


def build_citation(
    entry: Entry, link: Link, target: Entry, element: Element, conventions: SourceConventions
) -> FieldCitation:
    """The text and language code of the field for an entry's link to `target`.

    The link's residue gives back the source's own wording, unless the target has been renamed or renumbered since.
    """
    style = find_residue_value(link.residue, "cites") or conventions.by_topic.get(element.tag, element.cites)
    own_code = find_language_code(link.residue)
    label = _choose_cited_label(entry, target, conventions.code_to_language(own_code))
    text = _format_citation(label, target, style if style in CITATION_STYLES else element.cites)
    language_code = own_code or _choose_language_code(label, style, element, conventions)
    return FieldCitation(_restore_wording(text, link), language_code)


def _choose_cited_label(entry: Entry, target: Entry, language: str) -> Label | None:
    """The target's preferred label in `language`; or, given none, its headword in the citing entry's language.

    If the target has no such label, its first headword; and None if it has no headword.
    """
    headword = target.headword()
    if not headword or len(target.labels) == 1:
        return headword
    own_headword = entry.headword()
    wanted = language or (own_headword.language if own_headword else "")
    if wanted == headword.language:
        return headword
    for label in target.labels:
        if label.language == wanted and label.role is LabelRole.PREFERRED:
            return label if language or label.kind is headword.kind else headword
    return headword


def _format_citation(label: Label | None, target: Entry, style: str) -> str:
    """The label and the target's code in this style. If there is only one of them, that one; if neither, the key."""
    name = label.text if label else ""
    code = target.notations[0] if target.notations else ""
    if not (name and code):
        return name or code or target.key
    return {"name": name, "code": code, "code=name": f"{code}={name}", "name=code": f"{name}={code}"}[style]


def _choose_language_code(label: Label | None, style: str, element: Element, conventions: SourceConventions) -> str:
    """The language code for a reference field: the one that the source puts on all references with this tag, if any.

    Otherwise it is that of the cited label, or blanks if only a code is cited.
    """
    if convention := parse_language_code(conventions.by_topic.get(f"language-of-{element.tag}", "")):
        return convention
    return NO_LANGUAGE if label is None or style == "code" else conventions.language_to_code(label.language)


def _restore_wording(text: str, link: Link) -> str:
    """The source's own wording of a link, such as `НАСОСЫ`, if it still stands for `text`; and else `text`."""
    value = find_residue_value(link.residue, "written")
    if value is None:
        return text
    written, replaced = from_readable(value), find_residue_value(link.residue, "in-place-of")
    if replaced is not None:
        return written if from_readable(replaced) == text else text
    return written if fold_spelling(written) == fold_spelling(text) else text


# Storing how a source words its citations


def capture_wording(
    references: Iterable[ReferenceField], by_key: dict[str, Entry], conventions: SourceConventions
) -> None:
    """Make `build_citation` give back each of these fields. It changes `conventions` and the links' residue.

    A reference whose target is not in `by_key` is passed over.
    """
    by_tag = defaultdict(list)
    for reference in references:
        if reference.link.target in by_key:
            by_tag[reference.element.tag].append(reference)
    for with_one_tag in by_tag.values():
        _learn_style(with_one_tag, by_key, conventions)
        _learn_language_code(with_one_tag, by_key, conventions)
        for reference in with_one_tag:
            _capture_departure(reference, by_key[reference.link.target], conventions)


def _learn_style(references: list[ReferenceField], by_key: dict[str, Entry], conventions: SourceConventions) -> None:
    """Make the commonest citation style of these references, which share a tag, the convention for that tag.

    Only those whose target has both a name and a code count. If there are none, it is the style of table 4.
    """
    element = references[0].element
    # A target that lacks a code or a name leaves no choice of style, so it is no evidence.
    styles = Counter(
        _detect_style(reference) for reference in references if _has_name_and_code(by_key[reference.link.target])
    )
    commonest = styles.most_common(1)[0][0] if styles else element.cites
    conventions.learn(element.tag, commonest, standard=element.cites)


def _learn_language_code(
    references: list[ReferenceField], by_key: dict[str, Entry], conventions: SourceConventions
) -> None:
    """If most references with one tag have the same unexpected language code, make it the convention for that tag.

    Some sources give no language in references, and some give one even to a bare code.
    """
    unexpected = Counter[str]()
    for reference in references:
        entry, link, element, _ = reference
        expected = build_citation(entry, link, by_key[link.target], element, conventions)
        if expected.language_code != reference.language_code:
            unexpected[reference.language_code] += 1
    for code, count in unexpected.most_common(1):
        if count > 1 and 2 * count > len(references):
            conventions.learn(f"language-of-{references[0].element.tag}", show_blanks(code), standard="")


def _capture_departure(reference: ReferenceField, target: Entry, conventions: SourceConventions) -> None:
    """Add residue to a link until `build_citation` gives back its field: a style, a language code, then the wording.

    Nothing is added if the field is already what would be built.
    """
    entry, link, element, field = reference
    expected = build_citation(entry, link, target, element, conventions)
    if expected == (field.text, reference.language_code):
        return
    style = _detect_style(reference)
    if expected.text != field.text and style != conventions.by_topic[element.tag] and _has_name_and_code(target):
        _add_residue(link, "cites", style)
        expected = build_citation(entry, link, target, element, conventions)
    if expected.language_code != reference.language_code:
        _add_residue(link, "language", show_blanks(reference.language_code))
        expected = build_citation(entry, link, target, element, conventions)
    if expected.text != field.text:
        _add_residue(link, "written", text_to_residue_value(field.text))
        if fold_spelling(expected.text) != fold_spelling(field.text):
            _add_residue(link, "in-place-of", text_to_residue_value(expected.text))


def _add_residue(link: Link, name: str, value: str) -> None:
    """Give a link one more piece of `folia` residue, ahead of the residue of other formats."""
    ours = [piece for piece in link.residue if piece.format == FORMAT]
    others = [piece for piece in link.residue if piece.format != FORMAT]
    link.residue = (*ours, Residue(FORMAT, name, value), *others)


def _detect_style(reference: ReferenceField) -> str:
    """The citation style that a field is written in: `name`, `code`, `code=name` or `name=code`."""
    name, code = parse_citation(reference.field.text, reference.element.cites)
    if name and code:
        return "name=code" if reference.element.cites == "name=code" else "code=name"
    return "code" if code else "name"


def _has_name_and_code(entry: Entry) -> bool:
    return bool(entry.notations and entry.labels)


# The hierarchy of codes


def is_hierarchy_given_by_codes(
    entries: Sequence[Entry], kind: SchemeKind | None, *, stated_only: bool = False
) -> bool:
    """Whether the entries have a hierarchy, and a reader would get the same one from their codes alone.

    It is so if 01.02 has the broader concept 01 throughout, with no finer kind of link, mark or residue.
    With `stated_only`, the implied links are not looked at.
    """
    if kind not in CODED_SCHEMES:
        return False
    links = [
        (entry, link)
        for entry in entries
        if isinstance(entry, Concept)
        for link in entry.links
        if link.kind in HIERARCHY and not (stated_only and link.implied)
    ]
    if not links or not all(is_plain_hierarchical_link(link) for _, link in links):
        return False
    return are_links_given_by_codes(links, entries, kind)
