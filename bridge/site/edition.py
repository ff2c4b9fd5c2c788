"""The vocabulary as one interface language shows it: what each entry is called, and in what order lists go."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from markupsafe import Markup, escape

from bridge.model.kinds import LabelRole, SchemeKind
from bridge.model.languages import strip_subtags
from bridge.model.vocabulary import Described, Entry, Group, Label, Scheme
from bridge.site.addresses import href
from bridge.site.collation import by_number, sort_key
from bridge.site.contents import Contents
from bridge.site.hierarchy import Hierarchy
from bridge.site.wording import language_name, number, wording

_SAFE_TO_FOLLOW = re.compile(r"(https?|ftp)://[^\s\\]+\Z", re.IGNORECASE)


class Name(NamedTuple):
    """How an entry appears wherever it is mentioned."""

    text: str
    language: str
    notation: str
    """Only where readers go by notations."""
    state: str
    """Empty, `deprecated` or `absent`."""
    folder: str
    """Of its page, as it stands in a link from the top of the site."""

    @property
    def title(self) -> str:
        return f"{self.notation} {self.text}".strip()


class Edition:
    def __init__(self, contents: Contents, interface: str) -> None:
        self.contents = contents
        self.interface = interface
        self.words = wording(interface)
        self.file = "index.html" if interface == contents.interface else f"{interface}.html"
        self.preference = {each: place for place, each in enumerate(dict.fromkeys([interface, *contents.languages]))}
        self.names = {key: self._name(each) for key, each in contents.pages.items()}
        self.title = self.names[contents.scheme.key].text if contents.scheme else self.words["page"]["untitled"]
        self._places = {key: place for place, key in enumerate(sorted(self.names, key=self._filing))}
        self._anchors: dict[str, str] = {}

    def ordered(self, keys: Iterable[str]) -> list[str]:
        """Each key once, in filing order. URIs of things outside the vocabulary come last."""
        last = len(self._places)
        return sorted(dict.fromkeys(keys), key=lambda key: self._places.get(key, last))

    def tops(self, hierarchy: Hierarchy) -> list[str]:
        """A concept that is only referred to is no top, unless something lies below it."""
        return self.ordered(
            key for key in hierarchy.tops if self.names[key].state != "absent" or hierarchy.children[key]
        )

    def headword(self, item: Described) -> Label | None:
        """The label that names the item here. A hidden one never does."""
        shown = (label for label in item.labels if label.role is not LabelRole.HIDDEN and label.text.strip())
        return min(shown, key=self._label_rank, default=None)

    def rank(self, language: str) -> int:
        """The reader's language is first, then the vocabulary's own, commonest first."""
        return self.preference.get(strip_subtags(language), len(self.preference))

    def number(self, value: int) -> str:
        return number(value, self.interface)

    def language_name(self, tag: str) -> str:
        return language_name(tag, self.interface)

    def link(self, key: str, root: str) -> Markup:
        """To an entry's page, or to a URI outside the vocabulary.

        `root` leads from the page that holds the link to the top of the site.
        """
        if key not in self.names:
            return _outward_link(key)
        if key not in self._anchors:
            self._anchors[key] = self._anchor(self.names[key])
        return Markup(f'<a href="{root}{self._anchors[key]}')

    def term_link(self, key: str, root: str, text: str) -> Markup:
        """Under one of the entry's terms. The notation follows, since the eye runs down the terms."""
        name = self.names[key]
        notation = f' <span class="code">{escape(name.notation)}</span>' if name.notation else ""
        return Markup(f'<a href="{root}{name.folder}{self.file}">{escape(text)}{notation}</a>{self._state(name)}')

    def _state(self, name: Name) -> str:
        return f' <small class="state">{self.words["page"][name.state]}</small>' if name.state else ""

    def _anchor(self, name: Name) -> str:
        """A link, less the start of its address. It is made once, however many pages hold it."""
        language = f' lang="{escape(name.language)}"' if name.language not in ("", self.interface) else ""
        notation = f'<span class="code">{escape(name.notation)}</span> ' if name.notation else ""
        return f'{name.folder}{self.file}"{language}>{notation}{escape(name.text)}</a>{self._state(name)}'

    def _label_rank(self, label: Label) -> tuple[bool, int, int]:
        return label.role is not LabelRole.PREFERRED, self.rank(label.language), len(label.language)

    def _name(self, item: Scheme | Entry) -> Name:
        contents, label = self.contents, self.headword(item)
        text, language = (label.text, label.language) if label else ("", "")
        if isinstance(item, Scheme):
            text = text or self.words["scheme"][item.kind or SchemeKind.OTHER]
            return Name(text, language, "", "", href(contents.layout.homes[item.key]))
        goes_by_code = contents.is_classification or isinstance(item, Group) or not text
        notation = item.notations[0] if item.notations and goes_by_code else ""
        if not notation or text == notation:
            text, notation = text or contents.uris[item.key], ""
        state = "deprecated" if item.deprecated else "absent" if item.only_referred_to else ""
        return Name(text, language, notation, state, href(contents.layout.homes[item.key]))

    def _filing(self, key: str) -> tuple[bool, bool, str, tuple[int, str, str, str]]:
        name, scheme = self.names[key], self.contents.scheme
        decimal = scheme and scheme.kind is SchemeKind.UDC  # its numbers are fractions: 311 comes before 32
        code = name.notation if decimal else by_number(name.notation)
        return key not in self.contents.groups, not code, code, sort_key(name.text, self.interface == "ru")


def _outward_link(uri: str) -> Markup:
    """Only a web address is a live link: `javascript:` and its like stay text."""
    if _SAFE_TO_FOLLOW.match(uri):
        return Markup('<a class="uri" rel="external" href="{0}">{0}</a>').format(uri)
    return Markup('<span class="uri">{}</span>').format(uri)
