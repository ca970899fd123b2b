"""``pyhc filter``: passes on the graphs of a stream that have a circuit, or those that have none."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections import deque
from contextlib import closing

from pyhc.backends.protocol import Goal
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import add_file, add_search
from pyhc.cli.shared.question import ask, search_options, sought
from pyhc.cli.shared.reading import display_name
from pyhc.cli.shared.wording import LIMIT_FLAGS, counted, limit_reached
from pyhc.errors import GraphError
from pyhc.formats import graph6
from pyhc.formats.parsing.faults import shown

DESCRIPTION = """\
Copy the lines of a graph6, sparse6 or digraph6 stream whose graphs have a circuit.
A graph that a limit leaves undecided is reported, and the exit status is 3."""
EXAMPLES = """\
examples:
  nauty-geng 8 | pyhc filter | wc -l
  nauty-geng -c -d3 -D3 14 | pyhc filter --none --time-limit 10
  pyhc filter graphs.g6.gz --none | pyhc filter --path"""


def add_flags(parser: ArgumentParser) -> None:
    add_file(parser, ("graph6", "sparse6", "digraph6"), without_file="standard input")
    add_search(parser, Goal.FIND)
    parser.add_argument("--none", action="store_true", help="pass on the graphs that have no circuit")


def run(arguments: Namespace, console: Console) -> Exit:
    file = arguments.file or "-"
    name, noun = display_name(file), sought(arguments)
    tally = _Tally()
    with search_options(arguments) as options, console.progress(lambda: tally.describe(noun), reading=file):
        for number, line, graph in graph6.stream(file, arguments.directed):
            try:
                search = ask(arguments, graph, Goal.FIND, options)
            except GraphError as error:
                raise GraphError(f"{name}, line {number}: {error}") from None
            with closing(search.batches()) as batches:
                deque(batches, maxlen=0)
            if search.count:
                tally.with_one += 1
            elif search.status in LIMIT_FLAGS:
                tally.undecided += 1
                cause = limit_reached(search.status, arguments)
                console.say(f"{name}, line {number}: {shown(line)} is undecided: {cause}")
                continue
            else:
                tally.without += 1
            if bool(search.count) != arguments.none:
                console.write(line + b"\n")
    console.say(f"read {name}: {tally.describe(noun)}")
    return Exit.CUT_SHORT if tally.undecided else Exit.DONE


class _Tally:
    with_one = without = undecided = 0

    def describe(self, noun: str) -> str:
        graphs = counted(self.with_one + self.without + self.undecided, "graph")
        undecided = f", {self.undecided:,} undecided" if self.undecided else ""
        return f"{graphs}, {self.with_one:,} with a {noun}, {self.without:,} without{undecided}"
