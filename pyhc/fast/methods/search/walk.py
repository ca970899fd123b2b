"""A walk over one part of the search tree, by the kernel in ``fortran/fast/search``."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work
from pyhc.fast.kernels import load
from pyhc.fast.methods.search.endings import Endings

_search = load("search")

# A part of the tree is a list of decisions, one a row: the choice made, and the two nodes of its
# edge. It stands for all that lies below them, and for the alternative of each open one.
# A suggested edge is an open decision, unless it has been taken by the time its turn comes.
Part = Indices
RULED_OUT, TAKEN_OPEN, TAKEN_FOR_GOOD, SUGGESTED = range(4)
WHOLE_TREE: Part = np.empty((0, 3), np.int32)

WORK_PER_SLICE = 2_000_000  # about as many edge visits
_WORK_PER_TICK = 200
_SAMPLING_WORK = 400_000
_SAMPLED_DESCENTS = 200
_TICKS_PER_LEAF = 0.25
_SET_UP_PER_SLICE = 500_000  # nodes and arcs visited
_BACKTRACKS_BEFORE_RESTART = 64
_SHARE_DEPTH = 60  # deeper decisions are lost in rounding
_LARGEST_SEED = 2**31 - 2
_TOO_MANY_LEAVES = 1e100
_NO_ENDINGS = Endings()  # never reviewed, and so only ever read

# These follow the kernel.
_COUNTERS, _WORDS_PER_NODE, _BIT_WORD, _CHUNK = 20, 7, 6, 16
_FINISHED, _IMPOSSIBLE = 1, 2


class Walk:
    """A walk with a ``seed`` is for finding one circuit: it restarts, uses chance in its choices,
    and favours the nodes that caused dead ends.

    On a large graph, the first slices go to setting the walk up. An earlier walk's ``endings`` save work.
    """

    def __init__(
        self,
        graph: Adjacency,
        part: Part = WHOLE_TREE,
        seed: int | None = None,
        endings: Endings | None = None,
    ) -> None:
        self._graph = graph
        self._n = n = graph.vertex_count
        nodes, edges = (2 * n, len(graph.heads)) if graph.directed else (n, len(graph.heads) // 2)
        random = 0 if seed is None else 1 + (seed + 1) * 2_654_435_761 % _LARGEST_SEED
        patience = 0 if seed is None else _BACKTRACKS_BEFORE_RESTART
        # These follow search_types.f90, and `view` in search_entries.f90.
        self._counters = np.zeros(_COUNTERS, np.int32)
        self._counters[4:12] = 1, len(part), n, nodes, edges, random, patience, patience
        self._nodes = np.zeros(_WORDS_PER_NODE * nodes, np.int32)
        slots = np.empty(4 * edges + 1, np.int32)
        lists = np.empty(4 * nodes + 4 * n + 2 * edges + _CHUNK + 1, np.int32)
        self._arrays = self._counters, self._nodes, slots, lists
        self._decisions = np.empty((edges + n, 5), np.int32)
        if len(part):
            self._decisions[: len(part), :3] = part
        self._has_endings = seed is None and not graph.directed
        self._endings = (endings or Endings()) if self._has_endings else _NO_ENDINGS
        self.exhausted = False
        self._set_up()

    def advance(self, room: int, max_backtracks: int | None = None, *, work: int = WORK_PER_SLICE) -> Step:
        """Do a slice that ends by ``room`` circuits, or that only counts them if ``room`` is 0."""
        rows = np.empty((room or 1, self._n), np.int32)
        if self.is_set_up:
            self._search_on(rows, room, max_backtracks, work)
        else:
            self._set_up()
        found, backtracks = self._counters[:2].tolist()
        if room == 0:
            return Step(counted=found, backtracks=backtracks, ticks=work / _WORK_PER_TICK)
        return Step(
            rows[:found] if 2 * found > room else rows[:found].copy(),
            backtracks=backtracks,
            ticks=work / _WORK_PER_TICK,
        )

    def share_done(self) -> float:
        return 1.0 if self.exhausted else 1.0 - share_of_tree(self.remainder(_SHARE_DEPTH))

    def remainder(self, most_decisions: int | None = None) -> Part:
        """The part that is still to be walked, or its oldest decisions."""
        depth, next_scripted, last_scripted = self._counters[3:6].tolist()
        scripted = self._decisions[next_scripted - 1 : last_scripted, :3]
        return np.concatenate([self._decisions[:depth, :3][:most_decisions], scripted[:most_decisions]])

    def sample_leaves(self, work: int, max_descents: int) -> float:
        """An estimate of the size of the tree, for a walk with a seed that has not advanced."""
        return (
            float(_search.sample(*self._arrays, work, max_descents)) if self.is_set_up else _TOO_MANY_LEAVES
        )

    def _set_up(self) -> None:
        starts, heads, _ = self._graph
        self.is_set_up = bool(_search.set_up(*self._arrays, starts, heads, _SET_UP_PER_SLICE))
        if self.is_set_up and self._endings.in_play:
            members = self._endings.members()
            self._nodes[members * _WORDS_PER_NODE + _BIT_WORD] = np.arange(len(members))

    def _search_on(self, rows: Indices, room: int, max_backtracks: int | None, work: int) -> None:
        endings = self._endings
        if room == 0 and self._has_endings:
            work = min(work, endings.work_between_reviews())
        allowed = work if max_backtracks is None else min(max_backtracks, work)
        arrays = *self._arrays, self._decisions.ravel(), endings.region, *endings.table, rows.ravel()
        outcome = _search.advance(*arrays, room, work, allowed)
        if outcome == _IMPOSSIBLE:
            raise RuntimeError("pyhc's search could not retrace its own decisions: please report this graph")
        self.exhausted = outcome == _FINISHED
        if self._has_endings and not self.exhausted:
            found, backtracks, most_alive = self._counters[:3].tolist()
            if (size := endings.review(found, backtracks, most_alive, self._n)) is not None:
                _search.choose_region(*self._arrays, endings.region, size, endings.in_play)


def estimate_ticks(graph: Adjacency, seed: int) -> Work[float]:
    """Roughly what counting by search would take, from random descents of its tree (Knuth, 1975)."""
    leaves = Walk(graph, seed=seed).sample_leaves(_SAMPLING_WORK, _SAMPLED_DESCENTS)
    yield Step(ticks=_SAMPLING_WORK / _WORK_PER_TICK)
    return _TICKS_PER_LEAF * leaves


def starting_at(circuit: Indices, directed: bool) -> Part:
    """The whole tree, arranged so that this circuit is its first leaf."""
    heads = np.roll(circuit, -1) + (len(circuit) if directed else 0)
    return np.column_stack([np.full_like(circuit, SUGGESTED), circuit, heads])


def split(part: Part, skipping: int = 0) -> list[Part]:
    """Two parts that together are this one: all but the alternative of an open decision, and that.

    The decision is the oldest, after ``skipping`` some. With none, the part is left whole.
    """
    opens = np.flatnonzero(part[:, 0] == TAKEN_OPEN)
    if not len(opens):
        return [part]
    at = opens[skipping % len(opens)]
    taken, ruled_out = part.copy(), part[: at + 1].copy()
    ruled_out[opens[opens < at], 0] = TAKEN_FOR_GOOD
    taken[at, 0], ruled_out[at, 0] = TAKEN_FOR_GOOD, RULED_OUT
    return [taken, ruled_out]


def holds(part: Part, circuits: Indices, directed: bool) -> NDArray[np.bool_]:
    """For each row, whether it keeps to all the part's decisions, or first departs from an open one."""
    n = circuits.shape[1]
    successor = np.empty_like(circuits)
    np.put_along_axis(successor, circuits, np.roll(circuits, -1, axis=1), axis=1)
    choices, tails, heads = part[:, 0], *arcs_of(part, n).T
    has_edge = successor[:, tails] == heads
    if not directed:
        has_edge |= successor[:, heads] == tails
    # A last column, from which every row departs, stands for the end of the decisions.
    departs = np.column_stack([has_edge == (choices == RULED_OUT), np.ones(len(circuits), bool)])
    is_held: NDArray[np.bool_] = np.append(choices == TAKEN_OPEN, True)[departs.argmax(axis=1)]
    return is_held


def arcs_of(part: Part, vertex_count: int) -> Indices:
    """The vertices of each decision: an arc's tail and head, or an edge's lower end and higher."""
    arcs: Indices = np.sort(part[:, 1:]) % np.int32(vertex_count)
    return arcs


def share_of_tree(part: Part) -> float:
    """The part's size, as if each decision halved the tree."""
    open_depths = np.flatnonzero(part[:, 0] == TAKEN_OPEN) + 1
    return float(0.5 ** len(part) + (0.5**open_depths).sum())
