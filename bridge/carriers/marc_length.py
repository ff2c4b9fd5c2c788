r"""MARC 21 allows a field 9,999 bytes. A longer note is split into fields chained by `$8`, and joined when read.

    520 3#$89001.1\x$aThe start of a long summary…
    520 3#$89001.2\x$a…and its end.

Each part after the first repeats the code of the subfield that it continues. An 887 has no `$8`, so its later
parts are marked in their text:

    887 ##$a[gost-bridge pod negated] The start of long residue…
    887 ##$a[gost-bridge marc21 continued] …and its end.
"""

from operator import attrgetter

from bridge.carriers.encodings.codecs import encode_text
from bridge.findings import RecordError
from bridge.messages import Message
from bridge.model.record import DELIMITER, Field, Record
from bridge.regex import compile_lazily
from bridge.run import Run

MAX_FIELD_BYTES = 9_999

_SAFE_CHARACTERS = MAX_FIELD_BYTES // len("&#x10FFFF;")  # no encoding takes more bytes for one character
_MAX_PART_BYTES = 9_900  # leaves room for the indicators and the `$8`
_BLANK_SEARCH = 100  # how many characters a part may give up to end at a blank
_MIN_PART_LENGTH = len("$ax")
_FIRST_LINK_NUMBER = 9001
_LINK = compile_lazily(r"\x1f8(?P<number>9\d{3})\.(?P<place>\d+)\\x(?=\x1f)")
_CONTINUED = "[gost-bridge marc21 continued] "
_SOUND_887 = compile_lazily(r"(?P<start>..\x1fa)(?P<text>[^\x1f]*)(?P<source>(?:\x1f2[^\x1f]{0,40})?)")

_AUTHORITY_TYPES = "zw"  # leader 06: an authority or a classification record
_REPEATABLE_AUTHORITY_NOTE = compile_lazily(r"(?!675|682)(?:667|6[78]\d|[23]53)")
_REPEATABLE_BIBLIOGRAPHIC_NOTE = compile_lazily(r"(?!507|514)(?:5\d\d|88[67])")

_get_text = attrgetter("text")


def split_long_fields(record: Record, run: Run) -> Record:
    """Return the record with each note that is too long split into parts. Any other such field rejects it."""
    if max(map(len, map(_get_text, record.fields))) < _SAFE_CHARACTERS:
        return record
    fields: list[Field] = []
    link_number = _FIRST_LINK_NUMBER
    for field in record.fields:
        if len(field.text) < _SAFE_CHARACTERS or (size := _count_bytes(field.text, run)) < MAX_FIELD_BYTES:
            fields.append(field)
            continue
        if not _is_repeatable_note(field.tag, record.leader):
            message = Message.plural(
                "the field needs {count} byte, and MARC 21 allows 9,999",
                "the field needs {count} bytes, and MARC 21 allows 9,999",
                count=size,
            )
            raise RecordError("field-too-long", message, field.tag)
        parts = _split_887(field, run) or _split_note(field, link_number, run)
        message = Message.plural(
            "a field of {size} bytes was written as {count} linked field",
            "a field of {size} bytes was written as {count} linked fields",
            count=len(parts),
            size=size,
        )
        run.warn("field-split", message, field.tag)
        fields += parts
        link_number += 1
    return Record(record.leader, fields)


def join_split_fields(record: Record) -> Record:
    """Undo `split_long_fields`: make one field of each chain of parts. Changes the record, and returns it."""
    if 0 < len(record.raw) < MAX_FIELD_BYTES:
        return record
    fields: list[Field] = []
    next_part: tuple[str, str, int] | None = None  # the tag, link number and place that would go on with the chain
    for field in record.fields:
        link = _LINK.match(field.text, 2)
        if fields and (joined := _join_887(fields[-1], field)):
            fields[-1] = joined
            continue
        if link and (field.tag, link["number"], int(link["place"])) == next_part:
            continuation = field.text[link.end() + len("$a") :]
            fields[-1] = fields[-1]._replace(text=fields[-1].text + continuation)
        elif link and link["place"] == "1":
            fields.append(field._replace(text=field.text[:2] + field.text[link.end() :]))
        else:
            fields.append(field)
            next_part = None
            continue
        next_part = (field.tag, link["number"], int(link["place"]) + 1)
    record.fields = fields
    return record


def _split_note(field: Field, link_number: int, run: Run) -> list[Field]:
    """The parts of a long note, each with its `$8`."""
    parts = enumerate(_split_subfields(field.text[2:], run), 1)
    return [Field(field.tag, f"{field.indicators}{DELIMITER}8{link_number}.{place}\\x{part}") for place, part in parts]


def _split_887(field: Field, run: Run) -> list[Field]:
    """The parts of a long 887, each with its `$2`. Empty for another field, or an 887 that has other subfields."""
    sound = field.tag == "887" and _SOUND_887.fullmatch(field.text)
    if not sound:
        return []
    texts, rest = [], sound["text"]
    while (size := _count_bytes(rest, run)) > _MAX_PART_BYTES:
        cut = _find_cut(rest, size, run)
        if rest[cut - 1] == " ":  # the blank goes to the next part, since a system may trim one that ends a field
            cut -= 1
        texts.append(rest[:cut])
        rest = _CONTINUED + rest[cut:]
    return [Field("887", sound["start"] + text + sound["source"]) for text in (*texts, rest)]


def _join_887(earlier: Field, field: Field) -> Field | None:
    """The two as one field, if `field` is an 887 that continues the one before it."""
    if not (earlier.tag == field.tag == "887" and field.get("a").startswith(_CONTINUED)):
        return None
    sound = _SOUND_887.fullmatch(earlier.text)
    if not sound:
        return None
    return Field("887", sound["start"] + sound["text"] + field.get("a").removeprefix(_CONTINUED) + sound["source"])


def _is_repeatable_note(tag: str, leader: str) -> bool:
    notes = _REPEATABLE_AUTHORITY_NOTE if leader[6] in _AUTHORITY_TYPES else _REPEATABLE_BIBLIOGRAPHIC_NOTE
    return bool(notes.fullmatch(tag))


def _split_subfields(text: str, run: Run) -> list[str]:
    """Cut a field's subfields into parts that fit a field. Each part begins with a delimiter and a code."""
    parts = []
    while (size := _count_bytes(text, run)) > _MAX_PART_BYTES:
        cut = _find_cut(text, size, run)
        parts.append(text[:cut])
        last_delimiter = text.rfind(DELIMITER, 0, cut)
        text = text[last_delimiter : last_delimiter + 2] + text[cut:]
    return [*parts, text]


def _find_cut(text: str, size: int, run: Run) -> int:
    """Find how many characters of a text of `size` bytes go into its first part. Cut after a blank if one is near."""
    cut = len(text) * _MAX_PART_BYTES // size
    while _count_bytes(text[:cut], run) > _MAX_PART_BYTES:
        cut = cut * 49 // 50
    blank = text.rfind(" ", max(cut - _BLANK_SEARCH, _MIN_PART_LENGTH), cut)
    if blank >= 0:
        cut = blank + 1
    # A cut just before or after a delimiter would leave a subfield empty.
    while cut > _MIN_PART_LENGTH and DELIMITER in text[cut - 2 : cut + 1]:
        cut -= 1
    return cut


def _count_bytes(text: str, run: Run) -> int:
    """Count a text's bytes in the output encoding."""
    return len(encode_text(text, run.quiet()))
