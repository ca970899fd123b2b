"""The method "cuts": branch and cut (Padberg and Rinaldi, 1991), with local search for good tours.

`network` states the problem. `tours` and `annealing` search locally, and `tree` proves a tour best or finds a
better one. Only `tree` and the modules below it load HiGHS.
"""

from pyhc.fast.methods.cuts.cheapest_tour import NO_FIRST_TOUR, cheapest
from pyhc.fast.methods.cuts.longest_tour import longest

__all__ = ["NO_FIRST_TOUR", "cheapest", "longest"]
