"""The table of techniques, each of which can be switched off. It is for tests and benchmarks, not for users.

No answer depends on a switch, only the time that it takes, and whether it is within reach.
``benchmarks/solver.py`` measures what each technique earns.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

# By where each belongs: among the rules of presolve, among the members of a portfolio, or within one method.
TECHNIQUES_OF = {
    "presolve": {
        "symmetry": "Take a symmetric digraph as an undirected graph",
        "contraction": "Contract forced paths",
        "toughness": "Seek k vertices whose removal leaves more than k components",
        "arc_elimination": "Drop the arcs that are in no 2-factor",
        "three_edge_cuts": "Shrink each gadget behind at most three edges to a vertex",
        "two_edge_cuts": "Solve the two sides of a cut of two edges apart",
    },
    "portfolio": {
        "search": "Backtracking",
        "decomposition": "Dynamic programming over a path or tree decomposition",
        "subsets": "The Bellman-Held-Karp dynamic program",
        "twins": "Counting by classes of twins",
        "rejection": "Rejection sampling",
        "local": "Merging the cycles of a 2-factor",
        "sat": "SAT with lazy subtour clauses",
        "listing_pairs": "Solve a few points as a graph with all its edges",
        "first_burst": "Backtrack briefly before any presolve",
        "giant_cycle": "Grow one cycle of a digraph at the expense of the others",
        "gadget_search": "Backtrack over the crossings of gadgets",
        "finder": "Seek one circuit, or a proof of none, for another goal",
        "listing_by_rank": "Finish a stalled listing from the decomposition's tables",
        "path_annealing": "Anneal a path until it keeps an order",
        "ideals": "The dynamic program over an order's ideals",
        "order_search": "Improve a path by moves that keep its order",
        "precedence_cuts": "Branch and cut for the cheapest path in order",
        "order_shuffles": "Shuffle a dense graph's vertices, and sort the chains of the order",
    },
    "search": {
        "memoised_completions": "Reuse the ways to finish a circuit within one region",
    },
    "decomposition": {
        "path_decompositions": "Try path decompositions",
        "tree_decompositions": "Try min-fill tree decompositions",
        "order_smoothing": "Smooth the order of a path decomposition",
        "order_annealing": "Anneal the order of a path decomposition",
        "one_way_edges": "Keep a nearly symmetric digraph's vertices whole",
    },
    "sat": {
        "sat_twins": "Let one of some twins stand for them all",
        "sat_gadgets": "Give each gadget a variable for each crossing",
        "sat_in_process": "Solve a small formula without a child process",
    },
    "ideals": {
        "assignment_bound": "Reduce the costs by the duals of the assignment problem",
    },
    "rejection": {
        "huber_sampling": "Propose walks along arcs, by Huber's bound",
        "independent_set_sampling": "Propose orders that keep large independent sets apart",
    },
    "tours": {
        "lin_kernighan": "Improve the first tour by chained Lin-Kernighan",
        "coarse_tours": "Now and then, solve for the paths between a tour's longest edges",
        "tour_merging": "Leave a local optimum, and merge what is found into the best tour",
        "alpha_nearness": "Choose the candidate edges by spanning trees, and not by cost",
    },
    "cuts": {
        "lp_guided_search": "Guide local search by the LP's point and duals",
        "landmarks": "Price a sparse graph's missing edges by how far apart their ends are",
        "cycle_cover_annealing": "Seek long cycles by annealing a cycle cover",
        "domino_parity": "Separate domino-parity cuts",
        "blossoms": "Separate plain blossoms",
        "cut_pool": "Keep the cuts that leave the LP, and try them again",
        "strong_branching": "Branch by strong branching and pseudocosts",
        "reduced_cost_fixing": "Fix edges by their reduced costs",
        "cost_grain": "Round bounds up to the common factor of the tours' costs",
        "recentring": "Refine costs that are too large for the LP",
    },
    "one_trees": {
        "cluster_steps": "Move the potentials of a whole cluster together",
    },
}

_off: frozenset[str] = frozenset()


def is_on(technique: str) -> bool:
    return technique not in _off


def techniques_off() -> frozenset[str]:
    """For a child process, which must switch off the same."""
    return _off


@contextmanager
def switched_off(*techniques: str) -> Iterator[None]:
    """Within the block, for every thread of this process."""
    global _off
    if unknown := set(techniques).difference(*TECHNIQUES_OF.values()):
        raise KeyError(f"no technique is called {min(unknown)!r}")
    before, _off = _off, _off.union(techniques)
    try:
        yield
    finally:
        _off = before
