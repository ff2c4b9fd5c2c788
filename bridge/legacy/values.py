"""A source record taken apart into values. Each knows whether a rule has placed it; the rest is residue."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bridge.legacy.draft import Value
from bridge.legacy.notation import LEADER, OWN_TEXT, Reference, normal_tag
from bridge.legacy.profile import Profile
from bridge.model.record import DELIMITER, Record, to_readable
from bridge.model.residue import Residue
from bridge.model.spelling import TO_LATIN
from bridge.run import Run

_INDICATORS = ("ind1", "ind2")
_LINK = "link"  # the `$1` that opens an embedded field
_OUTSIDE = "outside"  # the text of a field that stands outside the brackets round its terms
_INDICATORS_THEN_TEXT = re.compile(r"[0-9#] | [0-9#]|##")
_TAG = re.compile("[0-9]{3}")
_BRACKETS = ("<>", "()", "[]", "{}")
_ANCHOR_LENGTH = 30


@dataclass(slots=True)
class SourceField:
    tag: str
    values: list[Value]
    place: int = 0
    """Among the fields with its tag."""

    def unplaced(self) -> str:
        """What no rule has placed, as a field: the indicators if one is left, then `$` and code before each value."""
        if len(self.values) == 1 and self.values[0].key == OWN_TEXT:
            return "" if self.values[0].placed else to_readable(self.values[0].text)
        left = [value for value in self.values if not value.placed and value.key != _LINK]
        if not left:
            return ""
        text = self._indicators() if any(value.key in _INDICATORS for value in left) else ""
        parts, link = [], ""
        for value in self.values:
            if value.key == _LINK:
                link = DELIMITER + value.code + value.text
            elif not value.placed and value.key not in _INDICATORS:
                parts += [link, DELIMITER * bool(value.code), value.code, value.text]
                link = ""
        return text + to_readable("".join(parts))

    def placed_texts(self) -> list[str]:
        """Those of lettered subfields first, since they name the thing."""
        placed = (each for each in self.values if each.placed and not each.key.endswith(_INDICATORS))
        return [each.text for each in sorted(placed, key=lambda value: value.code.isdigit())]

    def _indicators(self) -> str:
        found = {value.key: value.text for value in self.values if value.key in _INDICATORS}
        return to_readable("".join(found.get(key, "#") for key in _INDICATORS))


class SourceRecord:
    def __init__(self, record: Record, profile: Profile, run: Run) -> None:
        self._profile = profile
        self._run = run
        self._has_indicators = record.leader[10:11] == "2" and any(DELIMITER in each.text for each in record.fields)
        self.fields = [each for field in record.fields for each in self._parsed(normal_tag(field.tag), field.text)]
        self.by_tag: dict[str, list[SourceField]] = {}
        self._by_key: dict[tuple[str, str], list[Value]] = {}
        for field in (SourceField(LEADER, [Value(OWN_TEXT, record.leader)]), *self.fields):
            same_tag = self.by_tag.setdefault(field.tag, [])
            field.place = len(same_tag)
            same_tag.append(field)
            for value in field.values:
                self._by_key.setdefault((field.tag, value.key), []).append(value)

    def values(self, reference: Reference, at: SourceField | None) -> Sequence[Value]:
        """The values that a reference means: in the field that the rule is at, or else in the whole record."""
        tag, key, _, _ = reference
        if at is None:
            return self._by_key.get((tag, key), ())
        if tag and tag != at.tag:
            return self._beside(at, tag, key)
        if (at.tag, key) not in self._by_key:
            return ()
        return [value for value in at.values if value.key == key]

    def _beside(self, at: SourceField, tag: str, key: str) -> Sequence[Value]:
        """One value of another field. Repeated fields pair off, as the second 963 of ИРБИС with the second 463."""
        others = self.by_tag.get(tag, ())
        if len(others) == 1:
            return self._by_key.get((tag, key), ())[:1]
        return [value for other in others[at.place : at.place + 1] for value in other.values if value.key == key][:1]

    def decode_markup(self) -> None:
        markup = self._profile.markup
        if not markup.has_signs:
            return
        for field in self.fields:
            for value in field.values:
                if markup.is_in(value.text):
                    value.text = markup.decoded(value.text, field.tag, self._run).strip() or value.text

    def residue(self) -> Iterator[Residue]:
        """What is left of each field. Where its tag repeats, a placed value in parentheses says which field it was."""
        uses: Counter[tuple[str, str]] = Counter()
        for field in self.fields:
            if not (text := field.unplaced()):
                continue
            if len(self.by_tag[field.tag]) > 1 and (placed := field.placed_texts()):
                uses = uses or Counter((each.tag, value.text) for each in self.fields for value in each.values)
                anchor = next((each for each in placed if uses[field.tag, each] == 1), placed[0])
                text = f"({to_readable(anchor[:_ANCHOR_LENGTH].rstrip())}) {text}"
            yield Residue(self._profile.name, field.tag.replace(" ", "_"), text)

    def _parsed(self, tag: str, text: str) -> Sequence[SourceField]:
        separator = self._profile.separators.get(tag)
        if not separator:
            return (SourceField(tag, self._values(tag, text)),)
        if separator not in _BRACKETS:
            return [SourceField(tag, self._values(tag, part)) for part in text.split(separator)]
        opening, closing = map(re.escape, separator)
        parts = re.split(f"{opening}([^{opening}{closing}]*){closing}", text)
        fields = [SourceField(tag, self._values(tag, term)) for term in parts[1::2] or parts]
        outside = " ".join(" ".join(parts[::2]).split())
        if len(parts) > 1 and any(map(str.isalnum, outside)):
            fields.append(SourceField(tag, [Value(_OUTSIDE, outside)]))
        return fields

    def _values(self, tag: str, text: str) -> list[Value]:
        mark = DELIMITER if DELIMITER in text else self._profile.subfield_mark
        if not (mark and mark in text) and not self._has_indicators:
            return [Value(OWN_TEXT, text)] if (text := text.strip()) else []
        head, *subfields = text.split(mark) if mark else (text,)
        values: list[Value] = []
        if tag >= "010" and self._begins_with_indicators(head, mark):
            values, head = _indicator_values("", head), head[2:]
        if head := head.strip():
            values.append(Value(OWN_TEXT, head))
        embedded = ""
        for subfield in subfields:
            code, value = subfield[:1], subfield[1:]
            if code == "1" and self._profile.embeds and _TAG.match(value):
                embedded = value[:3]
                values += _embedded_values(value)
            elif value.strip():
                # Coded data counts its positions, so its leading blanks stay.
                value = value.rstrip() if "100" <= tag < "200" and mark == DELIMITER else value.strip()
                values.append(Value(embedded + code.translate(TO_LATIN).lower(), value, code))
        return values

    def _begins_with_indicators(self, head: str, mark: str) -> bool:
        """An ISO export of ИРБИС may put them even before a text that has no subfields."""
        if mark == DELIMITER and len(head) == 2:
            return True
        return self._has_indicators and bool(_INDICATORS_THEN_TEXT.match(head))


def _indicator_values(embedded: str, text: str) -> list[Value]:
    return [Value(embedded + key, each) for key, each in zip(_INDICATORS, text, strict=False) if each not in " #"]


def _embedded_values(link: str) -> list[Value]:
    """`$1` holds a whole control field, or a data field's tag and indicators."""
    tag, rest = link[:3], link[3:]
    if tag < "010" or len(rest.rstrip()) > 2:
        return [Value(_LINK, tag, "1"), *([Value(tag, rest.strip())] if rest.strip() else [])]
    indicators = _indicator_values(tag, rest)
    for each in indicators:
        each.placed = True  # they say how the other record would display, which is no fact of this one
    return [Value(_LINK, tag + rest.ljust(2)[:2].replace(" ", "#"), "1"), *indicators]
