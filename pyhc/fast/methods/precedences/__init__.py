"""The cheapest path that keeps an order: the sequential ordering problem (Escudero, 1988).

Both searches take a digraph with int64 costs, an order and both ends fixed, and yield paths of it.
"""

from __future__ import annotations

from collections.abc import Callable

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search
from pyhc.fast.methods.precedences.annealing import improve

__all__ = ["improve", "prove"]


def prove(instance: Instance, request: Request, incumbent: Callable[[], Indices | None]) -> Search:
    """Bounds, and paths cheaper than the best that ``incumbent`` gives, until the best is proved."""
    from pyhc.fast.methods.precedences.tree import branch_and_cut  # only it loads HiGHS

    return branch_and_cut(instance, request, incumbent)
