"""Writes the pages in both interface languages, each with the RDF and the scripts that belong to it."""

import json
from collections.abc import Generator, Iterator, Sequence
from typing import Any, NamedTuple

from bridge.model.kinds import EntryKind, LabelRole, SchemeKind
from bridge.model.vocabulary import Ascriptor, Entry, Group, Scheme
from bridge.site import downloads, search
from bridge.site.addresses import ROUTES, Junction, href, slug, to_root
from bridge.site.alphabet import Letter, index_languages, index_pages
from bridge.site.articles import Article, Reference, Section, article
from bridge.site.contents import Contents
from bridge.site.descriptions import Descriptions
from bridge.site.edition import Edition
from bridge.site.rendering import HERE, data_script, template
from bridge.site.tree import Tree
from bridge.site.wording import INTERFACES, file_size, wording

LINKS_A_PAGE = 200
_TOPS_IN_FRONT = 24

Files = Iterator[tuple[str, str]]


class Pager(NamedTuple):
    """A page's place among the pages of one list."""

    folder: str
    number: int
    total: int

    def of(self, number: int) -> str:
        return self.folder if number == 1 else f"{self.folder}{number}/"

    def nearby(self) -> list[int]:
        """Few links, by which any page is still reached in a few steps."""
        steps = (-100, -10, -2, -1, 0, 1, 2, 10, 100)
        return sorted({1, self.total, *(self.number + step for step in steps if 0 < self.number + step <= self.total)})


class Pages:
    def __init__(self, contents: Contents, descriptions: Descriptions, offered: list[downloads.Download]) -> None:
        self.listed: list[str] = []
        """The pages written so far, for the sitemap."""
        self._contents = contents
        self._descriptions = descriptions
        self._offered = offered
        self._editions = [EditionPages(Edition(contents, each), descriptions, self.listed) for each in INTERFACES]

    def files(self) -> Files:
        contents, layout = self._contents, self._contents.layout
        assets = layout.own("assets")
        for file in sorted((HERE / "static").iterdir()):
            yield f"{assets}/{file.name}", file.read_text(encoding="utf-8")
        yield downloads.ontology_path(layout), downloads.ontology()
        yield from search.files([each.edition for each in self._editions], f"{assets}/search/")
        indexes = {language: index_pages(contents, language) for language in index_languages(contents)}
        embedded = yield from self._data("", [contents.scheme.key] if contents.scheme else [])
        for each in self._editions:
            words = json.dumps(each.edition.words["script"], ensure_ascii=False)
            yield f"{assets}/words-{each.edition.interface}.js", f"const WORDS = {words};\n"
            yield from each.front(embedded, self._offered)
            yield from each.trees()
            yield from each.indexes(indexes)
        for key, item in contents.pages.items():
            if folder := layout.homes[key]:
                embedded = yield from self._data(folder, [key])
                for each in self._editions:
                    yield from each.entry(item, embedded)
        # Signposts come last: where case is ignored, the first spelling of a folder is the one that stays.
        for folder, junction in layout.junctions.items():
            yield folder + ROUTES, self._routes(junction)
            if junction.signpost:
                embedded = yield from self._data(folder, [])
                for each in self._editions:
                    yield from each.signpost(folder, junction, embedded)

    def _data(self, folder: str, keys: list[str]) -> Generator[tuple[str, str], None, str]:
        """The RDF files of a folder, which describe every URI that reaches it. Returns the JSON-LD for its page."""
        junction = self._contents.layout.junctions.get(folder)
        arriving = [each.key for each in junction.arrivals] if junction else []
        resources = self._descriptions.of(keys + arriving)
        yield from self._descriptions.files(folder, resources)
        return self._descriptions.embedded(self._descriptions.of(keys) if keys and arriving else resources)

    def _routes(self, junction: Junction) -> str:
        """Where each URI leads, by what follows the site's address. One that could mean two pages is left out."""
        routes: dict[str, str | None] = {}
        for key, folder, tail, _ in junction.arrivals:
            name = (folder.removesuffix("/") + tail).encode(errors="replace").decode()
            routes[name] = None if name in routes else href(self._contents.layout.homes[key])
        return data_script([[name, home] for name, home in routes.items() if home])


class EditionPages:
    """The pages of one interface language."""

    def __init__(self, edition: Edition, descriptions: Descriptions, listed: list[str]) -> None:
        self.edition = edition
        self._contents = contents = edition.contents
        self._descriptions = descriptions
        self._listed = listed
        layout, interface = contents.layout, edition.interface
        assets = layout.own("assets")
        hierarchies = {"hierarchy": contents.hierarchy}
        if contents.groups:
            hierarchies["systematic"] = contents.systematic
        self._trees = {name: Tree(each, edition, f"{assets}/{name}-{interface}/") for name, each in hierarchies.items()}
        self._tops: dict[str, list[str]] = {}
        for key in self._trees["hierarchy"].tops:
            self._tops.setdefault(contents.concepts[key].scheme, []).append(key)
        languages = index_languages(contents)
        self._indexes = {each: f"{layout.own('alphabetical')}/{_index_name(each)}/" for each in languages}
        own_index = self._indexes[interface if interface in contents.full_languages else languages[0]]
        tabs = {"about": "", **{name: f"{layout.own(name)}/" for name in self._trees}, "alphabetical": href(own_index)}
        (other,) = set(INTERFACES) - {interface}
        self._common = {
            "edition": edition,
            "interface": interface,
            "file": edition.file,
            "words": edition.words["page"],
            "other": other,
            "other_file": "index.html" if other == contents.interface else f"{other}.html",
            "other_name": wording(other)["page"]["own_name"],
            "assets": assets,
            "menu": [(name, folder, edition.words["tab"][name]) for name, folder in tabs.items()],
            "published": contents.today.isoformat(),
            "syntaxes": downloads.BESIDE_EACH_PAGE,
            "link": edition.link,
            "embedded": "",
        }

    def front(self, embedded: str, offered: list[downloads.Download]) -> Files:
        contents, edition = self._contents, self.edition
        scheme, layout = contents.scheme, contents.layout
        described = self._article(scheme) if scheme else Article([], [], [], [])
        described.sections = [each for each in described.sections if each.name != "top"]
        if len(contents.schemes) > 1:
            sources = [Reference(key) for key in edition.ordered(each.key for each in contents.schemes)]
            described.facts.append(Section("schemes", edition.words["link"]["schemes"], references=sources))
        lead = [text for each in described.sections + described.facts if _is_lead(each) for text in each.texts]
        facts = [each for each in described.sections + described.facts if not _is_lead(each)]
        yield from self._long_lists(scheme.key if scheme else "", facts)
        # A thesaurus with hundreds of tops is better entered by its groups.
        tops = {name: tree.tops for name, tree in self._trees.items() if tree.tops}
        entrance = next((name for name, keys in tops.items() if len(keys) <= _TOPS_IN_FRONT), next(iter(tops), ""))
        yield self._page(
            "front.html",
            "",
            tab="about",
            embedded=embedded,
            kind=edition.words["scheme"][scheme.kind] if scheme and scheme.kind and scheme.labels else "",
            uri=self._uri(scheme.key) if scheme else "",
            lead=lead,
            facts=facts,
            translations=described.translations,
            counts=[(edition.words["count"][name], total) for name, total in contents.counts().items() if total],
            terms=[
                (each, contents.terms[each, LabelRole.PREFERRED], contents.terms[each, LabelRole.ALTERNATIVE])
                for each in contents.languages
            ],
            entrance=entrance,
            entrance_folder=f"{layout.own(entrance)}/",
            tops=tops.get(entrance, [])[:_TOPS_IN_FRONT],
            top_count=len(tops.get(entrance, [])),
            downloads=[(each.syntax, each.path, file_size(each.size, edition.interface)) for each in offered],
            machines={
                "void": layout.own("void.ttl"),
                "ontology": downloads.ontology_path(layout),
                "skosmos": layout.own("skosmos.ttl"),
                "sitemap": layout.own("sitemap.xml"),
            },
        )

    def entry(self, item: Scheme | Entry, embedded: str) -> Files:
        contents, key = self._contents, item.key
        described = self._article(item)
        yield from self._long_lists(key, described.referrals + described.sections + described.facts)
        tab = "systematic" if key in contents.groups else "hierarchy" if key in contents.concepts else ""
        tree = self._trees.get(tab)
        paths, more_paths = tree.hierarchy.paths(key) if tree else ([], False)
        trail = tree.trail(key, paths[0] if paths else None) if tree else []
        yield self._page(
            "entry.html",
            contents.layout.homes[key],
            tab=tab,
            embedded=embedded,
            name=self.edition.names[key],
            kind=self._kind(item),
            notations=item.notations if isinstance(item, Entry) else [],
            uri=self._uri(key),
            article=described,
            paths=paths,
            more_paths=more_paths,
            tree=tree,
            trail=json.dumps(trail, separators=(",", ":")) if trail else "",
        )

    def trees(self) -> Files:
        for name, tree in self._trees.items():
            yield from tree.files()
            for pager, tops in _paged(f"{self._contents.layout.own(name)}/", tree.tops):
                yield self._page("tree.html", pager.of(pager.number), tab=name, tree=tree, tops=tops, pager=pager)

    def indexes(self, indexes: dict[str, list[list[Letter]]]) -> Files:
        for language, pages in indexes.items():
            first = Pager(self._indexes[language], 1, len(pages))
            bar = [
                (each.letter, first.of(place))
                for place, letters in enumerate(pages, 1)
                for each in letters
                if not each.continued
            ]
            for place, letters in enumerate(pages, 1):
                yield self._page(
                    "alphabet.html",
                    first.of(place),
                    tab="alphabetical",
                    language=language,
                    indexes=self._indexes,
                    bar=bar,
                    letters=letters,
                    pager=first._replace(number=place),
                    anchor=lambda letter: f"letter-{ord(letter[0]):x}",
                )

    def signpost(self, folder: str, junction: Junction, embedded: str) -> Files:
        keys = self.edition.ordered(each.key for each in junction.arrivals)
        shown = [(key, self._contents.uris[key]) for key in keys[:LINKS_A_PAGE]]
        yield self._page("signpost.html", folder, listed=False, tab="", embedded=embedded, shown=shown, total=len(keys))

    def _article(self, item: Scheme | Entry) -> Article:
        tops = self._tops.get(item.key, []) if isinstance(item, Scheme) else []
        return article(item, self._descriptions.statements(item.key), self.edition, tops)

    def _uri(self, key: str) -> str:
        """Empty for a blank node, and for a source that the RDF does not describe."""
        uri = self._contents.uris[key]
        return uri if self._descriptions.statements(key) and not uri.startswith("_:") else ""

    def _kind(self, item: Scheme | Entry) -> str:
        if isinstance(item, Scheme):
            return self.edition.words["scheme"][item.kind or SchemeKind.OTHER]
        usual = {Group: EntryKind.SYSTEMATIC_GROUP, Ascriptor: EntryKind.ASCRIPTOR}
        return self.edition.words["entry"][item.kind or usual.get(type(item), EntryKind.OTHER)]

    def _long_lists(self, key: str, sections: list[Section]) -> Files:
        """Move each list that is too long to pages of its own, and leave its start in the section."""
        for section in sections:
            if len(section.references) > LINKS_A_PAGE:
                folder = f"{self._contents.layout.own('lists')}/{slug(self._contents.uris[key])}-{section.name}/"
                for pager, references in _paged(folder, section.references):
                    part = Section(section.name, section.title, references=list(references))
                    yield self._page("list.html", pager.of(pager.number), tab="", owner=key, part=part, pager=pager)
                section.whole = folder, len(section.references)
                section.references = section.references[: LINKS_A_PAGE // 4]

    def _page(self, form: str, folder: str, listed: bool = True, **facts: Any) -> tuple[str, str]:
        path = folder + self.edition.file
        if listed:
            self._listed.append(path)
        routes = folder in self._contents.layout.junctions
        return path, template(form).render(self._common, root=to_root(folder), routes=routes, **facts)


def _paged(folder: str, items: Sequence[Any]) -> Iterator[tuple[Pager, Sequence[Any]]]:
    starts = range(0, max(len(items), 1), LINKS_A_PAGE)
    for place, start in enumerate(starts, 1):
        yield Pager(folder, place, len(starts)), items[start : start + LINKS_A_PAGE]


def _index_name(language: str) -> str:
    """A folder's name for a language, which may be `con` or `nul`, or anything at all."""
    return language if len(language) == 2 and language.isascii() and language.isalpha() else slug(language or "und")


def _is_lead(section: Section) -> bool:
    return section.name in ("description", "definition", "property-description")
