"""How many tours an automorphism fixes, by way of its quotient graph, in which each cycle is one vertex.

An automorphism that fixes a circuit turns it or mirrors it. If it turns it, all its cycles have one length,
and the circuit is the lift of a circuit of the quotient. If it mirrors it, half of the circuit is a
Hamiltonian path of the quotient between two pivots. A pivot is a fixed vertex, or an edge whose ends swap.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.instance import Instance
from pyhc.backends.steps import Work
from pyhc.symmetry.solver import Solver
from pyhc.symmetry.voltages import VoltageGraph, count_lifts


def fixed_tours(instance: Instance, graph: Adjacency, element: Indices, solver: Solver) -> Work[int]:
    """``graph`` is the instance's closed graph. ``element`` permutes the points, and is not the identity."""
    cycle_of, power_of = _cycles(_on_closed_graph(instance, element))
    lengths = np.bincount(cycle_of)
    tails, heads = graph.tails(), graph.heads
    is_first = power_of[tails] == 0  # the other vertices' arcs are images of these
    arcs = np.column_stack([cycle_of[tails], cycle_of[heads], power_of[heads]])[is_first]

    total = 0
    if lengths.min() == lengths.max():
        total += yield from count_lifts(
            VoltageGraph(len(lengths), arcs, int(lengths[0]), graph.directed), solver
        )
    if not graph.directed and lengths.max() == 2 and np.count_nonzero(lengths == 1) <= 2:
        total += yield from count_lifts(_half(arcs, lengths == 1), solver)
    return total


def _half(arcs: Indices, is_fixed: NDArray[np.bool_]) -> VoltageGraph:
    """A mirror's quotient, with a hub joined to its pivots. Voltages play no part, but parallel edges do."""
    tails, heads, powers = arcs.T
    hub, fixed = len(is_fixed), np.flatnonzero(is_fixed).tolist()
    pivots = fixed + tails[tails == heads].tolist()
    # A fixed vertex meets a neighbour and its image together, so those two edges are one choice.
    pairs = arcs[~(is_fixed[tails] & (powers == 1)), :2].tolist()
    pairs += [pair for pivot in pivots for pair in ((pivot, hub), (hub, pivot))]
    half = np.array([(tail, head, 0) for tail, head in pairs], np.int32).reshape(-1, 3)
    return VoltageGraph(hub + 1, half, 1, False, [(vertex, hub) for vertex in fixed])


def _on_closed_graph(instance: Instance, element: Indices) -> list[int]:
    """The permutation of the vertices, of a path's hub, and of the vertices that subdivide required edges."""
    images: list[int] = element[: instance.graph.vertex_count + (instance.ends is not None)].tolist()
    edges = () if instance.graph.directed else instance.required
    middle_of = {frozenset(edge): middle for middle, edge in enumerate(edges, len(images))}
    return images + [middle_of[frozenset((images[one], images[other]))] for one, other in edges]


def _cycles(permutation: list[int]) -> tuple[Indices, Indices]:
    """For each vertex, its cycle's number, and the power that takes the cycle's first vertex to it."""
    cycle_of, power_of, cycle = [-1] * len(permutation), [0] * len(permutation), 0
    for vertex in range(len(permutation)):
        power = 0
        while cycle_of[vertex] < 0:
            cycle_of[vertex], power_of[vertex] = cycle, power
            vertex, power = permutation[vertex], power + 1
        cycle += power > 0
    return np.array(cycle_of, np.int32), np.array(power_of, np.int32)
