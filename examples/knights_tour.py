"""A knight visits every square of a chessboard once, and ends a move away from where it began.

python examples/knights_tour.py              prints the board, with the squares numbered in order
python examples/knights_tour.py tour.png     also draws the tour, which needs matplotlib
"""

import sys
from itertools import combinations

import pyhc

FILES, RANKS = "abcdefgh", "12345678"

squares = {file + rank: (x, y) for x, file in enumerate(FILES) for y, rank in enumerate(RANKS)}
moves = [
    (here, there)
    for (here, (x, y)), (there, (to_x, to_y)) in combinations(squares.items(), 2)
    if abs((to_x - x) * (to_y - y)) == 2
]
board = pyhc.Graph.from_edges(moves, squares, positions=squares)

tour = pyhc.find_circuit(board)
if tour is None:
    sys.exit("This board has no closed tour.")

for rank in reversed(RANKS):
    print(rank, "|", *(f"{tour.index(file + rank) + 1:2}" for file in FILES))
print("   ", *(f"{file:>2}" for file in FILES))

if len(sys.argv) > 1:
    pyhc.draw(board, tour, sys.argv[1])
