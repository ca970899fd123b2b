"""Checks a question's arguments, and sets up the run that answers it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypedDict

from pyhc.backends import BACKEND_NAMES, choose_backend, load_backend
from pyhc.backends.instance import Ends
from pyhc.backends.protocol import Goal, Request, Search
from pyhc.checks import check_flag, checked_count, checked_seconds
from pyhc.errors import GraphError
from pyhc.graph import Graph, Pairs
from pyhc.graph.adapters import as_graph
from pyhc.questions.order import checked_demands
from pyhc.questions.problem import Problem
from pyhc.questions.run import Run
from pyhc.reductions.closing import closed_vertex_count

# A source and a target, either of which may be None; or None, to ask for circuits.
PathEnds = tuple[Hashable, Hashable] | None

_FAST_ONLY = {
    Goal.DRAW: "draw at random",
    Goal.STIR: "draw at random",
    Goal.CHEAPEST: "seek the cheapest",
    Goal.LONGEST: "seek the longest",
}
_KEEPING_ORDER = "keep to before, via or at"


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
    path_ends: PathEnds = None,
    via: Iterable[Hashable] | None = None,
    at: Mapping[Any, int] | None = None,
    before: Pairs | None = None,
    *,
    up_to_symmetry: bool = False,
) -> Run:
    """Check everything now, so that bad input fails at the call and not at the first ``next()``."""
    check_flag("up_to_symmetry", up_to_symmetry)
    has_order = any(each is not None for each in (via, at, before))
    terms = Terms(goal, max_circuits, options, fast_work=_KEEPING_ORDER if has_order else None)
    graph = as_graph(graph)
    demands = checked_demands(graph, via, at, before)
    problem = Problem(graph, numbered_ends(graph, path_ends), graph._number_required(terms.required), demands)
    return terms.start(problem, up_to_symmetry=up_to_symmetry)


class Terms:
    """A question's options, checked as far as they can be without its graph.

    ``fast_work`` says what only the fast backend can do, if the goal does not. ``started`` is as in `Run`.
    """

    def __init__(
        self,
        goal: Goal,
        max_circuits: int | None,
        options: Mapping[str, Any],
        *,
        fast_work: str | None = None,
        started: float | None = None,
    ) -> None:
        if unknown := options.keys() - Options.__optional_keys__:
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        self._given = given = {name: value for name, value in options.items() if value is not None}
        if fast_work is not None:
            _insist_on_fast(given, fast_work)
        elif goal in _FAST_ONLY:
            _insist_on_fast(given, _FAST_ONLY[goal])
            if idle := given.keys() & {"max_backtracks", "executor"}:
                raise GraphError(f"{min(idle)} plays no part when pyhc is to {_FAST_ONLY[goal]}")
        max_circuits = checked_count("max_circuits", max_circuits, least=1)
        if goal is Goal.FIND or (goal is Goal.LIST and max_circuits == 1):
            goal, max_circuits = Goal.FIND, 1
        max_backtracks = checked_count("max_backtracks", given.pop("max_backtracks", None), least=0)
        self._request = Request(goal, max_circuits, max_backtracks)
        self._time_limit = checked_seconds(given.pop("time_limit", None))
        self._started = started
        self.required = given.pop("required", ())
        self._backend_name = given.pop("backend", None)
        if self._backend_name is None and given:
            self._backend_name = "fast"  # the options that are left are its own

    def start(self, problem: Problem, *, awaits_bound: bool = False, up_to_symmetry: bool = False) -> Run:
        request, given = self._request._replace(awaits_bound=awaits_bound), self._given
        if problem.instance.order is not None and self._backend_name != "fast":  # the graph's own
            _insist_on_fast({"backend": self._backend_name or "fast"}, _KEEPING_ORDER)
            self._backend_name = "fast"
        is_capped = request.max_backtracks is not None
        size = closed_vertex_count(problem.instance)
        backend = choose_backend(self._backend_name, size, needs_algorithm_595=is_capped)
        if backend.check_options is None and given:
            raise GraphError(
                f"{min(given)} is an option of the fast backend, not of the {backend.name} backend"
            )
        settings = backend.check_options(request.goal, given) if backend.check_options else None
        request = request._replace(options=settings)
        if problem.settled is not None:
            search = problem.settled_search(without_end=request.goal in (Goal.DRAW, Goal.STIR))
        elif up_to_symmetry and request.goal is not Goal.FIND:  # any one tour stands for its class
            from pyhc.symmetry import classes

            search = classes(problem.instance, backend, request, given)
        else:
            search = backend.start(problem.instance, request)
        return self.run(problem, search)

    def run(self, problem: Problem, search: Search) -> Run:
        """Any search, under these limits."""
        return Run(problem, search, self._request.max_circuits, self._time_limit, self._started)


def numbered_ends(graph: Graph, path_ends: PathEnds) -> Ends | None:
    if path_ends is None:
        return None
    roles = zip(path_ends, ("the source", "the target"), strict=True)
    return Ends(*(None if end is None else graph._number(end, role) for end, role in roles))


def _insist_on_fast(given: dict[str, Any], work: str) -> None:
    if (name := given.setdefault("backend", "fast")) != "fast" and name in BACKEND_NAMES:
        raise GraphError(f"only the fast backend can {work}, not the {name} backend")
    try:
        load_backend(name)
    except ImportError as error:
        raise ImportError(f"only the fast backend can {work}: {error}", name=error.name) from error
