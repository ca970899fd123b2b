"""Checks a question's arguments, and sets up the run that answers it."""

from __future__ import annotations

from collections.abc import Hashable
from numbers import Real
from typing import Any, TypedDict

from pyhc.backends import choose_backend
from pyhc.backends.protocol import Ends, Goal, Request
from pyhc.errors import GraphError
from pyhc.graph import Pairs
from pyhc.graph.adapters import as_graph
from pyhc.graph.pointers import is_integer
from pyhc.questions.reductions import Problem
from pyhc.questions.run import Run


class Options(TypedDict, total=False):
    """The keywords that every question takes. Those from ``method`` on are the fast backend's."""

    max_backtracks: int | None
    time_limit: float | None
    required: Pairs | None
    backend: str | None
    method: str | None
    jobs: int | None
    executor: Any
    memory_limit: int | None
    seed: int | None


def start_run(
    graph: object,
    goal: Goal,
    max_circuits: int | None,
    options: Options,
    path_ends: tuple[Hashable, Hashable] | None = None,
) -> Run:
    """Check everything now, so that bad input fails at the call and not at the first ``next()``.

    ``path_ends`` asks for paths, from a source to a target, either of which may be None.
    """
    if unknown := options.keys() - Options.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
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
    search = problem.settled or backend.start(problem.adjacency, request)
    return Run(problem, search, max_circuits, time_limit)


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
