"""``pyhc cheapest``: the circuit of least total weight."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from pyhc.backends.protocol import Goal
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import add_input, add_search, add_weight
from pyhc.cli.shared.optimising import add_best_output, optimise
from pyhc.cli.shared.outputs import check_output_files
from pyhc.cli.shared.question import path_ends, required_pairs, search_options, sought
from pyhc.cli.shared.reading import read_graph
from pyhc.questions.optimum import start_cheapest

DESCRIPTION = """\
Print the Hamiltonian circuit of least total weight, and on standard error its cost and bound.
After a limit or Ctrl-C the best so far is printed. A limit then gives exit status 3."""
EXAMPLES = """\
examples:
  pyhc cheapest berlin52.tsp --plot tour.png
  pyhc cheapest roads.csv --undirected --weight km --from Oslo
  pyhc cheapest pr2392.tsp --time-limit 10 --tour best.tour"""


def add_flags(parser: ArgumentParser) -> None:
    add_input(parser)
    add_weight(parser)(
        "--maximize", action="store_true", help="seek the greatest total in place of the least"
    )
    add_search(parser, Goal.CHEAPEST)
    add_best_output(parser)


def run(arguments: Namespace, console: Console) -> Exit:
    check_output_files(arguments)
    reading = read_graph(arguments, console)
    graph = reading.graph
    with search_options(arguments) as options:
        options["required"] = required_pairs(arguments, graph)
        optimum = start_cheapest(graph, "weight", arguments.maximize, options, path_ends(arguments, graph))
        return optimise(arguments, console, reading, optimum, f"Hamiltonian {sought(arguments)}", "cost")
