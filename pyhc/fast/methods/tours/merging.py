"""Merges two tours by partition crossover (Whitley, Hains and Howe, 2009).

The edges that only one of them has fall into components. If both tours pair off the entries to a component in
the same way, either's edges may be used there, whatever is chosen elsewhere. So the cheaper are.
"""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.kernels import NONE, blanks
from pyhc.fast.methods.tours.problem import Edges, Forest, Problem

_MOST_PASSES = 4  # a component may become free once those within it are settled
_ENTRIES_PER_NODE = 20


def merged(problem: Problem, one: Indices, other: Indices) -> Work[Indices]:
    """A closed walk that is no dearer than either."""
    n, walks = problem.size, [one.copy(), other.copy()]
    for _ in range(_MOST_PASSES):
        links = [_links(walk) for walk in walks]
        forest, places = Forest(n, paths_only=False), []
        for walk, rival in zip(walks, links[::-1], strict=True):
            following = np.roll(walk, -1)
            own = np.flatnonzero((rival[walk, 0] != following) & (rival[walk, 1] != following))
            forest.take(Edges(walk, following), own.astype(np.int32))
            places.append(own)
        labels, differs = forest.roots(), forest.degrees > 0
        mates = [_mates(walk[differs[walk]], labels) for walk in walks]
        is_free = np.bincount(labels[mates[0] != mates[1]], minlength=n) == 0
        yield pause_after(_ENTRIES_PER_NODE * n)
        if not is_free[labels[differs]].any():
            break
        costs = [
            np.bincount(labels[walk[own]], problem.legs(walk)[own], n)
            for walk, own in zip(walks, places, strict=True)
        ]
        better = np.where((costs[1] < costs[0])[labels, None], links[1], links[0])
        walks = [_walk(problem, np.where(is_free[labels, None], better, own)) for own in links]
    return min(walks, key=lambda walk: int(problem.legs(walk).sum()))


def _links(walk: Indices) -> Indices:
    links = blanks(len(walk), 2)
    links[walk, 0], links[walk, 1] = np.roll(walk, 1), np.roll(walk, -1)
    return links


def _mates(nodes: Indices, labels: Indices) -> Indices:
    """For each node at which a tour enters or leaves a component, the other end of that visit."""
    mates, entries = blanks(len(labels)), np.flatnonzero(labels[nodes] != np.roll(labels[nodes], 1))
    firsts, lasts = nodes[entries], nodes[np.roll(entries, -1) - 1]
    mates[firsts], mates[lasts] = lasts, firsts
    return mates


def _walk(problem: Problem, links: Indices) -> Indices:
    """Cut the cycle open at node 0, and follow it."""
    last = links[0, 1]
    links[0, 1], links[last] = NONE, (links[last].sum(), NONE)
    return problem._replace(split_offset=0).joined(links)
