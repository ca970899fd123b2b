"""Finds, lists and counts the paths that keep an order.

Where the order rules out much, it is quickest to ask SAT. Where it rules out little, it is quickest to sift
all the paths of a small graph, or to steer one path of a large graph into order. These take turns, and the
first to have listed every path ends the search. Turns are counted, not timed, so the seed decides the result.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import count

import numpy as np

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.order import Order
from pyhc.backends.protocol import Goal, Request, Search, Step, Verdict
from pyhc.fast import listing
from pyhc.fast.attempts import WAITING, advance, with_rows_changed
from pyhc.result import Status

_OPENING_STEPS = 2  # enough for the sieve to finish a small graph before SAT is loaded
_ROUNDS_PER_ROOT = 16
_MOST_SIEVE_STEPS_PER_ROUND = 3
_LEG_FOR_EVEN_TURNS, _SMALL_GRAPH, _MOST_STEERING_STEPS_PER_ROUND = 8, 200, 24
_PLENTY = 10_000  # a sieve that has found so many paths needs no help


@dataclass(eq=False)
class _Lister:
    search: Search
    due: Callable[[int], float]  # the fruitless steps that it may have taken by the end of a round
    is_sieve: bool = False
    steps: int = 0


def paths_in_order(graph: Adjacency, order: Order, request: Request) -> Search:
    paths = _by_turns(_line_up(graph, order, request), graph.directed)
    return with_rows_changed(paths, _as_count) if request.goal is Goal.COUNT else paths


def _line_up(graph: Adjacency, order: Order, request: Request) -> list[_Lister]:
    def sifted() -> Search:
        circuits = listing.list_circuits(
            graph, request._replace(goal=Goal.LIST, max_circuits=None, order=None)
        )
        verdict = yield from with_rows_changed(
            circuits, lambda step, rows: step._replace(circuits=order.sift(rows))
        )
        return Verdict(verdict.status)  # its reason is not about the user's graph

    def steered() -> Search:
        from pyhc.fast.methods.stir.steering import steered_paths

        return (yield from steered_paths(graph, order, request.options))

    def by_sat() -> Search:
        from pyhc.fast.methods.sat.ordered import list_in_order

        return (yield from list_in_order(graph, order, request.options))

    def sieves_due(rounds: int) -> int:
        """It starts slowly, since the puzzles that suit SAT are soon done."""
        return _OPENING_STEPS + min(rounds**2 // _ROUNDS_PER_ROOT**2, _MOST_SIEVE_STEPS_PER_ROUND * rounds)

    sieve = _Lister(sifted(), sieves_due, is_sieve=True)
    sat = _Lister(by_sat(), lambda rounds: rounds)
    if request.options.method is not None:
        return [sat if request.options.method == "sat" else sieve]
    if request.goal is Goal.COUNT and not request.max_circuits:
        return [sieve, sat]
    # The longer the legs, the more room steering has, and the less SAT can infer.
    # Also, a step of SAT grows with the graph, and one of steering does not.
    n = order.graph.vertex_count
    leg = n / (1 + len(order.via) + len(order.at))
    pace = min(leg / _LEG_FOR_EVEN_TURNS * max(1, n / _SMALL_GRAPH), _MOST_STEERING_STEPS_PER_ROUND)
    return [sieve, _Lister(steered(), lambda rounds: int(rounds * pace)), sat]


def _by_turns(listers: list[_Lister], directed: bool) -> Search:
    """The paths of them all, each once."""
    known: set[bytes] = set()
    sifted = 0
    with ExitStack() as stack:
        for lister in listers:
            stack.enter_context(closing(lister.search))
        for lister in _turns(listers):
            if isinstance(step := advance(lister.search), Verdict):
                verdict = step
                if verdict.status is Status.EXHAUSTED or lister is listers[0]:
                    break
                listers.remove(lister)
                continue
            found = 0 if step.circuits is None else len(step.circuits)
            lister.steps += step is not WAITING and not (found and lister.is_sieve)
            sifted += found * lister.is_sieve
            if step.circuits is not None and (known or len(listers) > 1):
                step = step._replace(
                    circuits=_news(step.circuits, known, directed, remember=len(listers) > 1)
                )
            while sifted > _PLENTY and len(listers) > 1:
                listers.pop().search.close()
            # The sieve's share of its own work says nothing of how near the others are.
            yield step if len(listers) == 1 or step.share_done is None else step._replace(share_done=None)
    return verdict


def _turns(listers: list[_Lister]) -> Iterator[_Lister]:
    """Without end. The list may grow shorter meanwhile."""
    for rounds in count():
        for lister in listers.copy():
            while lister in listers and lister.steps < lister.due(rounds):
                yield lister


def _news(paths: Indices, known: set[bytes], directed: bool, *, remember: bool) -> Indices:
    """The paths not yet known. A lister on its own meets each only once, and need not ``remember``."""
    one_way = paths if directed else np.where(paths[:, :1] < paths[:, -1:], paths, paths[:, ::-1])
    keys = [path.tobytes() for path in one_way]
    is_new = np.array([key not in known for key in keys], bool)
    if remember:
        known.update(keys)
    else:
        known.difference_update(keys)
    return paths.compress(is_new, axis=0)


def _as_count(step: Step, paths: Indices) -> Step:
    return Step(None, len(paths), step.backtracks)
