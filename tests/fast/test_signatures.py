"""The wrappers that scripts/signatures.py derives from the Fortran's declarations."""

import numpy as np
import pytest

from pyhc.fast.kernels import FINISHED, load, zeros

kernels = load("reduce")


def arguments_to_reverse(**changed):
    """For the arcs from 0 to 1 and 2, and from 1 to 2."""
    arrays = {"starts": [0, 2, 3, 3], "heads": [1, 2, 2], "bounds": zeros(4), "tails": zeros(3)}
    return arrays | {"progress": kernels.reversal.progress_t(), "budget": 100} | changed


@pytest.mark.parametrize("heads", [[1, 2, 2], [1, 2, 2, 0]])
def test_sizes_come_from_the_arrays(heads):
    arguments = arguments_to_reverse(heads=heads)
    assert kernels.reverse(**arguments) == FINISHED
    assert arguments["bounds"].tolist() == [0, 0, 1, 3]


@pytest.mark.parametrize(
    ("name", "wrong"),
    [
        ("heads", [1, 2]),
        ("bounds", zeros(3)),
        ("bounds", zeros(5)),
        ("progress", zeros(100)),
        ("bounds", np.zeros(4, np.int64)),
        ("bounds", zeros(8)[::2]),
    ],
)
def test_a_wrong_length_or_a_need_to_copy_is_refused(name, wrong):
    with pytest.raises(Exception, match=rf"failed for \w+ argument {name}|intent\(inout\)"):
        kernels.reverse(**arguments_to_reverse(**{name: wrong}))


def test_a_directive_adds_a_check():
    n = kernels.crossings.most_members + 1
    graph, members = (zeros(n + 1), zeros(0), zeros(n)), np.arange(n)
    with pytest.raises(Exception, match="member_count <= "):
        kernels.cross(*graph, members, zeros(1, n, 2), zeros(1, n), zeros(1))
