"""Checks a proof that a graph has no Hamiltonian circuit or path.

This module and `drat.py` hold the whole argument, and use only the standard library.

A graph of one vertex or none is settled by convention. Any other claim becomes one about the circuits of the
*closed graph* H. For a path, H has a new vertex, the hub, with an arc to each vertex where the path may start
and one from each where it may end. Then a new vertex is put in the middle of each required arc. If the claim
is false, H has a Hamiltonian circuit C: the offending tour, led through the new vertices.

Let d be 1 in a digraph and 2 in a graph, where an edge counts as an arc each way. Then d arcs of C leave each
vertex, and d enter it. (Two vertices with one edge have no circuit, so no claim about them is false.)
A *proper* set has some of the vertices of H, but not all. Each of these witnesses shows that there is no C:

closed   A proper set that no arc leaves. C meets the other vertices, so it would leave.
pieces   A proper set S whose removal leaves more than |S| connected pieces, with directions ignored. Without
         S, C falls into at most |S| paths, and each lies within one piece (Chvátal, 1973).
hall     A set S whose arcs have too few places to go (Hall, 1935; Ore, 1957). C has d|S| arcs with a tail in
         S. A vertex is the head of at most d of them, and of no more than H has from S to it.

A *refutation* shows that no assignment satisfies a formula, which has a variable for each arc or edge of H.
Make those of C true and the others false. Then all the clauses of these two rules hold, so there is no C:

degree   Exactly one arc out of a vertex is true, and exactly one arc in; or exactly two of its edges.
         `_exactly` says how to set the further variables that a high degree needs.
cut      C leaves a proper set and comes back. So an arc out is true, and an arc in; or two crossing edges.

The formula that is refuted is rebuilt here, from the graph. The proof's own copy is only compared with it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, zip_longest
from typing import NamedTuple

from pyhc.proofs.drat import Clause, Clauses, Step

Arc = tuple[int, int]
Rule = tuple[str, list[int]]  # "degree" or "cut", and its vertices

# The clauses of a rule are part of the stored format, so these two are fixed.
_MOST_SPELLED_OUT = 6
_LARGEST_CUT_NEEDING_TWO = 12

_MOST_NAMED = 6


class Rejected(Exception):
    """The proof does not show what was asked. The message says why."""


class Claim(NamedTuple):
    """That no circuit, or no path with these ends, uses all the required arcs. None is a free end."""

    is_path: bool
    source: int | None
    target: int | None
    required: Sequence[Arc]


class Question(NamedTuple):
    """A graph on the vertices 0..len(names)-1, and a claim about it. Only a lone vertex may have a loop."""

    names: Sequence[str]
    directed: bool
    arcs: Sequence[Arc]
    claim: Claim


class Refutation(NamedTuple):
    arcs: Sequence[Arc]  # what the variables stand for, from the first on
    rules: Iterable[Rule]
    header: Sequence[int]  # the formula's counts of variables and of clauses
    clauses: Iterable[Clause]
    steps: Iterable[Step]


class Proof(NamedTuple):
    directed: bool
    claim: Claim
    kind: str  # "convention", a kind of witness, or "refutation"
    evidence: Sequence[int] | Refutation


def check(asked: Question, proof: Proof) -> str:
    """What the proof shows and how, in words. Raises `Rejected` unless that settles the question."""
    if proof.directed != asked.directed:
        theirs, ours = ("directed" if each.directed else "undirected" for each in (proof, asked))
        raise Rejected(f"the graph is {ours}, but the proof is for one that is {theirs}")
    ends = [end for end in (proof.claim.source, proof.claim.target) if end is not None]
    if not all(0 <= vertex < len(asked.names) for vertex in chain(ends, *proof.claim.required)):
        raise Rejected("the proof's claim names a vertex that the graph does not have")
    proved = asked._replace(claim=proof.claim)
    if not _covers(proved.claim, asked.claim, asked.directed):
        raise Rejected(f"the proof is about a {_tour(proved)}, not about any {_tour(asked)}")
    if proof.kind == "convention":
        return f"there is no {_tour(proved)}, since {_check_convention(proved)}"
    graph = ClosedGraph(proved)
    if isinstance(proof.evidence, Refutation):
        finding = _check_refutation(graph, proof.evidence)
    else:
        finding = check_witness(graph, proof.kind, proof.evidence)
    where = "in the closed graph, " * (graph.size > len(asked.names))
    return f"there is no {_tour(proved)}, since {where}{finding}"


def _tour(question: Question) -> str:
    (is_path, source, target, required), names = question.claim, question.names
    words = "Hamiltonian path" if is_path else "Hamiltonian circuit"
    for preposition, end in ("from", source), ("to", target):
        words += f" {preposition} {names[end]}" if is_path and end is not None else ""
    link = " -> " if question.directed else " -- "
    return words + " that uses " * bool(required) + ", ".join(names[u] + link + names[v] for u, v in required)


def _covers(proved: Claim, asked: Claim, directed: bool) -> bool:
    """Whether a tour that breaks the claim asked would give one that breaks the claim proved."""
    if not _arc_set(proved.required, directed) <= _arc_set(asked.required, directed):
        return False
    if not asked.is_path:  # a circuit holds a path from any vertex and a path to any, but they lack an arc
        return not proved.is_path or (not proved.required and None in (proved.source, proved.target))
    ways = [(asked.source, asked.target)] + [(asked.target, asked.source)] * (not directed)
    return proved.is_path and any(
        proved.source in (None, source) and proved.target in (None, target) for source, target in ways
    )


def _check_convention(question: Question) -> str:
    claim = question.claim
    if not question.names:
        return "the graph has no vertices"
    if len(question.names) > 1:
        raise Rejected("the graph has more than one vertex, so no convention settles it")
    if claim.is_path and claim.required:
        return "a path cannot use a loop"
    if not claim.is_path and not question.arcs:
        return "the only vertex has no loop"
    raise Rejected(f"the only vertex is a {'path' if claim.is_path else 'circuit'} by itself")


class ClosedGraph:
    """H. The hub follows the graph's own vertices, and the vertices on required arcs follow the hub."""

    def __init__(self, question: Question) -> None:
        (is_path, source, target, required), n = question.claim, len(question.names)
        if n < 2:
            raise Rejected("only a convention can settle a graph of fewer than two vertices")
        self.directed = question.directed
        self.demand = 1 if self.directed else 2
        arcs = _arc_set(question.arcs, self.directed)
        if is_path:
            arcs |= _arc_set(((n, v) for v in range(n) if source in (None, v)), self.directed)
            arcs |= _arc_set(((v, n) for v in range(n) if target in (None, v)), self.directed)
            if not self.directed and (source is None) != (target is None):
                # The hub has an edge to every vertex, for the free end. That to the fixed end is required.
                required = [*required, *((end, n) for end in (source, target) if end is not None)]
        names = [*question.names, *["the hub"] * is_path]
        for tail, head in sorted(_arc_set(required, self.directed)):
            arcs.discard((tail, head))
            arcs |= _arc_set([(tail, len(names)), (len(names), head)], self.directed)
            names.append(f"the vertex between {names[tail]} and {names[head]}")

        self.names, self.size, self.arcs = names, len(names), sorted(arcs)
        # For each vertex, the far end of each arc out or in, with that arc's variable.
        self.out: list[dict[int, int]] = [{} for _ in range(self.size)]
        self.into = [{} for _ in range(self.size)] if self.directed else self.out
        for variable, (tail, head) in enumerate(self.arcs, 1):
            self.out[tail][head] = self.into[head][tail] = variable
        self.sides = [self.out, self.into] if self.directed else [self.out]

    def proper(self, vertices: Iterable[int]) -> set[int]:
        members = set(vertices)
        if not 0 < len(members) < self.size or min(members) < 0 or max(members) >= self.size:
            raise Rejected("a set in the proof must have some of the vertices, but not all, and nothing else")
        return members

    def pieces(self, removed: set[int]) -> int:
        seen, total = set(removed), 0
        for start in range(self.size):
            total += start not in seen
            waiting = [start]
            while waiting:
                if (vertex := waiting.pop()) not in seen:
                    seen.add(vertex)
                    for side in self.sides:
                        waiting.extend(side[vertex])
        return total


def check_witness(graph: ClosedGraph, kind: str, vertices: Iterable[int]) -> str:
    members = graph.proper(vertices)
    arrivals = Counter(head for tail in members for head in graph.out[tail])
    noun = "arc" if graph.directed else "edge"
    some = ", ".join(graph.names[vertex] for vertex in sorted(members)[:_MOST_NAMED])
    the_set = (
        f"{{{some}}}" if len(members) <= _MOST_NAMED else f"the {len(members):,} vertices {{{some}, ...}}"
    )
    if kind == "closed":
        holds = arrivals.keys() <= members
        finding = f"{'no' if holds else 'an'} {noun} leaves {the_set}"
    elif kind == "pieces":
        pieces = graph.pieces(members)
        holds = pieces > len(members)
        finding = f"removing {the_set} leaves {pieces:,} {'piece' if pieces == 1 else 'pieces'}"
    elif kind == "hall":
        needed, room = graph.demand * len(members), sum(min(graph.demand, k) for k in arrivals.values())
        holds = room < needed
        finding = f"the {noun}s from {the_set} have room for {room:,} and need {needed:,} (Hall's condition)"
    else:
        raise Rejected(f"{kind!r} is no kind of witness")
    if not holds:
        raise Rejected(f"the witness fails in this graph: {finding}")
    return finding


def _check_refutation(graph: ClosedGraph, refutation: Refutation) -> str:
    if list(refutation.arcs) != graph.arcs:
        for arc in sorted(set(graph.arcs).symmetric_difference(refutation.arcs))[:1]:
            tail, head = (graph.names[end] if 0 <= end < graph.size else end for end in arc)
            link = "the arc {} -> {}" if graph.directed else "the edge {} -- {}"
            verb = "lacks" if arc in graph.arcs else "has"
            raise Rejected(f"the proof is for another graph, which {verb} {link.format(tail, head)}")
        raise Rejected("the proof does not list each arc once, in order")
    formula, clauses = Formula(graph), Clauses()
    rebuilt = (clause for rule in refutation.rules for clause in formula.clauses_of(*rule))
    clause_count = 0
    for clause_count, (ours, theirs) in enumerate(zip_longest(rebuilt, refutation.clauses), 1):
        if ours is None or theirs is None or sorted(ours) != sorted(theirs):
            raise Rejected(f"clause {clause_count:,} of the formula is not what the rules give in this graph")
        clauses.add(ours)
    if list(refutation.header) != [formula.variable_count, clause_count]:
        raise Rejected("the formula's header does not count its variables and clauses")
    for number, (is_deletion, clause) in enumerate(refutation.steps, 1):
        if is_deletion:
            clauses.delete(clause)
        elif any(abs(literal) > formula.variable_count for literal in clause) or not clauses.imply(clause):
            raise Rejected(f"step {number:,} of the refutation does not follow by unit propagation")
        elif clause:
            clauses.add(clause)
        else:
            return f"{clause_count:,} clauses of degree rules and cuts are refuted at step {number:,}"
    raise Rejected("the refutation ends before it reaches the empty clause")


class Formula:
    """Gives the clauses of one rule after another, and numbers the further variables as they are needed."""

    def __init__(self, graph: ClosedGraph) -> None:
        self._graph = graph
        self.variable_count = len(graph.arcs)

    def clauses_of(self, kind: str, vertices: list[int]) -> Iterator[Clause]:
        graph, members = self._graph, self._graph.proper(vertices)
        for side in graph.sides:
            crossing = sorted(arc for v in members for end, arc in side[v].items() if end not in members)
            if kind == "cut":
                # "At least two" grows as the square of a cut, so a large one gets the weaker "at least one".
                least = graph.demand if len(crossing) <= _LARGEST_CUT_NEEDING_TWO else 1
                yield from _at_least(least, crossing)
            elif kind == "degree" and len(members) == 1:
                yield from self._exactly(graph.demand, crossing)
            else:
                raise Rejected("a rule must be a cut, or the degree of one vertex")

    def _exactly(self, k: int, variables: list[int]) -> Iterator[Clause]:
        """Past a few variables, this is a sequential counter (Sinz, 2005), whose size is linear.

        Make ``after[j]`` true just if at least j of the variables up to this one are true, and ``before[j]``
        likewise for those ahead of it. Then each clause holds.
        """
        if len(variables) <= _MOST_SPELLED_OUT:
            yield from _at_least(k, variables)
            yield from ([-variable for variable in some] for some in combinations(variables, k + 1))
            return
        before = self._fresh(k + 1)
        yield from [[before[0]], *([-counter] for counter in before[1:])]
        for variable in variables:
            after = [before[0], *self._fresh(k)]
            for j in range(1, k + 1):
                yield [-before[j], after[j]]
                yield [-before[j - 1], -variable, after[j]]
                yield [-after[j], before[j], variable]
                yield [-after[j], before[j - 1]]
            yield [-before[k], -variable]
            before = after
        yield [before[k]]

    def _fresh(self, number: int) -> list[int]:
        self.variable_count += number
        return list(range(self.variable_count - number + 1, self.variable_count + 1))


def _at_least(k: int, variables: list[int]) -> Iterator[Clause]:
    """If k are true, then so is one of those that are left when any k - 1 are taken away."""
    return map(list, combinations(variables, max(len(variables) - k + 1, 0)))


def _arc_set(arcs: Iterable[Arc], directed: bool) -> set[Arc]:
    """An edge is written from its lower end."""
    return {(tail, head) if directed or tail < head else (head, tail) for tail, head in arcs}
