"""What the pipeline asks of a carrier or a crosswalk. Each module that `formats` names fits one of these."""

from collections.abc import Iterable, Iterator
from typing import Any, Protocol

from bridge.carriers.encodings.decoding import Encoding
from bridge.carriers.lines import Line
from bridge.model.document import Document
from bridge.model.graph import Resource
from bridge.model.heading import Heading
from bridge.model.record import Record
from bridge.model.vocabulary import Entry, Scheme, Vocabulary
from bridge.run import Run

Item = Document | Heading | Scheme | Entry
"""What `bridge.read` gives."""

Parsed = Record | list[str]
"""A frame as its carrier reads it: a tagged record, or the lines of a block that has no tags."""

Written = Record | Resource | str | list[str]
"""What a crosswalk hands to a carrier: a record, a resource, a block of text or a table's row."""


class ByteCarrier(Protocol):
    """Records that are cut straight from bytes, as in ISO 2709 and MARCXML."""

    def cut_frames(self, chunks: Iterable[bytes], run: Run, /) -> Iterator[bytes]: ...
    def parse(self, frame: bytes, encoding: Encoding, run: Run, /) -> Record: ...


class LineCarrier(Protocol):
    """Records that are blocks of lines, as in `.mrk`. A line form with no tags has only `split`."""

    def split(self, lines: Iterable[Line], /) -> Iterator[list[Line]]: ...
    def parse(self, lines: list[str], run: Run, /) -> Record: ...


class Serializer(Protocol):
    """A carrier that can be written. It may also have the texts `HEAD`, `BETWEEN` and `TAIL`, to put round records."""

    def serialize(self, written: Any, run: Run, /) -> str | bytes: ...


class ItemCrosswalk(Protocol):
    """One record to a document or heading, and back.

    It keeps no state between calls, since any worker may get any record. It raises `RecordError` to reject one.
    """

    def read(self, parsed: Any, run: Run, /) -> Document | Heading: ...
    def write(self, item: Any, run: Run, /) -> Written | list[Resource]: ...


class WholeFileReader(Protocol):
    """A whole graph or table to its documents or headings. It calls `run.begin` for each, and `run.reject`."""

    def read(self, content: Any, run: Run, /) -> Iterator[Document | Heading]: ...


class VocabularyCrosswalk(Protocol):
    """A whole input to a vocabulary, and back. Unless it is given records, it calls `run.begin` for each entry."""

    def read(self, content: Any, run: Run, /) -> Vocabulary: ...
    def write(self, vocabulary: Vocabulary, run: Run, /) -> Iterator[Written]: ...
