"""What tells software about the site: a VoID description, a Skosmos vocabulary entry and a sitemap."""

import re
from collections.abc import Iterator
from urllib.parse import quote

from bridge.carriers.rdf import turtle
from bridge.carriers.rdf.namespaces import DCTERMS, ISOTHES, PREFIXES, SKOS, TYPE
from bridge.model.graph import Literal, Node
from bridge.model.kinds import LabelRole
from bridge.run import Run
from bridge.site.addresses import href
from bridge.site.alphabet import index_languages
from bridge.site.contents import Contents
from bridge.site.descriptions import Descriptions
from bridge.site.downloads import RDF_SYNTAXES, Download
from bridge.site.rendering import template
from bridge.site.wording import wording

URLS_A_SITEMAP = 40_000  # the protocol allows 50,000 in 50 MB

_COPIED = [DCTERMS + name for name in ("description", "creator", "publisher", "license", "rights", "rightsHolder")]


def files(
    contents: Contents, descriptions: Descriptions, downloads: list[Download], pages: list[str], run: Run
) -> Iterator[tuple[str, str]]:
    layout, scheme, graph = contents.layout, contents.scheme, descriptions.graph

    def term(value: Node | Literal) -> str:
        return turtle.term(value, run)

    statements = [each for listed in graph.values() for each in listed]
    used = {name for name, _ in statements}
    types = {value for name, value in statements if name == TYPE}
    stated = descriptions.statements(scheme.key) if scheme else []
    labels = [label for label in (scheme.labels if scheme else ()) if label.role is LabelRole.PREFERRED]
    titles = [Literal(label.text, label.language) for label in labels]
    languages = [each for each in index_languages(contents) if each] or [contents.interface]
    facts = {
        "term": term,
        "literal": lambda text: term(Literal(text)),
        "url": layout.url,
        "document": layout.url + layout.own("void.ttl"),
        "today": contents.today.isoformat(),
        "titles": titles or [Literal(wording(contents.interface)["page"]["untitled"], contents.interface)],
        "stated": [(name, value) for name, value in stated if name in _COPIED and not str(value).startswith("_:")],
        "scheme": contents.uris[scheme.key] if scheme else "",
        "space": contents.uri_space(),
        "example": next((contents.uris[key] for key in contents.concepts), ""),
        "triples": sum(len(set(listed)) for listed in graph.values()),
        "subjects": sum(map(bool, graph.values())),
        "concepts": sum((TYPE, SKOS + "Concept") in listed for listed in graph.values()),
        "namespaces": [iri for iri in PREFIXES.values() if any(name.startswith(iri) for name in used)],
        "dumps": [layout.url + href(each.path) for each in downloads if each.syntax in RDF_SYNTAXES],
        "languages": languages,
        "default_language": contents.interface if contents.interface in contents.full_languages else languages[0],
        "short_name": _short_name(layout.url),
        "group_class": "isothes:ConceptGroup" if ISOTHES + "ConceptGroup" in types else "skos:Collection",
        "has_groups": bool(contents.groups),
        "has_arrays": ISOTHES + "ThesaurusArray" in types,
        "is_classification": contents.is_classification,
    }
    yield layout.own("void.ttl"), template("void.ttl").render(facts)
    yield layout.own("skosmos.ttl"), template("skosmos.ttl").render(facts)
    yield from _sitemaps(contents, pages)


def _short_name(url: str) -> str:
    """The last part of the site's address, if Skosmos can put it in addresses of its own."""
    last = url.rstrip("/").rpartition("/")[2].replace(".", "-")
    return last if re.fullmatch("[A-Za-z0-9_-]+", last) else "vocabulary"


def _sitemaps(contents: Contents, pages: list[str]) -> Iterator[tuple[str, str]]:
    layout, sitemap = contents.layout, template("sitemap.xml")
    url = quote(layout.url, safe="%/:@!$&'()*+,;=[]")
    urls = [url + href(page.removesuffix("index.html")) for page in pages]
    if len(urls) <= URLS_A_SITEMAP:
        yield layout.own("sitemap.xml"), sitemap.render(whole="urlset", part="url", urls=urls)
        return
    # A sitemap may list only what lies in its own folder or below, so the parts stand at the top too.
    parts = []
    for number, start in enumerate(range(0, len(urls), URLS_A_SITEMAP), 1):
        parts.append(layout.own(f"sitemap-part{number}.xml"))
        yield parts[-1], sitemap.render(whole="urlset", part="url", urls=urls[start : start + URLS_A_SITEMAP])
    yield (
        layout.own("sitemap.xml"),
        sitemap.render(whole="sitemapindex", part="sitemap", urls=[url + each for each in parts]),
    )
