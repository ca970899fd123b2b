"""What cheapest and longest share: a search shown in progress, and its best tour however it ends."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import add_output
from pyhc.cli.shared.labels import CircuitLines, as_json
from pyhc.cli.shared.outputs import add_output_files, saving_output_files
from pyhc.cli.shared.reading import direction_advice
from pyhc.cli.shared.wording import LIMIT_FLAGS, limit_reached
from pyhc.formats import Reading
from pyhc.questions.optimum import Optimum


def add_best_output(parser: ArgumentParser) -> None:
    add_output_files(add_output(parser, "print one object: status, reason, is_optimal, cost, bound, circuit"))


def optimise(
    arguments: Namespace, console: Console, reading: Reading, optimum: Optimum, noun: str, measure: str
) -> Exit:
    """``noun`` is what is sought, and ``measure`` what it is judged by."""
    run = optimum.run
    try:
        with console.progress(lambda: f"searching, {_standing(optimum, measure)}"):
            optimum.pursue()
    except KeyboardInterrupt:
        ending, status = "interrupted", Exit.INTERRUPTED
    else:
        assert run.status is not None
        is_cut_short = run.status in LIMIT_FLAGS
        ending = limit_reached(run.status, run.excuse) if is_cut_short else "proved optimal"
        status = Exit.CUT_SHORT if is_cut_short else Exit.NO if optimum.order is None else Exit.DONE

    if status is Exit.NO:
        console.say(f"no {noun}: {run.reason}{direction_advice(reading)}")
    else:
        console.say(
            f"{_standing(optimum, measure)}: {ending}{', so not proved optimal' * (status is not Exit.DONE)}"
        )
    tour = optimum.tour()
    with saving_output_files(arguments, console, reading.graph, tour):
        if arguments.json:
            facts = {
                "status": run.status.value if run.status else ending,
                "reason": run.reason,
                "is_optimal": status is Exit.DONE,
            }
            console.print(
                as_json(facts | {"cost": optimum.cost(), "bound": optimum.bound(), "circuit": tour})
            )
        elif optimum.order is not None:
            console.write(CircuitLines(reading.graph)(optimum.order[None]))
    return status


def _standing(optimum: Optimum, measure: str) -> str:
    cost = optimum.cost()
    return f"{'none found yet' if cost is None else f'{measure} {cost}'}, bound {optimum.bound()}"
