"""``pyhc verify``: checks a tour."""

from __future__ import annotations

from argparse import SUPPRESS, ArgumentParser, Namespace

from pyhc.backends.protocol import Ends
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import (
    add_input,
    add_output,
    add_question,
)
from pyhc.cli.shared.labels import as_json
from pyhc.cli.shared.question import path_ends, required_pairs, sought
from pyhc.cli.shared.reading import direction_advice, read_graph
from pyhc.cli.shared.wording import counted
from pyhc.errors import GraphError
from pyhc.formats.tour import read_tour
from pyhc.questions.verification import first_fault

DESCRIPTION = "Check that TOUR is a Hamiltonian circuit. If not, name its first fault and exit with status 1."
EXAMPLES = """\
examples:
  pyhc verify alb1000.hcp alb1000.tour
  pyhc find graph.dot --path | pyhc verify graph.dot - --path"""


def add_flags(parser: ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument("tour", metavar="TOUR", help="a TSPLIB tour or a list of labels; - is standard input")
    add_question(parser)
    add_output(parser, "print one object: valid, reason")
    # Nothing is searched, but a script may pass every command the same shared options.
    parser.add_argument("--backend", "--time-limit", "--max-backtracks", dest="unused", help=SUPPRESS)


def run(arguments: Namespace, console: Console) -> Exit:
    if arguments.file == arguments.tour == "-":
        raise GraphError("the graph and the tour cannot both come from standard input")
    reading = read_graph(arguments, console)
    graph = reading.graph
    ends = None
    if end_labels := path_ends(arguments, graph):
        ends = Ends(*(None if label is None else graph._number_of[label] for label in end_labels))
    required = graph._number_required(required_pairs(arguments, graph))
    tour = read_tour(arguments.tour, graph, encoding=arguments.encoding)
    fault = first_fault(graph, tour, ends, required)

    if arguments.json:
        console.print(as_json({"valid": fault is None, "reason": fault}))
    elif fault is None:
        console.print(f"valid: a Hamiltonian {sought(arguments)} through {counted(len(tour), 'vertex')}")
    else:
        advice = direction_advice(reading) if fault.endswith("not in the graph") else ""
        console.print(f"not a Hamiltonian {sought(arguments)}: {fault}{advice}")
    return Exit.DONE if fault is None else Exit.NO
