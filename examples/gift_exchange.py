"""Everyone gives one gift and gets one, in a single chain, and some pairings are ruled out."""

import random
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

# Drawing from all the chains makes each equally likely. For a large party, use find_circuit.
result = pyhc.solve(graph, max_circuits=None)
if not result.circuits:
    sys.exit(f"No chain obeys the rules: {result.reason}.")
chain = random.choice(result.circuits)

print(f"One of {result.count} possible chains:")
for giver, receiver in zip(chain, chain[1:] + chain[:1], strict=True):
    print(f"{giver} gives to {receiver}")
