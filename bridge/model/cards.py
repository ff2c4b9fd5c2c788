"""Each kind of item as a small card of HTML. Styles are inline and colours translucent, to suit any theme."""

from collections.abc import Iterable

from bridge.messages import Message, name_kind, translate
from bridge.model import term_details
from bridge.model.display import render_card
from bridge.model.document import Document, Status
from bridge.model.heading import Heading
from bridge.model.kinds import LabelKind
from bridge.model.pattern import Construction, Relation, SearchPattern, Unit, UnitKind, Weight
from bridge.model.vocabulary import Described, Entry, Label, Note

Row = tuple[str, list[str]]
"""A name, and its values in HTML."""

_MOST_VALUES = 40
_MOST_MEMBERS = 200
_CARD = "border:1px solid #8894a266;border-radius:6px;padding:.6em .9em;margin:.4em 0;max-width:52em;line-height:1.6"
_ROWS = "display:grid;grid-template-columns:max-content 1fr;gap:.1em 1.2em;overflow-wrap:anywhere"
_CHIP = "display:inline-block;border-radius:4px;padding:0 .45em;margin:2px;"
_CONSTRUCTION = f'<span style="{_CHIP}padding:1px 2px;border:1px solid #8894a2">'
_KINDS = {UnitKind.DESCRIPTOR: "background:#4a86c833;", UnitKind.KEYWORD: "background:#4a9f7a33;"}
_WEIGHTS: dict[object, str] = {Weight.MAIN: "font-weight:600", Weight.NEGATIVE: "text-decoration:line-through"}


@render_card.register
def _render_document(document: Document) -> str:
    rows: list[Row] = []
    for mark, pattern in document.patterns():
        for name, values in _list_pattern_rows(pattern):
            if mark:
                name = Message("{row}, subrecord {mark}", row=name, mark=mark)
            rows.append((name, values))
    rows.append((Message("id"), _escape_texts(document.id)))
    kind = Message("document") if document.status is Status.NEW else name_kind(document.status)
    return _render_frame(document.title or document.id, kind, rows)


@render_card.register
def _render_pattern(pattern: SearchPattern) -> str:
    return _render_frame("", Message("search pattern"), _list_pattern_rows(pattern))


@render_card.register
def _render_heading(heading: Heading) -> str:
    other_kinds = dict.fromkeys(name_kind(other.kind) for other in heading.alternatives)
    rows: list[Row] = [(name_kind(part.role), _escape_texts(part.text)) for part in heading.parts]
    rows += [
        (Message("variants"), _escape_texts(*(variant.label for variant in heading.variants))),
        (Message("read so because"), _escape_texts(heading.reason)),
        (Message("might also be"), _escape_texts(*other_kinds)),
        (Message("id"), _escape_texts(heading.id)),
        ("URI", _escape_texts(heading.uri)),
    ]
    return _render_frame(str(heading), name_kind(heading.kind), rows)


@render_card.register
def _render_scheme_or_entry(described: Described) -> str:
    headword = described.headword()
    rows: list[Row] = []
    if isinstance(described, Entry):
        rows.append((Message("code"), _escape_texts(*described.notations)))
    for label in described.labels:
        if label is not headword:
            name = name_kind(label.role if label.kind is LabelKind.PLAIN else label.kind)
            rows.append((name, [_render_with_language(label)]))
    if isinstance(described, Entry):
        rows += _list_link_rows(described)
    rows += [(name_kind(note.kind), [_render_with_language(note)]) for note in described.notes]
    rows += [(Message("id"), _escape_texts(described.id)), ("URI", _escape_texts(described.uri))]
    return _render_frame(headword.text if headword else described.key, described.describe_kind(), rows)


def _list_link_rows(entry: Entry) -> list[Row]:
    aspects = entry.aspects()
    rows: list[Row] = []
    for link in entry.links:
        name = name_kind(link.kind)
        if link.mark in aspects:
            name = Message("{kind} ({aspect})", kind=name, aspect=aspects[link.mark].text)
        rows.append((name, _escape_texts(link.cite())))
    return rows


def _list_pattern_rows(pattern: SearchPattern) -> list[Row]:
    units = list(pattern.units())
    thesauri = [unit.thesaurus for unit in units] + [heading.thesaurus for heading in pattern.subject_headings]
    names = dict.fromkeys(" ".join(filter(None, thesaurus)) for thesaurus in thesauri if thesaurus)
    relations = [_render_relation(relation, pattern.relations) for relation in pattern.relations[:_MOST_VALUES]]
    return [
        (_name_units(units), [_render_members(pattern)] if units else []),
        (Message("subject headings"), [_escape(str(heading)) for heading in pattern.subject_headings]),
        (Message("relations"), relations),
        (Message("vocabulary"), _escape_texts(*names)),
    ]


def _name_units(units: list[Unit]) -> Message:
    kinds = {unit.kind for unit in units}
    if len(kinds) > 1:
        return Message("descriptors and keywords")
    return Message("descriptors") if UnitKind.DESCRIPTOR in kinds else Message("keywords")


def _render_members(pattern: SearchPattern) -> str:
    """Units as chips, and a box round each construction. A very long pattern is cut short."""
    html: list[str] = []
    pending: list[Unit | Construction | None] = list(reversed(pattern.members))  # None closes a box
    while pending and len(html) < _MOST_MEMBERS:
        member = pending.pop()
        if isinstance(member, Construction):
            pending += [None, *reversed(member.members)]
            html.append(_CONSTRUCTION)
        else:
            html.append("</span>" if member is None else _render_unit(member))
    html += ["</span>" for member in pending if member is None]
    if any(pending):
        html.append(" …")
    return "".join(html)


def _render_unit(unit: Unit) -> str:
    tooltip = f"{translate(name_kind(unit.kind))} {term_details.format_characteristics(unit.characteristics)}".strip()
    weight = "" if unit.weight is None else str(unit.weight)
    marks = f"{weight} {unit.language}".strip()
    superscript = f"<sup>{_render_faint(marks)}</sup>" if marks else ""
    style = _CHIP + _KINDS.get(unit.kind, "") + _WEIGHTS.get(unit.weight, "")
    return f'<span style="{style}" title="{_escape(tooltip)}">{_escape(unit.text)}{superscript}</span>'


def _render_relation(relation: Relation, among: list[Relation]) -> str:
    """`(2) насосы + (1) weight=main`: a member that is a relation is cited by its number."""
    numbers = {id(other): f"({number})" for number, other in enumerate(among, 1)}
    names = [member.text if isinstance(member, Unit) else numbers.get(id(member), "…") for member in relation.members]
    details = term_details.format_relation(relation)
    return f"{_render_faint(numbers[id(relation)])} {_escape(' + '.join(names))} {_render_faint(details)}"


def _render_with_language(fact: Label | Note) -> str:
    return _escape(fact.text) + (f"<sup>{_render_faint(fact.language)}</sup>" if fact.language else "")


def _render_frame(title: str, kind: str, rows: Iterable[Row]) -> str:
    """The card itself. Rows of one name are merged, and those with no values are left out."""
    merged: dict[str, list[str]] = {}
    for name, values in rows:
        merged.setdefault(translate(name), []).extend(values)
    cells = [
        f"<div>{_render_faint(name)}</div><div>{_render_values(values)}</div>"
        for name, values in merged.items()
        if values
    ]
    return (
        f'<div class="tex2jax_ignore mathjax_ignore" style="{_CARD}">'
        f'<b>{_escape(title)}</b> {_render_faint(kind)}<div style="{_ROWS}">{"".join(cells)}</div></div>'
    )


def _render_values(values: list[str]) -> str:
    shown = values[:_MOST_VALUES]
    if len(values) > _MOST_VALUES:
        shown.append(_render_faint(Message("and {count:,} more", count=len(values) - _MOST_VALUES)))
    return _render_faint(" · ").join(shown)


def _render_faint(text: str) -> str:
    return f'<span style="opacity:.65">{_escape(translate(text))}</span>'


def _escape(text: str) -> str:
    import html  # every run imports this module, and few show a card

    return html.escape(text)


def _escape_texts(*texts: str) -> list[str]:
    return [_escape(translate(text)) for text in texts if text]
