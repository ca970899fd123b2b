"""Reading from memory, and one small graph written in every format."""

import io

import pytest

import pyhc
from pyhc.formats import read_one


def named_file(content, name=None):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    file.name = name
    return file


def reading(content, name=None, **options):
    return read_one(named_file(content, name), **options)


def read(content, name=None, **options):
    return reading(content, name, **options).graph


def refusal(content, name=None, **options):
    with pytest.raises(pyhc.GraphError) as caught:
        read(content, name, **options)
    return str(caught.value)


def summary(graph):
    """What makes two graphs the same."""
    return (
        graph.directed,
        set(graph.vertices),
        {arc if graph.directed else frozenset(arc) for arc in graph.arcs},
    )


ARCS = [(1, 2), (2, 3), (3, 4), (4, 1), (1, 3)]
DIGRAPH = summary(pyhc.Graph.from_arcs(ARCS))
GRAPH = summary(pyhc.Graph.from_edges(ARCS))
FROM_ZERO = [(tail - 1, head - 1) for tail, head in ARCS]


def lines(pattern, arcs=ARCS):
    return "".join(pattern.format(*arc) + "\n" for arc in arcs)


NODES = [(1,), (2,), (3,), (4,)]
SAMPLES = {
    "arcs": (lines("{} {}"), DIGRAPH),
    "csv": ("from,to,km\n" + lines("{},{},0.5"), DIGRAPH),
    "tsv": (lines("{}\t{}"), DIGRAPH),
    "adjlist": ("1 2 3\n2 3\n3 4\n4 1\n", DIGRAPH),
    "tsplib": (
        "NAME : s\nTYPE : HCP\nDIMENSION : 4\nEDGE_DATA_FORMAT : EDGE_LIST\nEDGE_DATA_SECTION\n"
        + lines("{} {}")
        + "-1\nFIXED_EDGES_SECTION\n1 2\n-1\nEOF\n",
        GRAPH,
    ),
    "dimacs": ("c square\np edge 4 5\n" + lines("e {} {}"), GRAPH),
    "mtx": ("%%MatrixMarket matrix coordinate real general\n% square\n4 4 5\n" + lines("{} {} .5"), DIGRAPH),
    "graph6": ("C|\n", summary(pyhc.Graph.from_edges(FROM_ZERO))),
    "sparse6": (":CcKV\n", summary(pyhc.Graph.from_edges(FROM_ZERO))),
    "digraph6": ("&CW`_\n", summary(pyhc.Graph.from_arcs(FROM_ZERO))),
    "graphml": (
        '<?xml version="1.0"?>\n<graphml>\n<graph edgedefault="directed">\n'
        + lines('<node id="{}"/>', NODES)
        + lines('<edge source="{}" target="{}"/>')
        + "</graph>\n</graphml>\n",
        DIGRAPH,
    ),
    "gml": (
        "graph [\n" + lines("node [ id {} ]", NODES) + lines("edge [ source {} target {} ]") + "]\n",
        GRAPH,
    ),
    "dot": ('digraph "square" {\n' + lines("{} -> {} [w=1];") + "}\n", DIGRAPH),
    "cards": ("    4\n    0    2    3    4    5\n    2    3    3    4    1\n", DIGRAPH),
    "matrix": (",1,2,3,4\n1,0,1,1,0\n2,0,0,1,0\n3,0,0,0,1\n4,1,0,0,0\n", DIGRAPH),
    "pairs": ("1->2->3\n3 -> 4; 4 -> 1\n3 <- 1\n", DIGRAPH),
    "json": ('{"nodes": [1, 2, 3, 4],\n"edges": [[1, 2], [2, 3], [3, 4], [4, 1], [1, 3]]}\n', DIGRAPH),
    "facts": ("vtx(1..4).\n" + lines("arc({},{})."), DIGRAPH),
}
