"""``pyhc find``: one circuit, or why there is none."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Goal
from pyhc.cli.shared import values
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import (
    add_input,
    add_output,
    add_search,
)
from pyhc.cli.shared.labels import CircuitLines, as_json
from pyhc.cli.shared.question import sought
from pyhc.cli.shared.reading import read_graph
from pyhc.cli.shared.searching import json_report, search, was_cut_short
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.result import Circuit

DESCRIPTION = "Print one Hamiltonian circuit. If there is none, say why and exit with status 1."
EXAMPLES = """\
examples:
  pyhc find alb1000.hcp --tour alb1000.tour
  pyhc find roads.csv --undirected --from Oslo --to "New York" --plot route.png
  pyhc find graph.gml --require 1 2 --time-limit 60 --json
  printf 'a b\\nb c\\nc a\\n' | pyhc find -"""


def add_flags(parser: ArgumentParser) -> None:
    add_input(parser)
    add_search(parser, Goal.FIND)
    output = add_output(parser, "print one object: status, backtracks, reason, circuit")
    output("--tour", metavar="FILE", type=values.output_file, help="also save the circuit as a TSPLIB tour")
    output("--plot", metavar="FILE", type=values.output_file, help="also draw it, in a .png, .svg or .pdf")


def run(arguments: Namespace, console: Console) -> Exit:
    _check_output_files(arguments)
    reading = read_graph(arguments, console)
    found: list[Indices] = []
    finished = search(arguments, console, reading, Goal.FIND, found.append)
    circuit = finished.labelled(found[0])[0] if found else None
    try:
        if arguments.json:
            console.print(json_report(finished, "circuit", as_json(circuit)))
        elif found:
            console.write(CircuitLines(reading.graph)(found[0]))
    finally:  # the files are wanted even if nobody reads standard output
        if circuit is not None:
            _save_output_files(arguments, console, reading.graph, circuit)
    return Exit.DONE if found else Exit.CUT_SHORT if was_cut_short(finished) else Exit.NO


def _check_output_files(arguments: Namespace) -> None:
    """Fail before the search, not after it."""
    if arguments.tour:
        from pyhc.output.saving import check_writable

        check_writable(arguments.tour)
    if arguments.plot:
        from pyhc.output.drawing import checked_picture_format

        checked_picture_format(arguments.plot)
    use_of = {os.path.realpath(arguments.file): "the graph"}
    for flag, file in ("--tour", arguments.tour), ("--plot", arguments.plot):
        if file and (use := use_of.setdefault(os.path.realpath(file), flag)) != flag:
            raise GraphError(f"{flag} would overwrite {file}, which is the file for {use}")


def _save_output_files(arguments: Namespace, console: Console, graph: Graph, circuit: Circuit) -> None:
    if arguments.tour:
        from pyhc.formats.tour import tour_text
        from pyhc.output.saving import save

        save(arguments.tour, tour_text(graph, circuit, os.path.basename(arguments.tour)).encode())
    if arguments.plot:
        from pyhc.output.drawing import draw

        with console.progress(lambda: f"drawing {arguments.plot}"):
            draw(graph, circuit, arguments.plot, closed=sought(arguments) == "circuit")
