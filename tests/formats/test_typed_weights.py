"""The weights of tables, matrices, typed pairs, JSON and facts."""

import pickle

import pytest

import pyhc

from support.reading import named_file, read, refusal

TRIANGLE = {("a", "b"): 5, ("b", "c"): 2.5, ("c", "a"): -3}


def weights(content, **options):
    graph = read(content, **options)
    return dict(zip(graph.arcs, graph.weights, strict=True))


def complaint(content, **options):
    graph = read(content, "roads", **options)
    with pytest.raises(pyhc.GraphError) as caught:
        graph._arc_weights(False)
    return str(caught.value)


@pytest.mark.parametrize(
    "text",
    [
        "a b 5\nb c 2.5\nc a -3",
        "a;b;5\nb;c;2,5\nc;a;-3",
        'a,b,5\nb,c,"2,5"\nc,a,-3',
        "a -> b 5\nb -> c 2.5\nc -> a -3",
        "a b red 5\nb c red 2.5\nc a blue -3",
        "from,to,year,km\na,b,1990,5\n# shut\nb,c,1991,2.5\nc,a,1992,-3",
        "from,to,cost,Weight\na,b,1,5\nb,c,1,2.5\nfrom,to,cost,Weight\nc,a,1,-3",
        "minutes,id,from,to\n5,1,a,b\n2.5,2,b,c\n-3,3,c,a",
        ",from,to,minutes\n0,a,b,5\n1,b,c,2.5\n2,c,a,-3",
        '"from","to","minutes"\n"1","a","b",5\n"2","b","c",2.5\n"3","c","a",-3',
        "a b {'weight': 5, 'age': 1}\nb c {'age': 2, 'weight': np.float64(2.5)}\nc a {'weight': -3}",
        ",a,b,c\na,0,5,\nb,-,0,2.5\nc,-3,,0",
        "km;a;b;c\na;-;5;-\nb;-;-;2,5\nc;-3;-;-",
        "a->b: 5\nb->c: 2.5\nc->a: -3",
        "a->b 5\nb->c 2.5\nc->a -3",
        "a -> b [weight=5]; b -> c [weight=2.5]; c -> a (-3)",
        "[(a, b, 5), (b, c, 2.5), (c, a, -3)]",
        "{(a, b): 5, (b, c): 2.5, (c, a): -3}",
        "add_edge(a, b, weight=5)\nadd_edge(b, c, weight=2.5)\nadd_edge(c, a, weight=-3)",
        "Graph[{a -> b, b -> c, c -> a}, EdgeWeight -> {5, 2.5, -3}]",
        '{"a": {"b": 5}, "b": {"c": 2.5}, "c": {"a": -3}}',
        '{"a": {"b": {"km": 5}}, "b": {"c": {"km": 2.5}}, "c": {"a": {"km": -3}}}',
        '{"a": [["b", 5]], "b": [["c", 2.5]], "c": [["a", -3]]}',
        '[["a", "b", 5], ["b", "c", 2.5], ["c", "a", -3]]',
        '{"links": [{"source": "a", "target": "b", "value": 5, "key": 0}, {"source": "b", "target": "c",'
        ' "value": 2.5, "key": 0}, {"source": "c", "target": "a", "value": -3, "key": 0}]}',
        '{"cities": ["a", "b", "c"], "distances": [[0, 5, null], [null, 0, 2.5], [-3, null, 0]]}',
        "arc(a,b,5). arc(b,c,2.5). arc(c,a,-3).",
        "edge(a,b). edge(b,c). edge(c,a).\nedgewt(a,b,5). edgewt(b,c,2.5). edgewt(a,c,-3). bound(9).",
    ],
    ids=lambda text: text[:40],
)
def test_evident_weights(text):
    assert weights(text) == TRIANGLE


@pytest.mark.parametrize(
    ("text", "weight"),
    [
        ("from,to,toll,time\na,b,1,5\nb,c,1,2.5\nc,a,1,-3", "Time"),
        ("a b 7 5\nb c 8 2.5\nc a 9 -3", 4),
        ("a b 7 5\nb c 8 2.5\nc a 9 -3", "4"),
        ("a b {'x': 1, 'y': 5}\nb c {'x': 1, 'y': 2.5}\nc a {'x': 1, 'y': -3}", "y"),
        ('{"from": ["a", "b", "c"], "to": ["b", "c", "a"], "x": [1, 1, 1], "y": [5, 2.5, -3]}', "y"),
        ("arc(a,b). arc(b,c). arc(c,a). x(a,b,1). y(a,b,5). y(b,c,2.5). y(c,a,-3).", "y"),
    ],
)
def test_weights_that_must_be_named(text, weight):
    assert "--weight" in complaint(text)
    assert weights(text, weight=weight) == TRIANGLE
    assert list(next(pyhc.read_all(named_file(text), weight=weight)).weights) == list(TRIANGLE.values())
    assert refusal(text, "roads", weight="absent").count("roads") == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,km,min\na,b,5,4\nb,a,6,7", "may be in 'km' or 'min'"),
        ("from,to,km\na,b,5\nb,a,", "roads, line 3: the weight of the arc 'b' -> 'a' is missing"),
        ("from,to,km\na,b,5\n\nb,a,far", "line 4: the weight of the arc 'b' -> 'a' is 'far'"),
        ("a b 5\nb a NaN", "line 2: the weight of the arc 'b' -> 'a' is NaN"),
        ("from,to,km\na,b,5\nb,a,2,5", "line 3: the row has more cells than the header"),
        ("a;b;1,234\nb;a;2", "line 1: the weight '1,234' could have decimals or thousands"),
        ("a;b;1.234,5\nb;a;2.000", "line 2: the weight '2.000' could have decimals or thousands"),
        ("a->b: 5\nb->a", "line 2"),
        ('[["a", "b", 5], ["b", "a", null]]', "the arc 'b' -> 'a' is missing"),
        ('[["a", "b", 5], ["b", "a", "far"]]', "the arc 'b' -> 'a' is 'far'"),
        ('{"a": [["b", 5]], "b": [["a", "far"]]}', "the arc 'b' -> 'a' is 'far'"),
        ('[["a", "b", "1,234"], ["b", "a", 2]]', "roads: the weight '1,234' from 'a' to 'b' could"),
        ("[[0, 5, 7], [5, 0, 0], [7, 3, 0]]", "roads: the cell '0' in row 2 and column 3"),
        ('[[0, 5, 7], [5, 0, "1,234"], [7, 3, 0]]', "roads: the weight '1,234' in row 2 and column 3"),
        ("arc(a,b).\narc(b,a).\ncost(a,b,1).", "line 2"),
        ("arc(a,b).\ncost(a,b,1).\ncost(a,b,2).", "line 3"),
        ("0 5 7\n5 0 0\n7 3 0", "line 2: the cell '0' off the diagonal may be a free arc or none"),
    ],
)
def test_a_bad_weight_troubles_only_those_who_ask(text, message):
    assert message in complaint(text)


@pytest.mark.parametrize(
    "text",
    ["a b\nb a", "a b red\nb a red", "a->b", '{"a": ["b"]}', "arc(a,b).", "- x x\nx - x\nx x -", "a: b"],
)
def test_files_without_weights(text):
    assert read(text).weights is None


def test_infinity_makes_zero_a_free_arc():
    assert weights("inf 0 inf\ninf inf 4\n2 inf inf") == {(0, 1): 0, (1, 2): 4, (2, 0): 2}


def test_large_integers_stay_exact():
    large = 2**53 + 1
    assert weights(f"- {large} -\n- - 1\n1 - -")[0, 1] == weights(f"0 1 {large}")[0, 1] == large


def test_half_a_table_of_distances():
    graph = pickle.loads(pickle.dumps(read(",a,b,c\na,0\nb,5,0\nc,7,3,0")))
    assert (graph.directed, graph.arcs, tuple(graph.weights)) == (
        False,
        (("b", "a"), ("c", "a"), ("c", "b")),
        (5, 7, 3),
    )


def test_a_bad_name_for_the_weights():
    assert "weight must be" in refusal("a b 1", weight=0)


@pytest.mark.parametrize(
    ("word", "weight"),
    [("1\xa0200", 1200), ("1.200,5", 1200.5), ("1,200.5", 1200.5), ("-1,200,000", -1200000)],
)
def test_thousands_that_cannot_be_decimals(word, weight):
    assert weights(f"a;b;{word}\nb;a;2")["a", "b"] == weights(f";a;b\na;0;{word}\nb;2;0")["a", "b"] == weight
