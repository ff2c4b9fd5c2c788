"""The language that the command speaks: the system's, unless `--messages` names another."""

import os
import re
import sys
from collections.abc import Sequence
from copy import copy
from itertools import takewhile

import click

from bridge.messages import LANGUAGES, load_catalogue, look_up_message, set_language, translate

_LOCALE_VARIABLES = ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
_WINDOWS_RUSSIAN = 0x19
_WINDOWS_PRIMARY_LANGUAGE = 0x3FF  # the bits of a language identifier that leave out the country
_CLICK_MODULES = ("core", "decorators", "exceptions", "formatting", "parser", "types")


def choose_language(arguments: Sequence[str]) -> None:
    """Set the language before click parses the arguments, since its help and its complaints are messages too."""
    language = _find_asked_language(arguments) or _find_system_language()
    set_language(language)
    # click looks its own messages up in the system's compiled catalogues. Ours has them, in `click.po`.
    catalogue = load_catalogue(language)
    for name in _CLICK_MODULES:
        vars(sys.modules[f"click.{name}"]).update(_=catalogue.gettext, ngettext=catalogue.ngettext)


def translate_help(command: click.Command) -> click.Command:
    """A copy of a command with its help in the chosen language."""
    command = copy(command)
    command.help = translate(command.help or "")
    command.epilog = translate(command.epilog or "")
    command.params = [copy(parameter) for parameter in command.params]
    for option in command.params:
        if isinstance(option, click.Option) and option.help:
            option.help = translate(look_up_message(option.help))  # click has made a plain string of it
    return command


def _find_asked_language(arguments: Sequence[str]) -> str:
    """The value of the last `--messages`, wherever it stands. Empty if there is none, or if it is wrong."""
    asked = previous = ""
    for argument in takewhile(lambda argument: argument != "--", arguments):
        if previous == "--messages" or argument.startswith("--messages="):
            asked = argument.removeprefix("--messages=").lower()
        previous = argument
    return asked if asked in LANGUAGES else ""


def _find_system_language() -> str:
    """By the first locale variable that is set, as in gettext; or else by the language of Windows itself."""
    for variable in _LOCALE_VARIABLES:
        if locales := os.environ.get(variable):  # such as `ru_RU.UTF-8`, or the list `uk:ru:en`
            named = [re.split("[-_.@]", locale)[0].lower() for locale in locales.split(":")]
            return next((language for language in named if language in LANGUAGES), "en")
    if sys.platform == "win32":
        import ctypes

        if ctypes.windll.kernel32.GetUserDefaultUILanguage() & _WINDOWS_PRIMARY_LANGUAGE == _WINDOWS_RUSSIAN:
            return "ru"
    return "en"
