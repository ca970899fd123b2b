"""An old Fortran program that calls HC, moved to Python line by line.

      INTEGER PR(7), AR(16), S(6), PC(7), AC(16), VR(6), VC(6), P(6),
     *        SUBR(6), RBUS(6), TOR(6)
      DATA PR /0, 3, 5, 8, 11, 13, 16/
      DATA AR /3, 5, 6, 6, 3, 6, 1, 4, 5, 1, 2, 2, 3, 4, 2, 5/
      N = 6
      NC = -1
      NB = -1
      CALL HC(N, PR, AR, 6, NC, NB, S, N+1, PR(N+1), PC, AC, VR, VC, P,
     *        SUBR, RBUS, TOR)
      WRITE (6, '(I5, A, I5, A)') NC, ' CIRCUITS', NB, ' BACKTRACKS'
      WRITE (6, '(A, 6I5)') ' LAST:', S
      END
"""  # fmt: skip

import pyhc
from pyhc.fortran import hc  # pyhc.python has the same call, and needs no compiler

pr = [0, 3, 5, 8, 11, 13, 16]
ar = [3, 5, 6, 6, 3, 6, 1, 4, 5, 1, 2, 2, 3, 4, 2, 5]
n = 6
s = [0] * n

# NC and NB come back as results, and the work arrays can go. Unit 6 is still standard output.
nc, nb = hc(n, pr, ar, 6, -1, -1, s)
print(f"{nc:5} CIRCUITS{nb:5} BACKTRACKS")
print(" LAST:" + "".join(f"{vertex:5}" for vertex in s))

# The same arrays also make a Graph, for the rest of pyhc.
graph = pyhc.Graph.from_pointers(pr, ar)
print(f"{pyhc.count_paths(graph, source=1):5} PATHS FROM VERTEX 1")
