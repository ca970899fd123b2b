"""The fast backend: the same circuits as Algorithm 595, in any order, by whichever method is quickest."""

from __future__ import annotations

from collections.abc import Generator
from typing import Unpack

from pyhc import questions
from pyhc.adjacency import Indices
from pyhc.backends import load_extensions_among
from pyhc.backends.protocol import Backend, Goal
from pyhc.fast import plans
from pyhc.fast.methods import GOALS_OF
from pyhc.fast.options import checked_settings
from pyhc.questions.answers import whole_batches
from pyhc.questions.docstrings import with_shared_parameters
from pyhc.questions.options import Options, start_run

__all__ = ["circuit_batches", "circuits", "count_circuits", "find_circuit", "solve"]

# A kernel that cannot load fails here, and not in the middle of a search.
load_extensions_among(f"pyhc.fast._{name}" for name in [*GOALS_OF, "streams"])

_BACKEND = Backend("fast", plans.start, check_options=checked_settings)


@with_shared_parameters
def circuit_batches(
    graph: object, *, max_circuits: int | None = None, **options: Unpack[Options]
) -> Generator[Indices, None, None]:
    """As `circuits`, at the full rate: arrays with a circuit a row, as positions in ``graph.vertices``.

    Each array is new, so it may be kept or changed.

    Parameters
    ----------
    [graph]
    max_circuits
        How many circuits to yield in all. None is all.
    [options]

    Cost
    ----
    That of `circuits`, less the making of tuples.

    Example
    -------
    >>> from pyhc.generators import knight
    >>> sum(len(batch) for batch in circuit_batches(knight(6, 6)))
    9862
    """
    return whole_batches(start_run(graph, Goal.LIST, max_circuits, options))


circuit_batches = questions.on_backend("fast", circuit_batches)
solve = questions.on_backend("fast", questions.solve)
circuits = questions.on_backend("fast", questions.circuits)
find_circuit = questions.on_backend("fast", questions.find_circuit)
count_circuits = questions.on_backend("fast", questions.count_circuits)
