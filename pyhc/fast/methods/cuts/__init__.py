"""The method "cuts": local search for a good tour, and branch and cut to better it or prove it best.

`network` states the problem, `tours` and `covers` search locally, and `tree` proves. Only `tree` loads HiGHS.
"""

from pyhc.fast.methods.cuts.cheapest_tour import NO_FIRST_TOUR, cheapest
from pyhc.fast.methods.cuts.longest_tour import longest

__all__ = ["NO_FIRST_TOUR", "cheapest", "longest"]
