"""When two headings are the same or nearly so, and the id and URI that the same heading always gets."""

import re
from hashlib import blake2b

from bridge.headings.marc_fields import heading_to_field
from bridge.headings.repairs import LONGEST_HEADING, compose_characters
from bridge.model.graph import percent_encode
from bridge.model.heading import Heading
from bridge.model.record import DELIMITER
from bridge.model.spelling import fold_spelling

SCHEME_NAME = "names"
"""The last segment of the URI of the concept scheme that holds headings."""
DERIVED_ID = re.compile("gb[0-9a-f]{16}")

_NOT_IN_URI = re.compile(r"[^\w-]")
_SIGNS = re.compile(r"(?<=\d)(?P<between_figures>[\W_]++)(?=\d)|[\W_]++")


def make_comparison_keys(heading: Heading) -> tuple[str, str]:
    """An exact key, which equal headings share, and a loose key, which ignores case, ё, blanks and punctuation.

    Headings that came with different ids, URIs, variants or residue have different exact keys.
    """
    field_key = _build_field_key(heading)
    exact = "\n".join([field_key, heading.id, heading.uri])
    if heading.variants or heading.residue:
        exact += repr((heading.variants, heading.residue))
    tag_digits = field_key[:2]
    return exact, tag_digits + _strip_signs(fold_spelling(heading.label[:LONGEST_HEADING]))


def derive_id(heading: Heading) -> str:
    """An id that depends on the heading alone, so that it is the same in every file and on every run."""
    return "gb" + blake2b(_build_field_key(heading).encode(errors="replace"), digest_size=8).hexdigest()


def mint_uri(heading: Heading, base: str) -> str:
    """`BASE/names/ID`, the URI for a heading that has none of its own. Blanks in an id are only padding."""
    name = "".join(heading.id.split()) or derive_id(heading)
    name = name.encode(errors="replace").decode()  # a lone surrogate has no bytes to percent-encode
    return f"{base}{SCHEME_NAME}/{_NOT_IN_URI.sub(percent_encode, name)}"


def _build_field_key(heading: Heading) -> str:
    """The heading's authority field as one string, less the tag's first digit: `001 $aГоголь, Н.В.` for a 100 1#."""
    field = heading_to_field(heading, authority=True)
    return compose_characters(field.tag[1:] + field.text.replace(DELIMITER, "$"))


def _strip_signs(text: str) -> str:
    """Remove blanks and punctuation. Between figures one blank stays, to tell «ГОСТ 7.1» from «ГОСТ 71»."""
    return _SIGNS.sub(lambda signs: " " if signs["between_figures"] else "", text)
