"""The table of methods.

A method is the module of its name in this package. For each of its goals it has a function, named by the
goal's value, that takes a graph and a request and returns a search.
"""

from __future__ import annotations

from importlib import import_module

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Goal, Request, Search

GOALS_OF = {
    "search": (Goal.FIND, Goal.COUNT, Goal.LIST, Goal.DRAW),
    "decomposition": (Goal.FIND, Goal.COUNT, Goal.DRAW, Goal.CHEAPEST),
    "subsets": (Goal.FIND, Goal.COUNT, Goal.DRAW, Goal.CHEAPEST),
    "twins": (Goal.COUNT, Goal.DRAW),
    "rejection": (Goal.DRAW,),
    "stir": (Goal.STIR,),
    "local": (Goal.FIND,),
    "sat": (Goal.FIND,),
    "reduce": (Goal.FIND,),
    "cuts": (Goal.CHEAPEST, Goal.LONGEST),
}


def methods_for(goal: Goal) -> list[str]:
    return [method for method, goals in GOALS_OF.items() if goal in goals]


def start_method(method: str, graph: Adjacency, request: Request) -> Search:
    """The method's search for the request's goal. Its module and kernels load on first use."""
    search: Search = getattr(import_module(f"{__name__}.{method}"), request.goal.value)(graph, request)
    return search
