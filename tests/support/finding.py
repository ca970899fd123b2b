"""Drivers for the tests of the methods that find a circuit."""

from contextlib import suppress

import psutil

import pyhc
from pyhc.backends.instance import Ends, Instance
from pyhc.backends.protocol import Goal, Request
from pyhc.backends.steps import finish as finish
from pyhc.fast import plans
from pyhc.fast.settings import Settings
from pyhc.fast.structure.contraction import uncontracted
from pyhc.fast.structure.two_factors import contract_and_match
from pyhc.questions.problem import Problem
from pyhc.questions.run import Run


def finding_steps(graph, **settings):
    return plans.start(Instance(graph._adjacency), Request(Goal.FIND, 1, None, Settings(**settings)))


def find(graph, *, time_limit=None, ends=None, **settings):
    """The `Result` of the plan for finding, for a circuit or for a path between two vertex numbers."""
    problem = Problem(graph, ends and Ends(*ends), ())
    request = Request(Goal.FIND, 1, None, Settings(**settings))
    run = Run(problem, plans.start(problem.instance, request), 1, time_limit)
    return run.result([circuit for rows in run.batches() for circuit in run.labelled(rows)])


def matched(graph, seed=0):
    """The graph contracted and matched, or why it has no circuit."""
    return finish(contract_and_match(finish(uncontracted(graph._adjacency)), seed))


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
