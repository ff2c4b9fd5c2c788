"""A heading as a concept. Its label and class say what it is; more is written only where they cannot."""

from collections import Counter

from bridge.carriers.rdf.iris import is_absolute
from bridge.carriers.rdf.namespaces import TYPE, expanded
from bridge.headings import notes, to_field
from bridge.headings.parsing import quietly
from bridge.headings.sameness import SCHEME_NAME, minted_uri
from bridge.model import templates, term_details
from bridge.model.graph import Literal, Node, Resource, Statement
from bridge.model.heading import Heading
from bridge.model.residue import Residue
from bridge.run import Run
from bridge.skos import residue
from bridge.skos.headings import terms, tracings

_LABELS = ("skos:prefLabel", "skos:altLabel")


def write(heading: Heading, run: Run) -> list[Resource]:
    subject = heading.uri if is_absolute(heading.uri) else minted_uri(heading, run.require_base_uri())
    if heading.uri and subject != heading.uri:
        run.warn("iri-repaired", f"{heading.uri!r} is not an absolute IRI; the heading is {subject}")
    _, label = _label(heading, terms.PREF_LABEL, terms.label_of(heading), run)
    statements: list[Statement] = [
        *((TYPE, each) for each in (terms.CONCEPT, terms.AUTHORITY, *terms.classes_of(heading, run))),
        (terms.PREF_LABEL, label),
        (terms.AUTHORITATIVE_LABEL, label),
    ]
    others = _variants(heading, subject, label, statements, run)
    if heading.id:
        statements.append((terms.IDENTIFIER, Literal(heading.id)))
    statements += _parts(heading, quietly(label.text, terms.kind_of(terms.classes_of(heading, run), run)), run)
    statements += [(terms.RELATED, target) for target in map(tracings.target_of, heading.residue) if target]
    others += _residue(heading, subject, statements, run)
    if all(predicate != terms.IN_SCHEME for predicate, _ in statements):
        scheme = (terms.base_of(subject) or run.require_base_uri()) + SCHEME_NAME
        statements.append((terms.IN_SCHEME, scheme))
        return [Resource(scheme, terms.SCHEME_STATEMENTS, shared=True), _resource(subject, statements), *others]
    return [_resource(subject, statements), *others]


def _variants(heading: Heading, subject: Node, preferred: Literal, out: list[Statement], run: Run) -> list[Resource]:
    """Each is an altLabel. One of which there is more to say is also a MADS variant, where that is said."""
    labels = [_label(each, terms.ALT_LABEL, terms.label_of(each, heading), run) for each in heading.variants]
    uses = Counter([preferred.text, *(label.text for _, label in labels)])
    resources = []
    for place, (variant, (predicate, label)) in enumerate(zip(heading.variants, labels, strict=True), 1):
        if label != preferred:  # SKOS S13
            out.append((predicate, label))
        node, classes = terms.variant_node(subject, place), terms.classes_of(variant, run)
        kind = terms.kind_of(classes, run)
        said = _parts(variant, terms.latin_form(heading, label.text, kind) or quietly(label.text, kind), run)
        resources += _residue(variant, node, said, run)
        if said or uses[label.text] > 1 or classes != terms.classes_of(heading, run):
            out.append((terms.HAS_VARIANT, node))
            types = [(TYPE, each) for each in (terms.VARIANT, *classes)]
            resources.append(_resource(node, [*types, (terms.VARIANT_LABEL, label), *said]))
    return resources


def _label(heading: Heading, predicate: str, usual: Literal, run: Run) -> tuple[str, Literal]:
    """The label as the source's graph had it, if it still says the same; else in the standard's form."""
    for each in filter(_is_own_label, heading.residue):
        triple = residue.residue_to_triple(each, "")
        if triple and isinstance(label := triple.statements[0][1], Literal):
            read = quietly(label.text, heading.kind)
            if label.text == usual.text or (read and read.parts == heading.parts):
                return triple.statements[0][0], label
        term_details.warn_of_stale_residue(f"`{each.value}`", f"«{heading.label}»", run)
    return predicate, usual


def _is_own_label(each: Residue) -> bool:
    return each.format == residue.RDF_FORMAT and each.name in _LABELS and each.value.startswith('"')


def _parts(heading: Heading, read: Heading | None, run: Run) -> list[Statement]:
    """The heading's coding, unless its label is `read` the same way without it."""
    if (read and (read.kind, read.parts) == (heading.kind, heading.parts)) or not run.keeps("subfields"):
        return []
    field = to_field(heading, authority=True)
    return [(terms.PARTS, Literal(f"{field.tag} {templates.field_to_line(field.text)}"))]


def _residue(heading: Heading, subject: Node, out: list[Statement], run: Run) -> list[Resource]:
    """Puts notes, its own triples and other formats' residue in `out`, and returns the triples of other subjects."""
    others: dict[Node, list[Statement]] = {}
    carried = []
    for each in heading.residue:
        if note := notes.opened(each, run):
            out.append((expanded(run.mapping("headings")["notes"][note[0]]["property"]), Literal(*note[1:])))
        elif _is_own_label(each):
            continue
        elif triple := residue.residue_to_triple(each, subject):
            (out if triple.subject == subject else others.setdefault(triple.subject, [])).extend(triple.statements)
        elif run.keeps(each.name):
            carried.append(each)
    out += residue.residue_to_statements(carried)
    return [_resource(*each) for each in others.items()]


def _resource(subject: Node, statements: list[Statement]) -> Resource:
    return Resource(subject, list(dict.fromkeys(statements)))
