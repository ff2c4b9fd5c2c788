"""Cycles, ancestry and connected parts of a network of links. Nothing recurses, so depth is no obstacle."""

from collections.abc import Iterable, Iterator

_FEW_PARENTS = 16


class Partition:
    """Nodes in disjoint sets."""

    def __init__(self, pairs: Iterable[tuple[str, str]] = ()) -> None:
        self._next: dict[str, str] = {}
        for one, other in pairs:
            one, other = self.representative(one), self.representative(other)
            if one != other:
                self._next[other] = one

    def representative(self, node: str) -> str:
        root = node
        while root in self._next:
            root = self._next[root]
        while node != root:
            self._next[node], node = root, self._next[node]
        return root

    def __bool__(self) -> bool:
        return bool(self._next)


class Hierarchy:
    """Says whether one node stands above another, without listing every node's ancestors.

    Each cycle is shrunk to one vertex. A vertex's deepest parent is its parent in a tree, where ancestry
    is a comparison of two numbers; only the other parents need a search, and most of that is pruned.
    """

    def __init__(self, links: Iterable[tuple[str, str]]) -> None:
        """`links` are (narrower, broader)."""
        self.parents: dict[str, dict[str, None]] = {}
        for lower, upper in links:
            self.parents.setdefault(lower, {})[upper] = None
            self.parents.setdefault(upper, {})
        self._members = list(_find_strong_components(self.parents))
        self._vertex = {node: vertex for vertex, members in enumerate(self._members) for node in members}
        self._above = [
            list({self._vertex[upper] for node in members for upper in self.parents[node]} - {vertex})
            for vertex, members in enumerate(self._members)
        ]
        self._number_vertices()

    def cycles(self) -> list[list[str]]:
        """Each set of two or more nodes that stand above one another, by one of the circles through it."""
        return [self._find_circle(members[0]) for members in self._members if len(members) > 1]

    def is_above(self, upper: str, lower: str) -> bool:
        if upper not in self._vertex or lower not in self._vertex:
            return False
        top, bottom = self._vertex[upper], self._vertex[lower]
        if top == bottom:
            return len(self._members[top]) > 1 or upper in self.parents[upper]
        return self._reaches(top, bottom)

    def redundant_parents(self, node: str) -> list[str]:
        """The node's parents that also stand above another of its parents. A link within a cycle is never one."""
        own = self._vertex[node]
        parents = {parent: self._vertex[parent] for parent in self.parents[node] if self._vertex[parent] != own}
        vertices = set(parents.values())
        if len(vertices) > _FEW_PARENTS:
            higher = self._find_ancestors(vertices)
        else:
            higher = {top for top in vertices if any(self._reaches(top, other) for other in vertices - {top})}
        return [parent for parent, vertex in parents.items() if vertex in higher]

    def _number_vertices(self) -> None:
        """Number the tree so that a vertex's descendants have the numbers from its `place` to `place + size`.

        Vertices come parents first, so two passes in each direction stand in for a walk of the tree.
        """
        count = len(self._above)
        depth, fork, tree_parent = [0] * count, [-1] * count, [-1] * count
        for vertex, above in enumerate(self._above):
            if above:
                parent = tree_parent[vertex] = max(above, key=depth.__getitem__)
                depth[vertex] = depth[parent] + 1
                fork[vertex] = vertex if len(above) > 1 else fork[parent]
        size = [1] * count + [0]  # the extra place, -1, is the parent of every root
        for vertex in reversed(range(count)):
            size[tree_parent[vertex]] += size[vertex]
        place, free = [0] * count, [0] * (count + 1)
        for vertex, parent in enumerate(tree_parent):
            place[vertex] = free[parent]
            free[parent] += size[vertex]
            free[vertex] = place[vertex] + 1
        first, last = place[:], place[:]
        for vertex in reversed(range(count)):
            for parent in self._above[vertex]:
                first[parent], last[parent] = min(first[parent], first[vertex]), max(last[parent], last[vertex])
        self._depth, self._place, self._size = depth, place, size
        self._fork = fork
        """The nearest vertex, on the way up the tree, that has several parents."""
        self._first, self._last = first, last
        """The bounds of the places of all that lies below a vertex."""

    def _reaches(self, top: int, bottom: int) -> bool:
        """Whether the vertex `top` is reached by going up from `bottom`."""
        pending, forks = [bottom], {-1}
        while pending:
            vertex = pending.pop()
            if 0 <= self._place[vertex] - self._place[top] < self._size[top]:
                return True
            may_be_below = (
                self._depth[vertex] > self._depth[top]
                and self._first[top] <= self._first[vertex]
                and self._last[vertex] <= self._last[top]
            )
            if may_be_below and (fork := self._fork[vertex]) not in forks:
                forks.add(fork)
                pending += self._above[fork]
        return False

    def _find_ancestors(self, vertices: set[int]) -> set[int]:
        """The ancestors of the vertices, as far up as the highest of the vertices themselves."""
        least_depth = min(self._depth[vertex] for vertex in vertices)
        found: set[int] = set()
        pending = list(vertices)
        while pending:
            new = [parent for parent in self._above[pending.pop()] if parent not in found]
            found.update(new)
            pending += [parent for parent in new if self._depth[parent] > least_depth]
        return found

    def _find_circle(self, start: str) -> list[str]:
        """The shortest way up from a node to itself."""
        came_from: dict[str, str] = {}
        frontier = [start]
        for node in frontier:
            for parent in self.parents[node]:
                if parent not in came_from and parent != node and self._vertex[parent] == self._vertex[start]:
                    came_from[parent] = node
                    frontier.append(parent)
        circle = [came_from[start]]
        while circle[-1] != start:
            circle.append(came_from[circle[-1]])
        return circle[::-1]


def _find_strong_components(parents: dict[str, dict[str, None]]) -> Iterator[list[str]]:
    """Tarjan's algorithm. A component comes after all those above it."""
    lowest: dict[str, int] = {}
    finished = len(parents)
    stack: list[str] = []
    for start in parents:
        if start in lowest:
            continue
        lowest[start] = 0
        stack.append(start)
        path = [(start, 0, iter(parents[start]))]
        while path:
            node, place, rest = path[-1]
            for parent in rest:
                if parent not in lowest:
                    lowest[parent] = len(stack)
                    path.append((parent, len(stack), iter(parents[parent])))
                    stack.append(parent)
                    break
                lowest[node] = min(lowest[node], lowest[parent])
            else:
                path.pop()
                if lowest[node] == place:
                    yield stack[place:]
                    lowest.update(dict.fromkeys(stack[place:], finished))
                    del stack[place:]
                else:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[node])
