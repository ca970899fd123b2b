"""Lets finding prove that there is nothing to draw. It has no other bearing on the draws."""

from __future__ import annotations

from contextlib import closing
from itertools import count

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Goal, Request, Search, Step, Verdict
from pyhc.fast import finding
from pyhc.fast.attempts import Attempt, Work, advance, as_attempt
from pyhc.fast.settings import Settings
from pyhc.result import Status

_STEPS_BEFORE_FINDING = 12
_FIRST_TURN, _LATER_TURNS = 300, 4  # steps of finding, for one of drawing


def unless_refuted(draws: Search, graph: Adjacency, settings: Settings) -> Search:
    """The draws. While they are slow to start, finding gets most of the turns."""
    one_circuit = Request(Goal.FIND, 1, None, settings._replace(method=None, seed=0))
    with closing(draws), closing(as_attempt(finding.find(graph, one_circuit))) as finder:
        steps = 0
        while isinstance(step := advance(draws), Step):
            if step.circuits is not None:
                finder.close()
                yield step
                return (yield from draws)
            yield step
            if (steps := steps + 1) >= _STEPS_BEFORE_FINDING:
                turn = _FIRST_TURN if steps == _STEPS_BEFORE_FINDING else _LATER_TURNS
                if proof := (yield from _proof(finder, turn)):
                    return proof
        return (yield from _last_word(step, finder))


def _last_word(verdict: Verdict, finder: Attempt) -> Work[Verdict]:
    """Draws that are out of reach may be none at all; and for a bare proof, finding may have a reason."""
    if verdict.status is not Status.EXHAUSTED:
        return (yield from _proof(finder, None)) or verdict
    return (yield from _proof(finder, _FIRST_TURN if verdict == Verdict() else 0)) or verdict


def _proof(finder: Attempt, most_steps: int | None) -> Work[Verdict | None]:
    """The finder's proof that there is no circuit, if it comes within these steps."""
    for _ in count() if most_steps is None else range(most_steps):
        outcome = advance(finder)
        if not isinstance(outcome, Step):
            return outcome if isinstance(outcome, Verdict) and outcome.status is Status.EXHAUSTED else None
        yield outcome
    return None
