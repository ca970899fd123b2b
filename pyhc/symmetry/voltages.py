"""Counts the Hamiltonian circuits of a voltage graph that lift to single circuits (Gross, 1974).

Each arc has a voltage modulo k, and a circuit lifts to one cycle exactly if its voltages add up to a unit. A
backend knows nothing of voltages or parallel arcs, so its circuits are sorted by their *signature*: how many
times they use each kind of bundle, where a bundle is all the arcs from one vertex to another. Few circuits
are listed for that. Many are counted, once for each set of the bundles that are not a single arc of voltage
0.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Adjacency, Indices, arc_keys
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Step
from pyhc.backends.steps import Work, pause_after
from pyhc.symmetry.automorphisms import load_igraph
from pyhc.symmetry.solver import Solver

_PLAIN = (0,)
_LISTED_IN_THE_TIME_OF_A_COUNT = 10_000
_MOST_TREE_VERTICES = 50_000  # in all the spanning trees that are tried


class VoltageGraph(NamedTuple):
    vertex_count: int
    arcs: Indices  # a row for each tail, head and voltage. An edge is two arcs, of opposite voltages
    modulus: int
    directed: bool
    required: Sequence[tuple[int, int]] = ()


def count_lifts(graph: VoltageGraph, solver: Solver) -> Work[int]:
    """Parallel arcs make distinct circuits."""
    if graph.vertex_count > 2:
        graph = graph._replace(arcs=graph.arcs[graph.arcs[:, 0] != graph.arcs[:, 1]])
        census = _Census((yield from _mostly_zero(graph)), solver)
        yield from census.take()
        return census.lifts()
    # A backend has no loops and no undirected 2-cycles. There is one cycle to try, which runs both ways.
    census = _Census(graph, solver)
    cycle = [(vertex, (vertex + 1) % graph.vertex_count) for vertex in range(graph.vertex_count)]
    if all(pair in census.digit_of for pair in cycle):
        census.tally[sum(census.digit_of[pair] for pair in cycle)] = 1
    return census.lifts() // (2 - graph.directed)


def _mostly_zero(graph: VoltageGraph) -> Work[VoltageGraph]:
    """Potentials change no circuit's total, and can zero any spanning tree. Several trees are tried."""
    n, (tails, heads, voltages) = graph.vertex_count, graph.arcs.T
    pairs = graph.arcs[:, :2].tolist()
    voltage_of = {(head, tail): -voltage for tail, head, voltage in graph.arcs.tolist()}
    voltage_of |= {(tail, head): voltage for tail, head, voltage in graph.arcs.tolist()}
    links, best = load_igraph().Graph(n, pairs), voltages
    for root in range(0, n if best.any() else 0, 1 + n * n // _MOST_TREE_VERTICES):
        reached, _, parent_of = links.bfs(root)
        potentials = np.zeros(n, np.int64)
        for vertex in reached[1:]:
            potentials[vertex] = potentials[parent_of[vertex]] + voltage_of[parent_of[vertex], vertex]
        shifted = (voltages + potentials[tails] - potentials[heads]) % graph.modulus
        best = min(best, shifted, key=np.count_nonzero)
        yield pause_after(100 * n)
    return graph._replace(arcs=np.column_stack([tails, heads, best]))


class _Census:
    """``tally`` counts the circuits of each signature: a number with a digit for each kind of bundle."""

    def __init__(self, graph: VoltageGraph, solver: Solver) -> None:
        self._graph, self._solver, self._radix = graph, solver, graph.vertex_count + 1
        bundles = defaultdict(list)
        for tail, head, voltage in sorted(graph.arcs.tolist()):
            bundles[tail, head].append(voltage)
        self._kinds = sorted(set(map(tuple, bundles.values())) - {_PLAIN})
        digits = {_PLAIN: 0} | {kind: self._radix**place for place, kind in enumerate(self._kinds)}
        self.digit_of = {pair: digits[tuple(bundle)] for pair, bundle in bundles.items()}
        self.tally: Counter[int] = Counter()
        # The same as sorted arrays, for whole batches.
        self._keys = arc_keys(*np.array(list(bundles), np.int32).reshape(-1, 2).T)
        fits = self._radix ** len(self._kinds) < 2**63
        self._digits = np.array(list(self.digit_of.values()), np.int64 if fits else object)

    def take(self) -> Work[None]:
        graph = self._graph
        pairs = [(tail, head) for tail, head in self.digit_of if graph.directed or tail < head]
        special = [pair for pair in pairs if self.digit_of[pair]]

        def instance(used: list[tuple[int, int]], open_count: int) -> Instance:
            """The first ``open_count`` special bundles are undecided, and the others are used or gone."""
            gone = set(special[open_count:]) - set(used)
            ends = np.array([pair for pair in pairs if pair not in gone], np.int32).reshape(-1, 2)
            kept = Adjacency.from_pairs(graph.vertex_count, ends[:, 0], ends[:, 1], graph.directed)
            return Instance(kept, required=[*graph.required, *used])

        # A count cannot tell which way an edge is used, and modulo 3 or more that matters.
        can_branch = graph.directed or graph.modulus <= 2
        cases: list[tuple[list[tuple[int, int]], int, int]]
        cases = [([], len(special), (yield from self._solver.count(instance([], len(special)))))]
        while cases:
            used, open_count, circuits = cases.pop()
            if not circuits or not open_count:
                self.tally[sum(self.digit_of[pair] for pair in used)] += circuits
            elif not can_branch or circuits <= _LISTED_IN_THE_TIME_OF_A_COUNT << open_count:
                yield from self._solver.search(instance(used, open_count), Goal.LIST, self._tallied)
            else:
                without = yield from self._solver.count(instance(used, open_count - 1))
                cases.append((used, open_count - 1, without))
                cases.append(([*used, special[open_count - 1]], open_count - 1, circuits - without))

    def lifts(self) -> int:
        return sum(circuits * self._choices(signature) for signature, circuits in self.tally.items())

    def _tallied(self, step: Step) -> Step:
        if (rows := step.circuits) is not None and len(rows):
            bundles = self._keys.searchsorted(arc_keys(rows, np.roll(rows, -1, axis=1)))
            self.tally.update(self._digits[bundles].sum(axis=1).tolist())
        return step._replace(circuits=None)

    def _choices(self, signature: int) -> int:
        """The ways to take an arc from each bundle so that the voltages add up to a unit."""
        modulus, ways_to = self._graph.modulus, Counter({0: 1})
        for kind in self._kinds:
            signature, uses = divmod(signature, self._radix)
            for _ in range(uses):
                earlier, ways_to = ways_to, Counter()
                for total, ways in earlier.items():
                    for voltage in kind:
                        ways_to[(total + voltage) % modulus] += ways
        return sum(ways for total, ways in ways_to.items() if math.gcd(total, modulus) == 1)
