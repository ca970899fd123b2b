"""Proofs that there is no circuit or path, which can be checked without trusting the solver.

`checker` and `drat` hold the argument, and `archive` the stored format. `checking` applies them to a `Graph`.
`proving` makes a proof, from `witnesses` or else by `refuting`.
"""
