"""The few edges that a move may add at each node, by Helsgaun's (2000) alpha-nearness.

Subgradient ascent (Held and Karp, 1971) first seeks potentials under which the minimum spanning tree is
nearly a path. Its trees are those of a sparse graph, so it gives no bound. Each node also gets its longest
edges, as a way out of its cluster. Only a move that has gained much can afford those, so they take little
time.
"""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.kernels import NONE, blanks
from pyhc.fast.methods.tours.problem import Costs, Edges, Forest, Problem, kernels, ranking
from pyhc.fast.switches import is_on
from pyhc.metrics import Floats

_WIDTH, _FAR_WIDTH = 5, 2
_FIRST_STEP, _LAST_STEP = 0.15, 0.005  # as shares of the lengths of a node's edges
_MOMENTUM = 0.3
_MOST_EXCESS = 4  # of a node's degree, that counts


def nearest_among(size: int, edges: Edges, ranked: Indices, width: int) -> Indices:
    """For each node, the other ends of its first few edges in a ranking."""
    near = blanks(size, width)
    if len(ranked):
        kernels.keep_nearest(*edges, ranked, near)
    return near


def by_alpha(problem: Problem, free: Edges, costs: Costs, rounds: int) -> Work[tuple[Indices, Indices]]:
    """Set the problem's potentials. Return each node's candidates, and the free edges from best to worst."""
    n, held = problem.size, len(problem.fixed.tails)
    if not is_on("alpha_nearness"):
        return nearest_among(n, free, ranked := ranking(costs), _WIDTH), ranked
    edges = Edges(*map(np.concatenate, zip(problem.fixed, free, strict=True)))
    lengths = np.concatenate([np.full(held, -1e30), costs])
    potentials, direction, scales = np.zeros(n), np.zeros(n), _scales(n, free, costs)
    yield pause_after(5 * len(costs))
    for step in [*np.geomspace(_FIRST_STEP, _LAST_STEP, rounds), 0]:
        scores = lengths + potentials.take(edges.tails) + potentials.take(edges.heads)
        yield pause_after(len(scores) / 2)
        ranked, tree = ranking(scores), Forest(n, paths_only=False)
        yield pause_after(len(scores) / 2)
        tree.take(edges, ranked)
        direction *= _MOMENTUM
        direction += (1 - _MOMENTUM) * np.minimum(tree.degrees - 2, _MOST_EXCESS)
        potentials += step * scales * direction
        yield pause_after(len(scores))
    problem.potentials[:] = potentials
    dearest = ranked[kernels.bottlenecks(*free, tree.sets, tree.times)]
    yield pause_after(3 * len(scores))
    by_cost = ranked[ranked >= held] - held
    ranked = by_cost[ranking((scores[held:] - scores[dearest])[by_cost])]
    yield pause_after(3 * len(scores))
    near = nearest_among(n, free, ranked, _WIDTH)
    yield pause_after(2 * len(scores))
    far = nearest_among(n, free, by_cost[::-1], _FAR_WIDTH)
    for column in near.T:
        far[far == column[:, None]] = NONE
    return np.hstack([near, far]), by_cost


def _scales(n: int, edges: Edges, costs: Costs) -> Floats:
    """The geometric mean of the costs at each node, which differs widely where there are clusters."""
    logs = np.log1p(costs - min(int(costs.min()), 0))
    typical = np.expm1(logs.mean())
    logs = np.maximum(logs, np.log1p(typical / 1000))
    sums = sum(np.bincount(ends, logs, n) for ends in edges)
    scales: Floats = np.expm1(sums / np.maximum(sum(np.bincount(ends, minlength=n) for ends in edges), 1))
    return scales
