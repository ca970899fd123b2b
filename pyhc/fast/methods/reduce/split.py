"""Splits an undirected graph where only two edges join one part of it to the rest.

A circuit must use both edges, and so crosses each part in one path. The parts are then separate
problems, each closed by a new vertex that stands for the other, and different methods may suit them.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.protocol import Verdict
from pyhc.fast.attempts import PAUSE, Attempt, Work
from pyhc.fast.methods.reduce.checks import depth_first_tree

Part = NDArray[np.bool_]


def smaller_part(graph: Adjacency, least_size: int) -> Work[Part | None]:
    """The vertices behind a cut of two edges, as many as were found up to half, or None if too few.

    Each edge outside a spanning tree gets a random label, and each tree edge the XOR of the labels of
    the cycles through it. The edges of a cut lie on the same cycles, so they get the same label.
    """
    tree = yield from depth_first_tree(graph)
    if tree is None:
        return None
    n, tails, heads = graph.vertex_count, graph.tails(), graph.heads
    place, size, parent = tree
    is_back = (place[tails] > place[heads]) & (parent[tails] != heads)
    yield PAUSE
    back_labels = np.random.default_rng(0).integers(1 << 63, size=np.count_nonzero(is_back))
    up_to = np.zeros(n + 1, np.int64)
    for ends in tails, heads:
        np.bitwise_xor.at(up_to, place[ends[is_back]] + 1, back_labels)
        yield PAUSE
    np.bitwise_xor.accumulate(up_to, out=up_to)

    # An edge stands for the subtree below it, which is empty if it is not in the tree.
    labels = np.concatenate([(up_to[place + size] ^ up_to[place])[1:], back_labels])
    firsts, sizes = (np.concatenate([column[1:], np.zeros_like(back_labels)]) for column in (place, size))
    order = labels.argsort()
    yield PAUSE
    is_pair = labels[order[1:]] == labels[order[:-1]]
    one, other = order[1:][is_pair], order[:-1][is_pair]
    between = abs(sizes[one] - sizes[other])
    balance = np.minimum(between, n - between)
    if balance.max(initial=0) < least_size:
        return None
    part: Part = np.zeros(n, bool)
    for edge in one[balance.argmax()], other[balance.argmax()]:
        part ^= (firsts[edge] <= place) & (place < firsts[edge] + sizes[edge])
    yield PAUSE
    if np.count_nonzero(part[tails] & ~part[heads]) != 2:  # labels may agree by chance
        return None
    return part if 2 * np.count_nonzero(part) <= n else ~part


def solve_in_parts(graph: Adjacency, part: Part, solve: Callable[[Adjacency], Attempt]) -> Attempt:
    """Solve the part and then the rest, and join their paths."""
    tails, heads = graph.tails(), graph.heads
    crossing = np.flatnonzero(part[tails] & ~part[heads])
    paths = []
    for inside, ends in (part, tails[crossing]), (~part, heads[crossing]):
        members, number = np.flatnonzero(inside).astype(np.int32), inside.cumsum() - 1
        is_kept, closer = inside[tails] & inside[heads] & (tails < heads), len(members)
        pairs = number[np.append(tails[is_kept], ends)], np.append(number[heads[is_kept]], [closer, closer])
        yield PAUSE
        outcome = yield from solve(Adjacency.from_pairs(closer + 1, *pairs, False))
        if isinstance(outcome, Verdict):
            return Verdict(outcome.status)  # its reason is true of the part only
        path = members[np.roll(outcome, -int(outcome.argmax()))[1:]]
        paths.append(path if path[0] == ends[0] else path[::-1])
    circuit: Indices = np.concatenate([paths[0], paths[1][::-1]])
    return circuit
