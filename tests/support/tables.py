"""Runs the decomposition's tables on decompositions of a test's own making."""

from itertools import accumulate, pairwise, permutations
from math import factorial, prod

import numpy as np

from pyhc import Graph
from pyhc.backends.instance import Instance
from pyhc.fast.methods.decomposition.decompositions import estimated, path_labels, tree_labels
from pyhc.fast.methods.decomposition.forms import plain_form
from pyhc.fast.methods.decomposition.model import build_model
from pyhc.fast.methods.decomposition.tables import Outcome, Purpose, Tables
from pyhc.fast.workers.threads import Threads


def finish(search):
    steps = []
    try:
        while True:
            steps.append(next(search))
    except StopIteration as end:
        return steps, end.value


def model_of(graph, costs=None):
    return finish(build_model(plain_form(Instance(graph._adjacency, costs))))[1]


def decomposed(model, order, is_tree):
    order = np.array(order, np.int32)
    return estimated(model, tree_labels(model, order) if is_tree else path_labels(order), 2)


def random_decomposition(model, chance):
    n = model.graph.vertex_count
    return decomposed(model, chance.sample(range(n), n), is_tree=chance.random() < 0.7)


def run_tables(model, nodes, memory, **purpose):
    tables = Tables(model, nodes, memory, Purpose(**purpose))
    finish(tables.prepare())
    with Threads(tables.purpose.lanes) as threads:
        while tables.outcome is Outcome.RUNNING:
            tables.advance(threads)
    return tables


def filled(model, nodes, **purpose):
    """The complete tables, or None if there is no circuit."""
    tables = run_tables(model, nodes, 1 << 28, **purpose)
    assert tables.outcome is not Outcome.OUT_OF_MEMORY
    return tables if tables.outcome is Outcome.COMPLETE else None


def necklace(beads):
    """A ring of complete digraphs, each with one way in and one way out, and how many circuits it has."""
    firsts = [0, *accumulate(beads)]
    arcs = [arc for first, last in pairwise(firsts) for arc in permutations(range(first, last), 2)]
    arcs += [(last - 1, last % firsts[-1]) for last in firsts[1:]]
    return Graph.from_arcs(arcs, range(firsts[-1])), prod(factorial(size - 2) for size in beads)
