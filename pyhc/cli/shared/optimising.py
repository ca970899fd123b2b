"""What cheapest and longest share: a search shown in progress, and its best tour however it ends."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable

import numpy as np

from pyhc.cli.shared import values
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import add_output
from pyhc.cli.shared.labels import CircuitLines, as_json
from pyhc.cli.shared.outputs import add_output_files, saving_output_files
from pyhc.cli.shared.wording import LIMIT_FLAGS, limit_reached
from pyhc.graph import Graph
from pyhc.questions.optimum import Optimum
from pyhc.result import Status


def add_best_output(parser: ArgumentParser) -> None:
    add = add_output(parser, "print one object: status, reason, is_optimal, cost, bound, circuit, legs")
    add(
        "--output",
        metavar="FILE",
        type=values.output_file,
        help="also save the route: .csv, .geojson or .gpx",
    )
    add_output_files(add)


def optimise(
    arguments: Namespace,
    console: Console,
    graph: Graph,
    optimum: Optimum,
    noun: str,
    measure: str,
    advice: Callable[[], str],
) -> Exit:
    """``noun`` is what is sought and ``measure`` what judges it. ``advice`` follows an answer of none."""
    try:
        with console.progress(lambda: _progress(optimum, measure)):
            best = optimum.pursue()
    except KeyboardInterrupt:
        best, ending, status = optimum.best(), "interrupted", Exit.INTERRUPTED
    else:
        status = Exit.CUT_SHORT if best.status in LIMIT_FLAGS else Exit.NO if best.tour is None else Exit.DONE
        ending = (
            limit_reached(best.status, optimum.run.excuse) if status is Exit.CUT_SHORT else "proved optimal"
        )
        if best.status is Status.GAP_LIMIT:
            ending = f"within {_percent(optimum.gap())} (--gap)"

    if status is Exit.NO:
        console.say(f"no {noun}: {best.reason}{advice()}")
    else:
        standing = "none found yet" if best.cost is None else f"{measure} {best.cost}"
        console.say(
            f"{standing}, bound {best.bound}: {ending}{', so not proved optimal' * (not best.is_optimal)}"
        )
    with saving_output_files(arguments, console, graph, best.walk, best):
        if arguments.json:
            state = ending if status is Exit.INTERRUPTED else best.status.value
            facts = {"status": state, "reason": best.reason, "is_optimal": best.is_optimal}
            route = {"cost": best.cost, "bound": best.bound, "circuit": best.tour, "legs": best.legs}
            walk = {} if best.walk is best.tour else {"walk": best.walk}
            console.print(as_json(facts | route | walk))
        elif best.walk is not None:
            console.write(CircuitLines(graph)(np.array([[graph._number_of[label] for label in best.walk]])))
    return status


def _progress(optimum: Optimum, measure: str) -> str:
    cost, bound = optimum.cost(), optimum.bound()
    if cost is None or bound is None:
        return "searching, none found yet"
    standing = f"{measure} {_brief(cost)}, bound {_brief(bound)}, gap {_percent(optimum.gap())}"
    return f"{standing}; Ctrl-C prints the best so far"


def _brief(number: float) -> str:
    return f"{number:.7g}" if isinstance(number, float) else str(number)


def _percent(share: float | None) -> str:
    return "unknown" if share is None else f"{100 * share:.3g}%"
