"""The order that a path is asked to keep."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices


class Order(NamedTuple):
    """A question about the paths of ``graph``, the user's own.

    A backend gets it beside the graph whose circuits are those paths, in which vertex n is the hub and
    any later ones lie on required edges. It answers with paths, in a direction that keeps the order.
    """

    graph: Adjacency
    required: Sequence[tuple[int, int]]
    via: Sequence[int]  # none, or at least two; neither end is among them
    at: Mapping[int, int]  # each vertex with its index, fixed ends included

    def stops(self) -> list[int]:
        """The hub, and then ``via`` between any fixed ends."""
        n = self.graph.vertex_count
        first, last = ([vertex for vertex, index in self.at.items() if index == end] for end in (0, n - 1))
        return [n, *first, *self.via, *last]

    def sift(self, circuits: Indices) -> Indices:
        """Those of the circuits' paths that keep the order, or do once they are turned round."""
        n = self.graph.vertex_count
        rows = circuits[circuits <= n].reshape(-1, n + 1)
        places = np.empty_like(rows)
        places[np.arange(len(rows))[:, None], rows] = np.arange(n + 1)
        indices = (places[:, [*self.via, *self.at]] - places[:, n:] - 1) % (n + 1)
        forwards = self._is_kept(indices)
        backwards = ~forwards & self._is_kept(n - 1 - indices) & (not self.graph.directed)
        return np.concatenate([opened_at_hub(rows[forwards]), opened_at_hub(rows[backwards])[:, ::-1]])

    def checked_path(self, graph: Adjacency, circuit: Indices) -> Indices:
        """The path, as one row, of a circuit of ``graph`` that was built to keep the order."""
        paths = self.sift(circuit[None])
        if not len(paths) or not graph.is_circuit(circuit):
            raise RuntimeError("pyhc found a path that fails its own check: please report this graph")
        return paths

    def _is_kept(self, indices: Indices) -> NDArray[np.bool_]:
        stops, pinned = np.hsplit(indices, [len(self.via)])
        is_kept = (np.diff(stops) > 0).all(axis=1) & (pinned == list(self.at.values())).all(axis=1)
        return np.asarray(is_kept)


def opened_at_hub(circuits: Indices) -> Indices:
    """The paths that are left when each circuit loses its highest vertex."""
    length = circuits.shape[1]
    after_hub = (circuits.argmax(axis=1)[:, None] + np.arange(1, length)) % length
    return np.take_along_axis(circuits, after_hub, axis=1)
