"""The table of methods.

A method is the module of its name in this package. For each of its goals it has a function, named by the
goal's value, that takes an instance of plain circuits and a request and returns a search.
"""

from __future__ import annotations

from functools import cache
from importlib import import_module
from typing import Any

from pyhc.backends.instance import Instance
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


@cache
def load_method(method: str) -> Any:
    """Its module. That and its kernels load on first use."""
    return import_module(f"{__name__}.{method}")


def start_method(method: str, instance: Instance, request: Request) -> Search:
    search: Search = getattr(load_method(method), request.goal.value)(instance, request)
    return search
