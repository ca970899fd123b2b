"""What a graph's pickle holds, in this release and in earlier ones."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pyhc.errors import GraphError
from pyhc.graph.simplifying import adjacency_of
from pyhc.graph.weights import NO_WEIGHTS, Settled

if TYPE_CHECKING:
    from pyhc.graph import Graph

# Besides the weights, each under its name less the underscore.
_STORED = (
    "labels",
    "tails",
    "heads",
    "has_lone_loop",
    "loops_dropped",
    "repeats_dropped",
    "required",
    "coordinates",
)
_VERSION = 2


def state_of(graph: Graph) -> dict[str, Any]:
    stored = {name: getattr(graph, f"_{name}") for name in _STORED}
    weights = graph._settled_weights()._asdict()
    return {"version": _VERSION, "directed": graph.directed, "weights": weights, **stored}


def restore(graph: Graph, state: dict[str, Any]) -> None:
    if "version" not in state:  # version 1 was the instance's own dict
        state = {name: state[f"_{name}"] for name in _STORED} | {"directed": state["_adjacency"].directed}
    elif state["version"] > _VERSION:
        raise GraphError("this Graph was pickled by a later release of pyhc: upgrade to open it")
    vars(graph).update({f"_{name}": state[name] for name in _STORED})
    vars(graph).update(
        _adjacency=adjacency_of(len(graph._labels), graph._tails, graph._heads, state["directed"]),
        _weighing=Settled(**state["weights"]) if "weights" in state else NO_WEIGHTS,
    )
