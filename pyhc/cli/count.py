"""``pyhc count``: the exact number of circuits."""

from __future__ import annotations

from argparse import Namespace

from pyhc.backends.protocol import Goal
from pyhc.cli.console import Console
from pyhc.cli.exits import Exit
from pyhc.cli.reading import read_graph
from pyhc.cli.searching import json_report, search, was_cut_short
from pyhc.cli.wording import digits


def run(arguments: Namespace, console: Console) -> Exit:
    finished = search(arguments, console, read_graph(arguments, console), Goal.COUNT)
    # A count that was cut short stays off standard output, where it would pass for the answer.
    count = None if was_cut_short(finished) else digits(finished.count)
    if arguments.json:
        console.print(json_report(finished, "count", count or "null"))
    elif count is not None:
        console.print(count)
    return Exit.CUT_SHORT if count is None else Exit.DONE
