"""Follows a way of drawing, a step at a time."""

from __future__ import annotations

from pyhc.backends.protocol import Search, Step, Verdict


def advance(search: Search) -> Step | Verdict:
    try:
        return next(search)
    except StopIteration as end:
        verdict: Verdict = end.value
        return verdict
