"""The options that many functions share, worded once and copied into each docstring for ``help()``."""

from __future__ import annotations

import re
from collections.abc import Callable
from inspect import cleandoc
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])

_PARAMETERS = {
    "graph": "A `Graph`, a dict of successor lists, a matrix, or a networkx, igraph or rustworkx graph.",
    "source": "The first vertex. None leaves it free.",
    "target": "The last vertex. None leaves it free.",
    "before": "Pairs of vertices (a, b): a must be met at some time before b. The graph's own are added.",
    "via": "Vertices to meet in this order. They need not be the ends, nor next to each other.",
    "at": "A mapping from vertices to their indices in the path, from 0.",
    "up_to_symmetry": "Whether those that an automorphism maps to each other are one. It needs igraph.",
    "proof": "A file for a proof that there is none. If a limit prevents that, the status is the limit's.",
    "weight": "The attribute that holds the weights of a library's graph. For a file, give it to `read`.",
    "maximize": "Whether to seek the greatest total weight in place of the least.",
    "initial": "A tour to start from, as a list of vertices. The answer is never worse.",
    "gap": "Stop, with `Status.GAP_LIMIT`, once the cost is within this share of the bound: 0.01 is 1%.",
    "progress": "A function that is given each better `Best`. It stops the search by returning True.",
    "revisit": "Whether vertices and arcs may be used again. The `Best` then has every step in its `walk`.",
    "stops": "With `revisit`, the vertices that must be met. None is all of them.",
    "required": "Pairs of vertices: arcs or edges that must be used, besides the graph's own.",
    "time_limit": "Seconds after which to stop. None is no limit.",
    "max_backtracks": "Backtracks after which to stop. Without `backend`, this selects Algorithm 595.",
    "backend": '"fast", "fortran" or "python". None is the best that is built.',
    "method": 'The one method of the fast backend to use, such as "search". None lets it choose.',
    "jobs": "How many cores the fast backend uses. None is all of them to find, and else one.",
    "executor": "A concurrent.futures.Executor or Dask client for the fast backend to list or count on.",
    "memory_limit": "Bytes that the fast backend's tables may take. None is half of what is free.",
    "seed": "An int. With jobs=1, the fast backend gives the same answer for the same seed.",
    "seed:draw": "An int, a numpy Generator, or None for a fresh one. The same int gives the same draws.",
    "uniform": "False stirs a found circuit: that works on far larger graphs, but is only roughly uniform.",
    "memory_limit:draw": "Bytes that the tables may take. None is a third of the machine's memory.",
}
_GROUPS = {
    "draw_options": "seed:draw uniform required time_limit backend method jobs memory_limit:draw",
    "trip_options": "weight maximize required via at before revisit stops initial gap progress seed "
    "time_limit backend method jobs memory_limit",
    "common_options": "time_limit backend method jobs memory_limit",
    "options": "required time_limit max_backtracks backend method jobs executor memory_limit seed",
}


def with_shared_parameters(function: _Function) -> _Function:
    """Spell out each line of the docstring that reads ``[name name ...]``."""
    if function.__doc__:  # -OO strips them
        function.__doc__ = re.sub(r"(?m)^\[([a-z_ ]+)\]$", _entries, cleandoc(function.__doc__))
    return function


def _entries(line: re.Match[str]) -> str:
    names = " ".join(_GROUPS.get(word, word) for word in line[1].split()).split()
    return "\n".join(f"{name.partition(':')[0]}\n    {_PARAMETERS[name]}" for name in names)
