"""Fills the Jinja templates, and writes JSON that is safe inside a script."""

import json
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from jinja2 import Environment

PACKAGE_FOLDER = Path(__file__).parent

TextFile = tuple[str, str]
"""A path in the site's folder, and the file's content."""
TextFiles = Iterator[TextFile]

_SCRIPT_ESCAPES = {"<": "\\u003c", ">": "\\u003e", "&": "\\u0026", "\u2028": "\\u2028", "\u2029": "\\u2029"}


def render_template(name: str, variables: Mapping[str, object]) -> str:
    """Fill a file of `templates/`. Values are escaped for HTML, except in `.conf` and `.ttl` files."""
    return _load_environment().get_template(name).render(variables)


def render_data_script(data: object) -> str:
    """A script that hands its data to `site.js`. A page opened from a disk may load scripts, but may not fetch JSON."""
    return f"bridgeData({escape_for_script(to_compact_json(data))});\n"


def to_compact_json(data: object) -> str:
    return json.dumps(data, ensure_ascii=False, separators=(",", ":"))


def escape_for_script(json_text: str) -> str:
    """The same JSON, with nothing in it that could end a script element or a line."""
    for character, escape in _SCRIPT_ESCAPES.items():
        json_text = json_text.replace(character, escape)
    return json_text


@cache
def _load_environment() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape

    return Environment(
        loader=FileSystemLoader(PACKAGE_FOLDER / "templates"),
        autoescape=select_autoescape(disabled_extensions=["conf", "ttl"], default=True),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )
