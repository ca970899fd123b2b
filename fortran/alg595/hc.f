      SUBROUTINE HC(N, PR, AR, KW, NC, NB, S, NP1, M,
     &              PC, AC, VR, VC, P, SUBR, RBUS, TOR)
C
C     Finds Hamiltonian circuits in a directed graph, by the method of
C     S. Martello, Algorithm 595, ACM TOMS 9(1), 1983, 131-138.
C
C     N     Number of vertices, 1 to 46000.
C     PR    PR(1) = 0, and the record of vertex I, its successors, is
C           AR(PR(I)+1) to AR(PR(I+1)).
C     AR    The records.  The search reorders each of them.
C     KW    Unit on which to write each circuit, or -1 for none.
C     NC    In: circuits wanted, or less than 1 for all.
C           Out: circuits found, or one of the faults below.
C     NB    In: most backtracks allowed, or negative for no cap.
C           Out: backtracks made.  Below the cap, the result is exact.
C     S     Out: the last circuit found.  Unchanged if there is none.
C     NP1   N + 1.
C     M     PR(N+1), the number of arcs.
C
C     NC and NB stop rising at 2147483647.  The faults are:
C
C     -2    N is out of range, or NP1 is not N + 1.
C     -3    PR is malformed, or M is not PR(N+1).
C     -4    AR holds a number that is no vertex.
C     -5    AR holds a loop.
C     -6    AR holds an arc twice.
C     -7    Unit KW could not be written.
C
C     The other arrays are work space and need no initial values.  All
C     the routines know them by these names:
C
C     PC, AC   The predecessors, laid out like PR and AR.
C     VR, VC   Live out-degrees and in-degrees.
C     P        For a vertex that is branching, the position in AR of the
C              arc that it took last.  Otherwise 0.
C     SUBR     MARK plus the vertex's implied successor, or 0.
C     RBUS     The vertex's implied predecessor, or 0.
C     TOR      The path.  TOR(1) is the root.
C
C     The level is the length of the path just after the latest branch,
C     or 1 before any, and MARK is the level times N + 1.  A removed arc
C     keeps its place in AR and AC as -(MARK + vertex), so a backtrack
C     can tell what to restore with no other storage.
C
      INTEGER N, KW, NC, NB, NP1, M
      INTEGER PR(NP1), AR(M), S(N), PC(NP1), AC(M), VR(N), VC(N)
      INTEGER P(N), SUBR(N), RBUS(N), TOR(N)
      INTEGER LARGE, SLICE, PAUSED
      PARAMETER (LARGE = 2147483647, SLICE = 100000000, PAUSED = 0)
      INTEGER STATE(4), WANTED, ALLOW, FAULT, FOUND, BACKS, ENDING, IOS
C
      WANTED = NC
      ALLOW = NB
      NC = 0
      NB = 0
      CALL HCINIT(N, NP1, M, PR, AR, PC, AC, VR, VC, P, SUBR, RBUS, TOR,
     &            STATE, FAULT)
      IF (FAULT .NE. 0) THEN
         NC = FAULT
         RETURN
      END IF
C
   10 CALL HCSTEP(N, NP1, M, PR, AR, PC, AC, VR, VC, P, SUBR, RBUS, TOR,
     &            STATE, SLICE, ALLOW, 1, S, FOUND, BACKS, ENDING)
      NC = NC + MIN(FOUND, LARGE - NC)
      NB = NB + MIN(BACKS, LARGE - NB)
      IF (ALLOW .GE. 0) ALLOW = ALLOW - BACKS
      IF (FOUND .EQ. 1) THEN
         IOS = 0
         IF (KW .NE. -1) WRITE (KW, '(20I5)', IOSTAT = IOS) S
         IF (IOS .NE. 0) NC = -7
         IF (IOS .NE. 0 .OR. NC .EQ. WANTED) GO TO 20
      END IF
      IF (ENDING .EQ. PAUSED) GO TO 10
C
   20 CALL HCDONE(NP1, M, AR)
      END
