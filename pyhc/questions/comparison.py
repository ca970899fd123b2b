"""Compares the backends with each other or with a port, on one graph or on many."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from pyhc.backends.protocol import Goal, Request
from pyhc.checks import checked_count, checked_seconds
from pyhc.differential import Comparison
from pyhc.differential.backends import compare_backends
from pyhc.differential.ports import PortTest
from pyhc.differential.running import Port, function_port
from pyhc.generators import random_digraph
from pyhc.graph import Graph
from pyhc.graph.adapters import as_graph
from pyhc.questions.docstrings import with_shared_parameters
from pyhc.result import Status

GRAPH_COUNT = 200
_LEAST_THOROUGH_FIRST = (Status.TIME_LIMIT, Status.BACKTRACK_LIMIT, Status.CIRCUIT_LIMIT, Status.EXHAUSTED)


@with_shared_parameters
def compare(
    graph: object = None,
    *,
    port: Callable[..., object] | None = None,
    backends: Sequence[str] | None = None,
    max_circuits: int | None = None,
    max_backtracks: int | None = None,
    time_limit: float | None = None,
) -> Comparison:
    """Search the graph with each backend, or with one and a port, and compare the results.

    The Algorithm 595 backends must give the same circuits in the same order, the same backtrack
    count and the same final ``AR``. The fast backend must give the same set of circuits, and count
    and find to match; where a limit stops the search, it must list as many valid and distinct ones.

    Parameters
    ----------
    [graph]
        None is 200 seeded random graphs.
    port
        A function that must do as `pyhc.python.hc` does. If it does not, or raises or hangs, the graph is
        shrunk, and ``difference`` ends with a small call that shows it.
    backends
        The names of those to run. None is all that are built and can take the graph; for a port, the best.
    max_circuits, max_backtracks
        Where each search stops. None is no limit.
    time_limit
        Seconds for all the backends together, on each graph. For a port: seconds for each call, by default 5.

    Cost
    ----
    That of listing the circuits with the slowest backend. Shrinking stops after 30 seconds.

    Example
    -------
    >>> from pyhc.generators import knight
    >>> compare(knight(5, 6)).agree
    True
    """
    runner = None if port is None else function_port(port)
    limits = max_circuits, max_backtracks, time_limit
    names, results = zip(*comparisons(graph, runner, backends, *limits), strict=True)
    whole, where = total(results), names[-1]
    if (call := whole._call) is not None:
        n, pr, ar = call.arrays()
        where = f"hc({n}, {pr}, {ar}, 6, {call.nc}, {call.nb}, [0] * {n})"
    return replace(whole, difference=f"{whole.difference}\non {where}") if where and not whole else whole


def comparisons(
    graph: object,
    port: Port | None,
    backends: Sequence[str] | None,
    max_circuits: int | None,
    max_backtracks: int | None,
    time_limit: float | None,
    count: int = GRAPH_COUNT,
    seed: int = 0,
) -> Iterator[tuple[str, Comparison]]:
    """The result on each graph, up to the first difference, with its name if it is a random one."""
    given = None if graph is None else [("", as_graph(graph))]
    request = Request(
        Goal.LIST,
        checked_count("max_circuits", max_circuits, least=1),
        checked_count("max_backtracks", max_backtracks, least=0),
    )
    seconds = checked_seconds(time_limit)
    results: Iterator[tuple[str, Comparison]]
    if port is None:
        graphs = given or sample_graphs(count, seed)
        results = ((name, compare_backends(each, backends, request, seconds)) for name, each in graphs)
    else:
        test = PortTest(port, backends, request, seconds)
        results = ((name, test.on(each)) for name, each in given) if given else test.at_random(count, seed)
    for name, comparison in results:
        yield name, comparison
        if not comparison.agree:
            return


def total(comparisons: Sequence[Comparison]) -> Comparison:
    return replace(
        comparisons[-1],
        backends=tuple(dict.fromkeys(name for each in comparisons for name in each.backends)),
        count=sum(each.count for each in comparisons),
        backtracks=sum(each.backtracks for each in comparisons),
        status=min((each.status for each in comparisons), key=_LEAST_THOROUGH_FIRST.index),
    )


def sample_graphs(count: int, seed: int) -> Iterator[tuple[str, Graph]]:
    """Small random graphs that branch, each with the call that makes it again."""
    draw = random.Random(seed).randint
    for _ in range(count):
        graph_seed = draw(0, 10**6)
        if draw(0, 3):
            arguments = draw(5, 24), 2, draw(3, 4)
            yield (
                f"random_digraph{arguments} with seed {graph_seed}",
                random_digraph(*arguments, seed=graph_seed),
            )
        else:
            arguments = draw(5, 13), draw(1, 2), 2
            digraph = random_digraph(*arguments, seed=graph_seed)
            name = f"random_digraph{arguments} with seed {graph_seed}, undirected"
            yield name, Graph.from_edges(digraph.arcs, digraph.vertices)
