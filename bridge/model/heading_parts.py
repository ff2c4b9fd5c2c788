"""The kinds of heading (GOST 7.80 §4.10), and the parts that a heading is made of."""

from typing import NamedTuple

from bridge.messages import Named


class HeadingKind(Named):
    PERSON = "person"
    FAMILY = "family"
    BODY = "body"
    MEETING = "meeting"
    TITLE = "title"
    DESIGNATION = "designation"
    PLACE = "place"


class Role(Named):
    """What a part is to its heading."""

    NAME = "name"
    """The first link, unless it is a surname, a jurisdiction or an index."""
    QUALIFIER = "qualifier"
    """An identifying feature in brackets (§4.4) that has no role of its own."""
    DATES = "dates"
    """A life, a term of office or a year of issue, with a hyphen for the dash."""

    SURNAME = "surname"
    FORENAMES = "forenames"
    NUMERAL = "numeral"
    FULLER_FORM = "fuller form"

    JURISDICTION = "jurisdiction"
    UNIT = "unit"
    """A further link of a body or a meeting (§6.7)."""
    MEETING_NUMBER = "meeting number"
    MEETING_DATE = "meeting date"
    MEETING_PLACE = "meeting place"

    WORK = "work"
    """A title under a name, or the kind of law under a jurisdiction (§6.9)."""
    SECTION = "section"
    SECTION_NUMBER = "section number"
    LANGUAGE = "language"
    FORM = "form"
    VERSION = "version"
    WORK_DATE = "work date"
    MEDIUM = "medium"
    PERFORMERS = "performers"
    ARRANGEMENT = "arrangement"
    KEY = "key"
    OTHER = "other"

    INDEX = "index"
    """ГОСТ, ТУ and the like (§8.1), or the kind of patent document (§8.3)."""
    NUMBER = "number"
    YEAR = "year"
    EDITION_YEAR = "edition year"
    """The year after a colon, as ISO writes it."""
    LETTER = "letter"
    """Е or Э, the mark of goods for export (§8.1)."""
    COUNTRY = "country"
    CLASS = "class"

    TERM = "geographic term"

    TOPIC_SUBDIVISION = "topical subdivision"
    PERIOD_SUBDIVISION = "period subdivision"
    PLACE_SUBDIVISION = "place subdivision"
    FORM_SUBDIVISION = "form subdivision"


SUBDIVISIONS = frozenset(
    {Role.TOPIC_SUBDIVISION, Role.PERIOD_SUBDIVISION, Role.PLACE_SUBDIVISION, Role.FORM_SUBDIVISION}
)


class Part(NamedTuple):
    """One element of a heading, without the punctuation that sets it off from the others."""

    role: Role
    text: str

    def __repr__(self) -> str:
        return f"Part({str(self.role)!r}, {self.text!r})"
