"""The shortest run of key presses that tries every code on a lock with no Enter key.

Join each code to those that one more press turns it into. A circuit through all the codes spells a
de Bruijn sequence.
"""

from itertools import product

import pyhc

KEYS, LENGTH = "123", 3

codes = ["".join(presses) for presses in product(KEYS, repeat=LENGTH)]
successors = {code: [code[1:] + key for key in KEYS] for code in codes}

circuit = pyhc.find_circuit(successors)
assert circuit is not None  # de Bruijn proved that there always is one
presses = circuit[0] + "".join(code[-1] for code in circuit[1:])

print(presses)
print(f"{len(presses)} presses try all {len(codes)} codes; one at a time would take {LENGTH * len(codes)}.")
print(f"There are {pyhc.count_circuits(successors)} such sequences, if rotations count as one.")
