import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge import BridgeError
from bridge.site.addresses import SiteLayout, base_to_site_url
from tests.site.sites import BASE


def layout(*names, base=BASE):
    return SiteLayout(base, {name: base + name for name in names})


@pytest.mark.parametrize(
    ("base", "url"),
    [
        ("https://example.org/t/", "https://example.org/t/"),
        ("https://example.org/", "https://example.org/"),
        ("https://example.org/t#", "https://example.org/t/"),
        ("https://example.org/t/#", "https://example.org/t/"),
        ("https://example.org#", "https://example.org/"),
        ("https://example.org/t/id:", "https://example.org/t/"),
    ],
)
def test_the_site_is_served_where_the_base_leads(base, url):
    assert base_to_site_url(base) == url


@pytest.mark.parametrize("base", ["", "urn:x:", "file:///srv/t/", "https://example.org/?id=/"])
def test_a_base_that_is_no_web_address_is_refused(base):
    with pytest.raises(BridgeError, match="must be the web address of the site"):
        base_to_site_url(base)


@pytest.mark.parametrize(
    ("name", "folder"),
    [("вода", "вода/"), ("%D0%B2", "в/"), ("20.15", "20.15/"), ("a/b", "a/b/"), ("a/", "a/"), ("a#it", "a/")],
)
def test_a_page_lies_where_a_server_looks_for_its_uri(name, folder):
    assert layout(name).folders == {name: folder}


def test_our_own_names_give_way_to_a_concepts():
    taken = layout("Assets", "assets-2/x", "sitemap.xml")
    assert [taken.choose_free_name(name) for name in ("assets", "sitemap.xml", "lists")] == [
        "assets-3",
        "sitemap-2.xml",
        "lists",
    ]


def test_names_that_differ_only_in_case_lie_elsewhere_behind_signposts():
    twins = layout("Polish", "polish")
    assert [home[:13] for home in twins.folders.values()] == ["pages/polish-", "pages/polish-"]
    assert {folder: junction.has_signpost for folder, junction in twins.junctions.items()} == {
        "Polish/": True,
        "polish/": True,
    }


@pytest.mark.parametrize(
    "name", ["..", "../../etc/x", "%2E%2E%2Fx", "a/./b", "en.html", "a/INDEX.TTL/b", "%00", "a%5Cb"]
)
def test_a_uri_cannot_lead_out_of_the_folder_or_onto_a_pages_file(name):
    placed = layout(name)
    assert re.fullmatch(r"pages/[\w-]+/", placed.folders[name])
    assert (placed.unreachable, placed.junctions) == ([name], {})


def test_a_page_outside_the_base_has_an_address_that_its_neighbours_do_not_change():
    uris = {"a": "http://vocabularies.unesco.org/thesaurus/concept10", "b": "https://example.org/tt/concept10"}
    assert SiteLayout(BASE, uris).outside == ["a", "b"]
    assert SiteLayout(BASE, uris).folders["a"] == SiteLayout(BASE, {"a": uris["a"]}).folders["a"]
    assert SiteLayout(BASE, uris).folders["a"].startswith("pages/concept10-")


_PIECES = ["a", "A", "я", ".", "/", "#", "?", "%2F", "%20", "%FF", ":", "con", "index.html", "pages", "x" * 130]


@given(st.lists(st.lists(st.sampled_from(_PIECES), max_size=4).map("".join), unique=True))
def test_any_uris_get_distinct_folders_that_windows_can_hold(names):
    homes = list(layout(*names).folders.values())
    assert len({home.lower() for home in homes}) == len(names)
    for part in (part for home in homes for part in home.split("/")[:-1]):
        assert re.fullmatch(r"(?!con(\.|$))[\w-]([\w. -]*[\w-])?", part)
        assert len(part.encode()) <= 255
