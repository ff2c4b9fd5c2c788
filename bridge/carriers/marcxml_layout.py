"""Takes out the line breaks that a pretty-printer has put inside MARCXML's values, and leaves those that are text.

A break is layout if the next line is indented at least as far as the field's own element.
"""

import re
from typing import TYPE_CHECKING

from bridge.messages import Message
from bridge.model.record import DELIMITER, Field
from bridge.run import Run

if TYPE_CHECKING:
    from lxml import etree

_WHITE_SPACE = re.compile(r"[ \t\r\n]+")
_TITLES_AND_HEADINGS = ("1", "2")  # how their tags begin


def is_our_layout(record: "etree._Element", xml: str) -> bool:
    """Whether a record is laid out as we and yaz-marcdump write it. Neither wraps a value."""
    return xml.startswith("<record>") and record.text == "\n  " and record[-1].tail == "\n"


def measure_indent(element: "etree._Element") -> int:
    """Count the blanks and tabs between the start of a line and an element. It is 0 if the element begins no line."""
    previous, parent = element.getprevious(), element.getparent()
    space = ""
    if previous is not None:
        space = previous.tail or ""
    elif parent is not None:
        space = parent.text or ""
    return len(space.rpartition("\n")[2]) if "\n" in space else 0


def unwrap_field(field: Field, indent: int, run: Run) -> Field:
    """Make each wrap in a field one blank, or nothing at the edge of a value, with a finding.

    With an `indent` of 0 every break stays. One that stays in a title or a heading is a finding too.
    """
    if DELIMITER in field.text:
        indicators, *subfields = field.text.split(DELIMITER)
        unwrapped = [subfield[:1] + _unwrap_value(subfield[1:], indent) for subfield in subfields]
        text = DELIMITER.join([indicators, *unwrapped])
    else:
        text = _unwrap_value(field.text, indent, has_counted_blanks=True)
    if text != field.text:
        message = Message("a line break and the indent after it were taken for the layout of the XML, and removed")
        run.warn("line-break", message, field.tag)
    if "\n" in text and field.tag.startswith(_TITLES_AND_HEADINGS):
        run.warn("line-break", Message("the field has a line break in its text, which was kept"), field.tag)
    return field._replace(text=text)


def _unwrap_value(value: str, indent: int, *, has_counted_blanks: bool = False) -> str:
    def replace(space: re.Match[str]) -> str:
        lines = space[0].split("\n")
        if len(lines) == 1 or len(lines[-1]) < indent:
            return space[0]
        kept = lines[0] if has_counted_blanks else ""
        if space.start() == 0:
            return ""
        return kept if space.end() == len(value) else kept or " "

    return _WHITE_SPACE.sub(replace, value) if indent else value
