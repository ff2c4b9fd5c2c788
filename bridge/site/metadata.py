"""The files that tell software about the site: a VoID description, a Skosmos vocabulary entry and a sitemap."""

import re
from urllib.parse import quote

from bridge.carriers.rdf import turtle
from bridge.carriers.rdf.namespaces import DCTERMS, ISOTHES, PREFIXES, SKOS, TYPE
from bridge.model.graph import Graph, Literal
from bridge.model.kinds import LabelRole
from bridge.run import Run
from bridge.site.addresses import SiteLayout
from bridge.site.contents import SiteContents
from bridge.site.downloads import RDF_FORMATS, Download
from bridge.site.linked_data import LinkedData
from bridge.site.rendering import TextFiles, render_template
from bridge.site.wording import load_wording

URLS_PER_SITEMAP = 40_000  # the protocol allows 50,000 in 50 MB

_PROPERTIES_COPIED_TO_VOID = [
    DCTERMS + name for name in ("description", "creator", "publisher", "license", "rights", "rightsHolder")
]


def render_descriptions(
    contents: SiteContents, linked_data: LinkedData, offered: list[Download], run: Run
) -> TextFiles:
    """`void.ttl` and `skosmos.ttl`. `offered` is the downloads that could be made."""
    layout, scheme = contents.layout, contents.main_scheme
    void_file = layout.choose_free_name("void.ttl")
    shared = {
        "term": lambda value: turtle.serialize_term(value, run),
        "literal": lambda text: turtle.serialize_term(Literal(text), run),
        "url": layout.url,
        "titles": _list_titles(contents),
        "scheme": contents.uris[scheme.key] if scheme else "",
        "space": contents.find_uri_space(),
        "dumps": [layout.url + quote(download.path) for download in offered if download.format in RDF_FORMATS],
    }
    void = _collect_void_variables(contents, linked_data) | {"document": layout.url + void_file}
    yield void_file, render_template("void.ttl", shared | void)
    skosmos = _collect_skosmos_variables(contents, linked_data.graph)
    yield layout.choose_free_name("skosmos.ttl"), render_template("skosmos.ttl", shared | skosmos)


def _list_titles(contents: SiteContents) -> list[Literal]:
    """The main scheme's preferred labels, or else the interface's word for a vocabulary."""
    labels = contents.main_scheme.labels if contents.main_scheme else []
    titles = [Literal(label.text, label.language) for label in labels if label.role is LabelRole.PREFERRED]
    interface = contents.default_interface
    return titles or [Literal(load_wording(interface)["page"]["untitled"], interface)]


def _collect_void_variables(contents: SiteContents, linked_data: LinkedData) -> dict[str, object]:
    descriptions = linked_data.graph.values()
    properties = {name for statements in descriptions for name, _ in statements}
    about_scheme = linked_data.get_statements(contents.main_scheme.key) if contents.main_scheme else []
    return {
        "today": contents.today.isoformat(),
        "copied_statements": [
            (name, value)
            for name, value in about_scheme
            if name in _PROPERTIES_COPIED_TO_VOID and not str(value).startswith("_:")
        ],
        "example": next((contents.uris[key] for key in contents.concepts), ""),
        "namespaces": [iri for iri in PREFIXES.values() if any(name.startswith(iri) for name in properties)],
        "triples": sum(len(set(statements)) for statements in descriptions),
        "subjects": sum(map(bool, descriptions)),
        "concepts": sum((TYPE, SKOS + "Concept") in statements for statements in descriptions),
    }


def _collect_skosmos_variables(contents: SiteContents, graph: Graph) -> dict[str, object]:
    interface = contents.default_interface
    classes = {value for statements in graph.values() for name, value in statements if name == TYPE}
    languages = [language for language in contents.index_languages if language] or [interface]
    return {
        "short_name": _choose_short_name(contents.layout.url),
        "languages": languages,
        "default_language": interface if interface in contents.full_languages else languages[0],
        "has_groups": bool(contents.groups),
        "group_class": "isothes:ConceptGroup" if ISOTHES + "ConceptGroup" in classes else "skos:Collection",
        "has_arrays": ISOTHES + "ThesaurusArray" in classes,
        "is_classification": contents.is_classification,
    }


def _choose_short_name(site_url: str) -> str:
    """The last segment of the site's address, if Skosmos can put it in addresses of its own; else `vocabulary`."""
    last_segment = site_url.rstrip("/").rpartition("/")[2].replace(".", "-")
    return last_segment if re.fullmatch("[A-Za-z0-9_-]+", last_segment) else "vocabulary"


def render_sitemap(layout: SiteLayout, page_paths: list[str]) -> TextFiles:
    """`sitemap.xml`. For a very large site it is an index, and the pages are listed in `sitemap-partN.xml`."""
    site_url = quote(layout.url, safe="%/:@!$&'()*+,;=[]")
    urls = [site_url + quote(path.removesuffix("index.html")) for path in page_paths]
    main_file = layout.choose_free_name("sitemap.xml")
    if len(urls) <= URLS_PER_SITEMAP:
        yield main_file, _render_url_set(urls)
        return
    part_urls = []
    for number, start in enumerate(range(0, len(urls), URLS_PER_SITEMAP), 1):
        # A sitemap may list only what lies in its own folder or below, so the parts stand at the top too.
        part_file = layout.choose_free_name(f"sitemap-part{number}.xml")
        part_urls.append(site_url + part_file)
        yield part_file, _render_url_set(urls[start : start + URLS_PER_SITEMAP])
    yield main_file, render_template("sitemap.xml", {"whole": "sitemapindex", "part": "sitemap", "urls": part_urls})


def _render_url_set(urls: list[str]) -> str:
    return render_template("sitemap.xml", {"whole": "urlset", "part": "url", "urls": urls})
