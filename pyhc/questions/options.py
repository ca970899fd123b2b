"""Checks a question's arguments, and sets up the run that answers it."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from numbers import Real
from typing import Any, TypedDict

from pyhc.backends import BACKEND_NAMES, choose_backend, load_backend
from pyhc.backends.protocol import Ends, Goal, Request
from pyhc.errors import GraphError
from pyhc.graph import Pairs
from pyhc.graph.adapters import as_graph
from pyhc.graph.pointers import is_integer
from pyhc.questions.reductions import Problem
from pyhc.questions.run import Run

_FAST_ONLY = {
    Goal.DRAW: "draw at random",
    Goal.STIR: "draw at random",
    Goal.CHEAPEST: "seek the cheapest",
    Goal.LONGEST: "seek the longest",
}


class CommonOptions(TypedDict, total=False):
    """The keywords that every question takes. Those from ``method`` on are the fast backend's."""

    time_limit: float | None
    backend: str | None
    method: str | None
    jobs: int | None
    memory_limit: int | None


class Options(CommonOptions, total=False):
    """The keywords for finding, listing and counting."""

    max_backtracks: int | None
    required: Pairs | None
    executor: Any
    seed: int | None


def start_run(
    graph: object,
    goal: Goal,
    max_circuits: int | None,
    options: Mapping[str, Any],
    path_ends: tuple[Hashable, Hashable] | None = None,
) -> Run:
    """Check everything now, so that bad input fails at the call and not at the first ``next()``.

    ``path_ends`` asks for paths, from a source to a target, either of which may be None.
    """
    if unknown := options.keys() - Options.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    if goal in _FAST_ONLY:
        _insist_on_fast(given, _FAST_ONLY[goal])
        if idle := given.keys() & {"max_backtracks", "executor"}:
            raise GraphError(f"{min(idle)} plays no part when pyhc is to {_FAST_ONLY[goal]}")
    max_circuits = checked_count("max_circuits", max_circuits, least=1)
    max_backtracks = checked_count("max_backtracks", given.pop("max_backtracks", None), least=0)
    time_limit = checked_seconds(given.pop("time_limit", None))
    if goal is Goal.FIND or (goal is Goal.LIST and max_circuits == 1):
        goal, max_circuits = Goal.FIND, 1

    graph = as_graph(graph)
    ends = None
    if path_ends is not None:
        source, target = path_ends
        ends = Ends(
            None if source is None else graph._number(source, "the source"),
            None if target is None else graph._number(target, "the target"),
        )
    problem = Problem(graph, ends, graph._number_required(given.pop("required", ())))

    name = given.pop("backend", None)
    if name is None and given:
        name = "fast"  # the options that are left are its own
    backend = choose_backend(
        name, problem.adjacency.vertex_count, needs_algorithm_595=max_backtracks is not None
    )
    if backend.check_options is None and given:
        raise GraphError(f"{min(given)} is an option of the fast backend, not of the {backend.name} backend")
    settings = backend.check_options(goal, given) if backend.check_options else None
    request = Request(goal, max_circuits, max_backtracks, settings)
    if problem.settled is None:
        search = backend.start(problem.adjacency, request)
    else:
        search = problem.settled_search(without_end=goal in (Goal.DRAW, Goal.STIR))
    return Run(problem, search, max_circuits, time_limit)


def _insist_on_fast(given: dict[str, Any], work: str) -> None:
    if (name := given.setdefault("backend", "fast")) != "fast" and name in BACKEND_NAMES:
        raise GraphError(f"only the fast backend can {work}, not the {name} backend")
    try:
        load_backend(name)
    except ImportError as error:
        raise ImportError(f"only the fast backend can {work}: {error}", name=error.name) from error


def checked_count(name: str, value: Any, *, least: int) -> int | None:
    if value is None:
        return None
    if not is_integer(value) or value < least:
        raise GraphError(f"{name} must be an integer of at least {least}, or None, not {value!r}")
    return int(value)


def checked_seconds(value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= 0:
        raise GraphError(f"time_limit must be a number of seconds, at least 0, or None, not {value!r}")
    return float(value)
