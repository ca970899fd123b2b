"""The 2-edge-cut reduction: where only two edges join a part of the graph to the rest, it is solved apart.

A circuit must use both edges, and so crosses each side in one path. The smaller side is solved at once, and a
vertex of degree two then stands for its path. Different methods may suit the two sides. A digraph's vertices
are split first. Only existence is preserved.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices, normalised
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import EXHAUSTIVE_SEARCH, Reason, Request, Search, Verdict
from pyhc.backends.steps import Work, as_attempt, is_decided, pause_after
from pyhc.fast.seeds import substream
from pyhc.fast.structure.certificates import depth_first_tree
from pyhc.reductions import Reduction
from pyhc.reductions.splitting import as_undirected

Part = NDArray[np.bool_]

_SMALLEST_PART = 16


def reduce(
    find: Callable[[Instance, Request], Search], instance: Instance, request: Request
) -> Work[list[Reduction] | Reason]:
    """``find`` is what solves the smaller side."""
    splitting = as_undirected(instance)
    graph = (splitting[0].instance if splitting else instance).graph
    if (part := (yield from smaller_part(graph, _SMALLEST_PART))) is None:
        return []
    tails, heads = graph.tails(), graph.heads
    cut = np.flatnonzero(part[tails] & ~part[heads])
    circuit = yield from as_attempt(find(_side(graph, part, tails[cut]), request))
    if isinstance(circuit, Verdict):
        return EXHAUSTIVE_SEARCH if is_decided(circuit) else []
    inner, outer_end, is_outside = _path(part, tails[cut[0]], circuit), heads[cut[0]], ~part

    def lift(rows: Indices) -> Indices:
        return normalised(np.append(inner[::-1], _path(is_outside, outer_end, rows[0]))[None], False)

    return [*splitting, Reduction(_side(graph, is_outside, heads[cut]), lift)]


def smaller_part(graph: Adjacency, least_size: int) -> Work[Part | None]:
    """The vertices behind a cut of two edges, as many as were found up to half, or None if too few.

    Each edge outside a spanning tree gets a random label, and each tree edge the XOR of the labels of
    the cycles through it. The edges of a cut lie on the same cycles, so they get the same label (Pritchard
    and Thurimella, 2011).
    """
    tree = yield from depth_first_tree(graph)
    if tree is None:
        return None
    n, tails, heads = graph.vertex_count, graph.tails(), graph.heads
    place, size, parent = tree
    is_back = (place[tails] > place[heads]) & (parent[tails] != heads)
    yield pause_after(3 * len(heads))
    back_labels = np.frombuffer(substream(0, "cuts").randbytes(8 * int(is_back.sum())), np.int64)
    up_to = np.zeros(n + 1, np.int64)
    for ends in tails, heads:
        np.bitwise_xor.at(up_to, place[ends[is_back]] + 1, back_labels)
        yield pause_after(3 * len(heads))
    np.bitwise_xor.accumulate(up_to, out=up_to)

    # An edge stands for the subtree below it, which is empty if it is not in the tree.
    labels = np.concatenate([(up_to[place + size] ^ up_to[place])[1:], back_labels])
    firsts, sizes = (np.concatenate([column[1:], np.zeros_like(back_labels)]) for column in (place, size))
    order = labels.argsort()
    yield pause_after(3 * len(heads))
    is_pair = labels[order[1:]] == labels[order[:-1]]
    one, other = order[1:][is_pair], order[:-1][is_pair]
    between = abs(sizes[one] - sizes[other])
    balance = np.minimum(between, n - between)
    if balance.max(initial=0) < least_size:
        return None
    part: Part = np.zeros(n, bool)
    for edge in one[balance.argmax()], other[balance.argmax()]:
        part ^= (firsts[edge] <= place) & (place < firsts[edge] + sizes[edge])
    yield pause_after(3 * len(heads))
    if np.count_nonzero(part[tails] & ~part[heads]) != 2:  # labels may agree by chance
        return None
    return part if 2 * np.count_nonzero(part) <= n else ~part


def _side(graph: Adjacency, is_inside: Part, ends: Indices) -> Instance:
    """One side, closed by a last vertex that is joined to the ends of the cut there."""
    tails, heads, number = graph.tails(), graph.heads, is_inside.cumsum() - 1
    is_kept, closer = is_inside[tails] & is_inside[heads] & (tails < heads), int(number[-1]) + 1
    pairs = number[np.append(tails[is_kept], ends)], np.append(number[heads[is_kept]], [closer, closer])
    return Instance(Adjacency.from_pairs(closer + 1, *pairs, False))


def _path(is_inside: Part, first: int, circuit: Indices) -> Indices:
    """A circuit of a closed side, as a path of the whole graph from one end of the cut."""
    path = np.flatnonzero(is_inside).astype(np.int32)[np.roll(circuit, -int(circuit.argmax()))[1:]]
    return path if path[0] == first else path[::-1]
