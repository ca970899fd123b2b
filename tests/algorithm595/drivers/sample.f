      PROGRAM SAMPLE
C
C     Reads a graph from cards and calls HC five times on the same
C     arrays, as a program of 1983 would.
C
      INTEGER PR(251), AR(2000), S(250), PC(251), AC(2000), VR(250)
      INTEGER VC(250), P(250), SUBR(250), RBUS(250), TOR(250)
      INTEGER WANTED(5), CAP(5), UNIT(5), N, M, NC, NB, I, RUN
      DATA WANTED /1, -1, 1, 1, 2/, CAP /-1, -1, 2, 4, 5/
      DATA UNIT /6, 6, 6, 6, -1/
C
      READ (5, '(10I5)') N
      READ (5, '(10I5)') (PR(I), I = 1, N + 1)
      M = PR(N+1)
      READ (5, '(10I5)') (AR(I), I = 1, M)
      WRITE (6, '(''1'', 9(/), '' N  = '', I5)') N
      WRITE (6, '('' PR = '', 20I5)') (PR(I), I = 1, N + 1)
      WRITE (6, '('' AR = '', 20I5)') (AR(I), I = 1, M)
      WRITE (6, '(///)')
      DO 10 RUN = 1, 5
         NC = WANTED(RUN)
         NB = CAP(RUN)
         WRITE (6, '(//)')
         CALL HC(N, PR, AR, UNIT(RUN), NC, NB, S, N + 1, PR(N+1),
     &           PC, AC, VR, VC, P, SUBR, RBUS, TOR)
         WRITE (6, '(/, I5, '' CIRCUITS '', I5, '' BACKTRACKINGS'')')
     &      NC, NB
   10 CONTINUE
      WRITE (6, '(///, ''    S = '', 20I5)') (S(I), I = 1, N)
      END
