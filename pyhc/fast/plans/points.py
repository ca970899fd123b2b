"""The plan for the cheapest tour through points."""

from __future__ import annotations

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search
from pyhc.fast.plans.cheapest import cheapest as cheapest_circuit
from pyhc.reductions.closing import as_circuits


def cheapest(instance: Instance, request: Request) -> Search:
    return as_circuits(instance.with_pairs_listed(), lambda plain: cheapest_circuit(plain, request))
