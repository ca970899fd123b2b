"""``pyhc list``: every circuit, as it is found."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Goal
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import (
    add_input,
    add_output,
    add_search,
    number,
)
from pyhc.cli.shared.labels import CircuitLines
from pyhc.cli.shared.reading import read_graph
from pyhc.cli.shared.searching import search, was_cut_short

_LABELS_PER_WRITE = 1 << 15  # few enough for their text to stay in the cache

DESCRIPTION = "Print the Hamiltonian circuits as they are found, one on each line."
EXAMPLES = """\
examples:
  pyhc list graph.arcs --limit 10
  pyhc list graph.arcs --path --json > paths.jsonl
  pyhc list graph.arcs --backend fortran      in the order of Algorithm 595"""


def add_flags(parser: ArgumentParser) -> None:
    add_input(parser)
    add_search(parser, Goal.LIST, has_classes=True)
    output = add_output(parser, "print each circuit as a JSON array")
    output("--limit", **number(1, "stop after N circuits"))


def run(arguments: Namespace, console: Console) -> Exit:
    reading = read_graph(arguments, console)
    lines = CircuitLines(reading.graph, in_json=arguments.json)

    def print_batch(rows: Indices) -> None:
        step = max(1, _LABELS_PER_WRITE // rows.shape[1])
        for start in range(0, len(rows), step):
            console.write(lines(rows[start : start + step]))

    finished = search(arguments, console, reading, Goal.LIST, print_batch, arguments.limit)
    return Exit.CUT_SHORT if was_cut_short(finished) else Exit.DONE
