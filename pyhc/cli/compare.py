"""``pyhc compare``: the backends side by side, or a port beside one."""

from __future__ import annotations

import shlex
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import suppress
from functools import partial

from pyhc.backends import BACKEND_NAMES
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import add_input, add_limits, add_output, number
from pyhc.cli.shared.labels import as_json
from pyhc.cli.shared.reading import display_name, read_graph
from pyhc.cli.shared.wording import LIMIT_FLAGS, counted, in_prose, limit_reached
from pyhc.differential import Call, Comparison
from pyhc.differential.running import run_command
from pyhc.questions.comparison import GRAPH_COUNT, comparisons, total
from pyhc.result import Status

_SECONDS = 20

DESCRIPTION = "Run the backends, or a port, on the same graphs. If they differ, say where and exit with 1."
EXAMPLES = """\
examples:
  pyhc compare
  pyhc compare --graphs 1000 --seed 7
  pyhc compare graph.arcs --backend fortran --backend python --limit 500
  pyhc compare --port "julia hc.jl"

A port reads four lines: N, PR, AR, and "NC NB". It prints each circuit, and last a line "NC NB"."""


def add_flags(parser: ArgumentParser) -> None:
    add_input(parser, without_file="seeded random graphs")
    add = parser.add_argument_group("comparison").add_argument
    add("--port", metavar="COMMAND", type=_words, help="test this program, by default for 5 s a graph")
    add("--backend", action="append", choices=BACKEND_NAMES, help="repeatable; default: all that are built")
    add("--limit", **number(1, "circuits to compare on each graph", default=100_000))
    add_limits(add, seconds=_SECONDS)
    parser.set_defaults(time_limit=None)
    add("--graphs", **number(1, "how many random graphs, without FILE", default=GRAPH_COUNT))
    add("--seed", **number(0, "which random graphs", default=0))
    add_output(parser, "print one object: agree, difference, backends, status, graphs, count, backtracks")


def _words(command: str) -> list[str]:
    with suppress(ValueError):
        if words := shlex.split(command):
            return words
    raise ArgumentTypeError(f"expected a program and its arguments, with any quotes closed, not {command!r}")


def run(arguments: Namespace, console: Console) -> Exit:
    if arguments.file is None:
        graph, subject = None, f"{counted(arguments.graphs, 'random graph')} (seed {arguments.seed})"
    else:
        graph, subject = read_graph(arguments, console).graph, display_name(arguments.file)
    port, backends, seconds = None, arguments.backend, arguments.time_limit
    if arguments.port:
        port = partial(run_command, arguments.port)
    else:
        seconds = _SECONDS if seconds is None else seconds
        if backends is not None and len(set(backends)) == 1:
            backends = ["python" if "fortran" in backends else "fortran", backends[0]]

    done: list[Comparison] = []
    limits = arguments.limit, arguments.max_backtracks, seconds
    with console.progress(lambda: f"comparing on {subject}" + (f", {len(done):,} done" if done else "")):
        for name, comparison in comparisons(graph, port, backends, *limits, arguments.graphs, arguments.seed):
            done.append(comparison)
            if name and not comparison.agree:
                subject = name
    whole = total(done)

    if arguments.json:
        console.print(_json_report(whole, subject, len(done)))
    elif whole._call is None:
        console.print(_report(whole, subject))
    else:
        for line in f"the port differs on {subject}", *_recipe(whole, whole._call, arguments.port):
            console.print(line)
    if not whole.agree:
        return Exit.NO
    if whole.status in LIMIT_FLAGS:
        console.say(f"{limit_reached(whole.status)}: the rest of the search was not compared")
        return Exit.CUT_SHORT
    if whole.status is Status.CIRCUIT_LIMIT:
        most = max(each.count for each in done)
        cause = "--limit" if most == arguments.limit else "the most that a port is asked for"
        console.say(f"compared no more than {counted(most, 'circuit')} of a graph ({cause})")
    return Exit.DONE


def _recipe(whole: Comparison, call: Call, port: list[str]) -> list[str]:
    """The shrunk call, as commands that give it to the port and to pyhc."""
    n, _, ar = call.arrays()
    flags = f" --limit {call.nc}" * (call.nc > 0) + f" --max-backtracks {call.nb}" * (call.nb >= 0)
    size = f"{counted(n, 'vertex')} and {counted(len(ar), 'arc')}"
    return [
        f"smallest case found: {size}, with NC = {call.nc} and NB = {call.nb}",
        f"  {whole.difference}",
        "to run the port on that, and to watch the search:",
        f"  printf {call.text()!r} | {shlex.join(port)}",
        f"  printf {call.graph_text()!r} | pyhc trace - --format cards{flags}",
    ]


def _report(whole: Comparison, subject: str) -> str:
    if not whole.agree:
        return f"the backends differ on {subject}: {whole.difference}"
    extent = "" if whole.status is Status.EXHAUSTED else ", as far as they went"
    work = f"{counted(whole.count, 'circuit')}, {counted(whole.backtracks, 'backtrack')}"
    return f"{in_prose(whole.backends)} agree on {subject}{extent}: {work}"


def _json_report(whole: Comparison, subject: str, graph_count: int) -> str:
    return as_json(
        {
            "agree": whole.agree,
            "difference": None if whole.agree else f"{subject}: {whole.difference}",
            "backends": whole.backends,
            "status": whole.status.value,
            "graphs": graph_count,
            "count": whole.count,
            "backtracks": whole.backtracks,
        }
        | ({"input": whole._call.text()} if whole._call else {})
    )
