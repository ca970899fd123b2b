"""What the tests share."""

from pathlib import Path

CHECKOUT = Path(__file__).parents[2]

ALGORITHM_595 = ["fortran", "python"]
BACKENDS = [*ALGORITHM_595, "fast"]
