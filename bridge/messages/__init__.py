"""Messages for users. The source holds each in English, and the gettext files in `ru/` hold the Russian.

A message is a whole sentence with named arguments:

    Message("«{term}» has no entry", term=link.text)
    Message.plural("{count:,} record was rejected", "{count:,} records were rejected", count=rejected)

It is an ordinary English string until `translate` is called, where it reaches the user. So neither a worker
process nor an output file depends on the language. `make messages` lists new messages in `ru/`.
"""

import gettext
import io
import string
from collections.abc import Iterable
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

LANGUAGES = ("en", "ru")
CATALOGUE = Path(__file__).parent

_BILINGUAL = "bilingual"

_language = "en"


class Template(NamedTuple):
    """A message's key in the catalogue."""

    text: str
    plural: str = ""
    context: str = ""


class Message(str):
    """English text that remembers its template and arguments. An argument may be another message, or an error.

    Adding to it or slicing it gives a plain string, which can no longer be translated: see `join_messages`.
    """

    __slots__ = ("arguments", "template")
    template: Template
    arguments: dict[str, Any]

    def __new__(cls, text: str, /, **arguments: object) -> "Message":
        return _build_message(Template(text), arguments)

    @staticmethod
    def plural(one: str, many: str, /, *, count: int, **arguments: object) -> "Message":
        """A message whose wording depends on `count`. Russian has three forms of it."""
        return _build_message(Template(one, many), {"count": count, **arguments})

    @staticmethod
    def in_context(context: str, text: str, /, **arguments: object) -> "Message":
        """A word or two whose translation depends on where they stand, such as `read` over a column."""
        return _build_message(Template(text, context=context), arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return _build_message, (self.template, self.arguments)


class Named(StrEnum):
    """A list of kinds that users see by name. The catalogue has each member, in the context of its class."""

    @property
    def display_name(self) -> Message:
        """`LinkKind.SEE_ALSO` is `see also`, or `см. также`."""
        return look_up_message(self.value.replace("-", " "), context=type(self).__name__)


def name_kind(kind: str) -> str:
    """A kind's `display_name`. A user's program may have put a plain string in its place, which stands for itself."""
    return kind.display_name if isinstance(kind, Named) else kind.replace("-", " ")


def look_up_message(text: str, context: str = "") -> Message:
    """The message for a text that stands in a data file, such as a finding's advice. Braces in it are just text."""
    return _build_message(Template(_escape_braces(text), context=context), {})


def make_bilingual(*, en: str, ru: str) -> Message:
    """A message whose two texts do not come from the catalogue, such as a field's names in a user's mapping file."""
    return _build_message(Template("{en}", context=_BILINGUAL), {"en": en, "ru": ru})


def join_messages(separator: str, parts: Iterable[object]) -> Message:
    """Like `separator.join(parts)`, but those parts that are messages can still be translated."""
    arguments = {f"part{place}": part for place, part in enumerate(parts)}
    text = _escape_braces(separator).join(f"{{{name}}}" for name in arguments)
    return _build_message(Template(text), arguments)


def translate(text: str, language: str = "") -> str:
    """A message in the given language, or else in the one that was set. Any other text comes back as it is."""
    if not isinstance(text, Message):
        return text
    language = language or _language
    if language == "en":
        return str(text)
    catalogue, (one, many, context) = load_catalogue(language), text.template
    if context == _BILINGUAL:
        return translate(text.arguments[language], language)
    if many:
        template = catalogue.ngettext(one, many, text.arguments["count"])
    elif context:
        template = catalogue.pgettext(context, one)
    else:
        template = one and catalogue.gettext(one)  # gettext keeps a file's header under the empty text
    arguments = {name: translate(value, language) for name, value in text.arguments.items()}
    return _RussianNumbers().vformat(template, (), arguments)


def format_number(number: int) -> str:
    """`12,345` in English, and `12 345` in Russian."""
    return translate(Message("{number:,}", number=number))


def get_language() -> str:
    return _language


def set_language(language: str) -> None:
    """Choose one of `LANGUAGES` for the whole process."""
    global _language
    _language = language


@cache
def load_catalogue(language: str) -> gettext.NullTranslations:
    """The `.po` files of a language, compiled in memory so that nobody has to run `msgfmt`."""
    if language == "en":
        return gettext.NullTranslations()
    import polib

    whole, *rest = (polib.pofile(str(path)) for path in sorted((CATALOGUE / language).glob("*.po")))
    for file in rest:
        whole.extend(file)
    return gettext.GNUTranslations(io.BytesIO(whole.to_binary()))


class _RussianNumbers(string.Formatter):
    """Formats `{count:,}` as 12 345, since a comma is the decimal sign in Russian."""

    def format_field(self, value: Any, format_spec: str) -> str:
        text = format(value, format_spec)
        if isinstance(value, int | float):
            return text.replace(",", "\u00a0").replace(".", ",")
        return text


def _build_message(template: Template, arguments: dict[str, Any]) -> Message:
    for name, value in arguments.items():
        if not isinstance(value, str | int | float):
            arguments[name] = _to_text(value)
    english = template.plural if template.plural and arguments["count"] != 1 else template.text
    message = str.__new__(Message, english.format_map(arguments))
    message.template, message.arguments = template, arguments
    return message


def _to_text(argument: object) -> str:
    """An argument as text that can cross between processes. One of our errors gives its message."""
    message = getattr(argument, "message", None)
    return message if isinstance(message, Message) else str(argument)


def _escape_braces(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")
