"""When two headings are the same or nearly so, and the id and URI that the same heading always gets."""

import re
from hashlib import blake2b

from bridge.headings.coding import to_field
from bridge.headings.repairs import LONGEST_HEADING, composed
from bridge.model.heading import Heading
from bridge.model.record import DELIMITER
from bridge.model.spelling import fold_spelling

SCHEME_NAME = "names"
DERIVED_ID = re.compile("gb[0-9a-f]{16}")

_NOT_IN_URI = re.compile(r"[^\w-]")
_NOT_SPELLING = re.compile(r"(?<=\d)([\W_]++)(?=\d)|[\W_]++")


def identity(heading: Heading) -> tuple[str, str]:
    """A key that equal headings share, and one that they share with headings that differ only in spelling.

    Headings that came with different ids, or say different things of one name, are never equal.
    """
    coded = _coded(heading)
    exact = "\n".join([coded, heading.id, heading.uri])
    if heading.variants or heading.residue:
        exact += repr((heading.variants, heading.residue))
    # Signs count only between figures, where they tell ГОСТ 7.1 from ГОСТ 71.
    return exact, coded[:2] + _NOT_SPELLING.sub(
        lambda sign: " " if sign[1] else "", fold_spelling(heading.label[:LONGEST_HEADING])
    )


def derived_id(heading: Heading) -> str:
    """An id that depends on the heading alone, so that it is the same in every file and on every run."""
    return "gb" + blake2b(_coded(heading).encode(errors="replace"), digest_size=8).hexdigest()


def minted_uri(heading: Heading, base: str) -> str:
    """Where a heading with no URI of its own goes under a base. Blanks in an id are only padding."""
    name = "".join(heading.id.split()) or derived_id(heading)
    return f"{base}{SCHEME_NAME}/" + _NOT_IN_URI.sub(_percent_encoded, name)


def _percent_encoded(match: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in match[0].encode(errors="replace"))


def _coded(heading: Heading) -> str:
    field = to_field(heading, authority=True)
    return composed(field.tag[1:] + field.text.replace(DELIMITER, "$"))
