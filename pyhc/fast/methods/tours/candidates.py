"""The few edges that a move may add at each node, by Helsgaun's (2000) alpha-nearness.

Subgradient ascent (Held and Karp, 1971) first seeks potentials under which the minimum spanning tree is
nearly a path. Its trees are those of a sparse graph, so it gives no bound. Each node also gets its longest
edge, as a way out of its cluster. Only a move that has gained much can afford that, so it takes little time.
"""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.kernels import NONE, blanks
from pyhc.fast.methods.tours.moats import find_moats, steered
from pyhc.fast.methods.tours.problem import Costs, Edges, Forest, Problem, kernels, ranking
from pyhc.fast.switches import is_on

_WIDTH = 5
_FIRST_STEP, _LAST_STEP = 0.15, 0.005  # as shares of a moat


def nearest_among(size: int, edges: Edges, ranked: Indices, width: int) -> Indices:
    """For each node, the other ends of its first few edges in a ranking."""
    near = blanks(size, width)
    if len(ranked):
        kernels.keep_nearest(*edges, ranked, near)
    return near


def by_alpha(
    problem: Problem, free: Edges, costs: Costs, rounds: int, far_width: int = 1
) -> Work[tuple[Indices, Indices]]:
    """Set the problem's potentials. Return each node's candidates, and the free edges from best to worst."""
    n, held = problem.size, len(problem.fixed.tails)
    if not (len(costs) and is_on("alpha_nearness")):
        return nearest_among(n, free, ranked := ranking(costs), _WIDTH), ranked
    edges = Edges(*map(np.concatenate, zip(problem.fixed, free, strict=True)))
    lengths = np.concatenate([np.full(held, -1e30), costs])
    potentials, direction, moats = np.zeros(n), np.zeros(n), None
    for step in [*np.geomspace(_FIRST_STEP, _LAST_STEP, rounds), 0]:
        scores = lengths + potentials.take(edges.tails) + potentials.take(edges.heads)
        yield pause_after(len(scores) / 2)
        ranked, tree = ranking(scores), Forest(n, paths_only=False)
        yield pause_after(len(scores) / 2)
        yield from tree.grow(edges, ranked)
        if moats is None:
            taken = ranked[tree.times[tree.sets >= 0]]
            moats = yield from find_moats(n, edges.take(taken), lengths[taken] - min(costs.min(), 0))
        direction = steered(direction, moats, tree.degrees - 2)
        potentials += step * direction
    problem.potentials[:] = potentials
    dearest = ranked[kernels.bottlenecks(*free, tree.sets, tree.times)]
    yield pause_after(3 * len(scores))
    by_cost = ranked[ranked >= held] - held
    ranked = by_cost[ranking((scores[held:] - scores[dearest])[by_cost])]
    yield pause_after(3 * len(scores))
    near = nearest_among(n, free, ranked, _WIDTH)
    yield pause_after(2 * len(scores))
    far = nearest_among(n, free, by_cost[::-1], far_width)
    for column in near.T:
        far[far == column[:, None]] = NONE
    return np.hstack([near, far]), by_cost
