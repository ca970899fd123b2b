"""``pyhc compare``: the backends side by side."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable

from pyhc.backends import BACKEND_NAMES
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import (
    add_input,
    add_limits,
    add_output,
    number,
)
from pyhc.cli.shared.labels import as_json
from pyhc.cli.shared.reading import display_name, read_graph
from pyhc.cli.shared.wording import LIMIT_FLAGS, counted, in_prose, limit_reached
from pyhc.graph import Graph
from pyhc.questions.comparison import Comparison, compare, sample_graphs
from pyhc.result import Status

_LEAST_THOROUGH_FIRST = (Status.TIME_LIMIT, Status.BACKTRACK_LIMIT, Status.CIRCUIT_LIMIT, Status.EXHAUSTED)

DESCRIPTION = "Run the backends on the same graphs. If they differ, say where and exit with status 1."
EXAMPLES = """\
examples:
  pyhc compare
  pyhc compare --graphs 1000 --seed 7
  pyhc compare graph.arcs --backend fortran --backend python --limit 500"""


def add_flags(parser: ArgumentParser) -> None:
    add_input(parser, without_file="seeded random graphs")
    add = parser.add_argument_group("comparison").add_argument
    add("--backend", action="append", choices=BACKEND_NAMES, help="repeatable; default: all that are built")
    add("--limit", **number(1, "circuits to compare on each graph", default=100_000))
    add_limits(add, seconds=20)
    add("--graphs", **number(1, "how many random graphs, without FILE", default=200))
    add("--seed", **number(0, "which random graphs", default=0))
    add_output(parser, "print one object: agree, difference, backends, status, graphs, count, backtracks")


def run(arguments: Namespace, console: Console) -> Exit:
    if arguments.file is None:
        graphs: Iterable[tuple[str, Graph]] = sample_graphs(arguments.graphs, arguments.seed)
        subject = f"{counted(arguments.graphs, 'random graph')} (seed {arguments.seed})"
    else:
        subject = display_name(arguments.file)
        graphs = [(subject, read_graph(arguments, console).graph)]

    done: list[Comparison] = []
    with console.progress(lambda: f"comparing on {subject}" + (f", {len(done):,} done" if done else "")):
        for name, graph in graphs:
            done.append(_compare(arguments, graph))
            if not done[-1].agree:
                subject = name
                break
    total = _total(done)

    console.print(_json_report(total, subject, len(done)) if arguments.json else _report(total, subject))
    if not total.agree:
        return Exit.NO
    if total.status in LIMIT_FLAGS:
        console.say(f"{limit_reached(total.status)}: the rest of the search was not compared")
        return Exit.CUT_SHORT
    if total.status is Status.CIRCUIT_LIMIT:
        console.say(f"compared no more than {counted(arguments.limit, 'circuit')} of a graph (--limit)")
    return Exit.DONE


def _compare(arguments: Namespace, graph: Graph) -> Comparison:
    backends = arguments.backend
    if backends is not None and len(set(backends)) == 1:
        backends = ["python" if "fortran" in backends else "fortran", backends[0]]
    return compare(
        graph,
        backends=backends,
        max_circuits=arguments.limit,
        max_backtracks=arguments.max_backtracks,
        time_limit=arguments.time_limit,
    )


def _total(comparisons: list[Comparison]) -> Comparison:
    return Comparison(
        difference=comparisons[-1].difference,
        backends=tuple(dict.fromkeys(name for each in comparisons for name in each.backends)),
        count=sum(each.count for each in comparisons),
        backtracks=sum(each.backtracks for each in comparisons),
        status=min((each.status for each in comparisons), key=_LEAST_THOROUGH_FIRST.index),
    )


def _report(total: Comparison, subject: str) -> str:
    if not total.agree:
        return f"the backends differ on {subject}: {total.difference}"
    extent = "" if total.status is Status.EXHAUSTED else ", as far as they went"
    work = f"{counted(total.count, 'circuit')}, {counted(total.backtracks, 'backtrack')}"
    return f"{in_prose(total.backends)} agree on {subject}{extent}: {work}"


def _json_report(total: Comparison, subject: str, graph_count: int) -> str:
    return as_json(
        {
            "agree": total.agree,
            "difference": None if total.agree else f"{subject}: {total.difference}",
            "backends": total.backends,
            "status": total.status.value,
            "graphs": graph_count,
            "count": total.count,
            "backtracks": total.backtracks,
        }
    )
