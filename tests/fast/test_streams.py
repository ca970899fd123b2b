"""The kernel for streams of small graphs gives what the backends give, line for line."""

import random

import networkx as nx
import pytest

import pyhc
from pyhc.fast import streams
from pyhc.fast.streams import Kind, Question, answer_blocks
from pyhc.generators import random_digraph
from pyhc.questions.properties import TEST_OF

from support.command import pyhc_command
from support.graphs import petersen, random_cubic, spliced, thomassen
from support.oracles import has_by_definition


def as_networkx(graph):
    number = {vertex: place for place, vertex in enumerate(graph.vertices)}
    theirs = nx.empty_graph(len(number))
    theirs.add_edges_from((number[u], number[v]) for u, v in graph.arcs)
    return theirs


def graph6(graph):
    return nx.to_graph6_bytes(graph, header=False).decode()


def sparse6(graph):
    return nx.to_sparse6_bytes(graph, header=False).decode()


def digraph6(n, arcs):
    bits = "".join("01"[(u, v) in arcs] for u in range(n) for v in range(n)) + "00000"
    return (
        "&" + chr(63 + n) + "".join(chr(63 + int(bits[at : at + 6], 2)) for at in range(0, n * n, 6)) + "\n"
    )


def mixed_lines():
    """Every graph on up to 5 vertices, and others in each format on either side of each size that matters."""
    chance = random.Random(0)
    lines = [graph6(graph) for graph in nx.graph_atlas_g()[:53]]
    for n in [*range(3, 19), 32, 62, 63, 64, 65]:
        for _ in range(6 if n < 19 else 1):
            graph = nx.cycle_graph(chance.sample(range(n), n)) if chance.random() < 0.6 else nx.empty_graph(n)
            graph.add_edges_from(chance.sample(range(n), 2) for _ in range(chance.randint(2, min(2 * n, 18))))
            graph = nx.compose(nx.empty_graph(n), graph)
            with_loop_and_repeat = nx.MultiGraph([*graph.edges, (1, 1), next(iter(graph.edges))])
            lines += [
                graph6(graph),
                sparse6(nx.compose(nx.empty_graph(n, nx.MultiGraph), with_loop_and_repeat)),
            ]
            if n < 19:
                arcs = {
                    (u - 1, v - 1)
                    for u, v in random_digraph(n, chance.randint(1, 2), 3, seed=chance.randrange(99)).arcs
                }
                lines.append(digraph6(n, arcs | {(0, 0)}))
    return lines


LINES = mixed_lines()


@pytest.mark.parametrize(
    "flags",
    ["", "--path", "--from 0", "--to 1 --undirected", "--from 2 --to 1", "--directed", "--undirected"],
)
@pytest.mark.parametrize("command", ["filter", "count --each -"])
def test_the_kernel_agrees_with_the_search(command, flags):
    stream = "".join(LINES[8 if "--from" in flags or "--to" in flags else 0 :])
    ours, theirs = (
        pyhc_command(*f"{command} {flags} {more}".split(), stdin=stream) for more in ("", "--method search")
    )
    assert ours == theirs
    assert ours.status == 0
    assert len(set(ours.out.split())) > 10


@pytest.mark.parametrize("name", TEST_OF)
def test_properties(name, tmp_path):
    lines = [line for line in LINES[1:] if len(line) < 20] + [
        graph6(as_networkx(petersen(k))) for k in (5, 6, 7)
    ]
    (tmp_path / "graphs.g6").write_text("".join(lines))
    answers = [has_by_definition(graph, name) for graph in pyhc.read_all(tmp_path / "graphs.g6")]
    for flags, wanted in ([], True), (["--none"], False):
        passed = pyhc_command("filter", "--is", name, *flags, tmp_path / "graphs.g6").out
        assert passed == "".join(
            line for line, answer in zip(lines, answers, strict=True) if answer == wanted
        )


def test_graphs_that_outlast_the_kernel_keep_their_places():
    graphs = petersen(5), petersen(6), petersen(41), petersen(11), thomassen(), petersen(42)
    lines = [sparse6(as_networkx(graph)) for graph in graphs]
    stream = "".join(lines)
    assert (
        pyhc_command("filter", "--is", "hypohamiltonian", stdin=stream).out == lines[0] + lines[2] + lines[3]
    )
    assert pyhc_command("filter", "--is", "hypotraceable", stdin=stream).out == lines[4]


@pytest.mark.parametrize("is_path", [False, True])
def test_the_walk_finds_most_circuits_and_none_that_is_not_there(is_path):
    def kernel_says(graphs):
        block = "".join(sparse6(as_networkx(graph)) for graph in graphs).encode()
        return sum(
            each.yes
            for each in answer_blocks([block], Question(Kind.HAS_TOUR, is_path), 1, reads_ahead=False)
        )

    cubic = [random_cubic(n, seed) for n in (70, 200, 500) for seed in range(3)]
    assert kernel_says(cubic) == len(cubic)
    apart = [
        pyhc.Graph.from_edges([*graph.arcs, *((-1 - u, -1 - v) for u, v in graph.arcs)])
        for graph in cubic[:6]
    ]
    without_a_circuit = [petersen(41), petersen(101), spliced(petersen(5), cubic[0])]
    assert kernel_says(apart + without_a_circuit * (not is_path)) == 0


@pytest.mark.parametrize("from_a_file", [False, True])
def test_threads_keep_the_order_and_the_line_numbers(monkeypatch, tmp_path, from_a_file):
    monkeypatch.setattr("pyhc.formats.text.source.CHUNK_BYTES", 700)
    monkeypatch.setattr(streams, "_LEAST_BYTES_TO_SHARE", 50)
    monkeypatch.setattr(streams, "_SEARCHES_PER_CALL", 5)
    stream = "".join(LINES) + "\n# a comment\n" + "".join(LINES)
    expected = pyhc_command("count", "--each", "-", "--jobs", 1, stdin=stream).out
    for fault in "Dw\n", "\0\n":
        (tmp_path / "graphs").write_text(stream + fault)
        file = tmp_path / "graphs" if from_a_file else "-"
        status, out, err = pyhc_command("count", "--each", file, "--jobs", 3, stdin=stream + fault)
        assert (status, f"line {2 * len(LINES) + 3}: " in err) == (2, True)
        assert (
            out == expected if fault == "Dw\n" else expected.startswith(out) and len(out) > len(expected) // 2
        )


@pytest.mark.parametrize(("flags", "unknown"), [([], "?"), (["--json"], "null")])
def test_a_count_that_is_cut_short_keeps_its_line(flags, unknown):
    stream = "Bw\n" + graph6(nx.complete_graph(12)) + "Bg\n"
    status, out, _ = pyhc_command("count", "--each", "-", "--max-backtracks", 10, *flags, stdin=stream)
    assert (status, out.split()) == (3, ["1", unknown, "0"])


def test_a_property_takes_no_path_flags():
    assert pyhc_command("filter", "--is", "hypohamiltonian", "--path", stdin="Bw\n").status == 2
