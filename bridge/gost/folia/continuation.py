"""An entry that is too long for one record goes on in further records, which the reader joins again.

A continuation opens with five fields of its own, of which the last is `030 gb: continues ID`.
"""

from collections.abc import Iterable, Iterator
from hashlib import sha256

from bridge.carriers.encodings.codecs import encode_text
from bridge.carriers.iso2709.writing import MAX_RECORD_BYTES
from bridge.gost.folia.directives import directive_to_field, find_directive_value
from bridge.gost.folia.mapping import COMMENT, ENTRY_TYPE, HEADWORD, ID, NO_PART, OTHER_TYPE, SOURCE_TYPE, FoliaMapping
from bridge.messages import Message
from bridge.model.record import Field, Record, get_text
from bridge.run import Run

_RECORD_OVERHEAD = 26  # bytes: the leader and two terminators
_FIELD_OVERHEAD = 17  # bytes: a directory entry and a terminator
_MOST_FIELD_BYTES = 9_999  # a longer field takes further directory entries
_MOST_CHARACTER_BYTES = 10  # a character that the output's encoding has to escape
_ROOM = MAX_RECORD_BYTES - 2_000  # less the leader, and the fields that open a continuation
_PIECE_LENGTH = 8_000  # characters
_OPENING_FIELDS = 5
_NO_ID = "-"
_ID_PREFIX = "643999999"


def is_within_limit(fields: list[Field], run: Run) -> bool:
    """Whether the fields fit one ISO 2709 record in the output's encoding."""
    characters = len("".join(map(get_text, fields)))
    if _RECORD_OVERHEAD + _FIELD_OVERHEAD * len(fields) + _MOST_CHARACTER_BYTES * characters < _ROOM:
        return True  # in any encoding, so there is no need to encode them
    return _RECORD_OVERHEAD + sum(_measure_field(field, run) for field in fields) <= MAX_RECORD_BYTES


def split_long_record(record: Record, run: Run) -> list[Record]:
    """A list of just the record, if it fits 99,999 bytes; and else, with a warning, a first record and continuations.

    When it is split, its fields are reordered, and one that no record could hold is cut into pieces.
    """
    if is_within_limit(record.fields, run):
        return [record]
    batches: list[list[Field]] = [[]]
    used = 0
    for field in _sort_essential_first(record.fields, run.once(FoliaMapping)):
        for piece in _cut_long_field(field, run):
            size = _measure_field(piece, run)
            if used + size > _ROOM:
                batches.append([])
                used = 0
            batches[-1].append(piece)
            used += size
    message = Message.plural(
        "the entry is over 99,999 bytes, and takes {count} record",
        "the entry is over 99,999 bytes, and takes {count} records",
        count=len(batches),
    )
    run.warn("entry-continued", message, at=record)
    for ordinal, batch in enumerate(batches[1:], 2):
        batch[:0] = _build_opening_fields(record, ordinal)
    return [Record(record.leader, batch, record.number) for batch in batches]


def join_continuations(records: Iterable[Record], run: Run) -> Iterator[tuple[Record, str]]:
    """The inverse of `split_long_record`: each whole record, with the name of the file that it began in.

    The records are changed in place, and lose their `raw` bytes to save memory.
    """
    current, file, is_continued = None, "", False
    for record in records:
        record.raw = b""
        continued_id = _find_continued_id(record)
        if current and continued_id is not None and continued_id == (current.id or _NO_ID):
            current.fields += record.fields[_OPENING_FIELDS:]
            is_continued = True
            continue
        if current:
            yield _join_cut_fields(current) if is_continued else current, file
        current, file, is_continued = record, run.source, False
    if current:
        yield _join_cut_fields(current) if is_continued else current, file


def _sort_essential_first(fields: list[Field], mapping: FoliaMapping) -> list[Field]:
    """A new list: the first 001, 320, 800 and 100 (identifier, types of entry and source, headword) lead it.

    The source's other fields follow, then the rest, and last the comments (030).
    """
    essential = [
        next((field for field in fields if field.tag == tag), None) for tag in (ID, ENTRY_TYPE, SOURCE_TYPE, HEADWORD)
    ]
    return sorted(
        fields, key=lambda field: (field not in essential, field.tag not in mapping.source_tags, field.tag == COMMENT)
    )


def _build_opening_fields(record: Record, ordinal: int) -> list[Field]:
    """The five fields that open the `ordinal`-th record of a long entry; the first continuation is number 2.

    They are a made-up identifier (001), `100 Насосы (продолжение 2)`, the entry type "other" (320), the source's
    type (800), and `030 gb: continues ID` with the 001 of `record`.
    """
    digits = int(sha256(f"{record.id} {ordinal}".encode()).hexdigest(), 16) % 10**15
    return [
        Field(ID, f"{_ID_PREFIX}{digits:015}", NO_PART),
        Field(HEADWORD, f"{record.get(HEADWORD)[:100]} (продолжение {ordinal})", NO_PART),
        Field(ENTRY_TYPE, OTHER_TYPE, NO_PART),
        Field(SOURCE_TYPE, record.get(SOURCE_TYPE) or OTHER_TYPE, NO_PART),
        directive_to_field("continues", record.id or _NO_ID),
    ]


def _find_continued_id(record: Record) -> str | None:
    """The ID in a record's fifth field, if that is `030 gb: continues ID`; and else None, as it is no continuation."""
    if len(record.fields) < _OPENING_FIELDS:
        return None
    return find_directive_value(record.fields[_OPENING_FIELDS - 1], "continues")


def _cut_long_field(field: Field, run: Run) -> list[Field]:
    """A list of just the field, if a record can hold it; and else its text in pieces of 8,000 characters.

    The first piece keeps the tag, and each of the others is a comment, `030 gb: more TEXT`.
    """
    if _measure_field(field, run) <= _ROOM:
        return [field]
    first, *rest = (field.text[start : start + _PIECE_LENGTH] for start in range(0, len(field.text), _PIECE_LENGTH))
    return [field._replace(text=first), *(directive_to_field("more", piece) for piece in rest)]


def _join_cut_fields(record: Record) -> Record:
    """Move the text of each `030 gb: more` to the end of the field before it. The record is changed, and returned."""
    fields: list[tuple[Field, list[str]]] = []
    for field in record.fields:
        more = find_directive_value(field, "more")
        if fields and more is not None:
            _, pieces = fields[-1]
            pieces.append(more)
        else:
            fields.append((field, [field.text]))
    record.fields = [field._replace(text="".join(pieces)) for field, pieces in fields]
    return record


def _measure_field(field: Field, run: Run) -> int:
    """The bytes that a field takes in an ISO 2709 record, in the output's encoding, with its directory entries."""
    length = len(encode_text(field.text, run.quiet()))
    return length + _FIELD_OVERHEAD * (1 + length // _MOST_FIELD_BYTES)
