"""Runs the compiled kernels of fortran/fast/reduce in steps."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends import load_extension
from pyhc.fast.attempts import PAUSE, Work

kernels = load_extension("pyhc.fast._reduce")

NONE = -1  # in place of a vertex
UNFINISHED, FINISHED, IMPOSSIBLE = range(3)
STEP_WORK = 1 << 18  # arcs looked at in one step: a few milliseconds, or tens of them out of cache


class Pieces(NamedTuple):
    """Disjoint paths and cycles. Number p is ``order[bounds[p]:bounds[p + 1]]``."""

    total: int
    order: Indices
    bounds: Indices
    piece_of: Indices


def zeros(*shape: int) -> Indices:
    return np.zeros(shape, np.int32)


def blanks(*shape: int) -> Indices:
    return np.full(shape, NONE, np.int32)


def run(kernel: Callable[..., int], *arguments: object, work: int = STEP_WORK) -> Work[int]:
    """Call a kernel until it has an outcome."""
    while (outcome := kernel(*arguments, work)) == UNFINISHED:
        yield PAUSE
    return outcome


def trace(links: Indices) -> Work[Pieces]:
    """The pieces formed by ``links``, which has a row of two neighbours for each vertex."""
    n = len(links)
    order, bounds, piece_of, progress = zeros(n), zeros(n + 1), blanks(n), zeros(4)
    yield from run(kernels.trace, links, order, bounds, piece_of, progress)
    return Pieces(int(progress[0]), order, bounds, piece_of)


def reverse(graph: Adjacency) -> Work[Adjacency]:
    """The lists of predecessors."""
    bounds, tails = zeros(len(graph.starts)), zeros(len(graph.heads))
    yield from run(kernels.reverse, graph.starts, graph.heads, bounds, tails, zeros(2))
    return Adjacency(bounds, tails, graph.directed)


def joined(first: Adjacency, second: Adjacency) -> Adjacency:
    """The undirected graph whose every record is that of the first and then that of the second."""
    lengths = np.column_stack([first.degrees(), second.degrees()]).ravel()
    is_first = np.tile([True, False], first.vertex_count).repeat(lengths)
    heads = zeros(len(is_first))
    heads[is_first], heads[~is_first] = first.heads, second.heads
    return Adjacency(first.starts + second.starts, heads, False)
