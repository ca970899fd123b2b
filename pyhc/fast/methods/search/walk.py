"""A depth-first traversal of one part of the search tree, by the kernel in ``fortran/fast/search``."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work
from pyhc.fast.kernels import load
from pyhc.fast.methods.search.completions import Completions
from pyhc.fast.seeds import substream
from pyhc.fast.switches import is_on

_search = load("search")
_types = _search.search_types
_STATE, _DECISION = _types.search_t, _types.decision_t

# A part of the tree is a list of decisions, one a row: the choice made, and the two nodes of its
# edge. It stands for all that lies below them, and for the alternative of each open one.
# A suggested edge is an open decision, unless it has been taken by the time its turn comes.
Part = Indices
RULED_OUT, TAKEN_OPEN = _types.ruled_out, _types.taken_open
TAKEN_FOR_GOOD, SUGGESTED = _types.taken_for_good, _types.suggested
WHOLE_TREE: Part = np.empty((0, 3), np.int32)
_PART_FIELDS = slice(_DECISION.choice, _DECISION.v + 1)

WORK_PER_SLICE = 2_000_000  # about as many edge visits
_SET_UP_PER_SLICE = 500_000  # nodes and arcs visited
_FIRST_RESTART_INTERVAL = 64  # backtracks
_SHARE_DEPTH = 60  # deeper decisions are lost in rounding
_NO_COMPLETIONS = Completions()  # never reviewed, and so only ever read

_ESTIMATE_WORK, _ESTIMATE_DESCENTS = 400_000, 200
_TICKS_PER_LEAF = 0.25
_TOO_MANY_LEAVES = 1e100

# Fitted to finding, listing and counting on sparse and dense graphs of 12 to 200,000 vertices.
_TICKS_PER_CALL = 25
_TICKS_PER_WORK, _TICKS_PER_SET_UP_WORK = 0.0011, 0.005
_TICKS_PER_EDGE, _TICKS_PER_EDGE_IN_MASKS = 0.05, 0.015  # taken
_TICKS_PER_ENTRY, _TICKS_PER_COPIED_ENTRY = 0.0013, 0.0006  # of a row
_TICKS_PER_CACHE_MISS = 0.003  # for each unit of work, on a large graph or with a table of completions
_MOST_ARCS_IN_CACHE = 1 << 18


class Walk:
    """A walk with a ``seed`` is for finding one circuit: it restarts, breaks ties at random, and branches
    by conflict weights.

    On a large graph, the first slices go to setting the walk up. An earlier walk's ``completions`` save work.
    """

    def __init__(
        self,
        graph: Adjacency,
        part: Part = WHOLE_TREE,
        seed: int | None = None,
        completions: Completions | None = None,
    ) -> None:
        self._graph = graph
        self._n = n = graph.vertex_count
        nodes, edges = (2 * n, len(graph.heads)) if graph.directed else (n, len(graph.heads) // 2)
        self._state = state = _STATE()
        state[_STATE.vertices], state[_STATE.nodes], state[_STATE.edges] = n, nodes, edges
        state[_STATE.next_replayed], state[_STATE.last_replayed] = 1, len(part)
        if seed is not None:
            state[_STATE.random] = substream(seed, "search").randrange(1, _search.branching.lehmer_modulus)
            state[_STATE.restart_interval] = state[_STATE.until_restart] = _FIRST_RESTART_INTERVAL
        self._nodes = _types.node_t(nodes)
        workspace = np.empty(_search.workspace_length(state), np.int32)
        self._arrays = state, self._nodes, np.empty((2 * edges, len(_types.slot_t)), np.int32), workspace
        self._decisions = np.empty((edges + n, len(_DECISION)), np.int32)
        self._decisions[: len(part), _PART_FIELDS] = part
        self._has_completions = seed is None and not graph.directed and is_on("memoised_completions")
        self._completions = (completions or Completions()) if self._has_completions else _NO_COMPLETIONS
        self._miss_ticks = _TICKS_PER_CACHE_MISS * (len(graph.heads) > _MOST_ARCS_IN_CACHE)
        self._unreported_ticks = 0.0
        self.exhausted = False
        self._set_up()

    def advance(self, room: int, max_backtracks: int | None = None, *, work: int = WORK_PER_SLICE) -> Step:
        """Do a slice that ends by ``room`` circuits, or that only counts them if ``room`` is 0."""
        rows = np.empty((room or 1, self._n), np.int32)
        if self.is_set_up:
            self._search_on(rows, room, max_backtracks, work)
        else:
            self._set_up()
        found, backtracks = self._state.item(_STATE.circuits), self._state.item(_STATE.backtracks)
        ticks, self._unreported_ticks = self._unreported_ticks, 0.0
        if room == 0:
            return Step(counted=found, backtracks=backtracks, ticks=ticks)
        circuits = rows[:found] if 2 * found > room else rows[:found].copy()
        return Step(circuits, backtracks=backtracks, ticks=ticks)

    def share_done(self) -> float:
        return 1.0 if self.exhausted else 1.0 - share_of_tree(self.remainder(_SHARE_DEPTH))

    def remainder(self, most_decisions: int | None = None) -> Part:
        """The part that is still to be walked, or its oldest decisions."""
        state, decisions = self._state.tolist(), self._decisions[:, _PART_FIELDS]
        in_force = decisions[: state[_STATE.depth]]
        to_replay = decisions[state[_STATE.next_replayed] - 1 : state[_STATE.last_replayed]]
        return np.concatenate([in_force[:most_decisions], to_replay[:most_decisions]])

    def estimate_leaves(self) -> Work[float]:
        """The size of the tree, for a walk with a seed that has not advanced."""
        leaves = _TOO_MANY_LEAVES
        if self.is_set_up:
            leaves = _search.sample(*self._arrays, _ESTIMATE_WORK, _ESTIMATE_DESCENTS)
            self._count_ticks(_ESTIMATE_WORK, _TICKS_PER_WORK)
        yield Step(ticks=self._unreported_ticks)
        return leaves

    def _set_up(self) -> None:
        starts, heads, _ = self._graph
        self.is_set_up = bool(_search.set_up(*self._arrays, starts, heads, _SET_UP_PER_SLICE))
        self._count_ticks(_SET_UP_PER_SLICE, _TICKS_PER_SET_UP_WORK + self._miss_ticks)
        if self.is_set_up and self._completions.in_play:
            members = self._completions.members()
            self._nodes[members, _types.node_t.bit] = np.arange(len(members))

    def _search_on(self, rows: Indices, room: int, max_backtracks: int | None, work: int) -> None:
        completions = self._completions
        if room == 0 and self._has_completions:
            work = min(work, completions.work_between_reviews())
        allowed = work if max_backtracks is None else min(max_backtracks, work)
        arrays = *self._arrays, self._decisions, completions.region, *completions.table, rows
        outcome = _search.advance(*arrays, room, work, allowed)
        if outcome == _search.outcomes.impossible:
            raise RuntimeError("pyhc's search could not retrace its own decisions: please report this graph")
        self.exhausted = outcome == _search.outcomes.finished
        state, has_table = self._state.tolist(), completions.size > 0
        self._count_ticks(work, _TICKS_PER_WORK + _TICKS_PER_CACHE_MISS * has_table)
        entries = min(room, state[_STATE.circuits]) * self._n
        self._unreported_ticks += entries * (_TICKS_PER_COPIED_ENTRY if has_table else _TICKS_PER_ENTRY)
        if self._has_completions and not self.exhausted:
            counts = state[_STATE.circuits], state[_STATE.backtracks], state[_STATE.most_alive]
            if (size := completions.review(*counts, self._n)) is not None:
                _search.choose_region(*self._arrays, completions.region, size, completions.in_play)

    def _count_ticks(self, work_given: int, ticks_per_work: float) -> None:
        """Add those of the kernel's latest call."""
        state = self._state.tolist()
        self._unreported_ticks += (
            _TICKS_PER_CALL
            + (ticks_per_work + self._miss_ticks) * (work_given - state[_STATE.work])
            + _TICKS_PER_EDGE * state[_STATE.taken]
            + _TICKS_PER_EDGE_IN_MASKS * state[_STATE.taken_in_masks]
        )


def estimate_ticks(graph: Adjacency, seed: int) -> Work[float]:
    """Roughly what counting by search would take, from random descents of its tree (Knuth, 1975)."""
    return _TICKS_PER_LEAF * (yield from Walk(graph, seed=seed).estimate_leaves())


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
