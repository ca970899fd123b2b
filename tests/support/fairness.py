"""A chi-square test of draws against the full list from Algorithm 595, and graphs to draw from."""

from collections import Counter
from itertools import islice, permutations

from scipy.special import chdtrc

import pyhc

from support.oracles import used_arcs

UNLIKELY = 1e-4  # the p-value below which draws fail


def p_value(tally, kinds):
    """The chance of a tally as uneven as this one, if its draws are uniform over so many kinds."""
    expected = tally.total() / kinds
    assert len(tally) <= kinds
    assert expected >= 5
    return chdtrc(kinds - 1, sum(count**2 for count in tally.values()) / expected - tally.total())


def draws_and_total(graph, each, *, ends=None, required=None, seed=1, **options):
    """So many draws for each circuit, or each path between ``ends``; and how many of those there are.

    Every draw is checked against the list, and must be the only tuple for its circuit.
    """
    question = {"required": required} | ({"source": ends[0], "target": ends[1]} if ends else {})
    listed = (pyhc.paths if ends else pyhc.circuits)(graph, backend="fortran", **question)
    everything = {used_arcs(order, graph, closed=not ends) for order in listed}
    source = (pyhc.random_paths if ends else pyhc.random_circuits)(graph, seed=seed, **question, **options)
    draws = list(islice(source, max(1, each * len(everything))))
    drawn = {used_arcs(order, graph, closed=not ends) for order in set(draws)}
    assert drawn <= everything
    assert len(drawn) == len(set(draws))
    assert len(draws) == each * len(everything)
    for order in set(draws) if ends else ():
        assert ends[0] in (None, order[0])
        assert ends[1] in (None, order[-1])
    return draws, len(everything)


def fairness(graph, each=20, **options):
    draws, total = draws_and_total(graph, each, **options)
    assert total > 1
    return p_value(Counter(draws), total)


def blown_up(sizes, is_joined, directed=True):
    """Classes of twins, numbered in a row, with all the arcs between the classes that are joined."""
    class_of = [number for number, size in enumerate(sizes) for _ in range(size)]
    people = range(len(class_of))
    pairs = [(u, v) for u, v in permutations(people, 2) if is_joined(class_of[u], class_of[v])]
    return (pyhc.Graph.from_arcs if directed else pyhc.Graph.from_edges)(pairs, people)


def households(*sizes, directed=True):
    return blown_up(sizes, lambda one, other: one != other, directed)


def without(graph, pairs):
    kept = [arc for arc in graph.arcs if arc not in pairs]
    return (pyhc.Graph.from_arcs if graph.directed else pyhc.Graph.from_edges)(kept, graph.vertices)
