"""Everyone gives one gift and gets one, in a single chain, and some pairings are ruled out."""

import sys
from itertools import permutations

import pyhc

HOUSEHOLD = {"Ada": 1, "Ben": 1, "Cleo": 2, "Dev": 2, "Eli": 2, "Fay": 3, "Gus": 3, "Hana": 4}
LAST_YEAR = {("Ada", "Cleo"), ("Cleo", "Fay"), ("Fay", "Ben"), ("Ben", "Dev"), ("Hana", "Eli")}
PROMISED = [("Gus", "Hana")]

# Nobody gives within their own household, or to the same person as last year.
allowed = [
    (giver, receiver)
    for giver, receiver in permutations(HOUSEHOLD, 2)
    if HOUSEHOLD[giver] != HOUSEHOLD[receiver] and (giver, receiver) not in LAST_YEAR
]
graph = pyhc.Graph.from_arcs(allowed, HOUSEHOLD, required=PROMISED)

# Every chain is as likely as any other. Pass seed= to get the same one again.
chain = pyhc.random_circuit(graph)
if chain is None:
    sys.exit(f"No chain obeys the rules: {pyhc.solve(graph).reason}.")

print(f"One of {pyhc.count_circuits(graph)} possible chains:")
for giver, receiver in zip(chain, chain[1:] + chain[:1], strict=True):
    print(f"{giver} gives to {receiver}")
