"""Drivers for the tests of the methods that find a circuit."""

from contextlib import suppress

import psutil

import pyhc
from pyhc.backends.protocol import Ends, Goal, Request
from pyhc.fast import finding
from pyhc.fast.settings import Settings
from pyhc.questions.reductions import Problem
from pyhc.questions.run import Run


def finish(work):
    """What a generator returns."""
    while True:
        try:
            next(work)
        except StopIteration as end:
            return end.value


def finding_steps(graph, **settings):
    return finding.find(graph._adjacency, Request(Goal.FIND, 1, None, Settings(**settings)))


def find(graph, *, time_limit=None, ends=None, **settings):
    """The `Result` of pyhc.fast.finding, for a circuit or for a path between two vertex numbers."""
    problem = Problem(graph, ends and Ends(*ends), ())
    request = Request(Goal.FIND, 1, None, Settings(**settings))
    run = Run(problem, finding.find(problem.adjacency, request), 1, time_limit)
    return run.result([circuit for rows in run.batches() for circuit in run.labelled(rows)])


def sat_children():
    """The child processes that run SAT. Other tests may have left children of their own."""
    found = []
    for child in psutil.Process().children():
        with suppress(psutil.NoSuchProcess):
            if any("pyhc.fast.methods.sat" in word for word in child.cmdline()):
                found.append(child)
    return found


def has_circuit(graph):
    return pyhc.find_circuit(graph, backend="fortran") is not None
