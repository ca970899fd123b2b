"""``pyhc find``: one circuit, or why there is none."""

from __future__ import annotations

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
from pyhc.cli.shared.outputs import add_output_files, check_output_files, saving_output_files
from pyhc.cli.shared.reading import read_graph
from pyhc.cli.shared.searching import json_report, search, was_cut_short

DESCRIPTION = "Print one Hamiltonian circuit. If there is none, say why and exit with status 1."
EXAMPLES = """\
examples:
  pyhc find alb1000.hcp --tour alb1000.tour
  pyhc find roads.csv --undirected --from Oslo --to "New York" --plot route.png
  pyhc find board.edges --undirected --via 1 7 4 --at 9 20
  pyhc find graph.gml --require 1 2 --time-limit 60 --json
  pyhc find tutte.g6 --proof none.zip
  printf 'a b\\nb c\\nc a\\n' | pyhc find -"""


def add_flags(parser: ArgumentParser) -> None:
    add_input(parser)
    add_search(parser, Goal.FIND)
    add = add_output(parser, "print one object: status, backtracks, reason, circuit")
    add_output_files(add)
    proof_help = "if there is none, save a proof of that, which `pyhc verify` checks"
    add("--proof", metavar="FILE", type=values.output_file, help=proof_help)


def run(arguments: Namespace, console: Console) -> Exit:
    check_output_files(arguments)
    reading = read_graph(arguments, console)
    if arguments.proof:
        from pyhc.proofs.proving import Prover

        prover = Prover(arguments.proof, reading.graph, arguments.via, arguments.at, arguments.before)
    found: list[Indices] = []
    finished = search(arguments, console, reading, Goal.FIND, found.append)
    circuit = finished.labelled(found[0])[0] if found else None
    result = finished.result([])
    if arguments.proof:
        with console.progress(lambda: "proving"):
            result = prover.conclude(finished, result)
        if found or was_cut_short(result):
            console.say(f"no proof was written{prover.excuse and ': '}{prover.excuse}")
        else:
            console.say(f"wrote {arguments.proof}, which proves that {prover.proved}")
    with saving_output_files(arguments, console, reading.graph, circuit):
        if arguments.json:
            console.print(json_report(result, "circuit", as_json(circuit)))
        elif found:
            console.write(CircuitLines(reading.graph)(found[0]))
    return Exit.DONE if found else Exit.CUT_SHORT if was_cut_short(result) else Exit.NO
