"""The precedence cuts of Balas, Fischetti and Pulleyblank (1995), found by minimum cuts.

With pi(S) for all that must precede some vertex of S, and sigma(S) for all that must follow one:

- Predecessor: the path leaves S for the last time by an arc with neither end in pi(S).
- Successor: it enters S for the first time by an arc with neither end in sigma(S).
- Both: if i precedes j, it gets from i to j without meeting pi(i) or sigma(j).
- Precedence cycle breaking: if i precedes j, and j precedes k, it twice leaves a set with i and k but not j.

The first two imply the subtour cuts, and a whole point that violates none of the first is a path in order.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work
from pyhc.fast.methods.precedences.problem import Flags, Problem, Reals, kernels

_ROLE = kernels.minimum_cuts
_LEAST_VIOLATION = 1e-3
_MOST_CUTS = 40  # of each kind, in a round
_TRIES_PER_VERTEX = 3  # likewise
_CELLS_PER_STEP = 1 << 16


class Cuts(NamedTuple):
    """For each row, a path has at least so many arcs from a vertex of one set to a vertex of the other."""

    tails: Flags
    heads: Flags
    least: Indices

    def chosen(self, rows: Flags | Indices) -> Cuts:
        return Cuts(self.tails[rows], self.heads[rows], self.least[rows])

    def joined(self, *others: Cuts) -> Cuts:
        return Cuts(*map(np.concatenate, zip(self, *others, strict=True)))

    def coefficients(self, tails: Indices, heads: Indices) -> Flags:
        return self.tails.take(tails, axis=1) & self.heads.take(heads, axis=1)


class Separator:
    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, self._chance = problem, np.random.default_rng(seed)
        self._precedes = problem.precedes.astype(np.float32)
        self._links = np.argwhere(problem.links).astype(np.int32)
        self._inner_links = self._links[self._links[:, 1] != problem.target]

    def violated(self, tails: Indices, heads: Indices, values: Reals) -> Work[Cuts]:
        """Some cuts that the point with these values on these arcs violates."""
        problem, n = self._problem, self._problem.size
        each, kinds = np.arange(n, dtype=np.int32), []
        # The last of a set may be either of two vertices, and neighbours in the point are the likely pairs.
        pairs = np.vstack([np.column_stack([each, each]), self._some(np.column_stack([tails, heads]))])
        for is_forward, end in (True, problem.target), (False, problem.source):
            behind = self._precedes.T if is_forward else self._precedes
            sources = pairs[(pairs != end).all(axis=1)]
            arcs = (tails, heads) if is_forward else (heads, tails)
            absent = behind[sources].any(axis=1)
            inside = yield from _source_sides(*arcs, values, sources, np.full((len(sources), 1), end), absent)
            absent = inside.astype(np.float32) @ behind > 0
            sides = inside & ~absent, ~inside & ~absent
            kinds.append((*(sides if is_forward else sides[::-1]), 1))

        links = self._some(self._links)
        absent = problem.precedes.T[links[:, 0]] | problem.precedes[links[:, 1]]
        inside = yield from _source_sides(tails, heads, values, links[:, :1], links[:, 1:], absent)
        kinds.append((inside, ~inside & ~absent, 1))

        j, k = self._some(self._inner_links).T
        i = (problem.links.T[j] * (1 + self._chance.random((len(j), n)))).argmax(axis=1)
        i, j, k = (vertices[j != problem.source] for vertices in (i, j, k))
        sinks, absent = np.column_stack([j, np.full_like(j, problem.target)]), np.zeros((len(j), n), bool)
        inside = yield from _source_sides(tails, heads, values, np.column_stack([i, k]), sinks, absent)
        kinds.append((inside, ~inside, 2))

        found = [Cuts(one, other, np.full(len(one), least, np.int32)) for one, other, least in kinds]
        first, *others = (_most_violated(cuts, tails, heads, values) for cuts in found)
        return first.joined(*others)

    def _some(self, rows: Indices) -> Indices:
        return rows[self._chance.permutation(len(rows))[: _TRIES_PER_VERTEX * self._problem.size]]


def _source_sides(
    tails: Indices, heads: Indices, values: Reals, sources: Indices, sinks: Indices, absent: Flags
) -> Work[Flags]:
    """For each row, the side of the sources in a minimum cut from the sinks, without the absent vertices."""
    n, both_ends = absent.shape[1], np.concatenate([tails, heads])
    order = both_ends.argsort(kind="stable")
    starts, mates = both_ends[order].searchsorted(np.arange(n + 1)), np.roll(order.argsort(), len(tails))
    graph = starts, np.roll(both_ends, len(tails))[order], mates[order], np.append(values, 0 * values)[order]
    roles, rows = np.full(absent.shape, _ROLE.inner, np.int8), np.arange(len(absent))[:, None]
    roles[rows, sources], roles[rows, sinks] = _ROLE.source, _ROLE.sink
    roles[absent] = _ROLE.absent
    for first in range(0, len(roles), count := 1 + _CELLS_PER_STEP // n):
        batch = roles[first : first + count]
        yield Step(ticks=200 + (kernels.cut_apart(*graph, batch) + 2 * batch.size) / 200)
    return np.asarray(roles == _ROLE.source)


def _most_violated(cuts: Cuts, tails: Indices, heads: Indices, values: Reals) -> Cuts:
    violations = cuts.least - cuts.coefficients(tails, heads) @ values
    rows = np.argsort(-violations, kind="stable")[: np.count_nonzero(violations > _LEAST_VIOLATION)]
    distinct = {cuts.tails[row].tobytes() + cuts.heads[row].tobytes(): row for row in rows}
    return cuts.chosen(np.array(list(distinct.values())[:_MOST_CUTS], np.int32))
