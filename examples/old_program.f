C     A program of the kind that called the published HC.  It lists the
C     circuits of the six-vertex example in Martello's paper.
      PROGRAM OLD
      INTEGER N, NC, NB, PR(7), AR(16), S(6), PC(7), AC(16)
      INTEGER VR(6), VC(6), P(6), SUBR(6), RBUS(6), TOR(6)
      DATA PR /0, 3, 5, 8, 11, 13, 16/
      DATA AR /3, 5, 6, 6, 3, 6, 1, 4, 5, 1, 2, 2, 3, 4, 2, 5/
      N = 6
      NC = -1
      NB = -1
      CALL HC(N, PR, AR, 6, NC, NB, S, N+1, PR(N+1), PC, AC, VR, VC, P,
     &        SUBR, RBUS, TOR)
      WRITE (6, '(I5, A, I5, A)') NC, ' CIRCUITS', NB, ' BACKTRACKS'
      END
