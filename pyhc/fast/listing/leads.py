"""Has the finding methods search a part of the tree, as a graph with some edges required and some barred.

They either prove that the part has no circuit, or find one. A *lead* is the part, arranged so that this
circuit is its first leaf.
"""

from __future__ import annotations

from contextlib import closing
from math import inf

import numpy as np

from pyhc.adjacency import Adjacency, Indices, arc_keys
from pyhc.backends.protocol import Goal, Request, Step, Verdict
from pyhc.fast import finding
from pyhc.fast.attempts import GAVE_UP, PAUSE, WAITING, Work, advance, as_attempt, is_decided
from pyhc.fast.methods.search.walk import RULED_OUT, Part, arcs_of, split, starting_at
from pyhc.fast.settings import Settings
from pyhc.graph import Graph
from pyhc.questions.reductions import Problem

_LEAST_STEPS = 200
_ROOM_FOR_LUCK = 4  # a part may take this many times the steps of the hardest so far


class Guide:
    def __init__(self, graph: Adjacency, settings: Settings) -> None:
        self._most_steps = _LEAST_STEPS
        self._graph = graph
        self._request = Request(Goal.FIND, 1, None, settings._replace(jobs=settings.jobs or 1))
        self._failures = 0

    def first_lead(self) -> Work[Part | Verdict]:
        """For the whole tree, however long that takes."""
        outcome, _ = yield from self._find(self._graph, inf)
        return outcome if isinstance(outcome, Verdict) else starting_at(outcome, self._graph.directed)

    def next_lead(self, part: Part) -> Work[tuple[Part | None, list[Part], int]]:
        """Try a piece of the part. Returns any lead, what else is left, and the search's turn in slices.

        The piece is the alternative of the oldest open decision, where the methods have the most
        freedom; after a failure, it is that of the next.
        """
        *rest, piece = split(part, self._failures)
        problem = _as_problem(self._graph, piece)
        yield PAUSE
        outcome, steps = yield from self._find(problem.adjacency, self._most_steps)
        if not is_decided(outcome):
            self._failures += 1
            self._most_steps *= 2
            return None, [part], steps
        if isinstance(outcome, Verdict):
            return None, rest, steps // _LEAST_STEPS
        circuit = problem.restore(outcome[None])[0]
        return (
            np.concatenate([piece, starting_at(circuit, self._graph.directed)]),
            rest,
            steps // _LEAST_STEPS,
        )

    def _find(self, graph: Adjacency, most_steps: float) -> Work[tuple[Indices | Verdict, int]]:
        steps = 0
        with closing(as_attempt(finding.find(graph, self._request))) as attempt:
            while isinstance(outcome := advance(attempt), Step):
                yield outcome
                steps += outcome is not WAITING
                if steps > most_steps:
                    return GAVE_UP, steps
        self._most_steps = max(self._most_steps, _ROOM_FOR_LUCK * steps)
        return outcome, steps


def _as_problem(graph: Adjacency, part: Part) -> Problem:
    """The graph whose circuits are those of a part with no open decision."""
    n, directed = graph.vertex_count, graph.directed
    decided = arcs_of(part, n)
    is_barred = part[:, 0] == RULED_OUT
    pairs = np.column_stack([graph.tails(), graph.heads])
    if not directed:
        pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    pairs = pairs[~np.isin(arc_keys(*pairs.T), arc_keys(*decided[is_barred].T))]
    allowed = (Graph.from_arcs if directed else Graph.from_edges)(pairs, range(n))
    return Problem(allowed, None, [(tail, head) for tail, head in decided[~is_barred].tolist()])
