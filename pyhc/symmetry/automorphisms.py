"""The automorphisms that keep a question, as those of a coloured graph.

They come from bliss (Junttila and Kaski, 2007), by way of igraph. They permute the *points*, which are the
vertices and, for a path, the hub that closes it into a cycle. If the ends or the order give the path a
direction, two more points follow: its front and its back. A path and its reverse are one in an undirected
graph, so there an automorphism may swap those two, and with them the ends and the sense of the order.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from types import ModuleType

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance


def load_igraph() -> ModuleType:
    try:
        import igraph
    except ImportError as error:
        raise ImportError(
            f"up_to_symmetry needs igraph ({error}): install it, or pyhc's extra `symmetry`", name="igraph"
        ) from error
    module: ModuleType = igraph
    return module


class Automorphisms:
    """Each constraint is a coloured node joined to the vertices that it names."""

    def __init__(self, instance: Instance) -> None:
        graph, order = instance.graph, instance.order
        self.vertex_count = n = graph.vertex_count
        self._colour_of: dict[Hashable, int] = {"vertex": 0}
        self._colours = [0] * n
        self._links: list[tuple[int, int]] = []

        pins = {} if order is None else dict(order.at)
        if instance.ends is not None:
            self._add("hub")
            pins |= {
                end: index for end, index in zip(instance.ends, (0, n - 1), strict=True) if end is not None
            }
        pairs = [] if order is None else order.before.tolist()
        front, back = n + 1, n + 2
        if pairs or any(2 * index != n - 1 for index in pins.values()):
            self._add("end")
            self._add("back" if graph.directed else "end")
        self.point_count = len(self._colours)

        for vertex, index in pins.items():
            nearer_end = [] if 2 * index == n - 1 else [front if 2 * index < n else back]
            self._add(("pin", min(index, n - 1 - index)), vertex, *nearer_end)
        for earlier, later in pairs:
            self._add("before", later, back, self._add("before", earlier, front))
        for tail, head in instance.required:
            self._links.append((tail, self._add("required", head)))

        arcs = np.column_stack([graph.tails(), graph.heads])
        arcs = arcs if graph.directed else arcs[arcs[:, 0] < arcs[:, 1]]
        self._graph = load_igraph().Graph(len(self._colours), arcs.tolist() + self._links, graph.directed)

    def generators(self, fixed: Sequence[int]) -> Indices:
        """Permutations of the points, a row each, that generate the stabiliser of the ``fixed`` ones."""
        colours = self._colours.copy()
        for colour, point in enumerate(fixed, len(self._colour_of)):
            colours[point] = colour
        rows = [each[: self.point_count] for each in self._graph.automorphism_group(color=colours)]
        return np.array(rows, np.int32).reshape(-1, self.point_count)

    def _add(self, kind: Hashable, *neighbours: int) -> int:
        node = len(self._colours)
        self._colours.append(self._colour_of.setdefault(kind, len(self._colour_of)))
        self._links += [(node, neighbour) for neighbour in neighbours]
        return node
