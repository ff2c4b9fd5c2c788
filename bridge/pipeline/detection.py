"""Tells a file's format and encoding from its first bytes, by the recognisers in the table of formats."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from bridge.carriers import lines
from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.rdf.recognition import JSON, XML
from bridge.carriers.rows import Row
from bridge.carriers.source import InputFile
from bridge.findings import BridgeError, RecordError
from bridge.messages import Message
from bridge.model.record import DELIMITER, Record
from bridge.pipeline import recognisers
from bridge.pipeline.encoding_choice import choose_encoding
from bridge.pipeline.formats import FORMATS, ISO_2709, Format, Sample, get_format
from bridge.pipeline.records import FrameParser
from bridge.run import Run

SAMPLE_RECORDS = 25
_SAMPLE_LINES = 200
_OTHER_FILES = {
    b"%PDF": Message("it is a PDF"),
    b"\xd0\xcf\x11\xe0": Message("it is an old Word or Excel file; save it as .xlsx or as text"),
    b"{\\rtf": Message("it is an RTF document; save it as text"),
    b"\x89PNG": Message("it is a picture"),
    b"\xff\xd8\xff": Message("it is a picture"),
    b"Rar!": Message("it is a RAR archive; unpack it first"),
    b"7z\xbc\xaf": Message("it is a 7-Zip archive; unpack it first"),
    b"BZh91": Message("it is a bzip2 archive; unpack it first"),
    b"\xfd7zXZ": Message("it is an xz archive; unpack it first"),
}
_BINARY = re.compile(rb"[\x00-\x08\x10-\x19\x1c-\x1f]")


def detect(source: InputFile, stated_format: str, stated_encoding: str, run: Run) -> tuple[Format, Encoding]:
    """A file's format and encoding. What the user has stated is taken as it is."""
    head = source.head
    stated = get_format(stated_format) if stated_format else None
    if not head.strip(b" \t\r\n\x00\x1a"):
        raise BridgeError(Message("it is empty"))
    if not stated:
        _refuse_other_files(head)
    found = _recognise({Sample.BYTES: head}, run)
    if not (found or stated):
        _refuse_other_syntaxes(head)
    is_workbook = recognisers.is_workbook(head, run)
    encoding = Encoding("utf-8") if is_workbook else choose_encoding(source, found, stated_encoding, run)
    if stated and not _has_marc_syntaxes(stated):
        return stated, encoding
    found = found or _recognise_text(head, encoding, run)
    if stated:
        return _choose_syntax(stated, found), encoding
    if not found:
        raise BridgeError(
            Message(
                "it is text, but in none of the formats that we read. If it is one of them, name it with --from;"
                " a table needs a header with a column such as `term`, `термин` or `heading`"
            )
        )
    if found.standard == "marc":
        found = _recognise_records(found, sample_records(head, found, encoding, run), run)
    return found, encoding


def sample_records(head: bytes, found: Format, encoding: Encoding, run: Run) -> list[Record]:
    """The first records that can be read. Their findings are left for the real reading."""
    parser = FrameParser(found.carrier, encoding)

    def parse_frames() -> Iterator[Record]:
        for frame in parser.cut([head], run.quiet()):
            with suppress(RecordError):
                if isinstance(record := parser.parse(frame, run.quiet()), Record):
                    yield record

    return list(islice(parse_frames(), SAMPLE_RECORDS))


def _recognise(samples: dict[Sample, object], run: Run) -> Format | None:
    """The format whose recogniser gives one of the samples the highest score."""
    best, best_score = None, 0.0
    for row in FORMATS.values():
        for recogniser in row.recognisers:
            if (
                recogniser.sample in samples
                and (score := recogniser.score(samples[recogniser.sample], run)) > best_score
            ):
                best, best_score = row._replace(carrier=recogniser.carrier or row.carrier), score
    return best


def _recognise_text(head: bytes, encoding: Encoding, run: Run) -> Format | None:
    texts = [line.text for line in islice(lines.decode_lines_roughly([head], encoding), _SAMPLE_LINES)]
    return _recognise({Sample.LINES: texts, Sample.ROWS: _sample_rows(head, encoding, run)}, run)


def _sample_rows(head: bytes, encoding: Encoding, run: Run) -> list[Row]:
    from bridge.carriers import table

    try:
        return list(islice(table.read_rows([head], encoding, run.quiet()), SAMPLE_RECORDS))
    except BridgeError:
        return []


def _recognise_records(marc: Format, records: list[Record], run: Run) -> Format:
    """What a file in one of MARC's syntaxes holds: MARC 21, unless its records are recognised as something else."""
    if not records:
        return marc  # every record will be rejected, each with its cause
    for row in FORMATS.values():
        if row.is_profile or row.carrier == marc.carrier:
            by_records = [recogniser for recogniser in row.recognisers if recogniser.sample is Sample.RECORDS]
            if any(recogniser.score(records, run) for recogniser in by_records):
                return row._replace(carrier=marc.carrier)
    if marc.carrier == ISO_2709 and not any(DELIMITER in field.text for record in records for field in record.fields):
        raise BridgeError(
            Message(
                "it is ISO 2709 in the style of CDS/ISIS, with tags that we do not know;"
                " describe them in the [profile] table of a --mapping file"
            )
        )
    return marc


def _has_marc_syntaxes(format: Format) -> bool:
    return format.standard == "marc" or format.is_profile


def _choose_syntax(stated: Format, found: Format | None) -> Format:
    """The stated format in the syntax that was found: `--from rusmarc` says nothing of ISO 2709 or MARCXML."""
    if not found or not _has_marc_syntaxes(found):
        return stated
    return found if found.standard == stated.standard else stated._replace(carrier=found.carrier)


def _refuse_other_files(head: bytes) -> None:
    for signature, refusal in _OTHER_FILES.items():
        if head.startswith(signature):
            raise BridgeError(refusal)


def _refuse_other_syntaxes(head: bytes) -> None:
    """Refuse a file that no recogniser of bytes has claimed, unless it may be one of the line forms."""
    if XML.match(head):
        raise BridgeError(Message("it is XML or HTML, but neither MARCXML nor RDF/XML"))
    if JSON.match(head):
        raise BridgeError(Message("it is JSON, but neither MARC-in-JSON nor JSON-LD"))
    start = head[:4096]
    if 50 * len(_BINARY.findall(start.rstrip(b"\x00"))) > len(start):
        raise BridgeError(Message("it is neither text nor ISO 2709 records"))
