"""The order in which the methods are tried on a graph that a short search has not settled."""

from __future__ import annotations

import math
from contextlib import closing
from functools import partial
from itertools import count

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Goal, Request, Verdict
from pyhc.fast.attempts import PAUSE, Attempt, as_attempt, for_now, is_decided
from pyhc.fast.finding.gadget_search import search_gadgets
from pyhc.fast.finding.race import Runner, race
from pyhc.fast.methods import local, start_method
from pyhc.fast.methods.local import mainland
from pyhc.fast.methods.reduce import Reduced, core_obstacle, on_core, tighten, unless_settled
from pyhc.fast.methods.reduce.checks import obstacle
from pyhc.fast.methods.reduce.core import Plain
from pyhc.fast.methods.reduce.shapes import find_gadgets
from pyhc.fast.methods.reduce.shrink import shrink, solve_shrunk
from pyhc.fast.methods.reduce.split import smaller_part, solve_in_parts
from pyhc.fast.methods.reduce.symmetry import undirected_twin
from pyhc.fast.settings import Settings, core_count

_OPENING_STEPS = {"search": 3, "decomposition": 40}
_MOST_SPLITS_DEEP = 24
_SMALLEST_PART = 16
_STEPS_BEFORE_GADGETS = 16
_MOST_ARCS_TO_FAVOUR_SAT = 500_000


def solve(graph: Adjacency, settings: Settings, depth: int = 0) -> Attempt:
    """A circuit, or a proof that there is none."""
    return on_core(graph, settings.seed, lambda reduced: _open(reduced, settings, depth))


def _open(reduced: Reduced, settings: Settings, depth: int) -> Attempt:
    """Short turns on this thread, cheap ones first, which settle most graphs before anything is imported."""
    core, solve_smaller = reduced.core, partial(solve, settings=settings, depth=depth + 1)
    if is_decided(outcome := (yield from local.merge_cycles(reduced, settings.seed, _patience(core.size)))):
        return outcome
    if reason := (yield from obstacle(core.source)) or (yield from core_obstacle(core)):
        return Verdict(reason=reason)

    plain = Plain.of(core, directed=False)
    yield PAUSE
    rounds = (yield from shrink(plain.graph)) if depth < _MOST_SPLITS_DEEP else []
    if rounds is None:
        return Verdict()
    if rounds:
        return (yield from _lifted(plain, solve_shrunk(rounds, solve_smaller)))
    part = (yield from smaller_part(plain.graph, _SMALLEST_PART)) if depth < _MOST_SPLITS_DEEP else None
    if part is not None:
        return (yield from _lifted(plain, solve_in_parts(plain.graph, part, solve_smaller)))

    if core.source.directed:
        # A required arc breaks a symmetry at two vertices, but at only one once it is contracted.
        plain = Plain.of(core, directed=True)
        if (twin := (yield from undirected_twin(plain.graph))) is not None:
            return (yield from _lifted(plain, twin.solve(solve_smaller)))
    if is_decided(outcome := (yield from mainland.grow(reduced, settings.seed))):
        return outcome
    for method, steps in _OPENING_STEPS.items():
        if is_decided(outcome := (yield from _general(method, plain, settings, steps))):
            return outcome
    tight = yield from tighten(reduced, settings.seed)
    return (yield from unless_settled(tight, lambda reduced: _race(reduced, settings)))


def _race(reduced: Reduced, settings: Settings) -> Attempt:
    from pyhc.fast.methods import sat

    jobs = settings.jobs or core_count()
    settings = settings._replace(seed=settings.seed + 1, memory_limit=max(1, settings.memory_allowed() // 3))
    plain = Plain.of(reduced.core, reduced.core.source.directed)
    has_own_core = jobs > 1 and len(reduced.core.free.heads) <= _MOST_ARCS_TO_FAVOUR_SAT
    # One job shares out steps, not time, and those of SAT are long and those of local search short.
    sat_share, local_share = (2, 8) if jobs == 1 else (math.inf if has_own_core else 2, 2)
    runners = [
        Runner(sat.solve(reduced.core, settings, has_own_core=has_own_core), sat_share),
        Runner(_search(plain, settings), share=6),
        Runner(_general("decomposition", plain, settings), share=4),
        Runner(_general("subsets", plain, settings), share=4),
        Runner(local.persist(reduced, settings.seed), local_share),
    ]
    return race(runners, jobs)


def _search(plain: Plain, settings: Settings) -> Attempt:
    """Backtracking. Once that has proved hard it goes by gadgets, if the graph is made of them."""
    steps = count()
    with closing(_general("search", plain, settings)) as attempt:
        outcome = yield from for_now(attempt, lambda: next(steps) < _STEPS_BEFORE_GADGETS)
        if outcome is not None:
            return outcome
        gadgets = yield from find_gadgets(plain.core, (), settings.seed + 1)
        if not gadgets:
            return (yield from attempt)
        return (yield from race([Runner(search_gadgets(plain.core, gadgets), 6), Runner(attempt, 1)], jobs=1))


def _patience(size: int) -> int:
    """The work without gain that ends the first turn of local search. Small graphs need more a vertex."""
    return 30 * size + min(200 * size, 1_000_000)


def _general(method: str, plain: Plain, settings: Settings, most_steps: int | None = None) -> Attempt:
    """A method that takes any graph, put to the core."""
    search = start_method(method, plain.graph, Request(Goal.FIND, 1, None, settings))
    return (yield from _lifted(plain, as_attempt(search, most_steps)))


def _lifted(plain: Plain, attempt: Attempt) -> Attempt:
    outcome = yield from attempt
    if isinstance(outcome, Verdict):
        return Verdict(outcome.status)  # its reason is not about the source
    return (yield from plain.core.circuit(plain.links(outcome)))
