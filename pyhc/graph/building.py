"""Checks and simplifies arcs, and makes the graph that holds them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

import pyhc.graph  # which imports this module, so its class is looked up at each call
from pyhc.adjacency import Integers
from pyhc.graph.limits import check_size
from pyhc.graph.numbering import number_pairs
from pyhc.graph.positions import Positions, checked_coordinates
from pyhc.graph.simplifying import adjacency_of, repeated_arcs, without
from pyhc.graph.stops import Stops
from pyhc.graph.weights import NO_WEIGHTS, Given, Unsettled, WeightSource, one_each

if TYPE_CHECKING:
    from pyhc.graph import Graph, Pairs


def build_graph(
    labels: Sequence[Hashable],
    tails: Integers,
    heads: Integers,
    directed: bool,
    *,
    required: Pairs = (),
    positions: Positions | NDArray[np.float64] | None = None,
    weights: WeightSource | None = None,
    is_simple: bool = False,
    stops: Stops | None = None,
    before: Iterable[tuple[int, int]] = (),
) -> Graph:
    """A graph from distinct labels (a range will do) and arcs given as positions in ``labels``.

    ``required`` is in labels, and ``before`` in positions. ``positions`` maps labels to points, or is an
    n-by-2 array. ``weights`` is called only if they are asked for. ``is_simple`` promises that there are no
    loops or repeats to look for.
    """
    n = len(labels)
    check_size(n, len(tails))
    tails, heads = tails.astype(np.int32), heads.astype(np.int32)
    weighing = NO_WEIGHTS if weights is None else Unsettled(weights, tails, heads)
    loops = repeats = 0
    if not is_simple:
        tails, heads, loops = without(np.flatnonzero(tails == heads), tails, heads)
        tails, heads, repeats = without(repeated_arcs(tails, heads, directed), tails, heads)
    has_lone_loop = n == 1 and loops > 0

    graph = object.__new__(pyhc.graph.Graph)
    vars(graph).update(
        _labels=labels,
        _tails=tails,
        _heads=heads,
        _adjacency=adjacency_of(n, tails, heads, directed),
        _has_lone_loop=has_lone_loop,
        _loops_dropped=loops - has_lone_loop,
        _repeats_dropped=repeats,
        _coordinates=None if positions is None else checked_coordinates(labels, positions),
        _weighing=weighing,
        _before=tuple(before),
        _stops=stops,
    )
    vars(graph).update(_required=graph._number_required(required))
    return graph


def graph_of_points(
    labels: Sequence[Hashable],
    stops: Stops,
    required: Pairs = (),
    positions: NDArray[np.float64] | None = None,
) -> Graph:
    """The complete graph on ``stops.points``, which must be sound. By default they are its positions."""
    check_size(len(labels), 0)
    graph = object.__new__(pyhc.graph.Graph)
    vars(graph).update(
        _labels=labels,
        _stops=stops,
        _before=(),
        _has_lone_loop=False,
        _loops_dropped=0,
        _repeats_dropped=0,
        _coordinates=stops.positions() if positions is None else checked_coordinates(labels, positions),
    )
    vars(graph).update(_required=graph._number_required(required))
    return graph


def graph_of_pairs(
    pairs: Pairs,
    vertices: Iterable[Hashable] | None,
    directed: bool,
    weights: Iterable[float] | None,
    required: Pairs,
    positions: Positions | None,
) -> Graph:
    noun = "arc" if directed else "edge"
    labels, ends = number_pairs(pairs, vertices, noun)
    source = None if weights is None else lambda: Given(one_each(weights, len(ends), noun))
    graph = build_graph(
        labels, ends[:, 0], ends[:, 1], directed, required=required, positions=positions, weights=source
    )
    if source:
        graph._settled_weights().check()
    return graph
