"""``pyhc filter``: passes on the graphs of a stream that have a circuit or a property, or that lack it."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from pyhc.backends.protocol import Goal
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import add_file, add_search
from pyhc.cli.shared.question import ask, sought
from pyhc.cli.shared.streaming import Stream, kernel_question
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.questions.answers import whole_batches
from pyhc.questions.options import Options
from pyhc.questions.properties import TEST_OF, has_property

DESCRIPTION = """\
Copy the lines of a graph6, sparse6 or digraph6 stream whose graphs have a circuit, or a property.
A graph that a limit leaves undecided is reported, and the exit status is 3."""
EXAMPLES = """\
examples:
  nauty-geng 8 | pyhc filter | wc -l
  nauty-geng -c -d3 -D3 14 | pyhc filter --none --time-limit 10
  nauty-geng -d3 10 | pyhc filter --is hypohamiltonian
  pyhc filter graphs.g6.gz --none | pyhc filter --path"""


def add_flags(parser: ArgumentParser) -> None:
    add_file(parser, ("graph6", "sparse6", "digraph6"), without_file="standard input")
    add_search(parser, Goal.FIND)
    add = parser.add_argument_group("selection").add_argument
    add("--is", metavar="PROPERTY", dest="property", choices=TEST_OF, help=", ".join(TEST_OF))
    add("--none", action="store_true", help="pass on the graphs that have no circuit, or lack the property")


def run(arguments: Namespace, console: Console) -> Exit:
    name, wanted = arguments.property, not arguments.none
    if name and (
        sought(arguments) == "path"
        or arguments.require
        or arguments.scheduler
        or arguments.max_backtracks is not None
    ):
        raise GraphError(
            "--is takes none of --path, --from, --to, --require, --max-backtracks and --scheduler"
        )

    def answer(graph: Graph, options: Options) -> bool:
        if name:
            return has_property(graph, name, **options)  # type: ignore[misc]
        return bool(list(whole_batches(ask(arguments, graph, Goal.FIND, options))))

    stream = Stream(
        arguments, console, answer, lambda line, answer: line + b"\n" if answer == wanted else b""
    )
    words = (name, "not") if name else (f"with a {sought(arguments)}", "without")
    return stream.follow(kernel_question(arguments, name=name, wanted=wanted), *words)
