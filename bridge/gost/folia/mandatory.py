"""Values for the fields that table 4 demands and the vocabulary does not give: a source's fields, and identifiers."""

import re
from collections.abc import Iterable, Iterator
from itertools import count

from bridge.findings import MappingError
from bridge.gost.folia.mapping import (
    ALL_SUBJECTS,
    NO_PART,
    NOT_GIVEN,
    RESPONSIBLE_BODY,
    RIGHTS_HOLDER,
    SOURCE_SUBJECTS,
    SOURCE_TYPE,
    TITLE,
    Element,
    FoliaMapping,
)
from bridge.messages import Message
from bridge.model.record import Field, from_readable
from bridge.model.vocabulary import Concept, Entry, Scheme
from bridge.run import Run

_THESAURUS = "T"
_DATE_TAGS = ("016", "812", "813")
_ISO_DATE = re.compile(r"([0-9]{4})(?:-?([0-9]{2})(?:-?([0-9]{2}))?)?(?:\Z|[T +Z-])")
_RDF_LITERAL = re.compile(r'"(.+)"(?:@[\w-]+|\^\^\S+)?')
_SUBSTITUTES = {
    "014": ("responsible-body", "rights-holder", "creator", "publisher"),
    "016": ("created", "issued", "modified", "date"),
    "812": ("issued", "created", "modified", "date"),
    "813": ("dateAccepted", "issued"),
    RESPONSIBLE_BODY: ("publisher", "creator"),
}
"""What may fill each tag, best first: kinds of note, and Dublin Core properties that only the residue has."""


def list_mandatory_source_tags(source_type: str, fields: list[Field], mapping: FoliaMapping) -> list[str]:
    """The tags of the source fields that this type of source must have, whether or not `fields` has them.

    The responsible body (891) is among them if `fields` has no rights holder (890), by note 2 to table 4.
    """
    tags = [tag for tag, row in mapping.rows.items() if row.describes_source and row.is_mandatory(source_type)]
    if all(field.tag != RIGHTS_HOLDER for field in fields):
        tags.append(RESPONSIBLE_BODY)
    return tags


def load_defaults(run: Run) -> dict[str, str]:
    """The user's values for the source's fields, by tag, from `[folia.defaults]`. Empty ones are left out.

    Raises MappingError for a value that does not fit its field.
    """
    mapping = run.once(FoliaMapping)
    defaults = {tag: text for tag, text in run.mapping("folia")["defaults"].items() if text}
    for tag, text in defaults.items():
        form = mapping.rows[tag].form
        if form and not form.fullmatch(text):
            problem = Message("must fit the pattern {pattern}, and {text!r} does not", pattern=form.pattern, text=text)
            raise MappingError(f"folia.defaults.{tag}", problem)
    if SOURCE_TYPE in defaults and defaults[SOURCE_TYPE] not in mapping.source_kinds:
        problem = Message("must be one of {choices}", choices=" ".join(mapping.source_kinds))
        raise MappingError(f"folia.defaults.{SOURCE_TYPE}", problem)
    return defaults


def choose_source_type(scheme: Scheme, entries: Iterable[Entry], run: Run) -> str:
    """The letter for the type of source (800), such as `T` for a thesaurus.

    It is that of the scheme's kind, or else the user's default, or else a guess from the kind of the entries.
    """
    mapping = run.once(FoliaMapping)
    stated = mapping.source_letters.get(scheme.kind) if scheme.kind else None
    return stated or run.once(load_defaults).get(SOURCE_TYPE) or _guess_source_type(entries, mapping)


def _guess_source_type(entries: Iterable[Entry], mapping: FoliaMapping) -> str:
    """The letter of the type of source that usually has entries like the first concept with a kind.

    A rubric gives `G`, a rubricator. In doubt it is `T`, a thesaurus.
    """
    kind = next((entry.kind for entry in entries if isinstance(entry, Concept) and entry.kind), None)
    letter = mapping.entry_letters.get(kind) if kind else None
    fitting = [source_type for source_type, usual in mapping.usual_entry_letters.items() if usual == letter]
    return fitting[0] if fitting and _THESAURUS not in fitting else _THESAURUS


def list_default_fields(fields: list[Field], run: Run) -> list[Field]:
    """A field for each of the user's defaults whose tag is not among `fields`."""
    present = {field.tag for field in fields}
    return [Field(tag, text, NO_PART) for tag, text in run.once(load_defaults).items() if tag not in present]


def fill_missing_source_tags(
    scheme: Scheme, fields: list[Field], source_type: str, run: Run
) -> Iterator[tuple[str, str]]:
    """A tag and a text for each mandatory field that is not among `fields`.

    The text is a like statement of the scheme, such as its `dc:publisher` for 891; or is made up, with a warning.
    """
    mapping = run.once(FoliaMapping)
    present = {field.tag for field in fields}
    for tag in list_mandatory_source_tags(source_type, fields, mapping):
        if tag in present:
            continue
        text = _find_substitute(scheme, mapping.rows[tag])
        if not text:
            text = _make_up_text(scheme, tag, source_type, run)
            _warn_of_made_up_text(scheme, mapping.rows[tag], text, run)
        yield tag, text


def _find_substitute(scheme: Scheme, element: Element) -> str:
    """A text for a missing source field, from a like note or Dublin Core property of the scheme; or an empty string.

    It is the first that fits the field, by `_SUBSTITUTES`. For a date field, `2016-10-01` becomes `20161001`.
    """
    for name in _SUBSTITUTES.get(element.tag, ()):
        for text in _list_statements(scheme, name):
            if element.form and (date := _ISO_DATE.match(text)):
                text = "".join(date.groups(""))
            if text.strip() and element.is_well_formed(text):
                return text
    return ""


def _list_statements(scheme: Scheme, name: str) -> list[str]:
    """The texts of the scheme's notes of this kind, and then those of its Dublin Core property of this name."""
    texts = [note.text for note in scheme.notes if note.kind == name]
    for piece in scheme.residue:
        is_property = piece.format == "rdf" and piece.name in (f"dcterms:{name}", f"dc:{name}")
        if is_property and (literal := _RDF_LITERAL.fullmatch(piece.value)):
            texts.append(from_readable(literal[1]))
    return texts


def _make_up_text(scheme: Scheme, tag: str, source_type: str, run: Run) -> str:
    """The text for a mandatory source field that nothing gives: «не указано», but for these.

    A date is today's, the subject code (300) is two blanks for "every subject", the type (800) is `source_type`,
    and the title (811) is the scheme's URI if it has one.
    """
    if tag in _DATE_TAGS:
        return f"{run.options.today:%Y%m%d}"
    return {SOURCE_SUBJECTS: ALL_SUBJECTS, SOURCE_TYPE: source_type, TITLE: scheme.uri}.get(tag) or NOT_GIVEN


def _warn_of_made_up_text(scheme: Scheme, element: Element, text: str, run: Run) -> None:
    field = element.display_name
    if scheme.labels:
        message = Message(
            "nothing gives {field} of «{title}»; wrote «{text}»", field=field, title=scheme.label(), text=text
        )
    else:
        message = Message("nothing gives {field}; wrote «{text}»", field=field, text=text)
    run.warn_of_input("mandatory-field-made-up", message, element.tag)


class IdentifierMaker:
    """Makes up 001s of 24 digits: the organisation's 9, a year of 4, an array of 5 and an entry number of 6.

    The year is 0000, so that a later run gives the same identifiers and no real one is taken.
    """

    _PREFIX_DIGITS, _COUNTER_DIGITS = 17, 7  # the counter takes the array's last digit, for ten million entries
    _COUNTER_START = 1_000_000

    def __init__(self, taken: Iterable[str], former: dict[str, str], run: Run) -> None:
        """`taken` are the identifiers that entries have. `former` are those that an earlier run wrote, by key."""
        organisation = run.mapping("folia")["identifier_prefix"]
        if not re.fullmatch("[0-9]{9}", organisation):
            problem = Message("must be nine digits, not {given!r}", given=organisation)
            raise MappingError("folia.identifier_prefix", problem)
        taken_prefixes = {id[: self._PREFIX_DIGITS] for id in taken if id.startswith(organisation)}
        prefixes = (f"{organisation}0000{array:04}" for array in count())
        self.prefix = next(prefix for prefix in prefixes if prefix not in taken_prefixes)
        """What every identifier that is made up begins with, and no other does."""
        made_up = re.compile(f"{self.prefix}[0-9]{{{self._COUNTER_DIGITS}}}")
        self._former = {key: id for key, id in former.items() if made_up.fullmatch(id)}
        counters = [int(id[self._PREFIX_DIGITS :]) for id in self._former.values()]
        self._counter = max(counters, default=self._COUNTER_START)

    def make_identifier(self, key: str = "") -> str:
        """The identifier that an earlier run made up for the entry with this key, or else the next free one.

        No identifier is given twice, even for the same key.
        """
        if key in self._former:
            return self._former.pop(key)
        self._counter += 1
        return f"{self.prefix}{self._counter}"
