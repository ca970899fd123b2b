"""The two dynamic programs, each forced, against Algorithm 595 and against known counts."""

import tracemalloc
from itertools import accumulate, pairwise
from math import factorial, inf

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import pyhc
from pyhc import Graph, Status
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Request
from pyhc.fast.methods import decomposition, subsets
from pyhc.fast.methods.decomposition.tables import Outcome
from pyhc.fast.settings import Settings
from pyhc.generators import complete, de_bruijn, grid, knight

from support.graphs import hypercube, petersen, shuffled, with_hubs
from support.strategies import arbitrary_graphs, branching_graphs
from support.tables import decomposed, filled, finish, model_of, necklace, run_tables

METHODS = pytest.mark.parametrize("method", [decomposition, subsets], ids=["decomposition", "subsets"])
WIDTHS_BY_KEY_WORDS = 16, 24, 32, 40, 50, 60  # the widest bag whose key takes one word, two, and so on
SEEDS = st.integers(0, 2**32)


def count(method, graph, **options):
    steps, verdict = finish(
        method.count(Instance(graph._adjacency), Request(Goal.COUNT, options=Settings(**options)))
    )
    assert verdict.status is Status.EXHAUSTED
    return sum(step.counted for step in steps)


def find(method, graph, **options):
    steps, verdict = finish(
        method.find(Instance(graph._adjacency), Request(Goal.FIND, 1, options=Settings(**options)))
    )
    rows = [row for step in steps if step.circuits is not None for row in step.circuits]
    assert (len(rows), verdict.status) in [(0, Status.EXHAUSTED), (1, Status.CIRCUIT_LIMIT)]
    assert all(map(graph._adjacency.is_circuit, rows))
    return rows[0].tolist() if rows else None


def reference_count(graph):
    return pyhc.count_circuits(graph, backend="fortran")


@METHODS
@settings(max_examples=300)
@given(st.one_of(arbitrary_graphs(), branching_graphs()), SEEDS)
def test_small_graphs_agree_with_algorithm_595(method, graph, seed):
    expected = reference_count(graph)
    assert count(method, graph, seed=seed) == expected
    assert (find(method, graph, seed=seed) is not None) == (expected > 0)


@settings(max_examples=50)
@given(st.one_of(branching_graphs(15, 34, directed=True), branching_graphs(15, 20, directed=False)), SEEDS)
def test_larger_graphs_agree_with_algorithm_595(graph, seed):
    expected = reference_count(graph)
    assert count(decomposition, graph, seed=seed) == expected
    assert (find(decomposition, graph, seed=seed) is not None) == (expected > 0)


def assert_tables_are_right(graph, model, nodes):
    expected = reference_count(graph)
    counted, found = (filled(model, nodes, keeps_backpointers=is_finding) for is_finding in (False, True))
    assert (counted.count() if counted else 0) == expected
    assert (found is not None) == (expected > 0)
    if found:
        assert graph._adjacency.is_circuit(found.circuit())


@settings(max_examples=200)
@given(branching_graphs(max_vertices=10), st.randoms(use_true_random=True), st.booleans())
def test_any_order_gives_the_same_answer(graph, chance, is_tree):
    model = model_of(graph)
    assume(model is not None)
    n = model.graph.vertex_count
    assert_tables_are_right(graph, model, decomposed(model, chance.sample(range(n), n), is_tree))


def ring_with_chords(n, chance):
    """A digraph with so few choices that its tables stay small however wide they are."""
    arcs = [(v, (v + 1) % n) for v in range(n)]
    tails = chance.sample(range(n), 6)
    return Graph.from_arcs(
        arcs + [(u, (v + 1) % n) for trio in (tails[:3], tails[3:]) for u in trio for v in trio]
    )


@pytest.mark.parametrize("width", [limit + extra for limit in WIDTHS_BY_KEY_WORDS for extra in (0, 1)][:-1])
@settings(max_examples=10)
@given(st.randoms(use_true_random=True))
def test_widths_on_both_sides_of_each_key_length(width, chance):
    graph = ring_with_chords(80, chance)
    model = model_of(graph)
    n = model.graph.vertex_count
    scattered = chance.sample(range(n), n)
    round_the_ring = [part for v in range(80) for part in (81 + 2 * v, 80 + 2 * v, v)]  # each vertex is split
    orders = (list(dict.fromkeys(scattered[:k] + round_the_ring)) for k in range(n))
    candidates = (decomposed(model, order, is_tree=False) for order in orders)
    nodes = next((nodes for nodes in candidates if nodes and nodes.width == width), None)
    assume(nodes is not None)
    assert_tables_are_right(graph, model, nodes)
    # Joins use the same keys.
    assert_tables_are_right(graph, model, decomposed(model, scattered, is_tree=True)._replace(width=60))


@pytest.mark.parametrize("bits", [31, 32, 61, 62, 63, 64, 123, 124, 125, 186, 187])
def test_counts_on_both_sides_of_each_limb(bits):
    graph, expected = necklace([4] * bits)
    assert count(decomposition, shuffled(graph)) == expected == 2**bits


@settings(max_examples=40)
@given(st.lists(st.integers(2, 6), min_size=2, max_size=150), st.randoms(use_true_random=True))
def test_joins_multiply_long_counts(beads, chance):
    graph, expected = necklace(beads)
    model = model_of(graph)
    # Forgetting the beads in random order leaves many runs of them to be joined.
    spans = [range(3 * first, 3 * last) for first, last in pairwise([0, *accumulate(beads)])]
    nodes = decomposed(model, [v for span in chance.sample(spans, len(spans)) for v in span], is_tree=True)
    assert filled(model, nodes).count() == expected


def test_a_join_that_makes_far_more_states_than_its_tables_hold():
    """Four layers of five vertices in a ring. The arcs after two opposite layers are forgotten first."""
    graph = Graph.from_arcs([(v, (v - v % 5 + 5 + k) % 20) for v in range(20) for k in range(5)], range(20))
    model = model_of(graph)
    first = [3 * v + 2 * (v // 5 % 2 == 0) for v in range(20)]
    nodes = decomposed(model, first + [v for v in range(60) if v not in first], is_tree=True)
    assert filled(model, nodes).count() == factorial(5) ** 3 * factorial(4)
    assert filled(model, nodes, keeps_backpointers=True) is not None


@pytest.mark.parametrize("n", [2, 3, 20, 21, 22, 23])
def test_subsets_count_on_both_sides_of_a_limb_and_a_word(n):
    assert count(subsets, complete(n)) == factorial(n - 1)


@settings(max_examples=5)
@given(branching_graphs(20, 22, directed=True))
def test_subsets_agree_with_algorithm_595_over_many_steps(graph):
    expected = reference_count(graph)
    assert count(subsets, graph) == expected
    assert (find(subsets, graph) is not None) == (expected > 0)


@pytest.mark.parametrize("function", [subsets.count, subsets.find])
def test_subsets_take_no_more_vertices_than_a_mask_holds(function):
    request = Request(Goal.COUNT, options=Settings(memory_limit=1 << 60))
    steps, verdict = finish(function(Instance(complete(33)._adjacency), request))
    assert (steps, verdict.status, "at most 32 vertices" in verdict.excuse) == ([], Status.MEMORY_LIMIT, True)
    assert subsets.demands(Instance(complete(32)._adjacency), request).ticks < inf


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        (grid(2, 2), 1),
        (grid(6, 6), 1072),
        (grid(10, 10), 467260456608),
        (grid(12, 12), 1076226888605605706),
        (grid(14, 14), 56126499620491437281263608),
        (knight(6, 5), 8),
        (knight(6, 7), 1067638),
        (knight(6, 9), 3374967940),
        (hypercube(4), 1344),
        (hypercube(5), 906545760),
        (de_bruijn(2, 5), 2048),
        (de_bruijn(2, 6), 67108864),
        (complete(11), factorial(10)),
        (with_hubs(petersen(10), "h"), 1620),  # the dodecahedron's paths
    ],
)
def test_published_counts(graph, expected):
    graph = shuffled(graph)
    assert count(decomposition, graph) == expected
    assert find(decomposition, graph) is not None


@pytest.mark.parametrize(
    "graph",
    [
        with_hubs(Graph.from_edges([(v, v - v % 3 + (v + 1) % 3) for v in range(18)]), "abcde"),
        Graph.from_edges([*grid(8, 10).arcs, ((0, 0), "a"), ("a", "b"), ("b", (7, 9))]),
        knight(4, 20),
        petersen(101),
        grid(11, 11),
        Graph.from_edges([*grid(4, 4).arcs, *complete(5, directed=False).arcs]),
    ],
)
def test_narrow_graphs_are_refuted(graph):
    assert count(decomposition, shuffled(graph)) == 0
    assert find(decomposition, shuffled(graph)) is None


def test_a_huge_narrow_graph():
    assert find(decomposition, shuffled(petersen(10_202))) is not None
    assert count(decomposition, grid(3, 8000)) == 2**3999


def test_a_seed_decides_the_circuit():
    graph = shuffled(knight(6, 8))
    assert find(decomposition, graph, seed=7) == find(decomposition, graph, seed=7)
    assert len({tuple(find(decomposition, graph, seed=seed)) for seed in range(4)}) > 1


@pytest.mark.parametrize("function", [decomposition.count, decomposition.find, subsets.count, subsets.find])
@pytest.mark.parametrize("graph", [grid(60, 60), grid(150, 150), complete(50), complete(200)])
def test_graphs_beyond_a_method_are_given_up(function, graph):
    steps, verdict = finish(function(Instance(graph._adjacency), Request(Goal.COUNT, options=Settings())))
    assert verdict.status is Status.MEMORY_LIMIT
    assert not any(step.counted or step.circuits is not None for step in steps)


@pytest.mark.parametrize("is_finding", [False, True])
def test_tables_of_any_size_give_the_answer_or_say_that_they_are_full(is_finding):
    graph = knight(6, 5)
    model = model_of(graph)
    nodes = decomposed(model, [*range(10), *range(29, 9, -1)], is_tree=True)
    outcomes = set()
    for words in range(1, 40_000, 53):
        tables = run_tables(model, nodes, 8 * words, keeps_backpointers=is_finding)
        outcomes.add(tables.outcome)
        if tables.outcome is Outcome.COMPLETE and is_finding:
            assert graph._adjacency.is_circuit(tables.circuit())
        elif tables.outcome is Outcome.COMPLETE:
            assert tables.count() == 8
    assert outcomes == {Outcome.COMPLETE, Outcome.OUT_OF_MEMORY}


@pytest.mark.parametrize(("method", "graph"), [(decomposition, grid(14, 14)), (subsets, complete(19))])
def test_tables_stay_within_the_limit(method, graph):
    outcomes = set()
    for limit in 5 << 20, 30 << 20:
        tracemalloc.start()
        _, verdict = finish(
            method.count(
                Instance(graph._adjacency), Request(Goal.COUNT, options=Settings(memory_limit=limit))
            )
        )
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert peak <= limit
        outcomes.add(verdict.status)
    assert outcomes == {Status.MEMORY_LIMIT, Status.EXHAUSTED}
