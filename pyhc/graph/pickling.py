"""What a graph's pickle holds, in this release and in earlier ones."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pyhc.errors import GraphError
from pyhc.graph.simplifying import adjacency_of
from pyhc.graph.stops import Stops
from pyhc.graph.weights import NO_WEIGHTS, Settled
from pyhc.metrics import Points

if TYPE_CHECKING:
    from pyhc.graph import Graph

# Each under its name less the underscore.
_STORED = ("labels", "has_lone_loop", "loops_dropped", "repeats_dropped", "required", "coordinates")
_ARCS = ("tails", "heads")  # with the weights, unless the graph has points
_VERSION = 3


def state_of(graph: Graph) -> dict[str, Any]:
    """It holds plain dicts, so that no private class has to keep its name."""
    stops, points = graph._stops, graph._points
    state = {
        "version": _VERSION,
        "before": graph._before,
        **{name: getattr(graph, f"_{name}") for name in _STORED},
    }
    state["stops"] = stops and stops._asdict() | {"points": points and points._asdict()}
    if points is None:
        state |= {name: getattr(graph, f"_{name}") for name in _ARCS}
        state |= {"directed": graph.directed, "weights": graph._settled_weights()._asdict()}
    return state


def restore(graph: Graph, state: dict[str, Any]) -> None:
    if "version" not in state:  # version 1 was the instance's own dict
        state = {name: state[f"_{name}"] for name in _STORED + _ARCS} | {
            "directed": state["_adjacency"].directed
        }
    elif state["version"] > _VERSION:
        raise GraphError("this Graph was pickled by a later release of pyhc: upgrade to open it")
    stops = state.get("stops")  # this and the precedences came with version 3
    vars(graph).update(_before=state.get("before", ()))
    vars(graph).update({f"_{name}": state[name] for name in _STORED})
    vars(graph).update(
        _stops=stops and Stops(**stops | {"points": stops["points"] and Points(**stops["points"])})
    )
    if graph._points is None:
        vars(graph).update({f"_{name}": state[name] for name in _ARCS})
        vars(graph).update(
            _adjacency=adjacency_of(len(graph._labels), graph._tails, graph._heads, state["directed"]),
            _weighing=Settled(**state["weights"]) if "weights" in state else NO_WEIGHTS,
        )
