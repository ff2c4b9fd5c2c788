"""Renders the pages in both interface languages, each with the RDF and the scripts that belong to it."""

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar
from urllib.parse import quote

from bridge.model.kinds import EntryKind, LabelRole, SchemeKind
from bridge.model.vocabulary import Ascriptor, Entry, Group, Scheme
from bridge.site import downloads
from bridge.site.addresses import ROUTES_FILE, Junction, make_slug
from bridge.site.alphabet import IndexPage, build_index
from bridge.site.contents import SiteContents
from bridge.site.downloads import Download
from bridge.site.edition import Edition, name_page_file
from bridge.site.linked_data import LinkedData
from bridge.site.rendering import (
    PACKAGE_FOLDER,
    TextFile,
    TextFiles,
    render_data_script,
    render_template,
    to_compact_json,
)
from bridge.site.search import render_search_index
from bridge.site.sections import LongList, PageBody, PageLink, PageSection, build_page_body
from bridge.site.tree import TreeScripts
from bridge.site.wording import INTERFACES, format_file_size, load_wording

T = TypeVar("T")

_LINKS_PER_PAGE = 200
_LINKS_SHOWN_OF_LONG_LIST = 50
_TOPS_ON_FRONT_PAGE = 24
_LEAD_SECTIONS = ("description", "definition", "property-description")
_PAGER_STEPS = (-100, -10, -2, -1, 0, 1, 2, 10, 100)
_DEFAULT_ENTRY_KINDS = {Group: EntryKind.SYSTEMATIC_GROUP, Ascriptor: EntryKind.ASCRIPTOR}


class Pager(NamedTuple):
    """A page's place among the pages of one list."""

    first_folder: str
    number: int
    """From 1."""
    total: int

    @property
    def folder(self) -> str:
        return self.get_folder(self.number)

    def get_folder(self, number: int) -> str:
        """The folder of the list's page with this number: `hierarchy/` for the first, then `hierarchy/2/`."""
        return self.first_folder if number == 1 else f"{self.first_folder}{number}/"

    def list_nearby_numbers(self) -> list[int]:
        """The pages to link to: only a few, from which any other is reached in a few steps."""
        nearby = (self.number + step for step in _PAGER_STEPS)
        return sorted({1, self.total, *(number for number in nearby if 1 <= number <= self.total)})


class SitePages:
    """All the pages, and the files that their two editions share."""

    def __init__(self, contents: SiteContents, linked_data: LinkedData, offered: list[Download]) -> None:
        """`offered` is the downloads that could be made."""
        self.sitemap_paths: list[str] = []
        """The pages rendered so far, less the signposts."""
        self._contents = contents
        self._linked_data = linked_data
        self._offered = offered
        self._editions = [Edition(contents, interface) for interface in INTERFACES]
        self._renderers = [_EditionPages(edition, linked_data, self.sitemap_paths) for edition in self._editions]

    def render_files(self) -> TextFiles:
        yield from self._render_assets()
        yield from self._render_front_and_indexes()
        yield from self._render_entries()
        # Signposts come last: where case is ignored, the first spelling of a folder is the one that stays.
        yield from self._render_junctions()

    def _render_assets(self) -> TextFiles:
        """The style sheet, the scripts with their words, the search index and the ontology."""
        layout = self._contents.layout
        assets = layout.choose_free_name("assets")
        for file in sorted((PACKAGE_FOLDER / "static").iterdir()):
            yield f"{assets}/{file.name}", file.read_text(encoding="utf-8")
        for edition in self._editions:
            words = json.dumps(edition.words["script"], ensure_ascii=False)
            yield f"{assets}/words-{edition.interface}.js", f"const WORDS = {words};\n"
        yield from render_search_index(self._editions, f"{assets}/search/")
        yield downloads.get_ontology_path(layout), downloads.load_ontology()

    def _render_front_and_indexes(self) -> TextFiles:
        contents = self._contents
        indexes = {language: build_index(contents, language) for language in contents.index_languages}
        rdf_files, embedded_json = self._render_rdf("", contents.main_scheme)
        yield from rdf_files
        for renderer in self._renderers:
            yield from renderer.render_front_page(embedded_json, self._offered)
            yield from renderer.render_trees()
            for language, index in indexes.items():
                yield from renderer.render_index(language, index)

    def _render_entries(self) -> TextFiles:
        """The page of each entry, and of each scheme that does not lie at the site's top."""
        for key, item in self._contents.pages.items():
            if folder := self._contents.layout.folders[key]:
                rdf_files, embedded_json = self._render_rdf(folder, item)
                yield from rdf_files
                for renderer in self._renderers:
                    yield from renderer.render_entry_page(item, embedded_json)

    def _render_junctions(self) -> TextFiles:
        """The routes of each folder that forwards to other pages, and its signpost if it has no page of its own."""
        for folder, junction in self._contents.layout.junctions.items():
            yield folder + ROUTES_FILE, self._render_routes(junction)
            if junction.has_signpost:
                rdf_files, embedded_json = self._render_rdf(folder, None)
                yield from rdf_files
                for renderer in self._renderers:
                    yield renderer.render_signpost(folder, junction, embedded_json)

    def _render_rdf(self, folder: str, item: Scheme | Entry | None) -> tuple[TextFiles, str]:
        """A folder's RDF files, which describe every URI that reaches it, and the JSON-LD to embed in its page.

        The JSON-LD describes only the `item` whose page it is, if there is one.
        """
        linked_data = self._linked_data
        junction = self._contents.layout.junctions.get(folder)
        own_keys = [item.key] if item is not None else []
        forwarded_keys = [request.key for request in junction.requests] if junction else []
        resources = linked_data.collect_resources(own_keys + forwarded_keys)
        embedded = linked_data.collect_resources(own_keys) if own_keys and forwarded_keys else resources
        return linked_data.render_files(folder, resources), linked_data.render_embedded_json(embedded)

    def _render_routes(self, junction: Junction) -> str:
        """A script that gives the page's folder for each URI's ending. One that could mean two pages is left out."""
        routes: dict[str, str | None] = {}
        for request in junction.requests:
            ending = (request.folder.removesuffix("/") + request.tail).encode(errors="replace").decode()
            routes[ending] = None if ending in routes else quote(self._contents.layout.folders[request.key])
        return render_data_script([[ending, folder] for ending, folder in routes.items() if folder])


class _EditionPages:
    """The HTML pages of one interface language. `embedded_json` is always the JSON-LD for the page's head."""

    def __init__(self, edition: Edition, linked_data: LinkedData, sitemap_paths: list[str]) -> None:
        """The path of each page is appended to `sitemap_paths` as the page is rendered."""
        self._edition = edition
        self._contents = contents = edition.contents
        self._layout = contents.layout
        self._linked_data = linked_data
        self._sitemap_paths = sitemap_paths
        self._assets = self._layout.choose_free_name("assets")
        hierarchies = {"hierarchy": contents.hierarchy}
        if contents.groups:
            hierarchies["systematic"] = contents.group_hierarchy
        self._trees = {
            tab: TreeScripts(hierarchy, edition, f"{self._assets}/{tab}-{edition.interface}/")
            for tab, hierarchy in hierarchies.items()
        }
        self._tops_by_scheme: dict[str, list[str]] = {}
        for key in self._trees["hierarchy"].tops:
            self._tops_by_scheme.setdefault(contents.concepts[key].scheme, []).append(key)
        self._index_folders = {
            language: self._get_top_folder("alphabetical") + _name_language_folder(language)
            for language in contents.index_languages
        }
        self._shared_variables = self._collect_shared_variables()

    def render_front_page(self, embedded_json: str, offered: list[Download]) -> TextFiles:
        """The front page, and the pages of its long lists."""
        contents, edition, layout = self._contents, self._edition, self._layout
        scheme = contents.main_scheme
        body = self._build_body(scheme) if scheme else PageBody()
        sections = [section for section in body.meaning if section.name != "top"] + body.notes
        if len(contents.schemes) > 1:
            links = [PageLink(key) for key in edition.sort_keys(source.key for source in contents.schemes)]
            sections.append(PageSection("schemes", edition.words["link"]["schemes"], links=links))
        lead = [text for section in sections if section.name in _LEAD_SECTIONS for text in section.texts]
        sections = [section for section in sections if section.name not in _LEAD_SECTIONS]
        yield from self._move_long_lists(scheme.key if scheme else "", sections)
        entrance = self._choose_entrance()
        tops = self._trees[entrance].tops
        label_counts = contents.label_counts
        yield self._render_page(
            "front.html",
            "",
            tab="about",
            embedded=embedded_json,
            kind=edition.words["scheme"][scheme.kind] if scheme and scheme.kind and scheme.labels else "",
            uri=self._get_public_uri(scheme.key) if scheme else "",
            lead=lead,
            sections=sections,
            translations=body.translations,
            counts=[(edition.words["count"][name], total) for name, total in contents.count_totals().items() if total],
            terms=[
                (language, label_counts[language, LabelRole.PREFERRED], label_counts[language, LabelRole.ALTERNATIVE])
                for language in contents.languages
            ],
            entrance=entrance,
            entrance_folder=self._get_top_folder(entrance),
            tops=tops[:_TOPS_ON_FRONT_PAGE],
            top_count=len(tops),
            downloads=[(download, format_file_size(download.size, edition.interface)) for download in offered],
            machines={
                "void": layout.choose_free_name("void.ttl"),
                "ontology": downloads.get_ontology_path(layout),
                "skosmos": layout.choose_free_name("skosmos.ttl"),
                "sitemap": layout.choose_free_name("sitemap.xml"),
            },
        )

    def render_entry_page(self, item: Scheme | Entry, embedded_json: str) -> TextFiles:
        """The page of an entry or a scheme, and the pages of its long lists."""
        key = item.key
        body = self._build_body(item)
        yield from self._move_long_lists(key, body.referrals + body.meaning + body.notes)
        tab = self._choose_tab(key)
        tree = self._trees.get(tab)
        paths, more_paths = tree.hierarchy.find_paths(key) if tree else ([], False)
        shortest_path = paths[0] if paths else None
        trail = tree.locate_path(key, shortest_path) if tree else []
        yield self._render_page(
            "entry.html",
            self._layout.folders[key],
            tab=tab,
            embedded=embedded_json,
            name=self._edition.names[key],
            kind=self._name_kind(item),
            notations=item.notations if isinstance(item, Entry) else [],
            uri=self._get_public_uri(key),
            body=body,
            paths=paths,
            more_paths=more_paths,
            tree=tree,
            trail=to_compact_json(trail) if trail else "",
        )

    def render_trees(self) -> TextFiles:
        """The hierarchy and the systematic index: their scripts, and the pages that list their tops."""
        for tab, tree in self._trees.items():
            yield from tree.render_files()
            for pager, tops in _paginate(self._get_top_folder(tab), tree.tops):
                yield self._render_page("tree.html", pager.folder, tab=tab, tree=tree, tops=tops, pager=pager)

    def render_index(self, language: str, index: list[IndexPage]) -> TextFiles:
        """The pages of the alphabetical index of one language's terms."""
        pagers = [Pager(self._index_folders[language], number, len(index)) for number in range(1, len(index) + 1)]
        letter_folders = [
            (block.letter, pager.folder)
            for pager, blocks in zip(pagers, index, strict=True)
            for block in blocks
            if not block.is_continuation
        ]
        for pager, blocks in zip(pagers, index, strict=True):
            yield self._render_page(
                "alphabet.html",
                pager.folder,
                tab="alphabetical",
                language=language,
                indexes=self._index_folders,
                letter_folders=letter_folders,
                blocks=blocks,
                pager=pager,
                anchor=_name_letter_anchor,
            )

    def render_signpost(self, folder: str, junction: Junction, embedded_json: str) -> TextFile:
        """The page that forwards a reader from this folder, or lists the pages whose URIs reach it."""
        keys = self._edition.sort_keys(request.key for request in junction.requests)
        shown = [(key, self._contents.uris[key]) for key in keys[:_LINKS_PER_PAGE]]
        return self._render_page(
            "signpost.html", folder, in_sitemap=False, tab="", embedded=embedded_json, shown=shown, total=len(keys)
        )

    def _move_long_lists(self, key: str, sections: list[PageSection]) -> TextFiles:
        """Give pages of its own to each over-long list on the page of `key`, and cut its section down to the start."""
        for section in sections:
            if len(section.links) <= _LINKS_PER_PAGE:
                continue
            folder = f"{self._get_top_folder('lists')}{make_slug(self._contents.uris[key])}-{section.name}/"
            for pager, links in _paginate(folder, section.links):
                part = PageSection(section.name, section.title, links=list(links))
                yield self._render_page("list.html", pager.folder, tab="", owner=key, part=part, pager=pager)
            section.long_list = LongList(folder, len(section.links))
            section.links = section.links[:_LINKS_SHOWN_OF_LONG_LIST]

    def _render_page(self, template: str, folder: str, *, in_sitemap: bool = True, **variables: object) -> TextFile:
        path = folder + self._edition.file
        if in_sitemap:
            self._sitemap_paths.append(path)
        variables["root"] = "../" * folder.count("/")
        variables["routes"] = folder in self._layout.junctions
        return path, render_template(template, self._shared_variables | variables)

    def _collect_shared_variables(self) -> dict[str, object]:
        """What `page.html`, the base of every page's template, needs."""
        contents, edition, interface = self._contents, self._edition, self._edition.interface
        index_language = interface if interface in contents.full_languages else contents.index_languages[0]
        tab_folders = {
            "about": "",
            **{tab: self._get_top_folder(tab) for tab in self._trees},
            "alphabetical": quote(self._index_folders[index_language]),
        }
        (other_interface,) = set(INTERFACES) - {interface}
        return {
            "edition": edition,
            "interface": interface,
            "file": edition.file,
            "words": edition.words["page"],
            "other": other_interface,
            "other_file": name_page_file(other_interface, contents),
            "other_name": load_wording(other_interface)["page"]["own_name"],
            "assets": self._assets,
            "menu": [(tab, folder, edition.words["tab"][tab]) for tab, folder in tab_folders.items()],
            "published": contents.today.isoformat(),
            "syntaxes": downloads.FORMATS_BESIDE_EACH_PAGE,
            "link": edition.render_link,
            "embedded": "",
        }

    def _build_body(self, item: Scheme | Entry) -> PageBody:
        tops = self._tops_by_scheme.get(item.key, []) if isinstance(item, Scheme) else []
        return build_page_body(item, self._linked_data.get_statements(item.key), self._edition, tops=tops)

    def _choose_entrance(self) -> str:
        """The tab whose tops the front page lists. A thesaurus with hundreds of tops is best entered by its groups."""
        with_tops = [tab for tab, tree in self._trees.items() if tree.tops]
        with_few_tops = [tab for tab in with_tops if len(self._trees[tab].tops) <= _TOPS_ON_FRONT_PAGE]
        return (with_few_tops or with_tops or ["hierarchy"])[0]

    def _choose_tab(self, key: str) -> str:
        """The tab whose tree holds this page; empty for a scheme or an ascriptor."""
        if key in self._contents.groups:
            return "systematic"
        return "hierarchy" if key in self._contents.concepts else ""

    def _get_top_folder(self, name: str) -> str:
        return f"{self._layout.choose_free_name(name)}/"

    def _get_public_uri(self, key: str) -> str:
        """The URI to show on a page: none for a blank node, or for a scheme that the RDF does not describe."""
        uri = self._contents.uris[key]
        return uri if self._linked_data.get_statements(key) and not uri.startswith("_:") else ""

    def _name_kind(self, item: Scheme | Entry) -> str:
        """The line under a page's heading, such as «Дескриптор» or «Тезаурус»."""
        if isinstance(item, Scheme):
            return self._edition.words["scheme"][item.kind or SchemeKind.OTHER]
        return self._edition.words["entry"][item.kind or _DEFAULT_ENTRY_KINDS.get(type(item), EntryKind.OTHER)]


def _paginate(first_folder: str, items: Sequence[T]) -> Iterator[tuple[Pager, Sequence[T]]]:
    """Cut a list into pages. An empty list gets one page too."""
    starts = range(0, max(len(items), 1), _LINKS_PER_PAGE)
    for number, start in enumerate(starts, 1):
        yield Pager(first_folder, number, len(starts)), items[start : start + _LINKS_PER_PAGE]


def _name_language_folder(language: str) -> str:
    """`ru/` for a two-letter code. Any other gets a slug, since Windows refuses some names, such as `con`."""
    is_plain_code = len(language) == 2 and language.isascii() and language.isalpha()
    return f"{language}/" if is_plain_code else f"{make_slug(language or 'und')}/"


def _name_letter_anchor(letter: str) -> str:
    return f"letter-{ord(letter[0]):x}"
