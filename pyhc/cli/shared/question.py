"""Turns the flags that shape a question into the library's arguments."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Hashable, Iterator
from contextlib import ExitStack, contextmanager

from pyhc.backends.protocol import Goal
from pyhc.cli.shared.labels import label_typed
from pyhc.graph import Graph
from pyhc.graph.numbering import Pair
from pyhc.questions.options import Options, start_run
from pyhc.questions.run import Run


def sought(arguments: Namespace) -> str:
    is_path = arguments.path or arguments.source is not None or arguments.target is not None
    return "path" if is_path else "circuit"


def path_ends(arguments: Namespace, graph: Graph) -> tuple[Hashable, Hashable] | None:
    if sought(arguments) != "path":
        return None
    return (
        None if arguments.source is None else label_typed(graph, arguments.source, "--from"),
        None if arguments.target is None else label_typed(graph, arguments.target, "--to"),
    )


def required_pairs(arguments: Namespace, graph: Graph) -> list[Pair]:
    return [
        (label_typed(graph, tail, "--require"), label_typed(graph, head, "--require"))
        for tail, head in arguments.require or ()
    ]


@contextmanager
def search_options(arguments: Namespace) -> Iterator[Options]:
    """The options that hold for any graph. The cluster, if there is one, is left when the block ends."""
    with ExitStack() as stack:
        client = None
        if arguments.scheduler is not None:
            from pyhc.cli.shared.cluster import joined_cluster

            client = stack.enter_context(joined_cluster(arguments.scheduler))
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
    return start_run(graph, goal, limit, options, path_ends(arguments, graph))
