"""MARCXML. Records are cut out of the file as bytes and parsed one by one, so a bad one costs only itself."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import pairwise
from sys import intern
from typing import TYPE_CHECKING

from bridge.carriers import envelopes, limits, marcxml_layout, marcxml_schema
from bridge.carriers.controls import NOT_IN_XML, replace_controls
from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.lines import QUOTED_LENGTH
from bridge.carriers.marc_shape import assemble_data_field
from bridge.carriers.parser_errors import describe_xml_error
from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.record import DELIMITER, Field, Record, get_text, make_field
from bridge.run import Run

if TYPE_CHECKING:
    from lxml import etree

_NAMESPACE = "http://www.loc.gov/MARC21/slim"

HEAD = f'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="{_NAMESPACE}">\n'
TAIL = "</collection>\n"


# Cutting a file into records

_MAX_PREFIX_LENGTH = 40
_PREFIX = rb"(?:[\w.-]{1,%d}+:)?" % _MAX_PREFIX_LENGTH
_RECORD_TAG_START = re.compile(rb"<(?P<slash>/?)%b" % _PREFIX)
_RECORD_TAG_END = re.compile(rb"record(?:\s[^<>]{0,4000}+)?>")
_COMMENT_OR_CDATA = re.compile(rb"<!(?:--.*?(?:-->|\Z)|\[CDATA\[.*?(?:\]\]>|\Z))", re.DOTALL)
_MARC_ELEMENT = re.compile(rb"<%b(?:leader|controlfield|datafield|fixfield|varfield)[\s>]" % _PREFIX)
_ANY_ELEMENT = re.compile(rb"<(?P<name>[A-Za-z_][\w.:-]*)")


def recognises(head: bytes) -> bool:
    """Whether XML that begins with these bytes has MARCXML's elements, or its namespace near the top."""
    return bool(_MARC_ELEMENT.search(head)) or _NAMESPACE.encode() in head[:2000]


def cut_frames(chunks: Iterable[bytes], run: Run) -> Iterator[bytes]:
    """Cut out each innermost `record` element. An OAI-PMH or SRU envelope falls away, and what it says is reported.

    If the file is cut short, the last frame is whatever follows its last whole record.
    """
    buffer = markup = root_name = last_tag = b""
    for chunk in chunks:
        buffer += chunk
        markup = _blank_out_comments(buffer)
        if not root_name and (root := _ANY_ELEMENT.search(markup)):
            root_name = root["name"]
        start = 0
        for tag, boundary in _find_record_tags(markup):
            if _MARC_ELEMENT.search(markup, start, boundary):
                yield buffer[start:boundary]
            elif boundary - start >= len("<record>"):
                yield from _cut_envelope(buffer[start:boundary], markup[start:boundary], run)
            start, last_tag = boundary, tag
        buffer, markup = buffer[start:], markup[start:]
        limits.check_record_size(len(buffer))
    if _MARC_ELEMENT.search(markup) or not _has_end_of_element(last_tag + markup, root_name):
        yield buffer
    else:
        envelopes.report_notices(markup, run)


def _cut_envelope(xml: bytes, markup: bytes, run: Run) -> Iterator[bytes]:
    """Look into a stretch with no MARC elements. If it is a whole record, unpack it, or yield it to be rejected."""
    if len(list(_find_record_tags(markup))) < 2 or envelopes.is_deletion(markup):
        envelopes.report_notices(markup, run)
        return
    xml = envelopes.unpack_string(xml)
    markup = _blank_out_comments(xml)
    boundaries = [boundary for _, boundary in _find_record_tags(markup)]
    frames = [xml[start:end] for start, end in pairwise(boundaries) if _MARC_ELEMENT.search(markup, start, end)]
    yield from frames or [xml]


def _blank_out_comments(xml: bytes) -> bytes:
    """Replace comments and CDATA sections with as many blanks, so that a tag inside one is not found."""
    if b"!" not in xml:
        return xml
    return _COMMENT_OR_CDATA.sub(lambda match: b" " * len(match[0]), xml)


def _find_record_tags(markup: bytes) -> Iterator[tuple[bytes, int]]:
    """Yield each `record` tag, with the place to cut at: before an opening tag, and after a closing one."""
    # A search for a fixed word is many times quicker than one that stops at every `<`, so a tag is found from its end.
    for tag_end in _RECORD_TAG_END.finditer(markup):
        name_start = tag_end.start()
        if markup.endswith(b"</", 0, name_start):
            yield b"</" + tag_end[0], tag_end.end()
        elif markup.endswith(b"<", 0, name_start):
            yield b"<" + tag_end[0], name_start - 1
        else:  # the name has a prefix, or this is no tag
            earliest = max(name_start - _MAX_PREFIX_LENGTH - len("</:"), 0)
            bracket = markup.rfind(b"<", earliest, name_start)
            if bracket >= 0 and (tag_start := _RECORD_TAG_START.fullmatch(markup, bracket, name_start)):
                yield tag_start[0] + tag_end[0], tag_end.end() if tag_start["slash"] else bracket


def _has_end_of_element(markup: bytes, name: bytes) -> bool:
    """Whether the markup has `</name>` or `<name/>`."""
    name = re.escape(name)
    return bool(re.search(rb"</%b\s*>|<%b\b[^<>]*/>" % (name, name), markup))


# Reading a record

_CLOSING_TAG = re.compile(rb"</[\w.:-]*record\s*>\Z")
_MAX_CLOSING_TAG_LENGTH = 200
# The X-Server of Aleph writes `<fixfield id="001">` and `<varfield id="245" i1="1" i2="0"><subfield label="a">`.
_DATA_FIELDS = ("datafield", "varfield")
_FIELDS = frozenset(("leader", "controlfield", "fixfield", *_DATA_FIELDS))
_USED_PREFIX = re.compile(r"(?<=[<\s])([A-Za-z_][\w.-]*):[A-Za-z_]")


def parse(frame: bytes, encoding: Encoding, run: Run) -> Record:
    """Read one `record` element. Raise a RecordError if it is cut short or malformed."""
    if not (frame.endswith(b"</record>") or _CLOSING_TAG.search(frame[-_MAX_CLOSING_TAG_LENGTH:])):
        raise RecordError("cut-short", Message("the XML breaks off here, before its closing tag"))
    if not _MARC_ELEMENT.search(frame):
        raise envelopes.build_rejection(frame)
    text = encoding.decode(frame, run)
    leader, fields = _parse_regular_record(text) or _parse_any_record(text, run)
    return Record(leader, fields, run.number, frame + b"\n")


def _parse_any_record(text: str, run: Run) -> tuple[str, list[Field]]:
    """Read a record's leader and fields with lxml, whatever namespace its elements are in."""
    leader, fields = "", []
    record = _parse_xml(text, run)
    for name, element in _find_fields(record, run):
        tag = intern(element.get("tag") or element.get("id", ""))
        field = _read_data_field(tag, element, run) if name in _DATA_FIELDS else Field(tag, _read_text(element))
        if name == "leader":
            field = Field("LDR", field.text)
        elif tag == "001" and not run.id:
            run.id = field.text.strip()
        if "\n" in field.text:
            indent = 0 if marcxml_layout.is_our_layout(record, text) else marcxml_layout.measure_indent(element)
            field = marcxml_layout.unwrap_field(field, indent, run)
        if not leader and field.tag == "LDR" and name in ("leader", "fixfield"):
            leader = field.text
        else:
            fields.append(field)
    return leader, fields


def _find_fields(parent: "etree._Element", run: Run) -> Iterator[tuple[str, "etree._Element"]]:
    """Yield the leader and each field, with its element's name, from inside a wrapper too. Warn of all else.

    Raise a RecordError for an element that seems meant for a field, but is none.
    """
    for element in parent:
        name = element.tag.rpartition("}")[2]
        if name in _FIELDS:
            yield name, element
        elif _holds_fields(element) and sum(map(_holds_fields, parent)) == 1:  # two wrappers may be two records
            yield from _find_fields(element, run)
        elif _holds_fields(element) or element.xpath("descendant-or-self::*[@tag or local-name() = 'subfield']"):
            raise RecordError("damaged-record", Message("MARCXML has no element <{name}> in a record", name=name))
        else:
            text = " ".join(" ".join(map(str, element.itertext())).split())[:QUOTED_LENGTH]
            message = Message(
                "the element <{name}> is no field of MARC, and was skipped: {text!r}", name=name, text=text
            )
            run.warn("line-skipped", message)
    if loose := _read_loose_text(parent):
        message = Message("the text {text!r} stands in no field, and was skipped", text=loose[:QUOTED_LENGTH])
        run.warn("line-skipped", message)


def _holds_fields(element: "etree._Element") -> bool:
    return any(inner.tag.rpartition("}")[2] in _FIELDS for inner in element.iter())


def _parse_xml(text: str, run: Run) -> "etree._Element":
    """Parse a record's element. If it fails, declare its prefixes, replace its control characters, and try again."""
    from lxml import etree

    try:
        return etree.fromstring(text, _build_parser())
    except (etree.XMLSyntaxError, ValueError):
        pass
    # The prefixes were declared by an envelope, which has been cut away.
    prefixes = sorted(set(_USED_PREFIX.findall(text)) - {"xml", "xmlns"})
    declarations = "".join(f' xmlns:{prefix}="urn:prefix:{place}"' for place, prefix in enumerate(prefixes))
    text = replace_controls(text, NOT_IN_XML, run)
    try:
        return etree.fromstring(f"<envelope{declarations}>\n{text}</envelope>", _build_parser())[0]
    except etree.XMLSyntaxError as error:
        message = Message("the record is not well-formed XML: {cause}", cause=describe_xml_error(error, added_lines=1))
        raise RecordError("damaged-record", message) from error


@cache
def _build_parser() -> "etree.XMLParser":
    from lxml import etree

    return etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)


def _read_data_field(tag: str, element: "etree._Element", run: Run) -> Field:
    """Read a `datafield`. Text that stands in it outside any subfield becomes a first `$a`, with a finding."""
    subfields = [(subfield.get("code") or subfield.get("label", ""), _read_text(subfield)) for subfield in element]
    if loose := _read_loose_text(element):
        subfields.insert(0, ("a", loose))
        message = Message("the text {text!r} stands in no subfield, and was read as `$a`", text=loose[:QUOTED_LENGTH])
        run.warn("field-repaired", message, tag)
    indicators = (element.get("ind1") or element.get("i1", ""), element.get("ind2") or element.get("i2", ""))
    return assemble_data_field(tag, indicators, subfields, run)


def _read_loose_text(element: "etree._Element") -> str:
    """Return the text that stands in an element before, between and after its children."""
    return "".join([element.text or "", *[child.tail or "" for child in element]]).strip()


def _read_text(element: "etree._Element") -> str:
    """Return all the text in an element, that of any elements inside it included."""
    if len(element):
        return "".join(map(str, element.itertext()))
    return element.text or ""


# A fast path for records that are written as nearly all programs write them: no prefixes, the attributes in their
# usual order, only the four usual entities, and no line break in a value. Without it, MARCXML → Turtle takes over
# a third longer.

_PLAIN_TEXT = r"[^<>&\x00-\x08\n-\x1f\ufffe\uffff]*+"
_VALUE = f"{_PLAIN_TEXT}(?:&(?:amp|lt|gt|quot);{_PLAIN_TEXT})*+"
_GAP = r"[ \t\r\n]*+"
_NEXT_SUBFIELD = f'</subfield>{_GAP}<subfield code="'
_CONTROL_FIELD = f'<controlfield tag="([0-9]{{3}})">({_VALUE})</controlfield>'
_DATA_FIELD = (
    f'<datafield tag="([0-9]{{3}})" ind1="([ 0-9])" ind2="([ 0-9])">{_GAP}<subfield code="([0-9a-z])">'
    f'({_VALUE}(?:{_NEXT_SUBFIELD}[0-9a-z]">{_VALUE})*)</subfield>{_GAP}</datafield>'
)
_RECORD_START = re.compile(
    f'<record(?: [a-zA-Z:]++="[^"<&]*+")*+>{_GAP}<leader>(?P<leader>[ 0-9A-Za-z]{{24}})</leader>'
)
_FIELD_OR_REST = re.compile(f"{_GAP}(?:{_CONTROL_FIELD}|{_DATA_FIELD}|(.+))", re.DOTALL)
_BETWEEN_SUBFIELDS = re.compile(_NEXT_SUBFIELD)


def _parse_regular_record(text: str) -> tuple[str, list[Field]] | None:
    """Read a record's leader and fields by patterns alone. Return None if it is written in any unusual way."""
    start = _RECORD_START.match(text)
    if not start:
        return None
    fields, rest = [], ""
    for parts in _FIELD_OR_REST.findall(text, start.end()):
        control_tag, control_value, tag, indicator1, indicator2, first_code, value, rest = parts
        if control_tag:
            tag, value = control_tag, control_value
        elif tag:
            if "<" in value:
                # `$b">` is left before each later subfield. No value holds `>`, so `">` can only end such a tag.
                value = _BETWEEN_SUBFIELDS.sub(DELIMITER, value).replace('">', "")
            value = f"{indicator1}{indicator2}{DELIMITER}{first_code}{value}"
        else:
            break
        if "&" in value:
            value = value.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", '"').replace("&amp;", "&")
        fields.append(make_field((intern(tag), value, "")))
    if not fields or rest != "</record>":
        return None
    return start["leader"], fields


# Writing a record

_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;"}
_NEEDS_ESCAPING = re.compile('[\x00-\x08\x0b-\x1e\ufffe\uffff&<>"]')
_NEEDS_CARE = re.compile(f"{_NEEDS_ESCAPING.pattern[:-1]}@|]")  # with the two signs that may not be codes
_ESCAPED_CODES = {chr(code): _ESCAPES.get(chr(code), chr(code)) for code in range(0x20, 0x7F)}
"""Each character that may be a subfield code, as it is written in an attribute."""
_MARKUP_BEFORE_SUBFIELD = {code: f'</subfield>\n    <subfield code="{sign}">' for code, sign in _ESCAPED_CODES.items()}


def serialize(record: Record, run: Run) -> str:
    """Write a record as a `record` element that fits MARC21slim.xsd. It must have been through `marc_shape`."""
    leader = record.leader
    if not marcxml_schema.LEADER.fullmatch(leader):
        leader = marcxml_schema.fit_leader(leader, run)
    head = [f"<record>\n  <leader>{leader}</leader>\n"]
    lines: list[str] = []
    record_needs_care = _NEEDS_CARE.search("".join(map(get_text, record.fields)))
    for tag, text, _ in record.fields:
        if tag[:2] == "00":
            head.append(f'  <controlfield tag="{tag}">{_escape_value(text, tag, run)}</controlfield>\n')
            if lines:
                marcxml_schema.warn_of_moved_field(tag, run)
            continue
        opening = _open_data_field(tag, text[:2])
        needs_care = record_needs_care and _NEEDS_CARE.search(text)
        if not opening or (needs_care and marcxml_schema.BAD_CODE.search(text)):
            tag, text, _ = marcxml_schema.fit_data_field(Field(tag, text), run)
            opening = _open_data_field(tag, text[:2])
        if needs_care:
            subfields = [subfield[0] + _escape_value(subfield[1:], tag, run) for subfield in text[3:].split(DELIMITER)]
            text = text[:3] + DELIMITER.join(subfields)
        lines.append(f'{opening}    <subfield code="{_ESCAPED_CODES[text[3]]}">{text[4:]}</subfield>\n  </datafield>\n')
    # Each field's later subfields still begin with a delimiter. They are marked up for the whole record at once.
    first, *later = "".join(head + lines).split(DELIMITER)
    return "".join([first, *[_MARKUP_BEFORE_SUBFIELD[part[0]] + part[1:] for part in later], "</record>\n"])


@lru_cache(4096)
def _open_data_field(tag: str, indicators: str) -> str:
    """The line that opens a `datafield`; or nothing, if the schema forbids this tag or these indicators."""
    if not marcxml_schema.DATA_TAG.fullmatch(tag) or marcxml_schema.BAD_INDICATOR.search(indicators):
        return ""
    return f'  <datafield tag="{tag}" ind1="{indicators[0]}" ind2="{indicators[1]}">\n'


def _escape_value(text: str, tag: str, run: Run) -> str:
    """Escape a value for XML. A control character becomes its symbol, with a finding about the field `tag`."""
    if DELIMITER in text or _NEEDS_ESCAPING.search(text):
        return _escape(replace_controls(text, NOT_IN_XML, run, tag))
    return text


def _escape(text: str) -> str:
    for character, reference in _ESCAPES.items():
        text = text.replace(character, reference)
    return text
