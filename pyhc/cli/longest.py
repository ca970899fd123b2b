"""``pyhc longest``: the cycle through the most vertices."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial

from pyhc.backends.protocol import Goal
from pyhc.cli.shared.advice import direction_advice
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import add_input, add_search
from pyhc.cli.shared.optimising import add_best_output, optimise
from pyhc.cli.shared.outputs import check_output_files
from pyhc.cli.shared.question import path_ends, required_pairs, search_options
from pyhc.cli.shared.reading import read_graph
from pyhc.questions.trips import start_longest

DESCRIPTION = """\
Print the cycle through the most vertices, and on standard error their number and its bound.
After a limit or Ctrl-C the longest so far is printed. A limit then gives exit status 3."""
EXAMPLES = """\
examples:
  pyhc longest karate.gml --plot cycle.png
  pyhc longest words.arcs --path --time-limit 60
  pyhc longest roads.csv --undirected --from Oslo --to Rome"""


def add_flags(parser: ArgumentParser) -> None:
    add_input(parser)
    add_search(parser, Goal.LONGEST)
    add_best_output(parser)


def run(arguments: Namespace, console: Console) -> Exit:
    check_output_files(arguments)
    reading = read_graph(arguments, console)
    check_output_files(arguments, reading.graph)
    ends = path_ends(arguments, reading.graph)
    with search_options(arguments) as options:
        options["required"] = required_pairs(arguments, reading.graph)
        optimum, noun = start_longest(reading.graph, options, ends), "cycle" if ends is None else "path"
        advice = partial(direction_advice, reading, is_hamiltonian=False)
        return optimise(arguments, console, reading.graph, optimum, noun, "length", advice)
