"""The cheapest and the longest as users ask for them: ends, required arcs, limits, and the commands."""

import json
import pickle
from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc import Graph, GraphError, Status
from pyhc.backends.protocol import Goal, Step
from pyhc.fast.methods import methods_for
from pyhc.generators import complete, grid

from support.command import pyhc_command
from support.graphs import petersen
from support.oracles import arc_set, used_arcs
from support.strategies import arbitrary_graphs

K5_WEIGHTS = [4, 9, 3, 7, 5, 8, 0, 6, 2, 10]
K5 = Graph.from_edges(complete(5, directed=False).arcs, weights=K5_WEIGHTS)
K5_TABLE = "from,to,km\n" + "".join(f"{u},{v},{w}\n" for (u, v), w in zip(K5.arcs, K5_WEIGHTS, strict=True))
WEIGHTS = st.sampled_from(
    [
        st.integers(-3, 3),
        st.integers(2**53 - 3, 2**53 + 3),
        st.integers(2**63 - 9, 2**63 - 1),
        st.integers(-(2**63) + 1, -(2**63) + 9),
        st.integers(-40, 40).map(lambda eighths: eighths / 8),
    ]
)


@st.composite
def questions(draw):
    """A graph whose arcs may repeat, the weights of each, and what is asked."""
    plain, weight = draw(arbitrary_graphs(2, 6)), draw(WEIGHTS)
    planted = list(pairwise([*plain.vertices, 0]))[draw(st.integers(0, 2)) :]
    pairs = [*plain.arcs, *planted] or [(0, 1)]
    weights = [draw(weight) for _ in pairs]
    graph = (Graph.from_arcs if plain.directed else Graph.from_edges)(pairs, plain.vertices, weights=weights)
    weights_of = {}
    for pair, each in zip(pairs, weights, strict=True):
        weights_of.setdefault(pair if graph.directed else frozenset(pair), []).append(each)
    options = {
        "maximize": draw(st.booleans()),
        "required": draw(st.lists(st.sampled_from(pairs), max_size=2)),
    }
    ends = draw(st.none() | st.tuples(*[st.none() | st.sampled_from(graph.vertices)] * 2))
    return graph, weights_of, options, ends


def ask_cheapest(graph, ends, **options):
    if ends is None:
        return pyhc.cheapest_circuit(graph, **options)
    return pyhc.cheapest_path(graph, source=ends[0], target=ends[1], **options)


def fits(order, graph, ends):
    steps = set(pairwise(order if ends else [*order, order[0]]))
    if ends is None:
        return len(order) >= (2 if graph.directed else 3) and steps <= arc_set(graph)
    return ends[0] in (None, order[0]) and ends[1] in (None, order[-1]) and steps <= arc_set(graph)


@pytest.mark.parametrize("method", [None, *methods_for(Goal.CHEAPEST)])
@settings(max_examples=120)
@given(questions())
def test_the_cheapest_agrees_with_brute_force(method, question):
    graph, weights_of, options, ends = question
    better, closed = max if options["maximize"] else min, ends is None
    needed = {arc for pair in options["required"] for arc in used_arcs(pair, graph, closed=False)}
    costs = {
        order: sum(better(weights_of[arc]) for arc in used)
        for order in permutations(graph.vertices)
        if fits(order, graph, ends) and needed <= (used := used_arcs(order, graph, closed=closed))
    }
    best = ask_cheapest(graph, ends, method=method, **options)
    expected = better(costs.values(), default=None)
    assert (best.cost, best.bound, best.status) == (expected, expected, Status.EXHAUSTED)
    assert (type(best.cost), costs.get(best.tour)) == (type(expected), expected)
    assert (best.is_optimal, best.reason is None) == (bool(costs), bool(costs))
    early = ask_cheapest(graph, ends, method=method, time_limit=0, **options)
    assert not costs or better(early.bound, expected) == early.bound


@settings(max_examples=150)
@given(arbitrary_graphs(1, 6), st.data())
def test_the_longest_agrees_with_brute_force(graph, data):
    ends = data.draw(st.none() | st.tuples(*[st.none() | st.sampled_from(graph.vertices)] * 2))
    sizes = range(1, len(graph.vertices) + 1)
    tours = {order for k in sizes for order in permutations(graph.vertices, k) if fits(order, graph, ends)}
    best = pyhc.longest_path(graph, source=ends[0], target=ends[1]) if ends else pyhc.longest_cycle(graph)
    expected = max(map(len, tours), default=None)
    assert (best.cost, best.bound, best.is_optimal) == (expected, expected, bool(tours))
    assert (best.tour in tours and len(best.tour) == expected) if tours else best.reason


def test_known_answers():
    assert [pyhc.cheapest_circuit(K5, maximize=most).cost for most in (False, True)] == [15, 39]
    assert [pyhc.cheapest_path(K5, maximize=most).cost for most in (False, True)] == [9, 34]
    assert pyhc.longest_cycle(petersen(5)).cost == 9
    assert pyhc.longest_cycle(nx.complete_bipartite_graph(3, 7)).cost == 6


def test_the_smallest_graphs():
    loop = Graph.from_arcs([(0, 0), (0, 0)], weights=[3, 5])
    assert [pyhc.cheapest_circuit(loop, maximize=most).cost for most in (False, True)] == [3, 5]
    assert (pyhc.cheapest_path(loop).cost, pyhc.longest_path(loop).tour) == (0, (0,))
    assert pyhc.longest_cycle(loop).tour is None
    assert pyhc.longest_path({}).reason == pyhc.cheapest_path({}).reason == "the graph has no vertices"


def test_a_librarys_attribute_can_be_named():
    theirs = nx.Graph((u, v, {"km": km, "weight": 1}) for (u, v), km in zip(K5.arcs, K5_WEIGHTS, strict=True))
    assert (pyhc.cheapest_circuit(theirs).cost, pyhc.cheapest_circuit(theirs, weight="km").cost) == (5, 15)


@pytest.mark.parametrize("method", methods_for(Goal.CHEAPEST))
def test_a_circuit_starts_at_the_first_vertex(method):
    assert pyhc.cheapest_circuit(K5, method=method).tour == (0, 1, 4, 2, 3)


def test_a_best_can_be_pickled():
    best = pyhc.cheapest_circuit(K5)
    assert pickle.loads(pickle.dumps(best)) == best


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: pyhc.cheapest_circuit(grid(2, 2)), "has no weights"),
        (lambda: pyhc.cheapest_circuit(np.array([[0, 0, 1], [1, 0, 1], [1, 1, 0]])), "from_distances"),
        (lambda: pyhc.cheapest_circuit(K5, backend="fortran"), "only the fast backend"),
        (lambda: pyhc.cheapest_circuit(K5, maximize="no"), "True or False"),
        (lambda: pyhc.cheapest_circuit(K5, max_backtracks=5), "plays no part"),
        (lambda: pyhc.cheapest_circuit(K5, method="sat"), "choose from"),
        (lambda: pyhc.cheapest_path(K5, source=9), "the source 9 is not a vertex"),
        (lambda: pyhc.cheapest_circuit({0: {1: 2**62}, 1: {0: -(2**62)}}), "too far apart"),
        (lambda: pyhc.cheapest_circuit({0: {1: 1e308}, 1: {0: 1e308}}), "could overflow"),
        (lambda: pyhc.longest_cycle(K5, required=[(0, 9)]), "9"),
    ],
)
def test_bad_input(ask, message):
    with pytest.raises(GraphError, match=message):
        ask()


@pytest.fixture
def stalled(monkeypatch):
    """Makes the backend give one tour of K5 and a bound, and then do as it is told."""

    def arrange(then):
        def start(graph, request):
            yield Step(np.arange(5, dtype=np.int32)[None], bound=12)
            while True:
                yield then()

        monkeypatch.setattr("pyhc.fast.plans._search", start)

    return arrange


def test_a_limit_leaves_the_best_so_far(stalled):
    stalled(Step)
    best = pyhc.cheapest_circuit(K5, time_limit=0.01)
    assert (best, best.is_optimal) == (pyhc.Best((0, 1, 2, 3, 4), 32, 12, Status.TIME_LIMIT, None), False)
    status, out, err = pyhc_command("cheapest", "-", "--undirected", "--time-limit", 0.01, stdin=K5_TABLE)
    assert (status, out) == (3, "0 1 2 3 4\n")
    assert "cost 32, bound 12: stopped at the time limit (--time-limit), so not proved optimal" in err


def test_ctrl_c_still_prints_and_saves_the_best_tour(stalled, tmp_path):
    def interrupt():
        raise KeyboardInterrupt

    stalled(interrupt)
    status, out, err = pyhc_command("cheapest", "-", "--undirected", "--tour", tmp_path / "t", stdin=K5_TABLE)
    assert (status, out, "interrupted" in err, (tmp_path / "t").exists()) == (130, "0 1 2 3 4\n", True, True)


def test_the_cheapest_command_and_verify_agree(tmp_path):
    (table := tmp_path / "roads.csv").write_text(K5_TABLE)
    for flags, cost in ([], 15), (["--path"], 9), (["--from", 0], 11), (["--require", 0, 2], 22):
        status, out, err = pyhc_command("cheapest", table, "--undirected", "--weight", "km", *flags)
        assert (status, f"cost {cost}, bound {cost}: proved optimal" in err) == (0, True)
        assert pyhc_command("verify", table, "-", "--undirected", *flags, stdin=out).out.endswith(
            f"cost {cost}\n"
        )
    report = pyhc_command("cheapest", table, "--undirected", "--maximize", "--json").out
    assert json.loads(report).items() >= {"is_optimal": True, "cost": 39, "bound": 39}.items()
    assert (
        json.loads(pyhc_command("verify", table, "-", "--undirected", "--json", stdin=report).out)["cost"]
        == 39
    )
    assert pyhc_command("cheapest", table, "--directed")[:2] == (1, "")
    assert "cost 15, bound 15" in pyhc_command("cheapest", table).err  # each pair once is undirected
    assert pyhc_command("cheapest", table, "--weight", "miles").status == 2


def test_find_points_to_longest_which_draws_and_saves_its_cycle(tmp_path):
    text = "".join(f"{u + 1} {v + 1}\n" for u, v in petersen(5).arcs)
    assert "`pyhc longest`" in pyhc_command("find", "-", "--undirected", stdin=text).err
    files = "--plot", tmp_path / "cycle.png", "--tour", tmp_path / "cycle.tour"
    status, out, err = pyhc_command("longest", "-", "--undirected", *files, stdin=text)
    assert (status, len(out.split()), "length 9, bound 9" in err) == (0, 9, True)
    assert (tmp_path / "cycle.png").read_bytes().startswith(b"\x89PNG")
    assert "DIMENSION : 9\n" in (tmp_path / "cycle.tour").read_text()
    assert pyhc_command("longest", "-", stdin="a b\nb c\n")[:2] == (1, "")


@pytest.mark.parametrize("constructor", [Graph.from_arcs, Graph.from_edges])
def test_the_weights_of_a_dense_graph_follow_its_arcs_in_any_order(constructor):
    chance = np.random.default_rng(0)
    ring = chance.permutation(120).tolist()
    cheap = set(pairwise([*ring, ring[0]]))
    arcs = list(permutations(range(120), 2))
    chance.shuffle(arcs)
    graph = constructor(arcs, weights=[1 if arc in cheap else 2 + sum(arc) % 7 for arc in arcs])
    assert pyhc.cheapest_circuit(graph).cost == 120
    assert pyhc.cheapest_path(graph, source=ring[0], required=[ring[5:7]]).cost == 119


@pytest.mark.parametrize("cheapest", [pyhc.cheapest_circuit, pyhc.cheapest_path])
def test_a_choice_of_weights_that_comes_too_late_is_refused(cheapest):
    graph = pyhc.Graph.from_edges([(0, 1), (1, 2), (2, 0)], weights=[1, 2, 3])
    with pytest.raises(pyhc.GraphError, match=r"pyhc.read\(file, weight='minutes'\)"):
        cheapest(graph, weight="minutes")
    with pytest.raises(pyhc.GraphError, match="no method 'sat' can seek the cheapest: choose from"):
        cheapest(graph, method="sat")
