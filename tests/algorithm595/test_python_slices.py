"""The Python backend can be stopped while it is still setting up."""

import pyhc
import pyhc.python
from pyhc.generators import random_digraph


def test_setting_up_pauses_at_every_record():
    graph = random_digraph(300, 2, 3)._adjacency
    search = pyhc.python._Search(graph)
    assert (search.records, search.predecessors) == ([], [])
    sizes = set()
    for _ in search.events():
        sizes.add(len(search.records))
        if search.path:
            break
    assert sizes == set(range(301))


def test_pauses_change_nothing(monkeypatch):
    graph = random_digraph(25, 2, 4)
    monkeypatch.setattr(pyhc.python, "_SECONDS_PER_SLICE", -1)
    assert pyhc.python.solve(graph, max_circuits=None) == pyhc.solve(
        graph, max_circuits=None, backend="fortran"
    )
