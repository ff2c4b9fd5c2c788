"""Each kind of item as a small card of HTML. Styles are inline and colours translucent, to suit any theme."""

from collections.abc import Iterable
from html import escape

from bridge.model import term_details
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


def card(item: object) -> str | None:
    if isinstance(item, Document):
        rows = [
            (f"{name}, subrecord {mark}" if mark else name, values)
            for mark, pattern in item.patterns()
            for name, values in _pattern_rows(pattern)
        ]
        rows.append(("id", _texts(item.id)))
        return _card(item.title or item.id, "document" if item.status is Status.NEW else item.status, rows)
    if isinstance(item, SearchPattern):
        return _card("", "search pattern", _pattern_rows(item))
    if isinstance(item, Heading):
        return _card(str(item), item.kind, _heading_rows(item))
    if isinstance(item, Described):
        headword = item.headword()
        return _card(headword.text if headword else item.key, _description(item), _described_rows(item))
    return None


def _card(title: str, kind: str, rows: Iterable[Row]) -> str:
    merged: dict[str, list[str]] = {}
    for name, values in rows:
        merged.setdefault(name.replace("-", " "), []).extend(values)
    cells = [f"<div>{_quiet(name)}</div><div>{_listed(values)}</div>" for name, values in merged.items() if values]
    return (
        f'<div class="tex2jax_ignore mathjax_ignore" style="{_CARD}">'
        f'<b>{escape(title)}</b> {_quiet(kind.replace("-", " "))}<div style="{_ROWS}">{"".join(cells)}</div></div>'
    )


def _listed(values: list[str]) -> str:
    more = [_quiet(f"and {len(values) - _MOST_VALUES:,} more")] if len(values) > _MOST_VALUES else []
    return _quiet(" · ").join(values[:_MOST_VALUES] + more)


def _quiet(text: str) -> str:
    return f'<span style="opacity:.65">{escape(text)}</span>'


def _texts(*texts: str) -> list[str]:
    return [escape(text) for text in texts if text]


def _pattern_rows(pattern: SearchPattern) -> list[Row]:
    units = list(pattern.units())
    sources = [each.thesaurus for each in units] + [each.thesaurus for each in pattern.subject_headings]
    kinds = " and ".join(f"{kind}s" for kind in UnitKind if any(unit.kind is kind for unit in units))
    return [
        (kinds, [_members(pattern)] if units else []),
        ("subject headings", [escape(str(each)) for each in pattern.subject_headings]),
        ("relations", [_relation(each, pattern.relations) for each in pattern.relations[:_MOST_VALUES]]),
        ("vocabulary", _texts(*dict.fromkeys(" ".join(filter(None, each)) for each in sources if each))),
    ]


def _members(pattern: SearchPattern) -> str:
    """Units as chips, and a box round each construction."""
    html: list[str] = []
    pending: list[Unit | Construction | None] = list(reversed(pattern.members))
    while pending and len(html) < _MOST_MEMBERS:
        member = pending.pop()
        if isinstance(member, Construction):
            pending += [None, *reversed(member.members)]
            html.append(_CONSTRUCTION)
        else:
            html.append("</span>" if member is None else _unit(member))
    return "".join(html) + "</span>" * sum(member is None for member in pending) + " …" * any(pending)


def _unit(unit: Unit) -> str:
    traits = unit.characteristics
    said = f"{unit.kind} {term_details.format_characteristics(traits)}".strip()
    marks = " ".join(filter(None, ["" if traits.weight is None else str(traits.weight), unit.language]))
    return (
        f'<span style="{_CHIP}{_KINDS.get(unit.kind, "")}{_WEIGHTS.get(traits.weight, "")}"'
        f' title="{escape(said)}">{escape(unit.text)}'
        f"{f'<sup>{_quiet(marks)}</sup>' if marks else ''}</span>"
    )


def _relation(relation: Relation, among: list[Relation]) -> str:
    numbers = {id(each): f"({number})" for number, each in enumerate(among, 1)}
    names = [each.text if isinstance(each, Unit) else numbers.get(id(each), "…") for each in relation.members]
    return (
        f"{_quiet(numbers[id(relation)])} {escape(' + '.join(names))} {_quiet(term_details.format_relation(relation))}"
    )


def _heading_rows(heading: Heading) -> list[Row]:
    return [
        *((part.role, _texts(part.text)) for part in heading.parts),
        ("variants", _texts(*(each.label for each in heading.variants))),
        ("read so because", _texts(heading.reason)),
        ("might also be", _texts(*dict.fromkeys(each.kind for each in heading.alternatives))),
        ("id", _texts(heading.id)),
        ("URI", _texts(heading.uri)),
    ]


def _description(described: Described) -> str:
    words = [getattr(described, "kind", None) or type(described).__name__.lower()]
    if isinstance(described, Entry):
        words += ["deprecated"] * described.deprecated + ["only referred to"] * described.only_referred_to
    return ", ".join(words)


def _described_rows(described: Described) -> list[Row]:
    headword = described.headword()
    rows: list[Row] = [
        (label.role if label.kind is LabelKind.PLAIN else label.kind, [_with_language(label)])
        for label in described.labels
        if label is not headword
    ]
    if isinstance(described, Entry):
        aspects = described.aspects()
        rows.insert(0, ("code", _texts(*described.notations)))
        for link in described.links:
            aspect = f" ({aspects[link.mark].text})" if link.mark in aspects else ""
            rows.append((link.kind + aspect, _texts(f"{link.code} {link.text}".strip() or link.target)))
    rows += [(note.kind, [_with_language(note)]) for note in described.notes]
    return [*rows, ("id", _texts(described.id)), ("URI", _texts(described.uri))]


def _with_language(fact: Label | Note) -> str:
    return escape(fact.text) + (f"<sup>{_quiet(fact.language)}</sup>" if fact.language else "")
