"""How a reference field names its target: by headword, by code, or by both with `=` between them (§6)."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from bridge.gost.folia.table import CITATION_FORMS, Element
from bridge.gost.folia.usage import FORMAT, Usage, as_code, one_line, own, visible
from bridge.model.kinds import LabelRole
from bridge.model.record import Field, from_readable
from bridge.model.residue import Residue
from bridge.model.spelling import fold_spelling
from bridge.model.vocabulary import Entry, Label, Link

_NO_LANGUAGE = "   "
_WORD = re.compile(r"[^\W\d]{4}")


class Citation(NamedTuple):
    text: str
    language: str
    """A GOST 7.75 code, or blanks."""


class Reference(NamedTuple):
    """A link as it was read."""

    source: Entry
    link: Link
    element: Element
    field: Field


def parsed(text: str, cites: str) -> tuple[str, str]:
    """The name and the code."""
    if cites == "name":
        return text, ""
    if "=" not in text[1:-1]:
        is_code = any(map(str.isdigit, text)) and not _WORD.search(text)
        return ("", text.strip()) if is_code else (text, "")
    if cites == "name=code":
        name, _, code = text.rpartition("=")
    else:
        # A UDC number may itself begin with =, or hold it: 811.161.1(=161.1).
        cut = next((at for at in range(1, len(text)) if text[at] == "=" and not text[at + 1 : at + 2].isdigit()), 0)
        cut = cut or text.index("=", 1)
        code, name = text[:cut], text[cut + 1 :]
    return name.strip(), code.strip()


def cited(source: Entry, link: Link, target: Entry, element: Element, usage: Usage) -> Citation:
    """As the source had it, unless the target has been renamed or renumbered since."""
    form = own(link.residue, "cites") or usage.habits.get(element.tag, element.cites)
    code = as_code(own(link.residue, "language") or "")
    label = _label(source, target, usage.language(code))
    text = _text(label, target, form if form in CITATION_FORMS else element.cites)
    if (written := own(link.residue, "written")) is not None:
        written, former = from_readable(written), own(link.residue, "in-place-of")
        if fold_spelling(written) == fold_spelling(text) if former is None else from_readable(former) == text:
            text = written
    return Citation(text, code or _language(label, form, element, usage))


def keep_wording(references: Iterable[Reference], by_key: dict[str, Entry], usage: Usage) -> None:
    """Learn how the source words each kind of reference, and give residue to those that `cited` would not restore."""
    by_tag = defaultdict(list)
    for reference in references:
        if reference.link.target in by_key:
            by_tag[reference.element.tag].append(reference)
    for tag, alike in by_tag.items():
        forms = [_form(reference) for reference in alike]
        standard = alike[0].element.cites
        # A target that lacks a code or a name leaves no choice, so it is no evidence of a habit.
        chosen = Counter(
            form for form, each in zip(forms, alike, strict=True) if _has_both(by_key[each.link.target])
        ).most_common(1)
        usage.is_usual(tag, chosen[0][0] if chosen else standard, standard)
        _learn_language(alike, by_key, usage)
        for form, reference in zip(forms, alike, strict=True):
            _keep(reference, form, by_key[reference.link.target], usage)


def _learn_language(alike: list[Reference], by_key: dict[str, Entry], usage: Usage) -> None:
    """Some sources give no language in references, and some give one even to a bare code."""
    odd = Counter(
        field.mark[:3].ljust(3)
        for source, link, element, field in alike
        if cited(source, link, by_key[link.target], element, usage).language != field.mark[:3].ljust(3)
    )
    for code, count in odd.most_common(1):
        if 2 * count > len(alike) and count > 1:
            usage.is_usual(f"language-of-{alike[0].element.tag}", visible(code), "")


def _keep(reference: Reference, form: str, target: Entry, usage: Usage) -> None:
    source, link, element, field = reference
    code = field.mark[:3].ljust(3)
    expected = cited(source, link, target, element, usage)
    if expected == (field.text, code):
        return
    if expected.text != field.text and form != usage.habits[element.tag] and _has_both(target):
        _add(link, "cites", form)
    if cited(source, link, target, element, usage).language != code:
        _add(link, "language", visible(code))
    text = cited(source, link, target, element, usage).text
    if text != field.text:
        _add(link, "written", one_line(field.text))
        if fold_spelling(text) != fold_spelling(field.text):
            _add(link, "in-place-of", one_line(text))


def _add(link: Link, name: str, value: str) -> None:
    ours = [each for each in link.residue if each.format == FORMAT]
    link.residue = (*ours, Residue(FORMAT, name, value), *(each for each in link.residue if each.format != FORMAT))


def _form(reference: Reference) -> str:
    name, code = parsed(reference.field.text, reference.element.cites)
    if name and code:
        return "name=code" if reference.element.cites == "name=code" else "code=name"
    return "code" if code else "name"


def _has_both(entry: Entry) -> bool:
    return bool(entry.notations and entry.labels)


def _label(source: Entry, target: Entry, language: str) -> Label | None:
    """The target's headword; of several, that in the language asked for, or else in the source's."""
    headword = target.headword()
    if len(target.labels) > 1 and headword:
        ours = source.headword()
        wanted = language or (ours.language if ours else "")
        for label in target.labels if wanted != headword.language else ():
            if label.language == wanted and label.role is LabelRole.PREFERRED:
                return label if language or label.kind is headword.kind else headword
    return headword


def _text(label: Label | None, target: Entry, form: str) -> str:
    name, code = label.text if label else "", target.notations[0] if target.notations else ""
    if not (name and code):
        return name or code or target.key
    return {"name": name, "code": code, "code=name": f"{code}={name}", "name=code": f"{name}={code}"}[form]


def _language(label: Label | None, form: str, element: Element, usage: Usage) -> str:
    if habit := as_code(usage.habits.get(f"language-of-{element.tag}", "")):
        return habit
    return _NO_LANGUAGE if label is None or form == "code" else usage.language_code(label.language)
