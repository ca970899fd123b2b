"""Graphs to try things on."""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Integers, arc_keys
from pyhc.errors import GraphError
from pyhc.graph import Graph, build_graph, check_size, repeated_arcs
from pyhc.graph.pointers import is_integer

__all__ = ["complete", "de_bruijn", "grid", "knight", "random_digraph"]


def random_digraph(n: int, min_degree: int, max_degree: int, *, seed: int = 0) -> Graph:
    """A digraph on 1..n whose every in-degree and out-degree is in the range, as in the paper's trials.

    Out-degrees are drawn uniformly, the in-degrees are the same numbers shuffled, and tails are
    matched to heads at random.

    Parameters
    ----------
    n
        The number of vertices.
    min_degree, max_degree
        The least and the greatest degree, in and out.
    seed
        The same seed gives the same graph.

    Cost
    ----
    About linear in the number of arcs.

    Example
    -------
    >>> random_digraph(10, 2, 2)
    <Graph: directed, 10 vertices, 20 arcs>
    """
    _check_at_least(1, n=n)
    _check_at_least(0, min_degree=min_degree, max_degree=max_degree, seed=seed)
    if min_degree > min(max_degree, n - 1):
        raise GraphError(f"no digraph on {n} vertices has all its degrees in {min_degree}..{max_degree}")
    max_degree = min(max_degree, n - 1)
    check_size(n, n * max_degree)
    random = np.random.default_rng(seed)
    # Random matching stalls on dense graphs, so those are drawn as the complements of sparse ones.
    is_dense = min_degree + max_degree > n - 1
    low, high = (n - 1 - max_degree, n - 1 - min_degree) if is_dense else (min_degree, max_degree)
    while (arcs := _match_at_random(random.integers(low, high + 1, n), random)) is None:
        pass
    if is_dense:
        absent = np.eye(n, dtype=bool)
        absent[arcs] = True
        tails, heads = random.permutation(np.argwhere(~absent)).T
        arcs = tails, heads
    return build_graph(range(1, n + 1), *arcs, True)


def complete(n: int, *, directed: bool = True) -> Graph:
    """Every arc, or every edge, on 0..n-1. The digraph has (n-1)! circuits.

    Parameters
    ----------
    n
        The number of vertices.
    directed
        Whether to make arcs or edges.

    Cost
    ----
    Quadratic in n.

    Example
    -------
    >>> complete(4, directed=False)
    <Graph: undirected, 4 vertices, 6 edges>
    """
    _check_at_least(0, n=n)
    check_size(n, n * (n - 1) // (1 if directed else 2))
    tails, heads = np.nonzero(~np.eye(n, dtype=bool)) if directed else np.triu_indices(n, 1)
    return build_graph(range(n), tails, heads, directed)


def grid(rows: int, columns: int) -> Graph:
    """The undirected grid on the vertices (row, column), with coordinates.

    Parameters
    ----------
    rows, columns
        The size of the board.

    Cost
    ----
    Linear in the number of arcs.

    Example
    -------
    >>> grid(1, 3).arcs
    (((0, 0), (0, 1)), ((0, 1), (0, 2)))
    """
    return _board(rows, columns, [(0, 1), (1, 0)])


def knight(rows: int, columns: int) -> Graph:
    """The knight's moves between squares (row, column), with coordinates. A circuit is a closed tour.

    Parameters
    ----------
    rows, columns
        The size of the board.

    Cost
    ----
    Linear in the number of arcs.

    Example
    -------
    >>> knight(8, 8)
    <Graph: undirected, 64 vertices, 168 edges>
    """
    return _board(rows, columns, [(1, -2), (1, 2), (2, -1), (2, 1)])


def de_bruijn(symbols: int, length: int) -> Graph:
    """The digraph that joins each word of ``length`` symbols to the words that it shifts into.

    A vertex is its word read as a number in base ``symbols``. A circuit is a de Bruijn sequence.

    Parameters
    ----------
    symbols
        The size of the alphabet.
    length
        The length of a word.

    Cost
    ----
    Linear in its symbols ** (length + 1) arcs.

    Example
    -------
    >>> de_bruijn(2, 2).arcs
    ((0, 1), (1, 2), (1, 3), (2, 0), (2, 1), (3, 2))
    """
    _check_at_least(1, symbols=symbols, length=length)
    n = int(symbols) ** min(int(length), 64)  # past that the size is refused anyway
    check_size(n, n * symbols)
    shifted = np.arange(n * symbols)
    return build_graph(range(n), shifted // symbols, shifted % n, True)


def _board(rows: int, columns: int, moves: list[tuple[int, int]]) -> Graph:
    _check_at_least(0, rows=rows, columns=columns)
    check_size(rows * columns, 0)
    row, column = np.divmod(np.arange(rows * columns), max(columns, 1))
    down, across = np.array(moves).T
    to_row, to_column = row[:, None] + down, column[:, None] + across
    tails, move = np.nonzero((to_row < rows) & (to_column >= 0) & (to_column < columns))
    heads = tails + (down * columns + across)[move]
    squares = list(zip(row.tolist(), column.tolist(), strict=True))
    return build_graph(squares, tails, heads, False, positions=np.column_stack([column, -row]).astype(float))


def _match_at_random(degrees: Integers, random: np.random.Generator) -> tuple[Integers, Integers] | None:
    """Arcs without loops or repeats that have these out-degrees, or None if the draw got stuck."""
    vertices = np.arange(len(degrees), dtype=np.int32)
    tails = vertices.repeat(degrees)
    heads = random.permutation(vertices.repeat(random.permutation(degrees)))
    for _ in range(1000):
        faulty = np.union1d(np.flatnonzero(tails == heads), repeated_arcs(tails, heads, True))
        if not len(faulty):
            return tails, heads
        # Each faulty arc trades heads with a random one, unless that spoils either of them.
        partners = random.integers(len(tails), size=len(faulty))
        usable = np.bincount(np.concatenate([faulty, partners]), minlength=len(tails))[partners] == 1
        faulty, partners = faulty[usable], partners[usable]
        keys = np.sort(arc_keys(tails, heads))
        is_clean = np.ones(len(faulty), bool)
        for tail, head in (tails[faulty], heads[partners]), (tails[partners], heads[faulty]):
            key = arc_keys(tail, head)
            is_clean &= (tail != head) & (keys.take(keys.searchsorted(key), mode="clip") != key)
        faulty, partners = faulty[is_clean], partners[is_clean]
        heads[faulty], heads[partners] = heads[partners], heads[faulty]
    return None


def _check_at_least(least: int, **values: int) -> None:
    for name, value in values.items():
        if not is_integer(value) or value < least:
            raise GraphError(f"{name} must be an integer of at least {least}, not {value!r}")
