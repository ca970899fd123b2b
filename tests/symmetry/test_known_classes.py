"""Published counts of classes, the limits, and the command."""

import sys
import tracemalloc
from itertools import islice

import networkx as nx
import pytest

import pyhc
from pyhc import LimitReached, Status
from pyhc.generators import complete, de_bruijn, grid, knight
from pyhc.symmetry import voltages

from support.command import dimacs, pyhc_command
from support.graphs import both_ways, hypercube, petersen, shuffled
from support.oracles import assert_circuit

CIRCUITS = {
    "grid 2": (grid(2, 2), 1),  # OEIS A209077
    "grid 4": (grid(4, 4), 2),
    "grid 6": (grid(6, 6), 149),
    "grid 8": (grid(8, 8), 580717),
    "grid 10": (grid(10, 10), 58407763266),
    "grid 12": (grid(12, 12), 134528361351329451),
    "knight 5x6": (knight(5, 6), 3),
    "knight 3x10": (knight(3, 10), 6),
    "knight 6x6": (knight(6, 6), 1245),
    "4-cube": (hypercube(4), 9),
    "dodecahedron": (pyhc.Graph.from_edges(nx.dodecahedral_graph().edges), 1),
    "icosahedron": (pyhc.Graph.from_edges(nx.icosahedral_graph().edges), 17),
    "octahedron": (pyhc.Graph.from_edges(nx.octahedral_graph().edges), 2),
}


def classes(graph, **options):
    return pyhc.count_circuits(graph, up_to_symmetry=True, **options)


def necklace_of_diamonds(beads):
    """Each bead can be crossed in two ways, which an automorphism swaps."""
    diamond = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4)]
    return pyhc.Graph.from_edges(
        [(4 * i + u, (4 * i + v) % (4 * beads)) for i in range(beads) for u, v in diamond]
    )


@pytest.mark.parametrize("name", CIRCUITS)
def test_circuits(name):
    graph, expected = CIRCUITS[name]
    assert classes(shuffled(graph)) == expected
    if expected < 2000:
        listed = list(pyhc.circuits(shuffled(graph), up_to_symmetry=True))
        assert len(set(listed)) == len(listed) == expected
        assert_circuit(graph, listed[-1])


@pytest.mark.parametrize(("graph", "expected"), [(grid(4, 4), 38), (grid(5, 5), 549), (knight(5, 5), 112)])
def test_paths(graph, expected):
    assert pyhc.count_paths(shuffled(graph), up_to_symmetry=True) == expected
    assert len(list(pyhc.paths(shuffled(graph), up_to_symmetry=True))) == expected


@pytest.mark.parametrize("listed_per_count", [0, 10_000])
@pytest.mark.parametrize(
    "graph",
    [
        nx.circulant_graph(12, [1, 3, 6]),
        nx.circulant_graph(15, [1, 4]),
        nx.strong_product(nx.path_graph(4), nx.path_graph(3)),  # parallel edges in a mirror's quotient
        nx.grid_2d_graph(3, 6, periodic=True),
        nx.DiGraph((v, (v + step) % 18) for v in range(18) for step in (1, 4, 9)),
        both_ways(grid(4, 6)),
        de_bruijn(2, 5),
    ],
)
def test_burnside_agrees_with_the_listing(graph, listed_per_count, monkeypatch):
    monkeypatch.setattr(voltages, "_LISTED_IN_THE_TIME_OF_A_COUNT", listed_per_count)
    assert (
        1
        < classes(graph)
        == len(list(pyhc.circuits(graph, up_to_symmetry=True)))
        < pyhc.count_circuits(graph)
    )


@pytest.mark.parametrize(
    "graph",
    [
        complete(30),
        complete(30, directed=False),
        nx.complete_bipartite_graph(15, 15),
        necklace_of_diamonds(25),
    ],
)
def test_a_huge_group_with_one_class(graph):
    assert classes(graph) == len(list(pyhc.circuits(graph, up_to_symmetry=True))) == 1


def test_a_huge_group_with_more_classes():
    """Burnside's lemma gives the count for the smaller group, and a listing that for the larger."""
    assert [classes(nx.complete_multipartite_graph(*[2] * n)) for n in (6, 7)] == [196, 1788]  # OEIS A003437


def test_a_huge_group_with_demands():
    graph = complete(30, directed=False)
    assert pyhc.count_paths(graph, up_to_symmetry=True) == 1
    assert pyhc.count_paths(graph, source=0, target=1, up_to_symmetry=True) == 1
    assert pyhc.count_paths(graph, required=[(0, 1)], up_to_symmetry=True) == 15  # 29 places, mirrored
    assert classes(graph, required=[(0, 1), (2, 3)]) == 14  # 0 to 13 vertices on the shorter way between them


def test_a_huge_group_with_many_classes_is_refused_but_can_be_listed():
    graph = nx.complete_multipartite_graph(*[2] * 15)
    with pytest.raises(LimitReached, match="too many to walk through"):
        classes(graph)
    assert (
        len(list(pyhc.circuits(nx.complete_multipartite_graph(6, 6, 6), up_to_symmetry=True, max_circuits=3)))
        == 3
    )


def test_a_group_too_large_to_store_is_refused():
    with pytest.raises(LimitReached, match="too large to store"):
        classes(nx.circular_ladder_graph(3000))


def test_the_ends_of_an_undirected_path_may_be_swapped():
    corners = {"source": (0, 0), "target": (4, 4)}
    assert pyhc.count_paths(grid(5, 5), **corners) == 104
    as_arcs = pyhc.count_paths(both_ways(grid(5, 5)), up_to_symmetry=True, **corners)
    assert pyhc.count_paths(grid(5, 5), up_to_symmetry=True, **corners) < as_arcs == 52


def test_weights_play_no_part():
    towns = pyhc.Graph.from_points([(0, 0), (1, 5), (7, 2), (3, 3), (9, 8)])
    assert classes(towns) == 1


def test_what_conventions_settle():
    assert classes({}) == classes({0: []}) == classes(petersen(5)) == 0
    assert classes({0: [0]}) == pyhc.count_paths({0: []}, up_to_symmetry=True) == 1
    assert pyhc.count_paths(pyhc.Graph.from_edges([(0, 1)]), up_to_symmetry=True) == 1
    assert list(pyhc.circuits(nx.complete_bipartite_graph(9, 11), up_to_symmetry=True)) == []


@pytest.mark.parametrize("method", ["search", "decomposition", "subsets", "twins"])
def test_a_method_that_cannot_list_still_counts(method):
    assert classes(nx.icosahedral_graph(), method=method) == 17


def test_limits_hold_for_the_whole():
    board = knight(5, 6)
    plain = pyhc.solve(board, max_circuits=None, backend="fortran").backtracks
    for options, status in [
        ({"max_backtracks": plain + 1}, Status.BACKTRACK_LIMIT),
        ({"time_limit": 0}, Status.TIME_LIMIT),
        ({"max_circuits": 2}, Status.CIRCUIT_LIMIT),
    ]:
        with pytest.raises(LimitReached) as limit:
            classes(board, **options)
        assert limit.value.result.status is status
        assert limit.value.result.count <= 3
        assert limit.value.result.backtracks <= options.get("max_backtracks", 10**9)


def test_listing_remembers_nothing():
    tours = pyhc.circuits(knight(6, 7), up_to_symmetry=True)
    tracemalloc.start()
    try:
        assert len(list(islice(tours, 1))) == 1
        early = tracemalloc.get_traced_memory()[0]
        assert sum(1 for _ in islice(tours, 40_000)) == 40_000
        assert tracemalloc.get_traced_memory()[0] < early + 3_000_000  # the tours would take 7 MB as int32
    finally:
        tracemalloc.stop()
        tours.close()


def test_bad_flag_and_missing_library(monkeypatch):
    with pytest.raises(pyhc.GraphError, match="True or False"):
        pyhc.count_circuits(grid(4, 4), up_to_symmetry="yes")
    monkeypatch.setitem(sys.modules, "igraph", None)
    with pytest.raises(ImportError, match="extra `symmetry`"):
        pyhc.circuits(grid(4, 4), up_to_symmetry=True)


def test_the_commands():
    text = dimacs(grid(4, 4))
    assert pyhc_command("count", "-", "--up-to-symmetry", stdin=text).out == "2\n"
    assert pyhc_command("count", "-", "--up-to-symmetry", "--path", stdin=text).out == "38\n"
    assert len(pyhc_command("list", "-", "--up-to-symmetry", stdin=text).out.splitlines()) == 2
    none = pyhc_command("count", "-", "--up-to-symmetry", stdin=dimacs(grid(3, 3)))
    assert none == pyhc_command("count", "-", stdin=dimacs(grid(3, 3)))


@pytest.mark.parametrize(
    ("flags", "counts"), [(["--up-to-symmetry"], "1\n1\n"), (["--from", 0, "--before", 1, 2], "3\n12\n")]
)
def test_a_stream_heeds_every_flag(flags, counts):
    assert pyhc_command("count", "--each", "-", *flags, stdin="C~\nD~{\n").out == counts
