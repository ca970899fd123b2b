"""The direction of a subgradient ascent on potentials, which moves whole clusters as well as single nodes.

A cluster's potentials move together, by its own excess of degree times the width of the empty *moat* around
it (Jünger and Pulleyblank, 1995). Node by node, the ascent would take too long to cross wide moats.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Integers, Weights
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.methods.tours.problem import Edges, Forest
from pyhc.fast.switches import is_on
from pyhc.metrics import Floats

_MOMENTUM = 0.6
_MOST_EXCESS = 2  # no greater excess moves a cluster further
_LEVEL_RATIO, _MOAT_SHARE = 3, 0.6


class Moat(NamedTuple):
    """One level of clusters. The first is the nodes themselves."""

    clusters: Integers  # the one that holds each cluster of the level below
    width: float


def find_moats(n: int, tree: Edges, lengths: Weights) -> Work[list[Moat]]:
    """The single-linkage clusters of a minimum spanning tree, at distances that grow by a ratio."""
    reach = float(np.quantile(lengths[lengths > 0], 0.3)) if lengths.max() > 0 else 1.0
    forest, members = Forest(n, paths_only=False), np.arange(n)
    moats, waiting = [Moat(members, reach)], np.arange(len(lengths), dtype=np.int32)
    while is_on("cluster_steps") and reach <= lengths.max():
        forest.take(tree, waiting[lengths[waiting] <= reach])
        waiting, roots = waiting[lengths[waiting] > reach], forest.roots()[members]
        members = np.flatnonzero(forest.sets < 0)
        moats.append(Moat(((forest.sets < 0).cumsum() - 1)[roots], _MOAT_SHARE * reach))
        reach *= _LEVEL_RATIO
        yield pause_after(5 * n)
    return moats


def steered(direction: Floats, moats: list[Moat], excess: Integers) -> Floats:
    """The next direction, from the last and from each node's degree less 2."""
    return _MOMENTUM * direction + (1 - _MOMENTUM) * _pull(moats, excess)


def _pull(moats: list[Moat], excess: Weights) -> Floats:
    own: Floats = moats[0].width * excess.clip(-_MOST_EXCESS, _MOST_EXCESS)
    if len(moats) > 1:
        own += _pull(moats[1:], np.bincount(moats[1].clusters, excess)).take(moats[1].clusters)
    return own
