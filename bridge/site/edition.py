"""The vocabulary as one interface language shows it: what each entry is called, and in what order lists go."""

import re
from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import quote

from markupsafe import Markup, escape

from bridge.model.kinds import LabelRole, SchemeKind
from bridge.model.languages import strip_subtags
from bridge.model.vocabulary import Described, Entry, Group, Label, Scheme
from bridge.site import wording
from bridge.site.collation import FilingKey, make_filing_key, prefix_numbers_with_length
from bridge.site.contents import SiteContents
from bridge.site.hierarchy import SiteHierarchy

# The states of an entry, as wording.toml and site.js know them.
_DEPRECATED, _STUB = "deprecated", "absent"

_SAFE_TO_FOLLOW = re.compile(r"(https?|ftp)://[^\s\\]+\Z", re.IGNORECASE)


class PageName(NamedTuple):
    """How an entry or a scheme appears wherever it is mentioned. `site.js` reads the fields in this order."""

    text: str
    language: str
    notation: str
    """Only where readers go by notations."""
    state: str
    """Empty, `deprecated`, or `absent` for a stub."""
    folder: str
    """The folder of its page, percent-encoded for a link."""

    @property
    def title(self) -> str:
        return f"{self.notation} {self.text}".strip()


class Edition:
    """The site in one interface language. Templates call its methods too."""

    def __init__(self, contents: SiteContents, interface: str) -> None:
        self.contents = contents
        self.interface = interface
        self.words = wording.load_wording(interface)
        self.file = name_page_file(interface, contents)
        languages = dict.fromkeys([interface, *contents.languages])
        self._language_ranks = {language: rank for rank, language in enumerate(languages)}
        self.names = {key: self._name_page(item) for key, item in contents.pages.items()}
        scheme = contents.main_scheme
        self.title = self.names[scheme.key].text if scheme else self.words["page"]["untitled"]
        self._positions = {key: position for position, key in enumerate(sorted(self.names, key=self._rank_page))}
        self._link_endings: dict[str, str] = {}

    # Names

    def choose_headword(self, item: Described) -> Label | None:
        """The label that names the item here: a preferred one if there is one, in the language best for the reader."""
        visible = (label for label in item.labels if label.role is not LabelRole.HIDDEN and label.text.strip())
        return min(visible, key=self._rank_label, default=None)

    def name_language(self, tag: str) -> str:
        return wording.name_language(tag, self.interface)

    def format_number(self, value: int) -> str:
        return wording.format_number(value, self.interface)

    def _name_page(self, item: Scheme | Entry) -> PageName:
        """With no label, a scheme is named for its kind, and an entry by its notation or else its URI."""
        contents, headword = self.contents, self.choose_headword(item)
        text, language = (headword.text, headword.language) if headword else ("", "")
        folder = quote(contents.layout.folders[item.key])
        if isinstance(item, Scheme):
            text = text or self.words["scheme"][item.kind or SchemeKind.OTHER]
            return PageName(text, language, notation="", state="", folder=folder)
        goes_by_notation = contents.is_classification or isinstance(item, Group) or not text
        notation = item.notations[0] if item.notations and goes_by_notation else ""
        if not notation or text == notation:
            text, notation = text or contents.uris[item.key], ""
        return PageName(text, language, notation=notation, state=_get_state(item), folder=folder)

    # Order

    def sort_keys(self, keys: Iterable[str]) -> list[str]:
        """Each key once, in filing order. URIs of things outside the vocabulary come last."""
        last = len(self._positions)
        return sorted(dict.fromkeys(keys), key=lambda key: self._positions.get(key, last))

    def list_tops(self, hierarchy: SiteHierarchy) -> list[str]:
        """The keys of the hierarchy's tops in filing order, less the stubs that have nothing below them."""
        return self.sort_keys(
            key for key in hierarchy.tops if self.names[key].state != _STUB or hierarchy.children[key]
        )

    def rank_language(self, tag: str) -> int:
        """0 for the reader's language; then the vocabulary's own languages, commonest first."""
        return self._language_ranks.get(strip_subtags(tag), len(self._language_ranks))

    def _rank_label(self, label: Label) -> tuple[bool, int, int]:
        """A sort key: preferred labels first, then by language, with `ru` before `ru-Latn`."""
        return label.role is not LabelRole.PREFERRED, self.rank_language(label.language), len(label.language)

    def _rank_page(self, key: str) -> tuple[bool, bool, str, FilingKey]:
        """A sort key: groups first; then what has a notation, by notation; then the rest, alphabetically."""
        name, scheme = self.names[key], self.contents.main_scheme
        is_udc = scheme and scheme.kind is SchemeKind.UDC  # its numbers are fractions: 311 comes before 32
        notation = name.notation if is_udc else prefix_numbers_with_length(name.notation)
        filing_key = make_filing_key(name.text, cyrillic_first=self.interface == "ru")
        return key not in self.contents.groups, not notation, notation, filing_key

    # Links. `root` leads from the page that holds the link to the top of the site: `../../`.

    def render_link(self, key: str, root: str) -> Markup:
        """An HTML link to an entry's page, or to a URI outside the vocabulary."""
        if key not in self.names:
            return _render_external_link(key)
        if key not in self._link_endings:
            self._link_endings[key] = self._render_link_ending(self.names[key])
        return Markup(f'<a href="{root}{self._link_endings[key]}')

    def render_index_link(self, key: str, root: str, term: str) -> Markup:
        """An HTML link to an entry under one of its terms. The notation comes last, as the eye runs down the terms."""
        name = self.names[key]
        notation = f' <span class="code">{escape(name.notation)}</span>' if name.notation else ""
        state = self._render_state(name)
        return Markup(f'<a href="{root}{name.folder}{self.file}">{escape(term)}{notation}</a>{state}')

    def _render_link_ending(self, name: PageName) -> str:
        """All of a link that follows `<a href="ROOT`. It is the same on every page, so it is made only once."""
        language = f' lang="{escape(name.language)}"' if name.language not in ("", self.interface) else ""
        notation = f'<span class="code">{escape(name.notation)}</span> ' if name.notation else ""
        return f'{name.folder}{self.file}"{language}>{notation}{escape(name.text)}</a>{self._render_state(name)}'

    def _render_state(self, name: PageName) -> str:
        return f' <small class="state">{self.words["page"][name.state]}</small>' if name.state else ""


def name_page_file(interface: str, contents: SiteContents) -> str:
    """The file name of every page in this language: `index.html` for the one that opens first, else as `en.html`."""
    return "index.html" if interface == contents.default_interface else f"{interface}.html"


def _get_state(entry: Entry) -> str:
    if entry.deprecated:
        return _DEPRECATED
    return _STUB if entry.only_referred_to else ""


def _render_external_link(uri: str) -> Markup:
    """Only a web address is a live link: `javascript:` and its like stay text."""
    if _SAFE_TO_FOLLOW.match(uri):
        return Markup('<a class="uri" rel="external" href="{0}">{0}</a>').format(uri)
    return Markup('<span class="uri">{}</span>').format(uri)
