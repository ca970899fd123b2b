"""The common factor of the differences between tours' costs."""

from __future__ import annotations

import math

import numpy as np

from pyhc.backends.steps import Work, pause_after
from pyhc.fast.methods.cuts.network import Costs, Network, chunks
from pyhc.fast.switches import is_on


def cost_grain(network: Network, costs: Costs) -> Work[int]:
    """A number by whose multiples the costs of all tours differ, so that a bound can be rounded up.

    Taking an amount from all the edges at a node changes all tours alike, and may reveal a common factor:
    with Manhattan distances, every tour is even. The amounts tried are the costs of the edges from node 0.
    """
    if not is_on("cost_grain"):
        return 1
    potentials = np.zeros(network.size, np.int64)
    if network.starts[1] == network.size - 1 and not network.split_offset:
        potentials[1:] = costs[: network.size - 1]
    grain = 0
    for chunk in slice(network.size, network.size + 64), *chunks(len(costs)):
        rest = costs[chunk] - potentials[network.tails[chunk]] - potentials[network.heads[chunk]]
        if (grain := math.gcd(grain, int(np.gcd.reduce(rest)))) == 1:
            break
        yield pause_after(3 * len(rest))
    return grain or 1
