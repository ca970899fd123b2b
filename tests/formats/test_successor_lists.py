"""Numbered successor lists with counts, weights or end marks are never taken for another graph."""

import json
import random
from itertools import pairwise, product

import pytest

from support.reading import read, refusal

SIZES = [7, 12, 40, 1500]


def successors(n, first, is_regular):
    """A circuit and some more arcs."""
    chance, lists = random.Random(n + first), {}
    for vertex in range(n):
        steps = [1, *chance.sample(range(2, n), 2 if is_regular else vertex % 3 + 1)]
        lists[vertex + first] = sorted((vertex + step) % n + first for step in steps)
    return lists


def written(lists, start, has_count, has_weights, end=""):
    chance, rows = random.Random(0), []
    for vertex, heads in lists.items():
        cells = [f"{head} {chance.randint(1, 30)}" if has_weights else str(head) for head in heads]
        rows.append(" ".join([start.format(vertex), f"{len(heads)}" * has_count, *cells, end]).strip())
    return "\n".join(rows)


@pytest.mark.parametrize("start", ["", "{}", "{}:", "{} ->"])
@pytest.mark.parametrize(("has_count", "has_weights"), [(True, False), (False, True), (True, True)])
def test_counts_and_weights_are_no_vertices(start, has_count, has_weights):
    for n, first, is_regular in product(SIZES, (0, 1), (False, True)):
        text = written(successors(n, first, is_regular), start, has_count, has_weights)
        # A size above a row that starts with 0 is refused as Martello's cards.
        for heading in ("", f"{n}\n") if first else ("",):
            message = refusal(heading + text)
            assert "lists of successors" in message
            assert ("their number first" in message) == has_count
            assert ("a weight after each" in message) == has_weights


@pytest.mark.parametrize("end", ["", "0", "-1"])
def test_lists_that_leave_out_their_vertex(end):
    for n, is_regular in product(SIZES, (False, True)):
        message = refusal(written(successors(n, 1, is_regular), "", False, False, end))
        assert "line i for vertex i" in message
        assert ("an end mark" in message) == bool(end)


def test_a_row_of_counts_above_such_lists():
    assert "their number first" in refusal("12 36\n" + written(successors(12, 1, False), "", True, False))


@pytest.mark.parametrize("n", SIZES)
def test_the_advice_leads_to_the_graph(n):
    lists = successors(n, 1, False)
    arcs = tuple((vertex, head) for vertex, heads in lists.items() for head in heads)
    assert read(written(lists, "{}:", False, False)).arcs == arcs
    weighted = "\n".join(f"{vertex}: {dict.fromkeys(heads, 50)}" for vertex, heads in lists.items())
    assert (read(weighted).arcs, set(read(weighted).weights)) == (arcs, {50})


@pytest.mark.parametrize("n", [30, 1500])
@pytest.mark.parametrize("largest", [(5,), (9, 9), (10_000, 5, 5), (9, 10_000)])
def test_arcs_with_columns_of_numbers_are_still_arcs(n, largest):
    chance = random.Random(n)
    order = chance.sample(range(1, n + 1), n)
    cycle_and_chord = [*pairwise([*order, order[0]]), (order[0], order[2])]
    for arcs in cycle_and_chord, sorted(cycle_and_chord), [(1, leaf) for leaf in range(2, n)]:
        rows = ([*arc, *(chance.randint(1, most) for most in largest)] for arc in arcs)
        assert list(read("\n".join(" ".join(map(str, row)) for row in rows)).arcs) == arcs


@pytest.mark.parametrize("start", ["", "{}"])
@pytest.mark.parametrize(("first", "mark"), [(0, -1), (1, -1), (1, 0)])
def test_lists_padded_to_one_width(start, first, mark):
    for n, width in product(SIZES, (4, 6)):
        lists = {
            vertex: (heads + [mark] * 6)[:width] for vertex, heads in successors(n, first, False).items()
        }
        assert f"delete each closing {mark}" in refusal(written(lists, start, False, False))


@pytest.mark.parametrize("n", SIZES)
def test_such_lists_in_json(n):
    lists = {vertex: heads[-2:] for vertex, heads in successors(n, 1, True).items()}
    assert read(json.dumps(list(lists.items()))).arcs == read(json.dumps(lists)).arcs
    for rows in (
        [[vertex, *heads] for vertex, heads in lists.items()],
        [[[head, 50 + vertex] for head in heads] for vertex, heads in lists.items()],
        list(successors(n, 1, True).values()),
    ):
        assert "pairs or lists of successors" in refusal(json.dumps(rows))
    triples = [[vertex, *heads] for vertex, heads in lists.items()]
    assert read(json.dumps({"edges": triples})).arcs == tuple((tail, head) for tail, head, _ in triples)
