"""``pyhc verify``: checks a tour."""

from __future__ import annotations

from argparse import Namespace

from pyhc.cli.console import Console
from pyhc.cli.exits import Exit
from pyhc.cli.labels import as_json
from pyhc.cli.question import path_ends, required_pairs, sought
from pyhc.cli.reading import direction_advice, read_graph
from pyhc.cli.wording import counted
from pyhc.errors import GraphError
from pyhc.formats.tour import read_tour
from pyhc.questions.reductions import Ends
from pyhc.questions.verification import first_fault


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
