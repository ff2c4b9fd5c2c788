"""The details of a fact: its role, kind, language and link mark, where its field cannot state them.

A writer finds the details that a reader would get wrong, and writes them beside the field in its format's own
syntax. The reader applies them again. A history note in ФОЛИЯ's 434 has the detail `kind` = `history`.
"""

from bridge.model import languages
from bridge.model.kinds import LabelRole
from bridge.model.vocabulary import Fact, Label

Details = dict[str, str]
"""Values by name. The names are part of the files that we write."""


def find_unstated_details(fact: Fact, *, role: LabelRole | None, kind: str | None, language: str, mark: str) -> Details:
    """The fact's details that differ from the keyword arguments, which are what a reader gets from its field."""
    details: Details = {}
    if isinstance(fact, Label) and fact.role is not role:
        details["role"] = fact.role
    if fact.kind is not kind:
        details["kind"] = fact.kind
    if fact.language != language:
        details["language"] = fact.language
    if fact.mark != mark:
        details["mark"] = fact.mark
    return details


def is_valid_detail(fact: Fact, name: str, value: str) -> bool:
    """Whether this fact can have this detail: a note has no role, and a link is never of the kind `history`."""
    if name == "role":
        return isinstance(fact, Label) and value in list(LabelRole)
    if name == "kind":
        return value in list(type(fact.kind))
    if name == "language":
        return languages.is_tag(value)
    return name == "mark"


def apply_detail(fact: Fact, name: str, value: str) -> bool:
    """Give a fact one detail. If it is not valid, change nothing and return False."""
    if not is_valid_detail(fact, name, value):
        return False
    if name == "role" and isinstance(fact, Label):
        fact.role = LabelRole(value)
    elif name == "kind":
        fact.kind = type(fact.kind)(value)
    else:
        setattr(fact, name, value)
    return True
