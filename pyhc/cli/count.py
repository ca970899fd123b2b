"""``pyhc count``: the exact number of circuits."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from pyhc.backends.protocol import Goal
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import (
    add_input,
    add_output,
    add_search,
)
from pyhc.cli.shared.question import ask, sought
from pyhc.cli.shared.reading import read_graph
from pyhc.cli.shared.searching import json_report, search, was_cut_short
from pyhc.cli.shared.wording import digits
from pyhc.graph import Graph
from pyhc.questions.answers import whole_batches
from pyhc.questions.options import Options

DESCRIPTION = "Print the exact number of Hamiltonian circuits, or nothing if a limit stops the count."
EXAMPLES = """\
examples:
  pyhc count grid.edges --undirected
  pyhc count grid.edges --undirected --up-to-symmetry
  nauty-geng -c 7 | pyhc count --each -
  pyhc count graph.arcs --from 1 --jobs 4 --memory-limit 8G
  pyhc count graph.arcs --method search --scheduler tcp://127.0.0.1:8786"""


def add_flags(parser: ArgumentParser) -> None:
    add_input(parser)
    add_search(parser, Goal.COUNT, has_classes=True)
    output = add_output(parser, "print one object: status, backtracks, reason, count")
    each_help = (
        "print a count for each line of a graph6, sparse6 or digraph6 stream, or ? where a limit stops it"
    )
    output("--each", action="store_true", help=each_help)


def run(arguments: Namespace, console: Console) -> Exit:
    if arguments.each:
        return _count_each(arguments, console)
    finished = search(arguments, console, read_graph(arguments, console), Goal.COUNT)
    # A count that was cut short stays off standard output, where it would pass for the answer.
    count = None if was_cut_short(finished) else digits(finished.count)
    if arguments.json:
        console.print(json_report(finished, "count", count or "null"))
    elif count is not None:
        console.print(count)
    return Exit.CUT_SHORT if count is None else Exit.DONE


def _count_each(arguments: Namespace, console: Console) -> Exit:
    from pyhc.cli.shared.streaming import Stream, kernel_question

    def answer(graph: Graph, options: Options) -> int:
        run = ask(arguments, graph, Goal.COUNT, options)
        list(whole_batches(run))
        return run.count

    def output_for(_: bytes, count: int | None) -> bytes:
        unknown = "null" if arguments.json else "?"
        return f"{unknown if count is None else digits(count)}\n".encode()

    question = kernel_question(arguments, counts=True)
    return Stream(arguments, console, answer, output_for).follow(
        question, f"with a {sought(arguments)}", "without"
    )
