"""The fields of links, both ways: tracings (5XX, 553), complex references (260, 682, 253, 353), matches and 153.

A link that has just been read has the field's identifier as its `target`, and `targets` then finds the entry.
The readers come first, and then `LinkWriter`.
"""

import re
from sys import intern

from bridge.marc.vocabulary.control_fields import is_cyrillic
from bridge.marc.vocabulary.fields import NOTE_CODES, RecordContext, add_language, read_heading_text, read_language
from bridge.marc.vocabulary.heading_text import (
    AS_NOTE,
    Subfields,
    get_heading_codes,
    join_subfields,
    split_heading,
    tidy_text,
)
from bridge.marc.vocabulary.mapping import ENDINGS, TOPIC_ENDING, LinkFieldRule, fold_phrase
from bridge.marc.vocabulary.marc_residue import BY_NUMBER, BY_URI, has_residue_to_write, separate_template
from bridge.marc.vocabulary.plan import MarcPlan, build_link_to_stub
from bridge.marc.vocabulary.planned_record import PlannedRecord
from bridge.marc.vocabulary.systems import KnownSystem, parse_uri
from bridge.marc.vocabulary.targets import MentionedLink
from bridge.model.kinds import MATCHES, USES, LinkKind, NoteKind
from bridge.model.record import Field
from bridge.model.vocabulary import MARKS, Fact, Label, Link, Note

_KINDS_BY_REFERENCE_TAG = {
    "260": LinkKind.USE,
    "664": LinkKind.USE,
    "360": LinkKind.SEE_ALSO,
    "682": LinkKind.REPLACED_BY,
    "253": LinkKind.SEE,
    "353": LinkKind.SEE_ALSO,
}
MENTIONING_TAGS = frozenset({*_KINDS_BY_REFERENCE_TAG, *(f"7{ending}" for ending in ENDINGS)})
"""The fields that may give links besides their label or note."""

_SIMPLE_TRACING = re.compile(r"..(?:\x1fw([gh])n*)?\x1fa([^\x1f]*)(?:\x1f0([^\x1f\s]*))?")
"""`$a` alone, or with `$wg` or `$wh` before it and one `$0` after it."""
_MARK = re.compile(r"\x1f8([1-9]|[12][0-9]|3[0-5])\\u(?![^\x1f])")
_WORDS_FOR_AND = frozenset({"+", "and", "и"})
_SYSTEM_LETTERS = {"0": "a", "1": "b", "2": "c", "3": "d", "5": "k", "6": "v"}
"""The letter of 008/11 for each second indicator of a 7XX."""
_SELF_REFERRING_ENDINGS = ("55", "62", "80", "81", "82", "85")
"""Genres, media and subdivisions refer to their own kind. A place or a person refers to topics."""
_CLASS_CODES = "acefhjkyz"
"""The subfields of 153 that give the number, caption and ancestors."""
_RELATED = LinkKind.RELATED  # reaching a member through its class is slow


# Reading tracings and complex references


def tracing_to_link(field: Field, context: RecordContext) -> Link | None:
    """Read a "see also" tracing (5XX): `550 ##$wg$aНасосы$0(RuMoRGB)2` is a broader link.

    `$4` or `$i` decides the kind, else `$w`, else it is "related". None if the field has neither heading nor URI, or
    only gives dates (548 with `$wr` and no identifier).
    """
    tag, kinds_by_w = field.tag, context.tables.links_by_w
    # A fast path for the commonest shape of tracing. It saves a tenth of a whole conversion to SKOS.
    if simple := _SIMPLE_TRACING.fullmatch(field.text):
        w, text, identifier = simple.groups("")
        if text := tidy_text(text):
            link = Link(kinds_by_w.get(w, _RELATED), intern(identifier), intern(text))
            link.language, link.origin = context.language, tag
            return link
    subfields = field.subfields()
    text, identifier, w = read_heading_text(field), _read_identifier(subfields), field.get("w").lstrip()[:1]
    if not (text or parse_uri(identifier)):
        return None
    if tag == "548" and w == "r" and not identifier:  # the GND's dates of a life or an event, which name no concept
        return None
    kind = read_stated_kind(subfields, context) or kinds_by_w.get(w, _RELATED)
    return Link(
        _adapt_kind_to_record(kind, context),
        target=identifier,
        text=text,
        language=read_language(field, context.language),
        mark=_read_mark(field, context),
        origin=tag,
    )


def class_tracing_to_link(field: Field, context: RecordContext) -> Link | None:
    """Read a class's tracing: `553 0#$wl$a52.33$jТорф` is a related link to the class 52.33. None with no number."""
    subfields = field.subfields()
    number = _read_class_number(subfields)
    if not number:
        return None
    kind, caption, mark = _read_553_kind(field, context), _read_caption(subfields), _read_mark(field, context)
    return Link(kind, text=caption, code=number, language=context.language, mark=mark, origin="553")


def _read_553_kind(field: Field, context: RecordContext) -> LinkKind:
    """The kind of link in a class's tracing (553): by a phrase in `$i` mapped to 553, else by `$w`, else "related"."""
    stated = read_stated_kind(field.subfields(), context)
    if stated and context.tables.links[stated].tag == "553":
        return stated
    kinds_by_w, w = context.tables.links_by_w, field.get("w")
    hierarchy, relationship = f"n{w[1:2]}", w[:1].replace("k", "j")  # `$w`/1 and `$w`/0
    return kinds_by_w.get(w) or kinds_by_w.get(hierarchy) or kinds_by_w.get(relationship, _RELATED)


def reference_to_link(field: Field, context: RecordContext) -> Link | None:
    """Read a complex reference that has a known phrase and one target, such as `260 ##$iСм.:$aТорф`. Else None.

    A "see" reference (260) needs no phrase. Outside an ascriptor's record, a "use" link is read as "see".
    """
    is_classification = context.tables.is_classification
    subfields = [(code, tidy_text(value)) for code, value in field.subfields() if code in NOTE_CODES]
    if read_aspect(field, context):
        subfields = subfields[1:]
    codes = "".join(code for code, _ in subfields)
    values = [value for _, value in subfields]
    if codes == "ia" or (is_classification and codes == "iai"):
        kind, name = context.tables.find_link_kind(values[0]), values[1]
    elif codes == "a" and field.tag == "260":
        kind, name = LinkKind.USE, values[0]
    else:
        return None
    names_several = ";" in name and not context.is_ours
    if kind is None or not name or names_several:
        return None
    link = Link(
        _adapt_kind_to_record(kind, context),
        target=_read_identifier(field.subfields()),
        language=read_language(field, context.language),
        mark=_read_mark(field, context),
        origin=field.tag,
    )
    if is_classification:
        link.code, link.text = name, values[2] if codes == "iai" else ""
    else:
        link.text = name
    return link


def read_stated_kind(subfields: Subfields, context: RecordContext) -> LinkKind | None:
    """The kind of link that the first known relation code (`$4`) or phrase (`$i`) names. None if none is known."""
    for code, value in subfields:
        if code in "4i" and (kind := context.tables.find_link_kind(value)):
            return kind
    return None


def read_aspect(field: Field, context: RecordContext) -> str:
    r"""The aspect that a marked link opens with: `Форма` in `550 ##$82\u$wh$iФорма$aРупорные`. Else empty."""
    if not _read_mark(field, context):
        return ""
    for code, value in field.subfields():
        if code in "aivxyz":
            return tidy_text(value) if code == "i" and not context.tables.find_link_kind(value) else ""
    return ""


def _read_mark(field: Field, context: RecordContext) -> str:
    r"""The link mark that `$8` gives by its place in the series: `$810\u` is `A`. Else empty.

    A foreign record has no marks.
    """
    match = context.is_ours and _MARK.search(field.text)
    return MARKS[int(match[1]) - 1] if match else ""


def _read_identifier(subfields: Subfields) -> str:
    """What identifies a link's target: a URI in `$0`, else a URI in `$1`, else a control number in `$0`, else ""."""
    numbers = [value.strip() for code, value in subfields if code == "0"]
    things = [value for code, value in subfields if code == "1"]
    uris = [parse_uri(value) for value in numbers + things]
    return next(filter(None, uris + numbers), "")


def _adapt_kind_to_record(kind: LinkKind, context: RecordContext) -> LinkKind:
    """Turn "use" into "see" outside a reference record, since a heading in use is not replaced by another."""
    return LinkKind.SEE if kind in USES and not context.is_reference else kind


# Reading matches


def linking_entry_to_match(field: Field, context: RecordContext) -> Link | None:
    """Read a linking entry (7XX) as a link to another vocabulary's concept: a close match, unless it states another.

    None if the field has neither a URI nor the number of a known system.
    """
    subfields = field.subfields()
    identifier = _read_identifier(subfields)
    uri = parse_uri(identifier) or find_linked_system(field, context).record_number_to_uri(identifier)
    if not uri:
        return None
    return Link(_read_match_kind(subfields, context), uri, mark=_read_mark(field, context), origin=field.tag)


def find_linked_system(field: Field, context: RecordContext) -> KnownSystem:
    """The vocabulary that a linking entry (7XX) is from, by `$2` or else its second indicator; empty if unknown."""
    code = field.get("2").partition("/")[0].strip().lower()
    return context.systems[code or context.systems.find_code_by_letter(_SYSTEM_LETTERS.get(field.text[1:2], ""))]


def identifier_to_match(field: Field, context: RecordContext) -> Link | None:
    """Read an identifier of the same thing in another system: `024 7#$aQ1$2wikidata` is an exact match to its URI.

    None if the field has neither a URI nor the number of a known system.
    """
    number, system = field.get("a"), context.systems[field.get("2").strip().lower()]
    uri = parse_uri(number) or parse_uri(field.get("0")) or parse_uri(field.get("1"))
    uri = uri or system.record_number_to_uri(number)
    return Link(LinkKind.EXACT_MATCH, uri, origin="024") if uri else None


def dewey_number_to_match(field: Field, context: RecordContext) -> Link | None:
    """Read a Dewey number as a link to its URI: `083 04$a553.21$223` is a close match, unless it states another.

    None for a span, a number from a table, or an edition that the mapping does not know.
    """
    edition = field.get("2").strip().lower()[:2]
    uri = context.systems[f"ddc{edition}"].record_number_to_uri(field.get("a"))
    if not uri or field.get("b") or field.get("z"):  # a span, or a number from a table
        return None
    return Link(_read_match_kind(field.subfields(), context), uri, origin="083")


def _read_match_kind(subfields: Subfields, context: RecordContext) -> LinkKind:
    """The kind of match that `$4` or `$i` states. A close match if they state none, or a link that is no match."""
    kind = read_stated_kind(subfields, context)
    return kind if kind in MATCHES else LinkKind.CLOSE_MATCH


# Reading the links that a label or note mentions


def find_mentioned_links(field: Field, fact: Fact | None, context: RecordContext) -> list[MentionedLink]:
    """The links that a field gives besides its fact: the headings or classes in a note, or a translation's URI."""
    is_classification = context.tables.is_classification
    if isinstance(fact, Note) and field.tag in _KINDS_BY_REFERENCE_TAG:
        return _find_mentioned_classes(field) if is_classification else _find_mentioned_headings(field, context)
    if isinstance(fact, Label) and field.tag[0] == "7" and field.tag in MENTIONING_TAGS and not is_classification:
        match = linking_entry_to_match(field, context)
        if match:
            return [MentionedLink(match, is_certain=True)]
    return []


def _find_mentioned_classes(field: Field) -> list[MentionedLink]:
    """An uncertain link for each class number in a note such as `253 2#$iТорфяные почвы$iсм. в$a68`."""
    kind = _KINDS_BY_REFERENCE_TAG[field.tag]
    numbers = dict.fromkeys(tidy_text(value).rstrip(",;.") for code, value in field.subfields() if code == "a")
    return [MentionedLink(Link(kind, code=number, origin=field.tag), is_certain=False) for number in numbers if number]


def _find_mentioned_headings(field: Field, context: RecordContext) -> list[MentionedLink]:
    """A link for each heading in a note. In a reference record, `260 ##$aТорф$i+$aДобыча` gives two to use together.

    The links are certain only in a "see" reference (260) that opens with a heading or with a phrase for "use".
    """
    kind, subfields = _KINDS_BY_REFERENCE_TAG[field.tag], field.subfields()
    heading_code = "b" if field.tag == "664" else "a"
    listed = ";".join(value for code, value in subfields if code == heading_code)
    names = dict.fromkeys(filter(None, [tidy_text(name).rstrip(",") for name in listed.split(";")]))
    phrases = [value for code, value in subfields if code == "i"]
    opening_kind = context.tables.find_link_kind(phrases[0]) if subfields[0][0] == "i" else kind
    is_certain = field.tag == "260" and opening_kind in USES
    kind = _adapt_kind_to_record(kind, context)
    if kind is LinkKind.USE and len(names) > 1:
        says_together = opening_kind is LinkKind.USE_TOGETHER or not _WORDS_FOR_AND.isdisjoint(
            map(fold_phrase, phrases)
        )
        kind = LinkKind.USE_TOGETHER if is_certain and says_together else LinkKind.USE_ONE_OF
    links = [Link(kind, text=name, language=context.language, origin=field.tag) for name in names]
    return [MentionedLink(link, is_certain) for link in links]


# Reading a class


def parse_153(field: Field, language: str = "") -> tuple[str, str, Link | None]:
    """A class's number, its caption and the link to its parent, from `153 ##$a52.33$e52$hГорное дело$jТорф`.

    The link is None if there is no `$e`. `language` is given to the link.
    """
    subfields = field.subfields()
    number, caption = _read_class_number(subfields), _read_caption(subfields)
    parent_number = _read_class_number(subfields, start_code="e", end_code="f")
    if not parent_number:
        return number, caption, None
    last_e = max(place for place, (code, _) in enumerate(subfields) if code == "e")
    parent_caption = next((tidy_text(value) for code, value in subfields[last_e:] if code == "h"), "")
    parent = Link(LinkKind.BROADER, text=parent_caption, code=parent_number, language=language, origin="153")
    return number, caption, parent


def _read_class_number(subfields: Subfields, start_code: str = "a", end_code: str = "c") -> str:
    """A class number as one text: `$a914$c919` is `914-919`, and `$z2$a47` is `T2--47`.

    Several `$a` are joined by colons. Of several `$e`, which are a chain of ancestors, the last is taken.
    """
    number = table = ""
    for code, value in subfields:
        if code == "z":
            table = f"T{tidy_text(value)}--"
        elif code == start_code:
            earlier = f"{number}:" if number and code == "a" else ""
            number, table = earlier + table + tidy_text(value), ""
        elif code == end_code and number:
            number += f"-{tidy_text(value)}"
    return number


def _read_caption(subfields: Subfields) -> str:
    """A class's caption: the values of `$j`, joined by blanks."""
    return join_subfields(AS_NOTE, [(code, value) for code, value in subfields if code == "j"])


# Writing


class LinkWriter:
    """Makes the usual fields for the links of one record, and the 153 of a class."""

    def __init__(self, record: PlannedRecord, plan: MarcPlan) -> None:
        self._record, self._plan, self._context = record, plan, record.context
        language = record.context.language
        is_russian = language[:2] == "ru" or (not language and is_cyrillic(record.heading_text))
        self._phrase_language = "ru" if is_russian else "en"
        self.aspects = self._find_inline_aspects() if record.is_ours else {}
        """The aspects that a link's own field can name, by mark."""
        self._link_in_682 = self._choose_link_for_682() if record.entry.deprecated else None

    def link_to_field(self, link: Link) -> Field | None:
        """The usual field for a link, such as `550 ##$wg$aНасосы`. None if this record can have none for it."""
        rule = self._choose_rule(link)
        if rule is None:
            return None
        if rule.tag == "7XX":
            return self._match_to_750(link, rule)
        if self._context.tables.is_classification:
            return self._link_to_class_field(link, rule)
        field = self._link_to_authority_field(link, rule)
        return self._identify_ambiguous_target(field, link) if field else None

    def get_target_name(self, link: Link) -> tuple[str, str]:
        """The heading and the class number of a link's target. Both are empty for a target outside the vocabulary."""
        if target := self._plan.records.get(link.target):
            return target.heading_text, target.class_number
        if stub := self._plan.entries.get(link.target):
            to_stub = build_link_to_stub(link.kind, stub)
            return tidy_text(to_stub.text), tidy_text(to_stub.code)
        return "", ""

    def _choose_rule(self, link: Link) -> LinkFieldRule | None:
        """The mapping's rule for the link's kind. None if there is none, or this record may not have that field.

        Only one replacement can go in the note on a deleted heading (682), so the others get a rule for a tracing
        (5XX).
        """
        rule = self._context.tables.links.get(link.kind)
        if rule is None or self._context.tables.is_classification or rule.tag == "7XX":
            return rule
        if rule.tag == "682":
            if link is self._link_in_682:
                return rule
            rule = rule._replace(tag="5XX", w="r")
        # A reference record has no tracings, and only a reference record has 260.
        return rule if (rule.tag == "260") == self._context.is_reference else None

    def _link_to_authority_field(self, link: Link, rule: LinkFieldRule) -> Field | None:
        """The link as a tracing (5XX), a "see" reference (260) or a note on a deleted heading (682), as the rule says.

        None if the target has no heading or number; but for a tracing, its URI is enough.
        """
        target = self._plan.records.get(link.target)
        heading, number = self.get_target_name(link)
        name = heading or number
        uri = self._get_target_uri(link)
        if rule.tag == "5XX" and (name or uri):
            tag, indicators, name_subfields = self._build_traced_heading(target, name)
        elif name:
            tag, indicators, name_subfields = rule.tag, rule.indicators, [("a", name)]
        else:
            return None
        identifier = self._choose_identifier(target) if target else uri
        subfields = [*self._build_opening(link, rule), *name_subfields, ("4", rule.relation), ("0", identifier)]
        field = _build_field(tag, indicators, subfields)
        if heading and not target:  # a stub has no record that could give its language
            language = build_link_to_stub(link.kind, self._plan.entries[link.target]).language
            return add_language(field, language, self._context)
        return field

    def _link_to_class_field(self, link: Link, rule: LinkFieldRule) -> Field | None:
        """The link as a class's tracing (553), "see" (253) or "see also" (353). None if the target has no number."""
        caption, number = self.get_target_name(link)
        if not number:
            return None
        caption_code = "j" if rule.tag == "553" else "i"
        subfields = [*self._build_opening(link, rule), ("a", number), (caption_code, caption)]
        return _build_field(rule.tag, rule.indicators, subfields)

    def _match_to_750(self, link: Link, rule: LinkFieldRule) -> Field | None:
        """A match as a linking entry (750), with its relation in `$4` and its target in `$0`. None with no URI."""
        uri = self._get_target_uri(link)
        if not uri:
            return None
        phrase = rule.phrases.get(self._phrase_language, "")
        subfields = [*self._build_mark(link), ("w", rule.w), ("i", phrase), ("4", rule.relation), ("0", uri)]
        return _build_field("750", rule.indicators, subfields)

    def _identify_ambiguous_target(self, field: Field, link: Link) -> Field:
        """The field with the target's URI or control number added in `$0`, if its heading alone might mislead a reader.

        It is unchanged if it has a `$0`, if the link is a match, or if the target has no record or no identifier.
        """
        target = self._plan.records.get(link.target)
        if target is None or link.kind in MATCHES or field.get("0"):
            return field
        read = tracing_to_link if field.tag[0] == "5" else reference_to_link
        read_back = read(field, self._context)
        if read_back and self._plan.predict_target(self._record, read_back).is_surely(link.target):
            return field
        identifier = target.uri or target.cited_number
        return Field.of(field.tag, field.indicators, [*field.subfields(), ("0", identifier)]) if identifier else field

    def _get_target_uri(self, link: Link) -> str:
        """The URI of a link's target, be that a record, a stub or something outside. Empty if it has none."""
        if target := self._plan.records.get(link.target):
            return target.uri
        stub = self._plan.entries.get(link.target)
        return parse_uri(stub.uri if stub else link.target)

    def _choose_identifier(self, target: PlannedRecord) -> str:
        """The usual `$0` of a link: the target's control number or URI, whichever this record's tracings had.

        With no such convention, it is the URI in a record of ours, and empty in a foreign one.
        """
        conventions = self._record.residue.conventions
        if BY_NUMBER in conventions:
            return target.cited_number
        return target.uri if self._record.is_ours or BY_URI in conventions else ""

    def _build_traced_heading(self, target: PlannedRecord | None, name: str) -> tuple[str, str, Subfields]:
        """The tag, indicators and subfields by which a tracing (5XX) names its target: those of the target's heading.

        If there is no such heading to copy, `name` is traced as a topic (550); but a genre, medium or subdivision
        traces it as one of its own kind.
        """
        if target and not target.is_class:
            heading = target.heading
            ending = heading.tag[1:]
            if ending in ENDINGS:
                codes = get_heading_codes(ending)
                subfields = [subfield for subfield in heading.subfields() if subfield[0] in codes]
                return f"5{ending}", heading.indicators, subfields
        own_ending = self._record.heading.tag[1:]
        ending = own_ending if own_ending in _SELF_REFERRING_ENDINGS else TOPIC_ENDING
        return f"5{ending}", "  ", split_heading(ending, name)

    def _build_opening(self, link: Link, rule: LinkFieldRule) -> Subfields:
        """The subfields before the target's name: the mark in `$8`, `$w`, the aspect in `$i`, the phrase in `$i`."""
        mark = self._build_mark(link)
        aspect = self.aspects.get(link.mark) if mark else None
        phrase = rule.phrases.get(self._phrase_language, "")
        return [*mark, ("w", rule.w), ("i", aspect.text if aspect else ""), ("i", phrase)]

    def _build_mark(self, link: Link) -> Subfields:
        """The `$8` for a link's mark, if the record is ours and the mark is one of the standard series."""
        if self._record.is_ours and len(link.mark) == 1 and link.mark in MARKS:
            return [("8", f"{MARKS.index(link.mark) + 1}\\u")]
        return []

    def _find_inline_aspects(self) -> dict[str, Note]:
        """The entry's aspect notes that would be read back unchanged from a link's `$i`, by mark."""
        notes = [note for note in self._record.entry.notes if note.kind is NoteKind.ASPECT]
        marks = [note.mark for note in notes]
        return {
            note.mark: note
            for note in notes
            if note.text
            and note == Note(NoteKind.ASPECT, tidy_text(note.text), self._context.language, note.mark)
            and marks.count(note.mark) == 1
            and not self._context.tables.find_link_kind(note.text)
        }

    def _choose_link_for_682(self) -> Link | None:
        """The one "replaced by" link that goes in the note on a deleted heading (682), which is not repeatable.

        It is the first by target. None if there is no such link, or if the residue gives the record a 682 already.
        """
        entry = self._record.entry
        tags = [field.tag for field in self._record.residue.fields]
        tags += [residue.name for note in entry.notes for residue in note.residue]
        if "682" in tags:
            return None
        replacements = [link for link in entry.links if link.kind is LinkKind.REPLACED_BY]
        return min(
            replacements, key=lambda link: (link.target, link.mark, separate_template(link.residue)[1]), default=None
        )

    # The 153 of a class

    def find_parent_link(self) -> Link | None:
        """The first broader link with no mark or residue that the class's heading (153) can state. Else None."""
        for link in self._record.entry.links:
            is_bare = link.kind is LinkKind.BROADER and not (link.mark or has_residue_to_write(link))
            if is_bare and self._is_read_back_from_153(link):
                return link
        return None

    def build_usual_153(self, parent: Link | None) -> Field:
        """The class's heading, with its parent's number and caption if any: `153 ##$a52.33$e52$hГорное дело$jТорф`."""
        parent_caption, parent_number = self.get_target_name(parent) if parent else ("", "")
        number, caption = self._record.class_number, self._record.heading_text
        field = _build_field("153", "  ", [("a", number), ("e", parent_number), ("h", parent_caption), ("j", caption)])
        return field if field.subfields() else Field.of("153", "  ", [("a", "")])

    def build_153(self, parent: Link | None) -> tuple[Field, bool]:
        """The class's heading (153), by its template if it has one; and whether an edit has made that template stale.

        A stale template gives the wrong number, caption or parent. The field is then the usual one, with the template's
        indicators and its subfields that are about none of those three.
        """
        usual, record = self.build_usual_153(parent), self._record
        if not record.residue.heading:
            return usual, False
        template, values = record.residue.heading.template, dict(usual.subfields())
        subfields = []
        for cell in template.cells:
            if not cell.is_slot:
                subfields.append((cell.code, cell.text))
            elif cell.code in values:
                subfields.append((cell.code, values[cell.code] + cell.text))
        field = Field.of("153", template.indicators, subfields)
        number, caption, parent_read = parse_153(field, self._context.language)
        has_right_parent = parent_read is None or (
            parent is not None and self._plan.predict_target(record, parent_read).key == parent.target
        )
        if (number, caption) == (record.class_number, record.heading_text) and has_right_parent:
            return field, False
        others = [(cell.code, cell.text) for cell in template.cells if cell.code not in _CLASS_CODES]
        return Field.of("153", template.indicators, [*usual.subfields(), *others]), True

    def _is_read_back_from_153(self, link: Link) -> bool:
        """Whether a class's heading (153) with this link as parent leads to the target, and names a stub exactly."""
        _, _, read_back = parse_153(self.build_usual_153(link), self._context.language)
        if read_back is None or self._plan.predict_target(self._record, read_back).key != link.target:
            return False
        if link.target in self._plan.records:
            return True
        to_stub = build_link_to_stub(link.kind, self._plan.entries[link.target])
        has_same_language = not to_stub.text or to_stub.language == read_back.language
        return (to_stub.text, to_stub.code) == (read_back.text, read_back.code) and has_same_language


def _build_field(tag: str, indicators: str, subfields: Subfields) -> Field:
    """A field of those subfields that are not empty."""
    return Field.of(tag, indicators, [subfield for subfield in subfields if subfield[1]])
