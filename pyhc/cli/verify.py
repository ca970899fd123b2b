"""``pyhc verify``: checks a tour, or a proof that there is none."""

from __future__ import annotations

import os
import sys
from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Hashable
from contextlib import suppress
from io import BufferedReader
from typing import cast

from pyhc.cli.shared.advice import direction_advice
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import (
    add_input,
    add_output,
    add_question,
    add_weight,
)
from pyhc.cli.shared.labels import as_json
from pyhc.cli.shared.question import path_ends, required_pairs, sought
from pyhc.cli.shared.reading import read_graph
from pyhc.cli.shared.wording import counted
from pyhc.errors import GraphError
from pyhc.formats.tour import read_tour
from pyhc.graph import Graph
from pyhc.questions.costs import tour_cost
from pyhc.questions.options import numbered_ends
from pyhc.questions.verification import first_fault

DESCRIPTION = """\
Check that TOUR is a Hamiltonian circuit, or a proof that there is none. If not, name its first fault and
exit with status 1."""
EXAMPLES = """\
examples:
  pyhc verify alb1000.hcp alb1000.tour
  pyhc verify tutte.g6 none.zip
  pyhc find graph.dot --path | pyhc verify graph.dot - --path"""

_ZIP_STARTS = b"PK\x03\x04", b"PK\x05\x06"


def add_flags(parser: ArgumentParser) -> None:
    add_input(parser)
    tour_help = "a TSPLIB tour, a route, a list of labels, or a proof from `pyhc find`; - is standard input"
    parser.add_argument("tour", metavar="TOUR", help=tour_help)
    add_weight(parser)
    add_question(parser)
    parser.set_defaults(has_round_trips=True)
    add_output(parser, "print one object: valid, reason, and any cost or what is proved")
    # Nothing is searched, but a script may pass every command the same shared options.
    parser.add_argument("--backend", "--time-limit", "--max-backtracks", dest="unused", help=SUPPRESS)


def run(arguments: Namespace, console: Console) -> Exit:
    if arguments.file == arguments.tour == "-":
        raise GraphError("the graph and the tour cannot both come from standard input")
    reading = read_graph(arguments, console)
    if _is_archive(arguments.tour):
        return _verify_proof(arguments, console, reading.graph)
    graph = reading.graph
    ends = numbered_ends(graph, path_ends(arguments, graph))
    required = graph._number_required(required_pairs(arguments, graph))
    tour = read_tour(arguments.tour, graph, encoding=arguments.encoding)
    fault = first_fault(graph, tour, ends, required, is_trip=True)
    cost = None if fault else _cost(arguments, console, graph, tour)

    if arguments.json:
        console.print(
            as_json({"valid": fault is None, "reason": fault} | ({} if cost is None else {"cost": cost}))
        )
    elif fault is None:
        costing = "" if cost is None else f", with cost {cost}"
        console.print(
            f"valid: a Hamiltonian {sought(arguments)} through {counted(len(tour), 'vertex')}{costing}"
        )
    else:
        advice = direction_advice(reading, ends) if fault.endswith("not in the graph") else ""
        console.print(f"not a Hamiltonian {sought(arguments)}: {fault}{advice}")
    return Exit.DONE if fault is None else Exit.NO


def _is_archive(file: str) -> bool:
    """Whether it starts as a zip does, which no tour can. Nothing is taken out of a pipe to tell."""
    with suppress(OSError, AttributeError):
        if file == "-":
            return bool(cast(BufferedReader, sys.stdin.buffer).peek(4).startswith(_ZIP_STARTS))
        if os.path.isfile(file):
            with open(file, "rb") as stream:
                return stream.read(4).startswith(_ZIP_STARTS)
    return False


def _verify_proof(arguments: Namespace, console: Console, graph: Graph) -> Exit:
    from pyhc.proofs.checker import Rejected
    from pyhc.proofs.checking import what_is_proved

    arguments.has_round_trips = False  # --from U --to U is what it was to `pyhc find`: a path
    ends = numbered_ends(graph, path_ends(arguments, graph))
    required = graph._number_required(required_pairs(arguments, graph))
    try:
        with console.progress(lambda: "checking the proof"):
            proved, fault = what_is_proved(graph, arguments.tour, ends, required), None
    except Rejected as rejection:
        proved, fault = None, str(rejection)
    if arguments.json:
        console.print(as_json({"valid": fault is None, "reason": fault, "proved": proved}))
    else:
        console.print(f"valid proof: {proved}" if fault is None else f"not proved: {fault}")
    return Exit.DONE if fault is None else Exit.NO


def _cost(arguments: Namespace, console: Console, graph: Graph, tour: list[Hashable]) -> float | None:
    """Weights that cannot be read are an error only if --weight asked for them."""
    weights = None if graph._points is not None else graph._settled_weights()
    if weights is not None and arguments.weight is None and (weights.are_absent or weights.fault):
        if not weights.are_absent:
            console.say(f"note: no cost is given, since {weights.fault}")
        return None
    return tour_cost(graph, tour, closed=sought(arguments) == "circuit")
