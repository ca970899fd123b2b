"""Find, list, count and draw Hamiltonian circuits and paths, and find the cheapest or the longest."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.questions.circuit import circuits, count_circuits, find_circuit, solve
from pyhc.questions.path import count_paths, find_path, paths, solve_path
from pyhc.result import Best, LimitReached, Result, Status

__all__ = [
    "Best",
    "Graph",
    "GraphError",
    "LimitReached",
    "Result",
    "Status",
    "cheapest_circuit",
    "cheapest_path",
    "check_proof",
    "circuits",
    "compare",
    "count_circuits",
    "count_paths",
    "draw",
    "find_circuit",
    "find_path",
    "generators",
    "has_property",
    "is_circuit",
    "is_path",
    "longest_cycle",
    "longest_path",
    "paths",
    "random_circuit",
    "random_circuits",
    "random_path",
    "random_paths",
    "read",
    "read_all",
    "solve",
    "solve_path",
    "tour_cost",
    "write",
]

if _TYPE_CHECKING:
    from pyhc import fast as fast
    from pyhc import fortran as fortran
    from pyhc import generators
    from pyhc import python as python
    from pyhc.formats import read, read_all
    from pyhc.output.drawing import draw
    from pyhc.output.routes import write
    from pyhc.proofs.checking import check_proof
    from pyhc.questions.best import cheapest_circuit, cheapest_path, longest_cycle, longest_path
    from pyhc.questions.comparison import compare
    from pyhc.questions.costs import tour_cost
    from pyhc.questions.properties import has_property
    from pyhc.questions.random import random_circuit, random_circuits, random_path, random_paths
    from pyhc.questions.verification import is_circuit, is_path
else:
    # These load on first use, which keeps the command's start-up short.
    _HOME_OF = {
        "cheapest_circuit": "questions.best",
        "cheapest_path": "questions.best",
        "longest_cycle": "questions.best",
        "longest_path": "questions.best",
        "random_circuit": "questions.random",
        "random_circuits": "questions.random",
        "random_path": "questions.random",
        "random_paths": "questions.random",
        "check_proof": "proofs.checking",
        "compare": "questions.comparison",
        "draw": "output.drawing",
        "has_property": "questions.properties",
        "is_circuit": "questions.verification",
        "is_path": "questions.verification",
        "tour_cost": "questions.costs",
        "write": "output.routes",
        "read": "formats",
        "read_all": "formats",
    }

    def __getattr__(name: str) -> object:
        if name in _HOME_OF:
            return getattr(_import_module(f"pyhc.{_HOME_OF[name]}"), name)
        if name in ("fast", "fortran", "generators", "python"):
            return _import_module(f"pyhc.{name}")
        raise AttributeError(f"module 'pyhc' has no attribute {name!r}")

    def __dir__() -> list[str]:
        from pyhc.backends import BACKEND_NAMES, built_backend

        return [*__all__, *filter(built_backend, BACKEND_NAMES)]  # help() fetches every one
