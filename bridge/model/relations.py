"""What becomes of a pattern's relations when an edit has deleted some of their members."""

from bridge.model.pattern import Relation, Unit
from bridge.run import Run


def dissolve_broken_relations(
    relations: list[Relation], bereft: list[Relation], run: Run, field: str
) -> list[Relation]:
    """The relations that still say something. `bereft` are those that have lost a member.

    A link needs two members and a weight needs one. Whoever is left of a dissolved relation takes its place.
    """
    if not bereft:
        return relations
    holders: dict[int, list[Relation]] = {}
    for relation in relations:
        for member in relation.members:
            holders.setdefault(id(member), []).append(relation)
    dissolved: set[int] = set()
    for relation in bereft:
        rest = ", ".join(f"«{each}»" if isinstance(each, Unit) else "another relation" for each in relation.members)
        what = f"the relation of {rest}" if rest else "a relation"
        run.warn("link-dropped", f"a member of {what} was deleted, so the link to it is dropped", field)
    pending = list(bereft)
    while pending:
        relation = pending.pop()
        if id(relation) in dissolved or len(relation.members) >= (2 if relation.weight is None else 1):
            continue
        dissolved.add(id(relation))
        heirs = [each for each in relation.members if id(each) not in dissolved]
        for holder in holders.get(id(relation), []):
            holder.members = [one for each in holder.members for one in (heirs if each is relation else [each])]
            for heir in heirs:
                holders[id(heir)].append(holder)
            pending += [] if heirs else [holder]
    return [relation for relation in relations if id(relation) not in dissolved]
