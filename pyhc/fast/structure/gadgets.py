"""Finds the gadgets that a contracted graph is made of, however many edges join them to the rest.

What marks a gadget is that a circuit has few ways to cross it, for the number of edges in it. A beam search
grows dense sets of vertices from a few seeds, and those with the most edges for each crossing give the
shapes. The crossings of a shape are worked out once, and serve for every copy, which backtracking finds as a
subgraph isomorphism. No proof rests on which sets are chosen.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from heapq import nlargest
from random import Random
from typing import NamedTuple

import numpy as np

from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work
from pyhc.fast.kernels import NONE, zeros
from pyhc.fast.seeds import substream
from pyhc.fast.structure.contraction import ContractedGraph
from pyhc.fast.structure.traversal import kernels

_MOST_ARCS = 200_000  # of the contracted graph, whose adjacency lists are held as Python's
_MOST_DEGREE = 8
_MOST_ROUNDS = 3
_SEEDS_PER_ROUND = 6
_SEEDS_BEFORE_GIVING_UP = 4
_BEAM_WIDTH = 16
_MOST_GROWTH = 15  # steps, each of which adds a vertex and its partner
_INNER_EDGE_SCORE = 4  # a set ranks by so much for each inner edge, less the sum of its degrees
_LEAST_EDGES_PER_CROSSING = 1.5
_LEAST_EDGES = 6
_MOST_CROSSINGS = kernels.gadget_search.most_crossings
_CROSSING_WORK = 20_000
_MOST_TRIES_PER_COPY = 300
_ROOTS_PER_STEP = 500
_LEAST_SHARE_PER_SHAPE = 1 / 16  # of the vertices
_LEAST_SAVING = 0.3  # of the choices, when each gadget has one for each crossing and none for its edges
_TICKS_PER_ARC, _TICKS_PER_NEIGHBOUR, _TICKS_PER_TRY = 0.1, 2.4, 0.45
_TICKS_PER_CROSSING_WORK, _TICKS_PER_CROSSING = 0.012, 10

Pair = tuple[int, int]


class Crossing(NamedTuple):
    edges: list[Pair]
    needs: list[int]  # how many outer edges each member must then have
    ends: list[int]  # the other end of the path that each member ends, or NONE


class Shape(NamedTuple):
    """A gadget's members are numbered from 0, and each but the first is joined to an earlier one."""

    degrees: list[int]  # counting the outer edges
    partners: list[int]
    edges: list[Pair]  # the inner free edges, lower end first
    crossings: list[Crossing]

    def merit(self) -> float:
        return len(self.edges) / len(self.crossings)


class Gadget(NamedTuple):
    shape: Shape
    members: list[int]


def find_gadgets(contracted: ContractedGraph, taken: Iterable[int], seed: int) -> Work[list[Gadget]]:
    """Disjoint gadgets among the vertices that are not taken, or none if they would save too little."""
    if len(contracted.free.heads) > _MOST_ARCS:
        return []
    finder, chance = _Finder(contracted, taken), substream(seed, "gadgets")
    gadgets: list[Gadget] = []
    for _ in range(_MOST_ROUNDS):
        before = len(gadgets)
        for shape in (yield from finder.likely_shapes(chance)):
            gadgets += yield from finder.take_copies(shape)
        if len(gadgets) == before:
            break
    saving = sum(len(shape.edges) - len(shape.crossings) for shape, _ in gadgets)
    return gadgets if saving >= _LEAST_SAVING * len(contracted.free.heads) / 2 else []


class _Finder:
    def __init__(self, contracted: ContractedGraph, taken: Iterable[int]) -> None:
        self._contracted, self._neighbours = contracted, contracted.free.records()
        self._ticks = _TICKS_PER_ARC * len(contracted.free.heads)  # not yet reported
        self._partner: list[int] = contracted.partner.tolist()
        hubs = np.flatnonzero(contracted.free.degrees() > _MOST_DEGREE).tolist()
        self._free = set(range(contracted.size)).difference(*map(self._with_partner, [*taken, *hubs]))

    def likely_shapes(self, chance: Random) -> Work[list[Shape]]:
        """The best that grows from each of a few seeds, in order of merit."""
        shapes: list[Shape] = []
        if not self._is_enough(len(self._free)):
            return shapes
        for tried, seed in enumerate(chance.choices(sorted(self._free), k=_SEEDS_PER_ROUND)):
            if not shapes and tried == _SEEDS_BEFORE_GIVING_UP:
                break
            best = None
            for members in self._dense_sets(seed):
                best = self._shape(members, best.merit() if best else _LEAST_EDGES_PER_CROSSING) or best
            shapes += [best] if best else []
            yield self._step()
        return sorted(shapes, key=Shape.merit, reverse=True)

    def take_copies(self, shape: Shape) -> Work[list[Gadget]]:
        """As many as are met among the free vertices, or none if the shape is a rare one."""
        earlier: list[list[int]] = [[] for _ in shape.degrees]
        for v, w in shape.edges:
            earlier[w].append(v)
        copies = []
        for tried, root in enumerate(sorted(self._free), 1):
            if members := self._copy_at(root, shape, earlier):
                self._free.difference_update(members)
                copies.append(Gadget(shape, members))
            if tried % _ROOTS_PER_STEP == 0:
                yield self._step()
        yield self._step()
        if self._is_enough(len(copies) * len(shape.degrees)):
            return copies
        self._free.update(*(copy.members for copy in copies))
        return []

    def _step(self) -> Step:
        ticks, self._ticks = self._ticks, 0
        return Step(ticks=ticks)

    def _is_enough(self, vertex_count: int) -> bool:
        return vertex_count > _LEAST_SHARE_PER_SHAPE * self._contracted.size

    def _with_partner(self, v: int) -> tuple[int, ...]:
        return (v,) if self._partner[v] == NONE else (v, self._partner[v])

    def _dense_sets(self, seed: int) -> Iterator[tuple[int, ...]]:
        """The sets of a beam search, each in the order of its growth."""
        beam = [(0, self._with_partner(seed))]
        for _ in range(_MOST_GROWTH):
            grown = {}
            for rank, members in beam:
                inside = frozenset(members)
                edges_to = Counter(w for v in members for w in self._neighbours[v] if w not in inside)
                self._ticks += _TICKS_PER_NEIGHBOUR * len(edges_to)
                for w in filter(self._free.__contains__, edges_to):
                    added = self._with_partner(w)
                    gain = sum(_INNER_EDGE_SCORE * edges_to[v] - len(self._neighbours[v]) for v in added)
                    grown[inside.union(added)] = rank + gain, members + added
            beam = nlargest(_BEAM_WIDTH, grown.values(), key=lambda entry: entry[0])
            yield from (members for _, members in beam)

    def _shape(self, members: tuple[int, ...], merit_to_beat: float) -> Shape | None:
        """None unless the set can be crossed, and in so few ways that it beats that merit."""
        number = {v: place for place, v in enumerate(members)}

        def inner_edges(lists: Iterable[list[int]]) -> list[Pair]:
            return [
                (v, number[w])
                for v, neighbours in enumerate(lists)
                for w in neighbours
                if number.get(w, NONE) > v
            ]

        edges = inner_edges(self._neighbours[v] for v in members)
        if len(edges) < _LEAST_EDGES:
            return None
        room = min(math.ceil(len(edges) / merit_to_beat), _MOST_CROSSINGS + 1)
        links, ends = zeros(room, len(members), 2), zeros(room, len(members))
        contracted, vertices = self._contracted, np.array(members, np.int32)
        work_left = np.array([_CROSSING_WORK], np.int32)
        count = kernels.cross(*contracted.free[:2], contracted.partner, vertices, links, ends, work_left)
        self._ticks += _TICKS_PER_CROSSING_WORK * (_CROSSING_WORK - work_left.item())
        if count in (0, NONE):
            return None
        self._ticks += _TICKS_PER_CROSSING * count
        needs = (links[:count] == NONE).sum(axis=2) - (contracted.partner[vertices] != NONE)
        chosen = map(inner_edges, links[:count].tolist())
        crossings = list(map(Crossing, chosen, needs.tolist(), ends.tolist()))
        partners = [number.get(self._partner[v], NONE) for v in members]
        return Shape([len(self._neighbours[v]) for v in members], partners, edges, crossings)

    def _copy_at(self, root: int, shape: Shape, earlier: list[list[int]]) -> list[int] | None:
        """Free vertices with the shape's degrees and edges. Any other edge among them counts as outer."""
        members: list[int] = []
        untried = [[root]]
        for _ in range(_MOST_TRIES_PER_COPY):
            while not untried[-1]:
                untried.pop()
                if not untried:
                    return None
                members.pop()
            self._ticks += _TICKS_PER_TRY
            v, place = untried[-1].pop(), len(members)
            if (
                v in self._free
                and v not in members
                and len(self._neighbours[v]) == shape.degrees[place]
                and (self._partner[v] == NONE) == (shape.partners[place] == NONE)
                and all(members[before] in self._neighbours[v] for before in earlier[place])
            ):
                members.append(v)
                if len(members) == len(shape.degrees):
                    return members
                if shape.partners[place] == place + 1:
                    untried.append([self._partner[v]])
                else:
                    untried.append(self._neighbours[members[earlier[place + 1][0]]].copy())
        return None
