"""``pyhc list``: every circuit, as it is found."""

from __future__ import annotations

from argparse import Namespace

from pyhc.cli.console import Console
from pyhc.cli.exits import Exit
from pyhc.cli.labels import CircuitLines
from pyhc.cli.reading import read_graph
from pyhc.cli.searching import search, was_cut_short
from pyhc.search import Goal


def run(arguments: Namespace, console: Console) -> Exit:
    reading = read_graph(arguments, console)
    lines = CircuitLines(reading.graph, in_json=arguments.json)
    finished = search(
        arguments, console, reading, Goal.LIST, lambda rows: console.write(lines(rows)), arguments.limit
    )
    return Exit.CUT_SHORT if was_cut_short(finished) else Exit.DONE
