"""Loads the filled cells of a workbook (xlsx). Empty cells and rows cost next to nothing, however they are formatted.

openpyxl is not used for this. It builds every empty cell, skips a sheet whose name is in another case or in Strict
Open XML without a word, and garbles escapes. Here elements are matched in any namespace, and parts in any case.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from io import BytesIO
from typing import Any, NamedTuple
from urllib.parse import unquote

from lxml import etree
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from bridge.carriers import limits
from bridge.carriers.parser_errors import describe_workbook_error
from bridge.findings import BridgeError
from bridge.messages import Message

# Excel's own limits.
MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384

_WORKBOOK_PART = re.compile(r"xl/workbook\w*\.xml")
_PROLOGUE_BYTES = 4096
_CHUNK_BYTES = 64 * 1024
_XML_OPTIONS: dict[str, Any] = {"resolve_entities": False, "no_network": True, "remove_comments": True}
_REAL_FORMULA = re.compile(r'[A-Za-z]\$?\d|[A-Za-z]\(|\A"|\A\Z')  # it has an address, a function or a string
_ESCAPE = re.compile(r"(?:_x000[Dd]_|\r)++(?:\n|_x000[Aa]_)|_x(?P<code>[0-9A-Fa-f]{4})_")


class Cell(NamedTuple):
    value: Any
    """Text, a number, a truth value, a date or a time."""
    number_format: str = ""
    lacks_result: bool = False
    """It is a formula with no saved result, and `value` is the formula's text."""


Sheet = dict[int, dict[int, Cell]]
"""The cells that are not blank: by their row's number, from 1, and then by their place in it, from 0."""


def load_sheets(data: bytes) -> dict[str, Sheet]:
    """Load the sheets that are not empty, by title. A formula gives its saved result, unless that is an error."""
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            package = _Package(archive, len(data))
            return {title: sheet for title, sheet in _Workbook(package).load_sheets() if sheet}
    except BridgeError:
        raise
    except Exception as error:  # a damaged part makes zipfile, zlib, lxml or a conversion raise almost anything
        raise _build_damage_error(describe_workbook_error(error)) from error


def _build_damage_error(cause: Message) -> BridgeError:
    return BridgeError(Message("it is a damaged or truncated workbook: {cause}", cause=cause))


def unescape_text(text: str) -> str:
    """Read escapes such as `_x000A_` (ECMA-376 §22.9.2.19). CRLF and `_x000D_` become one line feed."""
    if "_x" not in text and "\r" not in text:
        return text
    text = _ESCAPE.sub(lambda found: chr(int(found["code"] or "A", 16)).replace("\r", "\n"), text)
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")  # joins the halves of a character


class _Package:
    """The parts of a zip archive, found by their names in any case, and with either kind of slash."""

    def __init__(self, archive: zipfile.ZipFile, size: int) -> None:
        """Refuse an archive that is no workbook, or that unpacks to more than the limit."""
        self._archive = archive
        self._parts = {_fold_part_name(part.filename): part for part in archive.infolist()}
        workbook_name = next(filter(_WORKBOOK_PART.fullmatch, self._parts), None)
        if not workbook_name:
            raise BridgeError(
                Message("it is a zip archive but no xlsx workbook; unpack it, or save it as .xlsx or as text")
            )
        self.workbook_name = workbook_name
        # A part is never unpacked beyond the size that it declares.
        if limits.is_over_decompression_limit(packed=size, unpacked=sum(p.file_size for p in self._parts.values())):
            ratio = limits.DECOMPRESSION_RATIO
            raise BridgeError(Message("it unpacks to over {ratio} times its size, which is the limit", ratio=ratio))

    def has_part(self, name: str) -> bool:
        return _fold_part_name(name) in self._parts

    def parse(self, name: str) -> Any:
        """Parse a small part whole."""
        data = b""
        for chunk in self._read_chunks(name):
            data += chunk
            if len(data) > 2 * limits.RECORD_BYTES:
                raise _build_size_error(name)
        return etree.fromstring(data, etree.XMLParser(**_XML_OPTIONS))

    def parse_in_batches(self, name: str, tag: str) -> Iterator[tuple[Any, int]]:
        """Parse a large part. Yield the element `tag` again and again, and how many finished children it begins with.

        Those children are then dropped.
        """
        parser: Any = etree.XMLPullParser(("start",), tag=f"{{*}}{tag}", **_XML_OPTIONS)
        holder = None
        held_bytes = 0
        for chunk in self._read_chunks(name):
            parser.feed(chunk)
            held_bytes += len(chunk)
            holder = next((element for _, element in parser.read_events()), holder)
            if holder is not None and len(holder) > 1:
                yield holder, len(holder) - 1
                del holder[:-1]
                held_bytes = 0
            if held_bytes > limits.RECORD_BYTES:
                raise _build_size_error(name)
        parser.close()
        if holder is not None:
            yield holder, len(holder)

    def _read_chunks(self, name: str) -> Iterator[bytes]:
        with self._archive.open(self._parts.get(_fold_part_name(name), name)) as file:
            chunk = file.read(_CHUNK_BYTES)
            if b"<!DOCTYPE" in chunk[:_PROLOGUE_BYTES]:
                message = Message("its part {part} declares XML entities, which no spreadsheet writes", part=name)
                raise BridgeError(message)
            while chunk:
                yield chunk
                chunk = file.read(_CHUNK_BYTES)


def _fold_part_name(name: str) -> str:
    return posixpath.normpath(unquote(name).replace("\\", "/")).lstrip("/").lower()


def _build_size_error(part: str) -> BridgeError:
    return BridgeError(Message("its part {part} is over the limit on size; save the sheet as CSV", part=part))


class _Workbook:
    """What the cells of every sheet refer to: the shared strings, the number formats and the first day."""

    def __init__(self, package: _Package) -> None:
        self._package = package
        self._root = package.parse(package.workbook_name)
        self._links = package.parse(f"xl/_rels/{posixpath.basename(package.workbook_name)}.rels")
        self._strings = list(self._read_shared_strings())
        self._number_formats = self._read_number_formats()
        is_from_1904 = any(each.get("date1904") in ("1", "true") for each in self._root.iter("{*}workbookPr"))
        self._epoch = MAC_EPOCH if is_from_1904 else WINDOWS_EPOCH

    def load_sheets(self) -> Iterator[tuple[str, Sheet]]:
        links = {link.get("Id"): link for link in self._links}
        for sheet in self._root.iterfind("{*}sheets/{*}sheet"):
            link_id = next((value for name, value in sheet.items() if name.endswith("}id")), None)
            if link_id:  # an old sheet of macros has none
                title = unescape_text(sheet.get("name", ""))
                yield title, self._load_sheet(title, _resolve_link(links[link_id]))

    def _find_part(self, kind: str) -> str:
        """Name the part `styles` or `sharedStrings`: the one that is linked, or else the usual one, if it is there."""
        linked = [_resolve_link(link) for link in self._links if link.get("Type", "").endswith(f"/{kind}")]
        return next(filter(self._package.has_part, [*linked, f"xl/{kind}.xml"]), "")

    def _read_shared_strings(self) -> Iterator[str]:
        if name := self._find_part("sharedStrings"):
            for holder, count in self._package.parse_in_batches(name, "sst"):
                yield from map(_read_string, holder[:count])

    def _read_number_formats(self) -> dict[str, str]:
        """Give the number format of each style, by the style's number as a cell spells it."""
        name = self._find_part("styles")
        if not name:
            return {}
        root = self._package.parse(name)
        codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
        codes |= {each.get("numFmtId"): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/{*}numFmt")}
        styles = root.iterfind("{*}cellXfs/{*}xf")
        return {str(place): codes.get(style.get("numFmtId"), "") for place, style in enumerate(styles)}

    def _load_sheet(self, title: str, part: str) -> Sheet:
        sheet: Sheet = {}
        number = rows = 0
        for holder, count in self._package.parse_in_batches(part, "sheetData"):
            number = _number_rows(holder, count, number)
            rows += count
            if max(number, rows) > MAX_ROWS:
                message = Message(
                    "the sheet «{title}» has more rows than the limit of {limit:,}", title=title, limit=MAX_ROWS
                )
                raise BridgeError(message)
            for row in holder.xpath("*[position() <= $count][*/*]", count=count):
                if cells := self._read_row(row):
                    sheet.setdefault(int(float(row.get("r"))), {}).update(cells)
        return dict(sorted(sheet.items()))

    def _read_row(self, row: Any) -> dict[int, Cell]:
        cells = {}
        place = -1
        for element in row.iterchildren("{*}c"):
            address = element.get("r")
            place = column_index_from_string(address.rstrip("0123456789")) - 1 if address else place + 1
            if len(element) and str((cell := self._read_cell(element)).value).strip():
                cells[place] = cell
        return cells

    def _read_cell(self, element: Any) -> Cell:
        kind = element.get("t", "n")
        parts = {part.tag.rpartition("}")[2]: part for part in element}
        saved = (parts["v"].text or "") if "v" in parts else ""
        if "f" in parts:
            formula = parts["f"].text or ""
            if not _REAL_FORMULA.search(formula):  # UDC's `=11` only looks like one
                return Cell(f"={formula}")
            if kind == "e" or not (saved or "is" in parts or (kind == "str" and "v" in parts)):
                return Cell(f"={formula}", lacks_result=True)
        if "is" in parts:
            return Cell(_read_string(parts["is"]))
        if not saved.strip():
            return Cell("")
        if kind == "s":
            if not self._strings:
                cause = Message("its part {part} is missing", part="xl/sharedStrings.xml")
                raise _build_damage_error(cause)
            return Cell(self._strings[int(saved)])
        number_format = self._number_formats.get(element.get("s", "0"), "")
        return Cell(self._read_value(saved, kind, number_format), number_format)

    def _read_value(self, saved: str, kind: str, number_format: str) -> Any:
        """Read a cell's `v`. What is not the number or date that it claims to be stays as the text that it is."""
        try:
            if kind == "b":
                return saved in ("1", "true")
            if kind == "d":
                return from_ISO8601(saved)
            if kind == "n":
                number = float(saved) if re.search("[.eE]", saved) else int(saved)
                if is_date_format(number_format):
                    return from_excel(number, self._epoch, timedelta=is_timedelta_format(number_format))
                return number
        except (ValueError, OverflowError):
            pass
        return unescape_text(saved)


def _resolve_link(link: Any) -> str:
    return posixpath.join("xl", str(link.get("Target")).replace("\\", "/"))


def _read_string(element: Any) -> str:
    """Join the runs of a string. `rPh` is a phonetic reading, and no part of the text."""
    texts = [text for text in element.iter("{*}t") if not text.getparent().tag.endswith("rPh")]
    return "".join(unescape_text(text.text or "") for text in texts)


def _number_rows(holder: Any, count: int, previous: int) -> int:
    """Give a number to each of the first `count` rows that states none. Return the number of the last."""
    if holder.xpath("boolean(*[not(@r)])"):
        for row in holder[:count]:
            previous = int(float(row.get("r") or previous + 1))
            row.set("r", str(previous))
    return int(float(holder[count - 1].get("r"))) if count else previous
