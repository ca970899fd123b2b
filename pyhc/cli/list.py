"""``pyhc list``: every circuit, as it is found."""

from __future__ import annotations

from argparse import Namespace

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Goal
from pyhc.cli.console import Console
from pyhc.cli.exits import Exit
from pyhc.cli.labels import CircuitLines
from pyhc.cli.reading import read_graph
from pyhc.cli.searching import search, was_cut_short

_LABELS_PER_WRITE = 1 << 15  # few enough for their text to stay in the cache


def run(arguments: Namespace, console: Console) -> Exit:
    reading = read_graph(arguments, console)
    lines = CircuitLines(reading.graph, in_json=arguments.json)

    def print_batch(rows: Indices) -> None:
        step = max(1, _LABELS_PER_WRITE // rows.shape[1])
        for start in range(0, len(rows), step):
            console.write(lines(rows[start : start + step]))

    finished = search(arguments, console, reading, Goal.LIST, print_batch, arguments.limit)
    return Exit.CUT_SHORT if was_cut_short(finished) else Exit.DONE
