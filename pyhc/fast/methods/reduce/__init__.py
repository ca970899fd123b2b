"""Reduce and refute: the proofs that there is no circuit which take little more than linear time."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.protocol import Reason, Request, Search, Verdict
from pyhc.fast.attempts import GAVE_UP, PAUSE, Attempt, Work, as_search
from pyhc.fast.methods.reduce.checks import obstacle, plain_obstacle
from pyhc.fast.methods.reduce.core import Core, Plain, contracted, whole_core
from pyhc.fast.methods.reduce.cover import matching, useless_arcs
from pyhc.fast.methods.reduce.kernels import blanks
from pyhc.fast.methods.reduce.symmetry import undirected_twin

# Each round may drop only a few arcs, and costs as much as the first.
_MOST_ROUNDS = 8


class Reduced(NamedTuple):
    """A core that nothing has refuted so far, and a matching of it. An empty core is a circuit."""

    core: Core
    picked: Indices


def find(graph: Adjacency, request: Request) -> Search:
    """Refute the graph, or find that its forced arcs form a circuit, or give up."""
    return as_search(_decide(graph))


def refute(graph: Adjacency) -> Work[Reason | None]:
    """Why there is no circuit, or None if that takes a search to tell. This may import SciPy."""
    outcome = yield from _reduce_fully(graph)
    return outcome if isinstance(outcome, Reason) else None


def reduce(graph: Adjacency, seed: int) -> Work[Reduced | Reason]:
    """The first round: only what a search for a circuit needs anyway."""
    return (yield from _contract_and_match((yield from whole_core(graph)), seed))


def tighten(reduced: Reduced, seed: int) -> Work[Reduced | Reason]:
    """Look for obstacles in the core, and drop the arcs that are in no cycle cover, round after round."""
    for _ in range(_MOST_ROUNDS):
        core, picked = reduced
        if not core.size:
            break
        if reason := (yield from core_obstacle(core)):
            return reason
        try:
            is_useless = yield from useless_arcs(core, picked)
        except MemoryError:
            break  # dropping them is only an aid
        if not is_useless.any():
            break
        outcome = yield from _contract_and_match(core.without(is_useless), seed)
        if isinstance(outcome, Reason):
            return _after_reduction(core, outcome)
        reduced = outcome
    return reduced


def core_obstacle(core: Core) -> Work[Reason | None]:
    """An obstacle in the contracted graph, in the source's vertices."""
    plain = Plain.of(core, core.source.directed)
    yield PAUSE
    reason = yield from obstacle(plain.graph)
    if reason is None:
        return None
    return _after_reduction(core, Reason(reason.text, tuple(map(plain.source_vertex, reason.vertices))))


def after_inspection(graph: Adjacency, attempt: Attempt) -> Attempt:
    """The plain reason why the graph has no circuit, if there is one, and else the attempt's outcome."""
    reason = yield from plain_obstacle(graph)
    return Verdict(reason=reason) if reason else (yield from attempt)


def on_core(graph: Adjacency, seed: int, method: Callable[[Reduced], Attempt]) -> Attempt:
    """Make the first round of reduction, and put what is left to a method."""

    def solve(graph: Adjacency) -> Attempt:
        return (yield from unless_settled((yield from reduce(graph, seed)), method))

    twin = yield from undirected_twin(graph)
    return (yield from solve(graph) if twin is None else twin.solve(solve))


def unless_settled(reduced: Reduced | Reason, method: Callable[[Reduced], Attempt]) -> Attempt:
    if isinstance(reduced, Reason):
        return Verdict(reason=reduced)
    return (yield from method(reduced) if reduced.core.size else reduced.core.circuit(blanks(0, 2)))


def _decide(graph: Adjacency) -> Attempt:
    reduced = yield from _reduce_fully(graph)
    if isinstance(reduced, Reason):
        return Verdict(reason=reduced)
    return GAVE_UP if reduced.core.size else (yield from reduced.core.circuit(blanks(0, 2)))


def _reduce_fully(graph: Adjacency) -> Work[Reduced | Reason]:
    if reason := (yield from obstacle(graph)):
        return reason
    outcome = yield from reduce(graph, 0)
    return outcome if isinstance(outcome, Reason) else (yield from tighten(outcome, 0))


def _contract_and_match(core: Core, seed: int) -> Work[Reduced | Reason]:
    smaller = yield from contracted(core, seed)
    if isinstance(smaller, Reason):
        return smaller
    picked = (yield from matching(smaller)) if smaller.size else blanks(0, 2)
    if picked is not None:
        return Reduced(smaller, picked)
    reason = Reason("no set of disjoint cycles covers every vertex")
    return reason if smaller.size == core.size else _after_reduction(core, reason)


def _after_reduction(core: Core, reason: Reason) -> Reason:
    arcs = "arcs" if core.source.directed else "edges"
    preface = f"once the forced {arcs} are contracted and the unusable ones dropped, "
    return reason._replace(text=preface + reason.text.removeprefix(preface))
