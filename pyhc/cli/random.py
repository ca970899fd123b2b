"""``pyhc random``: circuits drawn at random."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Goal
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import add_input, add_output, add_search, number
from pyhc.cli.shared.labels import CircuitLines, as_json
from pyhc.cli.shared.outputs import add_output_files, check_output_files, saving_output_files
from pyhc.cli.shared.reading import read_graph
from pyhc.cli.shared.searching import json_report, search, was_cut_short
from pyhc.errors import GraphError
from pyhc.questions.random import whole_seed

DESCRIPTION = """\
Print a Hamiltonian circuit drawn at random, each as likely as any other.
If there is none, say why and exit with status 1."""
EXAMPLES = """\
examples:
  pyhc random gifts.csv --directed --require Gus Hana
  pyhc random board.col --path --limit 100 --seed 7
  pyhc random maze.gml --approximate --plot maze.png"""


def add_flags(parser: ArgumentParser) -> None:
    add_input(parser)
    add_search(parser, Goal.DRAW)
    add = parser.add_argument_group("draws").add_argument
    add("--limit", **number(1, "print N draws, one on each line; default: one"))
    add(
        "--approximate",
        action="store_true",
        help="for graphs too large for uniform draws: stir a found circuit",
    )
    json_help = "print one object, as find does; with --limit, each draw as a JSON array, as list does"
    add_output_files(add_output(parser, json_help))


def run(arguments: Namespace, console: Console) -> Exit:
    limit, is_report = arguments.limit or 1, arguments.json and arguments.limit is None
    if limit > 1 and (arguments.tour or arguments.plot):
        raise GraphError(f"{'--tour' if arguments.tour else '--plot'} saves one draw, not --limit {limit}")
    if arguments.approximate and arguments.method:
        raise GraphError(f"--method {arguments.method} draws uniformly, so it does not go with --approximate")
    check_output_files(arguments)
    arguments.seed = whole_seed(arguments.seed)
    reading = read_graph(arguments, console)
    lines = CircuitLines(reading.graph, in_json=arguments.json)
    kept: list[Indices] = []  # a single draw is printed once the search has ended
    goal = Goal.STIR if arguments.approximate else Goal.DRAW
    receive = kept.append if limit == 1 else lambda rows: console.write(lines(rows))
    finished = search(arguments, console, reading, goal, receive, limit)
    circuit = finished.labelled(kept[0])[0] if kept else None
    with saving_output_files(arguments, console, reading.graph, circuit):
        if is_report:
            console.print(json_report(finished, "circuit", as_json(circuit)))
        elif kept:
            console.write(lines(kept[0]))
    if not was_cut_short(finished):
        return Exit.DONE if finished.count else Exit.NO
    if not arguments.approximate and not finished.count:
        console.say("--approximate draws from any graph that can be solved, but only roughly uniformly")
    return Exit.CUT_SHORT
