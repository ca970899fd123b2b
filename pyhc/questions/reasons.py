"""Why there is no path, or none with the required arcs, in terms of the user's own graph.

A backend's reason is about the reduced graph. Once it has proved that there is none, these checks look for
a plainer cause.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pyhc.adjacency import Adjacency, Integers
from pyhc.backends.instance import Ends
from pyhc.backends.protocol import Reason
from pyhc.machine import check_room_for_scipy

_MOST_NAMED = 6


def too_many_required(required: Sequence[tuple[int, int]], directed: bool) -> Reason | None:
    tails, heads = Counter(tail for tail, _ in required), Counter(head for _, head in required)
    crowds = (
        [(tails, 1, "arcs leave"), (heads, 1, "arcs enter")]
        if directed
        else [(tails + heads, 2, "edges meet")]
    )
    for uses, most, phrase in crowds:
        for vertex, times in uses.most_common(1):
            if times > most:
                return Reason(f"{times} required {phrase} {{}}", (vertex,))
    return None


def why_no_path(graph: Adjacency, ends: Ends, suspects: Sequence[int]) -> Reason | None:
    """``suspects`` are vertices that may hold the graph together."""
    try:
        return next(_certificates(graph, ends, suspects), None)
    except MemoryError:
        return None


def why_no_circuit(graph: Adjacency) -> Reason | None:
    """For an undirected graph. A circuit holds a path from any vertex."""
    if (degrees := graph.degrees()).min(initial=2) < 2:
        return Reason("{} has fewer than two edges", (int(degrees.argmin()),))
    return why_no_path(graph, Ends(int(degrees.argmax()), None), ()) if len(degrees) else None


def is_connected(graph: Adjacency) -> bool:
    """Whether a route leads from every vertex to every other."""
    return _components(graph.vertex_count, graph.tails(), graph.heads, "strong")[0] == 1


def _certificates(graph: Adjacency, ends: Ends, suspects: Sequence[int]) -> Iterator[Reason]:
    """The cheapest checks come first, and each relies on those before it."""
    n, tails, heads = graph.vertex_count, graph.tails(), graph.heads
    degrees_out, degrees_in = graph.degrees(), np.bincount(heads, minlength=n)
    for vertex in np.flatnonzero(degrees_out + degrees_in == 0)[:1].tolist():
        yield Reason(f"{{}} has no {'arc' if graph.directed else 'edge'}", (vertex,))
    if graph.directed:
        yield from _forced_ends(degrees_in, ends.source, ends.target, "in", "start")
        yield from _forced_ends(degrees_out, ends.target, ends.source, "out", "end")
    else:
        yield from _too_many_leaves(np.flatnonzero(degrees_out == 1).tolist(), ends)

    count, component_of = _components(n, tails, heads)
    if count > 1:
        yield Reason(
            "the graph is disconnected: nothing joins {} to {}",
            (0, int(np.argmax(component_of != component_of[0]))),
        )
    if graph.directed:
        yield from _missing_routes(n, tails, heads, ends)
    yield from _wrong_sides(n, tails, heads, ends)
    busiest = int(np.argmax(degrees_out + degrees_in))
    for removed in [*([end] for end in ends if end is not None), [busiest], sorted(set(suspects))]:
        yield from _toughness_violations(n, tails, heads, ends, removed)


def _forced_ends(
    degrees: Integers, end: int | None, other_end: int | None, way: str, verb: str
) -> Iterator[Reason]:
    """A vertex with no arc in must be the start, and one with no arc out the end."""
    bare = np.flatnonzero(degrees == 0).tolist()
    for vertex in bare:
        if vertex == other_end or end not in (None, vertex):
            yield Reason(f"{{}} has no arc {way}, and the path may not {verb} there", (vertex,))
    if len(bare) > 1:
        yield Reason(
            f"neither {{}} nor {{}} has an arc {way}, and a path can {verb} at only one", tuple(bare[:2])
        )


def _too_many_leaves(leaves: list[int], ends: Ends) -> Iterator[Reason]:
    free_ends = ends.count(None)
    leaves = [leaf for leaf in leaves if leaf not in ends]
    if len(leaves) > free_ends:
        texts = (
            "{} has only one edge, and the path may not end there",
            "{} and {} have only one edge each, and the path has only one free end",
            "{}, {} and {} have only one edge each, and a path has only two ends",
        )
        yield Reason(texts[free_ends], tuple(leaves[: free_ends + 1]))


def _missing_routes(n: int, tails: Integers, heads: Integers, ends: Ends) -> Iterator[Reason]:
    """A path passes the strong components in a row, from the source's to the target's."""
    count, component = _components(n, tails, heads, "strong")
    if count == 1:
        return
    member = np.unique(component, return_index=True)[1].tolist()
    links = np.unique(np.column_stack([component[tails], component[heads]]), axis=0)
    links = links[links[:, 0] != links[:, 1]]
    successors = Adjacency.from_pairs(count, links[:, 0], links[:, 1], True).records()
    waiting = np.bincount(links[:, 1], minlength=count).tolist()
    ready, row = [each for each in range(count) if not waiting[each]], []
    while len(ready) == 1:
        row.append(ready.pop())
        for later in successors[row[-1]]:
            waiting[later] -= 1
            ready += [later] * (not waiting[later])
    if ready:
        yield Reason("there is no route from {} to {}, nor back", (member[ready[0]], member[ready[1]]))
    if ends.source is not None and component[ends.source] != row[0]:
        yield Reason("there is no route from {} to {}", (ends.source, member[row[0]]))
    if ends.target is not None and component[ends.target] != row[-1]:
        yield Reason("there is no route from {} to {}", (member[row[-1]], ends.target))


def _wrong_sides(n: int, tails: Integers, heads: Integers, ends: Ends) -> Iterator[Reason]:
    """A path alternates between sides. Two copies, joined crosswise, stay apart just if there are sides."""
    count, copy = _components(2 * n, np.concatenate([tails, tails + n]), np.concatenate([heads + n, heads]))
    if count == 1:
        return
    is_on_larger = copy[:n] == np.bincount(copy[:n]).argmax()
    larger = int(np.count_nonzero(is_on_larger))
    preface = f"the graph is bipartite, with sides of {larger} and {n - larger} vertices"
    fixed = [end for end in ends if end is not None]
    if 2 * larger > n + 1:
        yield Reason(preface)
    for end in fixed:
        if 2 * larger > n and not is_on_larger[end]:
            yield Reason(preface + ", so a path cannot end at {}, on the smaller", (end,))
    if 2 * larger == n and len(fixed) == 2 and is_on_larger[fixed[0]] == is_on_larger[fixed[1]]:
        yield Reason(preface + ", so a path cannot end at both {} and {}, on one side", tuple(fixed))


def _toughness_violations(
    n: int, tails: Integers, heads: Integers, ends: Ends, removed: list[int]
) -> Iterator[Reason]:
    """Taking k vertices out of a path leaves at most k + 1 components, less one for each end taken."""
    if not 0 < len(removed) <= _MOST_NAMED:
        return
    is_kept = ~(np.isin(tails, removed) | np.isin(heads, removed))
    count = _components(n, tails[is_kept], heads[is_kept])[0] - len(removed)
    ends_removed = sum(end in removed for end in ends)
    if count > len(removed) + 1 - ends_removed:
        names = ", ".join(["{}"] * len(removed))
        where = ", where the path must end," * (count <= len(removed) + 1 and len(removed) == 1)
        yield Reason(f"removing {names}{where} leaves {count} separate pieces", tuple(removed))


def _components(n: int, tails: Integers, heads: Integers, connection: str = "weak") -> tuple[int, Any]:
    check_room_for_scipy()
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    count, component = connected_components(
        csr_array((np.ones(len(tails)), (tails, heads)), (n, n)), connection=connection
    )
    return count, component
