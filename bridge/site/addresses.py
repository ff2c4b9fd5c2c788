"""Where each page lies in the site's folder, so that a plain web server finds it at its URI.

A URI under the base names a folder, whose `index.html` is the page. Where that folder's name would not survive a copy
to Windows or macOS, or several URIs name one folder, the page lies under `pages/`. A *signpost*, a small page that
forwards the reader, then stands in the folder.

A folder is given relative to the site's top, and ends in a slash: `торф/`. The top itself is the empty string.
"""

import hashlib
import os
import re
import unicodedata
from itertools import accumulate, count
from typing import NamedTuple
from urllib.parse import unquote

from bridge.findings import BridgeError
from bridge.messages import Message

ROUTES_FILE = "routes.js"

_WEB_ADDRESS = re.compile(r"(?P<origin>https?://[^/?#]+)(?P<path>[^?#]*)(?P<tail>.*)", re.IGNORECASE | re.DOTALL)
_FILES_OF_A_PAGE = frozenset(
    {"index.html", "en.html", "ru.html", "index.ttl", "index.rdf", "index.jsonld", ROUTES_FILE}
)
_FORBIDDEN_NAME = re.compile(r"[\x00-\x1f\x7f-\x9f<>\\\ud800-\udfff]|\A\.(\.?\Z|ht|git|gost-bridge)", re.IGNORECASE)
_UNPORTABLE_NAME = re.compile(r'[:"|?*]|\A[. ]|[. ]\Z|\A(con|prn|aux|nul|com\d|lpt\d) *(\.|\Z)', re.IGNORECASE)
_NOT_IN_SLUG = re.compile(r"[\W_]+")

_MOST_BYTES_IN_NAME = 255
_MOST_BYTES_IN_PATH = 700  # macOS allows 1,024, the site's own path included
_LONGEST_PORTABLE_PATH = 160  # Windows allows 260 characters
_LONGEST_SLUG_TEXT = 40
_SLUG_HASH_LENGTH = 12


class PageRequest(NamedTuple):
    """What a browser asks the server for when it follows a page's URI."""

    key: str
    """The key of the entry or scheme that has the URI."""
    folder: str
    """With percent-encoding decoded, as a server does."""
    tail: str
    """The query and the fragment, which only a script can tell apart."""
    keeps_relative_links: bool
    """The URI has no `%2F` or `//`, so a browser sees as many folders in it as the server does."""


class Junction(NamedTuple):
    """A folder that is reached by the URIs of pages that lie elsewhere."""

    requests: list[PageRequest]
    has_signpost: bool
    """No page lies in the folder itself."""


def base_to_site_url(base: str) -> str:
    """The address at which the site's folder is served: `https://example.org/t#` gives `https://example.org/t/`."""
    match = _WEB_ADDRESS.fullmatch(base)
    if not match or match["tail"].startswith("?"):
        raise BridgeError(
            Message(
                "the base URI {base!r} must be the web address of the site, with no query, like https://example.org/t/",
                base=base,
            )
        )
    path = match["path"].removesuffix("/") if match["tail"] else match["path"].rpartition("/")[0]
    return f"{match['origin']}{path}/"


def make_slug(uri: str) -> str:
    """A short, portable folder name that depends on the URI alone: its last segment, and a hash of the whole."""
    last_segment = unquote(re.split("[/#]", uri.rstrip("/#"))[-1])
    words = _NOT_IN_SLUG.sub("-", _fold_case(last_segment))[:_LONGEST_SLUG_TEXT].strip("-")
    digest = hashlib.sha256(uri.encode(errors="replace")).hexdigest()[:_SLUG_HASH_LENGTH]
    return f"{words}-{digest}".lstrip("-")


class SiteLayout:
    """The folder of every page, and the URIs that need a signpost or a server's rule to reach their pages."""

    def __init__(self, base: str, uris: dict[str, str], front_key: str | None = None) -> None:
        """`uris` has each page's URI by its key. `front_key` is the key of the scheme on the front page."""
        self.url = base_to_site_url(base)
        self._host, encoded_path, _ = _split_uri(self.url)
        self.path = _decode(encoded_path)
        """The site's path on its server, such as `/t/`."""
        self.folders: dict[str, str] = {}
        """The folder of each page, by its key."""
        self.junctions: dict[str, Junction] = {}
        """By folder."""
        self.outside: list[str] = []
        """The keys of the pages whose URIs are not under the base."""
        self.unreachable: list[str] = []
        """The keys of the pages whose URIs are under the base, but cannot be the name of a folder."""
        self.redirects: dict[str, str] = {}
        """Those of the unreachable pages that a server's rule can lead to: each key by its URI's path."""
        self._spellings: dict[str, str] = {}

        requests_by_folder = self._group_requests(uris)
        self._taken_names = {folder.partition("/")[0] for folder in requests_by_folder}
        for folder, requests in requests_by_folder.items():
            if folder:
                self._place_pages(requests)
            else:
                self._place_front_page(requests, front_key)
        elsewhere = self.choose_free_name("pages")
        for key, uri in uris.items():
            if key not in self.folders:
                self.folders[key] = f"{elsewhere}/{make_slug(uri)}/"

    def choose_free_name(self, name: str) -> str:
        """The name for a file or folder of ours at the site's top: `assets`, or `assets-2` if a URI needs `assets`."""
        if name not in self._taken_names:
            return name
        stem, dot, extension = name.partition(".")
        numbered = (f"{stem}-{number}{dot}{extension}" for number in count(2))
        return next(candidate for candidate in numbered if candidate not in self._taken_names)

    def _group_requests(self, uris: dict[str, str]) -> dict[str, list[PageRequest]]:
        """Group the URIs by the folder that they reach on a file system that ignores case.

        One that reaches no folder is recorded in `outside`, or in `unreachable` and perhaps `redirects`.
        """
        requests: dict[str, list[PageRequest]] = {}
        for key, uri in uris.items():
            host, encoded_path, tail = _split_uri(uri)
            path = _decode(encoded_path).removesuffix("/")
            if host != self._host or not f"{path}/".startswith(self.path):
                self.outside.append(key)
                continue
            names = [name for name in path[len(self.path) :].split("/") if name]
            if names[-1:] == ["index.html"]:
                names.pop()
            folder = "".join(f"{name}/" for name in names)
            if _is_possible_folder(folder):
                keeps_relative_links = "%2f" not in encoded_path.lower() and "//" not in encoded_path
                request = PageRequest(key, folder, _decode(tail), keeps_relative_links)
                requests.setdefault(_fold_case(folder), []).append(request)
                continue
            self.unreachable.append(key)
            # A client resolves dots before it asks, and a rule for a page's own file would hide that file.
            if not tail and {".", ".."}.isdisjoint(names) and _fold_case(names[-1]) not in _FILES_OF_A_PAGE:
                self.redirects[folder.removesuffix("/")] = key
        return requests

    def _place_pages(self, requests: list[PageRequest]) -> None:
        """Give the folder that these requests reach to the one page that it belongs to, or else put up signposts."""
        spellings = list(dict.fromkeys(request.folder for request in requests))
        claimants = [request for request in requests if not request.tail] or requests
        owner = claimants[0]
        if len(spellings) == len(claimants) == 1 and owner.keeps_relative_links and self._claim_folder(owner.folder):
            self.folders[owner.key] = owner.folder
            if len(requests) > 1:
                self.junctions[owner.folder] = Junction(requests, has_signpost=False)
            return
        # Signposts whose names differ only in case are the same, so it does no harm if one replaces another.
        for folder in spellings:
            if os.name != "nt" or _is_portable(folder):
                self.junctions[folder] = Junction(requests, has_signpost=True)

    def _place_front_page(self, requests: list[PageRequest], front_key: str | None) -> None:
        """The site's top always holds the front page, so other URIs that reach it need a query or a fragment."""
        forwarded = []
        for request in requests:
            if request.key == front_key:
                self.folders[request.key] = ""
            elif request.tail:
                forwarded.append(request)
            else:
                self.unreachable.append(request.key)
        if forwarded:
            self.junctions[""] = Junction(forwarded, has_signpost=False)

    def _claim_folder(self, folder: str) -> bool:
        """Reserve the spelling of a folder and those above it. Fail if one is unportable, or taken in another case."""
        if not _is_portable(folder):
            return False
        for path in accumulate(f"{name}/" for name in folder.split("/")[:-1]):
            if self._spellings.setdefault(_fold_case(path), path) != path:
                return False
        return True


def _split_uri(uri: str) -> tuple[str, str, str]:
    """The host, the path, and the query with the fragment. The scheme is dropped: a site answers on http and https."""
    match = _WEB_ADDRESS.fullmatch(uri)
    if not match:
        return "", "", ""
    return match["origin"].partition("//")[2].lower(), match["path"], match["tail"]


def _decode(text: str) -> str:
    """Undo percent-encoding. A byte that is not UTF-8 becomes a surrogate, so that it can be encoded again."""
    return unquote(text, errors="surrogateescape")


def _fold_case(name: str) -> str:
    """A key that is equal for names that Windows or macOS takes for the same file."""
    return unicodedata.normalize("NFC", name.upper().casefold())


def _is_possible_folder(folder: str) -> bool:
    """Whether the folder can be made at all, without hiding a file of the site or of its server."""
    names = folder.split("/")[:-1]
    if any(_FORBIDDEN_NAME.search(name) or _fold_case(name) in _FILES_OF_A_PAGE for name in names):
        return False
    if len(folder.encode()) > _MOST_BYTES_IN_PATH:
        return False
    return all(len(name.encode()) <= _MOST_BYTES_IN_NAME for name in names)


def _is_portable(folder: str) -> bool:
    """Whether the folder keeps its name when the site is copied to Windows or macOS."""
    return (
        len(folder) <= _LONGEST_PORTABLE_PATH
        and unicodedata.is_normalized("NFC", folder)
        and not any(map(_UNPORTABLE_NAME.search, folder.split("/")))
    )
