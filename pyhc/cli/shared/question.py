"""Turns the flags that shape a question into the library's arguments."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Hashable, Iterator
from contextlib import ExitStack, contextmanager

from pyhc.backends.protocol import Goal
from pyhc.cli.shared.labels import label_typed
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.graph.numbering import Pair
from pyhc.questions.options import Options, start_run
from pyhc.questions.run import Run


def sought(arguments: Namespace) -> str:
    """Where a command has round trips, one from U to U is the circuit from there."""
    if arguments.has_round_trips and arguments.source == arguments.target is not None:
        return "circuit"
    only_for_paths = arguments.source, arguments.target, arguments.via, arguments.at, arguments.before
    return "path" if arguments.path or any(value is not None for value in only_for_paths) else "circuit"


def path_ends(arguments: Namespace, graph: Graph) -> tuple[Hashable, Hashable] | None:
    if sought(arguments) != "path":
        return None
    return (
        None if arguments.source is None else label_typed(graph, arguments.source, "--from"),
        None if arguments.target is None else label_typed(graph, arguments.target, "--to"),
    )


def required_pairs(arguments: Namespace, graph: Graph) -> list[Pair]:
    return _pairs(arguments.require or [], graph, "--require")


@contextmanager
def search_options(arguments: Namespace) -> Iterator[Options]:
    """The options that hold for any graph. The cluster, if there is one, is left when the block ends."""
    with ExitStack() as stack:
        client = None
        if arguments.scheduler is not None:
            from pyhc.cli.shared.cluster import joined_cluster

            client = stack.enter_context(joined_cluster(arguments.scheduler, arguments.time_limit))
        yield Options(
            backend=arguments.backend,
            time_limit=arguments.time_limit,
            max_backtracks=arguments.max_backtracks,
            method=arguments.method,
            jobs=arguments.jobs,
            memory_limit=arguments.memory_limit,
            seed=arguments.seed,
            executor=client,
        )


def ask(arguments: Namespace, graph: Graph, goal: Goal, options: Options, limit: int | None = None) -> Run:
    if arguments.require:
        options = options | Options(required=required_pairs(arguments, graph))
    demands = path_ends(arguments, graph), *order_of(arguments, graph)
    return start_run(graph, goal, limit, options, *demands, up_to_symmetry=arguments.up_to_symmetry)


def order_of(
    arguments: Namespace, graph: Graph
) -> tuple[list[Hashable] | None, dict[Hashable, int] | None, list[Pair] | None]:
    """The arguments via, at and before."""
    via = arguments.via and [label_typed(graph, stop, "--via") for stop in arguments.via]
    before = arguments.before and _pairs(arguments.before, graph, "--before")
    return via, arguments.at and _pins(arguments.at, graph), before


def _pairs(pairs: list[list[str]], graph: Graph, flag: str) -> list[Pair]:
    return [(label_typed(graph, one, flag), label_typed(graph, other, flag)) for one, other in pairs]


def _pins(pairs: list[list[str]], graph: Graph) -> dict[Hashable, int]:
    index_of: dict[Hashable, int] = {}
    for vertex, text in pairs:
        try:
            index = int(text)
        except ValueError:
            raise GraphError(f"--at takes a vertex and then its index, and {text!r} is no integer") from None
        if index_of.setdefault(label_typed(graph, vertex, "--at"), index) != index:
            raise GraphError(f"--at gives {vertex} two indices")
    return index_of
