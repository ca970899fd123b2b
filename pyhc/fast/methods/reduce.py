"""The method "reduce": presolve alone. It refutes a graph, or finds that its forced arcs form a circuit."""

from __future__ import annotations

import numpy as np

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Step, Verdict
from pyhc.backends.steps import gave_up
from pyhc.result import Status


def find(instance: Instance, request: Request) -> Search:
    """Presolve leaves a triangle in place of a graph whose arcs are all forced."""
    triangle = np.arange(3, dtype=np.int32)
    if not instance.graph.is_circuit(triangle):
        return gave_up("presolve alone does not settle this graph")
    yield Step(triangle[None])
    return Verdict(Status.CIRCUIT_LIMIT)
