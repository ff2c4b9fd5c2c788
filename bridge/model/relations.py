"""What becomes of a pattern's relations when an edit has deleted some of their members."""

from bridge.messages import Message, join_messages
from bridge.model.pattern import Relation, Unit
from bridge.run import Run


def dissolve_broken_relations(
    relations: list[Relation], broken: list[Relation], run: Run, field: str
) -> list[Relation]:
    """The relations that still say something. `broken` are those of them that have lost a member; each gets a warning.

    A link needs two members and a weight needs one. Where a relation is dissolved, its remaining members take
    its place in any relation that held it.
    """
    if not broken:
        return relations
    holders: dict[int, list[Relation]] = {}
    for relation in relations:
        for member in relation.members:
            holders.setdefault(id(member), []).append(relation)
    for relation in broken:
        run.warn("link-dropped", _describe_loss(relation), field)
    dissolved: set[int] = set()
    pending = list(broken)
    while pending:
        relation = pending.pop()
        least_members = 2 if relation.weight is None else 1
        if id(relation) in dissolved or len(relation.members) >= least_members:
            continue
        dissolved.add(id(relation))
        remaining = [member for member in relation.members if id(member) not in dissolved]
        for holder in holders.get(id(relation), []):
            _replace_member(holder, relation, remaining)
            for member in remaining:
                holders[id(member)].append(holder)
            if not remaining:
                pending.append(holder)
    return [relation for relation in relations if id(relation) not in dissolved]


def _replace_member(holder: Relation, old: Relation, new: list[Unit | Relation]) -> None:
    members: list[Unit | Relation] = []
    for member in holder.members:
        members += new if member is old else [member]
    holder.members = members


def _describe_loss(relation: Relation) -> Message:
    if not relation.members:
        return Message("a member of a relation was deleted, so the link to it is dropped")
    rest = [f"«{member}»" if isinstance(member, Unit) else Message("another relation") for member in relation.members]
    return Message(
        "a member of the relation of {rest} was deleted, so the link to it is dropped", rest=join_messages(", ", rest)
    )
