      SUBROUTINE HCUNDO(N, NP1, M, PR, AR, PC, AC, VR, VC, SUBR, RBUS,
     &                  TOR, LENGTH, LEVEL, WORK)
C
C     Step 5.  Undoes all that was done at this level but the swaps, and
C     leaves the path ending at the vertex that branched.
C
      INTEGER N, NP1, M, PR(NP1), AR(M), PC(NP1), AC(M), VR(N), VC(N)
      INTEGER SUBR(N), RBUS(N), TOR(N), LENGTH, LEVEL, WORK
      INTEGER MARK, U
C
      MARK = LEVEL * NP1
      DO 10 U = 1, N
         IF (SUBR(U) .GT. MARK) THEN
            RBUS(SUBR(U) - MARK) = 0
            SUBR(U) = 0
         END IF
C        A vertex fixed at an earlier level lost no arc at this one.
         IF (SUBR(U) .EQ. 0)
     &      CALL BUPD(N, NP1, M, PR, AR, PC, AC, VR, VC, MARK, U)
   10 CONTINUE
      WORK = MAX(WORK - M, 0)
C
C     The level before began at the last arc that is not implied.
      LENGTH = LEVEL - 1
      LEVEL = LENGTH
   20 IF (LEVEL .EQ. 1) RETURN
      IF (SUBR(TOR(LEVEL-1)) .EQ. 0) RETURN
      LEVEL = LEVEL - 1
      GO TO 20
      END
