"""Settings for nginx and Apache, with which a URI answers in the format that the `Accept` header likes best."""

import re
from urllib.parse import quote

from bridge.site.addresses import SiteLayout
from bridge.site.downloads import DOWNLOAD_FORMATS, FORMATS_BESIDE_EACH_PAGE
from bridge.site.rendering import TextFiles, render_template

_LONGEST_PATTERN = 3_500  # nginx refuses a word of 4,096 bytes


def render_server_settings(layout: SiteLayout) -> TextFiles:
    """`nginx.conf` and `.htaccess`: content negotiation, and redirects for the URIs that no folder can stand for."""
    site_path = quote(layout.path.encode(errors="surrogateescape"))
    site_pattern = _path_to_pattern(layout.path)
    redirects = []
    for path, key in layout.redirects.items():
        pattern = _path_to_pattern(path)
        if len(site_pattern) + len(pattern) <= _LONGEST_PATTERN:
            redirects.append((pattern, site_path + quote(layout.folders[key])))
    variables = {
        "path": site_path,
        "location": layout.path.encode(errors="replace").decode().replace("\\", "\\\\").replace('"', '\\"'),
        "path_pattern": site_pattern,
        "redirects": redirects,
        "best_type": _build_accept_pattern(),
        "negotiated": FORMATS_BESIDE_EACH_PAGE,
        "types": {download_format.extension: download_format.media_type for download_format in DOWNLOAD_FORMATS},
    }
    yield layout.choose_free_name("nginx.conf"), render_template("nginx.conf", variables)
    yield ".htaccess", render_template("htaccess.conf", variables)


def _build_accept_pattern() -> str:
    """A pattern whose one group catches the type with the highest quality (RFC 9110 §12.5.1), to one decimal place.

    Neither server can compare numbers here, so the alternatives try each quality in turn, from 1 down.
    """
    rdf_types = [rdf_format.media_type for rdf_format in FORMATS_BESIDE_EACH_PAGE]
    any_type = "|".join(["text/html", "application/xhtml+xml", *rdf_types]).replace("+", "[+]")
    full_quality = "(?![^,]*;[ ]*q=0)"
    lower_qualities = [f"[^,]*;[ ]*q=0[.]{decimals}" for decimals in [*"987654321", "0+[1-9]"]]
    return "^(?|" + "|".join(f".*?({any_type}){quality}" for quality in [full_quality, *lower_qualities]) + ")"


def _path_to_pattern(path: str) -> str:
    """A pattern for the path's bytes. Each byte that could mean something in a server's settings is a hex escape."""
    data = path.encode(errors="surrogateescape")
    return re.sub(rb"[^0-9A-Za-z/_-]", lambda match: b"\\x%02X" % ord(match[0]), data).decode()
