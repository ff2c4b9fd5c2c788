"""See-also tracings (MARC 21 5XX) as links. The field travels as residue, since a link has no room for its text;
where it gives the URI of its target, that is a `skos:related` too."""

from bridge.carriers.rdf.iris import is_absolute
from bridge.model import templates, term_details
from bridge.model.graph import Literal, Node
from bridge.model.record import Field
from bridge.model.residue import Residue
from bridge.run import Run


def target_of(residue: Residue) -> Node:
    """The URI in a tracing's `$0`, which names the authority; empty for any other residue."""
    if residue.format != "marc21" or len(residue.name) != 3 or not residue.name.startswith("5"):
        return ""
    field = Field(residue.name, templates.line_to_field(residue.value))
    values = (value.removeprefix("(uri)").strip() for code, value in field.subfields() if code == "0")
    return next((each for each in values if each.startswith(("http://", "https://")) and is_absolute(each)), "")


def reconciled(
    carried: list[Residue], links: list[Node | Literal], run: Run
) -> tuple[list[Residue], list[Node | Literal]]:
    """The residue less the tracings whose link has been deleted, and the links that no tracing accounts for."""
    linked, traced = set(links), set()
    standing = []
    for each in carried:
        target = target_of(each)
        if target and target not in linked:
            term_details.warn_of_stale_residue(f"`{each.name} {each.value}`", "any skos:related", run)
        else:
            standing.append(each)
            traced.add(target)
    return standing, [link for link in links if link not in traced]
