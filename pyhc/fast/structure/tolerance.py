"""What "optimal" means with float costs: no tour is cheaper by more than this share of the absolute costs."""

from fractions import Fraction

FLOAT_TOLERANCE = Fraction(1, 10**9)
