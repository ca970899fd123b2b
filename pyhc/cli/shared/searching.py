"""What find, list and count share: a search shown in progress, and the report of how it ended."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from contextlib import closing

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Goal
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.labels import as_json
from pyhc.cli.shared.question import ask, path_ends, search_options, sought
from pyhc.cli.shared.wording import LIMIT_FLAGS, counted, limit_reached
from pyhc.formats import Reading
from pyhc.questions.options import numbered_ends
from pyhc.questions.run import Run
from pyhc.result import Result


def search(
    arguments: Namespace,
    console: Console,
    reading: Reading,
    goal: Goal,
    receive: Callable[[Indices], object] = lambda rows: None,
    limit: int | None = None,
) -> Run:
    """Search to the end, hand each batch of circuits to ``receive``, and explain any lack of an answer."""
    noun = sought(arguments)
    with search_options(arguments) as options:
        run = ask(arguments, reading.graph, goal, options, limit)
        with console.progress(lambda: _progress(run, noun)), closing(run.batches()) as batches:
            for rows in batches:
                if len(rows):
                    receive(rows)
    if run.status in LIMIT_FLAGS:
        so_far = f"{counted(run.count, noun)} found so far" if run.count else "undecided"
        work = f" after {counted(run.backtracks, 'backtrack')}" if run.backtracks else ""
        console.say(f"{limit_reached(run.status, run.excuse)}{work}: {so_far}")
    elif run.count == 0:
        from pyhc.cli.shared.advice import direction_advice

        advice = direction_advice(reading, numbered_ends(reading.graph, path_ends(arguments, reading.graph)))
        console.say(f"no Hamiltonian {noun}: {run.reason}{advice}")
        if goal is Goal.FIND and not (
            arguments.require or arguments.via or arguments.at or arguments.before or run.graph._required
        ):
            console.say(f"`pyhc longest` finds the longest {noun.replace('circuit', 'cycle')} that there is")
    return run


def was_cut_short(run: Run | Result) -> bool:
    return run.status in LIMIT_FLAGS


def json_report(run: Run | Result, name: str, answer_in_json: str) -> str:
    """The answer comes as text, since the json module cannot write a count of any length."""
    assert run.status is not None
    facts = as_json({"status": run.status.value, "backtracks": run.backtracks, "reason": run.reason})
    return f'{facts[:-1]}, "{name}": {answer_in_json}}}'


def _progress(run: Run, noun: str) -> str:
    facts = ["searching"]
    if run.share_done is not None:
        facts.append(f"{int(100 * run.share_done)}% done")
    facts += [
        counted(number, kind) for number, kind in ((run.count, noun), (run.backtracks, "backtrack")) if number
    ]
    return ", ".join(facts)
