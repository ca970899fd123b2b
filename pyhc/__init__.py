"""Find, list and count Hamiltonian circuits and paths."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.questions.circuit import circuits, count_circuits, find_circuit, solve
from pyhc.questions.path import count_paths, find_path, paths, solve_path
from pyhc.result import LimitReached, Result, Status

__all__ = [
    "Graph",
    "GraphError",
    "LimitReached",
    "Result",
    "Status",
    "circuits",
    "compare",
    "count_circuits",
    "count_paths",
    "draw",
    "find_circuit",
    "find_path",
    "generators",
    "is_circuit",
    "paths",
    "read",
    "read_all",
    "solve",
    "solve_path",
]

if _TYPE_CHECKING:
    from pyhc import fast as fast
    from pyhc import fortran as fortran
    from pyhc import generators
    from pyhc import python as python
    from pyhc.formats import read, read_all
    from pyhc.output.drawing import draw
    from pyhc.questions.comparison import compare
    from pyhc.questions.verification import is_circuit
else:
    # These load on first use, which keeps the command's start-up short.
    _HOME_OF = {
        "compare": "questions.comparison",
        "draw": "output.drawing",
        "is_circuit": "questions.verification",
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
