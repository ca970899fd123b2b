"""The precedence cuts of Balas, Fischetti and Pulleyblank (1995), found by minimum cuts.

With pi(S) for all that must precede some vertex of S, and sigma(S) for all that must follow one:

- Predecessor: the path leaves S for the last time by an arc with neither end in pi(S).
- Successor: it enters S for the first time by an arc with neither end in sigma(S).
- Both: if i precedes j, it gets from i to j without meeting pi(i) or sigma(j).
- Precedence cycle breaking: if i precedes j, and j precedes k, it twice leaves a set with i and k but not j.
- Pins: it twice leaves a set that has the source, but that the pins do not let it start with.

The first two imply the subtour cuts, and a whole point that violates none of the first is a path in order.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices, Integers
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work
from pyhc.fast.kernels import NONE
from pyhc.fast.methods.precedences.problem import Flags, Problem, Reals, kernels

_ROLE = kernels.minimum_cuts
_LEAST_VIOLATION = 1e-3
_MOST_CUTS = 40  # of each kind, in a round
_TRIES_PER_VERTEX = 3  # likewise
_CELLS_PER_STEP = 1 << 16

_Support = tuple[Integers, Integers, Integers, Reals]  # the kernel's starts, heads, mates and capacities
_Roles = NDArray[np.int8]  # of each vertex, in a row for each minimum cut


class Cuts(NamedTuple):
    """For each row, a path has at least so many arcs from a vertex of one set to a vertex of the other."""

    tails: Flags
    heads: Flags
    least: Indices

    def joined(self, *others: Cuts) -> Cuts:
        return Cuts(*map(np.concatenate, zip(self, *others, strict=True)))


class Separator:
    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, self._chance = problem, np.random.default_rng(seed)
        self._after, self._before = problem.precedes, problem.precedes.T.copy()
        self._links = np.argwhere(problem.links).astype(np.int32)
        self._links_into = self._links[self._links[:, 1].argsort(kind="stable")]

    def violated(self, tails: Indices, heads: Indices, values: Reals) -> Work[Cuts]:
        """Some cuts that the point with these values on these arcs violates."""
        n, source, target = self._problem.size, self._problem.source, self._problem.target
        forwards, backwards = _support(n, tails, heads, values), _support(n, heads, tails, values)
        # The last of a set may be either of two vertices, and neighbours in the point are the likely pairs.
        pairs = np.vstack([np.arange(n).repeat(2).reshape(n, 2), self._some(np.column_stack([tails, heads]))])
        found = []
        for support, behind, end in (forwards, self._before, target), (backwards, self._after, source):
            sources = pairs[(pairs != end).all(axis=1)]
            roles = _roles(sources, np.array([end]), behind[sources].any(axis=1))
            found.append((yield from self._separate(support, roles, 1, behind)))
        predecessor, successor = found[0], Cuts(found[1].heads, found[1].tails, found[1].least)

        links = self._some(self._links)
        roles = _roles(links[:, :1], links[:, 1:], self._before[links[:, 0]] | self._after[links[:, 1]])
        both = yield from self._separate(forwards, roles, 1)

        j, k = links[(links[:, 0] != source) & (links[:, 1] != target)].T
        earlier, later = self._links_into.T
        i = earlier[self._chance.integers(later.searchsorted(j), later.searchsorted(j + 1))]
        sinks = np.column_stack([j, np.full_like(j, target)])
        roles = _roles(np.column_stack([i, k]), sinks, np.zeros((len(j), n), bool))
        cycle_breaking = yield from self._separate(forwards, roles, 2)
        return predecessor.joined(successor, both, cycle_breaking, self._for_pins(tails, heads, values))

    def _for_pins(self, tails: Indices, heads: Indices, values: Reals) -> Cuts:
        """Follow the point's heaviest arcs from the source, and try each start that breaks a pin."""
        n, pins, order = self._problem.size, self._problem.pins, values.argsort(kind="stable")
        successors = dict(zip(tails[order].tolist(), heads[order].tolist(), strict=True))
        places, vertex, length = np.full(n, n), self._problem.source, 0
        while places[vertex] == n and vertex != self._problem.target:
            places[vertex], vertex, length = length, successors.get(vertex, vertex), length + 1
        lasts = np.minimum(places, pins)[(pins != NONE) & (places != pins)]
        starts = places <= lasts[lasts < length, None]
        starts = starts[(starts[:, tails] & ~starts[:, heads]) @ values < 2 - _LEAST_VIOLATION][:_MOST_CUTS]
        return Cuts(starts, ~starts, np.full(len(starts), 2, np.int32))

    def _separate(
        self, support: _Support, roles: _Roles, least: int, behind: Flags | None = None
    ) -> Work[Cuts]:
        """The lightest of the rows' minimum cuts, without the vertices ``behind`` their sources' sides."""
        weights, count = np.zeros(len(roles)), 1 + _CELLS_PER_STEP // self._problem.size
        lifting = (self._after if behind is None else behind).view(np.int8), behind is not None
        for batch in (slice(first, first + count) for first in range(0, len(roles), count)):
            work = kernels.cut_apart(*support, *lifting, roles[batch], weights[batch])
            yield Step(ticks=150 + (work + roles[batch].size) / 200)
        rows = weights.argsort(kind="stable")[: np.count_nonzero(weights < least - _LEAST_VIOLATION)]
        roles = roles[list({roles[row].tobytes(): row for row in rows}.values())[:_MOST_CUTS]]
        return Cuts(roles == _ROLE.source, roles < _ROLE.source, np.full(len(roles), least, np.int32))

    def _some(self, rows: Indices) -> Indices:
        return rows[self._chance.permutation(len(rows))[: _TRIES_PER_VERTEX * self._problem.size]]


def _support(n: int, tails: Indices, heads: Indices, values: Reals) -> _Support:
    both_ends = np.concatenate([tails, heads])
    order = both_ends.argsort(kind="stable")
    starts, mates = both_ends[order].searchsorted(np.arange(n + 1)), np.roll(order.argsort(), len(tails))
    return starts, np.roll(both_ends, len(tails))[order], mates[order], np.append(values, 0 * values)[order]


def _roles(sources: Integers, sinks: Integers, is_absent: Flags) -> _Roles:
    roles, rows = np.full(is_absent.shape, _ROLE.inner, np.int8), np.arange(len(is_absent))[:, None]
    roles[rows, sources], roles[rows, sinks] = _ROLE.source, _ROLE.sink
    roles[is_absent] = _ROLE.absent
    return roles
