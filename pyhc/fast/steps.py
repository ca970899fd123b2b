"""Follows a search by hand, a step at a time."""

from __future__ import annotations

from typing import TypeVar

from pyhc.backends.protocol import Step
from pyhc.fast.attempts import Work

_Answer = TypeVar("_Answer")


def advance(work: Work[_Answer]) -> Step | _Answer:
    """The next step, or else the answer."""
    try:
        return next(work)
    except StopIteration as end:
        answer: _Answer = end.value
        return answer
