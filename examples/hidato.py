"""Sets a Hidato puzzle that has just one solution, and solves it.

The numbers from 1 up fill the board, each a king's move from the one before.
"""

import random
from itertools import combinations, product

import pyhc

SIDE, SEED = 6, 1

cells = list(product(range(SIDE), repeat=2))
board = pyhc.Graph.from_edges(
    (here, there)
    for here, there in combinations(cells, 2)
    if max(abs(here[0] - there[0]), abs(here[1] - there[1])) == 1
)


def show(index_of):
    for row in range(SIDE):
        cells_in_row = ((row, column) for column in range(SIDE))
        print(*(f"{index_of[cell] + 1:2}" if cell in index_of else " ." for cell in cells_in_row))


# Start with every number given, and take away each that the solution can do without. The ends stay.
hidden = pyhc.random_path(board, seed=SEED, uniform=False)
clues = {cell: index for index, cell in enumerate(hidden)}
for cell in random.Random(SEED).sample(hidden[1:-1], len(cells) - 2):
    fewer = {other: index for other, index in clues.items() if other != cell}
    if pyhc.solve_path(board, at=fewer, max_circuits=2).count == 1:
        clues = fewer

print(f"A puzzle with {len(clues)} clues:")
show(clues)
print("Its solution:")
show({cell: index for index, cell in enumerate(pyhc.find_path(board, at=clues))})
